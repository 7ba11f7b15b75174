//! The states that can surely keep making their rounds, and a policy that does.
//!
//! The graph is content with any chance of progress, and with the very edge of those states. The real system is not: it
//! lies up to half a cell from its node. So the policy makes its rounds well within them if it can, and makes haste.

use safeset_grid::{Boundary, Grid};
use safeset_mdp::{Bellman, Question, Solution, StateSet, Status, Stopped, Support};
use safeset_mission::Kind;
use safeset_model::System;

use super::Work;
use crate::controller::neighbour;

/// The nodes from the edge that rounds are tried at, the best first.
const CLEARANCES: [usize; 2] = [2, 1];

/// The most nodes from the edge that a policy strives for where nothing else matters.
const DEPTH: usize = 6;

/// Those of one Rabin pair. Its accepting end components lie among them.
pub(super) struct Rounds {
    pub(super) among: StateSet,
    /// Those of them that complete a round.
    pub(super) visits: StateSet,
    pub(super) policy: Vec<u32>,
}

impl Rounds {
    pub(super) fn visiting(&self) -> Question {
        reaching(self.visits.clone(), &self.among)
    }

    /// That of staying among them.
    pub(super) fn solution(&self) -> Solution {
        Solution {
            status: Status::Converged,
            value: self.among.indicator(),
            error_bound: 0.0,
            bounds: None,
            sure: self.among.clone(),
            policy: vec![self.policy.clone()],
            permitted: Vec::new(),
            iterations: 0,
        }
    }
}

impl Work<'_> {
    pub(super) fn rounds(&self) -> Result<Vec<Rounds>, Stopped> {
        let automaton = self.layers.automaton;
        let pairs = if automaton.kind() == Kind::Rounds { automaton.pairs() } else { 0 };
        let mut all = Vec::new();
        for bit in (0..u32::BITS).map(|pair| 1 << pair).filter(|bit| pairs & bit != 0) {
            let allowed = self.layers.those(|edge| edge.next.onward().is_some() && edge.avoid & bit == 0);
            all.extend(self.rounds_within(&allowed, &self.layers.those(|edge| edge.visit & bit != 0))?);
        }
        Ok(all)
    }

    pub(super) fn rounds_within(&self, allowed: &StateSet, visits: &StateSet) -> Result<Option<Rounds>, Stopped> {
        let mut policy = vec![0; self.model.states()];
        let among = self.with_support(|support| support.states_making_rounds(visits, allowed, &mut policy))?;
        Ok((among.count() > 0).then(|| Rounds { visits: visits.and(&among), among, policy }))
    }

    /// The same, where no time limit ends the search.
    pub(super) fn patient_rounds_within(
        &self,
        allowed: &StateSet,
        visits: &StateSet,
    ) -> Result<Option<Rounds>, Stopped> {
        Work { watch: &self.watch.without_deadline(), ..*self }.rounds_within(allowed, visits)
    }

    pub(super) fn with_support<T>(&self, pass: impl FnOnce(Support<Bellman>) -> T) -> T {
        pass(Support { operator: &self.model.operator(), watch: self.watch })
    }

    /// Gives `rounds` a policy that suits the real system. Returns the states clear of their edge that it keeps to, if
    /// there are any.
    pub(super) fn steer(&self, system: &System, rounds: &mut Rounds) -> Result<Option<StateSet>, Stopped> {
        let mut insides = vec![rounds.among.clone()];
        for depth in 0..DEPTH {
            insides.push(self.inside(&system.grid, &insides[depth]));
        }
        let mut depths = vec![0.0; self.model.states()];
        insides.iter().flat_map(StateSet::iter).for_each(|state| depths[state] += 1.0);
        self.hasten(rounds, &depths)?;

        for clearance in CLEARANCES {
            let Some(mut core) = self.patient_rounds_within(&insides[clearance], &rounds.visits)? else { continue };
            self.hasten(&mut core, &depths)?;
            // A state that cannot get there goes on making its own rounds.
            let mut solution = self.keeping_among(rounds)?;
            self.head_for(&core.among, &rounds.among, &mut solution)?;
            rounds.policy = solution.policy.swap_remove(0);
            core.among.iter().for_each(|state| rounds.policy[state] = core.policy[state]);
            return Ok(Some(core.among));
        }
        Ok(None)
    }

    /// Heads for the next visit. There any action that keeps among the rounds will do, and it prefers the `depths`.
    fn hasten(&self, rounds: &mut Rounds, depths: &[f64]) -> Result<(), Stopped> {
        let mut solution = self.keeping_among(rounds)?;
        self.head_for(&rounds.visits, &rounds.among, &mut solution)?;
        rounds.policy = solution.policy[0].clone();
        self.ties(&staying(&rounds.among)).prefer_with(self.effort, || depths.to_vec(), &mut solution)?;
        rounds.visits.iter().for_each(|state| rounds.policy[state] = solution.policy[0][state]);
        Ok(())
    }

    /// Their policy, with the actions that stay among them.
    pub(super) fn keeping_among(&self, rounds: &Rounds) -> Result<Solution, Stopped> {
        let mut solution = rounds.solution();
        self.ties(&staying(&rounds.among)).permit(&mut solution)?;
        Ok(solution)
    }

    /// Changes the policy to one that soon arrives at `goal`, wherever that one can arrive.
    fn head_for(&self, goal: &StateSet, among: &StateSet, solution: &mut Solution) -> Result<(), Stopped> {
        let question = reaching(goal.clone(), among);
        self.ties(&question).prefer_with(self.effort, Vec::new, solution)
    }

    /// The members of `set` whose neighbours along each real axis are members too, at the same stage.
    fn inside(&self, grid: &Grid, set: &StateSet) -> StateSet {
        let real_axes: Vec<usize> = (0..grid.axes().len()).filter(|&axis| !grid.axes()[axis].is_integer()).collect();
        StateSet::from_fn(self.model.states(), |state| {
            let node = state % self.layers.width;
            let holds = |axis: usize, direction| {
                let end = grid.axes()[axis].ends()[usize::from(direction > 0)];
                neighbour(grid, node, axis, direction)
                    .map_or(end == Boundary::Safe, |own| set.contains(state - node + own))
            };
            set.contains(state)
                && (node >= grid.nodes() || real_axes.iter().all(|&axis| holds(axis, 1) && holds(axis, -1)))
        })
    }
}

pub(super) fn reaching(goal: StateSet, among: &StateSet) -> Question {
    Question { target: Some(goal), ..staying(among) }
}

fn staying(among: &StateSet) -> Question {
    Question { constraint: among.clone(), target: None, horizon: None }
}

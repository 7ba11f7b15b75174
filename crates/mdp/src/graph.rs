//! What can be decided from the support of the rows alone.

use std::collections::VecDeque;

use crate::{Row, StateSet, Stopped, Sweeper, Transitions, Watch, Workers, waves};

/// The most edges that are worth keeping in memory to save rounds.
const MOST_EDGES: f64 = 2e8;

/// What one look at a state finds.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    /// Whether the state leaves the set.
    pub leaves: bool,
    /// The action that shows it, or that shows why not.
    pub witness: u32,
}

impl Verdict {
    /// The state stays if there is a witness.
    pub fn stays_by(witness: Option<usize>) -> Verdict {
        Verdict { leaves: witness.is_none(), witness: witness.unwrap_or(0) as u32 }
    }

    /// The state leaves if there is a witness.
    pub fn leaves_by(witness: Option<usize>) -> Verdict {
        Verdict { leaves: witness.is_some(), witness: witness.unwrap_or(0) as u32 }
    }
}

/// A set that is being worn down, and the latest witness of each state.
pub struct Eroded<'a> {
    /// The set.
    pub set: &'a mut StateSet,
    /// A witness for every state.
    pub witnesses: &'a mut [u32],
}

impl Eroded<'_> {
    fn record(&mut self, state: usize, verdict: Verdict) {
        self.witnesses[state] = verdict.witness;
        if verdict.leaves {
            self.set.set(state, false);
        }
    }
}

/// Removes states of `open` from a set until `look`, given a state, its last witness and the set,
/// lets all the rest stay.
///
/// It goes in rounds, which need no predecessors. A long chain would take a round for each state,
/// so once the rounds have cost as much as listing the predecessors in `rows`, it lists them.
pub fn erode<W: Send>(
    workers: &Workers<W>,
    rows: Option<&dyn Transitions>,
    mut open: Vec<u32>,
    mut eroded: Eroded,
    watch: &Watch,
    look: impl Fn(&mut W, usize, usize, &StateSet) -> Verdict + Sync,
) -> Result<(), Stopped> {
    const PATIENCE: u64 = 32;
    let (mut verdicts, mut kept) = (Vec::new(), Vec::new());
    for round in 0u64.. {
        watch.check()?;
        let mut changed = false;
        for wave in waves(&open, round) {
            workers.map(wave, &mut verdicts, |worker, state| {
                look(worker, state, eroded.witnesses[state] as usize, eroded.set)
            });
            for (&state, &verdict) in wave.iter().zip(&verdicts) {
                eroded.record(state as usize, verdict);
                changed |= verdict.leaves;
            }
        }
        if !changed {
            break;
        }
        kept.clear();
        kept.extend(open.iter().filter(|&&state| eroded.set.contains(state as usize)));
        std::mem::swap(&mut open, &mut kept);
        if let Some(mdp) = rows.filter(|_| round >= PATIENCE && round.is_power_of_two()) {
            let entries = mdp.entries_per_state(&open);
            let edges = entries * open.len() as f64;
            if round as f64 > entries && edges < MOST_EDGES && watch.affords(8.0 * edges + 40.0 * mdp.states() as f64) {
                return workers.with(|worker| {
                    let look = |state, witness, set: &StateSet| look(worker, state, witness, set);
                    erode_by_predecessors(mdp, &open, eroded, watch, look)
                });
            }
        }
    }
    Ok(())
}

fn erode_by_predecessors(
    mdp: &dyn Transitions,
    open: &[u32],
    mut eroded: Eroded,
    watch: &Watch,
    mut look: impl FnMut(usize, usize, &StateSet) -> Verdict,
) -> Result<(), Stopped> {
    let (mut predecessors, mut row) = (vec![Vec::new(); mdp.states()], Row::default());
    let mut queued = StateSet::empty(mdp.states());
    for &state in open {
        watch.check()?;
        queued.set(state as usize, true);
        for action in 0..mdp.actions(state as usize) {
            mdp.row(state as usize, action, &mut row);
            for (successor, _) in row.iter() {
                if predecessors[successor].last() != Some(&state) {
                    predecessors[successor].push(state);
                }
            }
        }
    }
    let mut queue: VecDeque<usize> = queued.iter().collect();
    while let Some(state) = queue.pop_front() {
        queued.set(state, false);
        let verdict = look(state, eroded.witnesses[state] as usize, eroded.set);
        eroded.record(state, verdict);
        for before in predecessors[state].iter().filter(|_| verdict.leaves).map(|&before| before as usize) {
            if eroded.set.contains(before) && !queued.contains(before) {
                queued.set(before, true);
                queue.push_back(before);
            }
        }
    }
    Ok(())
}

impl Sweeper<'_> {
    /// The largest set of `kept` and some of `open` in which each state of `open` has an action
    /// whose successors all lie in the set. `policy` gets those actions.
    pub fn largest_invariant_subset(
        &self,
        open: &StateSet,
        kept: Option<&StateSet>,
        policy: &mut [u32],
        watch: &Watch,
    ) -> Result<StateSet, Stopped> {
        let mut set = kept.map_or_else(|| open.clone(), |kept| open.or(kept));
        let open = open.list();
        open.iter().for_each(|&state| policy[state as usize] = 0);
        let eroded = Eroded { set: &mut set, witnesses: policy };
        // The set only shrinks, so an action that has once left it need never be tried again.
        erode(&self.kernels, Some(self.mdp), open, eroded, watch, |kernel, state, witness, set| {
            Verdict::stays_by(kernel.find(state, witness, set, true))
        })?;
        Ok(set)
    }

    /// `goal`, and the states of `through` that can reach it, by actions that surely stay `within`
    /// a set if one is given. For those states `policy` gets an action that may move closer.
    pub fn states_reaching(
        &self,
        goal: &StateSet,
        through: &StateSet,
        within: Option<&StateSet>,
        policy: &mut [u32],
        watch: &Watch,
    ) -> Result<StateSet, Stopped> {
        let mut away = goal.complement();
        let open = if goal.count() == 0 { Vec::new() } else { through.without(goal).list() };
        let eroded = Eroded { set: &mut away, witnesses: policy };
        erode(&self.kernels, Some(self.mdp), open, eroded, watch, |kernel, state, _, away| {
            let mut from = 0;
            Verdict::leaves_by(loop {
                match (kernel.find(state, from, away, false), within) {
                    (Some(action), Some(within)) if !kernel.stays(state, action, within) => from = action + 1,
                    (found, _) => break found,
                }
            })
        })?;
        Ok(away.complement())
    }
}

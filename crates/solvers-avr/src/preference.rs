//! Breaks ties by the margin from the edge, or by how soon a target is reached.

use rayon::prelude::*;
use safeset_mdp::{Bellman, Permitted, Question, Solution, StateSet, Stopped};

use crate::attained::arriving;
use crate::bracket::STRETCH;
use crate::discounted::{Discounted, Slight};
use crate::{StepTies, Ties};

/// The discount of the tie-break.
pub(crate) const DISCOUNT: f64 = 0.95;

/// The rounds of a search for a target and of one for the margin, and the sweeps under the policy in each.
const ROUNDS_TO_A_TARGET: usize = 10;
const ROUNDS: usize = 3;
const SWEEPS: usize = 12;

/// The share by which a value may still move once a rough search has settled.
const SETTLED: f64 = 0.01;

/// The share of its value that a state may lose in a sweep of a steady trial. One that cannot arrive loses more.
const STEADY_LOSS: f64 = 0.03;
const _: () = assert!(STEADY_LOSS < 1.0 - DISCOUNT);

/// What a search among ties has come to.
#[doc(hidden)]
pub struct Preference {
    /// What each state earns at each step, and its discounted sum of that under the `policy`.
    earned: Vec<f64>,
    pub values: Vec<f64>,
    pub policy: Vec<u32>,
}

impl Preference {
    /// Where a search for a `target` starts: nothing that is still `on_the_way` is worth anything.
    pub fn towards(target: &StateSet, on_the_way: &StateSet, policy: Vec<u32>) -> Preference {
        // No other pages are touched. Those that a sweep will change are written now: to copy one that has only been
        // read, the system interrupts every core.
        let used = target.or(on_the_way);
        let mut values = vec![0.0; target.states()];
        values.par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, values)| {
            let first = stretch * STRETCH;
            for state in used.runs(first..first + values.len()).flatten() {
                values[state - first] = f64::from(target.contains(state));
            }
        });
        Preference { earned: Vec::new(), values, policy }
    }
}

/// How long a search among ties goes on.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    /// Enough on a coarse grid, and for the few states that one leaves to a fine grid. A search for a target ends once
    /// its values have settled, and one for the margin has half the sweeps.
    Rough,
}

/// What a trial has shown of a policy that heads for a target.
#[doc(hidden)]
#[derive(PartialEq)]
pub enum Arrival {
    /// It can arrive from each of the states that were tried.
    Proven,
    Unknown,
}

impl Ties<'_> {
    /// Breaks ties among the permitted actions, at no cost in probability.
    ///
    /// For safety it prefers the expected discounted `margins`, which keeps the real system away from
    /// edges that the grid rounds off. For reach-avoid it prefers to arrive soon.
    pub fn prefer_margin(&self, margins: impl FnOnce() -> Vec<f64>, solution: &mut Solution) -> Result<(), Stopped> {
        self.prefer_with(Effort::Full, margins, solution)
    }

    /// The same with some `effort`, which counts only with no horizon.
    pub fn prefer_with(
        &self,
        effort: Effort,
        margins: impl FnOnce() -> Vec<f64>,
        solution: &mut Solution,
    ) -> Result<(), Stopped> {
        let Some(last) = solution.permitted.last() else { return Ok(()) };
        let states = self.choosing(solution).list();
        if self.question.horizon.is_none() {
            let mut preference = self.preference(margins, solution.policy[0].clone());
            self.refine(&mut preference, &states, last, effort)?;
            return self.take(preference.policy, solution);
        }
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, &states, &mut self.preference(margins, Vec::new()));
        let running = self.question.running();
        for (permitted, policy) in solution.permitted.iter().zip(&mut solution.policy).rev() {
            if !StepTies::matter(self.mdp, &running, &solution.sure, permitted) {
                break;
            }
            search.improve(permitted, policy, |_, _| true)?;
        }
        Ok(())
    }

    /// The states that may take any of their permitted actions.
    pub fn choosing(&self, solution: &Solution) -> StateSet {
        let Question { target, horizon, .. } = self.question;
        let running = self.question.running();
        // Short of the sure states, only the solver's own actions are known to make progress.
        if target.is_some() && horizon.is_none() { running.and(&solution.sure) } else { running }
    }

    /// With no horizon, takes a `policy` that differs only by permitted actions of the choosing states. For reach-avoid
    /// it does so where that still arrives.
    pub fn take(&self, policy: Vec<u32>, solution: &mut Solution) -> Result<(), Stopped> {
        let Some(target) = &self.question.target else {
            solution.policy[0] = policy;
            return Ok(());
        };
        for state in arriving(self.mdp, &policy, target, &self.choosing(solution), self.watch)?.iter() {
            solution.policy[0][state] = policy[state];
        }
        Ok(())
    }

    /// What [`Ties::prefer_margin`] would choose if every action were permitted.
    pub fn prefer_freely(&self, margins: Vec<f64>, effort: Effort) -> Result<Preference, Stopped> {
        let all = Permitted::of_kinds(vec![0; self.mdp.states()], vec![Vec::new()]);
        let mut preference = self.preference(|| margins, vec![0; self.mdp.states()]);
        self.refine(&mut preference, &self.question.running().list(), &all, effort)?;
        Ok(preference)
    }

    /// Where a search starts. With no target, each state keeps its margin for ever.
    pub fn preference(&self, margins: impl FnOnce() -> Vec<f64>, policy: Vec<u32>) -> Preference {
        if let Some(target) = &self.question.target {
            return Preference::towards(target, &self.question.running(), policy);
        }
        let margins = margins();
        Preference { values: held_forever(&margins, &self.question.running()), earned: margins, policy }
    }

    /// Improves a `preference` on some `states` for a few rounds, which settle the choices long before the values.
    pub fn refine(
        &self,
        preference: &mut Preference,
        states: &[u32],
        permitted: &Permitted,
        effort: Effort,
    ) -> Result<(), Stopped> {
        let (rounds, sweeps, settled) = match (&self.question.target, effort) {
            (Some(_), Effort::Full) => (ROUNDS_TO_A_TARGET, SWEEPS, 0.0),
            (Some(_), Effort::Rough) => (ROUNDS_TO_A_TARGET, SWEEPS, SETTLED),
            (None, Effort::Full) => (ROUNDS, SWEEPS, 0.0),
            (None, Effort::Rough) => (ROUNDS, SWEEPS / 2, 0.0),
        };
        let is_slight = moves_by_at_most(settled);
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, states, preference);
        for round in 0..=rounds {
            if search.improve(permitted, &mut preference.policy, is_slight)? || round == rounds {
                break;
            }
            search.follow(&preference.policy, sweeps, is_slight)?;
        }
        (preference.earned, preference.values) = (search.earned, search.values);
        Ok(())
    }

    /// Brings the values of some `states` near to those of a policy that heads for a target.
    pub fn evaluate(&self, preference: &mut Preference, states: &[u32]) -> Result<(), Stopped> {
        self.follow(preference, states, ROUNDS_TO_A_TARGET * (SWEEPS + 1), moves_by_at_most(SETTLED)).map(drop)
    }

    /// Follows such a policy for so many `sweeps`, or until no value falls much. Outside the `states`, only the target
    /// may have a value.
    ///
    /// Of states that never arrive, the one with the greatest value loses the discount's share of it in every sweep. So
    /// where none does, those have no value at all.
    pub fn try_out(&self, preference: &mut Preference, states: &[u32], sweeps: usize) -> Result<Arrival, Stopped> {
        let is_steady = self.follow(preference, states, sweeps, |old, new| new >= (1.0 - STEADY_LOSS) * old)?;
        let above_rounding = 2.0 * self.mdp.rounding() / (1.0 - DISCOUNT - STEADY_LOSS);
        let has_value = |&state: &u32| preference.values[state as usize] > above_rounding;
        Ok(if is_steady && states.par_iter().all(has_value) { Arrival::Proven } else { Arrival::Unknown })
    }

    fn follow(
        &self,
        preference: &mut Preference,
        states: &[u32],
        sweeps: usize,
        is_slight: impl Slight,
    ) -> Result<bool, Stopped> {
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, states, preference);
        let is_calm = search.follow(&preference.policy, sweeps, is_slight)?;
        (preference.earned, preference.values) = (search.earned, search.values);
        Ok(is_calm)
    }

    /// It takes the numbers of `from`.
    fn search<'s, 'm>(
        &'s self,
        operator: &'s Bellman<'m>,
        states: &'s [u32],
        from: &mut Preference,
    ) -> Discounted<'s, 'm> {
        Discounted {
            operator,
            states,
            discount: DISCOUNT,
            earned: std::mem::take(&mut from.earned),
            values: std::mem::take(&mut from.values),
            sweeps: 0,
            watch: self.watch,
        }
    }
}

fn moves_by_at_most(share: f64) -> impl Slight {
    move |old: f64, new: f64| (new - old).abs() <= share * new.abs()
}

/// The discounted sum of each running state's own margin.
pub(crate) fn held_forever(margins: &[f64], running: &StateSet) -> Vec<f64> {
    let sum = |(state, margin): (usize, &f64)| if running.contains(state) { margin / (1.0 - DISCOUNT) } else { 0.0 };
    margins.iter().enumerate().map(sum).collect()
}

#[cfg(test)]
mod tests {
    use safeset_mdp::{Model, Row, Transitions, Watch};

    use super::*;

    /// Each state has one successor.
    struct Chain([usize; 4]);

    impl Transitions for Chain {
        fn states(&self) -> usize {
            self.0.len()
        }

        fn actions(&self, _: usize) -> usize {
            1
        }

        fn row(&self, state: usize, _: usize, row: &mut Row) {
            row.absorb(self.0[state]);
        }

        fn rounding(&self) -> f64 {
            f64::EPSILON
        }
    }

    fn is_proven(successors: [usize; 4], promised: f64) -> bool {
        let target = StateSet::from_fn(4, |state| state == 0);
        let mut preference = Preference::towards(&target, &target.complement(), vec![0; 4]);
        preference.values[1..].fill(promised);
        let question = &Question { constraint: StateSet::from_fn(4, |_| true), target: Some(target), horizon: None };
        let ties = Ties { mdp: Model::Plain(&Chain(successors)), question, watch: &Watch::default() };
        ties.try_out(&mut preference, &[1, 2, 3], 12).unwrap() == Arrival::Proven
    }

    #[test]
    fn a_trial_proves_that_all_arrive_only_if_none_goes_round_in_circles() {
        assert!(is_proven([0, 0, 1, 2], 0.99));
        for promised in [0.99, 0.01, 1e-300, 0.0] {
            assert!(!is_proven([0, 0, 3, 2], promised) && !is_proven([0, 0, 1, 3], promised), "{promised}");
        }
    }
}

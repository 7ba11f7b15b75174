//! A finite horizon whose model and sets change from step to step.

use safeset_mdp::{Attained, Induction, Question, Solution, StateSet, Stopped, Sweeper, Transitions, Watch};

use crate::discounted::Discounted;
use crate::horizon::{Slack, status};
use crate::preference::{DISCOUNT, held_forever};

/// Is handed the steps one by one, from the last to the first.
#[doc(hidden)]
pub struct Backwards {
    steps: usize,
    tolerance: f64,
    /// Of the step that was handed in last.
    values: Vec<f64>,
    error_bound: f64,
    /// What breaks the ties, as in [`crate::Ties::prefer_margin`]. It is empty until there are some.
    preferences: Vec<f64>,
}

impl Backwards {
    /// `question` has the sets at the end of so many `steps`.
    pub fn new(question: &Question, steps: usize, tolerance: f64) -> Backwards {
        Backwards {
            steps,
            tolerance,
            values: question.succeeded().indicator(),
            error_bound: 0.0,
            preferences: Vec::new(),
        }
    }

    /// The solution from one step earlier, with the policy of that step alone. `margins` are those of its states.
    pub fn step_back(
        &mut self,
        mdp: &dyn Transitions,
        question: &Question,
        margins: impl FnOnce() -> Vec<f64>,
        watch: &Watch,
    ) -> Result<Solution, Stopped> {
        let running = question.running();
        let operator = &Sweeper::new(mdp);
        let induction = Induction { operator, running: &running, at_the_end: &self.values, steps: 1, watch };
        let Attained { values, policy, permitted, .. } =
            induction.attain(&Slack::new(mdp.rounding(), self.steps, self.tolerance))?;
        self.values = values.now;
        decide(&mut self.values, question, &running);
        self.error_bound += mdp.rounding();
        let mut solution = Solution {
            status: status(self.error_bound, self.steps, self.tolerance),
            value: self.values.clone(),
            error_bound: self.error_bound,
            bounds: None,
            sure: StateSet::from_fn(mdp.states(), |state| self.values[state] == 1.0),
            policy,
            permitted,
            iterations: self.steps as u64,
        };
        let has_sure_choices = solution.sure.and(&running).iter().any(|state| mdp.actions(state) > 1);
        if has_sure_choices || solution.permitted[0].has_many_ties(&running.list()) {
            let earned = if question.target.is_some() { vec![0.0; mdp.states()] } else { margins() };
            self.break_ties(operator, question, earned, &mut solution, watch)?;
        }
        Ok(solution)
    }

    fn break_ties(
        &mut self,
        sweeper: &Sweeper,
        question: &Question,
        earned: Vec<f64>,
        solution: &mut Solution,
        watch: &Watch,
    ) -> Result<(), Stopped> {
        let running = question.running();
        let mut values = std::mem::take(&mut self.preferences);
        if values.is_empty() {
            values = question.target.as_ref().map_or_else(|| held_forever(&earned, &running), StateSet::indicator);
        }
        let permitted = &solution.permitted[0];
        let states = &running.list();
        let mut search = Discounted {
            sweeper,
            permitted,
            states,
            discount: DISCOUNT,
            rewards: None,
            earned,
            values,
            sweeps: 0,
            watch,
        };
        search.improve(&mut solution.policy[0])?;
        self.preferences = search.values;
        decide(&mut self.preferences, question, &running);
        Ok(())
    }
}

/// Gives the states at which the run is over their values.
fn decide(values: &mut [f64], question: &Question, running: &StateSet) {
    for state in running.complement().iter() {
        values[state] = f64::from(question.constraint.contains(state));
    }
}

//! A finite horizon whose model and sets change from step to step.

use safeset_mdp::{Attained, Induction, Model, Permitted, Question, Solution, StateSet, Stopped, Watch};

use crate::discounted::Discounted;
use crate::horizon::{Slack, status};
use crate::preference::{DISCOUNT, held_forever};
use crate::ties::Ties;

/// Is handed the steps one by one, from the last to the first.
#[doc(hidden)]
pub struct Backwards {
    steps: usize,
    tolerance: f64,
    /// Of the step that was handed in last.
    values: Vec<f64>,
    error_bound: f64,
}

/// Breaks the ties of one step after another, from the last to the first, as [`crate::Ties::prefer_margin`] does.
#[doc(hidden)]
#[derive(Default)]
pub struct StepTies {
    /// They are empty until there are some ties.
    preferences: Vec<f64>,
}

impl Backwards {
    /// `question` has the sets at the end of so many `steps`.
    pub fn new(question: &Question, steps: usize, tolerance: f64) -> Backwards {
        Backwards { steps, tolerance, values: question.succeeded().indicator(), error_bound: 0.0 }
    }

    /// The solution from one step earlier, with the policy of that step alone. Its ties are not broken.
    pub fn step_back(&mut self, mdp: Model, question: &Question, watch: &Watch) -> Result<Solution, Stopped> {
        let running = question.running();
        let operator = &mdp.operator();
        let induction = Induction { operator, running: &running, at_the_end: &self.values, steps: 1, watch };
        let mut decided = None;
        let Attained { values, .. } =
            induction.attain_each(&Slack::new(mdp.rounding(), self.steps, self.tolerance), |step, _| {
                decided = Some(step);
                Ok(())
            })?;
        let step = decided.ok_or(Stopped)?;
        self.values = values.now;
        decide(&mut self.values, question, &running);
        self.error_bound += mdp.rounding();
        let sure = StateSet::from_fn(mdp.states(), |state| self.values[state] == 1.0);
        Ok(Solution {
            status: status(self.error_bound, self.steps, self.tolerance),
            value: self.values.clone(),
            error_bound: self.error_bound,
            bounds: None,
            sure,
            policy: vec![step.policy],
            permitted: vec![step.permitted],
            iterations: self.steps as u64,
        })
    }
}

impl StepTies {
    /// Whether the actions that a step has `permitted` leave enough choice to be worth it.
    pub fn matter(mdp: Model, running: &StateSet, sure: &StateSet, permitted: &Permitted) -> bool {
        let has_sure_choices = sure.and(running).iter().any(|state| mdp.actions(state) > 1);
        // Towards the horizon much is sure that is not at the start, and there the choice matters as much.
        has_sure_choices || permitted.has_many_ties(&running.list())
    }

    /// Chooses for some of the running `states`. `margins` are those of all the step's states.
    pub fn prefer(
        &mut self,
        ties: &Ties,
        margins: impl FnOnce() -> Vec<f64>,
        states: &[u32],
        permitted: &Permitted,
        policy: &mut [u32],
    ) -> Result<(), Stopped> {
        let Ties { mdp, question, watch } = *ties;
        let running = question.running();
        let earned = if question.target.is_some() { Vec::new() } else { margins() };
        let mut values = std::mem::take(&mut self.preferences);
        if values.is_empty() {
            values = question.target.as_ref().map_or_else(|| held_forever(&earned, &running), StateSet::indicator);
        }
        let mut search =
            Discounted { operator: &mdp.operator(), states, discount: DISCOUNT, earned, values, sweeps: 0, watch };
        search.improve(permitted, policy, |_, _| true)?;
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

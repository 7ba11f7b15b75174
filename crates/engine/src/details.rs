//! All that a solve leaves behind.

use safeset_certified::Report;
use safeset_control::{Controller, Lookup};
use safeset_mdp::{Model, Question, Solution, StateSet};
use safeset_solvers_avr::{Earnings, Program};

use crate::trade_off::Mixed;

/// Some of its vectors go on past a system's nodes, to the sinks.
#[doc(hidden)]
pub struct Details {
    pub question: Question,
    pub solution: Solution,
    /// The states at which the policy has a say.
    pub acting: StateSet,
    /// From step 1 to the horizon, if the system changes with the step.
    pub moments: Vec<Moment>,
    /// For a mission, the states of each stage, with any sinks. The sets and the solution have all the stages in turn.
    pub stage_width: Option<usize>,
    pub program: Option<Program>,
    pub earnings: Option<Earnings>,
    pub mixed: Option<Mixed>,
    pub controller: Option<Controller>,
    /// The worst replies to the policy, if the system has disturbances. They are its inputs.
    pub adversary: Option<Controller>,
    /// Of an interval model, the values with the best probabilities.
    pub(crate) best_case: Option<Vec<f64>>,
    pub(crate) schedule: Schedule,
    /// The actions of each state, where the program has a row for each.
    pub actions: Vec<Vec<u32>>,
    /// What a certified solve has besides.
    pub report: Option<Report>,
}

/// Where the policy of each step is.
pub(crate) enum Schedule {
    /// In the solution.
    Listed,
    /// That has only the first.
    InController,
    Packed(Lookup),
}

/// What holds at one step.
#[doc(hidden)]
pub struct Moment {
    pub constraint: StateSet,
    pub value: Vec<f64>,
    pub upper: Option<Vec<f64>>,
    pub sure: StateSet,
    pub acting: StateSet,
}

impl Details {
    /// With no policy chosen, and nothing besides.
    pub(crate) fn new(question: Question, solution: Solution, acting: StateSet) -> Details {
        Details {
            question,
            solution,
            acting,
            moments: Vec::new(),
            stage_width: None,
            program: None,
            earnings: None,
            mixed: None,
            controller: None,
            adversary: None,
            best_case: None,
            schedule: Schedule::Listed,
            actions: Vec::new(),
            report: None,
        }
    }

    /// With the `actions` of each step, of which the solution then has the first.
    pub(crate) fn with_actions(mut self, actions: Lookup) -> Details {
        if actions.steps() > 0 {
            self.solution.policy = vec![actions.step(0)];
        }
        Details { schedule: Schedule::Packed(actions), ..self }
    }

    /// With a `controller` that has the actions of each step. The solution has the first.
    pub(crate) fn with_actions_of(self, controller: Option<Controller>) -> Details {
        Details { controller, schedule: Schedule::InController, ..self }
    }

    /// With what a linear program on `mdp` returned, if there was one.
    pub(crate) fn with_program(self, mdp: Model, program: Option<Program>) -> Details {
        let numbers = |state| match mdp.listed(state) {
            Some(listed @ [_, ..]) => listed.to_vec(),
            _ => (0..mdp.actions(state) as u32).collect(),
        };
        let actions = if program.is_some() { (0..mdp.states()).map(numbers).collect() } else { Vec::new() };
        Details { program, actions, ..self }
    }

    /// The number by which its sets and its solution know a state at a stage of the mission.
    pub fn at_stage(&self, stage: usize, state: usize) -> usize {
        stage * self.stage_width.unwrap_or(0) + state
    }

    /// Unless the step is like step 0.
    pub fn moment(&self, step: usize) -> Option<&Moment> {
        self.moments.get(step.checked_sub(1)?)
    }

    /// The action of a state that is no sink, at a step, if the policy has a say.
    #[inline]
    pub fn action(&self, step: usize, state: usize) -> Option<usize> {
        let acting = self.moment(step).map_or(&self.acting, |moment| &moment.acting);
        if !acting.contains(state) || step >= self.steps() {
            return None;
        }
        Some(match (&self.schedule, &self.controller) {
            (Schedule::InController, Some(controller)) => controller.action_at(step, state),
            (Schedule::Packed(lookup), _) => lookup.get(step, state) as usize,
            _ => self.solution.policy[step][state] as usize,
        })
    }

    /// The steps that have a policy of their own.
    pub fn steps(&self) -> usize {
        match (&self.schedule, &self.controller) {
            (Schedule::InController, Some(controller)) => controller.horizon().unwrap_or(1),
            (Schedule::Packed(lookup), _) => lookup.steps(),
            _ => self.solution.policy.len(),
        }
    }
}

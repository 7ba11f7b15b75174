//! All that a solve leaves behind.

use safeset_control::Controller;
use safeset_mdp::{Question, Solution, StateSet};
use safeset_solvers_avr::{Earnings, Program};

use crate::controller;

/// Its vectors go on past a system's nodes, to the sinks.
#[doc(hidden)]
pub struct Details {
    pub question: Question,
    pub solution: Solution,
    pub program: Option<Program>,
    pub earnings: Option<Earnings>,
    pub controller: Option<Controller>,
    /// The number of actions of each state, where the program has a row for each.
    pub action_counts: Vec<usize>,
}

impl Details {
    /// The states at which the policy has a say.
    pub fn acting(&self) -> StateSet {
        controller::acting(&self.question, &self.solution)
    }
}

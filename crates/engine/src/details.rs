//! All that a solve leaves behind.

use safeset_certified::Report;
use safeset_control::Controller;
use safeset_mdp::{Question, Solution, StateSet};
use safeset_solvers_avr::{Earnings, Program};

/// Some of its vectors go on past a system's nodes, to the sinks.
#[doc(hidden)]
pub struct Details {
    pub question: Question,
    pub solution: Solution,
    /// The states at which the policy has a say.
    pub acting: StateSet,
    pub program: Option<Program>,
    pub earnings: Option<Earnings>,
    pub controller: Option<Controller>,
    /// The number of actions of each state, where the program has a row for each.
    pub action_counts: Vec<usize>,
    /// What a certified solve has besides.
    pub report: Option<Report>,
}

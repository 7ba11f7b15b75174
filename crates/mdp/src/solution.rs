//! What a solver is asked, and what it answers.

use crate::{Permitted, StateSet};

/// What to maximise the probability of. States outside the constraint are absorbing.
#[derive(Clone, Debug)]
pub struct Question {
    /// The states to stay in.
    pub constraint: StateSet,
    /// For reach-avoid, the states of the constraint to reach.
    pub target: Option<StateSet>,
    /// The number of steps, unless it is infinite.
    pub horizon: Option<usize>,
}

impl Question {
    /// The states that have succeeded if the run ends now.
    #[doc(hidden)]
    pub fn succeeded(&self) -> &StateSet {
        self.target.as_ref().unwrap_or(&self.constraint)
    }

    /// The states at which the run goes on, so that an action matters.
    pub fn running(&self) -> StateSet {
        self.target.as_ref().map_or_else(|| self.constraint.clone(), |target| self.constraint.without(target))
    }
}

/// How a solve ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// The error is proven to be within the tolerance.
    Converged,
    /// Time ran out. The bounds still hold.
    TimeLimit,
    /// The tolerance could not be proven, for this reason. The bounds still hold.
    Failed(String),
}

/// One of the two bounds on a value.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Lower,
    Upper,
}

/// Proven bounds on the value of every state.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// What the policy attains at least.
    pub lower: Vec<f64>,
    /// What no policy exceeds.
    pub upper: Vec<f64>,
}

impl Bounds {
    /// The largest distance between the bounds at any of `states`.
    pub fn gap(&self, states: impl IntoIterator<Item = usize>) -> f64 {
        states.into_iter().map(|state| self.upper[state] - self.lower[state]).fold(0.0, f64::max)
    }
}

/// The answer to a [`Question`].
#[derive(Clone, Debug)]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// The value of each state.
    pub value: Vec<f64>,
    /// A proven bound on the error of every value.
    pub error_bound: f64,
    /// The bounds behind it, where a solver ends with two.
    pub bounds: Option<Bounds>,
    /// The states whose probability is exactly 1, decided on the graph.
    pub sure: StateSet,
    /// Each state's action: once for a stationary policy, or else for each step.
    pub policy: Vec<Vec<u32>>,
    /// Likewise the actions that keep each state's value, once they have been asked for.
    pub permitted: Vec<Permitted>,
    /// Sweeps, policy evaluations or simplex steps.
    pub iterations: u64,
}

impl Solution {
    /// What is known of a probability when time runs out before anything is proven.
    pub fn unknown(states: usize) -> Solution {
        Solution {
            status: Status::TimeLimit,
            value: vec![0.0; states],
            error_bound: 1.0,
            bounds: Some(Bounds { lower: vec![0.0; states], upper: vec![1.0; states] }),
            sure: StateSet::empty(states),
            policy: vec![vec![0; states]],
            permitted: Vec::new(),
            iterations: 0,
        }
    }
}

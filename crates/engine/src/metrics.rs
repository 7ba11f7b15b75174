//! The numbers that sum up an answer.

use rayon::prelude::*;
use safeset_abstraction::Coverage;
use safeset_grid::Place;
use safeset_mdp::StateSet;
use safeset_problem::{Basis, Problem};

use crate::Details;

/// The numbers that sum up an answer. Each is the column of a results folder that has its name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// The number of nodes, or of a model's states.
    pub states: usize,
    /// How many of them are in the constraint.
    pub constraint_states: usize,
    /// How many have a probability of exactly 1.
    pub safe_states: usize,
    /// The volume of their cells, for a system.
    pub safe_volume: Option<f64>,
    /// The mean of the values.
    pub mean_value: f64,
    /// The value at the start, where there is just one.
    pub initial_value: Option<f64>,
    /// Under `certified`, the mean distance between the bounds at the nodes in the constraint, less the target.
    pub mean_gap: Option<f64>,
    /// Under `certified`, the lower bound at the very point of the start.
    pub initial_lower: Option<f64>,
    /// The upper bound there. For an interval model, the value of the start with the best probabilities.
    pub initial_upper: Option<f64>,
    /// Under a `confidence`, about how many more samples would halve the mean gap, if any number would.
    pub samples_to_halve: Option<u64>,
    /// For a log, the share of the pairs of a node in the constraint and an action that it never tried.
    pub untried: Option<f64>,
    /// Under `safe-optimal` and `trade-off`, what the policy earns from the start.
    pub initial_reward: Option<f64>,
    /// Under `safe-optimal`, the mean of that over the surely safe states, where there are some.
    pub mean_reward: Option<f64>,
    /// Under `trade-off`, what no policy that meets the level earns more than, unless none meets it.
    pub reward_upper: Option<f64>,
    /// Under `trade-off`, the probability with which the coin picks the bolder of its two policies.
    pub bold_probability: Option<f64>,
    /// A proven bound on the error of the rewards. Under `certified` they have none.
    pub reward_error_bound: Option<f64>,
    /// Sweeps, policy evaluations or simplex steps.
    pub iterations: u64,
    /// The time to build the model.
    pub build_seconds: f64,
    /// The time to solve it.
    pub solve_seconds: f64,
    /// The time to choose the policy, and to make the controller.
    pub policy_seconds: f64,
}

pub(crate) struct Seconds {
    pub(crate) build: f64,
    pub(crate) solve: f64,
    pub(crate) policy: f64,
}

impl Metrics {
    pub(crate) fn new(problem: &Problem, details: &Details, seconds: Seconds) -> Metrics {
        let Details { question, solution, earnings, mixed, report, .. } = details;
        let initial = report.as_ref().and_then(|report| report.initial);
        let (states, coverage) = match problem.basis() {
            Basis::System(system) => (system.grid().nodes(), Coverage::of(system.dynamics())),
            Basis::Model(model) => (model.states(), None),
        };
        let without_sinks =
            |set: &StateSet| set.count() - (states..solution.value.len()).filter(|&sink| set.contains(sink)).count();
        let safe_states = without_sinks(&solution.sure);
        let start = start(problem);
        let with_the_best = details.best_case.as_ref().zip(start).map(|(values, state)| values[state]);
        // In blocks, so that ten million terms lose no digits.
        let blocks = solution.value[..states].par_chunks(4096).with_min_len(16);
        let total: f64 = blocks.map(|block| block.iter().sum()).collect::<Vec<f64>>().iter().sum();

        let mut metrics = Metrics {
            states,
            constraint_states: without_sinks(&question.constraint),
            safe_states,
            safe_volume: problem.system().map(|system| system.grid().volume_of_runs(solution.sure.runs(0..states))),
            mean_value: total / states as f64,
            initial_value: start.map(|state| solution.value[state]),
            mean_gap: report.as_ref().map(|report| report.mean_gap),
            initial_lower: initial.map(|bounds| bounds.low),
            initial_upper: initial.map(|bounds| bounds.high).or(with_the_best),
            samples_to_halve: crate::samples::to_halve(problem, details),
            untried: coverage.map(Coverage::untried),
            initial_reward: None,
            mean_reward: None,
            reward_upper: mixed.as_ref().and_then(|mixed| mixed.reward_upper),
            bold_probability: mixed.as_ref().map(|mixed| mixed.bold_probability),
            reward_error_bound: None,
            iterations: solution.iterations,
            build_seconds: seconds.build,
            solve_seconds: seconds.solve,
            policy_seconds: seconds.policy,
        };
        if let Some(earnings) = earnings {
            metrics.initial_reward = start.map(|state| earnings.reward[state]);
            if safe_states > 0 && mixed.is_none() {
                let sure = solution.sure.iter().take(safe_states);
                metrics.mean_reward = Some(sure.map(|state| earnings.reward[state]).sum::<f64>() / safe_states as f64);
            }
            if !problem.settings().is_certified() {
                metrics.reward_error_bound = Some(earnings.error_bound);
            }
        }
        metrics
    }
}

pub(crate) fn start(problem: &Problem) -> Option<usize> {
    match problem.basis() {
        Basis::Model(model) => match model.imported().initial() {
            &[only] => Some(only as usize),
            _ => None,
        },
        Basis::System(system) => match system.grid().nearest(system.dynamics().initial.as_ref()?) {
            Place::Node(node) => Some(node),
            Place::Safe | Place::Unsafe => None,
        },
    }
}

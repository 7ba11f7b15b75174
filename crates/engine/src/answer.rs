//! What a program reads of a solved problem.

use std::fmt;

use safeset_control::Controller;
use safeset_problem::{Basis, Error, Method, Problem, System};

use crate::metrics::Seconds;
use crate::{CurvePoint, Details, Metrics, PointBounds, lookup, samples, trade_off};

/// How a solve ended. Under each, the values hold to within [`Answer::error_bound`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The error is proven to be within the tolerance. Under `certified`, both bounds have settled, or are within the `gap`.
    Converged,
    /// Time ran out.
    TimeLimit,
    /// The tolerance could not be proven. [`Answer::message`] says why.
    Failed,
    /// Under `trade-off`, no policy meets the level. The answer is that of the safest, within the tolerance.
    Infeasible,
}

/// As a results folder spells it.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Status::Converged => "converged",
            Status::TimeLimit => "time-limit",
            Status::Failed => "failed",
            Status::Infeasible => "infeasible",
        })
    }
}

/// The values of a problem, with their error and a controller that attains them.
///
/// Its slices have an entry for each node of the system's grid, or for each state of the model.
pub struct Answer {
    problem: Problem,
    details: Details,
    metrics: Metrics,
    warnings: Vec<String>,
}

impl Answer {
    pub(crate) fn new(problem: Problem, details: Details, mut warnings: Vec<String>, seconds: Seconds) -> Answer {
        if let (Some(system), Some(report)) = (problem.system(), &details.report) {
            warnings.extend(report.warning.iter().map(|warning| format!("{}: {warning}", system.name())));
        }
        warnings.extend(samples::advice(&problem, &details));
        let name = match problem.basis() {
            Basis::System(system) => system.name(),
            Basis::Model(model) => model.name(),
        };
        warnings.extend(trade_off::warning(&problem, &details).map(|warning| format!("{name}: {warning}")));
        let metrics = Metrics::new(&problem, &details, seconds);
        Answer { problem, details, metrics, warnings }
    }

    /// What was asked.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How the solve ended.
    pub fn status(&self) -> Status {
        let is_infeasible = self.details.mixed.as_ref().is_some_and(|mixed| mixed.reward_upper.is_none());
        match self.details.solution.status {
            safeset_mdp::Status::Converged if is_infeasible => Status::Infeasible,
            safeset_mdp::Status::Converged => Status::Converged,
            safeset_mdp::Status::TimeLimit => Status::TimeLimit,
            safeset_mdp::Status::Failed(_) => Status::Failed,
        }
    }

    /// Why it did not converge, if so.
    pub fn message(&self) -> Option<String> {
        let cause = match &self.details.solution.status {
            safeset_mdp::Status::Converged => return None,
            safeset_mdp::Status::TimeLimit => "it reached its time limit",
            safeset_mdp::Status::Failed(cause) => cause,
        };
        Some(match (self.problem.settings().gap, self.metrics.mean_gap) {
            (Some(asked), Some(reached)) => {
                format!("{cause}; its bounds hold, with a mean gap of {reached:.2e} where {asked} was asked")
            }
            _ => match self.initial_bounds() {
                Some((lower, upper)) => format!(
                    "{cause}; its values hold to within {:.1e}, and that of the start lies from {lower} to {upper}",
                    self.error_bound()
                ),
                None => format!("{cause}; its values hold to within {:.1e}", self.error_bound()),
            },
        })
    }

    /// At the node of the start, if they say anything.
    fn initial_bounds(&self) -> Option<(f64, f64)> {
        let start = crate::metrics::start(&self.problem)?;
        Some((self.values()[start], self.upper()?[start])).filter(|&bounds| bounds != (0.0, 1.0))
    }

    /// Reasons to distrust it, such as a grid that is too coarse for the noise.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The probability from each node. Under `certified`, a lower bound over the node's whole cell. Under `mdr`, a margin.
    pub fn values(&self) -> &[f64] {
        &self.details.solution.value[..self.metrics.states]
    }

    /// The number of stages of its mission. Any other problem has one.
    pub fn stages(&self) -> usize {
        self.problem.automaton().map_or(1, |automaton| automaton.stages())
    }

    /// The probability from each node, if the mission is at `stage` before the node's own regions are counted. At 0,
    /// these are [`Answer::values`].
    pub fn values_at_stage(&self, stage: usize) -> Option<&[f64]> {
        (stage < self.stages())
            .then(|| &self.details.solution.value[self.details.at_stage(stage, 0)..][..self.metrics.states])
    }

    /// Under `certified`, what no controller exceeds anywhere in each node's cell. For an interval model, the
    /// values with the best probabilities. Otherwise, if the solve did not converge, what none exceeds on the grid; the
    /// values are then the lower bounds.
    pub fn upper(&self) -> Option<&[f64]> {
        if let Some(best_case) = &self.details.best_case {
            return Some(&best_case[..self.metrics.states]);
        }
        if !self.problem.settings().is_certified() && self.status() == Status::Converged {
            return None;
        }
        self.details.solution.bounds.as_ref().map(|bounds| &bounds.upper[..self.metrics.states])
    }

    /// Under `certified`, the lower bound at each node itself, which is tighter than that over its cell.
    pub fn node_lower(&self) -> Option<&[f64]> {
        self.details.report.as_ref().map(|report| &report.nodes.lower[..self.metrics.states])
    }

    /// Likewise the upper bound.
    pub fn node_upper(&self) -> Option<&[f64]> {
        self.details.report.as_ref().map(|report| &report.nodes.upper[..self.metrics.states])
    }

    /// Under `certified`, both bounds at the very `point`. A call looks only at the cells that one step from there can reach.
    pub fn bounds_at(&self, point: &[f64]) -> Result<PointBounds, Error> {
        self.system("a point")?.check_point(point)?;
        if self.details.report.is_none() || self.upper().is_none() {
            return Err(Error::input("only a `certified` answer has bounds at a point; see `value_at`"));
        }
        crate::bounds_at(&self.problem, self, point, 0)
    }

    /// A proven bound on the error of every value, against the finite model. Under `certified` it is the widest gap
    /// between the bounds, and holds against the continuous system.
    pub fn error_bound(&self) -> f64 {
        self.details.solution.error_bound
    }

    /// Whether each node's probability is exactly 1, which is decided on the graph. Under `mdr`, its own set.
    pub fn safe(&self) -> Vec<bool> {
        (0..self.metrics.states).map(|state| self.details.solution.sure.contains(state)).collect()
    }

    /// Under `trade-off`, the corners of the whole curve of reward against safety, from the greediest policy to the
    /// safest. Mixtures attain the lines between them, which are within about 0.1% of the best.
    pub fn curve(&self) -> Option<&[CurvePoint]> {
        self.details.mixed.as_ref().map(|mixed| &mixed.curve[..])
    }

    /// What the policy earns from each node: under `safe-optimal` the discounted sum, and under `trade-off` the sum or
    /// the long-run average.
    pub fn rewards(&self) -> Option<&[f64]> {
        self.details.earnings.as_ref().map(|earnings| &earnings.reward[..self.metrics.states])
    }

    /// The numbers that sum it up.
    pub fn metrics(&self) -> &Metrics {
        &self.metrics
    }

    /// The value of the node nearest to `point`, which has a number for each state. Beyond a boundary, that decides.
    pub fn value_at(&self, point: &[f64]) -> Result<f64, Error> {
        let system = self.system("a point")?;
        system.check_point(point)?;
        Ok(lookup::value_at(&self.problem, system.grid(), self.values(), point))
    }

    /// The controller that attains the values, and filters other inputs. Its own `guarantee` says for what it holds.
    pub fn controller(&self) -> Result<&Controller, Error> {
        if self.system("a controller")?.inputs().is_empty() {
            return Err(Error::input("a controller needs inputs, and this system has none"));
        }
        match self.problem.method() {
            Method::Avr(_) | Method::SafeOptimal { .. } | Method::TradeOff { .. } => self.policy(),
            other => Err(Error::input(format!(
                "a controller comes from `avr`, `safe-optimal` or `trade-off`, but this answer is of `{}`",
                other.name()
            ))),
        }
    }

    /// For a system with disturbances, the worst replies to the policy: a controller whose inputs are the disturbances.
    /// A mission has none.
    pub fn adversary(&self) -> Option<&Controller> {
        self.details.adversary.as_ref()
    }

    /// The controller, whether or not it guarantees anything.
    pub(crate) fn policy(&self) -> Result<&Controller, Error> {
        match (&self.details.controller, self.message()) {
            (Some(controller), None) => Ok(controller),
            (Some(controller), Some(_)) if keeps_controller(&self.problem, self.status()) => Ok(controller),
            (_, Some(cause)) => {
                Err(Error::input(format!("the solve did not converge, so it has no controller: {cause}")))
            }
            (None, None) => Err(Error::input("this answer has no controller")),
        }
    }

    /// The system, which `purpose` needs.
    pub(crate) fn system(&self, purpose: &str) -> Result<&System, Error> {
        let is_of_model = || Error::input(format!("{purpose} needs a system, but this answer is of a model file"));
        self.problem.system().ok_or_else(is_of_model)
    }

    #[doc(hidden)]
    pub fn details(&self) -> &Details {
        &self.details
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Answer")
            .field("status", &self.status())
            .field("error_bound", &self.error_bound())
            .field("metrics", &self.metrics)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Whether the controller of a solve that did not converge still attains its lower bound.
#[doc(hidden)]
pub fn keeps_controller(problem: &Problem, status: Status) -> bool {
    problem.settings().gap.is_some() || status == Status::Failed
}

//! What can be known to be wrong or doubtful before a problem is solved.

use safeset_problem::{Basis, Error, Problem, System};

use crate::route::Route;

const FEEDBACK_ON_A_GRID: &str = "the verdict on `feedback` holds on the grid alone; use the `certified` abstraction, \
    or try the real system with `safeset simulate`";

/// The reasons to distrust the answer.
#[doc(hidden)]
pub fn warnings(problem: &Problem) -> Vec<String> {
    let (name, warnings) = match problem.basis() {
        Basis::System(system) => (system.name(), of_system(problem, system)),
        Basis::Model(model) => (model.name(), model.imported().warnings()),
    };
    let own = warnings.iter().map(|warning| format!("{name}: {warning}"));
    problem.warnings().iter().cloned().chain(own).collect()
}

fn of_system(problem: &Problem, system: &System) -> Vec<String> {
    let settings = problem.settings();
    let dynamics = system.dynamics();
    let mut warnings = safeset_abstraction::empty_sets(dynamics, settings.is_reach_avoid());
    let Route::Grid(kind) = Route::of(problem, system) else { return warnings };
    warnings.extend(safeset_abstraction::missed_parts(dynamics, settings.is_reach_avoid()));
    let artefacts =
        safeset_abstraction::warnings(dynamics, kind, settings.is_reach_avoid(), settings.horizon.is_none());
    warnings.extend(artefacts.iter().map(ToString::to_string));
    if settings.is_feedback() {
        warnings.push(FEEDBACK_ON_A_GRID.into());
    }
    warnings
}

/// Looks for an expression that has no value, at a sample of the nodes. Certified bounds allow for one.
#[doc(hidden)]
pub fn probe(problem: &Problem) -> Result<(), Error> {
    match problem.basis() {
        Basis::System(system) if !problem.settings().is_certified() => {
            safeset_abstraction::probe_updates(system.dynamics()).map_err(|fault| system.blame(fault))
        }
        _ => Ok(()),
    }
}

//! A problem's settings, in the terms of the crates that do the work.

use safeset_abstraction::{Design, Kind, Recipe, Rounding};
use safeset_problem::{self as problem, Abstraction, Draws, Method, Problem, Sharing, System};
use safeset_solvers_avr::Solver;

pub(crate) const NO_DRAWS: Kind = Kind::Sampled { samples: 0, seed: 0, per_pair: false };

/// What a system is made into.
#[derive(Clone, Copy)]
pub(crate) enum Route {
    /// A finite MDP on its grid, or one for each step.
    Grid(Recipe),
    /// Intervals on its grid, which hold the laws behind its log with this confidence.
    Bounded(f64),
    /// A game between the controller and the position within a cell.
    Certified,
    /// Meshes that are made while it is solved.
    Refined,
}

impl Route {
    pub(crate) fn of(problem: &Problem, system: &System) -> Route {
        let settings = problem.settings();
        if let (Some(confidence), Some(_)) = (settings.confidence, system.dynamics().log()) {
            return Route::Bounded(confidence);
        }
        let kind = match settings.abstraction.unwrap_or_default() {
            Abstraction::Certified if needs_no_game(problem, system.dynamics()) => return Route::Refined,
            Abstraction::Certified => return Route::Certified,
            // With no noise the two are one model, and the kernel of `sampled` is quicker at single pairs.
            Abstraction::Exact if system.dynamics().is_disturbed() && system.dynamics().noises.is_empty() => NO_DRAWS,
            Abstraction::Exact => Kind::Exact,
            Abstraction::Sampled if system.dynamics().has_density() => Kind::Sampled {
                samples: settings.samples,
                seed: settings.seed,
                per_pair: settings.sharing == Sharing::PerPair,
            },
            Abstraction::Sampled => NO_DRAWS,
            other => unreachable!("{other:?} has no route"),
        };
        let rounding =
            if settings.rounding == problem::Rounding::Linear { Rounding::Linear } else { Rounding::Nearest };
        let design = if settings.draws == Draws::Stratified { Design::Stratified } else { Design::Random };
        let most_roundings = if kind == Kind::Exact { most_roundings(problem) } else { None };
        Route::Grid(Recipe { kind, rounding, design, most_roundings })
    }
}

/// What each step of a horizon may be out by, unless that is ample. The value and the policy get half the tolerance each.
fn most_roundings(problem: &Problem) -> Option<u32> {
    const AMPLE: f64 = 5e4;
    let roundings = problem.settings().tolerance / (2.0 * problem.horizon()? as f64 * f64::EPSILON);
    (roundings < AMPLE).then_some(roundings as u32)
}

/// Whether all that a certified run encloses depends on its mesh or on its settings.
fn needs_no_game(problem: &Problem, system: &safeset_model::System) -> bool {
    let settings = problem.settings();
    settings.gap.is_some()
        || settings.confidence.is_some()
        || problem.automaton().is_some()
        || system.is_disturbed()
        || safeset_certified::needs_no_game(system)
}

/// How the system of `problem` becomes an MDP, if it does.
#[doc(hidden)]
pub fn recipe(problem: &Problem) -> Option<Recipe> {
    match Route::of(problem, problem.system()?) {
        Route::Grid(recipe) => Some(recipe),
        Route::Bounded(_) | Route::Certified | Route::Refined => None,
    }
}

pub(crate) fn solver(problem: &Problem) -> Solver {
    let (Method::Avr(solver) | Method::TradeOff { solver, .. }) = problem.method() else { return Solver::Auto };
    match solver {
        problem::Solver::Auto => Solver::Auto,
        problem::Solver::Iteration => Solver::Iteration,
        problem::Solver::PolicyIteration => Solver::PolicyIteration,
        problem::Solver::Lp => Solver::Lp,
        problem::Solver::LpPrimal => Solver::LpPrimal,
        problem::Solver::LpDual => Solver::LpDual,
        other => unreachable!("{other:?} has no solver"),
    }
}

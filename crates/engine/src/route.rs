//! A problem's settings, in the terms of the crates that do the work.

use safeset_abstraction::Kind;
use safeset_problem::{self as problem, Abstraction, Method, Problem, Sharing, System};
use safeset_solvers_avr::Solver;

/// What a system is made into.
#[derive(Clone, Copy)]
pub(crate) enum Route {
    /// A finite MDP on its grid.
    Grid(Kind),
    /// A game between the controller and the position within a cell.
    Certified,
    /// Meshes of its own, which are made while it is solved, down to this gap.
    Refined(f64),
}

impl Route {
    pub(crate) fn of(problem: &Problem, system: &System) -> Route {
        let settings = problem.settings();
        match settings.abstraction.unwrap_or_default() {
            Abstraction::Certified => settings.gap.map_or(Route::Certified, Route::Refined),
            Abstraction::Exact => Route::Grid(Kind::Exact),
            Abstraction::Sampled if system.dynamics().has_density() => Route::Grid(Kind::Sampled {
                samples: settings.samples,
                seed: settings.seed,
                per_pair: settings.sharing == Sharing::PerPair,
            }),
            Abstraction::Sampled => Route::Grid(Kind::Sampled { samples: 0, seed: 0, per_pair: false }),
            other => unreachable!("{other:?} has no route"),
        }
    }
}

pub(crate) fn solver(problem: &Problem) -> Solver {
    let Method::Avr(solver) = problem.method() else { return Solver::Auto };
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

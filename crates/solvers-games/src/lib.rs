//! Bounds the best probability wherever there is an opponent.
//!
//! For a continuous system, each bound is the value of a game of its own, in an [`Arena`] or a [`piecewise`] scheme.
//! A finite game has one value, which [`duel`] brackets to a tolerance.
//!
//! End components survive in a game, so the proofs here are apart from those of `safeset-solvers-avr`.
//!
//! This crate is plumbing between safeset's own, and promises nothing to other programs.

mod arena;
mod disturbed;
#[doc(hidden)]
pub mod duel;
mod finite;
mod forever;
mod later_steps;
#[doc(hidden)]
pub mod piecewise;

use safeset_mdp::{Stopped, Watch};

pub use arena::{Arena, Goal, Opposed, Question, Sets, Solved};
pub use disturbed::{Adversary, Replying};
pub use finite::solve_before;
pub use later_steps::LaterSteps;
#[doc(hidden)]
pub use safeset_solvers_avr::why_stopped;

/// The value is the lower bound, which the policy attains, as does for safety any choice among the permitted actions.
///
/// Iteration stops on changes far below `tolerance`, which decides how tight the bounds are and never whether they
/// hold. One that gives up leaves them wider than need be, and the status `Failed`.
#[doc(hidden)]
pub fn solve(arena: &dyn Arena, question: &Question, tolerance: f64, watch: &Watch) -> Solved {
    let with_no_steps = |solution, later| Solved { solution, later, steps: LaterSteps::new(arena.states()) };
    let solved = match question.horizon {
        Some(steps) => finite::solve(arena, question, steps, watch),
        None => forever::solve(arena, question, tolerance, watch).map(|solution| {
            let later = solution.bounds.clone();
            with_no_steps(solution, later)
        }),
    };
    solved.unwrap_or_else(|Stopped| with_no_steps(safeset_solvers_avr::stopped(arena.states(), watch), None))
}

//! Safety as the gain of an average-reward MDP (Omidi, Petrik, Yoon and Begum, arXiv 2511.08419),
//! and its relatives: reach-avoid, finite horizons, and the best among the safe policies.
//!
//! ```
//! use safeset_mdp::{Labelled, Question, StateSet, Status, Watch};
//! use safeset_solvers_avr::{Settings, solve};
//!
//! // State 0 stays with 1/2, fails with 1/8, and becomes safe for good with 3/8.
//! let file = "3 3 5\n0 0 0 1/2\n0 0 1 1/8\n0 0 2 3/8\n1 0 1 1\n2 0 2 1\n";
//! let mdp = Labelled::read_prism(file.as_bytes())?.mdp;
//! let constraint = StateSet::from_fn(3, |state| state != 1);
//! let question = Question { constraint, target: None, horizon: None };
//!
//! let (solution, _) = solve(&mdp, &question, &Settings::default(), &Watch::default());
//! assert_eq!(solution.status, Status::Converged);
//! assert!((solution.value[0] - 0.75).abs() <= solution.error_bound);
//! # Ok::<(), safeset_mdp::ReadError>(())
//! ```

mod attained;
mod backwards;
mod bracket;
mod compat;
mod direct;
mod discounted;
mod earner;
mod forever;
mod horizon;
mod interval;
mod iterate;
mod lp;
mod preference;
mod settings;
mod solve;
mod ties;
mod trade_off;
mod turns;

pub use attained::{complement, opposite};
pub use backwards::{Backwards, StepTies};
pub use compat::{earn_most, permit, prefer_margin, safe_optimal};
pub use direct::{Contest, Contested};
pub use discounted::{Earnings, Rewards};
pub use horizon::{Horizon, solve_by_steps, solve_horizon};
pub use lp::Program;
pub use preference::{Arrival, Effort, Preference};
pub use settings::{Settings, Solver};
pub use solve::{stopped, was_stopped, why_stopped};
#[doc(hidden)]
pub use ties::Ties;
#[doc(hidden)]
pub use {
    earner::{Aim, Earner, Evaluated, Stage},
    trade_off::{Curve, Mixture, TradeOff},
};

use safeset_mdp::{Model, Question, Solution, Transitions, Watch};

/// The best probability of what `question` asks, from every state, with a policy that attains it.
///
/// A linear program also returns its own result. The solver must [apply](Solver::applies).
pub fn solve(
    mdp: &dyn Transitions,
    question: &Question,
    settings: &Settings,
    watch: &Watch,
) -> (Solution, Option<Program>) {
    solve_from(mdp, question, settings, || None::<Guess>, watch)
}

/// Roughly the value of each state.
pub(crate) type Guess<'a> = &'a (dyn Fn(usize) -> f64 + Sync);

/// The same, where `auto` with no horizon starts from what `guess` makes of each state. Nothing that is proven rests on it.
///
/// The guess is made beside the graph passes. It mostly comes from a small model, whose sweeps threads share poorly.
#[doc(hidden)]
pub fn solve_from<G: Fn(usize) -> f64 + Send + Sync>(
    mdp: &dyn Transitions,
    question: &Question,
    settings: &Settings,
    guess: impl FnOnce() -> Option<G> + Send,
    watch: &Watch,
) -> (Solution, Option<Program>) {
    let forever::Solved { mut solution, program } = solve::solve(mdp, question, settings, guess, watch);
    if let Some(program) = &program
        && settings.solver == Solver::LpDual
        && question.target.is_none()
    {
        // If that is cancelled, the proven policy stands.
        _ = Ties { mdp: Model::Plain(mdp), question, watch }.adopt(
            &mut solution,
            &program.policy(mdp),
            settings.tolerance,
        );
    }
    (solution, program)
}

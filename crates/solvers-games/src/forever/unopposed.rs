//! A game in which the opponent has no choice, as with whole numbers and listed noises, is an ordinary MDP.

use std::convert::Infallible;

use safeset_mdp::{Bound, Explicit, Row, Solution, StateSet, Status, Transitions, Watch};
use safeset_solvers_avr::{Settings, solve as solve_plain};

use crate::arena::{Arena, Goal, Question};

struct Unopposed<'a> {
    arena: &'a dyn Arena,
    running: &'a StateSet,
}

impl Transitions for Unopposed<'_> {
    fn states(&self) -> usize {
        self.arena.states()
    }

    fn actions(&self, state: usize) -> usize {
        if self.running.contains(state) { self.arena.actions() } else { 1 }
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        if self.running.contains(state) {
            self.arena.reply(Bound::Lower, state, action, &|_| 0.0, row);
            row.normalise();
        } else {
            row.absorb(state);
        }
    }

    fn rounding(&self) -> f64 {
        self.arena.rounding()
    }
}

/// Gives `None` unless the game is such, fits in memory and converges.
pub(super) fn solve(arena: &dyn Arena, question: &Question, tolerance: f64, watch: &Watch) -> Option<Solution> {
    let Question { below, above, .. } = question;
    if !arena.is_unopposed() || below.running != above.running || below.won != above.won {
        return None;
    }
    let pairs = (below.running.count() * arena.actions()) as f64;
    if !watch.affords(1.5 * pairs * (8.0 + 12.0 * arena.pieces()) + 100.0 * arena.states() as f64) {
        return None;
    }
    let model = Unopposed { arena, running: &below.running };
    let fill = |(): &mut (), state, action, row: &mut Row| {
        model.row(state, action, row);
        Ok::<(), Infallible>(())
    };
    let Ok(mdp) = Explicit::store(&model, || (), fill);
    let plain = safeset_mdp::Question {
        constraint: below.running.or(&below.won),
        target: (question.goal == Goal::Reach).then(|| below.won.clone()),
        horizon: None,
    };
    let (solution, _) = solve_plain(&mdp, &plain, &Settings { tolerance, ..Settings::default() }, watch);
    (solution.status == Status::Converged).then_some(solution)
}

//! The game and its question, as the solver takes them.

use safeset_mdp::{Bound, StateSet};
use safeset_solvers_games::{Arena, Goal, Opposed, Question, Sets};

use crate::cells::Covered;
use crate::game::Game;
use crate::kernel::Tuned;
use crate::pick::Pick;
use crate::plain::Plain;

impl Arena for Game<'_> {
    fn states(&self) -> usize {
        self.system.grid.nodes() + 2
    }

    fn actions(&self) -> usize {
        self.system.actions()
    }

    fn rounding(&self) -> f64 {
        self.channels.iter().map(|channel| channel.error).sum()
    }

    fn pieces(&self) -> f64 {
        self.channels.iter().map(|channel| channel.most_pieces as f64).product()
    }

    fn kernel(&self, bound: Bound) -> Box<dyn Opposed + '_> {
        Box::new(Tuned::new(self, Pick::of(bound)))
    }
}

impl Game<'_> {
    /// The twin of its kernel that spares no work, to which a test holds the tuned one.
    #[doc(hidden)]
    pub fn plain_kernel(&self, bound: Bound) -> Box<dyn Opposed + '_> {
        Box::new(Plain { game: self, pick: Pick::of(bound) })
    }

    /// Below, a cell is in a set only if all of it is. Above, it is if any of it may be.
    #[doc(hidden)]
    pub fn question(&self, goal: Goal, horizon: Option<usize>) -> Question {
        let target = match (goal, &self.system.target) {
            (Goal::Reach, Some(target)) => Some(Covered::by(&self.system.grid, target)),
            _ => None,
        };
        let below = self.sets(&self.constraint.wholly, target.as_ref().map(|target| &target.wholly));
        let above = self.sets(&self.constraint.partly, target.as_ref().map(|target| &target.partly));
        Question { goal, horizon, below, above }
    }

    fn sets(&self, constraint: &StateSet, target: Option<&StateSet>) -> Sets {
        let escaped = self.states() - 1;
        let won = match target {
            Some(target) => target.and(constraint),
            None => StateSet::from_fn(self.states(), |state| state == escaped),
        };
        Sets { running: constraint.without(&won), won }
    }
}

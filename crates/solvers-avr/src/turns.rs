//! Closes the bracket. Sweeps and direct solves take turns with growing budgets, so the one that suits the model wins.

use safeset_mdp::Bound;

use crate::bracket::{Bracket, Halt, SHORT_OF_MEMORY};
use crate::iterate::{Evaluation, Iterate, Sweeps};
use crate::precise::{self, Effort, Prospect};

/// Sweeps before a direct solve gets its first try. Each further try comes four times later.
const FIRST_BUDGET: u64 = 512;
const MOST_SWEEPS: u64 = 1 << 23;

/// The sweeps that are still worth making once a direct solve has run to its end in vain.
const LAST_HOPE: u64 = 1 << 13;

const TOO_FINE: &str = "the model's exits are too rare, or the tolerance is too fine, for the precision of the arithmetic; try a finite horizon";

/// What to do next.
enum Turn {
    Sweep,
    /// Both iterates have settled too far apart.
    ShrinkBonus,
    SolveDirectly,
    /// Sweeps have nothing more to give.
    SolveDirectlyOrGiveUp,
    Done,
}

/// How the direct solves have fared.
enum Direct {
    Untried,
    /// The last one ran out of work, with this policy.
    Unfinished(Vec<u32>),
    Exhausted,
}

struct Search<'s, 'a, 'm> {
    bracket: &'s mut Bracket<'a, 'm>,
    evaluation: Evaluation,
    lower: Iterate,
    /// It starts from the lower one, once that has settled.
    upper: Option<Iterate>,
    bonus: f64,
    /// The least bonus that rounding allows.
    least_bonus: f64,
    /// The bracket's count of sweeps at the start, and how many may follow.
    first_sweep: u64,
    budget: u64,
    direct: Direct,
}

/// Closes the bracket from a `guess`, or from below.
pub(crate) fn converge(bracket: &mut Bracket, guess: Option<Vec<f64>>, evaluation: Evaluation) -> Result<(), Halt> {
    if bracket.is_closed() {
        return Ok(());
    }
    let mut search = Search::new(bracket, guess, evaluation);
    let mut turn = Turn::Sweep;
    loop {
        turn = match turn {
            Turn::Sweep => search.sweep()?,
            Turn::ShrinkBonus => search.shrink_bonus(),
            Turn::SolveDirectly => search.solve_directly()?,
            Turn::SolveDirectlyOrGiveUp => search.solve_directly_or_give_up()?,
            Turn::Done => return Ok(()),
        };
    }
}

impl<'s, 'a, 'm> Search<'s, 'a, 'm> {
    fn new(bracket: &'s mut Bracket<'a, 'm>, guess: Option<Vec<f64>>, evaluation: Evaluation) -> Self {
        let mut lower = Iterate::new(bracket, Bound::Lower);
        if let Some(guess) = guess {
            for state in bracket.states().filter(|&state| guess[state].is_finite()) {
                lower.values[state] = guess[state].clamp(0.0, 1.0);
            }
        }
        let least_bonus = 5.0 * bracket.sweeper.mdp.rounding();
        Search {
            evaluation,
            lower,
            upper: None,
            bonus: f64::max(bracket.tolerance / 200.0, least_bonus),
            least_bonus,
            first_sweep: bracket.sweeps,
            budget: FIRST_BUDGET,
            direct: Direct::Untried,
            bracket,
        }
    }

    fn sweep(&mut self) -> Result<Turn, Halt> {
        let sweeps = self.settle_both()?;
        let most = if matches!(self.direct, Direct::Exhausted) { LAST_HOPE } else { MOST_SWEEPS };
        Ok(match sweeps {
            _ if self.bracket.is_closed() => Turn::Done,
            Sweeps::Settled if self.bonus > self.least_bonus => Turn::ShrinkBonus,
            Sweeps::UsedUp if self.budget < most => Turn::SolveDirectly,
            Sweeps::Settled | Sweeps::UsedUp => Turn::SolveDirectlyOrGiveUp,
        })
    }

    fn settle_both(&mut self) -> Result<Sweeps, Halt> {
        let last_sweep = self.first_sweep + self.budget;
        let lower = self.lower.settle(self.bracket, self.bonus, last_sweep, self.evaluation);
        // Even when time has run out, the values so far may be a bound.
        self.lower.offer(self.bracket);
        if lower? == Sweeps::UsedUp {
            return Ok(Sweeps::UsedUp);
        }
        let upper = self.upper.get_or_insert_with(|| self.lower.towards(Bound::Upper));
        let sweeps = upper.settle(self.bracket, self.bonus, last_sweep, self.evaluation)?;
        upper.offer(self.bracket);
        Ok(sweeps)
    }

    fn shrink_bonus(&mut self) -> Turn {
        self.bonus = f64::max(self.bonus * self.bracket.tolerance / self.bracket.gap() / 2.0, self.least_bonus);
        Turn::Sweep
    }

    fn solve_directly(&mut self) -> Result<Turn, Halt> {
        self.try_directly(Effort::OfSweeps(self.budget))?;
        self.budget *= 4;
        Ok(if self.bracket.is_closed() { Turn::Done } else { Turn::Sweep })
    }

    fn solve_directly_or_give_up(&mut self) -> Result<Turn, Halt> {
        self.try_directly(Effort::Utmost)?;
        if self.bracket.is_closed() {
            return Ok(Turn::Done);
        }
        Err(Halt::Stuck(if self.bracket.watch.fell_short() { SHORT_OF_MEMORY } else { TOO_FINE }.into()))
    }

    fn try_directly(&mut self, effort: Effort) -> Result<(), Halt> {
        let mut policy = match std::mem::replace(&mut self.direct, Direct::Exhausted) {
            Direct::Untried => self.first_policy(),
            Direct::Unfinished(policy) => policy,
            Direct::Exhausted => return Ok(()),
        };
        if precise::close(self.bracket, &mut policy, effort)? == Prospect::MoreWorkMayHelp {
            self.direct = Direct::Unfinished(policy);
        }
        Ok(())
    }

    /// The greedy action where sweeps have found any value, and elsewhere one that heads for the goal.
    fn first_policy(&self) -> Vec<u32> {
        let mut policy = self.bracket.policy().to_vec();
        for state in self.bracket.states().filter(|&state| self.lower.values[state] > 0.0) {
            policy[state] = self.lower.policy[state];
        }
        policy
    }
}

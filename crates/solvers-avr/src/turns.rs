//! Closes the bracket: by sweeps for as long as they get on, and else by a direct solve.

use rayon::prelude::*;
use safeset_mdp::{Bound, Sweep, copy_of, spans};

use crate::Guess;
use crate::bracket::{Bracket, Halt, SHORT_OF_MEMORY, STRETCH};
use crate::direct::{self, Costs};
use crate::iterate::{Evaluation, Iterate, Sweeps};

/// The sweeps before their pace is first judged. Each further look comes twice as late.
const FIRST_LOOK: u64 = 96;

/// About the sweeps that a direct solve takes the time of.
const DIRECT_SOLVE: f64 = 250.0;

/// Values need more sweeps to cross so many states, and a direct solve needs much memory. So it waits for more of them.
const MANY_STATES: usize = 1 << 18;
const PATIENCE: u64 = 768;

/// The sweeps from 1 downwards that show what they can, where no better upper bound was found.
const LAST_SWEEPS: u64 = 64;

/// The sweeps that may follow the time limit, so that a run which started from a guess has something to show.
const SALVAGING: u64 = 6;

const TOO_FINE: &str = "its bounds have stopped closing: the model's exits are too rare, or the tolerance is too fine, for the precision of the arithmetic; try a finite horizon, or a larger `tolerance`";
const TOO_SLOW: &str = "its bounds have stopped closing: the model mixes slowly, and is too large to solve directly; try a coarser grid, a finite horizon, or a larger `tolerance`";

struct Search<'s, 'a, 'm> {
    bracket: &'s mut Bracket<'a, 'm>,
    evaluation: Evaluation,
    lower: Iterate,
    /// It starts from the lower one, once that has settled.
    upper: Option<Iterate>,
    bonus: f64,
    /// The least bonus that rounding allows.
    least_bonus: f64,
    /// The sweeps that it has been allowed so far.
    budget: u64,
}

/// How a run of sweeps ended.
enum Outlook {
    Closed,
    /// About so many more would be needed.
    Open {
        sweeps_to_go: f64,
    },
    /// Both iterates have settled too far apart, with the least bonus.
    AtRounding,
}

/// Closes the bracket from a `guess`, or from below.
pub(crate) fn converge(bracket: &mut Bracket, guess: Option<Guess>, evaluation: Evaluation) -> Result<(), Halt> {
    if bracket.is_closed() {
        return Ok(());
    }
    let mut search = Search::new(bracket, guess, evaluation);
    let outcome = close(&mut search);
    if let (Err(Halt::Time), Some(_)) = (&outcome, guess) {
        search.salvage();
    }
    outcome
}

fn close(search: &mut Search) -> Result<(), Halt> {
    let patience = if search.bracket.undecided.len() > MANY_STATES { PATIENCE } else { 0 };
    let outlook =
        search.sweep_while(|spent, to_go| spent < patience || spent as f64 + to_go < patience as f64 + DIRECT_SOLVE)?;
    if let Outlook::Closed = outlook {
        return Ok(());
    }

    let policy = search.first_policy();
    let costs = Costs::of(search.bracket.sweeper.mdp, &search.bracket.undecided, &policy);
    direct::close(search.bracket, search.lower.values.clone(), policy, costs)?;
    if search.bracket.is_closed() {
        return Ok(());
    }

    let is_promising = |spent: u64, to_go: f64| spent < PATIENCE || spent as f64 + to_go < costs.most_sweeps();
    let cause = match search.sweep_while(is_promising)? {
        Outlook::Closed => return Ok(()),
        _ if search.bracket.watch.fell_short() => SHORT_OF_MEMORY,
        Outlook::Open { .. } if !costs.affords_rows() => TOO_SLOW,
        Outlook::Open { .. } | Outlook::AtRounding => TOO_FINE,
    };
    search.descend()?;
    Err(Halt::Stuck(cause.into()))
}

impl<'s, 'a, 'm> Search<'s, 'a, 'm> {
    fn new(bracket: &'s mut Bracket<'a, 'm>, guess: Option<Guess>, evaluation: Evaluation) -> Self {
        let mut lower = Iterate::new(bracket, Bound::Lower);
        if let Some(guess) = guess {
            spans(&mut lower.values, &bracket.undecided, STRETCH).into_par_iter().for_each(|mut values| {
                for &state in values.states {
                    let guess = guess(state as usize);
                    if guess.is_finite() {
                        values[state] = guess.clamp(0.0, 1.0);
                    }
                }
            });
        }
        let least_bonus = 5.0 * bracket.sweeper.mdp.rounding();
        let bonus = f64::max(bracket.tolerance / 200.0, least_bonus);
        Search { evaluation, lower, upper: None, bonus, least_bonus, budget: 0, bracket }
    }

    /// Sweeps for as long as that `is_promising`, given the sweeps so far and those that seem still to be needed.
    fn sweep_while(&mut self, is_promising: impl Fn(u64, f64) -> bool) -> Result<Outlook, Halt> {
        loop {
            let more = self.budget.max(FIRST_LOOK);
            self.budget += more;
            match self.sweep_until(self.bracket.sweeps + more)? {
                Outlook::Open { sweeps_to_go } if is_promising(self.budget, sweeps_to_go) => {}
                outlook => return Ok(outlook),
            }
        }
    }

    fn sweep_until(&mut self, last_sweep: u64) -> Result<Outlook, Halt> {
        loop {
            let sweeps_to_go = self.settle_both(last_sweep)?;
            if self.bracket.is_closed() {
                return Ok(Outlook::Closed);
            }
            if let Some(sweeps_to_go) = sweeps_to_go {
                return Ok(Outlook::Open { sweeps_to_go });
            }
            if self.evaluation == Evaluation::Hasty {
                self.evaluation = Evaluation::Partial;
                continue;
            }
            if self.bonus <= self.least_bonus {
                return Ok(Outlook::AtRounding);
            }
            self.bonus = f64::max(self.bonus * self.bracket.tolerance / self.bracket.gap() / 2.0, self.least_bonus);
        }
    }

    /// Unless both settle, returns the sweeps that one of them seems to need still.
    fn settle_both(&mut self, last_sweep: u64) -> Result<Option<f64>, Halt> {
        let lower = self.lower.settle(self.bracket, self.bonus, last_sweep, self.evaluation);
        // Even when time has run out, the values so far may be a bound.
        self.lower.offer(self.bracket);
        if lower? == Sweeps::UsedUp {
            return Ok(Some(self.lower.sweeps_to_go(self.bonus)));
        }
        let upper = self.upper.get_or_insert_with(|| self.lower.towards(Bound::Upper));
        if upper.settle(self.bracket, self.bonus, last_sweep, self.evaluation)? == Sweeps::UsedUp {
            return Ok(Some(upper.sweeps_to_go(self.bonus)));
        }
        upper.offer(self.bracket);
        Ok(None)
    }

    /// Values that come from a guess are no bound until they have settled. Their policy soon makes one from below.
    fn salvage(&mut self) {
        let bracket = &mut *self.bracket;
        let mut values = copy_of(&bracket.bounds().lower);
        let short_of = |_, _, mean: f64| (mean - self.least_bonus).clamp(0.0, 1.0);
        for number in 0..SALVAGING {
            if (Sweep { number, ..bracket.sweep() })
                .follow(bracket.sweeper, &self.lower.policy, &mut values, short_of)
                .is_err()
            {
                return;
            }
        }
        bracket.offer_lower(&values, &self.lower.policy);
    }

    /// Lowers the upper bound from where it is, which holds after every sweep.
    fn descend(&mut self) -> Result<(), Halt> {
        let mut upper = Iterate::new(self.bracket, Bound::Upper);
        for _ in 0..LAST_SWEEPS {
            self.bracket.count_sweep()?;
            upper.improve(self.bracket, self.least_bonus)?;
        }
        upper.offer(self.bracket);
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

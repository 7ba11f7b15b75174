//! Finds bounds by sweeping.
//!
//! A cost on every step turns the fixed point into a strict lower bound, and a bonus into a strict
//! upper one. They lie twice the bonus apart for each expected step before absorption.

use std::time::{Duration, Instant};

use safeset_mdp::Progress;

use crate::bracket::{Bracket, Halt, SHORT_OF_MEMORY};
use crate::precise;

/// Sweeps before state elimination gets its first try. Each further try comes four times later.
const FIRST_BUDGET: u64 = 512;
const MOST_SWEEPS: u64 = 1 << 23;

/// The sweeps that are still worth making once elimination has run to its end in vain.
const LAST_HOPE: u64 = 1 << 13;

/// Values that approach the fixed point with some bonus, and their greedy policy.
pub(crate) struct Iterate {
    pub(crate) values: Vec<f64>,
    pub(crate) policy: Vec<u32>,
}

impl Iterate {
    pub(crate) fn new(bracket: &Bracket, values: Vec<f64>) -> Iterate {
        Iterate { values, policy: bracket.policy().to_vec() }
    }

    /// One sweep over all actions. Returns the largest change.
    fn improve(&mut self, bracket: &mut Bracket, bonus: f64) -> Result<f64, Halt> {
        let (sweep, mut change) = (bracket.next_sweep()?, 0.0);
        bracket.sweeper.improve(&bracket.undecided, sweep, &mut self.values, |state, value, choice| {
            let new = (choice.value + bonus).clamp(0.0, 1.0);
            change = f64::max(change, (new - std::mem::replace(value, new)).abs());
            self.policy[state] = choice.action;
        });
        Ok(change)
    }

    /// Modified policy iteration, until the values move by less than half the bonus or the sweeps
    /// reach `budget`. With `fully`, each policy is evaluated to the end, as Howard does.
    pub(crate) fn settle(&mut self, bracket: &mut Bracket, bonus: f64, budget: u64, fully: bool) -> Result<bool, Halt> {
        let started = Instant::now();
        while bracket.sweeps < budget {
            let change = self.improve(bracket, bonus)?;
            if change <= bonus.abs() / 2.0 {
                return Ok(true);
            }
            let enough = f64::max(bonus.abs() / 4.0, if fully { 0.0 } else { change / 16.0 });
            for _ in 0..if fully { budget.saturating_sub(bracket.sweeps) } else { 30 } {
                let sweep = bracket.next_sweep()?;
                let moved =
                    bracket.sweeper.follow(&bracket.undecided, sweep, &self.policy, &mut self.values, |_, mean| {
                        (mean + bonus).clamp(0.0, 1.0)
                    });
                if moved <= enough {
                    break;
                }
            }
            // Measuring the gap costs a pass of its own, so quick solves go without.
            if started.elapsed() > Duration::from_millis(200) {
                bracket.watch.report(Progress::Settling(bracket.sweeps, bracket.gap(), change))?;
            }
        }
        Ok(false)
    }
}

/// Closes the bracket from a `guess`, or from below. Sweeps and state elimination take turns with
/// growing budgets, so the one that suits the model wins.
pub(crate) fn converge(bracket: &mut Bracket, guess: Option<Vec<f64>>, fully: bool) -> Result<(), Halt> {
    if bracket.is_closed() {
        return Ok(());
    }
    let mut lower = Iterate::new(bracket, bracket.bounds().lower.clone());
    if let Some(guess) = guess {
        bracket
            .states()
            .filter(|&state| guess[state].is_finite())
            .for_each(|state| lower.values[state] = guess[state].clamp(0.0, 1.0));
    }
    let least_bonus = 5.0 * bracket.sweeper.mdp.rounding();
    let mut bonus = f64::max(bracket.tolerance / 200.0, least_bonus);
    let (start, mut allowance) = (bracket.sweeps, FIRST_BUDGET);
    let (mut upper, mut eliminated) = (None, None);
    let mut is_beyond_elimination = false;
    loop {
        let settled = lower.settle(bracket, -bonus, start + allowance, fully);
        bracket.offer_lower(&lower.values, &lower.policy);
        let mut settled = settled?;
        if settled {
            let upper =
                upper.get_or_insert_with(|| Iterate { values: lower.values.clone(), policy: lower.policy.clone() });
            settled = upper.settle(bracket, bonus, start + allowance, fully)?;
            bracket.offer_upper(&upper.values);
        }
        let gap = bracket.gap();
        if gap <= bracket.tolerance {
            return Ok(());
        }
        if settled && bonus > least_bonus {
            bonus = f64::max(bonus * bracket.tolerance / gap / 2.0, least_bonus);
            continue;
        }
        // Sweeps have nothing more to give once they settle at the least bonus that rounding allows.
        let last = settled || allowance >= if is_beyond_elimination { LAST_HOPE } else { MOST_SWEEPS };
        if !is_beyond_elimination {
            let policy = eliminated.get_or_insert_with(|| precise::first_policy(bracket, &lower));
            is_beyond_elimination = precise::close(bracket, policy, (!last).then_some(allowance))?;
        }
        if bracket.is_closed() {
            return Ok(());
        }
        if last {
            let cause = "the model's exits are too rare, or the tolerance is too fine, for the precision of the arithmetic; try a finite horizon";
            return Err(Halt::Stuck(if bracket.watch.fell_short() { SHORT_OF_MEMORY } else { cause }.into()));
        }
        allowance *= 4;
    }
}

/// Interval iteration (Haddad and Monmege): plain sweeps from 0 and from 1.
pub(crate) fn interval(bracket: &mut Bracket) -> Result<(), Halt> {
    let slack = 3.0 * bracket.sweeper.mdp.rounding();
    let mut lower = Iterate::new(bracket, bracket.bounds().lower.clone());
    let mut upper = Iterate::new(bracket, bracket.bounds().upper.clone());
    let mut iterate = |bracket: &mut Bracket| {
        let mut earlier = 1.0f64;
        for round in 1u64.. {
            // Both go one way, and then both the other.
            let moved = lower.improve(bracket, -slack)?;
            bracket.sweeps -= 1;
            let moved = moved + upper.improve(bracket, slack)?;
            let gap = bracket.states().map(|state| upper.values[state] - lower.values[state]).fold(0.0, f64::max);
            bracket.watch.report(Progress::Gap(round, gap))?;
            if gap <= bracket.tolerance {
                break;
            }
            let checkpoint = round.is_power_of_two() && round >= 1 << 15;
            let needed = (gap / bracket.tolerance).ln() / (earlier / gap).ln().max(0.0) * round as f64;
            if moved == 0.0
                || (checkpoint && round > 4 * bracket.undecided.len() as u64 && needed > 2.0 * MOST_SWEEPS as f64)
            {
                return Err(Halt::Stuck(
                    "interval iteration would need too many sweeps on this model; use `auto`".into(),
                ));
            }
            earlier = if round.is_power_of_two() { gap } else { earlier };
        }
        Ok(())
    };
    let outcome = iterate(bracket);
    bracket.offer_lower(&lower.values, &lower.policy);
    bracket.offer_upper(&upper.values);
    outcome
}

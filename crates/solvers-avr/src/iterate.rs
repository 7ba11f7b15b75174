//! Values that approach a bound by sweeping.
//!
//! A cost on every step turns the fixed point into a strict lower bound, and a bonus into a strict
//! upper one. They lie twice the bonus apart for each expected step before absorption.

use std::time::{Duration, Instant};

use safeset_mdp::{Bound, Progress};

use crate::bracket::{Bracket, Halt};

/// The sweeps under one policy in modified policy iteration.
const FOLLOWING: u64 = 30;

/// Measuring the gap costs a pass of its own, so a solve that is quicker than this reports none.
const QUIET: Duration = Duration::from_millis(200);

/// How far each policy is evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Evaluation {
    /// For a few sweeps: modified policy iteration.
    Partial,
    /// To the end, as Howard does.
    Full,
}

/// How a run of sweeps ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sweeps {
    Settled,
    UsedUp,
}

/// Values on their way to one bound, and their greedy policy.
pub(crate) struct Iterate {
    bound: Bound,
    pub(crate) values: Vec<f64>,
    pub(crate) policy: Vec<u32>,
    /// Of each sweep over all actions, since it last settled.
    changes: Vec<Change>,
}

#[derive(Clone, Copy)]
struct Change {
    sweep: u64,
    largest: f64,
}

impl Iterate {
    /// Starts at the `bound` that the bracket has.
    pub(crate) fn new(bracket: &Bracket, bound: Bound) -> Iterate {
        let values = match bound {
            Bound::Lower => &bracket.bounds().lower,
            Bound::Upper => &bracket.bounds().upper,
        };
        Iterate { bound, values: values.clone(), policy: bracket.policy().to_vec(), changes: Vec::new() }
    }

    /// A copy that goes on to another `bound`.
    pub(crate) fn towards(&self, bound: Bound) -> Iterate {
        Iterate { bound, values: self.values.clone(), policy: self.policy.clone(), changes: Vec::new() }
    }

    /// About how many more sweeps it will take to settle, by how its changes fell in the later half of those so far.
    pub(crate) fn sweeps_to_go(&self, bonus: f64) -> f64 {
        let [.., _, last] = self.changes[..] else { return 0.0 };
        let earlier = self.changes[(self.changes.len() - 1) / 2];
        let rate = (earlier.largest / last.largest).ln().max(0.0) / (last.sweep - earlier.sweep) as f64;
        (2.0 * last.largest / bonus).ln() / rate
    }

    /// What each step adds to a value.
    fn shift(&self, bonus: f64) -> f64 {
        match self.bound {
            Bound::Lower => -bonus,
            Bound::Upper => bonus,
        }
    }

    /// Has the bracket check the values, and take them if they are a bound.
    pub(crate) fn offer(&self, bracket: &mut Bracket) {
        match self.bound {
            Bound::Lower => bracket.offer_lower(&self.values, &self.policy),
            Bound::Upper => bracket.offer_upper(&self.values),
        }
    }

    /// The bracket's present sweep, over all actions. Returns the largest change.
    pub(crate) fn improve(&mut self, bracket: &Bracket, bonus: f64) -> Result<f64, Halt> {
        let shift = self.shift(bonus);
        let mut change = 0.0;
        let (t, mut moved) = (Instant::now(), 0); //TRACE
        bracket.sweep().improve(bracket.sweeper, &mut self.values, |state, value, choice| {
            let new = (choice.value + shift).clamp(0.0, 1.0);
            change = f64::max(change, (new - *value).abs());
            moved += usize::from((new - *value).abs() > bonus / 4.0); //TRACE
            *value = new;
            self.policy[state] = choice.action;
        })?;
        if std::env::var("TR").is_ok() { eprintln!("{:?} sweep {} change {change:.1e} moved {moved} of {} in {:?}", self.bound, bracket.sweeps, bracket.undecided.len(), t.elapsed()); } //TRACE
        Ok(change)
    }

    /// At most so many `sweeps` under the policy, until the values move by no more than `enough`.
    fn follow(&mut self, bracket: &mut Bracket, bonus: f64, sweeps: u64, enough: f64) -> Result<(), Halt> {
        let shift = self.shift(bonus);
        let shifted = |_, mean: f64| (mean + shift).clamp(0.0, 1.0);
        for _ in 0..sweeps {
            bracket.count_sweep()?;
            if bracket.sweep().follow(bracket.sweeper, &self.policy, &mut self.values, shifted)? <= enough {
                break;
            }
        }
        Ok(())
    }

    /// Policy iteration, until the values move by less than half the bonus or the bracket's sweeps reach `budget`.
    pub(crate) fn settle(
        &mut self,
        bracket: &mut Bracket,
        bonus: f64,
        budget: u64,
        evaluation: Evaluation,
    ) -> Result<Sweeps, Halt> {
        let started = Instant::now();
        while bracket.sweeps < budget {
            bracket.count_sweep()?;
            let change = self.improve(bracket, bonus)?;
            if change <= bonus / 2.0 {
                self.changes.clear();
                return Ok(Sweeps::Settled);
            }
            self.changes.push(Change { sweep: bracket.sweeps, largest: change });
            match evaluation {
                Evaluation::Partial => self.follow(bracket, bonus, FOLLOWING, f64::max(bonus / 4.0, change / 16.0))?,
                Evaluation::Full => self.follow(bracket, bonus, budget.saturating_sub(bracket.sweeps), bonus / 4.0)?,
            }
            if started.elapsed() > QUIET {
                bracket.watch.report(Progress::Settling(bracket.sweeps, bracket.gap(), change))?;
            }
        }
        Ok(Sweeps::UsedUp)
    }
}

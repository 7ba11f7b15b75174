//! Values that approach a bound by sweeping.
//!
//! A cost on every step turns the fixed point into a strict lower bound, and a bonus into a strict
//! upper one. They lie twice the bonus apart for each expected step before absorption.

use std::time::{Duration, Instant};

use rayon::prelude::*;
use safeset_mdp::{Bound, Progress, Slots, Sweep, copy_of};

use crate::bracket::{Bracket, Halt};

/// The sweeps under one policy in modified policy iteration.
const FOLLOWING: u64 = 30;

/// Once no value changes by more than this, the values have reached all the states that they will.
const SPREAD: f64 = 0.05;

/// Measuring the gap costs a pass of its own, so a solve that is quicker than this reports none.
const QUIET: Duration = Duration::from_millis(200);

/// How far each policy is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evaluation {
    /// As the next, but it trusts a policy that has stopped changing. The checks of the bounds show if that was wrong.
    Hasty,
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
    /// Of the last sweep under the policy.
    last_change: f64,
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
        Iterate {
            bound,
            values: copy_of(values),
            policy: copy_of(bracket.policy()),
            changes: Vec::new(),
            last_change: 0.0,
        }
    }

    /// A copy that goes on to another `bound`.
    pub(crate) fn towards(&self, bound: Bound) -> Iterate {
        Iterate {
            bound,
            values: copy_of(&self.values),
            policy: copy_of(&self.policy),
            changes: Vec::new(),
            last_change: 0.0,
        }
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
        let policy = Slots::new(&mut self.policy);
        Ok(bracket.sweep().improve(bracket.sweeper, &mut self.values, |state, _, choice| {
            policy.set(state, choice.action);
            (choice.value + shift).clamp(0.0, 1.0)
        })?)
    }

    /// At most so many `sweeps` of `states` under the policy, until the values move by no more than `enough`.
    /// Returns the last change.
    fn follow(
        &mut self,
        bracket: &mut Bracket,
        states: Option<&[u32]>,
        bonus: f64,
        sweeps: u64,
        enough: f64,
    ) -> Result<f64, Halt> {
        let shift = self.shift(bonus);
        let shifted = |_, _, mean: f64| (mean + shift).clamp(0.0, 1.0);
        let mut change = f64::INFINITY;
        for _ in 0..sweeps {
            bracket.count_sweep()?;
            let sweep = Sweep { states: states.unwrap_or(&bracket.undecided), ..bracket.sweep() };
            change = sweep.follow(bracket.sweeper, &self.policy, &mut self.values, shifted)?;
            if change <= enough {
                break;
            }
        }
        Ok(change)
    }

    /// The states that have any value. Once values have spread, the others get none worth a sweep.
    fn hopeful(&self, bracket: &Bracket) -> Vec<u32> {
        bracket
            .undecided
            .par_iter()
            .with_min_len(1 << 14)
            .copied()
            .filter(|&state| self.values[state as usize] > 0.0)
            .collect()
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
        let is_hasty = evaluation == Evaluation::Hasty;
        // The policy that settled below will mostly do above.
        if is_hasty && self.bound == Bound::Upper && self.changes.is_empty() {
            self.last_change = self.follow(bracket, None, bonus, 2 * FOLLOWING, bonus / 4.0)?;
            if self.last_change <= bonus / 4.0 {
                return Ok(Sweeps::Settled);
            }
        }
        while bracket.sweeps < budget {
            bracket.count_sweep()?;
            let change = self.improve(bracket, bonus)?;
            if change <= bonus / 2.0 {
                self.changes.clear();
                return Ok(Sweeps::Settled);
            }
            self.changes.push(Change { sweep: bracket.sweeps, largest: change });
            let is_stable = is_hasty && change < SPREAD && change <= 2.0 * self.last_change;
            let (sweeps, share) = match evaluation {
                Evaluation::Full => (budget.saturating_sub(bracket.sweeps), 0.0),
                _ if is_stable => (2 * FOLLOWING, 1e-3),
                _ => (FOLLOWING, 1.0 / 16.0),
            };
            let hopeful = (is_hasty && self.bound == Bound::Lower && change < SPREAD).then(|| self.hopeful(bracket));
            self.last_change =
                self.follow(bracket, hopeful.as_deref(), bonus, sweeps, f64::max(bonus / 4.0, share * change))?;
            if is_stable && self.last_change <= bonus / 4.0 {
                self.changes.clear();
                return Ok(Sweeps::Settled);
            }
            if started.elapsed() > QUIET {
                bracket.watch.report(Progress::Settling(bracket.sweeps, bracket.gap(), change))?;
            }
        }
        Ok(Sweeps::UsedUp)
    }
}

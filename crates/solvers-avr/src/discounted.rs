//! The best discounted reward among the permitted actions.

use std::sync::atomic::{AtomicBool, Ordering};

use safeset_mdp::{
    Bellman, Choice, NumberSlots, Operator, Pass, Permitted, Progress, Slots, Status, Stopped, Sweep, Watch,
};

/// The error to prove of a discounted reward.
const TOLERANCE: f64 = 1e-7;

/// Writes what each action of a state earns.
pub type Rewards<'a> = &'a (dyn Fn(usize, &mut Vec<f64>) + Sync);

/// A policy's expected discounted reward.
#[derive(Clone, Debug)]
pub struct Earnings {
    /// The sum from each state.
    pub reward: Vec<f64>,
    /// A proven bound on its error.
    pub error_bound: f64,
}

pub(crate) struct Discounted<'a, 'm> {
    pub(crate) operator: &'a Bellman<'m>,
    /// The states that choose. The others keep their values.
    pub(crate) states: &'a [u32],
    pub(crate) discount: f64,
    /// What each state earns under its action. It may be empty if none earns anything.
    pub(crate) earned: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) sweeps: u64,
    pub(crate) watch: &'a Watch<'a>,
}

/// Whether the step from an old value to a new one is too small to matter.
pub(crate) trait Slight: Fn(f64, f64) -> bool + Sync + Copy {}

impl<F: Fn(f64, f64) -> bool + Sync + Copy> Slight for F {}

/// Sees whether all the steps of a sweep are slight.
struct Vigil<F> {
    is_slight: F,
    is_calm: AtomicBool,
}

impl<F: Slight> Vigil<F> {
    fn new(is_slight: F) -> Self {
        Vigil { is_slight, is_calm: AtomicBool::new(true) }
    }

    /// Gives the `new` value back.
    #[inline]
    fn see(&self, old: f64, new: f64) -> f64 {
        // A write would take the line from the other cores.
        if self.is_calm.load(Ordering::Relaxed) && !(self.is_slight)(old, new) {
            self.is_calm.store(false, Ordering::Relaxed);
        }
        new
    }
}

#[inline]
fn earnings_of(earned: &[f64], state: usize) -> f64 {
    earned.get(state).copied().unwrap_or(0.0)
}

impl<'a> Discounted<'a, '_> {
    fn next_sweep(&mut self) -> Sweep<'a> {
        self.sweeps += 1;
        Sweep { states: self.states, number: self.sweeps, watch: self.watch }
    }

    /// One sweep over the `permitted` actions, which all earn the same. Says whether all its steps were slight.
    pub(crate) fn improve(
        &mut self,
        permitted: &Permitted,
        policy: &mut [u32],
        is_slight: impl Slight,
    ) -> Result<bool, Stopped> {
        let kernels = self.operator.ready_for(Pass::over(self.states, self.watch).reading(&self.values));
        let vigil = Vigil::new(is_slight);
        self.next_sweep().choose(&kernels, &mut self.values, policy, |kernel, values, state, old| {
            let best = kernel.backup(state, permitted.live(state), values);
            Choice {
                value: vigil.see(old.value, earnings_of(&self.earned, state) + self.discount * best.value),
                ..best
            }
        })?;
        Ok(vigil.is_calm.into_inner())
    }

    /// The same where each action has its own `rewards`. Returns the largest change.
    fn improve_with(&mut self, rewards: Rewards, permitted: &Permitted, policy: &mut [u32]) -> Result<f64, Stopped> {
        let kernels = self.operator.ready_for(Pass::over(self.states, self.watch).reading(&self.values));
        let sweep = self.next_sweep();
        let (policy, earned) = (Slots::new(policy), NumberSlots::new(&mut self.earned));
        sweep.update(&kernels, &mut self.values, |kernel, values, states, out| {
            let (mut means, mut earns) = (Vec::new(), Vec::new());
            for (state, out) in states.iter().map(|&state| state as usize).zip(out) {
                let live = permitted.live(state);
                kernel.expectations(state, live, values, &mut means);
                rewards(state, &mut earns);
                let mut best = Choice::NONE;
                for action in live.among(means.len()) {
                    best.consider(action, earns[action] + self.discount * means[action]);
                }
                policy.set(state, best.action);
                earned.set(state, earns[best.action as usize]);
                *out = best.value;
            }
        })
    }

    /// At most so many `sweeps` under `policy`, until all the steps of one are slight. Says whether they were.
    pub(crate) fn follow(&mut self, policy: &[u32], sweeps: usize, is_slight: impl Slight) -> Result<bool, Stopped> {
        for _ in 0..sweeps {
            let sweep = self.next_sweep();
            let vigil = Vigil::new(is_slight);
            let value =
                |state: usize, old, mean: f64| vigil.see(old, earnings_of(&self.earned, state) + self.discount * mean);
            sweep.follow(self.operator, policy, &mut self.values, value)?;
            if vigil.is_calm.into_inner() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Modified policy iteration, until the values are proven to be the best and the policy's, or time runs out.
    pub(crate) fn maximise(
        mut self,
        rewards: Rewards,
        permitted: &Permitted,
        policy: &mut [u32],
    ) -> Result<(Earnings, Status), Stopped> {
        loop {
            let change = self.improve_with(rewards, permitted, policy)?;
            let size = self.values.iter().fold(0.0, |size, value| f64::max(size, value.abs()));
            let rounding = 2.0 * size * self.operator.model.rounding();
            // A sweep is a contraction by the discount, whichever values each wave has read.
            let error_bound = (self.discount * change + rounding) / (1.0 - self.discount);
            let is_at_rounding = change <= rounding;
            // Sums so large that rounding exceeds the tolerance are held to nine digits instead.
            let tolerance = if is_at_rounding { f64::max(10.0 * TOLERANCE, 1e-9 * size) } else { TOLERANCE };
            let status = if error_bound <= tolerance {
                Status::Converged
            } else if is_at_rounding || !error_bound.is_finite() {
                Status::Failed(format!(
                    "rounding leaves the reward an error of {error_bound:.1e}; scale it down, or lower the discount"
                ))
            } else if self.watch.report(Progress::Change(self.sweeps, change)).is_err() {
                Status::TimeLimit
            } else {
                self.follow(policy, 60, |old, new| (new - old).abs() <= change / 100.0)?;
                continue;
            };
            return Ok((Earnings { reward: self.values, error_bound }, status));
        }
    }
}

//! The best discounted reward among the permitted actions.

use safeset_mdp::{Choice, Permitted, Progress, Status, Sweeper, Watch, Workers, waves};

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
    pub(crate) sweeper: &'a Sweeper<'m>,
    pub(crate) permitted: &'a Permitted,
    /// The states that choose. The others keep their values.
    pub(crate) states: &'a [u32],
    pub(crate) discount: f64,
    /// What each action earns. Without it, `earned` is fixed and the same for all of them.
    pub(crate) rewards: Option<Rewards<'a>>,
    /// What each state earns under its action.
    pub(crate) earned: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) sweeps: u64,
}

impl Discounted<'_, '_> {
    /// One sweep over the permitted actions. Returns the largest change.
    pub(crate) fn improve(&mut self, policy: &mut [u32]) -> f64 {
        let workers = Workers::new(|| (self.sweeper.mdp.kernel(), Vec::new(), Vec::new()));
        let (mut choices, mut change) = (Vec::new(), 0.0);
        self.sweeps += 1;
        for wave in waves(self.states, self.sweeps) {
            workers.map(wave, &mut choices, |(kernel, means, earns), state| {
                let live = self.permitted.live(state);
                let Some(rewards) = self.rewards else {
                    let best = kernel.backup(state, live, &self.values);
                    return (
                        Choice { value: self.earned[state] + self.discount * best.value, ..best },
                        self.earned[state],
                    );
                };
                kernel.expectations(state, live, &self.values, means);
                rewards(state, earns);
                let mut best = Choice::NONE;
                (0..means.len())
                    .filter(|&action| live.contains(action))
                    .for_each(|action| best.consider(action, earns[action] + self.discount * means[action]));
                (best, earns[best.action as usize])
            });
            for (state, &(choice, earned)) in wave.iter().map(|&state| state as usize).zip(&choices) {
                change = f64::max(change, (choice.value - self.values[state]).abs());
                (self.values[state], policy[state], self.earned[state]) = (choice.value, choice.action, earned);
            }
        }
        change
    }

    /// At most `sweeps` sweeps under `policy`, until the values move by no more than `enough`.
    pub(crate) fn follow(&mut self, policy: &[u32], sweeps: usize, enough: f64) {
        for _ in 0..sweeps {
            self.sweeps += 1;
            if self.sweeper.follow(self.states, self.sweeps, policy, &mut self.values, |state, mean| {
                self.earned[state] + self.discount * mean
            }) <= enough
            {
                break;
            }
        }
    }

    /// Modified policy iteration, until the values are proven to be the best and the policy's.
    pub(crate) fn maximise(mut self, policy: &mut [u32], watch: &Watch) -> (Earnings, Status) {
        loop {
            let change = self.improve(policy);
            let size = self.values.iter().fold(0.0, |size, value| f64::max(size, value.abs()));
            let rounding = 2.0 * size * self.sweeper.mdp.rounding();
            // A sweep is a contraction by the discount, whichever values each wave has read.
            let error_bound = (self.discount * change + rounding) / (1.0 - self.discount);
            // Sums so large that rounding exceeds the tolerance are held to nine digits instead.
            let status = match () {
                () if error_bound <= TOLERANCE => Status::Converged,
                () if change <= rounding && error_bound <= f64::max(10.0 * TOLERANCE, 1e-9 * size) => Status::Converged,
                () if change <= rounding || !error_bound.is_finite() => Status::Failed(format!(
                    "rounding leaves the reward an error of {error_bound:.1e}; scale it down, or lower the discount"
                )),
                () if watch.report(Progress::Change(self.sweeps, change)).is_err() => Status::TimeLimit,
                () => {
                    self.follow(policy, 60, change / 100.0);
                    continue;
                }
            };
            return (Earnings { reward: self.values, error_bound }, status);
        }
    }
}

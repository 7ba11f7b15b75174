//! The two ways to a bound from 0 upwards.

use safeset_mdp::{Choice, Live};

use super::proof::{CLOSE, Estimate, Holds, Precision, Proof, Task, Turn};
use crate::arena::Opposed;

/// One sweep in so many looks at every action, and the others follow the policy.
const PERIOD: u64 = 16;

/// Takes turns between improving the policy and following it.
struct Rhythm {
    precision: Precision,
    /// The sweeps since the last one over every action.
    following: u64,
}

impl Rhythm {
    fn is_thorough(&self) -> bool {
        self.following == 0
    }

    fn end_sweep(&mut self, change: f64) {
        let has_settled = change <= self.precision.step / 4.0;
        self.following = if has_settled { 0 } else { (self.following + 1) % PERIOD };
    }

    /// A state's next value under its own action, short of its expectation.
    fn follow(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice {
        let Turn { state, mut now, values } = turn;
        let action = now.action as usize;
        now.consider(action, kernel.expectation(state, action, values) - 2.0 * self.precision.rounding);
        now
    }

    /// A state's next value: by following, or else by what `raise` makes of every action's expectation.
    fn next(
        &self,
        kernel: &mut dyn Opposed,
        turn: Turn,
        raise: impl FnOnce(&mut dyn Opposed, Choice, &[f64]) -> Choice,
    ) -> Choice {
        let Turn { state, now, values } = turn;
        let next = if now.value >= 1.0 {
            now
        } else if self.is_thorough() {
            let mut means = Vec::new();
            kernel.expectations(state, Live::All, values, &mut means);
            raise(kernel, now, &means)
        } else {
            self.follow(kernel, turn)
        };
        Choice { value: next.value.min(1.0), ..next }
    }
}

/// Holds throughout: an action changes only on a gain, and each value stays strictly below its expectation, so no
/// end component can form.
pub(super) struct LowerFromBelow(Rhythm);

impl LowerFromBelow {
    pub(super) fn new(task: Task) -> Self {
        LowerFromBelow(Rhythm { precision: task.precision, following: 0 })
    }
}

impl Proof for LowerFromBelow {
    const HOLDS: Holds = Holds::Throughout;

    fn start(&self, estimate: &mut Estimate, state: usize) {
        estimate.values[state] = 0.0;
    }

    fn next(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice {
        self.0.next(kernel, turn, |_, mut best, means| {
            for (action, mean) in means.iter().enumerate() {
                best.consider(action, mean - 2.0 * self.0.precision.rounding);
            }
            best
        })
    }

    fn is_thorough(&self) -> bool {
        self.0.is_thorough()
    }

    fn end_sweep(&mut self, change: f64) {
        self.0.end_sweep(change);
    }
}

/// Holds once nothing moves, as then T V ≤ V. Each value overshoots a little, so that this comes about.
pub(super) struct UpperFromBelow(Rhythm);

impl UpperFromBelow {
    pub(super) fn new(task: Task) -> Self {
        UpperFromBelow(Rhythm { precision: task.precision, following: 0 })
    }
}

impl Proof for UpperFromBelow {
    const HOLDS: Holds = Holds::OnceNothingMoves;

    fn start(&self, estimate: &mut Estimate, state: usize) {
        estimate.values[state] = 0.0;
    }

    fn next(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice {
        let Precision { rounding, step, .. } = self.0.precision;
        self.0.next(kernel, turn, |kernel, now, means| {
            let is_clear_gain = |mean: f64| mean - now.value > CLOSE;
            let mut best = now;
            for (action, &mean) in means.iter().enumerate() {
                if is_clear_gain(mean) {
                    best.consider(action, mean + rounding + step);
                }
            }
            for (action, &mean) in means.iter().enumerate() {
                if !is_clear_gain(mean) && mean + rounding > best.value {
                    let greatest = kernel.extreme(turn.state, action, turn.values);
                    best.consider(action, greatest.min(mean + rounding + step));
                }
            }
            best
        })
    }

    fn is_thorough(&self) -> bool {
        self.0.is_thorough()
    }

    fn end_sweep(&mut self, change: f64) {
        self.0.end_sweep(change);
    }
}

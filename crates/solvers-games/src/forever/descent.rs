//! The two ways to a bound from 1 downwards.

use std::sync::atomic::{AtomicU64, Ordering};

use safeset_mdp::Choice;

use super::proof::{CLOSE, Estimate, Holds, Precision, Proof, Task, Turn};
use crate::arena::Opposed;

/// Each action's last expectation. Values only fall, so it bounds the next, and most are never needed again.
///
/// A state's row is touched only by the thread that has the state in hand.
struct Ceilings {
    actions: usize,
    /// The row of each open state.
    rows: Vec<u32>,
    bits: Vec<AtomicU64>,
}

impl Ceilings {
    fn new(task: Task) -> Ceilings {
        let mut rows = vec![0; task.states];
        for (row, &state) in task.open.iter().enumerate() {
            rows[state as usize] = row as u32;
        }
        let bits = (0..task.open.len() * task.actions).map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect();
        Ceilings { actions: task.actions, rows, bits }
    }

    /// The state's own action while its expectation `is_enough`, and otherwise the best.
    fn best(&self, kernel: &mut dyn Opposed, turn: Turn, is_enough: impl Fn(f64) -> bool) -> Choice {
        let Turn { state, now: Choice { action: own, .. }, values } = turn;
        let row = &self.bits[self.rows[state] as usize * self.actions..][..kernel.actions(state)];
        let mut best = Choice { value: kernel.expectation(state, own as usize, values), action: own };
        row[own as usize].store(best.value.to_bits(), Ordering::Relaxed);
        if is_enough(best.value) {
            return best;
        }
        let may_be_better = |&action: &usize| f64::from_bits(row[action].load(Ordering::Relaxed)) > best.value;
        let rivals: Vec<usize> = (0..row.len()).filter(may_be_better).collect();
        let mut means = Vec::new();
        kernel.expectations_under(state, &rivals, values, &mut means);
        for (&rival, &mean) in rivals.iter().zip(&means) {
            row[rival].store(mean.to_bits(), Ordering::Relaxed);
            best.consider(rival, mean);
        }
        best
    }
}

fn start_from_one(estimate: &mut Estimate, state: usize) {
    estimate.values[state] = 1.0;
    estimate.policy[state] = 0;
}

/// Holds throughout, as the operator keeps what lies above its fixed points above them.
pub(super) struct UpperFromAbove {
    ceilings: Ceilings,
    rounding: f64,
}

impl UpperFromAbove {
    pub(super) fn new(task: Task) -> Self {
        UpperFromAbove { ceilings: Ceilings::new(task), rounding: task.precision.rounding }
    }
}

impl Proof for UpperFromAbove {
    const HOLDS: Holds = Holds::Throughout;

    fn start(&self, estimate: &mut Estimate, state: usize) {
        start_from_one(estimate, state);
    }

    fn next(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice {
        let now = turn.now;
        if now.value == 0.0 {
            return now;
        }
        let best = self.ceilings.best(kernel, turn, |mean| mean + self.rounding >= now.value);
        let proven = best.value + self.rounding;
        Choice { value: (proven + self.rounding).clamp(0.0, now.value), ..best }
    }
}

/// Holds once nothing moves, as then V ≤ T V, which for safety is a proof. Each value undershoots a little, so that
/// this comes about.
pub(super) struct LowerFromAbove {
    ceilings: Ceilings,
    precision: Precision,
}

impl LowerFromAbove {
    pub(super) fn new(task: Task) -> Self {
        LowerFromAbove { ceilings: Ceilings::new(task), precision: task.precision }
    }
}

impl Proof for LowerFromAbove {
    const HOLDS: Holds = Holds::OnceNothingMoves;

    fn start(&self, estimate: &mut Estimate, state: usize) {
        start_from_one(estimate, state);
    }

    fn next(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice {
        let Precision { rounding, step, .. } = self.precision;
        let now = turn.now;
        if now.value == 0.0 {
            return now;
        }
        let best = self.ceilings.best(kernel, turn, |mean| mean - rounding >= now.value);
        let proven = best.value - rounding;
        let value = if proven >= now.value {
            now.value
        } else if now.value - proven < CLOSE {
            kernel.extreme(turn.state, best.action as usize, turn.values).max(proven - step)
        } else {
            proven - step
        };
        // Only the graph may say that a probability is 1.
        Choice { value: value.clamp(0.0, now.value.min(1.0f64.next_down())), ..best }
    }
}

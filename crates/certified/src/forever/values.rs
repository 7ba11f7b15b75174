//! Iterates one bound on the cells that support leaves undecided.
//!
//! A check compares a value with an expectation less its rounding, or else with the extreme
//! successor, which needs no rounding. The second lets a cell that can stall keep its value.

use safeset_mdp::{Bounds, Choice, Progress, StateSet, Stopped, Watch, waves};

use super::pace::Pace;
use crate::game::Side;
use crate::kernel::{Kernel, Pick};

/// No iteration goes on for longer than this.
const MOST_SWEEPS: u64 = 100_000;

/// One that crawls is stopped after about this many pieces of noise, and at least so many sweeps.
const PATIENCE: (f64, u64) = (2e9, 256);

/// The share of the gap at a cell that may be due to the iteration, and not to the size of the cells.
const SHARE_OF_GAP: f64 = 0.01;

/// An expectation further than this from the value is not a matter of rounding.
const CLOSE: f64 = 1e-6;

/// How near a bound has come to the value of its game.
pub(super) enum Ending {
    Settled,
    /// At each cell, about this much at the most is left.
    Short(Vec<f64>),
    GaveUp,
}

impl Ending {
    /// Whether more sweeps could not narrow `bounds` by anything that matters.
    pub(super) fn is_enough(&self, bounds: &Bounds, tolerance: f64) -> bool {
        let gap = |cell: usize| bounds.upper[cell] - bounds.lower[cell];
        let matters = |(cell, &left): (usize, &f64)| left > allowance(tolerance).max(SHARE_OF_GAP * gap(cell));
        match self {
            Ending::Settled => true,
            Ending::Short(left) => !left.iter().enumerate().any(matters),
            Ending::GaveUp => bounds.gap(0..bounds.lower.len()) <= tolerance,
        }
    }
}

/// How far from the value of its game a bound may end, however narrow the gap.
fn allowance(tolerance: f64) -> f64 {
    tolerance.max(CLOSE)
}

pub(super) struct Iteration<'a, 'g> {
    side: &'a Side<'a, 'g>,
    watch: &'a Watch<'a>,
    open: Vec<u32>,
    /// The change below which a sweep counts as none, and the overshoot that makes checks pass.
    step: f64,
    /// How far from the game's own value a bound may end, and count as settled.
    allowance: f64,
    pub(super) values: Vec<f64>,
    pub(super) policy: Vec<u32>,
    pub(super) sweeps: u64,
}

impl<'a, 'g> Iteration<'a, 'g> {
    /// The bound is 1 on `ones`, and 0 outside `positive`.
    pub(super) fn new(
        side: &'a Side<'a, 'g>,
        ones: &StateSet,
        positive: &StateSet,
        policy: Vec<u32>,
        tolerance: f64,
        watch: &'a Watch<'a>,
    ) -> Self {
        Iteration {
            side,
            watch,
            open: positive.without(ones).list(),
            step: (tolerance / 100.0).max(4.0 * side.rounding),
            allowance: allowance(tolerance),
            values: ones.indicator(),
            policy,
            sweeps: 0,
        }
    }

    /// Leaves a sound bound in `values`, even when time runs out.
    pub(super) fn run(&mut self) -> Result<Ending, Stopped> {
        let lower = self.side.pick == Pick::Least;
        if lower == self.side.reach_avoid {
            let has_settled = if lower { self.ascend() } else { self.descend() }?;
            return Ok(if has_settled { Ending::Settled } else { Ending::GaveUp });
        }
        if let Ok(true) = if lower { self.descend() } else { self.ascend() } {
            return Ok(Ending::Settled);
        }
        // The check never passed, so the bound comes from the other side, where it may stall short of the value.
        let unproven = self.values.clone();
        if lower { self.ascend() } else { self.descend() }?;
        let shortfall = |(own, unproven): (&f64, f64)| if lower { unproven - own } else { own - unproven };
        Ok(Ending::Short(self.values.iter().zip(unproven).map(shortfall).collect()))
    }

    /// Whether an iteration that has made `sweeps` sweeps crawls. It is counted and not timed, so
    /// that the bounds are the same in every run. Stopping leaves them sound, if less tight.
    fn crawls(&self, sweeps: u64, [earlier, change]: [f64; 2]) -> bool {
        let is_long = sweeps >= PATIENCE.1 && (sweeps * self.open.len() as u64) as f64 * self.side.pieces > PATIENCE.0;
        is_long && change < 1e-3 && change > earlier / 4.0
    }

    fn start_from(&mut self, value: f64) {
        self.open.iter().for_each(|&cell| self.values[cell as usize] = value);
    }

    /// Takes the new choices of one wave, and returns the largest change.
    fn apply(values: &mut [f64], policy: &mut [u32], wave: &[u32], choices: impl Iterator<Item = Choice>) -> f64 {
        let take = |(&cell, choice): (&u32, Choice)| {
            policy[cell as usize] = choice.action;
            (choice.value - std::mem::replace(&mut values[cell as usize], choice.value)).abs()
        };
        wave.iter().zip(choices).map(take).fold(0.0, f64::max)
    }

    /// From 1 downwards. An upper bound always holds. A lower bound holds once nothing moves, as
    /// then V ≤ T V, which for safety is a proof. Says whether it finished.
    fn descend(&mut self) -> Result<bool, Stopped> {
        let (side, step) = (self.side, self.step);
        self.start_from(1.0);
        // Values only fall, so an action's last expectation bounds its next, and most are never needed again.
        let mut memories = vec![(Choice::default(), vec![2.0; side.actions]); self.open.len()];
        let mut earlier = 1.0;
        let mut pace = Pace::new(self.allowance, 2.0 * side.rounding);
        for sweeps in 1..=MOST_SWEEPS {
            self.watch.check()?;
            let mut change = 0.0f64;
            for wave in waves(&self.open, self.sweeps) {
                let memories = &mut memories[self.open.partition_point(|&cell| cell < wave[0])..][..wave.len()];
                side.workers.fill(wave, memories, |kernel, cells, memories| {
                    for (&cell, (choice, means)) in cells.iter().zip(memories) {
                        *choice =
                            lowered(side, kernel, cell as usize, choice.action as usize, means, &self.values, step);
                    }
                });
                change = change.max(Self::apply(
                    &mut self.values,
                    &mut self.policy,
                    wave,
                    memories.iter().map(|memory| memory.0),
                ));
            }
            self.sweeps += 1;
            let is_finished = match side.pick {
                Pick::Least => change == 0.0,
                Pick::Greatest => change <= step && pace.has_settled(sweeps, change, &self.open, &self.values),
            };
            if is_finished {
                return Ok(true);
            }
            if sweeps.is_power_of_two() && self.crawls(sweeps, [std::mem::replace(&mut earlier, change), change]) {
                break;
            }
            self.watch.report(Progress::Change(self.sweeps, change))?;
        }
        Ok(false)
    }

    /// From 0 upwards. A lower bound always holds: an action changes only on a gain, and each value
    /// stays strictly below its expectation, so no end component can form. An upper bound holds
    /// once nothing moves, as then T V ≤ V. Says whether it finished.
    fn ascend(&mut self) -> Result<bool, Stopped> {
        const FOLLOWING: u64 = 16;
        let (side, step, mut choices) = (self.side, self.step, Vec::new());
        self.start_from(0.0);
        let mut following = 0;
        let mut earlier = 1.0;
        let mut pace = Pace::new(self.allowance, 2.0 * side.rounding);
        for sweeps in 1..=MOST_SWEEPS {
            self.watch.check()?;
            let mut change = 0.0f64;
            for wave in waves(&self.open, self.sweeps) {
                side.workers.map(wave, &mut choices, |kernel, cell| {
                    let now = Choice { value: self.values[cell], action: self.policy[cell] };
                    raised(side, kernel, cell, now, following == 0, &self.values, step)
                });
                change = change.max(Self::apply(&mut self.values, &mut self.policy, wave, choices.iter().copied()));
            }
            self.sweeps += 1;
            let is_finished = following == 0
                && match side.pick {
                    Pick::Least => change <= step && pace.has_settled(sweeps, change, &self.open, &self.values),
                    Pick::Greatest => change == 0.0,
                };
            if is_finished {
                return Ok(true);
            }
            following = if change <= step / 4.0 { 0 } else { (following + 1) % FOLLOWING };
            if sweeps.is_power_of_two() && self.crawls(sweeps, [std::mem::replace(&mut earlier, change), change]) {
                break;
            }
            self.watch.report(Progress::Change(self.sweeps, change))?;
        }
        Ok(false)
    }
}

/// One cell's next value on the way down. `means` holds each action's last expectation.
fn lowered(
    side: &Side,
    kernel: &mut Kernel,
    cell: usize,
    action: usize,
    means: &mut [f64],
    values: &[f64],
    step: f64,
) -> Choice {
    let (value, lower) = (values[cell], side.pick == Pick::Least);
    let rounded = |mean: f64| if lower { mean - side.rounding } else { mean + side.rounding };
    if value == 0.0 {
        return Choice { value, action: action as u32 };
    }
    means[action] = kernel.expectation(cell, action, side.pick, values);
    let mut best = Choice { value: means[action], action: action as u32 };
    if rounded(best.value) < value {
        let rivals: Vec<usize> = (0..means.len()).filter(|&rival| means[rival] > best.value).collect();
        kernel.expectations(cell, rivals.into_iter(), side.pick, values, |rival, mean| {
            means[rival] = mean;
            best.consider(rival, mean);
        });
    }
    best.value = match rounded(best.value) {
        proven if proven >= value => value,
        proven if !lower => proven + side.rounding,
        proven if value - proven < CLOSE => {
            kernel.extreme(cell, best.action as usize, Pick::Least, values).max(proven - step)
        }
        proven => proven - step,
    };
    Choice { value: best.value.clamp(0.0, if lower { value.min(1.0f64.next_down()) } else { value }), ..best }
}

/// One cell's next value on the way up, by all its actions or else by its own.
fn raised(
    side: &Side,
    kernel: &mut Kernel,
    cell: usize,
    mut now: Choice,
    all: bool,
    values: &[f64],
    step: f64,
) -> Choice {
    let value = now.value;
    let actions = if all { 0..side.actions } else { now.action as usize..now.action as usize + 1 };
    let mut close = Vec::new();
    kernel.expectations(cell, actions.filter(|_| value < 1.0), side.pick, values, |action, mean| match side.pick {
        Pick::Greatest if all && mean - value > CLOSE => now.consider(action, mean + side.rounding + step),
        Pick::Greatest if all => close.extend((mean + side.rounding > value).then_some((action, mean))),
        _ => now.consider(action, mean - 2.0 * side.rounding),
    });
    for (action, mean) in close {
        if mean + side.rounding > now.value {
            now.consider(action, kernel.extreme(cell, action, Pick::Greatest, values).min(mean + side.rounding + step));
        }
    }
    Choice { value: now.value.min(1.0), ..now }
}

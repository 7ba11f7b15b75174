//! Where arrival is sure, actions that make it soon.
//!
//! The graph gives each such state an action with some chance of progress, which may be next to none. Here the
//! discounted chance of arriving is raised from 0, by actions that keep arrival sure. An action changes only on a
//! gain, and leaves its state's value below its expectation. So no end component forms, whenever this stops.

use safeset_mdp::{Bound, Choice, Live, Operator, StateSet, Stopped, Sweep, Watch};

use super::proof::Turn;
use crate::arena::{Arena, Opposed, Side};

const DISCOUNT: f64 = 0.99;
const MOST_SWEEPS: u64 = 64;

/// A change too small to be worth another sweep.
const SETTLED: f64 = 0.01;

/// The `policy` with quicker actions on the states that are `sure` to reach those that have `won`.
pub(super) fn hastened(
    arena: &dyn Arena,
    won: &StateSet,
    sure: &StateSet,
    mut policy: Vec<u32>,
    watch: &Watch,
) -> Result<Vec<u32>, Stopped> {
    let on_the_way = sure.without(won).list();
    if on_the_way.is_empty() {
        return Ok(policy);
    }
    let side = Side::new(arena, Bound::Lower);
    let is_sure = sure.indicator();
    let mut values = won.indicator();
    for number in 0..MOST_SWEEPS {
        if watch.check().is_err() {
            break;
        }
        let sweep = Sweep { states: &on_the_way, number, watch };
        let change = sweep.choose(side.kernels(), &mut values, &mut policy, |kernel, values, state, now| {
            quickest(&mut **kernel, Turn { state, now, values }, &is_sure, arena.rounding())
        })?;
        if change < SETTLED {
            break;
        }
    }
    Ok(policy)
}

fn quickest(kernel: &mut dyn Opposed, turn: Turn, is_sure: &[f64], rounding: f64) -> Choice {
    let Turn { state, now: mut best, values } = turn;
    let mut means = Vec::new();
    kernel.expectations(state, Live::All, values, &mut means);
    for (action, mean) in means.iter().enumerate() {
        let value = DISCOUNT * mean - 2.0 * rounding;
        if value > best.value && kernel.extreme(state, action, is_sure) >= 1.0 {
            best.consider(action, value);
        }
    }
    best
}

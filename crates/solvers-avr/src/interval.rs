//! Interval iteration (Haddad and Monmege): plain sweeps from 0 and from 1.

use safeset_mdp::{Bound, Progress};

use crate::bracket::{Bracket, Halt};
use crate::iterate::Iterate;

/// It gives up once it expects to need more rounds than this.
const MOST_ROUNDS: f64 = (1u64 << 24) as f64;

/// The rounds before it first judges its pace.
const FIRST_CHECK: u64 = 1 << 15;

pub(crate) fn iterate(bracket: &mut Bracket) -> Result<(), Halt> {
    let mut lower = Iterate::new(bracket, Bound::Lower);
    let mut upper = Iterate::new(bracket, Bound::Upper);
    let outcome = bring_together(bracket, &mut lower, &mut upper);
    lower.offer(bracket);
    upper.offer(bracket);
    outcome
}

fn bring_together(bracket: &mut Bracket, lower: &mut Iterate, upper: &mut Iterate) -> Result<(), Halt> {
    let bonus = 3.0 * bracket.sweeper.mdp.rounding();
    let mut earlier_gap = 1.0;
    for round in 1u64.. {
        // Both go one way, and then both the other.
        bracket.count_sweep()?;
        let moved = lower.improve(bracket, bonus)? + upper.improve(bracket, bonus)?;
        let gap = bracket.states().map(|state| upper.values[state] - lower.values[state]).fold(0.0, f64::max);
        bracket.watch.report(Progress::Gap(round, gap))?;
        if gap <= bracket.tolerance {
            break;
        }
        if moved == 0.0 || (round.is_power_of_two() && crawls(bracket, round, earlier_gap, gap)) {
            return Err(Halt::Stuck("interval iteration would need too many sweeps on this model; use `auto`".into()));
        }
        if round.is_power_of_two() {
            earlier_gap = gap;
        }
    }
    Ok(())
}

/// Whether a gap that went from `earlier` to `gap` in the last half of so many `rounds` closes too slowly.
fn crawls(bracket: &Bracket, rounds: u64, earlier: f64, gap: f64) -> bool {
    // Along a chain the gap does not move at all until values have travelled its length.
    let has_had_time = rounds >= FIRST_CHECK && rounds > 4 * bracket.undecided.len() as u64;
    let needed = (gap / bracket.tolerance).ln() / (earlier / gap).ln().max(0.0) * rounds as f64;
    has_had_time && needed > MOST_ROUNDS
}

//! Positions as turns of a dial, on which it is quick to see that some lie among others.
//!
//! One turn is the lap of a circle, or else all the positions that there can be. So no seam needs a case of its own.

use std::ops::{Range, RangeInclusive};

use super::patterns::BITS;

/// No landing is as far from 0 as this.
const FAR: i64 = (1 << 62) - (1 << BITS);

/// Above what a tick can be out by, twice over.
const SLACK: i64 = 3;

/// It has 2³² ticks.
#[derive(Clone, Copy)]
pub(super) struct Dial {
    /// The ticks of 2⁶⁴ positions.
    scale: i64,
}

/// Ticks that follow one another, which may go past 0.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    start: u32,
    /// The greatest stands for any that is longer too.
    length: u32,
}

impl Arc {
    pub(super) const NONE: Arc = Arc { start: 0, length: 0 };
    pub(super) const ALL: Arc = Arc { start: 0, length: u32::MAX };

    #[inline(always)]
    pub(super) fn holds(self, other: Arc) -> bool {
        other.start.wrapping_sub(self.start).saturating_add(other.length) <= self.length
    }
}

impl Dial {
    /// For a circle with a `lap` of so many cells, or for a line if that is 0.
    pub(super) fn new(lap: i64) -> Dial {
        Dial { scale: if lap == 0 { 1 << 33 } else { (1 << (96 - BITS)) / lap } }
    }

    /// It is less than 1.5 from the truth.
    #[inline(always)]
    fn ticks(self, position: i64) -> i64 {
        ((i128::from(position) * i128::from(self.scale)) >> 64) as i64
    }

    /// One that has all these `landings`.
    #[inline(always)]
    pub(super) fn around(self, landings: RangeInclusive<i64>) -> Arc {
        let length = self.ticks(landings.end() - landings.start()) + 2 * SLACK;
        Arc { start: (self.ticks(*landings.start()) - SLACK) as u32, length: length.min(u32::MAX.into()) as u32 }
    }

    /// One that has no others than these `landings`, on any lap.
    pub(super) fn within(self, landings: Range<i64>) -> Arc {
        let [start, end] = [landings.start, landings.end].map(|position| self.ticks(position.clamp(-FAR, FAR)));
        Arc {
            start: (start + SLACK) as u32,
            length: (end - start - 2 * SLACK).clamp(0, i64::from(u32::MAX - 1)) as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arc_holds_all_that_is_well_inside_on_any_lap_and_nothing_that_reaches_out() {
        const CELL: i64 = 1 << BITS;
        for lap in [0, 17, 161, 1 << 19] {
            let dial = Dial::new(lap);
            for (start, end) in [(3 * CELL + 5, 9 * CELL - 1), (-5 * CELL, 2 * CELL), (10 * CELL, 25 * CELL + 77)] {
                let arc = dial.within(start..end);
                for turns in [-3, 0, 1, 4].map(|turns| turns * lap * CELL) {
                    let holds = |low: i64, high: i64| arc.holds(dial.around(low + turns..=high + turns));
                    assert!(holds(start + CELL / 32, end - CELL / 32) && holds(end - CELL, end - CELL));
                    assert!(!holds(start - 1, start + CELL) && !holds(end - CELL, end) && !holds(start - 1, start - 1));
                    assert!(!holds(start + CELL, end + 40 * CELL));
                }
            }
            assert!(!Arc::NONE.holds(dial.around(0..=0)) && Arc::ALL.holds(dial.around(-CELL..=(1 << 60))));
        }
    }
}

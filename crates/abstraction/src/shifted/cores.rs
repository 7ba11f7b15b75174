//! Remembers the longest stretch of each line that lies in a set.
//!
//! Where each action has a line of its own, most landings lie deep in that stretch, and need no look at their pattern.
//! No result depends on what is remembered.

use safeset_mdp::{Stamp, StateSet};

use super::line::Lines;

/// About the most lines on which the states of a few rows land.
const SLOTS: usize = 1 << 13;

/// The cells from `start` up to `end`.
#[derive(Clone, Copy, Default)]
pub(super) struct Core {
    start: i32,
    end: i32,
}

impl Core {
    const ENDLESS: Core = Core { start: i32::MIN, end: i32::MAX };

    fn of(lines: &Lines, line: u32, set: &StateSet) -> Core {
        // The first cell beyond each end stands for all of them.
        let cells = lines.nearest(i64::MIN)..lines.nearest(i64::MAX) + 1;
        let mut longest = 0..0;
        let mut end = cells.start;
        while end < cells.end {
            let start = lines.first_among(line, end..cells.end, set, true);
            end = lines.first_among(line, start..cells.end, set, false);
            if end - start > longest.end - longest.start {
                longest = start..end;
            }
        }
        if longest == cells { Core::ENDLESS } else { Core { start: longest.start as i32, end: longest.end as i32 } }
    }

    #[inline(always)]
    pub(super) fn is_endless(self) -> bool {
        self.start == Core::ENDLESS.start
    }

    #[inline(always)]
    pub(super) fn covers(self, start: i64, length: usize) -> bool {
        i64::from(self.start) <= start && start + length as i64 <= i64::from(self.end)
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    of: Option<(Stamp, u32)>,
    core: Core,
}

#[derive(Default)]
pub(super) struct Cores(Vec<Slot>);

impl Cores {
    /// Only for lines that are [rows](Lines::are_rows).
    #[inline(always)]
    pub(super) fn of(&mut self, lines: &Lines, line: u32, set: &StateSet) -> Core {
        if self.0.is_empty() {
            self.0 = vec![Slot::default(); SLOTS];
        }
        let slot = &mut self.0[lines.rough_number(line) % SLOTS];
        if slot.of != Some((set.stamp(), line)) {
            *slot = Slot { of: Some((set.stamp(), line)), core: Core::of(lines, line, set) };
        }
        slot.core
    }
}

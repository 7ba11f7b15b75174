//! Remembers the longest stretch of each line that lies in a set.
//!
//! Where each action has a line of its own, most landings lie deep in that stretch, and need no look at their pattern.
//! No result depends on what is remembered.

use safeset_mdp::{Stamp, StateSet};

use super::line::Lines;

/// So many states in a row must ask about one set, before the lines are remembered for it.
const PATIENCE: u32 = 256;

/// The cells from `start` up to `end`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Core {
    start: i32,
    end: i32,
}

impl Core {
    const ENDLESS: Core = Core { start: i32::MIN, end: i32::MAX };
    const UNKNOWN: Core = Core { start: i32::MAX, end: i32::MIN };

    #[inline(never)]
    fn of(lines: &Lines, line: u32, set: &StateSet) -> Core {
        // The first cell beyond each end stands for all of them. On a circle they are nodes, which repeat likewise.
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
        self == Core::ENDLESS
    }

    #[inline(always)]
    pub(super) fn covers(self, start: i64, length: usize) -> bool {
        i64::from(self.start) <= start && start + length as i64 <= i64::from(self.end)
    }
}

#[derive(Default)]
pub(super) struct Cores {
    /// The set that was asked about last, and by how many states in a row.
    of: Option<Stamp>,
    askers: u32,
    /// By the [slot](Lines::slot) of each line.
    known: Vec<Core>,
}

impl Cores {
    /// For each state that asks about a `set`: whether its cores are remembered.
    #[inline(always)]
    pub(super) fn serve(&mut self, lines: &Lines, set: &StateSet) -> bool {
        if self.of.replace(set.stamp()) != Some(set.stamp()) {
            self.askers = 0;
            self.known.clear();
        }
        self.askers = self.askers.saturating_add(1);
        if self.askers == PATIENCE {
            self.known.resize(lines.slots(), Core::UNKNOWN);
        }
        !self.known.is_empty()
    }

    /// Only if they [serve](Cores::serve) that set.
    #[inline(always)]
    pub(super) fn of(&mut self, lines: &Lines, line: u32, set: &StateSet) -> Core {
        let core = &mut self.known[lines.slot(line)];
        if *core == Core::UNKNOWN {
            *core = Core::of(lines, line, set);
        }
        *core
    }
}

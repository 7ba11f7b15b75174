//! Remembers which lines lie wholly in a set.
//!
//! Where each action has a line of its own, most land on such a line, and their positions need not even be read.
//! No result depends on what is remembered.

use safeset_mdp::{Stamp, StateSet};

use super::line::Lines;

/// So many states in a row must ask about one set, before the lines are remembered for it.
const PATIENCE: u32 = 256;

#[derive(Default)]
pub(super) struct WholeLines {
    /// The set that was asked about last, and by how many states in a row.
    of: Option<Stamp>,
    askers: u32,
    /// By the [slot](Lines::slot) of each line.
    known: Vec<Option<bool>>,
}

impl WholeLines {
    /// For each state that asks about a `set`: whether its lines are remembered.
    #[inline(always)]
    pub(super) fn serve(&mut self, lines: &Lines, set: &StateSet) -> bool {
        if self.of.replace(set.stamp()) != Some(set.stamp()) {
            self.askers = 0;
            self.known.clear();
        }
        self.askers = self.askers.saturating_add(1);
        if self.askers == PATIENCE {
            self.known.resize(lines.slots(), None);
        }
        !self.known.is_empty()
    }

    /// Whether a `set` that they [serve](WholeLines::serve) holds all of a `line`.
    #[inline(always)]
    pub(super) fn holds(&mut self, lines: &Lines, line: u32, set: &StateSet) -> bool {
        *self.known[lines.slot(line)].get_or_insert_with(|| is_whole(lines, line, set))
    }
}

/// The first cell beyond each end stands for all of them. On a circle they are nodes, which repeat likewise.
#[inline(never)]
fn is_whole(lines: &Lines, line: u32, set: &StateSet) -> bool {
    lines.all_in(line, lines.nearest(i64::MIN)..=lines.nearest(i64::MAX), set)
}

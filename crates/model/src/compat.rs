//! What stays only for programs that were written against an earlier release.

use crate::{Interval, Set};

impl Set {
    /// Whether the box `cell` surely lies in the set, and whether it may meet it. No axis counts as periodic.
    pub fn cover(&self, cell: &[Interval], registers: &mut Vec<Interval>) -> (bool, bool) {
        let cover = self.cover_on(&[], cell, registers);
        (cover.all, cover.some)
    }
}

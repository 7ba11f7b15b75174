//! The landings of all the actions of a state.

use std::ops::{Range, RangeInclusive};

use super::Landings;

pub(crate) struct Fan<'a> {
    /// By class.
    pub(crate) lines: &'a [u32],
    pub(super) classes: &'a [u32],
    pub(super) origin: i64,
    pub(super) shifts: &'a [i64],
    /// The actions from the lowest landing to the highest, if all are on one line and that is known.
    pub(crate) order: Option<&'a [u32]>,
}

impl Fan<'_> {
    #[inline(always)]
    pub(crate) fn actions(&self) -> usize {
        self.shifts.len()
    }

    #[inline(always)]
    pub(crate) fn line(&self, action: usize) -> u32 {
        self.lines[self.classes[action] as usize]
    }

    #[inline(always)]
    pub(crate) fn position(&self, action: usize) -> i64 {
        self.origin + self.shifts[action]
    }

    /// How many of its actions land below a `limit`, given their `order`.
    #[inline(always)]
    pub(crate) fn ranks_below(&self, order: &[u32], limit: i64) -> usize {
        let is_below = |&action: &u32| self.position(action as usize) < limit;
        let top = order.len() - 1;
        let (low, high) = (self.position(order[0] as usize), self.position(order[top] as usize));
        if limit <= low {
            return 0;
        }
        if limit > high {
            return order.len();
        }
        // Inputs are mostly evenly spaced.
        let guess = (((limit - low) as f64 * top as f64 / (high - low) as f64) as i64 as usize + 1).min(top);
        if is_below(&order[guess - 1]) && !is_below(&order[guess]) { guess } else { order.partition_point(is_below) }
    }
}

/// Those of some nodes that follow one another, where every node has the same shifts.
pub(crate) struct Fans<'a> {
    pub(super) landings: &'a Landings<'a>,
    pub(crate) nodes: Range<usize>,
    pub(super) lines: &'a [u32],
    pub(super) origins: &'a [i64],
    /// From the least to the greatest.
    pub(super) shifts: RangeInclusive<i64>,
}

impl Fans<'_> {
    #[inline(always)]
    pub(crate) fn actions(&self) -> usize {
        self.landings.classes.len()
    }

    #[inline(always)]
    pub(crate) fn at(&self, node: usize) -> Fan<'_> {
        let (place, classes) = (node - self.nodes.start, self.landings.class_count);
        self.landings.fan_of(&self.lines[place * classes..][..classes], &self.origins[place..=place])
    }

    /// How many from a `node` on pass a `test` of their lines, and of the extent of their positions.
    #[inline(always)]
    pub(crate) fn count_while(&self, node: usize, test: impl Fn(&[u32], RangeInclusive<i64>) -> bool) -> usize {
        let (place, classes) = (node - self.nodes.start, self.landings.class_count);
        let mut lines = &self.lines[place * classes..];
        let passes = |origin: &&i64| {
            let own;
            (own, lines) = lines.split_at(classes);
            test(own, *origin + self.shifts.start()..=*origin + self.shifts.end())
        };
        self.origins[place..].iter().take_while(passes).count()
    }
}

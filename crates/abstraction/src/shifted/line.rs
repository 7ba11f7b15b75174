//! Reads values and sets along the noisy axis, with its boundaries applied.

use std::ops::{Range, RangeInclusive};

use safeset_mdp::StateSet;

use crate::frame::Frame;
use crate::simd::LANES;

/// The fewest points of a long line.
const LONG: i64 = 900;

/// Shorter lines are too many for a table.
const SHORT: i64 = 16;

/// The lines along one axis. A line is named by its first node, or by a sink if another axis has
/// left its range.
pub(super) struct Lines<'a> {
    frame: Frame<'a>,
    axis: usize,
    nodes: usize,
    points: i64,
    /// Their logarithm, rounded down.
    bits: u32,
    stride: usize,
    is_periodic: bool,
}

/// Cells that follow one another, with no end of their line between them.
struct Leg {
    /// That of the first.
    state: usize,
    cells: usize,
    /// Whether they are nodes in their own right. Otherwise all count as the one state.
    are_nodes: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(frame: Frame<'a>, axis: usize) -> Self {
        let grid = &frame.system.grid;
        let own = &grid.axes()[axis];
        Lines {
            frame,
            axis,
            nodes: grid.nodes(),
            points: own.points() as i64,
            bits: own.points().ilog2(),
            stride: grid.stride(axis),
            is_periodic: own.is_periodic(),
        }
    }

    /// The points of a line, if the lines are the rows of the grid, and too long for the cache to hold what one reads.
    pub(super) fn long_rows(&self) -> Option<u32> {
        (self.stride == 1 && self.points >= LONG).then_some(self.points as u32)
    }

    /// The cells of a circle, or 0 if the lines are none.
    #[inline(always)]
    pub(super) fn lap(&self) -> i64 {
        if self.is_periodic { self.points } else { 0 }
    }

    /// The size of a table with a [slot](Lines::slot) for each line. It is 0 unless the lines are rows of some length.
    pub(super) fn slots(&self) -> usize {
        if self.stride == 1 && self.points >= SHORT { self.slot(self.nodes as u32 + 1) + 1 } else { 0 }
    }

    /// A small number that no other row or sink has, with no division.
    #[inline(always)]
    pub(super) fn slot(&self, line: u32) -> usize {
        let line = line as usize;
        let past_the_nodes = line.saturating_sub(self.nodes - 1);
        (line >> self.bits) + past_the_nodes
    }

    /// The state at an index on the endless line.
    #[inline]
    pub(super) fn state(&self, line: u32, cell: i64) -> usize {
        self.frame.state(self.frame.place(line as usize).and(self.frame.system.grid.offset(self.axis, cell)))
    }

    /// The nearest cell with the same state, on a line that is no circle: a node, or the first beyond an end.
    #[inline]
    pub(super) fn nearest(&self, cell: i64) -> i64 {
        cell.clamp(-1, self.points)
    }

    /// Whether all these `cells` lie in `set`. The ends are the likeliest not to.
    pub(super) fn all_in(&self, line: u32, cells: RangeInclusive<i64>, set: &StateSet) -> bool {
        let (first, last) = cells.into_inner();
        let is_full = |start: i64| {
            let length = (last - start).min(64) as usize;
            self.members(line, start, length, set).count_ones() as usize == length
        };
        [first, last].iter().all(|&end| set.contains(self.state(line, end)))
            && (first + 1..last).step_by(64).all(is_full)
    }

    /// The same place, which on a circle has many numbers.
    #[inline(always)]
    fn on_first_lap(&self, cell: i64) -> i64 {
        if !self.is_periodic || (0..self.points).contains(&cell) {
            return cell;
        }
        // Mostly it is on the lap before or the lap after, which needs no division.
        let nearer = cell - self.points * cell.signum();
        if (0..self.points).contains(&nearer) { nearer } else { nearer.rem_euclid(self.points) }
    }

    /// Up to so many cells from a `cell` on, as far as the next end of the line.
    #[inline(always)]
    fn leg(&self, line: u32, cell: i64, most: usize) -> Leg {
        let cell = self.on_first_lap(cell);
        let to_the_end = match cell {
            ..0 => -cell,
            _ if cell < self.points => self.points - cell,
            _ => i64::MAX,
        };
        let are_nodes = (line as usize) < self.nodes && (0..self.points).contains(&cell);
        let state = if are_nodes { line as usize + cell as usize * self.stride } else { self.state(line, cell) };
        Leg { state, cells: most.min(to_the_end as usize), are_nodes }
    }

    /// The first of `length` cells, if all are nodes.
    #[inline(always)]
    fn within(&self, line: u32, start: i64, length: usize) -> Option<usize> {
        ((line as usize) < self.nodes && start >= 0 && start + length as i64 <= self.points)
            .then(|| line as usize + start as usize * self.stride)
    }

    /// The values of `length` cells, followed by a vector's worth of numbers of no meaning.
    #[inline(always)]
    pub(super) fn values<'b>(
        &self,
        line: u32,
        start: i64,
        length: usize,
        values: &'b [f64],
        copy: &'b mut Vec<f64>,
    ) -> &'b [f64] {
        let first = self.within(line, start, length);
        match first.filter(|_| self.stride == 1).and_then(|first| values.get(first..first + length + LANES)) {
            Some(run) => run,
            None => self.gather(line, start, length, values, copy),
        }
    }

    #[inline(never)]
    fn gather<'b>(&self, line: u32, start: i64, length: usize, values: &[f64], copy: &'b mut Vec<f64>) -> &'b [f64] {
        copy.resize(copy.len().max(length + LANES), 0.0);
        let mut done = 0;
        while done < length {
            let Leg { state, cells, are_nodes } = self.leg(line, start + done as i64, length - done);
            let part = &mut copy[done..done + cells];
            match self.stride {
                _ if !are_nodes => part.fill(values[state]),
                1 => part.copy_from_slice(&values[state..state + cells]),
                stride => part.iter_mut().enumerate().for_each(|(i, value)| *value = values[state + i * stride]),
            }
            done += cells;
        }
        copy[length..length + LANES].fill(0.0);
        copy
    }

    /// The first of `length` cells, if they are nodes that follow one another.
    #[inline(always)]
    pub(super) fn flat(&self, line: u32, start: i64, length: usize) -> Option<usize> {
        if self.stride == 1 { self.within(line, start, length) } else { None }
    }

    /// Whether the nodes among `length` cells follow one another.
    #[inline(always)]
    pub(super) fn is_flat(&self, line: u32, start: i64, length: usize) -> bool {
        self.stride == 1 && (!self.is_periodic || self.within(line, start, length).is_some())
    }

    /// The first of some [flat](Lines::is_flat) `cells` whose membership of `set` is `member`, or else their end.
    #[inline(always)]
    pub(super) fn first_among(&self, line: u32, cells: Range<i64>, set: &StateSet, member: bool) -> i64 {
        let is_found = |cell: i64| cell < cells.end && set.contains(self.state(line, cell)) == member;
        if cells.start < 0 && is_found(cells.start) {
            return cells.start;
        }
        let (from, to) = (cells.start.clamp(0, self.points) as usize, cells.end.clamp(0, self.points) as usize);
        let first = line as usize;
        if from < to && first < self.nodes {
            let found = set.first_among(first + from..first + to, member) - first;
            if found < to {
                return found as i64;
            }
        } else if from < to && set.contains(first) == member {
            return from as i64;
        }
        let beyond = cells.start.max(self.points);
        if is_found(beyond) { beyond } else { cells.end }
    }

    /// Which of up to 64 cells lie in `set`, a bit each.
    #[inline(always)]
    pub(super) fn members(&self, line: u32, start: i64, length: usize, set: &StateSet) -> u64 {
        match self.within(line, start, length) {
            Some(first) => self.nodes_in(first, length, set),
            None => self.members_across_ends(line, start, length, set),
        }
    }

    #[inline(always)]
    fn nodes_in(&self, first: usize, length: usize, set: &StateSet) -> u64 {
        if self.stride == 1 {
            return set.window(first) & ones(length);
        }
        (0..length).fold(0, |bits, i| bits | u64::from(set.contains(first + i * self.stride)) << i)
    }

    #[inline(never)]
    fn members_across_ends(&self, line: u32, start: i64, length: usize, set: &StateSet) -> u64 {
        let mut bits = 0;
        let mut done = 0;
        while done < length {
            let Leg { state, cells, are_nodes } = self.leg(line, start + done as i64, length - done);
            if are_nodes {
                bits |= self.nodes_in(state, cells, set) << done;
            } else if set.contains(state) {
                bits |= ones(cells) << done;
            }
            done += cells;
        }
        bits
    }
}

/// From 1 to 64 of them.
#[inline(always)]
fn ones(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

//! Reads values and sets along the noisy axis, with its boundaries applied.

use safeset_mdp::StateSet;

use crate::frame::Frame;
use crate::simd::LANES;

/// The lines along one axis. A line is named by its first node, or by a sink if another axis has
/// left its range.
pub(super) struct Lines<'a> {
    frame: Frame<'a>,
    axis: usize,
    nodes: usize,
    points: i64,
    stride: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(frame: Frame<'a>, axis: usize) -> Self {
        let grid = &frame.system.grid;
        Lines { frame, axis, nodes: grid.nodes(), points: grid.axes()[axis].points() as i64, stride: grid.stride(axis) }
    }

    /// The state at an index on the endless line.
    #[inline]
    pub(super) fn state(&self, line: u32, cell: i64) -> usize {
        self.frame.state(self.frame.place(line as usize).and(self.frame.system.grid.offset(self.axis, cell)))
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
        match self.within(line, start, length) {
            Some(first) => {
                copy[..length].iter_mut().enumerate().for_each(|(i, value)| *value = values[first + i * self.stride])
            }
            None => {
                copy[..length].iter_mut().zip(start..).for_each(|(value, cell)| *value = values[self.state(line, cell)])
            }
        }
        copy[length..length + LANES].fill(0.0);
        copy
    }

    /// Which of up to 64 cells lie in `set`, a bit each.
    #[inline(always)]
    pub(super) fn members(&self, line: u32, start: i64, length: usize, set: &StateSet) -> u64 {
        match self.within(line, start, length) {
            Some(first) if self.stride == 1 => set.window(first) & u64::MAX >> (64 - length),
            Some(first) => (0..length).fold(0, |bits, i| bits | u64::from(set.contains(first + i * self.stride)) << i),
            None => {
                (0..length).fold(0, |bits, i| bits | u64::from(set.contains(self.state(line, start + i as i64))) << i)
            }
        }
    }
}

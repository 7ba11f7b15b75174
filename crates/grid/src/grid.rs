//! The product of axes.

use std::ops::Range;

use crate::{Axis, Place};

/// The most nodes of a grid, so that state numbers fit in 32 bits.
const MOST_NODES: usize = 2_000_000_000;

/// The product of axes, numbered with the last axis fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    axes: Vec<Axis>,
    strides: Vec<usize>,
    nodes: usize,
}

impl Grid {
    /// The grid on these axes.
    pub fn new(axes: Vec<Axis>) -> Result<Grid, String> {
        let size: f64 = axes.iter().map(|axis| axis.points() as f64).product();
        Grid::check_size(size)?;
        let strides = (1..=axes.len()).map(|next| axes[next..].iter().map(Axis::points).product()).collect();
        Ok(Grid { axes, strides, nodes: size as usize })
    }

    /// Says if a grid of so many nodes is beyond the limit.
    pub fn check_size(nodes: f64) -> Result<(), String> {
        if nodes > MOST_NODES as f64 {
            return Err(format!("the grid has {nodes:.2e} nodes, and the limit is {MOST_NODES:e}"));
        }
        Ok(())
    }

    /// The axes, in order.
    #[inline]
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The number of nodes.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// How far apart the numbers of neighbours on `axis` are.
    #[inline]
    pub fn stride(&self, axis: usize) -> usize {
        self.strides[axis]
    }

    /// The index of `node` on one axis.
    #[inline]
    pub fn index(&self, node: usize, axis: usize) -> usize {
        node / self.strides[axis] % self.axes[axis].points()
    }

    /// Writes the coordinates of `node` to the front of `point`.
    #[inline]
    pub fn write_point(&self, node: usize, point: &mut [f64]) {
        for (axis, x) in point[..self.axes.len()].iter_mut().enumerate() {
            *x = self.axes[axis].node(self.index(node, axis));
        }
    }

    /// The part that an index on the endless `axis` contributes to a node number.
    #[inline]
    pub fn offset(&self, axis: usize, cell: i64) -> Place {
        match self.axes[axis].resolve(cell) {
            Place::Node(index) => Place::Node(index * self.strides[axis]),
            beyond => beyond,
        }
    }

    /// The node nearest to `point`, or the boundary that it has crossed.
    pub fn nearest(&self, point: &[f64]) -> Place {
        let offsets = self.axes.iter().zip(point).enumerate().map(|(i, (axis, &x))| self.offset(i, axis.cell(x)));
        offsets.fold(Place::Node(0), Place::and)
    }

    /// Applies the boundaries to the front of `point`, a state of the continuous system. Gives the
    /// boundary that it lies beyond, if any.
    pub fn confine(&self, point: &mut [f64]) -> Option<Place> {
        self.axes
            .iter()
            .zip(point)
            .filter_map(|(axis, x)| axis.confine(*x).map(|within| *x = within).err())
            .reduce(Place::and)
    }

    /// The volume, over the real axes, of the points of the range that are nearest to `nodes`.
    pub fn volume(&self, nodes: impl Iterator<Item = usize>) -> f64 {
        self.volume_of_runs(nodes.map(|node| node..node + 1))
    }

    /// The same for some `runs` of nodes.
    #[doc(hidden)]
    pub fn volume_of_runs(&self, runs: impl Iterator<Item = Range<usize>>) -> f64 {
        let share = |axis: &Axis, index: usize| {
            let is_bounded = !axis.is_periodic() && !axis.is_integer();
            if is_bounded && [0, axis.points() - 1].contains(&index) { 0.5 } else { 1.0 }
        };
        let Some((last, others)) = self.axes.split_last() else { return 0.0 };
        let mut cells = 0.0;
        for mut run in runs {
            while !run.is_empty() {
                let first = run.start % last.points();
                let count = run.len().min(last.points() - first);
                let mut along = count as f64 - 1.0 + share(last, first);
                if count > 1 {
                    along -= 1.0 - share(last, first + count - 1);
                }
                let across: f64 =
                    others.iter().enumerate().map(|(i, axis)| share(axis, self.index(run.start, i))).product();
                cells += along * across;
                run.start += count;
            }
        }
        cells * self.axes.iter().map(Axis::width).product::<f64>()
    }

    /// The points on each axis, as in `201x201`.
    pub fn shape(&self) -> String {
        self.axes.iter().map(|axis| axis.points().to_string()).collect::<Vec<_>>().join("x")
    }
}

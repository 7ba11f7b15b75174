//! Reduces the nodes of an axis to as many blocks as a figure can show, so that the worst node of each shows.

use std::ops::Range;

/// The most blocks along an axis: more than print resolves.
const MOST_BLOCKS: f64 = 720.0;

/// Which of two values stands for both.
#[derive(Clone, Copy)]
pub(crate) enum Worst {
    Least,
    Greatest,
    /// The first, unless the other is missing, as an input is where all is lost.
    Missing,
}

impl Worst {
    pub(crate) fn of(self, first: f64, other: f64) -> f64 {
        match self {
            Worst::Least => first.min(other),
            Worst::Greatest => first.max(other),
            Worst::Missing if other.is_nan() => other,
            Worst::Missing => first,
        }
    }
}

/// The nodes of one axis that are in view, in blocks of equal length but for the last.
pub(crate) struct Blocks {
    nodes: Range<usize>,
    length: usize,
    /// How many distances between nodes the whole axis of the figure spans.
    span: f64,
}

impl Blocks {
    /// The blocks of so many `points`, on an axis that runs from the position `low` to `high` among them.
    pub(crate) fn new(points: usize, low: f64, high: f64) -> Blocks {
        // Two nodes beyond each end keep the closing edges of contours out of view.
        let first = ((low - 2.0).max(0.0) as usize).min(points.saturating_sub(2));
        let end = ((high + 4.0) as usize).clamp((first + 2).min(points), points);
        let span = high - low;
        let length = (span.min((end - first) as f64) / MOST_BLOCKS).ceil().max(1.0) as usize;
        Blocks { nodes: first..end, length, span }
    }

    pub(crate) fn count(&self) -> usize {
        self.nodes.len().div_ceil(self.length)
    }

    /// The nodes of one block.
    pub(crate) fn nodes(&self, block: usize) -> Range<usize> {
        let first = self.nodes.start + block * self.length;
        first..self.nodes.end.min(first + self.length)
    }

    /// The position among the nodes at which a block is drawn.
    pub(crate) fn middle(&self, block: usize) -> f64 {
        (self.nodes.start + block * self.length) as f64 + (self.length - 1) as f64 / 2.0
    }

    /// Over how many neighbours on each side a block must spread to fill one of so many `marks` along the axis.
    pub(crate) fn reach(&self, marks: f64) -> usize {
        // A block at an end of the axis shows only half of itself, and one side of its spread.
        let half_mark = self.span / self.length as f64 / marks / 2.0;
        ((half_mark - 0.5).ceil().max(0.0) as usize).min(self.count())
    }
}

/// Gives each of `values`, row by row with so many `columns`, the worst within `reach` along each axis.
pub(crate) fn spread(values: &mut [f64], columns: usize, reach: [usize; 2], worst: Worst) {
    let rows = values.len() / columns;
    for (stride, count, reach) in [(1, columns, reach[0]), (columns, rows, reach[1])] {
        let before = values.to_vec();
        for (at, value) in values.iter_mut().enumerate() {
            let index = at / stride % count;
            for other in index.saturating_sub(reach)..count.min(index + reach + 1) {
                *value = worst.of(*value, before[at - index * stride + other * stride]);
            }
        }
    }
}

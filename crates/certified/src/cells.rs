//! From nodes to the boxes of points that they stand for.

use safeset_grid::{Axis, Grid, HALF_WAY};
use safeset_model::{Interval, Number};

/// More than the rounding of the nearest-node rule near `x`.
pub(crate) fn pad(axis: &Axis, x: f64) -> f64 {
    8.0 * f64::EPSILON * (axis.low().abs() + axis.high().abs() + x.abs())
}

/// Where cell `index` ends and the next begins.
pub(crate) fn edge(axis: &Axis, index: f64) -> f64 {
    axis.low() + (index + HALF_WAY) * axis.width()
}

/// The points of the range nearest to a node. The first cell of a circle has a second part.
pub(crate) fn parts(axis: &Axis, index: usize) -> (Interval, Option<Interval>) {
    if axis.is_integer() {
        return (Interval::constant(axis.node(index)), None);
    }
    let around = |index: f64| {
        Interval::new(
            (edge(axis, index - 1.0) - pad(axis, 0.0)).max(axis.low()),
            (edge(axis, index) + pad(axis, 0.0)).min(axis.high()),
        )
    };
    (around(index as f64), (axis.is_periodic() && index == 0).then(|| around(axis.points() as f64)))
}

/// Replaces `boxes` by those that make up the cell of `node`, one after another.
pub(crate) fn boxes(grid: &Grid, node: usize, boxes: &mut Vec<Interval>) {
    let parts = |i: usize| parts(&grid.axes()[i], grid.index(node, i));
    let dimensions = grid.axes().len();
    boxes.clear();
    boxes.extend((0..dimensions).map(|i| parts(i).0));
    for (i, second) in (0..dimensions).filter(|&i| grid.axes()[i].is_periodic()).filter_map(|i| Some((i, parts(i).1?)))
    {
        let before = boxes.len();
        boxes.extend_from_within(..);
        boxes[before..].chunks_mut(dimensions).for_each(|part| part[i] = second);
    }
}

/// One enclosure of the points in either, where on a circle whole laps make no difference.
pub(crate) fn join(axis: &Axis, a: Interval, b: Interval) -> Interval {
    let laps = ((a.low - b.low) / (axis.high() - axis.low())).round();
    if !axis.is_periodic() || axis.is_integer() || !laps.is_finite() {
        return a.hull(b);
    }
    a.hull(b + Interval::constant(laps) * (Interval::constant(axis.high()) - Interval::constant(axis.low())))
}

/// The axes that are not of integers.
pub(crate) fn real_axes(grid: &Grid) -> Vec<usize> {
    (0..grid.axes().len()).filter(|&axis| !grid.axes()[axis].is_integer()).collect()
}

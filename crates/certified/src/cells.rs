//! From nodes to the boxes of points that they stand for, and back.

use safeset_grid::{Axis, Boundary, Grid, HALF_WAY};
use safeset_mdp::StateSet;
use safeset_model::{Interval, Number, Set};

/// The cells of one axis that an enclosure touches, and the boundaries that it may cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) first: u32,
    /// On a periodic axis they go on past the last cell to the first.
    pub(crate) count: u32,
    pub(crate) fails: bool,
    pub(crate) escapes: bool,
}

/// More than the rounding of the nearest-node rule near `x`.
fn pad(axis: &Axis, x: f64) -> f64 {
    8.0 * f64::EPSILON * (axis.low().abs() + axis.high().abs() + x.abs())
}

/// Where cell `index` ends and the next begins.
pub(crate) fn edge(axis: &Axis, index: f64) -> f64 {
    axis.low() + (index + HALF_WAY) * axis.width()
}

/// The points of the range nearest to a node. The first cell of a circle has a second part.
fn parts(axis: &Axis, index: usize) -> (Interval, Option<Interval>) {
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

/// The cells that lie wholly in a set, and those that may meet it. The two sinks are in neither.
pub(crate) struct Covered {
    pub(crate) wholly: StateSet,
    pub(crate) partly: StateSet,
}

/// How much of a cell must be in a set.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    All,
    Some,
}

#[derive(Default)]
struct Scratch {
    boxes: Vec<Interval>,
    registers: Vec<Interval>,
}

impl Covered {
    pub(crate) fn by(grid: &Grid, set: &Set) -> Covered {
        let cells = |share| {
            StateSet::testing(grid.nodes() + 2, Scratch::default, |scratch, node| {
                node < grid.nodes() && is_covered(grid, set, node, share, scratch)
            })
        };
        Covered { wholly: cells(Share::All), partly: cells(Share::Some) }
    }
}

fn is_covered(grid: &Grid, set: &Set, node: usize, share: Share, scratch: &mut Scratch) -> bool {
    boxes(grid, node, &mut scratch.boxes);
    let mut covers =
        scratch.boxes.chunks(grid.axes().len()).map(|part| set.cover_on(grid.axes(), part, &mut scratch.registers));
    let is_covered = match share {
        Share::All => covers.all(|cover| cover.all),
        Share::Some => covers.any(|cover| cover.some),
    };
    // An integer state sits on its node, where rounding must not decide either.
    let integers = grid.axes().iter().filter(|axis| axis.is_integer()).count();
    let node_decides = integers == grid.axes().len() || (integers > 0 && is_covered == (share == Share::All));
    if !node_decides {
        return is_covered;
    }
    let mut point = [0.0; 64];
    grid.write_point(node, &mut point);
    set.locate(grid, &point, &mut Vec::new()).inside
}

/// One enclosure of the points in either, where on a circle whole laps make no difference.
pub(crate) fn join(axis: &Axis, a: Interval, b: Interval) -> Interval {
    let laps = ((a.low - b.low) / (axis.high() - axis.low())).round();
    if !axis.is_periodic() || axis.is_integer() || !laps.is_finite() {
        return a.hull(b);
    }
    a.hull(b + Interval::constant(laps) * (Interval::constant(axis.high()) - Interval::constant(axis.low())))
}

/// What the next values `next` touch. Where there may be no number, that is everything.
pub(crate) fn span(axis: &Axis, next: Interval) -> Span {
    let points = axis.points() as i64;
    let whole = Span { first: 0, count: points as u32, fails: false, escapes: false };
    if !next.is_defined() {
        return Span { fails: true, escapes: axis.ends().contains(&Boundary::Safe), ..whole };
    }
    if axis.is_periodic() {
        let widen = |x: f64| if axis.is_integer() { 0.0 } else { pad(axis, x) };
        if next.high - next.low >= points as f64 * axis.width() || axis.position(next.low).abs() > 1e15 {
            return whole;
        }
        let (first, last) = (axis.cell(next.low - widen(next.low)), axis.cell(next.high + widen(next.high)));
        return Span { first: first.rem_euclid(points) as u32, count: (last - first + 1).min(points) as u32, ..whole };
    }
    // The range of a real state ends exactly; an integer one is rounded first.
    let below = |x: f64| if axis.is_integer() { axis.cell(x) < 0 } else { x < axis.low() };
    let above = |x: f64| if axis.is_integer() { axis.cell(x) >= points } else { x > axis.high() };
    let [low_end, high_end] = axis.ends();
    let crosses = |boundary| (below(next.low) && low_end == boundary) || (above(next.high) && high_end == boundary);
    let gone = (below(next.high) && low_end != Boundary::Clamp) || (above(next.low) && high_end != Boundary::Clamp);
    let [first, last] = [next.low, next.high].map(|x| axis.cell(x).clamp(0, points - 1) as u32);
    Span {
        first,
        count: if gone { 0 } else { last - first + 1 },
        fails: crosses(Boundary::Unsafe),
        escapes: crosses(Boundary::Safe),
    }
}

//! How much of a box of points a set covers, with outward rounding.

use safeset_grid::Axis;

use super::Set;
use super::circle::{Circle, Side};
use crate::MOST_STATES;
use crate::expression::{Binary, Enclosure, Number};
use crate::interval::Interval;

/// How much of a box of points a set covers.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cover {
    /// Whether the box surely lies in the set.
    pub all: bool,
    /// Whether it may meet the set.
    pub some: bool,
}

impl Cover {
    const WHOLE: Cover = Cover { all: true, some: true };
    const NONE: Cover = Cover { all: false, some: false };

    fn at_most(x: Interval, y: Interval) -> Cover {
        Cover { all: x.high <= y.low, some: !(x.is_defined() && y.is_defined()) || x.low <= y.high }
    }

    fn between(low: f64, x: Interval, high: f64) -> Cover {
        Cover::at_most(Interval::constant(low), x).and(Cover::at_most(x, Interval::constant(high)))
    }

    fn and(self, other: Cover) -> Cover {
        Cover { all: self.all && other.all, some: self.some && other.some }
    }

    fn or(self, other: Cover) -> Cover {
        Cover { all: self.all || other.all, some: self.some || other.some }
    }

    fn not(self) -> Cover {
        Cover { all: !self.some, some: !self.all }
    }
}

impl Set {
    /// How much of a box it covers under both readings of an edge: exact, and with the `slack` on each axis within which
    /// [`locate`](Set::locate) counts a point as on it.
    #[doc(hidden)]
    pub fn cover_with_slack(
        &self,
        axes: &[Axis],
        cell: &[Interval],
        slack: &[f64],
        registers: &mut Vec<Interval>,
    ) -> Cover {
        let mut cover = |part: &Set| part.cover_with_slack(axes, cell, slack, registers);
        match self {
            Set::All(parts) => parts.iter().map(cover).fold(Cover::WHOLE, Cover::and),
            Set::Any(parts) => parts.iter().map(cover).fold(Cover::NONE, Cover::or),
            Set::Not(part) => cover(part).not(),
            // These are closed, so slack can only add to them.
            Set::Box(_) | Set::Ball(..) | Set::AtMost(_) => {
                let exact = self.cover_on(axes, cell, registers);
                if exact.some {
                    return exact;
                }
                let mut wider = [Interval::WHOLE; MOST_STATES];
                for ((wider, side), slack) in wider.iter_mut().zip(cell).zip(slack) {
                    *wider = Interval::new(side.low - slack, side.high + slack);
                }
                // Where the wider box has no value, as below the 0 of a root, there is no edge to be near.
                let is_defined = match self {
                    Set::AtMost(tape) => tape.evaluate(&wider, registers).iter().all(|side| side.is_defined()),
                    _ => true,
                };
                Cover { all: false, some: is_defined && self.cover_on(axes, &wider[..cell.len()], registers).some }
            }
        }
    }

    /// How much of the box `cell` the set covers, on these `axes`. `registers` is working memory.
    #[doc(hidden)]
    pub fn cover_on(&self, axes: &[Axis], cell: &[Interval], registers: &mut Vec<Interval>) -> Cover {
        let circle = |axis: usize| axes.get(axis).and_then(Circle::of);
        let mut cover = |part: &Set| part.cover_on(axes, cell, registers);
        match self {
            Set::Box(sides) => sides
                .iter()
                .map(|&(axis, low, high)| side_cover(circle(axis), low, high, cell[axis]))
                .fold(Cover::WHOLE, Cover::and),
            Set::Ball(centre, radius) => {
                let square = |x| Interval::binary(Binary::Pow, x, Interval::constant(2.0));
                let mut squares = Interval::constant(0.0);
                for &(axis, at) in centre {
                    let distance = match circle(axis) {
                        Some(circle) => circle.distance(at, cell[axis]),
                        None => cell[axis] - Interval::constant(at),
                    };
                    squares = squares + square(distance);
                }
                Cover::at_most(squares, square(Interval::constant(*radius)))
            }
            Set::AtMost(tape) => {
                let sides = tape.evaluate(cell, registers);
                let cover = Cover::at_most(sides[0], sides[1]);
                if cover.all || !cover.some {
                    return cover;
                }
                let mut work = Enclosure::default();
                let sides = tape.enclose(cell, &mut work);
                Cover::at_most(sides[0], sides[1])
            }
            Set::All(parts) => parts.iter().map(cover).fold(Cover::WHOLE, Cover::and),
            Set::Any(parts) => parts.iter().map(cover).fold(Cover::NONE, Cover::or),
            Set::Not(part) => cover(part).not(),
        }
    }
}

fn side_cover(circle: Option<Circle>, low: f64, high: f64, cell: Interval) -> Cover {
    match Side::of(circle, low, high) {
        Side::Stretch => Cover::between(low, cell, high),
        Side::Whole => Cover::WHOLE,
        Side::Arc(circle) => {
            let nearest = circle.laps(low.midpoint(high), cell.low.midpoint(cell.high));
            let on_lap = |laps: f64| Cover::between(low, circle.turned_back(cell, laps), high);
            on_lap(nearest - 1.0).or(on_lap(nearest)).or(on_lap(nearest + 1.0))
        }
    }
}

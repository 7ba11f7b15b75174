//! The geometry of a periodic axis, which does not depend on where its seam lies.

use safeset_grid::Axis;

use crate::expression::{Binary, Number, Unary};
use crate::interval::Interval;

/// A periodic axis.
#[derive(Clone, Copy)]
pub(super) struct Circle {
    /// The length of a lap, as the system itself wraps.
    pub(super) period: f64,
    /// How far rounding may have moved a number of the size of the range's ends.
    rounding: f64,
}

/// What one side of a box is on its axis.
#[derive(Clone, Copy)]
pub(super) enum Side {
    /// The stretch of the coordinate between its ends.
    Stretch,
    /// An arc that is shorter than its circle.
    Arc(Circle),
    /// A whole circle, which has no ends.
    Whole,
}

impl Side {
    pub(super) fn of(circle: Option<Circle>, low: f64, high: f64) -> Side {
        match circle {
            None => Side::Stretch,
            Some(_) if low <= f64::MIN || high >= f64::MAX => Side::Stretch,
            Some(circle) if high - low >= circle.period - circle.rounding => Side::Whole,
            Some(circle) => Side::Arc(circle),
        }
    }
}

impl Circle {
    #[inline]
    pub(super) fn of(axis: &Axis) -> Option<Circle> {
        axis.is_periodic().then(|| Circle {
            period: axis.high() - axis.low() + f64::from(axis.is_integer()),
            rounding: 2.0 * f64::EPSILON * (axis.low().abs() + axis.high().abs()),
        })
    }

    /// The whole laps from `anchor` to `x`.
    pub(super) fn laps(self, anchor: f64, x: f64) -> f64 {
        ((x - anchor) / self.period).round()
    }

    /// The same point as `x`, on the lap that is nearest to `anchor`.
    pub(super) fn nearest(self, anchor: f64, x: f64) -> f64 {
        x - self.laps(anchor, x) * self.period
    }

    /// The same points as `cell`, so many `laps` back.
    pub(super) fn turned_back(self, cell: Interval, laps: f64) -> Interval {
        cell - Interval::constant(laps) * Interval::constant(self.period)
    }

    /// Encloses the distance from `anchor` to the points of `cell`, the short way round.
    pub(super) fn distance(self, anchor: f64, cell: Interval) -> Interval {
        let near = self.turned_back(cell, self.laps(anchor, cell.low.midpoint(cell.high)));
        let one_way = Interval::unary(Unary::Abs, near - Interval::constant(anchor));
        if one_way.high > self.period {
            return Interval::new(0.0, self.period);
        }
        Interval::binary(Binary::Min, one_way, Interval::constant(self.period) - one_way)
    }
}

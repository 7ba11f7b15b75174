//! Enclosures of the functions that are not plain arithmetic.

use std::f64::consts::{PI, TAU};

use super::Interval;
use super::rounding::library;
use crate::expression::{Number, Unary};

fn cut(x: Interval, low: f64, high: f64) -> Interval {
    if x.is_defined() { Interval::new(x.low.max(low), x.high.min(high)) } else { x }
}

/// A function at one point. All of them are exact at zero, but for the arc cosine.
fn at(operation: Unary, x: f64) -> Interval {
    let value = f64::unary(operation, x);
    if x == 0.0 && operation != Unary::Acos { Interval::constant(value) } else { library(value) }
}

/// Whether `x` may hold `phase` plus a multiple of `period`. The margin covers the rounding of π.
fn may_hold(x: Interval, phase: f64, period: f64) -> bool {
    let [low, high] = [x.low, x.high].map(|end| (end - phase) / period);
    let margin = 1e-14 * (1.0 + low.abs().max(high.abs()));
    !margin.is_finite() || (low - margin).ceil() <= high + margin
}

pub(super) fn monotone(x: Interval, operation: Unary) -> Interval {
    let ends = at(operation, x.low).hull(at(operation, x.high));
    match operation {
        Unary::Exp | Unary::Acos => cut(ends, 0.0, f64::INFINITY),
        Unary::Tanh => cut(ends, -1.0, 1.0),
        _ => ends,
    }
}

pub(super) fn wave(x: Interval, operation: Unary) -> Interval {
    let crest = if operation == Unary::Sin { PI / 2.0 } else { 0.0 };
    let (top, bottom) = (may_hold(x, crest, TAU), may_hold(x, crest + PI, TAU));
    if top && bottom {
        return Interval::new(-1.0, 1.0);
    }
    let ends = cut(monotone(x, operation), -1.0, 1.0);
    Interval::new(if bottom { -1.0 } else { ends.low }, if top { 1.0 } else { ends.high })
}

pub(super) fn tangent(x: Interval) -> Interval {
    if may_hold(x, PI / 2.0, PI) { Interval::UNDEFINED } else { monotone(x, Unary::Tan) }
}

pub(super) fn power(x: Interval, y: Interval) -> Interval {
    let general = |x: Interval| x.corners(y, |x, y| library(libm::pow(x, y)));
    if y.low != y.high || y.low.fract() != 0.0 {
        let defined = x.low > 0.0 || (x.low == 0.0 && y.low >= 0.0);
        return if defined { cut(general(x), 0.0, f64::INFINITY) } else { Interval::UNDEFINED };
    }
    if y.low < 0.0 && x.contains(0.0) {
        return Interval::UNDEFINED;
    }
    let even = y.low % 2.0 == 0.0;
    let base = if even { Interval::unary(Unary::Abs, x) } else { x };
    let result = match y.low {
        0.0 => Interval::constant(1.0),
        1.0 => base,
        2.0 => Interval::square(base),
        // Whole powers of whole numbers are exact while they fit in a mantissa.
        _ if x.low == x.high && x.low.fract() == 0.0 && y.low > 0.0 && libm::pow(x.low, y.low).abs() < 1e15 => {
            Interval::constant(libm::pow(x.low, y.low))
        }
        _ => general(base),
    };
    if even { cut(result, 0.0, f64::INFINITY) } else { result }
}

pub(super) fn modulo(x: Interval, y: Interval) -> Interval {
    let turns = Interval::unary(Unary::Floor, x / y);
    let (low, high) = (y.low.min(0.0), y.high.max(0.0));
    if !turns.is_defined() {
        turns
    } else if turns.low == turns.high {
        cut(x - turns * y, low, high)
    } else {
        Interval::new(low, high)
    }
}

/// `atan2(y, x)`. Away from the origin and the cut, its extremes over a box are at the corners.
pub(super) fn angle(y: Interval, x: Interval) -> Interval {
    let on_cut = x.low < 0.0 && y.low < 0.0 && y.high >= 0.0;
    if on_cut || (x.contains(0.0) && y.contains(0.0)) {
        return library(-PI).hull(library(PI));
    }
    y.corners(x, |y, x| library(libm::atan2(y + 0.0, x + 0.0)))
}

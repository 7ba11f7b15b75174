//! Encloses one rounded operation. Its exact residual tells which way it rounded, so results that
//! are exact stay points, as integer states and comparisons need.

use super::Interval;

/// Below this a residual may underflow, and its sign says nothing.
const TINY: f64 = 1e-140;

/// The doubles around `value`, given the sign of the true result less `value`, or NaN if unknown.
fn around(value: f64, residual: f64) -> Interval {
    let known = residual.is_finite() && value.is_finite();
    Interval::new(
        if known && residual >= 0.0 { value } else { value.next_down() },
        if known && residual <= 0.0 { value } else { value.next_up() },
    )
}

pub(super) fn sum(x: f64, y: f64) -> Interval {
    let value = x + y;
    let from_y = value - x;
    around(value, (x - (value - from_y)) + (y - from_y))
}

pub(super) fn product(x: f64, y: f64) -> Interval {
    // An infinite end stands for large numbers, which zero still annuls.
    if x == 0.0 || y == 0.0 {
        return around(0.0, 0.0);
    }
    let value = x * y;
    around(value, if value.abs() < TINY { f64::NAN } else { x.mul_add(y, -value) })
}

pub(super) fn quotient(x: f64, y: f64) -> Interval {
    // Where both are infinite, the corner with a finite divisor gives the other bound.
    if x == 0.0 || y.is_infinite() {
        return around(0.0, 0.0);
    }
    let value = x / y;
    around(value, if value.abs().min(x.abs()) < TINY { f64::NAN } else { (-value).mul_add(y, x) * y.signum() })
}

pub(super) fn root(x: f64) -> Interval {
    let value = x.sqrt();
    around(value, if x > 0.0 && x < TINY { f64::NAN } else { (-value).mul_add(value, x) })
}

/// Encloses a function of libm, whose errors stay below three units in the last place.
pub(super) fn library(value: f64) -> Interval {
    (0..6).fold(around(value, f64::NAN), |x, _| Interval::new(x.low.next_down(), x.high.next_up()))
}

//! Interval arithmetic with outward rounding.

mod functions;
mod rounding;

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::expression::{Binary, Number, Unary};

/// A closed interval of real numbers. An infinite end means that there is no bound on that side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// The result where there may be a pole or no number at all. It spreads as not-a-number does.
    #[doc(hidden)]
    pub const UNDEFINED: Interval = Interval { low: f64::NAN, high: f64::NAN };

    /// The numbers from `low` to `high`.
    pub fn new(low: f64, high: f64) -> Interval {
        if low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY {
            Interval { low, high }
        } else {
            Interval::UNDEFINED
        }
    }

    /// Whether the expression has a value at every point that it was enclosed over.
    pub fn is_defined(self) -> bool {
        self.low <= self.high
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Interval) -> Interval {
        if self.is_defined() && other.is_defined() {
            Interval::new(self.low.min(other.low), self.high.max(other.high))
        } else {
            Interval::UNDEFINED
        }
    }

    pub(crate) fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    fn truth(surely: bool, possibly: bool) -> Interval {
        Interval::new(surely.into(), possibly.into())
    }

    /// The hull of `enclose` over the four pairs of ends.
    fn corners(self, other: Interval, enclose: impl Fn(f64, f64) -> Interval) -> Interval {
        let row = |x| match other.low == other.high {
            true => enclose(x, other.low),
            false => enclose(x, other.low).hull(enclose(x, other.high)),
        };
        if self.low == self.high { row(self.low) } else { row(self.low).hull(row(self.high)) }
    }
}

#[doc(hidden)]
impl Interval {
    /// Every number.
    pub const WHOLE: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// What two enclosures of the same numbers say together. One that is defined proves that they are numbers.
    pub fn and(self, other: Interval) -> Interval {
        match (self.is_defined(), other.is_defined()) {
            (true, true) => Interval::new(self.low.max(other.low), self.high.min(other.high)),
            (true, false) => self,
            (false, _) => other,
        }
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// No number of it is further than this from its [`middle`](Self::middle).
    pub fn radius(self) -> f64 {
        let offsets = self - Interval::constant(self.middle());
        if offsets.is_defined() { offsets.high.max(-offsets.low) } else { f64::INFINITY }
    }
}

impl Neg for Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Interval;
    fn add(self, other: Interval) -> Interval {
        Interval::new(rounding::sum(self.low, other.low).low, rounding::sum(self.high, other.high).high)
    }
}

impl Sub for Interval {
    type Output = Interval;
    fn sub(self, other: Interval) -> Interval {
        self.add(-other)
    }
}

impl Mul for Interval {
    type Output = Interval;
    fn mul(self, other: Interval) -> Interval {
        if self.is_defined() && other.is_defined() {
            self.corners(other, rounding::product)
        } else {
            Interval::UNDEFINED
        }
    }
}

impl Div for Interval {
    type Output = Interval;
    fn div(self, other: Interval) -> Interval {
        if self.is_defined() && other.is_defined() && !other.contains(0.0) {
            self.corners(other, rounding::quotient)
        } else {
            Interval::UNDEFINED
        }
    }
}

impl Number for Interval {
    fn constant(value: f64) -> Interval {
        Interval::new(value, value)
    }

    fn unary(operation: Unary, x: Interval) -> Interval {
        let at = |x| f64::unary(operation, x);
        match operation {
            _ if !x.is_defined() => x,
            Unary::Neg => -x,
            Unary::Not => Interval::select(x, Interval::constant(0.0), Interval::constant(1.0)),
            Unary::Sin | Unary::Cos => functions::wave(x, operation),
            Unary::Tan => functions::tangent(x),
            Unary::Ln if x.low <= 0.0 => Interval::UNDEFINED,
            Unary::Asin | Unary::Acos | Unary::Atan | Unary::Tanh | Unary::Exp | Unary::Ln => {
                functions::monotone(x, operation)
            }
            Unary::Sqrt => rounding::root(x.low).hull(rounding::root(x.high)),
            Unary::Abs => Interval::new(x.low.max(-x.high).max(0.0), x.high.max(-x.low)),
            Unary::Sign | Unary::Floor => Interval::new(at(x.low), at(x.high)),
        }
    }

    fn binary(operation: Binary, x: Interval, y: Interval) -> Interval {
        let [no, yes] = [0.0, 1.0].map(Interval::constant);
        match operation {
            Binary::And => Interval::select(x, Interval::select(y, yes, no), no),
            Binary::Or => Interval::select(x, yes, Interval::select(y, yes, no)),
            _ if !x.is_defined() || !y.is_defined() => Interval::UNDEFINED,
            Binary::Add => x + y,
            Binary::Sub => x - y,
            Binary::Mul => x * y,
            Binary::Div => x / y,
            Binary::Pow => functions::power(x, y),
            Binary::Mod => functions::modulo(x, y),
            Binary::Min => Interval::new(x.low.min(y.low), x.high.min(y.high)),
            Binary::Max => Interval::new(x.low.max(y.low), x.high.max(y.high)),
            Binary::Atan2 => functions::angle(x, y),
            Binary::Less => Interval::truth(x.high < y.low, x.low < y.high),
            Binary::LessEqual => Interval::truth(x.high <= y.low, x.low <= y.high),
            Binary::Equal => Interval::truth(x.low == x.high && x == y, x.low <= y.high && y.low <= x.high),
        }
    }

    fn square(x: Interval) -> Interval {
        let size = Interval::unary(Unary::Abs, x);
        let square = size * size;
        // Underflow is rounded outwards, past 0.
        if square.low < 0.0 { Interval::new(0.0, square.high) } else { square }
    }

    fn select(condition: Interval, then: Interval, otherwise: Interval) -> Interval {
        if !condition.is_defined() {
            condition
        } else if !condition.contains(0.0) {
            then
        } else if condition.low == condition.high {
            otherwise
        } else {
            then.hull(otherwise)
        }
    }
}

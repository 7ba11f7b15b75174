//! Student's t distribution, with tails that keep their digits at both extremes.

use std::ops::RangeInclusive;

use statrs::function::beta::{beta_reg, ln_beta};

pub(super) const DEGREES: RangeInclusive<f64> = 1.0..=1000.0;

/// The incomplete beta function takes smaller arguments for 0. There, the first terms of its series are enough.
const TINY: f64 = 1e-12;

/// With so many degrees of freedom.
#[derive(Clone, Copy)]
pub(super) struct Student(pub(super) f64);

impl Student {
    pub(super) fn height(self, t: f64) -> f64 {
        libm::exp(-0.5 * (self.0 + 1.0) * libm::log1p(t * t / self.0))
    }

    fn peak(self) -> f64 {
        libm::exp(-ln_beta(0.5 * self.0, 0.5)) / self.0.sqrt()
    }

    /// The mass beyond `t`, which is not negative.
    pub(super) fn tail(self, t: f64) -> f64 {
        let Student(df) = self;
        let outer = 1.0 / (1.0 + t * t / df);
        let inner = 1.0 / (1.0 + df / (t * t));
        if inner < TINY {
            0.5 - self.peak() * t
        } else if t < 1.0 {
            0.5 - 0.5 * beta_reg(0.5, 0.5 * df, inner)
        } else if outer < TINY {
            self.peak() / df.sqrt() * libm::pow(df.sqrt() / t, df)
        } else {
            0.5 * beta_reg(0.5 * df, 0.5, outer)
        }
    }

    /// The point beyond which lies this `tail`, of at most a half. By Newton's method on logarithms, within a bracket.
    pub(super) fn with_tail(self, tail: f64) -> f64 {
        let peak = self.peak();
        // The density is at most its peak, and at most the power that it tends to.
        let mut low = (0.5 - tail) / peak;
        let mut high = (self.0.sqrt() * libm::pow(peak / self.0.sqrt() / tail, self.0.recip())).min(1e300);
        if low <= 0.0 {
            return 0.0;
        }
        let mut t = if tail > 0.2 { low } else { high.min(2.0) };
        for _ in 0..200 {
            let own = self.tail(t);
            if own > tail {
                low = t
            } else {
                high = t
            }
            let newton = t * libm::exp(libm::log(own / tail) * own / (t * peak * self.height(t)));
            if (newton - t).abs() <= 1e-11 * t {
                return newton;
            }
            t = if low < newton && newton < high { newton } else { low.sqrt() * high.sqrt() };
            if high - low <= 1e-13 * high {
                break;
            }
        }
        t
    }
}

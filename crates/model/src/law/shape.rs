//! The families of distributions, before any clamp or truncation.

use std::f64::consts::SQRT_2;

use statrs::distribution::{ContinuousCDF, Normal};

use super::student::{DEGREES, Student};

/// Standard deviations beyond which a normal law has less than 1e-17 of its mass.
const NORMAL_BULK: f64 = 8.5;

/// The mass that the bulk of any other law leaves out on one side.
const NEGLIGIBLE: f64 = 9e-18;

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Normal { mean: f64, std: f64 },
    Uniform { low: f64, high: f64 },
    Laplace { mean: f64, scale: f64 },
    Exponential { rate: f64 },
    Student { df: f64, mean: f64, scale: f64 },
    Triangular { low: f64, mode: f64, high: f64 },
}

/// The masses on both sides of a point `z` from the middle of a symmetric law, given that of the `far` side.
fn sides(z: f64, far: f64) -> [f64; 2] {
    if z < 0.0 { [far, 1.0 - far] } else { [1.0 - far, far] }
}

impl Shape {
    pub(crate) fn check(self) -> Result<(), String> {
        match self {
            Shape::Normal { std, .. } if std < 0.0 => {
                Err(format!("a standard deviation cannot be negative, but this is {std}"))
            }
            Shape::Uniform { low, high } | Shape::Triangular { low, high, .. }
                if low > high || !(high - low).is_finite() =>
            {
                Err(format!("`low` must not exceed `high`, but they are {low} and {high}"))
            }
            Shape::Triangular { low, mode, high } if !(low..=high).contains(&mode) => {
                Err(format!("the `mode` must lie from {low} to {high}, but it is {mode}"))
            }
            Shape::Laplace { scale, .. } | Shape::Student { scale, .. } if scale < 0.0 => {
                Err(format!("a scale cannot be negative, but this is {scale}"))
            }
            Shape::Exponential { rate } if !(rate > 0.0 && rate.recip().is_finite()) => {
                Err(format!("a rate must be positive, but this is {rate}"))
            }
            Shape::Student { df, .. } if !DEGREES.contains(&df) => {
                let (least, most) = DEGREES.into_inner();
                Err(format!("`df` must lie from {least} to {most}, but it is {df}; beyond that, use `normal`"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn support(self) -> (f64, f64) {
        match self {
            Shape::Normal { mean, std: scale }
            | Shape::Laplace { mean, scale }
            | Shape::Student { mean, scale, .. } => {
                if scale == 0.0 {
                    (mean, mean)
                } else {
                    (f64::NEG_INFINITY, f64::INFINITY)
                }
            }
            Shape::Uniform { low, high } | Shape::Triangular { low, high, .. } => (low, high),
            Shape::Exponential { .. } => (0.0, f64::INFINITY),
        }
    }

    /// The masses below and above `x`, each accurate where it is the smaller.
    pub(super) fn tails(self, x: f64) -> [f64; 2] {
        match self {
            Shape::Normal { mean, std } => sides(x - mean, 0.5 * libm::erfc(((x - mean) / std).abs() / SQRT_2)),
            Shape::Uniform { low, high } => [x - low, high - x].map(|part| (part / (high - low)).clamp(0.0, 1.0)),
            Shape::Laplace { mean, scale } => sides(x - mean, 0.5 * libm::exp(-((x - mean) / scale).abs())),
            Shape::Exponential { rate } => [-libm::expm1(-rate * x.max(0.0)), libm::exp(-rate * x.max(0.0))],
            Shape::Student { df, mean, scale } => sides(x - mean, Student(df).tail(((x - mean) / scale).abs())),
            Shape::Triangular { low, mode, high } if x < mode => slope_tails(x - low, mode - low, high - mode),
            Shape::Triangular { low, mode, high } => {
                let [above, below] = slope_tails(high - x, high - mode, mode - low);
                [below, above]
            }
        }
    }

    /// The point that has these `tails`.
    pub(super) fn with_tails(self, [below, above]: [f64; 2]) -> f64 {
        let far = below.min(above).min(0.5);
        let side = if below < above { -1.0 } else { 1.0 };
        match self {
            Shape::Normal { mean, std } => mean - side * (std * Normal::standard().inverse_cdf(far)),
            Shape::Uniform { low, high } => low + below * (high - low),
            Shape::Laplace { mean, scale } => mean - side * scale * libm::log(2.0 * far),
            Shape::Exponential { rate } if below < above => -libm::log1p(-below) / rate,
            Shape::Exponential { rate } => -libm::log(above) / rate,
            Shape::Student { df, mean, scale } => mean + side * scale * Student(df).with_tail(far),
            Shape::Triangular { low, mode, high } => {
                let width = high - low;
                if below * width < mode - low {
                    low + width * (below * ((mode - low) / width)).sqrt()
                } else {
                    high - width * (above * ((high - mode) / width)).sqrt()
                }
            }
        }
    }

    /// A finite interval that leaves out a negligible part of the mass that is `kept`.
    pub(super) fn bulk(self, kept: f64) -> (f64, f64) {
        match self {
            Shape::Normal { mean, std } => {
                let reach = std * (NORMAL_BULK * NORMAL_BULK - 2.0 * kept.ln()).sqrt();
                (mean - reach, mean + reach)
            }
            _ => self.bulk_but(NEGLIGIBLE * kept),
        }
    }

    /// An interval that leaves out at most this `mass` on each side.
    pub(super) fn bulk_but(self, mass: f64) -> (f64, f64) {
        match self {
            Shape::Normal { mean, std } => {
                let reach = std * (-2.0 * mass.ln()).sqrt();
                (mean - reach, mean + reach)
            }
            Shape::Uniform { .. } | Shape::Triangular { .. } => self.support(),
            Shape::Exponential { .. } => (0.0, self.with_tails([1.0, mass])),
            Shape::Laplace { .. } | Shape::Student { .. } => {
                (self.with_tails([mass, 1.0]), self.with_tails([1.0, mass]))
            }
        }
    }

    /// See [`super::Law::bend`].
    pub(super) fn bend(self, order: i32) -> f64 {
        match self {
            // By Cramér's bound on Hermite functions.
            Shape::Normal { std, .. } => 0.44 * (1..order).map(f64::from).product::<f64>().sqrt() / std.powi(order),
            Shape::Uniform { .. } => 0.0,
            Shape::Triangular { .. } if order > 2 => 0.0,
            Shape::Laplace { scale, .. } => 0.5 / scale.powi(order),
            Shape::Exponential { rate } => rate.powi(order),
            Shape::Triangular { .. } | Shape::Student { .. } => f64::INFINITY,
        }
    }

    /// In proportion to the density at a point of the support.
    pub(super) fn height(self, x: f64) -> f64 {
        match self {
            Shape::Normal { mean, std } => libm::exp(-0.5 * ((x - mean) / std).powi(2)),
            Shape::Uniform { .. } => 1.0,
            Shape::Laplace { mean, scale } => libm::exp(-((x - mean) / scale).abs()),
            Shape::Exponential { rate } => libm::exp(-rate * x),
            Shape::Student { df, mean, scale } => Student(df).height((x - mean) / scale),
            Shape::Triangular { low, mode, .. } if x < mode => (x - low) / (mode - low),
            Shape::Triangular { mode, high, .. } => (high - x) / (high - mode).max(f64::MIN_POSITIVE),
        }
    }

    /// Where the density has a corner.
    pub(super) fn kink(self) -> Option<f64> {
        match self {
            Shape::Laplace { mean: at, .. } | Shape::Triangular { mode: at, .. } => Some(at),
            _ => None,
        }
    }

    /// The distance over which the density near `x` bends no more than a standard normal one does over 1.
    pub(super) fn smoothness(self, x: f64) -> f64 {
        match self {
            Shape::Normal { mean, std } => std / (((x - mean) / std).abs() / 4.0).max(1.0),
            Shape::Uniform { .. } | Shape::Triangular { .. } => f64::INFINITY,
            Shape::Laplace { scale, .. } => scale,
            Shape::Exponential { rate } => rate.recip(),
            Shape::Student { mean, scale, .. } => scale.max((x - mean).abs() / 2.0) / 3.0,
        }
    }

    /// About how many roundings a tail is out by, with room to spare.
    pub(super) fn roundings(self) -> f64 {
        match self {
            // It is the exponential of a difference of logarithms of this size.
            Shape::Student { df, .. } => 256.0 + 16.0 * df * (df + 2.0).ln(),
            _ => 16.0,
        }
    }
}

/// The masses of a triangle short of and beyond a point `along` a slope of this `length`, where the `other` follows.
fn slope_tails(along: f64, length: f64, other: f64) -> [f64; 2] {
    if along <= 0.0 {
        return [0.0, 1.0];
    }
    let width = length + other;
    [(along / length) * (along / width), (other + (length - along) * (1.0 + along / length)) / width]
}

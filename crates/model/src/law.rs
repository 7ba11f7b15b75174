//! Continuous distributions of one noise.

use std::f64::consts::SQRT_2;

use statrs::distribution::{ContinuousCDF, Normal};

/// Standard deviations beyond which a normal law has less than 1e-17 of its mass.
const BULK: f64 = 8.5;

/// How a noise is kept within bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// It is not.
    None,
    /// Mass beyond the bounds piles up on them.
    Clamp(f64, f64),
    /// Mass beyond the bounds is dropped, and the rest renormalised.
    Truncate(f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Normal { mean: f64, std: f64 },
    Uniform { low: f64, high: f64 },
}

impl Shape {
    pub(crate) fn support(self) -> (f64, f64) {
        match self {
            Shape::Normal { mean, std: 0.0 } => (mean, mean),
            Shape::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Shape::Uniform { low, high } => (low, high),
        }
    }

    /// The masses below and above `x`, each accurate where it is the smaller.
    fn tails(self, x: f64) -> [f64; 2] {
        match self {
            Shape::Normal { mean, std } => {
                let far = 0.5 * libm::erfc(((x - mean) / std).abs() / SQRT_2);
                if x < mean { [far, 1.0 - far] } else { [1.0 - far, far] }
            }
            Shape::Uniform { low, high } => [x - low, high - x].map(|part| (part / (high - low)).clamp(0.0, 1.0)),
        }
    }
}

/// The mass between two points, from their tails, by the difference that cancels least.
fn between(low: [f64; 2], high: [f64; 2]) -> f64 {
    (if high[0] <= low[1] { high[0] - low[0] } else { low[1] - high[1] }).max(0.0)
}

/// The plain normal law that another is made from.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bell {
    pub mean: f64,
    pub std: f64,
    /// The mass that a clamp or a truncation moves, which bounds the distance between the two in total variation.
    pub moved: f64,
}

/// A density on an interval, with atoms at the ends where it is clamped.
#[derive(Clone, Debug, PartialEq)]
pub struct Law {
    shape: Shape,
    support: (f64, f64),
    tails: [[f64; 2]; 2],
    atoms: [Option<f64>; 2],
    /// The mass that truncation keeps, or 1.
    kept: f64,
}

impl Law {
    /// `shape` restricted to `support`, which has a positive length within its own.
    pub(crate) fn new(shape: Shape, support: (f64, f64), truncated: bool) -> Result<Law, String> {
        let tails = [shape.tails(support.0), shape.tails(support.1)];
        let whole = shape.support();
        let atoms = [
            (!truncated && support.0 > whole.0).then_some(tails[0][0]),
            (!truncated && support.1 < whole.1).then_some(tails[1][1]),
        ];
        let kept = if truncated { between(tails[0], tails[1]) } else { 1.0 };
        if kept < 1e-200 {
            return Err("the truncation leaves no mass".into());
        }
        Ok(Law { shape, support, tails, atoms, kept })
    }

    #[doc(hidden)]
    pub fn bell(&self) -> Option<Bell> {
        let Shape::Normal { mean, std } = self.shape else { return None };
        let moved = (self.tails[0][0] + self.tails[1][1]) * (1.0 + 1e-9);
        Some(Bell { mean, std, moved })
    }

    /// The least and greatest values, which may be infinite.
    pub fn support(&self) -> (f64, f64) {
        self.support
    }

    /// The masses that a clamp piles on the two ends of the support.
    pub fn atoms(&self) -> [Option<f64>; 2] {
        self.atoms
    }

    /// A finite interval outside which the density has less than 2e-17 of the mass.
    pub fn bulk(&self) -> (f64, f64) {
        let Shape::Normal { mean, std } = self.shape else { return self.support };
        let reach = std * (BULK * BULK - 2.0 * self.kept.ln()).sqrt();
        let (low, high) = self.support;
        ((mean - reach).clamp(low, high), (mean + reach).clamp(low, high))
    }

    /// Calls `each` with the density's mass between each two neighbours of the ascending `cuts`.
    pub fn masses(&self, cuts: impl IntoIterator<Item = f64>, mut each: impl FnMut(f64)) {
        let mut last = None;
        for cut in cuts {
            let tails = match cut {
                _ if cut <= self.support.0 => self.tails[0],
                _ if cut >= self.support.1 => self.tails[1],
                _ => self.shape.tails(cut),
            };
            if let Some(last) = last.replace(tails) {
                each(between(last, tails) / self.kept);
            }
        }
    }

    /// A bound on the absolute error of one result of [`Law::masses`], or of an atom.
    pub fn mass_error(&self) -> f64 {
        // A tail at z has a relative error of about z² roundings, and truncation magnifies it.
        let tail = self.tails[1][0].min(self.tails[0][1]).max(self.kept);
        16.0 * f64::EPSILON * (1.0 - 2.0 * tail.ln()) * tail / self.kept
    }

    /// The value below which the share `u` of the mass lies, for `u` strictly between 0 and 1.
    pub(crate) fn quantile(&self, u: f64) -> f64 {
        let (low, high) = self.support;
        let tails = match self.atoms {
            [Some(atom), _] if u <= atom => return low,
            [_, Some(atom)] if 1.0 - u <= atom => return high,
            [None, None] => [self.tails[0][0] + u * self.kept, self.tails[1][1] + (1.0 - u) * self.kept],
            _ => [u, 1.0 - u],
        };
        let x = match self.shape {
            Shape::Uniform { low, high } => low + tails[0] * (high - low),
            Shape::Normal { mean, std } => {
                let z = Normal::standard().inverse_cdf(tails[0].min(tails[1]).min(0.5));
                if tails[0] < tails[1] { mean + std * z } else { mean - std * z }
            }
        };
        x.clamp(low, high)
    }
}

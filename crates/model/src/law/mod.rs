//! Continuous distributions of one noise.

mod quadrature;
mod shape;
mod student;

pub use quadrature::{Sample, gauss_legendre};
pub use shape::Shape;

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
    bulk: (f64, f64),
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
        let (low, high) = shape.bulk(kept);
        let bulk = (low.clamp(support.0, support.1), high.clamp(support.0, support.1));
        Ok(Law { shape, support, tails, atoms, kept, bulk })
    }

    #[doc(hidden)]
    pub fn standard_normal() -> Law {
        let tails = [[0.0, 1.0], [1.0, 0.0]];
        let shape = Shape::Normal { mean: 0.0, std: 1.0 };
        Law { shape, support: shape.support(), tails, atoms: [None; 2], kept: 1.0, bulk: shape.bulk(1.0) }
    }

    /// If it is normal, and neither clamped nor truncated.
    #[doc(hidden)]
    pub fn plain_normal(&self) -> Option<Bell> {
        self.bell().filter(|_| self.support == (f64::NEG_INFINITY, f64::INFINITY))
    }

    /// Whether its tails fall more slowly than a normal law's.
    #[doc(hidden)]
    pub fn has_long_tails(&self) -> bool {
        matches!(self.shape, Shape::Laplace { .. } | Shape::Exponential { .. } | Shape::Student { .. })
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
        self.bulk
    }

    /// An interval beyond each end of which the density has about this `mass` at the most.
    #[doc(hidden)]
    pub fn within_tails(&self, mass: f64) -> (f64, f64) {
        let (low, high) = self.shape.bulk_but(mass * self.kept);
        (low.clamp(self.support.0, self.bulk.0), high.clamp(self.bulk.1, self.support.1))
    }

    /// Where the density has a corner, if it does.
    #[doc(hidden)]
    pub fn kink(&self) -> Option<f64> {
        self.shape.kink()
    }

    /// A bound on the derivative of this `order`, at least 2, of its distribution function. It holds within the support
    /// and beside a kink, and may be infinite.
    #[doc(hidden)]
    pub fn bend(&self, order: i32) -> f64 {
        self.shape.bend(order) / self.kept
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

    /// Calls `each` with one value, and the mass, of each stretch between the `thresholds`, and of each atom.
    #[doc(hidden)]
    pub fn cases(&self, thresholds: &mut Vec<f64>, mut each: impl FnMut(Sample)) {
        let (low, high) = self.support;
        thresholds.retain(|&threshold| low < threshold && threshold < high);
        thresholds.extend([low, high]);
        thresholds.sort_by(f64::total_cmp);
        thresholds.dedup();
        let mut stretches = thresholds.windows(2);
        self.masses(thresholds.iter().copied(), |mass| {
            if let Some(&[from, to]) = stretches.next() {
                each(Sample { at: Law::within(from, to), mass });
            }
        });
        for (atom, at) in self.atoms.into_iter().zip([low, high]) {
            if let Some(mass) = atom {
                each(Sample { at, mass });
            }
        }
    }

    /// A number well between two others, which may be infinite.
    #[doc(hidden)]
    pub fn within(from: f64, to: f64) -> f64 {
        match (from.is_finite(), to.is_finite()) {
            (true, true) => from.midpoint(to),
            (true, false) => from + from.abs().max(1.0),
            (false, true) => to - to.abs().max(1.0),
            (false, false) => 0.0,
        }
    }

    /// A bound on the absolute error of one result of [`Law::masses`], or of an atom.
    pub fn mass_error(&self) -> f64 {
        // A tail at z has a relative error of about z² roundings, and truncation magnifies it.
        let tail = self.tails[1][0].min(self.tails[0][1]).max(self.kept);
        self.shape.roundings() * f64::EPSILON * (1.0 - 2.0 * tail.ln()) * tail / self.kept
    }

    /// The value below which the share `u` of the mass lies, for `u` strictly between 0 and 1.
    #[doc(hidden)]
    pub fn quantile(&self, u: f64) -> f64 {
        let (low, high) = self.support;
        let tails = match self.atoms {
            [Some(atom), _] if u <= atom => return low,
            [_, Some(atom)] if 1.0 - u <= atom => return high,
            [None, None] => [self.tails[0][0] + u * self.kept, self.tails[1][1] + (1.0 - u) * self.kept],
            _ => [u, 1.0 - u],
        };
        self.shape.with_tails(tails).clamp(low, high)
    }
}

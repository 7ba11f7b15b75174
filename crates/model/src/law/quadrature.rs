//! Gauss-Legendre rules, and with them the means of polynomials over a stretch of a law.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::Law;

/// The longest panel, in units of what the integrand bends over.
const LONGEST: f64 = 3.0;

const MOST_POINTS: usize = 24;

/// A value of a noise, and the mass that it stands for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub at: f64,
    pub mass: f64,
}

/// By the number of points, on the interval from 0 to 1.
static RULES: LazyLock<Vec<Vec<Sample>>> =
    LazyLock::new(|| (0..=MOST_POINTS).map(|points| (0..points).map(|index| root(points, index)).collect()).collect());

/// One root of a Legendre polynomial, with its weight.
fn root(degree: usize, index: usize) -> Sample {
    let n = degree as f64;
    let mut x = libm::cos(PI * (index as f64 + 0.75) / (n + 0.5));
    let mut slope = 1.0;
    for _ in 0..8 {
        let (mut value, mut previous) = (x, 1.0);
        for k in (1..degree).map(|k| k as f64) {
            (value, previous) = (((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0), value);
        }
        slope = n * (x * value - previous) / (x * x - 1.0);
        x -= value / slope;
    }
    Sample { at: 0.5 * (1.0 - x), mass: 1.0 / ((1.0 - x * x) * slope * slope) }
}

/// Points that integrate, to about 1e-13, a polynomial of this `degree` times what bends over the distance `smoothness`.
#[doc(hidden)]
pub fn gauss_legendre(from: f64, to: f64, smoothness: f64, degree: usize) -> impl Iterator<Item = Sample> {
    let panels = ((to - from) / smoothness / LONGEST).ceil().max(1.0);
    let width = (to - from) / panels;
    let points = match width / smoothness {
        0.0 => 2,
        ..0.2 => 4,
        ..0.7 => 6,
        ..1.5 => 8,
        _ => 12,
    };
    let rule = &RULES[(points + degree.div_ceil(2)).min(MOST_POINTS)];
    (0..panels as usize).flat_map(move |panel| {
        rule.iter().map(move |own| Sample { at: from + (panel as f64 + own.at) * width, mass: own.mass * width })
    })
}

impl Law {
    /// Replaces `samples` by some that share the `mass` of a stretch as the density does, for polynomials of a `degree`.
    #[doc(hidden)]
    pub fn spread_over(&self, (from, to): (f64, f64), mass: f64, degree: usize, samples: &mut Vec<Sample>) {
        samples.clear();
        let (mut start, end) = (from.max(self.bulk.0), to.min(self.bulk.1));
        while start < end {
            let smoothness = self.shape.smoothness(start);
            let kink = self.shape.kink().filter(|&kink| start < kink).unwrap_or(end);
            let stop = (start + LONGEST * smoothness).max(start.next_up()).min(end).min(kink);
            let weighed = |own: Sample| Sample { mass: own.mass * self.shape.height(own.at), ..own };
            samples.extend(gauss_legendre(start, stop, smoothness, degree).map(weighed));
            start = stop;
        }
        let total: f64 = samples.iter().map(|sample| sample.mass).sum();
        if total > 0.0 {
            samples.iter_mut().for_each(|sample| sample.mass = sample.mass / total * mass);
        } else {
            *samples = vec![Sample { at: Law::within(from, to), mass }];
        }
    }
}

//! The normal noise of one axis, as the sum of a wide and a narrow one.
//!
//! The wide one leads from the points of a lattice to the cells, and the narrow one from a landing to a few of those
//! points. By Poisson's summation formula the lattice changes the density by a share of at most 2·exp(−2π²s²), where s is
//! the product of the two deviations over that of the whole, in spacings. That is 3.4e-16.

use pulp::Simd;
use rayon::prelude::*;
use safeset_grid::Axis;
use safeset_mdp::Row;
use safeset_model::Law;

use crate::simd::{LANES, blend, dot, vectorised};

/// The points of the lattice that a landing reads, and how many of them come before the last that is not above it.
pub(super) const TAPS: usize = 3 * LANES;
const BEFORE: usize = TAPS / 2 - 1;

/// The deviation of the narrow noise in spacings, and its share of the variance.
const NARROW: f64 = 1.43;
const NARROW_SHARE: f64 = 0.1;

/// The deviations beyond which a tail is under 1e-17.
const REACH: f64 = 8.5;

/// What the lattice, the narrow noise beyond the taps, and those tails add to an error, in all.
const METHOD_ERROR: f64 = 1e-15;

/// Lengths are in cells, from the first node.
pub(super) struct Bell {
    pub(super) axis: usize,
    /// With one beyond each end, which stands for all that are there.
    pub(super) cells: usize,
    pub(super) points: usize,
    mean: f64,
    std: f64,
    spacing: f64,
    /// The weights of the taps of a landing that is on a point, to any scale.
    shape: [f64; TAPS],
    /// For each point, once they are [integrated](Bell::integrate).
    bands: Vec<Band>,
}

/// The masses that the wide noise gives to the cells from the `first` on.
struct Band {
    first: usize,
    masses: Vec<f64>,
}

impl Bell {
    /// Of a noise that moves a state along the `own` axis with this `mean` and `std`. One that is narrower than a cell
    /// would need a lattice far finer than the grid, and one of a million cells would lose their edges to rounding.
    pub(super) fn new(axis: usize, own: &Axis, mean: f64, std: f64) -> Option<Bell> {
        let (mean, std) = (mean / own.width(), std / own.width());
        if own.is_periodic() || !(1.0..1e6).contains(&std) || !mean.is_finite() {
            return None;
        }
        let spacing = std * NARROW_SHARE.sqrt() / NARROW;
        let extent = own.points() as f64 + 2.0 * REACH * std;
        Some(Bell {
            axis,
            cells: own.points() + 2,
            points: ((extent / spacing) as usize + TAPS + 1).next_multiple_of(LANES),
            mean,
            std,
            spacing,
            shape: std::array::from_fn(|tap| libm::exp(-0.5 * ((tap as f64 - BEFORE as f64) / NARROW).powi(2))),
            bands: Vec::new(),
        })
    }

    /// From any lower, all the mass ends beyond the first node.
    fn lowest(&self) -> f64 {
        -0.5 - REACH * self.std
    }

    /// The most cells that the bulk of the noise covers.
    pub(super) fn width(&self) -> usize {
        self.cells.min((2.1 * REACH * self.std) as usize + 3)
    }

    /// What it adds to the error of an expectation: by the method, the masses of the bands and of the rows, the sums,
    /// and the positions.
    pub(super) fn error(&self) -> f64 {
        let masses = self.width() as f64 * Law::standard_normal().mass_error();
        let positions = (self.points as f64 + 2.0 * self.mean.abs() / self.std) * f64::EPSILON;
        METHOD_ERROR + masses + Row::rounding(self.width() + 3 * TAPS) + positions
    }

    pub(super) fn integrate(&mut self) {
        let (law, wide) = (Law::standard_normal(), self.std * (1.0 - NARROW_SHARE).sqrt());
        let band = |point: usize| {
            // The first cell is the one before the first node.
            let centre = self.lowest() + (point as f64 - BEFORE as f64) * self.spacing + 1.0;
            let cell = |deviations: f64| ((centre + deviations * wide).round() as usize).min(self.cells - 1);
            let first = cell(-REACH);
            let edges = (first..cell(REACH)).map(|cell| (cell as f64 + 0.5 - centre) / wide);
            let mut masses = Vec::new();
            law.masses([f64::NEG_INFINITY].into_iter().chain(edges).chain([f64::INFINITY]), |mass| masses.push(mass));
            Band { first, masses }
        };
        self.bands = (0..self.points).into_par_iter().map(band).collect();
    }

    /// Takes `values` from its cells to its points. Those of one cell are `inner` in a row: one, or whole vectors.
    pub(super) fn smooth<S: Simd>(&self, simd: S, values: &[f64], inner: usize) -> Vec<f64> {
        let mut smoothed = vec![0.0; values.len() / self.cells * self.points];
        if inner == 1 {
            smoothed.par_chunks_mut(self.points).zip(values.par_chunks(self.cells)).for_each(|(out, line)| {
                vectorised(
                    simd,
                    #[inline(always)]
                    || {
                        for (out, band) in out.iter_mut().zip(&self.bands) {
                            *out = dot(simd, &band.masses, &line[band.first..]);
                        }
                    },
                );
            });
            return smoothed;
        }
        smoothed.par_chunks_mut(inner).enumerate().for_each_init(Vec::new, |terms, (row, out)| {
            let band = &self.bands[row % self.points];
            terms.clear();
            terms.extend((band.first..).map(|cell| cell * inner).zip(band.masses.iter().copied()));
            vectorised(
                simd,
                #[inline(always)]
                || blend(simd, terms, values, row / self.points * self.cells * inner, out),
            );
        });
        smoothed
    }

    /// Where a landing at a `position` on the axis lies on the lattice. Its whole part is the first tap.
    #[inline(always)]
    pub(super) fn place(&self, position: f64) -> f64 {
        ((position + self.mean - self.lowest()) / self.spacing).clamp(0.0, (self.points - TAPS) as f64)
    }

    /// Those of the taps of a landing at a [place](Bell::place). They sum to 1.
    #[inline(always)]
    pub(super) fn weights<S: Simd>(&self, simd: S, place: f64) -> [f64; TAPS] {
        // Moving a normal density along multiplies it by an exponential.
        let ratio = libm::exp((place - place as usize as f64) / (NARROW * NARROW));
        let mut powers = [1.0; TAPS];
        for tap in 1..LANES {
            powers[tap] = powers[tap - 1] * ratio;
        }
        let leap = powers[LANES - 1] * ratio;
        for tap in LANES..TAPS {
            powers[tap] = powers[tap - LANES] * leap;
        }
        let scale = dot(simd, &self.shape, &powers).recip();
        for (power, shape) in powers.iter_mut().zip(&self.shape) {
            *power *= shape * scale;
        }
        powers
    }
}

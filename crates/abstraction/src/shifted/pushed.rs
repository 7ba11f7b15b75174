//! The patterns of a density that is integrated over the cells.
//!
//! A cell's mass changes smoothly with the landing, except where an end of the support or a kink crosses an edge. So on
//! each short stretch of landings it is a polynomial, to within the rounding of the mass itself.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use safeset_grid::{Axis, SLACK};
use safeset_mdp::Row;
use safeset_model::Law;

use super::patterns::{AT_NODE, BITS, CELL, Patterns, crossing, fixed, shift};
use crate::simd::LANES;

/// What the polynomials of a row may be out by, in all.
const ERROR: f64 = 1e-15;

const TERMS: RangeInclusive<usize> = 2..=6;
const MOST_STRETCHES: usize = 2048;

/// Polynomials of a lower degree are quicker, as long as their table stays in a core's cache.
const COMFORTABLE_WEIGHTS: usize = 1 << 15;
const MOST_WEIGHTS: usize = 1 << 21;

/// A noise that moves a state by `offset + slope * noise` cells.
pub(super) struct Pushed<'a> {
    law: &'a Law,
    offset: f64,
    slope: f64,
}

/// How the masses are approximated.
#[derive(Clone, Copy)]
struct Fit {
    terms: usize,
    stretches: usize,
}

/// How far a cell's lower edge lies from a landing, where both are counted from the cell of the landing.
fn edge(cell: i64, fraction: f64) -> f64 {
    (cell as f64 - 0.5) - (fraction - AT_NODE as f64) / CELL as f64
}

impl<'a> Pushed<'a> {
    pub(super) fn new(axis: &Axis, law: &'a Law, offset: f64, slope: f64) -> Option<Self> {
        let pushed = Pushed { law, offset: offset / axis.width(), slope: slope / axis.width() };
        let (low, high) = law.bulk();
        let is_near = [low, high].iter().all(|noise| shift(axis, offset + slope * noise).is_some());
        // Tails go round a circle without end.
        let circles = axis.is_periodic() && pushed.tails() != [false; 2];
        let is_cut_short =
            pushed.tails().iter().zip(pushed.ordered(law.support())).any(|(&tail, end)| tail && end.is_finite());
        (pushed.slope.is_normal() && is_near && !circles && !is_cut_short).then_some(pushed)
    }

    /// The pushes of two values of the noise, the lower one first.
    fn ordered(&self, (low, high): (f64, f64)) -> [f64; 2] {
        let [low, high] = [low, high].map(|noise| self.offset + self.slope * noise);
        [low.min(high), low.max(high)]
    }

    /// Whether it goes on without end beyond its bulk, below and above.
    pub(super) fn tails(&self) -> [bool; 2] {
        let (bulk, support) = (self.ordered(self.law.bulk()), self.ordered(self.law.support()));
        [0, 1].map(|side| bulk[side] != support[side])
    }

    /// The density's mass between each two of some ascending pushes.
    fn masses(&self, cuts: &[f64]) -> Vec<f64> {
        let mut masses = Vec::with_capacity(cuts.len());
        let noises = cuts.iter().map(|cut| (cut - self.offset) / self.slope);
        if self.slope > 0.0 {
            self.law.masses(noises, |mass| masses.push(mass));
        } else {
            self.law.masses(noises.rev(), |mass| masses.push(mass));
            masses.reverse();
        }
        masses
    }

    /// The fewest terms whose table is small. The error is that of interpolation at Chebyshev's nodes, at every edge.
    fn fit(&self, width: usize) -> Option<Fit> {
        let mut fit = None;
        for terms in TERMS {
            let factorial = (1..=terms).product::<usize>() as f64;
            let bend = 4.0 * width as f64 * self.law.bend(terms as i32) / factorial;
            let stretches = ((bend / ERROR).powf(1.0 / terms as f64) / (4.0 * self.slope.abs())).ceil().max(1.0);
            let weights = stretches * (terms * width.next_multiple_of(LANES)) as f64;
            if stretches <= MOST_STRETCHES as f64 && weights <= MOST_WEIGHTS as f64 {
                fit = Some(Fit { terms, stretches: stretches as usize });
                if weights <= COMFORTABLE_WEIGHTS as f64 {
                    break;
                }
            }
        }
        fit
    }

    pub(super) fn patterns(&self, axis: &Axis) -> Option<Patterns> {
        let [low, high] = self.ordered(self.law.bulk()).map(fixed);
        // Touching a cell's edge is no entry, though an atom there lands beyond it.
        let entry = (low + fixed(2.0 * SLACK)).min(high);
        let width = Patterns::width(low, high);
        let fit = self.fit(width).filter(|_| width <= 4 * axis.points() + LANES)?;
        let kink = self.law.kink().map(|noise| fixed(self.offset + self.slope * noise + SLACK));
        let even = (1..=fit.stretches as i64).map(|stretch| stretch * CELL / fit.stretches as i64);
        let ends = [low, entry, high].into_iter().chain(kink).map(crossing).chain(even).collect();
        let mut patterns = Patterns::blank(axis, low, high, ends, fit.terms)?;

        let mut atoms = self.law.atoms();
        if self.slope < 0.0 {
            atoms.reverse();
        }
        if atoms[0].is_none() {
            patterns.pushes[0] = entry;
        }
        for pattern in 0..patterns.count() {
            let fractions = patterns.fractions(pattern);
            let cell = |push: i64| (push + fractions.start) >> BITS;
            let samples: Vec<Vec<f64>> = (0..fit.terms)
                .map(|node| {
                    self.between(cell(entry)..=cell(high), patterns.fraction_at(pattern, chebyshev(node, fit.terms)))
                })
                .collect();
            for (index, own) in (cell(entry)..=cell(high)).enumerate() {
                patterns.add(pattern, own, &polynomial(samples.iter().map(|masses| masses[index]).collect()));
            }
            for (atom, push) in atoms.into_iter().zip([low, high]) {
                if let Some(mass) = atom {
                    patterns.add(pattern, cell(push), &[mass]);
                }
            }
        }
        Some(patterns)
    }

    /// The masses of some `cells`, of which the first and the last reach to the end of a support that has one.
    fn between(&self, cells: RangeInclusive<i64>, fraction: f64) -> Vec<f64> {
        let mut cuts: Vec<f64> = (*cells.start()..=cells.end() + 1).map(|cell| edge(cell, fraction)).collect();
        let last = cuts.len() - 1;
        let [below, above] = self.tails();
        if !below {
            cuts[0] = f64::NEG_INFINITY;
        }
        if !above {
            cuts[last] = f64::INFINITY;
        }
        self.masses(&cuts)
    }

    /// Calls `each` with the cells that a landing at `position` reaches beyond those of its `bulk`, and their masses.
    /// Cells beyond `within` count as its ends.
    pub(super) fn each_tail(
        &self,
        position: i64,
        bulk: RangeInclusive<i64>,
        within: RangeInclusive<i64>,
        mut each: impl FnMut(i64, f64),
    ) {
        let edge = |cell: i64| edge(cell - (position >> BITS), (position & (CELL - 1)) as f64);
        let clamp = |cell: i64| cell.clamp(*within.start(), *within.end());
        let mut tail = |cells: RangeInclusive<i64>, low: f64, high: f64| {
            let cuts: Vec<f64> = [low].into_iter().chain(cells.clone().skip(1).map(edge)).chain([high]).collect();
            cells.zip(self.masses(&cuts)).for_each(|(cell, mass)| each(cell, mass));
        };
        let [below, above] = self.tails();
        if below {
            tail(*within.start()..=clamp(bulk.start() - 1), f64::NEG_INFINITY, edge(*bulk.start()));
        }
        if above {
            tail(clamp(bulk.end() + 1)..=*within.end(), edge(bulk.end() + 1), f64::INFINITY);
        }
    }

    /// The cells from a landing within which all but [`Row::FAINT`] of each tail lies.
    pub(super) fn faint_reach(&self) -> [f64; 2] {
        let [low, high] = self.ordered(self.law.within_tails(Row::FAINT));
        [low.floor() - 1.0, high.ceil() + 1.0]
    }

    /// A bound on the error of an expectation over so many cells: of the sums, of the masses, and of the cut tails.
    pub(super) fn rounding(&self, width: usize) -> f64 {
        2.0 * Row::rounding(width + 32) + 6.0 * self.law.mass_error() + 2.0 * ERROR
    }
}

fn chebyshev(node: usize, nodes: usize) -> f64 {
    libm::cos(PI * (node as f64 + 0.5) / nodes as f64)
}

/// The coefficients, lowest first, of the polynomial that has these `values` at Chebyshev's nodes.
fn polynomial(mut values: Vec<f64>) -> Vec<f64> {
    let terms = values.len();
    let nodes: Vec<f64> = (0..terms).map(|node| chebyshev(node, terms)).collect();
    // Newton's divided differences, and then his form multiplied out.
    for order in 1..terms {
        for i in (order..terms).rev() {
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
        }
    }
    for order in (0..terms - 1).rev() {
        for i in order..terms - 1 {
            values[i] -= nodes[order] * values[i + 1];
        }
    }
    values
}

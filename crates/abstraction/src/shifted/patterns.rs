//! The runs of weights that the noise makes, one for each part of a cell.
//!
//! Positions are fixed-point numbers of cells, so adding a draw is exact and every path agrees on
//! the pattern. They resolve 1e-12 of a cell, a thousandth of the grid's own slack.

use std::ops::{Range, RangeInclusive};

use pulp::Simd;
use safeset_grid::{Axis, HALF_WAY};
use safeset_mdp::Row;

use super::sparse::Sparse;
use crate::simd::{LANES, padded_dot, polynomial_dot};

pub(super) const BITS: u32 = 40;
pub(super) const CELL: i64 = 1 << BITS;

/// The fraction of a landing that is exactly on a node.
pub(super) const AT_NODE: i64 = CELL - 1 - fixed(HALF_WAY);

const BUCKET_BITS: u32 = 11;

/// The most cells of an axis or a shift. Sums of three stay far from overflow.
const REACH: f64 = (1 << 19) as f64;

const MOST_WEIGHTS: usize = 1 << 25;

/// The most outcomes whose weights are summed afresh for every pattern.
const MOST_WEIGHTED: usize = 20_000;

/// The most patterns that are also kept without their gaps.
const MOST_SPARSE: usize = 1024;

/// From so many cells for each entry on, it is quicker to pick the entries than to sum over all cells.
const GAPPY: usize = 5;

/// To the nearest, as an error of one sign would be a drift.
#[inline(always)]
pub(super) const fn fixed(cells: f64) -> i64 {
    (cells * CELL as f64 + 0.5f64.copysign(cells)) as i64
}

/// The fraction of a cell from which a `push` lands one cell further.
pub(super) fn crossing(push: i64) -> i64 {
    CELL - (push & (CELL - 1))
}

/// A displacement along `axis`.
pub(super) fn shift(axis: &Axis, distance: f64) -> Option<i64> {
    let cells = distance / axis.width();
    (cells.abs() < REACH).then(|| fixed(cells))
}

/// A point on `axis`, offset so that its whole part is the index of the nearest node.
#[inline(always)]
pub(super) fn position(axis: &Axis, x: f64) -> Option<i64> {
    // No shift brings a point back from this far, so it may as well be here. A circle has no far.
    let cells = axis.position(x);
    let near = cells.clamp(-4.0 * REACH, 4.0 * REACH);
    (near == cells || !(cells.is_nan() || axis.is_periodic())).then(|| fixed(near) + AT_NODE)
}

pub(super) struct Patterns {
    /// The first cell of a run, relative to the cell of the landing.
    first: i64,
    /// The least and the greatest push that enters a cell.
    pub(super) pushes: [i64; 2],
    /// The cells that a run may cover.
    pub(super) width: usize,
    /// That, rounded up to whole vectors.
    pub(super) padded: usize,
    /// The coefficients of a weight, as a polynomial in where among the fractions of its pattern a landing is.
    terms: usize,
    /// The fraction of a cell at which each pattern ends.
    ends: Vec<i64>,
    /// The pattern at the start of each of many equal parts of a cell.
    buckets: Vec<u32>,
    /// From `aligned` on, so that no vector of them straddles two cache lines.
    weights: Vec<f64>,
    aligned: usize,
    /// The cells of each pattern that the noise can reach, a bit each.
    supports: Vec<u64>,
    /// The first and last of them.
    spans: Vec<(u32, u32)>,
    /// Where the weights are constant, and the patterns few.
    pub(super) sparse: Option<Sparse>,
    /// Whether gaps are most of a run.
    pub(super) is_gappy: bool,
    /// No pattern skips more cells in a row.
    pub(super) widest_gap: usize,
}

impl Patterns {
    /// The patterns of outcomes that move a state by `pushes`.
    pub(super) fn new(axis: &Axis, pushes: &[f64], weights: &[f64]) -> Option<Patterns> {
        let mut draws = pushes
            .iter()
            .zip(weights)
            .map(|(&push, &weight)| Some((shift(axis, push)?, weight)))
            .collect::<Option<Vec<_>>>()?;
        draws.sort_by_key(|draw| draw.0);
        let counts = weights.iter().all(|&weight| weight == 1.0);
        if !counts && draws.len() > MOST_WEIGHTED {
            return None;
        }
        let ends = draws.iter().map(|draw| crossing(draw.0)).collect();
        let mut patterns = Patterns::blank(axis, draws[0].0, draws[draws.len() - 1].0, ends, 1)?;
        patterns.widest_gap = draws.windows(2).map(|pair| (pair[1].0 - pair[0].0) >> BITS).max().unwrap_or(0) as usize;
        let total: f64 = weights.iter().sum();
        for pattern in 0..patterns.count() {
            let fraction = patterns.fractions(pattern).start;
            let cell = |draw: &(i64, f64)| (draw.0 + fraction) >> BITS;
            let mut rest = &draws[..];
            while let Some(at) = rest.first().map(cell) {
                let here;
                (here, rest) = rest.split_at(rest.partition_point(|draw| cell(draw) == at));
                let weight = if counts { here.len() as f64 } else { here.iter().map(|draw| draw.1).sum() };
                patterns.add(pattern, at, &[weight / total]);
            }
        }
        if patterns.count() <= MOST_SPARSE {
            let sparse = Sparse::of(&patterns);
            patterns.is_gappy = patterns.width >= GAPPY * sparse.length();
            patterns.sparse = Some(sparse);
        }
        Some(patterns)
    }

    /// The cells that pushes from `low` to `high` may cover.
    pub(super) fn width(low: i64, high: i64) -> usize {
        (((high + CELL - 1) >> BITS) - (low >> BITS) + 1) as usize
    }

    /// With no weights yet, for pushes from `low` to `high` and patterns that have these `ends`.
    pub(super) fn blank(axis: &Axis, low: i64, high: i64, mut ends: Vec<i64>, terms: usize) -> Option<Patterns> {
        ends.push(CELL);
        ends.sort_unstable();
        ends.dedup();
        let width = Patterns::width(low, high);
        let padded = width.next_multiple_of(LANES);
        if ends.len() * terms * padded > MOST_WEIGHTS || axis.points() as f64 > REACH {
            return None;
        }
        let buckets = (0..1 << BUCKET_BITS).scan(0, |pattern, bucket: i64| {
            *pattern += ends[*pattern..].iter().take_while(|&&end| end <= bucket << (BITS - BUCKET_BITS)).count();
            Some(*pattern as u32)
        });
        let weights = vec![0.0; ends.len() * terms * padded + LANES];
        Some(Patterns {
            first: low >> BITS,
            pushes: [low, high],
            width,
            padded,
            terms,
            buckets: buckets.collect(),
            aligned: weights.as_ptr().align_offset(8 * LANES).min(LANES),
            weights,
            supports: vec![0; ends.len() * width.div_ceil(64)],
            spans: vec![(u32::MAX, 0); ends.len()],
            ends,
            sparse: None,
            is_gappy: false,
            widest_gap: 0,
        })
    }

    /// Adds a weight with these `coefficients` at a `cell`, which is counted from that of the landing.
    pub(super) fn add(&mut self, pattern: usize, cell: i64, coefficients: &[f64]) {
        let at = (cell - self.first) as usize;
        let first = self.aligned + pattern * self.terms * self.padded + at;
        for (term, coefficient) in coefficients.iter().enumerate() {
            self.weights[first + term * self.padded] += coefficient;
        }
        self.weights[first] = self.weights[first].max(Row::LEAST_MASS);
        self.supports[pattern * self.width.div_ceil(64) + at / 64] |= 1 << (at % 64);
        let span = &mut self.spans[pattern];
        *span = (span.0.min(at as u32), span.1.max(at as u32));
    }

    pub(super) fn count(&self) -> usize {
        self.ends.len()
    }

    /// The fractions of a cell at which a landing has this pattern.
    #[inline(always)]
    pub(super) fn fractions(&self, pattern: usize) -> Range<i64> {
        pattern.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[pattern]
    }

    /// The fraction at which the polynomials of a pattern have an `argument`, from −1 to 1.
    pub(super) fn fraction_at(&self, pattern: usize, argument: f64) -> f64 {
        let Range { start, end } = self.fractions(pattern);
        ((start + end) as f64 + argument * (end - start) as f64) / 2.0
    }

    #[inline(always)]
    fn argument(&self, pattern: usize, position: i64) -> f64 {
        let Range { start, end } = self.fractions(pattern);
        (2 * (position & (CELL - 1)) - start - end) as f64 / (end - start) as f64
    }

    /// The expectation of the values of the `run` of a landing.
    #[inline(always)]
    pub(super) fn mean<S: Simd>(&self, simd: S, position: i64, run: &[f64]) -> f64 {
        let pattern = self.at(position);
        match &self.sparse {
            Some(sparse) if self.is_gappy => sparse.mean(pattern, run),
            _ if self.terms == 1 => padded_dot(simd, self.weights(pattern), run),
            _ => {
                polynomial_dot(simd, self.coefficients(pattern), self.argument(pattern, position), &run[..self.padded])
            }
        }
    }

    /// The cells that a landing can reach, and their weights.
    pub(super) fn entries(&self, position: i64) -> impl Iterator<Item = (i64, f64)> {
        let pattern = self.at(position);
        let argument = self.argument(pattern, position);
        let reached = (0..self.width).filter(move |&at| self.weights(pattern)[at] > 0.0);
        reached.map(move |at| {
            let terms = self.coefficients(pattern).chunks(self.padded);
            (self.start(position) + at as i64, terms.rfold(0.0, |weight, term| weight * argument + term[at]))
        })
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.weights.len() + self.sparse.as_ref().map_or(0, Sparse::bytes)
    }

    /// The first cell of the run of a landing.
    #[inline(always)]
    pub(super) fn start(&self, position: i64) -> i64 {
        (position >> BITS) + self.first
    }

    /// The first and the last cell that a landing reaches by its pattern.
    #[inline(always)]
    pub(super) fn cells(&self, position: i64) -> RangeInclusive<i64> {
        (position + self.pushes[0]) >> BITS..=(position + self.pushes[1]) >> BITS
    }

    /// The landings that reach no others than these `cells`.
    #[inline(always)]
    pub(super) fn landings_within(&self, cells: Range<i64>) -> Range<i64> {
        (cells.start << BITS) - self.pushes[0]..(cells.end << BITS) - self.pushes[1]
    }

    /// The pattern of a landing.
    #[inline(always)]
    pub(super) fn at(&self, position: i64) -> usize {
        const CROWDED: usize = 4 << BUCKET_BITS;
        let fraction = position & (CELL - 1);
        if self.ends.len() > CROWDED {
            return self.ends.partition_point(|&end| end <= fraction);
        }
        let mut pattern = self.buckets[(fraction >> (BITS - BUCKET_BITS)) as usize] as usize;
        while self.ends[pattern] <= fraction {
            pattern += 1;
        }
        pattern
    }

    /// The weights in the middle of a pattern. They are positive exactly where the noise can reach.
    #[inline(always)]
    pub(super) fn weights(&self, pattern: usize) -> &[f64] {
        &self.weights[self.aligned + pattern * self.terms * self.padded..][..self.padded]
    }

    #[inline(always)]
    fn coefficients(&self, pattern: usize) -> &[f64] {
        &self.weights[self.aligned + pattern * self.terms * self.padded..][..self.terms * self.padded]
    }

    #[inline(always)]
    pub(super) fn support(&self, pattern: usize) -> &[u64] {
        let words = self.width.div_ceil(64);
        &self.supports[pattern * words..][..words]
    }

    #[inline(always)]
    pub(super) fn span(&self, pattern: usize) -> (usize, usize) {
        let (first, last) = self.spans[pattern];
        (first as usize, last as usize)
    }
}

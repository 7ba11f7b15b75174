//! The runs of weights that the draws make, one for each part of a cell.
//!
//! Positions are fixed-point numbers of cells, so adding a draw is exact and every path agrees on
//! the pattern. They resolve 1e-12 of a cell, a thousandth of the grid's own slack.

use safeset_grid::{Axis, HALF_WAY};

use crate::simd::LANES;

const BITS: u32 = 40;
const CELL: i64 = 1 << BITS;
const BUCKET_BITS: u32 = 11;

/// The most cells of an axis or a shift. Sums of three stay far from overflow.
const REACH: f64 = (1 << 19) as f64;

const MOST_WEIGHTS: usize = 1 << 25;

/// The most outcomes whose weights are summed afresh for every pattern.
const MOST_WEIGHTED: usize = 20_000;

#[inline(always)]
fn fixed(cells: f64) -> i64 {
    (cells * CELL as f64) as i64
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
    let cells = axis.position(x) - HALF_WAY;
    let near = cells.clamp(-4.0 * REACH, 4.0 * REACH);
    (near == cells || !(cells.is_nan() || axis.is_periodic())).then(|| fixed(near) + (CELL - 1))
}

pub(super) struct Patterns {
    /// The first cell of a run, relative to the cell of the landing.
    first: i64,
    /// The cells that a run may cover.
    pub(super) width: usize,
    /// That, rounded up to whole vectors.
    pub(super) padded: usize,
    /// The fraction of a cell at which each pattern ends.
    ends: Vec<i64>,
    /// The pattern at the start of each of many equal parts of a cell.
    buckets: Vec<u32>,
    /// From `aligned` on, so that no vector of them straddles two cache lines.
    weights: Vec<f64>,
    aligned: usize,
    /// The cells of each pattern that some draw lands on, a bit each.
    supports: Vec<u64>,
    /// The first and last of them.
    spans: Vec<(u32, u32)>,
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
        let mut ends: Vec<i64> = draws.iter().map(|draw| CELL - (draw.0 & (CELL - 1))).chain([CELL]).collect();
        ends.sort_unstable();
        ends.dedup();
        let first = draws[0].0 >> BITS;
        let width = (((draws[draws.len() - 1].0 + CELL - 1) >> BITS) - first + 1) as usize;
        let (padded, words) = (width.next_multiple_of(LANES), width.div_ceil(64));
        let counts = weights.iter().all(|&weight| weight == 1.0);
        if ends.len() * padded > MOST_WEIGHTS
            || axis.points() as f64 > REACH
            || (!counts && draws.len() > MOST_WEIGHTED)
        {
            return None;
        }
        let buckets = (0..1 << BUCKET_BITS).scan(0, |pattern, bucket: i64| {
            *pattern += ends[*pattern..].iter().take_while(|&&end| end <= bucket << (BITS - BUCKET_BITS)).count();
            Some(*pattern as u32)
        });
        let buckets = buckets.collect();
        let total: f64 = weights.iter().sum();
        let (mut weights, mut supports, mut spans) =
            (vec![0.0; ends.len() * padded + LANES], vec![0; ends.len() * words], Vec::new());
        let aligned = weights.as_ptr().align_offset(8 * LANES).min(LANES);
        for (pattern, end) in ends.iter().enumerate() {
            let cell = |draw: &(i64, f64)| (((draw.0 + end - 1) >> BITS) - first) as usize;
            spans.push((cell(&draws[0]) as u32, cell(&draws[draws.len() - 1]) as u32));
            let mut rest = &draws[..];
            while let Some(at) = rest.first().map(cell) {
                let here;
                (here, rest) = rest.split_at(rest.partition_point(|draw| cell(draw) == at));
                let weight = if counts { here.len() as f64 } else { here.iter().map(|draw| draw.1).sum() };
                weights[aligned + pattern * padded + at] = (weight / total).max(safeset_mdp::Row::LEAST_MASS);
                supports[pattern * words + at / 64] |= 1 << (at % 64);
            }
        }
        Some(Patterns { first, width, padded, ends, buckets, weights, aligned, supports, spans })
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.weights.len()
    }

    /// The first cell of the run of a landing.
    #[inline(always)]
    pub(super) fn start(&self, position: i64) -> i64 {
        (position >> BITS) + self.first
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

    /// The weights of a pattern. They are positive exactly where a draw lands.
    #[inline(always)]
    pub(super) fn weights(&self, pattern: usize) -> &[f64] {
        &self.weights[self.aligned + pattern * self.padded..][..self.padded]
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

//! Bounds G near a point of the lattice.
//!
//! In units of σ, G(y + δ) = Σ c_α·δ^α / α!, where the c_α are the Hermite coefficients of V(y + ·). By Parseval,
//! Σ c_α² / α! = E V². So what E V² leaves over after the orders 0 to 2 is the energy of all the others, and by
//! Cauchy–Schwarz those add at most √energy · √(Σ_(k≥3) |δ|^(2k) / k!).

use safeset_mdp::Bound;

/// The largest |δ|² for which [`expand`] holds.
pub(super) const MOST_SQUARE: f64 = 2.4;

/// Above 1 / √6.
const THIRD_ORDER: f64 = 0.4083;

/// Above Σ |δ^α| / α! over the orders 0 to 2, in up to 6 dimensions: how far an error in a record can grow.
pub(super) const GROWTH: f64 = 16.0;

pub(super) const fn record_length(dimensions: usize) -> usize {
    2 + dimensions + dimensions * (dimensions + 1) / 2
}

/// Replaces a record's E V² by the root of its energy. That was within `square_error`, and the rest within `error`.
#[inline]
pub(super) fn finish<const D: usize>(record: &mut [f64], error: f64, square_error: f64) {
    let last = record_length(D) - 1;
    let mut energy = record[last] + square_error;
    let mut place = 0;
    let mut take = |weight: f64| {
        let least = (record[place].abs() - error).max(0.0);
        energy -= weight * least * least;
        place += 1;
    };
    for _ in 0..=D {
        take(1.0);
    }
    for later in 0..D {
        for earlier in 0..=later {
            take(if earlier == later { 0.5 } else { 1.0 });
        }
    }
    record[last] = energy.max(0.0).sqrt();
}

/// For each e within the reach, G(y + offset + e) is on the bound's side of `value + gradient · e`.
pub(super) struct Tangent<const D: usize> {
    pub(super) value: f64,
    pub(super) gradient: [f64; D],
}

/// The largest |δ|² of a box.
#[inline(always)]
pub(super) fn square<const D: usize>(offset: &[f64; D], reach: &[f64; D]) -> f64 {
    (0..D).map(|axis| (offset[axis].abs() + reach[axis]).powi(2)).sum()
}

/// Over a box whose [`square`] is at most [`MOST_SQUARE`]. The error of the record is not counted.
#[inline(always)]
pub(super) fn expand<const D: usize>(record: &[f64], offset: &[f64; D], reach: &[f64; D], bound: Bound) -> Tangent<D> {
    let record = &record[..record_length(D)];
    let side = if bound == Bound::Upper { 1.0 } else { -1.0 };
    let mut gradient: [f64; D] = std::array::from_fn(|axis| record[1 + axis]);
    // The most that ½·eᵀHe can go against the bound.
    let mut bend = 0.0;
    let mut place = 1 + D;
    for later in 0..D {
        for earlier in 0..later {
            let mixed = record[place];
            gradient[earlier] += mixed * offset[later];
            gradient[later] += mixed * offset[earlier];
            bend += mixed.abs() * reach[earlier] * reach[later];
            place += 1;
        }
        let pure = record[place];
        gradient[later] += pure * offset[later];
        bend += 0.25 * (pure.abs() + side * pure) * reach[later] * reach[later];
        place += 1;
    }
    // The mean of a quadratic's gradients at two points gives its rise between them.
    let rise: f64 = (0..D).map(|axis| 0.5 * (record[1 + axis] + gradient[axis]) * offset[axis]).sum();
    // Σ_(k≥3) s^k / k! ≤ s³/6 / (1 − s/4), and 1 / √(1 − x) ≤ 1 + x up to 0.6.
    let square = square(offset, reach);
    let tail = record[place] * THIRD_ORDER * square * square.sqrt() * (1.0 + 0.25 * square);
    Tangent { value: record[0] + rise + side * (bend + tail), gradient }
}

//! The patterns of draws without their gaps, for grids on which the draws lie far apart.
//!
//! Neighbouring nodes often land one cell apart, and so with the same pattern. Each draw is then one vector of values
//! for all of them.

use pulp::Simd;

use super::patterns::Patterns;

/// Sums that are kept apart, so that one product need not wait for the last.
const SUMS: usize = 4;

#[derive(Clone, Copy, Default)]
struct Entry {
    cell: usize,
    weight: f64,
}

pub(super) struct Sparse {
    /// Of each pattern in turn, filled up with weights of 0.
    entries: Vec<[Entry; SUMS]>,
    each: usize,
}

impl Sparse {
    /// Of patterns whose weights are constant.
    pub(super) fn of(patterns: &Patterns) -> Sparse {
        let reached = |pattern: usize| {
            let all = patterns.weights(pattern).iter().enumerate().map(|(cell, &weight)| Entry { cell, weight });
            all.filter(|entry| entry.weight > 0.0)
        };
        let each = (0..patterns.count()).map(|pattern| reached(pattern).count()).max().unwrap_or(0).div_ceil(SUMS);
        let mut entries = vec![[Entry::default(); SUMS]; each * patterns.count()];
        for (pattern, own) in entries.chunks_mut(each).enumerate() {
            own.as_flattened_mut().iter_mut().zip(reached(pattern)).for_each(|(slot, entry)| *slot = entry);
        }
        Sparse { entries, each }
    }

    /// The entries of a pattern.
    pub(super) fn length(&self) -> usize {
        SUMS * self.each
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    #[inline(always)]
    fn pattern(&self, pattern: usize) -> &[[Entry; SUMS]] {
        &self.entries[pattern * self.each..][..self.each]
    }

    /// The expectation of the values of a `run`.
    #[inline(always)]
    pub(super) fn mean(&self, pattern: usize, run: &[f64]) -> f64 {
        let mut sums = [0.0; SUMS];
        for entries in self.pattern(pattern) {
            for (sum, entry) in sums.iter_mut().zip(entries) {
                *sum += entry.weight * run[entry.cell];
            }
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    /// Likewise for the runs that start at each of the first cells, one for each of `out`. They must fit in a vector.
    #[inline(always)]
    pub(super) fn means<S: Simd>(&self, simd: S, pattern: usize, run: &[f64], out: &mut [f64]) {
        let mut sums = [simd.splat_f64s(0.0); SUMS];
        for entries in self.pattern(pattern) {
            for (sum, entry) in sums.iter_mut().zip(entries) {
                let values = S::as_simd_f64s(&run[entry.cell..entry.cell + S::F64_LANES]).0[0];
                *sum = simd.mul_add_e_f64s(simd.splat_f64s(entry.weight), values, *sum);
            }
        }
        simd.partial_store_f64s(out, simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3])));
    }
}

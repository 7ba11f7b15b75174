//! Applies some factors of one channel to the same values: as a matrix product where that is quicker.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use pulp::Simd;

use super::layout::Step;
use crate::exact::factor::{Factor, Factors};
use crate::simd::{blend, dot};

/// The factors of some siblings. One that no live node has is missing.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) step: &'a Step,
    pub(super) factors: &'a Factors,
    pub(super) numbers: &'a [Option<usize>],
}

/// The expectation under `factor` of a value for each place of `step`.
#[inline(always)]
pub(super) fn mean<S: Simd>(simd: S, step: &Step, factor: Factor, line: &[f64]) -> f64 {
    match step.run(factor.offsets) {
        Some(first) => dot(simd, factor.masses, &line[first..]),
        None => factor.offsets.iter().zip(factor.masses).map(|(&offset, mass)| mass * line[step.place(offset)]).sum(),
    }
}

/// Calls `each` with the place and the mass of every entry of `factor`.
#[inline(always)]
fn each_entry(step: &Step, factor: Factor, mut each: impl FnMut(usize, f64)) {
    match step.run(factor.offsets) {
        Some(first) => (first..).zip(factor.masses).for_each(|(place, &mass)| each(place, mass)),
        None => factor.offsets.iter().zip(factor.masses).for_each(|(&offset, &mass)| each(step.place(offset), mass)),
    }
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(super) fn iter(self) -> impl Iterator<Item = Option<Factor<'a>>> {
        self.numbers.iter().map(move |number| number.map(|number| self.factors.get(number)))
    }

    /// The places that its factors reach, if their product with so many `columns` is worth a dense matrix.
    pub(super) fn dense_hull(self, columns: usize) -> Option<Range<usize>> {
        if self.numbers.len() < 4 || columns < 8 {
            return None;
        }
        let mut hull = Range { start: usize::MAX, end: 0 };
        let mut entries = 0;
        for factor in self.iter().flatten() {
            if let (Some(&first), Some(&last)) = (factor.offsets.first(), factor.offsets.last()) {
                hull = hull.start.min(self.step.place(first))..hull.end.max(self.step.place(last) + 1);
                entries += factor.offsets.len();
            }
        }
        (entries * columns >= 1 << 13 && hull.len() * self.numbers.len() <= 4 * entries).then_some(hull)
    }

    /// Sets `sums`, with a row for each factor, to their products with `values`, which have a row for each place.
    pub(super) fn multiply(self, hull: Range<usize>, values: MatRef<f64>, sums: MatMut<f64>, dense: &mut Vec<f64>) {
        dense.clear();
        dense.resize(self.numbers.len() * hull.len(), 0.0);
        for (row, factor) in dense.chunks_mut(hull.len()).zip(self.iter()) {
            if let Some(factor) = factor {
                each_entry(self.step, factor, |place, mass| row[place - hull.start] = mass);
            }
        }
        let masses = MatRef::from_row_major_slice(dense, self.numbers.len(), hull.len());
        matmul(sums, Accum::Replace, masses, values.subrows(hull.start, hull.len()), 1.0, Par::Seq);
    }

    /// The same entry by entry. A row of `sums` is a whole number of vectors.
    #[inline(always)]
    pub(super) fn blend<S: Simd>(self, simd: S, values: &[f64], sums: &mut [f64], terms: &mut Vec<(usize, f64)>) {
        let width = sums.len() / self.numbers.len();
        for (row, factor) in sums.chunks_mut(width).zip(self.iter()) {
            if let Some(factor) = factor {
                terms.clear();
                each_entry(self.step, factor, |place, mass| terms.push((place * self.step.rest, mass)));
                blend(simd, terms, values, 0, row);
            }
        }
    }
}

//! Vector loops, for whichever instructions pulp finds at run time.
//!
//! The order of summation depends on the instruction set alone, never on threads or memory.

use pulp::Simd;
use safeset_mdp::Kernel;

/// The lanes of the widest vector. Buffers are padded to a multiple of it.
pub(crate) const LANES: usize = 8;

/// A model whose kernel is compiled for each instruction set.
pub(crate) trait Vectorised {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_>;

    fn best_kernel(&self) -> Box<dyn Kernel + '_> {
        struct Choose<'a, T: ?Sized>(&'a T);
        impl<'a, T: Vectorised + ?Sized> pulp::WithSimd for Choose<'a, T> {
            type Output = Box<dyn Kernel + 'a>;

            fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
                self.0.kernel_for(simd)
            }
        }
        pulp::Arch::new().dispatch(Choose(self))
    }
}

/// Runs `work`, which must be `#[inline(always)]`, with the instructions of `simd` enabled.
/// The bound makes it a closure that is called once; any other kind would not be inlined.
#[inline(always)]
pub(crate) fn vectorised<S: Simd, T>(simd: S, work: impl FnOnce() -> T) -> T {
    simd.vectorize(work)
}

#[inline(always)]
fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(values).0
}

/// The dot product of `weights`, a whole number of vectors, with the start of `values`.
#[inline(always)]
pub(crate) fn padded_dot<S: Simd>(simd: S, weights: &[f64], values: &[f64]) -> f64 {
    let (weights, values) = (vectors::<S>(weights), vectors::<S>(&values[..weights.len()]));
    // Two sums, so that one product need not wait for the last.
    let (mut even, mut odd) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
    let mut at = 0;
    while at + 1 < weights.len() {
        even = simd.mul_add_e_f64s(weights[at], values[at], even);
        odd = simd.mul_add_e_f64s(weights[at + 1], values[at + 1], odd);
        at += 2;
    }
    if at < weights.len() {
        even = simd.mul_add_e_f64s(weights[at], values[at], even);
    }
    simd.reduce_sum_f64s(simd.add_f64s(even, odd))
}

/// The dot product of `weights` with the start of `values`.
#[inline(always)]
pub(crate) fn dot<S: Simd>(simd: S, weights: &[f64], values: &[f64]) -> f64 {
    let ((weights, last_weights), (values, last_values)) =
        (S::as_simd_f64s(weights), S::as_simd_f64s(&values[..weights.len()]));
    let mut sum = simd.mul_f64s(simd.partial_load_f64s(last_weights), simd.partial_load_f64s(last_values));
    for (&weights, &values) in weights.iter().zip(values) {
        sum = simd.mul_add_e_f64s(weights, values, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// The weighted sum of `N` vectors of `values` from `base` plus each offset. Beyond `values` is zero.
#[inline(always)]
fn blend_block<S: Simd, const N: usize>(simd: S, terms: &[(usize, f64)], values: &[f64], base: usize) -> [S::f64s; N] {
    let mut sum = [simd.splat_f64s(0.0); N];
    for &(offset, weight) in terms {
        let (start, weight) = (base + offset, simd.splat_f64s(weight));
        if let Some(run) = values.get(start..start + N * S::F64_LANES) {
            for (sum, &run) in sum.iter_mut().zip(vectors::<S>(run)) {
                *sum = simd.mul_add_e_f64s(weight, run, *sum);
            }
        } else {
            for (i, sum) in sum.iter_mut().enumerate() {
                let rest = values.get(start + i * S::F64_LANES..).unwrap_or_default();
                *sum = simd.mul_add_e_f64s(weight, simd.partial_load_f64s(rest), *sum);
            }
        }
    }
    sum
}

/// Sets `out`, a whole number of vectors, to the weighted sum of the runs of `values` that start at
/// `base` plus each offset.
#[inline(always)]
pub(crate) fn blend<S: Simd>(simd: S, terms: &[(usize, f64)], values: &[f64], base: usize, out: &mut [f64]) {
    for (i, out) in S::as_mut_simd_f64s(out).0.chunks_mut(4).enumerate() {
        let base = base + i * 4 * S::F64_LANES;
        match out.len() {
            1 => out.copy_from_slice(&blend_block::<S, 1>(simd, terms, values, base)),
            2 => out.copy_from_slice(&blend_block::<S, 2>(simd, terms, values, base)),
            3 => out.copy_from_slice(&blend_block::<S, 3>(simd, terms, values, base)),
            _ => out.copy_from_slice(&blend_block::<S, 4>(simd, terms, values, base)),
        }
    }
}

/// The dot product of `weights`, a whole number of vectors, with such a weighted sum.
#[inline(always)]
pub(crate) fn blended_dot<S: Simd>(
    simd: S,
    terms: &[(usize, f64)],
    values: &[f64],
    base: usize,
    weights: &[f64],
) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (i, &weights) in vectors::<S>(weights).iter().enumerate() {
        let [blended] = blend_block::<S, 1>(simd, terms, values, base + i * S::F64_LANES);
        sum = simd.mul_add_e_f64s(weights, blended, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// The first lane in which the vector at `a` is less than the vector at `b`, or the lane count.
#[inline(always)]
fn first_less<S: Simd>(simd: S, values: &[f64], a: usize, b: usize) -> usize {
    let (a, b) = (vectors::<S>(&values[a..a + S::F64_LANES])[0], vectors::<S>(&values[b..b + S::F64_LANES])[0]);
    simd.first_true_m64s(simd.less_than_f64s(a, b)).min(S::F64_LANES)
}

/// The last index up to which the first `length` of `values` never fall. A vector's worth must follow.
#[inline(always)]
pub(crate) fn end_of_rise<S: Simd>(simd: S, values: &[f64], length: usize) -> usize {
    let mut at = 0;
    while at + 1 < length {
        let rising = first_less(simd, values, at + 1, at);
        if rising < S::F64_LANES {
            return (at + rising).min(length - 1);
        }
        at += S::F64_LANES;
    }
    length - 1
}

/// The first index from which the first `length` of `values` never rise. A vector's worth must follow.
#[inline(always)]
pub(crate) fn start_of_fall<S: Simd>(simd: S, values: &[f64], length: usize) -> usize {
    let mut at = length - 1;
    while at > 0 {
        let from = at.saturating_sub(S::F64_LANES);
        if first_less(simd, values, from, from + 1) < at - from {
            return (from + 1..=at).rfind(|&i| values[i - 1] < values[i]).unwrap_or(at);
        }
        at = from;
    }
    0
}

/// The least of `values` where `weights`, a whole number of vectors, is positive.
#[inline(always)]
pub(crate) fn least<S: Simd>(simd: S, weights: &[f64], values: &[f64]) -> f64 {
    let (zero, mut least) = (simd.splat_f64s(0.0), simd.splat_f64s(f64::INFINITY));
    for (&weights, &values) in vectors::<S>(weights).iter().zip(vectors::<S>(values)) {
        least = simd.select_f64s(simd.less_than_f64s(zero, weights), simd.min_f64s(least, values), least);
    }
    simd.reduce_min_f64s(least)
}

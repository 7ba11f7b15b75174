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

/// The dot product of `values`, a whole number of vectors, with polynomials at an `argument`. They have a run of
/// `coefficients` for each power, the lowest first.
#[inline(always)]
pub(crate) fn polynomial_dot<S: Simd>(simd: S, coefficients: &[f64], argument: f64, values: &[f64]) -> f64 {
    let (coefficients, values) = (vectors::<S>(coefficients), vectors::<S>(values));
    let argument = simd.splat_f64s(argument);
    let mut sum = simd.splat_f64s(0.0);
    let mut end = coefficients.len();
    while end > 0 {
        let mut term = simd.splat_f64s(0.0);
        for (&coefficient, &value) in coefficients[end - values.len()..end].iter().zip(values) {
            term = simd.mul_add_e_f64s(coefficient, value, term);
        }
        sum = simd.mul_add_e_f64s(sum, argument, term);
        end -= values.len();
    }
    simd.reduce_sum_f64s(sum)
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

/// Whether any lane of the vector at `a` is less than that of the vector at `b`.
#[inline(always)]
fn any_less<S: Simd>(simd: S, values: &[f64], a: usize, b: usize) -> bool {
    let (a, b) = (vectors::<S>(&values[a..a + S::F64_LANES])[0], vectors::<S>(&values[b..b + S::F64_LANES])[0]);
    // Only whether there is a first can be trusted: with AVX-512, pulp 0.22 counts from the wrong end.
    simd.first_true_m64s(simd.less_than_f64s(a, b)) < S::F64_LANES
}

/// The last index up to which the first `length` of `values` never fall. A vector's worth must follow.
#[inline(always)]
pub(crate) fn end_of_rise<S: Simd>(simd: S, values: &[f64], length: usize) -> usize {
    let mut at = 0;
    while at + 1 < length && !any_less(simd, values, at + 1, at) {
        at += S::F64_LANES;
    }
    while at + 1 < length && values[at] <= values[at + 1] {
        at += 1;
    }
    at.min(length - 1)
}

/// The first index from which the first `length` of `values` never rise.
#[inline(always)]
pub(crate) fn start_of_fall<S: Simd>(simd: S, values: &[f64], length: usize) -> usize {
    let mut at = length - 1;
    while at >= S::F64_LANES && !any_less(simd, values, at - S::F64_LANES, at + 1 - S::F64_LANES) {
        at -= S::F64_LANES;
    }
    while at > 0 && values[at - 1] >= values[at] {
        at -= 1;
    }
    at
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

#[cfg(test)]
mod tests {
    use super::*;

    fn check<S: Simd>(simd: S) {
        for (length, peak) in (1..40).flat_map(|length| (0..length).map(move |peak: usize| (length, peak))) {
            let values: Vec<f64> = (0..length + 2 * LANES).map(|i| -(i.abs_diff(peak) as f64)).collect();
            assert_eq!([end_of_rise(simd, &values, length), start_of_fall(simd, &values, length)], [peak; 2]);
            let weights: Vec<f64> = (0..length.next_multiple_of(LANES)).map(|i| f64::from(i < length)).collect();
            let sum: f64 = values[..length].iter().sum();
            assert_eq!([padded_dot(simd, &weights, &values), dot(simd, &weights[..length], &values)], [sum; 2]);
            assert_eq!(blended_dot(simd, &[(0, 0.5), (0, 1.5)], &values[..length], 0, &weights), 2.0 * sum);
            assert_eq!(least(simd, &weights, &values), values[0].min(values[length - 1]));
        }
    }

    #[test]
    fn every_instruction_set_at_hand_agrees_with_plain_loops() {
        check(pulp::Scalar::new());
        #[cfg(target_arch = "x86_64")]
        {
            pulp::x86::V3::try_new().into_iter().for_each(check);
            pulp::x86::V4::try_new().into_iter().for_each(check);
        }
    }
}

//! Loops over eight lanes, which become vector instructions within [`pulp::Arch::dispatch`].
//!
//! The width and the order of summation are fixed, so every instruction set gives the same bits.

pub(crate) const LANES: usize = 8;

type Vector = [f64; LANES];

#[inline(always)]
fn add_product(sum: &mut Vector, a: &Vector, b: &Vector) {
    for lane in 0..LANES {
        sum[lane] += a[lane] * b[lane];
    }
}

#[inline(always)]
fn total(sum: Vector) -> f64 {
    // Without the barrier the compiler narrows the whole loop to suit this reduction.
    let sum = std::hint::black_box(sum);
    ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]))
}

/// The dot product of `weights` with the start of `values`.
#[inline(always)]
pub(crate) fn dot(weights: &[f64], values: &[f64]) -> f64 {
    let (weights, last_weights) = weights.as_chunks::<LANES>();
    let (values, last_values) = values[..weights.len() * LANES + last_weights.len()].as_chunks::<LANES>();
    let mut sum = [0.0; LANES];
    for (weights, values) in weights.iter().zip(values) {
        add_product(&mut sum, weights, values);
    }
    last_weights.iter().zip(last_values).fold(total(sum), |sum, (weight, value)| sum + weight * value)
}

/// Sets `out`, a whole number of vectors, to the weighted sum of the runs of `values` that start at
/// `base` plus each offset. What lies beyond `values` counts as zero.
#[inline(always)]
pub(crate) fn blend(terms: &[(usize, f64)], values: &[f64], base: usize, out: &mut [f64]) {
    #[inline(always)]
    fn block<const WIDTH: usize>(terms: &[(usize, f64)], values: &[f64], base: usize, out: &mut [f64]) {
        let mut sum = [0.0; WIDTH];
        for &(offset, weight) in terms {
            let rest = values.get(base + offset..).unwrap_or_default();
            let run: [f64; WIDTH] = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
            for lane in 0..WIDTH {
                sum[lane] += weight * run[lane];
            }
        }
        out.copy_from_slice(&sum);
    }
    #[cold]
    fn padded<const WIDTH: usize>(rest: &[f64]) -> [f64; WIDTH] {
        std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0))
    }
    for (i, out) in out.chunks_mut(3 * LANES).enumerate() {
        let base = base + i * 3 * LANES;
        match out.len() / LANES {
            1 => block::<LANES>(terms, values, base, out),
            2 => block::<{ 2 * LANES }>(terms, values, base, out),
            _ => block::<{ 3 * LANES }>(terms, values, base, out),
        }
    }
}

#[inline(always)]
fn any_less(a: &[f64], b: &[f64]) -> bool {
    let mut found = false;
    for lane in 0..LANES {
        found |= a[lane] < b[lane];
    }
    found
}

/// The last index up to which `values` never falls.
#[inline(always)]
pub(crate) fn end_of_rise(values: &[f64]) -> usize {
    let mut at = 0;
    while at + LANES < values.len() && !any_less(&values[at + 1..at + 1 + LANES], &values[at..at + LANES]) {
        at += LANES;
    }
    while at + 1 < values.len() && values[at + 1] >= values[at] {
        at += 1;
    }
    at
}

/// The first index from which `values` never rises.
#[inline(always)]
pub(crate) fn start_of_fall(values: &[f64]) -> usize {
    let mut at = values.len() - 1;
    while at >= LANES && !any_less(&values[at - LANES..at], &values[at + 1 - LANES..=at]) {
        at -= LANES;
    }
    while at > 0 && values[at - 1] >= values[at] {
        at -= 1;
    }
    at
}

/// The least of `values` where `weights`, a whole number of vectors, is positive.
#[inline(always)]
pub(crate) fn least(weights: &[f64], values: &[f64]) -> f64 {
    let mut least = [f64::INFINITY; LANES];
    for (weights, values) in weights.as_chunks::<LANES>().0.iter().zip(values.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            least[lane] = if (weights[lane] > 0.0) & (values[lane] < least[lane]) { values[lane] } else { least[lane] };
        }
    }
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    let least = std::hint::black_box(least);
    lesser(
        lesser(lesser(least[0], least[4]), lesser(least[2], least[6])),
        lesser(lesser(least[1], least[5]), lesser(least[3], least[7])),
    )
}

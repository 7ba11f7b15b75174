//! The nodes of one channel's axis that any action reaches.

use pulp::Simd;

use super::factor::Factor;
use crate::simd::dot;

#[derive(Clone, Copy)]
pub(super) struct Hull {
    pub(super) first: usize,
    pub(super) stride: usize,
    pub(super) length: usize,
}

impl Hull {
    #[inline(always)]
    pub(super) fn of<'a>(factors: impl Iterator<Item = Factor<'a>>, stride: usize) -> Hull {
        let ends = factors.filter_map(|factor| Some((*factor.offsets.first()?, *factor.offsets.last()?)));
        let (first, length) = ends
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .map_or((0, 0), |(first, last)| (first as usize, (last - first) as usize / stride + 1));
        Hull { first, stride, length }
    }

    #[inline(always)]
    pub(super) fn index(self, offset: u32) -> usize {
        ((offset - self.first as u32) / self.stride as u32) as usize
    }

    /// The expectation under `factor` of values along the hull.
    #[inline(always)]
    pub(super) fn mean<S: Simd>(self, simd: S, factor: Factor, run: &[f64]) -> f64 {
        match *factor.offsets {
            [first, .., last] if (last - first) as usize == (factor.masses.len() - 1) * self.stride => {
                dot(simd, factor.masses, &run[self.index(first)..])
            }
            _ => factor.offsets.iter().zip(factor.masses).map(|(&offset, mass)| mass * run[self.index(offset)]).sum(),
        }
    }
}

//! Finds the few actions of a state that can be best.
//!
//! Actions on one line share their draws, so a higher landing moves every draw up. Wherever the
//! values along the line never fall, the higher of two actions is therefore at least as good, and
//! wherever they never rise the lower one is. Only the actions in between need a dot product.

use std::ops::{Range, RangeInclusive};

use pulp::Simd;
use safeset_mdp::Live;

use super::Shifted;
use super::landings::Fan;
use super::stretches::Slope;

/// The cells of one line that any action of a state may reach.
#[derive(Clone, Copy)]
pub(super) struct Hull<'a> {
    pub(super) order: &'a [u32],
    pub(super) line: u32,
    pub(super) start: i64,
    pub(super) length: usize,
}

/// The ranks of the contenders, and then those outwards each way, where the means only fall.
pub(super) struct Outwards {
    first: usize,
    contenders: Range<usize>,
    below: Range<usize>,
    above: Range<usize>,
}

impl Outwards {
    #[inline(always)]
    pub(super) fn from(contenders: RangeInclusive<usize>, ranks: usize) -> Outwards {
        let (low, high) = contenders.into_inner();
        Outwards { first: low, contenders: low..high + 1, below: 0..low, above: high + 1..ranks }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<usize> {
        self.contenders.next().or_else(|| self.below.next_back()).or_else(|| self.above.next())
    }

    /// Ends the side of the `rank` that came last, unless it is a contender's.
    #[inline(always)]
    pub(super) fn nothing_beyond(&mut self, rank: usize) {
        if rank < self.first {
            self.below = 0..0;
        } else if rank >= self.contenders.end {
            self.above = 0..0;
        }
    }
}

impl Shifted<'_> {
    /// The hull of a fan on one line, unless the actions lie so far apart that it is mostly gaps.
    #[inline(always)]
    pub(super) fn hull<'b>(&self, fan: &Fan<'b>) -> Option<Hull<'b>> {
        let order = fan.order?;
        let start = self.patterns.start(fan.position(order[0] as usize));
        let last = self.patterns.start(fan.position(order[order.len() - 1] as usize));
        let length = (last - start) as usize + self.patterns.width;
        (length <= 2 * order.len() * self.patterns.padded).then_some(Hull { order, line: fan.line(0), start, length })
    }

    /// The ranks in the hull's order among which the best live action lies.
    #[inline(always)]
    pub(super) fn contenders<S: Simd>(
        &self,
        simd: S,
        fan: &Fan,
        hull: Hull,
        live: Live,
        line: &[f64],
        slope: &mut Slope,
    ) -> RangeInclusive<usize> {
        let (order, top) = (hull.order, hull.order.len() - 1);
        let offset = |action: &u32| (self.patterns.start(fan.position(*action as usize)) - hull.start) as usize;
        let rise = slope.end_of_rise(simd, hull, line);
        let (mut low, mut high) = (top, top);
        if rise + 1 < hull.length {
            let fall = slope.start_of_fall(simd, hull, line);
            (low, high) = (0, 0);
            if fall > 0 {
                low =
                    order.partition_point(|action| offset(action) + self.patterns.width <= rise + 1).saturating_sub(1);
                high = order.partition_point(|action| offset(action) < fall).clamp(low, top);
            }
        }
        while low > 0 && !live.contains(order[low] as usize) {
            low -= 1;
        }
        while high < top && !live.contains(order[high] as usize) {
            high += 1;
        }
        low..=high
    }
}

//! Backups as dot products, over only the actions that can be best.
//!
//! Actions on one line share their draws, so a higher landing moves every draw up. Wherever the
//! values along the line never fall, the higher of two actions is therefore at least as good, and
//! wherever they never rise the lower one is. Only the actions in between need a dot product.

use std::ops::RangeInclusive;

use pulp::Simd;
use safeset_mdp::{Choice, Kernel, Live, StateSet};

use super::Shifted;
use super::landings::{Fan, Scratch};
use super::sets::Sets;
use crate::simd::{Vectorised, end_of_rise, least, start_of_fall, vectorised};

struct Tuned<'a, S> {
    model: &'a Shifted<'a>,
    simd: S,
    scratch: Scratch,
    copy: Vec<f64>,
    sets: Sets<'a>,
}

/// The cells of one line that any action of a state may reach.
#[derive(Clone, Copy)]
pub(super) struct Hull<'a> {
    pub(super) order: &'a [u32],
    pub(super) start: i64,
    pub(super) length: usize,
}

impl Vectorised for Shifted<'_> {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_> {
        Box::new(Tuned { model: self, simd, scratch: Scratch::default(), copy: Vec::new(), sets: Sets::new(self) })
    }
}

impl<S: Simd> Tuned<'_, S> {
    /// `worth` of the position and the values of one pair's run, with the vector instructions on.
    #[inline(always)]
    fn one(&mut self, pair: (usize, usize), values: &[f64], worth: impl Fn(S, i64, &[f64]) -> f64) -> f64 {
        let Tuned { model, simd, scratch, copy, .. } = self;
        vectorised(
            *simd,
            #[inline(always)]
            || {
                model.measure(
                    pair,
                    values,
                    scratch,
                    copy,
                    #[inline(always)]
                    |position, run| worth(*simd, position, run),
                )
            },
        )
    }

    /// The best live action by `worth`, which gets a position, the values of its run, and the best so far.
    #[inline(always)]
    fn best(&mut self, state: usize, live: Live, values: &[f64], worth: impl Fn(i64, &[f64], f64) -> f64) -> Choice {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        if !frame.is_live(state) {
            return Choice { value: values[state], action: 0 };
        }
        let (fan, mut best) = (landings.fan(state, &mut self.scratch), Choice::NONE);
        let Some(hull) = self.model.hull(&fan) else {
            for action in (0..fan.actions()).filter(|&action| live.contains(action)) {
                let position = fan.position(action);
                let run =
                    lines.values(fan.line(action), patterns.start(position), patterns.width, values, &mut self.copy);
                best.consider(action, worth(position, run, best.value));
            }
            return best;
        };
        let line = lines.values(fan.line(0), hull.start, hull.length, values, &mut self.copy);
        for &action in &hull.order[self.model.contenders(self.simd, &fan, hull, live, line)] {
            if live.contains(action as usize) {
                let position = fan.position(action as usize);
                best.consider(
                    action as usize,
                    worth(position, &line[(patterns.start(position) - hull.start) as usize..], best.value),
                );
            }
        }
        best
    }

    /// The expectations of the best actions, and of the others as far as they reach what `floor` makes of the best.
    #[inline(always)]
    fn near(&mut self, state: usize, values: &[f64], out: &mut Vec<f64>, floor: impl Fn(f64) -> f64) {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        let simd = self.simd;
        if !frame.is_live(state) {
            return self.expectations(state, Live::All, values, out);
        }
        let fan = landings.fan(state, &mut self.scratch);
        let Some(hull) = self.model.hull(&fan) else { return self.expectations(state, Live::All, values, out) };
        out.clear();
        out.resize(fan.actions(), f64::NEG_INFINITY);
        let line = lines.values(fan.line(0), hull.start, hull.length, values, &mut self.copy);
        vectorised(
            simd,
            #[inline(always)]
            || {
                let (low, high) = self.model.contenders(simd, &fan, hull, Live::All, line).into_inner();
                let mut best = f64::NEG_INFINITY;
                // First the contenders, and then outwards each way, where the means only fall.
                for side in 0..3 {
                    let count = [high + 1 - low, low, hull.order.len() - 1 - high][side];
                    for done in 0..count {
                        let action =
                            hull.order[[low + done, low.wrapping_sub(done + 1), high + 1 + done][side]] as usize;
                        let position = fan.position(action);
                        let mean =
                            patterns.mean(simd, position, &line[(patterns.start(position) - hull.start) as usize..]);
                        out[action] = mean;
                        best = best.max(mean);
                        if side > 0 && (mean < floor(best) || mean == 0.0) {
                            break;
                        }
                    }
                }
            },
        );
    }
}

impl Shifted<'_> {
    /// The hull of a fan on one line, unless the actions lie so far apart that it is mostly gaps.
    #[inline(always)]
    pub(super) fn hull<'b>(&self, fan: &Fan<'b>) -> Option<Hull<'b>> {
        let order = fan.order?;
        let [start, last] =
            [order[0], order[order.len() - 1]].map(|action| self.patterns.start(fan.position(action as usize)));
        let length = (last - start) as usize + self.patterns.width;
        (length <= 2 * order.len() * self.patterns.padded).then_some(Hull { order, start, length })
    }

    /// The ranks in the hull's order among which the best live action lies.
    #[inline(always)]
    fn contenders<S: Simd>(&self, simd: S, fan: &Fan, hull: Hull, live: Live, line: &[f64]) -> RangeInclusive<usize> {
        let (order, top) = (hull.order, hull.order.len() - 1);
        let offset = |action: &u32| (self.patterns.start(fan.position(*action as usize)) - hull.start) as usize;
        let rise = end_of_rise(simd, line, hull.length);
        let (mut low, mut high) = (top, top);
        if rise + 1 < hull.length {
            let fall = start_of_fall(simd, line, hull.length);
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

    /// `worth` of the position and the values of one pair's run.
    #[inline(always)]
    fn measure(
        &self,
        (state, action): (usize, usize),
        values: &[f64],
        scratch: &mut Scratch,
        copy: &mut Vec<f64>,
        worth: impl Fn(i64, &[f64]) -> f64,
    ) -> f64 {
        if !self.frame.is_live(state) {
            return values[state];
        }
        let (line, position) = self.landings.one(state, action, scratch);
        let run = self.lines.values(line, self.patterns.start(position), self.patterns.width, values, copy);
        worth(position, run)
    }
}

impl<S: Simd> Kernel for Tuned<'_, S> {
    fn actions(&self, state: usize) -> usize {
        self.model.frame.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let patterns = &self.model.patterns;
        self.one(
            (state, action),
            values,
            #[inline(always)]
            |simd, position, run| patterns.mean(simd, position, run),
        )
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], _: f64) -> f64 {
        let patterns = &self.model.patterns;
        self.one(
            (state, action),
            values,
            #[inline(always)]
            |simd, position, run| least(simd, patterns.weights(patterns.at(position)), run),
        )
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.sets.stays(state, action, set)
    }

    fn expectations_near_best(&mut self, state: usize, reach: f64, values: &[f64], out: &mut Vec<f64>) {
        self.near(state, values, out, |best| best - reach);
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) {
        self.near(state, values, out, |_| floor);
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        out.clear();
        if !frame.is_live(state) {
            return out.push(values[state]);
        }
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                let fan = landings.fan(state, &mut self.scratch);
                out.resize(fan.actions(), f64::NEG_INFINITY);
                let hull = self.model.hull(&fan);
                let whole = hull.map(|hull| {
                    (hull.start, lines.values(fan.line(0), hull.start, hull.length, values, &mut self.copy))
                });
                let mut own = Vec::new();
                for (action, out) in out.iter_mut().enumerate().filter(|&(action, _)| live.contains(action)) {
                    let position = fan.position(action);
                    let run = match whole {
                        Some((start, line)) => &line[(patterns.start(position) - start) as usize..],
                        None => {
                            lines.values(fan.line(action), patterns.start(position), patterns.width, values, &mut own)
                        }
                    };
                    *out = patterns.mean(self.simd, position, run);
                }
            },
        );
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                if let Some(sparse) = self.model.patterns.sparse.as_ref().filter(|_| self.model.follows_in_convoys) {
                    let room = (&mut self.scratch, &mut self.copy);
                    return self.model.follow_in_convoys((self.simd, sparse), states, policy, values, room, out);
                }
                for (&state, out) in states.iter().zip(out) {
                    let pair = (state as usize, policy[state as usize] as usize);
                    *out = self.model.measure(
                        pair,
                        values,
                        &mut self.scratch,
                        &mut self.copy,
                        #[inline(always)]
                        |position, run| self.model.patterns.mean(self.simd, position, run),
                    );
                }
            },
        );
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let (simd, patterns) = (self.simd, &self.model.patterns);
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                self.best(
                    state,
                    live,
                    values,
                    #[inline(always)]
                    |position, run, _| patterns.mean(simd, position, run),
                )
            },
        )
    }

    fn maximin(&mut self, state: usize, values: &[f64], _: f64) -> Choice {
        let (simd, patterns) = (self.simd, &self.model.patterns);
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                self.best(
                    state,
                    Live::All,
                    values,
                    #[inline(always)]
                    |position, run, best| {
                        let pattern = patterns.at(position);
                        let (first, last) = patterns.span(pattern);
                        if run[first] <= best || run[last] <= best {
                            best
                        } else {
                            least(simd, patterns.weights(pattern), run)
                        }
                    },
                )
            },
        )
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        self.sets.find(state, from, set, staying)
    }

    fn staying(&mut self, state: usize, set: &StateSet, out: &mut Vec<bool>) {
        self.sets.staying(state, set, out);
    }
}

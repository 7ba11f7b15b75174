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
use crate::simd::{Vectorised, end_of_rise, least, padded_dot, start_of_fall, vectorised};

struct Tuned<'a, S> {
    model: &'a Shifted<'a>,
    simd: S,
    scratch: Scratch,
    copy: Vec<f64>,
    bits: Vec<u64>,
}

/// The cells of one line that any action of a state may reach.
#[derive(Clone, Copy)]
struct Hull<'a> {
    order: &'a [u32],
    start: i64,
    length: usize,
}

impl Vectorised for Shifted<'_> {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_> {
        Box::new(Tuned { model: self, simd, scratch: Scratch::default(), copy: Vec::new(), bits: Vec::new() })
    }
}

impl<S: Simd> Tuned<'_, S> {
    /// `worth` of the weights and the values of one pair's run, with the vector instructions on.
    #[inline(always)]
    fn one(&mut self, pair: (usize, usize), values: &[f64], worth: impl Fn(S, &[f64], &[f64]) -> f64) -> f64 {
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
                    |weights, run| worth(*simd, weights, run),
                )
            },
        )
    }

    /// The best live action by `worth`, which gets a pattern, the values of its run, and the best so far.
    #[inline(always)]
    fn best(&mut self, state: usize, live: Live, values: &[f64], worth: impl Fn(usize, &[f64], f64) -> f64) -> Choice {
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
                best.consider(action, worth(patterns.at(position), run, best.value));
            }
            return best;
        };
        let line = lines.values(fan.line(0), hull.start, hull.length, values, &mut self.copy);
        for &action in &hull.order[self.model.contenders(self.simd, &fan, hull, live, line)] {
            if live.contains(action as usize) {
                let position = fan.position(action as usize);
                best.consider(
                    action as usize,
                    worth(patterns.at(position), &line[(patterns.start(position) - hull.start) as usize..], best.value),
                );
            }
        }
        best
    }

    /// Calls `each` with the actions from `from` on and whether they stay in `set`, until it says to stop.
    /// Where all give the same answer it returns that instead.
    #[inline(always)]
    fn scan(
        &mut self,
        state: usize,
        from: usize,
        set: &StateSet,
        mut each: impl FnMut(usize, bool) -> bool,
    ) -> Option<bool> {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        if !frame.is_live(state) {
            return Some(set.contains(state));
        }
        let fan = landings.fan(state, &mut self.scratch);
        let Some(hull) = self.model.hull(&fan) else {
            (from..fan.actions())
                .any(|action| each(action, self.model.stays(fan.line(action), fan.position(action), set)));
            return None;
        };
        self.bits.clear();
        let mut members = 0;
        for done in (0..hull.length).step_by(64) {
            let word = lines.members(fan.line(0), hull.start + done as i64, (hull.length - done).min(64), set);
            members += word.count_ones() as usize;
            self.bits.push(word);
        }
        if members == 0 || members == hull.length {
            return Some(members > 0);
        }
        self.bits.extend([0, 0]);
        let bits = &self.bits[..];
        let window =
            |at: usize| ((u128::from(bits[at / 64]) | u128::from(bits[at / 64 + 1]) << 64) >> (at % 64)) as u64;
        let far = patterns.width.saturating_sub(2);
        for action in from..fan.actions() {
            let position = fan.position(action);
            let at = (patterns.start(position) - hull.start) as usize;
            // Every pattern covers one of its first two cells, and one of its last two.
            let stays = window(at) & 3 != 0
                && window(at + far) & 3 != 0
                && patterns
                    .support(patterns.at(position))
                    .iter()
                    .enumerate()
                    .all(|(word, support)| support & !window(at + 64 * word) == 0);
            if each(action, stays) {
                break;
            }
        }
        None
    }
}

impl Shifted<'_> {
    /// The hull of a fan on one line, unless the actions lie so far apart that it is mostly gaps.
    #[inline(always)]
    fn hull<'b>(&self, fan: &Fan<'b>) -> Option<Hull<'b>> {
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

    #[inline(always)]
    fn stays(&self, line: u32, position: i64, set: &StateSet) -> bool {
        let (start, width) = (self.patterns.start(position), self.patterns.width);
        let support = self.patterns.support(self.patterns.at(position));
        support.iter().enumerate().all(|(word, support)| {
            support & !self.lines.members(line, start + 64 * word as i64, (width - 64 * word).min(64), set) == 0
        })
    }

    /// `worth` of the weights and the values of one pair's run.
    #[inline(always)]
    fn measure(
        &self,
        (state, action): (usize, usize),
        values: &[f64],
        scratch: &mut Scratch,
        copy: &mut Vec<f64>,
        worth: impl Fn(&[f64], &[f64]) -> f64,
    ) -> f64 {
        if !self.frame.is_live(state) {
            return values[state];
        }
        let (line, position) = self.landings.one(state, action, scratch);
        let run = self.lines.values(line, self.patterns.start(position), self.patterns.width, values, copy);
        worth(self.patterns.weights(self.patterns.at(position)), run)
    }
}

impl<S: Simd> Kernel for Tuned<'_, S> {
    fn actions(&self, state: usize) -> usize {
        self.model.frame.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.one(
            (state, action),
            values,
            #[inline(always)]
            |simd, weights, run| padded_dot(simd, weights, run),
        )
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], _: f64) -> f64 {
        self.one(
            (state, action),
            values,
            #[inline(always)]
            |simd, weights, run| least(simd, weights, run),
        )
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        if !self.model.frame.is_live(state) {
            return set.contains(state);
        }
        let (line, position) = self.model.landings.one(state, action, &mut self.scratch);
        self.model.stays(line, position, set)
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
                    *out = padded_dot(self.simd, patterns.weights(patterns.at(position)), run);
                }
            },
        );
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                for (&state, out) in states.iter().zip(out) {
                    let pair = (state as usize, policy[state as usize] as usize);
                    *out = self.model.measure(
                        pair,
                        values,
                        &mut self.scratch,
                        &mut self.copy,
                        #[inline(always)]
                        |w, v| padded_dot(self.simd, w, v),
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
                    |pattern, run, _| padded_dot(simd, patterns.weights(pattern), run),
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
                    |pattern, run, best| {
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
        if from >= self.actions(state) {
            return None;
        }
        // A witness usually still holds.
        if staying && self.stays(state, from, set) {
            return Some(from);
        }
        let mut found = None;
        let all = vectorised(
            self.simd,
            #[inline(always)]
            || {
                self.scan(
                    state,
                    from,
                    set,
                    #[inline(always)]
                    |action, stays| {
                        found = (stays == staying).then_some(action);
                        found.is_some()
                    },
                )
            },
        );
        all.map_or(found, |stays| (stays == staying).then_some(from))
    }

    fn staying(&mut self, state: usize, set: &StateSet, out: &mut Vec<bool>) {
        out.clear();
        let all = self.scan(state, 0, set, |_, stays| {
            out.push(stays);
            false
        });
        if let Some(stays) = all {
            out.resize(self.actions(state), stays);
        }
    }
}

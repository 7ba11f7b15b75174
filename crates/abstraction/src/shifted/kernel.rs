//! Backups as dot products, over only the actions that can be best.

use std::ops::Range;

use pulp::Simd;
use safeset_mdp::{Choice, EachRun, Kernel, Live, Marks, StateSet};

use super::Shifted;
use super::hull::Outwards;
use super::landings::Scratch;
use super::sets::Sets;
use super::stretches::{Slope, Slopes};
use super::tiles::{HUGE_ROW, tiles};
use crate::simd::{Vectorised, least, vectorised};

/// About the most lines on which the states of one tile land, and those of a whole row.
const LINES_OF_A_TILE: usize = 128;
const LINES_OF_A_ROW: usize = 4096;

struct Tuned<'a, S> {
    model: &'a Shifted<'a>,
    simd: S,
    scratch: Scratch,
    copy: Vec<f64>,
    sets: Sets<'a>,
    fixed: Option<Fixed>,
}

/// What is known of values that stay as they are.
struct Fixed {
    address: usize,
    slopes: Slopes,
}

impl Vectorised for Shifted<'_> {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_> {
        Box::new(Tuned {
            model: self,
            simd,
            scratch: Scratch::default(),
            copy: Vec::new(),
            sets: Sets::new(self),
            fixed: None,
        })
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
    fn best(
        &mut self,
        state: usize,
        live: Live,
        values: &[f64],
        known: Option<&mut Slopes>,
        worth: impl Fn(i64, &[f64], f64) -> f64,
    ) -> Choice {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        if !frame.is_live(state) {
            return Choice { value: values[state], action: 0 };
        }
        let (fan, mut best) = (landings.fan(state, &mut self.scratch), Choice::NONE);
        let Some(hull) = self.model.hull(&fan) else {
            for action in live.among(fan.actions()) {
                let position = fan.position(action);
                let run =
                    lines.values(fan.line(action), patterns.start(position), patterns.width, values, &mut self.copy);
                best.consider(action, worth(position, run, best.value));
            }
            return best;
        };
        let line = lines.values(hull.line, hull.start, hull.length, values, &mut self.copy);
        let slope = match known {
            Some(slopes) => slopes.of(hull.line),
            None => &mut Slope::default(),
        };
        for &action in &hull.order[self.model.contenders(self.simd, &fan, hull, live, line, slope)] {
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

    /// The backup, where the slopes that are `known` must be of these `values`.
    fn greatest_mean(&mut self, state: usize, live: Live, values: &[f64], known: Option<&mut Slopes>) -> Choice {
        let (simd, patterns) = (self.simd, &self.model.patterns);
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                self.best(
                    state,
                    live,
                    values,
                    known,
                    #[inline(always)]
                    |position, run, _| patterns.mean(simd, position, run),
                )
            },
        )
    }

    fn follow_in_turn(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                if let Some(sparse) = self.model.convoys() {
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

    /// The expectations of the best actions, and of the others as far as they reach what `floor` makes of the best.
    /// Returns a range that holds every action that was worked out.
    #[inline(always)]
    fn near(&mut self, state: usize, values: &[f64], out: &mut Vec<f64>, floor: impl Fn(f64) -> f64) -> Range<usize> {
        let Shifted { frame, landings, lines, patterns, .. } = self.model;
        let simd = self.simd;
        let fan = frame.is_live(state).then(|| landings.fan(state, &mut self.scratch));
        let Some((hull, fan)) = fan.and_then(|fan| Some((self.model.hull(&fan)?, fan))) else {
            self.expectations(state, Live::All, values, out);
            return 0..out.len();
        };
        out.clear();
        out.resize(fan.actions(), f64::NEG_INFINITY);
        let slope = match &mut self.fixed {
            Some(fixed) if fixed.address == values.as_ptr().addr() => fixed.slopes.of(hull.line),
            _ => &mut Slope::default(),
        };
        let line = lines.values(hull.line, hull.start, hull.length, values, &mut self.copy);
        vectorised(
            simd,
            #[inline(always)]
            || {
                let contenders = self.model.contenders(simd, &fan, hull, Live::All, line, slope);
                let mut ranks = Outwards::from(contenders, hull.order.len());
                let mut best = f64::NEG_INFINITY;
                let (mut first, mut last) = (usize::MAX, 0);
                while let Some(rank) = ranks.next() {
                    let action = hull.order[rank] as usize;
                    let position = fan.position(action);
                    let mean = patterns.mean(simd, position, &line[(patterns.start(position) - hull.start) as usize..]);
                    out[action] = mean;
                    best = best.max(mean);
                    (first, last) = (first.min(action), last.max(action));
                    if mean < floor(best) || mean == 0.0 {
                        ranks.nothing_beyond(rank);
                    }
                }
                first..last + 1
            },
        )
    }
}

impl Shifted<'_> {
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

    fn rely_on(&mut self, address: usize) {
        let slopes = self.model.lines.long_rows().map(|points| Slopes::new(LINES_OF_A_ROW, points));
        self.fixed = slopes.map(|slopes| Fixed { address, slopes });
    }

    fn expectations_near_best(&mut self, state: usize, reach: f64, values: &[f64], out: &mut Vec<f64>) {
        self.near(state, values, out, |best| best - reach);
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        self.near(state, values, out, |_| floor)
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
                let whole = hull
                    .map(|hull| (hull.start, lines.values(hull.line, hull.start, hull.length, values, &mut self.copy)));
                let mut own = Vec::new();
                let mut last = None;
                for action in live.among(fan.actions()) {
                    let position = fan.position(action);
                    // An input may have no effect, as when its packet is lost.
                    if let Some(last) = last.replace(action)
                        && fan.position(last) == position
                        && fan.line(last) == fan.line(action)
                    {
                        out[action] = out[last];
                        continue;
                    }
                    let run = match whole {
                        Some((start, line)) => &line[(patterns.start(position) - start) as usize..],
                        None => {
                            lines.values(fan.line(action), patterns.start(position), patterns.width, values, &mut own)
                        }
                    };
                    out[action] = patterns.mean(self.simd, position, run);
                }
            },
        );
    }

    fn huge_rows(&self) -> Option<u32> {
        self.model.lines.long_rows().filter(|&points| points >= HUGE_ROW)
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        let Some(points) = self.model.lines.long_rows() else {
            return self.follow_in_turn(states, policy, values, out);
        };
        for run in tiles(states, points) {
            self.follow_in_turn(&states[run.clone()], policy, values, &mut out[run]);
        }
    }

    fn backups(&mut self, states: &[u32], values: &[f64], each: &mut dyn FnMut(usize, Choice)) {
        let Some(points) = self.model.lines.long_rows() else {
            for (place, &state) in states.iter().enumerate() {
                each(place, self.greatest_mean(state as usize, Live::All, values, None));
            }
            return;
        };
        let mut slopes = Slopes::new(LINES_OF_A_TILE, points);
        for place in tiles(states, points).into_iter().flatten() {
            each(place, self.greatest_mean(states[place] as usize, Live::All, values, Some(&mut slopes)));
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        self.greatest_mean(state, live, values, None)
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
                    None,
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

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        self.sets.mark_staying(state, set, marks);
    }

    fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        self.sets.mark_runs(states, set, marks, each);
    }
}

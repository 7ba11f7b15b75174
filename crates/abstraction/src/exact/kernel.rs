//! The operations on rows that are products.

use std::ops::Range;

use pulp::Simd;
use safeset_grid::Place;
use safeset_mdp::{Choice, Kernel, Live, Marks, StateSet, best_expectation};

use super::Product;
use super::clearance::{Clearance, has_stored_axes};
use super::contract::Contraction;
use super::density::Detail;
use super::factor::{Exits, Factors, all_places};
use super::loaded::Loaded;
use crate::simd::{Vectorised, vectorised};

struct Factored<'a, S> {
    simd: S,
    loaded: Loaded<'a>,
    contraction: Contraction,
    means: Vec<f64>,
    whole: Factors,
    clearance: Clearance,
    may_always_fail: bool,
}

impl Vectorised for Product<'_> {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_> {
        Box::new(Factored {
            simd,
            loaded: Loaded::new(self),
            contraction: Contraction::new(self),
            means: Vec::new(),
            whole: Factors::default(),
            clearance: Clearance::default(),
            may_always_fail: self.may_always_fail(),
        })
    }
}

impl<S: Simd> Factored<'_, S> {
    /// Calls `each` with every one of `actions` of the loaded state, and its expectation.
    #[inline(always)]
    fn contract(
        &mut self,
        actions: impl Iterator<Item = usize> + Clone,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        let (loaded, frame) = (&self.loaded, self.loaded.model.frame);
        let [escaped, failed] = [Place::Safe, Place::Unsafe].map(|sink| values[frame.state(sink)]);
        self.contraction.run(self.simd, loaded, actions, values, |action, mean| {
            let has_worth = escaped != 0.0 || failed != 0.0;
            each(
                action,
                if has_worth { mean + Exits::of(loaded.factors(action)).worth(escaped, failed) } else { mean },
            );
        });
    }

    /// Whether `test` holds for every run of successors. The tails are looked at only if the bulk passes.
    fn all_successors(&mut self, state: usize, action: usize, mut test: impl FnMut(Range<usize>) -> bool) -> bool {
        let model = self.loaded.model;
        if !model.frame.is_live(state) {
            return test(state..state + 1);
        }
        let failure = model.frame.state(Place::Unsafe);
        if self.may_always_fail && !test(failure..failure + 1) {
            return false;
        }
        self.loaded.load(state, Some(action));
        if !all_places(model.frame, self.loaded.factors(action), &mut test) {
            return false;
        }
        !self.loaded.factors(action).any(|factor| factor.head.cut) || {
            model.whole_factors(state, action, Detail::Support, &mut self.loaded.scratch, &mut self.whole);
            all_places(model.frame, (0..model.channels.len()).map(|channel| self.whole.get(channel)), &mut test)
        }
    }
}

impl<S: Simd> Kernel for Factored<'_, S> {
    fn actions(&self, state: usize) -> usize {
        self.loaded.model.frame.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let mut result = values[state];
        if self.loaded.model.frame.is_live(state) {
            self.loaded.load(state, Some(action));
            vectorised(
                self.simd,
                #[inline(always)]
                || self.contract(action..action + 1, values, |_, mean| result = mean),
            );
        }
        result
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        let mut least = f64::INFINITY;
        self.all_successors(state, action, |successors| {
            least = values[successors].iter().copied().fold(least, f64::min);
            least > floor
        });
        least
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.all_successors(state, action, |successors| set.has_all(successors))
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        let (model, actions) = (self.loaded.model, self.actions(state));
        if !model.frame.is_live(state) || !has_stored_axes(model) {
            return marks.choose(actions, |action| self.stays(state, action, set));
        }
        self.loaded.load(state, None);
        if self.clearance.lies_deep_in(&self.loaded, set) {
            return marks.choose(actions, |_| true);
        }
        marks.choose(actions, |action| {
            self.clearance.stays(&self.loaded, action, set).unwrap_or_else(|| self.stays(state, action, set))
        });
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        if !self.loaded.model.frame.is_live(state) {
            return out.push(values[state]);
        }
        out.resize(self.actions(state), f64::NEG_INFINITY);
        self.loaded.load(state, None);
        let actions = live.among(out.len());
        vectorised(
            self.simd,
            #[inline(always)]
            || self.contract(actions, values, |action, mean| out[action] = mean),
        );
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        best_expectation(self, |own| &mut own.means, state, live, values)
    }
}

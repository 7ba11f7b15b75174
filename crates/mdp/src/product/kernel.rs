//! The kernel of a product, which hands each question to that of its base.

use std::ops::Range;

use super::{Moving, Product};
use crate::parts::Parts;
use crate::{Choice, EachRun, Kernel, Live, Marks, StateSet};

pub(super) struct Layered<'a> {
    product: &'a Product<'a>,
    base: Box<dyn Kernel + 'a>,
    parts: Parts,
    states: Vec<u32>,
}

impl<'a> Layered<'a> {
    pub(super) fn new(product: &'a Product<'a>) -> Self {
        Layered { product, base: product.base.kernel(), parts: Parts::new(product.width), states: Vec::new() }
    }

    /// The state in the base and the values that follow it, unless it stays where it is.
    #[inline]
    fn reading<'v>(&self, state: usize, values: &'v [f64]) -> Option<(usize, &'v [f64])> {
        let Moving { own, leg } = self.product.moving(state)?;
        Some((own, &values[self.product.layer(leg.to)]))
    }
}

fn only(worth: f64, out: &mut Vec<f64>) {
    out.clear();
    out.push(worth);
}

fn staying_put(value: f64, live: Live) -> Choice {
    if live.contains(0) { Choice { value, action: 0 } } else { Choice::NONE }
}

impl Kernel for Layered<'_> {
    fn actions(&self, state: usize) -> usize {
        self.product.moving(state).map_or(1, |moving| self.base.actions(moving.own))
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.reading(state, values).map_or(values[state], |(own, values)| self.base.expectation(own, action, values))
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        self.reading(state, values).map_or(values[state], |(own, values)| self.base.worst(own, action, values, floor))
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        match self.reading(state, values) {
            Some((own, values)) => self.base.expectations(own, live, values, out),
            None => only(staying_put(values[state], live).value, out),
        }
    }

    fn expectations_near_best(&mut self, state: usize, reach: f64, values: &[f64], out: &mut Vec<f64>) {
        match self.reading(state, values) {
            Some((own, values)) => self.base.expectations_near_best(own, reach, values, out),
            None => only(values[state], out),
        }
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        let Some((own, values)) = self.reading(state, values) else {
            only(values[state], out);
            return 0..1;
        };
        self.base.expectations_above(own, floor, values, out)
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], mut out: &mut [f64]) {
        let product = self.product;
        for states in states.chunk_by(|&a, &b| product.is_same_leg(a, b)) {
            let (own_out, rest) = out.split_at_mut(states.len());
            out = rest;
            let Some(Moving { leg, .. }) = product.moving(states[0] as usize) else {
                own_out.iter_mut().zip(states).for_each(|(out, &state)| *out = values[state as usize]);
                continue;
            };
            let from = product.layer(leg.from);
            self.states.clear();
            self.states.extend(states.iter().map(|state| state - from.start as u32));
            self.base.follow(&self.states, &policy[from], &values[product.layer(leg.to)], own_out);
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        match self.reading(state, values) {
            Some((own, values)) => self.base.backup(own, live, values),
            None => staying_put(values[state], live),
        }
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        let Some(Moving { own, leg }) = self.product.moving(state) else { return set.contains(state) };
        self.base.stays(own, action, self.parts.of(set, leg.to))
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        match self.product.moving(state) {
            Some(Moving { own, leg }) => self.base.mark_staying(own, self.parts.of(set, leg.to), marks),
            None => marks.choose(1, |_| set.contains(state)),
        }
    }

    fn mark_runs(&mut self, mut states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        while let Some(first) = states.next() {
            let Some(Moving { own, leg }) = self.product.moving(first) else {
                self.mark_staying(first, set, marks);
                each(first..first + 1, marks);
                continue;
            };
            states.start = self.product.end_of_leg(first..states.end);
            let (layer, owns) = (first - own, own..own + (states.start - first));
            self.base.mark_runs(owns, self.parts.of(set, leg.to), marks, &mut |run, marks| {
                each(layer + run.start..layer + run.end, marks);
            });
        }
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        let Some(Moving { own, leg }) = self.product.moving(state) else {
            return (from == 0 && set.contains(state) == staying).then_some(0);
        };
        self.base.find(own, from, self.parts.of(set, leg.to), staying)
    }
}

//! The kernel of a density with endless tails. They add nothing to an expectation, and yet reach the ends of a line.

use std::ops::{Range, RangeInclusive};

use safeset_mdp::{Choice, Kernel, Live, StateSet};

use super::Shifted;
use super::landings::Scratch;

pub(super) struct Tailed<'a> {
    model: &'a Shifted<'a>,
    /// Whether there is one below, and one above.
    tails: [bool; 2],
    bulk: Box<dyn Kernel + 'a>,
    scratch: Scratch,
}

impl<'a> Tailed<'a> {
    pub(super) fn new(model: &'a Shifted<'a>, tails: [bool; 2], bulk: Box<dyn Kernel + 'a>) -> Self {
        Tailed { model, tails, bulk, scratch: Scratch::default() }
    }

    /// The line of a pair, and all the cells of it that it can reach.
    fn support(&mut self, state: usize, action: usize) -> (u32, RangeInclusive<i64>) {
        let (line, position) = self.model.landings.one(state, action, &mut self.scratch);
        let bulk = self.model.patterns.cells(position);
        let first = if self.tails[0] { i64::MIN } else { *bulk.start() };
        let last = if self.tails[1] { i64::MAX } else { *bulk.end() };
        (line, self.model.lines.nearest(first)..=self.model.lines.nearest(last))
    }
}

impl Kernel for Tailed<'_> {
    fn actions(&self, state: usize) -> usize {
        self.bulk.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.bulk.expectation(state, action, values)
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        self.bulk.expectations(state, live, values, out);
    }

    fn rely_on(&mut self, address: usize) {
        self.bulk.rely_on(address);
    }

    fn expectations_near_best(&mut self, state: usize, reach: f64, values: &[f64], out: &mut Vec<f64>) {
        self.bulk.expectations_near_best(state, reach, values, out);
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        self.bulk.expectations_above(state, floor, values, out)
    }

    fn huge_rows(&self) -> Option<u32> {
        self.bulk.huge_rows()
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        self.bulk.follow(states, policy, values, out);
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        self.bulk.backup(state, live, values)
    }

    fn backups(&mut self, states: &[u32], values: &[f64], each: &mut dyn FnMut(usize, Choice)) {
        self.bulk.backups(states, values, each);
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        if !self.model.frame.is_live(state) {
            return values[state];
        }
        let (line, cells) = self.support(state, action);
        let mut least = values[self.model.lines.state(line, *cells.end())];
        for cell in cells {
            if least <= floor {
                break;
            }
            least = least.min(values[self.model.lines.state(line, cell)]);
        }
        least
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        if !self.model.frame.is_live(state) {
            return set.contains(state);
        }
        let (line, cells) = self.support(state, action);
        self.model.lines.all_in(line, cells, set)
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        // With both tails, actions that land on one line have the same support.
        let are_alike = self.tails == [true; 2] && self.model.landings.has_one_line();
        let end = if are_alike { self.actions(state).min(from + 1) } else { self.actions(state) };
        (from..end).find(|&action| self.stays(state, action, set) == staying)
    }
}

//! The kernel of a mixture, which asks that of each case.

use safeset_mdp::{Choice, Kernel, Live, Marks, StateSet, Transitions, best_expectation};

use super::{Case, Mixture};
use crate::frame::Frame;

pub(super) struct Mixing<'a> {
    frame: Frame<'a>,
    cases: Vec<Case<Box<dyn Kernel + 'a>>>,
    part: Vec<f64>,
    means: Vec<f64>,
    marks: Marks,
}

impl<'a> Mixing<'a> {
    pub(super) fn new(model: &'a Mixture) -> Self {
        Mixing {
            frame: model.frame,
            cases: model.cases.iter().map(|case| Case { weight: case.weight, own: case.own.kernel() }).collect(),
            part: Vec::new(),
            means: Vec::new(),
            marks: Marks::default(),
        }
    }
}

impl Kernel for Mixing<'_> {
    fn actions(&self, state: usize) -> usize {
        self.frame.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        if !self.frame.is_live(state) {
            return values[state];
        }
        self.cases.iter_mut().map(|case| case.weight * case.own.expectation(state, action, values)).sum()
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        if !self.frame.is_live(state) {
            return out.push(values[state]);
        }
        out.resize(self.actions(state), 0.0);
        for Case { weight, own } in &mut self.cases {
            own.expectations(state, live, values, &mut self.part);
            for (out, part) in out.iter_mut().zip(&self.part) {
                *out += *weight * part;
            }
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        best_expectation(self, |own| &mut own.means, state, live, values)
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        self.cases.iter_mut().map(|case| case.own.worst(state, action, values, floor)).fold(f64::INFINITY, f64::min)
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.cases.iter_mut().all(|case| case.own.stays(state, action, set))
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        self.cases[0].own.mark_staying(state, set, marks);
        for case in &mut self.cases[1..] {
            case.own.mark_staying(state, set, &mut self.marks);
            marks.keep(&self.marks);
        }
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        if !staying {
            return self.cases.iter_mut().filter_map(|case| case.own.find(state, from, set, false)).min();
        }
        // Each case rules out the actions before its own first, until all agree.
        let mut action = from;
        loop {
            let before = action;
            for case in &mut self.cases {
                action = case.own.find(state, action, set, true)?;
            }
            if action == before {
                return Some(action);
            }
        }
    }
}

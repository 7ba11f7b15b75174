//! Reads the expectations of pairs off the smoothed values.

use std::cell::RefCell;

use pulp::Simd;
use safeset_mdp::Table;
use safeset_model::Lanes;

use super::Smoothing;
use super::bell::{Bell, TAPS};
use crate::simd::{LANES, blend, padded_dot, vectorised};

pub(super) struct Means<'a, S> {
    simd: S,
    smoothing: &'a Smoothing<'a>,
    /// For each slab, the values at the points of the lattice.
    lattice: Vec<f64>,
}

#[derive(Default)]
struct Scratch {
    lanes: Lanes,
    sums: Sums,
}

#[derive(Default)]
struct Sums {
    /// Where some actions land on the last axis of the lattice.
    places: Vec<f64>,
    /// The lines along it that they read, with their weights, and the sum of those.
    terms: Vec<(usize, f64)>,
    line: Vec<f64>,
}

// A table is shared between the threads.
thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

impl<'a, S: Simd> Means<'a, S> {
    pub(super) fn new(simd: S, smoothing: &'a Smoothing<'a>, values: &[f64]) -> Self {
        let mut lattice = smoothing.on_cells(|state| values[state]);
        let mut inner = 1;
        for bell in smoothing.bells.iter().rev() {
            lattice = bell.smooth(simd, &lattice, inner);
            inner *= bell.points;
        }
        Means { simd, smoothing, lattice }
    }

    /// Fills `out` for the actions whose `next` states are given by axis and action.
    fn fill(&self, next: impl Fn(usize, usize) -> f64, sums: &mut Sums, out: &mut [f64]) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                let mut done = 0;
                while done < out.len() {
                    done += self.fill_alike(|axis, action| next(axis, done + action), sums, &mut out[done..]);
                }
            },
        );
    }

    /// The same for the first action, and those after it that land near it on its line. Returns how many that is.
    #[inline(always)]
    fn fill_alike(&self, next: impl Fn(usize, usize) -> f64, sums: &mut Sums, out: &mut [f64]) -> usize {
        let Sums { places, terms, line } = sums;
        let (axes, bells) = (self.smoothing.grid().axes(), &self.smoothing.bells);
        let (last, outer) = (&bells[bells.len() - 1], &bells[..bells.len() - 1]);
        let place = |bell: &Bell, action: usize| bell.place(axes[bell.axis].position(next(bell.axis, action)));

        places.clear();
        places.push(place(last, 0));
        for action in 1..out.len() {
            let own = place(last, action);
            let is_on_line = (0..axes.len()).all(|axis| axis == last.axis || next(axis, action) == next(axis, 0));
            if !is_on_line || (own - places[action - 1]).abs() > TAPS as f64 {
                break;
            }
            places.push(own);
        }

        terms.clear();
        terms.push((self.smoothing.slab(|axis| next(axis, 0)), 1.0));
        for bell in outer {
            let own = place(bell, 0);
            let (before, weights) = (terms.len(), bell.weights(self.simd, own));
            for term in 0..before {
                let (row, share) = terms[term];
                terms.extend((row * bell.points + own as usize..).zip(weights).map(|(row, own)| (row, share * own)));
            }
            terms.drain(..before);
        }
        for (row, _) in terms.iter_mut() {
            *row *= last.points;
        }

        let firsts = places.iter().map(|&place| place as usize);
        let (start, end) = (firsts.clone().min().unwrap_or(0), firsts.max().unwrap_or(0) + TAPS);
        line.resize((end - start).next_multiple_of(LANES), 0.0);
        blend(self.simd, terms, &self.lattice, start, line);
        for (&place, out) in places.iter().zip(out) {
            *out = padded_dot(self.simd, &last.weights(self.simd, place), &line[place as usize - start..]);
        }
        places.len()
    }
}

impl<S: Simd> Table for Means<'_, S> {
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        if !self.smoothing.frame.is_live(state) {
            return None;
        }
        let mut mean = [0.0];
        self.smoothing.with_landing(state, action, |next| {
            SCRATCH.with_borrow_mut(|scratch| self.fill(|axis, _| next[axis], &mut scratch.sums, &mut mean));
        });
        Some(mean[0])
    }

    fn get_all(&self, state: usize, out: &mut Vec<f64>) -> bool {
        let frame = self.smoothing.frame;
        if !frame.is_live(state) {
            return false;
        }
        out.resize(frame.system.actions(), 0.0);
        SCRATCH.with_borrow_mut(|scratch| {
            let next = self.smoothing.landings(state, &mut scratch.lanes);
            self.fill(|axis, action| next[axis][action], &mut scratch.sums, out);
        });
        true
    }
}

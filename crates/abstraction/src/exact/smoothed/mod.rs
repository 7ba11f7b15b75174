//! The expectations of all pairs, where wide normal noises are added to updates that read too much to be summed out.
//!
//! Most of each noise is the same wherever a pair lands. So the values are smoothed by that once, onto a lattice, and a
//! pair reads only a few points of it. Its work does not grow with the fineness of the grid.

mod bell;
mod means;

use std::cell::RefCell;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use safeset_grid::{Grid, Place};
use safeset_mdp::{Request, StateSet, Table, Wanted, Watch};
use safeset_model::{Lanes, Noise, Tape};

use crate::Rounding;
use crate::frame::Frame;
use bell::{Bell, TAPS};
use means::Means;

/// Rough nanoseconds for the weights of one axis, and for one multiply-add among many.
const WEIGHING: f64 = 40.0;
const PRODUCT: f64 = 1.0 / 16.0;

/// The most entries of the values at any stage of their smoothing.
const MOST_ENTRIES: f64 = 1e9;

/// A *slab* holds the cells that agree on the axes with no noise. A pair lands in one, and can reach all of it.
pub(super) struct Smoothing<'a> {
    frame: Frame<'a>,
    /// The axes with no noise, and the others.
    still: Vec<usize>,
    bells: Vec<Bell>,
    /// Each axis's next value where the noises are 0.
    tape: Tape,
    inputs: Vec<Vec<f64>>,
    /// Whether some pair lands infinitely far along a noisy axis, and so reaches only one end of its slab.
    has_infinities: bool,
}

impl<'a> Smoothing<'a> {
    /// Gives `None` unless the system has this structure. A lone noise is left to its patterns.
    pub(super) fn of(frame: Frame<'a>) -> Option<Self> {
        let system = frame.system;
        let (mut graph, mut next) = (system.graph.clone(), system.next.clone());
        let (mut still, mut bells) = (Vec::new(), Vec::new());
        for (axes, noises) in system.independent_groups() {
            match (&axes[..], &noises[..]) {
                (_, []) => still.extend(axes),
                (&[axis], [Noise::Continuous(variable, law)]) => {
                    let [offset, slope] = graph.affine(next[axis], *variable)?;
                    let (law, slope) = (law.plain_normal()?, graph.value(slope)?);
                    bells.push(Bell::new(axis, &system.grid.axes()[axis], slope * law.mean, slope.abs() * law.std)?);
                    next[axis] = offset;
                }
                _ => return None,
            }
        }
        let own = Smoothing {
            frame,
            still,
            bells,
            tape: graph.tape(&next),
            inputs: system.input_columns(),
            has_infinities: false,
        };
        let fits = own.entries().all(|entries| entries < MOST_ENTRIES);
        (own.bells.len() > 1 && frame.rounding == Rounding::Nearest && fits).then_some(own)
    }

    fn grid(&self) -> &'a Grid {
        &self.frame.system.grid
    }

    /// Those of the values on the cells, and after each axis has been smoothed, the last one first.
    fn entries(&self) -> impl Iterator<Item = f64> {
        let cells: f64 = self.grid().axes().iter().map(|axis| (axis.points() + 2) as f64).product();
        let smoothed = self.bells.iter().rev().scan(cells, |entries, bell| {
            *entries *= bell.points as f64 / bell.cells as f64;
            Some(*entries)
        });
        [cells].into_iter().chain(smoothed)
    }

    /// Rough nanoseconds for a table, and for reading so many `pairs` of it.
    pub(super) fn cost(&self, pairs: f64) -> f64 {
        let stages = self.bells.iter().rev().zip(self.entries().skip(1));
        let table: f64 = stages.map(|(bell, entries)| entries * (2.0 + 2.0 * PRODUCT * bell.width() as f64)).sum();
        let axes = self.bells.len() as f64;
        table + pairs * (WEIGHING * axes + PRODUCT * (TAPS as f64).powf(axes))
    }

    /// Of two tables.
    pub(super) fn bytes(&self) -> f64 {
        16.0 * self.entries().sum::<f64>()
    }

    /// A bound on the error of what a table says of values in [0, 1].
    pub(super) fn error(&self) -> f64 {
        let longest_sum = (TAPS as f64).powi(self.bells.len() as i32 - 1);
        longest_sum * f64::EPSILON + self.bells.iter().map(Bell::error).sum::<f64>()
    }

    /// The most entries of the factors of an `axis`.
    pub(super) fn width(&self, axis: usize) -> usize {
        self.bells.iter().find(|bell| bell.axis == axis).map_or(1, Bell::width)
    }

    /// Whether any pair can cross an `unsafe` boundary of an `axis`.
    pub(super) fn may_always_fail(&self, axis: usize) -> bool {
        let own = &self.grid().axes()[axis];
        let has_unsafe_end = [-1, own.points() as i64].iter().any(|&end| own.resolve(end) == Place::Unsafe);
        has_unsafe_end && !self.still.contains(&axis) && !self.has_infinities
    }

    /// Gives `None` if a next state is not a number, or if it is cancelled.
    pub(super) fn prepare(mut self, watch: &Watch) -> Option<Self> {
        let has_infinities = |lanes: &mut Lanes, &node: &u32| {
            watch.building(node as usize, self.frame.nodes()).ok()?;
            let next = self.landings(node as usize, lanes);
            let is_placeable =
                |(axis, next): (usize, &Vec<f64>)| next.iter().all(|&x| self.frame.system.is_placeable(axis, x));
            if !next.iter().enumerate().all(is_placeable) {
                return None;
            }
            Some(self.bells.iter().any(|bell| next[bell.axis].iter().any(|x| x.is_infinite())))
        };
        let nodes = self.frame.live_nodes();
        self.has_infinities =
            nodes.par_iter().map_init(Lanes::default, has_infinities).try_reduce(|| false, |a, b| Some(a || b))?;
        for bell in &mut self.bells {
            bell.integrate();
        }
        Some(self)
    }

    /// By axis and action.
    fn landings<'l>(&self, node: usize, lanes: &'l mut Lanes) -> &'l [Vec<f64>] {
        let varying = (self.grid().axes().len(), &self.inputs[..]);
        self.tape.evaluate_lanes(&self.frame.point(node, 0), varying, self.frame.system.actions(), lanes)
    }

    /// What `read` makes of the landing of one pair, by axis.
    fn with_landing<T>(&self, node: usize, action: usize, read: impl FnOnce(&[f64]) -> T) -> T {
        // A table is shared between the threads.
        thread_local!(static REGISTERS: RefCell<Vec<f64>> = RefCell::default());
        REGISTERS.with_borrow_mut(|registers| read(self.tape.evaluate(&self.frame.point(node, action), registers)))
    }

    /// That of a `next` state, which is given by axis.
    #[inline(always)]
    fn slab(&self, next: impl Fn(usize) -> f64) -> usize {
        let mut slab = 0;
        for &number in &self.still {
            let axis = &self.grid().axes()[number];
            let cell = axis.cell(next(number));
            let own = match axis.resolve(cell) {
                Place::Node(index) => index as i64,
                Place::Safe | Place::Unsafe => cell.clamp(-1, axis.points() as i64),
            };
            slab = slab * (axis.points() + 2) + (own + 1) as usize;
        }
        slab
    }

    /// What `read` gives for the state of each cell, slab by slab. Every axis has a cell beyond each end.
    fn on_cells<T: Copy + Default + Send>(&self, read: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let grid = self.grid();
        let cells = |axis: usize| grid.axes()[axis].points() + 2;
        let order: Vec<usize> = self.still.iter().copied().chain(self.bells.iter().map(|bell| bell.axis)).collect();
        let (last, others) = (order[order.len() - 1], &order[..order.len() - 1]);
        let mut all = vec![T::default(); order.iter().map(|&axis| cells(axis)).product()];
        all.par_chunks_mut(cells(last)).enumerate().for_each(|(mut row, out)| {
            let mut line = Place::Node(0);
            for &axis in others.iter().rev() {
                line = line.and(grid.offset(axis, (row % cells(axis)) as i64 - 1));
                row /= cells(axis);
            }
            for (cell, out) in (-1..).zip(out) {
                *out = read(self.frame.state(line.and(grid.offset(last, cell))));
            }
        });
        all
    }

    pub(super) fn tabulate(&self, request: Request) -> Box<dyn Table + '_> {
        struct Call<'a, 'v>(&'a Smoothing<'a>, &'v [f64]);

        impl<'a> WithSimd for Call<'a, '_> {
            type Output = Box<dyn Table + 'a>;

            fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
                Box::new(Means::new(simd, self.0, self.1))
            }
        }
        match request.wanted {
            Wanted::Mean(values) => Arch::new().dispatch(Call(self, values)),
            Wanted::Leaving(set) => Box::new(self.leaks(set)),
        }
    }

    fn leaks(&self, set: &StateSet) -> Leaks<'_> {
        let members = self.on_cells(|state| set.contains(state));
        let slabs = members.chunks(self.bells.iter().map(|bell| bell.cells).product());
        let slabs: Vec<bool> = slabs.map(|members| members.contains(&false)).collect();
        let are_alike = !self.has_infinities && slabs.iter().all(|&leaks| leaks == slabs[0]);
        Leaks { smoothing: self, slabs, are_alike }
    }
}

/// Which slabs have a cell outside a set.
struct Leaks<'a> {
    smoothing: &'a Smoothing<'a>,
    slabs: Vec<bool>,
    /// Whether it makes no difference where a pair lands.
    are_alike: bool,
}

impl Table for Leaks<'_> {
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        let smoothing = self.smoothing;
        if !smoothing.frame.is_live(state) {
            return None;
        }
        if self.are_alike {
            return Some(f64::from(self.slabs[0]));
        }
        smoothing.with_landing(state, action, |next| {
            let reaches_its_slab = smoothing.bells.iter().all(|bell| next[bell.axis].is_finite());
            reaches_its_slab.then(|| f64::from(self.slabs[smoothing.slab(|axis| next[axis])]))
        })
    }
}

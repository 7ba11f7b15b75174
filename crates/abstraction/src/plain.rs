//! The `sampled` abstraction as the paper describes it, for any system.

use std::cell::RefCell;

use rayon::prelude::*;
use safeset_grid::Place;
use safeset_mdp::{Explicit, Row, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, Lanes, MOST_STATES, Origin, Outcomes, Tape};

use crate::Rows;
use crate::frame::Frame;
use crate::samples::{Table, drawn, enumerated};

/// Steps a state through every outcome of the noise, and counts the nearest nodes.
pub(crate) struct Plain<'a> {
    frame: Frame<'a>,
    tape: Tape,
    shared: Table,
    /// Where each pair draws afresh: the listed outcomes, the samples and the seed.
    per_pair: Option<(Outcomes, usize, u64)>,
}

/// Working memory for a row.
#[derive(Default)]
pub(crate) struct Stepper {
    lanes: Lanes,
    places: Vec<Place>,
    /// An open-addressed table of states, plus one, and their weights.
    slots: Vec<(u32, f64)>,
}

impl Stepper {
    /// Where each outcome takes the `axes` that `tape` updates, with the total weight of each place.
    pub(crate) fn step(
        &mut self,
        frame: Frame,
        (tape, axes): (&Tape, &[usize]),
        point: &[f64],
        table: &Table,
        mut each: impl FnMut(usize, f64),
    ) -> Result<(), Fault> {
        let (system, count) = (frame.system, table.weights.len());
        let outputs = tape.evaluate_lanes(point, (frame.first_noise(), &table.columns), count, &mut self.lanes);
        self.places.clear();
        self.places.resize(count, Place::Node(0));
        for (&axis, next) in axes.iter().zip(outputs) {
            if let Some(outcome) = next.iter().position(|&x| !system.is_placeable(axis, x)) {
                let noises = table.columns.iter().map(|column| column[outcome]);
                return Err(system.undefined(
                    Origin::Update(axis),
                    &point[..frame.first_noise()].iter().copied().chain(noises).collect::<Vec<_>>(),
                ));
            }
            let mut last = (f64::NAN, Place::Unsafe);
            for (place, &x) in self.places.iter_mut().zip(next) {
                if x != last.0 {
                    last = (x, system.grid.offset(axis, system.grid.axes()[axis].cell(x)));
                }
                *place = place.and(last.1);
            }
        }
        let size = (2 * count.min(frame.states())).next_power_of_two();
        self.slots.clear();
        self.slots.resize(size, (0, 0.0));
        for (&place, &weight) in self.places.iter().zip(&table.weights) {
            let key = frame.state(place) as u32 + 1;
            let mut at = (key.wrapping_mul(0x9e37_79b9) >> 7) as usize & (size - 1);
            while self.slots[at].0 != key && self.slots[at].0 != 0 {
                at = (at + 1) & (size - 1);
            }
            self.slots[at] = (key, self.slots[at].1 + weight);
        }
        self.slots.iter().filter(|slot| slot.0 != 0).for_each(|&(key, weight)| each(key as usize - 1, weight));
        Ok(())
    }
}

impl<'a> Plain<'a> {
    pub(crate) fn new(frame: Frame<'a>, samples: usize, seed: u64, per_pair: bool) -> Result<Self, Fault> {
        let system = frame.system;
        let listed = enumerated(system.noises.iter(), if system.has_density() { samples } else { 1 })?;
        let shared = Table::new(system, listed.times(&drawn(system, samples, seed, 0)));
        let per_pair = (per_pair && system.has_density()).then_some((listed, samples, seed));
        Ok(Plain { frame, tape: system.graph.tape(&system.next), shared, per_pair })
    }

    /// The outcomes, if all pairs share them.
    pub(crate) fn shared(&self) -> Option<&Table> {
        self.per_pair.is_none().then_some(&self.shared)
    }

    pub(crate) fn outcomes(&self) -> usize {
        self.shared.weights.len()
    }

    /// Computes every row once: to store it, or else to see that it is made of numbers.
    pub(crate) fn prepare(self, rows: Rows, watch: &Watch) -> Result<Box<dyn Transitions + 'a>, Unbuilt<Fault>> {
        let fill = |stepper: &mut Stepper, state: usize, action: usize, row: &mut Row| {
            if action == 0 {
                watch.building(state, self.states())?;
            }
            self.fill(stepper, state, action, row).map_err(Unbuilt::Fault)
        };
        if rows == Rows::Stored {
            return Ok(Box::new(Explicit::store(&self, Stepper::default, fill)?));
        }
        let faults =
            self.frame.live_nodes().into_par_iter().map_init(<(Stepper, Row)>::default, |(stepper, row), state| {
                (0..self.frame.system.actions()).find_map(|action| fill(stepper, state as usize, action, row).err())
            });
        match faults.find_map_first(|fault| fault) {
            Some(fault) => Err(fault),
            None => Ok(Box::new(self)),
        }
    }

    pub(crate) fn fill(&self, stepper: &mut Stepper, state: usize, action: usize, row: &mut Row) -> Result<(), Fault> {
        const AXES: [usize; MOST_STATES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        if crate::absorbed(self.frame, state, row) {
            return Ok(());
        }
        let system = self.frame.system;
        // A stream for each pair, so that neither threads nor order change its draws.
        let own = self.per_pair.as_ref().map(|(listed, samples, seed)| {
            Table::new(
                system,
                listed.times(&drawn(system, *samples, *seed, (state * system.actions() + action) as u64 + 1)),
            )
        });
        let table = own.as_ref().unwrap_or(&self.shared);
        stepper.step(
            self.frame,
            (&self.tape, &AXES),
            &self.frame.point(state, action),
            table,
            |successor, weight| row.push(successor, weight),
        )?;
        row.normalise();
        Ok(())
    }
}

impl Transitions for Plain<'_> {
    fn states(&self) -> usize {
        self.frame.states()
    }

    fn actions(&self, state: usize) -> usize {
        self.frame.actions(state)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        thread_local!(static STEPPER: RefCell<Stepper> = RefCell::default());
        // Only an estimate can meet a fault here: `prepare` has seen every row of a built model.
        if STEPPER.with_borrow_mut(|stepper| self.fill(stepper, state, action, row)).is_err() {
            row.absorb(self.frame.state(Place::Unsafe));
        }
    }

    fn rounding(&self) -> f64 {
        Row::rounding(self.outcomes().min(self.states())) + self.shared.rounding()
    }
}

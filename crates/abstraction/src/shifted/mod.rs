//! The tuned `sampled` abstraction, for shared draws of a noise that is added to one axis.
//!
//! A pair lands on a line along that axis, and the noise spreads it over a short run of nodes. The
//! weights depend only on where in its cell it lands, so a row is a start and a pattern.

mod kernel;
mod landings;
mod line;
mod patterns;

use safeset_mdp::{Kernel, Row, Transitions, Watch};
use safeset_model::Lanes;

use crate::Rows;
use crate::frame::Frame;
use crate::samples::Table;
use crate::simd::Vectorised;
use landings::{Landings, Scratch};
use line::Lines;
use patterns::Patterns;

pub(crate) struct Shifted<'a> {
    frame: Frame<'a>,
    lines: Lines<'a>,
    landings: Landings<'a>,
    patterns: Patterns,
    rounding: f64,
}

impl<'a> Shifted<'a> {
    /// Gives `None` unless the system has this structure.
    pub(crate) fn new(frame: Frame<'a>, outcomes: &Table) -> Option<Self> {
        let (system, noises) = (frame.system, frame.system.noise_variables());
        let reading =
            |mask: u64| (0..system.next.len()).filter(move |&axis| system.graph.reads(system.next[axis]) & mask != 0);
        if reading(noises).count() > 1 {
            return None;
        }
        let axis =
            reading(noises).next().or(reading(system.input_variables()).next_back()).unwrap_or(system.next.len() - 1);
        let mut graph = system.graph.clone();
        let [noiseless, noise] = graph.separate(system.next[axis], noises)?;
        let mut lanes = Lanes::default();
        let pushes = graph.tape(&[noise]).evaluate_lanes(
            &[],
            (frame.first_noise(), &outcomes.columns),
            outcomes.weights.len(),
            &mut lanes,
        )[0]
        .clone();
        let patterns = Patterns::new(&system.grid.axes()[axis], &pushes, &outcomes.weights)?;
        let rounding = Row::rounding(patterns.width) + outcomes.rounding();
        Some(Shifted {
            frame,
            lines: Lines::new(frame, axis),
            landings: Landings::new(frame, graph, axis, noiseless)?,
            patterns,
            rounding,
        })
    }

    /// The bytes that it needs, and those that it may also use.
    pub(crate) fn bytes(&self, pairs: f64) -> (f64, f64) {
        let (least, stored) = self.landings.bytes(pairs);
        (least + self.patterns.bytes() as f64, stored)
    }

    /// Finds where every pair lands. Gives `None` if that is not a number, or beyond the fixed point, or if
    /// it is cancelled.
    pub(crate) fn prepare(mut self, rows: Rows, watch: &Watch) -> Option<Self> {
        self.landings.prepare(rows, watch)?;
        Some(self)
    }
}

impl Transitions for Shifted<'_> {
    fn states(&self) -> usize {
        self.frame.states()
    }

    fn actions(&self, state: usize) -> usize {
        self.frame.actions(state)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        if crate::absorbed(self.frame, state, row) {
            return;
        }
        let (line, position) = self.landings.one(state, action, &mut Scratch::default());
        let weights = self.patterns.weights(self.patterns.at(position));
        for (cell, &weight) in (self.patterns.start(position)..).zip(weights).filter(|(_, weight)| **weight > 0.0) {
            row.push(self.lines.state(line, cell), weight);
        }
        row.normalise();
    }

    fn rounding(&self) -> f64 {
        self.rounding
    }

    fn structure(&self) -> &'static str {
        "shifted"
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        self.best_kernel()
    }
}

//! The tuned abstraction for a noise that is added to one axis: shared draws of it, or its density.
//!
//! A pair lands on a line along that axis, and the noise spreads it over a short run of nodes. The
//! weights depend only on where in its cell it lands, so a row is a start and a pattern.

mod convoy;
mod hull;
mod kernel;
mod landings;
mod line;
mod patterns;
mod pushed;
mod sets;
mod shared;
mod sparse;
mod stretches;
mod tailed;
mod tiles;
mod whole;

use safeset_mdp::{Kernel, Request, Row, Transitions, Watch};
use safeset_model::{Expr, Graph, Lanes, Noise};

use crate::frame::Frame;
use crate::samples::Table;
use crate::simd::Vectorised;
use crate::{Rounding, Rows, Size};
use landings::{Landings, Scratch};
use line::Lines;
use patterns::Patterns;
use pushed::Pushed;
use shared::Shared;
use tailed::Tailed;

pub(crate) struct Shifted<'a> {
    frame: Frame<'a>,
    lines: Lines<'a>,
    landings: Landings<'a>,
    patterns: Patterns,
    /// The density, if it goes on beyond the patterns.
    tails: Option<Pushed<'a>>,
    rounding: f64,
    follows_in_convoys: bool,
    shared: Option<Shared>,
}

/// The update of the one axis that reads noise, as the sum of two parts.
struct Split {
    graph: Graph,
    axis: usize,
    noiseless: Expr,
    noise: Expr,
}

impl Split {
    fn of(frame: Frame) -> Option<Split> {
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
        Some(Split { graph, axis, noiseless, noise })
    }
}

impl<'a> Shifted<'a> {
    /// Gives `None` unless the system has this structure.
    pub(crate) fn new(frame: Frame<'a>, outcomes: &Table) -> Option<Self> {
        let split = Split::of(frame)?;
        let mut lanes = Lanes::default();
        let varying = (frame.first_noise(), &outcomes.columns[..]);
        let pushes =
            &split.graph.tape(&[split.noise]).evaluate_lanes(&[], varying, outcomes.weights.len(), &mut lanes)[0];
        let patterns = Patterns::new(&frame.system.grid.axes()[split.axis], pushes, &outcomes.weights)?;
        let rounding = Row::rounding(patterns.width) + outcomes.rounding();
        Shifted::with(frame, split, patterns, rounding)
    }

    /// The `exact` abstraction, if the system has this structure and one density.
    pub(crate) fn exact(frame: Frame<'a>) -> Option<Self> {
        let mut split = Split::of(frame).filter(|_| frame.rounding == Rounding::Nearest)?;
        let read = split.graph.reads(split.noise);
        let noises: Vec<&Noise> = frame.system.noises.iter().filter(|noise| noise.variables() & read != 0).collect();
        let [Noise::Continuous(variable, law)] = noises[..] else { return None };
        let line = split.graph.affine(split.noise, *variable)?;
        let &[offset, slope] = split.graph.tape(&line).evaluate(&[0.0; 64], &mut Vec::new()).first_chunk()?;
        let axis = &frame.system.grid.axes()[split.axis];
        let pushed = Pushed::new(axis, law, offset, slope)?;
        let patterns = pushed.patterns(axis)?;
        let rounding = pushed.rounding(patterns.width);
        let tails = (pushed.tails() != [false; 2]).then_some(pushed);
        Some(Shifted { tails, ..Shifted::with(frame, split, patterns, rounding)? })
    }

    fn with(frame: Frame<'a>, split: Split, patterns: Patterns, rounding: f64) -> Option<Self> {
        let Split { graph, axis, noiseless, .. } = split;
        let landings = Landings::new(frame, graph, axis, noiseless)?;
        Some(Shifted {
            frame,
            lines: Lines::new(frame, axis),
            landings,
            patterns,
            tails: None,
            rounding,
            follows_in_convoys: false,
            shared: None,
        })
    }

    /// The size of the model of so many `pairs`, whose rows have so many entries.
    pub(crate) fn size(&self, pairs: f64, row: f64) -> Size {
        let (least, mut stored_bytes) = self.landings.bytes(pairs);
        if !self.landings.has_one_line() && Shared::may_pay(self.frame.system, self.landings.axis()) {
            stored_bytes += Shared::bytes(self.frame.nodes() as f64, pairs);
        }
        let least_bytes = least + self.patterns.bytes() as f64;
        Size { pairs, row, sweep: pairs * (1.0 + row / 8.0), least_bytes, stored_bytes }
    }

    /// The row of a pair, in which what the tails take further than `reach` cells counts as that far.
    fn fill(&self, state: usize, action: usize, reach: [f64; 2], row: &mut Row) {
        let (line, position) = self.landings.one(state, action, &mut Scratch::default());
        for (cell, weight) in self.patterns.entries(position) {
            row.push(self.lines.state(line, cell), weight);
        }
        if let Some(pushed) = &self.tails {
            let [first, last] =
                reach.map(|cells| self.lines.nearest(((position >> patterns::BITS) as f64 + cells) as i64));
            pushed.each_tail(position, self.patterns.cells(position), first..=last, |cell, mass| {
                row.push(self.lines.state(line, cell), mass);
            });
        }
    }

    /// Finds where every pair lands. Gives `None` if that is not a number, or beyond the fixed point, or if
    /// it is cancelled.
    pub(crate) fn prepare(mut self, rows: Rows, watch: &Watch) -> Option<Self> {
        self.landings.prepare(rows, watch)?;
        self.follows_in_convoys = self.has_convoys();
        self.shared = Shared::of(&self);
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
        self.fill(state, action, [f64::NEG_INFINITY, f64::INFINITY], row);
        row.normalise();
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        let Some(pushed) = self.tails.as_ref().filter(|_| floor > 0.0 && self.frame.is_live(state)) else {
            self.row(state, action, row);
            return 0.0;
        };
        row.clear();
        self.fill(state, action, pushed.faint_reach(), row);
        8.0 * Row::FAINT
    }

    fn rounding(&self) -> f64 {
        self.rounding
    }

    fn structure(&self) -> &'static str {
        match self.shared {
            Some(_) => "shared landings",
            None if self.follows_in_convoys => "convoys",
            None => "shifted",
        }
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn safeset_mdp::Table + '_>> {
        self.shared.as_ref()?.tabulate(self, request)
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        match &self.tails {
            Some(pushed) => Box::new(Tailed::new(self, pushed.tails(), self.best_kernel())),
            None => self.best_kernel(),
        }
    }
}

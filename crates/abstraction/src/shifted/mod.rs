//! The tuned abstraction for a noise that is added to one axis: shared draws of it, or its density.
//!
//! A pair lands on a line along that axis, and the noise spreads it over a short run of nodes. The
//! weights depend only on where in its cell it lands, so a row is a start and a pattern.

mod clearings;
mod convoy;
mod dial;
mod hull;
mod kernel;
mod landings;
mod line;
mod marking;
mod mixture;
mod patterns;
mod pushed;
mod sets;
mod shared;
mod sparse;
mod stretches;
mod tailed;
mod tiles;

use safeset_mdp::{Kernel, Request, Row, Transitions, Watch};
use safeset_model::{Expr, Graph, Lanes, Noise, System};

use crate::frame::Frame;
use crate::samples::Table;
use crate::simd::Vectorised;
use crate::{Rounding, Rows, Size};
use dial::Dial;
use landings::{Landings, Scratch};
use line::Lines;
pub(crate) use mixture::Mixture;
use patterns::Patterns;
use pushed::Pushed;
use shared::Shared;
use tailed::Tailed;

/// A reach that leaves out no tail.
const ENDLESS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub(crate) struct Shifted<'a> {
    frame: Frame<'a>,
    lines: Lines<'a>,
    dial: Dial,
    landings: Landings<'a>,
    patterns: Patterns,
    /// The density, if it goes on beyond the patterns.
    tails: Option<Pushed<'a>>,
    rounding: f64,
    follows_in_convoys: bool,
    shared: Option<Shared>,
}

/// The updates of all axes, where that of the one `axis` that reads noise has lost its `noise`.
struct Split {
    graph: Graph,
    axis: usize,
    noiseless: Vec<Expr>,
    noise: Expr,
}

impl Split {
    /// Where some noise variables have `fixed` values.
    fn of(system: &System, fixed: &[(usize, f64)]) -> Option<Split> {
        let System { mut graph, mut next, .. } = system.given(fixed);
        let noises = system.noise_variables();
        let reading =
            |mask: u64| (0..next.len()).filter(|&axis| graph.reads(next[axis]) & mask != 0).collect::<Vec<_>>();
        let axis = match reading(noises)[..] {
            [] => reading(system.input_variables()).pop().unwrap_or(next.len() - 1),
            [axis] => axis,
            _ => return None,
        };
        let [noiseless, noise] = graph.separate(next[axis], noises)?;
        next[axis] = noiseless;
        Some(Split { graph, axis, noiseless: next, noise })
    }
}

impl<'a> Shifted<'a> {
    /// Gives `None` unless the system has this structure.
    pub(crate) fn new(frame: Frame<'a>, outcomes: &Table) -> Option<Self> {
        let split = Split::of(frame.system, &[])?;
        let mut lanes = Lanes::default();
        let varying = (frame.first_noise(), &outcomes.columns[..]);
        let pushes =
            &split.graph.tape(&[split.noise]).evaluate_lanes(&[], varying, outcomes.weights.len(), &mut lanes)[0];
        let patterns = Patterns::new(&frame.system.grid.axes()[split.axis], pushes, &outcomes.weights)?;
        let rounding = Row::rounding(patterns.width) + outcomes.rounding();
        Some(Shifted::with(frame, split, patterns, rounding))
    }

    /// The `exact` abstraction, if the system has this structure and one density, once some noises are `fixed`.
    pub(crate) fn exact(frame: Frame<'a>, fixed: &[(usize, f64)]) -> Option<Self> {
        if frame.rounding != Rounding::Nearest {
            return None;
        }
        let mut split = Split::of(frame.system, fixed)?;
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
        Some(Shifted { tails, ..Shifted::with(frame, split, patterns, rounding) })
    }

    fn with(frame: Frame<'a>, split: Split, patterns: Patterns, rounding: f64) -> Self {
        let Split { graph, axis, noiseless, .. } = split;
        let lines = Lines::new(frame, axis);
        Shifted {
            frame,
            dial: Dial::new(lines.lap()),
            lines,
            landings: Landings::new(frame, graph, axis, noiseless),
            patterns,
            tails: None,
            rounding,
            follows_in_convoys: false,
            shared: None,
        }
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

    /// The same with all but faint tails, and a bound on the mass that it leaves out.
    fn fill_trimmed(&self, state: usize, action: usize, row: &mut Row) -> f64 {
        let Some(pushed) = &self.tails else {
            self.fill(state, action, ENDLESS, row);
            return 0.0;
        };
        self.fill(state, action, pushed.faint_reach(), row);
        8.0 * Row::FAINT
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
        self.fill(state, action, ENDLESS, row);
        row.normalise();
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        if self.tails.is_none() || floor == 0.0 || !self.frame.is_live(state) {
            self.row(state, action, row);
            return 0.0;
        }
        row.clear();
        self.fill_trimmed(state, action, row)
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

//! Encloses where one independent group of axes can go from a cell.

use safeset_grid::Axis;
use safeset_model::{Fault, Interval, Law, Noise, Number, Origin, System, Tape};

use crate::bins::{self, Bin};
use crate::cells::{self, Span};

/// The most cuts of one noise, for each end of the enclosure on each axis.
const MOST_CUTS: f64 = 256.0;

/// Offsets are widened to this share of a cell, so that many cells can share one factor.
const LATTICE: f64 = 128.0;

/// The pieces of the noise, each with its probability and a span on every axis of the group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Factor {
    masses: Vec<u64>,
    spans: Vec<Span>,
}

impl Factor {
    fn push(&mut self, spans: impl Iterator<Item = Span>, mass: f64) {
        let before = self.spans.len();
        self.spans.extend(spans);
        let (earlier, new) = self.spans.split_at(before);
        match self.masses.last_mut().filter(|_| earlier.ends_with(new)) {
            Some(last) => {
                *last = (f64::from_bits(*last) + mass).to_bits();
                self.spans.truncate(before);
            }
            None => self.masses.push(mass.to_bits()),
        }
    }

    /// Each piece's probability and spans.
    #[inline]
    pub(crate) fn pieces(&self, axes: usize) -> impl Iterator<Item = (f64, &[Span])> {
        self.masses.iter().map(|&bits| f64::from_bits(bits)).zip(self.spans.chunks_exact(axes))
    }

    pub(crate) fn bytes(&self) -> usize {
        160 + 8 * self.masses.len() + size_of::<Span>() * self.spans.len()
    }
}

enum Method<'a> {
    /// The one axis keeps its value, and so its cell.
    Still,
    /// The tape gives each axis's offset and slope in this law's variable, which is then cut
    /// wherever an end of the enclosure crosses a cell's edge.
    Affine { law: &'a Law, constant_slope: bool },
    /// The tape gives the next states, which are enclosed over each of these bins.
    Binned(Vec<Bin>),
}

pub(crate) struct Encloser<'a> {
    system: &'a System,
    pub(crate) axes: Vec<usize>,
    pub(crate) noises: Vec<&'a Noise>,
    tape: Tape,
    method: Method<'a>,
}

#[derive(Default)]
pub(crate) struct Scratch {
    boxes: Vec<Interval>,
    point: Vec<Interval>,
    /// The tape's registers for each box of the cell.
    registers: Vec<Vec<Interval>>,
    outputs: Vec<Interval>,
    cuts: Vec<f64>,
    pub(crate) factor: Factor,
}

impl<'a> Encloser<'a> {
    pub(crate) fn new(system: &'a System, axes: Vec<usize>, noises: Vec<&'a Noise>) -> Result<Self, Fault> {
        let mut graph = system.graph.clone();
        let next: Vec<_> = axes.iter().map(|&axis| system.next[axis]).collect();
        let affine = match noises[..] {
            [Noise::Continuous(variable, law)] => next
                .iter()
                .map(|&next| graph.affine(next, *variable))
                .collect::<Option<Vec<_>>>()
                .map(|lines| (law, lines)),
            _ => None,
        };
        let (outputs, method) = match affine {
            Some((law, lines)) => (
                lines.concat(),
                Method::Affine { law, constant_slope: lines.len() == 1 && graph.reads(lines[0][1]) == 0 },
            ),
            None if next == [graph.variable(axes[0])] => (next, Method::Still),
            None => {
                let message = format!(
                    "`certified` cannot bound the update of `{}`: it shares {} noises, too many to bin; use `sampled`",
                    system.states[axes[0]].name,
                    noises.len()
                );
                (next, Method::Binned(bins::joint(&noises).ok_or(Fault { origin: Origin::Update(axes[0]), message })?))
            }
        };
        Ok(Encloser { system, axes, noises, tape: graph.tape(&outputs), method })
    }

    fn axis(&self, i: usize) -> &Axis {
        &self.system.grid.axes()[self.axes[i]]
    }

    /// The most bins of any factor, before equal neighbours are merged.
    pub(crate) fn most_bins(&self, most_pieces: usize) -> usize {
        if let Method::Binned(bins) = &self.method { bins.len() } else { 2 * most_pieces + 6 }
    }

    /// Evaluates the tape over the whole cell: afresh, or after the noise has moved to `bin`.
    fn evaluate(&self, bin: Option<&Bin>, scratch: &mut Scratch) {
        let Scratch { boxes, point, registers, outputs, .. } = scratch;
        let dimensions = self.system.states.len();
        registers.resize(registers.len().max(boxes.len() / dimensions), Vec::new());
        bin.iter().flat_map(|bin| &bin.values).for_each(|&(variable, values)| point[variable] = values);
        for (k, (part, registers)) in boxes.chunks(dimensions).zip(registers).enumerate() {
            point[..dimensions].copy_from_slice(part);
            let result = if bin.is_some() {
                self.tape.update(point, u64::MAX << dimensions << self.system.inputs.len(), registers)
            } else {
                self.tape.evaluate(point, registers)
            };
            if k == 0 {
                result.clone_into(outputs);
                continue;
            }
            let each = result.len() / self.axes.len();
            for (i, (output, &other)) in outputs.iter_mut().zip(result).enumerate() {
                *output =
                    if i % each == 0 { cells::join(self.axis(i / each), *output, other) } else { output.hull(other) };
            }
        }
    }

    /// Starts on a pair. Pairs that give the same key have the same factor.
    pub(crate) fn begin(&self, node: usize, action: usize, scratch: &mut Scratch) -> Option<(i64, i64)> {
        let mut inputs = [0.0; 64];
        self.system.write_action(action, &mut inputs);
        scratch.point.clear();
        scratch.point.extend(inputs[..self.system.variables.len()].iter().map(|&input| Interval::constant(input)));
        cells::boxes(&self.system.grid, node, &mut scratch.boxes);
        self.evaluate(None, scratch);
        let (axis, offset) = (self.axis(0), scratch.outputs[0]);
        let [low, high] = [offset.low, offset.high].map(|end| axis.position(end) * LATTICE);
        let (low, high) = ((low - 1e-4).floor(), (high + 1e-4).ceil());
        let [from, to] = [low, high].map(|step| axis.low() + step / LATTICE * axis.width());
        let shared = matches!(self.method, Method::Affine { constant_slope: true, .. }) && !axis.is_integer();
        (shared && from <= offset.low && offset.high <= to && low.abs().max(high.abs()) < 1e15).then(|| {
            scratch.outputs[0] = Interval::new(from, to);
            (low as i64, high as i64)
        })
    }

    /// Leaves the factor of the pair that was begun in `scratch`.
    pub(crate) fn finish(&self, node: usize, scratch: &mut Scratch) {
        scratch.factor.masses.clear();
        scratch.factor.spans.clear();
        match &self.method {
            Method::Still => {
                let first = self.system.grid.index(node, self.axes[0]) as u32;
                scratch.factor.push([Span { first, count: 1, fails: false, escapes: false }].into_iter(), 1.0);
            }
            Method::Binned(bins) => {
                for bin in bins {
                    self.evaluate(Some(bin), scratch);
                    scratch.factor.push(
                        scratch.outputs.iter().enumerate().map(|(i, &next)| cells::span(self.axis(i), next)),
                        bin.mass,
                    );
                }
            }
            Method::Affine { law, .. } => {
                let Scratch { outputs, cuts, factor, .. } = scratch;
                let lines = outputs.as_chunks::<2>().0;
                cuts.clear();
                lines.iter().enumerate().for_each(|(i, &[offset, slope])| {
                    crossings(self.axis(i), offset, slope.low.midpoint(slope.high), law.bulk(), cuts)
                });
                bins::cut(law, cuts, |noise, mass| {
                    factor.push(
                        lines
                            .iter()
                            .enumerate()
                            .map(|(i, &[offset, slope])| cells::span(self.axis(i), offset + slope * noise)),
                        mass,
                    );
                });
            }
        }
    }
}

/// Adds the values of the noise at which an end of `offset + slope · noise` meets an edge.
/// Any cuts are sound; these are the ones that make the enclosures tight.
fn crossings(axis: &Axis, offset: Interval, slope: f64, bulk: (f64, f64), cuts: &mut Vec<f64>) {
    // Each end is taken a little further out, so that rounding keeps it short of the edge.
    for end in [offset.low - 1e-7 * axis.width(), offset.high + 1e-7 * axis.width()] {
        let [a, b] = [bulk.0, bulk.1].map(|noise| axis.position(end + slope * noise));
        if slope == 0.0 || !(a - b).is_finite() {
            continue;
        }
        let (mut first, mut last) = (a.min(b).floor() - 1.0, a.max(b).ceil());
        if !axis.is_periodic() {
            (first, last) = (first.max(-1.0), last.min(axis.points() as f64));
            cuts.extend([axis.low(), axis.high()].map(|limit| (limit - end) / slope));
        }
        let step = ((last - first) / MOST_CUTS).ceil().max(1.0);
        cuts.extend(
            (0..=((last - first) / step) as i64).map(|i| (cells::edge(axis, first + i as f64 * step) - end) / slope),
        );
    }
}

//! The tuned `exact` abstraction for correlated noise with a constant covariance.
//!
//! Its rows are too long to store and too slow to integrate one by one. But a row depends only on where in its cell
//! the mean lands, and linear dynamics land in few such places. So a few stencils serve all pairs.

use std::collections::{HashMap, HashSet};

use pulp::Simd;
use rayon::prelude::*;
use safeset_grid::Place;
use safeset_mdp::{Kernel, Row, StateSet, Transitions, Watch};
use safeset_model::Tape;

use super::Product;
use super::density::Detail;
use super::factor::all_places;
use super::gaussian::{Gaussian, RADIUS};
use super::stencil::{Piece, Spread, Stencil};
use crate::frame::Frame;
use crate::ruler::{Part, Ruler};
use crate::samples::densities;
use crate::simd::{Vectorised, dot, vectorised};
use crate::{Size, nodes};

/// Means are rounded to this many bits of a cell, which is far within the grid's own slack.
const BITS: u32 = 36;
const MOST_CELLS: f64 = (1 << 24) as f64;

/// Below this share of a cell, a noise could feel that rounding.
const LEAST_STD: f64 = 0.1;

const MOST_BYTES: f64 = 128e6;

/// The pairs from which it is judged whether stencils repeat.
const PROBES: usize = 4096;

pub(crate) struct Stenciled<'a> {
    /// For the support, which goes beyond the stencils.
    product: Product<'a>,
    noisy: Vec<Ruler<'a>>,
    spreads: Vec<Spread>,
    still: Vec<Ruler<'a>>,
    /// Each axis's next value where the noises are 0, and what their means add to each noisy one.
    tape: Tape,
    drifts: Vec<f64>,
    may_fail: bool,
    stencils: HashMap<Vec<i64>, Stencil>,
}

/// Where the mean of one pair lands.
#[derive(Default)]
struct Aim {
    registers: Vec<f64>,
    /// On each noisy axis, the node below it, and how far above that it is.
    nodes: Vec<i64>,
    fractions: Vec<i64>,
    /// On the other axes.
    bases: Vec<Part>,
}

impl<'a> Stenciled<'a> {
    /// Gives `None` unless the system has this structure.
    pub(crate) fn new(frame: Frame<'a>) -> Option<Self> {
        let system = frame.system;
        let (variables, laws): (Vec<_>, Vec<_>) = densities(system).unzip();
        let bells = laws.iter().map(|law| law.plain_normal()).collect::<Option<Vec<_>>>()?;
        let noisy_groups = system.independent_groups().iter().filter(|(_, noises)| !noises.is_empty()).count();
        if laws.len() < system.noises.len().max(2) || noisy_groups > 1 {
            return None;
        }
        let mut graph = system.graph.clone();
        let (mut noisy, mut still, mut offsets, mut rows) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (axis, &next) in system.next.iter().enumerate() {
            let terms = graph.affine_in_all(next, &variables).ok()?;
            let slopes = terms[1..].iter().map(|&slope| graph.value(slope)).collect::<Option<Vec<f64>>>()?;
            offsets.push(terms[0]);
            if slopes.iter().all(|&slope| slope == 0.0) {
                still.push(frame.ruler(axis));
            } else {
                noisy.push(frame.ruler(axis));
                rows.push([vec![0.0], slopes].concat());
            }
        }
        let rows: Vec<&[f64]> = rows.iter().map(Vec::as_slice).collect();
        let gaussian = Gaussian::new(&noisy, &rows, &laws).ok().filter(|gaussian| gaussian.rank() > 1)?;
        let mut spreads = Vec::new();
        for (member, ruler) in noisy.iter().enumerate() {
            let width = ruler.axis.width();
            let std = Some(gaussian.spread(member, 0) / width).filter(|std| (LEAST_STD..MOST_CELLS).contains(std))?;
            let slopes = rows[member][1..].iter().zip(&bells).map(|(slope, bell)| slope * bell.std / width).collect();
            spreads.push(Spread { slopes, reach: (RADIUS * std) as usize + 3 });
        }
        let stenciled = Stenciled {
            product: Product::exact(frame).ok()?,
            drifts: (0..noisy.len()).map(|member| gaussian.mean(member)).collect(),
            may_fail: gaussian.may_fail(),
            noisy: noisy.clone(),
            spreads,
            still,
            tape: graph.tape(&offsets),
            stencils: HashMap::new(),
        };
        stenciled.repeats().then_some(stenciled)
    }

    fn frame(&self) -> Frame<'a> {
        self.product.frame
    }

    fn most_stencils(&self) -> usize {
        let sides = |ruler: &Ruler| if ruler.is_linear { 2.0 } else { 1.0 };
        let lengths =
            self.noisy.iter().zip(&self.spreads).map(|(ruler, spread)| 2.0 * sides(ruler) * spread.reach as f64);
        (MOST_BYTES / (4.0 * lengths.product::<f64>())) as usize
    }

    fn repeats(&self) -> bool {
        let system = self.frame().system;
        let (mut aim, mut seen, mut tried) = (Aim::default(), HashSet::new(), 0);
        for node in nodes::live(system, nodes::spread(&system.grid, PROBES)) {
            if self.aim(node, tried % system.actions(), &mut aim).is_none() {
                return false;
            }
            seen.insert(aim.fractions.clone());
            tried += 1;
        }
        2 * seen.len() <= tried && seen.len() <= self.most_stencils()
    }

    /// Given that of the `product`.
    pub(crate) fn size(&self, product: Size) -> Size {
        Size { least_bytes: 2.0 * MOST_BYTES, stored_bytes: 0.0, ..product }
    }

    /// Makes every stencil. Gives `None` if they are too many, if a mean is not a number, or if it is cancelled.
    pub(crate) fn prepare(mut self, watch: &Watch) -> Option<Self> {
        let (mut aim, mut keys) = (Aim::default(), HashSet::new());
        for node in self.frame().live_nodes() {
            watch.check_cancelled().ok()?;
            for action in 0..self.frame().system.actions() {
                self.aim(node as usize, action, &mut aim)?;
                if !keys.contains(&aim.fractions) {
                    keys.insert(aim.fractions.clone());
                }
            }
            (keys.len() <= 2 * self.most_stencils()).then_some(())?;
        }
        let make = |key: Vec<i64>| {
            watch.check_cancelled().ok()?;
            let fractions: Vec<f64> = key.iter().map(|&fraction| fraction as f64 / (1i64 << BITS) as f64).collect();
            Some((key, Stencil::new(&self.noisy, &self.spreads, &fractions)?))
        };
        self.stencils = keys.into_par_iter().map(make).collect::<Option<_>>()?;
        Some(self)
    }

    fn aim(&self, node: usize, action: usize, aim: &mut Aim) -> Option<()> {
        let next = self.tape.evaluate(&self.frame().point(node, action), &mut aim.registers);
        aim.nodes.clear();
        aim.fractions.clear();
        for (ruler, drift) in self.noisy.iter().zip(&self.drifts) {
            let position =
                Some(ruler.axis.position(next[ruler.index] + drift)).filter(|cells| cells.abs() < MOST_CELLS)?;
            let fixed = (position * (1i64 << BITS) as f64).round() as i64;
            aim.nodes.push(fixed >> BITS);
            aim.fractions.push(fixed & ((1 << BITS) - 1));
        }
        aim.bases.clear();
        aim.bases.push((Place::Node(0), 1.0));
        for ruler in &self.still {
            self.frame().system.is_placeable(ruler.index, next[ruler.index]).then_some(())?;
            ruler.land(next[ruler.index]).extend(&mut aim.bases);
        }
        Some(())
    }

    /// Calls `each` with the pieces of a live pair, and the share of each.
    #[inline(always)]
    fn each_piece(&self, node: usize, action: usize, aim: &mut Aim, mut each: impl FnMut(Piece, f64)) {
        self.aim(node, action, aim);
        let stencil = &self.stencils[&aim.fractions];
        for &(base, share) in &aim.bases {
            stencil.each_piece(
                &self.noisy,
                &aim.nodes,
                base,
                #[inline(always)]
                |piece| each(piece, share),
            );
        }
    }

    fn all_in_support(&self, node: usize, action: usize, test: &mut impl FnMut(usize) -> bool) -> bool {
        self.product.with_whole_factors(node, action, Detail::Support, |factors| {
            all_places(self.frame(), factors.iter().copied(), &mut |mut run| run.all(&mut *test))
        })
    }
}

impl Transitions for Stenciled<'_> {
    fn states(&self) -> usize {
        self.frame().states()
    }

    fn actions(&self, state: usize) -> usize {
        self.frame().actions(state)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        if crate::absorbed(self.frame(), state, row) {
            return;
        }
        self.each_piece(state, action, &mut Aim::default(), |piece, share| {
            for (index, mass) in piece.masses.iter().enumerate() {
                row.push(self.frame().state(piece.first) + index * piece.stride, share * mass);
            }
        });
        self.all_in_support(state, action, &mut |successor| {
            row.push(successor, 0.0);
            true
        });
        row.normalise();
    }

    fn rounding(&self) -> f64 {
        let longest = self.stencils.values().map(Stencil::len).max().unwrap_or(0);
        Row::rounding(longest << self.still.iter().filter(|ruler| ruler.is_linear).count())
    }

    fn structure(&self) -> &'static str {
        "stencils"
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        self.best_kernel()
    }
}

struct Laying<'a, S> {
    simd: S,
    model: &'a Stenciled<'a>,
    aim: Aim,
}

impl Vectorised for Stenciled<'_> {
    fn kernel_for<S: Simd>(&self, simd: S) -> Box<dyn Kernel + '_> {
        Box::new(Laying { simd, model: self, aim: Aim::default() })
    }
}

impl<S: Simd> Laying<'_, S> {
    /// Whether `test` holds for every successor. The tails are looked at only if the stencil passes.
    fn all_successors(&mut self, state: usize, action: usize, mut test: impl FnMut(usize) -> bool) -> bool {
        let frame = self.model.frame();
        if !frame.is_live(state) {
            return test(state);
        }
        let mut holds = !self.model.may_fail || test(frame.state(Place::Unsafe));
        if holds {
            self.model
                .each_piece(state, action, &mut self.aim, |piece, _| holds = holds && test(frame.state(piece.first)));
        }
        holds && self.model.all_in_support(state, action, &mut test)
    }
}

impl<S: Simd> Kernel for Laying<'_, S> {
    fn actions(&self, state: usize) -> usize {
        self.model.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let Laying { simd, model, aim } = self;
        let frame = model.frame();
        if !frame.is_live(state) {
            return values[state];
        }
        let mut sum = 0.0;
        vectorised(
            *simd,
            #[inline(always)]
            || {
                model.each_piece(
                    state,
                    action,
                    aim,
                    #[inline(always)]
                    |Piece { first, stride, masses }, share| {
                        let run = &values[frame.state(first)..];
                        let mean: f64 = match stride {
                            0 if run[0] == 0.0 => 0.0,
                            0 => run[0] * masses.iter().sum::<f64>(),
                            1 => dot(*simd, masses, run),
                            _ => masses.iter().zip(run.iter().step_by(stride)).map(|(mass, value)| mass * value).sum(),
                        };
                        sum += share * mean;
                    },
                )
            },
        );
        sum
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        let mut least = f64::INFINITY;
        self.all_successors(state, action, |successor| {
            least = least.min(values[successor]);
            least > floor
        });
        least
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.all_successors(state, action, |successor| set.contains(successor))
    }
}

//! Goes through the steps depth first, so that only the sums of the pairs in hand are ever in memory.

use faer::{MatMut, MatRef};
use pulp::Simd;
use rayon::prelude::*;
use safeset_grid::Place;
use safeset_mdp::Watch;

use super::block::{Block, mean};
use super::layout::{Layout, Sibling, Step};
use crate::exact::Product;
use crate::exact::density::Detail;
use crate::exact::factor::{Factor, Factors, Flow};
use crate::exact::integrate::Scratch;
use crate::simd::{LANES, vectorised};

/// The work under a block of siblings, in entries, from which it is worth a task of its own.
const WORTH_A_TASK: usize = 1 << 12;

/// What a factor's entries count as.
#[derive(Clone, Copy)]
pub(super) enum Weights<'a> {
    Masses,
    /// Those of each channel.
    Counts(&'a [Factors]),
}

/// Which channels are summed out.
#[derive(Clone, Copy)]
pub(super) enum Depth {
    All,
    /// The sinks are left out too.
    AllButLast,
}

/// The variables that have their values so far, with the others at their first.
#[derive(Clone, Copy)]
struct Origin {
    node: usize,
    action: usize,
    flow: Flow,
}

impl Origin {
    #[inline(always)]
    fn then(self, sibling: Sibling, factor: Factor) -> Origin {
        Origin {
            node: self.node + sibling.node as usize,
            action: self.action + sibling.action as usize,
            flow: self.flow.then(factor),
        }
    }
}

/// Where the factors of a block are found, or computed.
#[derive(Default)]
struct Shelf {
    numbers: Vec<Option<usize>>,
    computed: Factors,
    scratch: Scratch,
}

/// The working memory of one step.
#[derive(Default)]
struct Room {
    shelf: Shelf,
    sums: Vec<f64>,
    dense: Vec<f64>,
    terms: Vec<(usize, f64)>,
}

pub(super) struct Descent<'a, S> {
    simd: S,
    model: &'a Product<'a>,
    layout: &'a Layout,
    /// Those that are taken.
    steps: &'a [Step],
    weights: Weights<'a>,
    /// The values of the sinks.
    escaped: f64,
    failed: f64,
    watch: &'a Watch<'a>,
}

impl<'a, S: Simd> Descent<'a, S> {
    pub(super) fn new(
        simd: S,
        model: &'a Product,
        layout: &'a Layout,
        weights: Weights<'a>,
        value: impl Fn(usize) -> f64,
        watch: &'a Watch,
    ) -> Self {
        let [escaped, failed] = [Place::Safe, Place::Unsafe].map(|sink| value(model.frame.state(sink)));
        Descent { simd, model, layout, steps: &layout.steps, weights, escaped, failed, watch }
    }

    /// The sums of the nodes' `value`, for every sibling of each step in turn.
    pub(super) fn run(mut self, value: impl Fn(usize) -> f64 + Sync, depth: Depth) -> Vec<f64> {
        if let Depth::AllButLast = depth {
            self.steps = &self.steps[..self.steps.len() - 1];
        }
        let values = self.layout.arrange(value);
        let Some(last) = self.steps.last() else { return values };
        let mut sums = vec![0.0; self.steps.iter().map(|step| step.siblings.len()).product::<usize>() * last.rest];
        let origin = Origin { node: 0, action: 0, flow: Flow::START };
        self.descend(0, origin, &values, &mut sums, &mut self.rooms(0));
        sums
    }

    fn rooms(&self, depth: usize) -> Vec<Room> {
        self.steps[depth..].iter().map(|_| Room::default()).collect()
    }

    /// Fills `out` for all that follows `origin`, from the `values` that the steps before `depth` have left.
    fn descend(&self, depth: usize, origin: Origin, values: &[f64], out: &mut [f64], rooms: &mut [Room]) {
        let step = &self.steps[depth];
        if step.siblings.len() <= step.block {
            return self.take(depth, origin, &step.siblings, values, out, rooms);
        }
        let length = out.len() / step.siblings.len() * step.block;
        if length.max(step.block * step.rest) < WORTH_A_TASK {
            for (siblings, out) in step.siblings.chunks(step.block).zip(out.chunks_mut(length)) {
                self.take(depth, origin, siblings, values, out, rooms);
            }
            return;
        }
        step.siblings.par_chunks(step.block).zip(out.par_chunks_mut(length)).for_each_init(
            || self.rooms(depth),
            |rooms, (siblings, out)| {
                if self.watch.check_cancelled().is_ok() {
                    self.take(depth, origin, siblings, values, out, rooms);
                }
            },
        );
    }

    /// The same for one block of `siblings`.
    fn take(
        &self,
        depth: usize,
        origin: Origin,
        siblings: &[Sibling],
        values: &[f64],
        out: &mut [f64],
        rooms: &mut [Room],
    ) {
        let step = &self.steps[depth];
        let Some((Room { shelf, sums, dense, terms }, deeper)) = rooms.split_first_mut() else { return };
        let block = self.block(step, origin, siblings, shelf);
        if depth + 1 == self.layout.steps.len() {
            return self.finish(block, origin, values, out);
        }

        let width = step.rest.next_multiple_of(LANES);
        sums.resize(siblings.len() * width, 0.0);
        match block.dense_hull(step.rest) {
            Some(hull) => {
                let sums = MatMut::from_row_major_slice_mut(sums, siblings.len(), width).subcols_mut(0, step.rest);
                block.multiply(hull, MatRef::from_row_major_slice(values, step.places, step.rest), sums, dense);
            }
            None => vectorised(
                self.simd,
                #[inline(always)]
                || block.blend(self.simd, values, sums, terms),
            ),
        }

        if self.shares_last_factors(depth) && siblings.len() >= LANES {
            return self.finish_together(block, origin, sums, out, &mut deeper[0]);
        }
        let outs = out.chunks_mut(out.len() / siblings.len());
        for ((&sibling, factor), (sums, out)) in siblings.iter().zip(block.iter()).zip(sums.chunks(width).zip(outs)) {
            match factor {
                None => {}
                Some(_) if deeper.is_empty() => out.copy_from_slice(&sums[..step.rest]),
                Some(factor) => self.descend(depth + 1, origin.then(sibling, factor), &sums[..step.rest], out, deeper),
            }
        }
    }

    /// Whether the last step is next, with the same factors for all the siblings at `depth`.
    fn shares_last_factors(&self, depth: usize) -> bool {
        let last = self.layout.last();
        let reads = self.model.channels[last.channel].reads();
        depth + 2 == self.steps.len()
            && self.steps.len() == self.layout.steps.len()
            && reads & self.steps[depth].variables == 0
    }

    /// The last step, on one `line` of values.
    fn finish(&self, block: Block, origin: Origin, line: &[f64], out: &mut [f64]) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                for (factor, out) in block.iter().zip(out) {
                    if let Some(factor) = factor {
                        let beyond = origin.flow.then(factor).worth(self.escaped, self.failed);
                        *out = mean(self.simd, block.step, factor, line) + beyond;
                    }
                }
            },
        );
    }

    /// The last step, on the `lines` of all the `parents` at once.
    fn finish_together(&self, parents: Block, origin: Origin, lines: &[f64], out: &mut [f64], room: &mut Room) {
        let last = self.layout.last();
        let count = parents.numbers.len();
        let width = lines.len() / count;
        for (number, siblings) in last.siblings.chunks(last.block).enumerate() {
            let first = number * last.block;
            let block = self.block(last, origin, siblings, &mut room.shelf);
            let hull = block.dense_hull(count);
            if let Some(hull) = hull.clone() {
                let values = MatRef::from_row_major_slice(lines, count, width).transpose();
                let sums = MatMut::from_row_major_slice_mut(out, count, last.siblings.len());
                block.multiply(hull, values, sums.subcols_mut(first, siblings.len()).transpose_mut(), &mut room.dense);
            }
            for ((parent, line), out) in
                parents.iter().zip(lines.chunks(width)).zip(out.chunks_mut(last.siblings.len()))
            {
                let Some(parent) = parent else { continue };
                let origin = Origin { flow: origin.flow.then(parent), ..origin };
                let out = &mut out[first..first + siblings.len()];
                if hull.is_none() {
                    self.finish(block, origin, line, out);
                } else if self.escaped != 0.0 || self.failed != 0.0 {
                    self.add_sinks(block, origin, out);
                }
            }
        }
    }

    fn add_sinks(&self, block: Block, origin: Origin, out: &mut [f64]) {
        for (factor, out) in block.iter().zip(out) {
            if let Some(factor) = factor {
                *out += origin.flow.then(factor).worth(self.escaped, self.failed);
            }
        }
    }

    #[inline(always)]
    fn block<'b>(&'b self, step: &'b Step, origin: Origin, siblings: &[Sibling], shelf: &'b mut Shelf) -> Block<'b> {
        let channel = &self.model.channels[step.channel];
        let kept = match self.weights {
            Weights::Masses => channel.stored.as_ref(),
            Weights::Counts(supports) => Some(&supports[step.channel]),
        };
        let Shelf { numbers, computed, scratch } = shelf;
        numbers.clear();
        computed.clear();
        for sibling in siblings {
            let (node, action) = (origin.node + sibling.node as usize, origin.action + sibling.action as usize);
            let mut number = channel.number(node, action);
            if number.is_some() && kept.is_none() {
                number = Some(computed.len());
                channel.integrator.push_or_fail(node, action, Detail::Bulk, scratch, computed);
            }
            numbers.push(number);
        }
        Block { step, factors: kept.unwrap_or(computed), numbers }
    }
}

//! Keeps each factor once for all the pairs that agree on the variables that it reads.

use std::sync::OnceLock;

use rayon::prelude::*;
use safeset_mdp::{Progress, Unbuilt, Watch};
use safeset_model::{Dependence, Fault};

use super::density::Detail;
use super::factor::Factors;
use super::integrate::{Integrator, Scratch};
use crate::Rows;

/// The most bytes of a channel's supports that are kept. So few need no place in the estimate.
const MOST_KEPT_BYTES: f64 = 2e6;

/// What a kept support takes besides its entries.
const KEEPING_BYTES: f64 = 300.0;

/// The factors of one independent group of axes.
pub(super) struct Channel<'a> {
    pub(super) integrator: Integrator<'a>,
    pub(super) dependence: Dependence<'a>,
    /// The slot of each class of nodes, and the first live node of each slot.
    slots: Vec<u32>,
    nodes: Vec<u32>,
    /// The factors by slot and class of action.
    pub(super) stored: Option<Factors>,
    /// The support of each factor that was asked for. It is empty if all of them would not be small.
    kept_supports: Vec<OnceLock<Factors>>,
    /// Whether every factor can cross an `unsafe` boundary.
    pub(super) may_always_fail: bool,
    /// The most entries of a factor.
    pub(super) longest: usize,
}

impl<'a> Channel<'a> {
    pub(super) fn new(integrator: Integrator<'a>) -> Self {
        Channel {
            dependence: Dependence::new(integrator.frame.system, &integrator.axes),
            integrator,
            slots: Vec::new(),
            nodes: Vec::new(),
            stored: None,
            kept_supports: Vec::new(),
            may_always_fail: false,
            longest: 0,
        }
    }

    pub(super) fn is_last_axis(&self) -> bool {
        self.integrator.axes == [self.integrator.frame.system.states.len() - 1]
    }

    /// The states and inputs that it reads, a bit each.
    pub(super) fn reads(&self) -> u64 {
        let system = self.integrator.frame.system;
        let all = self.integrator.axes.iter().fold(0, |reads, &axis| reads | system.graph.reads(system.next[axis]));
        all & !system.noise_variables()
    }

    /// The nodes of its axes.
    pub(super) fn places(&self) -> usize {
        self.integrator.axes.iter().map(|&axis| self.integrator.frame.system.grid.axes()[axis].points()).product()
    }

    /// The number of a pair's factor among all, unless no live node has it.
    #[inline(always)]
    pub(super) fn number(&self, node: usize, action: usize) -> Option<usize> {
        let slot = self.slots[self.dependence.node_class(node)];
        (slot != u32::MAX)
            .then(|| slot as usize * self.dependence.actions().len() + self.dependence.action_class(action))
    }

    /// The most bytes of [`Channel::supports`], if the bulk of a factor has this `length`.
    pub(super) fn support_bytes(&self, length: f64) -> f64 {
        let length = if self.integrator.has_tails() { self.places() as f64 } else { length };
        (self.dependence.node_classes() * self.dependence.actions().len()) as f64 * (48.0 + 12.0 * length)
    }

    /// Its factors by their numbers, with a mass of 1 at every possible place.
    pub(super) fn supports(&self) -> Factors {
        let (mut factors, mut scratch) = (Factors::default(), Scratch::default());
        for &node in &self.nodes {
            for &action in self.dependence.actions() {
                self.integrator.push_or_fail(node as usize, action, Detail::Support, &mut scratch, &mut factors);
            }
        }
        factors.count_places();
        factors
    }

    /// Adds the factor of one pair to `out`. A support is kept, as the graph passes ask for it again and again.
    pub(super) fn push_whole(
        &self,
        node: usize,
        action: usize,
        detail: Detail,
        scratch: &mut Scratch,
        out: &mut Factors,
    ) {
        if detail == Detail::Support
            && !self.kept_supports.is_empty()
            && let Some(number) = self.number(node, action)
        {
            out.append(self.kept_supports[number].get_or_init(|| {
                let mut support = Factors::default();
                self.integrator.push_or_fail(node, action, detail, scratch, &mut support);
                support
            }));
        } else {
            self.integrator.push_or_fail(node, action, detail, scratch, out);
        }
    }

    /// The mean entries of a factor, and the bytes of all of them.
    pub(super) fn size(&self, live: f64, probes: &[u32]) -> Result<(f64, f64), Fault> {
        let (mut factors, mut scratch) = (Factors::default(), Scratch::default());
        let (picks, actions) = (probes.len().min(64), self.dependence.actions());
        if let Some(&node) = probes.first() {
            self.integrator.check_at(node as usize, &mut scratch)?;
        }
        for (pick, &node) in probes[..picks].iter().enumerate() {
            self.integrator.push_or_fail(
                node as usize,
                actions[pick * 7 % actions.len()],
                Detail::Bulk,
                &mut scratch,
                &mut factors,
            );
        }
        let entries: usize = (0..picks).map(|pick| factors.get(pick).offsets.len()).sum();
        let count = live.min(self.dependence.node_classes() as f64) * actions.len() as f64;
        Ok((entries as f64 / picks.max(1) as f64, count * factors.bytes() as f64 / picks.max(1) as f64))
    }

    /// Computes every factor once: to store it, or else to see that it is made of numbers.
    pub(super) fn prepare(&mut self, rows: Rows, watch: &Watch) -> Result<(), Unbuilt<Fault>> {
        let (slots, nodes) = self.dependence.representatives(self.integrator.frame.live_nodes());
        let block = 512usize.div_ceil(self.dependence.actions().len());
        let compute = |scratch: &mut Scratch, nodes: &[u32]| {
            let mut factors = Factors::default();
            for &node in nodes {
                self.dependence.actions().iter().try_for_each(|&action| {
                    self.integrator.push(node as usize, action, Detail::Bulk, scratch, &mut factors)
                })?;
            }
            Ok(factors)
        };
        let mut all = Factors::default();
        self.may_always_fail = true;
        // In batches, so that the factors are never in memory twice.
        for (done, batch) in nodes.chunks(64 * block).enumerate() {
            watch.report(Progress::Built(done * 64 * block, nodes.len()))?;
            for part in
                batch.par_chunks(block).map_init(Scratch::default, compute).collect::<Vec<Result<Factors, Fault>>>()
            {
                let part = part.map_err(Unbuilt::Fault)?;
                self.longest = self.longest.max(part.longest());
                self.may_always_fail &= part.may_all_fail();
                if rows == Rows::Stored {
                    all.append(&part);
                }
            }
        }
        self.stored = (rows == Rows::Stored).then_some(all);
        self.slots = slots;
        self.nodes = nodes;
        self.nodes.shrink_to_fit();
        let factors = self.nodes.len() * self.dependence.actions().len();
        if self.support_bytes(self.longest as f64) + KEEPING_BYTES * factors as f64 <= MOST_KEPT_BYTES {
            self.kept_supports.resize_with(factors, OnceLock::new);
        }
        Ok(())
    }
}

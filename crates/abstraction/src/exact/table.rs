//! Keeps each factor once for all the pairs that agree on the variables that it reads.

use rayon::prelude::*;
use safeset_mdp::{Progress, Unbuilt, Watch};
use safeset_model::{Dependence, Fault};

use super::density::Detail;
use super::factor::Factors;
use super::integrate::{Integrator, Scratch};
use crate::Rows;

/// The factors of one independent group of axes.
pub(super) struct Channel<'a> {
    pub(super) integrator: Integrator<'a>,
    pub(super) dependence: Dependence<'a>,
    /// The slot of each class of nodes, and the factors by slot and class of action.
    pub(super) stored: Option<(Vec<u32>, Factors)>,
    /// The most entries of a factor.
    pub(super) longest: usize,
}

impl<'a> Channel<'a> {
    pub(super) fn new(integrator: Integrator<'a>) -> Self {
        Channel {
            dependence: Dependence::new(integrator.frame.system, &integrator.axes),
            integrator,
            stored: None,
            longest: 0,
        }
    }

    pub(super) fn is_last_axis(&self) -> bool {
        self.integrator.axes == [self.integrator.frame.system.states.len() - 1]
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
        // In batches, so that the factors are never in memory twice.
        for (done, batch) in nodes.chunks(64 * block).enumerate() {
            watch.report(Progress::Built(done * 64 * block, nodes.len()))?;
            for part in
                batch.par_chunks(block).map_init(Scratch::default, compute).collect::<Vec<Result<Factors, Fault>>>()
            {
                let part = part.map_err(Unbuilt::Fault)?;
                self.longest = self.longest.max(part.longest());
                if rows == Rows::Stored {
                    all.append(&part);
                }
            }
        }
        self.stored = (rows == Rows::Stored).then_some((slots, all));
        Ok(())
    }
}

//! The factors of one independent group of axes, each distinct one kept once.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use safeset_mdp::{Progress, Watch, Workers};
use safeset_model::Dependence;

use super::enclose::{Encloser, Scratch};
use crate::bins;
use crate::factor::Factor;
use crate::halt::{Halt, Purse};

pub(crate) struct Channel<'a> {
    pub(crate) axes: Vec<usize>,
    pub(crate) dependence: Dependence<'a>,
    pub(crate) is_noisy: bool,
    /// A bound on the error of an expectation over this channel.
    pub(crate) error: f64,
    pub(crate) most_pieces: usize,
    slots: Vec<u32>,
    /// For each slot and class of action, the number of its factor.
    numbers: Vec<u32>,
    pub(crate) factors: Vec<Factor>,
}

/// Numbers depend on the order in which threads arrive, but no result depends on a number.
#[derive(Default)]
struct Known {
    numbers: HashMap<Factor, u32>,
    /// Those that have not been paid for yet.
    bytes: usize,
}

impl<'a> Channel<'a> {
    /// Encloses every step from the `origins`.
    pub(crate) fn build(
        encloser: Encloser,
        dependence: Dependence<'a>,
        origins: &[u32],
        purse: &mut Purse,
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let (slots, nodes) = dependence.representatives(origins.to_vec());
        let known = RwLock::new(Known::default());
        let number = |factor: &Factor| {
            let found = known.read().unwrap_or_else(PoisonError::into_inner).numbers.get(factor).copied();
            found.unwrap_or_else(|| {
                let mut known = known.write().unwrap_or_else(PoisonError::into_inner);
                let next = known.numbers.len() as u32;
                known.bytes += factor.bytes();
                *known.numbers.entry(factor.clone()).or_insert(next)
            })
        };
        let workers = Workers::new(<(Scratch, HashMap<(i64, i64), u32>)>::default);
        let pairs = nodes.len() * dependence.actions().len();
        let mut numbers = Vec::with_capacity(pairs);
        for batch in nodes.chunks((1usize << 12).div_ceil(dependence.actions().len())) {
            watch.report(Progress::Built(numbers.len(), pairs))?;
            let rows = workers.map_watched(batch, watch, |(scratch, by_key), node| {
                let of_action = |&action: &usize| {
                    let key = encloser.begin(node, action, scratch);
                    let mut fresh = || {
                        encloser.finish(node, scratch);
                        number(&scratch.factor)
                    };
                    match key {
                        Some(key) => *by_key.entry(key).or_insert_with(fresh),
                        None => fresh(),
                    }
                };
                dependence.actions().iter().map(of_action).collect::<Vec<u32>>()
            })?;
            numbers.extend(rows.iter().flatten());
            let new_bytes = std::mem::take(&mut known.write().unwrap_or_else(PoisonError::into_inner).bytes);
            purse.spend(new_bytes as f64, encloser.axes[0])?;
        }
        let mut numbered: Vec<_> =
            std::mem::take(&mut known.write().unwrap_or_else(PoisonError::into_inner).numbers).into_iter().collect();
        numbered.sort_unstable_by_key(|entry| entry.1);
        let factors: Vec<Factor> = numbered.into_iter().map(|entry| entry.0).collect();
        let most_pieces = factors.iter().map(|factor| factor.pieces(encloser.axes.len()).count()).max().unwrap_or(0);
        let error = bins::error(&encloser.noises, encloser.most_bins(most_pieces));
        Ok(Channel {
            axes: encloser.axes.clone(),
            is_noisy: !encloser.noises.is_empty(),
            dependence,
            error,
            most_pieces,
            slots,
            numbers,
            factors,
        })
    }

    /// The numbers of a node's factors, by class of action.
    #[inline]
    pub(crate) fn numbers(&self, node: usize) -> &[u32] {
        let classes = self.dependence.actions().len();
        &self.numbers[self.slots[self.dependence.node_class(node)] as usize * classes..][..classes]
    }
}

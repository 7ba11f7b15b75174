//! Asks the states, on all threads, which actions they permit.

use std::ops::Range;

use rayon::prelude::*;

use crate::masks::{Masks, Numbered, unite};
use crate::{Kernel, Marks, Operator, Pass, Permitted, Span, StateSet, Stopped, Watch, Workers, spans};

/// The most states that one thread asks about at a time.
const BATCH: usize = 1 << 14;

/// What is worked out for the actions of one state.
#[derive(Default)]
pub(crate) struct Actions {
    pub(crate) permitted: Marks,
    pub(crate) means: Vec<f64>,
    flags: Vec<bool>,
}

/// A stationary solution, whose value the permitted actions must keep.
#[doc(hidden)]
pub struct Kept<'a> {
    /// The states that have a value to lose, in ascending order.
    pub states: &'a [u32],
    pub sure: &'a StateSet,
    pub values: &'a [f64],
    pub policy: &'a [u32],
    /// No action keeps a value that exceeds its expectation by more than this.
    pub slack: f64,
}

/// An action of a state, and the expectation of the values after it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Candidate {
    pub state: usize,
    pub action: usize,
    pub mean: f64,
    /// That of the state itself.
    pub value: f64,
}

impl Permitted {
    /// On the sure states, the actions that stay sure. Elsewhere the policy's own, and each that `keeps` the value.
    #[doc(hidden)]
    pub fn keeping<O: Operator>(
        operator: &O,
        kept: Kept,
        watch: &Watch,
        keeps: impl Fn(&mut O::Kernel, Candidate) -> bool + Sync,
    ) -> Result<Permitted, Stopped> {
        let ask = |kernel: &mut Box<O::Kernel>, state: usize, actions: &mut Actions| {
            let value = kept.values[state];
            let candidates = kernel.expectations_above(state, value - kept.slack, kept.values, &mut actions.means);
            actions.permitted.clear(actions.means.len());
            for action in candidates {
                if keeps(kernel, Candidate { state, action, mean: actions.means[action], value }) {
                    actions.permitted.mark(action);
                }
            }
            let own = kept.policy[state] as usize;
            if own < actions.means.len() {
                actions.permitted.mark(own);
            }
        };
        let kernels =
            operator.ready_for(Pass::over(kept.states, watch).only_reading(kept.values).testing(&[kept.sure]));
        let mut kinds = vec![0; operator.states()];
        let mut batches = Batch::all(&mut kinds, kept.states, batch_length(kept.states));
        batches.par_iter_mut().with_max_len(1).try_for_each(|batch| {
            watch.check_cancelled().map(|()| kernels.with(|kernel| batch.keep(kernel, kept.sure, ask)))
        })?;
        let masks = unite(batches.into_iter().map(Batch::into_numbered).collect());
        Ok(Permitted { kinds, masks })
    }

    /// Has `ask` push, for each action of each of `listed`, whether it is permitted. What it returns is kept too.
    #[doc(hidden)]
    pub fn asking<W: Send, T: Send + Clone + Default>(
        workers: &Workers<W>,
        states: usize,
        listed: &[u32],
        watch: &Watch,
        ask: impl Fn(&mut W, usize, &mut Vec<bool>) -> T + Sync,
    ) -> Result<(Permitted, Vec<T>), Stopped> {
        Permitted::survey(workers, states, listed, watch, |worker, state, actions| {
            actions.flags.clear();
            let finding = ask(worker, state, &mut actions.flags);
            actions.permitted.choose(actions.flags.len(), |action| actions.flags[action]);
            finding
        })
    }

    /// Has `ask` say which actions each of `listed` may take. The other states get none.
    /// Whatever else it finds for each of them is returned too.
    pub(crate) fn survey<W: Send, T: Send + Clone + Default>(
        workers: &Workers<W>,
        states: usize,
        listed: &[u32],
        watch: &Watch,
        ask: impl Fn(&mut W, usize, &mut Actions) -> T + Sync,
    ) -> Result<(Permitted, Vec<T>), Stopped> {
        let mut findings = vec![T::default(); listed.len()];
        let mut kinds = vec![0; states];
        // States that are out of order cannot be given stretches of their own.
        let length = if listed.is_sorted_by(|a, b| a < b) { batch_length(listed) } else { listed.len() };
        let mut batches = Batch::all(&mut kinds, listed, length);
        let fill = |batch: &mut Batch, findings: &mut [T], worker: &mut W| {
            let mut actions = Actions::default();
            for (state, finding) in batch.kinds.states.iter().map(|&state| state as usize).zip(findings) {
                *finding = ask(worker, state, &mut actions);
                batch.put(state..state + 1, &actions.permitted);
            }
        };
        batches.par_iter_mut().zip(findings.par_chunks_mut(length)).with_max_len(1).try_for_each(
            |(batch, findings)| watch.check_cancelled().map(|()| workers.with(|worker| fill(batch, findings, worker))),
        )?;
        let masks = unite(batches.into_iter().map(Batch::into_numbered).collect());
        Ok((Permitted { kinds, masks }, findings))
    }
}

fn batch_length(states: &[u32]) -> usize {
    states.len().div_ceil(64).clamp(1, BATCH)
}

/// How many of some ascending `states` follow the first without a gap.
fn unbroken(states: &[u32]) -> usize {
    if (states[states.len() - 1] - states[0]) as usize == states.len() - 1 {
        return states.len();
    }
    (states[0]..).zip(states).take_while(|&(next, &state)| next == state).count()
}

/// Some states that one thread asks about, and the sets of actions that it has found for them.
struct Batch<'a> {
    /// By their numbers among these `masks`.
    kinds: Span<'a, u32>,
    masks: Masks,
}

impl<'a> Batch<'a> {
    /// One for each so many of the `listed` states.
    fn all(kinds: &'a mut [u32], listed: &'a [u32], length: usize) -> Vec<Self> {
        spans(kinds, listed, length).into_iter().map(|kinds| Batch { kinds, masks: Masks::new() }).collect()
    }

    fn into_numbered(self) -> Numbered<'a> {
        Numbered { kinds: self.kinds.into_entries(), masks: self.masks }
    }

    /// Its `sure` states get the actions that stay sure, in runs. Of each other one it must `ask`.
    fn keep<K: Kernel + ?Sized>(
        &mut self,
        kernel: &mut Box<K>,
        sure: &StateSet,
        ask: impl Fn(&mut Box<K>, usize, &mut Actions),
    ) {
        let mut actions = Actions::default();
        let mut rest = self.kinds.states;
        while let Some(&first) = rest.first() {
            let first = first as usize;
            let mut length = 1;
            if sure.contains(first) {
                length = unbroken(&rest[..sure.first_among(first..first + rest.len(), false) - first]);
                let put = &mut |run, marks: &Marks| self.put(run, marks);
                kernel.mark_runs(first..first + length, sure, &mut actions.permitted, put);
            } else {
                ask(kernel, first, &mut actions);
                self.put(first..first + 1, &actions.permitted);
            }
            rest = &rest[length..];
        }
    }

    #[inline]
    fn put(&mut self, states: Range<usize>, permitted: &Marks) {
        let kind = self.masks.number(permitted.words());
        self.kinds.fill(states, kind);
    }
}

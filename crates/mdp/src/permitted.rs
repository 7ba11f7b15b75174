//! The actions that each state may take.

use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::masks::Masks;
use crate::{Kernel, Listing, Live, Marks, Model, Operator, Pass, Span, StateSet, Stopped, Watch, Workers, spans};

/// The most states that one thread asks about at a time.
const BATCH: usize = 1 << 14;

/// One in so many is a few.
const FEW: usize = 50;

/// A set of actions for each state. Few sets differ, so each is kept once.
#[derive(Clone, Debug)]
pub struct Permitted {
    kinds: Vec<u32>,
    /// The first is empty.
    masks: Vec<Vec<u64>>,
}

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
        let mut findings = vec![(); kept.states.len()];
        Permitted::by_batch(operator.states(), kept.states, &mut findings, watch, |batch, _| {
            kernels.with(|kernel| {
                let mut actions = Actions::default();
                let mut rest = batch.kinds.states;
                while let Some(&first) = rest.first() {
                    let first = first as usize;
                    if !kept.sure.contains(first) {
                        ask(kernel, first, &mut actions);
                        batch.put(first..first + 1, &actions.permitted);
                        rest = &rest[1..];
                        continue;
                    }
                    let sure = first..kept.sure.first_among(first..first + rest.len(), false);
                    let length = unbroken(&rest[..sure.len()]);
                    let put = &mut |run, marks: &Marks| batch.put(run, marks);
                    kernel.mark_runs(first..first + length, kept.sure, &mut actions.permitted, put);
                    rest = &rest[length..];
                }
            });
        })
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
        let permitted = Permitted::by_batch(states, listed, &mut findings, watch, |batch, findings| {
            let mut actions = Actions::default();
            workers.with(|worker| {
                for (state, finding) in batch.kinds.states.iter().map(|&state| state as usize).zip(findings) {
                    *finding = ask(worker, state, &mut actions);
                    batch.put(state..state + 1, &actions.permitted);
                }
            });
        })?;
        Ok((permitted, findings))
    }

    /// Has `fill` do that for each batch of the `listed` states, with its part of the `findings`.
    fn by_batch<T: Send>(
        states: usize,
        listed: &[u32],
        findings: &mut [T],
        watch: &Watch,
        fill: impl Fn(&mut Batch, &mut [T]) + Sync,
    ) -> Result<Permitted, Stopped> {
        let mut kinds = vec![0; states];
        // States that are out of order cannot be given stretches of their own.
        let is_sorted =
            listed.len() < 2 || listed.par_chunks(BATCH).zip(listed[1..].par_chunks(BATCH)).all(is_each_less);
        let length = if is_sorted { listed.len().div_ceil(64).min(BATCH) } else { listed.len() }.max(1);
        let mut batches: Vec<Batch> = spans(&mut kinds, listed, length).into_iter().map(Batch::new).collect();
        batches
            .par_iter_mut()
            .zip(findings.par_chunks_mut(length))
            .with_max_len(1)
            .try_for_each(|(batch, findings)| watch.check_cancelled().map(|()| fill(batch, findings)))?;

        let mut all = Masks::new();
        let numbers: Vec<Vec<u32>> = batches.iter().map(|batch| all.take_in(&batch.masks)).collect();
        batches.into_par_iter().zip(numbers).for_each(|(Batch { mut kinds, .. }, numbers)| {
            for kind in kinds.entries().iter_mut().filter(|kind| **kind != 0) {
                *kind = numbers[*kind as usize];
            }
        });
        Ok(Permitted { kinds, masks: all.list() })
    }

    /// By the numbers that `mdp` lists for the actions of each state. One with no list gets none.
    pub(crate) fn renumber(&mut self, mdp: Model) {
        let Permitted { kinds, masks: before } = self;
        let renumber = |(batch, kinds): (usize, &mut [u32])| {
            let (mut masks, mut marks) = (Masks::new(), Marks::default());
            let mut known = HashMap::default();
            let first = batch * BATCH;
            for Listing { states, listed } in mdp.listings(first..first + kinds.len()) {
                let listed = listed.unwrap_or_default();
                for run in kinds[states.start - first..states.end - first].chunk_by_mut(|a, b| a == b) {
                    let number = *known.entry((run[0], listed.as_ptr().addr(), listed.len())).or_insert_with(|| {
                        marks.clear(listed.last().map_or(0, |&last| last as usize + 1));
                        for own in Live::Only(&before[run[0] as usize]).among(listed.len()) {
                            marks.mark(listed[own] as usize);
                        }
                        masks.number(marks.words())
                    });
                    run.fill(number);
                }
            }
            masks
        };
        let parts: Vec<Masks> = kinds.par_chunks_mut(BATCH).enumerate().map(renumber).collect();
        let mut all = Masks::new();
        let numbers: Vec<Vec<u32>> = parts.iter().map(|part| all.take_in(part)).collect();
        kinds.par_chunks_mut(BATCH).zip(numbers).for_each(|(kinds, numbers)| {
            for kind in kinds {
                *kind = numbers[*kind as usize];
            }
        });
        self.masks = all.list();
    }

    /// For other states, each of which has the actions of one of these, or none.
    #[doc(hidden)]
    pub fn of_each(&self, origins: impl Iterator<Item = Option<usize>>) -> Permitted {
        Permitted {
            kinds: origins.map(|origin| origin.map_or(0, |state| self.kinds[state])).collect(),
            masks: self.masks.clone(),
        }
    }

    /// From the kind of each state, and the actions of each kind. The first must have none.
    #[doc(hidden)]
    pub fn of_kinds(kinds: Vec<u32>, masks: Vec<Vec<u64>>) -> Permitted {
        Permitted { kinds, masks }
    }

    /// The actions of each kind, a bit each.
    #[doc(hidden)]
    pub fn masks(&self) -> &[Vec<u64>] {
        &self.masks
    }

    /// A number that states share exactly when they permit the same actions. 0 permits none.
    #[inline]
    pub fn kind(&self, state: usize) -> u32 {
        self.kinds[state]
    }

    /// That of each state.
    #[doc(hidden)]
    pub fn kinds(&self) -> &[u32] {
        &self.kinds
    }

    /// The states that permit any action.
    #[doc(hidden)]
    pub fn acting(&self) -> StateSet {
        StateSet::by_stretch(self.kinds.len(), |states, words| {
            for (word, kinds) in words.iter_mut().zip(self.kinds[states].chunks(64)) {
                let acting = kinds.iter().filter(|&&kind| kind != 0).count();
                *word = match acting {
                    0 => 0,
                    64 => u64::MAX,
                    _ => kinds.iter().rev().fold(0, |word, &kind| word << 1 | u64::from(kind != 0)),
                };
            }
        })
    }

    /// Whether more than a few of these `states` have a choice of actions.
    #[doc(hidden)]
    pub fn has_many_ties(&self, states: &[u32]) -> bool {
        let has_choice: Vec<bool> =
            self.masks.iter().map(|mask| mask.iter().map(|word| word.count_ones()).sum::<u32>() > 1).collect();
        FEW * states.iter().filter(|&&state| has_choice[self.kinds[state as usize] as usize]).count() > states.len()
    }

    /// The actions of `state`, or all of them where none is permitted because all is lost anyway.
    #[inline]
    pub fn live(&self, state: usize) -> Live<'_> {
        match self.kinds[state] {
            0 => Live::All,
            kind => Live::Only(&self.masks[kind as usize]),
        }
    }
}

/// How many of some ascending `states` follow the first without a gap.
fn unbroken(states: &[u32]) -> usize {
    if (states[states.len() - 1] - states[0]) as usize == states.len() - 1 {
        return states.len();
    }
    (states[0]..).zip(states).take_while(|&(next, &state)| next == state).count()
}

/// With no early exit, so that they are compared as vectors.
fn is_each_less((states, next): (&[u32], &[u32])) -> bool {
    states.iter().zip(next).fold(true, |is_less, (state, next)| is_less & (state < next))
}

/// Some states that one thread asks about, and the sets of actions that it has found for them.
struct Batch<'a> {
    /// By their numbers among these `masks`.
    kinds: Span<'a, u32>,
    masks: Masks,
}

impl<'a> Batch<'a> {
    fn new(kinds: Span<'a, u32>) -> Self {
        Batch { kinds, masks: Masks::new() }
    }

    #[inline]
    fn put(&mut self, states: Range<usize>, permitted: &Marks) {
        let kind = self.masks.number(permitted.words());
        self.kinds.fill(states, kind);
    }
}

//! The actions that each state may take.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::{Kernel, Live, Marks, Operator, Pass, Span, StateSet, Stopped, Watch, Workers, spans};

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
    /// The states that have a value to lose.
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
            if kept.sure.contains(state) {
                return kernel.mark_staying(state, kept.sure, &mut actions.permitted);
            }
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
        Ok(Permitted::survey(&kernels, operator.states(), kept.states, watch, ask)?.0)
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
        let mut kinds = vec![0; states];
        let mut findings = vec![T::default(); listed.len()];
        // States that are out of order cannot be given stretches of their own.
        let length = if listed.is_sorted() { listed.len().div_ceil(64).min(BATCH) } else { listed.len() }.max(1);
        let mut spans = spans(&mut kinds, listed, length);
        let masks: Vec<Masks> = (spans.par_iter_mut().zip(findings.par_chunks_mut(length)).with_max_len(1))
            .map(|(span, findings)| {
                watch.check_cancelled()?;
                Ok(workers.with(|worker| Masks::of(span, findings, |state, actions| ask(worker, state, actions))))
            })
            .collect::<Result<_, Stopped>>()?;

        let mut all = Masks::new();
        spans.par_iter_mut().zip(all.take_in(&masks)).for_each(|(span, numbers)| {
            for &state in span.states {
                span[state] = numbers[span[state] as usize];
            }
        });
        Ok((Permitted { kinds, masks: all.list }, findings))
    }

    /// By the numbers that are `listed` for the actions of each state. One with no list gets none.
    pub(crate) fn renumbered<'a>(&self, listed: impl Fn(usize) -> Option<&'a [u32]> + Sync) -> Permitted {
        let mut kinds = vec![0; self.kinds.len()];
        let renumber = |(batch, kinds): (usize, &mut [u32])| {
            let (mut masks, mut marks) = (Masks::new(), Marks::default());
            // Many states share a kind and a list, and mostly they are neighbours.
            let mut known = HashMap::default();
            let (mut last, mut number) = (None, 0);
            for (state, kind) in (batch * BATCH..).zip(kinds).filter(|&(state, _)| self.kinds[state] != 0) {
                let listed = listed(state).unwrap_or_default();
                let case = (self.kinds[state], listed.as_ptr().addr(), listed.len());
                if last.replace(case) != Some(case) {
                    number = *known.entry(case).or_insert_with(|| {
                        marks.clear(listed.last().map_or(0, |&last| last as usize + 1));
                        for own in self.live(state).among(listed.len()) {
                            marks.mark(listed[own] as usize);
                        }
                        masks.number(marks.words())
                    });
                }
                *kind = number;
            }
            masks
        };
        let masks: Vec<Masks> = kinds.par_chunks_mut(BATCH).enumerate().map(renumber).collect();
        let mut all = Masks::new();
        kinds.par_chunks_mut(BATCH).zip(all.take_in(&masks)).for_each(|(kinds, numbers)| {
            for kind in kinds {
                *kind = numbers[*kind as usize];
            }
        });
        Permitted { kinds, masks: all.list }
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

/// Distinct sets of actions, of which the first is empty.
struct Masks {
    list: Vec<Vec<u64>>,
    numbers: HashMap<Vec<u64>, u32>,
}

impl Masks {
    fn new() -> Masks {
        Masks { list: vec![Vec::new()], numbers: HashMap::from_iter([(Vec::new(), 0)]) }
    }

    /// Those of the states of `kinds`, each of which gets the number of its own.
    fn of<T>(kinds: &mut Span<u32>, findings: &mut [T], mut ask: impl FnMut(usize, &mut Actions) -> T) -> Masks {
        let mut masks = Masks::new();
        let mut actions = Actions::default();
        let mut kind = 0;
        for (&state, finding) in kinds.states.iter().zip(findings) {
            *finding = ask(state as usize, &mut actions);
            let mask = actions.permitted.words();
            // Neighbours mostly agree, which spares the look-up. Slices would be compared by a call.
            if !mask.iter().eq(&masks.list[kind as usize]) {
                kind = masks.number(mask);
            }
            kinds[state] = kind;
        }
        masks
    }

    /// The numbers here of the sets of each of some `parts`. Sets are numbered as they first occur.
    fn take_in(&mut self, parts: &[Masks]) -> Vec<Vec<u32>> {
        parts.iter().map(|part| part.list.iter().map(|mask| self.number(mask)).collect()).collect()
    }

    fn number(&mut self, mask: &[u64]) -> u32 {
        if let Some(&number) = self.numbers.get(mask) {
            return number;
        }
        let number = self.list.len() as u32;
        self.list.push(mask.to_vec());
        self.numbers.insert(mask.to_vec(), number);
        number
    }
}

//! The actions that each state may take.

use std::collections::HashMap;

use crate::{Kernel, Live, Operator, StateSet, Stopped, Watch, Workers};

/// The states that are asked between two looks at the watch.
const BATCH: usize = 1 << 16;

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
    pub(crate) permitted: Vec<bool>,
    pub(crate) means: Vec<f64>,
}

/// A stationary solution, whose value the permitted actions must keep.
#[doc(hidden)]
pub struct Kept<'a> {
    /// The states that have a value to lose.
    pub states: &'a [u32],
    pub sure: &'a StateSet,
    pub values: &'a [f64],
    pub policy: &'a [u32],
}

/// An action of a state, and the expectation of the values after it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Candidate {
    pub state: usize,
    pub action: usize,
    pub mean: f64,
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
                return kernel.staying(state, kept.sure, &mut actions.permitted);
            }
            kernel.expectations(state, Live::All, kept.values, &mut actions.means);
            for (action, &mean) in actions.means.iter().enumerate() {
                let is_own = action == kept.policy[state] as usize;
                actions.permitted.push(is_own || keeps(kernel, Candidate { state, action, mean }));
            }
        };
        Ok(Permitted::survey(operator.kernels(), operator.states(), kept.states, watch, ask)?.0)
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
            ask(worker, state, &mut actions.permitted)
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
        let mut permitted = Permitted { kinds: vec![0; states], masks: vec![Vec::new()] };
        let mut known = HashMap::from([(Vec::new(), 0)]);
        let mut answers = Vec::new();
        let mut findings = Vec::with_capacity(listed.len());
        for batch in listed.chunks(BATCH) {
            watch.check_cancelled()?;
            answers.resize(batch.len(), Reply::default());
            workers.fill(batch, &mut answers, |worker, states, replies| {
                reply_for(states, replies, |state, actions| ask(worker, state, actions));
            });
            let mut kind = 0;
            for (&state, reply) in batch.iter().zip(answers.drain(..)) {
                findings.push(reply.finding);
                if let Some(mask) = reply.new_mask {
                    kind = *known.entry(mask).or_insert_with_key(|mask| {
                        permitted.masks.push(mask.clone());
                        permitted.masks.len() as u32 - 1
                    });
                }
                permitted.kinds[state as usize] = kind;
            }
        }
        Ok((permitted, findings))
    }

    /// A number that states share exactly when they permit the same actions. 0 permits none.
    pub fn kind(&self, state: usize) -> u32 {
        self.kinds[state]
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

#[derive(Clone, Default)]
struct Reply<T> {
    /// Neighbours mostly agree, so a mask is passed on only where it differs from the last.
    new_mask: Option<Vec<u64>>,
    finding: T,
}

fn reply_for<T>(states: &[u32], replies: &mut [Reply<T>], mut ask: impl FnMut(usize, &mut Actions) -> T) {
    let mut actions = Actions::default();
    let mut last = Vec::new();
    for (&state, reply) in states.iter().zip(replies) {
        actions.permitted.clear();
        reply.finding = ask(state as usize, &mut actions);
        if state == states[0] || actions.permitted != last {
            reply.new_mask = Some(pack(&actions.permitted));
            std::mem::swap(&mut actions.permitted, &mut last);
        }
    }
}

fn pack(flags: &[bool]) -> Vec<u64> {
    let used = flags.iter().rposition(|&flag| flag).map_or(0, |last| last + 1);
    flags[..used].chunks(64).map(|chunk| chunk.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag))).collect()
}

//! The operations that solvers need of rows, and their plain implementation.

use std::ops::Range;

use crate::{EachRun, Marks, Row, StateSet, Transitions, first_bit};

/// An action and what it is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Choice {
    /// The worth.
    pub value: f64,
    /// The action.
    pub action: u32,
}

impl Choice {
    /// Worse than any choice.
    pub const NONE: Choice = Choice { value: f64::NEG_INFINITY, action: 0 };

    /// The first of the actions whose `worths` are greatest.
    pub fn best(worths: &[f64]) -> Choice {
        let mut best = Choice::NONE;
        for (action, &worth) in worths.iter().enumerate() {
            best.consider(action, worth);
        }
        best
    }

    /// Takes `action` if it is strictly better.
    #[inline(always)]
    pub fn consider(&mut self, action: usize, value: f64) {
        if value > self.value {
            *self = Choice { value, action: action as u32 };
        }
    }
}

/// The actions of a state that may be chosen.
#[derive(Clone, Copy, Debug)]
pub enum Live<'a> {
    /// Every one.
    All,
    /// Those whose bit is set, lowest bit first.
    Only(&'a [u64]),
}

impl Live<'_> {
    /// Whether `action` may be chosen.
    #[inline(always)]
    pub fn contains(self, action: usize) -> bool {
        match self {
            Live::All => true,
            Live::Only(mask) => mask.get(action / 64).is_some_and(|word| word >> (action % 64) & 1 != 0),
        }
    }

    /// Those that may be chosen among so many `actions`, in ascending order.
    #[doc(hidden)]
    #[inline(always)]
    pub fn among(self, actions: usize) -> impl Iterator<Item = usize> + Clone {
        let mut next = 0;
        std::iter::from_fn(move || {
            if let Live::Only(mask) = self {
                let end = actions.min(64 * mask.len());
                next = if next < end { first_bit(mask, next..end, true) } else { end };
                if next == end {
                    return None;
                }
            }
            next += 1;
            (next <= actions).then_some(next - 1)
        })
    }
}

/// How a step leaves a set. Without an opponent the two are the same.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Under some noise and some reply.
    Possible,
    /// Under some noise, whatever the reply.
    Forced,
}

/// Operations on the rows of an MDP, with one thread's working memory.
///
/// A result depends on the arguments alone, never on earlier calls. Values must be finite.
/// Tuned kernels override the provided methods where actions can share work.
pub trait Kernel: Send {
    /// The number of actions of `state`.
    fn actions(&self, state: usize) -> usize;

    /// The expectation of `values` after one step.
    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64;

    /// The least of `values` over the successors, or any of them that is at most `floor`.
    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64;

    /// Whether every successor lies in `set`.
    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool;

    /// The expectation under each live action, and minus infinity under the others.
    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        for action in 0..self.actions(state) {
            out.push(if live.contains(action) { self.expectation(state, action, values) } else { f64::NEG_INFINITY });
        }
    }

    /// The same for every action, but one that is further than `reach` from the best may get minus infinity. So may
    /// one of 0, where no value is negative.
    #[doc(hidden)]
    fn expectations_near_best(&mut self, state: usize, _reach: f64, values: &[f64], out: &mut Vec<f64>) {
        self.expectations(state, Live::All, values, out);
    }

    /// Likewise one whose expectation is below `floor`. Returns a range that holds every action that was worked out.
    #[doc(hidden)]
    fn expectations_above(&mut self, state: usize, _floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        self.expectations(state, Live::All, values, out);
        0..out.len()
    }

    /// Promises that the values at an `address` stay as they are for as long as this kernel lives.
    #[doc(hidden)]
    fn rely_on(&mut self, _address: usize) {}

    /// The states of a row of its grid, if [`Kernel::follow`] and [`Kernel::backups`] are quicker for parts of many rows
    /// than for a few whole ones.
    #[doc(hidden)]
    fn huge_rows(&self) -> Option<u32> {
        None
    }

    /// The expectation at each of `states` under `policy`, which has an action for every state.
    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], out: &mut [f64]) {
        for (&state, out) in states.iter().zip(out) {
            *out = self.expectation(state as usize, policy[state as usize] as usize, values);
        }
    }

    /// The Bellman backup: a live action with the greatest expectation.
    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let mut best = Choice::NONE;
        for action in live.among(self.actions(state)) {
            best.consider(action, self.expectation(state, action, values));
        }
        best
    }

    /// Hands `each` the place of every one of `states`, in any order, with its backup over all actions.
    #[doc(hidden)]
    fn backups(&mut self, states: &[u32], values: &[f64], each: &mut dyn FnMut(usize, Choice)) {
        for (place, &state) in states.iter().enumerate() {
            each(place, self.backup(state as usize, Live::All, values));
        }
    }

    /// An action whose worst successor is best, given a `floor` under all of `values`.
    fn maximin(&mut self, state: usize, values: &[f64], floor: f64) -> Choice {
        let mut best = Choice::NONE;
        for action in 0..self.actions(state) {
            best.consider(action, self.worst(state, action, values, best.value.max(floor)));
        }
        best
    }

    /// Replaces `out` by [`Kernel::stays`] for each action.
    fn staying(&mut self, state: usize, set: &StateSet, out: &mut Vec<bool>) {
        let mut marks = Marks::default();
        self.mark_staying(state, set, &mut marks);
        out.clear();
        out.extend((0..self.actions(state)).map(|action| marks.contains(action)));
    }

    /// As [`Kernel::staying`], with a bit for each action.
    #[doc(hidden)]
    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        marks.choose(self.actions(state), |action| self.stays(state, action, set));
    }

    /// The same for some `states`, which are handed to `each` in ascending runs. It has `marks` for room.
    #[doc(hidden)]
    fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        mark_singly(self, states, set, marks, each);
    }

    /// The first action from `from` on for which [`Kernel::stays`] gives `staying`.
    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        (from..self.actions(state)).find(|&action| self.stays(state, action, set) == staying)
    }

    /// The first action from `from` on by which a step leaves `set`.
    #[doc(hidden)]
    fn find_exit(&mut self, state: usize, from: usize, set: &StateSet, _: Exit) -> Option<usize> {
        self.find(state, from, set, false)
    }
}

/// The backup of a `kernel` that is quickest at all actions together. It has `room` for their expectations.
#[doc(hidden)]
#[inline(always)]
pub fn best_expectation<K: Kernel>(
    kernel: &mut K,
    room: impl Fn(&mut K) -> &mut Vec<f64>,
    state: usize,
    live: Live,
    values: &[f64],
) -> Choice {
    let mut means = std::mem::take(room(kernel));
    kernel.expectations(state, live, values, &mut means);
    let best = Choice::best(&means);
    *room(kernel) = means;
    best
}

/// [`Kernel::mark_runs`], in runs of one state.
pub(crate) fn mark_singly<K: Kernel + ?Sized>(
    kernel: &mut K,
    states: Range<usize>,
    set: &StateSet,
    marks: &mut Marks,
    each: EachRun,
) {
    for state in states {
        kernel.mark_staying(state, set, marks);
        each(state..state + 1, marks);
    }
}

/// Stored and computed rows share this order of summation, so they agree bit for bit.
#[inline]
pub(crate) fn expectation(entries: impl Iterator<Item = (usize, f64)>, values: &[f64]) -> f64 {
    entries.map(|(successor, mass)| mass * values[successor]).sum()
}

/// The kernel that goes through each row.
pub(crate) struct Plain<'a, T: ?Sized> {
    mdp: &'a T,
    row: Row,
}

impl<'a, T: Transitions + ?Sized> Plain<'a, T> {
    pub(crate) fn new(mdp: &'a T) -> Self {
        Plain { mdp, row: Row::default() }
    }

    fn entries(&mut self, state: usize, action: usize) -> impl Iterator<Item = (usize, f64)> {
        self.mdp.row(state, action, &mut self.row);
        self.row.iter()
    }
}

impl<T: Transitions + ?Sized> Kernel for Plain<'_, T> {
    fn actions(&self, state: usize) -> usize {
        self.mdp.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        expectation(self.entries(state, action), values)
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], _: f64) -> f64 {
        self.entries(state, action).map(|(successor, _)| values[successor]).fold(f64::INFINITY, f64::min)
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.entries(state, action).all(|(successor, _)| set.contains(successor))
    }
}

//! The one interface to stored rows, computed rows and imported files.

use std::ops::Range;

use crate::kernel::{Kernel, Plain};
use crate::{Request, Row, StateSet, Table, renamed};

/// The transitions of a finite MDP.
///
/// The model is its rows, each scaled exactly to a sum of 1. Error bounds refer to that model.
pub trait Transitions: Sync {
    /// The number of states.
    fn states(&self) -> usize;

    /// The number of actions of `state`, at least 1.
    fn actions(&self, state: usize) -> usize;

    /// Replaces `row` by the successors of `state` under `action`, in ascending order.
    fn row(&self, state: usize, action: usize, row: &mut Row);

    /// A bound on the error of any expectation that the kernel computes of values in [0, 1].
    fn rounding(&self) -> f64;

    /// The operations on rows, for one thread. By default they go through [`Transitions::row`].
    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(Plain::new(self))
    }

    /// The structure that its kernel makes use of, by which a test knows what it is testing.
    #[doc(hidden)]
    fn structure(&self) -> &'static str {
        "rows"
    }

    /// Where a state has only some of a system's actions, their numbers there. With none, its one action fails.
    #[doc(hidden)]
    fn listed(&self, _: usize) -> Option<&[u32]> {
        None
    }

    /// The end of a run of `states` that have the [list](Transitions::listed) of the first.
    #[doc(hidden)]
    fn end_of_listing(&self, states: Range<usize>) -> usize {
        if self.is_restricted() { states.start + 1 } else { states.end }
    }

    /// Whether any state has its actions [listed](Transitions::listed).
    #[doc(hidden)]
    fn is_restricted(&self) -> bool {
        false
    }

    /// How far each mass may be, in proportion, from that of a model which the bounds must hold for too. A few roundings
    /// are allowed for in any case.
    #[doc(hidden)]
    fn mass_error(&self) -> f64 {
        0.0
    }

    /// Answers a whole `request` at once, if that is far quicker than the kernel. [`Transitions::rounding`] covers it.
    #[doc(hidden)]
    fn tabulate(&self, _: Request) -> Option<Box<dyn Table + '_>> {
        None
    }

    /// The row in any order and to any scale near 1, without entries so small that they only cost time. Returns a
    /// bound on the mass that it leaves out, which is of the order of `floor` or of [`Row::FAINT`]. A floor of 0 leaves out nothing.
    #[doc(hidden)]
    fn trimmed_row(&self, state: usize, action: usize, _floor: f64, row: &mut Row) -> f64 {
        self.row(state, action, row);
        0.0
    }

    /// The mean number of entries in all the rows of a state, from a fixed sample of `states`.
    fn entries_per_state(&self, states: &[u32]) -> f64 {
        let mut row = Row::default();
        let picks = states.len().min(61);
        let entries = |pick: usize| {
            let state = states[pick * states.len() / picks] as usize;
            self.row(state, pick * 7 % self.actions(state), &mut row);
            row.iter().len() * self.actions(state)
        };
        (0..picks).map(entries).sum::<usize>() as f64 / picks.max(1) as f64
    }
}

/// The Markov chain that a stationary policy makes of an MDP.
pub struct UnderPolicy<'a> {
    /// The MDP.
    pub mdp: &'a dyn Transitions,
    /// The action of each state.
    pub policy: &'a [u32],
}

impl Transitions for UnderPolicy<'_> {
    fn states(&self) -> usize {
        self.mdp.states()
    }

    fn actions(&self, _: usize) -> usize {
        1
    }

    fn row(&self, state: usize, _: usize, row: &mut Row) {
        self.mdp.row(state, self.policy[state] as usize, row);
    }

    fn rounding(&self) -> f64 {
        self.mdp.rounding()
    }

    fn mass_error(&self) -> f64 {
        self.mdp.mass_error()
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn Table + '_>> {
        let own = |state: usize| Some(self.policy[state] as usize);
        let table = self.mdp.tabulate(Request { only: Some(&own), ..request })?;
        Some(renamed(table, move |state, _| own(state)))
    }

    fn trimmed_row(&self, state: usize, _: usize, floor: f64, row: &mut Row) -> f64 {
        self.mdp.trimmed_row(state, self.policy[state] as usize, floor, row)
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(Following { inner: self.mdp.kernel(), policy: self.policy })
    }
}

struct Following<'a> {
    inner: Box<dyn Kernel + 'a>,
    policy: &'a [u32],
}

impl Kernel for Following<'_> {
    fn actions(&self, _: usize) -> usize {
        1
    }

    fn expectation(&mut self, state: usize, _: usize, values: &[f64]) -> f64 {
        self.inner.expectation(state, self.policy[state] as usize, values)
    }

    fn worst(&mut self, state: usize, _: usize, values: &[f64], floor: f64) -> f64 {
        self.inner.worst(state, self.policy[state] as usize, values, floor)
    }

    fn stays(&mut self, state: usize, _: usize, set: &StateSet) -> bool {
        self.inner.stays(state, self.policy[state] as usize, set)
    }
}

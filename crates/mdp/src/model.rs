//! A finite model with or without an opponent, for the work that needs only its Bellman operator.

use std::ops::Range;

use crate::table::Tabled;
use crate::{Bound, Disturbed, Intervals, Kernel, Listing, Operator, Pass, Ready, StateSet, Transitions, Workers};

/// Only a plain one has rows on which a proof may rest.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Model<'a> {
    Plain(&'a dyn Transitions),
    Disturbed(&'a Disturbed<'a>),
    /// Under the worst probabilities for a lower bound, and the best for an upper one.
    Intervals(Intervals<'a>, Bound),
}

impl<'a> Model<'a> {
    /// Rows with all the successors that each state has, and a bound on the rounding of their expectations.
    fn support(self) -> &'a dyn Transitions {
        match self {
            Model::Plain(mdp) => mdp,
            Model::Disturbed(game) => game.joint(),
            Model::Intervals(intervals, _) => intervals.nominal(),
        }
    }

    pub fn states(self) -> usize {
        self.support().states()
    }

    pub fn actions(self, state: usize) -> usize {
        match self {
            Model::Disturbed(game) => game.actions(state),
            _ => self.support().actions(state),
        }
    }

    /// A bound on the error of any expectation of values in [0, 1].
    pub fn rounding(self) -> f64 {
        match self {
            Model::Intervals(intervals, _) => intervals.rounding(),
            _ => self.support().rounding(),
        }
    }

    /// See [`Transitions::listed`].
    pub fn listed(self, state: usize) -> Option<&'a [u32]> {
        match self {
            Model::Disturbed(game) => game.listed(state),
            _ => self.support().listed(state),
        }
    }

    /// Cuts some `states` into runs that share one list.
    pub fn listings(self, mut states: Range<usize>) -> impl Iterator<Item = Listing<'a>> {
        std::iter::from_fn(move || {
            let first = states.clone().next()?;
            states.start = self.support().end_of_listing(states.clone());
            Some(Listing { states: first..states.start, listed: self.listed(first) })
        })
    }

    /// The states at which no action is allowed.
    pub fn stranded(self) -> StateSet {
        let mut stranded = StateSet::empty(self.states());
        if !self.is_restricted() {
            return stranded;
        }
        for listing in self.listings(0..self.states()).filter(|own| own.listed.is_some_and(<[u32]>::is_empty)) {
            for state in listing.states {
                stranded.set(state, true);
            }
        }
        stranded
    }

    pub fn is_restricted(self) -> bool {
        self.support().is_restricted()
    }

    pub fn operator(self) -> Bellman<'a> {
        Bellman { model: self, kernels: Workers::new(move || self.around(self.support().kernel())) }
    }

    /// Its kernel, given one of its support.
    fn around(self, rows: Box<dyn Kernel + 'a>) -> Box<dyn Kernel + 'a> {
        match self {
            Model::Plain(_) => rows,
            Model::Disturbed(game) => Box::new(game.replied(rows)),
            Model::Intervals(intervals, bound) => intervals.kernel(bound),
        }
    }
}

/// A model with a kernel for each thread, in which any opponent has replied.
#[doc(hidden)]
pub struct Bellman<'a> {
    pub model: Model<'a>,
    kernels: Workers<'a, Box<dyn Kernel + 'a>>,
}

impl<'a> Operator for Bellman<'a> {
    type Kernel = dyn Kernel + 'a;

    fn states(&self) -> usize {
        self.model.states()
    }

    fn kernels(&self) -> &Workers<'_, Box<Self::Kernel>> {
        &self.kernels
    }

    fn rows(&self) -> Option<&dyn Transitions> {
        Some(self.model.support())
    }

    fn ready_for(&self, pass: Pass) -> Ready<'_, Box<Self::Kernel>> {
        let model = self.model;
        let tables = match model {
            Model::Plain(mdp) => pass.tables(mdp),
            Model::Disturbed(game) => pass.under_any_action().tables(game.joint()),
            Model::Intervals(..) => None,
        };
        if let Some(tables) = tables {
            return Ready::Own(Workers::new(move || model.around(Tabled::boxed(&tables, model.support()))));
        }
        let Some(address) = pass.fixed_values() else { return Ready::Usual(&self.kernels) };
        Ready::Own(Workers::new(move || {
            let mut rows = model.support().kernel();
            rows.rely_on(address);
            model.around(rows)
        }))
    }
}

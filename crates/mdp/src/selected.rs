//! An MDP with only some of another's actions, as when one side of a game has fixed its strategy.

use crate::{Choice, Kernel, Live, Marks, Request, Row, StateSet, Table, Transitions, renamed};

/// So few actions are quicker to take one by one than to mark among all.
const FEW: usize = 8;

/// The states from which it is judged how many actions they have.
const SAMPLE: usize = 64;

#[doc(hidden)]
pub struct Selected<'a, A, O> {
    pub all: &'a dyn Transitions,
    /// The other states stay where they are.
    pub running: &'a StateSet,
    /// The number of actions of a running state.
    pub actions: A,
    /// Which of `all` an action of a running state is. It rises with the action.
    pub origin: O,
}

impl<A: Fn(usize) -> usize + Sync, O: Fn(usize, usize) -> usize + Sync> Selected<'_, A, O> {
    #[inline]
    fn original(&self, state: usize, action: usize) -> Option<usize> {
        self.running.contains(state).then(|| (self.origin)(state, action))
    }
}

impl<A: Fn(usize) -> usize + Sync, O: Fn(usize, usize) -> usize + Sync> Transitions for Selected<'_, A, O> {
    fn states(&self) -> usize {
        self.all.states()
    }

    fn actions(&self, state: usize) -> usize {
        if self.running.contains(state) { (self.actions)(state) } else { 1 }
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        match self.original(state, action) {
            Some(action) => self.all.row(state, action, row),
            None => row.absorb(state),
        }
    }

    fn rounding(&self) -> f64 {
        self.all.rounding()
    }

    fn mass_error(&self) -> f64 {
        self.all.mass_error()
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn Table + '_>> {
        let only = request.only.map(|only| move |state: usize| self.original(state, only(state)?));
        let own = request.states.iter().take(SAMPLE).map(|&state| self.actions(state as usize)).max();
        let most_actions = request.most_actions.min(own.unwrap_or(1));
        let table =
            self.all.tabulate(Request { only: only.as_ref().map(|only| only as _), most_actions, ..request })?;
        Some(renamed(table, |state, action| self.original(state, action)))
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        let Some(action) = self.original(state, action) else {
            row.absorb(state);
            return 0.0;
        };
        self.all.trimmed_row(state, action, floor, row)
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(Selecting { model: self, all: self.all.kernel(), live: Marks::default() })
    }
}

struct Selecting<'a, A, O> {
    model: &'a Selected<'a, A, O>,
    all: Box<dyn Kernel + 'a>,
    live: Marks,
}

impl<A: Fn(usize) -> usize + Sync, O: Fn(usize, usize) -> usize + Sync> Kernel for Selecting<'_, A, O> {
    fn actions(&self, state: usize) -> usize {
        self.model.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        match self.model.original(state, action) {
            Some(action) => self.all.expectation(state, action, values),
            None => values[state],
        }
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        match self.model.original(state, action) {
            Some(action) => self.all.worst(state, action, values, floor),
            None => values[state],
        }
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        match self.model.original(state, action) {
            Some(action) => self.all.stays(state, action, set),
            None => set.contains(state),
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let count = self.actions(state);
        let mut actions = live.among(count);
        if count <= FEW {
            let mut best = Choice::NONE;
            for action in actions {
                best.consider(action, self.expectation(state, action, values));
            }
            return best;
        }
        let origin = |action| (self.model.origin)(state, action);
        let marked = self.live.only(actions.clone().map(origin), self.all.actions(state));
        let best = self.all.backup(state, marked, values);
        Choice { action: actions.find(|&action| origin(action) == best.action as usize).unwrap_or(0) as u32, ..best }
    }
}

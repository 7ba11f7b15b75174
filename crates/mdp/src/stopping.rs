//! An MDP in which every run stops, and is paid a number from 0 to 1.
//!
//! To be paid is to go to a winning sink with that probability, and else to a losing one. The expected pay is then a
//! probability, which every solver can prove.

use crate::parts::Parts;
use crate::{Choice, Kernel, Live, Quotient, Request, Row, StateSet, Table, Transitions, Wanted};

/// What a state can do.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// What it does in the base.
    Moves,
    /// What it does in the quotient.
    Member,
    /// That, or as its last action stop.
    MayStop,
    Stops,
}

/// Its states are those of the base, and then the losing and the winning sink.
#[doc(hidden)]
pub struct Stopping<'a, P> {
    pub base: &'a dyn Transitions,
    /// Of the base, unless it has no end component.
    pub quotient: Option<&'a Quotient<'a>>,
    pub roles: &'a [Role],
    /// For stopping in a state.
    pub pay: P,
}

/// Where a pair leads.
enum Lead {
    Base,
    Quotient,
    /// To the sinks, and to the winning one with this probability.
    Paid(f64),
}

impl<P: Fn(usize) -> f64 + Sync> Stopping<'_, P> {
    pub fn lost(&self) -> usize {
        self.roles.len()
    }

    #[inline]
    fn moves(&self, state: usize) -> bool {
        self.roles.get(state) == Some(&Role::Moves)
    }

    fn collapsed(&self) -> &dyn Transitions {
        self.quotient.map_or(self.base, |quotient| quotient)
    }

    #[inline]
    fn lead(&self, state: usize, action: usize) -> Lead {
        match self.roles.get(state) {
            Some(Role::Moves) => Lead::Base,
            Some(Role::Member) => Lead::Quotient,
            Some(Role::MayStop) if action < self.collapsed().actions(state) => Lead::Quotient,
            Some(Role::MayStop | Role::Stops) => Lead::Paid((self.pay)(state)),
            None => Lead::Paid(f64::from(state > self.lost())),
        }
    }

    /// The sinks that a `pay` can lead to, with their masses.
    fn sinks(&self, pay: f64) -> impl Iterator<Item = (usize, f64)> + use<P> {
        [(self.lost(), 1.0 - pay), (self.lost() + 1, pay)].into_iter().filter(|&(_, mass)| mass > 0.0)
    }
}

impl<P: Fn(usize) -> f64 + Sync> Transitions for Stopping<'_, P> {
    fn states(&self) -> usize {
        self.roles.len() + 2
    }

    fn actions(&self, state: usize) -> usize {
        match self.roles.get(state) {
            Some(Role::Moves) => self.base.actions(state),
            Some(Role::Member) => self.collapsed().actions(state),
            Some(Role::MayStop) => self.collapsed().actions(state) + 1,
            Some(Role::Stops) | None => 1,
        }
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        match self.lead(state, action) {
            Lead::Base => self.base.row(state, action, row),
            Lead::Quotient => self.collapsed().row(state, action, row),
            Lead::Paid(pay) => {
                row.clear();
                self.sinks(pay).for_each(|(sink, mass)| row.push(sink, mass));
            }
        }
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        match self.lead(state, action) {
            Lead::Base => self.base.trimmed_row(state, action, floor, row),
            Lead::Quotient => self.collapsed().trimmed_row(state, action, floor, row),
            Lead::Paid(_) => {
                self.row(state, action, row);
                0.0
            }
        }
    }

    fn rounding(&self) -> f64 {
        self.base.rounding().max(Row::rounding(2))
    }

    fn mass_error(&self) -> f64 {
        self.base.mass_error()
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        let (base, collapsed) = (self.base.kernel(), self.collapsed().kernel());
        Box::new(Paying { model: self, base, collapsed, parts: Parts::new(self.lost()) })
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn Table + '_>> {
        let states: Vec<u32> = request.states.iter().copied().filter(|&state| self.moves(state as usize)).collect();
        let set;
        let wanted = match request.wanted {
            Wanted::Mean(values) => Wanted::Mean(&values[..self.lost()]),
            Wanted::Leaving(whole) => {
                set = whole.part(0..self.lost());
                Wanted::Leaving(&set)
            }
        };
        let only = request.only.map(|only| move |state: usize| if self.moves(state) { only(state) } else { None });
        let own = Request { wanted, states: &states, only: only.as_ref().map(|only| only as _), ..request };
        Some(Box::new(OfMoving { table: self.base.tabulate(own)?, roles: self.roles }))
    }
}

struct OfMoving<'a> {
    table: Box<dyn Table + 'a>,
    roles: &'a [Role],
}

impl Table for OfMoving<'_> {
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        if self.roles.get(state) == Some(&Role::Moves) { self.table.get(state, action) } else { None }
    }

    fn get_all(&self, state: usize, out: &mut Vec<f64>) -> bool {
        self.roles.get(state) == Some(&Role::Moves) && self.table.get_all(state, out)
    }
}

struct Paying<'a, P> {
    model: &'a Stopping<'a, P>,
    base: Box<dyn Kernel + 'a>,
    collapsed: Box<dyn Kernel + 'a>,
    parts: Parts,
}

impl<P: Fn(usize) -> f64 + Sync> Paying<'_, P> {
    /// The expectation under an action, as a list of them has it.
    fn if_live(&mut self, state: usize, action: usize, live: Live, values: &[f64]) -> f64 {
        if live.contains(action) { self.expectation(state, action, values) } else { f64::NEG_INFINITY }
    }
}

impl<P: Fn(usize) -> f64 + Sync> Kernel for Paying<'_, P> {
    fn actions(&self, state: usize) -> usize {
        self.model.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let own = &values[..self.model.lost()];
        match self.model.lead(state, action) {
            Lead::Base => self.base.expectation(state, action, own),
            Lead::Quotient => self.collapsed.expectation(state, action, own),
            Lead::Paid(pay) => self.model.sinks(pay).map(|(sink, mass)| mass * values[sink]).sum(),
        }
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        let own = &values[..self.model.lost()];
        match self.model.lead(state, action) {
            Lead::Base => self.base.worst(state, action, own, floor),
            Lead::Quotient => self.collapsed.worst(state, action, own, floor),
            Lead::Paid(pay) => self.model.sinks(pay).map(|(sink, _)| values[sink]).fold(f64::INFINITY, f64::min),
        }
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        match self.model.lead(state, action) {
            Lead::Base => self.base.stays(state, action, self.parts.of(set, 0)),
            Lead::Quotient => self.collapsed.stays(state, action, self.parts.of(set, 0)),
            Lead::Paid(pay) => self.model.sinks(pay).all(|(sink, _)| set.contains(sink)),
        }
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        if self.model.moves(state) {
            return self.base.expectations(state, live, &values[..self.model.lost()], out);
        }
        out.clear();
        for action in 0..self.actions(state) {
            out.push(self.if_live(state, action, live, values));
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        if self.model.moves(state) {
            return self.base.backup(state, live, &values[..self.model.lost()]);
        }
        let mut best = Choice::NONE;
        for action in 0..self.actions(state) {
            best.consider(action, self.if_live(state, action, live, values));
        }
        best
    }

    fn follow(&mut self, states: &[u32], policy: &[u32], values: &[f64], mut out: &mut [f64]) {
        let model = self.model;
        for states in states.chunk_by(|&a, &b| model.moves(a as usize) && model.moves(b as usize)) {
            let (own_out, rest) = out.split_at_mut(states.len());
            out = rest;
            let first = states[0] as usize;
            if model.moves(first) {
                self.base.follow(states, &policy[..model.lost()], &values[..model.lost()], own_out);
            } else {
                own_out[0] = self.expectation(first, policy[first] as usize, values);
            }
        }
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        if self.model.moves(state) {
            return self.base.find(state, from, self.parts.of(set, 0), staying);
        }
        (from..self.actions(state)).find(|&action| self.stays(state, action, set) == staying)
    }
}

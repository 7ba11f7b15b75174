//! The product of an MDP with a deterministic automaton, which is never stored.
//!
//! It has a layer of the MDP's states for each stage of the automaton. A state's label is read as it is left, so all its
//! successors lie in one layer. There they are the MDP's own, and its tuned kernel serves on that layer's values.

mod kernel;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Kernel, Request, Row, Table, Transitions, Wanted, level_run};

/// The layer that the successors of a state lie in. One with none stays where it is.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Onward(u16);

impl Onward {
    pub const NOWHERE: Onward = Onward(u16::MAX);

    pub fn to(layer: u16) -> Onward {
        Onward(layer)
    }

    #[inline]
    pub fn layer(self) -> Option<usize> {
        (self != Onward::NOWHERE).then_some(self.0.into())
    }
}

#[doc(hidden)]
pub struct Product<'a> {
    base: &'a dyn Transitions,
    /// The states of a layer.
    width: usize,
    onward: &'a [Onward],
}

/// The layers between which a state moves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Leg {
    from: usize,
    to: usize,
}

/// A state that moves, as the base knows it.
#[derive(Clone, Copy)]
struct Moving {
    own: usize,
    leg: Leg,
}

impl<'a> Product<'a> {
    /// `onward` has each state of each layer in turn.
    pub fn new(base: &'a dyn Transitions, onward: &'a [Onward]) -> Self {
        Product { base, width: base.states(), onward }
    }

    #[inline]
    fn moving(&self, state: usize) -> Option<Moving> {
        let to = self.onward[state].layer()?;
        let from = (state as u32 / self.width as u32) as usize;
        Some(Moving { own: state - from * self.width, leg: Leg { from, to } })
    }

    #[inline]
    fn is_same_leg(&self, a: u32, b: u32) -> bool {
        self.onward[a as usize] == self.onward[b as usize] && a / self.width as u32 == b / self.width as u32
    }

    /// How far some `states` go on between the same layers as the first.
    fn end_of_leg(&self, states: Range<usize>) -> usize {
        let onward = &self.onward[states.start..states.end.min(self.layer(states.start / self.width).end)];
        states.start + level_run([onward])
    }

    #[inline]
    fn layer(&self, layer: usize) -> Range<usize> {
        layer * self.width..(layer + 1) * self.width
    }
}

impl Transitions for Product<'_> {
    fn states(&self) -> usize {
        self.onward.len()
    }

    fn actions(&self, state: usize) -> usize {
        self.moving(state).map_or(1, |moving| self.base.actions(moving.own))
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        let Some(Moving { own, leg }) = self.moving(state) else { return row.absorb(state) };
        self.base.row(own, action, row);
        row.shift(self.layer(leg.to).start);
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        let Some(Moving { own, leg }) = self.moving(state) else {
            row.absorb(state);
            return 0.0;
        };
        let left_out = self.base.trimmed_row(own, action, floor, row);
        row.shift(self.layer(leg.to).start);
        left_out
    }

    fn rounding(&self) -> f64 {
        self.base.rounding()
    }

    fn mass_error(&self) -> f64 {
        self.base.mass_error()
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(kernel::Layered::new(self))
    }

    fn listed(&self, state: usize) -> Option<&[u32]> {
        self.base.listed(self.moving(state)?.own)
    }

    fn end_of_listing(&self, states: Range<usize>) -> usize {
        let Some(Moving { own, .. }) = self.moving(states.start) else { return self.end_of_leg(states) };
        let alike = self.base.end_of_listing(own..self.width.min(own + states.len())) - own;
        self.end_of_leg(states.start..states.start + alike)
    }

    fn is_restricted(&self) -> bool {
        self.base.is_restricted()
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn Table + '_>> {
        let mut legs: BTreeMap<Leg, Vec<u32>> = BTreeMap::new();
        for states in request.states.chunk_by(|&a, &b| self.is_same_leg(a, b)) {
            let Some(Moving { leg, .. }) = self.moving(states[0] as usize) else { continue };
            let first = self.layer(leg.from).start as u32;
            legs.entry(leg).or_default().extend(states.iter().map(|state| state - first));
        }
        let mut tables = BTreeMap::new();
        for (leg, states) in legs {
            let set;
            let wanted = match request.wanted {
                Wanted::Mean(values) => Wanted::Mean(&values[self.layer(leg.to)]),
                Wanted::Leaving(whole) => {
                    set = whole.part(self.layer(leg.to));
                    Wanted::Leaving(&set)
                }
            };
            let only = request.only.map(|only| move |own: usize| only(self.layer(leg.from).start + own));
            let own = Request { wanted, states: &states, only: only.as_ref().map(|only| only as _), ..request };
            tables.extend(self.base.tabulate(own).map(|table| (leg, table)));
        }
        if tables.is_empty() { None } else { Some(Box::new(ByLeg { product: self, tables })) }
    }
}

struct ByLeg<'a> {
    product: &'a Product<'a>,
    tables: BTreeMap<Leg, Box<dyn Table + 'a>>,
}

impl Table for ByLeg<'_> {
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        let Moving { own, leg } = self.product.moving(state)?;
        self.tables.get(&leg)?.get(own, action)
    }

    fn get_all(&self, state: usize, out: &mut Vec<f64>) -> bool {
        let Some(Moving { own, leg }) = self.product.moving(state) else { return false };
        self.tables.get(&leg).is_some_and(|table| table.get_all(own, out))
    }
}

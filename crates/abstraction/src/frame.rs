//! What every abstraction shares: which states move, and the numbers of the sinks.

use std::ops::Range;

use safeset_grid::Place;
use safeset_mdp::StateSet;
use safeset_model::System;

use crate::ruler::Ruler;
use crate::{Recipe, Rounding};

/// The states that follow the nodes: failure, then safe for good.
pub const SINKS: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) system: &'a System,
    /// The nodes that move. Without it, as in an estimate, all do.
    pub(crate) constraint: Option<&'a StateSet>,
    pub(crate) rounding: Rounding,
    pub(crate) most_roundings: Option<u32>,
}

impl<'a> Frame<'a> {
    pub(crate) fn of(system: &'a System) -> Self {
        Frame { system, constraint: None, rounding: Rounding::Nearest, most_roundings: None }
    }

    pub(crate) fn by(self, recipe: Recipe) -> Self {
        Frame { rounding: recipe.rounding, most_roundings: recipe.most_roundings, ..self }
    }

    /// Whether a shortcut may make this `error` in one expectation.
    pub(crate) fn tolerates(self, error: f64) -> bool {
        self.most_roundings.is_none_or(|most| error <= f64::from(most) * f64::EPSILON)
    }

    pub(crate) fn ruler(self, axis: usize) -> Ruler<'a> {
        Ruler::new(&self.system.grid, axis, self.rounding)
    }

    #[inline(always)]
    pub(crate) fn nodes(self) -> usize {
        self.system.grid.nodes()
    }

    pub(crate) fn states(self) -> usize {
        self.nodes() + SINKS
    }

    #[inline(always)]
    pub(crate) fn is_live(self, state: usize) -> bool {
        state < self.nodes() && self.constraint.is_none_or(|constraint| constraint.contains(state))
    }

    /// The first of some `states` that is not live, or else their end.
    pub(crate) fn end_of_live(self, states: Range<usize>) -> usize {
        let nodes = states.start..states.end.min(self.nodes()).max(states.start);
        self.constraint.map_or(nodes.end, |constraint| constraint.first_among(nodes, false))
    }

    pub(crate) fn live_nodes(self) -> Vec<u32> {
        match self.constraint {
            Some(constraint) => constraint.part(0..self.nodes()).list(),
            None => (0..self.nodes() as u32).collect(),
        }
    }

    #[inline]
    pub(crate) fn actions(self, state: usize) -> usize {
        if self.is_live(state) { self.system.actions() } else { 1 }
    }

    #[inline(always)]
    pub(crate) fn state(self, place: Place) -> usize {
        match place {
            Place::Node(node) => node,
            Place::Unsafe => self.nodes(),
            Place::Safe => self.nodes() + 1,
        }
    }

    #[inline(always)]
    pub(crate) fn place(self, state: usize) -> Place {
        match state.checked_sub(self.nodes()) {
            None => Place::Node(state),
            Some(0) => Place::Unsafe,
            Some(_) => Place::Safe,
        }
    }

    /// A point with the coordinates of `node` and the inputs of `action`.
    pub(crate) fn point(self, node: usize, action: usize) -> [f64; 64] {
        let mut point = [0.0; 64];
        self.system.grid.write_point(node, &mut point);
        self.system.write_action(action, &mut point);
        point
    }

    /// The index of the first noise in a point.
    pub(crate) fn first_noise(self) -> usize {
        self.system.states.len() + self.system.inputs.len()
    }
}

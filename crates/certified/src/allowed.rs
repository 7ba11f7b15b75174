//! The actions that a system allows, over whole origins.
//!
//! A lower bound may use an action only if it is allowed at every point of the origin, and an upper bound must cover
//! it if it may be at any. Every other action fails.

use safeset_mdp::{Bound, Stopped, Watch};
use safeset_model::{Cover, Enclosure, Interval, Number, System};
use safeset_solvers_games::piecewise::{Piece, Scheme};

use crate::origins::{ByClass, Origins, write_point};

/// Without a table, everything is allowed.
pub(crate) struct Allowed<'a>(Option<ByClass<'a, Cover>>);

impl<'a> Allowed<'a> {
    /// `system` is that of the `origins`.
    pub(crate) fn new(system: &'a System, origins: &Origins, watch: &Watch) -> Result<Self, Stopped> {
        let Some(condition) = system.allowed() else { return Ok(Allowed(None)) };
        let tape = system.graph.tape(&[condition]);
        let entry = |(point, work): &mut (Vec<Interval>, Enclosure), boxes: &[Interval], action| {
            let mut cover = Cover { all: true, some: false };
            for states in boxes.chunks(system.states.len()) {
                write_point(system, states, action, point);
                let truth = tape.enclose(point, work)[0];
                cover.all &= truth == Interval::constant(1.0);
                cover.some |= truth != Interval::constant(0.0);
            }
            cover
        };
        Ok(Allowed(Some(ByClass::over(system, origins, system.graph.reads(condition), watch, entry)?)))
    }

    #[inline]
    pub(crate) fn holds(&self, bound: Bound, node: usize, action: usize) -> bool {
        let Some(table) = &self.0 else { return true };
        let cover = table.entries[table.start(node) + table.dependence.action_class(action)];
        if bound == Bound::Lower { cover.all } else { cover.some }
    }
}

/// A scheme in which what is not allowed fails.
pub(crate) struct Obeying<'a, S> {
    pub(crate) scheme: S,
    pub(crate) allowed: Allowed<'a>,
}

pub(crate) struct Bounded<T> {
    bound: Bound,
    table: T,
}

#[derive(Default)]
pub(crate) struct Placed<C> {
    state: usize,
    cursor: C,
}

impl<S: Scheme<D>, const D: usize> Scheme<D> for Obeying<'_, S> {
    type Table = Bounded<S::Table>;
    type Cursor = Placed<S::Cursor>;

    fn states(&self) -> usize {
        self.scheme.states()
    }

    fn actions(&self) -> usize {
        self.scheme.actions()
    }

    fn table(&self, bound: Bound, later: &[Piece<D>], watch: &Watch) -> Result<Self::Table, Stopped> {
        Ok(Bounded { bound, table: self.scheme.table(bound, later, watch)? })
    }

    #[inline]
    fn enter(&self, state: usize, placed: &mut Self::Cursor) {
        placed.state = state;
        self.scheme.enter(state, &mut placed.cursor);
    }

    #[inline]
    fn piece(&self, bounded: &Self::Table, placed: &Self::Cursor, action: usize, floor: f64) -> Piece<D> {
        if !self.allowed.holds(bounded.bound, placed.state, action) {
            return Piece::ZERO;
        }
        self.scheme.piece(&bounded.table, &placed.cursor, action, floor)
    }
}

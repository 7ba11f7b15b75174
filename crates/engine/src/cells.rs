//! Carries states, sets and values between a fine grid and a coarse one over the same ranges.
//!
//! The *cell* of a coarse node holds the fine nodes that are nearest to it. The states of a mission have a layer of nodes
//! and sinks for each stage, and keep their stage.

use std::ops::Range;

use rayon::prelude::*;
use safeset_abstraction::SINKS;
use safeset_grid::{Axis, Grid};
use safeset_mdp::StateSet;

/// The fine nodes that one thread takes at a time.
pub(crate) const STRETCH: usize = 1 << 15;

#[derive(Clone)]
pub(crate) struct Cells {
    fine: Grid,
    coarse: Grid,
    to_coarse: Nearest,
    to_fine: Nearest,
}

/// A fine state, with its coarse one.
#[derive(Clone, Copy)]
pub(crate) struct Nested {
    pub(crate) state: usize,
    pub(crate) cell: usize,
    /// The coarse state within its stage.
    pub(crate) node: usize,
}

/// From one grid to the nearest nodes of another.
#[derive(Clone)]
struct Nearest {
    /// For each index of each axis, the part of the number of that node.
    offsets: Vec<Vec<u32>>,
    /// Of the one, and of the other.
    own_nodes: usize,
    nodes: usize,
}

impl Nearest {
    fn new(from: &Grid, to: &Grid) -> Nearest {
        let offsets = |(number, (own, axis)): (usize, (&Axis, &Axis))| {
            let index = |x: f64| axis.cell(x).rem_euclid(axis.points() as i64) as usize;
            own.nodes().into_iter().map(|x| (index(x) * to.stride(number)) as u32).collect()
        };
        let offsets = from.axes().iter().zip(to.axes()).enumerate().map(offsets).collect();
        Nearest { offsets, own_nodes: from.nodes(), nodes: to.nodes() }
    }

    #[inline]
    fn node(&self, node: usize) -> usize {
        let mut rest = node as u32;
        let mut nearest = 0;
        for offsets in self.offsets.iter().rev() {
            nearest += offsets[(rest % offsets.len() as u32) as usize];
            rest /= offsets.len() as u32;
        }
        nearest as usize
    }

    #[inline]
    fn state(&self, state: usize) -> usize {
        let width = self.own_nodes + SINKS;
        let (stage, node) = (state / width, state % width);
        let nearest = if node < self.own_nodes { self.node(node) } else { self.nodes + node - self.own_nodes };
        stage * (self.nodes + SINKS) + nearest
    }
}

impl Cells {
    pub(crate) fn new(fine: &Grid, coarse: &Grid) -> Cells {
        let (to_coarse, to_fine) = (Nearest::new(fine, coarse), Nearest::new(coarse, fine));
        Cells { fine: fine.clone(), coarse: coarse.clone(), to_coarse, to_fine }
    }

    /// The fine states of one stage.
    pub(crate) fn fine_width(&self) -> usize {
        self.fine.nodes() + SINKS
    }

    pub(crate) fn coarse_width(&self) -> usize {
        self.coarse.nodes() + SINKS
    }

    #[inline]
    pub(crate) fn coarse_node(&self, fine: usize) -> usize {
        self.to_coarse.node(fine)
    }

    /// The one in the middle of a cell.
    pub(crate) fn fine_state(&self, coarse: usize) -> usize {
        self.to_fine.state(coarse)
    }

    /// Calls `each` with every one of some fine `nodes` and its coarse node, a row of the grid at a time.
    #[inline]
    pub(crate) fn each_node(&self, nodes: Range<usize>, mut each: impl FnMut(usize, usize)) {
        let along = &self.to_coarse.offsets[self.to_coarse.offsets.len() - 1];
        let mut first = nodes.start;
        while first < nodes.end {
            let row = &along[first % along.len()..];
            let base = self.coarse_node(first) - row[0] as usize;
            for (node, &offset) in (first..nodes.end).zip(row) {
                each(node, base + offset as usize);
            }
            first += row.len();
        }
    }

    /// Calls `each` with the members of a fine `set` among some `states`, which may be of any stages.
    #[inline]
    fn each_member(&self, set: &StateSet, states: Range<usize>, mut each: impl FnMut(Nested)) {
        for stage in states.start / self.fine_width()..states.end.div_ceil(self.fine_width()) {
            let (fine, coarse) = (stage * self.fine_width(), stage * self.coarse_width());
            let sinks = fine + self.fine.nodes();
            for run in set.runs(states.start.clamp(fine, sinks)..states.end.clamp(fine, sinks)) {
                self.each_node(run.start - fine..run.end - fine, |own, node| {
                    each(Nested { state: fine + own, cell: coarse + node, node });
                });
            }
            for state in (sinks..sinks + SINKS).filter(|state| states.contains(state) && set.contains(*state)) {
                let node = self.coarse.nodes() + state - sinks;
                each(Nested { state, cell: coarse + node, node });
            }
        }
    }

    /// The members of a fine `set` that pass a `test`.
    pub(crate) fn those_of(&self, set: &StateSet, test: impl Fn(Nested) -> bool + Sync) -> StateSet {
        StateSet::by_stretch(set.states(), |states, words| {
            let first = states.start;
            self.each_member(set, states, |own| {
                words[(own.state - first) / 64] |= u64::from(test(own)) << (own.state % 64)
            });
        })
    }

    /// Has `change` work on the `entries` of the members of a fine `set`.
    pub(crate) fn update<T: Send>(&self, set: &StateSet, entries: &mut [T], change: impl Fn(Nested, &mut T) + Sync) {
        entries.par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, entries)| {
            let first = stretch * STRETCH;
            self.each_member(set, first..first + entries.len(), |own| change(own, &mut entries[own.state - first]));
        });
    }

    /// The coarse states of so many `stages` whose middles lie in a `fine` set.
    pub(crate) fn centred_in(&self, fine: &StateSet, stages: usize) -> StateSet {
        StateSet::from_fn(stages * self.coarse_width(), |state| fine.contains(self.fine_state(state)))
    }

    /// Those whose whole cells do.
    pub(crate) fn wholly_in(&self, fine: &StateSet, stages: usize) -> StateSet {
        let mut whole = self.centred_in(fine, stages);
        for stage in 0..stages {
            let outside = fine.part(stage * self.fine_width()..(stage + 1) * self.fine_width()).complement();
            for run in outside.runs(0..self.fine.nodes()) {
                let mut last = None;
                self.each_node(run, |_, node| {
                    if last.replace(node) != Some(node) {
                        whole.set(stage * self.coarse_width() + node, false);
                    }
                });
            }
        }
        whole
    }

    /// The `values` of the coarse states of one stage, at the fine ones. They are linear along each axis in between.
    pub(crate) fn interpolate(&self, values: &[f64]) -> Vec<f64> {
        let (nodes, sinks) = values.split_at(self.coarse.nodes());
        let mut known = nodes.to_vec();
        // The axes up to this one are fine, and those after it still coarse.
        for (number, (fine, coarse)) in self.fine.axes().iter().zip(self.coarse.axes()).enumerate() {
            let stride = self.coarse.stride(number);
            let places: Vec<Between> = fine.nodes().into_iter().map(|x| Between::on(coarse, x)).collect();
            let mut finer = vec![0.0; known.len() / coarse.points() * fine.points()];
            let blocks = finer.par_chunks_mut(fine.points() * stride).zip(known.par_chunks(coarse.points() * stride));
            blocks.for_each(|(finer, known)| {
                for (finer, &Between { below, above, share }) in finer.chunks_mut(stride).zip(&places) {
                    for (at, value) in finer.iter_mut().enumerate() {
                        let (low, high) = (known[below * stride + at], known[above * stride + at]);
                        *value = low + share * (high - low);
                    }
                }
            });
            known = finer;
        }
        known.extend(sinks);
        known
    }
}

/// A point of an axis, which lies a `share` of the way from one node to the next.
struct Between {
    below: usize,
    above: usize,
    share: f64,
}

impl Between {
    fn on(axis: &Axis, x: f64) -> Between {
        let position = axis.position(x).max(0.0);
        let index =
            |index: usize| if axis.is_periodic() { index % axis.points() } else { index.min(axis.points() - 1) };
        Between { below: index(position as usize), above: index(position as usize + 1), share: position.fract() }
    }
}

#[cfg(test)]
mod tests {
    use safeset_grid::Boundary;

    use super::*;

    fn grid(points: [usize; 2]) -> Grid {
        let line = Axis::real(-1.0, 1.0, points[0], [Boundary::Unsafe; 2]).unwrap();
        Grid::new(vec![line, Axis::real(0.0, 4.0, points[1], [Boundary::Periodic; 2]).unwrap()]).unwrap()
    }

    #[test]
    fn values_that_are_linear_between_the_coarse_nodes_are_found_again_across_a_seam() {
        let values = |grid: &Grid| {
            let mut point = [0.0; 2];
            let at = |node| {
                grid.write_point(node, &mut point);
                (3.0 + point[0]) * (point[1] - 2.0).abs()
            };
            (0..grid.nodes()).map(at).chain([-7.0, 7.0]).collect::<Vec<f64>>()
        };
        let (fine, coarse) = (grid([12, 23]), grid([5, 4]));
        let found = Cells::new(&fine, &coarse).interpolate(&values(&coarse));
        assert_eq!(found.len(), values(&fine).len());
        assert!(found.iter().zip(values(&fine)).all(|(found, expected)| (found - expected).abs() < 1e-12));
    }

    #[test]
    fn one_missing_state_spoils_its_own_cell_at_its_own_stage() {
        let cells = Cells::new(&grid([12, 23]), &grid([5, 4]));
        for missing in 0..2 * cells.fine_width() {
            let set = StateSet::from_fn(2 * cells.fine_width(), |state| state != missing);
            assert!(cells.wholly_in(&set, 2).complement().iter().eq([cells.to_coarse.state(missing)]));
        }
    }

    #[test]
    fn each_member_of_a_set_is_seen_once_with_its_own_cell() {
        let cells = Cells::new(&grid([151, 230]), &grid([5, 4]));
        let states = 3 * cells.fine_width();
        let set = StateSet::from_fn(states, |state| state % 1000 >= 7);
        let mut seen = vec![Vec::new(); states];
        cells.update(&set, &mut seen, |own, seen| seen.push([own.state, own.cell, own.node]));
        for (state, seen) in seen.into_iter().enumerate() {
            let cell = cells.to_coarse.state(state);
            assert_eq!(seen, Vec::from_iter(set.contains(state).then_some([state, cell, cell % cells.coarse_width()])));
        }
        let expected = set.filtered(|state| cells.to_coarse.state(state).is_multiple_of(3));
        assert_eq!(cells.those_of(&set, |own| own.cell.is_multiple_of(3)), expected);
    }
}

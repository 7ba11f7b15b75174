//! The actions that the nodes around a node permit too.
//!
//! A real state lies between nodes, so an action that its own node only just permits can take it out of the sure set.
//! A search on the grid itself shuns such actions, but a coarse one cannot see them.

use std::ops::Range;

use safeset_grid::Grid;
use safeset_mdp::Permitted;

use crate::controller::neighbour;

/// How many nodes along each axis have a say.
const REACH: usize = 2;

pub(super) struct Surroundings<'a> {
    grid: &'a Grid,
    kinds: &'a [u32],
    /// For each word of a set of actions, that of each kind. A state that permits nothing has no say, and so has them all.
    words: Vec<Vec<u64>>,
    /// No state lies between the nodes of the others.
    real_axes: Vec<usize>,
}

/// One thread's working memory.
#[derive(Default)]
pub(super) struct Vicinity {
    /// What leads from each of these nodes to those around it, the nearest first.
    nodes: Range<usize>,
    offsets: Vec<isize>,
    shared: Vec<u64>,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(grid: &'a Grid, permitted: &'a Permitted) -> Self {
        let masks = permitted.masks();
        let of_kinds = |word: usize| {
            let own = masks[1..].iter().map(|mask| mask.get(word).copied().unwrap_or(0));
            std::iter::once(u64::MAX).chain(own).collect()
        };
        Surroundings {
            grid,
            kinds: permitted.kinds(),
            words: (0..masks.iter().map(Vec::len).max().unwrap_or(0)).map(of_kinds).collect(),
            real_axes: (0..grid.axes().len()).filter(|&axis| !grid.axes()[axis].is_integer()).collect(),
        }
    }

    /// `out` has a 0 for each of some `states`, which it keeps only if those around it permit the same. Most do.
    ///
    /// It goes by their numbers alone, and so looks across a seam at the next row.
    pub(super) fn mark_contrasts(&self, states: Range<usize>, out: &mut [u32]) {
        let own = &self.kinds[states.clone()];
        for step in self.real_axes.iter().flat_map(|&axis| (1..=REACH).map(move |nodes| nodes * self.grid.stride(axis)))
        {
            let skipped = step.saturating_sub(states.start).min(states.len());
            let before = &self.kinds[states.start.saturating_sub(step)..];
            let after = self.kinds.get(states.start + step..).unwrap_or_default();
            for (skipped, others) in [(skipped, before), (0, after)] {
                for ((contrast, own), other) in out[skipped..].iter_mut().zip(&own[skipped..]).zip(others) {
                    *contrast |= own ^ other;
                }
            }
        }
    }

    /// The actions of a `state` at this `node` that those around it permit too, as far as they agree on any. Only those
    /// count that have their actions `numbered_alike`. The state must permit some.
    #[inline]
    pub(super) fn shared<'v>(
        &self,
        state: usize,
        node: usize,
        numbered_alike: impl Fn(usize) -> bool,
        vicinity: &'v mut Vicinity,
    ) -> &'v [u64] {
        if !vicinity.nodes.contains(&node) {
            self.visit(node, vicinity);
        }
        let Vicinity { offsets, shared, .. } = vicinity;
        let own = self.kinds[state] as usize;
        let others = offsets.iter().map(|&offset| {
            let other = state.wrapping_add_signed(offset);
            if numbered_alike(other) { self.kinds[other] as usize } else { own }
        });
        shared.clear();
        for words in &self.words {
            shared.push(others.clone().fold(words[own], |all, kind| all & words[kind]));
        }
        if shared.iter().all(|&word| word == 0) {
            self.compromise(own, others, shared);
        }
        shared
    }

    /// Heeds the kind of each of the `others` in turn, unless that would leave no action.
    fn compromise(&self, own: usize, others: impl Iterator<Item = usize>, shared: &mut [u64]) {
        let mask = |kind: usize| self.words.iter().map(move |words| words[kind]);
        for (word, own) in shared.iter_mut().zip(mask(own)) {
            *word = own;
        }
        for kind in others {
            if shared.iter().zip(mask(kind)).any(|(word, other)| word & other != 0) {
                for (word, other) in shared.iter_mut().zip(mask(kind)) {
                    *word &= other;
                }
            }
        }
    }

    /// Finds the offsets of a `node`. They serve all of its row that is clear of the ends.
    fn visit(&self, node: usize, vicinity: &mut Vicinity) {
        vicinity.offsets.clear();
        for nodes in 1..=REACH as i64 {
            for &axis in &self.real_axes {
                let others = [nodes, -nodes].into_iter().filter_map(|step| neighbour(self.grid, node, axis, step));
                vicinity.offsets.extend(others.map(|other| other as isize - node as isize));
            }
        }
        let last = self.grid.axes().len() - 1;
        let row = node - self.grid.index(node, last);
        let margin = if self.real_axes.contains(&last) { REACH } else { 0 };
        let clear = row + margin..(row + self.grid.axes()[last].points()).saturating_sub(margin);
        vicinity.nodes = if clear.contains(&node) { clear } else { node..node + 1 };
    }
}

#[cfg(test)]
mod tests {
    use safeset_grid::{Axis, Boundary};

    use super::*;

    /// What a node shares on a grid of modes, a line and a circle. All nodes permit four actions, but for some `others`.
    fn shared(node: [usize; 3], others: &[([usize; 3], u64)]) -> u64 {
        let axes = [
            Axis::integers(0, 1, [Boundary::Unsafe; 2]),
            Axis::real(0.0, 1.0, 7, [Boundary::Unsafe; 2]),
            Axis::real(0.0, 1.0, 9, [Boundary::Periodic; 2]),
        ];
        let grid = Grid::new(axes.map(Result::unwrap).to_vec()).unwrap();
        let number = |[mode, x, angle]: [usize; 3]| 63 * mode + 9 * x + angle;
        let (mut kinds, mut masks) = (vec![1; grid.nodes()], vec![vec![], vec![0b1111]]);
        for &(other, mask) in others {
            kinds[number(other)] = if mask == 0 { 0 } else { masks.len() as u32 };
            masks.push(vec![mask]);
        }
        let permitted = Permitted::of_kinds(kinds, masks);
        let (surroundings, mut vicinity) = (Surroundings::new(&grid, &permitted), Vicinity::default());
        // As in a pass, it has been at the nodes before.
        (0..=number(node))
            .filter(|&node| permitted.kind(node) != 0)
            .fold(0, |_, node| surroundings.shared(node, node, |_| true, &mut vicinity)[0])
    }

    #[test]
    fn nodes_within_reach_have_a_say_across_a_seam_but_not_across_an_end_or_in_another_mode() {
        assert_eq!(shared([0, 3, 4], &[([0, 5, 4], 0b0111), ([0, 3, 3], 0b1110), ([0, 3, 5], 0)]), 0b0110);
        assert_eq!(shared([0, 3, 4], &[([0, 6, 4], 0b1), ([0, 4, 5], 0b1), ([1, 3, 4], 0b1)]), 0b1111);
        assert_eq!(shared([0, 3, 8], &[([0, 3, 1], 0b0011), ([0, 4, 0], 0b1)]), 0b0011);
        assert_eq!(shared([0, 6, 4], &[([1, 0, 4], 0b1)]), 0b1111);
    }

    #[test]
    fn where_they_disagree_the_nearer_one_is_heeded() {
        assert_eq!(shared([0, 3, 4], &[([0, 5, 4], 0b0011), ([0, 3, 3], 0b1100), ([0, 1, 4], 0b0101)]), 0b0100);
    }
}

//! Folds values over the enclosures of a pair, one stage at a time.

use std::ops::ControlFlow::{self, Break, Continue};

use safeset_mdp::{Choice, Exit, Kernel, Live, Marks, StateSet};
use safeset_solvers_games::Opposed;

use super::arena::{Board, Start};
use super::moves::Stage;
use super::pick::{Pick, Pieces, Rule};
use crate::fates::Landing;
use crate::tiles::Span;

/// Pieces lighter than this are bounded by 0 and 1 rather than visited.
const NEGLIGIBLE: f64 = 1e-17;

/// The results of one stage, by the outer part of the tile's number.
struct Memo {
    results: Vec<Remembered>,
    /// Rises whenever the factors in hand change.
    era: u64,
}

#[derive(Clone, Copy, Default)]
struct Remembered {
    era: u64,
    result: f64,
}

pub(super) struct Tuned<'a> {
    board: Board<'a>,
    pick: Pick,
    actions: usize,
    /// The numbers of each stage's factors for the origin in hand, and the one for the action in hand.
    rows: Vec<&'a [u32]>,
    numbers: Vec<u32>,
    memos: Vec<Memo>,
}

impl<'a> Tuned<'a> {
    pub(super) fn new(board: Board<'a>) -> Self {
        let stages = &board.moves.stages;
        let mut repeats = vec![false; stages.len()];
        // Only a stage below a noisy one is asked the same thing twice.
        for (index, stage) in stages.iter().enumerate() {
            match stage {
                Stage::Move { channel, next: Some(next) } => repeats[*next] |= repeats[index] || channel.is_noisy,
                Stage::Move { next: None, .. } => {}
                Stage::Draw(branches) => branches.iter().for_each(|branch| repeats[branch.first] = repeats[index]),
            }
        }
        let memo = |repeats| Memo {
            results: vec![Remembered::default(); if repeats { board.tiling.len() } else { 0 }],
            era: 0,
        };
        Tuned {
            board,
            pick: board.pick,
            actions: board.moves.actions,
            rows: vec![&[]; stages.len()],
            numbers: vec![0; stages.len()],
            memos: repeats.into_iter().map(memo).collect(),
        }
    }

    /// Gives `each` the `actions` of `state` in turn with their results, until it breaks off.
    fn fold_each<B>(
        &mut self,
        state: usize,
        actions: impl Iterator<Item = usize>,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        mut each: impl FnMut(usize, f64) -> ControlFlow<B>,
    ) -> Option<B> {
        let Board { moves, bound, .. } = self.board;
        let Start { node, landings } = self.board.start(state);
        for (row, stage) in self.rows.iter_mut().zip(&moves.stages) {
            if let Stage::Move { channel, .. } = stage {
                *row = channel.numbers(node);
            }
        }
        let of_tile = |tile: usize| match landings.landing(tile) {
            Landing::State(next) => leaf(next),
            Landing::Doubt(_) => rule.cells.among(landings.states(tile).map(leaf)),
        };
        let mut is_first = true;
        let mut result = 0.0;
        for action in actions {
            if !moves.allowed.holds(bound, node, action) {
                // As for any step that fails.
                match each(action, 0.0) {
                    Break(found) => return Some(found),
                    Continue(()) => continue,
                }
            }
            // A stage's results stand while its own factor and all after it stay the same.
            let mut has_changed = is_first;
            for (index, stage) in moves.stages.iter().enumerate().rev() {
                if let Stage::Move { channel, .. } = stage {
                    let number = self.rows[index][channel.dependence.action_class(action)];
                    has_changed |= std::mem::replace(&mut self.numbers[index], number) != number;
                }
                self.memos[index].era += u64::from(has_changed);
            }
            if has_changed {
                result = self.over_stage(0, 0, rule, &of_tile);
            }
            is_first = false;
            if let Break(found) = each(action, result) {
                return Some(found);
            }
        }
        None
    }

    fn fold_all(
        &mut self,
        state: usize,
        actions: impl Iterator<Item = usize>,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        mut each: impl FnMut(usize, f64),
    ) {
        self.fold_each::<()>(state, actions, rule, leaf, |action, result| {
            each(action, result);
            Continue(())
        });
    }

    fn fold(&mut self, state: usize, action: usize, rule: Rule, leaf: &impl Fn(usize) -> f64) -> f64 {
        self.fold_each(state, action..action + 1, rule, leaf, |_, result| Break(result)).unwrap_or_default()
    }

    /// The first action from `from` on whose result is `wanted`.
    fn first(
        &mut self,
        state: usize,
        from: usize,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        wanted: f64,
    ) -> Option<usize> {
        self.fold_each(state, from..self.actions, rule, leaf, |action, result| {
            if result == wanted { Break(action) } else { Continue(()) }
        })
    }

    /// The result of one stage and those after it, where the earlier ones have gone to `base`.
    fn over_stage(&mut self, index: usize, base: usize, rule: Rule, of_tile: &impl Fn(usize) -> f64) -> f64 {
        let era = self.memos[index].era;
        if let Some(known) = self.memos[index].results.get(base)
            && known.era == era
        {
            return known.result;
        }
        let result = match &self.board.moves.stages[index] {
            Stage::Draw(branches) => {
                let results =
                    branches.iter().map(|branch| (branch.mass, self.over_stage(branch.first, base, rule, of_tile)));
                rule.pieces.combine(results)
            }
            Stage::Move { channel, next } => {
                let tiles = self.board.tiling.axes[channel.axes[0]].len();
                let stride = self.board.tiling.strides[channel.axes[0]];
                let pieces = channel.factors[self.numbers[index] as usize].pieces(channel.axes.len());
                rule.pieces.combine(pieces.map(|(mass, spans)| {
                    let value = match *spans {
                        _ if rule.pieces == Pieces::Mean && mass < NEGLIGIBLE => rule.cells.utmost(),
                        [Span { first, count, fails: false }]
                            if next.is_none() && (first + count) as usize <= tiles =>
                        {
                            let values =
                                (first as usize..(first + count) as usize).map(|tile| of_tile(base + tile * stride));
                            rule.cells.among(values)
                        }
                        _ => self.over_box(*next, base, &channel.axes, spans, rule, of_tile),
                    };
                    (mass, value)
                }))
            }
        };
        let result = result.min(1.0);
        if let Some(known) = self.memos[index].results.get_mut(base) {
            *known = Remembered { era, result };
        }
        result
    }

    /// The pick among the tiles of a box, of what the `next` stage gives from there.
    fn over_box(
        &mut self,
        next: Option<usize>,
        base: usize,
        axes: &[usize],
        spans: &[Span],
        rule: Rule,
        of_tile: &impl Fn(usize) -> f64,
    ) -> f64 {
        let (Some(&axis), Some(span)) = (axes.first(), spans.first()) else {
            return match next {
                Some(next) => self.over_stage(next, base, rule, of_tile),
                None => of_tile(base),
            };
        };
        let tiles = self.board.tiling.axes[axis].len();
        let stride = self.board.tiling.strides[axis];
        let mut picked = if span.fails { 0.0 } else { rule.cells.start() };
        for tile in span.first as usize..(span.first + span.count) as usize {
            if picked == rule.cells.utmost() {
                break;
            }
            let base = base + stride * if tile < tiles { tile } else { tile - tiles };
            picked = rule.cells.between(picked, self.over_box(next, base, &axes[1..], &spans[1..], rule, of_tile));
        }
        picked
    }
}

impl Kernel for Tuned<'_> {
    fn actions(&self, _: usize) -> usize {
        self.actions
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(state, action, Rule::expectation(self.pick), &|next| values[next])
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], _: f64) -> f64 {
        self.fold(state, action, Rule::extreme(Pick::Least), &|next| values[next])
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.fold(state, action, Rule::staying(self.pick), &|next| f64::from(set.contains(next))) == 1.0
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        out.resize(self.actions, f64::NEG_INFINITY);
        let actions = live.among(self.actions);
        self.fold_all(state, actions, Rule::expectation(self.pick), &|next| values[next], |action, mean| {
            out[action] = mean
        });
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let mut best = Choice::NONE;
        let actions = live.among(self.actions);
        self.fold_all(state, actions, Rule::expectation(self.pick), &|next| values[next], |action, mean| {
            best.consider(action, mean)
        });
        best
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        marks.clear(self.actions);
        let inside = |next| f64::from(set.contains(next));
        self.fold_all(state, 0..self.actions, Rule::staying(self.pick), &inside, |action, result| {
            if result == 1.0 {
                marks.mark(action);
            }
        });
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        self.first(state, from, Rule::staying(self.pick), &|next| f64::from(set.contains(next)), f64::from(staying))
    }

    fn find_exit(&mut self, state: usize, from: usize, set: &StateSet, exit: Exit) -> Option<usize> {
        self.first(state, from, Rule::reaching(exit, self.pick), &|next| f64::from(!set.contains(next)), 1.0)
    }
}

impl Opposed for Tuned<'_> {
    fn extreme(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(state, action, Rule::extreme(self.pick), &|next| values[next])
    }

    fn expectations_under(&mut self, state: usize, actions: &[usize], values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        self.fold_all(state, actions.iter().copied(), Rule::expectation(self.pick), &|next| values[next], |_, mean| {
            out.push(mean)
        });
    }
}

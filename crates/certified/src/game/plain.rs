//! The definition of what the tuned kernel computes, with no work spared.

use safeset_mdp::{Exit, Kernel, StateSet};
use safeset_solvers_games::Opposed;

use super::arena::Board;
use super::moves::Stage;
use super::pick::{Pick, Pieces, Rule};
use crate::tiles::Span;

pub(super) struct Plain<'a>(pub(super) Board<'a>);

/// The fold of `leaf` over the enclosures of one pair.
struct Fold<'a> {
    board: Board<'a>,
    node: usize,
    action: usize,
    rule: Rule,
    leaf: &'a dyn Fn(usize) -> f64,
}

impl Fold<'_> {
    /// Where the axes so far have gone to their part of a `tile`'s number.
    fn over_stage(&self, stage: Option<usize>, tile: usize) -> f64 {
        let values: Vec<(f64, f64)> = match stage.map(|stage| &self.board.moves.stages[stage]) {
            None => return (self.leaf)(self.board.fates[tile] as usize),
            Some(Stage::Draw(branches)) => {
                branches.iter().map(|branch| (branch.mass, self.over_stage(Some(branch.first), tile))).collect()
            }
            Some(Stage::Move { channel, next }) => {
                let number = channel.numbers(self.node)[channel.dependence.action_class(self.action)];
                let pieces = channel.factors[number as usize].pieces(channel.axes.len());
                pieces.map(|(mass, spans)| (mass, self.over_box(&channel.axes, spans, *next, tile))).collect()
            }
        };
        match self.rule.pieces {
            Pieces::Mean => values.iter().map(|(mass, value)| mass * value).sum(),
            Pieces::Picked(pick) => values.iter().fold(pick.start(), |picked, &(_, value)| pick.between(picked, value)),
        }
    }

    fn over_box(&self, axes: &[usize], spans: &[Span], next: Option<usize>, tile: usize) -> f64 {
        let (Some(&axis), Some(&span)) = (axes.first(), spans.first()) else { return self.over_stage(next, tile) };
        let tiling = self.board.tiling;
        let onwards = |own: usize| self.over_box(&axes[1..], &spans[1..], next, tile + own * tiling.strides[axis]);
        let values = tiling.axes[axis].of(span).map(onwards).chain(span.fails.then_some(0.0));
        let pick = self.rule.cells;
        values.fold(pick.start(), |picked, value| pick.between(picked, value))
    }
}

impl Plain<'_> {
    fn fold(&self, node: usize, action: usize, rule: Rule, leaf: &dyn Fn(usize) -> f64) -> f64 {
        if !self.0.moves.allowed.holds(self.0.bound, node, action) {
            return 0.0;
        }
        Fold { board: self.0, node, action, rule, leaf }.over_stage(Some(0), 0)
    }
}

impl Kernel for Plain<'_> {
    fn actions(&self, _: usize) -> usize {
        self.0.moves.actions
    }

    fn expectation(&mut self, node: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(node, action, Rule::expectation(self.0.pick), &|state| values[state])
    }

    fn worst(&mut self, node: usize, action: usize, values: &[f64], _: f64) -> f64 {
        self.fold(node, action, Rule::extreme(Pick::Least), &|state| values[state])
    }

    fn stays(&mut self, node: usize, action: usize, set: &StateSet) -> bool {
        self.fold(node, action, Rule::staying(self.0.pick), &|state| f64::from(set.contains(state))) == 1.0
    }

    fn find_exit(&mut self, node: usize, from: usize, set: &StateSet, exit: Exit) -> Option<usize> {
        let outside = |state| f64::from(!set.contains(state));
        (from..self.actions(node))
            .find(|&action| self.fold(node, action, Rule::reaching(exit, self.0.pick), &outside) == 1.0)
    }
}

impl Opposed for Plain<'_> {
    fn extreme(&mut self, node: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(node, action, Rule::extreme(self.0.pick), &|state| values[state])
    }
}

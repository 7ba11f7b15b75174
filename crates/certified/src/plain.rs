//! The definition of what the tuned kernel computes, with no work spared.

use safeset_mdp::{Exit, Kernel, StateSet};
use safeset_solvers_games::Opposed;

use crate::cells::Span;
use crate::channel::Channel;
use crate::game::Game;
use crate::pick::{Pick, Pieces, Rule};

pub(crate) struct Plain<'a> {
    pub(crate) game: &'a Game<'a>,
    pub(crate) pick: Pick,
}

/// Where the axes so far have gone.
#[derive(Clone, Copy)]
enum Landing {
    /// Their part of a node's number.
    Inside(usize),
    Escaped,
}

/// The fold of `leaf` over the enclosures of one pair.
struct Fold<'a> {
    game: &'a Game<'a>,
    node: usize,
    action: usize,
    rule: Rule,
    leaf: &'a dyn Fn(usize) -> f64,
}

impl Fold<'_> {
    fn over_channels(&self, channels: &[Channel], landing: Landing) -> f64 {
        let Some((channel, inner)) = channels.split_first() else {
            return (self.leaf)(match landing {
                Landing::Inside(node) => node,
                Landing::Escaped => self.game.system.grid.nodes() + 1,
            });
        };
        let number = channel.numbers(self.node)[channel.dependence.action_class(self.action)];
        let pieces = channel.factors[number as usize].pieces(channel.axes.len());
        let values = pieces.map(|(mass, spans)| (mass, self.over_box(&channel.axes, spans, inner, landing)));
        match self.rule.pieces {
            Pieces::Mean => values.map(|(mass, value)| mass * value).sum(),
            Pieces::Picked(pick) => values.fold(pick.start(), |picked, (_, value)| pick.between(picked, value)),
        }
    }

    fn over_box(&self, axes: &[usize], spans: &[Span], inner: &[Channel], landing: Landing) -> f64 {
        let (Some(&axis), Some(span)) = (axes.first(), spans.first()) else {
            return self.over_channels(inner, landing);
        };
        let grid = &self.game.system.grid;
        let onwards = |landing| self.over_box(&axes[1..], &spans[1..], inner, landing);
        let mut values = Vec::new();
        if span.fails {
            values.push(0.0);
        }
        if span.escapes {
            values.push(onwards(Landing::Escaped));
        }
        for cell in span.first..span.first + span.count {
            let offset = cell as usize % grid.axes()[axis].points() * grid.stride(axis);
            values.push(onwards(match landing {
                Landing::Inside(base) => Landing::Inside(base + offset),
                Landing::Escaped => Landing::Escaped,
            }));
        }
        let pick = self.rule.cells;
        values.into_iter().fold(pick.start(), |picked, value| pick.between(picked, value))
    }
}

impl Plain<'_> {
    fn fold(&self, node: usize, action: usize, rule: Rule, leaf: &dyn Fn(usize) -> f64) -> f64 {
        Fold { game: self.game, node, action, rule, leaf }.over_channels(&self.game.channels, Landing::Inside(0))
    }
}

impl Kernel for Plain<'_> {
    fn actions(&self, _: usize) -> usize {
        self.game.system.actions()
    }

    fn expectation(&mut self, node: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(node, action, Rule::expectation(self.pick), &|state| values[state])
    }

    fn worst(&mut self, node: usize, action: usize, values: &[f64], _: f64) -> f64 {
        self.fold(node, action, Rule::extreme(Pick::Least), &|state| values[state])
    }

    fn stays(&mut self, node: usize, action: usize, set: &StateSet) -> bool {
        self.fold(node, action, Rule::staying(self.pick), &|state| f64::from(set.contains(state))) == 1.0
    }

    fn find_exit(&mut self, node: usize, from: usize, set: &StateSet, exit: Exit) -> Option<usize> {
        let outside = |state| f64::from(!set.contains(state));
        (from..self.actions(node))
            .find(|&action| self.fold(node, action, Rule::reaching(exit, self.pick), &outside) == 1.0)
    }
}

impl Opposed for Plain<'_> {
    fn extreme(&mut self, node: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(node, action, Rule::extreme(self.pick), &|state| values[state])
    }
}

//! Folds values over the enclosures of a pair, one independent group of axes at a time.
//!
//! An outer group may pick its cell before the inner noises are drawn, because where it lands does
//! not depend on them. That is sound, and tighter than picking from the whole box afterwards.

use std::ops::ControlFlow::{self, Break, Continue};

use safeset_mdp::{Choice, Exit, Kernel, Live, StateSet};
use safeset_model::MOST_STATES;
use safeset_solvers_games::Opposed;

use crate::cells::Span;
use crate::game::Game;
use crate::pick::{Pick, Pieces, Rule};

/// Pieces lighter than this are bounded by 0 and 1 rather than visited.
const NEGLIGIBLE: f64 = 1e-17;

/// Stands for a node number once some axis has left through a `safe` boundary.
const ESCAPED: usize = usize::MAX;

/// The results of one level, by the outer part of the node number.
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

pub(crate) struct Tuned<'a> {
    game: &'a Game<'a>,
    /// Which of the cells that an enclosure touches counts.
    pick: Pick,
    actions: usize,
    /// The number of each channel's factor for the pair in hand.
    numbers: Vec<u32>,
    memos: Vec<Memo>,
}

impl<'a> Tuned<'a> {
    pub(crate) fn new(game: &'a Game<'a>, pick: Pick) -> Self {
        // Only a level below a noisy one is asked the same thing twice.
        let memo = |level: usize| {
            let repeats = game.channels[..level].iter().any(|channel| channel.is_noisy);
            let slots = if repeats { game.system.grid.nodes() + 1 } else { 0 };
            Memo { results: vec![Remembered::default(); slots], era: 0 }
        };
        let levels = game.channels.len();
        Tuned {
            game,
            pick,
            actions: game.system.actions(),
            numbers: vec![0; levels],
            memos: (0..levels).map(memo).collect(),
        }
    }

    /// Gives `each` the `actions` of `node` in turn with their results, until it breaks off.
    fn fold_each<B>(
        &mut self,
        node: usize,
        actions: impl Iterator<Item = usize>,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        mut each: impl FnMut(usize, f64) -> ControlFlow<B>,
    ) -> Option<B> {
        let mut rows: [&[u32]; MOST_STATES] = Default::default();
        for (row, channel) in rows.iter_mut().zip(&self.game.channels) {
            *row = channel.numbers(node);
        }
        let mut is_first = true;
        let mut result = 0.0;
        for action in actions {
            // A level's results stand while its own factor and all within it stay the same.
            let mut has_changed = is_first;
            for (level, channel) in self.game.channels.iter().enumerate().rev() {
                let number = rows[level][channel.dependence.action_class(action)];
                has_changed |= std::mem::replace(&mut self.numbers[level], number) != number;
                self.memos[level].era += u64::from(has_changed);
            }
            if has_changed {
                result = self.over_pieces(0, 0, rule, leaf);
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
        node: usize,
        actions: impl Iterator<Item = usize>,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        mut each: impl FnMut(usize, f64),
    ) {
        self.fold_each::<()>(node, actions, rule, leaf, |action, result| {
            each(action, result);
            Continue(())
        });
    }

    fn fold(&mut self, node: usize, action: usize, rule: Rule, leaf: &impl Fn(usize) -> f64) -> f64 {
        self.fold_each(node, action..action + 1, rule, leaf, |_, result| Break(result)).unwrap_or_default()
    }

    /// The first action from `from` on whose result is `wanted`.
    fn first(
        &mut self,
        node: usize,
        from: usize,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        wanted: f64,
    ) -> Option<usize> {
        self.fold_each(node, from..self.actions, rule, leaf, |action, result| {
            if result == wanted { Break(action) } else { Continue(()) }
        })
    }

    /// The result of one level and those within it, where the outer ones have gone to `base`.
    fn over_pieces(&mut self, level: usize, base: usize, rule: Rule, leaf: &impl Fn(usize) -> f64) -> f64 {
        let game = self.game;
        let grid = &game.system.grid;
        let era = self.memos[level].era;
        let slot = base.min(grid.nodes());
        if let Some(known) = self.memos[level].results.get(slot)
            && known.era == era
        {
            return known.result;
        }
        let channel = &game.channels[level];
        let points = grid.axes()[channel.axes[0]].points();
        let stride = grid.stride(channel.axes[0]);
        let is_innermost = level + 1 == game.channels.len() && base != ESCAPED;
        let mut result = match rule.pieces {
            Pieces::Mean => 0.0,
            Pieces::Picked(pick) => pick.start(),
        };
        for (mass, spans) in channel.factors[self.numbers[level] as usize].pieces(channel.axes.len()) {
            let value = match *spans {
                _ if rule.pieces == Pieces::Mean && mass < NEGLIGIBLE => rule.cells.utmost(),
                [Span { first, count, fails: false, escapes: false }]
                    if is_innermost && (first + count) as usize <= points =>
                {
                    (first as usize..(first + count) as usize)
                        .fold(rule.cells.start(), |picked, cell| rule.cells.between(picked, leaf(base + cell * stride)))
                }
                _ => self.over_cells(level, base, &channel.axes, spans, rule, leaf),
            };
            match rule.pieces {
                Pieces::Mean => result += mass * value,
                Pieces::Picked(pick) => {
                    result = pick.between(result, value);
                    if result == pick.utmost() {
                        break;
                    }
                }
            }
        }
        let result = result.min(1.0);
        if let Some(known) = self.memos[level].results.get_mut(slot) {
            *known = Remembered { era, result };
        }
        result
    }

    /// The pick among the cells of a box, of what the inner levels give from there.
    fn over_cells(
        &mut self,
        level: usize,
        base: usize,
        axes: &[usize],
        spans: &[Span],
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
    ) -> f64 {
        let grid = &self.game.system.grid;
        let (Some(&axis), Some(span)) = (axes.first(), spans.first()) else {
            let is_last = level + 1 == self.game.channels.len();
            return if is_last {
                leaf(base.min(grid.nodes() + 1))
            } else {
                self.over_pieces(level + 1, base, rule, leaf)
            };
        };
        let points = grid.axes()[axis].points();
        let stride = grid.stride(axis);
        let inside = (span.first as usize..(span.first + span.count) as usize)
            .map(|cell| if cell < points { cell } else { cell - points })
            .map(|cell| base.saturating_add(cell * stride));
        let mut picked = if span.fails { 0.0 } else { rule.cells.start() };
        for next in span.escapes.then_some(ESCAPED).into_iter().chain(inside) {
            if picked == rule.cells.utmost() {
                break;
            }
            picked = rule.cells.between(picked, self.over_cells(level, next, &axes[1..], &spans[1..], rule, leaf));
        }
        picked
    }
}

impl Kernel for Tuned<'_> {
    fn actions(&self, _: usize) -> usize {
        self.actions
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

    fn expectations(&mut self, node: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        out.resize(self.actions, f64::NEG_INFINITY);
        let actions = (0..self.actions).filter(|&action| live.contains(action));
        self.fold_all(node, actions, Rule::expectation(self.pick), &|state| values[state], |action, mean| {
            out[action] = mean
        });
    }

    fn backup(&mut self, node: usize, live: Live, values: &[f64]) -> Choice {
        let mut best = Choice::NONE;
        let actions = (0..self.actions).filter(|&action| live.contains(action));
        self.fold_all(node, actions, Rule::expectation(self.pick), &|state| values[state], |action, mean| {
            best.consider(action, mean)
        });
        best
    }

    fn staying(&mut self, node: usize, set: &StateSet, out: &mut Vec<bool>) {
        out.clear();
        let inside = |state| f64::from(set.contains(state));
        self.fold_all(node, 0..self.actions, Rule::staying(self.pick), &inside, |_, result| out.push(result == 1.0));
    }

    fn find(&mut self, node: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        self.first(node, from, Rule::staying(self.pick), &|state| f64::from(set.contains(state)), f64::from(staying))
    }

    fn find_exit(&mut self, node: usize, from: usize, set: &StateSet, exit: Exit) -> Option<usize> {
        self.first(node, from, Rule::reaching(exit, self.pick), &|state| f64::from(!set.contains(state)), 1.0)
    }
}

impl Opposed for Tuned<'_> {
    fn extreme(&mut self, node: usize, action: usize, values: &[f64]) -> f64 {
        self.fold(node, action, Rule::extreme(self.pick), &|state| values[state])
    }

    fn expectations_under(&mut self, node: usize, actions: &[usize], values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        self.fold_all(
            node,
            actions.iter().copied(),
            Rule::expectation(self.pick),
            &|state| values[state],
            |_, mean| out.push(mean),
        );
    }
}

//! Folds values over the enclosures of a pair, one independent group of axes at a time.
//!
//! An outer group may pick its cell before the inner noises are drawn, because where it lands does
//! not depend on them. That is sound, and tighter than picking from the whole box afterwards.

use safeset_mdp::StateSet;

use crate::cells::Span;
use crate::game::Game;

/// Pieces lighter than this are bounded by 0 and 1 rather than visited.
const NEGLIGIBLE: f64 = 1e-17;

/// Stands for a node number once some axis has left through a `safe` boundary.
const ESCAPED: usize = usize::MAX;

/// Which of several values in [0, 1] counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pick {
    Least,
    Greatest,
}

impl Pick {
    /// The result of picking from nothing.
    #[inline(always)]
    fn start(self) -> f64 {
        f64::from(self == Pick::Least)
    }

    #[inline(always)]
    fn of(self, a: f64, b: f64) -> f64 {
        if (self == Pick::Least) == (b < a) { b } else { a }
    }

    /// Whether nothing further can change the pick.
    #[inline(always)]
    fn is_final(self, value: f64) -> bool {
        value == 1.0 - self.start()
    }
}

/// How to combine the pieces of the noise, by their mean if not by a pick, and the cells of a piece.
#[derive(Clone, Copy)]
struct Rule {
    pieces: Option<Pick>,
    cells: Pick,
}

/// The results of one level for the factors in hand, by the outer part of the node number.
#[derive(Default)]
struct Memo {
    results: Vec<(u64, f64)>,
    era: u64,
}

pub(crate) struct Kernel<'a> {
    game: &'a Game<'a>,
    /// The number of each channel's factor for the pair in hand.
    numbers: Vec<u32>,
    memos: Vec<Memo>,
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(game: &'a Game<'a>) -> Self {
        // Only a level below a noisy one is asked the same thing twice.
        let memo = |level: usize| {
            let repeats = game.channels[..level].iter().any(|channel| channel.is_noisy);
            Memo { results: vec![(0, 0.0); if repeats { game.system.grid.nodes() + 1 } else { 0 }], era: 0 }
        };
        Kernel { game, numbers: vec![0; game.channels.len()], memos: (0..game.channels.len()).map(memo).collect() }
    }

    /// Calls `each` with the `actions` of `node` in turn and their results, until it returns true.
    fn each(
        &mut self,
        node: usize,
        actions: impl Iterator<Item = usize>,
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
        mut each: impl FnMut(usize, f64) -> bool,
    ) {
        let mut rows: [&[u32]; 16] = Default::default();
        rows.iter_mut().zip(&self.game.channels).for_each(|(row, channel)| *row = channel.numbers(node));
        let mut result = None;
        for action in actions {
            let mut changed = result.is_none();
            for (level, channel) in self.game.channels.iter().enumerate().rev() {
                let number = rows[level][channel.dependence.action_class(action)];
                changed |= std::mem::replace(&mut self.numbers[level], number) != number;
                self.memos[level].era += u64::from(changed);
            }
            let value = result.filter(|_| !changed).unwrap_or_else(|| self.level(0, 0, rule, leaf));
            result = Some(value);
            if each(action, value) {
                return;
            }
        }
    }

    fn level(&mut self, level: usize, base: usize, rule: Rule, leaf: &impl Fn(usize) -> f64) -> f64 {
        let (game, era) = (self.game, self.memos[level].era);
        let slot = base.min(game.system.grid.nodes());
        if let Some(&(_, known)) = self.memos[level].results.get(slot).filter(|entry| entry.0 == era) {
            return known;
        }
        let channel = &game.channels[level];
        let pieces = channel.factors[self.numbers[level] as usize].pieces(channel.axes.len());
        let (points, stride) =
            (game.system.grid.axes()[channel.axes[0]].points(), game.system.grid.stride(channel.axes[0]));
        let innermost = level + 1 == game.channels.len() && base != ESCAPED;
        let mut result = rule.pieces.map_or(0.0, Pick::start);
        for (mass, spans) in pieces {
            let value = match *spans {
                _ if rule.pieces.is_none() && mass < NEGLIGIBLE => 1.0 - rule.cells.start(),
                [Span { first, count, fails: false, escapes: false }]
                    if innermost && (first + count) as usize <= points =>
                {
                    (first as usize..(first + count) as usize)
                        .fold(rule.cells.start(), |picked, cell| rule.cells.of(picked, leaf(base + cell * stride)))
                }
                _ => self.cells(level, base, (&channel.axes, spans), rule, leaf),
            };
            result = rule.pieces.map_or(result + mass * value, |pick| pick.of(result, value));
            if rule.pieces.is_some_and(|pick| pick.is_final(result)) {
                break;
            }
        }
        let result = result.min(1.0);
        self.memos[level].results.get_mut(slot).into_iter().for_each(|entry| *entry = (era, result));
        result
    }

    /// The pick among the cells of a box, of what the inner levels give from there.
    fn cells(
        &mut self,
        level: usize,
        base: usize,
        (axes, spans): (&[usize], &[Span]),
        rule: Rule,
        leaf: &impl Fn(usize) -> f64,
    ) -> f64 {
        let grid = &self.game.system.grid;
        let (Some(&axis), Some(span)) = (axes.first(), spans.first()) else {
            let last = level + 1 == self.game.channels.len();
            return if last { leaf(base.min(grid.nodes() + 1)) } else { self.level(level + 1, base, rule, leaf) };
        };
        let (points, stride) = (grid.axes()[axis].points(), grid.stride(axis));
        let inside = (0..span.count as usize)
            .map(|i| span.first as usize + i)
            .map(|cell| if cell < points { cell } else { cell - points });
        let mut picked = if span.fails { 0.0 } else { rule.cells.start() };
        for next in
            span.escapes.then_some(ESCAPED).into_iter().chain(inside.map(|cell| base.saturating_add(cell * stride)))
        {
            if rule.cells.is_final(picked) {
                break;
            }
            picked = rule.cells.of(picked, self.cells(level, next, (&axes[1..], &spans[1..]), rule, leaf));
        }
        picked
    }

    /// Calls `each` with the expectation of the picked value under each of `actions`.
    pub(crate) fn expectations(
        &mut self,
        node: usize,
        actions: impl Iterator<Item = usize>,
        cells: Pick,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        self.each(node, actions, Rule { pieces: None, cells }, &|state| values[state], |action, mean| {
            each(action, mean);
            false
        });
    }

    pub(crate) fn expectation(&mut self, node: usize, action: usize, cells: Pick, values: &[f64]) -> f64 {
        let mut result = 0.0;
        self.expectations(node, action..action + 1, cells, values, |_, mean| result = mean);
        result
    }

    /// The picked value among everything that the action can reach. No rounding enters it.
    pub(crate) fn extreme(&mut self, node: usize, action: usize, pick: Pick, values: &[f64]) -> f64 {
        let mut result = 0.0;
        self.each(
            node,
            action..action + 1,
            Rule { pieces: Some(pick), cells: pick },
            &|state| values[state],
            |_, value| {
                result = value;
                true
            },
        );
        result
    }

    /// The first of `actions` under which membership of `set`, picked over the pieces and their
    /// cells, is `wanted`. The least means "all", and the greatest "some".
    pub(crate) fn find(
        &mut self,
        node: usize,
        actions: impl Iterator<Item = usize>,
        (pieces, cells): (Pick, Pick),
        set: &StateSet,
        wanted: bool,
    ) -> Option<usize> {
        let (mut found, leaf) = (None, |state| f64::from(set.contains(state) == wanted));
        self.each(node, actions, Rule { pieces: Some(pieces), cells }, &leaf, |action, value| {
            found = (value == 1.0).then_some(action);
            found.is_some()
        });
        found
    }

    /// Whether each action surely stays in `set`.
    pub(crate) fn staying(&mut self, node: usize, set: &StateSet, flags: &mut Vec<bool>) {
        let rule = Rule { pieces: Some(Pick::Least), cells: Pick::Least };
        self.each(node, 0..self.game.system.actions(), rule, &|state| f64::from(set.contains(state)), |_, value| {
            flags.push(value == 1.0);
            false
        });
    }
}

//! Lists the moves of a chain, sorts them into fronts, and says what factorising will take.

use std::ops::Range;

use faer::sparse::linalg::cholesky::{SymbolicCholesky, SymbolicCholeskyRaw};
use rayon::prelude::*;
use safeset_mdp::{Row, Stopped};

use super::ordering::{Pattern, RATE};
use crate::direct::correct::Chain;
use crate::direct::gauge::moves;

/// What a move takes while the chain is analysed: twice as a move, and in the patterns.
const MOVE_BYTES: f64 = 56.0;
const STATE_BYTES: f64 = 400.0;

/// The most moves, at which faer's indices still fit in 32 bits.
const MOST_MOVES: usize = 400_000_000;

/// A move that is left out stays put, but for this share of it, so that no class of states is closed.
const LEAK: f64 = 1e-12;

/// The states whose rows one thread lists at a time, and the lots that are listed between two looks at the memory.
const LOT: usize = 64;
const LOTS: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Move {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) mass: f64,
}

/// Items that are sorted into numbered groups.
pub(super) struct Groups<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    fn new(count: usize, all: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        all.clone().for_each(|(group, _)| starts[group + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut items = vec![T::default(); starts[count + 1]];
        all.for_each(|(group, item)| {
            items[starts[group + 1]] = item;
            starts[group + 1] += 1;
        });
        Groups { starts, items }
    }

    pub(super) fn of(&self, group: usize) -> &[T] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }
}

/// The rows of some states, which go by their places in the chain.
#[derive(Default)]
struct Lot {
    moves: Vec<Move>,
    exits: Vec<f64>,
    has_omitted: bool,
}

impl Lot {
    fn of(chain: Chain, states: &[u32], places: &[u32], floor: f64) -> Lot {
        let mut lot = Lot::default();
        let mut row = Row::default();
        for &state in states {
            let from = places[state as usize];
            moves(chain.gauge.sweeper.mdp, state as usize, chain.policy[state as usize] as usize, Row::FAINT, &mut row);
            let away = || row.iter().filter(|&(successor, _)| successor != state as usize);
            let least = floor * away().map(|(_, mass)| mass).fold(0.0, f64::max);
            let mut exit = 0.0;
            for (successor, mass) in away() {
                match places[successor] {
                    u32::MAX => exit += mass,
                    to if mass >= least => lot.moves.push(Move { from, to, mass }),
                    _ => {
                        exit += LEAK * floor * mass;
                        lot.has_omitted = true;
                    }
                }
            }
            lot.exits.push(exit);
        }
        lot.moves.shrink_to_fit();
        lot
    }
}

/// The fronts. In them a state goes by its place in the order.
pub(super) struct Shape {
    order: Vec<u32>,
    /// The first pivot of each front, and one past the last.
    firsts: Vec<u32>,
    others: Groups<u32>,
    /// The front of which each state is a pivot.
    homes: Vec<u32>,
}

/// The pattern of some `moves` among so many states.
fn pattern(count: usize, moves: impl Iterator<Item = Move> + Clone) -> Pattern {
    let neighbours = Groups::new(count, moves.map(|own| (own.from.max(own.to) as usize, own.from.min(own.to))));
    let mut pattern = Pattern { starts: vec![0], rows: Vec::new() };
    let mut last_seen_by = vec![u32::MAX; count];
    for column in 0..count as u32 {
        let is_new = |&&row: &&u32| std::mem::replace(&mut last_seen_by[row as usize], column) != column;
        pattern.rows.extend(neighbours.of(column as usize).iter().filter(is_new));
        pattern.rows.push(column);
        pattern.starts.push(pattern.rows.len() as u32);
    }
    pattern
}

impl Shape {
    /// Of an analysis that has an order and fronts, as all of ours do.
    fn of(symbolic: SymbolicCholesky<u32>) -> Option<Shape> {
        let order = symbolic.perm()?.arrays().0.to_vec();
        let SymbolicCholeskyRaw::Supernodal(own) = symbolic.raw() else { return None };
        let firsts: Vec<u32> = own.supernode_begin().iter().copied().chain([order.len() as u32]).collect();
        let starts = own.col_ptr_for_row_idx().iter().map(|&start| start as usize).collect();
        let others = Groups { starts, items: own.row_idx().to_vec() };
        let homes =
            (0..).zip(firsts.windows(2)).flat_map(|(front, ends)| (ends[0]..ends[1]).map(move |_| front)).collect();
        Some(Shape { order, firsts, others, homes })
    }

    /// The place in the chain of each state in turn.
    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(super) fn fronts(&self) -> usize {
        self.firsts.len() - 1
    }

    pub(super) fn pivots(&self, front: usize) -> Range<usize> {
        self.firsts[front] as usize..self.firsts[front + 1] as usize
    }

    /// The later states that its pivots move to or from.
    pub(super) fn others(&self, front: usize) -> &[u32] {
        self.others.of(front)
    }

    /// The front that takes over the moves between those.
    pub(super) fn parent(&self, front: usize) -> Option<usize> {
        self.others(front).iter().min().map(|&first| self.homes[first as usize] as usize)
    }

    /// The rough nanoseconds of the factorisation, and the most numbers that it holds at once.
    fn needs(&self) -> (f64, f64) {
        let mut waiting = vec![0.0; self.fronts()];
        let (mut work, mut held, mut most) = (0.0, 0.0, 0.0);
        for front in 0..self.fronts() {
            let others = self.others(front).len() as f64;
            let size = others + self.pivots(front).len() as f64;
            work += 500.0 + 4.0 * size.powi(2) + (size.powi(3) - others.powi(3)) / 3.0 / RATE;
            // The front is there whole while its parts are copied out.
            held += size * (size + 1.0);
            most = f64::max(most, held + others * (size + 1.0));
            held -= waiting[front];
            if let Some(parent) = self.parent(front) {
                waiting[parent] += others * (others + 1.0);
            }
        }
        (work, most)
    }
}

pub(in crate::direct) struct Analysis {
    pub(super) shape: Shape,
    /// By the front in which they are first needed.
    pub(super) moves: Groups<Move>,
    pub(super) exits: Vec<f64>,
    pub(super) is_whole: bool,
    /// Rough nanoseconds.
    pub(in crate::direct) work: f64,
}

impl Analysis {
    /// Without the moves below `floor` times a state's largest. Gives `None` if it does not fit in memory, or takes
    /// more than the `most_work`.
    pub(in crate::direct) fn of(chain: Chain, floor: f64, most_work: f64) -> Result<Option<Analysis>, Stopped> {
        let (count, watch) = (chain.states.len(), chain.gauge.watch);
        let mut places = vec![u32::MAX; chain.policy.len()];
        for (place, &state) in (0..).zip(chain.states) {
            places[state as usize] = place;
        }
        let besides = STATE_BYTES * count as f64 + 64.0 * places.len() as f64;
        let mut lots: Vec<Lot> = Vec::new();
        let mut total = 0;
        for batch in chain.states.chunks(LOT * LOTS) {
            watch.check()?;
            let known = lots.len();
            lots.par_extend(batch.par_chunks(LOT).map(|states| Lot::of(chain, states, &places, floor)));
            total += lots[known..].iter().map(|lot| lot.moves.len()).sum::<usize>();
            if total > MOST_MOVES || !watch.affords(besides + MOVE_BYTES * total as f64) {
                return Ok(None);
            }
        }
        let all = || lots.iter().flat_map(|lot| lot.moves.iter().copied());
        let symbolic = pattern(count, all()).analyse(most_work, watch)?;
        let Some(shape) = symbolic.and_then(Shape::of) else { return Ok(None) };
        let (work, numbers) = shape.needs();
        // The allocator cannot hand out again all that the fronts leave behind.
        let bytes = besides + (size_of::<Move>() * total) as f64 + 1.25 * 8.0 * numbers;
        if work > most_work || !watch.affords(bytes) {
            return Ok(None);
        }

        let mut ranks = vec![0; count];
        for (rank, &place) in (0..).zip(shape.order()) {
            ranks[place as usize] = rank;
        }
        let mut exits = vec![0.0; count];
        for (&rank, &exit) in ranks.iter().zip(lots.iter().flat_map(|lot| &lot.exits)) {
            exits[rank as usize] = exit;
        }
        let ranked = all().map(|own| Move { from: ranks[own.from as usize], to: ranks[own.to as usize], ..own });
        let moves =
            Groups::new(shape.fronts(), ranked.map(|own| (shape.homes[own.from.min(own.to) as usize] as usize, own)));
        Ok(Some(Analysis { shape, moves, exits, is_whole: lots.iter().all(|lot| !lot.has_omitted), work }))
    }
}

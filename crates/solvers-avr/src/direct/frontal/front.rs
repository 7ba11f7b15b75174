//! Eliminates some states from a dense block of moves.
//!
//! A row has the moves of a state to each state of the front, and then its exit. All are kept negated, as in the matrix
//! of the equations, so that what faer subtracts has the opposite sign. The diagonal means nothing until it is a pivot.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;
use safeset_mdp::{Stopped, Watch};

use crate::direct::vector::dot;

/// The rows that one thread takes at a time. It is fixed, so that results do not depend on the threads.
const ROWS: usize = 96;

/// Fewer products than this are quicker in a plain loop.
const FEW_PRODUCTS: usize = 2000;

/// Where every way out has underflowed, a state counts as one that stays as it is. The proof will judge that.
const LEAST_LEAVING: f64 = 1e-290;

pub(super) struct Front {
    pivots: usize,
    size: usize,
    entries: Vec<f64>,
}

/// The moves and exits of the states that are left, by way of those that are gone.
pub(super) struct Update(Vec<f64>);

/// What solving needs of a front.
pub(super) struct Eliminated {
    pivots: usize,
    size: usize,
    /// Of each pivot: its moves to earlier ones, one over its chance of leaving, and the shares of that to later states.
    rows: Vec<f64>,
    /// The moves of the other states to the pivots.
    columns: Vec<f64>,
}

impl Front {
    pub(super) fn new(pivots: usize, others: usize) -> Front {
        let size = pivots + others;
        Front { pivots, size, entries: vec![0.0; size * (size + 1)] }
    }

    pub(super) fn add_move(&mut self, from: usize, to: usize, mass: f64) {
        self.entries[from * (self.size + 1) + to] -= mass;
    }

    pub(super) fn add_exit(&mut self, from: usize, mass: f64) {
        self.add_move(from, self.size, mass);
    }

    /// The states of the `update` have these `places` here.
    pub(super) fn add_update(&mut self, places: &[usize], update: &Update) {
        for (&from, own) in places.iter().zip(update.0.chunks(places.len() + 1)) {
            let row = &mut self.entries[from * (self.size + 1)..][..=self.size];
            for (&to, entry) in places.iter().zip(own) {
                row[to] += entry;
            }
            row[self.size] += own[places.len()];
        }
    }

    pub(super) fn eliminate(mut self, watch: &Watch) -> Result<(Eliminated, Update), Stopped> {
        let Front { pivots, size, .. } = self;
        self.factorise(0..pivots, watch)?;
        self.substitute(0..pivots, pivots..size, watch)?;
        let others = size - pivots;
        let mut columns = Vec::with_capacity(others * pivots);
        let mut update = Vec::with_capacity(others * (others + 1));
        for row in self.entries.chunks(size + 1).skip(pivots) {
            columns.extend_from_slice(&row[..pivots]);
            update.extend_from_slice(&row[pivots..]);
        }
        self.entries.truncate(pivots * (size + 1));
        self.entries.shrink_to_fit();
        Ok((Eliminated { pivots, size, rows: self.entries, columns }, Update(update)))
    }

    /// Makes pivots of some `rows`, into which all earlier ones have been substituted.
    fn factorise(&mut self, rows: Range<usize>, watch: &Watch) -> Result<(), Stopped> {
        if rows.len() > 1 {
            let middle = rows.start.midpoint(rows.end);
            self.factorise(rows.start..middle, watch)?;
            self.substitute(rows.start..middle, middle..rows.end, watch)?;
            return self.factorise(middle..rows.end, watch);
        }
        let row = &mut self.entries[rows.start * (self.size + 1)..][rows.start..=self.size];
        let leaving = -row[1..].iter().sum::<f64>();
        let scale = if leaving > LEAST_LEAVING { leaving.recip() } else { 0.0 };
        row.iter_mut().for_each(|entry| *entry *= scale);
        row[0] = scale;
        if scale == 0.0 {
            row[self.size - rows.start] = -1.0;
        }
        Ok(())
    }

    /// Replaces the moves of later `rows` to some `pivots` by the pivots' own.
    fn substitute(&mut self, pivots: Range<usize>, rows: Range<usize>, watch: &Watch) -> Result<(), Stopped> {
        let width = self.size + 1;
        let (done, rest) = self.entries.split_at_mut(rows.start * width);
        let done = &done[pivots.start * width..pivots.end * width];
        let rest = &mut rest[..rows.len() * width];
        if pivots.len() * rows.len() * (width - pivots.start) < FEW_PRODUCTS || pivots.len() == 1 {
            for row in rest.chunks_mut(width) {
                for (pivot, own) in pivots.clone().zip(done.chunks(width)) {
                    let share = row[pivot];
                    row[pivot + 1..].iter_mut().zip(&own[pivot + 1..]).for_each(|(entry, own)| *entry -= share * own);
                }
            }
            return watch.check_cancelled();
        }
        let done = MatRef::from_row_major_slice(done, pivots.len(), width);
        let (among, beyond) = done.subcols(pivots.start, width - pivots.start).split_at_col(pivots.len());
        rest.par_chunks_mut(ROWS * width).try_for_each(|rows| {
            watch.check()?;
            let rows = MatMut::from_row_major_slice_mut(rows, rows.len() / width, width);
            let (mut shares, later) =
                rows.subcols_mut(pivots.start, width - pivots.start).split_at_col_mut(pivots.len());
            solve_unit_lower_triangular_in_place(among.transpose(), shares.as_mut().transpose_mut(), Par::Seq);
            matmul(later, Accum::Add, shares.as_ref(), beyond, -1.0, Par::Seq);
            Ok(())
        })
    }
}

impl Eliminated {
    pub(super) fn entries(&self) -> usize {
        self.rows.len() + self.columns.len()
    }

    /// Passes on what the pivots earn to the other states of the front.
    pub(super) fn forward(&self, earned: &mut [f64]) {
        for (pivot, row) in self.rows.chunks(self.size + 1).enumerate() {
            earned[pivot] = (earned[pivot] - dot(&row[..pivot], earned)) * row[pivot];
        }
        let (own, others) = earned.split_at_mut(self.pivots);
        for (other, row) in others.iter_mut().zip(self.columns.chunks(self.pivots)) {
            *other -= dot(row, own);
        }
    }

    /// Gives the pivots their values, once the other states have theirs.
    pub(super) fn backward(&self, values: &mut [f64]) {
        for (pivot, row) in self.rows.chunks(self.size + 1).enumerate().rev() {
            values[pivot] -= dot(&row[pivot + 1..self.size], &values[pivot + 1..]);
        }
    }
}

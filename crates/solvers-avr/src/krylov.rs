//! Solves an absorbing Markov chain that mixes quickly but is rarely left.
//!
//! Eliminating such a chain fills in nearly every entry, yet it has only a few slow modes, which a
//! Krylov method finds in few steps. Corrections are computed in doubles, by generalised conjugate
//! residuals, and summed in double-double.

use petgraph::unionfind::UnionFind;
use twofloat::TwoFloat;

use crate::elimination::{Allowance, Equation};

/// The directions of one correction, and the most numbers that they may take.
const DIRECTIONS: usize = 60;
const MOST_NUMBERS: usize = 60_000_000;

/// The most clusters that get a direction of their own, and the least move that joins two states in one.
const MOST_CLUSTERS: usize = 24;
const STRONG: f64 = 1e-5;

/// How many operations in doubles cost as much as one unit of work.
const PER_WORK: usize = 10;

/// The equations in doubles, each scaled by its chance of moving.
struct Scaled {
    moves: Vec<Vec<(u32, f64)>>,
    exits: Vec<f64>,
    totals: Vec<f64>,
    entries: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn subtract(from: &mut [f64], factor: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(from, other)| *from -= factor * other);
}

impl Scaled {
    fn new(equations: &[Equation]) -> Scaled {
        let totals: Vec<f64> =
            equations.iter().map(|own| own.moves.iter().fold(own.exit.hi(), |sum, entry| sum + entry.1.hi())).collect();
        let scaled = |(own, total): (&Equation, &f64)| {
            own.moves.iter().map(|&(state, mass)| (state, mass.hi() / total)).collect()
        };
        Scaled {
            moves: equations.iter().zip(&totals).map(scaled).collect(),
            exits: equations.iter().zip(&totals).map(|(own, total)| own.exit.hi() / total).collect(),
            entries: equations.iter().map(|own| own.moves.len() + 1).sum(),
            totals,
        }
    }

    /// The left side at `x`, from differences, so that a nearly constant `x` loses no digits.
    fn apply(&self, x: &[f64]) -> Vec<f64> {
        let row = |state: usize| {
            self.moves[state]
                .iter()
                .fold(self.exits[state] * x[state], |sum, &(other, mass)| sum + mass * (x[state] - x[other as usize]))
        };
        (0..x.len()).map(row).collect()
    }

    /// A Gauss-Seidel sweep each way, towards the solution for `right`.
    fn smooth(&self, right: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; right.len()];
        for state in (0..right.len()).chain((0..right.len()).rev()) {
            x[state] =
                self.moves[state].iter().fold(right[state], |sum, &(other, mass)| sum + mass * x[other as usize]);
        }
        x
    }

    /// The indicators of the largest clusters of states. The slow modes are nearly constant on each.
    fn clusters(&self) -> Vec<Vec<f64>> {
        let mut joined = UnionFind::<usize>::new(self.moves.len());
        for (state, moves) in self.moves.iter().enumerate() {
            moves.iter().filter(|entry| entry.1 > STRONG).for_each(|entry| _ = joined.union(state, entry.0 as usize));
        }
        let (labels, mut sizes) = (joined.into_labeling(), vec![0usize; self.moves.len()]);
        labels.iter().for_each(|&label| sizes[label] += 1);
        let mut largest: Vec<usize> = (0..sizes.len()).filter(|&label| sizes[label] > 0).collect();
        largest.sort_by_key(|&label| std::cmp::Reverse(sizes[label]));
        largest
            .iter()
            .take(MOST_CLUSTERS)
            .map(|own| labels.iter().map(|label| f64::from(label == own)).collect())
            .collect()
    }

    /// Adds to `solution` what removes most of `residual`. The `clusters` are its first directions.
    fn correct(
        &self,
        clusters: &[Vec<f64>],
        mut residual: Vec<f64>,
        solution: &mut [TwoFloat],
        allowance: &mut Allowance,
    ) -> Option<()> {
        let (mut directions, mut images): (Vec<Vec<f64>>, Vec<Vec<f64>>) = Default::default();
        let (mut triangle, mut weights) = (Vec::new(), Vec::new());
        let enough = 1e-22 * dot(&residual, &residual);
        while directions.len() < DIRECTIONS && dot(&residual, &residual) > enough {
            allowance.spend((3 * self.entries + 2 * images.len() * residual.len()) / PER_WORK)?;
            let direction = clusters.get(directions.len()).cloned().unwrap_or_else(|| self.smooth(&residual));
            let (mut image, mut column) = (self.apply(&direction), Vec::new());
            for earlier in &images {
                column.push(dot(earlier, &image));
                subtract(&mut image, column[column.len() - 1], earlier);
            }
            let length = dot(&image, &image).sqrt();
            if !length.is_normal() {
                break;
            }
            image.iter_mut().for_each(|entry| *entry /= length);
            weights.push(dot(&image, &residual));
            subtract(&mut residual, weights[weights.len() - 1], &image);
            triangle.push((column, length));
            directions.push(direction);
            images.push(image);
        }
        for (i, (column, length)) in triangle.iter().enumerate().rev() {
            let share = weights[i] / length;
            subtract(&mut weights, share, column);
            solution.iter_mut().zip(&directions[i]).for_each(|(x, &step)| *x += TwoFloat::new_mul(share, step));
        }
        Some(())
    }
}

/// Improves `solution` until no equation is off by more than `target` a move, unless that stalls.
pub(crate) fn solve(
    equations: &[Equation],
    mut solution: Vec<TwoFloat>,
    target: f64,
    allowance: &mut Allowance,
) -> Option<Vec<TwoFloat>> {
    // A chain with few moves is eliminated at next to no cost.
    let entries: usize = equations.iter().map(|own| own.moves.len()).sum();
    if entries <= 2 * equations.len() || 2 * DIRECTIONS * equations.len() > MOST_NUMBERS {
        return None;
    }
    let held: usize = equations.iter().map(Equation::bytes).sum();
    allowance.hold(held + 16 * entries + 8 * (2 * DIRECTIONS + MOST_CLUSTERS) * equations.len())?;
    let (scaled, mut before) = (Scaled::new(equations), f64::INFINITY);
    let clusters = scaled.clusters();
    loop {
        allowance.spend(scaled.entries)?;
        let miss = |(state, own): (usize, &Equation)| {
            let start = own.gain - own.exit * solution[state];
            own.moves
                .iter()
                .fold(start, |sum, &(other, mass)| sum + mass * (solution[other as usize] - solution[state]))
                .hi()
                / scaled.totals[state]
        };
        let residual: Vec<f64> = equations.iter().enumerate().map(miss).collect();
        if residual.iter().all(|miss| miss.abs() <= target) {
            return Some(solution);
        }
        let size = dot(&residual, &residual).sqrt();
        (size < std::mem::replace(&mut before, size) / 10.0).then_some(())?;
        scaled.correct(&clusters, residual, &mut solution, allowance)?;
    }
}

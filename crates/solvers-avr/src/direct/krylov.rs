//! Corrects the values of a chain that has only a few slow modes, by generalised conjugate residuals.
//!
//! Factorising such a chain may fill in nearly every entry, and this needs nothing but its kernel.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use safeset_mdp::{Row, Sweep};
use twofloat::TwoFloat;

use super::allowance::{Allowance, Setback};
use super::correct::Chain;
use super::gauge::{Gauge, Precision, means};
use super::values::Values;
use super::vector::{dot, subtract};

/// The directions of one correction, unless they would take more than so many numbers.
const DIRECTIONS: usize = 60;
const LEAST_DIRECTIONS: usize = 12;
const MOST_NUMBERS: usize = 60_000_000;

/// The sweeps that turn a residual into a direction.
const SWEEPS: usize = 4;

/// The share of a residual below which the rounding of doubles takes over.
const LEAST_SHARE: f64 = 1e-9;

/// A correction that leaves more than this with all of its directions is slow.
const SLOW: f64 = 1e-2;

/// The most clusters that get a direction of their own, and the least move that joins two states in one.
const MOST_CLUSTERS: usize = 24;
const STRONG: f64 = 1e-5;

/// The entries that one thread takes at a time. It is fixed, so that sums do not depend on the threads.
const STRETCH: usize = 1 << 13;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    Quick,
    Slow,
}

/// Directions whose images under the equations are orthonormal, but for a triangle of numbers.
#[derive(Default)]
struct Basis {
    directions: Vec<Vec<f64>>,
    images: Vec<Vec<f64>>,
    /// The image of each direction, in terms of `images`.
    triangle: Vec<Vec<f64>>,
    /// How much of each of `images` the residual had.
    weights: Vec<f64>,
}

impl Basis {
    /// Takes out of `image` what the others hold, and adds that to `shares`.
    fn project(&self, image: &mut [f64], shares: &mut [f64]) {
        let within = |stretch: usize| self.images.iter().map(move |other| &other[stretch * STRETCH..]);
        let parts: Vec<Vec<f64>> = (image.par_chunks(STRETCH).enumerate())
            .map(|(stretch, own)| within(stretch).map(|other| dot(own, other)).collect())
            .collect();
        let found: Vec<f64> = (0..shares.len()).map(|other| parts.iter().map(|part| part[other]).sum()).collect();
        image.par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, own)| {
            within(stretch).zip(&found).for_each(|(other, &share)| subtract(own, share, other));
        });
        subtract(shares, -1.0, &found);
    }

    /// Takes its part out of `residual`. Says whether it had anything new.
    fn add(&mut self, direction: Vec<f64>, mut image: Vec<f64>, residual: &mut [f64]) -> bool {
        let mut shares = vec![0.0; self.images.len()];
        let mut length = dot(&image, &image).sqrt();
        // Once is not enough where most of it cancels.
        for _ in 0..2 {
            self.project(&mut image, &mut shares);
            let before = std::mem::replace(&mut length, dot(&image, &image).sqrt());
            if length > before / 16.0 {
                break;
            }
        }
        if !length.is_normal() {
            return false;
        }
        image.iter_mut().for_each(|entry| *entry /= length);
        shares.push(length);
        let weight = dot(&image, residual);
        subtract(residual, weight, &image);
        self.directions.push(direction);
        self.images.push(image);
        self.triangle.push(shares);
        self.weights.push(weight);
        true
    }

    /// Adds the correction, times `scale`, to the values of `states`.
    fn apply(mut self, scale: f64, states: &[u32], values: &mut Values) {
        let mut shares = vec![0.0; self.weights.len()];
        for (i, column) in self.triangle.iter().enumerate().rev() {
            shares[i] = self.weights[i] / column[i];
            subtract(&mut self.weights, shares[i], column);
        }
        // The shares of slow modes are huge, and cancel.
        let change = |index: usize| {
            let terms = shares.iter().zip(&self.directions);
            terms.fold(TwoFloat::default(), |sum, (&share, own)| sum + TwoFloat::new_mul(share, own[index])) * scale
        };
        let changes: Vec<TwoFloat> = (0..states.len()).into_par_iter().map(change).collect();
        for (&state, change) in states.iter().zip(changes) {
            values.add(state as usize, change);
        }
    }
}

/// A vector over the states of a chain, spread out over all states.
struct Spread<'a, 'm> {
    chain: Chain<'a, 'm>,
    values: Values,
    right: Vec<f64>,
}

impl Spread<'_, '_> {
    fn gather(&self) -> Vec<f64> {
        self.chain.states.iter().map(|&state| self.values.high[state as usize]).collect()
    }

    fn set(&mut self, vector: impl Iterator<Item = f64>) {
        for (&state, entry) in self.chain.states.iter().zip(vector) {
            self.values.high[state as usize] = entry;
        }
    }

    /// Sweeps towards the solution for `residual`.
    fn smooth(&mut self, residual: &[f64], allowance: &mut Allowance) -> Result<(), Setback> {
        let Chain { gauge, states, policy } = self.chain;
        self.set(residual.iter().copied());
        for (&state, &entry) in states.iter().zip(residual) {
            self.right[state as usize] = entry;
        }
        for number in 1..SWEEPS as u64 {
            allowance.count_sweep()?;
            let sweep = Sweep { states, number, watch: gauge.watch };
            sweep.follow(gauge.sweeper, policy, &mut self.values.high, |state, _, mean| mean + self.right[state])?;
        }
        Ok(())
    }

    /// The left side of the equations. From differences, a nearly constant vector loses no digits.
    fn image(&self, allowance: &mut Allowance) -> Result<Vec<f64>, Setback> {
        let Chain { gauge, states, policy } = self.chain;
        allowance.count_sweep()?;
        if allowance.costs.has_short_rows() {
            return self.exact_image();
        }
        let means = means(gauge.sweeper, states, policy, &self.values.high, gauge.watch);
        Ok(states.iter().zip(means).map(|(&state, mean)| self.values.high[state as usize] - mean).collect())
    }

    fn exact_image(&self) -> Result<Vec<f64>, Setback> {
        let Chain { gauge, states, policy } = self.chain;
        let drifts = Gauge { precision: Precision::Rows, ..gauge }.under(states, policy, &self.values)?;
        Ok(drifts.iter().map(|drift| -drift.change).collect())
    }
}

/// The indicators of the largest clusters of states. The slow modes are nearly constant on each.
fn clusters(chain: Chain) -> impl Iterator<Item = Vec<f64>> {
    let mut joined = UnionFind::<usize>::new(chain.states.len());
    let mut row = Row::default();
    for (index, &state) in chain.states.iter().enumerate() {
        chain.gauge.sweeper.mdp.trimmed_row(state as usize, chain.policy[state as usize] as usize, STRONG, &mut row);
        for (successor, _) in row.iter().filter(|&(_, mass)| mass > STRONG) {
            if let Ok(other) = chain.states.binary_search(&(successor as u32)) {
                joined.union(index, other);
            }
        }
    }
    let labels = joined.into_labeling();
    let mut sizes = vec![0usize; labels.len()];
    labels.iter().for_each(|&label| sizes[label] += 1);
    let mut largest: Vec<usize> = (0..sizes.len()).filter(|&label| sizes[label] > 0).collect();
    largest.sort_by_key(|&label| std::cmp::Reverse(sizes[label]));
    largest
        .into_iter()
        .take(MOST_CLUSTERS)
        .map(move |own| labels.iter().map(|&label| f64::from(label == own)).collect())
}

/// Adds to `values` what leaves a share of `residual` that is small `enough`, or as little as it can.
pub(super) fn correct(
    chain: Chain,
    mut residual: Vec<f64>,
    enough: f64,
    values: &mut Values,
    allowance: &mut Allowance,
) -> Result<Pace, Setback> {
    let all = values.high.len();
    let most = (MOST_NUMBERS / (2 * residual.len())).clamp(LEAST_DIRECTIONS, DIRECTIONS);
    if !allowance.watch.affords(8.0 * ((2 * most + 12) * residual.len() + 10 * all) as f64) {
        return Ok(Pace::Slow);
    }
    // Squares of the smallest misses would underflow.
    let scale = residual.iter().fold(0.0, |scale, miss| f64::max(scale, miss.abs()));
    residual.iter_mut().for_each(|miss| *miss /= scale);
    let start = dot(&residual, &residual).sqrt();

    let mut spread = Spread { chain, values: Values::new(vec![0.0; all]), right: vec![0.0; all] };
    let mut basis = Basis::default();
    if allowance.costs.has_short_rows() {
        for cluster in clusters(chain).take(most / 2) {
            spread.set(cluster.iter().copied());
            basis.add(cluster, spread.exact_image()?, &mut residual);
        }
    }
    let mut share = 1.0;
    while basis.directions.len() < most && share > enough.max(LEAST_SHARE) {
        spread.smooth(&residual, allowance)?;
        if !basis.add(spread.gather(), spread.image(allowance)?, &mut residual) {
            break;
        }
        share = dot(&residual, &residual).sqrt() / start;
    }
    basis.apply(scale, chain.states, values);
    Ok(if share > SLOW.max(enough) { Pace::Slow } else { Pace::Quick })
}

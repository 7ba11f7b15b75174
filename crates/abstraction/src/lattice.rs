//! Stratified draws: a rank-1 lattice, shifted at random (Cranley and Patterson, 1976).
//!
//! With n points, each noise has one draw in each of n strata, and the lattice pairs them evenly. Safety is decided in
//! the tails, so a noise that has no bound gets more and lighter draws there: t becomes t − tilt · sin(2πt) / 2π, with
//! the weight 1 − tilt · cos(2πt). Every t is uniform, and the weights sum to n, so the frequencies are unbiased.

use std::f64::consts::{PI, TAU};

use safeset_model::{Draws, Law, Outcomes};

const MOST_TILT: f64 = 0.8;

/// The most by which the tilts of all noises together may raise the mean square of the weights.
const MOST_WASTE: f64 = 2.0;

/// More points reach the tails by themselves, and the tuned kernel is quicker with equal weights.
const MOST_TILTED: usize = 20_000;

/// The most multipliers that are tried for one noise.
const CANDIDATES: usize = 64;

/// How much the pairings of many noises count, beside those of few.
const WEIGHT: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Lattice {
    points: usize,
    /// For each noise, as long as there are multipliers that do not tie it to an earlier one.
    multipliers: Vec<usize>,
    tilts: Vec<f64>,
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

impl Lattice {
    /// Chooses one multiplier after another, each for the least worst-case error (Sloan, Kuo and Joe, 2002).
    pub(crate) fn new(points: usize, laws: &[&Law]) -> Lattice {
        let factor = |multiplier: usize, point: usize| {
            let x = (point * multiplier % points) as f64 / points as f64;
            1.0 + WEIGHT * 2.0 * PI * PI * (x * x - x + 1.0 / 6.0)
        };
        let mut products: Vec<f64> = (0..points).map(|point| factor(1, point)).collect();
        let mut multipliers = vec![1];
        let mut unused: Vec<usize> = (2..=points / 2).filter(|&multiplier| are_coprime(points, multiplier)).collect();
        while multipliers.len() < laws.len() && !unused.is_empty() {
            let error = |place: usize| (0..points).map(|point| products[point] * factor(unused[place], point)).sum();
            let places = (0..unused.len()).rev().step_by(unused.len().div_ceil(CANDIDATES));
            let errors = places.map(|place| (place, error(place)));
            let best = errors.min_by(|a, b| f64::total_cmp(&a.1, &b.1)).map_or(0, |(place, _)| place);
            let multiplier = unused.remove(best);
            for (point, product) in products.iter_mut().enumerate() {
                *product *= factor(multiplier, point);
            }
            multipliers.push(multiplier);
        }
        Lattice { points, tilts: tilts(points, &multipliers, laws), multipliers }
    }

    /// The draws of the `laws` that it was made for, without their variables.
    pub(crate) fn draw(&self, laws: &[&Law], draws: &mut Draws) -> Outcomes {
        let mut outcomes = Outcomes { variables: Vec::new(), columns: Vec::new(), weights: vec![1.0; self.points] };
        for (noise, (law, tilt)) in laws.iter().zip(&self.tilts).enumerate() {
            let strata = self.strata(noise, draws);
            let within = draws.unit();
            let mut column = Vec::with_capacity(self.points);
            for (stratum, weight) in strata.into_iter().zip(&mut outcomes.weights) {
                let t = (stratum as f64 + within) / self.points as f64;
                let share = t - tilt * libm::sin(TAU * t) / TAU;
                column.push(law.quantile(share.clamp(f64::MIN_POSITIVE, 1.0f64.next_down())));
                *weight *= 1.0 - tilt * libm::cos(TAU * t);
            }
            outcomes.columns.push(column);
        }
        outcomes
    }

    /// Of one noise, at each point.
    fn strata(&self, noise: usize, draws: &mut Draws) -> Vec<usize> {
        let mut below = |count: usize| (draws.unit() * count as f64) as usize % count;
        if let Some(multiplier) = self.multipliers.get(noise) {
            let shift = below(self.points);
            return (0..self.points).map(|point| (point * multiplier + shift) % self.points).collect();
        }
        let mut shuffled: Vec<usize> = (0..self.points).collect();
        for last in 1..self.points {
            shuffled.swap(last, below(last + 1));
        }
        shuffled
    }
}

/// The weights sum to n as long as no sum of the tilted multipliers, each with either sign, is a multiple of n.
fn tilts(points: usize, multipliers: &[usize], laws: &[&Law]) -> Vec<f64> {
    let mut is_tilted = vec![false; laws.len()];
    let mut sums: Vec<bool> = (0..points).map(|sum| sum == 0).collect();
    for ((is_tilted, law), multiplier) in is_tilted.iter_mut().zip(laws).zip(multipliers) {
        let (low, high) = law.support();
        *is_tilted = points <= MOST_TILTED && (high - low).is_infinite() && !sums[multiplier % points];
        if *is_tilted {
            let shifted = |sum: usize, by: usize| sums[(sum + by) % points];
            sums = (0..points)
                .map(|sum| sums[sum] || shifted(sum, *multiplier) || shifted(sum, points - multiplier))
                .collect();
        }
    }
    let count = is_tilted.iter().filter(|&&is_tilted| is_tilted).count().max(1);
    let tilt = (2.0 * (libm::pow(MOST_WASTE, 1.0 / count as f64) - 1.0)).sqrt().min(MOST_TILT);
    is_tilted.into_iter().map(|is_tilted| if is_tilted { tilt } else { 0.0 }).collect()
}

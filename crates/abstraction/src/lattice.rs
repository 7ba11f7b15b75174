//! Stratified draws: a rank-1 lattice, shifted at random (Cranley and Patterson, 1976).
//!
//! With n points, each noise has one draw in each n-th of its probability, and the lattice pairs them evenly. Every
//! point is uniform by itself, so the frequencies are unbiased.

use std::f64::consts::PI;

use safeset_model::Draws;

/// The most multipliers that are tried for one noise.
const CANDIDATES: usize = 64;

/// How much the pairings of many noises count, beside those of few.
const WEIGHT: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Lattice {
    points: usize,
    /// For each noise, as long as there are multipliers that do not tie it to an earlier one.
    multipliers: Vec<usize>,
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

impl Lattice {
    /// Chooses one multiplier after another, each for the least worst-case error (Sloan, Kuo and Joe, 2002).
    pub(crate) fn new(points: usize, noises: usize) -> Lattice {
        let factor = |multiplier: usize, point: usize| {
            let x = (point * multiplier % points) as f64 / points as f64;
            1.0 + WEIGHT * 2.0 * PI * PI * (x * x - x + 1.0 / 6.0)
        };
        let mut products: Vec<f64> = (0..points).map(|point| factor(1, point)).collect();
        let mut multipliers = vec![1];
        let mut unused: Vec<usize> = (2..=points / 2).filter(|&multiplier| are_coprime(points, multiplier)).collect();
        while multipliers.len() < noises && !unused.is_empty() {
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
        Lattice { points, multipliers }
    }

    /// One noise's share of the probability at each point, strictly between 0 and 1.
    pub(crate) fn column(&self, noise: usize, draws: &mut Draws) -> Vec<f64> {
        let mut below = |count: usize| (draws.unit() * count as f64) as usize % count;
        let strata: Vec<usize> = match self.multipliers.get(noise) {
            Some(multiplier) => {
                let shift = below(self.points);
                (0..self.points).map(|point| (point * multiplier + shift) % self.points).collect()
            }
            None => {
                let mut shuffled: Vec<usize> = (0..self.points).collect();
                for last in 1..self.points {
                    shuffled.swap(last, below(last + 1));
                }
                shuffled
            }
        };
        let mode = std::env::var("JIT").unwrap_or_default();
        let common = draws.unit();
        let share = |stratum: usize| {
            let within = match &mode[..] {
                "c" => common,
                "m" => {
                    if 2 * stratum < self.points {
                        1.0 - common
                    } else {
                        common
                    }
                }
                "a" => {
                    if stratum % 2 == 0 {
                        1.0 - common
                    } else {
                        common
                    }
                }
                _ => draws.unit(),
            };
            ((stratum as f64 + within) / self.points as f64).min(1.0f64.next_down())
        };
        strata.into_iter().map(share).collect()
    }
}

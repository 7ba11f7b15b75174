//! Correlated normal noise, as independent noise on each axis after a listed shift that they have in common.
//!
//! The covariance is split as D + F Fᵀ, with D diagonal. The noise is then N(F t, D) for a standard normal t, and t is
//! put on a lattice of spacing h. By Poisson's summation formula, that changes the density at every point by a share
//! of at most the sum, over whole vectors n other than 0, of exp(−2π² |n|² / (h² (1 + |D^(−1/2) F|²))).

use std::f64::consts::PI;

use safeset_model::{Bell, Interval, Number};

/// The most shifts. Each costs as much as a whole system without correlation.
const MOST_SHIFTS: usize = 1024;

/// Axes that have less than this share of their variance to themselves are as good as tied.
const LEAST_SHARE: f64 = 1e-4;

/// A variance this small is what a singular matrix leaves by rounding.
const SINGULAR: f64 = 1e-9;

pub(crate) struct Shift {
    pub(crate) probability: f64,
    /// For each axis. It includes the mean.
    pub(crate) by: Vec<Interval>,
}

pub(crate) struct Common {
    /// Of each axis's own noise, whose mean is 0.
    pub(crate) stds: Vec<f64>,
    pub(crate) shifts: Vec<Shift>,
    /// How far their mixture is from the true law, in total variation.
    pub(crate) distance: f64,
}

type Matrix<T> = Vec<Vec<T>>;

fn sum(terms: impl Iterator<Item = Interval>) -> Interval {
    terms.fold(Interval::constant(0.0), |sum, term| sum + term)
}

/// Of `matrix` less `shift` on its diagonal, the columns of a Cholesky factor that are not 0, if it has one.
fn factor(matrix: &Matrix<f64>, shift: f64, singular: f64) -> Option<Matrix<f64>> {
    let mut columns: Matrix<f64> = Vec::new();
    for (pivot, entries) in matrix.iter().enumerate() {
        let rest = |row: usize| entries[row] - columns.iter().map(|column| column[row] * column[pivot]).sum::<f64>();
        let variance = rest(pivot) - shift;
        if variance < -singular {
            return None;
        }
        if variance > singular {
            let entry = |row| {
                if row < pivot {
                    0.0
                } else if row == pivot {
                    variance.sqrt()
                } else {
                    rest(row) / variance.sqrt()
                }
            };
            columns.push((0..matrix.len()).map(entry).collect());
        }
    }
    Some(columns)
}

fn least_eigenvalue(matrix: &Matrix<f64>) -> f64 {
    let (mut low, mut high) = (0.0f64, 1.0);
    for _ in 0..50 {
        let middle = low.midpoint(high);
        if factor(matrix, middle, 0.0).is_some() { low = middle } else { high = middle }
    }
    low
}

impl Common {
    /// For axes with these `slopes` in independent plain normal noises, to within about `allowed` in total variation.
    pub(crate) fn of(slopes: &[Vec<Interval>], bells: &[Bell], allowed: f64) -> Option<Common> {
        let axes = slopes.len();
        let covariance = |a: usize, b: usize| {
            sum((0..bells.len()).map(|noise| {
                slopes[a][noise] * slopes[b][noise] * Interval::square(Interval::constant(bells[noise].std))
            }))
        };
        let scales: Vec<f64> = (0..axes).map(|axis| covariance(axis, axis).middle().sqrt()).collect();
        let scale = |axis: usize| Interval::constant(scales[axis]);
        let correlations: Matrix<Interval> =
            (0..axes).map(|a| (0..axes).map(|b| covariance(a, b) / scale(a) / scale(b)).collect()).collect();
        correlations.iter().flatten().all(|entry| entry.is_finite()).then_some(())?;
        let middles = correlations.iter().map(|row| row.iter().map(|entry| entry.middle()).collect()).collect();
        let share = Some(least_eigenvalue(&middles)).filter(|&share| share >= LEAST_SHARE)?;
        let columns = factor(&middles, share, SINGULAR)?;
        let stds: Vec<f64> = scales.iter().map(|scale| scale * share.sqrt()).collect();

        // What rounding leaves between two covariances bounds that between their laws (Devroye, Mehrabian and Reddad).
        let mut misfit = 0.0f64;
        for (a, b) in (0..axes).flat_map(|a| (0..axes).map(move |b| (a, b))) {
            let own = Interval::square(Interval::constant(if a == b { stds[a] } else { 0.0 }) / scale(a));
            let shared =
                sum(columns.iter().map(|column| Interval::constant(column[a]) * Interval::constant(column[b])));
            let difference = own + shared - correlations[a][b];
            misfit = misfit.max(difference.low.abs()).max(difference.high.abs());
        }
        let stiffness = 1.0 + columns.iter().flatten().map(|entry| entry * entry).sum::<f64>() / share;
        let lattice = Lattice::new(columns.len(), 1.001 * stiffness, allowed)?;

        let mean = |axis: usize| {
            sum(slopes[axis].iter().zip(bells).map(|(&slope, bell)| slope * Interval::constant(bell.mean)))
        };
        let shift = |(point, probability): &(Vec<f64>, f64)| {
            let along = |axis: usize| {
                let terms = columns
                    .iter()
                    .zip(point)
                    .map(|(column, &t)| Interval::constant(column[axis]) * Interval::constant(t));
                mean(axis) + scale(axis) * sum(terms)
            };
            Shift { probability: *probability, by: (0..axes).map(along).collect() }
        };
        let distance = lattice.distance + 2.0 * axes as f64 * misfit / share;
        (distance <= 4.0 * allowed).then(|| Common {
            stds,
            shifts: lattice.points.iter().map(shift).collect(),
            distance,
        })
    }
}

/// Values of t, with their probabilities.
struct Lattice {
    points: Vec<(Vec<f64>, f64)>,
    distance: f64,
}

impl Lattice {
    fn new(dimensions: usize, stiffness: f64, allowed: f64) -> Option<Lattice> {
        let exponent = (8.0 * dimensions.max(1) as f64 / allowed).ln();
        // A multiple of a power of two, so that the points are exactly where they belong.
        let spacing = (PI * (2.0 / (exponent * stiffness)).sqrt() * 65_536.0).floor() / 65_536.0;
        let aliasing = (1.0 + 2.1 * (-exponent).exp()).powi(dimensions as i32) - 1.0;
        let most_square = 2.0 * exponent;
        let steps = (most_square.sqrt() / spacing) as i64;
        let mut points = vec![(Vec::new(), 1.0)];
        for _ in 0..dimensions {
            let mut longer = Vec::new();
            for (point, weight) in &points {
                for t in (-steps..=steps).map(|step| step as f64 * spacing) {
                    let point: Vec<f64> = [&point[..], &[t]].concat();
                    if point.iter().map(|t| t * t).sum::<f64>() <= most_square {
                        longer.push((point, weight * spacing * libm::exp(-0.5 * t * t) / (2.0 * PI).sqrt()));
                    }
                }
                (longer.len() <= MOST_SHIFTS).then_some(())?;
            }
            points = longer;
        }
        let kept: f64 = points.iter().map(|point| point.1).sum();
        points.iter_mut().for_each(|point| point.1 /= kept);
        Some(Lattice { points, distance: aliasing + (1.0 - kept).abs() + 1e-12 })
    }
}

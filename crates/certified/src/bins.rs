//! Splits the noise into bins with known probabilities.

use safeset_model::{Interval, Law, Noise, Number};

/// The bins that one noise gets where its effect has no structure to follow.
const BINS_OF_ONE: f64 = 64.0;
const BINS_OF_SEVERAL: f64 = 256.0;

/// A box of values of some noise variables, and its probability.
#[derive(Clone)]
pub(crate) struct Bin {
    pub(crate) values: Vec<(usize, Interval)>,
    pub(crate) mass: f64,
}

/// Calls `each` with the bins that the `cuts` make of a law, in order, atoms included.
/// The cuts gain the ends of the bulk and of the support.
pub(crate) fn cut(law: &Law, cuts: &mut Vec<f64>, mut each: impl FnMut(Interval, f64)) {
    let ((low, high), bulk) = (law.support(), law.bulk());
    cuts.retain(|&cut| bulk.0 < cut && cut < bulk.1);
    cuts.extend([low, bulk.0, bulk.1, high]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    law.atoms()[0].into_iter().for_each(|mass| each(Interval::constant(low), mass));
    let mut stretches = cuts.windows(2);
    law.masses(cuts.iter().copied(), |mass| {
        stretches.next().into_iter().for_each(|ends| each(Interval::new(ends[0], ends[1]), mass))
    });
    law.atoms()[1].into_iter().for_each(|mass| each(Interval::constant(high), mass));
}

/// About `count` bins of one source: of equal width for a density, and runs of rows for a list.
fn split(noise: &Noise, count: usize) -> Vec<Bin> {
    let mut bins = Vec::new();
    match noise {
        Noise::Continuous(variable, law) => {
            // Equal probabilities would leave the outer bins far too wide.
            let ((low, high), bulk) = (law.support(), law.bulk());
            let inset = |cut: bool| if cut { (bulk.1 - bulk.0) / 4.5 } else { 0.0 };
            let (low, high) = (bulk.0 + inset(low < bulk.0), bulk.1 - inset(high > bulk.1));
            let mut cuts = (0..=count).map(|i| low + (high - low) * i as f64 / count as f64).collect();
            cut(law, &mut cuts, |values, mass| bins.push(Bin { values: vec![(*variable, values)], mass }));
        }
        Noise::Discrete(listed) => {
            let mut rows: Vec<usize> = (0..listed.weights.len()).collect();
            rows.sort_by(|&a, &b| listed.columns[0][a].total_cmp(&listed.columns[0][b]));
            let total: f64 = listed.weights.iter().sum();
            for run in rows.chunks(rows.len().div_ceil(2 * count)) {
                let hull = |column: &Vec<f64>| {
                    run.iter().fold(Interval::constant(column[run[0]]), |hull, &row| {
                        hull.hull(Interval::constant(column[row]))
                    })
                };
                let values = listed.variables.iter().copied().zip(listed.columns.iter().map(hull)).collect();
                bins.push(Bin { values, mass: run.iter().map(|&row| listed.weights[row]).sum::<f64>() / total });
            }
        }
    }
    bins
}

/// The product of the bins of independent `noises`, unless it is too large.
pub(crate) fn joint(noises: &[&Noise]) -> Option<Vec<Bin>> {
    let count = BINS_OF_SEVERAL.powf(1.0 / noises.len() as f64).min(BINS_OF_ONE) as usize;
    noises.iter().try_fold(vec![Bin { values: Vec::new(), mass: 1.0 }], |all, noise| {
        let more = split(noise, count);
        let pair = |a: &Bin, b: &Bin| Bin { values: [&a.values[..], &b.values].concat(), mass: a.mass * b.mass };
        (all.len() * more.len() <= 100_000)
            .then(|| all.iter().flat_map(|a| more.iter().map(move |b| pair(a, b))).collect())
    })
}

/// A bound on the summed error of the masses of `bins` bins of `noises`.
pub(crate) fn error(noises: &[&Noise], bins: usize) -> f64 {
    let of = |noise: &&Noise| match noise {
        Noise::Continuous(_, law) => bins as f64 * law.mass_error(),
        Noise::Discrete(listed) => (2 * listed.weights.len()) as f64 * f64::EPSILON,
    };
    noises.iter().map(of).sum::<f64>() + (2 * bins + 4) as f64 * f64::EPSILON
}

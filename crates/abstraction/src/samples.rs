//! The outcomes of all noises together: listed values are enumerated, and densities sampled.

use safeset_model::{Draws, Fault, Law, Noise, Origin, Outcomes, System};

/// The most joint outcomes of one step.
const MOST_OUTCOMES: f64 = 4e6;

/// Every combination of the listed values among `noises`, which are to be paired with `samples` draws.
pub(crate) fn enumerated<'a>(noises: impl Iterator<Item = &'a Noise>, samples: usize) -> Result<Outcomes, Fault> {
    let listed: Vec<_> =
        noises.filter_map(|noise| if let Noise::Discrete(outcomes) = noise { Some(outcomes) } else { None }).collect();
    let count = listed.iter().map(|outcomes| outcomes.weights.len() as f64).product::<f64>() * samples as f64;
    if count > MOST_OUTCOMES {
        let message = format!(
            "the noises have {count:.1e} joint outcomes, and the limit is {MOST_OUTCOMES:e}; list fewer values, or draw them together from one data file"
        );
        return Err(Fault { origin: Origin::Noise, message });
    }
    Ok(listed.into_iter().fold(Outcomes::certain(), |all, outcomes| all.times(outcomes)))
}

pub(crate) fn densities(system: &System) -> impl Iterator<Item = (usize, &Law)> {
    system
        .noises
        .iter()
        .filter_map(|noise| if let Noise::Continuous(variable, law) = noise { Some((*variable, law)) } else { None })
}

/// Joint draws of the noises that have a density. More samples extend the same sequence.
pub(crate) fn drawn(system: &System, samples: usize, seed: u64, stream: u64) -> Outcomes {
    if !system.has_density() {
        return Outcomes::certain();
    }
    let laws: Vec<_> = densities(system).collect();
    let (mut draws, mut columns) = (Draws::new(seed, stream), vec![Vec::with_capacity(samples); laws.len()]);
    for _ in 0..samples {
        laws.iter().zip(&mut columns).for_each(|((_, law), column)| column.push(draws.from(law)));
    }
    Outcomes { variables: laws.iter().map(|(variable, _)| *variable).collect(), columns, weights: vec![1.0; samples] }
}

/// Outcomes laid out for a tape: a column for every noise variable, in order.
#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) columns: Vec<Vec<f64>>,
    pub(crate) weights: Vec<f64>,
}

impl Table {
    pub(crate) fn new(system: &System, outcomes: Outcomes) -> Table {
        let first = system.states.len() + system.inputs.len();
        let mut columns = vec![Vec::new(); system.variables.len() - first];
        outcomes
            .variables
            .into_iter()
            .zip(outcomes.columns)
            .for_each(|(variable, column)| columns[variable - first] = column);
        columns.iter_mut().for_each(|column| column.resize(outcomes.weights.len(), 0.0));
        Table { columns, weights: outcomes.weights }
    }

    /// The error of summing the weights, which is none where they are counts.
    pub(crate) fn rounding(&self) -> f64 {
        if self.weights.iter().all(|&weight| weight == 1.0) { 0.0 } else { self.weights.len() as f64 * f64::EPSILON }
    }
}

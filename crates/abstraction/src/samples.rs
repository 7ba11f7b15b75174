//! The outcomes of all noises together: listed values are enumerated, and densities sampled.

use safeset_model::{Draws, Fault, Law, Noise, Origin, Outcomes, System};

use crate::lattice::Lattice;
use crate::{Design, Kind, Recipe};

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

/// Draws the noises that have a density.
#[derive(Clone)]
pub(crate) struct Sampler<'a> {
    system: &'a System,
    samples: usize,
    seed: u64,
    /// Whether each state and action has draws of its own.
    pub(crate) is_per_pair: bool,
    /// Unless the draws are independent.
    lattice: Option<Lattice>,
}

impl<'a> Sampler<'a> {
    /// Unless the `recipe` is `exact`.
    pub(crate) fn of(system: &'a System, recipe: Recipe) -> Option<Self> {
        let Kind::Sampled { samples, seed, per_pair } = recipe.kind else { return None };
        if !system.has_density() {
            return Some(Sampler { samples: 1, ..Sampler::few(system) });
        }
        let laws: Vec<&Law> = densities(system).map(|(_, law)| law).collect();
        let lattice = (recipe.design == Design::Stratified).then(|| Lattice::new(samples, &laws));
        Some(Sampler { system, samples, seed, is_per_pair: per_pair, lattice })
    }

    /// For a quick look.
    pub(crate) fn few(system: &'a System) -> Self {
        Sampler {
            system,
            samples: if system.has_density() { 8 } else { 1 },
            seed: 0,
            is_per_pair: false,
            lattice: None,
        }
    }

    /// Every combination of the listed values among `noises`, which are to be paired with the draws.
    pub(crate) fn listed<'b>(&self, noises: impl Iterator<Item = &'b Noise>) -> Result<Outcomes, Fault> {
        enumerated(noises, self.samples)
    }

    /// Joint draws from one of the seed's streams. If they are independent, more samples extend the same sequence.
    pub(crate) fn drawn(&self, stream: u64) -> Outcomes {
        let (variables, laws): (Vec<usize>, Vec<&Law>) = densities(self.system).unzip();
        let mut draws = Draws::new(self.seed, stream);
        if let Some(lattice) = &self.lattice {
            return Outcomes { variables, ..lattice.draw(&laws, &mut draws) };
        }
        let mut columns = vec![Vec::with_capacity(self.samples); laws.len()];
        for _ in 0..self.samples {
            laws.iter().zip(&mut columns).for_each(|(law, column)| column.push(draws.from(law)));
        }
        Outcomes { variables, columns, weights: vec![1.0; self.samples] }
    }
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

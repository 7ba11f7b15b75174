//! Independent sources of noise, and draws from them.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::law::{Law, Limit, Shape};

/// Finitely many joint values of some variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcomes {
    /// The variable of each column.
    pub variables: Vec<usize>,
    /// The values, a column for each variable.
    pub columns: Vec<Vec<f64>>,
    /// The positive weight of each outcome. They need not sum to 1.
    pub weights: Vec<f64>,
}

impl Outcomes {
    /// The one outcome of no variables.
    pub fn certain() -> Outcomes {
        Outcomes { variables: Vec::new(), columns: Vec::new(), weights: vec![1.0] }
    }

    /// The [cases](Law::cases) of a `variable` with this `law`, which is only compared with some `thresholds`.
    #[doc(hidden)]
    pub fn of_cases(variable: usize, law: &Law, mut thresholds: Vec<f64>) -> Outcomes {
        let (mut values, mut weights) = (Vec::new(), Vec::new());
        law.cases(&mut thresholds, |case| {
            values.push(case.at);
            weights.push(case.mass);
        });
        Outcomes { variables: vec![variable], columns: vec![values], weights }
    }

    /// The value of each variable in one outcome.
    #[doc(hidden)]
    pub fn row(&self, outcome: usize) -> Vec<(usize, f64)> {
        self.variables.iter().zip(&self.columns).map(|(&variable, column)| (variable, column[outcome])).collect()
    }

    /// Every pairing of these outcomes with the independent `other` ones, those changing fastest.
    pub fn times(&self, other: &Outcomes) -> Outcomes {
        let (slow, fast) = (self.weights.len(), other.weights.len());
        let stretched =
            self.columns.iter().map(|column| column.iter().flat_map(|&x| std::iter::repeat_n(x, fast)).collect());
        Outcomes {
            variables: [&self.variables[..], &other.variables].concat(),
            columns: stretched.chain(other.columns.iter().map(|column| column.repeat(slow))).collect(),
            weights: self
                .weights
                .iter()
                .flat_map(|a| other.weights.iter().map(move |b| (a * b).max(f64::MIN_POSITIVE)))
                .collect(),
        }
    }
}

/// One source of noise, independent of the others and over time.
#[derive(Clone, Debug, PartialEq)]
pub enum Noise {
    /// A variable with a density.
    Continuous(usize, Law),
    /// Variables with listed values, which are enumerated and never sampled.
    Discrete(Outcomes),
}

impl Noise {
    /// A normal `variable`.
    pub fn normal(variable: usize, mean: f64, std: f64, limit: Limit) -> Result<Noise, String> {
        Noise::shaped(variable, Shape::Normal { mean, std }, limit)
    }

    /// A uniform `variable`.
    pub fn uniform(variable: usize, low: f64, high: f64, limit: Limit) -> Result<Noise, String> {
        Noise::shaped(variable, Shape::Uniform { low, high }, limit)
    }

    #[doc(hidden)]
    pub fn shaped(variable: usize, shape: Shape, limit: Limit) -> Result<Noise, String> {
        shape.check()?;
        let whole = shape.support();
        let support = match limit {
            Limit::None => whole,
            Limit::Clamp(low, high) | Limit::Truncate(low, high) => {
                (whole.0.clamp(low, high), whole.1.clamp(low, high))
            }
        };
        if support.0 < support.1 {
            return Ok(Noise::Continuous(variable, Law::new(shape, support, matches!(limit, Limit::Truncate(..)))?));
        }
        let value = support.0.clamp(whole.0, whole.1);
        Noise::discrete(
            Outcomes { variables: vec![variable], columns: vec![vec![value]], weights: vec![1.0] },
            &[limit],
        )
    }

    /// Listed outcomes, with a limit for each column. Outcomes of weight 0 are dropped.
    pub fn discrete(mut outcomes: Outcomes, limits: &[Limit]) -> Result<Noise, String> {
        for (column, &limit) in outcomes.columns.iter_mut().zip(limits) {
            for (x, weight) in column.iter_mut().zip(&mut outcomes.weights) {
                match limit {
                    Limit::Clamp(low, high) => *x = x.clamp(low, high),
                    Limit::Truncate(low, high) if !(low..=high).contains(x) => *weight = 0.0,
                    _ => {}
                }
            }
        }
        for column in &mut outcomes.columns {
            let mut weights = outcomes.weights.iter();
            column.retain(|_| weights.next().is_some_and(|&weight| weight > 0.0));
        }
        outcomes.weights.retain(|&weight| weight > 0.0);
        let Some(heaviest) = outcomes.weights.iter().copied().reduce(f64::max) else {
            return Err("no value of this noise has any probability".into());
        };
        outcomes.weights.iter_mut().for_each(|weight| *weight = (*weight / heaviest).max(f64::MIN_POSITIVE));
        Ok(Noise::Discrete(outcomes))
    }

    /// The variables that this source sets, a bit each.
    pub fn variables(&self) -> u64 {
        match self {
            Noise::Continuous(variable, _) => 1 << variable,
            Noise::Discrete(outcomes) => outcomes.variables.iter().fold(0, |mask, variable| mask | 1 << variable),
        }
    }
}

/// One of the independent streams of ChaCha draws that a seed gives.
pub struct Draws(ChaCha8Rng);

impl Draws {
    /// The start of a stream.
    pub fn new(seed: u64, stream: u64) -> Draws {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Draws(generator)
    }

    /// A uniform draw strictly between 0 and 1.
    pub fn unit(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// A draw from `law`.
    pub fn from(&mut self, law: &Law) -> f64 {
        law.quantile(self.unit())
    }

    /// Sets the variables of `noise` in `point` to a fresh draw.
    pub fn fill(&mut self, noise: &Noise, point: &mut [f64]) {
        match noise {
            Noise::Continuous(variable, law) => point[*variable] = self.from(law),
            Noise::Discrete(Outcomes { variables, columns, weights }) => {
                // By rejection, which is exact as the heaviest weight is 1.
                let row = loop {
                    let row = (self.unit() * weights.len() as f64) as usize % weights.len();
                    if self.unit() < weights[row] {
                        break row;
                    }
                };
                variables.iter().zip(columns).for_each(|(&variable, column)| point[variable] = column[row]);
            }
        }
    }
}

//! The best probability of a system with one real state, by plain quadrature. It shares nothing with the certificates.

use safeset_grid::Place;
use safeset_model::{Noise, Outcomes, System, Tape};

const NODES: usize = 1500;

/// A noise as weighted points: the middles of so many bins, and its atoms.
fn points(noise: &Noise, bins: usize) -> Outcomes {
    let (variable, law) = match noise {
        Noise::Discrete(listed) => return listed.clone(),
        Noise::Continuous(variable, law) => (*variable, law),
    };
    let (low, high) = law.bulk();
    let cut = |i: f64| low + (high - low) * i / bins as f64;
    let mut values: Vec<f64> = (0..bins).map(|i| cut(i as f64 + 0.5)).collect();
    let mut weights = Vec::new();
    law.masses((0..=bins).map(|i| cut(i as f64)), |mass| weights.push(mass));
    for (atom, end) in law.atoms().into_iter().zip([low, high]) {
        values.extend(atom.map(|_| end));
        weights.extend(atom);
    }
    Outcomes { variables: vec![variable], columns: vec![values], weights }
}

pub(crate) struct Quadrature<'a> {
    system: &'a System,
    tape: Tape,
    reach_avoid: bool,
    /// The value of going on, with one step fewer than the horizon, at evenly spaced nodes.
    later: Vec<f64>,
    horizon: usize,
}

impl<'a> Quadrature<'a> {
    pub(crate) fn new(system: &'a System, reach_avoid: bool, horizon: usize) -> Self {
        let tape = system.graph.tape(&system.next);
        let mut own =
            Quadrature { system, tape, reach_avoid, later: vec![f64::from(!reach_avoid); NODES + 1], horizon };
        let axis = &system.grid.axes()[0];
        let noise = own.noise(700);
        for _ in 1..horizon {
            let node = |i: usize| axis.low() + (axis.high() - axis.low()) * i as f64 / NODES as f64;
            own.later = (0..=NODES).map(|i| own.best(node(i), &noise, None)).collect();
        }
        own
    }

    /// To within about 0.001.
    pub(crate) fn at(&self, x: f64) -> f64 {
        // With no density the value jumps, so that nothing lies between two nodes. But then all paths can be followed.
        let steps_left = (!self.system.has_density()).then_some(self.horizon - 1);
        self.decided(x, &mut Vec::new()).unwrap_or_else(|| self.best(x, &self.noise(40_000), steps_left))
    }

    fn noise(&self, bins: usize) -> Outcomes {
        self.system.noises.iter().fold(Outcomes::certain(), |joint, noise| joint.times(&points(noise, bins)))
    }

    fn decided(&self, x: f64, registers: &mut Vec<f64>) -> Option<f64> {
        let System { grid, constraint, target, .. } = self.system;
        if !constraint.locate(grid, &[x], registers).inside {
            return Some(0.0);
        }
        (self.reach_avoid && target.as_ref().unwrap().locate(grid, &[x], registers).inside).then_some(1.0)
    }

    fn best(&self, x: f64, noise: &Outcomes, steps_left: Option<usize>) -> f64 {
        let mut point = vec![x; self.system.variables.len()];
        let mut registers = Vec::new();
        let mut best = 0.0f64;
        for action in 0..self.system.actions() {
            self.system.write_action(action, &mut point);
            let mut sum = 0.0;
            for (row, weight) in noise.weights.iter().enumerate().filter(|(_, weight)| **weight > 1e-10) {
                for (&variable, column) in noise.variables.iter().zip(&noise.columns) {
                    point[variable] = column[row];
                }
                let next = self.tape.evaluate(&point, &mut registers)[0];
                sum += weight * self.later_at(next, steps_left, &mut registers);
            }
            best = best.max(sum / noise.weights.iter().sum::<f64>());
        }
        best
    }

    fn later_at(&self, x: f64, steps_left: Option<usize>, registers: &mut Vec<f64>) -> f64 {
        let axis = &self.system.grid.axes()[0];
        let x = match axis.confine(x) {
            Ok(x) => x,
            Err(beyond) => return f64::from(beyond == Place::Safe && !self.reach_avoid),
        };
        self.decided(x, registers).unwrap_or_else(|| match steps_left {
            Some(0) => f64::from(!self.reach_avoid),
            Some(steps) => self.best(x, &self.noise(0), Some(steps - 1)),
            None => {
                let position = (x - axis.low()) / (axis.high() - axis.low()) * NODES as f64;
                let node = (position as usize).min(NODES - 1);
                self.later[node] + (position - node as f64) * (self.later[node + 1] - self.later[node])
            }
        })
    }
}

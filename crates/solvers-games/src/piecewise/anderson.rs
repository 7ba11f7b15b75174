//! Anderson's extrapolation of a slow iteration, which takes its few slowest modes at once. No proof rests on it.

use std::collections::VecDeque;

/// The most steps that it remembers.
const DEPTH: usize = 6;

/// Keeps the weights small where the steps are nearly alike.
const RIDGE: f64 = 1e-10;

/// One call of the map.
struct Step {
    after: Vec<f64>,
    change: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Anderson {
    steps: VecDeque<Step>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Anderson {
    /// Where to go on from, now that the map has taken `before` to `after`.
    pub(super) fn next(&mut self, before: &[f64], after: Vec<f64>) -> Vec<f64> {
        let change: Vec<f64> = after.iter().zip(before).map(|(after, before)| after - before).collect();
        // The map is only piecewise linear, and where it has bent the past misleads.
        if self.steps.back().is_some_and(|last| dot(&change, &change) > 4.0 * dot(&last.change, &last.change)) {
            self.steps.clear();
        }
        if self.steps.len() == DEPTH {
            self.steps.pop_front();
        }
        self.steps.push_back(Step { after, change });
        let last = &self.steps[self.steps.len() - 1].after;
        let Some(weights) = self.weights() else { return last.clone() };
        let mut next = last.clone();
        for (step, weight) in self.steps.iter().zip(weights) {
            for ((next, own), last) in next.iter_mut().zip(&step.after).zip(last) {
                *next += weight * (own - last);
            }
        }
        next
    }

    /// Those with a sum of 1 under which the changes cancel best.
    fn weights(&self) -> Option<Vec<f64>> {
        let row = |a: &Step| self.steps.iter().map(|b| dot(&a.change, &b.change)).collect();
        let mut gram: Vec<Vec<f64>> = self.steps.iter().map(row).collect();
        let count = gram.len();
        let mut weights = vec![1.0; count];
        for (i, row) in gram.iter_mut().enumerate() {
            row[i] *= 1.0 + RIDGE;
        }
        // It is positive definite, so elimination needs no pivots.
        for pivot in 0..count {
            let (own, weight) = (gram[pivot].clone(), weights[pivot]);
            for other in (0..count).filter(|&other| other != pivot) {
                let factor = gram[other][pivot] / own[pivot];
                weights[other] -= factor * weight;
                for (entry, own) in gram[other].iter_mut().zip(&own) {
                    *entry -= factor * own;
                }
            }
        }
        let solved: Vec<f64> = (0..count).map(|i| weights[i] / gram[i][i]).collect();
        let sum: f64 = solved.iter().sum();
        let weights: Vec<f64> = solved.iter().map(|weight| weight / sum).collect();
        weights.iter().all(|weight| weight.abs() < 1e4).then_some(weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_slow_modes_are_found_in_a_few_steps() {
        let map = |x: &[f64]| vec![0.999 * x[0] + 0.001, 0.9 * x[1] + 0.2, 0.5 * x[2]];
        let mut anderson = Anderson::default();
        let mut x = vec![0.0, 0.0, 1.0];
        for _ in 0..12 {
            x = anderson.next(&x, map(&x));
        }
        assert!((x[0] - 1.0).abs() < 1e-3 && (x[1] - 2.0).abs() < 1e-3, "{x:?}");
    }
}

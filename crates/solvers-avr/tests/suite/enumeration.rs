//! Brute force that shares no code with the solvers.

use safeset_mdp::Question;

use crate::Rows;

type Matrix = Vec<Vec<f64>>;

/// Every deterministic stationary policy.
pub(crate) fn policies(rows: &Rows) -> Vec<Vec<u32>> {
    rows.iter().fold(vec![Vec::new()], |all, actions| {
        all.iter()
            .flat_map(|policy| (0..actions.len() as u32).map(move |action| [&policy[..], &[action]].concat()))
            .collect()
    })
}

/// The chain of a policy, in which the states that are not running absorb.
fn chain(rows: &Rows, question: &Question, policy: &[u32]) -> Matrix {
    let mut matrix = vec![vec![0.0; rows.len()]; rows.len()];
    for (state, out) in matrix.iter_mut().enumerate() {
        let entries = if question.running().contains(state) {
            rows[state][policy[state] as usize].clone()
        } else {
            vec![(state, 1.0)]
        };
        let total: f64 = entries.iter().map(|entry| entry.1).sum();
        entries.iter().for_each(|&(successor, mass)| out[successor] += mass / total);
    }
    matrix
}

/// Where a policy is in the long run, on average. Laziness removes periods, and leaves the average.
pub(crate) fn limit(rows: &Rows, question: &Question, policy: &[u32]) -> Matrix {
    let mut matrix = chain(rows, question, policy);
    matrix.iter_mut().enumerate().for_each(|(state, row)| row[state] += 1.0);
    for _ in 0..40 {
        for row in &mut matrix {
            let total: f64 = row.iter().sum();
            row.iter_mut().for_each(|mass| *mass /= total);
        }
        matrix = matrix
            .iter()
            .map(|row| {
                (0..rows.len()).map(|to| row.iter().zip(&matrix).map(|(mass, via)| mass * via[to]).sum()).collect()
            })
            .collect();
    }
    matrix
}

/// The long-run average reward, of 1 in the constraint or else in the target.
pub(crate) fn gain(rows: &Rows, question: &Question, policy: &[u32]) -> Vec<f64> {
    let paying = question.target.as_ref().unwrap_or(&question.constraint);
    limit(rows, question, policy).iter().map(|row| paying.iter().map(|state| row[state]).sum()).collect()
}

/// The discounted reward of a policy.
pub(crate) fn earned(
    rows: &Rows,
    question: &Question,
    policy: &[u32],
    reward: impl Fn(usize, usize) -> f64,
    discount: f64,
) -> Vec<f64> {
    let matrix = chain(rows, question, policy);
    let step = |values: Vec<f64>, _| {
        let own = |state: usize| {
            reward(state, policy[state] as usize)
                + discount * matrix[state].iter().zip(&values).map(|(mass, value)| mass * value).sum::<f64>()
        };
        (0..rows.len()).map(|state| if question.constraint.contains(state) { own(state) } else { 0.0 }).collect()
    };
    (0..120).fold(vec![0.0; rows.len()], step)
}

/// The greatest of each entry.
pub(crate) fn best(all: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    all.reduce(|best, other| best.iter().zip(other).map(|(a, b)| a.max(b)).collect()).unwrap()
}

//! The paper's multichain programs as printed, with its slips corrected.
//!
//! The weights α are uniform. They enter as 1 and are divided out afterwards, because 1/n would
//! drown in the tolerances of HiGHS.

use good_lp::solvers::highs::highs;
use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, Expression, ProblemVariables, SolverModel, variable};
use safeset_mdp::{Row, StateSet};

use super::simplex::{self, stuck};
use super::{Estimate, Program};
use crate::bracket::{Bracket, Halt};

/// Calls `each` with every state and the row of each of its actions. Outside C they are absorbing.
fn each_row(bracket: &Bracket, constraint: &StateSet, mut each: impl FnMut(usize, &Row)) -> Result<(), Halt> {
    let (mdp, mut row) = (bracket.sweeper.mdp, Row::default());
    for state in 0..mdp.states() {
        bracket.watch.check()?;
        for action in 0..mdp.actions(state) {
            if constraint.contains(state) {
                mdp.row(state, action, &mut row)
            } else {
                row.absorb(state)
            }
            each(state, &row);
        }
    }
    Ok(())
}

/// The solution, whose columns are the variables in the order in which they were added.
fn run(bracket: &Bracket, problem: UnsolvedProblem, constraints: Vec<Constraint>) -> Result<highs::Solution, Halt> {
    let mut model = problem.using(highs).with_all(constraints).try_into_inner().map_err(stuck)?;
    simplex::configure(&mut model, bracket.watch);
    let solved = simplex::solve(model, bracket.watch);
    bracket.watch.check()?;
    Ok(solved?.get_solution())
}

/// Minimises Σ α g subject to g ≥ P g and g + h ≥ r + P h, for every action.
pub(crate) fn primal(bracket: &Bracket, constraint: &StateSet, sinks: usize) -> Result<Estimate, Halt> {
    let states = bracket.sweeper.mdp.states();
    let mut variables = ProblemVariables::new();
    let [g, h] = [(); 2].map(|()| variables.add_vector(variable().min(0), states));
    let mut constraints = Vec::new();
    each_row(bracket, constraint, |state, row| {
        let next =
            |x: &[good_lp::Variable]| row.iter().map(|(successor, mass)| mass * x[successor]).sum::<Expression>();
        constraints.push((g[state] - next(&g)).geq(0));
        constraints.push((g[state] + h[state] - next(&h)).geq(f64::from(constraint.contains(state))));
    })?;
    let weighted = states - sinks;
    let solution = run(bracket, variables.minimise(g[..weighted].iter().sum::<Expression>()), constraints)?;
    let (gain, bias) = solution.columns().split_at(states);
    let objective = gain[..weighted].iter().sum::<f64>() / weighted as f64;
    Ok(Estimate { gain: gain.to_vec(), result: Program { objective, bias: bias.to_vec(), ..Program::default() } })
}

/// Maximises Σ r z subject to: z is stationary, and what y sends out of a state, less what it
/// brings in, is α less that state's z.
pub(crate) fn dual(bracket: &Bracket, constraint: &StateSet, sinks: usize) -> Result<Estimate, Halt> {
    let states = bracket.sweeper.mdp.states();
    let mut variables = ProblemVariables::new();
    let mut reward = Expression::default();
    // The state of each pair of z and y.
    let mut owners = Vec::new();
    let [mut recurrent, mut transient] = [(); 2].map(|()| vec![Expression::default(); states]);
    each_row(bracket, constraint, |state, row| {
        let [z, y] = [(); 2].map(|()| variables.add(variable().min(0)));
        reward.add_mul(f64::from(constraint.contains(state)), z);
        recurrent[state] += z;
        transient[state] += y + z;
        for (successor, mass) in row.iter() {
            recurrent[successor].add_mul(-mass, z);
            transient[successor].add_mul(-mass, y);
        }
        owners.push(state);
    })?;
    let weighted = states - sinks;
    let balances = transient.into_iter().enumerate().map(|(state, balance)| balance.eq(f64::from(state < weighted)));
    let constraints = balances.chain(recurrent.into_iter().map(|balance| balance.eq(0))).collect();
    let solution = run(bracket, variables.maximise(reward), constraints)?;
    let pairs = solution.columns().as_chunks::<2>().0;
    let occupation: Vec<_> = pairs.iter().map(|pair| pair.map(|x| x / weighted as f64)).collect();
    let earning = owners.iter().zip(&occupation).filter(|(state, _)| constraint.contains(**state));
    let objective = earning.map(|(_, [z, _])| z).sum();
    // The gain is the multiplier of the second family of constraints.
    let gain = solution.dual_rows()[..states].iter().map(|multiplier| multiplier.abs()).collect();
    Ok(Estimate { gain, result: Program { objective, occupation, ..Program::default() } })
}

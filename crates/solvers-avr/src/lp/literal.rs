//! The paper's multichain programs as printed, with its slips corrected.
//!
//! The weights α are uniform. They enter as 1 and are divided out afterwards, because 1/n would
//! drown in the tolerances of HiGHS.

use good_lp::solvers::highs::{HighsSolution, HighsSolverType, highs};
use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, Expression, ProblemVariables, Solution, SolutionStatus, SolverModel, variable};
use safeset_mdp::{Row, StateSet};

use super::Program;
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

fn run(bracket: &Bracket, problem: UnsolvedProblem, constraints: Vec<Constraint>) -> Result<HighsSolution, Halt> {
    let mut model = problem.using(highs).set_solver(HighsSolverType::Simplex).set_threads(1).with_all(constraints);
    if let Some(seconds) = bracket.watch.remaining() {
        model = model.set_time_limit(seconds);
    }
    let solved = model.solve();
    bracket.watch.check()?;
    match solved {
        Ok(solution) if matches!(solution.status(), SolutionStatus::TimeLimit) => Err(Halt::Time),
        Ok(solution) => Ok(solution),
        Err(error) => Err(Halt::Stuck(format!("HiGHS could not solve the program ({error}); use `auto`"))),
    }
}

/// Minimises Σ α g subject to g ≥ P g and g + h ≥ r + P h, for every action.
pub(crate) fn primal(bracket: &Bracket, constraint: &StateSet, sinks: usize) -> Result<(Vec<f64>, Program), Halt> {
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
    let [gain, bias] = [g, h].map(|x| x.into_iter().map(|x| solution.value(x)).collect::<Vec<_>>());
    let objective = gain[..weighted].iter().sum::<f64>() / weighted as f64;
    Ok((gain, Program { objective, bias, ..Program::default() }))
}

/// Maximises Σ r z subject to: z is stationary, and what y sends out of a state, less what it
/// brings in, is α less that state's z.
pub(crate) fn dual(bracket: &Bracket, constraint: &StateSet, sinks: usize) -> Result<(Vec<f64>, Program), Halt> {
    let states = bracket.sweeper.mdp.states();
    let (mut variables, mut pairs, mut reward) = (ProblemVariables::new(), Vec::new(), Expression::default());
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
        pairs.push((state, [z, y]));
    })?;
    let weighted = states - sinks;
    let balances = transient.into_iter().enumerate().map(|(state, balance)| balance.eq(f64::from(state < weighted)));
    let constraints = balances.chain(recurrent.into_iter().map(|balance| balance.eq(0))).collect();
    let solution = run(bracket, variables.maximise(reward), constraints)?;
    let occupation: Vec<_> = pairs.iter().map(|(_, pair)| pair.map(|x| solution.value(x) / weighted as f64)).collect();
    let objective = pairs
        .iter()
        .zip(&occupation)
        .filter(|((state, _), _)| constraint.contains(*state))
        .map(|(_, pair)| pair[0])
        .sum();
    // The gain is the multiplier of the second family of constraints.
    let gain = solution.into_inner().dual_rows()[..states].iter().map(|multiplier| multiplier.abs()).collect();
    Ok((gain, Program { objective, occupation, ..Program::default() }))
}

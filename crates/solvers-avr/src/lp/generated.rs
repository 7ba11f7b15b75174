//! The program after graph presolve: minimise Σ g subject to g ≥ P_a g on the undecided states.
//!
//! Few of its rows are ever tight. It starts with one for each state, from a rough policy, and adds
//! each state's most violated row until none is left.

use std::collections::HashSet;

use highs::{Col, Model, RowProblem, Sense};
use safeset_mdp::{Bound, Live, Progress, Row};

use super::simplex::{self, stuck};
use super::{Estimate, Program};
use crate::bracket::{Bracket, Halt, SHORT_OF_MEMORY};
use crate::iterate::{Evaluation, Iterate};

/// Sweeps that choose the first rows.
const SEED_SWEEPS: u64 = 40;

/// HiGHS resolves nothing finer.
const FEASIBILITY: f64 = 1e-9;

/// About what HiGHS takes for an entry of a row.
const ENTRY_BYTES: f64 = 150.0;

pub(crate) fn generated(bracket: &mut Bracket, sinks: usize) -> Result<Estimate, Halt> {
    let mut gain = bracket.sure.indicator();
    if !bracket.undecided.is_empty() {
        let mut seed = Iterate::new(bracket, Bound::Lower);
        seed.settle(bracket, FEASIBILITY, SEED_SWEEPS, Evaluation::Partial)?;
        solve(bracket, &seed.policy, &mut gain)?;
    }
    let weighted = gain.len() - sinks;
    let objective = gain[..weighted].iter().sum::<f64>() / weighted as f64;
    Ok(Estimate { gain, result: Program { objective, ..Program::default() } })
}

fn solve(bracket: &mut Bracket, seed: &[u32], gain: &mut [f64]) -> Result<(), Halt> {
    let mut problem = RowProblem::default();
    let mut columns: Vec<Option<Col>> = vec![None; gain.len()];
    bracket.states().for_each(|state| columns[state] = Some(problem.add_column(1.0, 0.0..)));
    let mut wanted: Vec<(usize, u32)> = bracket.states().map(|state| (state, seed[state])).collect();
    let mut present: HashSet<_> = wanted.iter().copied().collect();
    let mut row = Row::default();
    for &(state, action) in &wanted {
        let (least, factors) = constraint(bracket, &columns, state, action, &mut row);
        problem.add_row(least.., factors);
    }
    let mut model = problem.try_optimise(Sense::Minimise).map_err(stuck)?;
    simplex::configure(&mut model, bracket.watch);
    model.set_option("primal_feasibility_tolerance", FEASIBILITY);
    // Steepest-edge pricing would start with a solve for every row of the given basis.
    model.set_option("simplex_dual_edge_weight_strategy", 1);
    start_with_every_row_tight(&mut model);
    let mut backups = Vec::new();
    // The first rows are in the estimate of the run, and those that are added come from its work space.
    let mut added = 0;
    while !wanted.is_empty() {
        let solved = simplex::solve(model, bracket.watch)?;
        bracket.sweeps += solved.simplex_iteration_count().unsigned_abs();
        bracket.states().zip(solved.get_solution().columns()).for_each(|(state, &value)| gain[state] = value);
        bracket.watch.report(Progress::Gap(bracket.sweeps, bracket.gap()))?;
        bracket
            .sweeper
            .kernels
            .map(&bracket.undecided, &mut backups, |kernel, state| kernel.backup(state, Live::All, gain));
        let violated = bracket.states().zip(&backups).filter(|(state, best)| best.value > gain[*state] + FEASIBILITY);
        wanted = violated.map(|(state, best)| (state, best.action)).filter(|&pair| present.insert(pair)).collect();
        model = solved.into();
        for &(state, action) in &wanted {
            let (least, factors) = constraint(bracket, &columns, state, action, &mut row);
            added += factors.len();
            if !bracket.watch.affords(ENTRY_BYTES * added as f64) {
                return Err(Halt::Stuck(SHORT_OF_MEMORY.into()));
            }
            model.try_add_row(least.., factors).map_err(stuck)?;
        }
    }
    Ok(())
}

/// One row, scaled by the chance of moving: HiGHS drops the small entries of a state that lingers.
fn constraint(
    bracket: &Bracket,
    columns: &[Option<Col>],
    state: usize,
    action: u32,
    row: &mut Row,
) -> (f64, Vec<(Col, f64)>) {
    bracket.sweeper.mdp.row(state, action as usize, row);
    let moves = || row.iter().filter(|&(successor, _)| successor != state);
    let moving: f64 = moves().map(|(_, mass)| mass).sum();
    let least = moves().filter(|&(successor, _)| bracket.sure.contains(successor)).map(|(_, mass)| mass / moving).sum();
    let factors =
        moves().map(|(successor, mass)| (successor, -mass / moving)).filter(|(_, factor)| factor.abs() > FEASIBILITY);
    (least, factors.chain([(state, 1.0)]).filter_map(|(state, factor)| Some((columns[state]?, factor))).collect())
}

/// With one row for each state, this basis is the seed policy's, and optimal.
fn start_with_every_row_tight(model: &mut Model) {
    let columns = vec![highs_sys::kHighsBasisStatusBasic; model.num_cols()];
    let rows = vec![highs_sys::kHighsBasisStatusLower; model.num_rows()];
    // SAFETY: the model is alive, and the arrays have one status for each column and row.
    // If HiGHS refuses the basis, it starts from its own.
    unsafe { highs_sys::Highs_setBasis(model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) };
}

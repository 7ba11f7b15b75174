//! One suite over every solver.

mod enumeration;
mod known;
mod random;
mod slow;

use safeset_mdp::{Explicit, Question, Row, Solution, StateSet, Status, Transitions, Watch};
use safeset_solvers_avr::{Settings, Solver, solve};

const SOLVERS: [Solver; 6] =
    [Solver::Auto, Solver::Iteration, Solver::PolicyIteration, Solver::Lp, Solver::LpPrimal, Solver::LpDual];
const TOLERANCE: f64 = 1e-8;

/// For each state, for each action, the successors and their masses.
type Rows = Vec<Vec<Vec<(usize, f64)>>>;

fn explicit(rows: &Rows) -> Explicit {
    let (mut mdp, mut row) = (Explicit::default(), Row::default());
    for actions in rows {
        for entries in actions {
            row.clear();
            entries.iter().for_each(|&(successor, mass)| row.push(successor, mass));
            row.normalise();
            mdp.push_row(&row);
        }
        mdp.end_state();
    }
    mdp
}

/// State 0 fails and state 1 stays, and the given states follow.
fn with_sinks(rest: Rows) -> Rows {
    [vec![vec![vec![(0, 1.0)]], vec![vec![(1, 1.0)]]], rest].concat()
}

/// Avoid state 0, and for reach-avoid arrive in state 1.
fn question(states: usize, reach_avoid: bool) -> Question {
    let target = reach_avoid.then(|| StateSet::from_fn(states, |state| state == 1));
    Question { constraint: StateSet::from_fn(states, |state| state != 0), target, horizon: None }
}

/// The time limit only keeps a fault from hanging the suite.
fn solved(mdp: &dyn Transitions, question: &Question, solver: Solver) -> Solution {
    solve(mdp, question, &Settings { solver, ..Settings::default() }, &Watch::new(Some(600.0), &|_| {})).0
}

/// A solver must be within its own bound always, and within the tolerance if it says it converged.
fn assert_right(solution: &Solution, solver: Solver, expected: impl Fn(usize) -> f64) {
    assert!(solver != Solver::Auto || solution.status == Status::Converged, "{:?}", solution.status);
    assert!(solution.status != Status::Converged || solution.error_bound <= TOLERANCE);
    for (state, value) in solution.value.iter().enumerate() {
        assert!(
            (value - expected(state)).abs() <= solution.error_bound,
            "{solver:?}, state {state}: {value} against {} with {:e}",
            expected(state),
            solution.error_bound
        );
    }
}

//! Small cases, each a kind of failure that has been reported against model checkers.

use safeset_mdp::{Labelled, write_drn};
use safeset_solvers_avr::safe_optimal;

use crate::*;

/// Checks that every solver that applies converges to the `expected` values, and returns their solutions.
fn check(rest: Rows, reach_avoid: bool, expected: &[f64]) -> Vec<Solution> {
    check_but(&[], rest, reach_avoid, expected)
}

/// The same, but the solvers that are `beaten` must give up, with bounds that hold.
fn check_but(beaten: &[Solver], rest: Rows, reach_avoid: bool, expected: &[f64]) -> Vec<Solution> {
    let mdp = explicit(&with_sinks(rest));
    let mut converged = Vec::new();
    let mut failed = Vec::new();
    for solver in SOLVERS.into_iter().filter(|solver| solver.applies(reach_avoid, false).is_ok()) {
        let solution = solved(&mdp, &question(mdp.states(), reach_avoid), solver);
        assert_right(&solution, solver, |state| if state < 2 { state as f64 } else { expected[state - 2] });
        if solution.status == Status::Converged { converged.push(solution) } else { failed.push(solver) }
    }
    assert_eq!(failed, beaten);
    converged
}

#[test]
fn a_fair_walk_is_as_safe_as_it_is_far_along() {
    let expected: Vec<f64> = (1..60).map(|i| f64::from(i) / 60.0).collect();
    assert_eq!(check(crate::slow::walk(60, &[0.5]), false, &expected).len(), SOLVERS.len());
}

#[test]
fn exits_that_an_lp_solver_would_drop_still_count() {
    check_but(&[Solver::Iteration], vec![vec![vec![(2, 1.0 - 2e-9), (0, 1e-9), (1, 1e-9)]]], false, &[0.5]);
}

#[test]
fn a_tiny_leak_is_not_surely_safe() {
    assert!(
        check(vec![vec![vec![(2, 1.0 - 1e-12), (0, 1e-12)]]], false, &[0.0])
            .iter()
            .all(|solution| !solution.sure.contains(2))
    );
}

#[test]
fn almost_one_is_never_one() {
    assert!(
        check(vec![vec![vec![(1, 1.0), (0, 1e-40)]]], false, &[1.0])
            .iter()
            .all(|solution| solution.value[2] < 1.0 && !solution.sure.contains(2))
    );
}

#[test]
fn a_periodic_chain_is_safe() {
    assert!(
        check(vec![vec![vec![(3, 1.0)]], vec![vec![(2, 1.0)]]], false, &[1.0, 1.0])
            .iter()
            .all(|solution| solution.sure.count() == 3)
    );
}

#[test]
fn an_action_that_leaks_a_little_is_not_chosen() {
    let rest = vec![vec![vec![(2, 1.0 - 1e-9), (0, 1e-9)], vec![(1, 0.5), (0, 0.5)]]];
    assert!(check_but(&[Solver::Iteration], rest, false, &[0.5]).iter().all(|solution| solution.policy[0][2] == 1));
}

#[test]
fn reach_avoid_does_not_loop_in_place() {
    let rest = vec![vec![vec![(2, 1.0)], vec![(1, 0.7), (0, 0.3)]]];
    assert!(check(rest, true, &[0.7]).iter().all(|solution| solution.policy[0][2] == 1));
}

#[test]
fn reach_avoid_does_not_circle() {
    let rest = vec![vec![vec![(3, 1.0)]], vec![vec![(2, 1.0)], vec![(1, 0.6), (0, 0.4)]]];
    assert!(check(rest, true, &[0.6, 0.6]).iter().all(|solution| solution.policy[0][3] == 1));
}

#[test]
fn tiny_masses_survive_an_export() {
    let rest = vec![vec![vec![(0, 1e-13), (1, 3e-13), (2, 1.0 - 4e-13)]]];
    let (mdp, mut file) = (explicit(&with_sinks(rest.clone())), Vec::new());
    write_drn(&mdp, 3, &[], &mut file).unwrap();
    assert_eq!(Labelled::read_drn(&file[..]).unwrap().mdp, mdp);
    check_but(&[Solver::Iteration], rest, false, &[0.75]);
}

#[test]
fn the_best_action_changes_with_the_steps_left() {
    // Lingering risks 0.1 a step, and leaving for good risks 0.25 once.
    let mdp = explicit(&with_sinks(vec![vec![vec![(2, 0.9), (0, 0.1)], vec![(1, 0.75), (0, 0.25)]]]));
    let solution = solved(&mdp, &Question { horizon: Some(4), ..question(3, false) }, Solver::Auto);
    assert_right(&solution, Solver::Auto, |state| [0.0, 1.0, 0.75][state]);
    assert_eq!(solution.policy.iter().map(|step| step[2]).collect::<Vec<_>>(), [1, 1, 0, 0]);
}

#[test]
fn the_sure_states_of_a_horizon_are_what_its_rounds_of_pruning_leave() {
    let mdp = explicit(&with_sinks(vec![vec![vec![(0, 1.0)]], vec![vec![(2, 1.0)]], vec![vec![(3, 1.0)]]]));
    let sure = |steps| solved(&mdp, &Question { horizon: Some(steps), ..question(5, false) }, Solver::Auto).sure.list();
    assert_eq!([sure(0), sure(2), sure(3)], [vec![1, 2, 3, 4], vec![1, 4], vec![1]]);
}

fn best_earner(rest: Rows, rewards: &[f64], discount: f64) -> (Solution, f64) {
    let mdp = explicit(&with_sinks(rest));
    let question = question(3, false);
    let mut solution = solved(&mdp, &question, Solver::Auto);
    let rewards = |state: usize, out: &mut Vec<f64>| *out = if state == 2 { rewards.to_vec() } else { vec![0.0] };
    let earnings = safe_optimal(&mdp, &question, &rewards, discount, TOLERANCE, &mut solution, &Watch::default());
    (solution, earnings.reward[2])
}

#[test]
fn a_negative_reward_is_earned_in_full() {
    assert!((best_earner(vec![vec![vec![(2, 1.0)]]], &[-3.0], 0.5).1 + 6.0).abs() < 1e-6);
}

#[test]
fn an_action_that_leaks_is_refused_however_well_it_pays() {
    let leak = vec![(2, 1.0 - 1e-9), (0, 1e-9)];
    for sound in [vec![(2, 1.0)], vec![(1, 0.5), (0, 0.5)]] {
        let (solution, _) = best_earner(vec![vec![leak.clone(), sound.clone(), sound]], &[100.0, 1.0, 2.0], 0.95);
        assert_eq!((solution.status, solution.policy[0][2]), (Status::Converged, 2));
    }
}

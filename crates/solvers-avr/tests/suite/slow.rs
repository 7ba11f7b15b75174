//! Models on which plain iteration would need millions of sweeps.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::*;

/// A walk on 0..=length that fails at 0 and is safe at the end, with an action for each chance of going up.
pub(crate) fn walk(length: usize, ups: &[f64]) -> Rows {
    let state = |i: usize| if i == length { 1 } else { i + usize::from(i > 0) };
    (1..length).map(|i| ups.iter().map(|&up| vec![(state(i - 1), 1.0 - up), (state(i + 1), up)]).collect()).collect()
}

fn check(rest: Rows, reach_avoid: bool, expected: impl Fn(usize) -> f64) {
    let mdp = explicit(&with_sinks(rest));
    let solution = solved(&mdp, &question(mdp.states(), reach_avoid), Solver::Auto);
    assert_right(&solution, Solver::Auto, |state| if state < 2 { state as f64 } else { expected(state - 1) });
}

#[test]
fn a_long_walk_is_solved() {
    check(walk(100_000, &[0.5]), false, |i| i as f64 / 1e5);
}

#[test]
fn a_long_walk_with_choices_is_solved() {
    check(walk(20_000, &[0.3, 0.5, 0.45]), false, |i| i as f64 / 2e4);
    check(walk(20_000, &[0.25, 0.75]), false, |i| 1.0 - (1.0f64 / 3.0).powi(i as i32));
}

#[test]
fn a_long_walk_that_may_stand_still_is_solved_for_reach_avoid() {
    let mut rest = walk(20_000, &[0.5]);
    rest.iter_mut().enumerate().for_each(|(i, actions)| actions.insert(0, vec![(i + 2, 1.0)]));
    check(rest, true, |i| i as f64 / 2e4);
}

#[test]
fn a_cycle_that_leaks_is_solved() {
    let leak = 2f64.powi(-44);
    check(
        (0..500).map(|i| vec![vec![(2 + (i + 1) % 500, 1.0 - 4.0 * leak), (0, leak), (1, 3.0 * leak)]]).collect(),
        false,
        |_| 0.75,
    );
}

#[test]
fn a_walk_in_the_plane_is_solved() {
    const SIDE: usize = 100;
    let state = |x: usize, y: usize| if x == 0 || x == SIDE { x / SIDE } else { 2 + (x - 1) * SIDE + y % SIDE };
    let rows = |i: usize| {
        let (x, y) = (1 + i / SIDE, SIDE + i % SIDE);
        vec![[(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| (state(x, y), 0.25)).to_vec()]
    };
    check((0..(SIDE - 1) * SIDE).map(rows).collect(), false, |i| (1 + (i - 1) / SIDE) as f64 / SIDE as f64);
}

/// Solves a walk, and lets its time run out when the solver first reports, so that it is stopped at work.
fn interrupted(length: usize, solver: Solver) -> Solution {
    let mdp = explicit(&with_sinks(walk(length, &[0.3, 0.5])));
    let settings = Settings { solver, tolerance: 1e-20, ..Settings::default() };
    // On a busy machine the time may run out first, and then the solver gets more.
    for seconds in [0.5, 4.0, 32.0] {
        let has_reported = AtomicBool::new(false);
        let wait = |_| {
            if !has_reported.swap(true, Ordering::Relaxed) {
                std::thread::sleep(Duration::from_secs_f64(seconds));
            }
        };
        let (solution, _) = solve(&mdp, &question(mdp.states(), false), &settings, &Watch::new(Some(seconds), &wait));
        if has_reported.into_inner() {
            return solution;
        }
    }
    panic!("{solver:?} never reported");
}

#[test]
fn every_solver_stops_at_its_time_limit_with_honest_bounds() {
    const LENGTH: usize = 200;
    for solver in SOLVERS {
        let solution = interrupted(LENGTH, solver);
        assert_eq!(solution.status, Status::TimeLimit, "{solver:?}");
        assert!(solution.iterations > 0 && solution.sure.contains(1), "{solver:?} had not begun");
        let bounds = solution.bounds.as_ref().unwrap();
        for state in 2..=LENGTH {
            let expected = (state - 1) as f64 / LENGTH as f64;
            assert!(bounds.lower[state] <= expected && expected <= bounds.upper[state], "{solver:?}");
            assert!(
                solution.value[state] == bounds.lower[state]
                    && expected - solution.value[state] <= solution.error_bound
            );
        }
        // The plain program has proven nothing yet when it first reports.
        assert!(solver == Solver::Lp || bounds.lower[LENGTH] > 0.0, "{solver:?} kept nothing of its work");
    }
}

#[test]
fn a_tolerance_below_rounding_is_not_claimed() {
    let mdp = explicit(&with_sinks(walk(10, &[0.4])));
    let (solution, _) = solve(
        &mdp,
        &question(mdp.states(), false),
        &Settings { tolerance: 1e-20, ..Settings::default() },
        &Watch::default(),
    );
    assert!(matches!(solution.status, Status::Failed(_)) && solution.error_bound < 1e-12);
}

#[test]
fn a_large_tangle_with_rare_exits_is_solved() {
    const STATES: usize = 20_000;
    // These maps keep five classes of states apart, so there are five slow modes.
    // Every exit is three times as likely to be safe as not, but the second action also leaks.
    let row = |state: usize, leak: f64| {
        let exit = 2f64.powi(-40) * (1 + state % 7) as f64;
        let moves = [3, 1009, 7717, 15_013].map(|factor| (2 + (factor * state + factor / 2) % STATES, 0.25 - exit));
        [&moves[..], &[(0, exit + leak), (1, 3.0 * exit)]].concat()
    };
    check((0..STATES).map(|state| vec![row(state, 1e-12), row(state, 0.0)]).collect(), false, |_| 0.75);
}

#[test]
fn a_plane_whose_exits_are_too_rare_for_doubles_is_solved() {
    const SIDE: usize = 40;
    let leak = 2f64.powi(-56);
    let rows = |i: usize| {
        let (x, y) = (SIDE + i / SIDE, SIDE + i % SIDE);
        let moves =
            [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| (2 + x % SIDE * SIDE + y % SIDE, 0.25));
        // Only two states have an exit, and the one that is safe is three times as wide.
        let exit = [(0, (0, leak)), (SIDE + 7, (1, 3.0 * leak))].into_iter().filter(|exit| exit.0 == i);
        vec![moves.into_iter().chain(exit.map(|exit| exit.1)).collect()]
    };
    check((0..SIDE * SIDE).map(rows).collect(), false, |_| 0.75);
}

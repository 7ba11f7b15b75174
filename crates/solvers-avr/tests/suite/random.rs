//! Small random multichain MDPs, against enumeration of all their policies.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use safeset_solvers_avr::{permit, prefer_margin, safe_optimal};

use crate::enumeration::{best, earned, gain, limit, policies};
use crate::*;

fn models() -> impl Strategy<Value = Rows> {
    (1..6usize)
        .prop_flat_map(|states| vec(vec(vec((0..states + 2, (1..5).prop_map(f64::from)), 1..4), 1..4), states))
        .prop_map(with_sinks)
}

fn close(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_best_gain_is_the_probability_that_every_solver_finds_and_attains(rows in models(), reach_avoid: bool) {
        let (mdp, question) = (explicit(&rows), question(rows.len(), reach_avoid));
        let expected = best(policies(&rows).iter().map(|policy| gain(&rows, &question, policy)));
        for solver in SOLVERS.into_iter().filter(|solver| solver.applies(reach_avoid, false).is_ok()) {
            let mut solution = solved(&mdp, &question, solver);
            prop_assert_eq!(&solution.status, &Status::Converged);
            prop_assert!(close(&solution.value, &expected, solution.error_bound + 1e-13), "{solver:?}");
            prop_assert!(close(&gain(&rows, &question, &solution.policy[0]), &expected, TOLERANCE), "{solver:?}");
            permit(&mdp, &question, &mut solution);
            prefer_margin(&mdp, &question, (0..rows.len()).map(|state| state as f64).collect(), &mut solution);
            prop_assert!(close(&gain(&rows, &question, &solution.policy[0]), &expected, TOLERANCE), "the tie-break after {solver:?}");
        }
    }

    #[test]
    fn the_three_lemmas_hold(rows in models()) {
        let question = question(rows.len(), false);
        let solution = solved(&explicit(&rows), &question, Solver::Auto);
        let expected = best(policies(&rows).iter().map(|policy| gain(&rows, &question, policy)));
        for policy in policies(&rows) {
            let recurs = |state: usize| limit(&rows, &question, &policy)[state][state] > 1e-12;
            prop_assert!(!question.constraint.without(&solution.sure).iter().any(recurs), "a state of C outside K recurs");
        }
        prop_assert_eq!(solution.value[0], 0.0);
        prop_assert_eq!(&solution.sure, &StateSet::from_fn(rows.len(), |state| expected[state] > 1.0 - 1e-12));
    }

    #[test]
    fn a_level_set_holds_the_states_from_which_some_policy_is_that_safe_and_grows_with_the_constraint(rows in models()) {
        let wide = question(rows.len(), false);
        let narrow = Question { constraint: StateSet::from_fn(rows.len(), |state| state != 0 && state != 2), ..wide.clone() };
        let solutions = [&narrow, &wide].map(|question| solved(&explicit(&rows), question, Solver::Auto));
        for alpha in [0.013, 0.21, 0.47, 0.5, 0.77, 0.93] {
            let levels = solutions.each_ref().map(|own| StateSet::from_fn(rows.len(), |state| own.value[state] >= alpha - TOLERANCE));
            let gains: Vec<_> = policies(&rows).iter().map(|policy| gain(&rows, &wide, policy)).collect();
            let attained = StateSet::from_fn(rows.len(), |state| gains.iter().any(|gain| gain[state] >= alpha - 1e-12));
            prop_assert_eq!(&levels[1], &attained);
            prop_assert_eq!(levels[0].without(&levels[1]).count(), 0);
        }
    }

    #[test]
    fn the_primal_and_dual_objectives_agree_before_any_polishing(rows in models()) {
        let (mdp, question) = (explicit(&rows), question(rows.len(), false));
        let mean = best(policies(&rows).iter().map(|policy| gain(&rows, &question, policy))).iter().sum::<f64>() / rows.len() as f64;
        for solver in [Solver::Lp, Solver::LpPrimal, Solver::LpDual] {
            let program = solve(&mdp, &question, &Settings { solver, ..Settings::default() }, &Watch::default()).1.unwrap();
            prop_assert!((program.objective - mean).abs() < 1e-7, "{solver:?}");
        }
    }

    #[test]
    fn safe_optimal_earns_the_most_of_all_the_safest_policies(rows in models(), pay in vec(-5.0..5.0f64, 21)) {
        let (mdp, question, all) = (explicit(&rows), question(rows.len(), false), policies(&rows));
        let reward = |state: usize, action: usize| pay[3 * state + action];
        let safest = best(all.iter().map(|policy| gain(&rows, &question, policy)));
        let expected = best(all.iter().filter(|policy| close(&gain(&rows, &question, policy), &safest, 1e-11)).map(|policy| earned(&rows, &question, policy, reward, 0.8)));
        let mut solution = solved(&mdp, &question, Solver::Auto);
        let rewards = |state: usize, out: &mut Vec<f64>| *out = (0..rows[state].len()).map(|action| reward(state, action)).collect();
        let earnings = safe_optimal(&mdp, &question, &rewards, 0.8, TOLERANCE, &mut solution, &Watch::default());
        prop_assert!(close(&earnings.reward, &expected, 1e-6));
        prop_assert!(close(&earned(&rows, &question, &solution.policy[0], reward, 0.8), &expected, 1e-6));
        prop_assert!(close(&gain(&rows, &question, &solution.policy[0]), &safest, TOLERANCE));
    }
}

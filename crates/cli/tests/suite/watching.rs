//! The engine's progress, cancellation and limits.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use safeset::*;

use crate::library::line;

/// A problem for each way through the engine.
fn problems() -> Vec<Problem> {
    let system = System::builder("plane")
        .state("x", State::real(-1, 1, 61))
        .state("y", State::real(-1, 1, 41))
        .input("u", Input::range(-0.3, 0.3, 3))
        .noise("w", Noise::normal(0, 0.1).clamp(-0.2, 0.2))
        .next([("x", "1.3 * x + 0.1 * y + u + w * (1 + 0.1 * x)"), ("y", "0.7 * y + 0.2 * x")])
        .constraint(Region::within([("x", [-0.9, 0.9])]))
        .target(Region::condition("x > 0.6"))
        .reward("x")
        .build()
        .unwrap();
    let on = |abstraction| Problem::builder(system.clone()).abstraction(abstraction);
    let mut all = vec![
        on(Abstraction::Sampled).method(Method::Mdr { lambda: 0.1 }),
        on(Abstraction::Sampled).method(Method::Avr(Solver::Lp)).samples(10),
        on(Abstraction::Sampled).method(Method::Avr(Solver::PolicyIteration)),
    ];
    for abstraction in [Abstraction::Sampled, Abstraction::Certified] {
        all.push(on(abstraction));
        all.push(on(abstraction).horizon(5));
        all.push(on(abstraction).specification(Specification::ReachAvoid));
        all.push(on(abstraction).method(Method::SafeOptimal { discount: 0.9 }));
    }
    all.push(Problem::builder(line().build().unwrap()).abstraction(Abstraction::Exact));
    all.into_iter().map(|problem| problem.build().unwrap()).collect()
}

fn solve_and_simulate(engine: &Engine, problem: &Problem) -> Result<Simulation, Error> {
    let start = vec![0.0; problem.system().unwrap().states().len()];
    engine.simulate(&engine.solve(problem)?, &Trial::new(640).from_point(&start).steps(5))
}

fn reports(problem: &Problem) -> Vec<Progress> {
    let seen = Mutex::new(Vec::new());
    let engine = Engine::new().threads(1).observer(|progress| seen.lock().unwrap().push(progress));
    solve_and_simulate(&engine, problem).unwrap();
    drop(engine);
    seen.into_inner().unwrap()
}

#[test]
fn every_phase_is_reported_in_its_order() {
    for problem in problems() {
        let reports = reports(&problem);
        let mut phases: Vec<Phase> = reports.iter().map(Progress::phase).collect();
        phases.dedup();
        assert_eq!(
            phases,
            [Phase::Checking, Phase::Building, Phase::Checking, Phase::Solving, Phase::Policy, Phase::Simulating]
        );
        assert_eq!(reports.last().unwrap().fraction(), Some(1.0));
        if problem.horizon().is_some() {
            assert!(reports.iter().any(|report| report.to_string() == "solving: step 2 of 5"));
        }
    }
}

#[test]
fn work_that_is_cancelled_at_any_report_ends_there() {
    for problem in problems() {
        let all = reports(&problem);
        // The first few reports of each phase, and others in between.
        let is_early = |at: usize| at < 3 || all[at - 3].phase() != all[at].phase();
        for last in (0..all.len()).filter(|&at| is_early(at) || at % (all.len() / 8 + 1) == 0) {
            let cancel = Cancel::new();
            let count = AtomicUsize::new(0);
            let engine = Engine::new().threads(1).cancelled_by(&cancel).observer(|_| {
                if count.fetch_add(1, Ordering::Relaxed) == last {
                    cancel.cancel();
                }
            });
            assert_eq!(solve_and_simulate(&engine, &problem).unwrap_err().kind(), ErrorKind::Cancelled);
            let late = count.load(Ordering::Relaxed) - 1 - last;
            assert!(late <= 2, "{late} reports after `{}`, for {:?}", all[last], problem.method());
        }
    }
}

#[test]
fn a_time_limit_leaves_an_answer_whose_bounds_hold() {
    let problem = problems().swap_remove(3);
    let hurried = solve(&problem.to_builder().time_limit(1e-9).build().unwrap()).unwrap();
    assert_eq!(hurried.status(), Status::TimeLimit);
    assert!(hurried.controller().unwrap_err().message().contains("time limit"));
    for (rough, right) in hurried.values().iter().zip(solve(&problem).unwrap().values()) {
        assert!((rough - right).abs() <= hurried.error_bound());
    }
}

#[test]
fn a_problem_beyond_the_memory_is_refused_with_a_grid_that_fits() {
    let engine = Engine::new().memory(300 << 20);
    let error = engine.solve(&load("inverted-pendulum", &["sweep.grid=5001"]).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Resources);
    let grid = error.hint().unwrap().trim_start_matches("the grid ").trim_end_matches(" would fit");
    let smaller = load("inverted-pendulum", &[&format!("sweep.grid={grid}")]).unwrap();
    assert_eq!(engine.solve(&smaller).unwrap().status(), Status::Converged);
}

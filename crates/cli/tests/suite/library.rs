//! The front door, as a Rust program meets it.

use safeset::*;
use serde_json::json;

use crate::sandbox::*;

/// The system of [`LINE`].
pub(crate) fn line() -> SystemBuilder {
    System::builder("line")
        .state("x", State::real(-2, 2, 41))
        .input("u", Input::values([-0.5, 0.0, 0.5]))
        .parameter("a", 1.2)
        .noise("w", Noise::normal(0, 0.2).clamp(-0.2, 0.2))
        .next([("x", "a * x + u + w")])
        .constraint(Region::within([("x", [-2, 2])]))
}

/// Uses every key of a system file.
const RICH: &str = "\
system:
  dt: 0.2
  parameters: {k: 2 * dt}
  states:
    x: {range: [-1, 1], points: 21, boundary: [clamp, unsafe], unit: m}
    a: {range: [-pi, pi], points: 12, boundary: periodic}
    n: {integers: [0, 1]}
  inputs: {u: {range: [-1, 1], points: 3}, v: {values: [0, k]}}
  noise:
    p: {data: d.csv}
    w: {uniform: {low: -1, high: 1}, truncate: [-0.5, .inf]}
    q: {data: d.csv, clamp: [-1, 0.1]}
    z: {values: [0, 1], weights: [3, 1]}
  define: {push: u + 0.5 * w + p}
  derivative: {x: push + k * sin(a), a: 3 * v + q + z, n: 0}
  integrator: euler
  constraint: {all: [{box: {x: [-.inf, 0.9]}}, {not: {ball: {center: {x: 0, a: 3}, radius: 0.3}}}]}
  target: {any: [{where: x < -0.8}, {where: n == 1}]}
  initial: {x: 0.5, a: 0, n: 0}
  reward: -x^2 - u^2
";

fn rich() -> System {
    let data = Samples::new(vec![vec![0.1, -0.2, 0.3], vec![0.5, 0.0, -0.5]]);
    System::builder("m")
        .dt(0.2)
        .parameter("k", "2 * dt")
        .state("x", State::real(-1, 1, 21).boundary(Boundary::Clamp, Boundary::Unsafe).unit("m"))
        .state("a", State::real("-pi", "pi", 12).boundary(Boundary::Periodic, Boundary::Periodic))
        .state("n", State::integers(0, 1))
        .input("u", Input::range(-1, 1, 3))
        .input("v", Input::values(["0", "k"]))
        .noise("p", Noise::measured(&data, 0))
        .noise("w", Noise::uniform(-1, 1).truncate(-0.5, f64::INFINITY))
        .noise("q", Noise::measured(&data, 1).clamp(-1, 0.1))
        .noise("z", Noise::weighted([0, 1], [3, 1]))
        .define("push", "u + 0.5 * w + p")
        .derivative([("x", "push + k * sin(a)"), ("a", "3 * v + q + z"), ("n", "0")])
        .integrator(Integrator::Euler)
        .constraint(Region::all([
            Region::within([("x", [f64::NEG_INFINITY, 0.9])]),
            Region::ball([("x", 0), ("a", 3)], 0.3).complement(),
        ]))
        .target(Region::any([Region::condition("x < -0.8"), Region::condition("n == 1")]))
        .initial([("x", 0.5), ("a", 0.0), ("n", 0.0)])
        .reward("-x^2 - u^2")
        .build()
        .unwrap()
}

#[test]
fn a_built_system_a_loaded_one_and_the_command_give_the_same_bits() {
    let problem = || Problem::builder(rich());
    let law = Feedback::new([("u", "-3 * x"), ("v", "0")]);
    for (keys, built) in [
        ("", problem()),
        (
            "abstraction: {samples: 7, sharing: per-pair}\nsweep: {seed: 5}",
            problem().samples(7).sharing(Sharing::PerPair).seed(5),
        ),
        ("specification: {horizon: 4}", problem().horizon(4)),
        (
            "abstraction: {kind: certified}\nspecification: {kind: reach-avoid, horizon: 6}",
            problem().abstraction(Abstraction::Certified).specification(Specification::ReachAvoid).horizon(6),
        ),
        ("methods: {avr: {solver: lp, tolerance: 1e-6}}", problem().method(Method::Avr(Solver::Lp)).tolerance(1e-6)),
        ("methods: {mdr: {lambda: 0.1}}", problem().method(Method::Mdr { lambda: 0.1 })),
        ("methods: {safe-optimal: {discount: 0.5}}", problem().method(Method::SafeOptimal { discount: 0.5 })),
        ("methods: {feedback: {u: -3 * x, v: 0}}", problem().method(Method::Feedback(law))),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("d.csv", "p,q\n0.1,0.5\n-0.2,0\n0.3,-0.5\n").write("m.yaml", format!("{RICH}{keys}"));
        sandbox.ok("run m.yaml --out out --no-figures");
        let record = sandbox.record(json!({}));
        let stored_controller = sandbox.files("out", |name| name.ends_with("controller.bin")).into_values().next();
        let simulated = sandbox.json("simulate out --rollouts 300 --steps 4 --seed 2 --no-figures");

        for problem in [built.build().unwrap(), load(sandbox.path("m.yaml"), &[]).unwrap()] {
            let answer = solve(&problem).unwrap();
            assert_eq!(answer.values(), sandbox.column("", "value"), "{keys}");
            assert!(answer.values().iter().any(|&value| value != answer.values()[0]), "{keys}");
            assert_eq!(answer.safe().into_iter().map(f64::from).collect::<Vec<_>>(), sandbox.column("", "safe"));
            assert_eq!(answer.upper().is_some(), keys.contains("certified"));
            assert_eq!(answer.value_at(&[0.5, 0.0, 0.0]).unwrap(), record["initial_value"]);
            assert_eq!(answer.status().to_string(), record["status"]);
            assert_eq!(answer.error_bound(), record["error_bound"]);
            assert_eq!(json!(answer.warnings()), record["warnings"]);
            match answer.controller() {
                Ok(controller) => assert_eq!(Some(controller.to_bytes()), stored_controller),
                Err(error) => assert!(keys.contains(problem.method().name()) && error.message().contains("`avr`")),
            }
            let simulation = answer.simulate(&Trial::new(300).steps(4).seed(2)).unwrap();
            assert_eq!(simulation.successes, simulated["successes"]);
            assert_eq!(json!(simulation.mean_reward), simulated["mean_reward"]);
            assert_eq!(simulation.verdict.to_string(), simulated["verdict"]);
        }
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.to_string().contains(words), "expected `{words}` in: {error}");
    assert_eq!(error.kind(), ErrorKind::Input);
}

#[test]
fn a_built_system_is_held_to_the_limits_of_a_file() {
    let with_states = |count: usize| {
        let names = (1..count).map(|i| format!("y{i}"));
        names.fold(line(), |system, name| system.state(&name, State::integers(0, 0)).next([(&name, 0)])).build()
    };
    assert_eq!(with_states(16).unwrap().states().len(), 16);
    assert_refused(with_states(17), "from 1 to 16 `states`, but this has 17");

    let noisy = (0..61).fold(line(), |system, i| system.noise(format!("w{i}"), Noise::values([0])));
    let nested = (0..70).fold(Region::condition("x > 0"), |region, _| region.complement());
    let measured = |columns, column| line().noise("d", Noise::measured(&Samples::new(columns), column));
    for (system, words) in [
        (noisy, "noise.w60: there are more than the limit of 63"),
        (line().input("v", Input::range(0, 1, 500_000)), "the limit is 1000000"),
        (line().state("y", State::real(0, 1, usize::MAX)), "states.y"),
        (line().state("y", State::real(1, 0, 5)), "states.y.range: this range is reversed"),
        (line().state("y", State::real(0, f64::NAN, 5)), "finite"),
        (line().state("y", State::real(0, 1, 5).boundary(Boundary::Periodic, Boundary::Safe)), "applies to both"),
        (line().state("y", State::real(0, 1, 5)), "the state `y` is missing"),
        (line().state("x", State::real(0, 1, 5)), "used twice"),
        (line().next([("x", "x")]), "next.x: `x` is given twice"),
        (line().define("d", "x + uu"), "did you mean `u`?"),
        (line().target(Region::within([("x", [0, 1]), ("x", [1, 2])])), "given twice"),
        (line().target(nested), "nested more than the limit"),
        (line().initial([("x", 3)]), "outside the range"),
        (line().noise("z", Noise::normal(0, -1)), "noise.z"),
        (measured(vec![vec![0.0]], 1), "no column 1"),
        (measured(vec![vec![0.0], vec![]], 0), "differ in length"),
        (measured(vec![vec![]], 0), "must number from 1"),
        (measured(vec![vec![0.0, f64::NAN]], 0), "sample 1 is NaN"),
        (System::builder("empty"), "but this has 0"),
    ] {
        assert_refused(system.build(), words);
    }
}

#[test]
fn a_seventeenth_axis_is_refused_by_the_released_entry_points_too() {
    let mut system = system(LINE);
    let axes = std::iter::repeat_n(Axis::integers(0, 1, [Boundary::Unsafe; 2]).unwrap(), 17);
    system.grid = Grid::new(axes.collect()).unwrap();
    let all = safeset_mdp::StateSet::from_fn(system.grid.nodes() + 2, |_| true);
    let kind = safeset_abstraction::Kind::Exact;
    for fault in [
        safeset_abstraction::question(&system, false, None).err(),
        safeset_abstraction::size(&system, kind).err(),
        safeset_abstraction::build(&system, kind, &all, true).err(),
        safeset_certified::size(&system, 1.0).err(),
        safeset_certified::Game::build(&system, 1e9).err(),
    ] {
        assert!(fault.unwrap().message.contains("but this has 17"));
    }
}

#[test]
fn settings_that_make_no_sense_are_refused_before_any_work() {
    let problem = || Problem::builder(line().build().unwrap());
    let certified = || problem().abstraction(Abstraction::Certified);
    for (problem, words) in [
        (problem().samples(0), "abstraction.samples"),
        (problem().horizon(2_000_000), "specification.horizon"),
        (problem().tolerance(f64::NAN), "between 0 and 1"),
        (problem().time_limit(-1.0), "must be positive"),
        (problem().specification(Specification::ReachAvoid), "needs a `target`"),
        (problem().method(Method::Mdr { lambda: f64::INFINITY }), "finite"),
        (problem().method(Method::Mdr { lambda: 0.0 }).horizon(3), "infinite horizon"),
        (problem().method(Method::SafeOptimal { discount: 0.5 }), "`reward`"),
        (problem().method(Method::Feedback(Feedback::new([("u", "w")]))), "cannot depend on the noise"),
        (certified().method(Method::Avr(Solver::Lp)), "is a game"),
        (certified().method(Method::Mdr { lambda: 0.0 }), "does not apply"),
    ] {
        assert_refused(problem.build(), words);
    }
    assert_refused(solve(&problem().method(Method::Avr(Solver::Lp)).horizon(3).build().unwrap()), "backward induction");

    let answer = solve(&problem().horizon(3).build().unwrap()).unwrap();
    assert_refused(answer.value_at(&[0.0, 0.0]), "a number for each of x");
    assert_refused(answer.value_at(&[f64::NAN]), "finite");
    assert_refused(answer.simulate(&Trial::new(0)), "from 1 to");
    assert_refused(answer.simulate(&Trial::new(1).steps(4)), "horizon is 3");
    assert_refused(answer.simulate(&Trial::new(1).from_point(&[])), "a number for each of x");
    assert_refused(answer.simulate(&Trial::new(1).filtered(Feedback::new([("v", 0)]))), "unknown input `v`");
    assert_eq!(answer.value_at(&[2.5]).unwrap(), 0.0);
}

#[test]
fn a_loaded_problem_keeps_its_lines_and_its_warnings() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.yaml", LINE.replace("a * x", "a * sqrt(x)"));
    let error = solve(&load(sandbox.path("bad.yaml"), &[]).unwrap()).unwrap_err();
    assert_eq!(error.place().unwrap().line, 9, "{error}");

    sandbox.write("line.yaml", LINE);
    assert_refused(load(sandbox.path("line.yaml"), &["sweep.seed=[1,2]"]), "has 2 problems");
    assert_eq!(load_all(sandbox.path("line.yaml"), &["sweep.seed=[1,2]"]).unwrap().len(), 2);

    sandbox.write("d.csv", "w\n0.1\n-0.2\n0.3\n0.25\n0.45\n");
    sandbox.write("data.yaml", LINE.replace("normal: {mean: 0, std: 0.2}", "data: d.csv"));
    let warning = sandbox.ok("check data.yaml").err;
    let answer = solve(&load(sandbox.path("data.yaml"), &[]).unwrap()).unwrap();
    assert!(warning.contains("d.csv") && answer.warnings()[0].contains("d.csv"), "{warning} {answer:?}");
}

#[test]
fn a_model_file_is_solved_and_has_no_controller() {
    let sandbox = Sandbox::new();
    sandbox.write("m.tra", "3 3 5\n0 0 0 1/2\n0 0 1 1/8\n0 0 2 3/8\n1 0 1 1\n2 0 2 1\n");
    sandbox.write("m.lab", "0=\"init\" 1=\"unsafe\"\n0: 0\n1: 1\n").write("m.yaml", "model: {file: m.tra}");
    let problem = load(sandbox.path("m.yaml"), &[]).unwrap();
    let answer = solve(&problem).unwrap();
    assert_close(answer.metrics().initial_value.unwrap(), 0.75, 1e-8);
    assert_eq!(answer.safe(), [false, false, true]);
    assert_refused(answer.controller(), "needs a system");
    assert_refused(problem.to_builder().abstraction(Abstraction::Exact).build(), "finite already");
    assert_close(solve(&problem.to_builder().horizon(1).build().unwrap()).unwrap().values()[0], 0.875, 1e-12);
}

#[test]
fn the_filter_saves_a_law_that_fails_alone() {
    let answer = solve(&Problem::builder(line().build().unwrap()).abstraction(Abstraction::Certified).build().unwrap());
    let answer = answer.unwrap();
    let trial = Trial::new(200).from_point(&[0.0]);
    let reckless = || Feedback::new([("u", 0.5)]);
    let alone = answer.simulate(&trial.clone().feedback(reckless())).unwrap();
    let filtered = answer.simulate(&trial.filtered(reckless())).unwrap();
    assert_eq!((alone.successes, alone.verdict), (0, Verdict::WorseLaw));
    assert_eq!((filtered.successes, filtered.verdict), (200, Verdict::Consistent));
    assert!(filtered.interventions > Some(0));
}

#[test]
fn problems_and_answers_can_go_to_other_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Answer, Error, Engine, Cancel, Simulation, SystemBuilder)>();
    let problem = Problem::builder(line().build().unwrap()).build().unwrap();
    let on = |threads| {
        let problem = problem.clone();
        std::thread::spawn(move || Engine::new().threads(threads).solve(&problem).unwrap()).join().unwrap()
    };
    assert_eq!(on(1).values(), on(3).values());
}

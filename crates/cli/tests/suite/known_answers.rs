//! Answers from independent implementations, and from Storm.

use serde_json::json;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::sandbox::*;

/// The sizes at the levels 1, 0.99, 0.9 and 0.4, the mean gain, and for each lambda the safe states and mean Z.
fn check_with_quantiles(system: &str, clamp: f64, sizes: [u64; 4], gain: f64, baseline: [(f64, u64, f64); 4]) {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        (0..100)
            .map(|i| format!("{}\n", Normal::standard().inverse_cdf((f64::from(i) + 0.5) / 100.0)))
            .collect::<String>(),
    );
    let lambdas = baseline.map(|row| row.0);
    let system = format!("{{extends: {system}, noise: {{d: {{data: d.csv, clamp: [-{clamp}, {clamp}]}}}}}}");
    sandbox.write("m.yaml", format!("system: {system}\nalphas: [1, 0.99, 0.9, 0.4]\nmethods: {{avr: {{solver: [auto, lp]}}, mdr: {{lambda: {lambdas:?}}}}}"));
    sandbox.ok("run m.yaml --out out --no-figures");
    for solver in ["auto", "lp"] {
        let record = sandbox.record(json!({"solver": solver}));
        assert_eq!([0, 1, 2, 3].map(|i| record["levels"][i][1].as_u64().unwrap()), sizes);
        assert_close(number(&record["mean_value"]), gain, 1e-9);
    }
    assert_close(number(&sandbox.record(json!({"solver": "lp"}))["lp_objective"]), gain, 1e-7);
    for (lambda, safe, mean) in baseline {
        let record = sandbox.record(json!({"lambda": lambda}));
        assert_eq!(record["safe_states"], safe);
        assert_close(number(&record["mean_value"]), mean, 1e-9);
    }
    assert_eq!(sandbox.column("--where lambda=0", "safe"), sandbox.column("--where solver=auto", "safe"));
}

#[test]
fn the_double_integrator_has_its_known_answers() {
    let baseline = [
        (0.0, 7023, -0.331756065),
        (0.01, 7524, -0.328399231),
        (0.015, 8120, -0.326785341),
        (0.02, 8529, -0.325199089),
    ];
    check_with_quantiles("double-integrator", 1.0, [7023, 7644, 7931, 8323], 0.318180696, baseline);
}

#[test]
fn the_pendulum_has_its_known_answers() {
    let baseline =
        [(0.0, 3754, -0.133667779), (0.1, 3754, -0.125260433), (0.2, 4132, -0.117454154), (0.3, 5449, -0.110297183)];
    check_with_quantiles("inverted-pendulum", 0.75, [3754, 4992, 5910, 7479], 0.178097003, baseline);
}

#[test]
fn the_papers_systems_have_their_known_exact_answers_and_no_warnings() {
    let sandbox = Sandbox::running("system: [double-integrator, inverted-pendulum]\nabstraction: {kind: exact}");
    for (system, sure, gain) in [("double-integrator", 7023, 0.318024828), ("inverted-pendulum", 3754, 0.178156060)] {
        let record = sandbox.record(json!({"system": system}));
        assert_eq!(record["safe_states"], sure);
        assert_close(number(&record["mean_value"]), gain, 1e-9);
        assert_eq!(sandbox.ok(&format!("check {system} --set sweep.grid=[161,201] --set abstraction.kind=[sampled,exact] --set abstraction.sharing=[shared,per-pair]")).err, "");
    }
}

#[test]
fn the_rooms_and_the_building_have_their_known_answers() {
    for (system, most, mean) in [("room-heating", 0.973412, 0.873399), ("building", 0.999871, 0.984476)] {
        let sandbox = Sandbox::running(&format!("system: {system}"));
        assert_close(sandbox.column("", "value").into_iter().fold(0.0, f64::max), most, 1e-6);
        assert_close(number(&sandbox.record(json!({}))["mean_value"]), mean, 1e-6);
    }
}

#[test]
fn the_other_built_in_systems_have_answers_that_are_not_trivial() {
    let sandbox = Sandbox::running("system: [anaesthesia, parking, van-der-pol, river-crossing, air3d, dubins-track]");
    for record in sandbox.records() {
        assert!(
            (0.01..0.999).contains(&number(&record["mean_value"])) && number(&record["initial_value"]) > 0.1,
            "{record}"
        );
    }
    for system in ["anaesthesia", "parking", "van-der-pol"] {
        let simulation = sandbox.json(&format!("simulate out --where system={system} --rollouts 4000 --no-figures"));
        assert_close(number(&simulation["rate"]), number(&simulation["predicted"]), 0.01);
    }
}

#[test]
fn a_clock_that_wraps_is_safe_everywhere() {
    let sandbox = Sandbox::running(
        "states: {h: {integers: [0, 4]}}\nnext: {h: 'mod(h - 2, 5)'}\nconstraint: {box: {h: [0, 4]}}\nabstraction: {kind: [sampled, exact, certified]}",
    );
    assert!(sandbox.records().iter().all(|record| record["safe_states"] == 5 && record["mean_value"] == 1.0));
}

#[test]
fn a_noise_of_no_spread_leaves_the_constraint_safe() {
    let text = "states: {x: {range: [0, 1], points: 11}}\nnoise: {w: {normal: {mean: 0, std: 0}}}\nnext: {x: x + w}\nconstraint: {box: {x: [0.2, 0.7]}}\nabstraction: {kind: [sampled, exact]}";
    assert!(
        Sandbox::running(text).records().iter().all(|record| record["safe_states"] == 6 && record["seed"].is_null())
    );
}

#[test]
fn each_boundary_decides_what_lies_beyond_it() {
    let walk = |boundary: &str, question: &str| {
        let sets = "constraint: {box: {x: [-1, 9]}}\ntarget: {where: x == 3}";
        Sandbox::running(&format!(
            "states: {{x: {{integers: [1, 3], boundary: {boundary}}}}}\nnoise: {{w: {{values: [-1, 1], weights: [1, 3]}}}}\nnext: {{x: x + w}}\n{sets}\nspecification: {question}"
        ))
    };
    for (boundary, question, expected) in [
        ("[unsafe, safe]", "{}", [27.0 / 40.0, 36.0 / 40.0, 39.0 / 40.0]),
        ("[unsafe, clamp]", "{horizon: 1}", [0.75, 1.0, 1.0]),
        ("periodic", "{}", [1.0; 3]),
        ("safe", "{kind: reach-avoid}", [9.0 / 13.0, 12.0 / 13.0, 1.0]),
        ("clamp", "{kind: reach-avoid, horizon: 2}", [9.0 / 16.0, 0.75, 1.0]),
    ] {
        walk(boundary, question)
            .column("", "value")
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_close(found, expected, 1e-8));
    }
    let sandbox = walk("[unsafe, safe]", "{}");
    assert_eq!(
        [sandbox.json("query out --at x=0")["value"].clone(), sandbox.json("query out --at x=7")["value"].clone()],
        [0.0, 1.0]
    );
}

#[test]
fn the_integrators_take_their_classical_steps() {
    for (integrator, expected) in [("euler", 1.5), ("rk4", 1.0 + 0.5 + 0.125 + 0.125 / 6.0 + 0.0625 / 24.0)] {
        let system = system(&format!(
            "dt: 0.5\nstates: {{x: {{range: [0, 9], step: 1}}}}\nderivative: {{x: x}}\nintegrator: {integrator}\nconstraint: {{where: x < 9}}"
        ));
        assert_close(system.graph.tape(&system.next).evaluate(&[1.0], &mut Vec::new())[0], expected, 1e-15);
    }
}

#[test]
fn the_default_policy_survives_on_the_continuous_systems() {
    let sandbox = Sandbox::running("system: [double-integrator, inverted-pendulum]");
    for system in ["double-integrator", "inverted-pendulum"] {
        assert!(
            number(
                &sandbox.json(&format!("simulate out --where system={system} --rollouts 5000 --no-figures"))["rate"]
            ) >= 0.995,
            "{system}"
        );
    }
}

#[test]
fn a_box_or_a_ball_wraps_around_a_periodic_axis() {
    for obstacle in ["box: {x: [-1.5, 1.5]}", "ball: {center: {x: 10}, radius: 1.5}"] {
        let text = format!(
            "states: {{x: {{range: [0, 10], points: 10, boundary: periodic}}}}\nnext: {{x: x}}\nconstraint: {{not: {{{obstacle}}}}}"
        );
        assert_eq!(Sandbox::running(&text).column("", "safe"), [0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0]);
    }
}

#[test]
fn rounding_does_not_decide_for_an_integer_state_either() {
    let text = "states: {n: {integers: [0, 9]}}\nnext: {n: n}\nconstraint: {box: {n: [0.1*3*10, 9]}}\nabstraction: {kind: [exact, certified]}";
    assert!(Sandbox::running(text).records().iter().all(|record| record["safe_states"] == 7));
}

#[test]
fn exits_too_rare_for_the_arithmetic_end_in_honest_bounds() {
    let text = "states: {x: {range: [-2, 2], points: 41, boundary: [unsafe, safe]}}\nnoise: {w: {normal: {std: 0.1}}}\nnext: {x: 0.5*x + w}\nconstraint: {box: {}}\nabstraction: {kind: exact}";
    let sandbox = Sandbox::new();
    assert!(sandbox.write("m.yaml", text).exits(1, "run m.yaml --out out --no-figures").err.contains("too rare"));
    assert_close(sandbox.column("", "value")[20], 0.5, number(&sandbox.record(json!({}))["error_bound"]));
}

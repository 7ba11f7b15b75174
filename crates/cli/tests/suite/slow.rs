//! Systems that mix slowly, from the file to the answer.

use serde_json::json;

use crate::sandbox::*;

#[test]
fn a_well_with_rare_exits_is_left_either_way_alike() {
    // The second is left only after some 1e15 steps.
    for std in ["parameters.s=0.1", "parameters.s=0.075"] {
        let answer = solved(&example("well"), &["sweep.grid={x: 41, y: 11}", std]);
        assert_close(answer.metrics().initial_value.unwrap(), 0.5, 1e-8);
        assert!(answer.metrics().iterations < 5000);
    }
}

#[test]
fn a_walk_without_control_is_as_safe_as_it_is_far_along() {
    // Steps of one cell at the most leave by the very next cell.
    let answer = solved(
        &example("walk"),
        &["parameters.a=0", "noise.d={uniform: {low: -0.01, high: 0.01}}", "sweep.grid={y: 21}"],
    );
    for (node, &value) in answer.values().iter().enumerate() {
        assert_close(value, (node / 21 + 1) as f64 / 102.0, 1e-8);
    }
}

#[test]
fn waiting_in_the_open_does_not_keep_the_bounds_apart() {
    let forever = solved(&example("two-rooms"), &["sweep.grid=31"]);
    let long = solved(&example("two-rooms"), &["sweep.grid=31", "specification.horizon=300"]);
    let [forever, long] = [forever, long].map(|answer| answer.metrics().initial_value.unwrap());
    assert!(long - 1e-8 <= forever && forever < long + 0.01, "{forever} against {long}");
}

fn assert_certified(answer: &safeset::Answer, expected: f64, gap: f64) {
    let (lower, upper) = (answer.metrics().initial_lower.unwrap(), answer.metrics().initial_upper.unwrap());
    assert!(lower <= expected && expected <= upper && upper - lower <= gap, "[{lower}, {upper}] for {expected}");
}

#[test]
fn whole_numbers_are_certified_at_their_exact_values() {
    assert_certified(&solved(&example("ladder"), &[]), 0.7, 1e-8);
    assert_certified(&solved(&example("ruin"), &["inputs.u.values=[1]"]), 0.5, 1e-8);
    // Standing still is an end component.
    let waiting = ["inputs.u.values=[0, 1]", "target={where: n == 1000}", "specification.kind=reach-avoid"];
    assert_certified(&solved(&example("ruin"), &waiting), 501.0 / 1001.0, 1e-8);
}

#[test]
fn masses_that_are_long_sums_do_not_tilt_a_certified_walk() {
    let list = |numbers: Vec<i32>| format!("{numbers:?}");
    let text = format!(
        "states: {{n: {{integers: [0, 4000], boundary: [unsafe, safe]}}}}\nnoise: {{d: {{values: {}, weights: {}}}, e: {{values: {}}}}}\n\
         next: {{n: 'n + clamp(d*e, -1, 1)'}}\nconstraint: {{box: {{n: [0, 4000]}}}}\ninitial: {{n: 2000}}\nabstraction: {{kind: certified}}",
        list([-1].into_iter().chain(1..=30).collect()),
        list([30].into_iter().chain([1; 30]).collect()),
        list((1..=32).collect())
    );
    assert_certified(&solved(&text, &["methods.avr.tolerance=1e-6"]), 0.5, 1e-6);
}

/// A fair walk, beside a real state whose cell the opponent picks.
const OPPOSED: &str = "
states: {n: {integers: [1, 299], boundary: [unsafe, safe]}, x: {range: [0, 1], points: 3, boundary: clamp}}
noise: {r: {uniform: {low: 0, high: 1}}, w: {uniform: {low: 0, high: 1}}}
next: {n: 'n + if(r < 0.5, 1, -1)', x: 0.5*x + w}
constraint: {box: {n: [1, 299]}}
initial: {n: 100, x: 0.5}
abstraction: {kind: certified}
";

#[test]
fn a_slow_game_is_solved_for_both_sides() {
    let fair = solved(OPPOSED, &[]);
    assert_certified(&fair, 1.0 / 3.0, 1e-6);
    assert!(fair.metrics().iterations < 5000);
}

#[test]
fn a_run_whose_bounds_stop_closing_keeps_them_and_its_controller() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", example("well"));
    let outcome =
        sandbox.exits(1, "run m.yaml --out out --no-figures --set sweep.grid=21 --set methods.avr.tolerance=1e-17");
    for words in ["stopped closing", "finite horizon", "that of the start lies from 0.4999"] {
        assert!(outcome.err.contains(words), "{}", outcome.err);
    }
    assert_eq!(sandbox.record(json!({}))["status"], "failed");
    let row = sandbox.json("query out --at x=0,y=0");
    assert!(number(&row["value"]) <= 0.5 && 0.5 <= number(&row["upper"]) && number(&row["upper"]) < 0.5001, "{row}");
    assert!(row["input_u"].is_number());
    sandbox.ok("export out --format controller --to own.controller");
}

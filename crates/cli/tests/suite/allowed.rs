//! Inputs that may be used only in some states.

use std::fmt::Write;

use safeset::{DecisionStatus, Refusal};
use safeset_model::Draws;
use serde_json::json;

use crate::sandbox::*;

/// Standing still is safe, but at 1 it is not allowed, and at 3 nothing is.
const LADDER: &str = "\
states: {n: {integers: [0, 3]}}
inputs: {u: {values: [0, 1, -1]}}
noise: {w: {values: [0, 1], weights: [3, 1]}}
next: {n: 'n + u * (1 + w)'}
allowed: n != 3 and (n != 1 or u != 0)
constraint: {where: n >= 0}
reward: -1 - u^2
";

#[test]
fn every_method_and_solver_does_without_what_is_not_allowed() {
    let solvers = ["auto", "iteration", "policy-iteration", "lp", "lp-primal", "lp-dual"]
        .map(|solver| format!("methods.avr.solver={solver}"));
    let others =
        ["methods.safe-optimal={}", "abstraction.kind=exact", "abstraction.kind=certified", "specification.horizon=4"];
    for setting in solvers.iter().map(String::as_str).chain(others) {
        let answer = solved(LADDER, &[setting]);
        for (value, truth) in answer.values().iter().zip([1.0, 0.75, 1.0, 0.0]) {
            assert_close(*value, truth, 1e-6);
        }
        let controller = answer.controller().unwrap();
        assert_ne!(controller.act(&[1.0], 0).unwrap().input, [0.0], "{setting}");
        assert_eq!(controller.filter(&[1.0], 0, &[0.0]).unwrap().status, DecisionStatus::Overridden);
        assert_eq!(controller.act(&[3.0], 0), Err(Refusal::NoAllowedInput));
        assert!(answer.warnings()[0].contains("no input is `allowed` at 1 of"));
    }
    assert_eq!(solved(LADDER, &["methods.mdr={}"]).safe(), [true, false, true, false]);
    assert_close(solved(LADDER, &["methods.safe-optimal={discount: 0.5}"]).rewards().unwrap()[0], -2.0, 1e-6);
}

#[test]
fn a_feedback_law_that_asks_for_it_fails() {
    for kind in ["abstraction.kind=exact", "abstraction.kind=certified"] {
        let answer = solved(LADDER, &["methods.feedback.u=0", kind]);
        assert_eq!(answer.values(), [1.0, 0.0, 1.0, 0.0]);
        assert!(answer.warnings()[0].contains("not `allowed` at 2 of"));
        assert_eq!([0.0, 1.0].map(|n| rate(&answer, &[n], 10).0), [1.0, 0.0]);
    }
}

#[test]
fn no_table_and_no_export_holds_it() {
    let sandbox = Sandbox::running(
        "system: {extends: double-integrator, allowed: u * v <= 0.5}\nsweep: {grid: {x: 11, v: 11, u: 5}}\nmethods: {avr: {solver: lp-dual}}",
    );
    let [inputs, speeds] = ["input_u", "state_v"].map(|column| sandbox.column("", column));
    assert!(
        inputs.iter().zip(&speeds).all(|(u, v)| u.is_nan() || u * v <= 0.5 + 1e-9)
            && inputs.iter().any(|u| u.is_finite())
    );

    let sandbox = Sandbox::running(LADDER);
    assert!(sandbox.column("", "input_u")[3].is_nan());
    let model = sandbox.ok("export out --format drn --to /dev/stdout").out;
    let actions: Vec<&str> = model.lines().filter_map(|line| line.strip_prefix("\taction ")).collect();
    assert_eq!(actions, ["a0", "a1", "a2", "a1", "a2", "a0", "a1", "a2", "stranded", "0"]);
}

#[test]
fn rounding_does_not_decide_and_what_is_not_allowed_need_have_no_value() {
    let text = "states: {x: {range: [0, 0.9], points: 10}}\ninputs: {u: {values: [0.3, 0.9]}}\nnext: {x: u + sqrt(3 * 0.1 + 1e-9 - abs(x - u) * 3) * 0}\n\
                allowed: abs(x - u) <= 0.1\nconstraint: {box: {x: [0, 1]}}";
    assert_eq!(solved(text, &[]).safe(), [false, false, true, true, true, false, false, false, true, true]);
}

#[test]
fn a_bad_condition_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    for (condition, words) in [
        ("u * x", "needs a condition"),
        ("u < w", "the noise `w`"),
        ("sqrt(x) < u", "not a number at x = -2"),
        ("u < y", "unknown name"),
    ] {
        sandbox.write("m.yaml", format!("{LINE}allowed: {condition}"));
        sandbox.refused("check m.yaml", &[words, "m.yaml:12"]);
        sandbox.refused("run m.yaml", &[words, "m.yaml:12"]);
    }
}

#[test]
fn a_lower_bound_needs_it_on_the_whole_cell_and_an_upper_one_anywhere() {
    let text = "states: {x: {range: [0, 1], points: 11}}\ninputs: {u: {values: [0]}}\nnext: {x: x}\nallowed: x + u <= 0.52\n\
                constraint: {box: {x: [0, 1]}}\nabstraction: {kind: certified}";
    let answer = solved(text, &[]);
    assert_eq!([&answer.values()[4..7], &answer.upper().unwrap()[4..7]], [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]);
    let noisy = example("power-limit")
        .replace("uniform: {low: -0.5, high: 0.5}", "normal: {std: 1}")
        .replace("x + v*dt", "x + v*dt + e")
        .replace("noise:", "noise:\n  e: {normal: {std: 0.1}}");
    for (text, gap) in [(example("power-limit"), 0.1), (noisy, 0.05)] {
        let answer = solved(
            &text,
            &["abstraction.kind=certified", &format!("abstraction.gap={gap}"), "specification.horizon=8"],
        );
        for start in [[2.0, 0.0], [2.4, 1.6], [1.5, -1.5]] {
            assert_bounded(&answer, &start, 1.0);
        }
    }
}

const HARNESS: &str = r#"
#include <stdio.h>
#include "controller.h"
int main(void) {
    double x[2], p;
    long step;
    while (scanf("%ld %lf %lf %lf", &step, x, x + 1, &p) == 4) {
        double own = 9, filtered = 9;
        int acted = safeset_act(x, step, &own), status = safeset_filter(x, step, &p, &filtered);
        printf("%d %.3f %d %.3f\n", acted == SAFESET_NO_ALLOWED_INPUT, own, status == SAFESET_NO_ALLOWED_INPUT, filtered);
    }
    return 0;
}
"#;

#[test]
fn a_controller_obeys_it_between_the_nodes_too_in_rust_and_in_c() {
    let condition = "abs(u * v) <= 3 - 0.1 * step and not (mod(x, 1) > 0.9 and sqrt(max(v, 0)) > exp(sin(x)) / 2)";
    let holds = |[x, v]: [f64; 2], u: f64, step: usize| {
        (u * v).abs() <= 3.0 - 0.1 * step as f64 && !(x % 1.0 > 0.9 && v.max(0.0).sqrt() > x.sin().exp() / 2.0)
    };
    for kind in ["exact", "certified"] {
        let text = example("power-limit").replace("abs(u*v) <= 3", condition).replace("exact", kind)
            + "specification: {horizon: 4}";
        let sandbox = Sandbox::running(&text);
        sandbox.ok("export out --format c --to controller.h");
        sandbox.ok("export out --format controller --to c.bin");
        let controller = safeset::Controller::from_bytes(&std::fs::read(sandbox.path("c.bin")).unwrap()).unwrap();
        let (mut draws, mut input, mut expected) = (Draws::new(1, 0), String::new(), String::new());
        for step in (0..20_000).map(|i| i % 4) {
            let (state, proposed) = ([4.0 * draws.unit(), 6.0 * draws.unit() - 3.0], 8.0 * draws.unit() - 4.0);
            writeln!(input, "{step} {:e} {:e} {proposed:e}", state[0], state[1]).unwrap();
            let shown = [controller.act(&state, step), controller.filter(&state, step, &[proposed])].map(|decision| {
                assert!(decision.map_or(!holds(state, 0.0, step), |decision| holds(state, decision.input[0], step)));
                format!("{} {:.3}", u8::from(decision.is_err()), decision.map_or(9.0, |decision| decision.input[0]))
            });
            writeln!(expected, "{}", shown.join(" ")).unwrap();
        }
        let compile = "cc -std=c99 -pedantic -Wall -Wextra -Werror -O2 main.c -o main -lm && ./main < input";
        let outcome = sandbox.write("main.c", HARNESS).write("input", input).shell(compile);
        assert!(outcome.out == expected && expected.contains("1 9.000"), "{}", outcome.err);
    }
}

#[test]
fn only_a_controller_that_needs_it_has_format_two() {
    let version = |text: &str| solved(text, &[]).controller().unwrap().to_bytes()[8];
    assert_eq!([version(LINE), version(LADDER)], [1, 2]);
    assert_eq!(Sandbox::running(&example("power-limit")).json("simulate out --no-figures")["agrees"], json!(true));
}

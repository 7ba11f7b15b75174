//! Systems that change from step to step.

use safeset::Answer;
use serde_json::json;

use crate::sandbox::*;

/// With `T` for the time.
const GATE: &str = "\
states:
  x: {range: [-1, 1], points: 21}CLOCK
inputs: {u: {values: [-0.2, 0, 0.2]}}
noise: {w: {normal: {std: 0.1}}}
next:
  x: x + u + 0.1 * sin(T) + (1 + 0.1 * T) * wTICK
allowed: u * T <= 0.7
constraint: {where: abs(x - 0.1 * T) <= 0.62}
target: {where: x >= 0.58 and T >= 3}
";

fn timed() -> String {
    GATE.replace("CLOCK", "").replace("TICK", "").replace('T', "step")
}

/// The same, with a state for the time.
fn clocked() -> String {
    GATE.replace("CLOCK", "\n  k: {integers: [0, 6], boundary: clamp}")
        .replace("TICK", "\n  k: k + 1")
        .replace('T', "k")
}

fn at_the_start(answer: &Answer) -> Vec<f64> {
    answer.values().iter().copied().step_by(7).collect()
}

#[test]
fn step_gives_the_values_of_a_clock_without_its_axis() {
    for kind in ["safety", "reach-avoid"].map(|kind| format!("specification.kind={kind}")) {
        for setting in ["abstraction.kind=sampled", "abstraction.kind=exact", "abstraction.rounding=linear"] {
            for horizon in [0, 1, 6].map(|steps| format!("specification.horizon={steps}")) {
                let [own, other] = [timed(), clocked()].map(|text| solved(&text, &[&kind, setting, &horizon]));
                assert_eq!(own.values().len(), 21);
                for (own, other) in own.values().iter().zip(at_the_start(&other)) {
                    assert_close(*own, other, 1e-12);
                }
            }
        }
    }
}

#[test]
fn a_feedback_law_may_read_it() {
    let settings = ["specification.horizon=6", "abstraction.kind=exact"];
    let own = solved(&timed(), &[settings[0], settings[1], "methods.feedback.u=0.1 * step - x"]);
    let other = solved(&clocked(), &[settings[0], settings[1], "methods.feedback.u=0.1 * k - x"]);
    assert_close(own.values()[10], at_the_start(&other)[10], 1e-12);
    let fine = solved(&timed(), &[settings[0], settings[1], "methods.feedback.u=0.1 * step - x", "sweep.grid=1001"]);
    let (rate, error) = rate(&fine, &[0.0], 40_000);
    assert_close(rate, fine.values()[500], error + 0.005);
}

#[test]
fn certificates_hold_with_and_without_a_gap() {
    for kind in ["safety", "reach-avoid"].map(|kind| format!("specification.kind={kind}")) {
        // In the second the noise is not added, so each step is a game.
        for (text, gap) in [(timed(), 0.004), (timed().replace("* w", "* w * (1 + 0.2 * x)"), 0.05)] {
            let settings = [&kind[..], "specification.horizon=6", "abstraction.kind=certified"];
            let fine = solved(&text, &[&settings[..], &[&format!("abstraction.gap={gap}")]].concat());
            for start in [-0.5, 0.03, 0.55] {
                assert_bounded(&fine, &[start], 5.0 * gap);
                assert_bounded(&solved(&text, &settings), &[start], 1.0);
            }
        }
    }
}

#[test]
fn a_ball_or_a_box_may_move_round_a_circle() {
    let ring = "states: {x: {range: [0, 1], points: 10, boundary: periodic}}\nnext: {x: x + 0.3}\nspecification: {horizon: 5}\nconstraint: ";
    for set in ["{ball: {center: {x: 0.3 * step}, radius: 0.1}}", "{box: {x: [0.3 * step - 0.1, 0.3 * step + 0.1]}}"] {
        let safe = solved(&format!("{ring}{set}"), &[]).safe();
        assert_eq!((0..10).filter(|&node| safe[node]).collect::<Vec<_>>(), [0, 1, 9], "{set}");
    }
}

#[test]
fn it_needs_a_horizon_and_a_users_own_name_wins() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", timed()).refused("run m.yaml", &["reads `step`", "finite horizon"]);
    sandbox.write("m.yaml", LINE).refused("run m.yaml --set methods.feedback.u=step", &["finite horizon"]);
    sandbox.refused("run m.yaml --set noise.w.normal.std=step", &["cannot depend on `step`"]);
    sandbox.write("m.yaml", LINE.replace("{a: 1.2}", "{step: 1.2}").replace("a * x", "step * x")).ok("check m.yaml");
}

#[test]
fn each_step_can_be_asked_for_drawn_and_exported() {
    let sandbox =
        Sandbox::running(&(timed() + "specification: {kind: reach-avoid, horizon: 6}\nabstraction: {kind: exact}"));
    let later =
        solved(&clocked(), &["specification.kind=reach-avoid", "specification.horizon=4", "abstraction.kind=exact"]);
    assert_close(
        number(&sandbox.json("query out --at x=0.1 --step 2")["value"]),
        later.value_at(&[0.1, 2.0]).unwrap(),
        1e-12,
    );
    assert_eq!(sandbox.json("query out --at x=-0.5 --step 2")["in_constraint"], json!(false));
    sandbox.refused("query out --at x=0 --step 7", &["past the horizon"]);

    sandbox.ok("export out --format drn --to m.drn");
    let model = format!(
        "model: {{file: '{}', target: target}}\nspecification: {{kind: reach-avoid}}",
        sandbox.path("m.drn").display()
    );
    for (own, unrolled) in sandbox.column("", "value").iter().zip(solved(&model, &[]).values()) {
        assert_close(*own, *unrolled, 2e-8);
    }
}

#[test]
fn a_moving_obstacle_is_drawn_where_it_is_and_simulation_agrees() {
    let sandbox = Sandbox::running(&example("moving-obstacle"));
    let trial = sandbox.json("simulate out --no-figures --rollouts 20000");
    assert_close(number(&trial["rate"]), number(&trial["predicted"]), 0.005);
    sandbox
        .write("f.yaml", "[{kind: value, name: a, step: 4}, {kind: value, name: b, step: [4, 12]}]")
        .ok("plot out --figures f.yaml");
    assert!(sandbox.read("out/figures/b.svg").len() > sandbox.read("out/figures/a.svg").len());
    sandbox
        .write("f.yaml", "[{kind: value, step: 31}]")
        .refused("plot out --figures f.yaml", &["past the horizon", "f.yaml:1"]);

    let still = Sandbox::running(&format!("{LINE}specification: {{horizon: 5}}"));
    still.write("f.yaml", "[{kind: value, step: 2}]").refused("plot out --figures f.yaml", &["the horizon 3"]);
}

//! Bounds that must hold for the continuous system.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_certified::{Game, Twins};
use safeset_mdp::{Bound, Exit, Live, StateSet, Watch};
use safeset_solvers_games::Goal;
use serde_json::json;

use crate::sandbox::*;

/// Whether the double integrator can surely stay in its constraint. Each condition is monotone in x and v.
fn truly_sure(x: f64, v: f64) -> bool {
    let braking: f64 = (0..60).map(|k| (v.abs() - 0.1 * f64::from(k)).max(0.0)).sum();
    (0.0..=4.0).contains(&x) && (0.0..=4.0).contains(&(x + v.signum() * 0.1 * braking)) && v.abs() <= 3.0
}

#[test]
fn the_double_integrators_sure_cells_lie_within_the_true_set_and_cover_most_of_it() {
    let sandbox = Sandbox::running("system: double-integrator\nabstraction: {kind: certified}\nsweep: {grid: 321}");
    let [xs, vs, safe, upper] = ["state_x", "state_v", "safe", "upper"].map(|name| sandbox.column("", name));
    for node in 0..xs.len() {
        let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 0.0)]
            .map(|(dx, dv)| truly_sure(xs[node] + dx * 3.0 / 320.0, vs[node] + dv * 5.0 / 320.0));
        assert!(safe[node] == 0.0 || !corners.contains(&false));
        assert!(upper[node] == 1.0 || !corners.contains(&true));
    }
    assert!(number(&sandbox.record(json!({}))["safe_volume"]) >= 0.9 * 14.69);
}

#[test]
fn the_rooms_best_lower_bound_is_what_their_cells_allow() {
    let best = Sandbox::running("system: room-heating\nabstraction: {kind: certified}")
        .column("", "value")
        .into_iter()
        .fold(0.0, f64::max);
    assert!((0.69..0.74).contains(&best), "{best}");
}

fn bounds_at_zero(rest: &str) -> [f64; 2] {
    let sandbox = Sandbox::running(&format!("abstraction: {{kind: certified}}\ninitial: {{x: 0}}\n{rest}"));
    ["value", "upper"].map(|column| number(&sandbox.json("query out --at x=0")[column]))
}

#[test]
fn a_worst_case_that_can_stall_never_arrives() {
    for update in ["x + 0.03", "x + 0"] {
        let sets = "constraint: {box: {x: [0, 1]}}\ntarget: {where: x >= 0.8}\nspecification: {kind: reach-avoid}";
        assert_eq!(
            bounds_at_zero(&format!(
                "states: {{x: {{range: [0, 1], points: 11, boundary: clamp}}}}\nnext: {{x: {update}}}\n{sets}"
            )),
            [0.0, 1.0]
        );
    }
}

#[test]
fn a_cell_that_can_stall_keeps_the_value_of_what_lies_ahead() {
    // It creeps to 0.8, and then leaves to one side or the other, as a coin falls.
    let counted = "states: {x: {range: [0, 1], points: 11, boundary: clamp}, n: {integers: [0, 1], boundary: [unsafe, safe]}}\nnoise: {w: {values: [-5, 5]}}\nconstraint: {box: {x: [0, 1]}}";
    let sandbox = Sandbox::running(&format!(
        "{counted}\nnext: {{x: x + 0.03, n: 'if(n == 1, w, x > 0.8)'}}\nabstraction: {{kind: certified}}"
    ));
    assert_close(number(&sandbox.json("query out --at x=0,n=0")["value"]), 0.5, 1e-8);
}

#[test]
fn a_pole_proves_nothing() {
    let [lower, upper] = bounds_at_zero(
        "states: {x: {range: [-1, 1], points: 11, boundary: clamp}}\nnext: {x: sin(1 / x)}\nconstraint: {box: {x: [-1, 1]}}",
    );
    assert_eq!([lower, upper], [0.0, 1.0]);
}

const SYSTEMS: [&str; 5] = [
    "states: {x: {range: [-1, 1], points: 21}, y: {range: [-1, 1], points: 21}}\nnoise: {w: {normal: {std: 0.2}}, z: {uniform: {low: -0.3, high: 0.3}}, m: {values: [0, 1], weights: [3, 1]}}\n\
     next: {x: 'if(m == 1, y, 0.8*x) + u + (1 - 0.5*m)*w', y: (0.9 - m)*y + z}",
    "states: {x: {range: [-1, 1], points: 31}, y: {range: [-1, 1], points: 31, boundary: [clamp, safe]}}\nnoise: {w: {normal: {std: 0.15}}, z: {uniform: {low: -0.3, high: 0.3}}}\n\
     next: {x: 0.9*sin(x) + 0.3*y*y + u + w, y: 0.7*y - 0.2*x + z}",
    "states: {x: {range: [-1, 1], points: 41}, y: {range: [-1, 1], points: 40, boundary: periodic}}\nnoise: {w: {normal: {std: 0.3}, clamp: [-0.5, 0.5]}}\n\
     next: {x: 1.1*x + 0.2*cos(3*y) + u + w*(0.5 + x*x), y: y + 0.33 + 0.2*w}",
    "states: {x: {range: [-1, 1], points: 41}, y: {range: [-1, 1], points: 31, boundary: clamp}}\nnoise: {w: {uniform: {low: -1, high: 1}}, z: {values: [-0.2, 0, 0.3]}}\n\
     next: {x: 'if(y > 0, 1.3*x, tanh(x)) + u + 0.4*w^3', y: 'mod(y + z, 0.9) - 0.4'}",
    "dt: 0.3\nstates: {x: {range: [-1, 1], points: 31}, y: {range: [-1, 1], points: 31}}\nnoise: {w: {normal: {std: 0.5}, truncate: [-1, 1]}}\nderivative: {x: y, y: sin(x) + 4*u + w}",
];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn simulation_from_random_points_contradicts_neither_bound(
        system in select(&SYSTEMS[..]),
        question in select(&["{horizon: 4}", "{}", "{kind: reach-avoid, horizon: 5}", "{kind: reach-avoid}"][..]),
        starts in proptest::collection::vec((-0.9..0.9, -0.9..0.9), 8),
    ) {
        let sets = "constraint: {where: abs(x) <= 0.93}\ntarget: {ball: {center: {x: 0.4}, radius: 0.25}}\ninputs: {u: {range: [-0.3, 0.3], points: 3}}";
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", format!("{system}\n{sets}\nabstraction: {{kind: certified}}\nspecification: {question}"));
        // The bounds of a run that gave up must hold too.
        let run = Sandbox::finish(&mut sandbox.command("run m.yaml --out out --no-figures"));
        prop_assert!(run.status == 0 || run.err.contains("gave up"), "{}", run.err);
        for (x, y) in starts {
            let trial = sandbox.json(&format!("simulate out --from x={x},y={y} --rollouts 1000 --no-figures"));
            let [rate, lower, upper] = ["rate", "predicted", "predicted_upper"].map(|key| number(&trial[key]));
            // Four standard deviations; a bound of 0 or 1 allows nothing.
            let slack = |p: f64| 4.0 * (p * (1.0 - p) / 1000.0).sqrt() + if p == 0.0 || p == 1.0 { 0.0 } else { 0.002 };
            prop_assert!(lower <= upper && rate >= lower - slack(lower), "{trial}");
            prop_assert!(question == "{}" || rate <= upper + slack(upper), "{trial}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_tuned_kernel_agrees_with_its_plain_twin(
        text in select(&SYSTEMS[..]),
        bound in select(&[Bound::Lower, Bound::Upper][..]),
        levels in proptest::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], 97),
        run in 1usize..40,
    ) {
        let sets = "constraint: {where: abs(x) <= 0.93}\ninputs: {u: {range: [-0.3, 0.3], points: 3}}";
        let system = system(&format!("{text}\n{sets}"));
        let game = Game::enclose(&system, 1e9, &Watch::default()).unwrap();
        let values: Vec<f64> = (0..system.grid.nodes() + 2).map(|state| levels[state / run % levels.len()]).collect();
        let high = StateSet::from_fn(values.len(), |state| values[state] > 0.05);
        game.with_twins(Goal::Stay, bound, |Twins { tuned, plain, cells, rounding }| {
            for state in cells.into_iter().step_by(7).map(|state| state as usize) {
                for action in 0..system.actions() {
                    let expected = plain.expectation(state, action, &values);
                    assert_close(tuned.expectation(state, action, &values), expected, rounding);
                    assert_eq!(tuned.extreme(state, action, &values), plain.extreme(state, action, &values));
                    assert_eq!(tuned.worst(state, action, &values, -1.0), plain.worst(state, action, &values, -1.0));
                    assert_eq!(tuned.stays(state, action, &high), plain.stays(state, action, &high));
                }
                for exit in [Exit::Possible, Exit::Forced] {
                    assert_eq!(tuned.find_exit(state, 0, &high, exit), plain.find_exit(state, 0, &high, exit));
                }
                let best = plain.backup(state, Live::All, &values).value;
                assert_close(tuned.backup(state, Live::All, &values).value, best, rounding);
            }
        });
    }
}

#[test]
fn the_filter_saves_a_pd_law_that_crashes_alone() {
    let sandbox =
        Sandbox::running(&std::fs::read_to_string(repository().join("experiments/safe-control.yaml")).unwrap());
    let trial = |rest: &str| sandbox.json(&format!("simulate out --rollouts 10000 --no-figures {rest}"));
    let law = "--where method=avr --feedback u=kp*(goal-x)-kd*v";
    let (alone, filtered) = (trial(law), trial(&format!("{law} --filter")));
    assert_eq!(
        (&alone["successes"], &alone["agrees"], &filtered["successes"]),
        (&json!(0), &json!(false), &json!(10_000))
    );
    assert!((0.1..0.9).contains(&number(&filtered["intervention_rate"])));
    let (usual, best) = (trial("--where method=avr"), trial("--where method=safe-optimal"));
    assert!(
        number(&best["mean_reward"]) > number(&usual["mean_reward"]) + 10.0
            && best["successes"] == 10_000
            && usual["successes"] == 10_000
    );
    assert_eq!(sandbox.column("--where method=avr", "value"), sandbox.column("--where method=safe-optimal", "value"));
    assert_eq!(sandbox.record(json!({"method": "feedback"}))["safe_states"], 0);
}

#[test]
fn a_verdict_on_the_grid_alone_says_so_and_simulation_shows_why() {
    let sandbox = Sandbox::running(
        "system: double-integrator\nmethods: {feedback: {u: (4.2 - x) - gain * v}}\nsweep: {parameters: {gain: [10, 0.1]}}",
    );
    let record = sandbox.record(json!({"param_gain": 10.0}));
    assert!(record["safe_states"] == 7023 && record["warnings"].to_string().contains("grid alone"));
    assert!(number(&sandbox.record(json!({"param_gain": 0.1}))["safe_states"]) < 7023.0);
    let shown = sandbox.ok("simulate out --where param_gain=10 --from x=2,v=0").out;
    assert!(shown.contains("survived   0,") && shown.contains("disagree"), "{shown}");
    assert!(sandbox.path("out/figures/simulation.png").exists());
}

#[test]
fn rare_exits_leave_the_bounds_tight_with_an_opponent_or_without() {
    for (kind, state, update) in [
        ("safety", "", ""),
        ("reach-avoid", "", ""),
        ("safety", "x: {range: [0, 1], points: 3, boundary: clamp}, ", "x: 0.3 + 0.6 * x, "),
        ("safety", "x: {range: [0, 1], points: 3, boundary: clamp}, ", "x: x, "),
        ("reach-avoid", "x: {range: [0, 1], points: 3, boundary: clamp}, ", "x: x, "),
    ] {
        // An opponent that can move between cells sets an earlier limit.
        let rarest = if update.contains("0.6") { 1e-11 } else { 1e-17 };
        for exit in [1e-1, 1e-3, 1e-7, rarest] {
            let chain = format!(
                "states: {{{state}n: {{integers: [-1, 1]}}}}\nnoise: {{w: {{values: [-1, 0, 1], weights: [{exit:e}, 1, {exit:e}]}}}}\n\
                 next: {{{update}n: 'if(n == 0, w, n)'}}\nconstraint: {{where: n >= 0}}\ntarget: {{where: n == 1}}\n\
                 abstraction: {{kind: certified}}\nspecification: {{kind: {kind}}}"
            );
            let answer = solved(&chain, &[]);
            let (lower, upper) = (answer.values()[1], answer.upper().unwrap()[1]);
            assert!(lower <= 0.5 && 0.5 <= upper && upper - lower < 1e-6, "{chain}: {lower} {upper}");
        }
    }
}

#[test]
fn a_slow_upper_bound_is_noticed_where_the_lower_one_is_decided_at_once() {
    // The cell of 0 lies only partly in the constraint, so its lower bound is 0, and its upper one falls to 1/2.
    let text = "states: {x: {range: [0, 1], points: 3}, n: {integers: [-1, 1]}}\nnoise: {w: {values: [-1, 0, 1], weights: [1e-11, 1, 1e-11]}}\n\
                next: {x: x, n: 'if(n == 0, w, n)'}\nconstraint: {where: n >= 0 and x < 0.1}\nabstraction: {kind: certified}";
    assert_close(solved(text, &[]).upper().unwrap()[1], 0.5, 1e-6);
}

#[test]
fn a_slow_game_in_which_a_play_can_go_on_for_ever_gives_up_and_says_so() {
    let sandbox = Sandbox::new();
    let text = "states: {x: {range: [0, 1], points: 3, boundary: clamp}, n: {integers: [-1, 1]}}\ninputs: {u: {values: [1, 0]}}\n\
                noise: {w: {values: [-1, 0, 1], weights: [1e-11, 1, 1e-11]}}\nnext: {x: 0.9 - 0.7*x, n: 'if(n == 0, u*w, n)'}\n\
                constraint: {where: n >= 0}\ntarget: {where: n == 1}\nabstraction: {kind: certified}\nspecification: {kind: reach-avoid}";
    assert!(sandbox.write("m.yaml", text).exits(1, "run m.yaml --out out --no-figures").err.contains("gave up"));
    let [lower, upper] = ["value", "upper"].map(|column| sandbox.column("", column)[1]);
    assert!(lower <= 0.5 && 0.5 <= upper);
    assert_eq!(sandbox.record(json!({}))["status"], "failed");
}

#[test]
fn a_point_keeps_its_proven_action_where_its_node_counts_as_outside() {
    for question in ["{horizon: 3}", "{}", "{kind: reach-avoid}"] {
        let sandbox = Sandbox::running(&format!(
            "states: {{x: {{range: [1e-12, 1], points: 11}}}}\ninputs: {{u: {{values: [-0.01, 0.16]}}}}\nnext: {{x: 0.5 * x + u}}\n\
             constraint: {{where: x > 0}}\ntarget: {{where: x > 0.14}}\nabstraction: {{kind: certified}}\nspecification: {question}"
        ));
        assert_eq!(sandbox.json("simulate out --from x=0.01 --no-figures")["rate"], 1.0, "{question}");
        assert_eq!(sandbox.json("query out --at x=0.01")["point_lower"], 1.0, "{question}");
        // The node itself is on the edge, so nothing holds over its whole cell.
        let trial = sandbox.json("simulate out --from x=1e-12 --no-figures");
        assert_eq!([&trial["predicted"], &trial["rate"]], [0.0, 0.0], "{question}");
    }
}

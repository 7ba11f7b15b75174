//! `abstraction.gap`, and the bounds at single points, as users meet them.

use serde_json::{Value, json};

use crate::sandbox::*;

const PLANE: &str = "\
system:
  states: {x: {range: [-1, 1], points: 11}, y: {range: [-1, 1], points: 9}}
  inputs: {u: {values: [-0.2, 0, 0.2]}}
  noise: {w: {normal: {std: 0.2}}, z: {normal: {std: 0.25}}}
  next: {x: x + 0.3 * sin(y) + u + w, y: 0.8 * y - 0.2 * x + z}
  constraint: {box: {x: [-0.8, 0.8]}}
  target: {box: {x: [0.4, 0.6], y: [0, 0.5]}}
  initial: {x: 0.13, y: -0.31}
  reward: x
";

fn gap_of(record: &Value) -> f64 {
    number(&record["mean_gap"])
}

#[test]
fn each_gap_is_a_run_that_reaches_it_and_the_columns_agree() {
    let sandbox = Sandbox::running(&format!(
        "{PLANE}abstraction: {{kind: [exact, certified], gap: [0.05, 0.002]}}\nspecification: {{kind: reach-avoid, horizon: 5}}"
    ));
    assert_eq!(sandbox.records().len(), 3);
    assert!(sandbox.record(json!({"abstraction": "exact", "gap": null}))["mean_gap"].is_null());
    for gap in [0.05, 0.002] {
        let record = sandbox.record(json!({"gap": gap}));
        assert!(record["status"] == "converged" && gap_of(&record) <= gap);
        let selection = format!("--where gap={gap}");
        let [value, upper, low, high, inside] = ["value", "upper", "node_lower", "node_upper", "in_constraint"]
            .map(|name| sandbox.column(&selection, name));
        assert!((0..99).all(|i| 0.0 <= value[i] && value[i] <= low[i] && low[i] <= high[i] && high[i] <= upper[i]));
        let running: Vec<usize> = (0..99).filter(|&i| inside[i] == 1.0 && low[i] < 1.0).collect();
        assert_eq!(running.len(), 9 * 9 - 2 * 3);
        assert_close(running.iter().map(|&i| high[i] - low[i]).sum::<f64>() / 75.0, gap_of(&record), 1e-12);

        let at = |point: &str| sandbox.json(&format!("query out {selection} --at {point}"));
        let (start, node) = (at("x=0.13,y=-0.31"), at("x=0.2,y=-0.25"));
        for side in ["lower", "upper"] {
            assert_close(number(&start[format!("point_{side}")]), number(&record[format!("initial_{side}")]), 1e-7);
            assert_close(number(&node[format!("point_{side}")]), number(&node[format!("node_{side}")]), 1e-7);
        }
        assert_eq!([&at("x=0.81,y=0")["point_upper"], &at("x=0.41,y=0.01")["point_lower"]], [0.0, 1.0]);
        assert_eq!(at("x=0,y=7")["point_upper"], 0.0);
        let trial = sandbox.json(&format!("simulate out {selection} --no-figures"));
        assert!(trial["predicted"] == start["point_lower"] && trial["agrees"] == true, "{trial}");
    }
    let table = sandbox.ok("table out").out;
    assert!(["initial_lower", "initial_upper", "mean_gap"].iter().all(|column| table.contains(column)), "{table}");
    assert!(sandbox.ok("run m.yaml --out out").out.contains("0 computed and 3 reused"));
}

#[test]
fn the_steps_of_thousands_of_actions_find_room() {
    let text = "states: {x: {range: [-2, 2], points: 41}}\ninputs: {u: {range: [-1, 1], points: 61}, v: {range: [-0.37, 0.41], points: 61}}\n\
        noise: {w: {uniform: {low: -0.3, high: 0.3}}}\nnext: {x: (1.5 + 0.3*v)*x + u + v + w}\nconstraint: {box: {x: [-1.9, 1.9]}}\n\
        specification: {horizon: 4}\nabstraction: {kind: certified, gap: 0.0001}";
    assert!(solved(text, &[]).metrics().mean_gap.unwrap() <= 1e-4);
}

#[test]
fn the_second_order_needs_far_fewer_cells_than_the_first() {
    let cells = |noise: &str, gap: f64| {
        let text = PLANE.replace("z: {normal: {std: 0.25}}", noise);
        let sandbox = Sandbox::running(&format!(
            "{text}abstraction: {{kind: certified, gap: {gap}}}\nspecification: {{horizon: 3}}"
        ));
        sandbox.record(json!({}))["mesh"]
            .as_str()
            .unwrap()
            .split('x')
            .map(|points| points.parse::<f64>().unwrap())
            .product::<f64>()
    };
    let (smooth, cut) = ("z: {normal: {std: 0.25}}", "z: {normal: {std: 0.25}, truncate: [-0.5, 0.5]}");
    assert!(cells(smooth, 0.0005) < 8.0 * cells(smooth, 0.002));
    assert!(cells(smooth, 0.0005) < cells(cut, 0.005));
}

#[test]
fn every_method_and_question_takes_a_gap() {
    let bounded = PLANE
        .replace("{normal: {std: 0.2}}", "{uniform: {low: -0.15, high: 0.15}}")
        .replace("{normal: {std: 0.25}}", "{values: [-0.05, 0.05]}");
    let sandbox = Sandbox::running(&format!(
        "{bounded}abstraction: {{kind: certified, gap: 0.05}}\nmethods: {{avr: , safe-optimal: , feedback: {{u: -x}}}}"
    ));
    assert!(sandbox.records().iter().all(|record| gap_of(record) <= 0.05 && number(&record["safe_states"]) > 0.0));
    let trial = |method: &str| sandbox.json(&format!("simulate out --where method={method} --from sure --no-figures"));
    assert!(["avr", "safe-optimal", "feedback"].iter().all(|method| trial(method)["rate"] == 1.0));
    assert!(number(&trial("safe-optimal")["mean_reward"]) > number(&trial("avr")["mean_reward"]) + 1.0);

    for question in ["{kind: reach-avoid}", "{}", "{horizon: 0}", "{kind: reach-avoid, horizon: 1}"] {
        let sandbox = Sandbox::running(&format!(
            "{PLANE}abstraction: {{kind: certified, gap: 0.01}}\nspecification: {question}\nmethods: {{avr: , feedback: {{u: 0.5 - x}}}}"
        ));
        let [best, law] = ["avr", "feedback"].map(|method| sandbox.record(json!({"method": method})));
        assert!(gap_of(&best) <= 0.01 && gap_of(&law) <= 0.01, "{question}");
        assert!(number(&law["initial_lower"]) <= number(&best["initial_upper"]));
        sandbox.ok("report out");
    }
}

#[test]
fn a_gap_out_of_reach_ends_with_the_best_bounds_and_says_so() {
    let manifest = format!("{PLANE}abstraction: {{kind: certified, gap: 1e-6}}\nspecification: {{horizon: 5}}\n");
    for (memory, rest, status, words) in
        [("8G", "--set methods.avr.time_limit=2", "time-limit", "time limit"), ("120M", "", "failed", "fits in memory")]
    {
        let sandbox = Sandbox::new();
        let mut command =
            sandbox.write("m.yaml", &manifest).command(&format!("run m.yaml --out out --no-figures {rest}"));
        let outcome = Sandbox::finish(command.env("SAFESET_MEMORY", memory));
        let record = sandbox.record(json!({"status": status}));
        assert!(outcome.status == 1 && outcome.err.contains(words), "{}", outcome.err);
        assert!(outcome.err.contains(&format!("a mean gap of {:.2e}", gap_of(&record))), "{}", outcome.err);
        assert!((1e-6..0.1).contains(&gap_of(&record)));
        assert!(number(&sandbox.json("query out --at x=0,y=0")["point_lower"]) > 0.8);
        sandbox.ok("export out --format c --to c.h");
    }
}

#[test]
fn a_gap_that_cannot_apply_is_refused() {
    let sandbox = Sandbox::new();
    for (abstraction, words) in [
        ("{gap: 0.1}", "needs the abstraction `certified`"),
        ("{kind: [exact, sampled], gap: 0.1}", "needs the abstraction `certified`"),
        ("{kind: certified, gap: 0}", "at least 1e-6"),
        ("{kind: certified, gap: [0.1, 5]}", "below 1"),
    ] {
        sandbox
            .write("m.yaml", format!("{PLANE}abstraction: {abstraction}"))
            .refused("run m.yaml", &["m.yaml:10", words]);
    }
    // A system's own `gap` goes with its own `kind`.
    sandbox.write("s.yaml", format!("{LINE}abstraction: {{kind: certified, gap: 0.1}}"));
    sandbox.ok("check s.yaml --set abstraction.kind=exact");
}

#[test]
fn threads_change_no_bit_of_a_refined_run() {
    let sandbox = Sandbox::new();
    let cases = "cases: {smooth: {}, stepped: {system: {noise: {z: {clamp: [-0.3, 0.3]}}}}}";
    sandbox.write(
        "m.yaml",
        format!("{PLANE}abstraction: {{kind: certified, gap: 0.15}}\nspecification: {{kind: reach-avoid}}\n{cases}"),
    );
    let on = |threads: usize| {
        sandbox.ok(&format!("run m.yaml --out out{threads} --threads {threads} --no-figures"));
        sandbox.numbers(&format!("out{threads}"))
    };
    assert!(on(1) == on(3));
}

fn without_a_gap(text: &str) -> Sandbox {
    Sandbox::running(&format!("{text}\nabstraction: {{kind: certified}}"))
}

#[test]
fn the_edge_of_a_set_costs_no_layer_of_cells() {
    // One step of a uniform noise from anywhere, so that the answer is the share of the range that the set takes.
    for (set, share) in [
        ("{box: {x: [0.25, 0.75]}}", 0.5),
        ("{where: 0.25 <= x <= 0.75}", 0.5),
        ("{not: {box: {x: [0.02, 0.33]}}}", 0.69),
    ] {
        let sandbox = without_a_gap(&format!(
            "states: {{x: {{range: [0, 1], points: 11}}}}\nnoise: {{w: {{uniform: {{low: 0, high: 1}}}}}}\nnext: {{x: w}}\n\
             constraint: {set}\nspecification: {{horizon: 1}}"
        ));
        let [value, upper] = ["value", "upper"].map(|name| sandbox.column("", name));
        assert!(
            (4..=7).all(|cell| share - 0.002 < value[cell] && value[cell] <= share && upper[cell] < share + 0.002),
            "{set} {value:?}"
        );
    }
}

#[test]
fn a_landing_on_the_edge_of_a_set_counts_as_the_simulator_counts_it() {
    for (system, rate) in [
        (
            "states: {x: {range: [3, 6], points: 7, boundary: clamp}}\nnext: {x: x - 4}\nconstraint: {where: 1.1 * x <= 3.3}\ninitial: {x: 3}",
            1.0,
        ),
        (
            "states: {x: {range: [0, 6], points: 7}}\nnext: {x: 1.1 * x}\nconstraint: {box: {x: [0, 3.3]}}\ninitial: {x: 3}",
            1.0,
        ),
        (
            "states: {x: {range: [-1, 1], points: 21}}\nnext: {x: 5e-11}\nconstraint: {where: x > 0}\ninitial: {x: 0.5}",
            0.0,
        ),
        (
            "states: {x: {range: [0, 1], points: 11}, n: {integers: [3, 5]}}\nnext: {x: 0.9 * x, n: n}\n\
             constraint: {any: [{box: {x: [0, 0.5]}}, {where: 1.1 * n <= 3.3}]}\ninitial: {x: 0.8, n: 3}",
            1.0,
        ),
    ] {
        let sandbox = without_a_gap(&format!("{system}\nspecification: {{horizon: 1}}"));
        let record = sandbox.record(json!({}));
        assert_eq!(sandbox.json("simulate out --no-figures")["rate"], rate);
        assert!(number(&record["initial_lower"]) <= rate && rate <= number(&record["initial_upper"]), "{system}");
    }
}

#[test]
fn huge_updates_and_noises_on_a_circle_prove_nothing_false() {
    for (update, noise) in [
        ("1.7e308 * (3 * x - 1) + w", "uniform: {low: -0.1, high: 0.1}"),
        ("1e30 * x + w", "normal: {std: 0.1}"),
        ("x + w", "normal: {std: 1e9}"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", format!(
            "states: {{x: {{range: [0, 1], points: 10, boundary: periodic}}}}\nnoise: {{w: {{{noise}}}}}\nnext: {{x: {update}}}\n\
             constraint: {{box: {{x: [0.3, 0.9]}}}}\nspecification: {{horizon: 1}}\nabstraction: {{kind: certified, gap: 0.9}}"
        ));
        let run =
            Sandbox::finish(&mut sandbox.command("run m.yaml --out out --no-figures --set methods.avr.time_limit=2"));
        assert!(run.status <= 1 && run.status >= 0, "{}", run.err);
        let bounds = sandbox.json("query out --at x=0.684");
        assert!(number(&bounds["value"]) <= 0.6 && 0.6 <= number(&bounds["upper"]), "{update}: {bounds}");
    }
}

#[test]
fn a_listed_noise_that_moves_two_axes_is_drawn_first() {
    let sandbox = without_a_gap(
        "states: {x: {range: [-1, 1], points: 11}, y: {range: [-1, 1], points: 11}}\n\
         noise: {w: {normal: {std: 1}}, z: {normal: {std: 1}}, m: {values: [1, 2]}}\nnext: {x: w / m, y: z / m}\n\
         constraint: {box: {x: [-1, 1]}}\nspecification: {horizon: 1}",
    );
    let truth = (0.682_689_492_137f64.powi(2) + 0.954_499_736_104f64.powi(2)) / 2.0;
    assert!(["value", "upper"].iter().all(|name| (sandbox.column("", name)[0] - truth).abs() < 1e-5));
}

#[test]
fn intervals_do_not_blow_up_through_squares_branches_or_runge_kutta() {
    for dynamics in [
        "next: {x: 0.5*x - 0.1*sqrt(x*x + y*y)*x + w, y: 0.5*y - 0.1*sqrt(x*x + y*y)*y}",
        "next: {x: 'if(x > 0, 0.5 * sqrt(x), -0.5 * sqrt(-x)) + w', y: 'if(abs(y) < 0.04, 20 * y, 0)'}",
        "dt: 0.5\nderivative: {x: -4 * x + 2 * y + w, y: -2 * x - 4 * y}",
    ] {
        let sandbox = without_a_gap(&format!(
            "states: {{x: {{range: [-1, 1], points: 11}}, y: {{range: [-1, 1], points: 11}}}}\n\
             noise: {{w: {{uniform: {{low: -0.05, high: 0.05}}}}}}\n{dynamics}\nconstraint: {{box: {{x: [-1, 1]}}}}"
        ));
        assert_eq!(sandbox.record(json!({}))["safe_states"], 121, "{dynamics}");
    }
}

#[test]
fn bounds_that_say_nothing_name_a_cause_and_a_remedy() {
    for (update, words) in [
        ("sin(1 / (x - 0.01)) + w", ["`x` may have a pole", "`if`"]),
        ("x - 0.001 * x + 0.01 * w", ["less than a cell", "`abstraction.gap`"]),
    ] {
        let sandbox = without_a_gap(&format!(
            "states: {{x: {{range: [-2, 2], points: 41}}}}\nnoise: {{w: {{uniform: {{low: -0.5, high: 0.5}}}}}}\nnext: {{x: {update}}}\n\
             constraint: {{box: {{x: [-2, 2]}}}}\nspecification: {{horizon: 2000}}"
        ));
        let warnings = sandbox.record(json!({}))["warnings"].to_string();
        assert!(warnings.contains("next to nothing") && words.iter().all(|word| warnings.contains(word)), "{warnings}");
    }
}

//! The abstractions' own answers, and the warnings about their artefacts.

use serde_json::json;

use crate::sandbox::*;

#[test]
fn sampled_approaches_exact_as_the_samples_grow() {
    let sandbox = Sandbox::running(
        "system: inverted-pendulum\nabstraction: {kind: [sampled, exact], samples: [10, 1000, 100000]}\nsweep: {grid: 41, seed: {from: 1, to: 6}}",
    );
    let exact = number(&sandbox.record(json!({"abstraction": "exact"}))["mean_value"]);
    let miss = |samples: u64| {
        sandbox
            .records()
            .iter()
            .filter(|record| record["samples"] == samples)
            .map(|record| (number(&record["mean_value"]) - exact).abs())
            .sum::<f64>()
            / 6.0
    };
    assert!(miss(10) > 3.0 * miss(1000) && miss(1000) > 3.0 * miss(100_000) && miss(100_000) < 2e-5);
}

#[test]
fn a_noise_that_only_touches_the_next_cell_does_not_enter_it() {
    let text = "states: {x: {range: [0, 1], points: 11}}\nnoise: {w: {uniform: {low: -0.05, high: 0.05}}}\nnext: {x: x + w}\nconstraint: {box: {x: [0, 1]}}\nabstraction: {kind: exact}";
    assert_eq!(Sandbox::running(text).record(json!({}))["safe_states"], 11);
}

#[test]
fn a_tail_that_is_cut_never_turns_almost_one_into_one() {
    let text = "states: {x: {range: [-1, 1], points: 11}}\nnoise: {w: {normal: {std: 0.001}}}\nnext: {x: w}\nconstraint: {box: {x: [-0.5, 0.5]}}\nabstraction: {kind: exact}\nspecification: {horizon: [3, infinite]}";
    let sandbox = Sandbox::running(text);
    assert!(sandbox.records().iter().all(|record| record["safe_states"] == 0));
    assert!((0.999_999..1.0).contains(&sandbox.column("--where horizon=3", "value")[5]));
    assert_eq!(sandbox.column("--where horizon=infinite", "value")[5], 0.0);
}

#[test]
fn artefacts_are_warned_of_by_check_and_run_and_kept_in_the_record() {
    let noise = "{normal: {mean: 0, std: 0.2}, clamp: [-0.2, 0.2]}";
    for (text, words) in [
        (LINE.replace(noise, "{normal: {std: 0.15}}"), ["`w` is unbounded", "horizon"]),
        (LINE.replace(noise, "{normal: {std: 0.15}, truncate: [-0.6, 0.6]}"), ["miss the ends", "exact"]),
        (LINE.replace(noise, "{uniform: {low: -1, high: 1}}").replace("+ w", "+ w^3"), ["miss the ends", "certified"]),
        (LINE.replace("a * x + u + w", "x + 0.01 * u"), ["freezes `x`", "801 points"]),
    ] {
        let sandbox = Sandbox::running(&text);
        let shown = [
            sandbox.ok("check m.yaml").err,
            sandbox.ok("run m.yaml --out out --no-figures").err,
            sandbox.record(json!({}))["warnings"].to_string(),
        ];
        assert!(shown.iter().all(|message| words.iter().all(|word| message.contains(word))), "{shown:?}");
    }
    assert_eq!(Sandbox::running(LINE).record(json!({}))["warnings"], json!([]));
}

#[test]
fn far_tails_count_on_a_circle_too() {
    let text = "states: {x: {range: [-3, 3], points: 60, boundary: periodic}}\nnoise: {w: {normal: {std: 0.02}, truncate: [-2, 2]}}\nnext: {x: w}\nabstraction: {kind: exact}";
    let sure = |reach: f64| {
        Sandbox::running(&format!("{text}\nconstraint: {{box: {{x: [-{reach}, {reach}]}}}}")).record(json!({}))["safe_states"].clone()
    };
    assert_eq!([sure(1.0), sure(2.0)], [0, 41]);
}

//! Tables and comparisons across seeds.

use serde_json::{Value, json};

use crate::sandbox::*;

fn sweep(rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("line.yaml", LINE)
        .write("m.yaml", format!("system: line.yaml\n{rest}"))
        .ok("run m.yaml --out out --no-figures");
    sandbox
}

#[test]
fn paired_differences_are_those_that_scipy_gives() {
    let sandbox = sweep("sweep: {seed: {from: 1, to: 6}}\nabstraction: {samples: [20, 50, 400]}");
    let rows = sandbox.json("compare out --by samples");
    // From `ttest_rel` and its `confidence_interval` on the same values, and Holm's rule by hand.
    let expected: [[f64; 6]; 3] = [
        [4.10747398e-03, 1.58463625e-03, 6.63031171e-03, 1.70860358e+00, 8.61153801e-03, 2.58346140e-02],
        [4.54081486e-03, 2.10268276e-04, 8.87136144e-03, 1.10039064e+00, 4.30201710e-02, 8.60403420e-02],
        [4.33340881e-04, -2.30082080e-03, 3.16750256e-03, 1.66326435e-01, 7.00560103e-01, 7.00560103e-01],
    ];
    for (row, expected) in rows.as_array().unwrap().iter().zip(expected) {
        for (key, expected) in
            ["difference", "ci_low", "ci_high", "effect_size", "p_value", "p_adjusted"].into_iter().zip(expected)
        {
            assert_close(number(&row[key]), expected, 1e-6 * expected.abs());
        }
    }
    assert_eq!(
        (&rows[2]["a"], &rows[2]["b"], &rows[2]["n"], &rows[2]["settings"]["grid"]),
        (&json!(50), &json!(400), &json!(6), &json!("41"))
    );
}

#[test]
fn a_run_without_a_seed_is_compared_with_each_seed() {
    let sandbox = sweep("sweep: {seed: [1, 2, 3, 4]}\nabstraction: {kind: [exact, sampled], samples: [20, 50]}");
    let rows = sandbox.json("compare out --by abstraction");
    let mean = |cells: Value| number(&sandbox.record(cells)["mean_value"]);
    let expected = (1..=4).map(|seed| mean(json!({"samples": 50, "seed": seed}))).sum::<f64>() / 4.0
        - mean(json!({"abstraction": "exact"}));
    assert_eq!(
        (rows.as_array().unwrap().len(), &rows[1]["n"], &rows[1]["settings"]["samples"]),
        (2, &json!(4), &json!(50))
    );
    assert_close(number(&rows[1]["difference"]), expected, 1e-15);
}

#[test]
fn what_cannot_be_tested_gets_a_plain_statement() {
    let sandbox =
        sweep("sweep: {seed: [1, 2, 3], parameters: {a: [1.2, 1.3]}}\nmethods: {avr: {solver: [auto, lp]}, mdr: {}}");
    let says = |arguments: &str, words: &str| {
        let shown = sandbox.ok(arguments).out;
        assert!(shown.contains(words) && !shown.contains("NaN"), "{shown}");
    };
    says("compare out --by param_a --metric safe_states", "differs by a constant");
    says("compare out --by method --metric safe_states", "is identical");
    says("compare out --by param_a --where seed=1", "only one seed");
    says("compare out --by param_a", "not the samples' bias");
    says("table out --where seed=1", "One seed");
    sandbox.refused("compare out --by method", &["cannot be subtracted"]);
    sandbox.refused("table out --metric ratio@0.123", &["not tabulated"]);
    sandbox.refused("query out --at x=0", &["choose one run", "solver=lp"]);
    std::fs::remove_dir_all(
        sandbox
            .path("out/runs")
            .join(sandbox.record(json!({"solver": "lp", "seed": 2, "param_a": 1.3}))["run_id"].as_str().unwrap()),
    )
    .unwrap();
    says("table out", "Missing: 1 of 18");
    says("compare out --by solver", "Missing: 1 of 18");
    assert_eq!(sandbox.json("compare out --by solver")[1]["n"], 2);
}

#[test]
fn a_table_shows_only_what_varies_in_every_format() {
    let sandbox = sweep("sweep: {seed: [1, 2, 3], grid: [21, 41]}");
    let table =
        |format: &str| sandbox.ok(&format!("table out --metric mean_value --metric size@0.9 --format {format}")).out;
    assert!(
        table("text").starts_with("grid  states  n ")
            && table("md").contains("| --- | --: |")
            && table("latex").contains(r"\toprule")
            && table("latex").contains(r"\pm")
    );
    let csv = table("csv");
    let cells: Vec<f64> = csv.lines().nth(2).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    // Student's quantile for two degrees of freedom.
    assert_close(cells[6] - cells[3], 4.302_652_729_749_464 * cells[4] / 3f64.sqrt(), 1e-12);
}

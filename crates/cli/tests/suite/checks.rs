//! The short simulation that follows each run.

use serde_json::Value;

use crate::sandbox::*;

/// The grid rounds the drift away, and nothing can stop it.
const DRIFT: &str =
    "system:\n  states: {x: {range: [0, 1], points: 11}}\n  next: {x: x + 0.03}\n  constraint: {box: {x: [0, 1]}}\n";

/// Of the first row of the table.
fn cell(sandbox: &Sandbox, column: &str) -> Option<f64> {
    let table = sandbox.ok(&format!("table out --format csv --metric {column}")).out;
    let [header, row] = [0, 1].map(|line| table.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
    row[header.iter().position(|name| *name == column).unwrap()].parse().ok()
}

#[test]
fn a_grid_that_flatters_is_found_out() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("m.yaml", DRIFT).ok("run m.yaml --out out --no-figures");
    let words = ["does worse than predicted", "0% of 500 rollouts survived 200 steps", "`rounding: linear`"];
    assert!(
        words.iter().all(|word| outcome.err.contains(word)) && outcome.out.contains("simulated"),
        "{}",
        outcome.err
    );
    assert_eq!([cell(&sandbox, "predicted"), cell(&sandbox, "simulated")], [Some(1.0), Some(0.0)]);
    assert!(sandbox.ok("run m.yaml --out out --no-figures").err.contains(words[0]));
    sandbox.ok("report out");
    assert!(sandbox.read("out/report.html").contains(words[0]));

    let remedied = sandbox
        .ok("run m.yaml --out out --no-figures --set abstraction.rounding=linear --set specification.horizon=20");
    assert_eq!((remedied.err.as_str(), cell(&sandbox, "simulated")), ("", Some(1.0)));
}

#[test]
fn another_number_of_rollouts_checks_the_stored_run_again() {
    let sandbox = Sandbox::running(&format!("{DRIFT}rollouts: 0"));
    assert_eq!(cell(&sandbox, "simulated"), None);
    let record = sandbox.files("out", |name| name.ends_with("record.json"));
    let again = sandbox.ok("run m.yaml --out out --no-figures --set rollouts=40");
    assert!(again.out.contains("0 computed and 1 reused") && again.err.contains("of 40 rollouts"));
    assert!(record == sandbox.files("out", |name| name.ends_with("record.json")));
    assert!(!sandbox.ok("run m.yaml --out out --no-figures").err.contains("rollouts"));
    assert_eq!(cell(&sandbox, "simulated"), None);
    sandbox.refused("run m.yaml --set rollouts=2000000", &["limit of 1000000"]);
}

#[test]
fn a_stored_run_gets_the_check_that_a_fresh_one_does() {
    for question in ["", "abstraction: {kind: certified, gap: 0.1}\n"] {
        let text = format!("{}{question}specification: {{horizon: 9}}", LINE.replace(", clamp: [-0.2, 0.2]", ""));
        let [fresh, stored] = [(); 2].map(|()| Sandbox::new());
        fresh.write("m.yaml", &text).ok("run m.yaml --out out --no-figures");
        stored.write("m.yaml", &text).ok("run m.yaml --out out --no-figures --set rollouts=3");
        stored.ok("run m.yaml --out out --no-figures");
        let checks = |sandbox: &Sandbox| sandbox.files("out", |name| name.ends_with("check.json"));
        assert!(checks(&fresh) == checks(&stored));
        let check: Value = serde_json::from_slice(checks(&fresh).values().next().unwrap()).unwrap();
        assert!(number(&check["predicted"]) > 0.9 && number(&check["simulated"]) > 0.9);
    }
}

#[test]
fn it_is_silent_on_the_papers_systems_and_warns_of_the_cart_pole_under_nearest() {
    let sandbox = Sandbox::new();
    let paper = "system: [double-integrator, inverted-pendulum]\nabstraction: {kind: [sampled, exact]}\nsweep: {seed: {from: 0, to: 5}}";
    assert!(!sandbox.write("m.yaml", paper).ok("run m.yaml --out out --no-figures").err.contains("warning"));
    let nearest = sandbox.ok("run cart-pole --out cart --no-figures --set abstraction.rounding=nearest");
    assert!(
        nearest.err.contains("does worse than predicted") && nearest.err.contains("holds `x` still"),
        "{}",
        nearest.err
    );
}

#[test]
fn a_system_that_has_no_value_between_its_nodes_is_left_unchecked() {
    let text = DRIFT.replace("x + 0.03", "x + 0.03 + 0 * sqrt(abs(x - 0.53) - 0.01)");
    let sandbox = Sandbox::new();
    assert!(
        sandbox.write("m.yaml", text).ok("run m.yaml --out out --no-figures").err.contains("could not be simulated")
    );
    assert_eq!(cell(&sandbox, "simulated"), None);
}

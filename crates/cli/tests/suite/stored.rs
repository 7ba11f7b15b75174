//! What users stored with format version 1 opens whole. Never regenerate the fixtures.

use crate::sandbox::*;

fn copy_of(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.shell(&format!("cp -r '{}/tests/{fixture}' out", env!("CARGO_MANIFEST_DIR"))).status, 0);
    sandbox
}

fn fixture() -> Sandbox {
    copy_of("version-1")
}

#[test]
fn every_command_works_on_a_folder_of_version_1() {
    let sandbox = fixture();
    let table = sandbox.ok("table out --metric safe_states --format csv");
    assert_eq!((table.out.lines().count(), table.err.contains("Missing")), (6, false));
    let run = "--where case=line --where method=avr --where seed=1";
    assert_close(number(&sandbox.json(&format!("query out {run} --at x=1.8"))["value"]), 0.969_168_900_8, 1e-9);
    assert_eq!(sandbox.json("compare out --by method --metric safe_states --where case=line")[0]["n"], 2);
    assert_eq!(sandbox.json(&format!("simulate out {run} --from x=0"))["rate"], 1.0);
    assert_eq!(sandbox.json("query out --where case=file --at state=0")["action_name"], "go");
    for command in ["plot out".into(), "report out".into(), "run out/manifest.yaml --out out".into()].into_iter().chain(
        ["drn", "prism", "csv", "controller", "c"]
            .map(|format| format!("export out {run} --format {format} --to x.{format}")),
    ) {
        assert!(!sandbox.ok(&command).err.contains("damaged"), "{command}");
    }
}

#[test]
fn runs_of_version_1_are_reused_unless_their_kind_has_been_corrected_and_all_are_kept() {
    let sandbox = fixture();
    let before = sandbox.files("out/runs", |_| true);
    assert!(sandbox.ok("query out --where method=safe-optimal --at x=0").err.contains("a `certified` run could"));
    assert!(!sandbox.ok("query out --where case=file --at state=0").err.contains("release"));
    assert!(sandbox.ok("run out/manifest.yaml --out out --no-figures").out.contains("2 computed and 5 reused"));
    assert!(sandbox.files("out/runs", |name| before.contains_key(name)) == before);
    let table = sandbox.ok("table out").out;
    assert!(!table.contains("release") && !table.contains("Missing"), "{table}");
}

/// Its files have a row of totals, pandas' header, a start of 2.5, an arc up to the seam, rates and a long fraction.
#[test]
fn a_folder_of_version_1_from_files_that_are_now_refused_opens_as_it_was_read() {
    let sandbox = copy_of("version-1-corrected");
    let table = sandbox.ok("table out").out;
    assert!(["now refused", "`Total`", "seam", "fraction"].iter().all(|word| table.contains(word)), "{table}");
    assert!(!table.contains("Missing") && table.contains("0.9126984") && table.contains("0.8888889"), "{table}");
    for command in
        ["plot out", "report out", "simulate out --where case=half", "simulate out --where case=total --from x=0"]
    {
        assert!(sandbox.ok(command).err.contains("now refused"), "{command}");
    }
    let export = |case: &str| sandbox.ok(&format!("export out --where case={case} --format drn --to /dev/stdout")).out;
    assert!(export("rates").contains("1 : 0.5") && export("dial").contains("state 0\n"));
    assert!(sandbox.exits(2, "run out/manifest.yaml --out out").err.contains("`Total`"));
}

#[test]
fn a_folder_from_a_newer_version_is_refused() {
    let record = format!("runs/{}/record.json", fixture().records()[0]["run_id"].as_str().unwrap());
    let sandbox = fixture();
    sandbox
        .write("out/folder.json", r#"{"format_version": 1, "numerics": 999}"#)
        .refused("table out", &["upgrade safeset"]);
    for (file, key) in
        [("folder.json", "\"format_version\": "), (&record, "\"format_version\": "), ("manifest.yaml", "version: ")]
    {
        let (sandbox, path) = (fixture(), format!("out/{file}"));
        sandbox.write(&path, sandbox.read(&path).replacen(&format!("{key}1"), &format!("{key}2"), 1));
        sandbox.refused("table out", &["version 2", "upgrade safeset"]);
        sandbox.refused("run out/manifest.yaml --out out", &["version 2", "upgrade safeset"]);
    }
}

#[test]
fn the_identity_of_a_system_with_every_key_never_changes() {
    let text = "dt: 0.1
parameters: {a: 2, b: a / 3}
states: {x: {range: [-pi, pi], step: pi / 4, boundary: periodic}, n: {integers: [0, 2], boundary: [safe, clamp]}}
inputs: {u: {range: [0, 1], step: 0.5}, v: {range: [0, 1], points: 2}, k: {values: [1, b]}}
noise: {p: {normal: {mean: 0, std: 1}, truncate: [-1, 1]}, q: {uniform: {low: 0, high: 1}, clamp: [0, 0.5]}, r: {values: [0, 1], weights: [1, 2]}}
define: {sum: p + q + r}
derivative: {x: u + v + sum, n: k}
integrator: euler
constraint: {all: [{box: {x: [-1, 1]}}, {not: {ball: {center: {x: 0}, radius: 0.1}}}]}
target: {any: [{where: n > 1}]}
initial: {x: 0.5, n: 0}
reward: x
specification: {kind: reach-avoid, horizon: 3}";
    let experiment = safeset_manifest::Experiment::parse(text, std::path::Path::new("")).unwrap();
    assert_eq!(experiment.runs[0].id(1), "60526d071afb9189");
}

/// It has a run of each scheme, and a `certificate.parquet` with slopes and without.
#[test]
fn a_stored_certificate_still_bounds_a_point() {
    let sandbox = copy_of("certificate-1");
    for case in ["smooth", "stepped", "game"] {
        let start = sandbox.json(&format!("query out --where case={case} --at x=0.63"));
        let record = sandbox.record(serde_json::json!({"case": case}));
        assert_close(number(&start["point_lower"]), number(&record["initial_lower"]), 1e-4);
        assert_close(number(&start["point_upper"]), number(&record["initial_upper"]), 1e-4);
        assert!(number(&start["point_lower"]) > number(&start["value"]), "{start}");
    }
}

/// Its controller has the checksums of its parts, so damage to the last steps goes unseen by a query.
#[test]
fn the_stored_parts_of_a_controller_are_still_read() {
    let sandbox = copy_of("parts-1");
    let path = format!("out/runs/{}/controller.bin", sandbox.records()[0]["run_id"].as_str().unwrap());
    let mut bytes = std::fs::read(sandbox.path(&path)).unwrap();
    bytes[900_000] ^= 1;
    assert_eq!(sandbox.write(&path, &bytes).json("query out --at x=0.7")["point_lower"], 1.0);
    bytes[900] ^= 1;
    sandbox.write(&path, &bytes).refused("query out --at x=0.7", &["damaged", "controller.bin"]);
}

/// It has replies to a policy, bounds with a confidence, and a model with intervals.
#[test]
fn stored_games_still_open() {
    let sandbox = copy_of("games-1");
    assert!(sandbox.ok("run out/manifest.yaml --out out --no-figures").out.contains("0 computed and 3 reused"));
    assert_eq!(sandbox.json("query out --where case=pushed --at x=0.6")["disturbance_d"], 0.1);
    assert_eq!(sandbox.json("simulate out --where case=pushed --from x=0 --no-figures")["adversary"], "worst");
    assert!(number(&sandbox.json("query out --where case=measured --at x=0")["point_lower"]) > 0.0);
    let fork = sandbox.json("query out --where case=intervals --at state=0");
    assert_close(number(&fork["value"]), 0.5, 1e-8);
    assert_close(number(&fork["upper"]), 0.8, 1e-8);
}

/// It has a formula with a horizon, and an automaton without.
#[test]
fn stored_missions_still_open() {
    let sandbox = copy_of("missions-1");
    assert!(sandbox.ok("run out/manifest.yaml --out out").out.contains("0 computed and 2 reused"));
    assert_eq!(sandbox.json("query out --where case=formula --at x=0.4 --stage 1")["value"], 1.0);
    for case in ["formula", "automaton"] {
        assert_eq!(sandbox.json(&format!("simulate out --where case={case} --from x=0 --no-figures"))["agrees"], true);
    }
}

/// Its certificate numbers the layers of a mission with a horizon.
#[test]
fn a_stored_certified_mission_still_bounds_a_point() {
    let sandbox = copy_of("certified-mission-1");
    assert!(sandbox.ok("run out/manifest.yaml --out out --no-figures").out.contains("0 computed and 1 reused"));
    for stage in [0, 1] {
        let node = sandbox.json(&format!("query out --at x=0.7 --stage {stage}"));
        assert_close(number(&node["point_lower"]), number(&node["node_lower"]), 1e-4);
        assert_close(number(&node["point_upper"]), number(&node["node_upper"]), 1e-4);
        assert!(number(&node["point_lower"]) > number(&node["value"]), "{node}");
    }
}

/// The first has a trade-off and a log with a confidence, and the second a simulator and a callable policy.
#[test]
fn stored_trade_offs_logs_and_callables_still_open() {
    let sandbox = copy_of("trade-off-1");
    assert!(sandbox.ok("run out/manifest.yaml --out out").out.contains("0 computed and 3 reused"));
    assert_eq!(sandbox.json("simulate out --where safety=0.9 --no-figures")["agrees"], true);
    assert_eq!(sandbox.json("query out --where case=log --at x=2")["upper"], 1.0);

    let sandbox = copy_of("callables-1");
    assert!(!sandbox.ok("table out").out.contains("Missing"));
    sandbox.ok("plot out");
    sandbox.ok("export out --where method=avr --format c --to line.h");
    sandbox.refused("simulate out --where method=feedback --from x=0", &["Python function"]);
}

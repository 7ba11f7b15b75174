//! What users stored with format version 1 opens whole. Never regenerate the fixture.

use crate::sandbox::*;

fn fixture() -> Sandbox {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.shell(&format!("cp -r '{}/tests/version-1' out", env!("CARGO_MANIFEST_DIR"))).status, 0);
    sandbox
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
fn a_folder_from_a_newer_version_is_refused() {
    let record = format!("runs/{}/record.json", fixture().records()[0]["run_id"].as_str().unwrap());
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

//! However a sweep is made, it equals an undisturbed one.

use std::process::Stdio;

use serde_json::json;

use crate::sandbox::*;

const SWEEP: &str = "system: inverted-pendulum\nsweep: {grid: [41, 71], seed: {from: 1, to: 12}}\nmethods: {avr: {}, mdr: {lambda: [0, 0.2]}}\nfigures: [{kind: boundaries}, {kind: ratio}]";

fn undisturbed() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", SWEEP).ok("run m.yaml --out plain --threads 1");
    sandbox
}

fn assert_whole(sandbox: &Sandbox) {
    assert!(sandbox.numbers("out") == sandbox.numbers("plain"));
    assert!(sandbox.path("out/runs.parquet").exists() && sandbox.path("out/summary.parquet").exists());
}

#[test]
fn threads_and_memory_change_no_bit() {
    let cases = "{tuned: {sweep: {grid: 401}}, plain: {sweep: {grid: 31}, abstraction: {sharing: per-pair}}, exact: {sweep: {grid: 101}, abstraction: {kind: exact}}, \
                 certified: {sweep: {grid: 81}, abstraction: {kind: certified}}, baseline: {methods: {mdr: {lambda: 0.2}}}}";
    let sandbox = Sandbox::new();
    sandbox
        .write("m.yaml", format!("system: inverted-pendulum\nisolate: true\ncases: {cases}"))
        .ok("run m.yaml --out plain --threads 1 --no-figures");
    for script in [
        "safeset run m.yaml --out out --threads 2 --no-figures",
        "SAFESET_MEMORY=68 safeset run m.yaml --out out --threads 5 --no-figures",
    ] {
        assert_eq!(sandbox.shell(script).status, 0);
        assert_whole(&sandbox);
    }
}

#[test]
fn a_sweep_killed_five_times_resumes() {
    let sandbox = undisturbed();
    for stored in [1, 9, 22, 40, 55] {
        let mut child = sandbox.command("run m.yaml --out out").stdout(Stdio::null()).spawn().unwrap();
        while std::fs::read_dir(sandbox.path("out/runs")).map_or(0, Iterator::count) < stored
            && child.try_wait().unwrap().is_none()
        {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let last = sandbox.ok("run m.yaml --out out");
    assert_eq!(last.err, "");
    assert_whole(&sandbox);
    assert!(sandbox.files("out", |name| name.starts_with(".scratch")).is_empty());
}

#[test]
fn three_shards_at_once_leave_the_folder_whole() {
    let sandbox = undisturbed();
    let children = [0, 1, 2].map(|i| {
        sandbox.command(&format!("run m.yaml --out out --shard {i}/3")).stdout(Stdio::piped()).spawn().unwrap()
    });
    for child in children {
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        let computed: usize = text.lines().last().unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!(output.status.success() && (18..=30).contains(&computed), "{text}");
    }
    assert_whole(&sandbox);
}

#[test]
fn only_what_is_missing_or_damaged_is_computed() {
    let sandbox = undisturbed();
    let says = |flags: &str, words: &str| {
        let outcome = sandbox.ok(&format!("run m.yaml --out out {flags}"));
        assert!(outcome.out.contains(words), "{}", outcome.out);
        outcome.err
    };
    says("--no-figures --set sweep.seed=[1,2] --set sweep.grid=41 --set alphas=[0.5]", "6 computed and 0 reused");
    says("", "66 computed and 6 reused");
    assert_whole(&sandbox);
    let ids: Vec<String> = sandbox.records().iter().map(|record| record["run_id"].as_str().unwrap().into()).collect();
    sandbox.write(&format!("out/runs/{}/values.parquet", ids[0]), "PAR1");
    let record = format!("out/runs/{}/record.json", ids[1]);
    sandbox.write(&record, sandbox.read(&record).replace("\"safe_states\":", "\"safe_states\":1"));
    sandbox.refused(&format!("query out --run {} --at theta=0,omega=0", &ids[0][..8]), &["damaged"]);
    let warnings = says("", "2 computed and 70 reused");
    assert!(warnings.contains(&ids[0]) && warnings.contains(&ids[1]));
    says("--force", "72 computed and 0 reused");
    assert_whole(&sandbox);
}

#[test]
fn a_full_disk_loses_only_the_runs_that_met_it() {
    let sandbox = undisturbed();
    // A limit on the size of files fails the same writes that a full disk would.
    let outcome = sandbox.shell("trap '' XFSZ; ulimit -f 20; safeset run m.yaml --out out");
    assert!(outcome.status == 1 && outcome.err.contains("cannot write"), "{}", outcome.err);
    let resumed = sandbox.ok("run m.yaml --out out");
    assert!(resumed.err.is_empty() && !resumed.out.contains(" 0 reused"), "{}", resumed.out);
    assert_whole(&sandbox);
}

#[test]
fn one_failed_run_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", LINE.replace("a * x", "sqrt(a + 0*x) * x"));
    assert!(sandbox.exits(1, "run m.yaml --out out --set sweep.parameters.a=[-1,1]").err.contains("not a number"));
    assert_eq!([-1.0, 1.0].map(|a| sandbox.record(json!({"param_a": a}))["status"].clone()), ["failed", "converged"]);
}

#[test]
fn a_run_out_of_time_exits_1_and_is_not_reused() {
    let sandbox = Sandbox::new();
    sandbox.exits(1, "run inverted-pendulum --out out --no-figures --set methods.avr.time_limit=1e-6");
    assert!(sandbox.record(json!({"status": "time-limit"}))["error_bound"] == 1.0);
    assert!(sandbox.ok("run inverted-pendulum --out out --no-figures").out.contains("1 computed"));
}

#[test]
fn a_run_that_does_not_converge_replaces_none_that_did_and_gives_no_controller() {
    let sandbox = Sandbox::running(LINE);
    sandbox.exits(1, "run m.yaml --out out --no-figures --force --set methods.avr.time_limit=1e-9");
    assert_eq!(sandbox.record(json!({}))["status"], "converged");
    sandbox.refused("export out --format csv --to out/manifest.yaml", &["belongs to"]);
    sandbox.exits(1, "run m.yaml --out late --no-figures --set methods.avr.time_limit=1e-9");
    sandbox.refused("export late --format c --to c.h", &["did not converge"]);
}

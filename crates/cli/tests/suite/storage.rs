//! No result is lost, taken for good when it is not, or mixed up with another.

use std::process::Stdio;

use serde_json::json;

use crate::sandbox::*;

/// A sandbox with a system, and a library that acts as a network file system does.
fn on_a_network() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", LINE).write("network.c", include_str!("../network_files.c"));
    assert_eq!(sandbox.shell("cc -shared -fPIC network.c -o network.so").status, 0);
    sandbox
}

fn preloaded(sandbox: &Sandbox, settings: &str, arguments: &str) -> Outcome {
    sandbox.shell(&format!("{settings} LD_PRELOAD=$PWD/network.so safeset {arguments}"))
}

#[test]
fn a_write_that_fails_only_at_the_end_stores_nothing_as_good() {
    for moment in ["close", "sync"] {
        let sandbox = on_a_network();
        let fails = |file: &str, arguments: &str| {
            let outcome = preloaded(&sandbox, &format!("LOSE={file} REPORT={moment}"), arguments);
            assert!(outcome.status == 1 && outcome.err.contains("quota"), "{arguments}: {}", outcome.err);
        };
        for file in ["values.parquet", "controller.bin", "record.json"] {
            fails(file, "run m.yaml --out out --no-figures");
            assert!(sandbox.records().is_empty());
        }
        std::fs::remove_file(sandbox.path("out/runs.parquet")).unwrap();
        fails("runs.parquet", "run m.yaml --out out --no-figures");
        assert!(!sandbox.path("out/runs.parquet").exists());
        for format in ["drn", "prism", "csv", "controller", "c"] {
            sandbox.write("export.txt", "earlier");
            fails("export.txt", &format!("export out --format {format} --to export.txt"));
            assert_eq!(sandbox.read("export.txt"), "earlier");
        }
        fails("value.png", "plot out");
        fails("table.txt", "table out > table.txt");
        fails("fresh.yaml", "new fresh");
        assert!(!sandbox.path("out/figures/value.png").exists() && !sandbox.path("fresh.yaml").exists());
    }
}

#[test]
fn a_write_that_is_lost_in_silence_is_not_reused() {
    let sandbox = on_a_network();
    preloaded(&sandbox, "LOSE=values.parquet", "run m.yaml --out out --no-figures");
    let again = sandbox.ok("run m.yaml --out out --no-figures");
    assert!(again.err.contains("damaged") && again.out.contains("1 computed"));
}

#[test]
fn a_lone_run_needs_no_locks_and_a_shard_says_that_it_has_none() {
    let sandbox = on_a_network();
    let lone = preloaded(&sandbox, "NO_LOCKS=1", "run m.yaml --out out");
    assert!(lone.status == 0 && lone.err.is_empty() && sandbox.path("out/figures/value.png").exists(), "{}", lone.err);
    let shard = preloaded(&sandbox, "NO_LOCKS=1", "run m.yaml --out out --shard 0/2");
    assert!(shard.status == 0 && shard.err.contains("no locks"));
}

#[test]
fn a_sweep_that_is_replaced_prints_its_own_table_and_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.yaml",
        "system: inverted-pendulum\nsweep: {grid: [41, 61], seed: {from: 1, to: 150}}\nfigures: [{kind: ratio}]",
    );
    let mut first = sandbox.command("run m.yaml --out out --threads 1");
    let first = first.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while std::fs::read_dir(sandbox.path("out/runs")).map_or(0, Iterator::count) == 0 {
        std::thread::yield_now();
    }
    // Held still, and outside its lock, while the second takes the folder.
    let lock = safeset_store::Folder::at(sandbox.path("out")).lock().unwrap();
    assert_eq!(sandbox.shell(&format!("kill -STOP {}", first.id())).status, 0);
    drop(lock);
    let second = sandbox.ok("run m.yaml --out out --set sweep.grid=[31,33] --set sweep.seed=1");
    let figure = sandbox.read("out/figures/ratio.svg");
    assert_eq!(sandbox.shell(&format!("kill -CONT {}", first.id())).status, 0);
    let first = first.wait_with_output().unwrap();
    let [table, message] = [first.stdout, first.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(second.out.contains("33x33") && table.contains("61x61") && !table.contains("33x33"), "{table}");
    assert!(first.status.code() == Some(1) && message.contains("replaced"), "{message}");
    assert!(sandbox.read("out/figures/ratio.svg") == figure);
}

#[test]
fn a_selection_overwrites_neither_the_full_figures_nor_the_full_report() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", LINE).ok("run m.yaml --out out --set sweep.parameters.a=[1.1,1.2]");
    sandbox.ok("report out");
    let before = sandbox.files("out", |_| true);
    assert!(sandbox.ok("plot out --where param_a=1.2").out.contains("out/figures/param_a=1.2/value.png"));
    assert_eq!(sandbox.ok("report out --where param_a=1.2").out, "out/report-param_a=1.2.html\n");
    assert!(sandbox.files("out", |name| before.contains_key(name)) == before);
}

#[test]
fn every_command_names_a_damaged_run_and_how_to_mend_it() {
    for file in ["values.parquet", "controller.bin", "record.json"] {
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", LINE).ok("run m.yaml --out out --no-figures --set sweep.parameters.a=[1.1,1.2,1.3]");
        let id = sandbox.record(json!({"param_a": 1.1}))["run_id"].as_str().unwrap().to_owned();
        sandbox.write(&format!("out/runs/{id}/{file}"), "PAR1");
        let one = "out --where param_a=1.1";
        for (status, command) in [
            (0, "table out".into()),
            (0, "table out --format csv".into()),
            (0, "compare out --by param_a --json".into()),
            (0, "plot out".into()),
            (0, "report out".into()),
            (1, "run out/manifest.yaml --out out --gather".into()),
            (2, format!("query {one} --at x=0")),
            (2, format!("simulate {one}")),
            (2, format!("export {one} --format drn --to a.drn")),
        ] {
            let outcome = sandbox.exits(status, &command);
            let said = outcome.out + &outcome.err;
            let words = [&format!("{id} is damaged"), file, "`safeset run out/manifest.yaml --out out`"];
            assert!(words.iter().all(|word| said.contains(word)), "{command}: {said}");
        }
        assert!(sandbox.ok("run out/manifest.yaml --out out").out.contains("1 computed and 2 reused"));
    }
}

#[test]
fn a_stored_input_that_has_changed_is_named() {
    let sandbox = Sandbox::new();
    let text = LINE.replace("normal: {mean: 0, std: 0.2}", "data: w.csv");
    sandbox.write("m.yaml", text).write("w.csv", "w\n0.1\n-0.1\n").ok("run m.yaml --out out --no-figures");
    let copy = sandbox.files("out/inputs", |_| true).into_keys().next().unwrap();
    assert!(
        sandbox
            .write(&format!("out/inputs/{copy}"), "w\n0.1\n")
            .ok("table out")
            .out
            .contains(&format!("{copy}` is damaged"))
    );
    assert!(sandbox.ok("run m.yaml --out out --no-figures").out.contains("1 reused"));
    assert!(!sandbox.ok("table out").out.contains("damaged"));
}

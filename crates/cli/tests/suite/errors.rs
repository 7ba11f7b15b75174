//! Bad input gets exit 2 and an error at its place, and nothing is written.

use crate::sandbox::*;

fn refused(text: &str, words: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", text).write("line.yaml", LINE);
    sandbox.refused("run m.yaml", words);
    sandbox.refused("check m.yaml", words);
}

#[test]
fn an_error_shows_the_line_and_a_remedy() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("systems inverted-pendulum").out.replace("theta + omega", "theta + omgea");
    let expected = "error: unknown name `omgea`\n   ┌─ m.yaml:15:18\n   │\n15 │   theta: theta + omgea * dt\n   │                  ^^^^^ did you mean `omega`?\n";
    assert_eq!(sandbox.write("m.yaml", text).exits(2, "run m.yaml").err, expected);
}

#[test]
fn faults_in_a_system_are_placed() {
    for (from, to, words) in [
        ("points", "pionts", &["m.yaml:2:23", "did you mean `points`"][..]),
        ("range: [-2, 2]", "range: [2, -2]", &["m.yaml:2:14", "reversed"]),
        ("points: 41", "step: 0.3", &["m.yaml:2:", "does not divide"]),
        ("normal: {mean: 0, std: 0.2}", "data: lost.csv", &["m.yaml:7:13", "no file `lost.csv`"]),
        ("std: 0.2", "std: -1", &["m.yaml:7:", "negative"]),
        ("std: 0.2", "std: 0,2", &["m.yaml:7:", "decimal comma"]),
        ("std: 0.2", "std: .nan", &["m.yaml:7:", "finite"]),
        ("std: 0.2", "std: x", &["m.yaml:7:", "the state `x`"]),
        ("[-0.5, 0, 0.5]", "[0,1, 0,2]", &["m.yaml:4:", "decimal comma"]),
        ("parameters: {a: 1.2}", "parameters:\n  a: 1,2", &["m.yaml:6:", "decimal comma"]),
        ("{a: 1.2}", "{a: 1.2, a: 2}", &["m.yaml:5:22", "duplicate key `a`"]),
        ("{a: 1.2}", "{a: 1.2, x: 2}", &["m.yaml:2:3", "used twice"]),
        ("  u: {", "\tu: {", &["m.yaml:4:", "tab"]),
        ("  x: a * x", "  y: a * x", &["m.yaml:9:3", "unknown state `y`"]),
        ("a * x + u + w", "sqrt(x) + u + w", &["m.yaml:9:6", "not a number at x = -", "u = -0.5, w = "]),
        ("box: {x: [-2, 2]}", "where: x + u < 1", &["m.yaml:11:", "the input `u`"]),
        ("box: {x: [-2, 2]}", "where: x + 1", &["m.yaml:11:", "needs a condition"]),
        ("box: {x: [-2, 2]}", "where: ln(x) < 1", &["m.yaml:10:", "not a number"]),
        ("states:", "version: 2\nfuture: 1\nstates:", &["m.yaml:1:", "newer", "upgrade"]),
        ("states:", "extends: m.yaml\nstates:", &["m.yaml:1:", "circle"]),
    ] {
        refused(&LINE.replacen(from, to, 1), words);
    }
}

#[test]
fn faults_in_a_manifest_are_placed() {
    for (rest, words) in [
        ("sweep: {grid: [5, 1]}", &["m.yaml:2:19", "at least 2"][..]),
        ("sweep: {parameters: {b: 1}}", &["m.yaml:2:22", "unknown parameter"]),
        ("cases: {one: {sweep: {sead: 1}}}", &["m.yaml:2:23", "did you mean `seed`"]),
        ("cases: {one: {methods: {mdr: {lambda: -1}}}}", &["m.yaml:2:39", "negative"]),
        ("figures: [{kind: metric, x: gird}]", &["m.yaml:2:29", "did you mean `grid`"]),
        ("specification: {kind: reach-avoid}", &["m.yaml:2:23", "`target`"]),
        ("specification: {horizon: 5}\nmethods: {mdr: {}}", &["m.yaml:3:11", "infinite horizon"]),
        ("specification: {horizon: 5}\nmethods: {avr: {solver: lp}}", &["m.yaml:3:25", "backward induction"]),
        ("methods: {safe-optimal: }", &["m.yaml:2:11", "`reward`"]),
        ("methods: {feedback: {u: -w}}", &["m.yaml:2:25", "the noise `w`"]),
    ] {
        refused(&format!("system: line.yaml\n{rest}"), words);
    }
    refused("system: lost.yaml", &["m.yaml:1:9", "no file `lost.yaml`"]);
    refused("system: inverted-pendlum", &["did you mean `inverted-pendulum`"]);
    refused("system: inverted-pendulum\nmethods: {avr: {solver: lp-dual}}", &["m.yaml:2:25", "too large", "use `lp`"]);
    refused(
        "system: {extends: line.yaml, next: {x: x + w^2}}\nabstraction: {kind: exact}",
        &["m.yaml:1:40", "not affine", "`sampled`"],
    );
    Sandbox::new().refused("run parking --set sweep.gird=3", &["--set", "did you mean `grid`"]);
}

#[test]
fn past_a_limit_the_refusal_is_clear_under_a_cap_on_memory() {
    let aliases: String = (1..30).map(|i| format!("a{i}: &a{i} [*a{0}, *a{0}, *a{0}]\n", i - 1)).collect();
    for text in [
        format!("a0: &a0 [1]\n{aliases}"),
        format!("system: {}", "[".repeat(100_000)),
        format!("# {}", "x".repeat(5 << 20)),
        LINE.replace("a * x", &format!("{}x{}", "(".repeat(9000), ")".repeat(9000))),
        LINE.replace("points: 41", "points: 1e15"),
        "system: building\nsweep: {grid: 100000}".into(),
        "system: parking\nabstraction: {samples: 1e12}".into(),
        "system: parking\nspecification: {horizon: 1e12}".into(),
        "system: parking\nsweep: {seed: {from: 0, to: 1e15}}".into(),
    ] {
        let outcome = Sandbox::new().write("m.yaml", &text).shell("ulimit -v 1000000; safeset run m.yaml");
        assert!(outcome.status == 2 && outcome.err.contains("limit"), "{}", outcome.err);
    }
}

#[test]
fn a_run_that_cannot_fit_is_refused_with_a_grid_that_does() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.shell("SAFESET_MEMORY=60 safeset run inverted-pendulum --set sweep.grid=3000");
    assert_eq!(outcome.status, 2);
    let grid = &outcome.err[outcome.err.find('{').unwrap()..=outcome.err.find('}').unwrap()];
    assert_eq!(
        sandbox
            .shell(&format!("SAFESET_MEMORY=60 safeset run inverted-pendulum --no-figures --set 'sweep.grid={grid}'"))
            .status,
        0
    );
}

#[test]
fn nothing_of_the_users_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("manifest.yaml", LINE);
    sandbox.refused("run manifest.yaml --out .", &["would overwrite"]);
    sandbox.refused("new manifest", &["exists already"]);
    sandbox.refused("table .", &["not a results folder"]);
}

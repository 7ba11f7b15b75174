//! The limit on memory holds, and work that could never end is refused.

use serde_json::json;

use crate::sandbox::*;

/// A fair walk in space, which only a factorisation solves. The smaller ones need next to nothing.
const WALK: &str = "\
parameters: {side: 3}
states: {x: {integers: [0, side], boundary: [unsafe, safe]}, y: {integers: [0, side], boundary: clamp}, z: {integers: [0, side], boundary: clamp}}
noise: {p: {values: [-1, 1]}, q: {values: [-1, 1]}, r: {values: [-1, 1]}, rare: {values: [0, 1], weights: [1e9, 1]}}
next: {x: x + rare*p, y: y + q, z: z + r}
constraint: {box: {x: [0, side]}}
";

#[test]
fn a_direct_solve_that_does_not_fit_fails_its_own_run_and_no_other() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("m.yaml", WALK).shell(
        "SAFESET_MEMORY=70 safeset run m.yaml --out out --no-figures --threads 2 --set sweep.parameters.side=[36,3,5]",
    );
    assert!(outcome.status == 1 && outcome.err.contains("more memory"), "{}", outcome.err);
    let statuses = [36, 3, 5].map(|side| sandbox.record(json!({"param_side": f64::from(side)}))["status"].clone());
    assert_eq!(statuses, ["failed", "converged", "converged"]);
}

#[test]
fn every_way_of_setting_the_limit_counts() {
    let sandbox = Sandbox::new();
    let check =
        |setting: &str| sandbox.shell(&format!("{setting} safeset check inverted-pendulum --set sweep.grid=3000"));
    for setting in [
        "SAFESET_MEMORY=200",
        "SAFESET_MEMORY=200M",
        "SLURM_MEM_PER_NODE=200",
        "SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=2",
    ] {
        let outcome = check(setting);
        assert!(outcome.status == 2 && outcome.err.contains("only 200 MiB"), "{setting}: {}", outcome.err);
    }
    assert_eq!(check("SAFESET_MEMORY=2G").status, 0);
    let unreadable = check("SAFESET_MEMORY=plenty");
    assert!(unreadable.status == 2 && unreadable.err.contains("SAFESET_MEMORY is `plenty`"));
}

#[test]
fn a_figure_that_does_not_fit_is_left_out_with_the_reason() {
    let sandbox = Sandbox::new();
    sandbox
        .write("line.yaml", LINE)
        .write("m.yaml", "system: line.yaml\nfigures: [{kind: value, name: poster, width: 1000}, {kind: value}]");
    let outcome = sandbox.shell("SAFESET_MEMORY=60 safeset run m.yaml --out out");
    assert!(outcome.err.contains("`poster` was not drawn: it needs about"), "{}", outcome.err);
    assert!(sandbox.path("out/figures/value.png").exists() && !sandbox.path("out/figures/poster.png").exists());
}

#[test]
fn a_short_file_that_describes_a_huge_model_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.tra", "2000000000 1\n0 0 1\n")
        .write("a.lab", "0=\"unsafe\"\n")
        .write("m.yaml", "model: {file: a.tra}");
    let outcome = sandbox.shell("ulimit -v 700000; safeset run m.yaml");
    assert!(outcome.status == 2 && outcome.err.contains("does not fit"), "{}", outcome.err);
}

#[test]
fn a_simulation_of_years_is_refused_and_one_that_ends_early_is_not() {
    let sandbox = Sandbox::running(LINE);
    sandbox.refused("simulate out --rollouts 100000000 --steps 100000000", &["years", "fewer"]);
    let doomed =
        sandbox.json("simulate out --from x=0 --feedback u=0.5 --rollouts 100000 --steps 100000000 --no-figures");
    assert_eq!(doomed["successes"], 0);
}

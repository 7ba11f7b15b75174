//! What only large grids and long horizons do.

use crate::sandbox::*;

const PENDULUM: &str = "system: inverted-pendulum";

#[test]
fn a_start_from_a_coarser_grid_changes_no_value() {
    let guessed = solved(PENDULUM, &["sweep.grid=451"]);
    let plain = solved(PENDULUM, &["sweep.grid=451", "methods.avr.solver=policy-iteration"]);
    assert_eq!(guessed.safe(), plain.safe());
    for (&guessed, &plain) in guessed.values().iter().zip(plain.values()) {
        assert_close(guessed, plain, 1e-8);
    }
}

#[test]
fn threads_change_no_bit_of_a_guess_a_table_or_a_direct_solve() {
    let sandbox = Sandbox::new();
    for name in ["well", "walk", "syscore-parking"] {
        sandbox.write(&format!("{name}.yaml"), example(name));
    }
    let cases = "cases:\n  a: {system: inverted-pendulum, sweep: {grid: {theta: 231, omega: 901}}}\n  b: {system: well.yaml, sweep: {grid: 41}}\n  \
        c: {system: walk.yaml}\n  d: {system: syscore-parking.yaml, sweep: {grid: {x1: 61, x2: 61}}}";
    sandbox.write("m.yaml", cases);
    for threads in [1, 3] {
        sandbox.ok(&format!("run m.yaml --out out{threads} --no-figures --threads {threads}"));
    }
    assert!(sandbox.numbers("out1") == sandbox.numbers("out3"));
}

#[test]
fn nor_of_sweeps_that_are_long_enough_for_lanes() {
    let sandbox = Sandbox::new();
    for threads in [1, 2, 5] {
        sandbox.ok(&format!(
            "run inverted-pendulum --set sweep.grid=701 --out out{threads} --no-figures --threads {threads}"
        ));
        assert!(sandbox.numbers("out1") == sandbox.numbers(&format!("out{threads}")));
    }
}

#[test]
fn a_long_horizon_runs_in_less_memory_than_its_policies_would_take() {
    let sandbox = Sandbox::new();
    // Four bytes for each node and step would be 120 MB.
    let outcome = sandbox.shell(
        "SAFESET_MEMORY=100 safeset run inverted-pendulum --out out --no-figures --set sweep.grid=101 --set specification.horizon=3000",
    );
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    assert!(number(&sandbox.json("simulate out --from sure --rollouts 50 --no-figures")["successes"]) >= 45.0);
}

const CERTIFIED: &str = "--set abstraction.kind=certified";

fn run_within(sandbox: &Sandbox, mebibytes: usize, settings: &str) -> Outcome {
    sandbox.shell(&format!("SAFESET_MEMORY={mebibytes} safeset run m.yaml --out out --no-figures {settings}"))
}

#[test]
fn so_does_one_that_is_certified_or_reads_the_step() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.yaml",
        "states: {x: {range: [-2, 2], points: 2001}}\ninputs: {u: {values: [-0.1, 0, 0.1]}}\nnoise: {w: {values: [-0.02, 0.02]}}\n\
         next: {x: 1.1*x + u + w}\nconstraint: {box: {x: [-1, 1]}}\ninitial: {x: 0}\nspecification: {horizon: 2500}",
    );
    // The actions and the permitted ones of every step would be 40 MB more.
    let disturbed = format!("{CERTIFIED} --set 'disturbances.d.values=[-0.005, 0.005]' --set next.x=1.1*x+u+w+d");
    let timed = "--set 'constraint={where: abs(x) < 1 + (step > 2400)}'";
    for (limit, settings) in [(60, CERTIFIED), (60, &disturbed), (100, timed)] {
        let outcome = run_within(&sandbox, limit, settings);
        assert_eq!(outcome.status, 0, "{}", outcome.err);
        assert_eq!(sandbox.json("simulate out --rollouts 20 --no-figures")["successes"], 20);
    }
}

#[test]
fn so_does_one_that_is_refined_to_a_gap() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.yaml",
        "states: {x: {range: [-1, 1], points: 11}}\ninputs: {u: {values: [-0.1, 0, 0.1]}}\nnoise: {w: {uniform: {low: -0.05, high: 0.05}}}\n\
         next: {x: 1.1*x + u + w}\nconstraint: {box: {x: [-1, 1]}}\nspecification: {horizon: 2000}\nabstraction: {kind: certified, gap: 0.012}",
    );
    let outcome = run_within(&sandbox, 70, "");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    let cells: usize = sandbox.records()[0]["mesh"].as_str().unwrap().parse().unwrap();
    // Unpacked, its steps would take more than the 27 MiB that are to spare.
    assert!(16 * 2000 * cells > 27 << 20, "{cells}");
}

#[test]
fn steps_that_never_become_alike_fail_their_run_when_the_memory_ends() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.yaml",
        "states: {x: {integers: [0, 1999], boundary: periodic}}\ninputs: {u: {values: [1, 2]}}\n\
         noise: {w: {values: [0, 1], weights: [9999, 1]}}\nnext: {x: 7*x + u + w}\n\
         constraint: {where: sin(x*x) > -0.5}\nspecification: {horizon: 2500}",
    );
    let long = format!("{CERTIFIED} --set specification.horizon=5000");
    let timed = "--set 'constraint.where=sin(x*x + step) > -0.9'";
    let disturbed = "--set 'disturbances.d.values=[0, 400]' --set next.x=7*x+u+w+d --set 'constraint.where=sin(x*x + step) > -0.99'";
    for settings in [&long, timed, &format!("{CERTIFIED} {timed}"), disturbed] {
        // With the least memory that its estimate admits.
        let mut outcomes = (40..200).map(|limit| run_within(&sandbox, limit, settings));
        let outcome = outcomes.find(|outcome| outcome.status != 2).unwrap();
        assert!(outcome.status == 1 && outcome.err.contains("more memory"), "{}", outcome.err);
        assert!(!outcome.err.contains("say next to nothing"), "{}", outcome.err);
    }
}

#[test]
fn a_query_reads_and_checks_only_the_part_that_it_needs() {
    let sandbox = Sandbox::running("system: inverted-pendulum\nsweep: {grid: {theta: 601, omega: 601, u: 5}}");
    let [first, last] = ["theta=-0.2,omega=0.3", "theta=0.29,omega=-0.5"].map(|at| format!("query out --at {at}"));
    let before = sandbox.json(&last);
    let run = std::fs::read_dir(sandbox.path("out/runs")).unwrap().next().unwrap().unwrap().path();
    let path = run.join("values.parquet");
    let whole = std::fs::read(&path).unwrap();
    let damage = |at: usize| {
        let mut bytes = whole.clone();
        bytes[at] ^= 1;
        std::fs::write(&path, bytes).unwrap();
    };
    damage(100);
    assert_eq!(sandbox.json(&last), before);
    sandbox.refused(&first, &["damaged", "values.parquet"]);
    damage(whole.len() - 100);
    sandbox.refused(&last, &["damaged", "values.parquet"]);
}

//! Finite MDPs from files, and to them.

use serde_json::json;

use crate::sandbox::*;

pub(crate) const DRN: &str = "\
// Exported by storm
@type: MDP
@value_type: double
@parameters

@reward_models
cost time
@nr_states
3
@nr_choices
4
@model
state 0 [0, 1] init
//[x=0]
\taction risky [1, 0]
\t\t1 : 0.06
\t\t2 : 0.94
\taction thirds [0, 0]
\t\t0 : 0.333333
\t\t1 : 0.333333
\t\t2 : 0.333333
state 1 [0, 0] \"all done\" goal
\taction __NOLABEL__ [0, 0]
\t\t1 : 1
state 2 [0, 0] bad
\taction 0 [0, 0]
\t\t2 : 1/1
";

pub(crate) const TRA: &str = "# Transitions (MDP)\n3 4 7\n0 0 1 0.06 risky\n0 0 2 0.94 risky\n0 1 0 1/3 thirds\n0 1 1 1/3 thirds\n0 1 2 1/3 thirds\n1 0 1 1\n2 0 2 1\n";
pub(crate) const LAB: &str = "0=\"init\" 1=\"deadlock\" 2=\"bad\" 3=\"goal\"\n0: 0\n1: 3\n2: 2\n";

#[test]
fn both_formats_are_read_as_their_tools_write_them() {
    let sandbox = Sandbox::new();
    sandbox.write("a.drn", DRN).write("b.tra", TRA).write("b.lab", LAB);
    for (file, kind) in [("a.drn", "safety"), ("b.tra", "reach-avoid")] {
        sandbox
            .write(
                "m.yaml",
                format!("model: {{file: {file}, unsafe: bad, target: goal}}\nspecification: {{kind: {kind}}}"),
            )
            .ok("run m.yaml --out out");
        let answer = sandbox.json("query out --at state=0");
        assert_eq!((&answer["action"], &answer["action_name"]), (&json!(1), &json!("thirds")));
        assert_close(number(&answer["value"]), 0.5, 1e-8);
    }
}

#[test]
fn a_malformed_or_truncated_file_is_refused_at_its_line() {
    let sandbox = Sandbox::new();
    for (file, text, words) in [
        ("a.drn", DRN.replace("0.94", "0.84"), &["a.drn:15", "state 0, action 0 sum to 0.9"][..]),
        ("a.drn", DRN.replace("0.06", "1.25").replace("0.94", "-0.25"), &["a.drn:16", "state 0, action 0"]),
        ("a.drn", DRN.replace("2 : 1/1", "3 : 1"), &["a.drn:27", "has 3 states"]),
        ("a.drn", DRN[..DRN.find("state 2").unwrap()].into(), &["a.drn:24", "truncated"]),
        ("a.drn", DRN.replace("MDP", "CTMC"), &["a.drn:2", "CTMC"]),
        ("a.drn", DRN.replace("bad", "bed"), &["m.yaml:1", "did you mean `bed`"]),
        ("b.tra", TRA.replace("2 0 2 1\n", ""), &["b.tra:8", "truncated"]),
        ("b.tra", TRA.replace("0.06", "x"), &["b.tra:3", "`x`"]),
    ] {
        sandbox
            .write(file, text)
            .write("b.lab", LAB)
            .write("m.yaml", format!("model: {{file: {file}, unsafe: bad}}"))
            .refused("run m.yaml", words);
    }
}

#[test]
fn an_export_read_again_gives_the_same_values_at_the_same_numbers() {
    let sandbox = Sandbox::running(&LINE.replace("points: 41", "points: 41, boundary: [unsafe, safe]"));
    let expected = sandbox.column("", "value");
    sandbox.ok("export out --format drn --to a.drn");
    sandbox.ok("export out --format prism --to b.tra");
    for file in ["a.drn", "b.tra"] {
        sandbox
            .write("m.yaml", format!("model: {{file: {file}, unsafe: unsafe}}"))
            .ok("run m.yaml --out out --no-figures");
        let found = sandbox.column("", "value");
        assert_eq!(found[41..], [0.0, 1.0]);
        found.iter().zip(&expected).for_each(|(&found, &expected)| assert_close(found, expected, 1e-8));
        sandbox.ok("export out --format drn --to again.drn");
        assert_eq!(sandbox.read("again.drn"), sandbox.read("a.drn"));
    }
}

#[test]
fn the_papers_programs_keep_their_own_variables() {
    let sandbox = Sandbox::running(
        "system: inverted-pendulum\nsweep: {grid: {theta: 15, omega: 15, u: 9}}\nmethods: {avr: {solver: [auto, lp-primal, lp-dual]}}",
    );
    for (solver, file) in [("lp-primal", "bias.parquet"), ("lp-dual", "dual.parquet")] {
        let record = sandbox.record(json!({"solver": solver}));
        assert!(record["files"][file].is_string());
        assert_close(
            number(&record["lp_objective"]),
            number(&sandbox.record(json!({"solver": "auto"}))["mean_value"]),
            1e-7,
        );
    }
}

//! Files as people save them give the clean file's result.

use std::path::Path;

use safeset_manifest::Experiment;

use crate::sandbox::*;

fn identity(bytes: &[u8]) -> String {
    let sandbox = Sandbox::new();
    Experiment::load(&sandbox.write("m.yaml", bytes).path("m.yaml"), &[]).unwrap_or_else(|error| panic!("{error}")).runs
        [0]
    .id(1)
}

#[test]
fn yaml_is_read_however_it_was_saved() {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{LINE}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        format!("\u{feff}{LINE}"),
        LINE.replace('\n', "\r\n"),
        LINE.replace("41", "'41'").replace("1.2", "\"1.2\""),
        LINE.replace("0.2", "2e-1"),
        LINE.replace("states", "States").replace("normal", "NORMAL").replace("box", "Box")
            + "Abstraction: {Kind: Sampled}",
        LINE.replace('-', "−"),
        LINE.replace("points: 41", "step: 0.1, unit: m") + "name: other\ndescription: Changes no number.",
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(identity(&bytes), identity(LINE.as_bytes()));
    }
    assert_ne!(identity(LINE.replace("1.2", "1.3").as_bytes()), identity(LINE.as_bytes()));
}

#[test]
fn users_own_names_keep_their_case_and_may_be_greek() {
    let system = system(
        "states: {θ: {integers: [0, 1]}, X: {integers: [0, 2]}, x: {integers: [0, 3]}}\nnext: {x: X, X: θ, θ: x}\nconstraint: {box: {}}",
    );
    assert_eq!(system.graph.tape(&system.next).evaluate(&[1.0, 2.0, 3.0], &mut Vec::new()), [3.0, 1.0, 2.0]);
}

#[test]
fn cases_merge_map_by_map_and_runs_that_draw_nothing_are_not_repeated() {
    let text = "system: inverted-pendulum\nabstraction: {kind: [sampled, exact]}\nsweep: {grid: [11, {theta: 5, u: 3}], seed: {from: 1, to: 3}}\nmethods: {avr: {}}\n\
                cases: {a: {}, b: {sweep: {grid: 7}, methods: {mdr: {lambda: [0, 1, 1]}}}}";
    let runs = Experiment::parse(text, Path::new("")).unwrap().runs;
    assert_eq!(
        ["a", "b"].map(|case| runs.iter().filter(|run| run.case.as_deref() == Some(case)).count()),
        [2 * 4, 4 * 3]
    );
    assert_eq!((&runs[4].settings()["grid"], &runs[4].settings()["actions"]), (&"5x201".into(), &3.into()));
}

#[test]
fn an_override_reaches_into_cases_and_systems() {
    let sandbox = Sandbox::new();
    let overrides = ["sweep.grid=9", "system.parameters.m=3"].map(String::from);
    let runs = Experiment::load(
        &sandbox.write("m.yaml", "cases: {a: {system: inverted-pendulum, Sweep: {grid: 5}}}").path("m.yaml"),
        &overrides,
    )
    .unwrap()
    .runs;
    assert_eq!((&runs[0].settings()["grid"], &runs[0].settings()["param_m"]), (&"9x9".into(), &3.0.into()));
}

#[test]
fn changing_one_key_of_a_named_system_keeps_those_beside_it() {
    let sandbox = Sandbox::new();
    let id = |text: &str, overrides: &[&str]| {
        let overrides: Vec<String> = overrides.iter().map(|&text| text.into()).collect();
        Experiment::load(&sandbox.write("m.yaml", text).path("m.yaml"), &overrides).unwrap().runs[0].id(1)
    };
    sandbox.write("line.yaml", LINE);
    let expected = id(&LINE.replace("std: 0.2", "std: 0.5"), &[]);
    for named in ["system: line.yaml", "extends: line.yaml", "cases: {a: {system: line.yaml}}"] {
        assert_eq!(id(named, &["noise.w.normal.std=0.5"]), expected, "{named}");
    }
    assert_eq!(id("system: line.yaml\ncases: {a: {system: {noise: {w: {normal: {std: 0.5}}}}}}", &[]), expected);
}

fn state_names(states: &str) -> String {
    let text = format!(
        "cases:\n  a: {{system: {{states: &one {{x: &axis {{integers: [0, 1]}}}}, next: {{x: x}}, constraint: {{box: {{}}}}}}}}\n  \
         b: {{system: {{states: &two {{<<: *one, y: *axis}}, next: {{x: x, y: y}}, constraint: {{box: {{}}}}}}}}\n  \
         c: {{system: {{states: {states}, next: {{x: x, y: y, z: z}}, constraint: {{box: {{}}}}}}}}"
    );
    let experiment = Experiment::parse(&text, Path::new("")).unwrap_or_else(|error| panic!("{error}"));
    let system = &experiment.runs[2].instance().unwrap().system;
    system.states.iter().map(|state| state.name.as_str()).collect::<String>() + " " + &system.grid.shape()
}

#[test]
fn merged_keys_stand_where_their_merge_key_does_and_merges_chain() {
    assert_eq!(state_names("{<<: *one, y: *axis, z: *axis}"), "xyz 2x2x2");
    assert_eq!(state_names("{<<: *two, z: {<<: *axis, integers: [0, 4]}}"), "xyz 2x2x5");
    assert_eq!(state_names("{z: *axis, <<: *two}"), "zxy 2x2x2");
    assert_eq!(state_names("{<<: *two, z: *axis, x: {integers: [0, 2]}}"), "xyz 3x2x2");
    assert_eq!(state_names("{<<: [{x: {integers: [0, 3]}}, *two], z: *axis}"), "xyz 4x2x2");
}

#[test]
fn a_name_that_looks_like_a_number_keeps_its_spelling() {
    for name in ["1.10", "007", "1e3", "0x1F", "True", "+5", "1.0", "123456789012345678901234567890"] {
        let experiment = Experiment::parse(&format!("{LINE}name: {name}"), Path::new("")).unwrap();
        assert_eq!(experiment.name, name);
        assert_eq!(Experiment::parse(&experiment.resolved, Path::new("")).unwrap().runs[0].settings()["system"], name);
    }
    let sandbox = Sandbox::new();
    let manifest = "system: line.yaml\ncases: {1.1: {sweep: {grid: 0x10}}, 1.10: {sweep: {grid: 21.0}}}\nfigures: [{kind: metric, x: grid, y: mean_value, where: {case: 1.10}}]";
    sandbox.write("line.yaml", LINE).write("m.yaml", manifest).ok("run m.yaml --out out");
    assert_eq!(["1.1", "1.10"].map(|case| sandbox.column(&format!("--where case={case}"), "value").len()), [16, 21]);
    sandbox.ok("plot out");
    let figure = sandbox.read("out/figures/metric.svg");
    assert!(figure.lines().any(|line| line == "21") && !figure.lines().any(|line| line == "16"));
}

#[test]
fn a_value_between_those_of_an_integer_state_is_refused_wherever_it_is_given() {
    let system = "states: {x: {range: [0, 1], points: 3}, n: {integers: [0, 4]}}\nnext: {x: x, n: n}\nconstraint: {box: {n: [0, 2]}}\n";
    let sandbox = Sandbox::running(&format!("{system}initial: {{x: 0.3, n: 0.1 * 30 - 1}}"));
    let words = ["`n` is an integer state", "2.5"];
    sandbox.write("half.yaml", format!("{system}initial: {{x: 0, n: 2.5}}")).refused("run half.yaml", &words);
    sandbox
        .write("slice.yaml", "system: m.yaml\nfigures: [{kind: value, slice: {n: 2.5}}]")
        .refused("run slice.yaml", &words);
    sandbox.refused("simulate out --from x=0,n=2.5", &words);
    sandbox.refused("query out --at x=0,n=2.5", &words);
}

#[test]
fn a_file_of_another_kind_is_told_which_kinds_can_be_read() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.drn", crate::models::DRN)
        .write("w.xlsx", b"PK\x03\x04\x14\0\0\0")
        .write("w.npy", b"\x93NUMPY\x01\0v\0");
    sandbox.refused("run a.drn", &["neither a system nor a manifest", "`model: {file:"]);
    sandbox.refused("run w.xlsx", &["workbook", "YAML"]);
    for (file, kind) in [("w.xlsx", "workbook"), ("w.npy", "NumPy array")] {
        let text = LINE.replace("normal: {mean: 0, std: 0.2}", &format!("data: {file}"));
        sandbox.write("m.yaml", text).refused("run m.yaml", &["m.yaml:7", kind, "CSV"]);
    }
    sandbox
        .write("a.prism", "mdp\nmodule m\n  x : [0..1];\nendmodule\n")
        .write("a.jani", "{}")
        .write("a.csv", "from,to\n0,1\n");
    for (file, kind) in
        [("a.prism", "PRISM's language"), ("a.jani", "JANI"), ("w.npy", "NumPy"), ("a.csv", "no format")]
    {
        sandbox.write("m.yaml", format!("model: {{file: {file}}}")).refused("run m.yaml", &[kind, "DRN", "`.tra`"]);
    }
}

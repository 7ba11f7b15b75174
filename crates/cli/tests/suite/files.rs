//! Files as people save them give the clean file's result.

use std::path::Path;

use safeset_manifest::Experiment;
use safeset_model::Noise;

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

fn noise(csv: &str) -> Result<Vec<f64>, String> {
    let sandbox = Sandbox::new();
    let text = LINE.replace("normal: {mean: 0, std: 0.2}, clamp: [-0.2, 0.2]", "data: w.csv");
    let experiment =
        Experiment::parse(&text, &sandbox.write("w.csv", csv).path("")).map_err(|error| error.to_string())?;
    let Noise::Discrete(outcomes) = &experiment.runs[0].instance().unwrap().system.noises[0] else {
        panic!("not listed")
    };
    Ok(outcomes.columns[0].clone())
}

#[test]
fn noise_data_is_read_however_it_was_saved() {
    for csv in [
        "w\n0.5\n-1.25\n2\n",
        "0.5\n-1.25\n2",
        "0,5\n-1,25\n2\n",
        "w\n0,5\n−1,25\n2\n",
        "t;w\r\n1;0,5\r\n2;-1,25\r\n3;2\r\n",
        "t\tw\tnote\n1\t0.5\ta, b\n2\t-1.25\t\n3\t2\t\n",
        "\u{feff}Gusts, measured in May\n\nt,W,other\n1,0.5,x\n,,\n\n2,-1.25,y\n3,\"2\",z\n",
        "t,w\n1,\"0,5\"\n2,\"-1,25\"\n3,2e0\n",
        "# t w\n1 0.5\n2 -1.25\n3 2\n".trim_start_matches("# "),
    ] {
        assert_eq!(noise(csv), Ok(vec![0.5, -1.25, 2.0]), "{csv}");
    }
}

#[test]
fn ambiguous_noise_data_is_refused_with_its_row() {
    for (csv, words) in [
        ("t,w\n1,0.5\n\n2,n/a\n", "row 4: `n/a` is not a number"),
        ("t,w\n1,0.5\n2,\n", "row 3: the cell of `w` is empty"),
        ("t,w\n1,0,5\n", "row 2: there are 3 cells"),
        ("w\n0.5\n1,250\n", "ambiguous"),
        ("w\n1,000\n-2,500\n", "between thousands"),
        ("1,5\n2,7\n", "two columns"),
        ("a,b\n1,2\n", "no header with `w`"),
        ("w\nNaN\n", "`NaN` is not a number"),
        ("w\n", "no rows"),
    ] {
        assert!(noise(csv).unwrap_err().contains(words), "{csv}: {:?}", noise(csv));
    }
}

#[test]
fn noises_in_one_file_are_drawn_together_and_those_in_two_are_not() {
    for (second, sure) in [("a.csv", 3), ("b.csv", 0)] {
        let sandbox = Sandbox::new();
        let text = format!(
            "states: {{x: {{integers: [-1, 1]}}}}\nnoise: {{p: {{data: a.csv}}, q: {{data: {second}}}}}\nnext: {{x: x + p + q}}\nconstraint: {{box: {{}}}}"
        );
        sandbox
            .write("in/m.yaml", text)
            .write("in/a.csv", "p,q\n1,-1\n-1,1\n")
            .write("in/b.csv", "p,q\n1,-1\n-1,1\n")
            .ok("run in/m.yaml --out out --no-figures");
        assert_eq!(sandbox.records()[0]["safe_states"], sure);
        assert!(sandbox.ok("run out/manifest.yaml --out out --no-figures").out.contains("0 computed and 1 reused"));
    }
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

//! A model gives the same result however its file was saved, and an export can be read back.

use std::io::Write;

use safeset_manifest::Compression;
use serde_json::json;

use crate::models::{DRN, LAB, TRA};
use crate::sandbox::*;

/// A way to save a text.
type Saving = Box<dyn Fn(&str) -> Vec<u8>>;

fn savings() -> Vec<Saving> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut all: Vec<Saving> = vec![
        Box::new(|text| text.replace('\n', "\r").into()),
        Box::new(|text| format!("\u{feff}{}\u{1a}", text.replace('\n', "\r\n")).into()),
        Box::new(|text| text.chars().map(|c| c as u8).collect()),
        Box::new(move |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        Box::new(move |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes)),
    ];
    for compression in [Compression::Gzip, Compression::Xz, Compression::Bzip2, Compression::Zstandard] {
        all.push(Box::new(move |text| {
            let mut packed = Vec::new();
            compression.pack(&mut packed, |out| Write::write_all(out, text.as_bytes())).unwrap();
            packed
        }));
    }
    all
}

#[test]
fn a_model_is_read_in_any_encoding_with_any_line_ends_and_compressed() {
    for save in savings() {
        let sandbox = Sandbox::new();
        for (file, text) in [("a.drn", DRN), ("b.tra", TRA), ("b.lab", LAB)] {
            sandbox.write(file, save(&text.replace("thirds", "thérds").replace("bad", "bäd")));
        }
        for file in ["a.drn", "b.tra"] {
            sandbox
                .write("m.yaml", format!("model: {{file: {file}, unsafe: bäd}}"))
                .ok("run m.yaml --out out --no-figures");
            let answer = sandbox.json("query out --at state=0");
            assert_eq!(answer["action_name"], "thérds");
            assert_close(number(&answer["value"]), 0.5, 1e-8);
        }
    }
}

#[test]
fn what_gzip_itself_wrote_is_read_and_what_it_did_not_finish_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("b.tra", TRA).write("b.lab", LAB).write("m.yaml", "model: {file: b.tra.gz, unsafe: bad}");
    assert_eq!(sandbox.shell("gzip b.tra; safeset run m.yaml --out out; rm b.lab; safeset export out --format drn --to a.drn.gz; gzip -t a.drn.gz").status, 0);
    assert_eq!(sandbox.record(json!({}))["system"], "b");
    let packed = std::fs::read(sandbox.path("a.drn.gz")).unwrap();
    sandbox
        .write("a.drn.gz", &packed[..packed.len() - 9])
        .write("m.yaml", "model: {file: a.drn.gz}")
        .refused("run m.yaml", &["a.drn.gz"]);
}

fn initial_value(sandbox: &Sandbox, file: &str, text: &str) -> (f64, String) {
    _ = std::fs::remove_dir_all(sandbox.path("out"));
    let outcome = sandbox
        .write(file, text)
        .write("m.yaml", format!("model: {{file: {file}}}"))
        .ok("run m.yaml --out out --no-figures");
    (number(&sandbox.record(json!({}))["initial_value"]), outcome.err)
}

#[test]
fn a_state_with_no_action_stays_where_it_is() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lab", "0=\"init\" 1=\"deadlock\" 2=\"unsafe\"\n1: 0\n2: 2\n");
    let drn = "@type: MDP\n@nr_states\n3\n@nr_choices\n1\n@model\nstate 0\nstate 1 init\naction 0\n0 : 0.25\n2 : 0.75\nstate 2 unsafe\n";
    for (file, text) in
        [("a.tra", "3 2\n1 0 0.25\n1 2 0.75\n"), ("a.tra", "mdp\n1 0 0 0.25\n1 0 2 0.75\n"), ("a.drn", drn)]
    {
        let (value, warnings) = initial_value(&sandbox, file, text);
        assert_close(value, 0.25, 1e-8);
        assert!(warnings.contains("2 states have no action"), "{warnings}");
    }
    let cut = &DRN[..DRN.find("\taction 0").unwrap()];
    sandbox
        .write("a.drn", cut)
        .write("m.yaml", "model: {file: a.drn, unsafe: bad}")
        .refused("run m.yaml", &["truncated"]);
}

#[test]
fn prisms_lines_of_initial_states_give_the_start() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lab", "0=\"init\" 1=\"unsafe\"\n2: 1\n");
    for text in
        ["3 4\n- 1 -\n0 0 1\n1 0 0.25\n1 2 0.75\n2 2 1\n", "3 3 4\n- - 1 -\n0 0 0 1\n1 0 0 0.25\n1 0 2 0.75\n2 0 2 1\n"]
    {
        assert_close(initial_value(&sandbox, "a.tra", text).0, 0.25, 1e-8);
    }
}

#[test]
fn a_fraction_is_read_whatever_its_digits() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lab", "0=\"init\" 1=\"unsafe\"\n0: 0\n2: 1\n");
    for zeros in [10, 302, 308, 2000] {
        let zeros = "0".repeat(zeros);
        let text = format!("3 5\n0 0 0.9999996\n0 1 3{zeros}/1{zeros}0000000\n0 2 0.0000001\n1 1 1\n2 2 1\n");
        assert_close(initial_value(&sandbox, "a.tra", &text).0, 0.75, 1e-8);
    }
}

#[test]
fn rates_are_refused_even_where_they_sum_to_one() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lab", "0=\"init\" 1=\"unsafe\"\n0: 0\n1: 1\n");
    for (file, text) in [
        ("a.tra", "# Transitions (CTMC)\n2 3\n0 0 0.5\n0 1 0.5\n1 1 1\n"),
        ("a.tra", "ctmc\n0 1 1\n1 1 1\n"),
        ("a.tra", "2 2\n0 1 2.5\n1 1 1\n"),
        ("a.drn", "@type: DTMC\n@nr_states\n1\n@model\nstate 0 !1 unsafe\naction 0\n0 : 1\n"),
    ] {
        sandbox
            .write(file, text)
            .write("m.yaml", format!("model: {{file: {file}}}"))
            .refused("run m.yaml", &[file, "rates"]);
    }
}

#[test]
fn an_export_keeps_every_name_and_invents_no_start() {
    let sandbox = Sandbox::new();
    let manifest = |file: &str| {
        format!("model: {{file: {file}, unsafe: bad, target: all done}}\nspecification: {{kind: reach-avoid}}")
    };
    let original = DRN.replace(" init", " unsafe").replace("thirds", "\"in thirds\"");
    sandbox.write("a.drn", original).write("m.yaml", manifest("a.drn")).ok("run m.yaml --out out --no-figures");
    assert!(sandbox.ok("export out --format drn --to b.drn").err.contains("`unsafe_in_file`"));
    assert!(!sandbox.read("b.drn").contains("init"));
    for (format, file) in [("drn", "b.drn"), ("prism", "c.tra"), ("prism", "d.tra.xz")] {
        sandbox.ok(&format!("export out --format {format} --to {file}"));
        sandbox.write("again.yaml", manifest(file)).ok("run again.yaml --out again --no-figures");
        assert_eq!(sandbox.json("query again --at state=0"), sandbox.json("query out --at state=0"));
        assert_eq!(sandbox.json("query again --at state=0")["action_name"], "in thirds");
        assert!(!sandbox.ok("table again").out.contains("initial_value"));
    }
}

#[test]
fn a_set_that_holds_no_node_is_warned_of_and_its_export_can_be_read_back() {
    let line = "states: {x: {range: [0, 1], points: 11}}\nnext: {x: x}\nspecification: {kind: reach-avoid}\n";
    for (sets, words) in [
        ("constraint: {box: {x: [0.52, 0.58]}}\ntarget: {box: {}}", "the constraint holds no node"),
        (
            "constraint: {not: {box: {x: [0.52, 0.58]}}}\ntarget: {box: {}}",
            "the box {x: [0.52, 0.58]} in the constraint holds no node",
        ),
        ("constraint: {where: not 0.52 < x < 0.58}\ntarget: {box: {}}", "an obstacle in the constraint holds no node"),
        ("constraint: {box: {x: [0, 1]}}\ntarget: {box: {x: [0.52, 0.58]}}", "the target holds no node"),
    ] {
        let sandbox = Sandbox::running(&format!("{line}{sets}"));
        assert!(sandbox.ok("check m.yaml").err.contains(words), "{sets}");
        assert!(sandbox.record(json!({}))["warnings"].to_string().contains(words));
        for (format, file) in [("drn", "a.drn"), ("prism", "a.tra")] {
            sandbox.ok(&format!("export out --format {format} --to {file}"));
            let manifest = format!("model: {{file: {file}, target: target}}\nspecification: {{kind: reach-avoid}}");
            sandbox.write("again.yaml", manifest).ok("run again.yaml --out again --no-figures");
            let value = |command: &str| sandbox.json(command)["value"].clone();
            assert_eq!(value("query again --at state=5"), value("query out --at x=0.5"));
        }
    }
}

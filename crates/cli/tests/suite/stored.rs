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
    assert_eq!((table.out.lines().count(), table.err.contains("Missing")), (FIXTURE_ROWS, false));
    let run = "--where case=line --where method=avr --where seed=1";
    assert_close(number(&sandbox.json(&format!("query out {run} --at x=1.8"))["value"]), FIXTURE_VALUE, 1e-9);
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

//! Figures and the report.

use crate::sandbox::*;

#[test]
fn every_kind_of_system_gets_figures_in_three_formats() {
    let sandbox = Sandbox::new();
    sandbox.write("line.yaml", LINE);
    for (arguments, names) in [
        ("line.yaml --set sweep.parameters.a=[1.1,1.2]", &["metric", "policy", "ratio", "value"][..]),
        (
            "inverted-pendulum --set sweep.grid=[11,21,31] --set abstraction.kind=[sampled,certified]",
            &["boundaries", "policy", "ratio", "regions", "runtime", "value"],
        ),
        ("room-heating --set sweep.grid=5", &["boundaries", "policy", "value"]),
    ] {
        _ = std::fs::remove_dir_all(sandbox.path("out"));
        sandbox.ok(&format!("run {arguments} --out out"));
        let files = sandbox.files("out/figures", |_| true);
        assert_eq!(files.len(), 3 * names.len(), "{:?}", files.keys());
        for (name, (extension, magic)) in names.iter().flat_map(|name| {
            [("svg", &b"<svg"[..]), ("pdf", b"%PDF"), ("png", b"\x89PNG")].map(|format| (name, format))
        }) {
            assert!(files[&format!("{name}.{extension}")].starts_with(magic));
        }
    }
    let slice = sandbox.read("out/figures/boundaries.svg");
    assert!(slice.contains("= 20") && slice.contains("= 0.9") && slice.contains("(°C)"));
}

#[test]
fn a_copy_of_the_folder_gives_the_same_figures_with_the_originals_gone() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in/d.csv", "d\n-0.7\n0.1\n0.7\n")
        .write("in/m.yaml", "system: {extends: inverted-pendulum, noise: {d: {data: d.csv}}}\nsweep: {grid: 31}");
    sandbox.ok("run in/m.yaml --out out");
    assert_eq!(
        sandbox
            .shell(
                "cp -r out copy; rm -r in copy/figures; safeset plot copy; safeset export copy --format drn --to a.drn"
            )
            .status,
        0
    );
    assert!(sandbox.numbers("out") == sandbox.numbers("copy"));
    sandbox
        .write("own.yaml", "- {kind: value, name: own, width: 60, labels: {theta: Tilt}}")
        .ok("plot copy --figures own.yaml");
    assert!(
        sandbox.read("copy/figures/own.svg").contains("Tilt")
            && sandbox.read("copy/figures/own.svg").contains("width=\"60.00mm\"")
    );
}

#[test]
fn users_names_stay_text_everywhere_and_lead_nowhere() {
    let sandbox = Sandbox::new();
    let name = r"=<script>alert(1)</script> & \input{x} $(touch pwned) |";
    let system = format!("{{extends: inverted-pendulum, name: '{name}'}}");
    sandbox.write("in/m.yaml", format!("name: ../../escaped\nsystem: [{system}, double-integrator]\nsweep: {{grid: 11}}\nfigures: [{{kind: value, name: ../../../escaped}}]"));
    assert_eq!(
        sandbox.shell("cd in; safeset run m.yaml; mv results/* ../out; rmdir results; safeset report ../out").status,
        0
    );
    assert!(sandbox.files("", |_| true).keys().all(|path| path == "in/m.yaml" || path.starts_with("out/")));
    let svg =
        String::from_utf8(sandbox.files("out/figures", |path| path.ends_with(".svg")).into_values().next().unwrap())
            .unwrap();
    let [markdown, latex, csv] =
        ["md", "latex", "csv"].map(|format| sandbox.ok(&format!("table out --format {format}")).out);
    for page in [&svg, &sandbox.read("out/report.html"), &markdown] {
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
    }
    assert!(latex.contains(r"\& \textbackslash{}input\{x\} \$") && csv.contains("\n'=<script>"));
}

#[test]
fn the_report_stands_alone() {
    let sandbox = Sandbox::running(&LINE.replace(", clamp: [-0.2, 0.2]", ""));
    sandbox.ok("report out");
    let page = sandbox.read("out/report.html");
    assert!(["is unbounded", "data:image/svg+xml", "<table>", "Provenance"].iter().all(|part| page.contains(part)));
    assert!(!page.contains("http") && page.matches("src=\"").count() == page.matches("src=\"data:").count());
}

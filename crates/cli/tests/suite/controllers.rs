//! Controllers outside the tool: the library and the C header.

use std::fmt::Write;

use safeset_control::{Controller, Refusal, Status};
use safeset_model::Draws;

use crate::sandbox::*;

const HARNESS: &str = r#"
#include <stdio.h>
#include "controller.h"
int main(void) {
    double x[3], p[2];
    long step;
    while (scanf("%ld %lf %lf %lf %lf %lf", &step, x, x + 1, x + 2, p, p + 1) == 6) {
        double own[2] = {9, 9}, filtered[2] = {9, 9};
        int acted = safeset_act(x, step, own), status = safeset_filter(x, step, p, filtered);
        printf("%d %.3f %.3f %d %.3f %.3f\n", acted, own[0], own[1], status, filtered[0], filtered[1]);
    }
    return 0;
}
"#;

const SYSTEM: &str = "\
states:
  x: {range: [-1, 1], points: 21}
  phi: {range: [0, 2*pi], points: 8, boundary: periodic}
  n: {integers: [-1, 1], boundary: clamp}
inputs: {u: {range: [-0.25, 0.25], points: 5}, v: {values: [1, -1]}}
noise: {w: {values: [-0.1, 0.1]}}
next: {x: 1.3*x + u + 0.05*n*cos(phi) + w, phi: phi + 1, n: n + v}
constraint: {box: {x: [-0.85, 0.85]}}
";

fn exported(manifest: &str) -> (Sandbox, Controller) {
    let sandbox = Sandbox::running(manifest);
    sandbox.ok("export out --format controller --to c.bin");
    let controller = Controller::from_bytes(&std::fs::read(sandbox.path("c.bin")).unwrap()).unwrap();
    (sandbox, controller)
}

#[test]
fn the_header_decides_as_the_library_does_on_edges_and_ties_too() {
    for question in [
        "specification: {horizon: 3}",
        "abstraction: {kind: certified}",
        "abstraction: {kind: certified, gap: 0.3}\nspecification: {horizon: 3}",
    ] {
        let (sandbox, controller) = exported(&format!("{SYSTEM}{question}"));
        sandbox.ok("export out --format c --to controller.h");
        let (mut draws, mut input, mut expected, mut seen) =
            (Draws::new(5, 0), String::new(), String::new(), [false; 7]);
        let mut pick = |half: f64, reach: f64| {
            let lattice = ((draws.unit() - 0.5) * 2.0 * reach).round() * half;
            let odd = [f64::NAN, f64::INFINITY, -1e300, 1e17];
            let near = [
                lattice,
                lattice.next_up(),
                lattice + 2e-9 * half,
                lattice + 3e-9 * half,
                lattice + draws.unit() * half,
            ];
            if draws.unit() < 0.02 { odd[(draws.unit() * 4.0) as usize] } else { near[(draws.unit() * 5.0) as usize] }
        };
        for i in 0..30_000 {
            let (state, proposed, step) = (
                [pick(0.05, 22.0), pick(std::f64::consts::PI / 8.0, 40.0), pick(0.5, 3.4)],
                [pick(0.0625, 6.0), pick(1.0, 2.0)],
                i % 4,
            );
            writeln!(input, "{step} {:e} {:e} {:e} {:e} {:e}", state[0], state[1], state[2], proposed[0], proposed[1])
                .unwrap();
            let shown = [controller.act(&state, step), controller.filter(&state, step, &proposed)].map(|decision| {
                let all = [
                    Ok(Status::Optimal),
                    Ok(Status::Rounded),
                    Ok(Status::Overridden),
                    Ok(Status::NoSafeInput),
                    Err(Refusal::OffGrid),
                    Err(Refusal::NotANumber),
                    Err(Refusal::PastHorizon),
                ];
                let (status, input) = (
                    all.iter().position(|other| *other == decision.map(|decision| decision.status)).unwrap(),
                    decision.map_or(&[9.0; 2][..], |decision| decision.input),
                );
                seen[status] = true;
                format!("{status} {:.3} {:.3}", input[0], input[1])
            });
            writeln!(expected, "{}", shown.join(" ")).unwrap();
        }
        let outcome = sandbox
            .write("main.c", HARNESS)
            .write("input", input)
            .shell("cc -std=c99 -pedantic -Wall -Wextra -Werror -O2 main.c -o main && ./main < input");
        assert!(outcome.out == expected, "{}", outcome.err);
        assert_eq!(seen, [true, true, true, true, true, true, controller.horizon().is_some()]);
    }
}

#[test]
fn the_filter_gives_the_nearest_input_that_keeps_the_value() {
    let (sandbox, controller) = exported(
        "states: {x: {integers: [0, 4]}}\ninputs: {u: {values: [-2, -1, 0, 1, 2]}}\nnext: {x: x + u}\nconstraint: {box: {x: [0, 3]}}",
    );
    let filter = |x: f64, u: f64| controller.filter(&[x], 0, &[u]).map(|decision| (decision.input[0], decision.status));
    assert_eq!(
        [filter(2.0, 0.8), filter(2.0, 1.5), filter(2.0, 1.6), filter(0.0, -1e30)],
        [(1.0, Status::Rounded), (1.0, Status::Rounded), (1.0, Status::Overridden), (0.0, Status::Overridden)].map(Ok)
    );
    assert_eq!(filter(4.0, 0.0).unwrap().1, Status::NoSafeInput);
    assert_eq!(
        [filter(5.0, 0.0), filter(f64::NAN, 0.0), filter(1.0, f64::NAN)],
        [Refusal::OffGrid, Refusal::NotANumber, Refusal::NotANumber].map(Err)
    );
    assert_eq!(controller.act(&[1.0, 2.0], 0), Err(Refusal::WrongLength));
    assert!(
        sandbox.ok("export out --format c --to c.h").err.contains("grid alone")
            && sandbox.read("c.h").contains("grid alone")
            && !controller.is_certified()
    );
}

#[test]
fn the_controller_holds_the_policy_of_every_step() {
    let (sandbox, controller) = exported(&format!("{SYSTEM}specification: {{horizon: 3}}"));
    let [x, phi, n, u] = ["state_x", "state_phi", "state_n", "input_u"].map(|name| sandbox.column("", name));
    assert!(
        (0..x.len())
            .all(|node| u[node].is_nan()
                || controller.act(&[x[node], phi[node], n[node]], 0).unwrap().input[0] == u[node])
    );
    assert_eq!(sandbox.files("out", |name| name.ends_with("policy.parquet")).len(), 1);
}

#[test]
fn two_controllers_live_in_one_program_under_prefixes_and_never_in_silence_without() {
    let system = |input: i32| {
        format!(
            "{{states: {{x: {{integers: [0, 1]}}}}, inputs: {{u: {{values: [{input}]}}}}, next: {{x: x}}, constraint: {{box: {{}}}}}}"
        )
    };
    let sandbox = Sandbox::running(&format!("cases: {{a: {{system: {}}}, b: {{system: {}}}}}", system(3), system(4)));
    for (case, flags) in [("a", "--to a.h"), ("b", "--to clash.h"), ("b", "--to b.h --prefix Brake")] {
        sandbox.ok(&format!("export out --where case={case} --format c {flags}"));
    }
    let main = "int main(void) { double x = 0, a = 0, b = 0;\n\
                return safeset_act(&x, 0, &a) != SAFESET_OPTIMAL || brake_act(&x, 0, &b) != BRAKE_OPTIMAL || a != 3 || b != 4; }";
    let compile = |headers: &[&str], flags: &str| {
        let includes: String = headers.iter().map(|header| format!("#include \"{header}\"\n")).collect();
        sandbox
            .write("main.c", includes + main)
            .shell(&format!("cc -std=c99 -pedantic -Wall -Wextra -Werror {flags} main.c -o main && ./main"))
    };
    assert_eq!(compile(&["a.h", "b.h", "a.h"], "-O2").status, 0);
    assert!(compile(&["a.h", "b.h", "clash.h"], "").err.contains("its own --prefix"));
    for flag in ["-ffast-math", "-Ofast", "-ffinite-math-only", "-funsafe-math-optimizations"] {
        assert!(compile(&["a.h", "b.h"], flag).err.contains("needs IEEE arithmetic"), "{flag}");
    }
    sandbox.refused("export out --where case=a --format c --to c.h --prefix 2x", &["cannot start a name in C"]);
    sandbox.refused("export out --where case=a --format csv --to c.csv --prefix x", &["--format c"]);
}

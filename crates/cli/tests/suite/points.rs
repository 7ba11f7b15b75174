//! The bounds at one point come from the cells around where it goes, and are those of the whole mesh.

use serde_json::Value;

use crate::sandbox::*;

// No node lands exactly on an edge, where rounding could send it either way.
const NORMAL: &str = "{w: {normal: {std: 0.05}}, z: {normal: {std: 0.04}}}";
const BOUNDED: &str = "{w: {uniform: {low: -0.1, high: 0.12}}, z: {values: [-0.0513, 0.0807]}}";
const ADDED: &str = "{x: 1.05*x + 0.1*y + u + w, y: 0.9*y - 0.1*sin(3*x) + z}";

fn plane(boundary: &str, noise: &str, next: &str) -> String {
    format!(
        "states: {{x: {{range: [-1, 1], points: 21, boundary: {boundary}}}, y: {{range: [-1, 1], points: 15, boundary: clamp}}}}\n\
         inputs: {{u: {{values: [-0.03171, 0.05093]}}}}\nnoise: {noise}\nnext: {next}\n\
         constraint: {{not: {{box: {{x: [0.25, 0.55], y: [-0.35, 0.5]}}}}}}\n\
         specification: {{horizon: 3}}\nabstraction: {{kind: certified, gap: 0.02}}"
    )
}

/// Holds the bounds at every other node to within `error` of those of its point.
fn assert_as_at_the_nodes(text: &str, overrides: &[&str], error: f64) {
    let answer = solved(text, overrides);
    let (lower, upper) = (answer.node_lower().unwrap(), answer.node_upper().unwrap());
    let grid = &answer.problem().system().unwrap().dynamics().grid;
    let mut point = [0.0; 2];
    for node in (0..grid.nodes()).step_by(2) {
        grid.write_point(node, &mut point);
        let bounds = answer.bounds_at(&point).unwrap();
        let miss = (bounds.lower - lower[node]).abs().max((bounds.upper - upper[node]).abs());
        assert!(miss <= error, "{bounds:?} against {} to {} at {point:?} of\n{text}", lower[node], upper[node]);
    }
    assert!(lower.iter().any(|lower| (0.05..0.95).contains(lower)), "{text}");
}

#[test]
fn a_point_has_the_bounds_of_its_node_under_every_scheme_and_boundary() {
    let mixed = "{x: 1.05*x + u + w*(1 + 0.3*y), y: 0.9*y + z}";
    for boundary in ["unsafe", "periodic", "[safe, clamp]"] {
        for (noise, next) in [(NORMAL, ADDED), (BOUNDED, ADDED), (BOUNDED, mixed)] {
            assert_as_at_the_nodes(&plane(boundary, noise, next), &[], 1e-4);
        }
    }
}

#[test]
fn so_it_has_with_an_adversary_with_steps_and_with_integers() {
    let pushed = plane("unsafe", BOUNDED, &ADDED.replace("+ w", "+ w + d"));
    assert_as_at_the_nodes(&pushed, &["disturbances.d={range: [-0.2, 0.1], points: 2}", "abstraction.gap=0.05"], 1e-4);
    assert_as_at_the_nodes(&plane("clamp", BOUNDED, &ADDED.replace("+ w", "+ w + 0.3*(1 - step)")), &[], 1e-4);
    let walk = "states: {x: {range: [-1, 1], points: 21}, n: {integers: [0, 29], boundary: periodic}}\n\
        noise: {w: {normal: {std: 0.05}}, k: {values: [-1, 2]}}\nnext: {x: x + 0.2*sin(n) + w, n: n + k}\n\
        constraint: {box: {x: [-0.9, 0.9]}}\nspecification: {horizon: 3}\nabstraction: {kind: certified, gap: 0.02}";
    assert_as_at_the_nodes(walk, &[], 1e-4);
}

/// Its own tiles along the edge may be finer, which must stay within the gap of the coarser ones.
#[test]
fn a_point_beside_a_curved_edge_is_bounded() {
    let ball = "constraint={not: {ball: {center: {x: 0.4, y: 0.1}, radius: 0.3}}}";
    let answer = solved(&plane("unsafe", NORMAL, ADDED), &[ball]);
    for point in [[0.05, 0.1], [0.35, 0.45], [0.72, 0.0], [0.3, -0.25]] {
        assert_bounded(&answer, &point, 0.1);
    }
}

/// The solve cannot afford all the tiles that it would like, and the few cells around the point must not get fewer.
#[test]
fn it_is_bounded_as_tightly_as_its_node() {
    let text = "\
states: {x: {range: [-2.5, 2.5], points: 301}, y: {range: [-2.5, 2.5], points: 301}}
inputs: {u: {values: [0.05]}}
noise: {w: {normal: {std: 0.1}}, z: {normal: {std: 0.1}}}
next: {x: x + u + w + 0.001*step, y: y + 0.2 + z}
constraint: {not: {ball: {center: {x: 0, y: 0}, radius: 0.8}}}
specification: {horizon: 1}
abstraction: {kind: certified}";
    let node = Sandbox::running(text).json("query out --at x=0.5,y=-0.8");
    let gap = |of: &str| number(&node[format!("{of}_upper")]) - number(&node[format!("{of}_lower")]);
    assert!(1e-4 < gap("node") && gap("point") <= gap("node") + 1e-6, "{node}");
}

/// Its certificate has four groups of rows, and its controller several parts.
const LONG_LINE: &str = "\
states: {x: {range: [-1, 1], points: 450001}}
inputs: {u: {values: [-0.01, 0.01]}}
noise: {w: {values: [-0.02, 0, 0.02]}}
next: {x: 1.01*x + u + w}
constraint: {box: {x: [-1, 1]}}
specification: {horizon: 4}
abstraction: {kind: certified}";

#[test]
fn a_query_reads_and_checks_only_the_parts_of_a_certificate_and_a_controller_that_it_needs() {
    let sandbox = Sandbox::running(LONG_LINE);
    let query = |x: f64| format!("query out --at x={x}");
    // On both sides of where two groups meet, too.
    for x in [-0.98, -0.42, -0.4, 0.16, 0.98] {
        let node = sandbox.json(&query(x));
        assert_close(number(&node["point_lower"]), number(&node["node_lower"]), 1e-9);
        assert_close(number(&node["point_upper"]), number(&node["node_upper"]), 1e-9);
    }
    let before: Value = sandbox.json(&query(0.98));
    assert!((0.1..0.9).contains(&number(&before["point_lower"])), "{before}");

    let run = std::fs::read_dir(sandbox.path("out/runs")).unwrap().next().unwrap().unwrap().path();
    let damaged = |name: &str, at: usize, test: &dyn Fn()| {
        let whole = std::fs::read(run.join(name)).unwrap();
        let mut bytes = whole.clone();
        bytes[at] ^= 1;
        std::fs::write(run.join(name), bytes).unwrap();
        test();
        std::fs::write(run.join(name), whole).unwrap();
    };
    damaged("certificate.parquet", 100, &|| {
        assert_eq!(sandbox.json(&query(0.98)), before);
        sandbox.refused(&query(-0.98), &["damaged", "certificate.parquet"]);
    });
    damaged("controller.bin", 1_000_000, &|| assert_eq!(sandbox.json(&query(0.98)), before));
    for at in [200, 440_000] {
        damaged("controller.bin", at, &|| sandbox.refused(&query(0.98), &["damaged", "controller.bin"]));
    }
}

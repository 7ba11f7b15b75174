//! The ties that a coarser grid breaks for a large one.

use safeset::{Answer, Trial};
use safeset_manifest::built_in;

use crate::sandbox::*;

const PENDULUM: &str = "system: inverted-pendulum";

#[test]
fn a_policy_that_a_coarser_grid_guides_is_permitted_and_survives_off_the_grid() {
    for settings in ["specification.horizon=infinite", "specification.horizon=30", "allowed=u * theta < 0.2"] {
        let answer = solved(PENDULUM, &["sweep.grid=321", settings]);
        let controller = answer.controller().unwrap();
        for (i, j) in (-9..=9).flat_map(|i| (-9..=9).map(move |j| (i, j))) {
            let state = [0.03 * f64::from(i), 0.06 * f64::from(j)];
            let own = controller.act(&state, 0).unwrap();
            assert_eq!(controller.filter(&state, 0, own.input).unwrap().action, own.action);
        }
        let simulation = answer.simulate(&Trial::new(400).from_sure_set()).unwrap();
        assert!(simulation.rate > 0.99, "{settings}: {}", simulation.rate);
    }
}

/// The states that a mission's controller goes through from `start`, if each step is the `next` of its input.
fn path(answer: &Answer, start: [f64; 2], steps: usize, next: impl Fn([f64; 2], &[f64]) -> [f64; 2]) -> Vec<[f64; 2]> {
    let controller = answer.controller().unwrap();
    let mut stage = 0;
    let mut path = vec![start];
    for step in 0..steps {
        let decision = controller.act_in_mission(&mut stage, &path[step], step).unwrap();
        path.push(next(path[step], decision.input));
    }
    path
}

/// How often the boat gets from one buoy to the other in 400 steps with no gusts.
fn crossings(answer: &Answer) -> usize {
    let sail = |[x, y]: [f64; 2], input: &[f64]| [x + input[0], y + input[1] - 0.3 * (2.0 - y).max(0.0)];
    let buoy = |&[x, y]: &[f64; 2]| [1.5, 8.5].into_iter().position(|own| f64::hypot(x - own, y - 3.0) <= 0.6);
    let mut visits: Vec<usize> = path(answer, [2.0, 4.0], 400, sail).iter().filter_map(buoy).collect();
    visits.dedup();
    visits.len()
}

#[test]
fn guided_rounds_are_as_safe_and_as_quick_as_those_of_a_small_grid() {
    let small = solved(built_in("patrol").unwrap(), &[]);
    let large = solved(built_in("patrol").unwrap(), &["sweep.grid={x: 411, y: 247}"]);
    assert_eq!(large.simulate(&Trial::new(400).from_sure_set()).unwrap().rate, 1.0);
    let [small, large] = [crossings(&small), crossings(&large)];
    assert!(small >= 20 && 10 * large >= 9 * small, "{large} against {small}");
}

/// Its lane along the top lies between the nodes of a coarse grid.
const HALL_AND_LANE: &str = "\
states: {x: {range: [0, 10], points: 401}, y: {range: [0, 6], points: 301}}
inputs: {u: {values: [0, -0.1, 0.1, -0.4, 0.4]}, v: {values: [0, -0.2, 0.2]}}
noise: {w: {uniform: {low: -0.15, high: 0.15}}}
next: {x: x + u + w, y: y + v}
constraint: {any: [{box: {x: [0, 10], y: [0, 5]}}, {box: {x: [0, 10], y: [5.91, 5.99]}}]}
regions: {gate: {box: {x: [4.5, 5.5]}}}
specification: {formula: G F gate}
abstraction: {kind: exact}";

#[test]
fn rounds_that_a_coarse_grid_misses_are_made_in_haste_all_the_same() {
    let between_the_nodes = "system.regions.gate.box.x=[5.02, 5.08]";
    for overrides in [&[][..], &[between_the_nodes]] {
        let answer = solved(HALL_AND_LANE, overrides);
        for start in [[1.0, 5.95], [9.0, 5.95], [1.0, 2.0], [9.0, 2.0]] {
            let path = path(&answer, start, 11, |[x, y], input| [x + input[0], y + input[1]]);
            assert!(path.iter().any(|[x, _]| (x - 5.0).abs() <= 0.5), "{path:?}");
        }
    }
}

#[test]
fn a_guided_mission_with_a_horizon_arrives_early() {
    let settings = ["specification={formula: F gate, horizon: 30}", "system.constraint={box: {x: [0, 10]}}"];
    let answer = solved(HALL_AND_LANE, &settings);
    for (x, input) in [(1.0, 0.4), (4.0, 0.4), (6.0, -0.4), (9.0, -0.4)] {
        assert_eq!(answer.controller().unwrap().act_in_mission(&mut 0, &[x, 2.0], 0).unwrap().input[0], input);
    }
}

#[test]
fn a_guided_adversary_pushes_its_hardest_towards_the_nearer_edge() {
    let system = "\
states: {x: {range: [-1, 1], points: 401}, y: {range: [-1, 1], points: 301}}
inputs: {u: {values: [0, -0.1, 0.1]}}
disturbances: {mode: {values: [0, 1]}, d: {range: [-0.04, 0.04], points: 9}}
next: {x: x + u + mode * d, y: -y}
constraint: {box: {x: [-0.9, 0.9]}}";
    for horizon in ["infinite", "3"] {
        let answer = solved(system, &[&format!("specification.horizon={horizon}")]);
        for (x, push) in [(-0.8, -0.04), (-0.5, -0.04), (0.5, 0.04), (0.8, 0.04)] {
            assert_eq!(answer.adversary().unwrap().act(&[x, 0.3], 0).unwrap().input, [1.0, push], "at {x}");
        }
    }
}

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

#[test]
fn a_guided_car_keeps_to_its_track_as_well_as_one_that_is_not_guided() {
    // With every tie ranked on this grid itself, 1.1% of them fail. By the guide's advice alone, 19% do.
    let answer = solved(built_in("dubins-track").unwrap(), &["sweep.grid=101"]);
    let simulation = answer.simulate(&Trial::new(4000).from_sure_set().steps(100)).unwrap();
    assert!(simulation.rate > 0.98, "{}", simulation.rate);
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
fn states_that_a_coarse_grid_misses_have_their_ties_broken_all_the_same() {
    let lane = Trial::new(400).from_point(&[1.0, 5.96]);
    for specification in ["{formula: G !gate}", "{formula: G !gate, horizon: 30}"] {
        let answer = solved(HALL_AND_LANE, &[&format!("specification={specification}")]);
        assert_eq!(answer.simulate(&lane).unwrap().rate, 1.0, "{specification}");
        // It moves away from the end of the lane.
        assert!(answer.controller().unwrap().act_in_mission(&mut 0, &[0.0, 5.96], 0).unwrap().input[0] > 0.0);
    }
    let answer = solved(HALL_AND_LANE, &["specification={formula: F gate}"]);
    assert_eq!(answer.simulate(&lane.steps(20)).unwrap().rate, 1.0);
}

/// The way round is by a wide door at the top.
const TWO_ROOMS: &str = "\
states: {x: {range: [0, 10], points: 401}, y: {range: [0, 6], points: 301}}
inputs: {u: {values: [0, -0.15, 0.15]}, v: {values: [0, -0.2, 0.2]}}
noise: {w: {uniform: {low: -0.1, high: 0.1}}, z: {uniform: {low: -0.06, high: 0.06}}}
next: {x: x + u + w, y: y + v + z}
regions: {b: {ball: {center: {x: 8, y: 2}, radius: 0.6}}}
target: {ball: {center: {x: 8, y: 2}, radius: 0.6}}
constraint: {any: [{box: {x: [0, 4.5]}}, {box: {x: [5.5, 10]}}, {box: {y: [4.5, 5.7]}}, {box: {y: [1.89, 2.11]}}]}
abstraction: {kind: sampled, samples: 30}";

#[test]
fn a_guide_does_not_lead_to_a_risky_door_or_into_a_thin_wall() {
    let thin_wall = "system.constraint={any: [{box: {x: [0, 5.01]}}, {box: {x: [5.09, 10]}}, {box: {y: [4.5, 5.7]}}]}";
    let short_steps = ["system.inputs.u.values=[0, -0.05, 0.05]", "system.next.x=x + u + w / 5"];
    for (layout, steps) in [(vec![], 150), ([&short_steps[..], &[thin_wall]].concat(), 320)] {
        for specification in ["{kind: reach-avoid}", "{formula: F b}", "{formula: F G b}"] {
            let specification = format!("specification={specification}");
            let answer = solved(TWO_ROOMS, &[&layout[..], &[&specification]].concat());
            let simulation = answer.simulate(&Trial::new(400).from_point(&[2.0, 2.0]).steps(steps)).unwrap();
            assert!(simulation.rate > 0.9, "{layout:?} {specification}: {}", simulation.rate);
        }
    }
}

#[test]
fn a_mission_with_a_horizon_arrives_early() {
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

#[test]
fn a_guided_adversary_shows_that_only_the_grid_is_safe() {
    // The real y tends to 0.5. Neither end of the angle moves it, and on a coarse grid π/4 does as much as π/2.
    let system = "\
states: {x: {range: [-1, 1], points: 401}, y: {range: [-1, 1], points: 301}}
inputs: {u: {values: [0, -0.05, 0.05]}}
disturbances: {a: {range: [0, 2*pi], points: 9}}
next: {x: 0.5*x + u + 0.02*cos(a), y: 0.8*y + 0.1*sin(a)}
constraint: {box: {x: [-0.9, 0.9], y: [-0.495, 0.495]}}";
    let simulation = solved(system, &[]).simulate(&Trial::new(10).from_point(&[0.0, 0.1])).unwrap();
    assert_eq!((simulation.predicted, simulation.rate), (Some(1.0), 0.0));
}

#[test]
fn advice_that_overshoots_the_target_until_a_rare_kick_is_not_taken() {
    let system = "\
states: {x: {range: [0, 10], points: 401, boundary: clamp}, y: {range: [0, 6], points: 301, boundary: clamp}}
inputs: {u: {values: [0, -0.425, 0.425, 0.1]}, v: {values: [0, -0.34, 0.34, 0.08]}}
noise: {w: {values: [0, -0.125, 0.125], weights: [2000, 1, 1]}, z: {values: [0, -0.1, 0.1], weights: [2000, 1, 1]}}
next: {x: x + u + w, y: y + v + z}
constraint: {box: {x: [0, 10]}}
regions: {a: {ball: {center: {x: 2, y: 2}, radius: 0.16}}, b: {ball: {center: {x: 8, y: 2}, radius: 0.16}}}
target: {ball: {center: {x: 8, y: 2}, radius: 0.16}}
abstraction: {kind: exact}";
    for specification in ["{kind: reach-avoid}", "{formula: G F b}"] {
        let answer = solved(system, &[&format!("specification={specification}")]);
        let simulation = answer.simulate(&Trial::new(400).from_point(&[7.725, 1.72]).steps(60)).unwrap();
        assert!(simulation.rate > 0.99, "{specification}: {}", simulation.rate);
    }
}

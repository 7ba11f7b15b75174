//! Nothing depends on where the seam of a periodic axis lies.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_control::Controller;
use safeset_model::Interval;
use serde_json::json;

use crate::sandbox::*;

/// Nodes lie at the multiples of 15, so many edges fall on one, and on a seam.
const POINTS: usize = 24;
const SPEEDS: usize = 7;

fn sets() -> impl Strategy<Value = String> {
    let angle = (-48..72).prop_map(|step| 7.5 * f64::from(step));
    let length = select(&[0.0, 30.0, 52.5, 180.0, 345.0, 360.0, 400.0][..]);
    let radius = select(&[20.0, 45.0, 170.0, 185.0][..]);
    (angle, length, radius, 0..6).prop_map(|(at, length, radius, kind)| {
        let arc = format!("{{box: {{a: [{at}, {}], v: [-20, 40]}}}}", at + length);
        let ball = format!("{{ball: {{center: {{a: {at}, v: 10}}, radius: {radius}}}}}");
        match kind {
            0 => arc,
            1 => ball,
            2 => format!("{{not: {arc}}}"),
            3 => format!("{{not: {ball}}}"),
            4 => format!("{{all: [{{not: {arc}}}, {{where: 'cos((a - ({at})) * pi / 180) > -0.9'}}]}}"),
            _ => format!("{{any: [{arc}, {{not: {ball}}}]}}"),
        }
    })
}

fn ring(constraint: &str, target: &str) -> String {
    format!(
        "parameters: {{lo: 0}}\nstates: {{a: {{range: [lo, lo + 360], points: {POINTS}, boundary: periodic}}, v: {{range: [-60, 60], points: {SPEEDS}}}}}\n\
         inputs: {{u: {{values: [-11, 0, 13]}}}}\nnoise: {{w: {{uniform: {{low: -9, high: 12}}}}}}\n\
         next: {{a: a + 0.6 * v + w, v: 0.5 * v + u}}\nconstraint: {constraint}\ntarget: {target}\nreward: cos(a * pi / 180)\n"
    )
}

const METHODS: &str = "
cases:
  grid: {abstraction: {kind: [sampled, exact]}, methods: {avr: {}, mdr: {lambda: [0, 0.1]}, safe-optimal: {}, feedback: {u: -v}}}
  cells: {abstraction: {kind: certified}, methods: {avr: {}, safe-optimal: {}, feedback: {u: -v}}}
  steps: {abstraction: {kind: [sampled, exact, certified]}, specification: {horizon: 3}}
  reach: {abstraction: {kind: [sampled, exact, certified]}, specification: {kind: reach-avoid, horizon: [2, infinite]}}
";

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_set_has_the_same_members_margins_and_cover_wherever_the_seam_lies(set in sets(), turn in -30..30i32) {
        let text = ring(&set, &set);
        let [plain, turned] = [0, 15 * turn].map(|lo| system(&text.replace("lo: 0", &format!("lo: {lo}"))));
        for (a, v) in (0..96).flat_map(|step| [-33.0, 10.0, 25.0].map(|v| (3.75 * f64::from(step), v))) {
            let [one, other] = [&plain, &turned].map(|system| {
                let point = [system.grid.axes()[0].confine(a).unwrap(), v];
                let cell = [Interval::new(point[0] + 0.5, point[0] + 3.0), Interval::new(v, v + 1.0)];
                let located = system.constraint.locate(&system.grid, &point, &mut Vec::new());
                let cover = system.constraint.cover_on(system.grid.axes(), &cell, &mut Vec::new());
                let within = system.constraint.locate(&system.grid, &[point[0] + 2.0, v + 0.5], &mut Vec::new()).inside;
                assert!((!cover.all || within) && (cover.some || !within), "{set} at {point:?}");
                (located.inside, cover, located.margin.clamp(-380.0, 380.0))
            });
            prop_assert_eq!((one.0, one.1), (other.0, other.1), "at {} and {}", a, v);
            prop_assert!((one.2 - other.2).abs() < 1e-5, "at {a} and {v}: {} and {}", one.2, other.2);
        }
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn every_abstraction_and_method_gives_the_same_values_wherever_the_seam_lies(
        constraint in sets(), target in sets(), turn in 1..POINTS,
    ) {
        let sandbox = Sandbox::new();
        let lo = 15 * turn as i64 - 360;
        let manifest = format!("system: ring.yaml\nsweep: {{parameters: {{lo: [0, {lo}]}}}}{METHODS}");
        sandbox.write("ring.yaml", ring(&constraint, &target)).write("m.yaml", manifest).ok("run m.yaml --out out --no-figures");
        let records = sandbox.records();
        prop_assert_eq!(records.len(), 2 * 22);
        for plain in records.iter().filter(|record| record["param_lo"] == 0.0) {
            let mut settings = plain["settings"].clone();
            settings["param_lo"] = json!(lo as f64);
            let turned = sandbox.record(settings);
            let is_certified = plain["abstraction"] == "certified";
            for column in ["in_constraint", "safe", "value"].into_iter().chain(is_certified.then_some("upper")) {
                let [one, mut other] = [plain, &turned].map(|run| sandbox.column(&format!("--run {}", run["run_id"].as_str().unwrap()), column));
                other.rotate_right(turn * SPEEDS);
                let same = one.iter().zip(&other).all(|(one, other)| (one - other).abs() < 1e-5);
                prop_assert!(same, "{column} of {}", plain["settings"]);
            }
        }
    }
}

#[test]
fn a_ball_measures_the_short_way_round_however_wide_it_is() {
    let sandbox = Sandbox::running(
        "states: {a: {range: [-pi, pi], points: 64, boundary: periodic}, v: {range: [-5, 5], points: 101}}\nnext: {a: a, v: v}\n\
         constraint: {not: {ball: {center: {a: 1, v: 0}, radius: 4.2}}}\nabstraction: {kind: certified}",
    );
    assert_eq!(sandbox.json("query out --at a=-3,v=3")["upper"], 0.0);
    assert_eq!(sandbox.json("query out --at a=-3,v=4")["value"], 1.0);
}

#[test]
fn a_closed_arc_that_ends_on_the_seam_holds_its_first_node() {
    let text = "states: {a: {range: [0, 360], points: 4, boundary: periodic}}\nnext: {a: a + 90}\nconstraint: {not: {box: {a: [300, 360]}}}\ninitial: {a: 90}";
    assert_eq!(Sandbox::running(text).record(json!({}))["initial_value"], 0.0);
}

#[test]
fn the_baseline_sees_an_obstacle_across_the_seam_however_it_is_written() {
    for constraint in
        ["{not: {box: {a: [5, 25]}}}", "{where: a < 5 or a > 25}", "{not: {ball: {center: {a: 15}, radius: 10}}}"]
    {
        for lo in [0, -180] {
            let sandbox = Sandbox::running(&format!(
                "system:\n  states: {{a: {{range: [{lo}, {lo} + 360], points: 36, boundary: periodic}}}}\n  inputs: {{u: {{values: [-10, 0, 10]}}}}\n  \
                 next: {{a: a + u}}\n  constraint: {constraint}\nmethods: {{mdr: {{lambda: 0}}}}"
            ));
            assert_close(number(&sandbox.json("query out --at a=350")["value"]), 15.0, 1e-6);
        }
    }
}

#[test]
fn a_state_whose_node_lies_outside_gets_its_neighbours_input_across_the_seam() {
    let sandbox = Sandbox::running(
        "states: {a: {range: [0, 360], points: 36, boundary: periodic}}\ninputs: {u: {values: [10, -10]}}\nnext: {a: a + u}\nconstraint: {box: {a: [300, 358]}}",
    );
    sandbox.ok("export out --format controller --to c.bin");
    let controller = Controller::from_bytes(&std::fs::read(sandbox.path("c.bin")).unwrap()).unwrap();
    assert_eq!(controller.act(&[357.0], 0).unwrap().input, [-10.0]);
}

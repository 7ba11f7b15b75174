//! Noise as papers write it: correlations, switches, and further laws.

use crate::sandbox::*;

const EXACT: &[&str] = &["abstraction.kind=exact"];
const CERTIFIED: &[&str] = &["abstraction.kind=certified"];

/// One step into a box whose faces are edges of cells.
fn correlated(rho: f64) -> String {
    format!(
        "states: {{x: {{range: [-1, 1], points: 21}}, y: {{range: [-1, 1], points: 21}}}}\n\
         noise: {{a: {{normal: {{mean: 0.1, std: 0.3}}}}, b: {{normal: {{mean: -0.2, std: 0.2}}}}}}\ncorrelation: {{a: {{b: {rho}}}}}\n\
         next: {{x: x + a, y: y + b}}\nconstraint: {{box: {{x: [-0.35, 0.55], y: [-0.35, 0.15]}}}}\nspecification: {{horizon: 1}}"
    )
}

#[test]
fn a_correlated_step_has_the_probability_that_scipy_gives() {
    for (rho, truth) in
        [(0.8, 0.683_935_003_665_253_7), (-0.5, 0.654_012_266_054_985_3), (0.9999, 0.706_565_446_354_273_7)]
    {
        let text = correlated(rho);
        assert_close(solved(&text, EXACT).value_at(&[0.0, 0.0]).unwrap(), truth, 1e-11);
        assert_close(
            solved(&text.replace("x + a", "x + a * (1 + x)"), EXACT).value_at(&[0.0, 0.0]).unwrap(),
            truth,
            1e-11,
        );
        let sampled = solved(&text, &["abstraction.samples=5000", "abstraction.draws=stratified"]);
        assert_close(sampled.value_at(&[0.0, 0.0]).unwrap(), truth, 3e-3);
        let bounds = solved(&text, CERTIFIED).bounds_at(&[0.0, 0.0]).unwrap();
        assert!(
            bounds.lower <= truth && truth <= bounds.upper && bounds.upper - bounds.lower < 0.3,
            "{rho}: {bounds:?}"
        );
    }
    let bounds = solved(&correlated(0.8), &["abstraction.kind=certified", "abstraction.gap=0.0005"])
        .bounds_at(&[0.0, 0.0])
        .unwrap();
    assert!(
        bounds.lower <= 0.683_935 && 0.683_936 <= bounds.upper && bounds.upper - bounds.lower < 0.002,
        "{bounds:?}"
    );
}

#[test]
fn noises_that_are_wholly_correlated_move_along_a_line() {
    // Both are within their sides where the standard one lies from -0.75 to 1.5.
    assert_close(solved(&correlated(1.0), EXACT).value_at(&[0.0, 0.0]).unwrap(), 0.706_565_446_354_273_7, 1e-12);
}

#[test]
fn a_correlation_that_cannot_be_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    let three = "states: {x: {range: [0, 1], points: 3}}\nnext: {x: a + b + c}\nconstraint: {box: {x: [0, 1]}}\n\
                 noise: {a: {normal: {std: 1}}, b: {normal: {std: 1}}, c: {normal: {std: 1}}, d: {normal: {std: 1}, clamp: [0, 1]}}\n";
    for (correlation, words) in [
        ("{a: {b: 0.9, c: 0.9}, b: {c: -0.9}}", "not positive semi-definite"),
        ("{a: {b: 1}, b: {c: 0.5}}", "not positive semi-definite"),
        ("{a: {b: 1.2}}", "from -1 to 1"),
        ("{a: {b: 0.2}, b: {a: 0.3}}", "0.2 already"),
        ("{a: {a: 0.5}}", "1 already"),
        ("{a: {d: 0.5}}", "`d` cannot be correlated"),
        ("{a: {e: 0.5}}", "unknown noise `e`"),
    ] {
        sandbox
            .write("m.yaml", format!("{three}correlation: {correlation}"))
            .refused("check m.yaml", &[words, "m.yaml:5"]);
    }
}

#[test]
fn a_refusal_names_its_true_cause() {
    let sandbox = Sandbox::new();
    sandbox.refused("run cart-pole --set abstraction.kind=exact", &["RK4 carries `w`", "integrator: euler"]);
    sandbox.ok("check cart-pole --set abstraction.kind=exact --set integrator=euler");
    let two = "states: {x: {range: [0, 1], points: 3}}\nnoise: {a: {normal: {std: 1}}, b: {uniform: {low: 0, high: 1}}}\n\
               constraint: {box: {x: [0, 1]}}\nabstraction: {kind: exact}\n";
    for (update, words) in
        [("a + b", "`b` is not a plain normal"), ("a * b", "not affine in `a`"), ("b^2", "not affine in `b`")]
    {
        sandbox.write("m.yaml", format!("{two}next: {{x: {update}}}")).refused("run m.yaml", &[words, "m.yaml:5"]);
    }
}

#[test]
fn a_noise_that_is_only_compared_throws_a_switch() {
    for (threshold, truth) in [("0.3", 0.7f64.powi(3)), ("0.1 + 0.1 * n", 0.9 * 0.8 * 0.7)] {
        let text = format!(
            "states: {{n: {{integers: [0, 3]}}}}\nnoise: {{r: {{uniform: {{low: 0, high: 1}}}}}}\nnext: {{n: 'if(r < {threshold}, -1, n + 1)'}}\n\
             constraint: {{where: n >= 0}}\nspecification: {{horizon: 3}}"
        );
        assert_close(solved(&text, EXACT).values()[0], truth, 1e-14);
        let certified = solved(&text, CERTIFIED);
        let [lower, upper] = [certified.values()[0], certified.upper().unwrap()[0]];
        assert!(lower <= truth && truth <= upper && upper - lower < 1e-9, "{lower} {upper}");
    }
}

#[test]
fn each_law_is_integrated_bounded_and_drawn_alike() {
    for (law, truth) in [
        ("{laplace: {mean: 0.5, scale: 2}}", 0.856_747_601_569_904_9 - 0.389_400_391_535_702_44),
        ("{exponential: {rate: 0.5}}", 1.0 - (-1.5f64).exp()),
        ("{student: {df: 1}}", 3.0f64.atan() / std::f64::consts::PI),
        ("{triangular: {low: -1, mode: 0, high: 4}}", 0.75),
    ] {
        let text = format!(
            "states: {{x: {{range: [-0.5, 3.5], points: 5}}}}\nnoise: {{w: {law}}}\nnext: {{x: w}}\nconstraint: {{box: {{x: [0, 3]}}}}\n\
             specification: {{horizon: 1}}"
        );
        let exact = solved(&text, EXACT);
        assert_close(exact.values()[2], truth, 1e-13);
        let (rate, error) = rate(&exact, &[1.0], 100_000);
        assert_close(rate, truth, error);
        // This hides that the update is affine.
        for (update, gap) in [("w", 1e-5), ("sign(w) * abs(w)", 0.15)] {
            let bounds =
                solved(&text.replace("{x: w}", &format!("{{x: {update}}}")), CERTIFIED).bounds_at(&[1.0]).unwrap();
            assert!(
                bounds.lower <= truth && truth <= bounds.upper && bounds.upper - bounds.lower < gap,
                "{law}: {bounds:?}"
            );
        }
    }
}

#[test]
fn a_law_that_cannot_be_is_refused() {
    let sandbox = Sandbox::new();
    for (law, words) in [
        ("laplace: {scale: -1}", "cannot be negative"),
        ("exponential: {rate: 0}", "must be positive"),
        ("student: {df: 0.2}", "from 1 to 1000"),
        ("student: {scale: 1}", "`df` is missing"),
        ("triangular: {low: 0, mode: 2, high: 1}", "`mode` must lie"),
        ("laplace: {scale: 1}, exponential: {rate: 1}", "exactly one"),
    ] {
        let text = LINE.replace("normal: {mean: 0, std: 0.2}", law);
        sandbox.write("m.yaml", text).refused("check m.yaml", &[words, "m.yaml:7"]);
    }
}

#[test]
fn simulation_agrees_on_the_systems_of_the_literature() {
    let packet_loss = safeset_manifest::built_in("packet-loss").unwrap().to_owned();
    for (text, grid, start) in [
        (example("correlated"), "sweep.grid=41", &[0.0, 0.0][..]),
        (example("od-switched"), "sweep.grid=41", &[0.5, -1.0]),
        (example("arch-bas7-control"), "sweep.grid.x1=21", &[20.0; 7]),
        (packet_loss, "sweep.grid=51", &[0.0; 3]),
    ] {
        let exact = solved(&text, &["abstraction.kind=exact", "abstraction.rounding=linear", grid]);
        let (rate, error) = rate(&exact, start, 40_000);
        assert_close(exact.value_at(start).unwrap(), rate, error + 0.01);
        assert_bounded(&solved(&text, &["abstraction.kind=certified", grid]), start, 0.4);
    }
}

//! `rounding: linear`, and `draws: stratified`.

use safeset::Trial;
use serde_json::json;

use crate::sandbox::*;

fn drift(boundary: &str, update: &str, high: f64) -> String {
    format!(
        "states: {{x: {{range: [0, 1], points: 11, boundary: {boundary}}}}}\nnoise: {{w: {{uniform: {{low: 0, high: 0.1}}}}}}\n\
         next: {{x: {update}}}\nconstraint: {{box: {{x: [0, {high}]}}}}\nspecification: {{horizon: 1}}\nabstraction: {{rounding: linear}}"
    )
}

#[test]
fn a_slow_step_is_shared_by_the_nodes_around_it() {
    for kind in ["abstraction.kind=sampled", "abstraction.kind=exact"] {
        assert_close(solved(&drift("unsafe", "x + 0.03", 0.55), &[kind]).values()[5], 0.7, 1e-12);
    }
    assert_close(solved(&drift("unsafe", "x + 0.4 * w", 0.55), &["abstraction.kind=exact"]).values()[5], 0.8, 1e-12);
}

#[test]
fn a_boundary_applies_from_the_exact_end() {
    let last = |boundary, update| solved(&drift(boundary, update, 1.0), &["abstraction.kind=exact"]).values()[10];
    assert_eq!([last("unsafe", "x + 0.001"), last("clamp", "x + 0.001"), last("unsafe", "x + 1e-13")], [0.0, 1.0, 1.0]);
    assert_close(last("unsafe", "x - 0.07 + w"), 0.7, 1e-12);
}

#[test]
fn an_integer_state_goes_to_the_nearest() {
    let text = "states: {n: {integers: [0, 3]}}\nnext: {n: n + 0.4}\nconstraint: {where: n <= 1}\nabstraction: {rounding: linear}";
    assert_eq!(solved(text, &[]).safe(), [true, true, false, false]);
}

#[test]
fn slow_motion_over_much_of_the_constraint_is_warned_of() {
    let text = "states: {x: {range: [-1, 1], points: 11}, v: {range: [-1, 1], points: 11}}\nnext: {x: x + 0.2 * v, v: v}\n\
                constraint: {box: {x: [-1, 1]}}";
    let warnings = |overrides| solved(text, overrides).warnings().join("\n");
    assert!(warnings(&[]).contains("holds `x` still in 36%") && warnings(&[]).contains("rounding: linear"));
    assert!(warnings(&["abstraction.rounding=linear"]).contains("set a finite `horizon`"));
    assert_eq!(warnings(&["abstraction.rounding=linear", "specification.horizon=9"]), "");
}

#[test]
fn the_cart_pole_holds_off_the_grid() {
    let problem = safeset::load("cart-pole", &[]).unwrap();
    let answer = safeset::solve(&problem).unwrap();
    assert!(answer.simulate(&Trial::new(4000)).unwrap().rate >= 0.99);
    let grid = problem.system().unwrap().grid();
    let high: Vec<usize> = (0..grid.nodes()).filter(|&node| answer.values()[node] > 0.99).collect();
    let survives = |&&node: &&usize| {
        let mut point = [0.0; 4];
        grid.write_point(node, &mut point);
        answer.simulate(&Trial::new(1).from_point(&point).seed(node as u64)).unwrap().successes == 1
    };
    let tried: Vec<usize> = high.iter().copied().step_by(high.len() / 300).collect();
    assert!(tried.iter().filter(survives).count() as f64 >= 0.97 * tried.len() as f64);
}

#[test]
fn stratified_draws_scatter_far_less_and_agree_with_exact() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.yaml", example("correlated"))
        .ok("run m.yaml --out out --no-figures --set sweep.grid=21 --set abstraction.kind=[sampled,exact] \
         --set abstraction.draws=[random,stratified] --set sweep.seed.from=1 --set sweep.seed.to=20");
    let exact = number(&sandbox.record(json!({"abstraction": "exact"}))["initial_value"]);
    let miss = |draws: &str| {
        let own = sandbox.records().into_iter().filter(|record| record["draws"] == draws);
        (own.map(|record| (number(&record["initial_value"]) - exact).powi(2)).sum::<f64>() / 20.0).sqrt()
    };
    assert!(3.0 * miss("stratified") < miss("random") && miss("stratified") < 0.01);
}

#[test]
fn stratified_draws_are_unbiased_however_few() {
    for samples in [1, 2, 3, 8] {
        let text = format!(
            "system:\n  states: {{n: {{integers: [0, 1]}}}}\n  noise: {{a: {{normal: {{std: 1}}}}, b: {{normal: {{std: 1}}}}, c: {{laplace: {{scale: 1}}}}}}\n  \
             next: {{n: a > 1 or (b > 0 and c > 0)}}\n  constraint: {{where: n == 0}}\nspecification: {{horizon: 1}}\n\
             abstraction: {{samples: {samples}, draws: stratified}}\nsweep: {{seed: {{from: 1, to: 3000}}}}"
        );
        let sandbox = Sandbox::new();
        let problems = safeset::load_all(sandbox.write("m.yaml", text).path("m.yaml"), &[]).unwrap();
        let engine = safeset::Engine::new().threads(1);
        let total: f64 = problems.iter().map(|problem| engine.solve(problem).unwrap().values()[0]).sum();
        assert_close(total / 3000.0, 0.841_344_746 * 0.75, 0.03 / f64::from(samples).sqrt());
    }
}

#[test]
fn a_setting_goes_with_the_abstraction_that_it_is_for() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.yaml", LINE)
        .write("own.yaml", format!("{LINE}abstraction: {{rounding: linear, draws: stratified}}"));
    sandbox.refused(
        "run m.yaml --set abstraction.kind=certified --set abstraction.rounding=linear",
        &["`sampled` and `exact`"],
    );
    sandbox.refused("run m.yaml --set abstraction.kind=exact --set abstraction.draws=stratified", &["for `sampled`"]);
    sandbox.ok("check own.yaml --set abstraction.kind=certified");
    sandbox.ok("run own.yaml --out out --no-figures --set abstraction.kind=[sampled,exact,certified]");
    for (kind, draws, rounding) in [
        ("sampled", json!("stratified"), json!("linear")),
        ("exact", json!(null), json!("linear")),
        ("certified", json!(null), json!(null)),
    ] {
        sandbox.record(json!({"abstraction": kind, "draws": draws, "rounding": rounding}));
    }
}

#[test]
fn the_defaults_keep_the_identity_of_a_run_and_the_export_follows_the_rounding() {
    let sandbox = Sandbox::running(LINE);
    let again = sandbox.ok(
        "run m.yaml --out out --no-figures --set abstraction.draws=random --set abstraction.rounding=[nearest,linear]",
    );
    assert!(again.out.contains("1 computed and 1 reused"));
    sandbox.ok("export out --where rounding=linear --format drn --to m.drn");
    let imported = solved(&format!("model: {{file: '{}'}}", sandbox.path("m.drn").display()), &[]);
    for (own, other) in sandbox.column("--where rounding=linear", "value").iter().zip(imported.values()) {
        assert_close(*own, *other, 2e-8);
    }
}

#[test]
fn a_users_file_wins_over_a_later_built_in_system() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("check cart-pole").out.contains("194481 states"));
    assert!(sandbox.write("cart-pole", LINE).ok("check cart-pole").out.contains("41 states"));
}

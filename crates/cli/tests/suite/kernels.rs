//! The tuned kernels against their plain twins.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::{
    Design, Kind, Recipe, Rounding, Rows, build, build_watched, exact_twin, plain_twin, question,
};
use safeset_mdp::{Explicit, Kernel, Live, Row, StateSet, Transitions, Watch};
use safeset_model::{Draws, System};

use crate::sandbox::*;

pub(crate) const BOUNDARIES: [&str; 5] = ["unsafe", "safe", "clamp", "periodic", "[safe, unsafe]"];
pub(crate) const NOISES: [&str; 5] = [
    "{normal: {std: 0.2}, clamp: [-0.3, 0.25]}",
    "{normal: {mean: 0.1, std: 0.04}}",
    "{uniform: {low: -0.9, high: 1.7}}",
    "{values: [-0.31, 0, 0.4], weights: [1, 5, 0.3]}",
    "{normal: {std: 1}, truncate: [0.1, 0.4]}",
];

/// A system in three dimensions, whose updates read the noises `p`, `q` and `r`.
pub(crate) fn three_dimensional(boundaries: &[&str], points: &[usize], noises: &[&str], updates: [&str; 3]) -> String {
    let axis = |i: usize| format!("{{range: [-1, 1], points: {}, boundary: {}}}", points[i], boundaries[i]);
    format!(
        "states: {{x: {}, y: {}, z: {}}}\ninputs: {{u: {{range: [-0.6, 0.7], points: 5}}, v: {{values: [0.13, -0.2]}}}}\nnoise: {{p: {}, q: {}, r: {}}}\n\
         next: {{x: '{}', y: '{}', z: '{}'}}\nconstraint: {{not: {{ball: {{center: {{x: 0.9, z: 0.8}}, radius: 0.5}}}}}}",
        axis(0),
        axis(1),
        axis(2),
        noises[0],
        noises[1],
        noises[2],
        updates[0],
        updates[1],
        updates[2]
    )
}

pub(crate) fn rows(mdp: &dyn Transitions) -> Explicit {
    let fill = |(): &mut (), state, action, row: &mut Row| {
        mdp.row(state, action, row);
        Ok::<(), ()>(())
    };
    Explicit::store(mdp, || (), fill).unwrap()
}

/// Checks every operation of the kernel of `tuned` against the rows of `plain`.
pub(crate) fn assert_same(tuned: &dyn Transitions, plain: &Explicit, seed: u64) {
    let (mut draws, states) = (Draws::new(seed, 0), plain.states());
    let rough: Vec<f64> = (0..states).map(|_| draws.unit()).collect();
    // Smooth values are the ones on which actions are pruned.
    let smooth: Vec<f64> =
        (0..states).map(|state| (2.0 * (state as f64 * 0.11 + seed as f64).sin()).clamp(0.0, 1.0)).collect();
    let (mut fast, mut slow, error) = (tuned.kernel(), plain.kernel(), tuned.rounding() + 1e-13);
    for values in [&rough, &smooth] {
        let set = StateSet::from_fn(states, |state| values[state] > 0.03);
        let all: Vec<u32> = (0..states as u32).rev().collect();
        let policy: Vec<u32> = (0..states).map(|state| (draws.unit() * plain.actions(state) as f64) as u32).collect();
        let mut followed = vec![f64::NAN; states];
        fast.follow(&all, &policy, values, &mut followed);
        for (&state, mean) in all.iter().zip(followed) {
            assert_close(mean, slow.expectation(state as usize, policy[state as usize] as usize, values), error);
        }
        assert_backups_are_as_alone(&mut *fast, &all, values);
        for state in 0..states {
            let mask = [(draws.unit() * 1024.0) as u64 | 1];
            for live in [Live::All, Live::Only(&mask)] {
                let choice = fast.backup(state, live, values);
                assert_close(choice.value, slow.backup(state, live, values).value, error);
                assert_close(choice.value, slow.expectation(state, choice.action as usize, values), error);
                assert!(live.contains(choice.action as usize));
            }
            let (mut means, mut staying) = (Vec::new(), Vec::new());
            fast.expectations(state, Live::All, values, &mut means);
            fast.staying(state, &set, &mut staying);
            if tuned.structure() != "product" {
                assert_only_the_worse_are_left_out(&mut *fast, state, values, &means, error);
            }
            for action in 0..plain.actions(state) {
                assert_close(means[action], slow.expectation(state, action, values), error);
                assert_close(means[action], fast.expectation(state, action, values), error);
                assert_eq!(fast.worst(state, action, values, -1.0), slow.worst(state, action, values, -1.0));
                assert_eq!([staying[action], fast.stays(state, action, &set)], [slow.stays(state, action, &set); 2]);
            }
            assert_eq!(fast.maximin(state, values, 0.0).value, slow.maximin(state, values, 0.0).value);
            assert_eq!(
                [true, false].map(|stays| fast.find(state, 1, &set, stays)),
                [true, false].map(|stays| slow.find(state, 1, &set, stays))
            );
        }
    }
}

fn assert_backups_are_as_alone(kernel: &mut dyn Kernel, states: &[u32], values: &[f64]) {
    let mut together = vec![None; states.len()];
    kernel.backups(states, values, &mut |place, choice| assert!(together[place].replace(choice).is_none()));
    for (&state, choice) in states.iter().zip(together) {
        assert_eq!(choice, Some(kernel.backup(state as usize, Live::All, values)), "state {state}");
    }
}

/// `means` are those of every action.
fn assert_only_the_worse_are_left_out(
    kernel: &mut dyn Kernel,
    state: usize,
    values: &[f64],
    means: &[f64],
    error: f64,
) {
    const REACH: f64 = 0.05;
    let floor = means.iter().copied().fold(0.0, f64::max) - REACH;
    let (mut near, mut above) = (Vec::new(), Vec::new());
    kernel.expectations_near_best(state, REACH, values, &mut near);
    let candidates = kernel.expectations_above(state, floor, values, &mut above);
    assert!((0..above.len()).all(|action| candidates.contains(&action) || above[action] == f64::NEG_INFINITY));
    for found in [near, above] {
        assert_eq!(found.len(), means.len());
        for (&found, &mean) in found.iter().zip(means) {
            assert!((found - mean).abs() <= error || (found == f64::NEG_INFINITY && mean <= floor.max(0.0) + error));
        }
    }
}

/// Holds trimmed rows to what they say they leave out of whole ones.
pub(crate) fn assert_trimmed_as_stated(mdp: &dyn Transitions) {
    let (mut whole, mut trimmed) = (Row::default(), Row::default());
    for state in (0..mdp.states()).step_by(5) {
        mdp.row(state, 0, &mut whole);
        let omitted = mdp.trimmed_row(state, 0, 1e-30, &mut trimmed);
        let mut differences = vec![0.0; mdp.states()];
        trimmed.iter().for_each(|(successor, mass)| differences[successor] += mass);
        let excess = |(successor, mass): (usize, f64)| ((differences[successor] - mass).abs() - 1e-13 * mass).max(0.0);
        let out = whole.iter().map(excess).sum::<f64>();
        assert!(out <= omitted + 1e-290 && omitted < 1e-25, "{out:e} against {omitted:e}");
    }
}

pub(crate) fn assert_same_bits(a: &dyn Transitions, b: &dyn Transitions) {
    let values: Vec<f64> = (0..a.states()).map(|state| (state as f64).sin().abs()).collect();
    let (mut one, mut other) = (a.kernel(), b.kernel());
    assert_eq!(a.rounding(), b.rounding());
    for state in 0..a.states() {
        assert_eq!(
            (one.backup(state, Live::All, &values), one.expectation(state, 0, &values)),
            (other.backup(state, Live::All, &values), other.expectation(state, 0, &values))
        );
    }
}

fn shapes() -> impl Strategy<Value = (Vec<&'static str>, Vec<usize>, Vec<&'static str>)> {
    use proptest::collection::vec;
    (vec(select(&BOUNDARIES[..]), 3), vec(2..8usize, 3), vec(select(&NOISES[..]), 3))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_tuned_sampled_path_agrees_with_the_plain_one(
        (boundaries, mut points, noises) in shapes(),
        (noisy, long, seed) in (0..3usize, select(&[5usize, 23, 150][..]), 0..1000u64),
        update in select(&["0.9*z + sin(x) * 0.31 + u + v + p", "y - (0.3 + x*x) * u * 0.7 - 0.5*p^2", "x + u*v*3 + (p + q) / 3"][..]),
        other in select(&["0.83*x + 0.21*y", "0.97*y + 0.4*v"][..]),
    ) {
        points[noisy] = long;
        let (mut updates, kind) = ([other, "z - 0.37*x", "0.71*y - 0.1"], Kind::Sampled { samples: 17, seed, per_pair: false });
        // A harmless `max` hides the structure, and so forces the plain path.
        let hidden = format!("max({update}, -1e9)");
        let [tuned, plain] = [update, &hidden].map(|update| {
            updates[noisy] = update;
            system(&three_dimensional(&boundaries, &points, &noises, updates))
        });
        let constraint = question(&tuned, false, None).unwrap().constraint;
        let [fast, lean, slow, computed] = [(&tuned, true), (&tuned, false), (&plain, true), (&plain, false)].map(|(system, store)| build(system, kind, &constraint, store).unwrap());
        prop_assert!(["shifted", "convoys", "shared landings"].contains(&fast.structure()));
        // Only landings that are stored can be shared.
        let unstored = if fast.structure() == "shared landings" { "shifted" } else { fast.structure() };
        prop_assert_eq!([&lean, &slow, &computed].map(|mdp| mdp.structure()), [unstored, "rows", "rows"]);
        assert_same(&*fast, &rows(&*slow), seed);
        assert_same(&rows(&*fast), &rows(&*slow), seed);
        assert_same_bits(&*fast, &*lean);
        assert_same_bits(&*slow, &*computed);
    }

    #[test]
    fn the_factored_kernel_agrees_with_its_own_rows(
        (boundaries, points, noises) in shapes(),
        updates in select(&[
            ["0.8*x + u + p", "0.5*y + 0.3*z + q", "0.9*z + v + r"], ["0.8*x + u + p", "0.5*y + v - q", "0.9*z + 0.1*x + r"], ["x + u*p", "y + q", "z + r"],
            ["0.8*x + u + p", "y + 0.3*v", "z - 0.4*p"], ["x + p", "y + u + 0.5*p", "0.3*z + v + r*x"], ["x + 0.3*y", "y + 0.2*z", "z + u + r"],
        ][..]),
    ) {
        let system = system(&three_dimensional(&boundaries, &points, &noises, updates));
        let constraint = question(&system, false, None).unwrap().constraint;
        let [Ok(stored), Ok(computed)] = [true, false].map(|store| build(&system, Kind::Exact, &constraint, store)) else { return Err(TestCaseError::reject("not integrable")) };
        prop_assert_ne!(stored.structure(), "rows");
        prop_assert_eq!(stored.structure(), computed.structure());
        assert_trimmed_as_stated(&*stored);
        assert_same(&*stored, &rows(&*stored), 1);
        assert_same_bits(&*stored, &*computed);
        // Many samples make nearly the same rows, by code that shares nothing with the integration.
        let sampled = build(&system, Kind::Sampled { samples: 4000, seed: 1, per_pair: true }, &constraint, false).unwrap();
        let values: Vec<f64> = (0..stored.states()).map(|state| (state as f64).sin().abs()).collect();
        for state in (0..stored.states()).step_by(7) {
            assert_close(stored.kernel().expectation(state, 0, &values), sampled.kernel().expectation(state, 0, &values), 0.04);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn what_a_kernel_remembers_of_a_long_line_changes_no_result(
        boundary in select(&BOUNDARIES[..]),
        update in select(&["y + 0.2*x + u + p", "0.3*x - y + u + p", "0.9*sin(9*y) + u + p"][..]),
        seed in 0..1000u64,
    ) {
        let system = system(&format!(
            "states: {{x: {{range: [-1, 1], points: 6, boundary: [safe, unsafe]}}, y: {{range: [-1, 1], points: 1100, boundary: {boundary}}}}}\n\
             inputs: {{u: {{range: [-0.3, 0.3], points: 9}}}}\nnoise: {{p: {{uniform: {{low: -0.06, high: 0.05}}}}}}\n\
             next: {{x: x + 0.7*y, y: '{update}'}}\nconstraint: {{box: {{x: [-1, 1]}}}}"
        ));
        let constraint = question(&system, false, None).unwrap().constraint;
        let tuned = build(&system, Kind::Sampled { samples: 17, seed, per_pair: false }, &constraint, true).unwrap();
        let plain = rows(&*tuned);
        assert_same(&*tuned, &plain, seed);

        let (mut fast, mut slow) = (tuned.kernel(), plain.kernel());
        let all: Vec<u32> = (0..plain.states() as u32).collect();
        let policy: Vec<u32> = all.iter().map(|&state| state / 50 % plain.actions(state as usize) as u32).collect();
        let mut set = StateSet::empty(plain.states());
        // Hills with flat tops and floors, as wide as a hull or far wider.
        for pace in [0.003, 0.007, 0.02] {
            let hill = |&state: &u32| (0.4 + (f64::from(state) * pace + seed as f64).sin()).clamp(0.0, 1.0);
            let values: Vec<f64> = all.iter().map(hill).collect();
            assert_backups_are_as_alone(&mut *fast, &all, &values);
            let mut followed = vec![f64::NAN; all.len()];
            fast.follow(&all, &policy, &values, &mut followed);
            let mut relying = tuned.kernel();
            relying.rely_on(values.as_ptr().addr());
            values.iter().enumerate().for_each(|(state, &value)| set.set(state, value > 0.0));
            for state in 0..plain.states() {
                assert_close(followed[state], slow.expectation(state, policy[state] as usize, &values), 1e-13);
                let (mut near, mut alone) = (Vec::new(), Vec::new());
                relying.expectations_near_best(state, 0.01, &values, &mut near);
                fast.expectations_near_best(state, 0.01, &values, &mut alone);
                prop_assert_eq!(near, alone);
                if state % 97 == 0 {
                    set.set(state * 31 % plain.states(), state % 2 == 0);
                }
                let (mut found, mut expected) = (Vec::new(), Vec::new());
                fast.staying(state, &set, &mut found);
                slow.staying(state, &set, &mut expected);
                prop_assert_eq!(found, expected);
            }
        }
    }
}

fn built<'a>(
    system: &'a System,
    recipe: Recipe,
    constraint: &'a StateSet,
    rows: Rows,
) -> Option<Box<dyn Transitions + 'a>> {
    build_watched(system, recipe, constraint, rows, &Watch::default()).ok()
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn the_tuned_linear_path_agrees_with_the_plain_one(
        (boundaries, points, noises) in shapes(),
        design in select(&[Design::Random, Design::Stratified][..]),
        updates in select(&[
            ["x + 0.3*y", "y + 0.2*z", "z + u + r"], ["0.8*x + u + p", "0.5*y + v", "0.9*z + 0.1*x"], ["x + u*p", "y + q", "0.3*z + v"],
            ["sin(x + p) + u", "y + q*p", "z - r + v*x"], ["0.7*x + v", "y + (p + q) / 3 + u*x", "z"],
        ][..]),
    ) {
        let system = system(&three_dimensional(&boundaries, &points, &noises, updates));
        let constraint = question(&system, false, None).unwrap().constraint;
        let recipe = Recipe { kind: Kind::Sampled { samples: 7, seed: 2, per_pair: false }, rounding: Rounding::Linear, design, most_roundings: None };
        let [stored, computed] = [Rows::Stored, Rows::Computed].map(|rows| built(&system, recipe, &constraint, rows).unwrap());
        prop_assert_ne!(stored.structure(), "rows");
        assert_same(&*stored, &rows(&plain_twin(&system, recipe, &constraint).unwrap()), 1);
        assert_same_bits(&*stored, &*computed);
    }

    #[test]
    fn every_integration_agrees_with_its_own_rows_and_with_many_samples(
        (boundaries, points, mut noises) in shapes(),
        rounding in select(&[Rounding::Nearest, Rounding::Linear][..]),
        law in select(&["", "{laplace: {scale: 0.2}}", "{exponential: {rate: 4}}", "{student: {df: 3, scale: 0.1}, truncate: [-5, 9]}", "{triangular: {low: -0.4, mode: 0.3, high: 0.5}}"][..]),
        (normals, updates) in select(&[
            (0, ["0.8*x + u + p", "0.5*y + 0.3*z + q", "0.9*z + v + r"]), (0, ["x + p", "y + u + 0.5*p", "0.3*z + v + r*x"]),
            (0, ["if(r < 0.2 + 0.1*x, x + p, u)", "y + (r > 0.15) * q", "z + v"]), (2, ["x + u + p", "y + 0.7*p - 0.4*q", "z + r"]),
            (2, ["x + p*y + q", "0.5*y + u", "z + r"]), (2, ["x + p", "y + q + v", "z + p - q"]), (2, ["x + p + q", "y + 2*(p + q)", "z + q + u"]),
            (2, ["x + p", "y + p + 0.001*q", "z + (r > 0.2) * p"]),
        ][..]),
    ) {
        if !law.is_empty() {
            noises[2] = law;
        }
        noises[..normals].copy_from_slice(&["{normal: {mean: 0.1, std: 0.3}}", "{normal: {std: 0.2}}"][..normals]);
        let points: Vec<usize> = points.iter().map(|&points| points.min(4)).collect();
        let system = system(&three_dimensional(&boundaries, &points, &noises, updates));
        let constraint = question(&system, false, None).unwrap().constraint;
        let recipe = Recipe { kind: Kind::Exact, rounding, design: Design::Stratified, most_roundings: None };
        let Some(exact) = built(&system, recipe, &constraint, Rows::Stored) else { return Err(TestCaseError::reject("not integrable")) };
        assert_same(&*exact, &rows(&*exact), 1);
        let sampled = plain_twin(&system, Recipe { kind: Kind::Sampled { samples: 20_000, seed: 1, per_pair: false }, ..recipe }, &constraint).unwrap();
        let values: Vec<f64> = (0..exact.states()).map(|state| (state as f64).sin().abs()).collect();
        let (mut integrated, mut drawn) = (Row::default(), Row::default());
        for state in (0..exact.states()).step_by(3) {
            assert_close(exact.kernel().expectation(state, 0, &values), sampled.kernel().expectation(state, 0, &values), 0.004);
            exact.row(state, 0, &mut integrated);
            sampled.row(state, 0, &mut drawn);
            prop_assert!(drawn.iter().all(|(seen, _)| integrated.iter().any(|(possible, _)| possible == seen)));
        }
    }
}

#[test]
fn stencils_agree_with_the_integration_of_each_row() {
    for (rounding, boundaries) in [Rounding::Nearest, Rounding::Linear].into_iter().flat_map(|rounding| {
        [["unsafe", "safe", "clamp"], ["periodic", "clamp", "periodic"], ["clamp", "periodic", "safe"]]
            .map(|own| (rounding, own))
    }) {
        let noises = ["{normal: {mean: 0.1, std: 0.3}}", "{normal: {std: 0.2}}", "{values: [0]}"];
        // A slope that reads a state hides that the covariance is constant.
        let [tuned, plain] = ["x + p + u", "x + (1 + 0*y) * p + u"].map(|update| {
            system(&three_dimensional(&boundaries, &[5, 4, 3], &noises, [update, "y - 0.5*p + q", "0.6*z + v"]))
        });
        let constraint = question(&tuned, false, None).unwrap().constraint;
        let recipe = Recipe { rounding, ..Kind::Exact.into() };
        let [fast, slow] = [&tuned, &plain].map(|system| built(system, recipe, &constraint, Rows::Stored).unwrap());
        assert_eq!([fast.structure(), slow.structure()], ["stencils", "product"]);
        assert_same(&*fast, &rows(&*fast), 1);
        let values: Vec<f64> = (0..fast.states()).map(|state| (state as f64).sin().abs()).collect();
        for state in 0..fast.states() {
            assert_close(
                fast.kernel().backup(state, Live::All, &values).value,
                slow.kernel().backup(state, Live::All, &values).value,
                1e-10,
            );
        }
    }
}

#[test]
fn a_kernel_that_leaves_out_actions_agrees_with_its_rows() {
    let updates = ["x + 0.3*y", "y + 0.2*z", "z + u + r"];
    let system =
        system(&(three_dimensional(&BOUNDARIES, &[5, 4, 6], &NOISES, updates) + "\nallowed: u * x + v < 0.3 * z"));
    let constraint = question(&system, false, None).unwrap().constraint;
    for kind in [Kind::Exact, Kind::Sampled { samples: 9, seed: 0, per_pair: false }] {
        let mdp = built(&system, kind.into(), &constraint, Rows::Stored).unwrap();
        assert_same(&*mdp, &rows(&*mdp), 1);
        assert!(build(&system, kind, &constraint, true).is_err());
    }
}

#[test]
fn neighbours_that_are_followed_together_agree_with_their_rows() {
    for (points, boundary) in [(300, "clamp"), (700, "periodic"), (1500, "[safe, unsafe]")] {
        let updates = ["0.9*x + 0.02*z", "y", "z + 0.1*x + 0.3*u + r"];
        let noises = [NOISES[0]; 3];
        let system = system(&three_dimensional(&["unsafe", "clamp", boundary], &[3, 2, points], &noises, updates));
        let constraint = question(&system, false, None).unwrap().constraint;
        let recipe = Kind::Sampled { samples: 13, seed: 1, per_pair: false }.into();
        let mdp = built(&system, recipe, &constraint, Rows::Stored).unwrap();
        assert_eq!(mdp.structure(), "convoys");
        assert_same(&*mdp, &rows(&plain_twin(&system, recipe, &constraint).unwrap()), 1);

        let values: Vec<f64> = (0..mdp.states()).map(|state| (state as f64).sin().abs()).collect();
        let (states, policy): (Vec<u32>, _) = ((0..mdp.states() as u32).collect(), vec![0; mdp.states()]);
        let mut kernel = mdp.kernel();
        let mut together = vec![0.0; states.len()];
        kernel.follow(&states, &policy, &values, &mut together);
        for (&state, mean) in states.iter().zip(together) {
            let mut alone = [0.0];
            kernel.follow(&[state], &policy, &values, &mut alone);
            assert_eq!(mean, alone[0]);
            assert_close(mean, kernel.expectation(state as usize, 0, &values), mdp.rounding());
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_patterns_of_a_density_agree_with_the_integration_of_each_row(
        (boundaries, mut points, _) in shapes(),
        (noisy, long) in (0..3usize, select(&[5usize, 21, 70][..])),
        law in select(&[
            NOISES[0], "{normal: {mean: 0.1, std: 0.15}}", "{uniform: {low: -0.2, high: 0.4}}", NOISES[4], "{exponential: {rate: 9}}",
            "{laplace: {scale: 0.1}, clamp: [-0.5, 0.3]}", "{triangular: {low: -0.4, mode: 0.3, high: 0.5}}",
        ][..]),
        update in select(&["0.9*z + sin(x) * 0.31 + u + v + p", "y - (0.3 + x*x) * u * 0.7 - 0.5*p + z", "x + z*y + 3*v - (p + 0.1)"][..]),
    ) {
        points[noisy] = long;
        let mut updates = ["0.83*x + 0.21*y", "z - 0.37*x", "0.71*y - 0.1"];
        updates[noisy] = update;
        let system = system(&three_dimensional(&boundaries, &points, &[law; 3], updates));
        let constraint = question(&system, false, None).unwrap().constraint;
        let [stored, computed] = [true, false].map(|store| build(&system, Kind::Exact, &constraint, store).unwrap());
        prop_assume!(stored.structure() == "shifted");
        assert_same(&*stored, &rows(&*stored), 1);
        assert_same_bits(&*stored, &*computed);
        assert_trimmed_as_stated(&*stored);
        assert_rows_are_as_integrated(&*stored, &exact_twin(&system, &constraint).unwrap());
    }
}

pub(crate) fn assert_rows_are_as_integrated(tuned: &dyn Transitions, twin: &dyn Transitions) {
    let (mut own, mut integrated) = (Row::default(), Row::default());
    for (state, action) in (0..tuned.states()).map(|state| (state, state % tuned.actions(state))) {
        tuned.row(state, action, &mut own);
        twin.row(state, action, &mut integrated);
        assert_eq!(own.iter().len(), integrated.iter().len());
        for (own, integrated) in own.iter().zip(integrated.iter()) {
            assert_eq!(own.0, integrated.0);
            // Landings are kept to 1e-12 of a cell. Rare masses must keep their digits too.
            assert_close(own.1, integrated.1, if integrated.1 < 1e-15 { 1e-6 * integrated.1 + 1e-280 } else { 2e-11 });
        }
    }
}

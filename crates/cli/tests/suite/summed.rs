//! Summing out one axis at a time, against the rows themselves.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::{Kind, Rows, build_watched, question};
use safeset_mdp::{Request, Row, StateSet, Transitions, Wanted, Watch};
use safeset_model::{Draws, System};

use crate::kernels::BOUNDARIES;
use crate::sandbox::*;

const WIDE: [&str; 4] = [
    "{normal: {std: 0.3}}",
    "{uniform: {low: -0.9, high: 0.7}}",
    "{normal: {mean: 0.1, std: 0.6}, clamp: [-0.8, 0.9]}",
    "{exponential: {rate: 3}}",
];

pub(crate) fn with_model(system: &System, rows: Rows, test: impl FnOnce(&dyn Transitions, &[u32])) {
    let constraint = question(system, false, None).unwrap().constraint;
    let mdp = build_watched(system, Kind::Exact, &constraint, rows, &Watch::default()).unwrap();
    test(&*mdp, &constraint.list());
}

/// Returns what the tables say of the pairs that it has looked at.
fn assert_tables_agree(mdp: &dyn Transitions, states: &[u32]) -> Vec<f64> {
    let mut draws = Draws::new(1, 0);
    let values: Vec<f64> = (0..mdp.states()).map(|_| draws.unit()).collect();
    let set = StateSet::from_fn(mdp.states(), |state| state != mdp.states() / 3 && state + 1 != mdp.states());
    let policy = |state: usize| Some(state % mdp.actions(state));
    let watch = &Watch::default();
    let all = mdp
        .tabulate(Request { wanted: Wanted::Mean(&values), states, only: None, most_actions: usize::MAX, watch })
        .unwrap();
    let chosen = mdp.tabulate(Request {
        wanted: Wanted::Mean(&values),
        states,
        only: Some(&policy),
        most_actions: usize::MAX,
        watch,
    });
    let leaving = mdp
        .tabulate(Request { wanted: Wanted::Leaving(&set), states, only: None, most_actions: usize::MAX, watch })
        .unwrap();
    let mut row = Row::default();
    let mut kernel = mdp.kernel();
    let mut means = Vec::new();
    let mut at_once = Vec::new();
    for &state in states[..states.len() - 1].iter().step_by(states.len() / 60 + 1) {
        let state = state as usize;
        for action in 0..mdp.actions(state) {
            mdp.row(state, action, &mut row);
            let expected = row.iter().map(|(successor, mass)| mass * values[successor]).sum();
            let error = mdp.rounding() + 1e-14;
            assert_close(kernel.expectation(state, action, &values), expected, error);
            if mdp.listed(state).is_some_and(<[u32]>::is_empty) {
                continue;
            }
            means.push(all.get(state, action).unwrap());
            assert_close(means[means.len() - 1], expected, error);
            if all.get_all(state, &mut at_once) {
                assert_eq!(at_once[action], means[means.len() - 1]);
            }
            if let Some(chosen) = chosen.as_ref().filter(|_| policy(state) == Some(action)) {
                assert_close(chosen.get(state, action).unwrap(), expected, error);
            }
            assert_eq!(
                leaving.get(state, action).unwrap() == 0.0,
                row.iter().all(|(successor, _)| set.contains(successor))
            );
        }
    }
    means
}

pub(crate) fn assert_right_stored_or_not(text: &str, structure: &str) {
    let system = system(text);
    let mut means = Vec::new();
    for rows in [Rows::Stored, Rows::Computed] {
        with_model(&system, rows, |mdp, states| {
            assert_eq!(mdp.structure(), structure);
            means.push(assert_tables_agree(mdp, states));
        });
    }
    assert!(means[0] == means[1] && !means[0].is_empty());
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_tables_of_a_plane_agree_with_its_rows(
        boundaries in proptest::collection::vec(select(&BOUNDARIES[..]), 2),
        noises in proptest::collection::vec(select(&WIDE[..]), 2),
        updates in select(&[["0.9*x + u + p", "0.8*y + v + q"], ["0.9*y + v + p", "0.7*x + u*x - q"], ["0.5*x + p", "0.8*y + v + u + q"]][..]),
        allowed in select(&["", "allowed: u * x + v < 0.3 * y"][..]),
    ) {
        let text = format!(
            "states: {{x: {{range: [-1, 1], points: 83, boundary: {}}}, y: {{range: [-1, 1], points: 90, boundary: {}}}}}\n\
             inputs: {{u: {{range: [-0.3, 0.3], points: 3}}, v: {{values: [0.13, -0.2]}}}}\nnoise: {{p: {}, q: {}}}\n\
             next: {{x: '{}', y: '{}'}}\nconstraint: {{not: {{box: {{x: [0.7, 2]}}}}}}\n{allowed}",
            boundaries[0], boundaries[1], noises[0], noises[1], updates[0], updates[1]
        );
        let mut is_summed = false;
        with_model(&system(&text), Rows::Computed, |mdp, _| is_summed = mdp.structure() == "summed");
        prop_assume!(is_summed);
        assert_right_stored_or_not(&text, "summed");
    }
}

#[test]
fn the_tables_of_many_axes_agree_with_their_rows() {
    // Two axes share a noise, one has none, and one has listed values.
    assert_right_stored_or_not(
        "
states:
  a: {range: [-1, 1], points: 9, boundary: [safe, unsafe]}
  b: {range: [-1, 1], points: 8, boundary: clamp}
  m: {integers: [0, 1]}
  c: {range: [-1, 1], points: 9, boundary: clamp}
  d: {range: [-1, 1], points: 7, boundary: periodic}
  e: {range: [-1, 1], points: 6, boundary: safe}
  f: {range: [-1, 1], points: 9, boundary: clamp}
inputs: {u: {values: [-0.2, 0.3]}}
noise: {p: {normal: {std: 0.4}}, q: {uniform: {low: -1, high: 1}}, r: {normal: {std: 0.5}}, s: {normal: {std: 0.3}}, t: {values: [-0.4, 0, 0.3, 0.6]}}
next: {a: 0.7*a - 0.1*c + p, b: 0.8*b + q, m: 1 - m, c: 0.6*c + u + r, d: d + t, e: 0.5*e + 0.3*m - 0.7*q, f: 0.5*f + s}
constraint: {where: a + f < 1.3}
",
        "summed",
    );
}

#[test]
fn independent_axes_are_as_safe_as_the_product_of_their_own_chances() {
    let axis = |name: &str| {
        format!(
            "{name}: {{range: [-1, 1], points: 9}}|w{name}: {{normal: {{std: 0.4}}}}|{name}: 0.8*{name} + w{name}|{name}: [-1, 1]"
        )
    };
    let of = |names: &[&str]| {
        let part = |part: usize| {
            names.iter().map(|name| axis(name).split('|').nth(part).unwrap().to_owned()).collect::<Vec<_>>().join(", ")
        };
        let text = format!(
            "states: {{{}}}\nnoise: {{{}}}\nnext: {{{}}}\nconstraint: {{box: {{{}}}}}",
            part(0),
            part(1),
            part(2),
            part(3)
        );
        solved(&text, &["abstraction.kind=exact", "specification.horizon=7"])
    };
    let (one, five) = (of(&["a"]), of(&["a", "b", "c", "d", "f"]));
    for (node, &value) in five.values().iter().enumerate() {
        let expected = (0..5).map(|axis| one.values()[node / 9usize.pow(axis) % 9]).product();
        assert_close(value, expected, 1e-12);
    }
}

//! Values that are smoothed once for all pairs, against the rows themselves.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::{Rows, exact_twin, question};
use safeset_mdp::{Live, Request, StateSet, Transitions, Wanted, Watch};

use crate::sandbox::*;
use crate::summed::{assert_right_stored_or_not, with_model};

const ENDS: [&str; 4] = ["unsafe", "safe", "clamp", "[safe, unsafe]"];

/// Both updates read both states, so neither can be summed out.
fn plane(ends: &[&str], updates: [&str; 2]) -> String {
    format!(
        "states: {{x: {{range: [-1, 1], points: 103, boundary: {}}}, y: {{range: [-1, 1], points: 118, boundary: {}}}}}\n\
         inputs: {{u: {{range: [-0.3, 0.3], points: 3}}, v: {{values: [0.13, -0.2]}}}}\n\
         noise: {{p: {{normal: {{mean: 0.07, std: 0.21}}}}, q: {{normal: {{mean: -0.2, std: 0.4}}}}}}\n\
         next: {{x: '{}', y: '{}'}}\nconstraint: {{not: {{box: {{x: [0.7, 2]}}}}}}\nabstraction: {{kind: exact}}\n",
        ends[0], ends[1], updates[0], updates[1]
    )
}

const SWIRL: [&str; 2] = ["0.9*x + 0.2*sin(3*y) + p", "0.8*y - 0.3*x*x + u + v - 0.5*q"];

/// Some pairs land far beyond the grid.
const LEAPING: [&str; 2] = ["0.9*x + 40*(y > 0.8) - 7*(y < -0.8) + v*u + p", "x - y + 30*u*(x < -0.7) + v + q"];

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_tables_of_a_plane_agree_with_its_rows(
        ends in proptest::collection::vec(select(&ENDS[..]), 2),
        updates in select(&[SWIRL, ["x*y + u - p", "y + 0.1*x + v + u*x + q"], LEAPING][..]),
        allowed in select(&["", "allowed: u * x + v < 0.3 * y"][..]),
    ) {
        assert_right_stored_or_not(&(plane(&ends, updates) + allowed), "smoothed");
    }
}

fn with_a_still_axis(boundary: &str) -> String {
    format!(
        "states: {{x: {{range: [-1, 1], points: 90, boundary: clamp}}, m: {{range: [0, 1], points: 4, boundary: {boundary}}}, \
         y: {{range: [-1, 1], points: 97, boundary: [clamp, safe]}}}}\n\
         inputs: {{u: {{range: [-0.3, 0.3], points: 7}}}}\nnoise: {{p: {{normal: {{std: 0.3}}}}, q: {{normal: {{std: 0.25}}}}}}\n\
         next: {{x: 'x*y + m + p', m: 'm + 0.5*x + u', y: 'y - m*x + u + q'}}\nconstraint: {{box: {{x: [-1, 0.9]}}}}"
    )
}

#[test]
fn so_do_those_with_an_axis_that_has_no_noise() {
    for boundary in ["[safe, unsafe]", "clamp", "periodic"] {
        assert_right_stored_or_not(&with_a_still_axis(boundary), "smoothed");
    }
}

#[test]
fn a_pair_leaves_a_set_exactly_if_the_plane_that_it_lands_in_does() {
    let system = system(&with_a_still_axis("[safe, unsafe]"));
    with_model(&system, Rows::Stored, |mdp, states| {
        let hole = (5 * 4 + 2) * 97 + 11;
        let set = StateSet::from_fn(mdp.states(), |state| state != hole && state != system.grid.nodes());
        let (wanted, watch) = (Wanted::Leaving(&set), &Watch::default());
        let table = mdp.tabulate(Request { wanted, states, only: None, most_actions: 7, watch }).unwrap();
        let mut seen = [0, 0];
        for state in states.iter().step_by(211).map(|&state| state as usize) {
            let stays = mdp.kernel().stays(state, state % 7, &set);
            assert_eq!(table.get(state, state % 7) == Some(0.0), stays);
            seen[usize::from(stays)] += 1;
        }
        assert!(seen[0] > 20 && seen[1] > 20, "{seen:?}");
    });
}

#[test]
fn the_values_are_those_of_rows_that_are_integrated_one_by_one() {
    let text = plane(&["unsafe", "[safe, unsafe]"], SWIRL);
    let answer = solved(&text, &["specification.horizon=2"]);
    let system = system(&text);
    with_model(&system, Rows::Stored, |mdp, _| assert_eq!(mdp.structure(), "smoothed"));
    let constraint = question(&system, false, None).unwrap().constraint;
    let twin = exact_twin(&system, &constraint).unwrap();
    let (mut kernel, mut values) = (twin.kernel(), constraint.indicator());
    for _ in 0..2 {
        values = (0..twin.states()).map(|state| kernel.backup(state, Live::All, &values).value).collect();
    }
    for (&found, &expected) in answer.values().iter().zip(&values) {
        assert_close(found, expected, 1e-14);
    }
}

#[test]
fn a_pair_that_lands_infinitely_far_reaches_only_that_end() {
    let text = plane(
        &["[unsafe, safe]", "[safe, unsafe]"],
        ["0.9*x + 0.2*sin(3*y) + 0.001/(y + 1) + p", "x*y + u + v - 0.001/(y + 1) + q"],
    );
    with_model(&system(&text), Rows::Stored, |mdp, _| assert_eq!(mdp.structure(), "smoothed"));
    let answer = solved(&text, &["specification.horizon=3"]);
    let is_at_the_pole = |node: usize| node.is_multiple_of(118) && node / 118 < 87;
    assert!(answer.safe().into_iter().enumerate().all(|(node, is_safe)| is_safe == is_at_the_pole(node)));
}

#[test]
fn no_shortcut_is_taken_whose_rounding_the_tolerance_has_no_room_for() {
    let sandbox = Sandbox::new();
    sandbox.write("smoothed.yaml", plane(&["unsafe"; 2], SWIRL));
    let mut manifest = String::from("specification: {horizon: 5}\nabstraction: {kind: exact}\ncases:\n");
    for (system, grid, tight) in
        [("smoothed.yaml", 91, 2e-12), ("packet-loss", 41, 4e-13), ("inverted-pendulum", 41, 2e-13)]
    {
        // The run that may take it comes first, and must not share its model.
        for tolerance in [1e-8, tight] {
            let case =
                format!("system: {system}, sweep: {{grid: {grid}}}, methods: {{avr: {{tolerance: {tolerance:e}}}}}");
            manifest += &format!("  {system} {tolerance:e}: {{{case}}}\n");
        }
    }
    sandbox.write("m.yaml", manifest).ok("run m.yaml --out out --no-figures");
    let errors: HashSet<u64> =
        sandbox.records().iter().map(|record| number(&record["error_bound"]).to_bits()).collect();
    assert_eq!(errors.len(), 6);
}

#[test]
fn an_update_with_no_value_is_named() {
    let text = plane(&["unsafe"; 2], ["0.9*x + 0.01*ln(abs(x - 0.2) + abs(y - 1) - 0.001) + p", SWIRL[1]]);
    let text = text.replace("points: 103", "points: 101");
    Sandbox::new().write("m.yaml", text).refused("run m.yaml --no-figures", &["the next value of `x`", "y = 1"]);
}

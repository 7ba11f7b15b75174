//! The actions that stay in a set, as a kernel finds them for many states in a row, against the rows.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::{Kind, Rows, build_watched, question};
use safeset_mdp::{Marks, Row, StateSet, Watch};
use safeset_model::Draws;

use crate::kernels::{BOUNDARIES, NOISES};
use crate::sandbox::*;

/// Long runs of members, with a hole at about one state in so many.
fn holed(states: usize, spacing: f64, draws: &mut Draws) -> StateSet {
    let mut set = StateSet::from_fn(states, |_| true);
    for state in 0..states {
        let is_in_hole = state > 0 && !set.contains(state - 1);
        set.set(state, draws.unit() > if is_in_hole { 0.6 } else { 1.0 / spacing });
    }
    set
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_marks_of_every_state_are_those_of_its_rows(
        boundaries in proptest::collection::vec(select(&BOUNDARIES[..]), 2),
        (points, seed) in (select(&[16usize, 37, 130, 420][..]), 0..1000u64),
        noise in select(&[NOISES[0], NOISES[2], NOISES[3], NOISES[4], "{values: [0]}", "{uniform: {low: -0.05, high: 0.04}}"][..]),
        inputs in select(&["{range: [-0.4, 0.3], points: 9}", "{values: [0.3, -0.5, 0, 0.01, 0.02, 0.02001]}", "{values: [-4.7, 0.1, 2.9]}", "{range: [-0.6, 0.6], points: 67}"][..]),
        x in select(&["0.9*x + 0.2*y", "x + 0.3*v", "x + 0.3*u*y + 0.1*v", "0.8*x + 0.2*v + 0.3*r"][..]),
        y in select(&["y + 0.2*x + u + 0.1*v + w", "y + u*x + w", "3*y - u + w"][..]),
        (is_exact, is_restricted) in (any::<bool>(), prop::bool::weighted(0.3)),
        rows in select(&[Rows::Stored, Rows::Computed][..]),
    ) {
        let allowed = if is_restricted { "allowed: u*y < 0.1 and x < 0.8\n" } else { "" };
        let system = system(&format!(
            "states: {{x: {{range: [-1, 1], points: 23, boundary: {}}}, y: {{range: [-1, 1], points: {points}, boundary: {}}}}}\n\
             inputs: {{u: {inputs}, v: {{values: [0.4, -0.3]}}}}\nnoise: {{w: {noise}, r: {{uniform: {{low: -0.5, high: 0.5}}}}}}\n\
             next: {{x: '{x}', y: '{y}'}}\n{allowed}constraint: {{not: {{ball: {{center: {{x: 0.9, y: 0.8}}, radius: 0.3}}}}}}",
            boundaries[0], boundaries[1]
        ));
        let constraint = question(&system, false, None).unwrap().constraint;
        let kind = if is_exact { Kind::Exact } else { Kind::Sampled { samples: 11, seed, per_pair: false } };
        let mdp = build_watched(&system, kind, &constraint, rows, &Watch::default()).unwrap();
        let (mut kernel, mut draws) = (mdp.kernel(), Draws::new(seed, 0));
        let (mut row, mut staying) = (Row::default(), Vec::new());
        for spacing in [25.0, 400.0] {
            let set = holed(mdp.states(), spacing, &mut draws);
            let mut in_runs = Vec::new();
            kernel.mark_runs(0..mdp.states(), &set, &mut Marks::default(), &mut |run, marks| {
                assert_eq!(run.start, in_runs.len());
                in_runs.resize(run.end, (0..marks.actions()).map(|action| marks.contains(action)).collect::<Vec<_>>());
            });
            prop_assert_eq!(in_runs.len(), mdp.states());
            for (state, in_run) in in_runs.iter().enumerate() {
                kernel.staying(state, &set, &mut staying);
                prop_assert_eq!(&staying, in_run, "state {}", state);
                for (from, wanted) in [(0, true), (state % staying.len(), true), (state % staying.len(), false)] {
                    let first = (from..staying.len()).find(|&action| staying[action] == wanted);
                    prop_assert_eq!(kernel.find(state, from, &set, wanted), first, "state {}", state);
                }
                for (action, &stays) in staying.iter().enumerate() {
                    mdp.row(state, action, &mut row);
                    let expected = row.iter().all(|(successor, _)| set.contains(successor));
                    prop_assert_eq!(stays, expected, "state {}, action {}", state, action);
                }
            }
        }
    }
}

//! One density beside noises with a few cases, against the integration of each row.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::{Kind, build, exact_twin, question};

use crate::kernels::{
    BOUNDARIES, NOISES, assert_rows_are_as_integrated, assert_same, assert_same_bits, assert_trimmed_as_stated, rows,
};
use crate::sandbox::*;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_mixture_of_cases_agrees_with_the_integration_of_each_row(
        boundaries in proptest::collection::vec(select(&BOUNDARIES[..]), 2),
        law in select(&[NOISES[0], "{normal: {mean: 0.1, std: 0.15}}", "{uniform: {low: -0.2, high: 0.4}}", NOISES[4]][..]),
        mode in select(&["if(m == 0, r < 0.1, r > 0.6)", "m + b - 1", "1 - m"][..]),
        x in select(&["0.83*x + 0.21*y", "0.9*x + 0.31*y + 0.3*b*u"][..]),
        y in select(&["y + 0.3*sin(3*x) + b*u + p", "y - 0.2*x + (1 - m)*u + 0.4*b - (0.5 + 0.4*b)*p"][..]),
    ) {
        let system = system(&format!(
            "states: {{m: {{integers: [0, 1]}}, x: {{range: [-1, 1], points: 8, boundary: {}}}, y: {{range: [-1, 1], points: 31, boundary: {}}}}}\n\
             inputs: {{u: {{range: [-0.6, 0.7], points: 5}}}}\n\
             noise: {{r: {{uniform: {{low: 0, high: 1}}}}, b: {{values: [0, 1], weights: [1, 7]}}, p: {law}}}\n\
             next: {{m: '{mode}', x: '{x}', y: '{y}'}}\nconstraint: {{not: {{ball: {{center: {{x: 0.9, y: 0.8}}, radius: 0.5}}}}}}",
            boundaries[0], boundaries[1]
        ));
        let constraint = question(&system, false, None).unwrap().constraint;
        let [stored, computed] = [true, false].map(|store| build(&system, Kind::Exact, &constraint, store).unwrap());
        // Tails that go round a circle have no patterns.
        prop_assume!(boundaries[1] != "periodic" || !law.contains("mean"));
        prop_assert_eq!(stored.structure(), "mixture");
        assert_same(&*stored, &rows(&*stored), 1);
        assert_same_bits(&*stored, &*computed);
        assert_trimmed_as_stated(&*stored);
        assert_rows_are_as_integrated(&*stored, &exact_twin(&system, &constraint).unwrap());
    }
}

//! The tightest enclosure of a tape that we can afford.

use super::{Cases, Gradients, Tape};
use crate::Interval;

/// Working memory of [`Tape::enclose`].
#[doc(hidden)]
#[derive(Default)]
pub struct Enclosure {
    cases: Cases,
    gradients: Gradients,
    outputs: Vec<Interval>,
}

#[doc(hidden)]
impl Tape {
    /// Encloses the outputs over a box: case by case, and by the mean-value form where a variable is repeated.
    pub fn enclose<'a>(&self, variables: &[Interval], work: &'a mut Enclosure) -> &'a [Interval] {
        self.enclose_by_cases(variables, &mut work.cases).clone_into(&mut work.outputs);
        let repeated = self.repeated();
        let is_loose = |(index, variable): (usize, &Interval)| repeated >> index & 1 != 0 && !variable.is_point();
        if repeated != 0 && variables.iter().enumerate().any(is_loose) {
            self.differentiate(variables, &mut work.gradients);
            for (index, output) in work.outputs.iter_mut().enumerate() {
                *output = output.and(work.gradients.value(index));
            }
        }
        &work.outputs
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::{Graph, Number, Scope};

    fn tape(text: &str) -> Tape {
        let mut graph = Graph::default();
        let scope: Scope =
            [("x".to_owned(), graph.variable(0)), ("y".to_owned(), graph.variable(1))].into_iter().collect();
        let expr = graph.parse(text, &scope).unwrap_or_else(|error| panic!("{text}: {}", error.message));
        graph.tape(&[expr])
    }

    fn enclosed(text: &str, low: f64, high: f64) -> Interval {
        tape(text).enclose(&[Interval::new(low, high); 2], &mut Enclosure::default())[0]
    }

    #[test]
    fn a_product_with_itself_is_a_square() {
        assert_eq!(enclosed("sqrt(x*x)", -1.0, 2.0), Interval::new(0.0, 2.0));
    }

    #[test]
    fn a_branch_is_enclosed_only_where_it_is_taken() {
        assert_eq!(enclosed("if(x > 0, sqrt(x), 0)", -1.0, 4.0), Interval::new(0.0, 2.0));
        assert_eq!(enclosed("if(2*x - 1 > 1, 1, x)", 0.0, 4.0), Interval::new(0.0, 1.0));
        assert_eq!(enclosed("if(abs(x) < 1, x, 0)", -4.0, 4.0), Interval::new(-1.0, 1.0));
        assert_eq!(enclosed("if(x > 1 and y > 2, 1 / (x * y), 0)", -4.0, 4.0), Interval::new(0.0, 0.5));
        assert!(!enclosed("if(x > -1, sqrt(x), 0)", -2.0, 4.0).is_defined());
    }

    #[test]
    fn a_repeated_variable_costs_only_the_second_order() {
        let around = enclosed("x - 0.9 * sin(x)", -0.01, 0.01);
        assert!(around.high < 0.0011, "{around:?}");
    }

    fn expression() -> impl Strategy<Value = String> {
        let leaf = select(&["x", "y", "x", "y", "0.3", "2", "(-1)"][..]).prop_map(String::from);
        leaf.prop_recursive(4, 24, 3, |inner| {
            let unary =
                ["sin", "cos", "tan", "asin", "acos", "atan", "tanh", "exp", "ln", "sqrt", "abs", "sign", "floor", "-"];
            let forms = [
                "(A + B)",
                "(A - B)",
                "(A * B)",
                "(A * A)",
                "(A / B)",
                "(A)^2",
                "(A)^3",
                "(A)^(B)",
                "min(A, B)",
                "max(A, B)",
                "mod(A, B)",
                "atan2(A, B)",
                "if(A < B, A, C)",
                "if(A + x >= B, C, x)",
                "if(A > 0 and not (B > y), A * B, C)",
                "if(abs(A) <= 0.5 or (B)^2 > 1, B, A - C)",
                "if(A * y < 0.2, y, A / 2)",
                "if(A, B, C)",
            ];
            prop_oneof![
                (select(unary.to_vec()), inner.clone()).prop_map(|(name, a)| format!("({name}({a}))")),
                (select(forms.to_vec()), inner.clone(), inner.clone(), inner)
                    .prop_map(|(form, a, b, c)| form.replace('A', &a).replace('B', &b).replace('C', &c)),
            ]
        })
    }

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

        #[test]
        fn every_point_lies_in_the_enclosure_and_in_the_mean_value_form(
            text in expression(),
            lows in [-2.0..2.0, -2.0..2.0],
            width in select(&[0.01, 0.3, 2.0][..]),
            shares in proptest::collection::vec([0.0..=1.0, 0.0..=1.0], 12),
        ) {
            let tape = tape(&text);
            let cell = lows.map(|low: f64| Interval::new(low, low + width));
            let whole = tape.enclose(&cell, &mut Enclosure::default())[0];
            let mut gradients = Gradients::default();
            tape.differentiate(&cell, &mut gradients);
            for share in shares {
                let point = [0, 1].map(|i| Interval::constant(lows[i] + share[i] * width));
                let truth = tape.evaluate(&point, &mut Vec::new())[0];
                let step = |i: usize| gradients.slope(0, i) * (point[i] - Interval::constant(cell[i].middle()));
                for claim in [whole, gradients.at_centre(0) + step(0) + step(1)] {
                    let meets = truth.low <= claim.high && claim.low <= truth.high;
                    prop_assert!(meets || !claim.is_defined() || !truth.is_defined(), "{claim:?} misses {truth:?}");
                }
                let value = tape.evaluate(&point.map(|x| x.low), &mut Vec::new())[0];
                prop_assert!(!value.is_nan() || !whole.is_finite(), "{whole:?} hides a NaN");
            }
        }
    }
}

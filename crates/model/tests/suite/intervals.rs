use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use safeset_model::{Interval, Number};

use crate::parse;

const OPERATIONS: [&str; 35] = [
    "x + y",
    "x - y",
    "x * y",
    "x / y",
    "-x",
    "x ^ y",
    "x ^ 2",
    "x ^ 3",
    "x ^ -2",
    "x ^ -1",
    "x ^ 0.5",
    "sin(x)",
    "cos(x)",
    "tan(x)",
    "asin(x)",
    "acos(x)",
    "atan(x)",
    "atan2(x, y)",
    "tanh(x)",
    "exp(x)",
    "ln(x)",
    "sqrt(x)",
    "abs(x)",
    "sign(x)",
    "floor(x)",
    "mod(x, y)",
    "min(x, y)",
    "max(x, y)",
    "clamp(x, -1, y)",
    "x < y",
    "x <= y",
    "x == y",
    "not x",
    "x > 0 and y or x != 1",
    "if(x > y, x * x, y)",
];

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![
        -1.2..1.2,
        -8.0..8.0,
        (-4..5).prop_map(f64::from),
        (-8..9).prop_map(|k| f64::from(k) * std::f64::consts::FRAC_PI_2),
        (-1.0..1.0, -320..308).prop_map(|(x, e)| x * 10f64.powi(e))
    ]
}

/// An interval, which may be a point, thin or endless, and a point of it.
fn interval() -> impl Strategy<Value = (Interval, f64)> {
    let reach =
        || prop_oneof![3 => Just(0.0), 3 => 0.0..0.3, 2 => number().prop_map(f64::abs), 1 => Just(f64::INFINITY)];
    (number(), reach(), reach()).prop_map(|(x, down, up)| (Interval::new(x - down, x + up), x))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_operation_encloses_its_function((xs, x) in interval(), (ys, y) in interval()) {
        static TAPES: std::sync::LazyLock<[safeset_model::Tape; 35]> = std::sync::LazyLock::new(|| OPERATIONS.map(parse).map(|(graph, expr)| graph.tape(&[expr])));
        for (text, tape) in OPERATIONS.iter().zip(&*TAPES) {
            let (enclosure, value) = (tape.evaluate(&[xs, ys], &mut Vec::new())[0], tape.evaluate(&[x, y], &mut Vec::new())[0]);
            prop_assert!(!enclosure.is_defined() || (enclosure.low <= value && value <= enclosure.high), "{text}: {value} is outside {enclosure:?}");
        }
    }
}

fn enclose(text: &str, x: (f64, f64)) -> Interval {
    let (graph, expr) = parse(text);
    graph.tape(&[expr]).evaluate(&[Interval::new(x.0, x.1)], &mut Vec::new())[0]
}

#[test]
fn every_operation_is_tight_away_from_its_poles() {
    for text in OPERATIONS {
        let enclosure = enclose(&text.replace('y', "0.7"), (0.3, 0.3001));
        assert!(enclosure.high - enclosure.low < 0.01, "{text}: {enclosure:?}");
    }
}

#[test]
fn rounding_goes_outwards_and_exact_results_stay_points() {
    // The true sum of these two doubles lies between two others.
    assert_eq!(Interval::constant(0.1) + Interval::constant(0.2), Interval::new(0.3, 0.1 + 0.2));
    assert_eq!(enclose("1 / x", (3.0, 3.0)), Interval::new(1.0 / 3.0, (1.0f64 / 3.0).next_up()));
    assert_eq!(enclose("mod(x - 2, 5) * 3 + x^3", (1.0, 1.0)), Interval::constant(13.0));
}

#[test]
fn a_pole_or_a_possible_nan_is_never_hidden() {
    for text in ["1 / x", "sin(1 / x)", "min(sqrt(x), 0)", "tan(x + 1.5)", "ln(x) * 0"] {
        assert!(!enclose(text, (-0.1, 0.1)).is_defined(), "{text}");
    }
}

use safeset_model::{Graph, Lanes, Scope};

use crate::parse;

fn value(text: &str) -> f64 {
    let (graph, expr) = parse(text);
    graph.tape(&[expr]).evaluate(&[2.0, -3.0, 0.5], &mut Vec::new())[0]
}

#[test]
fn expressions_mean_what_they_do_in_mathematics() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("2^-1*4", 2.0),
        ("mod(-2, 5)", 3.0),
        ("8/2/2", 2.0),
        ("1-2-3", -4.0),
        ("−x × 1e−1", -0.2),
        ("1 <= x <= 3", 1.0),
        ("1 <= x <= 1.5", 0.0),
        ("not x > 3 and y < 0", 1.0),
        ("x < 0 or y != -3", 0.0),
        ("if(x > y, x, y)", 2.0),
        ("clamp(y, -1, 1)", -1.0),
        ("max(1, x, y)", 2.0),
        ("sign(0) + sign(y)", -1.0),
        ("floor(-0.5)", -1.0),
        ("COS(0) + atan2(0, 1)", 1.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn what_is_not_a_number_spreads_except_through_a_branch_not_taken() {
    for text in ["max(sqrt(y), 0)", "sqrt(y) < 1", "if(sqrt(y) > 0, 1, 2)", "sqrt(y)^0", "sign(ln(y))"] {
        assert!(value(text).is_nan(), "{text}");
    }
    assert_eq!((value("if(y > 0, sqrt(y), 7)"), value("y > 0 and sqrt(y) > 1")), (7.0, 0.0));
}

#[test]
fn a_users_name_wins_over_a_built_in_one() {
    let mut graph = Graph::default();
    let scope = Scope::from([("pi".into(), graph.constant(3.0)), ("exp".into(), graph.constant(2.0))]);
    let expr = graph.parse("pi * exp * exp(0)", &scope).unwrap();
    assert_eq!(graph.value(expr), Some(6.0));
}

#[test]
fn an_error_points_at_its_cause() {
    let deep = "(".repeat(5000) + "1";
    for (text, message, start) in [
        ("1 + omgea", "unknown name", 4),
        ("0,1", "decimal comma", 1),
        ("sin(1, 2)", "1 argument", 0),
        ("2 3", "an operator", 2),
        (&deep, "limit", 200),
    ] {
        let error = Graph::default().parse(text, &Scope::new()).unwrap_err();
        assert!(error.message.contains(message) && error.span.start == start, "{error:?}");
    }
}

#[test]
fn affine_forms_and_separable_sums_are_found() {
    let (mut graph, expr) = parse("x - (y - 2*w) * x / 4");
    let line = graph.affine(expr, 2).unwrap();
    assert_eq!(graph.tape(&line).evaluate(&[2.0, -3.0, f64::NAN], &mut Vec::new()), [3.5, 1.0]);
    assert!(graph.separate(expr, 0b100).is_none());
    let (mut graph, expr) = parse("x + (y + w^2) * 0.5");
    let parts = graph.separate(expr, 0b100).unwrap();
    assert_eq!(graph.tape(&parts).evaluate(&[2.0, -3.0, 4.0], &mut Vec::new()), [0.5, 8.0]);
    assert!(graph.affine(expr, 2).is_none());
}

#[test]
fn lanes_give_the_bits_that_single_points_give() {
    let (graph, expr) = parse("if(w > 0, sin(x*w), y/w) + x^w");
    let (tape, noise) = (graph.tape(&[expr]), [(0..300).map(|i| f64::from(i) / 77.0 - 1.7).collect::<Vec<_>>()]);
    let single: Vec<f64> = noise[0].iter().map(|&w| tape.evaluate(&[2.0, -3.0, w], &mut Vec::new())[0]).collect();
    assert_eq!(tape.evaluate_lanes(&[2.0, -3.0], (2, &noise), 300, &mut Lanes::default())[0], single);
}

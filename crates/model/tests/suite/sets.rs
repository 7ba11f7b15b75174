use safeset_grid::{Axis, Boundary, Grid};
use safeset_model::{Interval, Located, Set};

fn locate(set: &Set, x: f64, y: f64) -> Located {
    let grid = Grid::new(vec![Axis::real(-1.0, 1.0, 21, [Boundary::Unsafe; 2]).unwrap(); 2]).unwrap();
    set.locate(&grid, &[x, y], &mut Vec::new())
}

fn condition(text: &str) -> Set {
    let (graph, expr) = crate::parse(text);
    Set::condition(&graph, expr).unwrap()
}

#[test]
fn rounding_never_decides_whether_a_node_is_on_the_boundary() {
    for set in [
        Set::Box(vec![(0, -1.0, 0.3)]),
        Set::Ball(vec![(0, 0.0)], 0.3),
        condition("x <= 0.3"),
        condition("max(x, y) <= 0.3"),
    ] {
        assert!(locate(&set, 0.1 + 0.2, 0.3).inside && !locate(&set, 0.3 + 1e-8, 0.0).inside, "{set:?}");
        assert!(!locate(&Set::Not(set.into()), 0.1 + 0.2, 0.0).inside);
    }
    assert!(
        !locate(&condition("x < 0.3"), 0.7 - 0.4, 0.0).inside && !locate(&condition("floor(x) <= -1"), 0.0, 0.0).inside
    );
}

#[test]
fn the_margin_of_a_box_is_the_signed_euclidean_distance() {
    let square = Set::Box(vec![(0, -0.5, 0.5), (1, -0.5, 0.5)]);
    assert!(
        (locate(&square, 0.8, -0.9).margin + 0.5).abs() < 1e-15
            && (locate(&square, 0.1, 0.3).margin - 0.2).abs() < 1e-15
    );
    assert!((locate(&condition("3*x + 4*y <= 5"), 0.0, 0.0).margin - 1.0).abs() < 1e-9);
}

#[test]
fn a_cell_is_covered_only_if_all_of_it_is() {
    let cover = |set: &Set, low, high| set.cover(&[Interval::new(low, high); 2], &mut Vec::new());
    let outside = Set::Not(Set::Ball(vec![(0, 0.0), (1, 0.0)], 1.0).into());
    assert_eq!(
        [cover(&outside, 0.0, 0.7), cover(&outside, 0.6, 0.8), cover(&outside, 0.8, 2.0)],
        [(false, false), (false, true), (true, true)]
    );
}

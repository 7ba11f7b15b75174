//! The nodes of a set, which are found in runs, against each node by itself.

use proptest::prelude::*;
use proptest::sample::select;
use safeset_abstraction::question;

use crate::kernels::BOUNDARIES;
use crate::sandbox::*;

/// Some have edges on nodes, reach across a seam, or are so far away that their margins are rounded.
const PARTS: [&str; 12] = [
    "{box: {x: [-0.5, 0.5], y: [-0.5, 0.25]}}",
    "{box: {y: [0.8, 1.3]}}",
    "{box: {x: [-0.9, 0.1]}}",
    "{box: {y: [0.301, 0.302]}}",
    "{ball: {center: {x: 0.2, y: 0.9}, radius: 0.5}}",
    "{ball: {center: {y: 0}, radius: 0.5}}",
    "{not: {ball: {center: {x: 0, y: -0.1}, radius: 0.05}}}",
    "{not: {box: {x: [0, 1], y: [-1, 0]}}}",
    "{ball: {center: {y: 1e15}, radius: 1e15}}",
    "{box: {y: [1e15, 1000000000000001]}}",
    "{where: 'x^3 < 0.2'}",
    "{where: 'cos(25*y) < 0.9 + x^2'}",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_set_has_the_nodes_that_lie_in_it_and_the_volume_of_their_cells(
        boundaries in proptest::collection::vec(select(&BOUNDARIES[..]), 2),
        points in select(&[2usize, 9, 200, 1001][..]),
        parts in proptest::collection::vec(select(&PARTS[..]), 1..4),
        joint in select(&["all", "any"][..]),
    ) {
        let system = system(&format!(
            "states: {{x: {{range: [-1, 1], points: 21, boundary: {}}}, y: {{range: [-1, 1], points: {points}, boundary: {}}}}}\n\
             next: {{x: x, y: y}}\nconstraint: {{any: [{{box: {{x: [-1, -0.95]}}}}, {{{joint}: [{}]}}]}}",
            boundaries[0], boundaries[1], parts.join(", ")
        ));
        let (grid, members) = (&system.grid, question(&system, false, None).unwrap().constraint);
        let (mut point, mut volume) = ([0.0; 2], 0.0);
        for node in 0..grid.nodes() {
            grid.write_point(node, &mut point);
            let is_inside = system.constraint.locate(grid, &point, &mut Vec::new()).inside;
            prop_assert_eq!(members.contains(node), is_inside, "at {:?}", point);
            let side = |(axis, x): (&safeset_grid::Axis, f64)| {
                let is_halved = !axis.is_periodic() && x.abs() > 1.0 - 1e-9;
                if is_halved { axis.width() / 2.0 } else { axis.width() }
            };
            if is_inside {
                volume += grid.axes().iter().zip(point).map(side).product::<f64>();
            }
        }
        assert_close(grid.volume_of_runs(members.runs(0..grid.nodes())), volume, 1e-10);
    }
}

#[test]
fn a_margin_that_overflows_hides_no_node() {
    let system =
        system("states: {x: {range: [-1e160, 1e160], points: 101}}\nnext: {x: x}\nconstraint: {box: {x: [0, 1e159]}}");
    assert!(question(&system, false, None).unwrap().constraint.iter().take_while(|&node| node < 101).eq(50..56));
}

//! Whether a point lies in a set, and how far from its boundary.

use safeset_grid::{Grid, SLACK};

use super::Set;
use super::circle::{Circle, Side};
use crate::expression::Tape;

/// Where a point lies relative to a set.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    /// Whether it is a member.
    pub inside: bool,
    /// Its signed distance to the boundary, positive inside. This is Euclidean for a box or a ball,
    /// to first order for a condition, and the least or greatest of the parts' for a combination.
    /// It is NaN where a condition has no value.
    pub margin: f64,
}

impl Located {
    fn at(margin: f64) -> Located {
        Located { inside: margin >= 0.0, margin }
    }

    fn not(self) -> Located {
        Located { inside: !self.inside && !self.margin.is_nan(), margin: -self.margin }
    }

    /// An intersection. A part that rules the point out guards those that have no value there.
    fn and(self, other: Located) -> Located {
        let undecided = |a: Located, b: Located| a.margin.is_nan() && b.inside;
        let margin =
            if undecided(self, other) || undecided(other, self) { f64::NAN } else { self.margin.min(other.margin) };
        Located { inside: self.inside && other.inside, margin }
    }
}

fn snapped(distance: f64, width: f64) -> f64 {
    if distance.abs() <= SLACK * width { 0.0 } else { distance }
}

impl Set {
    /// Where `point` lies. Within rounding of the boundary it is on it. `registers` is working memory.
    pub fn locate(&self, grid: &Grid, point: &[f64], registers: &mut Vec<f64>) -> Located {
        let here = self.locate_on_this_lap(grid, point, registers);
        if here.margin.is_nan() || !grid.axes().iter().any(|axis| axis.is_periodic()) {
            return here;
        }
        let distance = self.distance_across_seams(grid, point, here, registers);
        Located { inside: here.inside, margin: if here.inside { distance } else { -distance } }
    }

    fn locate_on_this_lap(&self, grid: &Grid, point: &[f64], registers: &mut Vec<f64>) -> Located {
        let everything = Located::at(f64::INFINITY);
        let mut locate = |part: &Set| part.locate_on_this_lap(grid, point, registers);
        match self {
            Set::Box(sides) => Located::at(box_margin(sides, grid, point)),
            Set::Ball(centre, radius) => Located::at(ball_margin(centre, *radius, grid, point)),
            Set::AtMost(tape) => Located::at(first_order_margin(tape, grid, point, registers)),
            Set::All(parts) => parts.iter().fold(everything, |all, part| all.and(locate(part))),
            Set::Any(parts) => parts.iter().fold(everything, |none, part| none.and(locate(part).not())).not(),
            Set::Not(part) => locate(part).not(),
        }
    }

    /// Whether where a point lies can depend on its coordinate on an `axis`.
    #[doc(hidden)]
    pub fn reads_axis(&self, axis: usize) -> bool {
        match self {
            Set::Box(sides) => sides.iter().any(|side| side.0 == axis),
            Set::Ball(centre, _) => centre.iter().any(|coordinate| coordinate.0 == axis),
            Set::AtMost(tape) => tape.reads() >> axis & 1 != 0,
            Set::All(parts) | Set::Any(parts) => parts.iter().any(|part| part.reads_axis(axis)),
            Set::Not(part) => part.reads_axis(axis),
        }
    }

    /// Whether a point must move along an `axis` by its margin, less a small share of a cell, to cross the boundary.
    ///
    /// That of a condition is only an estimate, and one that comes from huge numbers is rounded or overflows.
    #[doc(hidden)]
    pub fn has_true_margins_along(&self, grid: &Grid, axis: usize) -> bool {
        let own = &grid.axes()[axis];
        let is_modest = |number: f64| number.abs() < 1e12 * own.width();
        match self {
            _ if !self.reads_axis(axis) => true,
            _ if own.width() > 1e100 => false,
            Set::Box(sides) => sides
                .iter()
                .filter(|side| side.0 == axis)
                .all(|&(_, low, high)| !matches!(Side::of(Circle::of(own), low, high), Side::Arc(_)) || is_modest(low)),
            Set::Ball(centre, radius) => is_modest(*radius) && centre.iter().all(|&(_, at)| is_modest(at)),
            Set::AtMost(_) => false,
            Set::All(parts) | Set::Any(parts) => parts.iter().all(|part| part.has_true_margins_along(grid, axis)),
            Set::Not(part) => part.has_true_margins_along(grid, axis),
        }
    }

    /// The axes of which some part sees the wrapped coordinate, a bit each.
    fn coordinates_read(&self, grid: &Grid) -> u64 {
        match self {
            Set::Box(sides) => sides
                .iter()
                .filter(|&&(axis, low, high)| {
                    matches!(Side::of(Circle::of(&grid.axes()[axis]), low, high), Side::Stretch)
                })
                .fold(0, |read, side| read | 1 << side.0),
            Set::Ball(..) => 0,
            Set::AtMost(tape) => tape.reads(),
            Set::All(parts) | Set::Any(parts) => parts.iter().fold(0, |read, part| read | part.coordinates_read(grid)),
            Set::Not(part) => part.coordinates_read(grid),
        }
    }

    /// The distance to the boundary, where a condition's own may miss one that lies just across a seam.
    /// That one is seen from the same point on the next lap.
    fn distance_across_seams(&self, grid: &Grid, point: &[f64], here: Located, registers: &mut Vec<f64>) -> f64 {
        let mut distance = here.margin.abs();
        let read = self.coordinates_read(grid);
        let mut crossings = Vec::new();
        for axis in (0..grid.axes().len()).filter(|axis| read >> axis & 1 != 0) {
            crossings.extend(Crossing::of(grid, axis, point[axis]).filter(|crossing| crossing.gap < distance));
        }
        for chosen in 1..1u64 << crossings.len() {
            let mut image = point.to_vec();
            let mut to_range = 0.0f64;
            for (i, crossing) in crossings.iter().enumerate() {
                if chosen >> i & 1 != 0 {
                    image[crossing.axis] = crossing.image;
                    to_range = to_range.hypot(crossing.gap);
                }
            }
            let there = self.locate_on_this_lap(grid, &image, registers);
            if !there.margin.is_nan() {
                let to_other_side = if there.inside == here.inside { there.margin.abs() } else { 0.0 };
                distance = distance.min(to_other_side.max(to_range));
            }
        }
        distance
    }
}

/// A coordinate as it is seen from across the nearer end of its periodic axis.
struct Crossing {
    axis: usize,
    image: f64,
    /// How far the image lies outside the range.
    gap: f64,
}

impl Crossing {
    fn of(grid: &Grid, axis: usize, x: f64) -> Option<Crossing> {
        let range = &grid.axes()[axis];
        let period = Circle::of(range)?.period;
        let image = if x < range.low().midpoint(range.high()) { x + period } else { x - period };
        let gap = (image - range.high()).max(range.low() - image);
        Some(Crossing { axis, image, gap: snapped(gap, range.width()).max(0.0) })
    }
}

fn box_margin(sides: &[(usize, f64, f64)], grid: &Grid, point: &[f64]) -> f64 {
    let mut depth = f64::INFINITY;
    let mut outside = 0.0;
    for &(index, low, high) in sides {
        let axis = &grid.axes()[index];
        let x = match Side::of(Circle::of(axis), low, high) {
            Side::Stretch => point[index],
            Side::Arc(circle) => circle.nearest(low.midpoint(high), point[index]),
            Side::Whole => continue,
        };
        let side = snapped((x - low).min(high - x), axis.width());
        depth = depth.min(side);
        outside += side.min(0.0) * side.min(0.0);
    }
    if depth < 0.0 { depth.min(-f64::sqrt(outside)) } else { depth }
}

fn ball_margin(centre: &[(usize, f64)], radius: f64, grid: &Grid, point: &[f64]) -> f64 {
    let mut squares = 0.0;
    for &(axis, at) in centre {
        let x = Circle::of(&grid.axes()[axis]).map_or(point[axis], |circle| circle.nearest(at, point[axis]));
        squares += (x - at).powi(2);
    }
    let finest = centre.iter().map(|&(axis, _)| grid.axes()[axis].width()).reduce(f64::min);
    snapped(radius - f64::sqrt(squares), finest.unwrap_or(0.0))
}

/// The slack of an inequality over the length of its gradient.
fn first_order_margin(tape: &Tape, grid: &Grid, point: &[f64], registers: &mut Vec<f64>) -> f64 {
    const PROBE: f64 = 1e-4;
    let mut probe = [0.0; 64];
    probe[..grid.axes().len()].copy_from_slice(&point[..grid.axes().len()]);
    let sides = tape.evaluate(&probe, registers);
    let (slack, size) = (sides[1] - sides[0], sides[0].abs() + sides[1].abs());
    if !slack.is_finite() {
        return slack;
    }
    let (mut gradient, mut per_cell) = (0.0, 0.0);
    for (i, axis) in grid.axes().iter().enumerate() {
        let [down, up] = [-PROBE, PROBE].map(|step| {
            probe[i] = point[i] + step * axis.width();
            let sides = tape.update(&probe, u64::MAX, registers);
            ((sides[1] - sides[0] - slack) / PROBE).abs()
        });
        probe[i] = point[i];
        // The gentler side decides what is on the boundary, so that a jump does not count as a slope.
        let finite = |slope: f64| if slope.is_finite() { slope } else { 0.0 };
        per_cell += finite(down.min(up));
        gradient += (finite(down.max(up)) / axis.width()).powi(2);
    }
    if slack.abs() <= SLACK * per_cell + 4.0 * f64::EPSILON * size { 0.0 } else { slack / gradient.sqrt() }
}

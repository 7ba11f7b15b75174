//! Sets of states: membership, margins and cover of a box.

use safeset_grid::{Grid, SLACK};

use crate::expression::{Binary, Expr, Graph, Node, Number, Tape, Unary};
use crate::interval::Interval;

const MOST_CONDITIONS: usize = 1000;

/// A set of states. An axis that a box or a ball leaves out is free.
#[derive(Clone, Debug)]
pub enum Set {
    /// A closed box, as `(axis, low, high)`.
    Box(Vec<(usize, f64, f64)>),
    /// A closed ball: its centre, as `(axis, coordinate)`, and its radius.
    Ball(Vec<(usize, f64)>, f64),
    /// Where the tape's first output is at most its second.
    AtMost(Tape),
    /// An intersection.
    All(Vec<Set>),
    /// A union.
    Any(Vec<Set>),
    /// A complement.
    Not(Box<Set>),
}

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
    /// The states at which `condition` holds.
    pub fn condition(graph: &Graph, condition: Expr) -> Result<Set, String> {
        Set::unfold(graph, condition, &mut 0)
    }

    fn unfold(graph: &Graph, condition: Expr, count: &mut usize) -> Result<Set, String> {
        *count += 1;
        if *count > MOST_CONDITIONS {
            return Err(format!("the condition has more than the limit of {MOST_CONDITIONS} parts"));
        }
        let at_most = |x, y| Set::AtMost(graph.tape(&[x, y]));
        let not = |set| Set::Not(Box::new(set));
        let mut part = |expr| Set::unfold(graph, expr, count);
        Ok(match graph.node(condition) {
            Node::Binary(Binary::LessEqual, x, y) => at_most(x, y),
            Node::Binary(Binary::Less, x, y) => not(at_most(y, x)),
            Node::Binary(Binary::Equal, x, y) => Set::All(vec![at_most(x, y), at_most(y, x)]),
            Node::Binary(Binary::And, x, y) => Set::All(vec![part(x)?, part(y)?]),
            Node::Binary(Binary::Or, x, y) => Set::Any(vec![part(x)?, part(y)?]),
            Node::Unary(Unary::Not, x) => not(part(x)?),
            Node::If(test, x, y) => {
                Set::Any(vec![Set::All(vec![part(test)?, part(x)?]), Set::All(vec![not(part(test)?), part(y)?])])
            }
            _ => return Err("a set needs a condition, such as `x^2 + y <= 1`, but this is a number".into()),
        })
    }

    /// Where `point` lies. Within rounding of the boundary it is on it. `registers` is working memory.
    pub fn locate(&self, grid: &Grid, point: &[f64], registers: &mut Vec<f64>) -> Located {
        let width = |axis: usize| grid.axes()[axis].width();
        match self {
            Set::Box(sides) => {
                let (mut depth, mut outside) = (f64::INFINITY, 0.0);
                for &(axis, low, high) in sides {
                    let side = snapped((point[axis] - low).min(high - point[axis]), width(axis));
                    depth = depth.min(side);
                    outside += side.min(0.0) * side.min(0.0);
                }
                Located::at(if depth < 0.0 { depth.min(-f64::sqrt(outside)) } else { depth })
            }
            Set::Ball(centre, radius) => {
                let distance = centre.iter().map(|&(axis, at)| (point[axis] - at).powi(2)).sum::<f64>().sqrt();
                let finest = centre.iter().map(|&(axis, _)| width(axis)).reduce(f64::min);
                Located::at(snapped(radius - distance, finest.unwrap_or(0.0)))
            }
            Set::AtMost(tape) => Located::at(first_order_margin(tape, grid, point, registers)),
            Set::All(parts) => {
                parts.iter().fold(Located::at(f64::INFINITY), |all, part| all.and(part.locate(grid, point, registers)))
            }
            Set::Any(parts) => parts
                .iter()
                .fold(Located::at(f64::INFINITY), |none, part| none.and(part.locate(grid, point, registers).not()))
                .not(),
            Set::Not(part) => part.locate(grid, point, registers).not(),
        }
    }

    /// Whether the box `cell` surely lies in the set, and whether it may meet it.
    pub fn cover(&self, cell: &[Interval], registers: &mut Vec<Interval>) -> (bool, bool) {
        let at_most =
            |x: Interval, y: Interval| (x.high <= y.low, !(x.is_defined() && y.is_defined()) || x.low <= y.high);
        let both = |a: (bool, bool), b: (bool, bool)| (a.0 && b.0, a.1 && b.1);
        let exactly = Interval::constant;
        match self {
            Set::Box(sides) => sides
                .iter()
                .map(|&(axis, low, high)| both(at_most(exactly(low), cell[axis]), at_most(cell[axis], exactly(high))))
                .fold((true, true), both),
            Set::Ball(centre, radius) => {
                let square = |x| Interval::binary(Binary::Pow, x, exactly(2.0));
                let distance =
                    centre.iter().fold(exactly(0.0), |sum, &(axis, at)| sum + square(cell[axis] - exactly(at)));
                at_most(distance, square(exactly(*radius)))
            }
            Set::AtMost(tape) => {
                let sides = tape.evaluate(cell, registers);
                at_most(sides[0], sides[1])
            }
            Set::All(parts) => parts.iter().map(|part| part.cover(cell, registers)).fold((true, true), both),
            Set::Any(parts) => parts
                .iter()
                .map(|part| part.cover(cell, registers))
                .fold((false, false), |a, b| (a.0 || b.0, a.1 || b.1)),
            Set::Not(part) => {
                let (all, some) = part.cover(cell, registers);
                (!some, !all)
            }
        }
    }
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

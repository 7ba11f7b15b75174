//! Where the edge of a set runs straight across one axis.

use safeset_grid::{Axis, SLACK};

use super::Set;
use crate::expression::Tape;

/// The points of an axis between which a condition is searched for a change.
const PROBES: usize = 1024;

/// A place at which a part of a set may begin or end. No proof rests on having them all, or having them right.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub at: f64,
    pub inside: Inside,
}

/// On which side of a face a closed box lies.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inside {
    Above,
    Below,
    /// It is no box's face, or rounding may have moved it.
    Unknown,
}

#[doc(hidden)]
impl Set {
    /// Adds the faces on one of the `axes`.
    pub fn faces(&self, axes: &[Axis], index: usize, faces: &mut Vec<Face>) {
        let axis = &axes[index];
        let mut add = |at: f64, inside| match axis.confine(at) {
            Ok(at) if axis.is_periodic() => faces.push(Face { at, inside: Inside::Unknown }),
            _ => faces.push(Face { at, inside }),
        };
        match self {
            Set::Box(sides) => {
                for &(_, low, high) in sides.iter().filter(|side| side.0 == index) {
                    add(low, Inside::Above);
                    add(high, Inside::Below);
                }
            }
            Set::Ball(centre, radius) => {
                if let &[(only, at)] = &centre[..]
                    && only == index
                {
                    add(at - radius, Inside::Unknown);
                    add(at + radius, Inside::Unknown);
                }
            }
            Set::AtMost(tape) if tape.reads() == 1 << index => {
                for at in changes(tape, axis, index) {
                    add(at, Inside::Unknown);
                }
            }
            Set::AtMost(_) => {}
            Set::All(parts) | Set::Any(parts) => parts.iter().for_each(|part| part.faces(axes, index, faces)),
            Set::Not(part) => part.faces(axes, index, faces),
        }
    }
}

/// The last points at which a condition on one axis holds, wherever it changes between two probes.
fn changes(tape: &Tape, axis: &Axis, index: usize) -> Vec<f64> {
    let mut point = vec![0.0; index + 1];
    let mut registers = Vec::new();
    let mut holds = |x: f64| {
        point[index] = x;
        let sides = tape.evaluate(&point, &mut registers);
        sides[0] <= sides[1]
    };
    // A change just beyond an end still decides the points that are within the slack of it.
    let probe = |i: usize| match i {
        0 => axis.low() - SLACK * axis.width(),
        PROBES => axis.high() + SLACK * axis.width(),
        _ => axis.low() + (axis.high() - axis.low()) * i as f64 / PROBES as f64,
    };
    let mut changes = Vec::new();
    for i in 0..PROBES {
        let (mut inside, mut outside) = match (holds(probe(i)), holds(probe(i + 1))) {
            (true, false) => (probe(i), probe(i + 1)),
            (false, true) => (probe(i + 1), probe(i)),
            _ => continue,
        };
        for _ in 0..64 {
            let middle = inside.midpoint(outside);
            if holds(middle) { inside = middle } else { outside = middle }
        }
        changes.push(inside);
    }
    changes
}

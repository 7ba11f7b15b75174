//! The cells of a mesh that one step from a point can reach.
//!
//! All the others count as one *far* cell, of which nothing is known. So the choice of a window decides how tight a
//! bound is, and never whether it holds.

use safeset_grid::{Axis, Grid};
use safeset_model::{Enclosure, Interval, Noise, Number, System};

use crate::additive::finite_hull;
use crate::origins::write_point;
use crate::schemes::{Approach, Schemes, Task};

/// The cells on each side that allow for what a scheme adds to an enclosure.
const SPARE_CELLS: i64 = 3;

/// Likewise for the second order, whose lattice and whose stand-in for the noise are in units of σ.
const SPARE_SIGMAS: f64 = 3.0;

/// Cells of one axis. On a circle they may go on past the last to the first.
#[derive(Clone, Copy)]
struct Side {
    first: usize,
    count: usize,
    points: usize,
}

impl Side {
    fn whole(axis: &Axis) -> Side {
        Side { first: 0, count: axis.points(), points: axis.points() }
    }

    /// Around the cells in which the `next` values land.
    fn around(axis: &Axis, next: Interval) -> Side {
        if !next.is_defined() {
            return Side::whole(axis);
        }
        let points = axis.points() as i64;
        let (mut first, mut last) = (axis.cell(next.low) - SPARE_CELLS, axis.cell(next.high) + SPARE_CELLS);
        if !axis.is_periodic() {
            first = first.clamp(0, points - 1);
            last = last.clamp(0, points - 1);
        } else if last - first + 1 >= points {
            return Side::whole(axis);
        }
        Side { first: first.rem_euclid(points) as usize, count: (last - first + 1) as usize, points: axis.points() }
    }

    #[inline]
    fn place(self, index: usize) -> Option<usize> {
        let place = if index >= self.first { index - self.first } else { index + self.points - self.first };
        (place < self.count).then_some(place)
    }
}

/// A box of cells. They are numbered as in a grid of their own, and any far cell comes last.
#[derive(Clone)]
pub(crate) struct Window {
    sides: Vec<Side>,
}

impl Window {
    pub(crate) fn whole(mesh: &Grid) -> Window {
        Window { sides: mesh.axes().iter().map(Side::whole).collect() }
    }

    /// For a `point` within the range, under any action, reply and noise.
    pub(crate) fn around(task: &Task, mesh: &Grid, point: &[f64]) -> Window {
        let schemes = Schemes::new(*task);
        let scale = if schemes.approach(mesh) == Approach::Smooth { schemes.scale.as_ref() } else { None };
        let system = &*task.system.covering(|_| 1);
        let noises = noise_ranges(system, &schemes, scale.is_some());
        let states: Vec<Interval> = point.iter().map(|&x| Interval::constant(x)).collect();
        let tape = system.graph.tape(&system.next);
        let (mut variables, mut work) = (Vec::new(), Enclosure::default());
        let mut reached: Vec<Interval> = Vec::new();
        for action in 0..system.actions() {
            write_point(system, &states, action, &mut variables);
            for &(variable, range) in &noises {
                variables[variable] = range;
            }
            let next = tape.enclose(&variables, &mut work);
            let next = next.iter().map(|&own| if own.is_defined() { own } else { Interval::WHOLE });
            reached = next.enumerate().map(|(axis, own)| reached.get(axis).map_or(own, |all| all.hull(own))).collect();
        }
        let side = |(number, (axis, next)): (usize, (&Axis, Interval))| {
            let spare = scale.map_or(0.0, |scale| SPARE_SIGMAS * scale.widest_std(number));
            Side::around(axis, next + Interval::new(-spare, spare))
        };
        Window { sides: mesh.axes().iter().zip(reached).enumerate().map(side).collect() }
    }

    fn near_cells(&self) -> usize {
        self.sides.iter().map(|side| side.count).product()
    }

    /// The number of the far cell, unless the window is the whole mesh.
    pub(crate) fn far(&self) -> Option<usize> {
        self.sides.iter().any(|side| side.count < side.points).then(|| self.near_cells())
    }

    pub(crate) fn cells(&self) -> usize {
        self.near_cells() + usize::from(self.far().is_some())
    }

    /// Whether it has cells with this `index` on an `axis`.
    pub(crate) fn has(&self, axis: usize, index: usize) -> bool {
        self.sides[axis].place(index).is_some()
    }

    /// The number of the cell that has these `indices` in the mesh.
    #[inline]
    pub(crate) fn number(&self, indices: impl Iterator<Item = usize>) -> usize {
        let mut places = self.sides.iter().zip(indices);
        let number = places.try_fold(0, |number, (side, index)| Some(number * side.count + side.place(index)?));
        number.unwrap_or_else(|| self.near_cells())
    }

    /// The states of the mesh that it holds in so many `layers`, in ascending order.
    pub(crate) fn states(&self, layers: usize) -> Vec<usize> {
        let mut states: Vec<usize> = (0..layers).collect();
        for side in &self.sides {
            let indices: Vec<usize> = (0..side.points).filter(|&index| side.place(index).is_some()).collect();
            states =
                states.iter().flat_map(|state| indices.iter().map(move |index| state * side.points + index)).collect();
        }
        states
    }
}

/// Each variable of the noise, and all its values. A scheme that `cuts_tails` needs only their bulk.
fn noise_ranges(system: &System, schemes: &Schemes, cuts_tails: bool) -> Vec<(usize, Interval)> {
    let mut ranges = Vec::new();
    for noise in &system.noises {
        match (schemes.bands.of(noise), noise) {
            (Some(band), _) => {
                let hull = |place: usize| band.bins.iter().map(|bin| bin.values[place].1).reduce(Interval::hull);
                let variables = band.bins[0].values.iter().map(|value| value.0).enumerate();
                ranges.extend(variables.map(|(place, variable)| (variable, hull(place).unwrap_or(Interval::WHOLE))));
            }
            (None, Noise::Continuous(variable, law)) => {
                let (low, high) = if cuts_tails { law.bulk() } else { law.support() };
                ranges.push((*variable, Interval::new(low, high)));
            }
            (None, Noise::Discrete(listed)) => {
                let hull = |column: &Vec<f64>| finite_hull(column.iter().map(|&x| Interval::constant(x)));
                ranges.extend(listed.variables.iter().copied().zip(listed.columns.iter().map(hull)));
            }
        }
    }
    ranges
}

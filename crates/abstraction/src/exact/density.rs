//! Integrates one density over the cells, for axes that are affine in it.
//!
//! As the noise grows, the next state moves along a straight line. The mass of a cell is that of the stretch of the
//! noise for which the line is in it.

use safeset_grid::{Axis, Place, SLACK};
use safeset_model::{Fault, Law, Origin, System};

/// The most cells that one noise may sweep across, counting every lap of a circle.
const MOST_CELLS: f64 = 4e6;

/// How much of a factor to compute.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// All but tails of negligible mass.
    Bulk,
    /// Every possible place, without masses.
    Support,
    /// Every possible place, with its mass.
    Whole,
}

/// The next value of each axis of a group, for one pair.
pub(super) struct Lines<'a> {
    pub(super) system: &'a System,
    pub(super) axes: &'a [usize],
    /// The offset and the slope of each.
    pub(super) coefficients: &'a [[f64; 2]],
}

/// The least and the greatest value of a stretch of the noise.
type Stretch = (f64, f64);

/// The cells of one axis in which a stretch of the noise starts and ends.
struct Ends {
    first: f64,
    last: f64,
}

/// The value of the noise at which one line enters its next cell.
struct Crossing {
    noise: f64,
    line: usize,
}

/// The way of the lines through the cells.
#[derive(Default)]
pub(super) struct Path {
    crossings: Vec<Crossing>,
    /// The cell that each line is in.
    cells: Vec<i64>,
    /// The values of the noise between one place and the next.
    cuts: Vec<f64>,
    /// Each place with its mass.
    pub(super) parts: Vec<(Place, f64)>,
}

impl Lines<'_> {
    /// Refuses lines that are not made of numbers at `point`.
    pub(super) fn check(&self, point: &[f64]) -> Result<(), Fault> {
        for (&axis, &[offset, slope]) in self.axes.iter().zip(self.coefficients) {
            if !self.system.is_placeable(axis, offset) || !slope.is_finite() {
                return Err(self.system.undefined(Origin::Update(axis), point));
            }
        }
        Ok(())
    }

    /// Adds the parts of `path`, and says whether a tail was cut.
    pub(super) fn integrate(&self, law: &Law, detail: Detail, path: &mut Path) -> Result<bool, Fault> {
        let stretch = self.stretch(law, detail);
        self.find_crossings(stretch, path)?;
        self.visit_cells(stretch, path);
        if detail != Detail::Support {
            let mut parts = path.parts.iter_mut();
            law.masses(path.cuts.iter().copied(), |mass| {
                if let Some((_, own)) = parts.next() {
                    *own = mass;
                }
            });
        }
        self.add_atoms(law, &mut path.parts);
        let is_cut = stretch != law.support() && self.coefficients.iter().any(|&[_, slope]| slope != 0.0);
        if is_cut && !self.is_circling() {
            self.add_exits(law.support(), &mut path.parts);
        } else if is_cut && detail != Detail::Bulk {
            self.add_laps(law.support(), &mut path.parts);
        }
        Ok(is_cut)
    }

    fn axis(&self, line: usize) -> &Axis {
        &self.system.grid.axes()[self.axes[line]]
    }

    fn is_circling(&self) -> bool {
        (0..self.axes.len()).any(|line| self.axis(line).is_periodic())
    }

    fn next(&self, line: usize, noise: f64) -> f64 {
        let [offset, slope] = self.coefficients[line];
        if slope == 0.0 || offset.is_infinite() { offset } else { offset + slope * noise }
    }

    /// The place at which each line is in its `cell`.
    fn place(&self, cell: impl Fn(usize) -> i64) -> Place {
        let mut place = Place::Node(0);
        for (line, &axis) in self.axes.iter().enumerate() {
            place = place.and(self.system.grid.offset(axis, cell(line)));
        }
        place
    }

    /// The stretch of the noise that is followed cell by cell.
    fn stretch(&self, law: &Law, detail: Detail) -> Stretch {
        let (low, high) = law.bulk();
        let (least, greatest) = law.support();
        match detail {
            Detail::Bulk => (low, high),
            // Laps beyond this have less mass than a double can hold.
            _ if self.is_circling() => (least.max(low - 2.0 * (high - low)), greatest.min(high + 2.0 * (high - low))),
            _ => (least, greatest),
        }
    }

    /// Touching a cell's edge is no entry.
    fn ends(&self, line: usize, (low, high): Stretch) -> Ends {
        let axis = self.axis(line);
        let (below, above) = if axis.is_periodic() { (f64::MIN, f64::MAX) } else { (-1.0, axis.points() as f64) };
        let from = axis.position(self.next(line, low));
        let to = axis.position(self.next(line, high));
        let most = (from.max(to) - 0.5 - SLACK).ceil();
        let least = (from.min(to) + 0.5 + SLACK).floor().min(most);
        let [least, most] = [least, most].map(|cell| cell.clamp(below, above));
        if from <= to { Ends { first: least, last: most } } else { Ends { first: most, last: least } }
    }

    /// Finds the cells in which the lines start, and their crossings in order.
    fn find_crossings(&self, stretch: Stretch, path: &mut Path) -> Result<(), Fault> {
        path.crossings.clear();
        path.cells.clear();
        for (line, &[offset, slope]) in self.coefficients.iter().enumerate() {
            let axis = self.axis(line);
            let Ends { first, last } = self.ends(line, stretch);
            if (last - first).abs() > MOST_CELLS {
                let name = &self.system.states[self.axes[line]].name;
                let message = format!("the noise sweeps `{name}` across more than the limit of {MOST_CELLS:e} cells");
                return Err(Fault { origin: Origin::Update(self.axes[line]), message });
            }
            path.cells.push(first as i64);
            path.crossings.extend((0..(last - first).abs() as usize).map(|crossed| {
                let edge = first + (crossed as f64 + 0.5) * slope.signum();
                Crossing { noise: (edge - axis.position(offset)) * axis.width() / slope, line }
            }));
        }
        path.crossings.sort_by(|a, b| a.noise.total_cmp(&b.noise));
        Ok(())
    }

    /// Lists the places in the order in which they are passed, and the cuts between them.
    fn visit_cells(&self, (low, high): Stretch, path: &mut Path) {
        let Path { crossings, cells, cuts, parts } = path;
        // Axes that cross together but for rounding leave no sliver between them.
        let mut sliver = f64::INFINITY;
        for (line, &[_, slope]) in self.coefficients.iter().enumerate() {
            sliver = sliver.min(SLACK * self.axis(line).width() / slope.abs());
        }
        cuts.clear();
        cuts.push(low);
        for (k, crossing) in crossings.iter().enumerate() {
            if k == 0 || crossing.noise - crossings[k - 1].noise > sliver {
                parts.push((self.place(|line| cells[line]), 0.0));
                cuts.push(crossing.noise);
            }
            let [_, slope] = self.coefficients[crossing.line];
            cells[crossing.line] += slope.signum() as i64;
        }
        parts.push((self.place(|line| cells[line]), 0.0));
        cuts.push(high);
    }

    /// The masses that a clamp piles on the ends of the support.
    fn add_atoms(&self, law: &Law, parts: &mut Vec<(Place, f64)>) {
        let (least, greatest) = law.support();
        for (atom, noise) in law.atoms().into_iter().zip([least, greatest]) {
            if let Some(mass) = atom {
                parts.push((self.place(|line| self.axis(line).cell(self.next(line, noise))), mass));
            }
        }
    }

    /// The boundaries that only a cut tail crosses. Each axis moves one way, so they show at the very ends.
    fn add_exits(&self, support: Stretch, parts: &mut Vec<(Place, f64)>) {
        let first = self.place(|line| self.ends(line, support).first as i64);
        let last = self.place(|line| self.ends(line, support).last as i64);
        for place in [first, last] {
            if !matches!(place, Place::Node(_)) {
                parts.push((place, 0.0));
            }
        }
    }

    /// The cells of a circle that a cut tail can reach.
    fn add_laps(&self, support: Stretch, parts: &mut Vec<(Place, f64)>) {
        let Ends { first, last } = self.ends(0, support);
        let lap = self.axis(0).points() as f64;
        let span = (last - first).abs();
        let (start, count) = if span < lap { (first.min(last), span + 1.0) } else { (0.0, lap) };
        parts.extend((0..count as i64).map(|cell| (self.place(|_| start as i64 + cell), 0.0)));
    }
}

//! Integrates one density over the cells, for axes that are affine in it.
//!
//! As the noise grows, the next state moves along a straight line. The mass of a cell is that of the stretch of the
//! noise for which the line is in it.

use safeset_grid::{Axis, Place, SLACK};
use safeset_mdp::Row;
use safeset_model::{Law, Sample};

use super::mixed::Refusal;
use crate::ruler::{Part, Ruler};

/// The most cells that one noise may sweep across, counting every lap of a circle.
pub(super) const MOST_CELLS: f64 = 4e6;

/// No cell has a larger number.
const FAR: f64 = 4e18;

/// How much of a factor to compute.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// All but tails of negligible mass.
    Bulk,
    /// All but tails of about [`Row::FAINT`].
    Trimmed,
    /// Every possible place, without masses.
    Support,
    /// Every possible place, with its mass.
    Whole,
}

/// The next value of each axis of a group, for one pair.
pub(super) struct Lines<'a> {
    /// Under `linear`, each must have a slope.
    pub(super) rulers: &'a [Ruler<'a>],
    /// The offset and the slope of each.
    pub(super) coefficients: &'a [[f64; 2]],
}

/// The least and the greatest value of a stretch of the noise.
pub(super) type Stretch = (f64, f64);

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
    /// The cells of the lines between each two cuts in turn.
    visited: Vec<i64>,
    samples: Vec<Sample>,
    corners: Vec<Part>,
    /// Each place with its mass.
    pub(super) parts: Vec<Part>,
}

impl Path {
    /// Each stretch of the noise over which the lines keep their cells, with those.
    pub(super) fn stretches(&self) -> impl Iterator<Item = (Stretch, &[i64])> {
        self.cuts.windows(2).map(|ends| (ends[0], ends[1])).zip(self.visited.chunks(self.cells.len()))
    }
}

impl Lines<'_> {
    /// Adds the parts of `path`, and says whether a tail was cut.
    pub(super) fn integrate(&self, law: &Law, detail: Detail, path: &mut Path) -> Result<bool, Refusal> {
        let stretch = self.stretch(law, detail);
        self.walk(stretch, path)?;
        self.weigh(law, detail, path);
        self.add_atoms(law, path);
        let is_cut = stretch != law.support() && self.coefficients.iter().any(|&[_, slope]| slope != 0.0);
        if is_cut && !self.is_circling() {
            self.add_exits(law.support(), &mut path.parts);
        } else if is_cut && matches!(detail, Detail::Support | Detail::Whole) {
            self.add_laps(law.support(), &mut path.parts);
        }
        Ok(is_cut)
    }

    /// Finds the stretches of `path`.
    pub(super) fn walk(&self, stretch: Stretch, path: &mut Path) -> Result<(), Refusal> {
        self.find_crossings(stretch, path)?;
        self.visit_cells(stretch, path);
        Ok(())
    }

    /// Adds a part for each place of each stretch.
    pub(super) fn weigh(&self, law: &Law, detail: Detail, path: &mut Path) {
        let Path { cuts, visited, samples, corners, parts, .. } = path;
        let mut stretches = cuts.windows(2).zip(visited.chunks(self.rulers.len()));
        let mut add = |mass: f64| {
            let Some((ends, cells)) = stretches.next() else { return };
            let degree = self.rulers.iter().zip(cells).filter(|(ruler, cell)| ruler.is_split(**cell)).count();
            if degree == 0 {
                return parts.push((self.place(|line| cells[line]), mass));
            }
            if mass > 0.0 {
                law.spread_over((ends[0], ends[1]), mass, degree, samples);
            } else {
                *samples = vec![Sample { at: Law::within(ends[0], ends[1]), mass }];
            }
            self.add_corners(cells, samples, corners, parts);
        };
        match detail {
            Detail::Support => (1..cuts.len()).for_each(|_| add(0.0)),
            Detail::Bulk | Detail::Trimmed | Detail::Whole => law.masses(cuts.iter().copied(), add),
        }
    }

    /// Adds the corners of some `cells`, with the masses that the `samples` of the noise give them.
    fn add_corners(&self, cells: &[i64], samples: &[Sample], corners: &mut Vec<Part>, parts: &mut Vec<Part>) {
        let first = parts.len();
        for sample in samples {
            corners.clear();
            corners.push((Place::Node(0), sample.mass));
            self.spread(cells, sample.at, corners);
            if parts.len() == first {
                parts.extend_from_slice(corners);
            } else {
                parts[first..].iter_mut().zip(&*corners).for_each(|(part, corner)| part.1 += corner.1);
            }
        }
    }

    /// Adds the lines to the `parts` of other axes, at a value of the `noise` that has them in these `cells`.
    pub(super) fn spread(&self, cells: &[i64], noise: f64, parts: &mut Vec<Part>) {
        for (line, (ruler, &cell)) in self.rulers.iter().zip(cells).enumerate() {
            ruler.land_in(cell, self.next(line, noise)).extend(parts);
        }
    }

    fn axis(&self, line: usize) -> &Axis {
        self.rulers[line].axis
    }

    fn is_circling(&self) -> bool {
        self.rulers.iter().any(|ruler| ruler.axis.is_periodic())
    }

    fn next(&self, line: usize, noise: f64) -> f64 {
        let [offset, slope] = self.coefficients[line];
        if slope == 0.0 || offset.is_infinite() { offset } else { offset + slope * noise }
    }

    /// The place at which each line is in its `cell`.
    pub(super) fn place(&self, cell: impl Fn(usize) -> i64) -> Place {
        let mut place = Place::Node(0);
        for (line, ruler) in self.rulers.iter().enumerate() {
            place = place.and(ruler.place(cell(line), 0));
        }
        place
    }

    /// The stretch of the noise that is followed cell by cell.
    fn stretch(&self, law: &Law, detail: Detail) -> Stretch {
        let (low, high) = law.bulk();
        let (least, greatest) = law.support();
        match detail {
            Detail::Bulk => (low, high),
            Detail::Trimmed => law.within_tails(Row::FAINT),
            // Laps beyond this have less mass than a double can hold.
            _ if self.is_circling() => (least.max(low - 2.0 * (high - low)), greatest.min(high + 2.0 * (high - low))),
            _ => (least, greatest),
        }
    }

    /// Touching a cell's edge is no entry.
    fn ends(&self, line: usize, (low, high): Stretch) -> Ends {
        let ruler = self.rulers[line];
        let (below, above) = if ruler.axis.is_periodic() { (-FAR, FAR) } else { (-1.0, ruler.cells() as f64) };
        let from = ruler.position(self.next(line, low));
        let to = ruler.position(self.next(line, high));
        let most = (from.max(to) - 0.5 - SLACK).ceil();
        let least = (from.min(to) + 0.5 + SLACK).floor().min(most);
        let [least, most] = [least, most].map(|cell| cell.clamp(below, above));
        if from <= to { Ends { first: least, last: most } } else { Ends { first: most, last: least } }
    }

    /// Finds the cells in which the lines start, and their crossings in order.
    fn find_crossings(&self, stretch: Stretch, path: &mut Path) -> Result<(), Refusal> {
        path.crossings.clear();
        path.cells.clear();
        for (line, &[offset, slope]) in self.coefficients.iter().enumerate() {
            let ruler = self.rulers[line];
            let Ends { first, last } = self.ends(line, stretch);
            if (last - first).abs() > MOST_CELLS {
                return Err(Refusal::TooWide(ruler.index));
            }
            path.cells.push(first as i64);
            path.crossings.extend((0..(last - first).abs() as usize).map(|crossed| {
                let edge = first + (crossed as f64 + 0.5) * slope.signum();
                Crossing { noise: (edge - ruler.position(offset)) * ruler.axis.width() / slope, line }
            }));
        }
        path.crossings.sort_by(|a, b| a.noise.total_cmp(&b.noise));
        Ok(())
    }

    /// Lists the cells in the order in which they are passed, and the cuts between them.
    fn visit_cells(&self, (low, high): Stretch, path: &mut Path) {
        let Path { crossings, cells, cuts, visited, .. } = path;
        // Axes that cross together but for rounding leave no sliver between them.
        let mut sliver = f64::INFINITY;
        for (line, &[_, slope]) in self.coefficients.iter().enumerate() {
            sliver = sliver.min(SLACK * self.axis(line).width() / slope.abs());
        }
        visited.clear();
        cuts.clear();
        cuts.push(low);
        for (k, crossing) in crossings.iter().enumerate() {
            if k == 0 || crossing.noise - crossings[k - 1].noise > sliver {
                visited.extend_from_slice(cells);
                cuts.push(crossing.noise);
            }
            let [_, slope] = self.coefficients[crossing.line];
            cells[crossing.line] += slope.signum() as i64;
        }
        visited.extend_from_slice(cells);
        cuts.push(high);
    }

    /// The masses that a clamp piles on the ends of the support.
    fn add_atoms(&self, law: &Law, path: &mut Path) {
        let (least, greatest) = law.support();
        for (atom, noise) in law.atoms().into_iter().zip([least, greatest]) {
            if let Some(mass) = atom {
                path.corners.clear();
                path.corners.push((Place::Node(0), mass));
                for (line, ruler) in self.rulers.iter().enumerate() {
                    ruler.land(self.next(line, noise)).extend(&mut path.corners);
                }
                path.parts.extend_from_slice(&path.corners);
            }
        }
    }

    /// The boundaries that only a cut tail crosses. Each axis moves one way, so they show at the very ends.
    fn add_exits(&self, support: Stretch, parts: &mut Vec<Part>) {
        let first = self.place(|line| self.ends(line, support).first as i64);
        let last = self.place(|line| self.ends(line, support).last as i64);
        for place in [first, last] {
            if !matches!(place, Place::Node(_)) {
                parts.push((place, 0.0));
            }
        }
    }

    /// The cells of a circle that a cut tail can reach.
    fn add_laps(&self, support: Stretch, parts: &mut Vec<Part>) {
        let Ends { first, last } = self.ends(0, support);
        let lap = self.axis(0).points() as f64;
        let span = (last - first).abs() + f64::from(self.rulers[0].is_linear);
        let (start, count) = if span < lap { (first.min(last), span + 1.0) } else { (0.0, lap) };
        parts.extend((0..count as i64).map(|cell| (self.place(|_| start as i64 + cell), 0.0)));
    }
}

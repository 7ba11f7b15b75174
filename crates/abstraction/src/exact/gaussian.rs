//! Integrates axes that share several normal noises.
//!
//! The noises are rotated into standard ones, the *levels*, so that the first axis reads one, the next at most two, and
//! so on. Given the earlier levels, the axes that end at a level lie on a line, whose cells are known. The last level
//! is integrated in closed form, and the others by quadrature between the edges of their cells.

use safeset_grid::Place;
use safeset_model::{Law, Sample, gauss_legendre};

use super::density::{Detail, Lines, Path, Stretch};
use super::mixed::Refusal;
use crate::ruler::{Part, Ruler, product};
use crate::tally::Tally;

/// The levels lie within this distance of 0 together, but for a negligible mass.
pub(super) const RADIUS: f64 = 9.5;

/// A part of an axis's noise that is no more than this share of it is rounding.
const ROUNDING: f64 = 1e-12;

/// The longest panel that is not worth halving, in units of what the integrand bends over.
const PANEL: f64 = 3.0;

struct Level<'a> {
    /// The axes that end here, by their places in the block.
    members: Vec<usize>,
    rulers: Vec<Ruler<'a>>,
    /// Whether their line depends on the earlier levels by more than a slide along itself.
    is_skew: bool,
    /// The distance over which the integral of the later levels bends.
    smoothness: f64,
}

pub(super) struct Gaussian<'a> {
    rulers: &'a [Ruler<'a>],
    means: Vec<f64>,
    /// For each axis, its slope in each level up to its own.
    loads: Vec<Vec<f64>>,
    levels: Vec<Level<'a>>,
    law: Law,
}

/// What the earlier levels have made of the axes.
struct Given<'g> {
    depth: usize,
    means: &'g [f64],
    parts: &'g [Part],
    /// The square of the distance that they leave to the later ones.
    room: f64,
}

fn norm(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |norm, &x| norm.hypot(x))
}

/// The coordinates of `vector` in an orthonormal `basis`, which grows if it must, up to the last that is not 0.
fn coordinates(mut vector: Vec<f64>, basis: &mut Vec<Vec<f64>>) -> Vec<f64> {
    let least = ROUNDING * norm(&vector);
    let mut loads = vec![0.0; basis.len()];
    // Twice, as once leaves a small remainder far from orthogonal.
    for _ in 0..2 {
        for (load, unit) in loads.iter_mut().zip(&*basis) {
            let along: f64 = vector.iter().zip(unit).map(|(a, b)| a * b).sum();
            vector.iter_mut().zip(unit).for_each(|(x, unit)| *x -= along * unit);
            *load += along;
        }
    }
    let rest = norm(&vector);
    if rest > least {
        basis.push(vector.iter().map(|x| x / rest).collect());
        loads.push(rest);
    }
    loads.truncate(loads.iter().rposition(|load| load.abs() > least).map_or(1, |last| last + 1));
    loads
}

impl<'a> Gaussian<'a> {
    /// Each row has an axis's offset, and its slope in each of the `laws`. Those that have one are plain normal.
    pub(super) fn new(rulers: &'a [Ruler<'a>], rows: &[&[f64]], laws: &[&Law]) -> Result<Self, Refusal> {
        let bells: Vec<_> =
            laws.iter().map(|law| law.plain_normal().map_or((0.0, 0.0), |bell| (bell.mean, bell.std))).collect();
        let (mut means, mut loads, mut basis) = (Vec::new(), Vec::new(), Vec::new());
        for (ruler, row) in rulers.iter().zip(rows) {
            let slopes = || row[1..].iter().zip(&bells);
            means.push(slopes().fold(row[0], |mean, (slope, (own, _))| mean + slope * own));
            let scaled: Vec<f64> = slopes().map(|(slope, (_, std))| slope * std).collect();
            if !norm(&scaled).is_normal() {
                return Err(Refusal::TooWide(ruler.index));
            }
            loads.push(coordinates(scaled, &mut basis));
        }
        let mut gaussian = Gaussian { rulers, means, loads, levels: Vec::new(), law: Law::standard_normal() };
        gaussian.levels = (0..basis.len()).map(|depth| gaussian.level(depth)).collect();
        for (depth, level) in gaussian.levels.iter().enumerate() {
            Refusal::of_shared_tails(if level.is_skew { rulers } else { &level.rulers }, &gaussian.law)?;
            if level.is_skew && depth > 1 {
                return Err(Refusal::Entangled(level.rulers[1].index));
            }
        }
        Ok(gaussian)
    }

    pub(super) fn rank(&self) -> usize {
        self.levels.len()
    }

    /// The standard deviation that the levels from `depth` on give an axis.
    pub(super) fn spread(&self, member: usize, depth: usize) -> f64 {
        norm(self.loads[member].get(depth..).unwrap_or_default())
    }

    pub(super) fn mean(&self, member: usize) -> f64 {
        self.means[member]
    }

    fn level(&self, depth: usize) -> Level<'a> {
        let members: Vec<usize> =
            (0..self.loads.len()).filter(|&member| self.loads[member].len() == depth + 1).collect();
        let slide = |member: usize, level: usize| self.loads[member][level] / self.loads[member][depth];
        let differs = |&member: &usize| {
            (0..depth).any(|level| {
                (slide(member, level) - slide(members[0], level)).abs() > 1e-9 * (1.0 + slide(member, level).abs())
            })
        };
        // How far each later level must move to undo a unit step of this one.
        let mut steps = vec![1.0];
        for loads in self.loads.iter().filter(|loads| loads.len() > depth + 1) {
            let (own, earlier) = (loads.len() - 1 - depth, &loads[depth..loads.len() - 1]);
            let step =
                -earlier.iter().zip(&steps).map(|(load, step)| load * step).sum::<f64>() / loads[loads.len() - 1];
            if own == steps.len() {
                steps.push(step);
            } else if step.abs() > steps[own].abs() {
                steps[own] = step;
            }
        }
        Level {
            rulers: members.iter().map(|&member| self.rulers[member]).collect(),
            is_skew: members.iter().any(differs),
            smoothness: norm(&steps).recip(),
            members,
        }
    }

    /// Adds its `parts`.
    pub(super) fn integrate(&self, detail: Detail, parts: &mut Vec<Part>) -> Result<(), Refusal> {
        let mut tally = Tally::default();
        let mut paths: Vec<Path> = self.levels.iter().map(|_| Path::default()).collect();
        let start = Given { depth: 0, means: &self.means, parts: &[(Place::Node(0), 1.0)], room: RADIUS * RADIUS };
        if detail != Detail::Support {
            self.add_bulk(&start, &mut paths, &mut tally)?;
        }
        if detail != Detail::Bulk {
            self.add_support(&start, &mut paths, &mut tally)?;
        }
        // A search for a way out then need not look at the tails.
        if self.may_fail() {
            tally.add((Place::Unsafe, 0.0));
        }
        parts.append(&mut tally.parts);
        Ok(())
    }

    pub(super) fn may_fail(&self) -> bool {
        let ends = |ruler: &Ruler| [-1, ruler.cells()].map(|cell| ruler.place(cell, 0));
        self.rulers.iter().any(|ruler| !ruler.keeps_sides && ends(ruler).contains(&Place::Unsafe))
    }

    fn coefficients(&self, given: &Given) -> Vec<[f64; 2]> {
        let line = |&member: &usize| [given.means[member], self.loads[member][given.depth]];
        self.levels[given.depth].members.iter().map(line).collect()
    }

    fn moved(&self, given: &Given, noise: f64) -> Vec<f64> {
        let load = |loads: &Vec<f64>| loads.get(given.depth).copied().unwrap_or(0.0);
        given.means.iter().zip(&self.loads).map(|(mean, loads)| mean + load(loads) * noise).collect()
    }

    fn add_bulk(&self, given: &Given, paths: &mut [Path], tally: &mut Tally) -> Result<(), Refusal> {
        let Some((path, later)) = paths.split_first_mut() else { return Ok(()) };
        let lines = Lines { rulers: &self.levels[given.depth].rulers, coefficients: &self.coefficients(given) };
        let reach = given.room.max(0.0).sqrt();
        lines.walk((-reach, reach), path)?;
        if later.is_empty() {
            path.parts.clear();
            lines.weigh(&self.law, Detail::Bulk, path);
            product(given.parts, &path.parts).for_each(|part| tally.add(part));
            return Ok(());
        }
        let kinks = self.kinks(given, reach);
        for (stretch, cells) in path.stretches() {
            let mut mass = 0.0;
            self.law.masses([stretch.0, stretch.1], |own| mass = own);
            if lines.place(|line| cells[line]) == Place::Unsafe {
                product(given.parts, &[(Place::Unsafe, mass)]).for_each(|part| tally.add(part));
                continue;
            }
            for sample in self.samples(given, stretch, &kinks, mass) {
                let mut parts: Vec<Part> = product(given.parts, &[(Place::Node(0), sample.mass)]).collect();
                lines.spread(cells, sample.at, &mut parts);
                let means = &self.moved(given, sample.at);
                let room = given.room - sample.at * sample.at;
                self.add_bulk(&Given { depth: given.depth + 1, means, parts: &parts, room }, later, tally)?;
            }
        }
        Ok(())
    }

    /// Points of a stretch, which share its `mass`.
    fn samples(&self, given: &Given, stretch: Stretch, kinks: &[f64], mass: f64) -> Vec<Sample> {
        let smoothness = self.levels[given.depth].smoothness;
        let degree = self.rulers.iter().filter(|ruler| ruler.is_linear).count();
        let mut samples = Vec::new();
        let mut panels = cut(stretch, kinks);
        while let Some((from, to)) = panels.pop() {
            let middle = from.midpoint(to);
            if to - from <= PANEL * smoothness || middle == from || middle == to {
                samples.extend(gauss_legendre(from, to, smoothness.max((to - from) / PANEL), degree));
            } else if self.keeps_cells(given, (from, to)) {
                samples.extend(gauss_legendre(from, to, 1.0, degree));
            } else {
                panels.extend([(middle, to), (from, middle)]);
            }
        }
        samples.iter_mut().for_each(|sample| sample.mass *= libm::exp(-0.5 * sample.at * sample.at));
        let total: f64 = samples.iter().map(|sample| sample.mass).sum();
        samples.iter_mut().for_each(|sample| sample.mass *= mass / total.max(f64::MIN_POSITIVE));
        samples
    }

    /// Whether each later axis stays within one cell, so that nothing but the density bends.
    fn keeps_cells(&self, given: &Given, (from, to): Stretch) -> bool {
        (0..self.loads.len()).filter(|&member| self.loads[member].len() > given.depth + 1).all(|member| {
            let [a, b] = [from, to].map(|noise| given.means[member] + self.loads[member][given.depth] * noise);
            let reach = RADIUS * self.spread(member, given.depth + 1);
            let cell = |x: f64| (self.rulers[member].position(x) + 0.5).floor();
            cell(a.min(b) - reach) == cell(a.max(b) + reach)
        })
    }

    /// The values of a level at which the line of the next passes through a corner of its cells, in order.
    fn kinks(&self, given: &Given, reach: f64) -> Vec<f64> {
        let Level { members, is_skew: true, .. } = &self.levels[given.depth + 1] else { return Vec::new() };
        // At each edge of an axis, the next level is `start - slide * this one`.
        let slide = |member: usize| self.loads[member][given.depth] / self.loads[member][given.depth + 1];
        let starts = |member: usize| {
            let (mean, reach) = (given.means[member], reach * self.spread(member, given.depth));
            let edges = self.rulers[member].edges(mean - reach, mean + reach);
            edges.map(move |edge| (edge - mean) / self.loads[member][given.depth + 1])
        };
        let mut kinks = Vec::new();
        for (place, &first) in members.iter().enumerate() {
            for &second in &members[..place] {
                for (a, b) in starts(first).flat_map(|a| starts(second).map(move |b| (a, b))) {
                    let kink = (a - b) / (slide(first) - slide(second));
                    if kink.is_finite() && kink.hypot(a - slide(first) * kink) < reach {
                        kinks.push(kink);
                    }
                }
            }
        }
        kinks.sort_by(f64::total_cmp);
        kinks
    }

    fn add_support(&self, given: &Given, paths: &mut [Path], tally: &mut Tally) -> Result<(), Refusal> {
        let Some((path, later)) = paths.split_first_mut() else {
            given.parts.iter().for_each(|&(place, _)| tally.add((place, 0.0)));
            return Ok(());
        };
        let lines = Lines { rulers: &self.levels[given.depth].rulers, coefficients: &self.coefficients(given) };
        let depth = given.depth + 1;
        path.parts.clear();
        lines.integrate(&self.law, Detail::Support, path)?;
        if self.levels.get(depth).is_none_or(|next| !next.is_skew) {
            let parts: Vec<Part> = product(given.parts, &path.parts).collect();
            return self.add_support(&Given { depth, parts: &parts, ..*given }, later, tally);
        }
        let kinks = self.kinks(given, f64::INFINITY);
        for (stretch, cells) in path.stretches() {
            // Kinks that coincide but for rounding leave no sliver between them.
            for (from, to) in cut(stretch, &kinks).into_iter().filter(|(from, to)| to - from > 1e-9) {
                let noise = Law::within(from, to);
                let mut parts = given.parts.to_vec();
                lines.spread(cells, noise, &mut parts);
                self.add_support(
                    &Given { depth, means: &self.moved(given, noise), parts: &parts, ..*given },
                    later,
                    tally,
                )?;
            }
        }
        Ok(())
    }
}

/// The pieces into which the ascending `cuts` divide a stretch.
fn cut((from, to): Stretch, cuts: &[f64]) -> Vec<Stretch> {
    let within = cuts[cuts.partition_point(|&cut| cut <= from)..].iter().take_while(|&&cut| cut < to);
    let ends: Vec<f64> = [from].into_iter().chain(within.copied()).chain([to]).collect();
    ends.windows(2).filter(|ends| ends[0] < ends[1]).map(|ends| (ends[0], ends[1])).collect()
}

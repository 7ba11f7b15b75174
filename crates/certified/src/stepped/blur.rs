//! Bounds the expectation over one axis's noise, on each interval of a lattice.

use std::sync::Arc;

use pulp::Simd;
use safeset_mdp::Bound;
use safeset_model::{Interval, Law, Limit, Noise, Number};

use crate::additive::{Term, bell, finite_hull};
use crate::band::Band;
use crate::bins::{self, Bin, Ramp};
use crate::factor::Factor;
use crate::halt::{Halt, Purse};
use crate::rotate::{Buffer, GROUP, Lanes, Pass, Shape, WIDTH};
use crate::tiles::{Span, Tiles};

/// How finely one axis is looked at.
#[derive(Clone, Copy)]
pub(super) struct Grain {
    /// The intervals to a cell.
    pub(super) parts: f64,
    /// The most cuts of a density for each end of an interval, and about the most runs of a list.
    pub(super) most_cuts: f64,
}

/// The most intervals, for each tile. Only an update that winds many times round a circle needs more.
const MOST_INTERVALS_PER_TILE: f64 = 64.0;

/// Evenly spaced intervals, between two that have no end.
pub(super) struct Lattice {
    per_unit: f64,
    /// The multiple of the spacing at which the first bounded interval starts.
    first: f64,
    pub(super) count: usize,
}

impl Lattice {
    /// The intervals that `low` and `high` lie in, and those between.
    #[inline(always)]
    pub(super) fn span(&self, low: f64, high: f64) -> Span {
        let index = |y: f64| ((y * self.per_unit - self.first + 1.0) as u32).min(self.count as u32 - 1);
        let first = index(low);
        Span { first, count: index(high) + 1 - first, fails: false }
    }

    /// With room for the rounding of [`Lattice::span`], and of the sum that is handed to it.
    fn interval(&self, index: usize) -> Interval {
        let edge = |index: usize| (self.first + index as f64 - 1.0) / self.per_unit;
        let room = 16.0 * f64::EPSILON * (self.first.abs() + self.count as f64) / self.per_unit;
        let low = if index == 0 { f64::NEG_INFINITY } else { edge(index) - room };
        Interval::new(low, if index + 1 == self.count { f64::INFINITY } else { edge(index + 1) + room })
    }
}

pub(super) struct Blur {
    pub(super) lattice: Lattice,
    tiles: usize,
    /// For each interval.
    rows: Vec<Row>,
    error: f64,
}

/// Where one interval can land.
struct Row {
    /// Over all of the noise.
    reach: Span,
    /// The mass that lands in one tile, and in one of two neighbours. Most pieces are of these kinds.
    narrow: Vec<Narrow>,
    others: Vec<(f64, Span)>,
}

struct Narrow {
    mass: f64,
    /// Twice the number of its first tile, and 1 more if it may land in the next too.
    place: u32,
}

impl Row {
    fn new(factor: &Factor, reach: Span, tiles: usize) -> Row {
        let mut row = Row { reach, narrow: Vec::new(), others: Vec::new() };
        for (mass, spans) in factor.pieces(1) {
            match spans[0] {
                Span { first, count: count @ (1 | 2), fails: false } if (first + count) as usize <= tiles => {
                    row.narrow.push(Narrow { mass, place: 2 * first + count - 1 });
                }
                span => row.others.push((mass, span)),
            }
        }
        row.narrow.shrink_to_fit();
        row
    }
}

/// The one law of an axis.
struct Added {
    noise: Noise,
    band: Option<Arc<Band>>,
    slope: Interval,
    /// How far it is from the true one, in total variation.
    distance: f64,
}

impl Added {
    fn of(terms: &[Term]) -> Option<Added> {
        if let [only] = terms {
            return Some(Added {
                noise: (*only.noise).clone(),
                band: only.band.clone(),
                slope: only.slope,
                distance: 0.0,
            });
        }
        let sum = bell(terms)?;
        let noise = Noise::normal(0, sum.mean, sum.std, Limit::None).ok()?;
        Some(Added { noise, band: None, slope: Interval::constant(1.0), distance: sum.moved })
    }

    /// Of a noise with no density.
    fn bins(&self, count: usize) -> Vec<Bin> {
        match (&self.band, &self.noise) {
            (Some(band), _) => band.coarsened(count),
            (None, Noise::Discrete(_)) => bins::split(&self.noise, count),
            (None, Noise::Continuous(..)) => Vec::new(),
        }
    }

    fn support(&self) -> Interval {
        match (&self.band, &self.noise) {
            (Some(band), _) => self.slope * band.bins[0].values[0].1.hull(band.bins[band.bins.len() - 1].values[0].1),
            (None, Noise::Continuous(_, law)) => self.slope * Interval::new(law.support().0, law.support().1),
            (None, Noise::Discrete(_)) => self.bulk(),
        }
    }

    /// Around all of it but a negligible mass, or all that was seen of it.
    fn bulk(&self) -> Interval {
        self.slope
            * match &self.noise {
                Noise::Continuous(_, law) => Interval::new(law.bulk().0, law.bulk().1),
                Noise::Discrete(listed) => finite_hull(listed.columns[0].iter().map(|&x| Interval::constant(x))),
            }
    }
}

impl Blur {
    /// Over the `image` of the update as far as its noise can reach the tiles.
    pub(super) fn new(
        terms: &[Term],
        tiles: &Tiles,
        image: Interval,
        grain: Grain,
        purse: &mut Purse,
        axis: usize,
    ) -> Result<Blur, Halt> {
        let added = Added::of(terms).ok_or(Halt::TooLarge(axis))?;
        let near = if tiles.axis.is_periodic() { Interval::WHOLE } else { tiles.crop - added.bulk() };
        let covered = match image.and(near) {
            covered if covered.radius() < 1e100 && covered.middle().abs() < 1e100 => covered,
            // All of it lies beyond one end, and so in the interval that goes on from there.
            _ if !image.and(near).is_defined() && near.is_finite() => {
                Interval::constant(if image.low > near.high { near.high } else { near.low })
            }
            _ => tiles.crop,
        };
        let most = MOST_INTERVALS_PER_TILE * tiles.len() as f64;
        let per_unit = (grain.parts / tiles.axis.width()).min(most / (covered.high - covered.low));
        // A spare interval at each end, so that rounding sends nothing to those that have no end.
        let first = (covered.low * per_unit).floor() - 1.0;
        let lattice = Lattice { per_unit, first, count: ((covered.high * per_unit).ceil() - first) as usize + 4 };

        let runs = added.bins(grain.most_cuts as usize);
        let mut most_bins = runs.len();
        let support = added.support();
        let mut rows = Vec::new();
        for index in 0..lattice.count {
            let ramp = Ramp { tiles, offset: lattice.interval(index), slope: added.slope };
            let mut factor = Factor::default();
            if let Noise::Continuous(_, law) = &added.noise {
                most_bins = most_bins.max(over_density(&ramp, law, grain.most_cuts, &mut factor));
            }
            for run in &runs {
                factor.push([tiles.span(ramp.at(run.values[0].1))], run.mass);
            }
            purse.spend(factor.bytes() as f64, axis)?;
            rows.push(Row::new(&factor, tiles.span(ramp.offset + support), tiles.len()));
        }
        Ok(Blur { lattice, tiles: tiles.len(), rows, error: bins::error(&[&added.noise], most_bins) + added.distance })
    }
}

/// Fills `factor`, and returns the number of its bins.
fn over_density(ramp: &Ramp, law: &Law, most_cuts: f64, factor: &mut Factor) -> usize {
    let mut cuts = Vec::new();
    ramp.crossings(law.bulk(), most_cuts, &mut cuts);
    bins::cut(law, &mut cuts, |noise, mass| factor.push([ramp.tiles.span(ramp.at(noise))], mass));
    cuts.len() + 2
}

/// Rounds an expectation to a multiple of a power of two, so that an iteration comes to rest.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    pub(super) bound: Bound,
    pub(super) quantum: f64,
}

impl Rounding {
    /// Of a `mean` with some `error`. The `extreme` of what was averaged needs no rounding, and keeps a plateau level.
    #[inline(always)]
    pub(super) fn of(self, mean: f64, error: f64, extreme: f64) -> f64 {
        let per_unit = self.quantum.recip();
        match self.bound {
            Bound::Lower => greater(((mean - error) * per_unit).floor() * self.quantum, extreme),
            Bound::Upper => lesser(((mean + error) * per_unit).ceil() * self.quantum, extreme),
        }
    }
}

#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

pub(super) struct Blurring<'a> {
    pub(super) blur: &'a Blur,
    pub(super) rounding: Rounding,
}

impl Blurring<'_> {
    /// `pick` chooses between two values, and `start` is what it makes of none.
    #[inline(always)]
    fn fold<S: Simd>(
        &self,
        simd: S,
        input: &[Lanes],
        output: &mut [Lanes],
        start: f64,
        pick: impl Fn(f64, f64) -> f64,
    ) {
        // Most stretches of most lines are decided, and all 0 or all 1.
        let mut level_until = vec![0; input.len()];
        let mut places = Buffer::new(2 * input.len());
        let places = places.lanes();
        for (tile, own) in input.iter().enumerate().rev() {
            let next = input.get(tile + 1);
            level_until[tile] =
                if next.is_some_and(|next| is_same(next, own)) { level_until[tile + 1] } else { tile + 1 };
            places[2 * tile] = *own;
            places[2 * tile + 1] = picked(*own, next.unwrap_or(own), &pick);
        }
        for (row, output) in self.blur.rows.iter().zip(output) {
            let first = row.reach.first as usize;
            if !row.reach.fails && row.reach.count > 0 && level_until[first] >= first + row.reach.count as usize {
                *output = input[first];
                continue;
            }
            let mut sum = narrow_sum(simd, &row.narrow, places);
            for &(mass, span) in &row.others {
                for (sum, value) in sum.iter_mut().zip(over_span(input, span, start, &pick)) {
                    *sum += mass * value;
                }
            }
            let extreme = over_span(input, row.reach, start, &pick);
            for lane in 0..WIDTH {
                output[lane] = self.rounding.of(sum[lane], self.blur.error, extreme[lane]);
            }
        }
    }
}

#[inline(always)]
fn picked(mut lanes: Lanes, other: &Lanes, pick: &impl Fn(f64, f64) -> f64) -> Lanes {
    for (own, &other) in lanes.iter_mut().zip(other) {
        *own = pick(*own, other);
    }
    lanes
}

#[inline(always)]
fn over_span(input: &[Lanes], span: Span, start: f64, pick: &impl Fn(f64, f64) -> f64) -> Lanes {
    // No value is below 0.
    if span.fails && pick(0.0, 1.0) == 0.0 {
        return [0.0; WIDTH];
    }
    let mut lanes = [start; WIDTH];
    for tile in span.first as usize..(span.first + span.count) as usize {
        lanes = picked(lanes, &input[if tile < input.len() { tile } else { tile - input.len() }], pick);
    }
    lanes
}

#[inline(always)]
fn narrow_sum<S: Simd>(simd: S, pieces: &[Narrow], places: &[Lanes]) -> Lanes {
    let mut lanes = [0.0; WIDTH];
    for (number, group) in S::as_mut_simd_f64s(&mut lanes).0.chunks_exact_mut(GROUP).enumerate() {
        let mut sums = [simd.splat_f64s(0.0); GROUP];
        for piece in pieces {
            let values = &S::as_simd_f64s(&places[piece.place as usize]).0[number * GROUP..][..GROUP];
            for (sum, &value) in sums.iter_mut().zip(values) {
                *sum = simd.mul_add_f64s(simd.splat_f64s(piece.mass), value, *sum);
            }
        }
        group.copy_from_slice(&sums);
    }
    lanes
}

#[inline(always)]
fn is_same(a: &Lanes, b: &Lanes) -> bool {
    a.iter().zip(b).fold(true, |is_same, (a, b)| is_same & (a == b))
}

impl Pass for Blurring<'_> {
    fn input(&self) -> Shape {
        Shape { points: self.blur.tiles, channels: 1 }
    }

    fn output(&self) -> Shape {
        Shape { points: self.blur.lattice.count, channels: 1 }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, input: &[Lanes], output: &mut [Lanes]) {
        match self.rounding.bound {
            Bound::Lower => self.fold(simd, input, output, 1.0, lesser),
            Bound::Upper => self.fold(simd, input, output, 0.0, greater),
        }
    }
}

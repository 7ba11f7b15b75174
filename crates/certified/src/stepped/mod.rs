//! First order, for any additive noise: one number in each cell, and the worst point chosen before the noise is drawn.
//!
//! Its table bounds G on each tile of the axes with no noise, and on each interval of a lattice along the others. The
//! bound of a pair is the extreme of the table over the box that encloses f.

mod blur;

use rayon::prelude::*;
use safeset_mdp::{Bound, Stopped, Watch};
use safeset_model::{Interval, MOST_STATES};
use safeset_solvers_games::piecewise::{Piece, Scheme};

use crate::additive::{Additive, Entered, Ranges, finite_hull};
use crate::halt::{Halt, Purse};
use crate::origins::{ByClass, Origins};
use crate::rotate::{Shape, Turn, rotate};
use crate::tiles::Span;
use crate::tiling::Fates;
use blur::{Blur, Blurring, Rounding, greater, lesser};

/// The layout of the table of one spread.
struct Layout {
    /// For each axis that has noise.
    blurs: Vec<Option<Blur>>,
    lengths: Vec<usize>,
    strides: Vec<usize>,
}

pub(crate) struct Stepped<'a> {
    additive: &'a Additive<'a>,
    origins: Origins<'a>,
    fates: &'a Fates,
    /// For each outcome, each axis in turn.
    ranges: Vec<Ranges<'a>>,
    layouts: Vec<Layout>,
    quantum: f64,
}

pub(crate) struct Table {
    bound: Bound,
    /// For each spread.
    values: Vec<Vec<f64>>,
}

impl<'a> Stepped<'a> {
    /// Each expectation may be rounded by as much as `quantum`.
    pub(crate) fn new(
        additive: &'a Additive<'a>,
        origins: Origins<'a>,
        fates: &'a Fates,
        quantum: f64,
        mut purse: Purse,
        watch: &Watch,
    ) -> Result<Self, Halt> {
        let mut ranges = Vec::new();
        for update in additive.outcomes.iter().flat_map(|outcome| &outcome.updates) {
            purse.spend(ByClass::<Interval>::bytes(&origins, update.reads), update.axis)?;
            ranges.push(Ranges::new(update, &origins, watch)?);
        }
        let quantum = quantum.max(1e-12).log2().floor().exp2();
        let mut stepped = Stepped { additive, origins, fates, ranges, layouts: Vec::new(), quantum };
        for spread in 0..additive.spreads.len() {
            let layout = stepped.layout(spread, &mut purse)?;
            stepped.layouts.push(layout);
        }
        Ok(stepped)
    }

    fn layout(&self, spread: usize, purse: &mut Purse) -> Result<Layout, Halt> {
        let terms = &self.additive.spreads[spread];
        // An interval's width is lost at each step, as a cell's is, but the table grows with their number.
        let parts = match terms.iter().filter(|terms| !terms.is_empty()).count() {
            1 => 4.0,
            2 => 2.0,
            _ => 1.0,
        };
        let mut blurs = Vec::new();
        let mut lengths = Vec::new();
        let mut largest = 1.0;
        for (axis, tiles) in self.origins.tiling.axes.iter().enumerate() {
            let outcomes = self.additive.outcomes.iter().zip(self.ranges.chunks(terms.len()));
            let image =
                finite_hull(outcomes.filter(|(own, _)| own.spread == spread).map(|(_, ranges)| ranges[axis].hull()));
            let blur = if terms[axis].is_empty() {
                None
            } else {
                Some(Blur::new(&terms[axis], tiles, image, parts, purse, axis)?)
            };
            lengths.push(blur.as_ref().map_or(tiles.len(), |blur| blur.lattice.count));
            largest *= lengths[axis].max(tiles.len()) as f64;
            blurs.push(blur);
        }
        purse.spend(24.0 * largest, 0)?;
        let strides = (1..=lengths.len()).map(|next| lengths[next..].iter().product()).collect();
        Ok(Layout { blurs, lengths, strides })
    }

    /// The bound under one outcome. Below, it may stop at any number under `floor`.
    #[inline(always)]
    fn under(&self, table: &Table, cursor: &[Entered], outcome: usize, action: usize, floor: f64) -> f64 {
        let spread = self.additive.outcomes[outcome].spread;
        let layout = &self.layouts[spread];
        let count = layout.blurs.len();
        let is_lower = table.bound == Bound::Lower;
        let mut spans = [Span::default(); MOST_STATES];
        for (axis, blur) in layout.blurs.iter().enumerate() {
            let ranges = &self.ranges[outcome * count + axis];
            let entered = &cursor[outcome * count + axis];
            spans[axis] = match blur {
                None => ranges.span(entered, action, &self.origins.tiling.axes[axis]),
                Some(blur) => {
                    let (own, shift) = (ranges.unshifted(entered, action), ranges.update.shifts[action]);
                    let (low, high) = (own.low + shift.low, own.high + shift.high);
                    if low.is_nan() || high.is_nan() {
                        return f64::from(!is_lower);
                    }
                    blur.lattice.span(low, high)
                }
            };
            if is_lower && spans[axis].fails {
                return 0.0;
            }
        }
        let walk = Walk { layout, values: &table.values[spread], spans: &spans[..count] };
        if is_lower {
            walk.fold(0, 0, 1.0, &lesser, &|least| least < floor || least == 0.0)
        } else {
            walk.fold(0, 0, 0.0, &greater, &|greatest| greatest == 1.0)
        }
    }
}

/// A box of a table.
struct Walk<'a> {
    layout: &'a Layout,
    values: &'a [f64],
    spans: &'a [Span],
}

impl Walk<'_> {
    /// What `pick` makes of `picked` and the axes from `axis` on, or anything that `is_enough`.
    fn fold(
        &self,
        axis: usize,
        base: usize,
        mut picked: f64,
        pick: &impl Fn(f64, f64) -> f64,
        is_enough: &impl Fn(f64) -> bool,
    ) -> f64 {
        if axis + 1 == self.spans.len() {
            return self.along_last(base, picked, pick);
        }
        let Span { first, count, .. } = self.spans[axis];
        let length = self.layout.lengths[axis];
        for index in first as usize..(first + count) as usize {
            let base = base + self.layout.strides[axis] * if index < length { index } else { index - length };
            picked = if axis + 2 == self.spans.len() {
                self.along_last(base, picked, pick)
            } else {
                self.fold(axis + 1, base, picked, pick, is_enough)
            };
            if is_enough(picked) {
                break;
            }
        }
        picked
    }

    #[inline(always)]
    fn along_last(&self, base: usize, picked: f64, pick: &impl Fn(f64, f64) -> f64) -> f64 {
        let last = self.spans.len() - 1;
        let line = &self.values[base..][..self.layout.lengths[last]];
        let first = self.spans[last].first as usize;
        let end = first + self.spans[last].count as usize;
        let over = |picked, stretch: &[f64]| stretch.iter().fold(picked, |picked, &value| pick(picked, value));
        if end <= line.len() {
            over(picked, &line[first..end])
        } else {
            over(over(picked, &line[first..]), &line[..end - line.len()])
        }
    }
}

impl Scheme<0> for Stepped<'_> {
    type Table = Table;
    type Cursor = Vec<Entered>;

    fn states(&self) -> usize {
        self.origins.tiling.states()
    }

    fn actions(&self) -> usize {
        self.origins.system.actions()
    }

    fn table(&self, bound: Bound, later: &[Piece<0>], watch: &Watch) -> Result<Table, Stopped> {
        let rounding = Rounding { bound, quantum: self.quantum };
        let mut values = Vec::new();
        for layout in &self.layouts {
            let mut array: Vec<f64> =
                self.fates.of(bound).par_iter().map(|&state| later[state as usize].centre).collect();
            let is_noiseless = layout.blurs.iter().all(Option::is_none);
            for (blur, &points) in layout.blurs.iter().zip(&layout.lengths) {
                watch.check()?;
                match blur {
                    Some(blur) => array = rotate(&array, &Blurring { blur, rounding }),
                    None if is_noiseless => {}
                    None => array = rotate(&array, &Turn(Shape { points, channels: 1 })),
                }
            }
            values.push(array);
        }
        Ok(Table { bound, values })
    }

    fn enter(&self, state: usize, cursor: &mut Vec<Entered>) {
        cursor.clear();
        let tiling = self.origins.tiling;
        for (outcome, ranges) in self.additive.outcomes.iter().zip(self.ranges.chunks(tiling.axes.len())) {
            for ((ranges, blur), tiles) in ranges.iter().zip(&self.layouts[outcome.spread].blurs).zip(&tiling.axes) {
                cursor.push(match blur {
                    Some(_) => Entered { start: ranges.table.start(state), span: None },
                    None => ranges.enter(&self.origins, state, tiles),
                });
            }
        }
    }

    #[inline]
    fn piece(&self, table: &Table, cursor: &Vec<Entered>, action: usize, floor: f64) -> Piece<0> {
        let outcomes = &self.additive.outcomes;
        if outcomes.len() == 1 {
            let value = self.under(table, cursor, 0, action, floor);
            return if table.bound == Bound::Lower && value < floor { Piece::ZERO } else { Piece::flat(value) };
        }
        let mut mean = 0.0;
        let mut extreme = f64::from(table.bound == Bound::Lower);
        for (index, outcome) in outcomes.iter().enumerate() {
            let value = self.under(table, cursor, index, action, 0.0);
            mean += outcome.probability * value;
            extreme = if table.bound == Bound::Lower { lesser(extreme, value) } else { greater(extreme, value) };
        }
        Piece::flat(Rounding { bound: table.bound, quantum: self.quantum }.of(mean, self.additive.rounding(), extreme))
    }
}

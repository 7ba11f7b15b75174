//! Expectations of a product, one factor at a time.
//!
//! Factors that no input steers are summed out once for all the actions of a state, and the rest
//! once for all the actions that agree on them. One axis runs along the vector lanes.

use pulp::Simd;

use super::Product;
use super::factor::{Factor, expand};
use super::hull::Hull;
use super::loaded::Loaded;
use crate::simd::{LANES, blend, blended_dot};

/// Lines of values with the unsteered factors summed out, kept while one state is in hand.
#[derive(Default)]
struct Reduced {
    /// For each line: the visit that last reduced it, and where the result is.
    known: Vec<(u32, u32)>,
    visit: u32,
    values: Vec<f64>,
}

impl Reduced {
    fn begin(&mut self, lines: usize) {
        self.values.clear();
        self.visit = self.visit.wrapping_add(1);
        if self.visit == 0 {
            (self.visit, self.known) = (1, Vec::new());
        }
        self.known.resize(self.known.len().max(lines), (0, 0));
    }

    /// Where the reduction of a line starts, which `reduce` computes the first time.
    #[inline(always)]
    fn find(&mut self, line: usize, width: usize, reduce: impl FnOnce(&mut [f64])) -> usize {
        if self.known[line].0 != self.visit {
            let first = self.values.len();
            self.known[line] = (self.visit, first as u32);
            self.values.resize(first + width, 0.0);
            reduce(&mut self.values[first..]);
        }
        self.known[line].1 as usize
    }
}

/// The expectation of `values` under a factor. Four sums, so that one product need not wait for the last.
#[inline(always)]
fn gather(factor: Factor, values: &[f64]) -> f64 {
    let ((offsets, last_offsets), (masses, last_masses)) =
        (factor.offsets.as_chunks::<4>(), factor.masses.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (offsets, masses) in offsets.iter().zip(masses) {
        for lane in 0..4 {
            sums[lane] += masses[lane] * values[offsets[lane] as usize];
        }
    }
    let rest: f64 = last_offsets.iter().zip(last_masses).map(|(&offset, mass)| mass * values[offset as usize]).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

/// The expectation of `values` under the factors from `channel` on. Each has a sum of its own, so none is long.
fn nested(loaded: &Loaded, channel: usize, action: usize, values: &[f64]) -> f64 {
    let factor = loaded.factor(channel, action);
    if channel + 1 == loaded.model.channels.len() {
        return gather(factor, values);
    }
    let term = |(&offset, mass): (&u32, &f64)| mass * nested(loaded, channel + 1, action, &values[offset as usize..]);
    factor.offsets.iter().zip(factor.masses).map(term).sum()
}

/// The roles of the channels, and working memory.
#[derive(Default)]
pub(super) struct Contraction {
    /// The channel that is the last axis alone, the others that no input steers, and the rest.
    along: Option<usize>,
    unsteered: Vec<usize>,
    steered: Vec<usize>,
    /// Whether no input steers the last axis either, so that a steered one can take the lanes.
    collapses: bool,
    /// The channel that is summed entry by entry, if no axis can take the lanes and its factors are long.
    scattered: Option<usize>,
    reduced: Reduced,
    fixed: Vec<(usize, f64)>,
    moving: Vec<(usize, f64)>,
    hulls: Vec<(Hull, usize)>,
    line: Vec<f64>,
}

impl Contraction {
    pub(super) fn new(model: &Product) -> Self {
        let channels = &model.channels;
        let is_unsteered = |i: usize| channels[i].dependence.actions().len() == 1;
        let along = channels.iter().position(|channel| channel.is_last_axis());
        let (unsteered, steered): (Vec<_>, Vec<_>) =
            (0..channels.len()).filter(|&i| Some(i) != along).partition(|&i| is_unsteered(i));
        let spreads = |&i: &usize| channels[i].integrator.axes.len() == 1 && channels[i].longest > 1;
        let collapses = along.is_some_and(is_unsteered) && !steered.is_empty() && steered.iter().all(spreads);
        let longest = (0..channels.len()).max_by_key(|&i| channels[i].longest);
        let scattered = longest.filter(|&i| along.is_none() && channels[i].integrator.is_scattered());
        Contraction { along, unsteered, steered, collapses, scattered, ..Contraction::default() }
    }

    /// Calls `each` with every one of `actions` of the loaded state, and the part of its
    /// expectation that stays on the grid.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &mut self,
        simd: S,
        loaded: &Loaded,
        actions: impl Iterator<Item = usize> + Clone,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        if loaded.model.is_nested {
            return actions.for_each(|action| each(action, nested(loaded, 0, action, values)));
        }
        if let Some(scattered) = self.scattered {
            return self.by_entry(loaded, scattered, actions, values, each);
        }
        expand(
            self.unsteered.iter().map(|&channel| loaded.factor(channel, 0)),
            |_, offset| offset as usize,
            &mut self.fixed,
        );
        match self.along.filter(|_| self.collapses && actions.clone().nth(1).is_some()) {
            Some(along) => self.by_steered_axis(simd, loaded, loaded.factor(along, 0), actions, values, each),
            None => self.by_last_axis(simd, loaded, actions, values, each),
        }
    }

    #[inline(always)]
    fn by_entry(
        &mut self,
        loaded: &Loaded,
        scattered: usize,
        actions: impl Iterator<Item = usize>,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        let others = (0..loaded.model.channels.len()).filter(|&channel| channel != scattered);
        let is_steered = self.steered.iter().any(|&channel| channel != scattered);
        for (done, action) in actions.enumerate() {
            if done == 0 || is_steered {
                expand(
                    others.clone().map(|channel| loaded.factor(channel, action)),
                    |_, offset| offset as usize,
                    &mut self.moving,
                );
            }
            let factor = loaded.factor(scattered, action);
            each(action, self.moving.iter().map(|&(base, share)| share * gather(factor, &values[base..])).sum());
        }
    }

    #[inline(always)]
    fn by_last_axis<S: Simd>(
        &mut self,
        simd: S,
        loaded: &Loaded,
        actions: impl Iterator<Item = usize> + Clone,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        let Contraction { along, steered, reduced, fixed, moving, line, .. } = self;
        let (grid, channels) = (&loaded.model.frame.system.grid, &loaded.model.channels);
        let hull = along.map_or(Hull { first: 0, stride: 1, length: 1 }, |along| {
            Hull::of(actions.clone().map(|action| loaded.factor(along, action)), 1)
        });
        let (start, width) = (hull.first, hull.length.next_multiple_of(LANES));
        line.resize(width, 0.0);
        let line_length = along.map_or(1, |_| grid.axes()[grid.axes().len() - 1].points());
        reduced.begin(if fixed.len() > 1 { grid.nodes() / line_length } else { 0 });
        let (mut previous, mut direct) = (None, None);
        for action in actions {
            let differs = |other| {
                steered
                    .iter()
                    .any(|&i| channels[i].dependence.action_class(action) != channels[i].dependence.action_class(other))
            };
            if previous.replace(action).is_none_or(differs) {
                expand(
                    steered.iter().map(|&channel| loaded.factor(channel, action)),
                    |_, offset| offset as usize,
                    moving,
                );
                direct = None;
                match (&fixed[..], &mut moving[..]) {
                    ([], _) => line.fill(0.0),
                    (&[(base, share)], &mut [(offset, mass)]) => direct = Some((base + offset + start, share * mass)),
                    (&[(base, share)], moving) => {
                        moving.iter_mut().for_each(|term| term.1 *= share);
                        blend(simd, moving, values, base + start, line);
                    }
                    (_, moving) => {
                        for term in moving.iter_mut() {
                            term.0 = reduced.find(
                                term.0 / line_length,
                                width,
                                #[inline(always)]
                                |out| blend(simd, fixed, values, term.0 + start, out),
                            );
                        }
                        blend(simd, moving, &reduced.values, 0, line);
                    }
                }
            }
            let (run, scale) = direct.map_or((&line[..], 1.0), |(first, scale)| (&values[first..], scale));
            each(
                action,
                scale
                    * if let Some(along) = *along {
                        hull.mean(simd, loaded.factor(along, action), run)
                    } else {
                        run[0]
                    },
            );
        }
    }

    /// Sums out all that is unsteered, which leaves a small block over the steered axes.
    #[inline(always)]
    fn by_steered_axis<S: Simd>(
        &mut self,
        simd: S,
        loaded: &Loaded,
        last: Factor,
        actions: impl Iterator<Item = usize> + Clone,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        let Contraction { steered, reduced, fixed, moving, hulls, line, .. } = self;
        let (grid, channels) = (&loaded.model.frame.system.grid, &loaded.model.channels);
        let along = Hull::of([last].into_iter(), 1);
        line.clear();
        line.resize(along.length.next_multiple_of(LANES), 0.0);
        last.offsets.iter().zip(last.masses).for_each(|(&offset, &mass)| line[along.index(offset)] = mass);
        hulls.clear();
        hulls.extend(steered.iter().map(|&i| {
            (
                Hull::of(
                    actions.clone().map(|action| loaded.factor(i, action)),
                    grid.stride(channels[i].integrator.axes[0]),
                ),
                0,
            )
        }));
        let size = hulls.iter_mut().rfold(1, |stride, (hull, own)| {
            *own = stride;
            stride * hull.length
        });
        let Some((&(inner, _), outer)) = hulls.split_last() else { return };
        reduced.values.clear();
        for first in (0..size).step_by(inner.length.max(1)) {
            let base = outer.iter().fold(along.first + inner.first, |base, (hull, own)| {
                base + hull.first + first / own % hull.length * hull.stride
            });
            for i in 0..inner.length {
                reduced.values.push(blended_dot(simd, fixed, values, base + i * inner.stride, line));
            }
        }
        line.resize(inner.length.next_multiple_of(LANES), 0.0);
        for action in actions {
            expand(
                steered[..outer.len()].iter().map(|&channel| loaded.factor(channel, action)),
                |i, offset| outer[i].0.index(offset) * outer[i].1,
                moving,
            );
            blend(simd, moving, &reduced.values, 0, line);
            each(action, inner.mean(simd, loaded.factor(steered[outer.len()], action), line));
        }
    }
}

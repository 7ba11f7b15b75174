//! The `exact` abstraction: the noise integrated over each cell.
//!
//! Axes that share no noise move independently, so a row is a product of short factors, one for
//! each group of axes. The product is never stored. Shared draws under `rounding: linear` are such a product too.

mod clearance;
mod contract;
mod density;
mod factor;
mod gaussian;
mod hull;
mod integrate;
mod kernel;
mod loaded;
mod mixed;
mod smoothed;
mod stencil;
mod stenciled;
mod summed;
mod table;

use std::cell::RefCell;

use safeset_mdp::{Kernel, Request, Row, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, Noise, System};
use smallvec::SmallVec;

use crate::frame::Frame;
use crate::samples::{Sampler, Table};
use crate::simd::Vectorised;
use crate::{Rows, Size};
use density::Detail;
use factor::{Exits, Factor, Factors};
use integrate::{Integrator, Scratch};
use smoothed::Smoothing;
pub(crate) use stenciled::Stenciled;
use summed::{Plan, Summation, cost_by_state};
use table::Channel;

/// The longest sum of a kernel that only stands in for tables. Its rounding would count against them too.
const LONGEST_SUM: f64 = 1024.0;

/// How many times quicker smoothing must be than factors that are stored. It spares their integration too.
const SMOOTHING_ADVANTAGE: f64 = 1.5;

/// Whether the `exact` abstraction applies to `system`.
pub(crate) fn applies(system: &System) -> bool {
    Product::exact(Frame::of(system)).is_ok()
}

pub(crate) struct Product<'a> {
    frame: Frame<'a>,
    channels: Vec<Channel<'a>>,
    /// At most one of these makes its tables.
    summation: Option<Summation>,
    smoothing: Option<Smoothing<'a>>,
    /// Whether the kernel keeps its sums short, at some cost in time.
    is_nested: bool,
}

/// A way to the expectations of all pairs at once.
enum Shortcut<'a> {
    Summed(Plan),
    Smoothed(Smoothing<'a>),
}

impl<'a> Product<'a> {
    fn of(frame: Frame<'a>, channels: Vec<Channel<'a>>) -> Self {
        Product { frame, channels, summation: None, smoothing: None, is_nested: false }
    }

    pub(crate) fn exact(frame: Frame<'a>) -> Result<Self, Fault> {
        let channels = frame
            .system
            .independent_groups()
            .into_iter()
            .map(|(axes, noises)| Ok(Channel::new(Integrator::new(frame, axes, &noises)?)));
        Ok(Product::of(frame, channels.collect::<Result<_, Fault>>()?))
    }

    /// The axes that read a density move together, as its draws are joint.
    pub(crate) fn sampled(frame: Frame<'a>, sampler: &Sampler) -> Result<Self, Fault> {
        let mut channels = Vec::new();
        let (mut drawn_axes, mut drawn_noises) = (Vec::new(), Vec::new());
        for (axes, noises) in frame.system.independent_groups() {
            if noises.iter().all(|noise| matches!(noise, Noise::Discrete(_))) {
                channels.push(Channel::new(Integrator::new(frame, axes, &noises)?));
            } else {
                drawn_axes.extend(axes);
                drawn_noises.extend(noises);
            }
        }
        if !drawn_axes.is_empty() {
            drawn_axes.sort_unstable();
            let outcomes = sampler.listed(drawn_noises.into_iter())?.times(&sampler.drawn(0));
            channels.push(Channel::new(Integrator::listed(frame, drawn_axes, Table::new(frame.system, outcomes))));
        }
        Ok(Product::of(frame, channels))
    }

    pub(crate) fn size(&self, live: f64, probes: &[u32]) -> Result<Size, Fault> {
        let pairs = live * self.frame.system.actions() as f64;
        let sizes = self.channels.iter().map(|channel| channel.size(live, probes)).collect::<Result<Vec<_>, _>>()?;
        let lengths: Vec<f64> = sizes.iter().map(|size| size.0).collect();
        let row: f64 = lengths.iter().product();
        let stored_bytes = sizes.iter().map(|size| size.1).sum();
        let size = Size { pairs, row, sweep: pairs * (10.0 + row / 32.0), least_bytes: 0.0, stored_bytes };
        Ok(match self.shortcut_for(&lengths, live) {
            Some(Shortcut::Summed(plan)) => Size { sweep: plan.cost(self), least_bytes: plan.bytes(self), ..size },
            Some(Shortcut::Smoothed(own)) => {
                Size { sweep: own.cost(pairs), least_bytes: own.bytes(), stored_bytes: 0.0, ..size }
            }
            None => size,
        })
    }

    /// Given the mean `lengths` of the channels' factors, if one pays for so many `live` nodes.
    fn shortcut_for(&self, lengths: &[f64], live: f64) -> Option<Shortcut<'a>> {
        if let Some(plan) = Plan::of(self, lengths, live) {
            return Some(Shortcut::Summed(plan));
        }
        let (smoothing, actions) = (Smoothing::of(self.frame)?, self.frame.system.actions());
        let by_state = cost_by_state(lengths.iter().product(), live, actions);
        let pays = SMOOTHING_ADVANTAGE * smoothing.cost(live * actions as f64) < by_state;
        let by_kernel = self.kernel_rounding(|channel| smoothing.width(channel.integrator.axes[0]));
        (pays && self.frame.tolerates(by_kernel.max(smoothing.error()))).then_some(Shortcut::Smoothed(smoothing))
    }

    /// By the same sample of nodes as the estimate, so that the two agree.
    fn shortcut(&self) -> Result<Option<Shortcut<'a>>, Fault> {
        let (share, probes) = crate::nodes::probe(self.frame.system);
        let live = share * self.frame.nodes() as f64;
        let lengths = self.channels.iter().map(|channel| Ok(channel.size(live, &probes)?.0));
        Ok(self.shortcut_for(&lengths.collect::<Result<Vec<f64>, Fault>>()?, live))
    }

    /// Whether its channels will be summed out one at a time.
    pub(crate) fn is_summed(&self) -> bool {
        matches!(self.shortcut(), Ok(Some(Shortcut::Summed(_))))
    }

    pub(crate) fn prepare(mut self, rows: Rows, watch: &Watch) -> Result<Self, Unbuilt<Fault>> {
        match self.shortcut().map_err(Unbuilt::Fault)? {
            Some(Shortcut::Summed(plan)) => {
                self.prepare_channels(rows, watch)?;
                self.summation = Some(Summation::new(&self, plan));
                self.is_nested = self.longest_sum(|channel| channel.longest) > LONGEST_SUM;
            }
            Some(Shortcut::Smoothed(smoothing)) => match smoothing.prepare(watch) {
                Some(smoothing) => self.rely_on(smoothing),
                // The estimate has left no room for factors. This is also where a fault gets its message.
                None => self.prepare_channels(Rows::Computed, watch)?,
            },
            None => self.prepare_channels(rows, watch)?,
        }
        Ok(self)
    }

    fn prepare_channels(&mut self, rows: Rows, watch: &Watch) -> Result<(), Unbuilt<Fault>> {
        self.channels.iter_mut().try_for_each(|channel| channel.prepare(rows, watch))
    }

    /// No factor is integrated before it is needed, so the `smoothing` has to say what they are like.
    fn rely_on(&mut self, smoothing: Smoothing<'a>) {
        for channel in &mut self.channels {
            let axis = channel.integrator.axes[0];
            channel.longest = smoothing.width(axis);
            channel.may_always_fail = smoothing.may_always_fail(axis);
        }
        self.smoothing = Some(smoothing);
    }

    /// Whether every pair can cross an `unsafe` boundary.
    fn may_always_fail(&self) -> bool {
        self.channels.iter().any(|channel| channel.may_always_fail)
    }

    /// Unless it is nested, the kernel has one sum over all factors but the one along the last axis. `longest` gives the
    /// most entries of a channel's factors.
    fn longest_sum(&self, longest: impl Fn(&Channel) -> usize) -> f64 {
        let outer = self.channels.iter().filter(|channel| !channel.is_last_axis());
        outer.map(|channel| longest(channel).max(1) as f64).product()
    }

    /// A bound on the error of the kernel's expectations.
    fn kernel_rounding(&self, longest: impl Fn(&Channel) -> usize) -> f64 {
        let outer = if self.is_nested { 0.0 } else { self.longest_sum(&longest) };
        let each = self.channels.iter().map(|channel| Row::rounding(longest(channel)) + channel.integrator.error());
        outer * f64::EPSILON + each.sum::<f64>()
    }

    /// Lends `read` the [whole factors](Self::whole_factors) of one pair. It must not ask for those of another.
    fn with_whole_factors<T>(
        &self,
        state: usize,
        action: usize,
        detail: Detail,
        read: impl FnOnce(&[Factor]) -> T,
    ) -> T {
        // Threads that grow fresh buffers for every row wait for each other in the allocator.
        thread_local!(static BUFFERS: RefCell<(Scratch, Factors)> = RefCell::default());
        BUFFERS.with_borrow_mut(|(scratch, factors)| {
            self.whole_factors(state, action, detail, scratch, factors);
            let each: SmallVec<[Factor; 8]> = (0..self.channels.len()).map(|channel| factors.get(channel)).collect();
            read(&each)
        })
    }

    /// The factors of one pair with their tails, which the stored ones leave out.
    fn whole_factors(&self, state: usize, action: usize, detail: Detail, scratch: &mut Scratch, out: &mut Factors) {
        out.clear();
        self.channels.iter().for_each(|channel| channel.push_whole(state, action, detail, scratch, out));
    }
}

impl Transitions for Product<'_> {
    fn states(&self) -> usize {
        self.frame.states()
    }

    fn actions(&self, state: usize) -> usize {
        self.frame.actions(state)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        if crate::absorbed(self.frame, state, row) {
            return;
        }
        self.with_whole_factors(state, action, Detail::Whole, |factors| {
            let mut terms = Vec::new();
            factor::expand(factors.iter().copied(), |_, offset| offset as usize, &mut terms);
            terms.iter().for_each(|&(node, mass)| row.push(node, mass));
            Exits::of(factors.iter().copied()).push_to(self.frame, row);
        });
        row.normalise();
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        if floor == 0.0 || !self.frame.is_live(state) {
            self.row(state, action, row);
            return 0.0;
        }
        row.clear();
        self.with_whole_factors(state, action, Detail::Trimmed, |factors| {
            let omitted = factor::push_above(factors, 0, 1.0, floor, row);
            Exits::of(factors.iter().copied()).push_to(self.frame, row);
            let tails = factors.iter().filter(|factor| factor.head.cut).count();
            2.0 * omitted + 8.0 * Row::FAINT * tails as f64
        })
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn safeset_mdp::Table + '_>> {
        if let Some(smoothing) = &self.smoothing {
            return Some(smoothing.tabulate(request));
        }
        self.summation.as_ref()?.tabulate(self, request)
    }

    fn rounding(&self) -> f64 {
        let by_kernel = self.kernel_rounding(|channel| channel.longest);
        self.smoothing.as_ref().map_or(by_kernel, |smoothing| by_kernel.max(smoothing.error()))
    }

    fn structure(&self) -> &'static str {
        match (&self.summation, &self.smoothing) {
            (Some(_), _) => "summed",
            (None, Some(_)) => "smoothed",
            (None, None) => "product",
        }
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        self.best_kernel()
    }
}

//! The `exact` abstraction: the noise integrated over each cell.
//!
//! Axes that share no noise move independently, so a row is a product of short factors, one for
//! each group of axes. The product is never stored. Shared draws under `rounding: linear` are such a product too.

mod contract;
mod density;
mod factor;
mod gaussian;
mod integrate;
mod kernel;
mod loaded;
mod mixed;
mod stencil;
mod stenciled;
mod table;

use safeset_grid::Place;
use safeset_mdp::{Kernel, Row, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, Noise, System};

use crate::frame::Frame;
use crate::samples::{Sampler, Table};
use crate::simd::Vectorised;
use crate::{Rows, Size};
use density::Detail;
use factor::{Exits, Factors};
use integrate::{Integrator, Scratch};
pub(crate) use stenciled::Stenciled;
use table::Channel;

/// Whether the `exact` abstraction applies to `system`.
pub(crate) fn applies(system: &System) -> bool {
    Product::exact(Frame::of(system)).is_ok()
}

pub(crate) struct Product<'a> {
    frame: Frame<'a>,
    channels: Vec<Channel<'a>>,
}

impl<'a> Product<'a> {
    pub(crate) fn exact(frame: Frame<'a>) -> Result<Self, Fault> {
        let channels = frame
            .system
            .independent_groups()
            .into_iter()
            .map(|(axes, noises)| Ok(Channel::new(Integrator::new(frame, axes, &noises)?)));
        Ok(Product { frame, channels: channels.collect::<Result<_, Fault>>()? })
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
        Ok(Product { frame, channels })
    }

    pub(crate) fn size(&self, live: f64, probes: &[u32]) -> Result<Size, Fault> {
        let pairs = live * self.frame.system.actions() as f64;
        let sizes = self.channels.iter().map(|channel| channel.size(live, probes)).collect::<Result<Vec<_>, _>>()?;
        let row: f64 = sizes.iter().map(|size| size.0).product();
        Ok(Size {
            pairs,
            row,
            sweep: pairs * (10.0 + row / 32.0),
            least_bytes: 0.0,
            stored_bytes: sizes.iter().map(|size| size.1).sum(),
        })
    }

    pub(crate) fn prepare(mut self, rows: Rows, watch: &Watch) -> Result<Self, Unbuilt<Fault>> {
        for channel in &mut self.channels {
            channel.prepare(rows, watch)?;
        }
        Ok(self)
    }

    /// The factors of one pair with their tails, which the stored ones leave out.
    fn whole_factors(&self, state: usize, action: usize, detail: Detail, scratch: &mut Scratch, out: &mut Factors) {
        out.clear();
        self.channels.iter().for_each(|channel| channel.integrator.push_or_fail(state, action, detail, scratch, out));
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
        let (mut factors, mut terms) = (Factors::default(), Vec::new());
        self.whole_factors(state, action, Detail::Whole, &mut Scratch::default(), &mut factors);
        let factors = || (0..self.channels.len()).map(|channel| factors.get(channel));
        factor::expand(factors(), |_, offset| offset as usize, &mut terms);
        terms.iter().for_each(|&(node, mass)| row.push(node, mass));
        let exits = Exits::of(factors());
        for (place, mass) in [(Place::Unsafe, exits.failed), (Place::Safe, exits.escaped)] {
            mass.into_iter().for_each(|mass| row.push(self.frame.state(place), mass));
        }
        row.normalise();
    }

    fn rounding(&self) -> f64 {
        // The longest sum is over all factors but the one along the last axis.
        let outer: f64 = self
            .channels
            .iter()
            .filter(|channel| !channel.is_last_axis())
            .map(|channel| channel.longest.max(1) as f64)
            .product();
        let each = self.channels.iter().map(|channel| Row::rounding(channel.longest) + channel.integrator.error());
        outer * f64::EPSILON + each.sum::<f64>()
    }

    fn structure(&self) -> &'static str {
        "product"
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        self.best_kernel()
    }
}

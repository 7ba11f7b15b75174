//! The expectations of all pairs at once, by summing out one channel at a time.
//!
//! A channel reads only some of the states and inputs. So its sum over the values serves every pair that agrees on
//! those, and on what the channels before it read.

mod block;
mod descent;
mod layout;
mod order;

use std::sync::OnceLock;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use safeset_grid::Place;
use safeset_mdp::{Only, Request, StateSet, Table, Wanted, spans};

use super::Product;
use super::factor::{Exits, Factors};
use super::loaded::Loaded;
use crate::simd::vectorised;
use descent::{Depth, Descent, Weights};
pub(super) use layout::Layout;
use order::{Order, Outline, assignments, cheapest};

/// How many times quicker a table must be. Its sweeps do not see their own results, and so it takes more of them.
const ADVANTAGE: f64 = 3.0;

/// The most bytes of the factors that list whole supports.
const MOST_SUPPORT_BYTES: f64 = 64e6;

/// Rough nanoseconds to finish one pair by its last factor, besides the entries of that.
const FINISHING: f64 = 60.0;

/// How to sum out a product, and what that costs against taking the pairs one by one.
pub(super) struct Plan {
    order: Order,
    /// The mean entries of a row.
    row: f64,
    /// The entries of a table of all pairs, and of the sums that lack only the last channel.
    cells: f64,
    unfinished: f64,
    support_bytes: f64,
}

/// A plan that is ready for use.
pub(super) struct Summation {
    plan: Plan,
    layout: Layout,
    /// For each channel, with a mass of 1 at every place that is possible.
    supports: OnceLock<Vec<Factors>>,
}

/// Rough nanoseconds for the kernel, on so many `states` with so many `actions` each, and so many entries in a `row`.
pub(super) fn cost_by_state(row: f64, states: f64, actions: usize) -> f64 {
    states * (row / 6.0 + actions as f64 * (20.0 + row / 64.0))
}

impl Plan {
    /// Given the mean `lengths` of the channels' factors, if summing them out pays for so many `live` nodes.
    pub(super) fn of(model: &Product, lengths: &[f64], live: f64) -> Option<Plan> {
        let sizes = layout::sizes(model.frame.system);
        let outlines: Vec<Outline> = (model.channels.iter().zip(lengths))
            .map(|(channel, &length)| Outline { reads: channel.reads(), places: channel.places() as f64, length })
            .collect();
        let order = cheapest(&outlines, &sizes);
        let (&last, earlier) = order.channels.split_last()?;
        let parents = assignments(earlier.iter().fold(0, |reads, &channel| reads | outlines[channel].reads), &sizes);
        let support_bytes = model.channels.iter().zip(lengths).map(|(channel, &length)| channel.support_bytes(length));
        let plan = Plan {
            row: lengths.iter().product(),
            cells: assignments(order.reads, &sizes),
            unfinished: parents * outlines[last].places,
            support_bytes: support_bytes.sum(),
            order,
        };
        let pays = ADVANTAGE * plan.cost(model) < cost_by_state(plan.row, live, model.frame.system.actions());
        (pays && plan.cells < f64::from(u32::MAX)).then_some(plan)
    }

    /// Rough nanoseconds for a table of all pairs.
    pub(super) fn cost(&self, model: &Product) -> f64 {
        let nodes = model.frame.nodes() as f64;
        self.order.cost() + 3.0 * nodes * (1 + model.frame.system.actions()) as f64
    }

    /// Likewise for one action of each of so many `states`, unless that is no quicker than all of them.
    fn cost_of_one_action(&self, model: &Product, states: f64) -> Option<f64> {
        let (_, earlier) = self.order.costs.split_last()?;
        let cost = earlier.iter().sum::<f64>() + 3.0 * model.frame.nodes() as f64 + FINISHING * states;
        (self.unfinished <= self.cells && cost < self.cost(model)).then_some(cost)
    }

    /// Two tables may be in use at once, of means and of supports, and each has the values in another order.
    pub(super) fn bytes(&self, model: &Product) -> f64 {
        let supports = if self.support_bytes <= MOST_SUPPORT_BYTES { self.support_bytes } else { 0.0 };
        24.0 * self.cells + 36.0 * model.frame.nodes() as f64 + supports
    }
}

/// What is known of every pair.
struct Whole<'a> {
    layout: &'a Layout,
    cells: Vec<f64>,
}

impl Table for Whole<'_> {
    #[inline]
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        Some(self.cells[self.layout.cell(state, action)?])
    }

    fn get_all(&self, state: usize, out: &mut Vec<f64>) -> bool {
        let Some(cells) = self.layout.cells(state) else { return false };
        out.clear();
        out.extend(cells.map(|cell| self.cells[cell]));
        true
    }
}

/// What is known of one action of a state.
#[derive(Clone, Copy)]
struct Chosen {
    action: u32,
    mean: f64,
}

struct OneEach(Vec<Chosen>);

impl Table for OneEach {
    #[inline]
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        self.0.get(state).filter(|chosen| chosen.action as usize == action).map(|chosen| chosen.mean)
    }
}

/// Says that every pair may leave.
struct Leaky<'a>(&'a Layout);

impl Table for Leaky<'_> {
    #[inline]
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        self.0.cell(state, action).map(|_| 1.0)
    }
}

impl Summation {
    pub(super) fn new(model: &Product, plan: Plan) -> Summation {
        Summation { layout: Layout::new(model, &plan.order.channels), plan, supports: OnceLock::new() }
    }

    pub(super) fn tabulate<'a>(&'a self, model: &'a Product, request: Request) -> Option<Box<dyn Table + 'a>> {
        struct Call<'a, 'r>(&'a Summation, &'a Product<'a>, Request<'r>);

        impl<'a> WithSimd for Call<'a, '_> {
            type Output = Option<Box<dyn Table + 'a>>;

            fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
                let Call(summation, model, request) = self;
                match request.wanted {
                    Wanted::Mean(values) => summation.means(simd, model, values, request),
                    Wanted::Leaving(set) => summation.leaving(simd, model, set, request),
                }
            }
        }
        // A table that was cancelled is unfinished.
        Arch::new().dispatch(Call(self, model, request)).filter(|_| request.watch.check_cancelled().is_ok())
    }

    fn means<'a, S: Simd>(
        &'a self,
        simd: S,
        model: &Product,
        values: &[f64],
        request: Request,
    ) -> Option<Box<dyn Table + 'a>> {
        let states = request.states.len() as f64;
        let actions = if request.only.is_some() { 1 } else { model.frame.system.actions() };
        let shortcut = request.only.zip(self.plan.cost_of_one_action(model, states));
        let cost = shortcut.map_or_else(|| self.plan.cost(model), |(_, cost)| cost);
        if cost >= cost_by_state(self.plan.row, states, actions) {
            return None;
        }
        let value = |state: usize| values[state];
        let descent = Descent::new(simd, model, &self.layout, Weights::Masses, value, request.watch);
        Some(match shortcut.filter(|_| request.states.is_sorted()) {
            Some((only, _)) => {
                let sums = descent.run(value, Depth::AllButLast);
                Box::new(self.finish(simd, model, &sums, values, request.states, only))
            }
            None => Box::new(Whole { layout: &self.layout, cells: descent.run(value, Depth::All) }),
        })
    }

    /// Sums out the last channel, under the `only` action of each of `states`.
    fn finish<S: Simd>(
        &self,
        simd: S,
        model: &Product,
        sums: &[f64],
        values: &[f64],
        states: &[u32],
        only: Only,
    ) -> OneEach {
        let last = self.layout.last();
        let channel = &model.channels[last.channel];
        let [escaped, failed] = [Place::Safe, Place::Unsafe].map(|sink| values[model.frame.state(sink)]);
        let mut table = vec![Chosen { action: u32::MAX, mean: 0.0 }; model.frame.states()];
        spans(&mut table, states, 1024).into_par_iter().for_each(|mut table| {
            let mut loaded = Loaded::new(model);
            vectorised(
                simd,
                #[inline(always)]
                || {
                    for &state in table.states {
                        let node = state as usize;
                        let Some(action) = only(node) else { continue };
                        let Some(cell) = self.layout.cell(node, action) else { continue };
                        let line = &sums[cell / last.siblings.len() * last.places..][..last.places];
                        let mean = match channel.stored.as_ref().zip(channel.number(node, action)) {
                            Some((factors, number)) if escaped == 0.0 && failed == 0.0 => {
                                block::mean(simd, last, factors.get(number), line)
                            }
                            _ => {
                                loaded.load(node, Some(action));
                                block::mean(simd, last, loaded.factor(last.channel, action), line)
                                    + Exits::of(loaded.factors(action)).worth(escaped, failed)
                            }
                        };
                        table[state] = Chosen { action: action as u32, mean };
                    }
                },
            );
        });
        OneEach(table)
    }

    /// Counts the successors outside `set`. Nothing is subtracted, so a count is 0 only if there is none.
    fn leaving<'a, S: Simd>(
        &'a self,
        simd: S,
        model: &Product,
        set: &StateSet,
        request: Request,
    ) -> Option<Box<dyn Table + 'a>> {
        if model.may_always_fail() && !set.contains(model.frame.state(Place::Unsafe)) {
            return Some(Box::new(Leaky(&self.layout)));
        }
        let by_state = cost_by_state(self.plan.row, request.states.len() as f64, model.frame.system.actions());
        if self.plan.support_bytes > MOST_SUPPORT_BYTES || self.plan.cost(model) >= by_state {
            return None;
        }
        let supports = self.supports.get_or_init(|| model.channels.iter().map(|own| own.supports()).collect());
        let outside = |state: usize| f64::from(!set.contains(state));
        let descent = Descent::new(simd, model, &self.layout, Weights::Counts(supports), outside, request.watch);
        Some(Box::new(Whole { layout: &self.layout, cells: descent.run(outside, Depth::All) }))
    }
}

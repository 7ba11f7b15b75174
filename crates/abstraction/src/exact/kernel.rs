//! Expectations of a product, one factor at a time.
//!
//! The last axis runs along the vector lanes. Factors that no input steers are summed out once for
//! all the actions of a state, and the rest once for all the actions that agree on them.

use pulp::Arch;
use safeset_grid::Place;
use safeset_mdp::{Choice, Kernel, Live, StateSet};

use super::Product;
use super::factor::{Exits, Factor, Factors, all_nodes, expand};
use super::integrate::{Detail, Scratch};
use crate::simd::{LANES, blend, dot};

/// The factors of the state in hand.
struct Loaded<'a> {
    model: &'a Product<'a>,
    /// For each channel, where the state's factors start if they are stored, or else the factors.
    firsts: Vec<usize>,
    computed: Vec<Factors>,
    /// Whether only one action's factors were computed.
    single: bool,
    scratch: Scratch,
}

impl Loaded<'_> {
    fn load(&mut self, node: usize, only: Option<usize>) {
        self.single = only.is_some();
        for (i, channel) in self.model.channels.iter().enumerate() {
            if let Some((slots, _)) = &channel.stored {
                self.firsts[i] =
                    slots[channel.dependence.node_class(node)] as usize * channel.dependence.actions().len();
                continue;
            }
            self.computed[i].clear();
            for &action in if self.single { only.as_slice() } else { channel.dependence.actions() } {
                channel.integrator.push_or_fail(node, action, Detail::Bulk, &mut self.scratch, &mut self.computed[i]);
            }
        }
    }

    #[inline(always)]
    fn factor(&self, channel: usize, action: usize) -> Factor<'_> {
        let class = self.model.channels[channel].dependence.action_class(action);
        match &self.model.channels[channel].stored {
            Some((_, factors)) => factors.get(self.firsts[channel] + class),
            None => self.computed[channel].get(if self.single { 0 } else { class }),
        }
    }

    #[inline(always)]
    fn factors(&self, action: usize) -> impl Iterator<Item = Factor<'_>> + Clone {
        (0..self.firsts.len()).map(move |channel| self.factor(channel, action))
    }
}

/// Lines of values with the unsteered factors summed out, kept while one state is in hand.
#[derive(Default)]
struct Reduced {
    /// For each offset, in lines: the visit that last reduced it, and where the result is.
    known: Vec<(u32, u32)>,
    visit: u32,
    values: Vec<f64>,
}

pub(super) struct Factored<'a> {
    loaded: Loaded<'a>,
    arch: Arch,
    /// The channel that is the last axis alone, the others that no input steers, and the rest.
    along: Option<usize>,
    unsteered: Vec<usize>,
    steered: Vec<usize>,
    reduced: Reduced,
    terms: [Vec<(usize, f64)>; 2],
    line: Vec<f64>,
    means: Vec<f64>,
    whole: Factors,
}

impl<'a> Factored<'a> {
    pub(super) fn new(model: &'a Product<'a>) -> Self {
        let channels = &model.channels;
        let along = channels.iter().position(|channel| channel.is_last_axis());
        let (unsteered, steered) = (0..channels.len())
            .filter(|&i| Some(i) != along)
            .partition(|&i| channels[i].dependence.actions().len() == 1);
        let computed = channels.iter().map(|_| Factors::default()).collect();
        let loaded =
            Loaded { model, firsts: vec![0; channels.len()], computed, single: false, scratch: Scratch::default() };
        Factored {
            loaded,
            arch: Arch::new(),
            along,
            unsteered,
            steered,
            reduced: Reduced::default(),
            terms: Default::default(),
            line: Vec::new(),
            means: Vec::new(),
            whole: Factors::default(),
        }
    }

    /// Calls `each` with every one of `actions` of the loaded state and its expectation.
    #[inline(always)]
    fn contract(
        &mut self,
        actions: impl Iterator<Item = usize> + Clone,
        values: &[f64],
        mut each: impl FnMut(usize, f64),
    ) {
        let Factored { loaded, along, reduced, terms: [fixed, moving], line, .. } = self;
        let (frame, channels) = (loaded.model.frame, &loaded.model.channels);
        let (mut start, mut end) = (usize::MAX, 0);
        for action in actions.clone() {
            let offsets = along.map_or(&[0][..], |along| loaded.factor(along, action).offsets);
            if let (Some(&first), Some(&last)) = (offsets.first(), offsets.last()) {
                (start, end) = (start.min(first as usize), end.max(last as usize + 1));
            }
        }
        let start = start.min(end);
        let width = (end - start).next_multiple_of(LANES);
        line.resize(width, 0.0);
        expand(self.unsteered.iter().map(|&channel| loaded.factor(channel, 0)), fixed);
        let line_length = along.map_or(1, |_| frame.system.grid.axes()[frame.system.states.len() - 1].points());
        reduced.begin(if fixed.len() > 1 { frame.nodes() / line_length } else { 0 });
        let (mut previous, mut direct) = (None, None);
        for action in actions {
            let differs = |other| {
                self.steered
                    .iter()
                    .any(|&i| channels[i].dependence.action_class(action) != channels[i].dependence.action_class(other))
            };
            if previous.replace(action).is_none_or(differs) {
                expand(self.steered.iter().map(|&channel| loaded.factor(channel, action)), moving);
                direct = None;
                match (&fixed[..], &mut moving[..]) {
                    ([], _) => line.fill(0.0),
                    (&[(base, share)], &mut [(offset, mass)]) => direct = Some((base + offset + start, share * mass)),
                    (&[(base, share)], moving) => {
                        moving.iter_mut().for_each(|term| term.1 *= share);
                        blend(moving, values, base + start, line);
                    }
                    (_, moving) => {
                        for term in moving.iter_mut() {
                            term.0 = reduced.find(
                                term.0 / line_length,
                                width,
                                #[inline(always)]
                                |out| blend(fixed, values, term.0 + start, out),
                            );
                        }
                        blend(moving, &reduced.values, 0, line);
                    }
                }
            }
            let (run, scale) = direct.map_or((&line[..], 1.0), |(first, scale)| (&values[first..], scale));
            let mut mean = match along.map(|along| loaded.factor(along, action)) {
                None => run[0],
                Some(Factor { offsets: &[first, .., last], masses, .. })
                    if (last - first) as usize + 1 == masses.len() =>
                {
                    dot(masses, &run[first as usize - start..])
                }
                Some(Factor { offsets, masses, .. }) => {
                    offsets.iter().zip(masses).map(|(&offset, mass)| mass * run[offset as usize - start]).sum()
                }
            } * scale;
            let exits = Exits::of(loaded.factors(action));
            mean += exits.escaped.unwrap_or(0.0) * values[frame.state(Place::Safe)]
                + exits.failed.unwrap_or(0.0) * values[frame.state(Place::Unsafe)];
            each(action, mean);
        }
    }

    /// Whether `test` holds for every successor. The tails are looked at only if the bulk passes.
    fn all_successors(&mut self, state: usize, action: usize, mut test: impl FnMut(usize) -> bool) -> bool {
        fn all<'b>(
            model: &Product,
            factors: impl Iterator<Item = Factor<'b>> + Clone,
            test: &mut impl FnMut(usize) -> bool,
        ) -> bool {
            let exits = Exits::of(factors.clone());
            let mut sinks = [(Place::Unsafe, exits.failed), (Place::Safe, exits.escaped)].into_iter();
            sinks.all(|(place, mass)| mass.is_none() || test(model.frame.state(place))) && all_nodes(factors, 0, test)
        }
        let model = self.loaded.model;
        if !model.frame.is_live(state) {
            return test(state);
        }
        self.loaded.load(state, Some(action));
        if !all(model, self.loaded.factors(action), &mut test) {
            return false;
        }
        !self.loaded.factors(action).any(|factor| factor.head.cut) || {
            model.whole_factors(state, action, Detail::Support, &mut self.loaded.scratch, &mut self.whole);
            all(model, (0..model.channels.len()).map(|channel| self.whole.get(channel)), &mut test)
        }
    }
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

impl Kernel for Factored<'_> {
    fn actions(&self, state: usize) -> usize {
        self.loaded.model.frame.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let mut result = values[state];
        if self.loaded.model.frame.is_live(state) {
            self.loaded.load(state, Some(action));
            self.arch.dispatch(
                #[inline(always)]
                || self.contract(action..action + 1, values, |_, mean| result = mean),
            );
        }
        result
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        let mut least = f64::INFINITY;
        self.all_successors(state, action, |successor| {
            least = least.min(values[successor]);
            least > floor
        });
        least
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        self.all_successors(state, action, |successor| set.contains(successor))
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        out.clear();
        if !self.loaded.model.frame.is_live(state) {
            return out.push(values[state]);
        }
        out.resize(self.actions(state), f64::NEG_INFINITY);
        self.loaded.load(state, None);
        let actions = (0..out.len()).filter(|&action| live.contains(action));
        self.arch.dispatch(
            #[inline(always)]
            || self.contract(actions, values, |action, mean| out[action] = mean),
        );
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let mut means = std::mem::take(&mut self.means);
        self.expectations(state, live, values, &mut means);
        let best = Choice::best(&means);
        self.means = means;
        best
    }
}

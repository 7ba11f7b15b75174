//! Holds all the actions of a state against a set at once, where each axis has a factor of its own.

use safeset_mdp::StateSet;
use smallvec::SmallVec;

use super::Product;
use super::factor::{Factor, all_nodes};
use super::hull::Hull;
use super::loaded::Loaded;

pub(super) fn has_stored_axes(model: &Product) -> bool {
    model.channels.iter().all(|channel| channel.stored.is_some() && channel.integrator.axes.len() == 1)
}

/// Working memory for the loaded state of a model that [has stored axes](has_stored_axes).
#[derive(Default)]
pub(super) struct Clearance {
    hulls: Vec<Hull>,
    /// The action that was asked about last.
    action: Option<usize>,
    /// The cells of the hull of the last axis that lie in the set on every line that this action reaches, a bit each.
    clear: Vec<u64>,
}

impl Clearance {
    /// Whether a box in `set` holds all that any action reaches. Where not, all may still stay.
    pub(super) fn lies_deep_in(&mut self, loaded: &Loaded, set: &StateSet) -> bool {
        let model = loaded.model;
        let mut are_all_listed = true;
        self.hulls.clear();
        self.action = None;
        for (number, channel) in model.channels.iter().enumerate() {
            let factors = channel.dependence.actions().iter().map(|&action| loaded.factor(number, action));
            are_all_listed &= factors.clone().all(Factor::is_all_listed);
            self.hulls.push(Hull::of(factors, model.frame.system.grid.stride(channel.integrator.axes[0])));
        }
        are_all_listed && is_box_within(&self.hulls, 0, set)
    }

    /// After that, whether one action stays in the same `set`, unless it reaches more than the nodes that it lists.
    pub(super) fn stays(&mut self, loaded: &Loaded, action: usize, set: &StateSet) -> Option<bool> {
        let channels = &loaded.model.channels;
        let (last, hull) = (channels.len() - 1, self.hulls[channels.len() - 1]);
        if hull.stride != 1 || !loaded.factors(action).all(Factor::is_all_listed) {
            return None;
        }
        let has_same_lines = |other: usize| {
            channels[..last].iter().all(|own| own.dependence.action_class(action) == own.dependence.action_class(other))
        };
        if !self.action.replace(action).is_some_and(has_same_lines) {
            self.clear.clear();
            self.clear.resize(hull.length.div_ceil(64), u64::MAX);
            let others: SmallVec<[Factor; 8]> = loaded.factors(action).take(last).collect();
            all_nodes(&others, hull.first, &mut |first| {
                for (word, clear) in self.clear.iter_mut().enumerate() {
                    *clear &= set.window(first + 64 * word);
                }
                true
            });
        }
        let mut cells = loaded.factor(last, action).offsets.iter().map(|&offset| offset as usize - hull.first);
        Some(cells.all(|cell| self.clear[cell / 64] >> (cell % 64) & 1 != 0))
    }
}

/// Whether `set` has every node of the box that some `hulls` span, offset by `base`. None may be empty.
fn is_box_within(hulls: &[Hull], base: usize, set: &StateSet) -> bool {
    match *hulls {
        [] => set.contains(base),
        [Hull { first, stride: 1, length }] => set.has_all(base + first..base + first + length),
        [Hull { first, stride, length }, ref rest @ ..] => {
            (0..length).all(|index| is_box_within(rest, base + first + index * stride, set))
        }
    }
}

//! Finds the factors of one state, stored or computed.

use super::Product;
use super::density::Detail;
use super::factor::{Factor, Factors};
use super::integrate::Scratch;

/// The factors of the state in hand.
pub(super) struct Loaded<'a> {
    pub(super) model: &'a Product<'a>,
    node: Option<usize>,
    /// For each channel, where the state's factors start if they are stored, or else the factors.
    firsts: Vec<usize>,
    computed: Vec<Factors>,
    /// Whether only one action's factors were computed.
    single: bool,
    pub(super) scratch: Scratch,
}

impl<'a> Loaded<'a> {
    pub(super) fn new(model: &'a Product<'a>) -> Self {
        let computed = model.channels.iter().map(|_| Factors::default()).collect();
        Loaded {
            model,
            node: None,
            firsts: vec![0; model.channels.len()],
            computed,
            single: false,
            scratch: Scratch::default(),
        }
    }

    pub(super) fn load(&mut self, node: usize, only: Option<usize>) {
        self.single = only.is_some();
        let is_new = self.node.replace(node) != Some(node);
        for (i, channel) in self.model.channels.iter().enumerate() {
            if channel.stored.is_some() {
                if is_new {
                    self.firsts[i] = channel.number(node, 0).unwrap_or(0);
                }
                continue;
            }
            self.computed[i].clear();
            for &action in if self.single { only.as_slice() } else { channel.dependence.actions() } {
                channel.integrator.push_or_fail(node, action, Detail::Bulk, &mut self.scratch, &mut self.computed[i]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn factor(&self, channel: usize, action: usize) -> Factor<'_> {
        let class = self.model.channels[channel].dependence.action_class(action);
        match &self.model.channels[channel].stored {
            Some(factors) => factors.get(self.firsts[channel] + class),
            None => self.computed[channel].get(if self.single { 0 } else { class }),
        }
    }

    #[inline(always)]
    pub(super) fn factors(&self, action: usize) -> impl Iterator<Item = Factor<'_>> + Clone {
        (0..self.firsts.len()).map(
            #[inline(always)]
            move |channel| self.factor(channel, action),
        )
    }
}

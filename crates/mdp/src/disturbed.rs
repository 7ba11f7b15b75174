//! A game in which an adversary sees the state and the action, and then picks one of a few replies.

use std::collections::HashMap;

use crate::{Kernel, Replied, Replies, Selected, StateSet, Transitions};

#[doc(hidden)]
pub struct Disturbed<'a> {
    joint: Box<dyn Transitions + 'a>,
    replies: Replies,
    /// Where the states have only some actions: each distinct list of them, and that of each state.
    lists: Vec<Vec<u32>>,
    kinds: Vec<Option<u32>>,
}

impl<'a> Disturbed<'a> {
    /// The actions of `joint` are the pairs of an action and one of so many `replies`, which change fastest.
    /// A state with no choice may have just one.
    pub fn new(joint: Box<dyn Transitions + 'a>, replies: usize) -> Self {
        let mut lists = Vec::new();
        let mut kinds = Vec::new();
        if joint.is_restricted() {
            let mut known = HashMap::new();
            for state in 0..joint.states() {
                kinds.push(joint.listed(state).map(|pairs| {
                    *known.entry((pairs.as_ptr().addr(), pairs.len())).or_insert_with(|| {
                        lists.push(pairs.iter().step_by(replies).map(|pair| pair / replies as u32).collect());
                        lists.len() as u32 - 1
                    })
                }));
            }
        }
        Disturbed { joint, replies: Replies::all(replies), lists, kinds }
    }

    /// The MDP in which one player picks both the action and the reply.
    pub fn joint(&self) -> &dyn Transitions {
        &*self.joint
    }

    pub fn actions(&self, state: usize) -> usize {
        self.joint.actions(state).div_ceil(self.replies.count)
    }

    pub fn replies(&self, state: usize) -> usize {
        self.joint.actions(state).min(self.replies.count)
    }

    pub fn most_replies(&self) -> usize {
        self.replies.count
    }

    /// The action of [`Disturbed::joint`] that stands for an action and a reply.
    #[inline]
    pub fn pair(&self, action: usize, reply: usize) -> usize {
        action * self.replies.count + reply
    }

    /// See [`Transitions::listed`].
    pub fn listed(&self, state: usize) -> Option<&[u32]> {
        Some(&self.lists[(*self.kinds.get(state)?)? as usize])
    }

    pub(crate) fn replied<'k>(&'k self, joint: Box<dyn Kernel + 'k>) -> Replied<'k, dyn Kernel + 'k> {
        Replied::new(joint, &self.replies)
    }

    /// The adversary's MDP against `policy`, whose actions are the replies. Only the `running` states move.
    pub fn against<'s>(&'s self, policy: &'s [u32], running: &'s StateSet) -> impl Transitions + 's {
        Selected {
            all: self.joint(),
            running,
            actions: |state| self.replies(state),
            origin: |state: usize, reply| self.pair(policy[state] as usize, reply),
        }
    }
}

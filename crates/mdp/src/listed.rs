//! From the actions that each state has, back to their numbers among all of a system's.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Decided, Model, Permitted, Solution, Stopped, Watch};

/// The states that one thread takes at a time.
const BATCH: usize = 1 << 14;

/// States that follow one another, and have the same actions [listed](crate::Transitions::listed).
#[doc(hidden)]
pub struct Listing<'a> {
    pub states: Range<usize>,
    pub listed: Option<&'a [u32]>,
}

fn among_all(listed: &[u32], action: u32) -> u32 {
    listed.get(action as usize).copied().unwrap_or(0)
}

impl Solution {
    /// Renumbers its actions, if the states of `mdp` have only some: see [`crate::Transitions::listed`].
    #[doc(hidden)]
    pub fn renumber(&mut self, mdp: Model, watch: &Watch) -> Result<(), Stopped> {
        renumber(mdp, &mut self.policy, &mut self.permitted, watch)
    }
}

impl Decided {
    /// Likewise.
    pub fn renumber(&mut self, mdp: Model, watch: &Watch) -> Result<(), Stopped> {
        renumber(mdp, std::slice::from_mut(&mut self.policy), std::slice::from_mut(&mut self.permitted), watch)
    }
}

impl Model<'_> {
    /// The number among all of one `action` of a state.
    #[inline]
    pub fn among_all(self, state: usize, action: u32) -> u32 {
        self.listed(state).map_or(action, |listed| among_all(listed, action))
    }

    /// Renumbers bare `policies`.
    pub fn renumber(self, policies: &mut [Vec<u32>]) {
        if !self.is_restricted() {
            return;
        }
        for policy in policies {
            policy.par_chunks_mut(BATCH).enumerate().for_each(|(batch, policy)| {
                let first = batch * BATCH;
                for Listing { states, listed } in self.listings(first..first + policy.len()) {
                    let Some(listed) = listed else { continue };
                    for action in &mut policy[states.start - first..states.end - first] {
                        *action = among_all(listed, *action);
                    }
                }
            });
        }
    }
}

fn renumber(mdp: Model, policies: &mut [Vec<u32>], permitted: &mut [Permitted], watch: &Watch) -> Result<(), Stopped> {
    if !mdp.is_restricted() {
        return Ok(());
    }
    watch.check_cancelled()?;
    mdp.renumber(policies);
    for permitted in permitted {
        permitted.renumber(mdp);
    }
    Ok(())
}

//! From the actions that each state has, back to their numbers among all of a system's.

use rayon::prelude::*;

use crate::{Decided, Model, Permitted, Solution, Stopped, Watch};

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
        self.listed(state).map_or(action, |listed| listed.get(action as usize).copied().unwrap_or(0))
    }

    /// Renumbers bare `policies`.
    pub fn renumber(self, policies: &mut [Vec<u32>]) {
        if !self.is_restricted() {
            return;
        }
        for policy in policies {
            policy.par_iter_mut().enumerate().with_min_len(1 << 14).for_each(|(state, action)| {
                *action = self.among_all(state, *action);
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
        *permitted = permitted.renumbered(|state| mdp.listed(state));
    }
    Ok(())
}

//! From the actions that each state has, back to their numbers among all of a system's.

use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::masks::{Masks, Numbered, unite};
use crate::{Decided, Live, Marks, Model, Permitted, Solution, Stopped, Watch};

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

impl Permitted {
    /// A state with no list gets no actions.
    fn number_among_all(&mut self, mdp: Model) {
        let batches = self.kinds.par_chunks_mut(BATCH).enumerate();
        let parts = batches.map(|(batch, kinds)| renumber_kinds(mdp, batch * BATCH, kinds, &self.masks));
        self.masks = unite(parts.collect());
    }
}

/// Those of the states from a `first` on, which stood for the masks from `before`.
fn renumber_kinds<'a>(mdp: Model, first: usize, kinds: &'a mut [u32], before: &[Vec<u64>]) -> Numbered<'a> {
    let (mut masks, mut marks) = (Masks::new(), Marks::default());
    let mut known = HashMap::default();
    for Listing { states, listed } in mdp.listings(first..first + kinds.len()) {
        let listed = listed.unwrap_or_default();
        for run in kinds[states.start - first..states.end - first].chunk_by_mut(|a, b| a == b) {
            let number = *known.entry((run[0], listed.as_ptr().addr(), listed.len())).or_insert_with(|| {
                marks.clear(listed.last().map_or(0, |&last| last as usize + 1));
                for own in Live::Only(&before[run[0] as usize]).among(listed.len()) {
                    marks.mark(listed[own] as usize);
                }
                masks.number(marks.words())
            });
            run.fill(number);
        }
    }
    Numbered { kinds, masks }
}

fn renumber(mdp: Model, policies: &mut [Vec<u32>], permitted: &mut [Permitted], watch: &Watch) -> Result<(), Stopped> {
    if !mdp.is_restricted() {
        return Ok(());
    }
    watch.check_cancelled()?;
    mdp.renumber(policies);
    for permitted in permitted {
        permitted.number_among_all(mdp);
    }
    Ok(())
}

//! What stays only for programs that were written against an earlier release.

use std::io::{self, Write};

use crate::waves::stretch_length;
use crate::{Choice, Permitted, StateSet, Stopped, Support, Sweep, Sweeper, Transitions, Watch, Workers, Writer};

const UNWATCHED: &str = "nothing can cancel the default watch";

/// Writes the first `states` states of `mdp`, which lead to no others, in Storm's DRN format.
pub fn write_drn(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    out: &mut impl Write,
) -> io::Result<()> {
    Writer { mdp, states, labels, file: None, reward: None }.drn(out)
}

/// Writes the same as PRISM's `.tra` and `.lab` files.
pub fn write_prism(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    tra: &mut impl Write,
    lab: &mut impl Write,
) -> io::Result<()> {
    let writer = Writer { mdp, states, labels, file: None, reward: None };
    writer.prism_transitions(tra)?;
    writer.prism_labels(lab)
}

impl Sweeper<'_> {
    /// One sweep over all actions. `update` gets each state with its value, and its backup.
    pub fn improve(
        &self,
        states: &[u32],
        sweep: u64,
        values: &mut [f64],
        mut update: impl FnMut(usize, &mut f64, Choice),
    ) {
        // `update` need not be `Send`, so it stays on this thread.
        let mut choices = Vec::new();
        for wave in waves(states, sweep) {
            self.kernels.map(wave, &mut choices, |kernel, state| kernel.backup(state, crate::Live::All, values));
            for (&state, &choice) in wave.iter().zip(&choices) {
                update(state as usize, &mut values[state as usize], choice);
            }
        }
    }

    /// One sweep under `policy`, in which `value` turns a state's expectation into its new value.
    /// Returns the largest change.
    pub fn follow(
        &self,
        states: &[u32],
        sweep: u64,
        policy: &[u32],
        values: &mut [f64],
        value: impl Fn(usize, f64) -> f64 + Sync,
    ) -> f64 {
        let value = |state, _, mean| value(state, mean);
        Sweep { states, number: sweep, watch: &Watch::default() }.follow(self, policy, values, value).expect(UNWATCHED)
    }

    /// The largest set of `kept` and some of `open` in which each state of `open` has an action
    /// whose successors all lie in the set. `policy` gets those actions.
    pub fn largest_invariant_subset(
        &self,
        open: &StateSet,
        kept: Option<&StateSet>,
        policy: &mut [u32],
        watch: &Watch,
    ) -> Result<StateSet, Stopped> {
        Support { operator: self, watch }.largest_invariant_subset(open, kept, policy)
    }

    /// `goal`, and the states of `through` that can reach it, by actions that surely stay `within`
    /// a set if one is given. For those states `policy` gets an action that may move closer.
    pub fn states_reaching(
        &self,
        goal: &StateSet,
        through: &StateSet,
        within: Option<&StateSet>,
        policy: &mut [u32],
        watch: &Watch,
    ) -> Result<StateSet, Stopped> {
        let support = Support { operator: self, watch };
        match within {
            Some(within) => support.states_reaching_within(goal, through, within, policy),
            None => support.states_reaching(goal, through, policy),
        }
    }
}

impl Permitted {
    /// Asks `flags` which actions each of `listed` may take. The other states get none.
    /// Whatever else it finds for each of them is returned too.
    pub fn build<W: Send, T: Send + Clone + Default>(
        workers: &Workers<W>,
        states: usize,
        listed: &[u32],
        flags: impl Fn(&mut W, usize, &mut Vec<bool>) -> T + Sync,
    ) -> (Permitted, Vec<T>) {
        Permitted::asking(workers, states, listed, &Watch::default(), flags).expect(UNWATCHED)
    }
}

/// The waves of sweep number `sweep`. Sweeps alternate in direction.
pub fn waves(states: &[u32], sweep: u64) -> impl Iterator<Item = &[u32]> {
    let mut waves = states.chunks(stretch_length(states));
    std::iter::from_fn(move || if sweep.is_multiple_of(2) { waves.next() } else { waves.next_back() })
}

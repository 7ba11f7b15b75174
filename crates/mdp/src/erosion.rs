//! Wears a set down to a fixed point. Every graph pass is made of this.

use std::collections::VecDeque;

use rayon::prelude::*;

use crate::{Ready, Row, Slots, StateSet, Stopped, Sweep, Transitions, Watch, Workers};

/// The most edges that are worth keeping in memory to save rounds.
const MOST_EDGES: f64 = 2e8;

/// What one look at a state finds.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    /// Whether the state leaves the set.
    pub leaves: bool,
    /// The action that shows it, or that shows why not.
    pub witness: u32,
}

impl Verdict {
    /// The state stays if there is a witness.
    pub fn stays_by(witness: Option<usize>) -> Verdict {
        Verdict { leaves: witness.is_none(), witness: witness.unwrap_or(0) as u32 }
    }

    /// The state leaves if there is a witness.
    pub fn leaves_by(witness: Option<usize>) -> Verdict {
        Verdict { leaves: witness.is_some(), witness: witness.unwrap_or(0) as u32 }
    }
}

/// A set that is being worn down, and the latest witness of each state.
pub struct Eroded<'a> {
    /// The set.
    pub set: &'a mut StateSet,
    /// A witness for every state.
    pub witnesses: &'a mut [u32],
}

/// Removes states of `open` from a set until `look`, given a state, its last witness and the set,
/// lets all the rest stay.
///
/// It goes in rounds, which need no predecessors. A long chain would take a round for each state,
/// so once the rounds have cost as much as listing the predecessors in `rows`, it lists them.
pub fn erode<W: Send>(
    workers: &Workers<W>,
    rows: Option<&dyn Transitions>,
    open: Vec<u32>,
    eroded: Eroded,
    watch: &Watch,
    look: impl Fn(&mut W, usize, usize, &StateSet) -> Verdict + Sync,
) -> Result<(), Stopped> {
    erode_with(workers, |_, _| Ready::Usual(workers), rows, open, eroded, watch, look)
}

/// The same, where each round has the workers that are `ready` for its states and its set.
pub(crate) fn erode_with<'w, W: Send + 'w>(
    workers: &Workers<W>,
    ready: impl Fn(&[u32], &StateSet) -> Ready<'w, W>,
    rows: Option<&dyn Transitions>,
    mut open: Vec<u32>,
    eroded: Eroded,
    watch: &Watch,
    look: impl Fn(&mut W, usize, usize, &StateSet) -> Verdict + Sync,
) -> Result<(), Stopped> {
    for round in 0u64.. {
        watch.check()?;
        let witnesses = Slots::new(eroded.witnesses);
        let leaves = |worker: &mut W, set: &StateSet, state| {
            let verdict = look(worker, state, witnesses.get(state) as usize, set);
            witnesses.set(state, verdict.witness);
            verdict.leaves
        };
        let sweep = Sweep { states: &open, number: round, watch };
        let changed = sweep.sift(&ready(&open, eroded.set), eroded.set, leaves)?;
        if !changed {
            break;
        }
        open = members_among(&open, eroded.set);
        if let Some(mdp) = rows
            && predecessors_pay(mdp, &open, round, watch)
        {
            return workers.with(|worker| {
                let look = |state, witness, set: &StateSet| look(worker, state, witness, set);
                erode_by_predecessors(mdp, &open, eroded, watch, look)
            });
        }
    }
    Ok(())
}

fn members_among(states: &[u32], set: &StateSet) -> Vec<u32> {
    let members = |states: &[u32]| {
        let mut members = states.to_vec();
        members.retain(|&state| set.contains(state as usize));
        members
    };
    states.par_chunks(1 << 14).with_max_len(1).map(members).collect::<Vec<_>>().concat()
}

/// Whether so many `rounds` have cost as much as listing the predecessors of `open`, and there is room for that.
fn predecessors_pay(mdp: &dyn Transitions, open: &[u32], rounds: u64, watch: &Watch) -> bool {
    const PATIENCE: u64 = 32;
    if rounds < PATIENCE || !rounds.is_power_of_two() {
        return false;
    }
    let entries = mdp.entries_per_state(open);
    let edges = entries * open.len() as f64;
    rounds as f64 > entries && edges < MOST_EDGES && watch.affords(8.0 * edges + 40.0 * mdp.states() as f64)
}

fn erode_by_predecessors(
    mdp: &dyn Transitions,
    open: &[u32],
    eroded: Eroded,
    watch: &Watch,
    mut look: impl FnMut(usize, usize, &StateSet) -> Verdict,
) -> Result<(), Stopped> {
    let mut predecessors = vec![Vec::new(); mdp.states()];
    let mut row = Row::default();
    let mut queued = StateSet::empty(mdp.states());
    for &state in open {
        watch.check()?;
        queued.set(state as usize, true);
        for action in 0..mdp.actions(state as usize) {
            mdp.row(state as usize, action, &mut row);
            for (successor, _) in row.iter() {
                if predecessors[successor].last() != Some(&state) {
                    predecessors[successor].push(state);
                }
            }
        }
    }
    let mut queue: VecDeque<usize> = queued.iter().collect();
    while let Some(state) = queue.pop_front() {
        watch.check_cancelled()?;
        queued.set(state, false);
        let verdict = look(state, eroded.witnesses[state] as usize, eroded.set);
        eroded.witnesses[state] = verdict.witness;
        if !verdict.leaves {
            continue;
        }
        eroded.set.set(state, false);
        for before in predecessors[state].iter().map(|&before| before as usize) {
            if eroded.set.contains(before) && !queued.contains(before) {
                queued.set(before, true);
                queue.push_back(before);
            }
        }
    }
    Ok(())
}

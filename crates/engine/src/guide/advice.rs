//! What a coarse grid prefers, as the states of a fine one take it.

use rayon::prelude::*;
use safeset_abstraction::{SINKS, margins};
use safeset_mdp::{Listing, Live, Model, Onward, Permitted, Solution, StateSet, Stopped, level_run};
use safeset_model::System;
use safeset_solvers_avr::{Effort, Ties};

use super::Sketch;
use super::nearest::Distances;
use super::surroundings::{Surroundings, Vicinity};
use crate::cells::{Cells, STRETCH};
use crate::controller::extend;

/// Stands for none in a list of actions, which can then be compared as vectors.
const NO_ACTION: u32 = u32::MAX;

pub(crate) struct Advice<'a> {
    cells: Cells,
    /// The action of each coarse node, if it has one, by its number among all.
    ///
    /// In a mission a fine node can lie in other regions than its coarse one, and so move on to another stage. There is
    /// therefore a table for each stage that is moved to.
    tables: Vec<Vec<Option<u32>>>,
    /// Of the fine states of a mission.
    onward: Option<&'a [Onward]>,
    distances: Distances,
    system: &'a System,
    purpose: Purpose,
}

/// What the advice is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// To keep from the edge. A state prefers the actions that its [`Surroundings`] permit too.
    Margin,
    /// To get somewhere. A state that strayed from it without need might never arrive.
    Progress,
}

/// The ties of a fine grid.
#[derive(Clone, Copy)]
struct Fine<'f> {
    mdp: Model<'f>,
    permitted: &'f Permitted,
    states: &'f StateSet,
    surroundings: Option<&'f Surroundings<'f>>,
}

/// One thread's working memory, and the states for which it has found no advice.
#[derive(Default)]
struct Room {
    preferences: Vec<u32>,
    contrasts: Vec<u32>,
    vicinity: Vicinity,
    unadvised: Vec<u32>,
}

impl<'a> Advice<'a> {
    /// The `policy` of the `known` states of a `sketch`, which spreads to the nodes beside them.
    pub(crate) fn new(sketch: &Sketch<'_, 'a>, known: &StateSet, policy: &[u32], purpose: Purpose) -> Self {
        let (system, width) = (&sketch.coarse.system, sketch.coarse.cells.coarse_width());
        let mut nodes = vec![StateSet::empty(width); sketch.stages()];
        let mut actions = vec![vec![0; width]; sketch.stages()];
        for state in known.iter() {
            let (from, node) = (state / width, state % width);
            let Some(to) = sketch.mission.map_or(Some(0), |mission| mission.coarse[state].layer()) else { continue };
            if from == to || !nodes[to].contains(node) {
                nodes[to].set(node, true);
                actions[to][node] = sketch.model.among_all(state, policy[state]);
            }
        }
        let table = |(nodes, mut actions): (StateSet, Vec<u32>)| {
            let nodes = extend(&system.grid, nodes, &mut actions);
            actions.into_iter().enumerate().map(|(node, action)| nodes.contains(node).then_some(action)).collect()
        };
        Advice {
            cells: sketch.coarse.cells.clone(),
            tables: nodes.into_iter().zip(actions).map(table).collect(),
            onward: sketch.mission.map(|mission| mission.fine),
            distances: Distances::new(system),
            system: sketch.coarse.fine,
            purpose,
        }
    }

    /// The action that it prefers at a fine `state`, which lies in the cell of that coarse `node`.
    #[inline]
    pub(super) fn preferred(&self, state: usize, node: usize) -> Option<u32> {
        let stage = self.onward.map_or(Some(0), |onward| onward[state].layer())?;
        self.tables[stage][node]
    }

    /// Does the work of [`Ties::prefer_margin`] for the fine grid's `ties`, with no target and no horizon.
    pub(crate) fn keep_away(&self, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        let choosing = ties.choosing(solution);
        let Solution { permitted, policy, .. } = solution;
        let unadvised = self.steer(ties.mdp, &permitted[0], &choosing, &mut policy[0]);
        if !unadvised.is_empty() {
            let margins = || margins(self.system).0.repeat(self.tables.len());
            let mut preference = ties.preference(margins, std::mem::take(&mut policy[0]));
            ties.refine(&mut preference, &unadvised, &permitted[0], Effort::Full)?;
            policy[0] = preference.policy;
        }
        Ok(())
    }

    /// Gives each of the `states` of `mdp` its permitted action that is nearest to the preferred one. Returns the
    /// nodes among them for which it prefers none.
    pub(crate) fn steer(&self, mdp: Model, permitted: &Permitted, states: &StateSet, policy: &mut [u32]) -> Vec<u32> {
        let surroundings = (self.purpose == Purpose::Margin).then(|| Surroundings::new(&self.system.grid, permitted));
        let fine = Fine { mdp, permitted, states, surroundings: surroundings.as_ref() };
        let width = self.cells.fine_width();
        let mut unadvised = Vec::new();
        for (stage, policy) in policy.chunks_mut(width).enumerate() {
            let stretches = policy[..width - SINKS].par_chunks_mut(STRETCH).enumerate().with_max_len(1);
            let steer = |(stretch, policy)| self.steer_from(stage * width + stretch * STRETCH, fine, policy);
            unadvised.extend(stretches.map(steer).collect::<Vec<_>>().concat());
        }
        unadvised
    }

    /// The same for a `policy` of some nodes of one stage, from the state that is `first`.
    fn steer_from(&self, first: usize, fine: Fine, policy: &mut [u32]) -> Vec<u32> {
        let mut room = Room::default();
        for listing in fine.states.runs(first..first + policy.len()).flat_map(|run| fine.mdp.listings(run)) {
            let own = &mut policy[listing.states.start - first..listing.states.end - first];
            self.steer_listing(listing, fine, &mut room, own);
        }
        room.unadvised
    }

    /// Likewise of states that have the same actions listed.
    fn steer_listing(&self, listing: Listing, fine: Fine, room: &mut Room, policy: &mut [u32]) {
        let Listing { states, listed } = listing;
        let Room { preferences, contrasts, vicinity, unadvised } = room;
        let first_node = states.start % self.cells.fine_width();
        preferences.resize(states.len(), NO_ACTION);
        self.cells.each_node(first_node..first_node + states.len(), |node, cell| {
            let place = node - first_node;
            preferences[place] = self.preferred(states.start + place, cell).unwrap_or(NO_ACTION);
        });
        contrasts.clear();
        contrasts.resize(states.len(), 0);
        if let Some(surroundings) = fine.surroundings {
            surroundings.mark_contrasts(states.clone(), contrasts);
        }
        let kinds = &fine.permitted.kinds()[states.clone()];
        let numbered_alike = |other| listed.is_none() || fine.mdp.listed(other) == listed;

        let mut place = 0;
        while place < states.len() {
            let state = states.start + place;
            let (live, length) = match fine.surroundings {
                Some(surroundings) if contrasts[place] != 0 && kinds[place] != 0 => {
                    (Live::Only(surroundings.shared(state, first_node + place, numbered_alike, vicinity)), 1)
                }
                _ => {
                    let lists = [&preferences[place..], &kinds[place..], &contrasts[place..]];
                    (fine.permitted.live(state), level_run(lists))
                }
            };
            match preferences[place] {
                NO_ACTION => unadvised.extend(state as u32..(state + length) as u32),
                preferred => policy[place..place + length].fill(self.distances.nearest(preferred, live, listed)),
            }
            place += length;
        }
    }
}

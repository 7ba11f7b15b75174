//! What a coarse grid prefers, as the states of a fine one take it.

use foldhash::HashMap;
use rayon::prelude::*;
use safeset_abstraction::SINKS;
use safeset_mdp::{Choice, Listing, Live, Model, Onward, Permitted, StateSet};

use super::Sketch;
use crate::cells::{Cells, STRETCH};
use crate::controller::extend;

pub(crate) struct Advice<'a> {
    cells: Cells,
    /// The action of each coarse node, if it has one, by its number among all.
    ///
    /// In a mission a fine node can lie in other regions than its coarse one, and so move on to another stage. There is
    /// therefore a table for each stage that is moved to.
    tables: Vec<Vec<Option<u32>>>,
    /// Of the fine states of a mission.
    onward: Option<&'a [Onward]>,
    /// The value of each input under each action, as a share of its range.
    inputs: Vec<Vec<f64>>,
    actions: usize,
}

/// What decides a node's action. Many nodes share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Case {
    kind: u32,
    preferred: u32,
    /// Where its list of allowed actions is.
    listed: usize,
}

fn as_shares_of_their_range(values: Vec<f64>) -> Vec<f64> {
    let range = values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
    values.iter().map(|value| if range > 0.0 { value / range } else { 0.0 }).collect()
}

impl<'a> Advice<'a> {
    /// The `policy` of the `known` states of a `sketch`, which spreads to the nodes beside them.
    pub(crate) fn new(sketch: &Sketch<'_, 'a>, known: &StateSet, policy: &[u32]) -> Self {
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
            inputs: system.input_columns().into_iter().map(as_shares_of_their_range).collect(),
            actions: system.actions(),
        }
    }

    /// The action that it prefers at a fine `state`, which lies in the cell of that coarse `node`.
    #[inline]
    pub(super) fn preferred(&self, state: usize, node: usize) -> Option<u32> {
        let stage = self.onward.map_or(Some(0), |onward| onward[state].layer())?;
        self.tables[stage][node]
    }

    /// Gives each of the `states` of `mdp` its permitted action that is nearest to the preferred one. Returns the
    /// nodes among them for which it prefers none.
    pub(crate) fn steer(&self, mdp: Model, permitted: &Permitted, states: &StateSet, policy: &mut [u32]) -> Vec<u32> {
        let width = self.cells.fine_width();
        let mut unadvised = Vec::new();
        for (stage, policy) in policy.chunks_mut(width).enumerate() {
            let stretches = policy[..width - SINKS].par_chunks_mut(STRETCH).enumerate();
            let steer =
                |(stretch, policy)| self.steer_from(stage * width + stretch * STRETCH, mdp, permitted, states, policy);
            unadvised.extend(stretches.map(steer).collect::<Vec<_>>().concat());
        }
        unadvised
    }

    /// The same for a `policy` of some nodes of one stage, from the state that is `first`.
    fn steer_from(
        &self,
        first: usize,
        mdp: Model,
        permitted: &Permitted,
        states: &StateSet,
        policy: &mut [u32],
    ) -> Vec<u32> {
        let stage_start = first - first % self.cells.fine_width();
        let mut unadvised = Vec::new();
        let mut known = HashMap::default();
        let mut last = None;
        let mut action = 0;
        for Listing { states: run, listed } in
            states.runs(first..first + policy.len()).flat_map(|run| mdp.listings(run))
        {
            let address = listed.map_or(0, |own| own.as_ptr().addr());
            self.cells.each_node(run.start - stage_start..run.end - stage_start, |node, nearest| {
                let state = stage_start + node;
                let Some(preferred) = self.preferred(state, nearest) else { return unadvised.push(state as u32) };
                let case = Case { kind: permitted.kind(state), preferred, listed: address };
                if last.replace(case) != Some(case) {
                    let live = permitted.live(state);
                    action = if listed.is_none() && live.contains(preferred as usize) {
                        preferred
                    } else {
                        *known.entry(case).or_insert_with(|| self.nearest(preferred, live, listed))
                    };
                }
                policy[state - first] = action;
            });
        }
        unadvised
    }

    fn nearest(&self, preferred: u32, live: Live, listed: Option<&[u32]>) -> u32 {
        let distance = |action: usize| {
            let number = listed.map_or(action, |listed| listed[action] as usize);
            self.inputs.iter().map(|values| (values[number] - values[preferred as usize]).powi(2)).sum::<f64>()
        };
        let mut nearest = Choice::NONE;
        for action in live.among(listed.map_or(self.actions, <[u32]>::len)) {
            nearest.consider(action, -distance(action));
        }
        nearest.action
    }
}

//! Breaks the ties of a large grid by what a coarse one prefers.
//!
//! Which way leads from the edge does not depend on the fineness of the grid. What is permitted does, so each node takes
//! the permitted input that is nearest to the coarse grid's.

use foldhash::HashMap;
use rayon::prelude::*;
use safeset_abstraction::{Recipe, margins};
use safeset_mdp::{Choice, Live, Model, Permitted, StateSet, Watch};
use safeset_model::System;
use safeset_solvers_avr::Ties;

use crate::coarse::Coarse;

/// The states that one thread takes at a time.
const STRETCH: usize = 1 << 15;

pub(crate) struct Guide<'a> {
    coarse: Coarse<'a>,
    /// The action of each of its nodes, by its number among all. One outside the constraint has none.
    policy: Vec<Option<u32>>,
    /// The value of each input under each action, as a share of its range.
    inputs: Vec<Vec<f64>>,
}

/// What decides a node's action. Many nodes share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Case {
    kind: u32,
    preferred: u32,
    /// Where its list of allowed actions is.
    listed: usize,
}

impl<'a> Guide<'a> {
    /// Gives `None` unless the grid is large.
    pub(crate) fn of(system: &'a System, recipe: Recipe, reach_avoid: bool, watch: &Watch) -> Option<Self> {
        let coarse = Coarse::small(system, recipe)?;
        let watch = &watch.without_deadline().observed_by(&|_| {});
        let policy = coarse.with_model(recipe, reach_avoid, watch, |mdp, question| {
            let mut policy = Ties { mdp, question, watch }.prefer_freely(margins(&coarse.system).0).ok()?;
            for (state, action) in policy.iter_mut().enumerate() {
                *action = mdp.listed(state).and_then(|listed| listed.get(*action as usize)).map_or(*action, |&own| own);
            }
            let known = crate::controller::extend(&coarse.system.grid, question.running(), &mut policy);
            Some(
                policy.into_iter().enumerate().map(|(state, action)| known.contains(state).then_some(action)).collect(),
            )
        })?;
        let scaled = |values: Vec<f64>| {
            let range =
                values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
            values.iter().map(|value| if range > 0.0 { value / range } else { 0.0 }).collect()
        };
        Some(Guide { coarse, policy, inputs: system.input_columns().into_iter().map(scaled).collect() })
    }

    /// Gives each of `states` of `mdp` its permitted action that is nearest to the preferred one.
    pub(crate) fn steer(&self, mdp: Model, permitted: &Permitted, states: &StateSet, policy: &mut [u32]) {
        let nodes = mdp.states() - safeset_abstraction::SINKS;
        let is_restricted = mdp.is_restricted();
        policy[..nodes].par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, policy)| {
            let first = stretch * STRETCH;
            let mut known = HashMap::default();
            let mut last = None;
            let mut action = 0;
            for run in states.runs(first..first + policy.len()) {
                self.coarse.each_node(run, |node, nearest| {
                    let Some(preferred) = self.policy[nearest] else { return };
                    let listed = if is_restricted { mdp.listed(node) } else { None };
                    let address = listed.map_or(0, |own| own.as_ptr().addr());
                    let case = Case { kind: permitted.kind(node), preferred, listed: address };
                    if last.replace(case) != Some(case) {
                        let live = permitted.live(node);
                        action = if listed.is_none() && live.contains(preferred as usize) {
                            preferred
                        } else {
                            *known.entry(case).or_insert_with(|| self.nearest(preferred, live, listed))
                        };
                    }
                    policy[node - first] = action;
                });
            }
        });
    }

    fn nearest(&self, preferred: u32, live: Live, listed: Option<&[u32]>) -> u32 {
        let distance = |action: usize| {
            let number = listed.map_or(action, |listed| listed[action] as usize);
            self.inputs.iter().map(|values| (values[number] - values[preferred as usize]).powi(2)).sum::<f64>()
        };
        let actions = 0..listed.map_or(self.coarse.system.actions(), <[u32]>::len);
        let mut nearest = Choice::NONE;
        for action in actions.filter(|&action| live.contains(action)) {
            nearest.consider(action, -distance(action));
        }
        nearest.action
    }
}

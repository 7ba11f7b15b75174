//! Breaks the ties of a large grid by what a coarse one prefers.
//!
//! Which way leads from the edge does not depend on the fineness of the grid. What is permitted does, so each node takes
//! the permitted input that is nearest to the coarse grid's.

use foldhash::HashMap;
use rayon::prelude::*;
use safeset_abstraction::{Recipe, SINKS, margins};
use safeset_mdp::{Choice, Live, Model, Onward, Permitted, Solution, StateSet, Stopped, Watch, copy_of};
use safeset_model::System;
use safeset_solvers_avr::Ties;

use crate::coarse::Coarse;
use crate::controller::extend;

/// The states that one thread takes at a time.
const STRETCH: usize = 1 << 15;

/// One in so many nodes is a few.
const FEW: usize = 32;

/// The action that each node of a coarse grid prefers, if any, by its number among all.
pub(crate) struct Advice(Vec<Option<u32>>);

pub(crate) struct Guide<'a> {
    coarse: Coarse<'a>,
    /// A mission has one for each stage that a step can lead to.
    advice: Vec<Advice>,
    /// For a mission, where each state's step leads.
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

impl Advice {
    /// The `actions` of the `known` nodes, which spread to those beside them.
    pub(crate) fn new(coarse: &Coarse, known: StateSet, mut actions: Vec<u32>) -> Advice {
        let known = extend(&coarse.system.grid, known, &mut actions);
        Advice(actions.into_iter().enumerate().map(|(node, action)| known.contains(node).then_some(action)).collect())
    }
}

/// The number among all of a state's own `action`.
pub(crate) fn among_all(mdp: Model, state: usize, action: u32) -> u32 {
    mdp.listed(state).and_then(|listed| listed.get(action as usize)).map_or(action, |&number| number)
}

/// Where few states are `choosing`, it is they that are quicker to rank.
pub(crate) fn may_pay(system: &System, choosing: &StateSet) -> bool {
    FEW * choosing.count() > system.grid.nodes()
}

impl<'a> Guide<'a> {
    /// Gives `None` unless the grid is large.
    pub(crate) fn of(system: &'a System, recipe: Recipe, reach_avoid: bool, watch: &Watch) -> Option<Self> {
        let coarse = Coarse::small(system, recipe)?;
        let watch = &watch.without_deadline().observed_by(&|_| {});
        let advice = coarse.with_model(recipe, reach_avoid, watch, |mdp, question| {
            // A target that lies between its nodes shows no way.
            if question.target.as_ref().is_some_and(|target| target.count() == 0) {
                return None;
            }
            let policy = Ties { mdp, question, watch }.prefer_freely(margins(&coarse.system).0).ok()?;
            let actions = policy.iter().enumerate().map(|(state, &action)| among_all(mdp, state, action)).collect();
            Some(Advice::new(&coarse, question.running(), actions))
        })?;
        Some(Guide::new(coarse, system, advice))
    }

    /// One whose `advice` is about the inputs of `chooser`.
    pub(crate) fn new(coarse: Coarse<'a>, chooser: &System, advice: Advice) -> Self {
        Guide::with(coarse, chooser, vec![advice], None)
    }

    /// For a mission, whose states each go by the `advice` for the stage that they move `onward` to.
    pub(crate) fn by_stage(coarse: Coarse<'a>, chooser: &System, advice: Vec<Advice>, onward: &'a [Onward]) -> Self {
        Guide::with(coarse, chooser, advice, Some(onward))
    }

    fn with(coarse: Coarse<'a>, chooser: &System, advice: Vec<Advice>, onward: Option<&'a [Onward]>) -> Self {
        let scaled = |values: Vec<f64>| {
            let range =
                values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
            values.iter().map(|value| if range > 0.0 { value / range } else { 0.0 }).collect()
        };
        let inputs = chooser.input_columns().into_iter().map(scaled).collect();
        Guide { coarse, advice, onward, inputs, actions: chooser.actions() }
    }

    /// Whether it has a preference at a state.
    pub(crate) fn advises(&self, state: usize) -> bool {
        let nodes = self.coarse.fine_nodes();
        let node = state % (nodes + SINKS);
        node < nodes && self.preferred(state, self.coarse.node(node)).is_some()
    }

    /// At a `state` that is `nearest` to that node of the coarse grid.
    #[inline]
    fn preferred(&self, state: usize, nearest: usize) -> Option<u32> {
        let stage = self.onward.map_or(Some(0), |onward| onward[state].layer())?;
        self.advice[stage].0[nearest]
    }

    /// Breaks the `ties` of a solution with no horizon.
    pub(crate) fn break_ties(&self, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        let choosing = ties.choosing(solution);
        // Any permitted action is safe, so only arrival needs the solver's own to fall back on.
        let own = &mut solution.policy[0];
        let mut policy = if ties.question.target.is_some() { copy_of(own) } else { std::mem::take(own) };
        self.steer(ties.mdp, &solution.permitted[0], &choosing, &mut policy);
        ties.take(policy, solution)
    }

    /// The preferred action of every state, or else the first.
    pub(crate) fn freely(&self) -> Vec<u32> {
        let nodes = self.coarse.fine_nodes();
        let mut policy = vec![0; nodes + SINKS];
        self.coarse.each_node(0..nodes, |node, nearest| policy[node] = self.preferred(node, nearest).unwrap_or(0));
        policy
    }

    /// Gives each of `states` of `mdp` its permitted action that is nearest to the preferred one.
    pub(crate) fn steer(&self, mdp: Model, permitted: &Permitted, states: &StateSet, policy: &mut [u32]) {
        let nodes = self.coarse.fine_nodes();
        for (stage, policy) in policy.chunks_mut(nodes + SINKS).enumerate() {
            policy[..nodes].par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, policy)| {
                self.steer_from(stage * (nodes + SINKS) + stretch * STRETCH, mdp, permitted, states, policy);
            });
        }
    }

    /// The same for a `policy` of some nodes of one stage, from the state that is `first`.
    fn steer_from(&self, first: usize, mdp: Model, permitted: &Permitted, states: &StateSet, policy: &mut [u32]) {
        let stage_start = first - first % (self.coarse.fine_nodes() + SINKS);
        let is_restricted = mdp.is_restricted();
        let mut known = HashMap::default();
        let mut last = None;
        let mut action = 0;
        for run in states.runs(first..first + policy.len()) {
            self.coarse.each_node(run.start - stage_start..run.end - stage_start, |node, nearest| {
                let state = stage_start + node;
                let Some(preferred) = self.preferred(state, nearest) else { return };
                let listed = if is_restricted { mdp.listed(state) } else { None };
                let address = listed.map_or(0, |own| own.as_ptr().addr());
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
    }

    fn nearest(&self, preferred: u32, live: Live, listed: Option<&[u32]>) -> u32 {
        let distance = |action: usize| {
            let number = listed.map_or(action, |listed| listed[action] as usize);
            self.inputs.iter().map(|values| (values[number] - values[preferred as usize]).powi(2)).sum::<f64>()
        };
        let actions = 0..listed.map_or(self.actions, <[u32]>::len);
        let mut nearest = Choice::NONE;
        for action in actions.filter(|&action| live.contains(action)) {
            nearest.consider(action, -distance(action));
        }
        nearest.action
    }
}

//! Turns a solution into a controller for the continuous system.

use std::collections::HashMap;

use safeset_control::{Controller, Rule, Tables};
use safeset_grid::{Grid, Place};
use safeset_mdp::{Permitted, Question, Solution, StateSet, Stopped, Watch};
use safeset_model::System;

use crate::allowed;

/// How the states stand at one step, or at all of them.
pub(crate) struct Standing {
    /// Those at which the policy has a say: in the constraint, and not yet arrived.
    pub(crate) acting: StateSet,
    pub(crate) sure: StateSet,
}

impl Standing {
    /// A certified cell and its node can lie on different sides of a set's edge, and then the cell counts.
    pub(crate) fn new(question: &Question, sure: &StateSet, permitted: &[Permitted], states: usize) -> Standing {
        let Some(first) = permitted.first() else { return Standing { acting: question.running(), sure: sure.clone() } };
        let acting = StateSet::from_fn(states, |state| {
            let has_proven_action = permitted.iter().any(|permitted| permitted.kind(state) != 0);
            let has_arrived = sure.contains(state) && first.kind(state) == 0;
            has_proven_action || (question.constraint.contains(state) && !has_arrived)
        });
        Standing { acting, sure: sure.clone() }
    }

    pub(crate) fn of(question: &Question, solution: &Solution) -> Standing {
        Standing::new(question, &solution.sure, &solution.permitted, solution.value.len())
    }
}

/// Gives each node next to the acting ones a neighbour's action: a real state just inside the
/// constraint may be nearest to a node outside it.
fn extend(grid: &Grid, mut acting: StateSet, policy: &[u32]) -> Vec<u32> {
    let mut policy = policy.to_vec();
    for axis in 0..grid.axes().len() {
        let known = acting.clone();
        for direction in [1, -1] {
            for node in known.iter().filter(|&node| node < grid.nodes()) {
                if let Some(neighbour) = neighbour(grid, node, axis, direction)
                    && !acting.contains(neighbour)
                {
                    policy[neighbour] = policy[node];
                    acting.set(neighbour, true);
                }
            }
        }
    }
    policy
}

/// The next node along `axis`, which on a circle may lie across the seam.
fn neighbour(grid: &Grid, node: usize, axis: usize, direction: i64) -> Option<usize> {
    let index = grid.index(node, axis);
    match grid.offset(axis, index as i64 + direction) {
        Place::Node(offset) => Some(node - index * grid.stride(axis) + offset),
        Place::Safe | Place::Unsafe => None,
    }
}

/// The actions that a rule permits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Permits {
    Nothing,
    Everything,
    /// The baseline vouches for its own action alone.
    Own,
    /// Those that the solution permits at a step to the states of a kind.
    Kind {
        step: usize,
        kind: u32,
    },
}

/// What decides a node's rule. Many nodes share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    action: u32,
    permits: Permits,
}

/// The distinct rules, in the order in which they were first needed.
#[derive(Default)]
struct Rules {
    all: Vec<Rule>,
    by_contents: HashMap<(u32, Vec<u8>), u32>,
    by_key: HashMap<Key, u32>,
    /// Neighbours mostly agree, which spares the look-up.
    last: Option<(Key, u32)>,
}

impl Rules {
    /// The number of the rule of `key`. `bits` spells out its permitted actions the first time.
    fn number(&mut self, key: Key, bits: impl FnOnce() -> Vec<u8>) -> u32 {
        if let Some((last, number)) = self.last
            && last == key
        {
            return number;
        }
        let number = match self.by_key.get(&key) {
            Some(&number) => number,
            None => self.add(key, bits()),
        };
        self.last = Some((key, number));
        number
    }

    fn add(&mut self, key: Key, permitted: Vec<u8>) -> u32 {
        let next = self.all.len() as u32;
        let number = *self.by_contents.entry((key.action, permitted.clone())).or_insert(next);
        if number == next {
            self.all.push(Rule { action: key.action, permitted });
        }
        self.by_key.insert(key, number);
        number
    }
}

/// A bit for each of so many `actions`, set where `key` permits it at `node`.
fn permitted_bits(key: Key, node: usize, actions: usize, permitted: Option<&Permitted>) -> Vec<u8> {
    let mut bits = vec![0; actions.div_ceil(8)];
    for action in 0..actions {
        let is_permitted = match key.permits {
            Permits::Nothing => false,
            Permits::Everything => true,
            Permits::Own => action == key.action as usize,
            Permits::Kind { .. } => permitted.is_some_and(|permitted| permitted.live(node).contains(action)),
        };
        bits[action / 8] |= u8::from(is_permitted) << (action % 8);
    }
    bits
}

/// The controller, unless time ran out before there was a policy for every step. One standing may serve all steps.
pub(crate) fn build(
    system: &System,
    certified: bool,
    horizon: Option<usize>,
    solution: &Solution,
    standings: &[Standing],
    watch: &Watch,
) -> Result<Option<Controller>, Stopped> {
    let grid = &system.grid;
    let actions = system.actions();
    let mut rules = Rules::default();
    let mut lookup = Vec::new();
    for step in 0..horizon.unwrap_or(1) {
        watch.check_cancelled()?;
        let Some(policy) = solution.policy.get(step) else { return Ok(None) };
        let Standing { acting, sure } = &standings[step.min(standings.len() - 1)];
        let policy = extend(grid, acting.clone(), policy);
        let permitted = solution.permitted.get(step);
        for (node, &action) in policy[..grid.nodes()].iter().enumerate() {
            let permits = match permitted.map(|permitted| permitted.kind(node)) {
                Some(kind @ 1..) => Permits::Kind { step, kind },
                Some(_) if sure.contains(node) && !acting.contains(node) => Permits::Everything,
                None if sure.contains(node) => Permits::Own,
                _ => Permits::Nothing,
            };
            let key = Key { action, permits };
            lookup.push(rules.number(key, || permitted_bits(key, node, actions, permitted)));
        }
    }
    let columns = system.input_columns();
    let tables = Tables {
        grid: grid.clone(),
        state_names: system.states.iter().map(|state| state.name.clone()).collect(),
        input_names: system.inputs.iter().map(|input| input.name.clone()).collect(),
        actions,
        inputs: (0..actions).flat_map(|action| columns.iter().map(move |column| column[action])).collect(),
        certified,
        horizon,
        rules: rules.all,
        lookup,
        guard: allowed::guard(system),
    };
    Ok(Controller::new(tables).ok())
}

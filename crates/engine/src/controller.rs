//! Turns a solution into a controller for the continuous system.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;
use safeset_control::{Controller, Lookup, Rule, Tables};
use safeset_grid::{Grid, Place};
use safeset_mdp::{Permitted, Question, Solution, StateSet, level_run};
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
    pub(crate) fn new(question: &Question, sure: &StateSet, permitted: Option<&Permitted>) -> Standing {
        let Some(permitted) = permitted else { return Standing { acting: question.running(), sure: sure.clone() } };
        Standing { acting: permitted.acting().or(&question.constraint.without(sure)), sure: sure.clone() }
    }

    pub(crate) fn of(question: &Question, solution: &Solution) -> Standing {
        Standing::new(question, &solution.sure, solution.permitted.first())
    }
}

/// Gives each node next to the acting ones a neighbour's action: a real state just inside the
/// constraint may be nearest to a node outside it. Returns all that then have an action.
pub(crate) fn extend(grid: &Grid, mut acting: StateSet, policy: &mut [u32]) -> StateSet {
    for (number, axis) in grid.axes().iter().enumerate() {
        let known = acting.clone();
        for direction in [1, -1] {
            let stride = grid.stride(number);
            let mut edge = known.edge(direction * stride as isize);
            // Across a seam, the neighbour is not the next node along.
            if axis.is_periodic() {
                let seam = if direction > 0 { (axis.points() - 1) * stride } else { 0 };
                for first in (seam..grid.nodes()).step_by(axis.points() * stride) {
                    for node in first..first + stride {
                        edge.set(node, known.contains(node));
                    }
                }
            }
            for node in edge.iter().filter(|&node| node < grid.nodes()) {
                if let Some(neighbour) = neighbour(grid, node, number, direction as i64)
                    && !acting.contains(neighbour)
                {
                    policy[neighbour] = policy[node];
                    acting.set(neighbour, true);
                }
            }
        }
    }
    acting
}

/// The next node along `axis`, which on a circle may lie across the seam.
pub(crate) fn neighbour(grid: &Grid, node: usize, axis: usize, direction: i64) -> Option<usize> {
    let index = grid.index(node, axis);
    match grid.offset(axis, index as i64 + direction) {
        Place::Node(offset) => Some(node - index * grid.stride(axis) + offset),
        Place::Safe | Place::Unsafe => None,
    }
}

/// The actions that a rule permits.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Permits {
    Nothing,
    Everything,
    /// The baseline vouches for its own action alone.
    Own,
    /// Those that the solution permits to the states of a kind.
    Kind(u32),
}

/// What decides a node's rule at one step. Many nodes share one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    action: u32,
    permits: Permits,
}

/// As one word, as there may be a look-up for every other node.
impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let kind = if let Permits::Kind(kind) = self.permits { kind } else { 0 };
        hasher.write_u64(u64::from(kind) << 32 | u64::from(self.action));
    }
}

/// Nodes that follow one another and share a key.
struct Run {
    key: Key,
    length: u32,
}

/// What is done at one step.
#[derive(Clone, Copy)]
struct Step<'a> {
    policy: &'a [u32],
    permitted: Option<&'a Permitted>,
    standing: &'a Standing,
}

impl Step<'_> {
    #[inline]
    fn key(self, node: usize) -> Key {
        let Standing { acting, sure } = self.standing;
        let permits = match self.permitted.map(|permitted| permitted.kind(node)) {
            Some(kind @ 1..) => Permits::Kind(kind),
            Some(_) if sure.contains(node) && !acting.contains(node) => Permits::Everything,
            None if sure.contains(node) => Permits::Own,
            _ => Permits::Nothing,
        };
        Key { action: self.policy[node], permits }
    }

    /// The end of the run of `nodes` that surely have the key of the first.
    #[inline]
    fn end_of_run(self, nodes: Range<usize>) -> usize {
        let Standing { acting, sure } = self.standing;
        let first = nodes.start;
        let mut end = nodes.end;
        if self.permitted.is_none_or(|permitted| permitted.kind(first) == 0) {
            // A few words ahead at a time, as the policy may end the run far sooner.
            end = end.min(first + 1024);
            for set in [acting, sure] {
                end = set.first_among(first..end, !set.contains(first));
            }
        }
        let policy = &self.policy[first..end];
        first + level_run([policy, self.permitted.map_or(policy, |permitted| &permitted.kinds()[first..end])])
    }

    fn runs(self, mut nodes: Range<usize>) -> Vec<Run> {
        let mut runs = Vec::new();
        while !nodes.is_empty() {
            let first = nodes.start;
            nodes.start = self.end_of_run(nodes.clone());
            runs.push(Run { key: self.key(first), length: (nodes.start - first) as u32 });
        }
        runs
    }
}

/// A bit for each of so many `actions`, set where `key` permits it.
fn permitted_bits(key: Key, actions: usize, permitted: Option<&Permitted>) -> Vec<u8> {
    let mut bits = vec![0; actions.div_ceil(8)];
    let mut permit = |action: usize| bits[action / 8] |= 1 << (action % 8);
    match (key.permits, permitted) {
        (Permits::Everything, _) => (0..actions).for_each(permit),
        (Permits::Own, _) => permit(key.action as usize),
        (Permits::Kind(kind), Some(permitted)) => {
            let mask = &permitted.masks()[kind as usize];
            for (own, byte) in bits.iter_mut().zip(mask.iter().flat_map(|word| word.to_le_bytes())) {
                *own = byte;
            }
        }
        _ => {}
    }
    bits
}

/// Makes a controller step by step.
pub(crate) struct Builder<'a> {
    system: &'a System,
    /// The distinct rules, in the order in which they were first needed.
    rules: Vec<Rule>,
    numbers: HashMap<(u32, Vec<u8>), u32>,
    pub(crate) lookup: Lookup,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Builder { system, rules: Vec::new(), numbers: HashMap::default(), lookup: Lookup::new(system.grid.nodes()) }
    }

    /// Adds a step. It changes the `policy` of some nodes at which that has no say.
    pub(crate) fn push(&mut self, policy: &mut [u32], permitted: Option<&Permitted>, standing: &Standing) {
        extend(&self.system.grid, standing.acting.clone(), policy);
        self.push_as_it_is(policy, permitted, standing);
    }

    pub(crate) fn push_as_it_is(&mut self, policy: &[u32], permitted: Option<&Permitted>, standing: &Standing) {
        let nodes = self.system.grid.nodes();
        let step = Step { policy, permitted, standing };
        let key = |&first: &usize| step.runs(first..nodes.min(first + Lookup::STRETCH));
        let firsts: Vec<usize> = (0..nodes).step_by(Lookup::STRETCH).collect();
        let mut known = HashMap::default();
        let mut ready = Vec::new();
        // In batches, so that the step is never in memory unpacked. One is packed while the next is keyed.
        for batch in firsts.chunks(4 * rayon::current_num_threads()) {
            ready = rayon::join(|| self.pack(ready, &mut known, permitted), || batch.par_iter().map(key).collect()).1;
        }
        self.pack(ready, &mut known, permitted);
    }

    /// Adds some `stretches` of a step, for some of whose keys the numbers of the rules are `known`.
    fn pack(&mut self, stretches: Vec<Vec<Run>>, known: &mut HashMap<Key, u32>, permitted: Option<&Permitted>) {
        let mut stretch = Vec::new();
        for runs in stretches {
            stretch.clear();
            for Run { key, length } in runs {
                // An entry takes longer to look up, and nearly every key is known.
                let number = known.get(&key).copied().unwrap_or_else(|| {
                    let number = self.number(key, permitted);
                    known.insert(key, number);
                    number
                });
                stretch.extend(std::iter::repeat_n(number, length as usize));
            }
            self.lookup.extend(&stretch);
        }
    }

    /// Has `push` add to another `lookup`, of a table that shares the rules.
    pub(crate) fn push_to(&mut self, lookup: &mut Lookup, push: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.lookup, lookup);
        push(self);
        std::mem::swap(&mut self.lookup, lookup);
    }

    fn number(&mut self, key: Key, permitted: Option<&Permitted>) -> u32 {
        let permitted = permitted_bits(key, self.system.actions(), permitted);
        *self.numbers.entry((key.action, permitted.clone())).or_insert_with(|| {
            self.rules.push(Rule { action: key.action, permitted });
            self.rules.len() as u32 - 1
        })
    }

    /// Gives `None` unless it has every step.
    pub(crate) fn finish(self, certified: bool, horizon: Option<usize>) -> Option<Controller> {
        Controller::new(self.tables(certified, horizon)).ok()
    }

    pub(crate) fn tables(self, certified: bool, horizon: Option<usize>) -> Tables {
        let system = self.system;
        let columns = system.input_columns();
        Tables {
            grid: system.grid.clone(),
            state_names: system.states.iter().map(|state| state.name.clone()).collect(),
            input_names: system.inputs.iter().map(|input| input.name.clone()).collect(),
            actions: system.actions(),
            inputs: (0..system.actions()).flat_map(|action| columns.iter().map(move |column| column[action])).collect(),
            certified,
            horizon,
            rules: self.rules,
            lookup: self.lookup,
            guard: allowed::guard(system),
            mission: None,
            bold_probability: None,
        }
    }
}

/// The controller of a `solution` that has one policy, unless the horizon needs more.
pub(crate) fn build(
    system: &System,
    horizon: Option<usize>,
    solution: &mut Solution,
    standing: &Standing,
) -> Option<Controller> {
    let mut builder = Builder::new(system);
    if horizon != Some(0) {
        builder.push(&mut solution.policy[0], solution.permitted.first(), standing);
    }
    builder.finish(false, horizon)
}

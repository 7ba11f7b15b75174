//! Turns a solution into a controller for the continuous system.

use std::collections::HashMap;

use safeset_control::{Controller, Rule, Tables};
use safeset_grid::Grid;
use safeset_mdp::{Question, Solution, StateSet};
use safeset_model::System;

/// The actions that a rule permits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Permits {
    Nothing,
    Everything,
    /// The baseline vouches for its own action alone.
    Own,
    /// Those of this kind, at this step.
    Kind(usize, u32),
}

/// The nodes at which the policy has a say: those in the constraint that have not arrived.
pub(crate) fn acting(question: &Question, solution: &Solution) -> StateSet {
    let mut acting = question.running();
    // A certified cell that is only partly in the target has not arrived, though its node has.
    if let (Some(target), Some(permitted)) = (&question.target, solution.permitted.first()) {
        target
            .iter()
            .filter(|&node| permitted.kind(node) != 0 || !solution.sure.contains(node))
            .for_each(|node| acting.set(node, true));
    }
    acting
}

/// Gives each node next to the acting ones a neighbour's action: a real state just inside the
/// constraint may be nearest to a node outside it.
fn extend(grid: &Grid, mut acting: StateSet, policy: &[u32]) -> Vec<u32> {
    let mut policy = policy.to_vec();
    for axis in 0..grid.axes().len() {
        let (stride, known) = (grid.stride(axis), acting.clone());
        for node in known.iter().filter(|&node| node < grid.nodes()) {
            for neighbour in [node.wrapping_sub(stride), node + stride] {
                if neighbour < grid.nodes()
                    && !acting.contains(neighbour)
                    && grid.index(neighbour, axis).abs_diff(grid.index(node, axis)) == 1
                {
                    policy[neighbour] = policy[node];
                    acting.set(neighbour, true);
                }
            }
        }
    }
    policy
}

/// The controller, unless time ran out before there was a policy for every step.
pub(crate) fn build(system: &System, certified: bool, question: &Question, solution: &Solution) -> Option<Controller> {
    let (grid, actions, acting) = (&system.grid, system.actions(), acting(question, solution));
    let (mut rules, mut known, mut lookup) = (Vec::new(), HashMap::new(), Vec::new());
    let mut distinct = HashMap::new();
    for step in 0..question.horizon.unwrap_or(1) {
        let (policy, permitted) =
            (extend(grid, acting.clone(), solution.policy.get(step)?), solution.permitted.get(step));
        let mut last = None;
        for (node, &action) in policy[..grid.nodes()].iter().enumerate() {
            let permits = match permitted.map(|permitted| permitted.kind(node)) {
                Some(kind @ 1..) => Permits::Kind(step, kind),
                Some(_) if solution.sure.contains(node) && !acting.contains(node) => Permits::Everything,
                None if solution.sure.contains(node) => Permits::Own,
                _ => Permits::Nothing,
            };
            let allows = |other: usize| match permits {
                Permits::Kind(..) => permitted.is_some_and(|permitted| permitted.live(node).contains(other)),
                _ => permits == Permits::Everything || (permits == Permits::Own && other == action as usize),
            };
            let mut number = || {
                let byte = |first: usize| {
                    (first..actions.min(first + 8)).rfold(0, |byte, other| byte << 1 | u8::from(allows(other)))
                };
                *distinct.entry((action, (0..actions).step_by(8).map(byte).collect::<Vec<u8>>())).or_insert_with_key(
                    |(action, permitted)| {
                        rules.push(Rule { action: *action, permitted: permitted.clone() });
                        rules.len() as u32 - 1
                    },
                )
            };
            let rule = match last {
                Some((key, rule)) if key == (action, permits) => rule,
                _ => *known.entry((action, permits)).or_insert_with(&mut number),
            };
            last = Some(((action, permits), rule));
            lookup.push(rule);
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
        horizon: question.horizon,
        rules,
        lookup,
    };
    Controller::new(tables).ok()
}

//! Tables for a system whose pairs land in far fewer places than there are pairs.
//!
//! That is so where the noisy axis reads few variables, and the inputs move other axes too. An expectation depends on
//! the landing alone, so one pair answers for all that share it.

use std::collections::HashMap;

use safeset_mdp::{Request, Table, Transitions, Wanted, Workers};
use safeset_model::Dependence;

use super::Shifted;
use super::landings::Scratch;
use crate::SINKS;

/// How many times fewer the landings must be than the pairs that are asked about.
const ADVANTAGE: usize = 8;

#[derive(Clone, Copy)]
struct Pair {
    node: u32,
    action: u32,
}

pub(super) struct Shared {
    /// For each state that names a line, the number of its first landing.
    of_line: Vec<u32>,
    /// For each live node, where its row of `of_action` starts.
    rows: Vec<Option<u32>>,
    /// What the position adds to the number of a landing.
    of_action: Vec<u32>,
    /// One that has each landing, if any does.
    pairs: Vec<Option<Pair>>,
}

impl Shared {
    /// The most bytes for so many `nodes` and `pairs`, with two tables in use.
    pub(super) fn bytes(nodes: f64, pairs: f64) -> f64 {
        12.0 * nodes + 32.0 * pairs / ADVANTAGE as f64
    }

    /// Whether the noisy `axis` reads so little that the positions are few.
    pub(super) fn may_pay(system: &safeset_model::System, axis: usize) -> bool {
        Dependence::new(system, &[axis]).node_classes() * ADVANTAGE <= system.grid.nodes()
    }

    /// Gives `None` unless the landings are stored, lie on several lines, and are few.
    pub(super) fn of(model: &Shifted) -> Option<Shared> {
        let Shifted { frame, landings, .. } = model;
        let (system, axis) = (frame.system, landings.axis());
        if !landings.are_by_slot() || !Shared::may_pay(system, axis) {
            return None;
        }
        let actions = system.actions();
        let live = frame.live_nodes();
        let dependence = Dependence::new(system, &[axis]);
        let line_count = frame.nodes() / system.grid.axes()[axis].points() + SINKS;
        let most_landings = (live.len() * actions / ADVANTAGE).min(u32::MAX as usize);
        let mut rows_of_classes = vec![None; dependence.node_classes()];
        let mut positions = HashMap::new();
        let mut of_action = Vec::new();
        for &node in &live {
            let row = &mut rows_of_classes[dependence.node_class(node as usize)];
            if row.is_some() {
                continue;
            }
            *row = Some(u32::try_from(of_action.len()).ok()?);
            for action in 0..actions {
                let next = positions.len() as u32;
                let (_, position) = landings.one(node as usize, action, &mut Scratch::default());
                of_action.push(*positions.entry(position).or_insert(next));
            }
            if line_count * positions.len() > most_landings {
                return None;
            }
        }

        let names_a_line = |&state: &usize| state >= frame.nodes() || system.grid.index(state, axis) == 0;
        let mut shared =
            Shared { of_line: vec![0; frame.states()], rows: vec![None; frame.states()], of_action, pairs: Vec::new() };
        for (number, line) in (0..frame.states()).filter(names_a_line).enumerate() {
            shared.of_line[line] = (number * positions.len()) as u32;
        }
        let mut pairs = vec![None; line_count * positions.len()];
        for &node in &live {
            shared.rows[node as usize] = rows_of_classes[dependence.node_class(node as usize)];
            for (action, landing) in (0..).zip(shared.landings(model, node as usize)?) {
                pairs[landing].get_or_insert(Pair { node, action });
            }
        }
        Some(Shared { pairs, ..shared })
    }

    /// The number of each action's landing, unless the state does not move.
    #[inline]
    fn landings<'a>(&'a self, model: &'a Shifted, state: usize) -> Option<impl Iterator<Item = usize> + 'a> {
        let positions = &self.of_action[self.rows[state]? as usize..][..model.frame.system.actions()];
        let line = model.landings.stored_lines(state);
        let landing =
            move |(action, position): (usize, &u32)| (self.of_line[line(action) as usize] + position) as usize;
        Some(positions.iter().enumerate().map(landing))
    }

    pub(super) fn tabulate<'a>(&'a self, model: &'a Shifted, request: Request) -> Option<Box<dyn Table + 'a>> {
        let actions = if request.only.is_some() { 1 } else { model.frame.system.actions().min(request.most_actions) };
        if ADVANTAGE / 2 * self.pairs.len() > request.states.len() * actions {
            return None;
        }
        let numbers: Vec<u32> = (0..self.pairs.len() as u32).collect();
        let answers = Workers::new(|| model.kernel()).map_watched(&numbers, request.watch, |kernel, landing| {
            let Some(Pair { node, action }) = self.pairs[landing] else { return 0.0 };
            match request.wanted {
                Wanted::Mean(values) => kernel.expectation(node as usize, action as usize, values),
                Wanted::Leaving(set) => f64::from(!kernel.stays(node as usize, action as usize, set)),
            }
        });
        Some(Box::new(ByLanding { shared: self, model, answers: answers.ok()? }))
    }
}

struct ByLanding<'a> {
    shared: &'a Shared,
    model: &'a Shifted<'a>,
    answers: Vec<f64>,
}

impl Table for ByLanding<'_> {
    #[inline]
    fn get(&self, state: usize, action: usize) -> Option<f64> {
        let Shared { rows, of_line, of_action, .. } = self.shared;
        let position = of_action[rows[state]? as usize + action];
        let line = self.model.landings.stored_lines(state)(action);
        Some(self.answers[(of_line[line as usize] + position) as usize])
    }

    fn get_all(&self, state: usize, out: &mut Vec<f64>) -> bool {
        let Some(landings) = self.shared.landings(self.model, state) else { return false };
        out.clear();
        out.extend(landings.map(|landing| self.answers[landing]));
        true
    }
}

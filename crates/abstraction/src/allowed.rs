//! Takes from each state the actions that the system does not allow there.

use std::ops::Range;

use safeset_grid::Place;
use safeset_mdp::{
    Choice, EachRun, Kernel, Live, Marks, Permitted, Request, Row, StateSet, Table, Transitions, Unbuilt, Watch,
    Workers, level_run,
};
use safeset_model::{Dependence, Fault, Lanes, System};

use crate::SINKS;
use crate::frame::Frame;

/// The actions that are allowed at each of some nodes.
#[doc(hidden)]
pub struct Choices {
    sets: Permitted,
    /// The actions of each kind of set, in order.
    lists: Vec<Vec<u32>>,
}

impl Choices {
    /// At the nodes among `states`, unless the system allows everything.
    pub fn of(system: &System, states: &StateSet, watch: &Watch) -> Result<Option<Choices>, Unbuilt<Fault>> {
        let Some(allowed) = system.allowed() else { return Ok(None) };
        let frame = Frame { constraint: Some(states), ..Frame::of(system) };
        let tape = system.graph.tape(&[allowed]);
        let inputs = system.input_columns();
        let dependence = Dependence::reading(system, system.graph.reads(allowed));
        let (slots, nodes) = dependence.representatives(frame.live_nodes());
        let ask = |lanes: &mut Lanes, node: usize, flags: &mut Vec<bool>| {
            let varying = (system.states.len(), &inputs[..]);
            let truths = &tape.evaluate_lanes(&frame.point(node, 0), varying, system.actions(), lanes)[0];
            flags.extend(truths.iter().map(|&truth| truth == 1.0));
            truths.iter().position(|truth| truth.is_nan()).map(|action| action as u32)
        };
        let (sets, undefined) =
            Permitted::asking(&Workers::new(Lanes::default), frame.nodes() + SINKS, &nodes, watch, ask)?;

        let mut lists = vec![Vec::new()];
        for (&node, undefined) in nodes.iter().zip(undefined) {
            let node = node as usize;
            if let Some(action) = undefined {
                let point = frame.point(node, action as usize);
                return Err(Unbuilt::Fault(system.allowed_is_undefined(&point[..frame.first_noise()])));
            }
            // Kinds are numbered as they first occur.
            if sets.kind(node) as usize == lists.len() {
                let actions = (0..system.actions()).filter(|&action| sets.live(node).contains(action));
                lists.push(actions.map(|action| action as u32).collect());
            }
        }
        let representative = |node: usize| nodes[slots[dependence.node_class(node)] as usize] as usize;
        let sets = sets.of_each((0..frame.states()).map(|state| frame.is_live(state).then(|| representative(state))));
        Ok(Some(Choices { sets, lists }))
    }

    #[inline]
    pub fn at(&self, node: usize) -> &[u32] {
        &self.lists[self.sets.kind(node) as usize]
    }

    /// How far some `states` go on with the actions of the first.
    fn end_of_run(&self, states: Range<usize>) -> usize {
        states.start + level_run([&self.sets.kinds()[states]])
    }

    pub(crate) fn allows(&self, node: usize, action: usize) -> bool {
        self.at(node).binary_search(&(action as u32)).is_ok()
    }
}

/// A state with no allowed action has one that fails.
pub(crate) struct Restricted<'a> {
    pub(crate) frame: Frame<'a>,
    /// With every action.
    pub(crate) all: Box<dyn Transitions + 'a>,
    pub(crate) choices: Choices,
}

impl Restricted<'_> {
    /// The number of an action among all, unless it is the one that fails.
    #[inline]
    fn original(&self, state: usize, action: usize) -> Option<usize> {
        self.listed(state).map_or(Some(action), |listed| Some(*listed.get(action)? as usize))
    }

    /// Marks the actions of a `state` that stay in a `set`, given those that do `among_all`.
    #[inline]
    fn mark_listed(&self, state: usize, among_all: &Marks, set: &StateSet, marks: &mut Marks) {
        match self.listed(state) {
            None => marks.choose(1, |_| among_all.contains(0)),
            Some([]) => marks.choose(1, |_| set.contains(self.failure())),
            Some(listed) => marks.choose(listed.len(), |action| among_all.contains(listed[action] as usize)),
        }
    }

    fn failure(&self) -> usize {
        self.frame.state(Place::Unsafe)
    }
}

impl Transitions for Restricted<'_> {
    fn states(&self) -> usize {
        self.all.states()
    }

    fn actions(&self, state: usize) -> usize {
        self.choices.at(state).len().max(1)
    }

    #[inline]
    fn listed(&self, state: usize) -> Option<&[u32]> {
        self.frame.is_live(state).then(|| self.choices.at(state))
    }

    fn end_of_listing(&self, mut states: Range<usize>) -> usize {
        // With no actions, a live state has an empty list, and another has none.
        if !self.choices.at(states.start).is_empty() {
            return self.choices.end_of_run(states);
        }
        let (is_live, end) = (self.frame.is_live(states.start), states.end);
        states.find(|&state| self.frame.is_live(state) != is_live || !self.choices.at(state).is_empty()).unwrap_or(end)
    }

    fn is_restricted(&self) -> bool {
        true
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        match self.original(state, action) {
            Some(action) => self.all.row(state, action, row),
            None => row.absorb(self.failure()),
        }
    }

    fn rounding(&self) -> f64 {
        self.all.rounding()
    }

    fn tabulate(&self, request: Request) -> Option<Box<dyn Table + '_>> {
        let only = request.only.map(|only| move |state: usize| self.original(state, only(state)?));
        let table = self.all.tabulate(Request { only: only.as_ref().map(|only| only as _), ..request })?;
        Some(safeset_mdp::renamed(table, |state, action| self.original(state, action)))
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        let Some(action) = self.original(state, action) else {
            row.absorb(self.failure());
            return 0.0;
        };
        self.all.trimmed_row(state, action, floor, row)
    }

    fn structure(&self) -> &'static str {
        self.all.structure()
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(Renumbering { model: self, all: self.all.kernel(), means: Vec::new(), marks: Marks::default() })
    }
}

struct Renumbering<'a> {
    model: &'a Restricted<'a>,
    all: Box<dyn Kernel + 'a>,
    means: Vec<f64>,
    marks: Marks,
}

/// Those of the `listed` actions that are `live`, by their numbers among all.
fn among_all<'m>(listed: &[u32], live: Live, marks: &'m mut Marks) -> Live<'m> {
    let own = live.among(listed.len());
    marks.only(own.map(|action| listed[action] as usize), listed.last().map_or(0, |&last| last as usize + 1))
}

impl Kernel for Renumbering<'_> {
    fn actions(&self, state: usize) -> usize {
        self.model.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        match self.model.original(state, action) {
            Some(action) => self.all.expectation(state, action, values),
            None => values[self.model.failure()],
        }
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        match self.model.original(state, action) {
            Some(action) => self.all.worst(state, action, values, floor),
            None => values[self.model.failure()],
        }
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        match self.model.original(state, action) {
            Some(action) => self.all.stays(state, action, set),
            None => set.contains(self.model.failure()),
        }
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        let listed = self.model.choices.at(state);
        out.clear();
        if listed.is_empty() {
            return out.push(if live.contains(0) { self.expectation(state, 0, values) } else { f64::NEG_INFINITY });
        }
        self.all.expectations(state, among_all(listed, live, &mut self.marks), values, &mut self.means);
        out.extend(listed.iter().map(|&action| self.means[action as usize]));
    }

    fn rely_on(&mut self, address: usize) {
        self.all.rely_on(address);
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        let listed = self.model.choices.at(state);
        if listed.is_empty() {
            self.expectations(state, Live::All, values, out);
        } else {
            self.all.expectations_above(state, floor, values, &mut self.means);
            out.clear();
            out.extend(listed.iter().map(|&action| self.means[action as usize]));
        }
        0..out.len()
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        self.all.mark_staying(state, set, &mut self.marks);
        self.model.mark_listed(state, &self.marks, set, marks);
    }

    fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        self.all.mark_runs(states, set, &mut self.marks, &mut |mut run, among_all| {
            while !run.is_empty() {
                let first = run.start;
                run.start = self.model.end_of_listing(run.clone());
                self.model.mark_listed(first, among_all, set, marks);
                each(first..run.start, marks);
            }
        });
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let listed = self.model.choices.at(state);
        if listed.is_empty() {
            return Choice { value: self.expectation(state, 0, values), action: 0 };
        }
        let best = self.all.backup(state, among_all(listed, live, &mut self.marks), values);
        Choice { action: listed.binary_search(&best.action).unwrap_or(0) as u32, ..best }
    }
}

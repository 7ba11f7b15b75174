//! The states of a product: a layer for each stage, in which the label of a state is still to be read.

use rayon::prelude::*;
use safeset_mdp::{Disturbed, Model, Onward, Product, StateSet};
use safeset_mission::{Automaton, Edge, Next};
use safeset_model::Fault;
use safeset_problem::{Basis, Problem};

use crate::cells::Cells;

pub(super) struct Layers<'a> {
    pub(super) automaton: &'a Automaton,
    /// The states of a layer.
    pub(super) width: usize,
    pub(super) onward: Vec<Onward>,
    constraint: &'a StateSet,
    labels: Vec<u16>,
}

impl<'a> Layers<'a> {
    pub(super) fn new(
        problem: &Problem,
        automaton: &'a Automaton,
        constraint: &'a StateSet,
        width: usize,
    ) -> Result<Self, Fault> {
        let mut labels = vec![0; width];
        for (bit, name) in automaton.regions().iter().enumerate() {
            for state in members(problem, name)?.iter() {
                labels[state] |= 1 << bit;
            }
        }
        Ok(Layers::labelled(labels, automaton, constraint))
    }

    /// On a coarse grid with this `constraint`, where each of the `cells` has the label of its middle.
    pub(super) fn coarse<'c>(&'c self, cells: &Cells, constraint: &'c StateSet) -> Layers<'c> {
        let labels = (0..cells.coarse_width()).map(|state| self.labels[cells.fine_state(state)]).collect();
        Layers::labelled(labels, self.automaton, constraint)
    }

    fn labelled(labels: Vec<u16>, automaton: &'a Automaton, constraint: &'a StateSet) -> Self {
        let width = labels.len();
        let mut layers = Layers { automaton, width, onward: Vec::new(), constraint, labels };
        let onward =
            |state| if let Next::Stage(stage) = layers.edge(state).next { Onward::to(stage) } else { Onward::NOWHERE };
        layers.onward = (0..width * automaton.stages()).into_par_iter().with_min_len(1 << 14).map(onward).collect();
        layers
    }

    /// What `work` makes of the product of these layers and a `base`.
    pub(super) fn with_product<T>(&self, base: Model, work: impl FnOnce(Model) -> T) -> T {
        match base {
            Model::Plain(mdp) => work(Model::Plain(&Product::new(mdp, &self.onward))),
            Model::Disturbed(game) => {
                let joint = Box::new(Product::new(game.joint(), &self.onward));
                work(Model::Disturbed(&Disturbed::new(joint, game.most_replies())))
            }
            Model::Intervals(..) => unreachable!("a mission with intervals is refused"),
        }
    }

    /// What a state does to the mission. Outside the constraint it fails, whatever its label.
    pub(super) fn edge(&self, state: usize) -> Edge {
        let own = state % self.width;
        if !self.constraint.contains(own) {
            return Edge::ending(Next::Failed);
        }
        self.automaton.edge(state / self.width, self.labels[own].into())
    }

    /// The states whose edge passes `test`.
    pub(super) fn those(&self, test: impl Fn(Edge) -> bool + Sync) -> StateSet {
        StateSet::from_fn(self.onward.len(), |state| test(self.edge(state)))
    }

    pub(super) fn moves(&self, state: usize) -> bool {
        self.onward[state] != Onward::NOWHERE
    }

    pub(super) fn done(&self) -> StateSet {
        self.those(|edge| edge.next == Next::Done)
    }

    pub(super) fn not_failed(&self) -> StateSet {
        self.those(|edge| edge.next != Next::Failed)
    }

    pub(super) fn in_constraint(&self) -> StateSet {
        StateSet::from_fn(self.onward.len(), |state| self.constraint.contains(state % self.width))
    }
}

pub(super) fn members(problem: &Problem, name: &str) -> Result<StateSet, Fault> {
    match problem.basis() {
        Basis::Model(model) => Ok(model.imported().region(name)),
        Basis::System(system) => {
            let set = system.dynamics().region(name).expect("a problem has checked the names of its regions");
            safeset_abstraction::region(system.dynamics(), name, set)
        }
    }
}

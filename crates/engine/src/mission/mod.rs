//! Solves a mission on the product of a finite model with its automaton.

mod certified;
mod forever;
mod layers;
mod rounds;
mod sketch;
mod steps;
mod tables;

use safeset_mdp::{Model, Question, StateSet, Unbuilt, Watch};
use safeset_mission::{Automaton, Kind};
use safeset_model::{Fault, System};
use safeset_problem::{Basis, Problem};
use safeset_solvers_avr::Effort;

pub(crate) use certified::{certify, control};
use layers::Layers;

use crate::stepwise::Stepped;

const UNSATISFIABLE: &str = "nothing can satisfy this mission, so every value is 0";

/// One problem on its product.
#[derive(Clone, Copy)]
struct Work<'a> {
    problem: &'a Problem,
    layers: &'a Layers<'a>,
    model: Model<'a>,
    watch: &'a Watch<'a>,
    /// That with which it steers its rounds.
    effort: Effort,
}

/// The details have every stage, one after another, with all the states of `base` in each.
pub(crate) fn solve(
    problem: &Problem,
    automaton: &Automaton,
    base: Model,
    constraint: &StateSet,
    watch: &Watch,
) -> Result<Stepped, Unbuilt<Fault>> {
    let layers = &Layers::new(problem, automaton, constraint, base.states()).map_err(Unbuilt::Fault)?;
    let mut stepped = layers.with_product(base, |model| {
        let work = Work { problem, layers, model, watch, effort: Effort::Full };
        match problem.horizon() {
            Some(steps) => Ok(work.over_steps(steps)),
            None => work.forever(),
        }
    })?;
    stepped.details.stage_width = Some(layers.width);
    Ok(stepped)
}

impl<'a> Work<'a> {
    /// The system, if its policy has a choice to make and a controller to be kept in.
    fn controlled(&self) -> Option<&'a System> {
        self.problem.system().filter(|_| !self.problem.settings().is_feedback()).map(|system| system.dynamics())
    }

    /// The question that ends well only where the mission is `done`, or else wherever it has not failed.
    fn question(&self, done: Option<StateSet>) -> Question {
        Question { constraint: self.layers.not_failed(), target: done, horizon: self.problem.horizon() }
    }

    /// The distance from the edge of the constraint, at every stage.
    fn margins(&self, system: &System) -> Vec<f64> {
        safeset_abstraction::margins(system).0.repeat(self.layers.automaton.stages())
    }

    /// What the tables show of each state: whether it is in the constraint, and whether the policy has a say.
    fn shown(&self) -> (Question, StateSet) {
        let question =
            Question { constraint: self.layers.in_constraint(), target: None, horizon: self.problem.horizon() };
        (
            question,
            StateSet::from_fn(self.model.states(), |state| self.layers.moves(state)).without(&self.model.stranded()),
        )
    }
}

/// Whether a problem is lost unless it comes to an end, so that it is like reach-avoid.
pub(crate) fn must_arrive(problem: &Problem) -> bool {
    problem.settings().is_reach_avoid() || problem.automaton().is_some_and(|automaton| automaton.kind() == Kind::Reach)
}

/// Reasons to suspect that a mission is not the one that was meant.
pub(crate) fn warnings(problem: &Problem) -> Vec<String> {
    let Some(automaton) = problem.automaton() else { return Vec::new() };
    if !automaton.is_satisfiable() {
        return vec![UNSATISFIABLE.into()];
    }
    let mut warnings = Vec::new();
    if let Some(steps) = problem.horizon().filter(|&steps| !automaton.is_satisfiable_within(steps)) {
        warnings.push(format!("with a horizon of {steps}, {UNSATISFIABLE}"));
    }
    // Tiles see a region that holds no node.
    if let Basis::System(system) = problem.basis()
        && !problem.settings().is_certified()
    {
        let system = system.dynamics();
        let missed = |name: &String| safeset_abstraction::missed_region(system, name, system.region(name)?);
        warnings.extend(automaton.regions().iter().filter_map(missed));
    }
    warnings
}

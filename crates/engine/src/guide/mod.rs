//! Breaks the ties of a large grid by what a coarse one prefers.
//!
//! Which way leads from the edge, or to the target, mostly does not depend on the fineness of the grid. Where it does,
//! or where the coarse grid has nothing to say, the fine one searches for itself.

mod advice;
mod arrival;
mod nearest;
mod steps;
mod surroundings;

use safeset_abstraction::{Recipe, margins};
use safeset_mdp::{Model, Onward, Question, Solution, StateSet, Stopped, Watch};
use safeset_model::System;
use safeset_solvers_avr::{Effort, Ties};

pub(crate) use advice::{Advice, Purpose};
pub(crate) use steps::StepChooser;

use crate::coarse::Coarse;

/// One in so many nodes is a few.
const FEW: usize = 32;

/// The model of a large problem on a coarse grid.
#[derive(Clone, Copy)]
pub(crate) struct Sketch<'s, 'a> {
    pub(crate) coarse: &'s Coarse<'a>,
    pub(crate) model: Model<'s>,
    /// Its states that have not failed.
    pub(crate) constraint: &'s StateSet,
    pub(crate) mission: Option<Stages<'s, 'a>>,
    pub(crate) watch: &'s Watch<'s>,
}

/// Where the states of a mission move on to.
#[derive(Clone, Copy)]
pub(crate) struct Stages<'s, 'a> {
    pub(crate) coarse: &'s [Onward],
    pub(crate) fine: &'a [Onward],
}

/// What `work` makes of the sketch of a `system`. Gives `None` unless its grid is large.
pub(crate) fn with_sketch<'a, T>(
    system: &'a System,
    recipe: Recipe,
    watch: &Watch,
    work: impl FnOnce(Sketch<'_, 'a>) -> T,
) -> Option<T> {
    let coarse = &Coarse::for_a_guide(system, recipe)?;
    let watch = &watch.without_deadline().observed_by(&|_| {});
    coarse.with_model(recipe, false, watch, |model, sets| {
        Some(work(Sketch { coarse, model, constraint: &sets.constraint, mission: None, watch }))
    })
}

/// Where few states are `choosing`, it is they that are quicker to rank.
pub(crate) fn may_pay(system: &System, choosing: &StateSet) -> bool {
    FEW * choosing.count() > system.grid.nodes()
}

impl<'a> Sketch<'_, 'a> {
    pub(crate) fn stages(&self) -> usize {
        self.model.states() / self.coarse.cells.coarse_width()
    }

    /// Which way leads from the edge.
    pub(crate) fn keeping_away(&self) -> Result<Advice<'a>, Stopped> {
        let question = &Question { constraint: self.constraint.clone(), target: None, horizon: None };
        let ties = Ties { mdp: self.model, question, watch: self.watch };
        let preference = ties.prefer_freely(margins(&self.coarse.system).0.repeat(self.stages()), Effort::Rough)?;
        Ok(Advice::new(self, self.constraint, &preference.policy, Purpose::Margin))
    }

    /// Does the work of [`Ties::prefer_margin`] for the fine grid's `ties`, with no horizon.
    pub(crate) fn break_ties(&self, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        match &ties.question.target {
            Some(target) => self.head_for(target, ties, solution),
            None => self.keeping_away()?.keep_away(ties, solution),
        }
    }
}

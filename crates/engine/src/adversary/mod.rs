//! The worst replies to a policy, for rollouts and for the tables. No guarantee rests on them.
//!
//! With the policy fixed, the adversary has an MDP of its own. Where its replies tie, it presses towards the edge of the
//! constraint.

mod pressing;

use rayon::prelude::*;
use safeset_abstraction::Recipe;
use safeset_control::Controller;
use safeset_mdp::{Choice, Disturbed, Kernel, Model, Operator, Pass, Question, Solution, StateSet, Stopped};
use safeset_mdp::{Transitions, Watch};
use safeset_model::System;
use safeset_problem::{Basis, Problem};
use safeset_solvers_avr::{Effort, Settings, Ties, opposite, solve, was_stopped};

use crate::controller::{Builder, Standing};
use crate::finite::{Finite, NOMINAL};
use crate::{Details, build, route};
use pressing::nearness;

/// The tolerance where the model only stands in for a certified one.
const ROUGHLY: f64 = 1e-4;

/// Less than any number of rollouts could show.
const NO_RISK: f64 = 1e-12;

/// Gives `None` if the system has no disturbances, if nothing is done, or if time, memory or a model is lacking. In a
/// mission the adversary looks ahead instead.
pub(crate) fn worst(problem: &Problem, model: build::Model, details: &Details, watch: &Watch) -> Option<Controller> {
    let Basis::System(system) = problem.basis() else { return None };
    let system = system.dynamics();
    let is_idle = problem.horizon() == Some(0) || problem.automaton().is_some();
    if !system.is_disturbed() || is_idle || was_stopped(&details.solution.status) {
        return None;
    }
    let table = system.of_the_adversary();
    let mut search = Search {
        problem,
        details,
        watch: &watch.observed_by(&|_| {}),
        builder: Builder::new(&table),
        values: Vec::new(),
        pressing: Vec::new(),
    };
    let steps = (0..problem.horizon().unwrap_or(1)).rev();
    match model {
        build::Model::Finite(Model::Disturbed(game)) => search.steps(system, game, &details.question, steps).ok()?,
        _ if system.is_timed() => {
            for step in steps {
                search.on_a_new_model(&system.at_step(step), std::iter::once(step))?;
            }
        }
        _ => search.on_a_new_model(system, steps)?,
    }
    search.builder.lookup.reverse();
    search.builder.finish(false, problem.horizon())
}

struct Search<'a> {
    problem: &'a Problem,
    details: &'a Details,
    watch: &'a Watch<'a>,
    builder: Builder<'a>,
    /// Ours, at the step that was done last.
    values: Vec<f64>,
    /// The replies that break the ties of a horizon.
    pressing: Vec<u32>,
}

impl Search<'_> {
    fn on_a_new_model(&mut self, system: &System, steps: impl Iterator<Item = usize>) -> Option<()> {
        let question = self.question(system)?;
        let joint = system.joint();
        let finite = Finite::helper(&joint, self.recipe(), &question.constraint, self.watch).ok()?;
        let Finite::Disturbed(game) = &finite else { return None };
        self.steps(system, game, &question, steps).ok()
    }

    fn recipe(&self) -> Recipe {
        route::recipe(self.problem).unwrap_or(NOMINAL.into())
    }

    fn question(&self, system: &System) -> Option<Question> {
        safeset_abstraction::question(system, self.problem.settings().is_reach_avoid(), None).ok()
    }

    /// Adds some `steps`, which have this model and these sets, from the last to the first.
    fn steps(
        &mut self,
        system: &System,
        game: &Disturbed,
        question: &Question,
        steps: impl Iterator<Item = usize>,
    ) -> Result<(), Stopped> {
        let running = question.running();
        let standing = Standing { acting: running.clone(), sure: StateSet::empty(game.joint().states()) };
        let contested = self.contested(system, question);
        for step in steps {
            self.watch.check()?;
            let mut replies = match self.problem.horizon() {
                Some(horizon) => {
                    if self.pressing.is_empty() {
                        let policy = self.policy(game, &running, step, |node| node);
                        self.pressing = self.press(system, game, question, step, &policy)?;
                        self.values = self.question(&system.at_step(horizon)).ok_or(Stopped)?.succeeded().indicator();
                    }
                    let policy = self.policy(game, &contested, step, |node| node);
                    self.step_back(&game.against(&policy, &contested), question, &contested)?
                }
                None => {
                    let policy = self.policy(game, &running, step, |node| node);
                    // Each has short sweeps, which threads share poorly.
                    let (pressing, theirs) = rayon::join(
                        || self.press(system, game, question, step, &policy),
                        || self.forever(&game.against(&policy, &contested), system, question, &contested),
                    );
                    winning_replies_or(pressing?, &theirs?)
                }
            };
            self.builder.push(&mut replies, None, &standing);
        }
        Ok(())
    }

    /// The running states, less those that are safe at every step whatever is replied.
    fn contested(&self, system: &System, question: &Question) -> StateSet {
        let solution = &self.details.solution;
        if question.target.is_some() || system.is_timed() || self.problem.settings().is_mdr() {
            return question.running();
        }
        let is_safe = |state: usize| match self.problem.horizon() {
            Some(_) => solution.value[state] > 1.0 - NO_RISK,
            None => solution.sure.contains(state),
        };
        question.running().without(&StateSet::from_fn(solution.value.len(), is_safe))
    }

    /// That of one step, by each state's own numbers of its actions. Each node of the `game` acts as its `source` does.
    fn policy(
        &self,
        game: &Disturbed,
        running: &StateSet,
        step: usize,
        source: impl Fn(usize) -> usize + Sync,
    ) -> Vec<u32> {
        let mut policy = vec![0; game.joint().states()];
        let nodes = policy.len() - safeset_abstraction::SINKS;
        let details = self.details;
        policy[..nodes].par_iter_mut().enumerate().with_min_len(1 << 12).for_each(|(node, own)| {
            if running.contains(node) {
                let action = details.action(step, source(node)).unwrap_or(0) as u32;
                *own = game.listed(node).map_or(action, |listed| listed.binary_search(&action).unwrap_or(0) as u32);
            }
        });
        policy
    }

    fn step_back(
        &mut self,
        mdp: &dyn Transitions,
        question: &Question,
        contested: &StateSet,
    ) -> Result<Vec<u32>, Stopped> {
        let running = contested.list();
        let operator = Model::Plain(mdp).operator();
        let kernels = operator.ready_for(Pass::over(&running, self.watch).reading(&self.values));
        let tie = 2.0 * mdp.rounding();
        let choices = kernels.map_watched(&running, self.watch, |kernel, state| {
            let preferred = (self.pressing[state] as usize).min(kernel.actions(state) - 1);
            worst_reply(&mut **kernel, state, &self.values, preferred, tie)
        })?;
        drop(kernels);
        self.values = question.constraint.indicator();
        let mut replies = self.pressing.clone();
        for (&state, choice) in running.iter().zip(choices) {
            self.values[state as usize] = choice.value;
            replies[state as usize] = choice.action;
        }
        Ok(replies)
    }

    /// The adversary's best chance of making us fail, with the replies that attain it.
    fn forever(
        &self,
        mdp: &dyn Transitions,
        system: &System,
        question: &Question,
        contested: &StateSet,
    ) -> Result<Solution, Stopped> {
        let settings = self.problem.settings();
        let tolerance = if settings.is_certified() { ROUGHLY } else { settings.tolerance };
        let mut theirs = opposite(question);
        // It has lost at a state that is not contested, and need not search from there.
        theirs.constraint = theirs.constraint.without(&question.running().without(contested));
        let (mut solution, _) = solve(mdp, &theirs, &Settings { tolerance, ..Settings::default() }, self.watch);
        let ties = Ties { mdp: Model::Plain(mdp), question: &theirs, watch: self.watch };
        ties.permit(&mut solution)?;
        ties.prefer_with(Effort::Rough, || nearness(system, question), &mut solution)?;
        Ok(solution)
    }
}

/// Those of `theirs` wherever it has any chance, and the other `replies` elsewhere.
fn winning_replies_or(mut replies: Vec<u32>, theirs: &Solution) -> Vec<u32> {
    replies.par_iter_mut().enumerate().with_min_len(1 << 14).for_each(|(state, reply)| {
        if theirs.value[state] != 0.0 {
            *reply = theirs.policy[0][state];
        }
    });
    replies
}

/// The `preferred` reply, unless another is worse by more than a `tie`.
fn worst_reply(kernel: &mut dyn Kernel, state: usize, values: &[f64], preferred: usize, tie: f64) -> Choice {
    let mut worst = Choice { value: kernel.expectation(state, preferred, values), action: preferred as u32 };
    if worst.value <= tie {
        return worst;
    }
    for reply in (0..kernel.actions(state)).filter(|&reply| reply != preferred) {
        let value = kernel.expectation(state, reply, values);
        if value < worst.value - tie {
            worst = Choice { value, action: reply as u32 };
        }
    }
    worst
}

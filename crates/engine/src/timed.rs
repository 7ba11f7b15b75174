//! Solves a system that changes from step to step, on its grid.

use std::time::Instant;

use safeset_abstraction::{Recipe, Rows, SINKS};
use safeset_control::Lookup;
use safeset_mdp::{Model, Progress, Question, Solution, StateSet, Status, Stopped, Unbuilt, Watch};
use safeset_model::{Fault, System};
use safeset_problem::Problem;
use safeset_solvers_avr::{Backwards, StepTies, Ties, stopped};

use crate::Details;
use crate::controller::{Builder, Standing};
use crate::details::Moment;
use crate::finite::Finite;
use crate::rewards::{self, SafeOptimal};
use crate::stepwise::Stepped;

/// How the model of each step is made.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) recipe: Recipe,
    pub(crate) rows: Rows,
}

/// What is kept of the steps so far, from the last on.
struct Kept<'a> {
    /// A feedback law has no choice, and so no controller.
    builder: Option<Builder<'a>>,
    /// Those of such a law.
    actions: Lookup,
    moments: Vec<Moment>,
    ties: StepTies,
    seconds: f64,
}

pub(crate) fn solve(problem: &Problem, given: &System, plan: Plan, watch: &Watch) -> Result<Stepped, Unbuilt<Fault>> {
    let system = &*given.joint();
    let settings = problem.settings();
    let steps = settings.horizon.unwrap_or(0);
    let states = system.grid.nodes() + SINKS;
    let mut questions = Vec::new();
    for step in 0..=steps {
        watch.check_cancelled()?;
        let question =
            safeset_abstraction::question(&system.at_step(step), settings.is_reach_avoid(), settings.horizon);
        questions.push(question.map_err(|fault| at_step(Unbuilt::Fault(fault), step))?);
    }

    // Where only the sets move, one model serves every step.
    let quiet = watch.observed_by(&|_| {});
    let untimed = quiet.without_deadline();
    let ever_live = questions[..steps].iter().fold(StateSet::empty(states), |live, own| live.or(&own.constraint));
    let mut shared = None;
    if !system.has_timed_moves() {
        shared = Some(Finite::build(system, plan.recipe, &ever_live, plan.rows, &watch.without_deadline())?);
    }

    let mut backwards = Backwards::new(&questions[steps], steps, settings.tolerance);
    let mut safe_optimal = SafeOptimal::of(problem, &questions[steps]);
    let mut kept = Kept {
        builder: (!settings.is_feedback()).then(|| Builder::new(given)),
        actions: Lookup::new(states),
        moments: Vec::new(),
        ties: StepTies::default(),
        seconds: 0.0,
    };
    let planned = Lookup::planned_bytes(steps) * states as f64;
    let mut latest = at_the_end(&questions[steps], states);
    for (step, question) in questions[..steps].iter().enumerate().rev() {
        let own = system.at_step(step);
        let mut step_back = |mdp: Model| {
            watch.report(Progress::Steps(steps - 1 - step, steps))?;
            watch.check_room(kept.bytes() as f64, planned)?;
            let mut solution = backwards.step_back(mdp, question, &quiet)?;
            kept.break_ties(mdp, &own, question, &mut solution, &quiet)?;
            if let Some(safe_optimal) = &mut safe_optimal {
                let given = given.at_step(step);
                let earns = rewards::of_system(&given, mdp, &question.constraint).map_err(Unbuilt::Fault)?;
                safe_optimal.step_back(mdp, question, &earns, &mut solution.policy[0], &quiet)?;
                safe_optimal.vouch_for(&mut solution);
            }
            solution.renumber(mdp, &quiet)?;
            Ok(solution)
        };
        let solved = match &shared {
            Some(finite) => step_back(finite.model()),
            None => {
                let built = Finite::build(&own, plan.recipe, &question.constraint, plan.rows, &untimed);
                step_back(built.map_err(|cause| at_step(cause, step))?.model())
            }
        };
        match solved {
            Ok(mut solution) => {
                kept.push_policy(question, &mut solution);
                kept.push_moment(&questions[step + 1], std::mem::replace(&mut latest, solution));
            }
            Err(fault @ Unbuilt::Fault(_)) => return Err(at_step(fault, step)),
            Err(Unbuilt::Cancelled) => {
                let details = Details::new(questions[0].clone(), stopped(states, watch), questions[0].running());
                return Ok(Stepped { details, policy_seconds: kept.seconds });
            }
        }
    }
    let mut stepped = kept.finish(questions.swap_remove(0), latest);
    stepped.details.earnings = safe_optimal.map(SafeOptimal::earnings);
    Ok(stepped)
}

fn at_step(cause: Unbuilt<Fault>, step: usize) -> Unbuilt<Fault> {
    match cause {
        Unbuilt::Fault(fault) => {
            Unbuilt::Fault(Fault { message: format!("{}, at step {step}", fault.message), ..fault })
        }
        Unbuilt::Cancelled => cause,
    }
}

fn at_the_end(question: &Question, states: usize) -> Solution {
    let sure = question.succeeded().clone();
    Solution {
        status: Status::Converged,
        value: sure.indicator(),
        error_bound: 0.0,
        bounds: None,
        sure,
        ..Solution::unknown(states)
    }
}

impl Kept<'_> {
    fn bytes(&self) -> usize {
        self.actions.bytes() + self.builder.as_ref().map_or(0, |builder| builder.lookup.bytes())
    }

    fn break_ties(
        &mut self,
        mdp: Model,
        system: &System,
        question: &Question,
        solution: &mut Solution,
        watch: &Watch,
    ) -> Result<(), Stopped> {
        let start = Instant::now();
        if StepTies::matter(mdp, &question.running(), &solution.sure, &solution.permitted[0]) {
            let margins = || safeset_abstraction::margins(system).0;
            let (ties, states) = (Ties { mdp, question, watch }, question.running().list());
            self.ties.prefer(&ties, margins, &states, &solution.permitted[0], &mut solution.policy[0])?;
        }
        self.seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    fn push_policy(&mut self, question: &Question, solution: &mut Solution) {
        let start = Instant::now();
        if let Some(builder) = &mut self.builder {
            let standing = Standing::of(question, solution);
            builder.push(&mut solution.policy[0], solution.permitted.first(), &standing);
        } else {
            self.actions.extend(&solution.policy[0]);
        }
        self.seconds += start.elapsed().as_secs_f64();
    }

    fn push_moment(&mut self, question: &Question, solution: Solution) {
        let acting = Standing::of(question, &solution).acting;
        let Solution { value, sure, .. } = solution;
        self.moments.push(Moment { constraint: question.constraint.clone(), value, upper: None, sure, acting });
    }

    /// With the `question` and the `solution` of step 0.
    fn finish(mut self, question: Question, solution: Solution) -> Stepped {
        let controller = self.builder.and_then(|mut builder| {
            builder.lookup.reverse();
            builder.finish(false, question.horizon)
        });
        let acting = Standing::of(&question, &solution).acting;
        self.moments.reverse();
        let mut details = Details { moments: self.moments, ..Details::new(question, solution, acting) };
        if controller.is_some() {
            details = details.with_actions_of(controller);
        } else if self.actions.steps() > 0 {
            self.actions.reverse();
            details = details.with_actions(self.actions);
        }
        Stepped { details, policy_seconds: self.seconds }
    }
}

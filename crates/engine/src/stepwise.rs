//! Solves a finite horizon of a model that stays the same, and packs each step's policy as soon as it is known.

use std::time::Instant;

use safeset_abstraction::margins;
use safeset_control::Lookup;
use safeset_mdp::{Decided, Model, Question, Solution, StateSet, Stopped, Watch};
use safeset_model::{Fault, System};
use safeset_problem::Problem;
use safeset_solvers_avr::{Horizon, StepTies, Ties, solve_by_steps, stopped};

use crate::controller::{Builder, Standing};
use crate::guide::{self, StepChooser};
use crate::rewards::{self, Earns, SafeOptimal};
use crate::{Details, route};

/// Chooses among the ties of a system's steps, and makes its controller.
struct Steering<'a> {
    problem: &'a Problem,
    system: &'a System,
    builder: Builder<'a>,
    chooser: StepChooser<'a>,
}

enum Keeper<'a> {
    Controller(Box<Steering<'a>>),
    /// A model has no states to read, and a feedback law no choice.
    Actions(Lookup),
}

struct Steps<'a> {
    mdp: Model<'a>,
    question: &'a Question,
    running: StateSet,
    keeper: Keeper<'a>,
    safe_optimal: Option<(SafeOptimal, Earns<'a>)>,
    /// Of the step that was kept last.
    policy: Vec<u32>,
    seconds: f64,
    watch: &'a Watch<'a>,
}

/// The details of the answer, and the seconds that went into its policy.
pub(crate) struct Stepped {
    pub(crate) details: Details,
    pub(crate) policy_seconds: f64,
}

pub(crate) fn solve(
    problem: &Problem,
    mdp: Model,
    question: &Question,
    steps: usize,
    watch: &Watch,
) -> Result<Stepped, Fault> {
    let keeper = match problem.system().filter(|_| !problem.settings().is_feedback()) {
        Some(system) => Keeper::Controller(Box::new(Steering {
            problem,
            system: system.dynamics(),
            builder: Builder::new(system.dynamics()),
            chooser: StepChooser::default(),
        })),
        None => Keeper::Actions(Lookup::new(mdp.states())),
    };
    let mut safe_optimal = None;
    if let Some(own) = SafeOptimal::of(problem, question) {
        safe_optimal = Some((own, rewards::of_problem(problem, mdp, &question.constraint)?));
    }
    let mut all = Steps {
        mdp,
        question,
        running: question.running(),
        keeper,
        safe_optimal,
        policy: Vec::new(),
        seconds: 0.0,
        watch,
    };
    let planned = Lookup::planned_bytes(steps) * mdp.states() as f64;
    let solved =
        solve_by_steps(mdp, &Horizon::of(question, steps), problem.settings().tolerance, watch, |step, sure| {
            let start = Instant::now();
            let bytes = all.keep(step, sure)?;
            all.seconds += start.elapsed().as_secs_f64();
            watch.check_room(bytes as f64, planned)
        });
    Ok(match solved {
        Ok(solution) => all.finish(solution, steps),
        Err(Stopped) => {
            let details = Details::new(question.clone(), stopped(mdp.states(), watch), all.running);
            Stepped { details, policy_seconds: all.seconds }
        }
    })
}

impl Steps<'_> {
    /// Returns the bytes of all steps so far.
    fn keep(&mut self, mut step: Decided, sure: &StateSet) -> Result<usize, Stopped> {
        if let Some((safe_optimal, earns)) = &mut self.safe_optimal {
            safe_optimal.step_back(self.mdp, self.question, earns, &mut step.policy, self.watch)?;
        } else if let Keeper::Controller(steering) = &mut self.keeper
            && steering.system.actions() > 1
            && StepTies::matter(self.mdp, &self.running, sure, &step.permitted)
        {
            steering.prefer(self.mdp, self.question, &mut step, self.watch)?;
        }
        step.renumber(self.mdp, self.watch)?;
        let bytes = match &mut self.keeper {
            Keeper::Controller(steering) => {
                let standing = Standing { acting: self.running.clone(), sure: sure.clone() };
                steering.builder.push(&mut step.policy, Some(&step.permitted), &standing);
                steering.builder.lookup.bytes()
            }
            Keeper::Actions(lookup) => {
                lookup.extend(&step.policy);
                lookup.bytes()
            }
        };
        self.policy = step.policy;
        Ok(bytes)
    }

    fn finish(self, mut solution: Solution, steps: usize) -> Stepped {
        solution.policy.push(self.policy);
        let mut earnings = None;
        if let Some((safe_optimal, _)) = self.safe_optimal {
            safe_optimal.vouch_for(&mut solution);
            earnings = Some(safe_optimal.earnings());
        }
        let details = Details { earnings, ..Details::new(self.question.clone(), solution, self.running) };
        let details = match self.keeper {
            Keeper::Controller(mut steering) => {
                steering.builder.lookup.reverse();
                details.with_actions_of(steering.builder.finish(false, Some(steps)))
            }
            Keeper::Actions(mut lookup) => {
                lookup.reverse();
                details.with_actions(lookup)
            }
        };
        Stepped { details, policy_seconds: self.seconds }
    }
}

impl Steering<'_> {
    fn prefer(&mut self, mdp: Model, question: &Question, step: &mut Decided, watch: &Watch) -> Result<(), Stopped> {
        let (problem, system) = (self.problem, self.system);
        let keeping_away =
            || guide::with_sketch(system, route::recipe(problem)?, watch, |sketch| sketch.keeping_away())?.ok();
        self.chooser.prefer(&Ties { mdp, question, watch }, step, keeping_away, || margins(system).0)
    }
}

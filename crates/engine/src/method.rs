//! Applies a problem's method to its model.

use std::time::Instant;

use safeset_abstraction::SINKS;
use safeset_certified::Certificate;
use safeset_mdp::{self as mdp, Question, Solution, Status, Stopped, Transitions, Unbuilt, Watch, WorkSpace};
use safeset_model::{Fault, System};
use safeset_problem::{Basis, Error, Method, Problem};
use safeset_solvers_avr::{self as avr, Program};
use safeset_solvers_games::duel;

use crate::build::Model;
use crate::coarse::{self, Guess};
use crate::controller::Standing;
use crate::metrics::Seconds;
use crate::policy::Chooser;
use crate::stepwise::{self, Stepped};
use crate::watch::explain;
use crate::{
    Answer, Built, Details, Monitor, Phase, adversary, allowed, certified, controller, intervals, mission, route,
    timed, warnings,
};

/// An answer, and whether more memory could make it a better one.
#[doc(hidden)]
pub struct Attempt {
    pub answer: Result<Answer, Error>,
    pub fell_short: bool,
}

enum Solved<'a> {
    Plain {
        mdp: mdp::Model<'a>,
        solution: Box<Solution>,
        program: Option<Program>,
    },
    /// Its policy was chosen as it went.
    Stepped(Box<Stepped>),
    /// Likewise, and it already keeps to what is allowed.
    Finished(Box<Stepped>),
    Certified(Box<Certificate>),
}

impl Built<'_> {
    /// Answers one of the problems that the model was built for.
    pub fn answer(&self, problem: &Problem, monitor: Monitor) -> Attempt {
        let work_space = WorkSpace::new(self.spare_bytes);
        let answer = self.answer_within(problem, &work_space, monitor);
        Attempt { answer, fell_short: work_space.fell_short() }
    }

    fn answer_within(&self, problem: &Problem, work_space: &WorkSpace, monitor: Monitor) -> Result<Answer, Error> {
        let question = self.question(problem);
        let time_limit = problem.settings().time_limit;

        let start = Instant::now();
        let warnings = monitor.during(Phase::Checking, None, |_| Ok(warnings(problem)))?;
        let build = self.seconds + start.elapsed().as_secs_f64();

        let start = Instant::now();
        let (solved, best_case) = monitor.during(Phase::Solving, time_limit, |watch| {
            let watch = &watch.within(work_space);
            let solved = self.solve(problem, &question, watch).map_err(|cause| explain(problem, cause))?;
            Ok((solved, intervals::best_case(problem, self.model, &question, watch)))
        })?;
        let solve = start.elapsed().as_secs_f64();
        let chosen_early = if let Solved::Stepped(stepped) | Solved::Finished(stepped) = &solved {
            stepped.policy_seconds
        } else {
            0.0
        };

        let start = Instant::now();
        let time_left = time_limit.map(|limit| (limit - solve).max(0.0));
        let mut details = monitor.during(Phase::Policy, time_left, |watch| {
            let watch = &watch.within(work_space);
            let mut details =
                control(problem, self.model, question, solved, watch).map_err(|cause| explain(problem, cause))?;
            details.adversary = adversary::worst(problem, self.model, &details, watch);
            Ok(details)
        })?;
        if let Some(best_case) = best_case {
            intervals::join(&mut details, best_case);
        }
        let policy = start.elapsed().as_secs_f64();

        Ok(Answer::new(
            problem.clone(),
            details,
            warnings,
            Seconds { build, solve: solve - chosen_early, policy: policy + chosen_early },
        ))
    }

    fn question(&self, problem: &Problem) -> Question {
        let target = if problem.settings().is_reach_avoid() { self.sets.target.clone() } else { None };
        Question { constraint: self.sets.constraint.clone(), target, horizon: problem.horizon() }
    }

    fn solve<'a>(
        &'a self,
        problem: &'a Problem,
        question: &Question,
        watch: &Watch,
    ) -> Result<Solved<'a>, Unbuilt<Fault>> {
        let settings = problem.settings();
        if let (Some(automaton), Model::Finite(base)) = (problem.automaton(), self.model) {
            return Ok(Solved::Finished(Box::new(mission::solve(
                problem,
                automaton,
                base,
                &question.constraint,
                watch,
            )?)));
        }
        if problem.automaton().is_some() {
            return Ok(Solved::Certified(Box::new(mission::certify(problem, watch)?)));
        }
        let certificate = match (self.model, &settings.method, problem.basis()) {
            (Model::Finite(mdp::Model::Plain(mdp)), Method::TradeOff { .. }, _) => {
                let details = self.last_curve.solve(problem, mdp, question, watch)?;
                return Ok(Solved::Finished(Box::new(Stepped { details, policy_seconds: 0.0 })));
            }
            (Model::Finite(mdp), &Method::Mdr { lambda }, Basis::System(system)) => {
                let solution = baseline(mdp, system.dynamics(), question, lambda, watch);
                return Ok(Solved::Plain { mdp, solution: Box::new(solution), program: None });
            }
            (Model::Finite(mdp), ..) => {
                if let Some(steps @ 1..) = question.horizon {
                    let stepped = stepwise::solve(problem, mdp, question, steps, watch).map_err(Unbuilt::Fault)?;
                    return Ok(Solved::Stepped(Box::new(stepped)));
                }
                let (solution, program) = at_once(problem, mdp, question, watch);
                return Ok(Solved::Plain { mdp, solution: Box::new(solution), program });
            }
            (Model::Certified(game), ..) => game.certify(&certified::task(problem), watch)?,
            (Model::Refined, ..) => safeset_certified::refine(&certified::task(problem), watch)?,
            (Model::Timed(plan), _, Basis::System(system)) => {
                return Ok(Solved::Stepped(Box::new(timed::solve(problem, system.dynamics(), plan, watch)?)));
            }
            (Model::Timed(_), _, Basis::Model(_)) => unreachable!("a model has no steps"),
        };
        Ok(Solved::Certified(Box::new(certificate)))
    }
}

/// With no horizon, or one of no steps.
fn at_once(problem: &Problem, mdp: mdp::Model, question: &Question, watch: &Watch) -> (Solution, Option<Program>) {
    let tolerance = problem.settings().tolerance;
    let solution = match (mdp, question.horizon) {
        (mdp::Model::Plain(mdp), _) => return of_plain(problem, mdp, question, watch),
        (_, Some(steps)) => avr::solve_horizon(mdp, question, steps, tolerance, watch)
            .unwrap_or_else(|Stopped| avr::stopped(mdp.states(), watch)),
        (mdp::Model::Disturbed(game), None) => duel::solve_disturbed(game, question, tolerance, watch),
        (mdp::Model::Intervals(intervals, _), None) => {
            duel::solve_with_the_worst(intervals, question, tolerance, watch)
        }
    };
    (solution, None)
}

fn of_plain(
    problem: &Problem,
    mdp: &dyn Transitions,
    question: &Question,
    watch: &Watch,
) -> (Solution, Option<Program>) {
    let sinks = if problem.system().is_some() { SINKS } else { 0 };
    let settings = avr::Settings { solver: route::solver(problem), tolerance: problem.settings().tolerance, sinks };
    let guess = || match (problem.system(), route::recipe(problem), settings.solver) {
        (Some(system), Some(recipe), avr::Solver::Auto) => {
            Guess::of(system.dynamics(), recipe, question.target.is_some(), watch)
        }
        _ => None,
    };
    coarse::solve(mdp, question, &settings, &guess, watch)
}

/// Chooses the policy, and makes its controller. A model has no states to read, and a feedback law no choice.
fn control(
    problem: &Problem,
    model: Model,
    question: Question,
    solved: Solved,
    watch: &Watch,
) -> Result<Details, Unbuilt<Fault>> {
    let mut details = match solved {
        Solved::Certified(certificate) => match problem.automaton() {
            Some(automaton) => mission::control(problem, automaton, &question.constraint, *certificate, watch)?,
            None => certified::control(problem, question, *certificate, watch)?,
        },
        Solved::Stepped(stepped) => stepped.details,
        Solved::Finished(stepped) => return Ok(stepped.details),
        Solved::Plain { mdp, solution, program } => {
            control_on(mdp, problem, question, *solution, watch)?.with_program(mdp, program)
        }
    };
    match (problem.basis(), model) {
        (Basis::Model(_), _) => {}
        (_, Model::Finite(mdp)) if details.solution.status == Status::Converged => allowed::obey_on(mdp, &mut details),
        (Basis::System(system), _) => allowed::obey(system.dynamics(), &mut details, watch)?,
    }
    Ok(details)
}

fn control_on(
    mdp: mdp::Model,
    problem: &Problem,
    question: Question,
    mut solution: Solution,
    watch: &Watch,
) -> Result<Details, Unbuilt<Fault>> {
    let Some(system) = problem.system().map(|system| system.dynamics()).filter(|_| !problem.settings().is_feedback())
    else {
        let acting = Standing::of(&question, &solution).acting;
        return Ok(Details::new(question, solution, acting));
    };
    let earnings = Chooser { problem, system, question: &question, watch }.choose(mdp, &mut solution)?;
    solution.renumber(mdp, watch)?;
    let standing = Standing::of(&question, &solution);
    let controller = controller::build(system, question.horizon, &mut solution, &standing);
    Ok(Details { earnings, controller, ..Details::new(question, solution, standing.acting) })
}

fn baseline(mdp: mdp::Model, system: &System, question: &Question, lambda: f64, watch: &Watch) -> Solution {
    let (margins, largest) = safeset_abstraction::margins(system);
    let discount = (-lambda * system.dt.unwrap_or(1.0)).exp();
    safeset_solvers_mdr::solve_model(mdp, &question.constraint, &margins, largest, discount, watch)
}

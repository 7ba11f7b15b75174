//! Applies a problem's method to its model.

use std::time::Instant;

use safeset_abstraction::SINKS;
use safeset_certified::Certificate;
use safeset_mdp::{Question, Solution, Transitions, Unbuilt, Watch, WorkSpace};
use safeset_model::Fault;
use safeset_problem::{Basis, Error, Method, Problem};
use safeset_solvers_avr::{self as avr, Program};

use crate::build::Model;
use crate::metrics::Seconds;
use crate::policy::Chooser;
use crate::watch::explain;
use crate::{Answer, Built, Details, Monitor, Phase, certified, controller, route, warnings};

/// An answer, and whether more memory could make it a better one.
#[doc(hidden)]
pub struct Attempt {
    pub answer: Result<Answer, Error>,
    pub fell_short: bool,
}

enum Solved<'a> {
    Plain { mdp: &'a dyn Transitions, solution: Box<Solution>, program: Option<Program> },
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
        let solved = monitor.during(Phase::Solving, time_limit, |watch| {
            self.solve(problem, &question, &watch.within(work_space)).map_err(|cause| explain(problem, cause))
        })?;
        let solve = start.elapsed().as_secs_f64();

        let start = Instant::now();
        let time_left = time_limit.map(|limit| (limit - solve).max(0.0));
        let details = monitor.during(Phase::Policy, time_left, |watch| {
            control(problem, question, solved, &watch.within(work_space)).map_err(|cause| explain(problem, cause))
        })?;
        let policy = start.elapsed().as_secs_f64();

        Ok(Answer::new(problem.clone(), details, warnings, Seconds { build, solve, policy }))
    }

    fn question(&self, problem: &Problem) -> Question {
        let target = if problem.settings().is_reach_avoid() { self.sets.target.clone() } else { None };
        Question { constraint: self.sets.constraint.clone(), target, horizon: problem.horizon() }
    }

    fn solve(&self, problem: &Problem, question: &Question, watch: &Watch) -> Result<Solved<'_>, Unbuilt<Fault>> {
        let settings = problem.settings();
        let certificate = match (self.model, &settings.method, problem.basis()) {
            (Model::Plain(mdp), &Method::Mdr { lambda }, Basis::System(system)) => {
                let solution = baseline(mdp, system.dynamics(), question, lambda, watch);
                return Ok(Solved::Plain { mdp, solution: Box::new(solution), program: None });
            }
            (Model::Plain(mdp), ..) => {
                let sinks = if problem.system().is_some() { SINKS } else { 0 };
                let settings = avr::Settings { solver: route::solver(problem), tolerance: settings.tolerance, sinks };
                let (solution, program) = avr::solve(mdp, question, &settings, watch);
                return Ok(Solved::Plain { mdp, solution: Box::new(solution), program });
            }
            (Model::Certified(game), ..) => game.certify(&certified::task(problem), watch)?,
            (Model::Refined(gap), ..) => safeset_certified::refine(&certified::task(problem), gap, watch)?,
        };
        Ok(Solved::Certified(Box::new(certificate)))
    }
}

/// Chooses the policy, and makes its controller. A model has no states to read, and a feedback law no choice.
fn control(problem: &Problem, question: Question, solved: Solved, watch: &Watch) -> Result<Details, Unbuilt<Fault>> {
    let (mdp, mut solution, program) = match solved {
        Solved::Certified(certificate) => return certified::control(problem, question, *certificate, watch),
        Solved::Plain { mdp, solution, program } => (mdp, *solution, program),
    };
    let (mut earnings, mut controller) = (None, None);
    if let Some(system) = problem.system().map(|system| system.dynamics())
        && !problem.settings().is_feedback()
    {
        earnings = Chooser { problem, system, question: &question, watch }.choose(mdp, &mut solution)?;
        controller = controller::build(system, false, &question, &solution, watch)?;
    }
    let action_counts = match program {
        Some(_) => (0..mdp.states()).map(|state| mdp.actions(state)).collect(),
        None => Vec::new(),
    };
    let acting = controller::acting(&question, &solution);
    Ok(Details { question, solution, acting, program, earnings, controller, action_counts, report: None })
}

fn baseline(
    mdp: &dyn Transitions,
    system: &safeset_model::System,
    question: &Question,
    lambda: f64,
    watch: &Watch,
) -> Solution {
    let (margins, largest) = safeset_abstraction::margins(system);
    let discount = (-lambda * system.dt.unwrap_or(1.0)).exp();
    safeset_solvers_mdr::solve(mdp, &question.constraint, &margins, largest, discount, watch)
}

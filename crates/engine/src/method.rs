//! Applies a problem's method to its model.

use std::time::Instant;

use safeset_abstraction::SINKS;
use safeset_control::Controller;
use safeset_mdp::{Question, Solution, Transitions, Unbuilt, Watch, WorkSpace};
use safeset_model::Fault;
use safeset_problem::{Basis, Error, Method, Problem};
use safeset_solvers_avr::{self as avr, Earnings, Program};
use safeset_solvers_games::Goal;

use crate::build::Model;
use crate::metrics::Seconds;
use crate::policy::Chooser;
use crate::watch::explain;
use crate::{Answer, Built, Details, Monitor, Phase, controller, route, warnings};

/// An answer, and whether more memory could make it a better one.
#[doc(hidden)]
pub struct Attempt {
    pub answer: Result<Answer, Error>,
    pub fell_short: bool,
}

struct Solved {
    solution: Solution,
    program: Option<Program>,
}

#[derive(Default)]
struct Controlled {
    earnings: Option<Earnings>,
    controller: Option<Controller>,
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
        let Solved { mut solution, program } = monitor.during(Phase::Solving, time_limit, |watch| {
            Ok(self.solve(problem, &question, &watch.within(work_space)))
        })?;
        let solve = start.elapsed().as_secs_f64();

        let start = Instant::now();
        let time_left = time_limit.map(|limit| (limit - solve).max(0.0));
        let Controlled { earnings, controller } = monitor.during(Phase::Policy, time_left, |watch| {
            self.control(problem, &question, &mut solution, &watch.within(work_space))
                .map_err(|cause| explain(problem, cause))
        })?;
        let policy = start.elapsed().as_secs_f64();

        let action_counts = match self.model {
            Model::Plain(mdp) if program.is_some() => (0..mdp.states()).map(|state| mdp.actions(state)).collect(),
            _ => Vec::new(),
        };
        let details = Details { question, solution, program, earnings, controller, action_counts };
        Ok(Answer::new(problem.clone(), details, warnings, Seconds { build, solve, policy }))
    }

    fn question(&self, problem: &Problem) -> Question {
        let target = if problem.settings().is_reach_avoid() { self.sets.target.clone() } else { None };
        Question { constraint: self.sets.constraint.clone(), target, horizon: problem.horizon() }
    }

    fn solve(&self, problem: &Problem, question: &Question, watch: &Watch) -> Solved {
        let settings = problem.settings();
        match (self.model, &settings.method, problem.basis()) {
            (Model::Certified(game), ..) => {
                let goal = if settings.is_reach_avoid() { Goal::Reach } else { Goal::Stay };
                let question = game.question(goal, settings.horizon);
                let solution = safeset_solvers_games::solve(game, &question, settings.tolerance, watch);
                Solved { solution, program: None }
            }
            (Model::Plain(mdp), &Method::Mdr { lambda }, Basis::System(system)) => {
                Solved { solution: baseline(mdp, system.dynamics(), question, lambda, watch), program: None }
            }
            (Model::Plain(mdp), ..) => {
                let sinks = if problem.system().is_some() { SINKS } else { 0 };
                let settings = avr::Settings { solver: route::solver(problem), tolerance: settings.tolerance, sinks };
                let (solution, program) = avr::solve(mdp, question, &settings, watch);
                Solved { solution, program }
            }
        }
    }

    /// Chooses the policy, and makes its controller. A model has no states to read, and a feedback law no choice.
    fn control(
        &self,
        problem: &Problem,
        question: &Question,
        solution: &mut Solution,
        watch: &Watch,
    ) -> Result<Controlled, Unbuilt<Fault>> {
        let settings = problem.settings();
        let system = match problem.system() {
            Some(system) if !settings.is_feedback() => system.dynamics(),
            _ => return Ok(Controlled::default()),
        };
        let earnings = Chooser { problem, system, question, watch }.choose(self.model, solution)?;
        let controller = controller::build(system, settings.is_certified(), question, solution, watch)?;
        Ok(Controlled { earnings, controller })
    }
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

//! Applies a run's method to its model.

use std::time::Instant;

use safeset_abstraction::{Kind, Rewards, SINKS};
use safeset_certified::Game;
use safeset_control::Controller;
use safeset_manifest::{Abstraction, Method, Run, Subject};
use safeset_mdp::{Question, Solution, Status, Transitions, Watch};
use safeset_model::{Fault, System};
use safeset_solvers_avr::{self as avr, Earnings, Program, Settings, Solver};

use crate::{controller, estimate};

/// The grid model that ranks a certified run's permitted actions. No guarantee rests on it.
const NOMINAL: Kind = Kind::Sampled { samples: 100, seed: 0, per_pair: false };

/// The most bytes that it may keep its rows in.
const NOMINAL_BYTES: f64 = 256e6;

#[derive(Clone, Copy)]
pub(crate) enum Model<'a> {
    Finite(&'a dyn Transitions),
    Certified(&'a Game<'a>),
}

/// All that a run has computed.
pub(crate) struct Answer {
    pub(crate) question: Question,
    pub(crate) solution: Solution,
    pub(crate) program: Option<Program>,
    pub(crate) earnings: Option<Earnings>,
    pub(crate) controller: Option<Controller>,
    pub(crate) warnings: Vec<String>,
    /// The number of actions of each state, where the program has a row for each.
    pub(crate) actions: Vec<usize>,
    /// For building, for solving, and for the policy.
    pub(crate) seconds: [f64; 3],
}

pub(crate) fn most_actions(mdp: &dyn Transitions) -> usize {
    (0..mdp.states()).map(|state| mdp.actions(state)).max().unwrap_or(0)
}

/// The reasons to distrust a run, which are known before it is solved.
pub(crate) fn warnings(run: &Run) -> Vec<String> {
    let Subject::System(instance, abstraction) = &run.subject else { return Vec::new() };
    let system = &instance.system;
    let mut warnings = safeset_abstraction::empty_sets(system, run.reach_avoid);
    if let Abstraction::Grid(kind) = abstraction {
        warnings.extend(safeset_abstraction::missed_parts(system, run.reach_avoid));
        let artefacts = safeset_abstraction::warnings(system, *kind, run.reach_avoid, run.horizon.is_none());
        warnings.extend(artefacts.iter().map(ToString::to_string));
        if let Method::Feedback { .. } = run.method {
            warnings.push("the verdict on `feedback` holds on the grid alone; use the `certified` abstraction, or try the real system with `safeset simulate`".into());
        }
    }
    warnings.iter().map(|warning| format!("{}: {warning}", system.name)).collect()
}

pub(crate) fn answer(
    run: &Run,
    model: Model,
    question: Question,
    build_seconds: f64,
    warnings: Vec<String>,
    watch: &Watch,
) -> Result<Answer, Fault> {
    let mut clock = Instant::now();
    let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();
    let system = run.instance().map(|instance| &instance.system);

    let (mut solution, program) = match (model, &run.method, system) {
        (Model::Certified(game), ..) => (game.solve(run.reach_avoid, run.horizon, run.tolerance, watch).0, None),
        (Model::Finite(mdp), Method::Mdr(lambda), Some(system)) => {
            let ((margins, largest), discount) =
                (safeset_abstraction::margins(system), (-lambda * system.dt.unwrap_or(1.0)).exp());
            (safeset_solvers_mdr::solve(mdp, &question.constraint, &margins, largest, discount, watch), None)
        }
        (Model::Finite(mdp), ..) => {
            let settings = Settings {
                solver: estimate::solver(run),
                tolerance: run.tolerance,
                sinks: system.map_or(0, |_| SINKS),
            };
            avr::solve(mdp, &question, &settings, watch)
        }
    };
    let solve_seconds = lap();

    let (mut earnings, mut controller) = (None, None);
    if let Some(system) = system.filter(|_| !matches!(run.method, Method::Feedback { .. })) {
        earnings = choose_policy(run, system, model, &question, &mut solution, watch)?;
        controller = controller::build(system, run.is_certified(), &question, &solution);
    }
    let actions = match (model, &program) {
        (Model::Finite(mdp), Some(_)) => (0..mdp.states()).map(|state| mdp.actions(state)).collect(),
        _ => Vec::new(),
    };
    Ok(Answer {
        question,
        solution,
        program,
        earnings,
        controller,
        warnings,
        actions,
        seconds: [build_seconds, solve_seconds, lap()],
    })
}

/// Chooses among the actions that keep the probability: by the reward if asked, and else by the margin.
fn choose_policy(
    run: &Run,
    system: &System,
    model: Model,
    question: &Question,
    solution: &mut Solution,
    watch: &Watch,
) -> Result<Option<Earnings>, Fault> {
    if run.is_mdr() || solution.status == Status::TimeLimit {
        return Ok(None);
    }
    let earning = if let Method::SafeOptimal(discount) = run.method {
        system.reward.map(|reward| (reward, discount))
    } else {
        None
    };
    let nominal;
    let mdp = match model {
        Model::Finite(mdp) => mdp,
        Model::Certified(_)
            if run.reach_avoid || run.horizon.is_some() || solution.sure.count() <= 1 && earning.is_none() =>
        {
            return Ok(None);
        }
        Model::Certified(_) => {
            let built = safeset_abstraction::size(system, NOMINAL).and_then(|size| {
                let store =
                    size.stored_bytes < NOMINAL_BYTES && watch.spares(size.least_bytes + 1.5 * size.stored_bytes);
                safeset_abstraction::build(system, NOMINAL, &question.constraint, store)
            });
            // Where an update has no value the bounds have allowed for it, and only the ranking is lost.
            nominal = match built {
                Err(_) if earning.is_none() => return Ok(None),
                built => built?,
            };
            &*nominal
        }
    };
    avr::permit(mdp, question, solution);
    let Some((reward, discount)) = earning else {
        if system.actions() > 1 && estimate::solver(run) != Solver::LpDual {
            avr::prefer_margin(mdp, question, safeset_abstraction::margins(system).0, solution);
        }
        return Ok(None);
    };
    let rewards = Rewards::new(system, reward, &question.constraint)?;
    let rewards = &|state, out: &mut Vec<f64>| rewards.write(state, out);
    Ok(Some(match model {
        Model::Finite(_) => avr::safe_optimal(mdp, question, rewards, discount, run.tolerance, solution, watch),
        Model::Certified(_) => avr::earn_most(mdp, question, rewards, discount, solution, watch),
    }))
}

//! The best reward at a level of safety: has the solver mix two policies, and makes their controller.

use std::cell::RefCell;

use safeset_control::{Controller, Tables};
use safeset_mdp::{Model, Question, Solution, StateSet, Status, Stopped, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, System};
use safeset_problem::{Basis, Method, Problem, Solver};
use safeset_solvers_avr::{self as avr, Curve, Earnings, Evaluated, Mixture, Program, TradeOff};

use crate::controller::{Builder, Standing};
use crate::{Details, metrics, rewards};

/// By this share of the reward, or of 1, the linear program may differ without a warning.
const PROGRAM_LEEWAY: f64 = 1e-6;

/// What one deterministic policy attains from the start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The probability of meeting the specification.
    pub safety: f64,
    /// The total reward, or with no horizon the long-run average.
    pub reward: f64,
}

/// What an answer of `trade-off` has besides. Its solution has the careful policy.
#[doc(hidden)]
pub struct Mixed {
    /// Each state's action: once, or for each step.
    pub bold: Vec<Vec<u32>>,
    pub(crate) bold_probability: f64,
    /// Unless the level cannot be met.
    pub(crate) reward_upper: Option<f64>,
    pub(crate) curve: Vec<CurvePoint>,
}

/// What decides the curve of a model.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    horizon: Option<usize>,
    is_reach_avoid: bool,
    tolerance: f64,
}

/// The last curve that was traced on a model, for the next level to use.
#[derive(Default)]
pub(crate) struct LastCurve<'m>(RefCell<Option<(Key, Curve<'m>)>>);

impl<'m> LastCurve<'m> {
    pub(crate) fn solve(
        &self,
        problem: &Problem,
        mdp: &'m dyn Transitions,
        question: &Question,
        watch: &Watch,
    ) -> Result<Details, Unbuilt<Fault>> {
        let (&Method::TradeOff { safety: level, solver }, Some(start)) = (problem.method(), metrics::start(problem))
        else {
            unreachable!("the rules of `trade-off` ask for a start")
        };
        let rewards = &rewards::of_problem(problem, Model::Plain(mdp), &question.constraint).map_err(Unbuilt::Fault)?;
        let trade_off = TradeOff { mdp, question, rewards, start, tolerance: problem.settings().tolerance, watch };
        let Ok((mut mixture, curve)) = self.mix(&trade_off, level) else {
            return Ok(Details::new(question.clone(), avr::stopped(mdp.states(), watch), question.running()));
        };
        let mut program = None;
        if solver == Solver::LpDual && mixture.reward_upper.is_some() {
            program = trade_off.program(level.min(mixture.evaluated.safety[start]), &mut mixture.status);
        }
        Ok(details(problem, Model::Plain(mdp), question, mixture, curve, watch)?
            .with_program(Model::Plain(mdp), program))
    }

    fn mix(&self, trade_off: &TradeOff<'_, 'm>, level: f64) -> Result<(Mixture, Vec<CurvePoint>), Stopped> {
        let Question { horizon, target, .. } = trade_off.question;
        let key = Key { horizon: *horizon, is_reach_avoid: target.is_some(), tolerance: trade_off.tolerance };
        let curve = match self.0.take().filter(|(own, _)| *own == key) {
            Some((_, curve)) => curve,
            None => trade_off.curve()?,
        };
        let points = curve.points().map(|[safety, reward]| CurvePoint { safety, reward }).collect();
        let mixture = trade_off.at(&curve, level);
        // With more memory it could have come out otherwise.
        if !trade_off.watch.fell_short() {
            self.0.replace(Some((key, curve)));
        }
        Ok((mixture?, points))
    }
}

fn details(
    problem: &Problem,
    mdp: Model,
    question: &Question,
    mixture: Mixture,
    curve: Vec<CurvePoint>,
    watch: &Watch,
) -> Result<Details, Stopped> {
    let Mixture { mut careful, mut bold, bold_probability, evaluated, reward_upper, status, iterations } = mixture;
    let Evaluated { safety, sure, safety_error, reward, reward_error } = evaluated;
    mdp.renumber(&mut careful);
    mdp.renumber(&mut bold);
    let mut acting = question.running();
    let mut controller = None;
    if let Basis::System(system) = problem.basis() {
        let hopeful = StateSet::from_fn(safety.len(), |state| safety[state] > 0.0 || reward[state] != 0.0);
        let standing = Standing { acting: acting.clone(), sure: hopeful };
        let policies = careful.iter().chain(&bold);
        let tables = tables(system.dynamics(), policies, &standing, question.horizon, watch)?;
        controller = Controller::new(Tables { bold_probability: Some(bold_probability), ..tables }).ok();
        acting = acting.without(&mdp.stranded());
    }
    let solution = Solution {
        status,
        value: safety,
        error_bound: safety_error,
        bounds: None,
        sure,
        policy: careful,
        permitted: Vec::new(),
        iterations,
    };
    Ok(Details {
        earnings: Some(Earnings { reward, error_bound: reward_error }),
        mixed: Some(Mixed { bold, bold_probability, reward_upper, curve }),
        controller,
        ..Details::new(question.clone(), solution, acting)
    })
}

fn tables<'a>(
    system: &System,
    policies: impl Iterator<Item = &'a Vec<u32>>,
    standing: &Standing,
    horizon: Option<usize>,
    watch: &Watch,
) -> Result<Tables, Stopped> {
    let mut builder = Builder::new(system);
    for policy in policies {
        watch.check_cancelled()?;
        builder.push(&mut policy.clone(), None, standing);
    }
    Ok(builder.tables(false, horizon))
}

/// That the level cannot be met, or that the linear program found another reward.
pub(crate) fn warning(problem: &Problem, details: &Details) -> Option<String> {
    let (&Method::TradeOff { safety: level, .. }, Status::Converged) = (problem.method(), &details.solution.status)
    else {
        return None;
    };
    let start = metrics::start(problem)?;
    let (safety, reward) = (details.solution.value[start], details.earnings.as_ref()?.reward[start]);
    if details.mixed.as_ref()?.reward_upper.is_none() {
        return Some(format!(
            "the best safety is {safety}, so a higher level is infeasible, and its run has the safest policy"
        ));
    }
    let &Program { objective, .. } = details.program.as_ref()?;
    ((objective - reward).abs() > PROGRAM_LEEWAY * reward.abs().max(1.0)).then(|| {
        format!("at a safety of {level}, the linear program gives a reward of {objective}, which has no proven error, against the proven {reward}")
    })
}

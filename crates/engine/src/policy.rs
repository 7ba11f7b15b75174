//! Chooses among the actions that keep the probability: by the reward if asked, and else by the margin.

use safeset_mdp::{Model, Question, Solution, Status, Stopped, Unbuilt, Watch};
use safeset_model::{Fault, System};
use safeset_problem::{Method, Problem};
use safeset_solvers_avr::{Aim, Earner, Earnings, Solver, Stage, Ties};
use safeset_solvers_games::LaterSteps;

use crate::finite::{Finite, NOMINAL};
use crate::{guide, rewards, route};

pub(crate) struct Chooser<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) system: &'a System,
    pub(crate) question: &'a Question,
    pub(crate) watch: &'a Watch<'a>,
}

impl Chooser<'_> {
    pub(crate) fn choose(&self, mdp: Model, solution: &mut Solution) -> Result<Option<Earnings>, Unbuilt<Fault>> {
        if self.problem.settings().is_mdr() || solution.status == Status::TimeLimit {
            return Ok(None);
        }
        self.break_ties(mdp, solution, None)
    }

    /// That of `safe-optimal`, if this is it.
    fn discount(&self) -> Option<f64> {
        if let &Method::SafeOptimal { discount } = self.problem.method() { Some(discount) } else { None }
    }

    /// Only for safety does any choice among a certified run's permitted actions keep its bound.
    pub(crate) fn rank_on_nominal(
        &self,
        solution: &mut Solution,
        later: &mut LaterSteps,
    ) -> Result<Option<Earnings>, Unbuilt<Fault>> {
        let has_objective = self.discount().is_some();
        let is_safety_forever = self.question.target.is_none() && self.question.horizon.is_none();
        // The sink beyond a `safe` boundary is always sure.
        let has_sure_cells = solution.sure.count() > 1;
        let is_unfinished = solution.status == Status::TimeLimit || later.fall_short_of(self.question.horizon);
        if is_unfinished || !(has_objective || (is_safety_forever && has_sure_cells)) {
            return Ok(None);
        }
        let joint = self.system.joint();
        match Finite::helper(&joint, NOMINAL.into(), &self.question.constraint, self.watch) {
            Ok(nominal) => self.break_ties(nominal.model(), solution, Some(later)),
            // Where an update has no value the bounds have allowed for it, and only the ranking is lost.
            Err(Unbuilt::Fault(_)) if !has_objective => Ok(None),
            Err(cause) => Err(cause),
        }
    }

    fn break_ties(
        &self,
        mdp: Model,
        solution: &mut Solution,
        later: Option<&mut LaterSteps>,
    ) -> Result<Option<Earnings>, Unbuilt<Fault>> {
        let ties = Ties { mdp, question: self.question, watch: self.watch };
        // The paper's dual program has a policy of its own. Within intervals, only the solver's is known to arrive.
        let must_stand = route::solver(self.problem) == Solver::LpDual
            || (matches!(mdp, Model::Intervals(..))
                && self.question.target.is_some()
                && self.question.horizon.is_none());
        if self.discount().is_none() && self.system.actions() > 1 && !must_stand {
            self.prefer_margin(&ties, solution)?;
            return Ok(None);
        }
        ties.permit(solution)?;
        self.discount().map(|discount| self.earn(&ties, discount, solution, later)).transpose()
    }

    fn prefer_margin(&self, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        let Chooser { problem, system, question, watch } = *self;
        let recipe = route::recipe(problem).unwrap_or(NOMINAL.into());
        let is_guided = question.horizon.is_none() && guide::may_pay(system, &ties.choosing(solution));
        let guided = if is_guided && question.target.is_none() {
            // The way from the edge needs no permitted actions, and a coarse grid's sweeps are too short to share well.
            let advise = || guide::with_sketch(system, recipe, watch, |sketch| sketch.keeping_away());
            let (advice, permitted) = rayon::join(advise, || ties.permit(solution));
            permitted?;
            advice.map(|advice| advice?.keep_away(ties, solution))
        } else {
            ties.permit(solution)?;
            if is_guided {
                guide::with_sketch(system, recipe, watch, |sketch| sketch.break_ties(ties, solution))
            } else {
                None
            }
        };
        guided.unwrap_or_else(|| ties.prefer_margin(|| safeset_abstraction::margins(system).0, solution))
    }

    fn earn(
        &self,
        ties: &Ties,
        discount: f64,
        solution: &mut Solution,
        later: Option<&mut LaterSteps>,
    ) -> Result<Earnings, Unbuilt<Fault>> {
        let Chooser { problem, system, question, watch } = *self;
        let rewards = &rewards::of_system(system, ties.mdp, &question.constraint).map_err(Unbuilt::Fault)?;
        if let Some(steps) = question.horizon {
            let mut earner = Earner::new(question, discount);
            let stage = Stage { model: ties.mdp, question, rewards, watch: &watch.without_deadline() };
            if let Some(later) = later {
                later.choose_again(|permitted, policy| earner.step_back(stage, Aim::Among(permitted), policy))?;
            }
            if steps > 0 {
                earner.step_back(stage, Aim::Among(&solution.permitted[0]), &mut solution.policy[0])?;
            }
            return Ok(earner.earnings());
        }
        Ok(if problem.settings().is_certified() {
            ties.earn_most(rewards, discount, solution)?
        } else {
            ties.safe_optimal(rewards, discount, problem.settings().tolerance, solution)?
        })
    }
}

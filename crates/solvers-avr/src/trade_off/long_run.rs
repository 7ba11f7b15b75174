//! With no horizon: the best weighted sum of safety and of the long-run average reward.
//!
//! Every run ends up failed, in the target, or in an end component for good, where it can earn that component's best gain.
//! So with each component collapsed, the sum is the expected pay of a run that stops.

use std::sync::Arc;

use safeset_mdp::{
    Choice, Question, Quotient, Role, Solution, StateSet, Status, Stopped, Stopping, Sweeper, Transitions, UnderPolicy,
    Watch,
};

use super::TradeOff;
use super::corner::Corner;
use super::gain::Gains;
use crate::{Evaluated, Guess, Settings, solve_from};

/// Several solves add their errors to a result.
const SOLVES_OF_A_TOLERANCE: f64 = 8.0;

/// More than the rounding of a pay.
const PAY_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Whether a run of reach-avoid may stay for ever short of the target.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Idling {
    Allowed,
    OnlyIfStuck,
}

pub(super) struct LongRun<'m> {
    mdp: &'m dyn Transitions,
    quotient: Option<Quotient<'m>>,
    roles: Vec<Role>,
    /// Of stopping in each state, with the actions that earn it.
    gains: Gains,
    /// Where stopping is a success.
    succeeded: StateSet,
    /// The least gain of stopping, and the distance from there to the greatest.
    least: f64,
    pub(super) scale: f64,
}

impl<'m> LongRun<'m> {
    pub(super) fn new(trade_off: &TradeOff<'_, 'm>, idling: Idling) -> Result<Self, Stopped> {
        let TradeOff { mdp, question, rewards, watch, .. } = *trade_off;
        let running = question.running();
        let quotient = Quotient::new(&Sweeper::new(mdp), &running, watch)?;
        let mut gains = Gains::of_components(trade_off, quotient.as_ref())?;
        let mut earns = Vec::new();
        for state in question.target.iter().flat_map(StateSet::iter) {
            rewards(state, &mut earns);
            let best = Choice::best(&earns);
            (gains.gain[state], gains.policy[state]) = (best.value, best.action);
        }

        let may_idle = idling == Idling::Allowed || question.target.is_none();
        let role = |state: usize| match quotient.as_ref().and_then(|quotient| Some((quotient, quotient.leader(state)?)))
        {
            _ if !running.contains(state) => Role::Stops,
            None => Role::Moves,
            Some((quotient, leader)) if leader == state && (may_idle || quotient.actions(state) == 0) => Role::MayStop,
            Some(_) => Role::Member,
        };
        let roles: Vec<Role> = (0..mdp.states()).map(role).collect();
        let stops = || roles.iter().zip(&gains.gain).filter(|(role, _)| matches!(role, Role::MayStop | Role::Stops));
        let least = stops().fold(f64::INFINITY, |least, (_, &gain)| least.min(gain));
        let greatest = stops().fold(least, |greatest, (_, &gain)| greatest.max(gain));
        let scale = if greatest > least { greatest - least } else { least.abs().max(f64::MIN_POSITIVE.sqrt()) };
        Ok(LongRun { mdp, quotient, roles, gains, succeeded: question.succeeded().clone(), least, scale })
    }

    /// Both from 0 to 1.
    fn weigh(&self, weight: f64, reward: f64, safety: f64) -> f64 {
        ((1.0 - weight) * ((reward - self.least) / self.scale) + weight * safety).clamp(0.0, 1.0)
    }

    fn stopping(&self, weight: f64) -> Stopping<'_, impl Fn(usize) -> f64 + Sync> {
        let pay =
            move |state: usize| self.weigh(weight, self.gains.gain[state], f64::from(self.succeeded.contains(state)));
        Stopping { base: self.mdp, quotient: self.quotient.as_ref(), roles: &self.roles, pay }
    }

    /// The best expected pay of a model that stops. No end component is left in it, so it is that of never losing.
    fn solve(&self, trade_off: &TradeOff, mdp: &dyn Transitions, guess: Option<Guess>) -> Result<Solution, Stopped> {
        let constraint = StateSet::from_fn(mdp.states(), |state| state != self.roles.len());
        let settings = Settings { tolerance: trade_off.tolerance / SOLVES_OF_A_TOLERANCE, ..Settings::default() };
        let question = Question { constraint, target: None, horizon: None };
        let (solution, _) = solve_from(mdp, &question, &settings, || guess, trade_off.watch);
        if solution.status == Status::TimeLimit { Err(Stopped) } else { Ok(solution) }
    }

    pub(super) fn corner(&self, trade_off: &TradeOff, weight: f64, near: &[&Corner]) -> Result<Corner, Stopped> {
        let (start, states) = (trade_off.start, self.roles.len());
        let pays = |weight: f64, state: usize| {
            let own = near.iter().map(|corner| &corner.evaluated);
            own.map(move |own| self.weigh(weight, own.reward[state], own.safety[state]))
        };
        let solve =
            |mdp: &dyn Transitions, guess: Guess| self.solve(trade_off, mdp, (!near.is_empty()).then_some(guess));
        let mut best = solve(&self.stopping(weight), &|state| pays(weight, state).fold(0.0, f64::max))?;
        let policy = &best.policy.remove(0);
        let evaluate = |weight: f64| {
            let guess = |state| pays(weight, state).sum::<f64>() / near.len() as f64;
            solve(&UnderPolicy { mdp: &self.stopping(weight), policy }, &guess)
        };
        let (safety, reward) = (evaluate(1.0)?, evaluate(0.0)?);

        let solves = [&best, &safety, &reward];
        let failure = solves.into_iter().find_map(|solution| match &solution.status {
            Status::Failed(cause) if solution.error_bound > trade_off.tolerance => Some(cause.clone()),
            _ => None,
        });
        let evaluated = Evaluated {
            safety: safety.value[..states].to_vec(),
            sure: safety.sure.part(0..states),
            safety_error: safety.error_bound,
            reward: reward.value[..states].iter().map(|pay| self.least + self.scale * pay).collect(),
            reward_error: self.scale * reward.error_bound
                + PAY_ROUNDING * (self.scale + self.least.abs())
                + self.gains.error,
        };
        let most_pay = best.bounds.as_ref().map_or(1.0, |bounds| bounds.upper[start]);
        Ok(Corner {
            weight,
            bound: most_pay + PAY_ROUNDING + (1.0 - weight) * (self.least + self.gains.error) / self.scale,
            safety: evaluated.safety[start],
            reward: evaluated.reward[start],
            evaluated: Arc::new(evaluated),
            policy: policy[..states].into(),
            failure: failure.or(self.gains.failure.clone()),
            iterations: solves.iter().map(|solution| solution.iterations).sum(),
        })
    }

    /// That of a `corner`, in the MDP itself.
    pub(super) fn policy(&self, corner: &Corner, watch: &Watch) -> Result<Vec<u32>, Stopped> {
        let mut policy = corner.policy.to_vec();
        if let Some(quotient) = &self.quotient {
            quotient.lift(&mut policy, watch)?;
        }
        for (state, action) in policy.iter_mut().enumerate() {
            let stays = self.quotient.as_ref().is_some_and(|quotient| {
                quotient.leader(state).is_some_and(|leader| corner.policy[leader] as usize == quotient.actions(leader))
            });
            if stays || self.roles[state] == Role::Stops {
                *action = self.gains.policy[state];
            }
        }
        Ok(policy)
    }
}

//! Policy iteration towards the values, or towards a bound on them.
//!
//! For a bound, each step costs or earns a few times the error of its own drift. So the bound passes its check, and
//! lies no further from the values than the arithmetic makes necessary.

use safeset_mdp::{Bound, Sweeper};

use super::allowance::{Allowance, Setback};
use super::contest::Replies;
use super::correct::{Chain, Corrector};
use super::gauge::{Drift, Fan, Gauge, Precision};
use super::values::Values;

/// What a step earns or costs, and what an action must gain to replace another, in errors of its drift.
const BONUS: f64 = 4.0;
const LEAST_GAIN: f64 = 2.0;

/// While the policy still changes, the share of its equations' miss that may be left.
const ROUGHLY: f64 = 1e-2;

/// The policies that are evaluated so, before every one is evaluated in full.
const ROUGH_POLICIES: usize = 40;
const MOST_POLICIES: usize = 20_000;

/// Which fixed point is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Value,
    Bound(Bound),
}

impl Aim {
    /// By how much a state misses its equation.
    fn miss(self, drift: Drift) -> f64 {
        match self {
            Aim::Value => drift.change,
            Aim::Bound(Bound::Lower) => drift.change - BONUS * drift.error,
            Aim::Bound(Bound::Upper) => drift.change + BONUS * drift.error,
        }
    }
}

/// A better action, and what it gains.
#[derive(Clone, Copy)]
struct Improvement {
    action: u32,
    gain: f64,
}

pub(super) struct Checkpoint {
    values: Values,
    policy: Vec<u32>,
}

pub(super) struct Search<'a, 'm> {
    gauge: Gauge<'a, 'm>,
    corrector: Corrector,
    pub(super) allowance: Allowance<'a>,
    pub(super) values: Values,
    pub(super) policy: Vec<u32>,
    /// The model, if it is made of an opponent's replies.
    pub(super) replies: Option<&'a Replies<'a>>,
    /// A distance from the best value that does not matter.
    near: f64,
}

impl<'a, 'm> Search<'a, 'm> {
    pub(super) fn new(
        sweeper: &'a Sweeper<'m>,
        values: Vec<f64>,
        policy: Vec<u32>,
        allowance: Allowance<'a>,
        tolerance: f64,
    ) -> Self {
        Search {
            gauge: Gauge { sweeper, watch: allowance.watch, precision: Precision::Kernel },
            corrector: Corrector::new(allowance.costs),
            allowance,
            values: Values::new(values),
            policy,
            replies: None,
            near: tolerance / 8.0,
        }
    }

    pub(super) fn start(&mut self, precision: Precision) {
        self.gauge.precision = precision;
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { values: self.values.clone(), policy: self.policy.clone() }
    }

    pub(super) fn restore(&mut self, checkpoint: &Checkpoint) {
        self.values.clone_from(&checkpoint.values);
        self.policy.clone_from(&checkpoint.policy);
    }

    fn drifts(&mut self, states: &[u32]) -> Result<Vec<Drift>, Setback> {
        self.count_pass()?;
        Ok(self.gauge.under(states, &self.policy, &self.values)?)
    }

    fn count_pass(&mut self) -> Result<(), Setback> {
        self.allowance.count_sweep()?;
        self.allowance.spend(if self.gauge.precision == Precision::Rows { self.allowance.costs.rows() } else { 0.0 })
    }

    /// Brings the values of `states` to those of the policy, or until only a `share` of their largest miss is left.
    /// Returns that miss for each move, or 0 if all are within their errors.
    fn evaluate(&mut self, states: &[u32], aim: Aim, share: f64) -> Result<f64, Setback> {
        let Some(replies) = self.replies else { return self.solve_equations(states, aim, share) };
        // The opponent's own policy iteration, which its allowance ends if nothing else does.
        loop {
            replies.turn_to(&self.values);
            if self.drifts(states)?.iter().all(|&drift| aim.miss(drift).abs() <= drift.error) {
                return Ok(0.0);
            }
            self.corrector.forget();
            self.solve_equations(states, aim, 0.0)?;
        }
    }

    /// The same for one model.
    fn solve_equations(&mut self, states: &[u32], aim: Aim, share: f64) -> Result<f64, Setback> {
        let start = self.values.clone();
        let mut first = None;
        self.corrector.begin();
        loop {
            let drifts = self.drifts(states)?;
            let mut worst = 0.0;
            let mut misses = vec![0.0; states.len()];
            for (&drift, own) in drifts.iter().zip(&mut misses) {
                let miss = aim.miss(drift);
                if miss.abs() > drift.error || miss.is_nan() {
                    worst = f64::max(worst, if miss.is_nan() { f64::INFINITY } else { miss.abs() / drift.moving });
                }
                // Chasing what is mere rounding here would keep disturbing the states that need more digits.
                *own = if miss.abs() > drift.error / 4.0 { miss } else { 0.0 };
            }
            self.allowance.report(worst)?;
            let first = *first.get_or_insert(worst);
            let share = if self.corrector.is_factorised() { 0.0 } else { share };
            if worst <= share * first {
                return Ok(worst);
            }
            let chain = Chain { gauge: self.gauge, states, policy: &self.policy };
            let outcome = if self.corrector.has_stalled(worst) {
                self.corrector.escalate()
            } else {
                let least_error = drifts.iter().map(|drift| drift.error).fold(f64::INFINITY, f64::min);
                let enough = f64::max(share * first, least_error) / worst / 4.0;
                match self.corrector.correct(chain, misses, enough, &mut self.values, &mut self.allowance) {
                    Ok(()) => continue,
                    failure => failure,
                }
            };
            if worst > first {
                self.values.clone_from(&start);
            }
            outcome?;
        }
    }

    /// Policy iteration on `states`, until no action gains enough. It gives up if a value moves further than `furthest`.
    pub(super) fn optimise(&mut self, states: &[u32], aim: Aim, furthest: f64) -> Result<(), Setback> {
        let start = self.values.high.clone();
        let has_choices = states.iter().any(|&state| self.gauge.sweeper.mdp.actions(state as usize) > 1);
        let mut is_rough = has_choices;
        for round in 0..MOST_POLICIES {
            let miss = self.evaluate(states, aim, if is_rough && round < ROUGH_POLICIES { ROUGHLY } else { 0.0 })?;
            if self.distance(states, &start) > furthest {
                return Err(Setback::Stalled);
            }
            is_rough = has_choices && self.improve(states, aim, miss, round)?;
            if !is_rough && miss == 0.0 {
                return Ok(());
            }
        }
        Err(Setback::Spent)
    }

    fn distance(&self, states: &[u32], others: &[f64]) -> f64 {
        states
            .iter()
            .map(|&state| (self.values.high[state as usize] - others[state as usize]).abs())
            .fold(0.0, f64::max)
    }

    /// Takes each action that gains more than the equations `miss` by. Says whether there was one.
    fn improve(&mut self, states: &[u32], aim: Aim, miss: f64, round: usize) -> Result<bool, Setback> {
        self.count_pass()?;
        let mut has_changed = false;
        if self.allowance.costs.has_short_rows() {
            let mut fan = Fan::default();
            for i in 0..states.len() {
                let state = states[if round.is_multiple_of(2) { i } else { states.len() - 1 - i }] as usize;
                fan.list(self.gauge.sweeper.mdp, state, &self.values);
                // Until some value has changed, a state's own action has nothing to gain.
                let spent = (!has_changed).then_some(self.policy[state]);
                if let Some(Improvement { action, gain }) = improvement(&fan, spent, aim, miss) {
                    // Taking the gain at once carries a change along a chain within one round.
                    self.values.add(state, gain.into());
                    self.policy[state] = action;
                    has_changed = true;
                }
            }
            return Ok(has_changed);
        }
        let policy = &self.policy;
        let better =
            self.gauge.survey(states, &self.values, |state, fan| improvement(fan, Some(policy[state]), aim, miss))?;
        for (&state, better) in states.iter().zip(better) {
            if let Some(Improvement { action, .. }) = better {
                self.policy[state as usize] = action;
                has_changed = true;
            }
        }
        Ok(has_changed)
    }

    /// Moves the best values of `states` to a `bound`, and says whether that passes its check.
    pub(super) fn find_bound(&mut self, states: &[u32], bound: Bound, furthest: f64) -> Result<bool, Setback> {
        // Near 0 and 1 the trivial bound will do, and there a policy may dawdle beyond any precision.
        let trivial = f64::from(bound == Bound::Upper);
        let near = self.near;
        let open = self.pin(states, trivial, |least, _| match bound {
            Bound::Lower => least <= near,
            Bound::Upper => least >= 1.0 - near,
        });
        let best = self.values.high.clone();
        let aim = Aim::Bound(bound);
        if bound == Bound::Lower {
            self.evaluate(&open, aim, 0.0)?;
            if self.distance(&open, &best) > furthest {
                return Err(Setback::Stalled);
            }
        }
        // Any policy gives a lower bound, and the best one needs changing only if it dawdles.
        if bound == Bound::Upper || self.distance(&open, &best) > 2.0 * self.near {
            self.optimise(&open, aim, furthest)?;
        }
        let open = self.pin(&open, trivial, |least, most| !(most > 0.0 && least < 1.0));
        self.passes(&open, bound)
    }

    /// Gives a `trivial` value to those of `states` whose value, between two doubles, `is_trivial`, and returns the others.
    fn pin(&mut self, states: &[u32], trivial: f64, is_trivial: impl Fn(f64, f64) -> bool) -> Vec<u32> {
        let mut open = Vec::new();
        for &state in states {
            if is_trivial(self.values.at_most(state as usize), self.values.at_least(state as usize)) {
                self.values.set(state as usize, trivial);
            } else {
                open.push(state);
            }
        }
        open
    }

    /// A lower bound must rise under the policy, and an upper one fall under every action.
    fn passes(&mut self, states: &[u32], bound: Bound) -> Result<bool, Setback> {
        if let Some(replies) = self.replies {
            replies.turn_to(&self.values);
        }
        let falls = |_, fan: &Fan| fan.drifts.iter().flatten().all(|drift| -drift.change > drift.error);
        Ok(match bound {
            Bound::Lower => self.drifts(states)?.iter().all(|drift| drift.change > drift.error),
            Bound::Upper => !self.gauge.survey(states, &self.values, falls)?.contains(&false),
        })
    }
}

/// The action that gains most, if any but the `spent` one gains clearly more than the equations `miss` by.
fn improvement(fan: &Fan, spent: Option<u32>, aim: Aim, miss: f64) -> Option<Improvement> {
    let mut best: Option<Improvement> = None;
    for (action, drift) in (0..).zip(&fan.drifts).filter(|&(action, _)| spent != Some(action)) {
        let Some(drift) = *drift else { continue };
        let gain = aim.miss(drift) / drift.moving;
        let is_clear = gain > LEAST_GAIN * (drift.error / drift.moving + miss);
        if is_clear && best.is_none_or(|best| gain > best.gain) {
            best = Some(Improvement { action, gain });
        }
    }
    best
}

//! Policy iteration in double-double, and the checks of its bounds.
//!
//! Whatever gives `None` here has used up its allowance.

use safeset_mdp::{Bound, Row, StateSet, Transitions};
use twofloat::TwoFloat;

use crate::elimination::{self, Allowance, Equation};
use crate::krylov;

/// The bonus for each move to another state: far above the rounding of a double-double.
const BONUS: f64 = 1e-27;

/// A bound on the relative error of one double-double operation (Joldes, Muller and Popescu).
const ROUNDING: f64 = 1e-31;

const MOST_POLICIES: usize = 10_000;

/// Which fixed point is wanted.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Value,
    Bound(Bound),
}

impl Aim {
    /// What each move to another state earns.
    fn bonus(self) -> f64 {
        match self {
            Aim::Value => 0.0,
            Aim::Bound(Bound::Lower) => -BONUS,
            Aim::Bound(Bound::Upper) => BONUS,
        }
    }

    /// What an action must gain to replace another.
    fn least_gain(self) -> f64 {
        match self {
            Aim::Value => 1000.0 * BONUS,
            Aim::Bound(_) => BONUS / 2.0,
        }
    }
}

/// The undecided states, as one bound treats them.
pub(super) struct Split {
    bound: Bound,
    /// Near 0 and 1 the trivial bound will do, and there a policy may dawdle beyond any precision.
    trivial: Vec<usize>,
    open: Vec<usize>,
}

/// The expected change of the value in one step.
struct Drift {
    change: f64,
    error: f64,
    /// The chance of moving to another state.
    moving: f64,
}

/// A better action, and what it gains.
struct Improvement {
    action: usize,
    gain: f64,
}

pub(super) struct Chain<'a> {
    mdp: &'a dyn Transitions,
    values: Vec<TwoFloat>,
    row: Row,
    pub(super) allowance: Allowance<'a>,
    pub(super) evaluations: u64,
    /// A distance from the best value that does not matter.
    near: f64,
    /// Whether the chains so far have had only a few slow modes.
    mixes: bool,
}

impl<'a> Chain<'a> {
    pub(super) fn new(mdp: &'a dyn Transitions, sure: &StateSet, allowance: Allowance<'a>, near: f64) -> Self {
        let values = sure.indicator().into_iter().map(TwoFloat::from).collect();
        Chain { mdp, values, row: Row::default(), allowance, evaluations: 0, near, mixes: true }
    }

    pub(super) fn value(&self, state: usize) -> f64 {
        self.values[state].hi()
    }

    fn drift(&mut self, state: usize, action: usize) -> Drift {
        self.mdp.row(state, action, &mut self.row);
        let mut change = TwoFloat::default();
        let mut size = 0.0;
        let mut moving = 0.0;
        for (successor, mass) in self.row.iter().filter(|&(successor, _)| successor != state) {
            let term = (self.values[successor] - self.values[state]) * mass;
            change += term;
            size += term.hi().abs();
            moving += mass;
        }
        // The second term covers underflow, and masses that a row has raised to its least.
        let length = (self.row.iter().len() + 4) as f64;
        Drift { change: change.hi(), error: length * (ROUNDING * size + 1e10 * Row::LEAST_MASS), moving }
    }

    /// The equation of each of `states` under `policy`, in which the other states keep their values.
    fn equations(&mut self, states: &[usize], policy: &[u32], aim: Aim) -> Option<Vec<Equation>> {
        const OTHER: u32 = u32::MAX;
        let mut index = vec![OTHER; self.values.len()];
        for (i, &state) in states.iter().enumerate() {
            index[state] = i as u32;
        }
        let mut bytes = 40 * self.values.len() + size_of::<Equation>() * states.len();
        self.allowance.hold(bytes)?;
        let mut equations = vec![Equation::default(); states.len()];
        for (&state, equation) in states.iter().zip(&mut equations) {
            self.mdp.row(state, policy[state] as usize, &mut self.row);
            self.allowance.spend(self.row.iter().len())?;
            equation.moves.reserve_exact(self.row.iter().len());
            bytes += equation.bytes();
            self.allowance.hold(bytes)?;
            for (successor, mass) in self.row.iter().filter(|&(successor, _)| successor != state) {
                equation.gain += aim.bonus() * mass;
                if index[successor] == OTHER {
                    equation.exit += mass;
                    equation.gain += self.values[successor] * mass;
                } else {
                    equation.moves.push((index[successor], mass.into()));
                }
            }
        }
        Some(equations)
    }

    /// Sets the values of `states` to those of `policy`.
    fn evaluate(&mut self, states: &[usize], policy: &[u32], aim: Aim) -> Option<()> {
        let equations = self.equations(states, policy, aim)?;
        // The Krylov method is tried until it first stalls.
        let mut solution = None;
        if self.mixes {
            let start = states.iter().map(|&state| self.values[state]).collect();
            solution = krylov::solve(&equations, start, BONUS / 8.0, &mut self.allowance);
            self.mixes = solution.is_some();
        }
        let solution = solution.or_else(|| elimination::solve(equations, &mut self.allowance))?;
        for (&state, value) in states.iter().zip(solution) {
            self.values[state] = value;
        }
        self.evaluations += 1;
        Some(())
    }

    /// Policy iteration on `states`, until no action gains enough.
    pub(super) fn optimise(&mut self, states: &[usize], policy: &mut [u32], aim: Aim) -> Option<()> {
        for round in 0..MOST_POLICIES {
            self.evaluate(states, policy, aim)?;
            let mut has_changed = false;
            for i in 0..states.len() {
                let state = states[if round % 2 == 0 { i } else { states.len() - 1 - i }];
                // Until some value has changed, a state's own action has nothing to gain.
                let spent_action = (!has_changed).then_some(policy[state] as usize);
                if let Some(Improvement { action, gain }) = self.improvement(state, spent_action, aim)? {
                    // Taking the gain at once carries a change along a chain within one round.
                    self.values[state] += gain;
                    policy[state] = action as u32;
                    has_changed = true;
                }
            }
            if !has_changed {
                return Some(());
            }
        }
        None
    }

    /// The action that gains most, if any but the `spent` one gains enough.
    fn improvement(&mut self, state: usize, spent: Option<usize>, aim: Aim) -> Option<Option<Improvement>> {
        let actions = self.mdp.actions(state);
        if actions == 1 && spent.is_some() {
            return Some(None);
        }
        let mut best = None;
        let mut to_beat = aim.least_gain() * self.value(state).abs().max(1.0);
        for action in 0..actions {
            let drift = self.drift(state, action);
            self.allowance.spend(self.row.iter().len())?;
            let gain = drift.change / drift.moving + aim.bonus();
            if gain > to_beat && spent != Some(action) {
                to_beat = gain;
                best = Some(Improvement { action, gain });
            }
        }
        Some(best)
    }

    /// Sorts `states` by their present values.
    pub(super) fn split(&self, states: &[usize], bound: Bound) -> Split {
        let (trivial, open) = states.iter().partition(|&&state| match bound {
            Bound::Lower => self.values[state] <= self.near,
            Bound::Upper => self.values[state] >= 1.0 - self.near,
        });
        Split { bound, trivial, open }
    }

    /// Moves the values to a bound, and says whether that passes its check.
    pub(super) fn find_bound(&mut self, split: &Split, policy: &mut [u32]) -> Option<bool> {
        let trivial = TwoFloat::from(f64::from(split.bound == Bound::Upper));
        for &state in &split.trivial {
            self.values[state] = trivial;
        }
        // Any policy gives a lower bound, and the best one needs changing only if it dawdles.
        if split.bound == Bound::Upper || self.dawdles(&split.open, policy)? {
            self.optimise(&split.open, policy, Aim::Bound(split.bound))?;
        }
        for &state in &split.open {
            if !(self.values[state] > 0.0 && self.values[state] < 1.0) {
                self.values[state] = trivial;
            }
        }
        Some(split.open.iter().all(|&state| self.values[state] == trivial || self.passes(state, policy, split.bound)))
    }

    /// Evaluates `policy` with a cost on each move, and says whether that costs some state too much.
    fn dawdles(&mut self, states: &[usize], policy: &[u32]) -> Option<bool> {
        let best = self.values.clone();
        self.evaluate(states, policy, Aim::Bound(Bound::Lower))?;
        Some(states.iter().any(|&state| (best[state] - self.values[state]).hi() > 2.0 * self.near))
    }

    /// A lower bound must rise under the policy, and an upper one fall under every action.
    fn passes(&mut self, state: usize, policy: &[u32], bound: Bound) -> bool {
        match bound {
            Bound::Lower => {
                let drift = self.drift(state, policy[state] as usize);
                drift.change > drift.error
            }
            Bound::Upper => (0..self.mdp.actions(state)).all(|action| {
                let drift = self.drift(state, action);
                -drift.change > drift.error
            }),
        }
    }
}

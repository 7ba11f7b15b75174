//! Bounds for slowly mixing models: policy iteration with direct solves, in double-double.
//!
//! Here a step changes a value by less than a double resolves. So the checks of
//! [`crate::bracket`] take the form Σ p·(V(s′) − V(s)), in which staying put costs no digits.

use safeset_mdp::{Progress, Row, Transitions};
use twofloat::TwoFloat;

use crate::bracket::{Bracket, Halt};
use crate::elimination::{self, Allowance, Equation};
use crate::iteration::Iterate;
use crate::krylov;

/// The bonus for each move to another state: far above the rounding of a double-double.
const BONUS: f64 = 1e-27;

/// A bound on the relative error of one double-double operation (Joldes, Muller and Popescu).
const ROUNDING: f64 = 1e-31;

const MOST_POLICIES: usize = 10_000;

/// The work of a last try: some minutes.
const MOST_WORK: f64 = 3e10;

/// The greedy action where sweeps have found any value, and elsewhere one that heads for the goal.
pub(crate) fn first_policy(bracket: &Bracket, lower: &Iterate) -> Vec<u32> {
    let mut policy = bracket.policy().to_vec();
    bracket.states().filter(|&state| lower.values[state] > 0.0).for_each(|state| policy[state] = lower.policy[state]);
    policy
}

/// Tries to close the bracket with about the work of so many `sweeps`, improving `policy` meanwhile.
/// Says whether more work would not help, because that was enough or because memory ran out.
pub(crate) fn close(bracket: &mut Bracket, policy: &mut [u32], sweeps: Option<u64>) -> Result<bool, Halt> {
    let mdp = bracket.sweeper.mdp;
    let states: Vec<usize> = bracket.states().collect();
    let entries = mdp.entries_per_state(&bracket.undecided) * states.len() as f64;
    let work =
        sweeps.map_or(MOST_WORK, |sweeps| (sweep_work(mdp, &states, policy) * sweeps as f64).clamp(1e6, MOST_WORK));
    if work < 6.0 * entries {
        return Ok(false);
    }
    let values = bracket.sure.indicator().into_iter().map(TwoFloat::from).collect();
    let mut chain = Chain {
        mdp,
        values,
        row: Row::default(),
        allowance: Allowance { work, watch: bracket.watch, is_out_of_memory: false },
        evaluations: 0,
        near: bracket.tolerance / 8.0,
        mixes: true,
    };
    // Covers the rounding of the rows from decimals or counts, by the Markov chain tree theorem.
    let slack = f64::min((2 * states.len() + 2) as f64 * f64::EPSILON, bracket.tolerance / 8.0) + f64::EPSILON;
    let mut prove = || {
        chain.optimise(&states, policy, 0.0)?;
        // Near 0 and 1 the trivial bound will do, and there a policy may dawdle beyond any precision.
        let near = chain.near;
        let (low, raised): (Vec<_>, Vec<_>) = states.iter().partition(|&&state| chain.values[state] <= near);
        let (high, lowered): (Vec<_>, Vec<_>) = states.iter().partition(|&&state| chain.values[state] >= 1.0 - near);
        let mut policy = policy.to_vec();
        if chain.bound(&raised, &low, &mut policy, -BONUS)? {
            bracket.accept_lower(|state| (chain.values[state].hi() - slack).max(0.0), &policy);
        }
        if chain.bound(&lowered, &high, &mut policy, BONUS)? {
            bracket.accept_upper(|state| chain.values[state].hi() + slack);
        }
        Some(())
    };
    let ended = prove().is_some() || chain.allowance.is_out_of_memory;
    bracket.sweeps += chain.evaluations;
    bracket.watch.report(Progress::Gap(bracket.sweeps, bracket.gap()))?;
    Ok(ended)
}

/// The entries that elimination touches in about twice the time of one sweep under `policy`.
/// Counted and not timed, so that which method wins is the same in every run.
fn sweep_work(mdp: &dyn Transitions, states: &[usize], policy: &[u32]) -> f64 {
    let (mut row, picks) = (Row::default(), states.iter().step_by(states.len().div_ceil(32)));
    let weighty = |&state: &usize| {
        mdp.row(state, policy[state] as usize, &mut row);
        row.iter().filter(|&(_, mass)| mass > 1e-17).count()
    };
    let entries = picks.clone().map(weighty).sum::<usize>() as f64 / picks.count() as f64;
    states.len() as f64 * (1.0 + entries / 32.0)
}

struct Chain<'a> {
    mdp: &'a dyn Transitions,
    values: Vec<TwoFloat>,
    row: Row,
    allowance: Allowance<'a>,
    evaluations: u64,
    /// A distance from the best value that does not matter.
    near: f64,
    /// Whether the chains so far have had only a few slow modes.
    mixes: bool,
}

/// The expected change of the value in one step.
struct Drift {
    change: f64,
    error: f64,
    /// The chance of moving to another state.
    moving: f64,
}

impl Chain<'_> {
    fn drift(&mut self, state: usize, action: usize) -> Drift {
        self.mdp.row(state, action, &mut self.row);
        let (mut change, mut size, mut moving) = (TwoFloat::default(), 0.0, 0.0);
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

    /// Sets the values of `states` to those of `policy` with a `bonus` for each move.
    fn evaluate(&mut self, states: &[usize], policy: &[u32], bonus: f64) -> Option<()> {
        let mut index = vec![u32::MAX; self.values.len()];
        states.iter().enumerate().for_each(|(i, &state)| index[state] = i as u32);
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
                equation.gain += bonus * mass;
                if index[successor] == u32::MAX {
                    equation.exit += mass;
                    equation.gain += self.values[successor] * mass;
                } else {
                    equation.moves.push((index[successor], mass.into()));
                }
            }
        }
        // The Krylov method is tried until it first stalls.
        let start = || states.iter().map(|&state| self.values[state]).collect();
        let quick = self.mixes.then(|| krylov::solve(&equations, start(), BONUS / 8.0, &mut self.allowance)).flatten();
        self.mixes = quick.is_some();
        let solution = quick.or_else(|| elimination::solve(equations, &mut self.allowance))?;
        states.iter().zip(solution).for_each(|(&state, value)| self.values[state] = value);
        self.evaluations += 1;
        Some(())
    }

    /// Policy iteration on `states`, until no action gains half the bonus.
    fn optimise(&mut self, states: &[usize], policy: &mut [u32], bonus: f64) -> Option<()> {
        let least_gain = if bonus == 0.0 { 1000.0 * BONUS } else { bonus.abs() / 2.0 };
        for round in 0..MOST_POLICIES {
            self.evaluate(states, policy, bonus)?;
            let mut changed = false;
            for i in 0..states.len() {
                let state = states[if round % 2 == 0 { i } else { states.len() - 1 - i }];
                let (mut best, mut action) = (least_gain * self.values[state].hi().abs().max(1.0), None);
                for other in (0..self.mdp.actions(state)).filter(|_| changed || self.mdp.actions(state) > 1) {
                    let drift = self.drift(state, other);
                    self.allowance.spend(self.row.iter().len())?;
                    let gain = drift.change / drift.moving + bonus;
                    if gain > best && (changed || other != policy[state] as usize) {
                        (best, action) = (gain, Some(other));
                    }
                }
                // Taking the gain at once carries a change along a chain within one round.
                if let Some(action) = action {
                    self.values[state] += best;
                    (policy[state], changed) = (action as u32, true);
                }
            }
            if !changed {
                return Some(());
            }
        }
        None
    }

    /// Evaluates `policy` with a negative `bonus`, and says whether that costs some state too much.
    fn dawdles(&mut self, states: &[usize], policy: &[u32], bonus: f64) -> Option<bool> {
        let best = self.values.clone();
        self.evaluate(states, policy, bonus)?;
        Some(states.iter().any(|&state| (best[state] - self.values[state]).hi() > 2.0 * self.near))
    }

    /// Finds a lower bound if `bonus` is negative and else an upper one, which is trivial on `fixed`.
    /// Says whether it passes its check.
    fn bound(&mut self, states: &[usize], fixed: &[usize], policy: &mut [u32], bonus: f64) -> Option<bool> {
        let trivial = TwoFloat::from(f64::from(bonus > 0.0));
        fixed.iter().for_each(|&state| self.values[state] = trivial);
        // Any policy gives a lower bound, and the best one needs changing only if it dawdles.
        if bonus > 0.0 || self.dawdles(states, policy, bonus)? {
            self.optimise(states, policy, bonus)?;
        }
        for &state in states {
            if !(self.values[state] > 0.0 && self.values[state] < 1.0) {
                self.values[state] = trivial;
            }
        }
        Some(states.iter().all(|&state| {
            let actions = if bonus > 0.0 {
                0..self.mdp.actions(state)
            } else {
                policy[state] as usize..policy[state] as usize + 1
            };
            self.values[state] == trivial
                || actions.into_iter().all(|action| {
                    let drift = self.drift(state, action);
                    -drift.change * bonus.signum() > drift.error
                })
        }))
    }
}

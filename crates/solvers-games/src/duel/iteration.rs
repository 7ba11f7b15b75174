//! The rounds of strategy iteration.

use safeset_mdp::{
    Bounds, Choice, Eroded, Model, Operator, Pass, Progress, Solution, StateSet, Status, Stopped, Sweep, Sweeper,
    Verdict, Watch, erode,
};
use safeset_solvers_avr::{Settings, solve};

use super::{ALMOST_ONE, Opponent, Undecided};

/// Sweeps carry a gain further than one round would. They double from round to round.
const FIRST_SWEEPS: u64 = 8;
const MOST_SWEEPS: u64 = 512;

/// The rounds that may gain nothing, after each of which the two problems are solved more finely.
const MOST_STALLS: u32 = 3;
const FINER: f64 = 32.0;
const MOST_ROUNDS: u32 = 200;

const STALLED: &str = "the game mixes so slowly that rounding hides which strategies are best; try a finite horizon, or a larger `tolerance`";

/// Values that the reaching side's strategy attains, and the actions that go with them.
struct Estimate {
    values: Vec<f64>,
    policy: Vec<u32>,
}

pub(super) struct Iteration<'a, O> {
    opponent: &'a O,
    undecided: &'a Undecided,
    open: Vec<u32>,
    rounding: f64,
    tolerance: f64,
    /// That of the problems for one player.
    precision: f64,
    watch: &'a Watch<'a>,
    estimate: Estimate,
    /// Proven, with the policy that attains the lower ones.
    bounds: Bounds,
    policy: Vec<u32>,
    /// The best policy against the opponent's last strategy.
    response: Vec<u32>,
    sweeps: u64,
    iterations: u64,
}

impl<'a, O: Opponent> Iteration<'a, O> {
    pub(super) fn new(
        opponent: &'a O,
        model: Model,
        undecided: &'a Undecided,
        tolerance: f64,
        watch: &'a Watch<'a>,
    ) -> Self {
        let bounds =
            Bounds { lower: undecided.sure.indicator(), upper: undecided.sure.or(&undecided.open).indicator() };
        let values = if undecided.is_reach_avoid { bounds.lower.clone() } else { bounds.upper.clone() };
        Iteration {
            opponent,
            undecided,
            open: undecided.open.list(),
            rounding: model.rounding(),
            tolerance,
            precision: tolerance / 4.0,
            watch,
            estimate: Estimate { values, policy: undecided.policy.clone() },
            bounds,
            policy: undecided.policy.clone(),
            response: undecided.policy.clone(),
            sweeps: 0,
            iterations: 0,
        }
    }

    pub(super) fn run(mut self) -> Solution {
        let outcome = self.narrow();
        let gap = self.gap();
        let status = match outcome {
            _ if gap <= self.tolerance => Status::Converged,
            Ok(()) => Status::Failed(STALLED.into()),
            Err(Stopped) => Status::TimeLimit,
        };
        Solution {
            iterations: self.sweeps + self.iterations,
            policy: vec![self.policy],
            ..super::best::bracketed(status, self.bounds, self.undecided.sure.clone())
        }
    }

    fn states(&self) -> impl Iterator<Item = usize> + use<'_, O> {
        self.open.iter().map(|&state| state as usize)
    }

    fn gap(&self) -> f64 {
        self.bounds.gap(self.states())
    }

    fn total_gap(&self) -> f64 {
        self.states().map(|state| self.bounds.upper[state] - self.bounds.lower[state]).sum()
    }

    fn narrow(&mut self) -> Result<(), Stopped> {
        let mut stalls = 0;
        for round in 0..MOST_ROUNDS {
            if self.gap() <= self.tolerance {
                break;
            }
            let before = self.total_gap();
            self.round((FIRST_SWEEPS << round.min(16)).min(MOST_SWEEPS))?;
            if self.gap() > self.tolerance && before - self.total_gap() <= self.tolerance.max(1e-6 * before) {
                stalls += 1;
                if stalls > MOST_STALLS {
                    break;
                }
                self.precision = (self.precision / FINER).max(4.0 * self.rounding);
                self.take_turns()?;
            }
        }
        Ok(())
    }

    /// Improves the reaching side's strategy and evaluates it. The other side's is evaluated once it may be the best.
    fn round(&mut self, sweeps: u64) -> Result<(), Stopped> {
        for _ in 0..sweeps {
            if self.sweep()? <= self.precision {
                break;
            }
        }
        if self.undecided.is_reach_avoid {
            self.bound_below(self.estimate.policy.clone())?;
        } else {
            self.bound_above()?;
        }
        if self.sweep()? > self.tolerance {
            return Ok(());
        }
        if self.undecided.is_reach_avoid {
            self.bound_above()
        } else {
            self.bound_below(self.estimate.policy.clone()).map(drop)
        }
    }

    /// Lets each side give its exact answer to the other's strategy. That sees gains which a sweep's rounding hides.
    fn take_turns(&mut self) -> Result<(), Stopped> {
        self.bound_above()?;
        // The opponent may be able to stall the response, and then its answer to that says little.
        for policy in [self.response.clone(), self.policy.clone()] {
            let punished = self.bound_below(policy.clone())?;
            if self.gap() <= self.tolerance {
                break;
            }
            self.opponent.adopt(&policy, &self.undecided.open, &punished);
            self.bound_above()?;
        }
        Ok(())
    }

    /// Returns the largest gain of the reaching side.
    fn sweep(&mut self) -> Result<f64, Stopped> {
        self.watch.report(Progress::Gap(self.sweeps + self.iterations, self.gap()))?;
        let margin = 2.0 * self.rounding;
        let is_reach_avoid = self.undecided.is_reach_avoid;
        let sweeper = Sweeper::new(self.opponent.rows());
        let Estimate { values, policy } = &mut self.estimate;
        let kernels = sweeper.ready_for(Pass::over(&self.open, self.watch).reading(values));
        let sweep = Sweep { states: &self.open, number: self.sweeps, watch: self.watch };
        let most = sweep.choose(&kernels, values, policy, |kernel, values, state, mut own| {
            let best = self.opponent.reply(&mut **kernel, state, values, margin);
            if !is_reach_avoid {
                return Choice { value: own.value.min(best.value + margin), ..best };
            }
            own.consider(best.action as usize, best.value - margin);
            own
        })?;
        self.sweeps += 1;
        Ok(most)
    }

    /// Evaluates `policy`, and keeps it if it is the best so far.
    fn bound_below(&mut self, policy: Vec<u32>) -> Result<Solution, Stopped> {
        let punished = self.opponent.punish(&policy, self.undecided, self.precision, &self.watch.observed_by(&|_| {}));
        self.iterations += punished.iterations;
        let lower = |state: usize| punished.value[state].min(ALMOST_ONE);
        if self.undecided.is_reach_avoid {
            for state in self.open.iter().map(|&state| state as usize) {
                if lower(state) > self.estimate.values[state] {
                    self.estimate.values[state] = lower(state);
                    self.estimate.policy[state] = policy[state];
                }
            }
        }
        // A bound is kept whole, with the one policy that it was proven of.
        let gain: f64 = self.states().map(|state| lower(state) - self.bounds.lower[state]).sum();
        let closes = self.states().all(|state| self.bounds.upper[state] - lower(state) <= self.tolerance);
        if gain > 0.0 || closes {
            for state in self.open.iter().map(|&state| state as usize) {
                self.bounds.lower[state] = lower(state);
                self.policy[state] = policy[state];
            }
        }
        self.watch.check().map(|()| punished)
    }

    /// Evaluates the opponent's strategy.
    fn bound_above(&mut self) -> Result<(), Stopped> {
        let Undecided { open, sure, is_reach_avoid, .. } = self.undecided;
        let settings = Settings { tolerance: self.precision, ..Settings::default() };
        let watch = self.watch.observed_by(&|_| {});
        let (mut solution, _) = solve(&self.opponent.leaves(open), &self.undecided.question(), &settings, &watch);
        self.iterations += solution.iterations;
        if let Some(bounds) = &solution.bounds {
            for state in self.open.iter().map(|&state| state as usize) {
                self.bounds.upper[state] = self.bounds.upper[state].min(bounds.upper[state]);
                self.response[state] = solution.policy[0][state];
                if !is_reach_avoid {
                    self.estimate.values[state] = self.estimate.values[state].min(bounds.upper[state]);
                }
            }
        }
        self.watch.check()?;
        if !is_reach_avoid && solution.sure.without(sure).count() > 0 {
            self.force_out(&mut solution.sure)?;
        }
        Ok(())
    }

    /// Mends replies under which the open states of `set` are safe for ever. The gain may be too small for a sweep to see.
    fn force_out(&self, set: &mut StateSet) -> Result<(), Stopped> {
        let rows = self.opponent.rows();
        let open = set.and(&self.undecided.open).list();
        let eroded = Eroded { set, witnesses: &mut vec![0; rows.states()] };
        erode(&Sweeper::new(rows).kernels, Some(rows), open, eroded, self.watch, |kernel, state, _, set| Verdict {
            leaves: self.opponent.force_out(&mut **kernel, state, set),
            witness: 0,
        })
    }
}

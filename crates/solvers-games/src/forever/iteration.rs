//! Iterates one bound, on the states that support leaves undecided.

use safeset_mdp::{Bound, Bounds, Operator, Progress, StateSet, Stopped, Sweep, Watch};
use safeset_solvers_avr::Contested;

use super::pace::Pace;
use super::proof::{Estimate, Holds, Precision, Proof, Task, Turn};
use crate::arena::{Arena, Side};

/// No iteration goes on for longer than this.
const MOST_SWEEPS: u64 = 100_000;

/// One that crawls is stopped after about this many pieces of noise, and at least so many sweeps.
const PATIENCE_IN_PIECES: f64 = 2e9;
const PATIENCE_IN_SWEEPS: u64 = 256;

/// The sweeps after which one that is slow gets a direct solve, and the most pieces of all pairs for that.
const SWEEPS_BEFORE_SOLVING: u64 = 512;
const MOST_PIECES_TO_SOLVE: f64 = 4e6;

/// The share of the gap at a state that may be due to the iteration, and not to the model.
const SHARE_OF_GAP: f64 = 0.01;

/// What the graph says of a bound: it is 1 on `ones`, by the actions of `policy`, and 0 outside `positive`.
pub(super) struct Undecided {
    pub(super) ones: StateSet,
    pub(super) positive: StateSet,
    pub(super) policy: Vec<u32>,
}

/// How near a bound has come to the value of its game.
pub(super) enum Ending {
    Settled,
    /// At each state, about this much at the most is left.
    Short(Vec<f64>),
    GaveUp,
}

impl Ending {
    /// Whether more sweeps could not narrow `bounds` by anything that matters.
    pub(super) fn is_enough(&self, bounds: &Bounds, precision: Precision) -> bool {
        let gap = |state: usize| bounds.upper[state] - bounds.lower[state];
        let matters = |(state, &left): (usize, &f64)| left > precision.allowance.max(SHARE_OF_GAP * gap(state));
        match self {
            Ending::Settled => true,
            Ending::Short(left) => !left.iter().enumerate().any(matters),
            Ending::GaveUp => bounds.gap(0..bounds.lower.len()) <= precision.tolerance,
        }
    }
}

pub(super) struct Iteration<'a> {
    arena: &'a dyn Arena,
    bound: Bound,
    precision: Precision,
    watch: &'a Watch<'a>,
    open: Vec<u32>,
    pub(super) estimate: Estimate,
    pub(super) sweeps: u64,
    has_tried_solving: bool,
}

impl<'a> Iteration<'a> {
    pub(super) fn new(
        arena: &'a dyn Arena,
        bound: Bound,
        undecided: Undecided,
        precision: Precision,
        watch: &'a Watch<'a>,
    ) -> Self {
        let open = undecided.positive.without(&undecided.ones).list();
        let estimate = Estimate { values: undecided.ones.indicator(), policy: undecided.policy };
        Iteration { arena, bound, precision, watch, open, estimate, sweeps: 0, has_tried_solving: false }
    }

    /// Tries a proof that holds only if it ends. Failing that, the bound comes from the `other` side, which holds
    /// throughout, but may stall short of the value.
    pub(super) fn approach_or_else<P: Proof, Q: Proof>(
        &mut self,
        first: fn(Task) -> P,
        other: fn(Task) -> Q,
    ) -> Result<Ending, Stopped> {
        if let Ok(Ending::Settled) = self.approach(first) {
            return Ok(Ending::Settled);
        }
        // Also when time has run out, as the values must be a bound in any case.
        let unproven = self.estimate.values.clone();
        // A direct solve has had its turn, so this only sweeps.
        self.has_tried_solving = true;
        self.approach(other)?;
        let shortfall = |(own, unproven): (&f64, f64)| match self.bound {
            Bound::Lower => unproven - own,
            Bound::Upper => own - unproven,
        };
        Ok(Ending::Short(self.estimate.values.iter().zip(unproven).map(shortfall).collect()))
    }

    /// Sweeps by one proof from its start, until it settles or crawls.
    pub(super) fn approach<P: Proof>(&mut self, set_up: fn(Task) -> P) -> Result<Ending, Stopped> {
        let side = Side::new(self.arena, self.bound);
        let task = Task {
            open: &self.open,
            states: self.arena.states(),
            actions: self.arena.actions(),
            precision: self.precision,
        };
        let mut proof = set_up(task);
        for &state in &self.open {
            proof.start(&mut self.estimate, state as usize);
        }
        let mut pace = Pace::new(self.precision.allowance, 2.0 * self.precision.rounding);
        let mut earlier_change = 1.0;
        for sweeps in 1..=MOST_SWEEPS {
            self.watch.check()?;
            let change = self.sweep(&side, &proof)?;
            let has_settled = proof.is_thorough()
                && match P::HOLDS {
                    Holds::OnceNothingMoves => change == 0.0,
                    Holds::Throughout => {
                        change <= self.precision.step
                            && pace.has_settled(sweeps, change, &self.open, &self.estimate.values)
                    }
                };
            if has_settled {
                return Ok(Ending::Settled);
            }
            proof.end_sweep(change);
            if sweeps.is_power_of_two() {
                if sweeps >= SWEEPS_BEFORE_SOLVING && change > earlier_change / 64.0 && self.solve_directly(&side)? {
                    return Ok(Ending::Settled);
                }
                if self.crawls(sweeps, earlier_change, change) {
                    break;
                }
                earlier_change = change;
            }
            self.watch.report(Progress::Change(self.sweeps, change))?;
        }
        Ok(Ending::GaveUp)
    }

    /// Whether it has been found to mix slowly.
    pub(super) fn is_slow(&self) -> bool {
        self.has_tried_solving
    }

    /// For when the other bound is slow. Exits that are rarer than the rounding make this one seem settled at once.
    pub(super) fn reconsider(&mut self, ending: Ending) -> Result<Ending, Stopped> {
        let is_solved = !self.open.is_empty() && self.solve_directly(&Side::new(self.arena, self.bound))?;
        Ok(if is_solved { Ending::Settled } else { ending })
    }

    /// Tries it once, if the game is small enough. Says whether the estimate is now a bound, and the game's value.
    fn solve_directly(&mut self, side: &Side) -> Result<bool, Stopped> {
        let pieces = (self.open.len() * self.arena.actions()) as f64 * self.arena.pieces();
        if std::mem::replace(&mut self.has_tried_solving, true) || pieces > MOST_PIECES_TO_SOLVE {
            return Ok(false);
        }
        let Estimate { values, policy } = &mut self.estimate;
        Contested { open: &self.open, values, policy }.solve(
            side,
            self.bound,
            self.precision.allowance / 4.0,
            self.watch,
        )
    }

    /// Returns the largest change.
    fn sweep(&mut self, side: &Side, proof: &impl Proof) -> Result<f64, Stopped> {
        let Estimate { values, policy } = &mut self.estimate;
        let sweep = Sweep { states: &self.open, number: self.sweeps, watch: self.watch };
        let change = sweep.choose(side.kernels(), values, policy, |kernel, values, state, now| {
            proof.next(&mut **kernel, Turn { state, now, values })
        })?;
        self.sweeps += 1;
        Ok(change)
    }

    /// Whether an iteration that has made `sweeps` sweeps crawls. It is counted and not timed, so
    /// that the bounds are the same in every run. Stopping leaves them sound, if less tight.
    fn crawls(&self, sweeps: u64, earlier_change: f64, change: f64) -> bool {
        let pieces = (sweeps * self.open.len() as u64) as f64 * self.arena.pieces();
        let is_long = sweeps >= PATIENCE_IN_SWEEPS && pieces > PATIENCE_IN_PIECES;
        is_long && change < 1e-3 && change > earlier_change / 4.0
    }
}

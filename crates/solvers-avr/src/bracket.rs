//! The proof that every solver ends in.
//!
//! The undecided states hold no end component, so the Bellman operator T has one fixed point there.
//! Then L ≤ T_π L proves that the policy π attains L, and T U ≤ U that no policy exceeds U.
//! Only vectors that have passed these checks, rounding included, become bounds.

use rayon::prelude::*;
use safeset_mdp::{
    Bounds, Kernel, Operator, Pass, Solution, StateSet, Status, Stopped, Sweep, Sweeper, Watch, copy_of, spans,
};

/// Why a solver gave up.
pub(crate) enum Halt {
    Time,
    Stuck(String),
}

impl Halt {
    pub(crate) fn status(self) -> Status {
        match self {
            Halt::Time => Status::TimeLimit,
            Halt::Stuck(reason) => Status::Failed(reason),
        }
    }
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Halt {
        Halt::Time
    }
}

pub(crate) const SHORT_OF_MEMORY: &str =
    "solving this model needs more memory than is available; allow more, or try a coarser grid or a short horizon";

/// The states that one thread takes at a time, where each is next to no work.
pub(crate) const STRETCH: usize = 1 << 14;

/// The greatest double below 1. Only the graph may say that a probability is 1.
pub(crate) const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Proven bounds on the best probability of reaching the sure states.
pub(crate) struct Bracket<'a, 'm> {
    pub(crate) sweeper: &'a Sweeper<'m>,
    pub(crate) watch: &'a Watch<'a>,
    pub(crate) sure: StateSet,
    pub(crate) undecided: Vec<u32>,
    pub(crate) tolerance: f64,
    pub(crate) sweeps: u64,
    bounds: Bounds,
    policy: Vec<u32>,
}

impl<'a, 'm> Bracket<'a, 'm> {
    /// Starts from 0 and 1 on `undecided`. `policy` is final on the sure states.
    pub(crate) fn new(
        sweeper: &'a Sweeper<'m>,
        sure: StateSet,
        undecided: &StateSet,
        policy: Vec<u32>,
        tolerance: f64,
        watch: &'a Watch<'a>,
    ) -> Self {
        let bounds = Bounds { lower: sure.indicator(), upper: sure.or(undecided).indicator() };
        Bracket { sweeper, watch, sure, undecided: undecided.list(), tolerance, sweeps: 0, bounds, policy }
    }

    pub(crate) fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    pub(crate) fn policy(&self) -> &[u32] {
        &self.policy
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = usize> + '_ {
        self.undecided.iter().map(|&state| state as usize)
    }

    pub(crate) fn gap(&self) -> f64 {
        let gap = |states: &[u32]| self.bounds.gap(states.iter().map(|&state| state as usize));
        self.undecided.par_chunks(STRETCH).map(gap).reduce(|| 0.0, f64::max)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.gap() <= self.tolerance
    }

    /// Counts a sweep, unless time has run out.
    pub(crate) fn count_sweep(&mut self) -> Result<(), Stopped> {
        self.sweeps += 1;
        self.watch.check()
    }

    /// The sweep over the undecided states that was counted last.
    pub(crate) fn sweep(&self) -> Sweep<'_> {
        Sweep { states: &self.undecided, number: self.sweeps, watch: self.watch }
    }

    /// Whether every undecided state passes a `check`, which is given many. One that is cancelled has not.
    fn all_pass(&self, pass: Pass, check: impl Fn(&mut dyn Kernel, &[u32]) -> bool + Sync) -> bool {
        let kernels = self.sweeper.ready_for(pass);
        // Many rows at a time, which read nearly the same values.
        let length = self.undecided.len().div_ceil(128).clamp(1, 16 * STRETCH);
        self.undecided
            .par_chunks(length)
            .with_max_len(1)
            .all(|states| self.watch.check_cancelled().is_ok() && kernels.with(|kernel| check(&mut **kernel, states)))
    }

    /// Takes `lower` as a bound if `policy` provably attains it.
    pub(crate) fn offer_lower(&mut self, lower: &[f64], policy: &[u32]) {
        let rounding = self.sweeper.mdp.rounding();
        let pass = Pass::over(&self.undecided, self.watch).following(lower, policy);
        let is_attained = self.all_pass(pass, |kernel, states| {
            let mut means = vec![0.0; states.len()];
            kernel.follow(states, policy, lower, &mut means);
            let values = states.iter().map(|&state| lower[state as usize]);
            values.zip(means).all(|(value, mean)| value == 0.0 || mean - rounding >= value)
        });
        if is_attained {
            self.accept_lower(|state| lower[state], policy);
        }
    }

    /// Takes `upper` as a bound if provably no action exceeds it.
    pub(crate) fn offer_upper(&mut self, upper: &[f64]) {
        let rounding = self.sweeper.mdp.rounding();
        let pass = Pass::over(&self.undecided, self.watch).reading(upper);
        let is_never_exceeded = self.all_pass(pass, |kernel, states| {
            let below_one: Vec<u32> = states.iter().copied().filter(|&state| upper[state as usize] != 1.0).collect();
            let mut holds = true;
            kernel.backups(&below_one, upper, &mut |place, best| {
                holds &= best.value + rounding <= upper[below_one[place] as usize];
            });
            holds
        });
        if is_never_exceeded {
            self.accept_upper(|state| upper[state]);
        }
    }

    /// Merges a checked lower bound: the greater of two is one too, each with its own actions.
    pub(crate) fn accept_lower(&mut self, lower: impl Fn(usize) -> f64 + Sync, policy: &[u32]) {
        let bounds = spans(&mut self.bounds.lower, &self.undecided, STRETCH);
        let policies = spans(&mut self.policy, &self.undecided, STRETCH);
        bounds.into_par_iter().zip(policies).for_each(|(mut bound, mut own)| {
            for &state in bound.states {
                if lower(state as usize) > bound[state] {
                    bound[state] = lower(state as usize);
                    own[state] = policy[state as usize];
                }
            }
        });
    }

    /// Merges a checked upper bound.
    pub(crate) fn accept_upper(&mut self, upper: impl Fn(usize) -> f64 + Sync) {
        spans(&mut self.bounds.upper, &self.undecided, STRETCH).into_par_iter().for_each(|mut bound| {
            for &state in bound.states {
                bound[state] = bound[state].min(upper(state as usize));
            }
        });
    }

    pub(crate) fn into_solution(self, outcome: Result<(), Halt>) -> Solution {
        let gap = self.gap();
        let status = match outcome {
            _ if gap <= self.tolerance => Status::Converged,
            Err(halt) => halt.status(),
            Ok(()) => Status::Failed("the bounds did not meet".into()),
        };
        // Far-apart bounds report the lower one: their middle would promise more than is known.
        let (mut value, mut error_bound) = (copy_of(&self.bounds.lower), gap.next_up().min(1.0));
        if status == Status::Converged {
            spans(&mut value, &self.undecided, STRETCH).into_par_iter().for_each(|mut value| {
                for &state in value.states {
                    value[state] = value[state].midpoint(self.bounds.upper[state as usize]).min(ALMOST_ONE);
                }
            });
            error_bound = if self.undecided.is_empty() { 0.0 } else { gap / 2.0 + f64::EPSILON };
        }
        Solution {
            status,
            value,
            error_bound,
            bounds: Some(self.bounds),
            sure: self.sure,
            policy: vec![self.policy],
            permitted: Vec::new(),
            iterations: self.sweeps,
        }
    }
}

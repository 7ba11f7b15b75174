//! What the four ways to a bound have in common.

use safeset_mdp::Choice;

use crate::arena::Opposed;

/// An expectation further than this from the value is not a matter of rounding.
pub(super) const CLOSE: f64 = 1e-6;

/// How finely a bound is sought.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The error of one expectation.
    pub(super) rounding: f64,
    pub(super) tolerance: f64,
    /// The change below which a sweep counts as none, and the overshoot that makes checks pass.
    pub(super) step: f64,
    /// How far from the value of its game a bound may end, however narrow the gap.
    pub(super) allowance: f64,
}

impl Precision {
    pub(super) fn new(rounding: f64, tolerance: f64) -> Precision {
        Precision {
            rounding,
            tolerance,
            step: (tolerance / 100.0).max(4.0 * rounding),
            allowance: tolerance.max(CLOSE),
        }
    }
}

/// Values on their way to a bound, and the action of each state.
pub(super) struct Estimate {
    pub(super) values: Vec<f64>,
    pub(super) policy: Vec<u32>,
}

/// One state's turn in a sweep.
#[derive(Clone, Copy)]
pub(super) struct Turn<'a> {
    pub(super) state: usize,
    /// Its value and its action so far.
    pub(super) now: Choice,
    pub(super) values: &'a [f64],
}

/// What a proof is set up for.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// The states whose values it moves.
    pub(super) open: &'a [u32],
    pub(super) states: usize,
    pub(super) actions: usize,
    pub(super) precision: Precision,
}

/// When the values of an iteration are a bound.
#[derive(PartialEq)]
pub(super) enum Holds {
    Throughout,
    OnceNothingMoves,
}

/// One way to a bound.
pub(super) trait Proof: Sync {
    const HOLDS: Holds;

    /// Puts an open state where the iteration starts.
    fn start(&self, estimate: &mut Estimate, state: usize);

    /// One state's next value and action.
    fn next(&self, kernel: &mut dyn Opposed, turn: Turn) -> Choice;

    /// Whether the present sweep looks at every action. Only such a sweep can be the last.
    fn is_thorough(&self) -> bool {
        true
    }

    /// Ends a sweep, whose largest change was this.
    fn end_sweep(&mut self, _change: f64) {}
}

//! What an observer is told, and how work is cancelled.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use safeset_mdp::Progress as Detail;

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Estimating the memory, and looking for reasons to warn.
    Checking,
    /// Making the finite model.
    Building,
    /// Finding the values, and proving their error.
    Solving,
    /// Choosing among the best actions, and making the controller.
    Policy,
    /// Rolling out the continuous system.
    Simulating,
}

/// How far the work has come. It displays as a few words.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) phase: Phase,
    /// None when the phase has just begun.
    pub(crate) detail: Option<Detail>,
}

impl Progress {
    /// The part of the work that is under way.
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// How far apart the solver's bounds are, where it has some.
    pub fn gap(&self) -> Option<f64> {
        match self.detail? {
            Detail::Gap(_, gap) | Detail::Settling(_, gap, _) | Detail::Refining { gap, .. } => Some(gap),
            _ => None,
        }
    }

    /// The share of the present loop that is done, where its length is known.
    pub fn fraction(&self) -> Option<f64> {
        match self.detail? {
            Detail::Steps(done, all) | Detail::Built(done, all) | Detail::Simulated(done, all) => {
                Some(done as f64 / all.max(1) as f64)
            }
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn detail(&self) -> Option<Detail> {
        self.detail
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.phase {
            Phase::Checking => "checking",
            Phase::Building => "building",
            Phase::Solving => "solving",
            Phase::Policy => "choosing the policy",
            Phase::Simulating => "simulating",
        })?;
        match self.detail {
            Some(detail) => write!(f, ": {detail}"),
            None => Ok(()),
        }
    }
}

/// Stops an engine's work, from any thread. Clones share one switch, which cannot be turned back.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A switch that is still off.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Makes the work end soon, with an error of the kind `Cancelled`.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been asked for.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

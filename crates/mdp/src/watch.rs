//! How a solver is timed and observed.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How far a solver has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// It has made so many sweeps, and its bounds are this far apart.
    Gap(u64, f64),
    /// Likewise, but its values are still to become bounds, and the last sweep moved them this far.
    Settling(u64, f64, f64),
    /// It has made so many sweeps, and the last moved its values this far.
    Change(u64, f64),
    /// It has done so many of the steps of a horizon.
    Steps(usize, usize),
    /// It has built so many of the parts of a model.
    Built(usize, usize),
    /// It has made so many of the rollouts.
    Simulated(usize, usize),
    /// It is refining a certificate.
    Refining {
        /// The best mean gap so far.
        gap: f64,
        /// The cells of the mesh in hand.
        cells: usize,
        /// The sweeps over that so far.
        sweeps: u64,
    },
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Progress::Gap(sweeps, gap) => write!(f, "gap {gap:.1e} after {sweeps} sweeps"),
            Progress::Settling(sweeps, gap, change) => {
                write!(f, "gap {gap:.1e} and change {change:.1e} after {sweeps} sweeps")
            }
            Progress::Change(sweeps, change) => write!(f, "change {change:.1e} after {sweeps} sweeps"),
            Progress::Steps(done, all) => write!(f, "step {done} of {all}"),
            Progress::Built(done, all) => write!(f, "{}% built", 100 * done / all.max(&1)),
            Progress::Refining { gap, cells, sweeps } => {
                write!(f, "gap {gap:.4}, sweep {sweeps} on {cells} cells")
            }
            Progress::Simulated(done, all) => write!(f, "rollout {done} of {all}"),
        }
    }
}

/// Time has run out, the work was cancelled, or there is no memory to go on with.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// Why a model was not built.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Unbuilt<F> {
    Fault(F),
    Cancelled,
}

impl<F> From<Stopped> for Unbuilt<F> {
    fn from(_: Stopped) -> Self {
        Unbuilt::Cancelled
    }
}

impl<F> Unbuilt<F> {
    /// For a caller whose watch nothing can cancel.
    pub fn expect_fault(self) -> F {
        match self {
            Unbuilt::Fault(fault) => fault,
            Unbuilt::Cancelled => unreachable!("nothing can cancel the default watch"),
        }
    }
}

/// The memory that a solver may take beyond its vectors of values: for a direct solve, or for a graph.
#[doc(hidden)]
#[derive(Debug)]
pub struct WorkSpace {
    bytes: f64,
    fell_short: AtomicBool,
}

impl WorkSpace {
    pub fn new(bytes: f64) -> WorkSpace {
        WorkSpace { bytes, fell_short: AtomicBool::new(false) }
    }

    /// Whether a solver has had to do without something, so that more memory could change its answer.
    pub fn fell_short(&self) -> bool {
        self.fell_short.load(Ordering::Relaxed)
    }
}

/// A deadline, and an observer of progress.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    deadline: Option<Instant>,
    observer: &'a (dyn Fn(Progress) + Sync),
    work_space: Option<&'a WorkSpace>,
    cancelled: Option<&'a AtomicBool>,
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Watch { deadline: None, observer: &|_| {}, work_space: None, cancelled: None }
    }
}

impl<'a> Watch<'a> {
    /// Allows `seconds` from now, and tells `observer` how it goes.
    pub fn new(seconds: Option<f64>, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Watch { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), observer, ..Watch::default() }
    }

    /// Keeps solvers within `work_space`.
    #[doc(hidden)]
    pub fn within(self, work_space: &'a WorkSpace) -> Self {
        Watch { work_space: Some(work_space), ..self }
    }

    /// Stops all work once `flag` is set. It must then stay set.
    #[doc(hidden)]
    pub fn cancelled_by(self, flag: &'a AtomicBool) -> Self {
        Watch { cancelled: Some(flag), ..self }
    }

    /// The same, but telling another `observer`.
    #[doc(hidden)]
    pub fn observed_by(self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Watch { observer, ..self }
    }

    /// The bytes of work space.
    #[doc(hidden)]
    pub fn spare_bytes(&self) -> f64 {
        self.work_space.map_or(f64::INFINITY, |work_space| work_space.bytes)
    }

    /// The same without its deadline.
    #[doc(hidden)]
    pub fn without_deadline(self) -> Self {
        Watch { deadline: None, ..self }
    }

    /// Whether so many bytes of work space may be taken. The caller must do without them otherwise.
    #[doc(hidden)]
    pub fn affords(&self, bytes: f64) -> bool {
        let Some(work_space) = self.work_space else { return true };
        work_space.fell_short.fetch_or(bytes > work_space.bytes, Ordering::Relaxed);
        bytes <= work_space.bytes
    }

    /// Fails if something has outgrown both the bytes that were `planned` for it and the work space.
    #[doc(hidden)]
    pub fn check_room(&self, bytes: f64, planned: f64) -> Result<(), Stopped> {
        if self.affords(bytes - planned) { Ok(()) } else { Err(Stopped) }
    }

    /// Whether there are so many bytes for something that changes no result.
    #[doc(hidden)]
    pub fn spares(&self, bytes: f64) -> bool {
        self.work_space.is_none_or(|work_space| bytes <= work_space.bytes)
    }

    /// Whether anything has had to be done without.
    #[doc(hidden)]
    pub fn fell_short(&self) -> bool {
        self.work_space.is_some_and(WorkSpace::fell_short)
    }

    /// The seconds that remain, if there is a limit.
    pub fn remaining(&self) -> Option<f64> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// Fails once the work is cancelled. It reads no clock, so an inner loop can afford it.
    #[doc(hidden)]
    #[inline]
    pub fn check_cancelled(&self) -> Result<(), Stopped> {
        if self.cancelled.is_some_and(|flag| flag.load(Ordering::Relaxed)) { Err(Stopped) } else { Ok(()) }
    }

    /// Fails once time has run out, or the work is cancelled.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.remaining() == Some(0.0) { Err(Stopped) } else { self.check_cancelled() }
    }

    /// Reports progress, and fails once time has run out.
    pub fn report(&self, progress: Progress) -> Result<(), Stopped> {
        (self.observer)(progress);
        self.check()
    }

    /// For a loop that builds a model, at each of its `parts`: reports now and then, and fails once cancelled.
    #[doc(hidden)]
    #[inline]
    pub fn building(&self, part: usize, parts: usize) -> Result<(), Stopped> {
        if part.is_multiple_of(1024) {
            (self.observer)(Progress::Built(part, parts));
        }
        self.check_cancelled()
    }
}

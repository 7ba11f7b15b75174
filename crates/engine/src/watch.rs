//! Runs a phase under an observer's eyes, and on threads of its own.

use safeset_mdp::{Unbuilt, Watch};
use safeset_model::Fault;
use safeset_problem::{Error, ErrorKind, Problem};

use crate::{Cancel, Phase, Progress};

/// Expressions and sets are walked recursively, and HiGHS is deep too.
const STACK_BYTES: usize = 16 << 20;

/// Who hears of the work, and who may stop it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Monitor<'a> {
    pub observer: &'a (dyn Fn(Progress) + Sync),
    pub cancel: Option<&'a Cancel>,
}

impl Default for Monitor<'_> {
    fn default() -> Self {
        Monitor { observer: &|_| {}, cancel: None }
    }
}

impl Monitor<'_> {
    /// Does the `work` of one phase, which may take so many `seconds`. What cancelled work returns is dropped.
    pub(crate) fn during<T>(
        &self,
        phase: Phase,
        seconds: Option<f64>,
        work: impl FnOnce(Watch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        (self.observer)(Progress { phase, detail: None });
        self.check()?;
        let observer = |detail| (self.observer)(Progress { phase, detail: Some(detail) });
        let watch = Watch::new(seconds, &observer);
        let outcome = work(self.cancel.map_or(watch, |cancel| watch.cancelled_by(&cancel.0)));
        self.check()?;
        outcome
    }

    fn check(&self) -> Result<(), Error> {
        if self.cancel.is_some_and(Cancel::is_cancelled) { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// Why the work on `problem` ended early.
pub(crate) fn explain(problem: &Problem, cause: Unbuilt<Fault>) -> Error {
    match cause {
        Unbuilt::Fault(fault) => problem.blame(fault),
        Unbuilt::Cancelled => Error::cancelled(),
    }
}

/// Does `work` in a new pool of so many `threads`.
#[doc(hidden)]
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    match rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(error) => {
            Err(Error::input(format!("cannot start {threads} threads: {error}")).of_kind(ErrorKind::Resources))
        }
    }
}

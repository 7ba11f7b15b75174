//! The way from one problem to its answer.

use std::fmt;

use safeset_problem::{Error, ErrorKind, Problem};

use crate::{
    Answer, Budget, Cancel, Monitor, Phase, Progress, Simulation, Size, Trial, on_threads, simulate, with_model,
};

/// Solves problems. Its settings change how the work is done and seen, and never a number of the answer.
#[derive(Default)]
#[must_use]
pub struct Engine<'a> {
    observer: Option<Box<dyn Fn(Progress) + Send + Sync + 'a>>,
    cancel: Cancel,
    memory: Option<u64>,
    threads: Option<usize>,
}

impl<'a> Engine<'a> {
    /// One that works in silence, on every core, within the memory that the process may use.
    pub fn new() -> Self {
        Engine::default()
    }

    /// Tells `observer` how the work goes. It is called often and from any thread, so it should be quick.
    pub fn observer(self, observer: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        Engine { observer: Some(Box::new(observer)), ..self }
    }

    /// Lets `cancel` stop the work.
    pub fn cancelled_by(self, cancel: &Cancel) -> Self {
        Engine { cancel: cancel.clone(), ..self }
    }

    /// Keeps within so many bytes. A problem that needs more is refused before any work.
    pub fn memory(self, bytes: u64) -> Self {
        Engine { memory: Some(bytes), ..self }
    }

    /// Works on so many threads, and at least one.
    pub fn threads(self, threads: usize) -> Self {
        Engine { threads: Some(threads.max(1)), ..self }
    }

    /// Solves a problem. One that runs out of time, or whose tolerance cannot be proven, still has an answer: see
    /// [`Answer::status`].
    pub fn solve(&self, problem: &Problem) -> Result<Answer, Error> {
        self.work(|monitor| {
            let budget = self.budget(problem)?;
            let footprint = monitor.during(Phase::Checking, None, |_| {
                let needs = Size::of(problem)?.needs(problem)?;
                budget.admit(problem, needs)?;
                Ok(budget.footprint([needs]))
            })?;
            let attempt = with_model(&[problem], footprint, budget.free_bytes(), monitor, |built| {
                built.answer(problem, monitor)
            })?;
            attempt.answer
        })
    }

    /// Rolls out the continuous system, and sets the outcome against what `answer` predicts.
    pub fn simulate(&self, answer: &Answer, trial: &Trial) -> Result<Simulation, Error> {
        self.work(|monitor| simulate::simulate(answer, trial, monitor))
    }

    fn work<T: Send>(&self, work: impl FnOnce(Monitor) -> Result<T, Error> + Send) -> Result<T, Error> {
        let mut monitor = Monitor { cancel: Some(&self.cancel), ..Monitor::default() };
        if let Some(observer) = &self.observer {
            monitor.observer = &**observer;
        }
        on_threads(self.threads.unwrap_or_else(rayon::current_num_threads), || work(monitor))?
    }

    fn budget(&self, problem: &Problem) -> Result<Budget, Error> {
        let allowed = safeset_machine::memory().map_err(|cause| Error::input(cause).of_kind(ErrorKind::Resources))?;
        let memory = self.memory.map_or(allowed, |bytes| allowed.min(bytes as f64));
        Ok(Budget { memory, held_bytes: problem.model().map_or(0.0, |model| model.bytes()) })
    }
}

impl fmt::Debug for Engine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Engine").field("memory", &self.memory).field("threads", &self.threads).finish_non_exhaustive()
    }
}

impl Answer {
    /// Rolls out the continuous system, and sets the outcome against the prediction.
    pub fn simulate(&self, trial: &Trial) -> Result<Simulation, Error> {
        Engine::new().simulate(self, trial)
    }
}

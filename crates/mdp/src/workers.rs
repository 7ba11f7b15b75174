//! Shares a list of states among the threads, each with working memory of its own.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::{Stopped, Watch};

/// Less work than this is done sooner than another thread can join it.
const WORTH_SHARING: Duration = Duration::from_micros(8);

/// Working memory of type `W` for each thread that asks.
pub struct Workers<'a, W> {
    make: Box<dyn Fn() -> W + Sync + 'a>,
    /// One for each thread of the pool, so that a worker stays in that core's cache.
    idle: Vec<Slot<W>>,
}

/// On cache lines of its own.
#[repr(align(128))]
struct Slot<W>(Mutex<Option<W>>);

impl<'a, W: Send> Workers<'a, W> {
    /// Workers that `make` creates as they are needed.
    pub fn new(make: impl Fn() -> W + Sync + 'a) -> Self {
        Workers {
            make: Box::new(make),
            idle: (0..rayon::current_num_threads()).map(|_| Slot(Mutex::new(None))).collect(),
        }
    }

    /// Lends a worker to `work`.
    pub fn with<T>(&self, work: impl FnOnce(&mut W) -> T) -> T {
        match self.idle[rayon::current_thread_index().unwrap_or(0) % self.idle.len()].0.try_lock() {
            Ok(mut own) => work(own.get_or_insert_with(&self.make)),
            Err(_) => work(&mut (self.make)()),
        }
    }

    /// Has `work` fill `out` for `states`, part by part.
    pub fn fill<T: Send>(&self, states: &[u32], out: &mut [T], work: impl Fn(&mut W, &[u32], &mut [T]) + Sync) {
        const PROBE_SHARE: usize = 64;
        let threads = rayon::current_num_threads();
        let part = |states: &[u32], out: &mut [T]| self.with(|worker| work(worker, states, out));
        if threads == 1 || states.len() < 2 {
            return part(states, out);
        }
        // The time of a few states decides whether to share the rest. It cannot change a result.
        let probed = states.len().div_ceil(PROBE_SHARE).min(8);
        let (first, states) = states.split_at(probed);
        let (first_out, out) = out.split_at_mut(probed);
        let spent = self.with(|worker| {
            let start = Instant::now();
            work(worker, first, first_out);
            start.elapsed()
        });
        let shares = spent.as_nanos() as usize * states.len() / probed / WORTH_SHARING.as_nanos() as usize;
        if shares == 0 {
            return part(states, out);
        }
        let length = states.len().div_ceil((shares / 2 + 1).next_multiple_of(threads.min(2 * shares)).min(8 * threads));
        states.par_chunks(length).zip(out.par_chunks_mut(length)).for_each(|(states, out)| part(states, out));
    }

    /// Replaces `out` by the result of `work` for each of `states`.
    pub fn map<T: Send + Clone + Default>(
        &self,
        states: &[u32],
        out: &mut Vec<T>,
        work: impl Fn(&mut W, usize) -> T + Sync,
    ) {
        out.resize(states.len(), T::default());
        self.fill(states, out, |worker, states, out| {
            for (&state, out) in states.iter().zip(out) {
                *out = work(worker, state as usize);
            }
        });
    }

    /// The result of `work` for each of `states`, unless it is cancelled meanwhile.
    #[doc(hidden)]
    pub fn map_watched<T: Send + Clone + Default>(
        &self,
        states: &[u32],
        watch: &Watch,
        work: impl Fn(&mut W, usize) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let mut out = Vec::new();
        self.map(states, &mut out, |worker, state| match watch.check_cancelled() {
            Ok(()) => work(worker, state),
            Err(Stopped) => T::default(),
        });
        watch.check_cancelled().map(|()| out)
    }
}

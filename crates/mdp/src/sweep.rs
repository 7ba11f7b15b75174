//! Sweeps over states that give the same bits on any number of threads.
//!
//! States are taken in fixed waves. Within a wave every state reads the same values, so the threads
//! may share it in any way. Each wave sees the results of the earlier ones, as in Gauss-Seidel.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::{Choice, Kernel, Live, Transitions};

/// More waves need fewer sweeps, but leave less for threads to share.
const WAVES: usize = 128;

/// Less work than this is done sooner than another thread can join it.
const WORTH_SHARING: Duration = Duration::from_micros(8);

/// The waves of sweep number `sweep`. Sweeps alternate in direction.
pub fn waves(states: &[u32], sweep: u64) -> impl Iterator<Item = &[u32]> {
    let mut waves = states.chunks(states.len().div_ceil(WAVES).max(1));
    std::iter::from_fn(move || if sweep.is_multiple_of(2) { waves.next() } else { waves.next_back() })
}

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
        let ((first, states), (first_out, out)) = (states.split_at(probed), out.split_at_mut(probed));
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
            states.iter().zip(out).for_each(|(&state, out)| *out = work(worker, state as usize));
        });
    }
}

/// An MDP with a kernel for each thread.
pub struct Sweeper<'a> {
    /// The MDP.
    pub mdp: &'a dyn Transitions,
    /// Its kernels.
    pub kernels: Workers<'a, Box<dyn Kernel + 'a>>,
}

impl<'a> Sweeper<'a> {
    /// Prepares to sweep over `mdp`.
    pub fn new(mdp: &'a dyn Transitions) -> Self {
        Sweeper { mdp, kernels: Workers::new(|| mdp.kernel()) }
    }

    /// One sweep over all actions. `update` gets each state with its value, and its backup.
    pub fn improve(
        &self,
        states: &[u32],
        sweep: u64,
        values: &mut [f64],
        mut update: impl FnMut(usize, &mut f64, Choice),
    ) {
        let mut choices = Vec::new();
        for wave in waves(states, sweep) {
            self.kernels.map(wave, &mut choices, |kernel, state| kernel.backup(state, Live::All, values));
            wave.iter()
                .zip(&choices)
                .for_each(|(&state, &choice)| update(state as usize, &mut values[state as usize], choice));
        }
    }

    /// One sweep under `policy`, in which `value` turns a state's expectation into its new value.
    /// Returns the largest change.
    pub fn follow(
        &self,
        states: &[u32],
        sweep: u64,
        policy: &[u32],
        values: &mut [f64],
        value: impl Fn(usize, f64) -> f64 + Sync,
    ) -> f64 {
        // The bits of a double that is not negative are ordered as it is.
        let (mut fresh, change) = (Vec::new(), AtomicU64::new(0));
        for wave in waves(states, sweep) {
            fresh.resize(wave.len(), 0.0);
            self.kernels.fill(wave, &mut fresh, |kernel, states, out| {
                kernel.follow(states, policy, values, out);
                let mut most = 0;
                for (&state, new) in states.iter().zip(out) {
                    *new = value(state as usize, *new);
                    most = (*new - values[state as usize]).abs().to_bits().max(most);
                }
                change.fetch_max(most, Ordering::Relaxed);
            });
            wave.iter().zip(&fresh).for_each(|(&state, &new)| values[state as usize] = new);
        }
        f64::from_bits(change.into_inner())
    }
}

//! Sweeps over states that give the same bits on any number of threads.
//!
//! States are taken in fixed waves. Within a wave every state reads the same values, so the threads
//! may share it in any way. Each wave sees the results of the earlier ones, as in Gauss-Seidel.

use std::sync::RwLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::relay::{Relay, Rest};
use crate::runners::{Shared, Sifter, Updater};
use crate::waves::Waves;
use crate::{Choice, Kernel, Operator, Pass, Slots, StateSet, Stopped, Watch, Workers};

/// The least time of a part of a wave, against which drawing it costs little.
const PART: Duration = Duration::from_micros(2);

/// The most parts of a stretch for each thread.
const PARTS: usize = 4;

/// One sweep. Every iteration and every graph pass is made of these.
///
/// Its methods fail only when the work is cancelled. A deadline is for the caller to check, between sweeps.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Sweep<'a> {
    pub states: &'a [u32],
    /// Decides the direction.
    pub number: u64,
    pub watch: &'a Watch<'a>,
}

impl<'a> Sweep<'a> {
    /// Takes the waves in turn until one takes long enough for the rest to be shared. That cannot change a result.
    fn begin<W: Send, S: Sync + ?Sized, T: Send + Copy + Default>(
        self,
        workers: &Workers<W>,
        shared: &mut S,
        look: impl Fn(&mut W, &S, &[u32], &mut [T]) + Sync,
        mut apply: impl FnMut(&mut S, usize, T),
    ) -> Result<Option<Rest<'a>>, Stopped> {
        let threads = rayon::current_num_threads();
        let waves = Waves::of(self.states, self.number);
        let mut findings = vec![Vec::new(); waves.lanes];
        for wave in 0..waves.count {
            self.watch.check_cancelled()?;
            let start = Instant::now();
            for (lane, findings) in findings.iter_mut().enumerate() {
                let states = waves.stretch(wave, lane);
                findings.resize(states.len(), T::default());
                workers.fill(states, findings, |worker, states, out| look(worker, shared, states, out));
            }
            let parts = findings[0].len().min((start.elapsed().as_nanos() / PART.as_nanos()) as usize);
            for (lane, findings) in findings.iter().enumerate() {
                for (&state, &finding) in waves.stretch(wave, lane).iter().zip(findings) {
                    apply(shared, state as usize, finding);
                }
            }
            if threads > 1 && parts > 2 {
                let parts = parts.max(4).min(PARTS * threads);
                return Ok(Some(Rest { waves, first: wave + 1, parts, huge_rows: None }));
            }
        }
        Ok(None)
    }

    /// Takes from `set` each state that `leaves` it. Says whether any did.
    pub(crate) fn sift<W: Send>(
        self,
        workers: &Workers<W>,
        set: &mut StateSet,
        leaves: impl Fn(&mut W, &StateSet, usize) -> bool + Sync,
    ) -> Result<bool, Stopped> {
        let before = set.stamp();
        let look = |worker: &mut W, set: &StateSet, states: &[u32], out: &mut [bool]| {
            for (&state, out) in states.iter().zip(out) {
                *out = leaves(worker, set, state as usize);
            }
        };
        let remove = |set: &mut StateSet, state, leaves| {
            if leaves {
                set.set(state, false);
            }
        };
        if let Some(rest) = self.begin(workers, set, look, remove)? {
            let set = &RwLock::new(&mut *set);
            let runner = || Sifter { workers, leaves: &leaves, set, leavers: Vec::new() };
            Relay::new(rest, self.watch).share(runner)?;
        }
        Ok(set.stamp() != before)
    }

    /// In each wave, `look` finds the new values of the states of each part, and then all threads write them at once.
    /// `look` must not wait for other threads, as they may be waiting for it. Returns the largest change.
    pub fn update<W: Send>(
        self,
        workers: &Workers<W>,
        values: &mut [f64],
        look: impl Fn(&mut W, &[f64], &[u32], &mut [f64]) + Sync,
    ) -> Result<f64, Stopped> {
        self.update_rows(workers, None, values, look)
    }

    /// The same, where the workers may have [`Kernel::huge_rows`].
    fn update_rows<W: Send>(
        self,
        workers: &Workers<W>,
        huge_rows: Option<u32>,
        values: &mut [f64],
        look: impl Fn(&mut W, &[f64], &[u32], &mut [f64]) + Sync,
    ) -> Result<f64, Stopped> {
        // The bits of a double that is not negative are ordered as it is.
        let change = AtomicU64::new(0);
        let look = |worker: &mut W, values: &[f64], states: &[u32], out: &mut [f64]| {
            look(worker, values, states, out);
            let mut most = 0;
            for (&state, new) in states.iter().zip(out) {
                most = (*new - values[state as usize]).abs().to_bits().max(most);
            }
            // A write would take the line from the other cores.
            if most > change.load(Ordering::Relaxed) {
                change.fetch_max(most, Ordering::Relaxed);
            }
        };
        let write = |values: &mut [f64], state: usize, new| values[state] = new;
        if let Some(rest) = self.begin(workers, values, look, write)? {
            let values = &Shared::new(values);
            let runner = || Updater { workers, look: &look, values, states: Vec::new(), found: Vec::new() };
            Relay::new(Rest { huge_rows, ..rest }, self.watch).share(runner)?;
        }
        Ok(f64::from_bits(change.into_inner()))
    }

    /// The same, where `next` turns the value and the action of one state into its new ones.
    pub fn choose<W: Send>(
        self,
        workers: &Workers<W>,
        values: &mut [f64],
        policy: &mut [u32],
        next: impl Fn(&mut W, &[f64], usize, Choice) -> Choice + Sync,
    ) -> Result<f64, Stopped> {
        let policy = Slots::new(policy);
        self.update(workers, values, |worker, values, states, out| {
            for (state, out) in states.iter().map(|&state| state as usize).zip(out) {
                let new = next(worker, values, state, Choice { value: values[state], action: policy.get(state) });
                policy.set(state, new.action);
                *out = new.value;
            }
        })
    }

    /// Over all actions, where `value` turns a state's old value and its backup into its new one. Returns the largest
    /// change.
    pub fn improve(
        self,
        operator: &impl Operator,
        values: &mut [f64],
        value: impl Fn(usize, f64, Choice) -> f64 + Sync,
    ) -> Result<f64, Stopped> {
        let kernels = operator.ready_for(Pass::over(self.states, self.watch).reading(values));
        self.update_rows(&kernels, kernels.with(|kernel| kernel.huge_rows()), values, |kernel, values, states, out| {
            kernel.backups(states, values, &mut |place, choice| {
                let state = states[place] as usize;
                out[place] = value(state, values[state], choice);
            });
        })
    }

    /// Under `policy`, where `value` turns a state's old value and its expectation into its new one. Returns the largest
    /// change.
    pub fn follow(
        self,
        operator: &impl Operator,
        policy: &[u32],
        values: &mut [f64],
        value: impl Fn(usize, f64, f64) -> f64 + Sync,
    ) -> Result<f64, Stopped> {
        let kernels = operator.ready_for(Pass::over(self.states, self.watch).following(values, policy));
        self.update_rows(&kernels, kernels.with(|kernel| kernel.huge_rows()), values, |kernel, values, states, out| {
            kernel.follow(states, policy, values, out);
            for (&state, new) in states.iter().zip(out) {
                *new = value(state as usize, values[state as usize], *new);
            }
        })
    }
}

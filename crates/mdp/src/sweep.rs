//! Sweeps over states that give the same bits on any number of threads.
//!
//! States are taken in fixed waves. Within a wave every state reads the same values, so the threads
//! may share it in any way. Each wave sees the results of the earlier ones, as in Gauss-Seidel.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use crate::relay::{Relay, Runner};
use crate::{Choice, Kernel, Live, Operator, Pass, Stopped, Watch, Workers};

/// More waves need fewer sweeps, but leave less for threads to share.
const WAVES: usize = 128;

/// The least time of a part of a wave, against which drawing it costs little.
const PART: Duration = Duration::from_nanos(1500);

/// The most parts of a wave for each thread.
const PARTS: usize = 32;

/// The waves of sweep number `sweep`. Sweeps alternate in direction.
pub fn waves(states: &[u32], sweep: u64) -> impl Iterator<Item = &[u32]> {
    let mut waves = states.chunks(states.len().div_ceil(WAVES).max(1));
    std::iter::from_fn(move || if sweep.is_multiple_of(2) { waves.next() } else { waves.next_back() })
}

/// One sweep. Every iteration and every graph pass goes through [`Sweep::by_part`].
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

impl Sweep<'_> {
    /// In each wave, `look` finds something for the states of each part, and then `apply` takes the findings, in any
    /// order.
    pub fn by_part<W: Send, S: Send + Sync + ?Sized, T: Send + Copy + Default>(
        self,
        workers: &Workers<W>,
        shared: &mut S,
        look: impl Fn(&mut W, &S, &[u32], &mut [T]) + Sync,
        mut apply: impl FnMut(&mut S, usize, T) + Send,
    ) -> Result<(), Stopped> {
        let threads = rayon::current_num_threads();
        let mut waves = waves(self.states, self.number);
        let mut findings = Vec::new();
        let mut parts = 0;
        // The time of the first waves decides how the rest are shared. It cannot change a result.
        while threads == 1 || parts < 2 {
            self.watch.check_cancelled()?;
            let Some(wave) = waves.next() else { return Ok(()) };
            findings.resize(wave.len(), T::default());
            let start = Instant::now();
            workers.fill(wave, &mut findings, |worker, states, out| look(worker, shared, states, out));
            parts = wave.len().min((start.elapsed().as_nanos() / PART.as_nanos()) as usize);
            for (&state, &finding) in wave.iter().zip(&findings) {
                apply(shared, state as usize, finding);
            }
        }
        let waves: Vec<&[u32]> = waves.collect();
        let relay = Relay::new(&waves, parts.next_multiple_of(2).min(PARTS * threads), self.watch);
        let common = Common { shared: RwLock::new(shared), look, apply: Mutex::new(apply) };
        let run = || {
            workers.with(|worker| {
                relay.run(&mut Share { common: &common, worker, states: Vec::new(), findings: Vec::new() });
            });
        };
        rayon::in_place_scope(|scope| {
            for _ in 1..threads.min(parts) {
                scope.spawn(|_| run());
            }
            run();
        });
        self.watch.check_cancelled()
    }

    /// The same, where `look` takes one state at a time.
    pub fn by_state<W: Send, S: Send + Sync + ?Sized, T: Send + Copy + Default>(
        self,
        workers: &Workers<W>,
        shared: &mut S,
        look: impl Fn(&mut W, &S, usize) -> T + Sync,
        apply: impl FnMut(&mut S, usize, T) + Send,
    ) -> Result<(), Stopped> {
        let look_at_part = |worker: &mut W, shared: &S, states: &[u32], out: &mut [T]| {
            for (&state, out) in states.iter().zip(out) {
                *out = look(worker, shared, state as usize);
            }
        };
        self.by_part(workers, shared, look_at_part, apply)
    }

    /// Over all actions. `update` gets each state with its value, and its backup.
    pub fn improve(
        self,
        operator: &impl Operator,
        values: &mut [f64],
        mut update: impl FnMut(usize, &mut f64, Choice) + Send,
    ) -> Result<(), Stopped> {
        self.by_state(
            &operator.ready_for(Pass::over(self.states, self.watch).reading(values)),
            values,
            |kernel, values, state| kernel.backup(state, Live::All, values),
            |values, state, choice| update(state, &mut values[state], choice),
        )
    }

    /// Under `policy`, where `value` turns a state's expectation into its new value. Returns the largest change.
    pub fn follow<O: Operator>(
        self,
        operator: &O,
        policy: &[u32],
        values: &mut [f64],
        value: impl Fn(usize, f64) -> f64 + Sync,
    ) -> Result<f64, Stopped> {
        // The bits of a double that is not negative are ordered as it is.
        let change = AtomicU64::new(0);
        let look = |kernel: &mut Box<O::Kernel>, values: &[f64], states: &[u32], out: &mut [f64]| {
            kernel.follow(states, policy, values, out);
            let mut most = 0;
            for (&state, new) in states.iter().zip(out) {
                *new = value(state as usize, *new);
                most = (*new - values[state as usize]).abs().to_bits().max(most);
            }
            // A write would take the line from the other cores.
            if most > change.load(Ordering::Relaxed) {
                change.fetch_max(most, Ordering::Relaxed);
            }
        };
        let kernels = operator.ready_for(Pass::over(self.states, self.watch).following(values, policy));
        self.by_part(&kernels, values, look, |values, state, new| values[state] = new)?;
        Ok(f64::from_bits(change.into_inner()))
    }
}

/// What the threads of a sweep have in common. The relay keeps writers from readers, so nobody waits long here.
struct Common<'s, S: ?Sized, L, A> {
    shared: RwLock<&'s mut S>,
    look: L,
    apply: Mutex<A>,
}

/// One thread's part in a sweep.
struct Share<'c, 's, W, S: ?Sized, T, L, A> {
    common: &'c Common<'s, S, L, A>,
    worker: &'c mut W,
    states: Vec<u32>,
    findings: Vec<T>,
}

impl<W, S, T, L, A> Runner for Share<'_, '_, W, S, T, L, A>
where
    S: ?Sized,
    T: Copy + Default,
    L: Fn(&mut W, &S, &[u32], &mut [T]),
    A: FnMut(&mut S, usize, T),
{
    fn look(&mut self, states: &[u32]) {
        let first = self.states.len();
        self.states.extend_from_slice(states);
        self.findings.resize(self.states.len(), T::default());
        let shared = self.common.shared.read().unwrap_or_else(PoisonError::into_inner);
        (self.common.look)(self.worker, &shared, states, &mut self.findings[first..]);
    }

    fn write(&mut self) {
        // Sleeping on the lock would take longer than the other thread's writing.
        let mut apply = loop {
            match self.common.apply.try_lock() {
                Ok(apply) => break apply,
                Err(std::sync::TryLockError::Poisoned(_)) => return,
                Err(std::sync::TryLockError::WouldBlock) => std::hint::spin_loop(),
            }
        };
        let mut shared = self.common.shared.write().unwrap_or_else(PoisonError::into_inner);
        for (state, finding) in self.states.drain(..).zip(self.findings.drain(..)) {
            apply(&mut shared, state as usize, finding);
        }
    }
}

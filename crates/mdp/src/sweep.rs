//! Sweeps over states that give the same bits on any number of threads.
//!
//! States are taken in fixed waves. Within a wave every state reads the same values, so the threads
//! may share it in any way. Each wave sees the results of the earlier ones, as in Gauss-Seidel.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Choice, Kernel, Live, Operator, Stopped, Watch, Workers};

/// More waves need fewer sweeps, but leave less for threads to share.
const WAVES: usize = 128;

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
    /// In each wave, `look` finds something for the states of each part, and then `apply` takes the findings in order.
    pub fn by_part<W: Send, S: Sync + ?Sized, T: Send + Copy + Default>(
        self,
        workers: &Workers<W>,
        shared: &mut S,
        look: impl Fn(&mut W, &S, &[u32], &mut [T]) + Sync,
        mut apply: impl FnMut(&mut S, usize, T),
    ) -> Result<(), Stopped> {
        let mut findings = Vec::new();
        for wave in waves(self.states, self.number) {
            self.watch.check_cancelled()?;
            findings.resize(wave.len(), T::default());
            workers.fill(wave, &mut findings, |worker, states, out| look(worker, shared, states, out));
            for (&state, &finding) in wave.iter().zip(&findings) {
                apply(shared, state as usize, finding);
            }
        }
        Ok(())
    }

    /// The same, where `look` takes one state at a time.
    pub fn by_state<W: Send, S: Sync + ?Sized, T: Send + Copy + Default>(
        self,
        workers: &Workers<W>,
        shared: &mut S,
        look: impl Fn(&mut W, &S, usize) -> T + Sync,
        apply: impl FnMut(&mut S, usize, T),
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
        mut update: impl FnMut(usize, &mut f64, Choice),
    ) -> Result<(), Stopped> {
        self.by_state(
            operator.kernels(),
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
            change.fetch_max(most, Ordering::Relaxed);
        };
        self.by_part(operator.kernels(), values, look, |values, state, new| values[state] = new)?;
        Ok(f64::from_bits(change.into_inner()))
    }
}

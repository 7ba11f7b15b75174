//! The ways in which a thread writes back what it has found in a wave.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{PoisonError, RwLock, TryLockError, TryLockResult};

use crate::relay::Runner;
use crate::{StateSet, Workers};

const _: () = assert!(align_of::<f64>() == align_of::<AtomicU64>());

/// Values, to which all threads write at once.
pub(crate) struct Shared<'s> {
    first: *mut f64,
    length: usize,
    borrow: PhantomData<&'s mut [f64]>,
}

// SAFETY: it is only used by the runners of one relay, which keeps writers from readers.
unsafe impl Sync for Shared<'_> {}

impl<'s> Shared<'s> {
    pub(crate) fn new(values: &'s mut [f64]) -> Self {
        Shared { first: values.as_mut_ptr(), length: values.len(), borrow: PhantomData }
    }
}

/// One thread's part in a sweep over values.
pub(crate) struct Updater<'a, 's, 'w, W, L> {
    pub(crate) workers: &'a Workers<'w, W>,
    pub(crate) look: &'a L,
    pub(crate) values: &'a Shared<'s>,
    /// Those that it has looked at, and the new value of each.
    pub(crate) states: Vec<u32>,
    pub(crate) found: Vec<f64>,
}

impl<W: Send, L: Fn(&mut W, &[f64], &[u32], &mut [f64])> Runner for Updater<'_, '_, '_, W, L> {
    fn look(&mut self, states: &[u32]) {
        let first = self.states.len();
        self.states.extend_from_slice(states);
        self.found.resize(self.states.len(), 0.0);
        // SAFETY: the values are borrowed for as long as they are shared, and nobody writes while anybody looks.
        let values = unsafe { std::slice::from_raw_parts(self.values.first, self.values.length) };
        self.workers.with(|worker| (self.look)(worker, values, states, &mut self.found[first..]));
    }

    fn write(&mut self) {
        let Shared { first, length, .. } = *self.values;
        for (state, found) in self.states.drain(..).map(|state| state as usize).zip(self.found.drain(..)) {
            assert!(state < length);
            // SAFETY: it is within the values and aligned, and while anybody writes, all access is by such stores.
            unsafe { AtomicU64::from_ptr(first.add(state).cast()) }.store(found.to_bits(), Ordering::Relaxed);
        }
    }
}

/// One thread's part in wearing down a set. Only the states that leave it are written, and those are few.
pub(crate) struct Sifter<'a, 's, 'w, W, L> {
    pub(crate) workers: &'a Workers<'w, W>,
    pub(crate) leaves: &'a L,
    pub(crate) set: &'a RwLock<&'s mut StateSet>,
    pub(crate) leavers: Vec<u32>,
}

impl<W: Send, L: Fn(&mut W, &StateSet, usize) -> bool> Runner for Sifter<'_, '_, '_, W, L> {
    fn look(&mut self, states: &[u32]) {
        let set = self.set.read().unwrap_or_else(PoisonError::into_inner);
        self.workers.with(|worker| {
            self.leavers.extend(states.iter().filter(|&&state| (self.leaves)(worker, &set, state as usize)));
        });
    }

    fn write(&mut self) {
        if self.leavers.is_empty() {
            return;
        }
        let Some(mut set) = awake(|| self.set.try_write()) else { return };
        for state in self.leavers.drain(..) {
            set.set(state as usize, false);
        }
    }
}

/// Waits for a lock, unless it is poisoned. Sleeping on it would take longer than the other thread's writing.
fn awake<Guard>(try_lock: impl Fn() -> TryLockResult<Guard>) -> Option<Guard> {
    loop {
        match try_lock() {
            Ok(guard) => return Some(guard),
            Err(TryLockError::Poisoned(_)) => return None,
            Err(TryLockError::WouldBlock) => std::thread::yield_now(),
        }
    }
}

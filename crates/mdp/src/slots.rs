//! Lets threads set what belongs to their own states while a sweep goes on.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

const _: () = assert!(align_of::<u32>() == align_of::<AtomicU32>() && align_of::<f64>() == align_of::<AtomicU64>());

/// An action for each state. No state reads another's, so it need not wait for the end of a wave.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Slots<'a>(&'a [AtomicU32]);

impl<'a> Slots<'a> {
    pub fn new(actions: &'a mut [u32]) -> Self {
        // SAFETY: the layouts are the same, and nothing else can reach the actions while they are borrowed.
        Slots(unsafe { &*(std::ptr::from_mut(actions) as *const [AtomicU32]) })
    }

    #[inline]
    pub fn get(self, state: usize) -> u32 {
        self.0[state].load(Ordering::Relaxed)
    }

    #[inline]
    pub fn set(self, state: usize, action: u32) {
        // Most actions stand, and writing one would take its line from the other cores.
        if self.get(state) != action {
            self.0[state].store(action, Ordering::Relaxed);
        }
    }
}

/// Likewise a number.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct NumberSlots<'a>(&'a [AtomicU64]);

impl<'a> NumberSlots<'a> {
    pub fn new(numbers: &'a mut [f64]) -> Self {
        // SAFETY: as for the actions.
        NumberSlots(unsafe { &*(std::ptr::from_mut(numbers) as *const [AtomicU64]) })
    }

    #[inline]
    pub fn set(self, state: usize, number: f64) {
        self.0[state].store(number.to_bits(), Ordering::Relaxed);
    }
}

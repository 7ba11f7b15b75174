//! Takes the threads through the waves of a sweep, with nobody to hand them out.
//!
//! Each thread draws the next part from one counter, and writes back what it has found itself. A thread waits only
//! for parts that running threads have drawn, so any number of them may turn up, and at any time.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::Watch;

/// The looks at a counter before a waiting thread offers its core to another.
const SPINS: usize = 2000;

/// On cache lines of its own.
#[derive(Default)]
#[repr(align(128))]
struct Counter(AtomicUsize);

/// One thread's share of the work.
pub(crate) trait Runner {
    /// Looks at some states, and keeps its findings.
    fn look(&mut self, states: &[u32]);

    /// Writes back the findings that it has kept.
    fn write(&mut self);
}

pub(crate) struct Relay<'a> {
    waves: &'a [&'a [u32]],
    /// Of each wave.
    parts: usize,
    watch: &'a Watch<'a>,
    drawn: Counter,
    looked_at: Counter,
    written: Counter,
    has_panicked: AtomicBool,
}

/// Frees the other threads, should this one panic.
struct Alarm<'a>(&'a AtomicBool);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Ordering::Relaxed);
        }
    }
}

impl<'a> Relay<'a> {
    pub(crate) fn new(waves: &'a [&'a [u32]], parts: usize, watch: &'a Watch<'a>) -> Self {
        Relay {
            waves,
            parts,
            watch,
            drawn: Counter::default(),
            looked_at: Counter::default(),
            written: Counter::default(),
            has_panicked: AtomicBool::new(false),
        }
    }

    /// Works until no part is left, or the work is cancelled. No thread writes while another looks.
    pub(crate) fn run(&self, runner: &mut impl Runner) -> Option<()> {
        let _alarm = Alarm(&self.has_panicked);
        let mut in_hand = 0;
        let mut last_wave = 0;
        loop {
            let ticket = self.drawn.0.fetch_add(1, Ordering::Relaxed);
            let (wave, part) = (ticket / self.parts, ticket % self.parts);
            if wave != last_wave && in_hand > 0 {
                self.wait_for(&self.looked_at, (last_wave + 1) * self.parts)?;
                runner.write();
                self.written.0.fetch_add(in_hand, Ordering::Release);
                in_hand = 0;
            }
            let Some(states) = self.waves.get(wave) else { return Some(()) };
            self.wait_for(&self.written, wave * self.parts)?;
            runner.look(&states[part * states.len() / self.parts..(part + 1) * states.len() / self.parts]);
            self.looked_at.0.fetch_add(1, Ordering::Release);
            in_hand += 1;
            last_wave = wave;
        }
    }

    fn wait_for(&self, counter: &Counter, count: usize) -> Option<()> {
        let mut spins = 0;
        while self.watch.check_cancelled().is_ok() && !self.has_panicked.load(Ordering::Relaxed) {
            if counter.0.load(Ordering::Acquire) >= count {
                return Some(());
            }
            spins += 1;
            if spins < SPINS { std::hint::spin_loop() } else { std::thread::yield_now() }
        }
        None
    }
}

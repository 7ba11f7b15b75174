//! Takes the threads through the waves of a sweep, with nobody to hand them out.
//!
//! Each thread draws the next part from one counter, and writes back what it has found itself. A thread waits only
//! for parts that running threads have drawn, so any number of them may turn up, and at any time.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::{Stopped, Watch};

/// The looks at a counter before a waiting thread offers its core to another.
const SPINS: usize = 500;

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

    /// Goes through the waves with a `runner` on each thread that is free.
    pub(crate) fn share<R: Runner>(&self, runner: impl Fn() -> R + Sync) -> Result<(), Stopped> {
        rayon::in_place_scope(|scope| {
            for _ in 1..rayon::current_num_threads().min(self.parts) {
                scope.spawn(|_| _ = self.run(&mut runner()));
            }
            self.run(&mut runner());
        });
        self.watch.check_cancelled()
    }

    /// Works until no part is left, or the work is cancelled. No thread writes while another looks.
    fn run(&self, runner: &mut impl Runner) -> Option<()> {
        let _alarm = Alarm(&self.has_panicked);
        let mut in_hand = 0;
        let mut last_wave = 0;
        loop {
            let ticket = self.drawn.0.load(Ordering::Relaxed);
            let (wave, part) = (ticket / self.parts, ticket % self.parts);
            if wave != last_wave && in_hand > 0 {
                self.wait_for(&self.looked_at, (last_wave + 1) * self.parts)?;
                runner.write();
                self.written.0.fetch_add(in_hand, Ordering::Release);
                in_hand = 0;
            }
            let Some(states) = self.waves.get(wave) else { return Some(()) };
            // A part is drawn only once it can be started, or all would wait for a thread that has lost its core.
            self.wait_for(&self.written, wave * self.parts)?;
            if self.drawn.0.compare_exchange(ticket, ticket + 1, Ordering::Relaxed, Ordering::Relaxed).is_err() {
                continue;
            }
            runner.look(&states[self.start(part, states.len())..self.start(part + 1, states.len())]);
            self.looked_at.0.fetch_add(1, Ordering::Release);
            in_hand += 1;
            last_wave = wave;
        }
    }

    /// Parts shrink towards the end of a wave, so that few are drawn and yet the threads finish together.
    fn start(&self, part: usize, length: usize) -> usize {
        length - length * (self.parts - part).pow(2) / self.parts.pow(2)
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

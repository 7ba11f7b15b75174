//! Takes the threads through the waves of a sweep, with nobody to hand them out.
//!
//! Each thread draws parts from its own lane, and then from the others, and writes back what it has found itself. It waits
//! only for parts that running threads have drawn, so any number of them may turn up, and at any time.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::waves::{LANES, Waves};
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

/// The waves that are worth sharing, from the `first` on, and the parts of each of their stretches.
#[derive(Clone, Copy)]
pub(crate) struct Rest<'a> {
    pub(crate) waves: Waves<'a>,
    pub(crate) first: usize,
    pub(crate) parts: usize,
    /// With [huge rows](crate::Kernel::huge_rows), a part has a piece of each row of its stretch.
    pub(crate) huge_rows: Option<u32>,
}

/// Its counters are of parts.
pub(crate) struct Relay<'a> {
    rest: Rest<'a>,
    watch: &'a Watch<'a>,
    drawn: [Counter; LANES],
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
    pub(crate) fn new(rest: Rest<'a>, watch: &'a Watch<'a>) -> Self {
        Relay {
            rest,
            watch,
            drawn: Default::default(),
            looked_at: Counter::default(),
            written: Counter::default(),
            has_panicked: AtomicBool::new(false),
        }
    }

    /// Goes through the waves with a `runner` on each thread that is free.
    pub(crate) fn share<R: Runner>(&self, runner: impl Fn() -> R + Sync) -> Result<(), Stopped> {
        rayon::in_place_scope(|scope| {
            for _ in 1..rayon::current_num_threads().min(self.parts_of_a_wave()) {
                scope.spawn(|_| _ = self.run(&mut runner()));
            }
            self.run(&mut runner());
        });
        self.watch.check_cancelled()
    }

    /// Works until no part is left, or the work is cancelled. No thread writes while another looks.
    fn run(&self, runner: &mut impl Runner) -> Option<()> {
        let _alarm = Alarm(&self.has_panicked);
        let Rest { waves, first, .. } = self.rest;
        let own_lane = rayon::current_thread_index().unwrap_or(0) % waves.lanes;
        let mut pieces = Vec::new();
        for (done, wave) in (first..waves.count).enumerate() {
            // A part is drawn only once it can be started, or all would wait for a thread that has lost its core.
            self.wait_for(&self.written, done * self.parts_of_a_wave())?;
            let mut in_hand = 0;
            for lane in (own_lane..waves.lanes).chain(0..own_lane) {
                while let Some(part) = self.draw(lane, done) {
                    runner.look(self.part(waves.stretch(wave, lane), part, &mut pieces));
                    in_hand += 1;
                }
            }
            if in_hand > 0 {
                self.looked_at.0.fetch_add(in_hand, Ordering::Release);
                self.wait_for(&self.looked_at, (done + 1) * self.parts_of_a_wave())?;
                runner.write();
                self.written.0.fetch_add(in_hand, Ordering::Release);
            }
        }
        Some(())
    }

    fn parts_of_a_wave(&self) -> usize {
        self.rest.waves.lanes * self.rest.parts
    }

    /// The next part of a `lane` in the wave after those that are `done`, if any is left.
    fn draw(&self, lane: usize, done: usize) -> Option<usize> {
        let parts = self.rest.parts;
        let next = |drawn: usize| (drawn < (done + 1) * parts).then_some(drawn + 1);
        Some(self.drawn[lane].0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next).ok()? - done * parts)
    }

    /// The states of one `part` of a `stretch`. It has room to gather `pieces`.
    fn part<'s>(&self, stretch: &'s [u32], part: usize, pieces: &'s mut Vec<u32>) -> &'s [u32] {
        let Some(points) = self.rest.huge_rows else { return self.piece(stretch, part) };
        pieces.clear();
        let mut rest = stretch;
        while let Some(&first) = rest.first() {
            let row;
            (row, rest) = rest.split_at(rest.partition_point(|state| state / points == first / points).max(1));
            pieces.extend_from_slice(self.piece(row, part));
        }
        pieces
    }

    /// Parts shrink towards the end of a `stretch`, so that few are drawn and yet the threads finish together.
    fn piece<'s>(&self, stretch: &'s [u32], part: usize) -> &'s [u32] {
        let parts = self.rest.parts;
        let start = |part: usize| stretch.len() - stretch.len() * (parts - part).pow(2) / parts.pow(2);
        &stretch[start(part)..start(part + 1)]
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

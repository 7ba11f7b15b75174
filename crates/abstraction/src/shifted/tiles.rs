//! Takes the states of a fine grid in an order that keeps what they read in the cache.
//!
//! A state reads nearly what its neighbour in the row before it has read. A whole row later, that is long gone.

use std::ops::Range;

/// From so many points on, what a few whole rows read outgrows the cache too. Tiles are then narrower, and threads share
/// a stretch by columns. On shorter rows both cost more than they save.
pub(super) const HUGE_ROW: u32 = 4500;

/// Cuts `states`, in rows of so many `points`, into runs. They come column by column, and cover each place once.
pub(super) fn tiles(states: &[u32], points: u32) -> Vec<Range<usize>> {
    let columns = if points < HUGE_ROW { 256 } else { 64 };
    let mut runs = Vec::new();
    let mut done = 0;
    while let Some(&first) = states.get(done) {
        let column = first % points;
        let own = first..first.saturating_add((columns - column % columns).min(points - column));
        let length = 1 + states[done + 1..].iter().take_while(|state| own.contains(state)).count();
        runs.push((column / columns, done..done + length));
        done += length;
    }
    runs.sort_by_key(|(column, _)| *column);
    runs.into_iter().map(|(_, run)| run).collect()
}

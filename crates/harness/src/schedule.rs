//! Shares the threads and the memory among groups of runs.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Error, Plan};

/// The largest group that goes beside others, in bytes.
const MOST_SMALL_BYTES: f64 = 500e6;

/// The memory that one group may use.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) bytes: f64,
    /// Whether that is all there is.
    pub(crate) is_alone: bool,
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    safeset_engine::on_threads(threads, work).map_err(|error| Error::Other(error.to_string()))
}

/// Has `work` do each group. Small groups go side by side, a thread each; large ones get all threads.
///
/// `work` returns the runs for which its share of the memory was too small. They get another turn, alone.
pub(crate) fn each(
    plan: &Plan,
    groups: Vec<Vec<usize>>,
    threads: usize,
    work: impl Fn(&[usize], Share) -> Vec<usize> + Sync,
) -> Result<(), Error> {
    let cost = |group: &[usize]| group.iter().map(|&index| plan.needs[index].cost).sum::<f64>();
    let total: f64 = groups.iter().map(|group| cost(group)).sum();
    let is_small = |group: &Vec<usize>| {
        let bytes = plan.footprint(group).bytes;
        let fits = plan.budget.is_comfortable(threads as f64 * bytes) && bytes < MOST_SMALL_BYTES;
        let brief = cost(group) * threads as f64 <= total || group.iter().any(|&index| plan.needs[index].is_serial);
        !plan.experiment.isolate && threads > 1 && fits && brief
    };
    let (mut small, mut large): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_small);
    if small.len() == 1 {
        large.append(&mut small);
    }
    // The longest first, so that the threads finish together.
    small.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
    let free = plan.budget.free_bytes();
    let workers = threads.min(small.len());
    let share = Share { bytes: free / workers as f64, is_alone: false };
    let mut deferred = side_by_side(&small, workers, |group| work(group, share))?;
    deferred.sort_unstable();
    large.extend(plan.groups(&deferred));
    if large.is_empty() {
        return Ok(());
    }
    on_threads(threads, || {
        for group in &large {
            work(group, Share { bytes: free, is_alone: true });
        }
    })
}

/// Has so many `workers` take the groups in turn, and returns all that `work` does.
fn side_by_side(
    groups: &[Vec<usize>],
    workers: usize,
    work: impl Fn(&[usize]) -> Vec<usize> + Sync,
) -> Result<Vec<usize>, Error> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let mut returned = Vec::new();
        while let Some(group) = groups.get(next.fetch_add(1, Ordering::Relaxed)) {
            returned.extend(work(group));
        }
        returned
    };
    // A pool each: in a shared one, a waiting run would start another, and spoil both timings.
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers).map(|_| scope.spawn(|| on_threads(1, take_turns))).collect();
        let mut all = Vec::new();
        for handle in handles {
            all.extend(handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(all)
    })
}

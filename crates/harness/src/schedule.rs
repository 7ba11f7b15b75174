//! Shares the threads and the memory among groups of runs.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::estimate::BASE_BYTES;
use crate::{Error, Plan};

fn on_threads(threads: usize, work: impl FnOnce() + Send) -> Result<(), Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build();
    pool.map(|pool| pool.install(work))
        .map_err(|error| Error::Other(format!("cannot start {threads} threads: {error}")))
}

/// Has `work` do each group. Small groups go side by side, a thread each; large ones get all threads.
pub(crate) fn each(
    plan: &Plan,
    groups: Vec<Vec<usize>>,
    threads: usize,
    work: impl Fn(&[usize]) + Sync,
) -> Result<(), Error> {
    let cost = |group: &[usize]| group.iter().map(|&index| plan.needs[index].cost).sum::<f64>();
    let total: f64 = groups.iter().map(|group| cost(group)).sum();
    let is_small = |group: &Vec<usize>| {
        let fits = BASE_BYTES + threads as f64 * plan.footprint(group).0 <= 0.8 * plan.memory;
        let brief = cost(group) * threads as f64 <= total || group.iter().any(|&index| plan.needs[index].is_serial);
        !plan.experiment.isolate && threads > 1 && fits && brief && plan.footprint(group).0 < 500e6
    };
    let (mut small, mut large): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_small);
    if small.len() == 1 {
        large.append(&mut small);
    }
    // The longest first, so that the threads finish together.
    small.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
    let next = AtomicUsize::new(0);
    let take_turns =
        || std::iter::from_fn(|| small.get(next.fetch_add(1, Ordering::Relaxed))).for_each(|group| work(group));
    // A pool each: in a shared one, a waiting run would start another, and spoil both timings.
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads.min(small.len())).map(|_| scope.spawn(|| on_threads(1, take_turns))).collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    if large.is_empty() { Ok(()) } else { on_threads(threads, || large.iter().for_each(|group| work(group))) }
}

//! Fills a results folder: plans a sweep, runs it, and shards it.

mod answer;
mod controller;
mod estimate;
mod execute;
mod gather;
mod machine;
mod output;
mod plan;
mod schedule;
mod shard;
mod slurm;
mod sweep;

pub use gather::gather;
pub use plan::{Outline, Plan};
pub use shard::Shard;
pub use slurm::{Submission, submit};
pub use sweep::{Event, Observer, Options, Summary, sweep};

/// The revision of the numerics. Raise it whenever a release changes the numbers of a run: it is
/// part of every run's identity, so older runs are then kept but no longer reused.
const NUMERICS: u32 = 1;

/// Why a sweep could not be made.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Bad input. Nothing was written.
    #[error(transparent)]
    Input(#[from] safeset_manifest::Error),
    /// The results folder could not be used.
    #[error(transparent)]
    Store(#[from] safeset_store::Error),
    /// Anything else.
    #[error("{0}")]
    Other(String),
}

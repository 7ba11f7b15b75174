//! The results folder: run records, tables, versions and locking.
//!
//! Every file appears by a rename, and a run's record holds checksums of its files and of itself.
//! So a kill or a full disk leaves nothing half-written that would later be trusted.

mod check;
mod compat;
mod entry;
mod error;
mod files;
mod folder;
mod parquet;
mod partial;
mod parts;
mod record;
mod scratch;
mod statistics;
mod tables;
mod typed;

pub use check::Check;
pub use compat::METRICS;
pub use entry::{Entry, across_seeds, setting_columns};
pub use error::Error;
pub use files::{finish, replace_file};
pub use folder::{Folder, file_name};
pub use parquet::{Column, Table};
pub use record::{Record, Row, Stored, level_sizes};
pub use scratch::{Scratch, Staged};
pub use statistics::Sample;

/// The version of everything in a results folder.
const FORMAT_VERSION: u64 = 1;

/// A run's table of nodes.
pub const VALUES: &str = "values.parquet";

/// What the bounds of a certified run at any point are worked out from.
#[doc(hidden)]
pub const CERTIFICATE: &str = "certificate.parquet";

/// The table of nodes at each step, of a system that changes with it.
#[doc(hidden)]
pub const STEPS: &str = "steps.parquet";

/// The table of nodes at each stage of a mission.
#[doc(hidden)]
pub const STAGES: &str = "stages.parquet";

/// The corners of a trade-off's curve.
#[doc(hidden)]
pub const CURVE: &str = "curve.parquet";

/// A run's controller.
pub const CONTROLLER: &str = "controller.bin";

/// The worst replies to that, in the same format.
#[doc(hidden)]
pub const ADVERSARY: &str = "adversary.bin";

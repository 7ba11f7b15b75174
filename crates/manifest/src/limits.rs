//! Limits on what users write. All lie well above real use.

pub(crate) const YAML_BYTES: u64 = 4 << 20;
pub(crate) const DATA_BYTES: u64 = 64 << 20;
pub(crate) const DATA_ROWS: usize = 1_000_000;
pub(crate) const DATA_COLUMNS: usize = 100_000;
pub(crate) const NESTING: usize = 64;
/// Nodes of a YAML file with its aliases expanded, counting long texts by their length.
pub(crate) const YAML_NODES: usize = 1_000_000;
pub(crate) const EXTENDS: usize = 32;
pub(crate) const STATES: usize = 16;
/// States, inputs and noises together.
pub(crate) const VARIABLES: usize = 63;
pub(crate) const ACTIONS: usize = 1_000_000;
pub(crate) const SAMPLES: u64 = 1_000_000;
pub(crate) const HORIZON: u64 = 1_000_000;
pub(crate) const RUNS: f64 = 200_000.0;
pub(crate) const LEVELS: usize = 10_000;

//! What stays only for programs that were written against an earlier release.

/// The columns that measure a run, as of the first release.
pub const METRICS: [&str; 7] =
    ["mean_value", "initial_value", "safe_states", "safe_volume", "build_seconds", "solve_seconds", "policy_seconds"];

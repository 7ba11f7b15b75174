//! What stays only for programs that were written against an earlier release.

use std::path::Path;

use safeset_store::Folder;

use crate::{Error, Jobs, Options, Plan, Submission};

/// Submits `jobs` shards that run `program`, passing `extra` on to `sbatch`.
pub fn submit(
    plan: &Plan,
    folder: &Folder,
    program: &Path,
    (jobs, extra): (usize, &[String]),
    options: Options,
    figures: bool,
) -> Result<Submission, Error> {
    Jobs { program, shards: jobs, throttle: None, sbatch: extra, options, figures }.submit(plan, folder)
}

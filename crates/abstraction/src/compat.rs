//! What stays only for programs that were written against an earlier release.

use safeset_mdp::{StateSet, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, System};

use crate::{Kind, Rows, build_watched};

/// Builds the MDP in which the nodes outside `constraint` are absorbing.
///
/// Rows are stored if `store` says so, and else computed when needed. The numbers are the same.
pub fn build<'a>(
    system: &'a System,
    kind: Kind,
    constraint: &'a StateSet,
    store: bool,
) -> Result<Box<dyn Transitions + 'a>, Fault> {
    let rows = if store { Rows::Stored } else { Rows::Computed };
    build_watched(system, kind, constraint, rows, &Watch::default()).map_err(Unbuilt::expect_fault)
}

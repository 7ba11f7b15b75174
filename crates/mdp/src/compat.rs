//! What stays only for programs that were written against an earlier release.

use std::io::{Result, Write};

use crate::{StateSet, Transitions, Writer};

/// Writes the first `states` states of `mdp`, which lead to no others, in Storm's DRN format.
pub fn write_drn(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    out: &mut impl Write,
) -> Result<()> {
    Writer { mdp, states, labels, names: None }.drn(out)
}

/// Writes the same as PRISM's `.tra` and `.lab` files.
pub fn write_prism(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    tra: &mut impl Write,
    lab: &mut impl Write,
) -> Result<()> {
    let writer = Writer { mdp, states, labels, names: None };
    writer.prism_transitions(tra)?;
    writer.prism_labels(lab)
}

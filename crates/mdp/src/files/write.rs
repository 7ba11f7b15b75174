//! Writes model files, a row at a time and with every digit.

use std::io::{Result, Write};

use crate::{Row, StateSet, Transitions};

/// The shortest text that reads back as the same double.
struct Exact(f64);

impl std::fmt::Display for Exact {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.0 < 1e-5 { write!(f, "{:e}", self.0) } else { write!(f, "{}", self.0) }
    }
}

/// Writes the first `states` states of `mdp`, which lead to no others, in Storm's DRN format.
pub fn write_drn(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    out: &mut impl Write,
) -> Result<()> {
    let choices: usize = (0..states).map(|state| mdp.actions(state)).sum();
    writeln!(
        out,
        "// Written by safeset, format version 1\n@type: MDP\n@parameters\n\n@reward_models\n\n@nr_states\n{states}\n@nr_choices\n{choices}\n@model"
    )?;
    let mut row = Row::default();
    for state in 0..states {
        write!(out, "state {state}")?;
        labels.iter().filter(|(_, set)| set.contains(state)).try_for_each(|(label, _)| write!(out, " {label}"))?;
        writeln!(out)?;
        for action in 0..mdp.actions(state) {
            writeln!(out, "\taction {action}")?;
            mdp.row(state, action, &mut row);
            row.iter().try_for_each(|(successor, mass)| writeln!(out, "\t\t{successor} : {}", Exact(mass)))?;
        }
    }
    Ok(())
}

/// Writes the same as PRISM's `.tra` and `.lab` files. The first label must be `init`.
pub fn write_prism(
    mdp: &dyn Transitions,
    states: usize,
    labels: &[(&str, &StateSet)],
    tra: &mut impl Write,
    lab: &mut impl Write,
) -> Result<()> {
    let pairs = || (0..states).flat_map(|state| (0..mdp.actions(state)).map(move |action| (state, action)));
    let (mut row, mut transitions) = (Row::default(), 0);
    for (state, action) in pairs() {
        mdp.row(state, action, &mut row);
        transitions += row.iter().len();
    }
    writeln!(tra, "{states} {} {transitions}", pairs().count())?;
    for (state, action) in pairs() {
        mdp.row(state, action, &mut row);
        row.iter().try_for_each(|(successor, mass)| writeln!(tra, "{state} {action} {successor} {}", Exact(mass)))?;
    }
    // PRISM always declares `deadlock` second.
    let nowhere = StateSet::empty(mdp.states());
    let mut labels = labels.to_vec();
    labels.insert(1, ("deadlock", &nowhere));
    let declarations: Vec<_> =
        labels.iter().enumerate().map(|(number, (label, _))| format!("{number}=\"{label}\"")).collect();
    writeln!(lab, "{}", declarations.join(" "))?;
    for state in 0..states {
        let held: String = labels
            .iter()
            .enumerate()
            .filter(|(_, (_, set))| set.contains(state))
            .map(|(number, _)| format!(" {number}"))
            .collect();
        if !held.is_empty() {
            writeln!(lab, "{state}:{held}")?;
        }
    }
    Ok(())
}

//! Writes a run in a form that other tools read.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use safeset_grid::{Boundary, Place};
use safeset_manifest::{Abstraction, Method, Subject};
use safeset_mdp::{StateSet, Transitions, write_drn, write_prism};
use safeset_store::{Table, replace_file};

use crate::results::Slot;
use crate::sheet::Cell;
use crate::{Error, Results, Selection, refuse};

/// What to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    /// The finite model, in Storm's format.
    Drn,
    /// The finite model, in PRISM's: the transitions, and a `.lab` file beside them.
    Prism,
    /// The table of nodes.
    Csv,
    /// The controller, for the `safeset-control` crate.
    Controller,
    /// The controller, as a C99 header.
    C,
}

/// Writes one run to `path`. Returns the files that were written, and warnings.
pub fn export(
    results: &Results,
    selection: &Selection,
    what: Export,
    path: &Path,
) -> Result<(Vec<PathBuf>, Vec<String>), Error> {
    let slot = selection.single(results)?;
    if results.folder.owns(path) {
        return Err(refuse(format!("`{}` belongs to the results folder; export to another file", path.display())));
    }
    let mut warnings = slot.cautions();
    match what {
        Export::Drn | Export::Prism => return Ok((model(slot, what, path)?, warnings)),
        Export::Csv => {
            let table = slot.values(None, None)?;
            replace_file(path, |out| write_csv(&table, out))?;
        }
        Export::Controller | Export::C => {
            let controller = guarded_controller(slot, "a controller", &mut warnings)?;
            replace_file(path, |out| {
                if what == Export::C { controller.write_c_header(out) } else { out.write_all(&controller.to_bytes()) }
            })?;
        }
    }
    Ok((vec![path.into()], warnings))
}

/// The controller of a run whose permitted inputs carry a guarantee, as `purpose` needs.
pub(crate) fn guarded_controller(
    slot: Slot,
    purpose: &str,
    warnings: &mut Vec<String>,
) -> Result<safeset_control::Controller, Error> {
    if slot.instance(purpose)?.system.inputs.is_empty() {
        return Err(refuse(format!("{purpose} needs inputs, and this system has none")));
    }
    if !matches!(slot.run.method, Method::Avr(_) | Method::SafeOptimal(_)) {
        return Err(refuse(format!(
            "{purpose} comes from an `avr` or a `safe-optimal` run, but run {} is of `{}`",
            slot.id,
            slot.run.method.name()
        )));
    }
    if !slot.run.is_certified() {
        warnings.push("this controller is proven on the grid alone; the `certified` abstraction gives one that holds for the continuous system".into());
    }
    slot.controller()
}

fn write_csv(table: &Table, out: &mut impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(table.0.iter().map(|(name, _)| name))?;
    for row in 0..table.reals("value").len() {
        writer.write_record(table.0.iter().map(|(_, column)| Cell::of(&column.cell(row)).for_csv()))?;
    }
    writer.flush()
}

fn model(slot: Slot, what: Export, path: &Path) -> Result<Vec<PathBuf>, Error> {
    match &slot.run.subject {
        Subject::System(_, Abstraction::Certified) => Err(refuse(
            "a `certified` model is a game, which these formats cannot hold; export a `sampled` or an `exact` run",
        )),
        Subject::Model(file) => {
            let imported = file.read()?;
            let (mdp, initial) = (&imported.model.mdp, imported.initial());
            write(
                mdp,
                mdp.states(),
                if initial.is_empty() { &[0] } else { initial },
                (&imported.constraint, imported.target.as_ref()),
                what,
                path,
            )
        }
        Subject::System(instance, Abstraction::Grid(kind)) => {
            let (system, nodes) = (&instance.system, instance.system.grid.nodes());
            let question = safeset_abstraction::question(system, true, None).map_err(|fault| instance.locate(fault))?;
            let mdp = safeset_abstraction::build(system, *kind, &question.constraint, false)
                .map_err(|fault| instance.locate(fault))?;
            // Sinks that no boundary leads to are left out, unless the label `unsafe` needs a state.
            let has = |boundary| system.grid.axes().iter().any(|axis| axis.ends().contains(&boundary));
            let sinks = if has(Boundary::Safe) {
                2
            } else {
                usize::from(has(Boundary::Unsafe) || question.constraint.count() > nodes)
            };
            let initial = match system.initial.as_ref().map(|point| system.grid.nearest(point)) {
                Some(Place::Node(node)) => node,
                _ => 0,
            };
            write(&*mdp, nodes + sinks, &[initial as u32], (&question.constraint, question.target.as_ref()), what, path)
        }
    }
}

fn write(
    mdp: &dyn Transitions,
    states: usize,
    initial: &[u32],
    (constraint, target): (&StateSet, Option<&StateSet>),
    what: Export,
    path: &Path,
) -> Result<Vec<PathBuf>, Error> {
    let (initial, failed) =
        (StateSet::from_fn(states, |state| initial.binary_search(&(state as u32)).is_ok()), constraint.complement());
    let labels: Vec<(&str, &StateSet)> =
        [("init", &initial), ("unsafe", &failed)].into_iter().chain(target.map(|target| ("target", target))).collect();
    if what == Export::Drn {
        replace_file(path, |out| write_drn(mdp, states, &labels, out))?;
        return Ok(vec![path.into()]);
    }
    let transitions = if path.extension().is_none_or(|extension| extension == "lab") {
        path.with_extension("tra")
    } else {
        path.into()
    };
    let (label_file, mut text) = (path.with_extension("lab"), Vec::new());
    replace_file(&transitions, |out| write_prism(mdp, states, &labels, out, &mut text))?;
    replace_file(&label_file, |out| out.write_all(&text))?;
    Ok(vec![transitions, label_file])
}

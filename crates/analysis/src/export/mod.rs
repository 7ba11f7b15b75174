//! Writes a run in a form that other tools read.

mod model;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use safeset_manifest::{Compression, Method};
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
    export_prefixed(results, selection, what, path, None)
}

/// The same, with a `prefix` of its own for the names of a C header.
#[doc(hidden)]
pub fn export_prefixed(
    results: &Results,
    selection: &Selection,
    what: Export,
    path: &Path,
    prefix: Option<&str>,
) -> Result<(Vec<PathBuf>, Vec<String>), Error> {
    if prefix.is_some() && what != Export::C {
        return Err(refuse("--prefix is for the names in a C header, so it needs `--format c`"));
    }
    let slot = selection.single(results)?;
    if results.folder.owns(path) {
        return Err(refuse(format!("`{}` belongs to the results folder; export to another file", path.display())));
    }
    let mut warnings = slot.cautions();
    match what {
        Export::Drn | Export::Prism => return Ok((model::export(slot, what, path, &mut warnings)?, warnings)),
        Export::Csv => {
            let table = slot.values(None, None)?;
            write_text(path, |out| write_csv(&table, out))?;
        }
        Export::Controller => {
            let controller = guarded_controller(slot, "a controller", &mut warnings)?;
            replace_file(path, |out| out.write_all(&controller.to_bytes()))?;
        }
        Export::C => {
            let (controller, mut header) = (guarded_controller(slot, "a controller", &mut warnings)?, Vec::new());
            let written = controller.write_c_header_with_prefix(prefix.unwrap_or("safeset"), &mut header);
            written.map_err(|error| refuse(error.to_string()))?;
            replace_file(path, |out| out.write_all(&header))?;
        }
    }
    Ok((vec![path.into()], warnings))
}

/// Writes a file, compressed if its name says so.
fn write_text(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    Ok(replace_file(path, |out| match Compression::named_by(path) {
        Some(compression) => compression.pack(out, write),
        None => write(out),
    })?)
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

fn write_csv(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(table.0.iter().map(|(name, _)| name))?;
    for row in 0..table.reals("value").len() {
        writer.write_record(table.0.iter().map(|(_, column)| Cell::of(&column.cell(row)).for_csv()))?;
    }
    writer.flush()
}

//! Text files, compressed or not.

use std::io::{self, Write};
use std::path::Path;

use safeset_columns::Field;
use safeset_manifest::Compression;
use safeset_results::{Cell, Error};
use safeset_store::{Table, replace_file};

/// Writes a file, compressed if its name says so.
pub(crate) fn write(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    Ok(replace_file(path, |out| match Compression::named_by(path) {
        Some(compression) => compression.pack(out, write),
        None => write(out),
    })?)
}

pub(crate) fn csv(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(table.0.iter().map(|(name, _)| name))?;
    for row in 0..table.reals(Field::Value.name()).len() {
        writer.write_record(table.0.iter().map(|(_, column)| Cell::of(&column.cell(row)).for_csv()))?;
    }
    writer.flush()
}

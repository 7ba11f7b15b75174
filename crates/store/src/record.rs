//! The record of one run, and whether the run is whole.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use safeset_columns::Field;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::error::check_version;
use crate::parts;
use crate::{Error, FORMAT_VERSION, Folder, Table, VALUES};

pub(crate) const RECORD: &str = "record.json";

/// Cells by column, in order.
pub type Row = serde_json::Map<String, Value>;

/// What `record.json` says of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The run's identity.
    pub run_id: String,
    /// The version of the program that made it.
    pub version: String,
    /// Its settings in the manifest that made it.
    pub settings: Row,
    /// The tolerance that it was asked for.
    pub tolerance: f64,
    /// Its status and metrics.
    pub outcome: Row,
    /// Why it did not converge.
    pub message: Option<String>,
    /// Reasons to distrust it.
    pub warnings: Vec<String>,
    /// Where it was made.
    pub machine: Row,
    /// Levels, and the size of the set at each.
    pub levels: Vec<(f64, u64)>,
    /// The checksum of each of its other files.
    pub files: BTreeMap<String, String>,
}

/// What a folder holds of one run.
#[derive(Debug)]
pub enum Stored {
    /// Nothing.
    Missing,
    /// Something that cannot be trusted, for this reason.
    Damaged(String),
    /// The run.
    Whole(Box<Record>),
}

fn hexadecimal(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A writer that takes the checksum of what passes through it.
pub(crate) struct Hashing<W> {
    inner: W,
    hash: Sha256,
}

impl<W> Hashing<W> {
    pub(crate) fn new(inner: W) -> Hashing<W> {
        Hashing { inner, hash: Sha256::new() }
    }

    pub(crate) fn into_parts(self) -> (W, String) {
        (self.inner, hexadecimal(self.hash))
    }
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.hash.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

pub(crate) fn checksum(path: &Path) -> io::Result<String> {
    let (mut file, mut hash) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while !file.fill_buf()?.is_empty() {
        hash.update(file.buffer());
        file.consume(file.buffer().len());
    }
    Ok(hexadecimal(hash))
}

/// The number of values at or above each of `alphas`, within `tolerance`. Level 1 is the `sure` count.
pub fn level_sizes(values: &[f64], sure: u64, alphas: &[f64], tolerance: f64) -> Vec<(f64, u64)> {
    let mut floors: Vec<f64> = alphas.iter().map(|alpha| alpha - tolerance).collect();
    floors.sort_by(f64::total_cmp);
    let reached = |value: f64| floors.partition_point(|&floor| floor <= value);
    let mut counts = vec![0; floors.len() + 1];
    values.chunk_by(|a, b| a == b).for_each(|same| counts[reached(same[0])] += same.len() as u64);
    alphas
        .iter()
        .map(|&alpha| (alpha, if alpha < 1.0 { counts[reached(alpha - tolerance)..].iter().sum() } else { sure }))
        .collect()
}

impl Record {
    /// Whether its error is proven to be within its tolerance. That a level is `infeasible` is such an answer too.
    pub fn is_converged(&self) -> bool {
        self.outcome.get(Field::Status.name()).is_some_and(|status| status == "converged" || status == "infeasible")
    }

    /// Whether any of its files is so large that its parts have checksums of their own.
    #[doc(hidden)]
    pub fn has_parts(&self) -> bool {
        self.files.keys().any(|name| self.files.contains_key(&parts::file_of(name)))
    }

    pub(crate) fn to_json(&self) -> String {
        let mut all = Row::from_iter([("format_version".into(), FORMAT_VERSION.into())]);
        if let Ok(Value::Object(fields)) = serde_json::to_value(self) {
            all.extend(fields);
        }
        all.insert("checksum".into(), digest(&all).into());
        // A line for each key: readable, yet the levels do not take hundreds.
        let lines: Vec<_> = all.iter().map(|(key, value)| format!("  \"{key}\": {value}")).collect();
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }
}

fn digest(fields: &Row) -> String {
    hexadecimal(Sha256::new_with_prefix(serde_json::to_vec(fields).unwrap_or_default()))
}

impl Folder {
    /// The record of a run, if that is whole. With `thorough`, its other files must be too.
    pub fn stored(&self, id: &str, thorough: bool) -> Result<Stored, Error> {
        let path = self.run(id).join(RECORD);
        let damaged = |cause: &str| Ok(Stored::Damaged(format!("its {RECORD} {cause}")));
        let Ok(bytes) = fs::read(&path) else {
            return if self.run(id).exists() { damaged("is missing") } else { Ok(Stored::Missing) };
        };
        let Ok(mut fields) = serde_json::from_slice::<Row>(&bytes) else { return damaged("cannot be read") };
        check_version(&path, fields.get("format_version").and_then(Value::as_u64).unwrap_or(0))?;
        let claimed = fields.shift_remove("checksum");
        if claimed != Some(digest(&fields).into()) {
            return damaged("fails its checksum");
        }
        let Some(record) = serde_json::from_value::<Record>(fields.into()).ok().filter(|record| record.run_id == id)
        else {
            return damaged("is not its own");
        };
        let fault = if thorough { self.damage(&record) } else { None };
        Ok(fault.map_or_else(|| Stored::Whole(Box::new(record)), Stored::Damaged))
    }

    /// What is wrong with the files of a run whose record is whole, if anything.
    #[doc(hidden)]
    pub fn damage(&self, record: &Record) -> Option<String> {
        record.files.keys().find_map(|name| self.checked(record, name).err())
    }

    /// The command that computes again what is missing or damaged.
    #[doc(hidden)]
    pub fn mending(&self) -> String {
        format!("`safeset run {} --out {}`", self.manifest().display(), self.path().display())
    }

    fn checked(&self, record: &Record, name: &str) -> Result<PathBuf, String> {
        let path = self.run(&record.run_id).join(name);
        match checksum(&path) {
            Ok(sum) if record.files.get(name) == Some(&sum) => Ok(path),
            Ok(_) => Err(format!("its {name} fails its checksum")),
            Err(_) => Err(format!("its {name} is missing")),
        }
    }

    pub(crate) fn file(&self, record: &Record, name: &str) -> Result<PathBuf, Error> {
        let id = &record.run_id;
        if !record.files.contains_key(name) {
            return Err(Error::Refused(format!(
                "run {id} has no {name}: {}",
                record.message.as_deref().unwrap_or("its method keeps none")
            )));
        }
        self.checked(record, name)
            .map_err(|cause| Error::Refused(format!("run {id} is damaged: {cause}; {} recomputes it", self.mending())))
    }

    /// The contents of one of a run's files.
    pub fn bytes(&self, record: &Record, name: &str) -> Result<Vec<u8>, Error> {
        fs::read(self.file(record, name)?)
            .map_err(|error| Error::Refused(format!("cannot read {name} of run {}: {error}", record.run_id)))
    }

    /// The whole of another of a run's tables.
    #[doc(hidden)]
    pub fn table(&self, record: &Record, name: &str) -> Result<Table, Error> {
        Table::read(&self.file(record, name)?, None, None)
    }

    /// A run's table of nodes: the named `columns` and the `rows`, or else all of them.
    pub fn values(
        &self,
        record: &Record,
        columns: Option<&[&str]>,
        rows: Option<std::ops::Range<usize>>,
    ) -> Result<Table, Error> {
        Table::read(&self.file_for(record, VALUES, rows.clone())?, columns, rows)
    }
}

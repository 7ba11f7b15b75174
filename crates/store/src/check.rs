//! What a short simulation made of a stored run.
//!
//! It lies beside the run's record and not within it, so that another check leaves the run as it is.

use std::io::Write;

use safeset_columns::Field;
use serde::{Deserialize, Serialize};

use crate::{Entry, Error, FORMAT_VERSION, Folder, Record, replace_file};

const CHECK: &str = "check.json";

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub rollouts: usize,
    pub predicted: Option<f64>,
    pub simulated: Option<f64>,
    pub warning: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct File {
    format_version: u64,
    /// The checksum of the values that were checked.
    values: Option<String>,
    #[serde(flatten)]
    check: Check,
}

#[doc(hidden)]
impl Folder {
    /// The run's check, if it has one of so many `rollouts`. One that cannot be read is as good as none.
    pub fn check(&self, record: &Record, rollouts: usize) -> Option<Check> {
        let file: File = serde_json::from_slice(&std::fs::read(self.run(&record.run_id).join(CHECK)).ok()?).ok()?;
        let is_own = file.format_version == FORMAT_VERSION && file.values.as_ref() == record.files.get(crate::VALUES);
        (is_own && file.check.rollouts == rollouts).then_some(file.check)
    }

    pub fn write_check(&self, record: &Record, check: &Check) -> Result<(), Error> {
        let file = File {
            format_version: FORMAT_VERSION,
            values: record.files.get(crate::VALUES).cloned(),
            check: check.clone(),
        };
        replace_file(&self.run(&record.run_id).join(CHECK), |out| {
            serde_json::to_writer_pretty(&mut *out, &file)?;
            writeln!(out)
        })
    }
}

impl Entry {
    /// With the outcome of its check by so many `rollouts`, if it has had one.
    #[doc(hidden)]
    pub fn checked_by(mut self, folder: &Folder, rollouts: usize) -> Entry {
        if let Some(check) = folder.check(&self.record, rollouts) {
            self.record.outcome.insert(Field::Predicted.into(), check.predicted.into());
            self.record.outcome.insert(Field::Simulated.into(), check.simulated.into());
            self.record.warnings.extend(check.warning);
        }
        self
    }
}

//! A results folder, opened.

use std::path::Path;

use safeset_control::Controller;
use safeset_manifest::{Experiment, Instance, Run};
use safeset_store::{CONTROLLER, Entry, Folder, Row, Stored, Table, setting_columns};
use serde_json::Value;

use crate::{Error, counted, refuse};

/// A results folder: its manifest, and the runs of that manifest.
pub struct Results {
    pub(crate) folder: Folder,
    pub(crate) experiment: Experiment,
    /// Each run's identity and settings, and what is stored of it.
    slots: Vec<(String, Row, Option<Entry>)>,
    pub(crate) columns: Vec<String>,
    /// What is damaged.
    pub(crate) damage: Vec<String>,
}

/// One run of the manifest, which may be missing.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub(crate) id: &'a str,
    pub(crate) run: &'a Run,
    pub(crate) settings: &'a Row,
    pub(crate) entry: Option<&'a Entry>,
    folder: &'a Folder,
}

impl Results {
    /// Opens the folder at `path`.
    pub fn open(path: &Path) -> Result<Results, Error> {
        let folder = Folder::at(path);
        let numerics = folder.numerics()?;
        let experiment = Experiment::load(&folder.manifest(), &[])?;
        let (mut slots, mut damage) = (Vec::new(), Vec::new());
        for run in &experiment.runs {
            let id = run.id(numerics);
            let entry = match folder.stored(&id, false)? {
                Stored::Whole(record) => Some(Entry::new(&folder, run.settings(), *record, &experiment.alphas)?),
                Stored::Damaged(cause) => {
                    damage.push(format!("Run {id} is damaged: {cause}."));
                    None
                }
                Stored::Missing => None,
            };
            slots.push((id, entry.as_ref().map_or_else(|| run.settings(), |entry| entry.settings.clone()), entry));
        }
        let columns = setting_columns(slots.iter().map(|slot| &slot.1));
        Ok(Results { folder, experiment, slots, columns, damage })
    }

    /// Draws the figures that the file at `path` lists, in place of the manifest's.
    pub fn replace_figures(&mut self, path: &Path) -> Result<(), Error> {
        Ok(self.experiment.replace_figures(path)?)
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        self.slots.iter().zip(&self.experiment.runs).map(|((id, settings, entry), run)| Slot {
            id,
            run,
            settings,
            entry: entry.as_ref(),
            folder: &self.folder,
        })
    }

    /// Plain statements of what is missing among `slots`, and so left out.
    pub(crate) fn gaps(&self, slots: &[Slot]) -> Vec<String> {
        let missing = slots.iter().filter(|slot| slot.entry.is_none()).count();
        let failed = slots.iter().filter(|slot| !slot.is_converged()).count() - missing;
        let total = counted(slots.len(), "run");
        let missing = (missing > 0).then(|| format!("Missing: {missing} of {total}, which `safeset run` computes."));
        let failed = (failed > 0).then(|| format!("Not converged, and left out: {failed} of {total}."));
        self.damage.iter().cloned().chain(missing).chain(failed).collect()
    }
}

impl<'a> Slot<'a> {
    pub(crate) fn is_converged(&self) -> bool {
        self.entry.is_some_and(|entry| entry.record.is_converged())
    }

    /// A setting, a part of the outcome or a level. Null where it does not apply.
    pub(crate) fn cell(&self, column: &str) -> Value {
        match self.entry {
            Some(entry) => entry.cell(column),
            None if column == "run_id" => self.id.into(),
            None => self.settings.get(column).cloned().unwrap_or_default(),
        }
    }

    pub(crate) fn number(&self, column: &str) -> Option<f64> {
        self.cell(column).as_f64()
    }

    pub(crate) fn stored(&self) -> Result<&'a Entry, Error> {
        self.entry.ok_or_else(|| refuse(format!("run {} is missing or damaged; `safeset run` computes it", self.id)))
    }

    /// The run's system, which `purpose` needs.
    pub(crate) fn instance(&self, purpose: &str) -> Result<&'a Instance, Error> {
        self.run
            .open_loop()
            .ok_or_else(|| refuse(format!("{purpose} needs a system, but run {} is of a model file", self.id)))
    }

    pub(crate) fn values(
        &self,
        columns: Option<&[&str]>,
        rows: Option<std::ops::Range<usize>>,
    ) -> Result<Table, Error> {
        Ok(self.folder.values(&self.stored()?.record, columns, rows)?)
    }

    pub(crate) fn controller(&self) -> Result<Controller, Error> {
        if let Some(cause) = &self.stored()?.record.message {
            return Err(refuse(format!("run {} did not converge, so it has no controller: {cause}", self.id)));
        }
        Controller::from_bytes(&self.folder.bytes(&self.stored()?.record, CONTROLLER)?)
            .map_err(|error| refuse(format!("run {}: {error}", self.id)))
    }

    /// What a user of this run's numbers should know.
    pub(crate) fn cautions(&self) -> Vec<String> {
        let record = self.entry.map(|entry| &entry.record);
        let unfinished = record
            .and_then(|record| record.message.as_ref())
            .map(|message| format!("run {} did not converge: {message}", self.id));
        unfinished.into_iter().chain(record.into_iter().flat_map(|record| record.warnings.clone())).collect()
    }
}

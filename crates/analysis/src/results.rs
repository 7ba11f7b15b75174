//! A results folder, opened.

use std::path::Path;
use std::sync::OnceLock;

use indexmap::IndexSet;
use safeset_control::Controller;
use safeset_machine::{BASE_BYTES, readable};
use safeset_manifest::{Experiment, Instance, NUMERICS, Run};
use safeset_store::{CONTROLLER, Entry, Folder, Row, Stored, Table, setting_columns};
use serde_json::Value;

use crate::{Error, Selection, counted, refuse};

/// What a cell of a table takes while it is read: as Parquet's, as polars' and as ours.
const CELL_BYTES: f64 = 20.0;

/// A results folder: its manifest, and the runs of that manifest.
pub struct Results {
    pub(crate) folder: Folder,
    pub(crate) experiment: Experiment,
    /// What is stored of each run of the manifest.
    held: Vec<Held>,
    pub(crate) columns: Vec<String>,
    /// The revision under which the runs are named.
    numerics: u32,
    /// What a user of any of them should know.
    notes: Vec<String>,
    /// The bytes that reading and drawing may take.
    pub(crate) free_bytes: f64,
}

struct Held {
    id: String,
    settings: Row,
    entry: Option<Entry>,
    /// What is wrong with its files, once they have been looked at. Only the runs that a command is about are.
    damage: OnceLock<Option<String>>,
}

/// One run of the manifest, which may be missing.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub(crate) id: &'a str,
    pub(crate) run: &'a Run,
    pub(crate) settings: &'a Row,
    pub(crate) entry: Option<&'a Entry>,
    held: &'a Held,
    results: &'a Results,
}

impl Held {
    fn find(folder: &Folder, run: &Run, numerics: u32, alphas: &[f64]) -> Result<Held, Error> {
        let id = run.id(numerics);
        let mut held = Held { settings: run.settings(), entry: None, damage: OnceLock::new(), id };
        match folder.stored(&held.id, false)? {
            Stored::Missing => {}
            Stored::Damaged(cause) => held.damage = Some(cause).into(),
            Stored::Whole(record) => match Entry::new(folder, run.settings(), (*record).clone(), alphas) {
                Ok(entry) => (held.settings, held.entry) = (entry.settings.clone(), Some(entry)),
                // New levels are counted from the values, which may be what is damaged.
                Err(error) => held.damage = Some(folder.damage(&record).ok_or(error)?).into(),
            },
        }
        Ok(held)
    }
}

impl Results {
    /// Opens the folder at `path`.
    pub fn open(path: &Path) -> Result<Results, Error> {
        let folder = Folder::at(path);
        let numerics = folder.numerics()?;
        if numerics > NUMERICS {
            return Err(refuse(format!("a newer release made the runs in `{}`; upgrade safeset", path.display())));
        }
        let experiment = Experiment::load_stored(&folder.manifest(), numerics)?;
        let mut notes = experiment.warnings().to_vec();
        // A copy is named after its contents.
        for (name, path) in &experiment.inputs {
            if path.starts_with(folder.path().join("inputs")) && !path.ends_with(name) {
                notes.push(format!(
                    "`{}` is damaged: it has changed since it was stored; run the original manifest again to restore it",
                    path.display()
                ));
            }
        }
        Ok(Results { notes, ..Results::under(folder, experiment, numerics)? })
    }

    /// The runs of `experiment` that `folder` holds, whichever manifest is its current one.
    #[doc(hidden)]
    pub fn of(folder: Folder, experiment: Experiment) -> Result<Results, Error> {
        Results::under(folder, experiment, NUMERICS)
    }

    fn under(folder: Folder, experiment: Experiment, numerics: u32) -> Result<Results, Error> {
        let find = |run| Held::find(&folder, run, numerics, &experiment.alphas);
        let held = experiment.runs.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let columns = setting_columns(held.iter().map(|held| &held.settings));
        let free_bytes = (safeset_machine::memory().map_err(refuse)? - BASE_BYTES).max(0.0);
        Ok(Results { folder, experiment, held, columns, numerics, notes: Vec::new(), free_bytes })
    }

    /// Spares the check of the runs' files, for a caller that has just made it.
    #[doc(hidden)]
    pub fn already_checked(self) -> Results {
        for held in &self.held {
            held.damage.get_or_init(|| None);
        }
        self
    }

    /// Draws the figures that the file at `path` lists, in place of the manifest's.
    pub fn replace_figures(&mut self, path: &Path) -> Result<(), Error> {
        Ok(self.experiment.replace_figures(path)?)
    }

    /// Every run, as its record has it. [`Slot::checked`] looks at its other files.
    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        self.held.iter().zip(&self.experiment.runs).map(|(held, run)| Slot {
            id: &held.id,
            run,
            settings: &held.settings,
            entry: held.entry.as_ref(),
            held,
            results: self,
        })
    }

    /// Plain statements of what among the selected runs is outdated, damaged or missing.
    #[doc(hidden)]
    pub fn left_out(&self, selection: &Selection) -> Result<Vec<String>, Error> {
        Ok(self.gaps(&selection.slots(self, false)?))
    }

    /// Plain statements of what among `slots` is outdated, and of what is left out.
    pub(crate) fn gaps(&self, slots: &[Slot]) -> Vec<String> {
        let mut notes: IndexSet<String> = self.notes.iter().cloned().collect();
        notes.extend(slots.iter().flat_map(Slot::corrections));
        notes.extend(slots.iter().filter_map(Slot::damage).map(|damage| format!("R{}.", &damage[1..])));
        let total = counted(slots.len(), "run");
        let missing = slots.iter().filter(|slot| slot.entry.is_none()).count();
        if missing > 0 {
            notes.insert(format!("Missing: {missing} of {total}, which `safeset run` computes."));
        }
        let failed = slots.iter().filter(|slot| !slot.is_converged()).count() - missing;
        if failed > 0 {
            notes.insert(format!("Not converged, and left out: {failed} of {total}."));
        }
        notes.into_iter().collect()
    }
}

impl<'a> Slot<'a> {
    /// The run after a check of all its files. A damaged one is as good as missing.
    pub(crate) fn checked(self) -> Slot<'a> {
        let damage = self.held.damage.get_or_init(|| self.results.folder.damage(&self.entry?.record));
        Slot { entry: self.entry.filter(|_| damage.is_none()), ..self }
    }

    /// What is known to be wrong with the run's files, and how to mend them.
    fn damage(&self) -> Option<String> {
        let cause = self.held.damage.get()?.as_ref()?;
        Some(format!("run {} is damaged: {cause}; {} recomputes it", self.id, self.results.folder.mending()))
    }

    /// What has been corrected in runs of its kind since it was stored.
    fn corrections(&self) -> Vec<String> {
        let faults = if self.entry.is_some() { self.run.corrected_since(self.results.numerics) } else { Vec::new() };
        let mending = self.results.folder.mending();
        faults
            .iter()
            .map(|fault| format!("in the release that stored these results, {fault}; {mending} corrects them"))
            .collect()
    }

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
        let missing = || format!("run {} is missing; {} computes it", self.id, self.results.folder.mending());
        self.entry.ok_or_else(|| refuse(self.damage().unwrap_or_else(missing)))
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
        let entry = self.stored()?;
        let all_rows = || entry.cell("states").as_f64().unwrap_or(0.0);
        let all_columns = || 5 + self.run.instance().map_or(0, |own| own.system.states.len() + own.system.inputs.len());
        let cells = rows.as_ref().map_or_else(all_rows, |rows| rows.len() as f64)
            * columns.map_or_else(all_columns, <[_]>::len) as f64;
        // A small table is among the buffers that the program has in any case.
        if CELL_BYTES * cells > self.results.free_bytes + BASE_BYTES / 4.0 {
            return Err(refuse(format!(
                "reading the values of run {} needs about {}, but only {} are available",
                self.id,
                readable(BASE_BYTES + CELL_BYTES * cells),
                readable(BASE_BYTES + self.results.free_bytes)
            )));
        }
        Ok(self.results.folder.values(&entry.record, columns, rows)?)
    }

    pub(crate) fn controller(&self) -> Result<Controller, Error> {
        let record = &self.stored()?.record;
        // A certified run that gave up has wide bounds, but its controller attains the lower one all the same.
        let has_given_up =
            self.run.is_certified() && self.cell("status") == "failed" && record.files.contains_key(CONTROLLER);
        if let Some(cause) = record.message.as_ref().filter(|_| !has_given_up) {
            return Err(refuse(format!("run {} did not converge, so it has no controller: {cause}", self.id)));
        }
        Controller::from_bytes(&self.results.folder.bytes(record, CONTROLLER)?)
            .map_err(|error| refuse(format!("run {}: {error}", self.id)))
    }

    /// What a user of this run's numbers should know.
    pub(crate) fn cautions(&self) -> Vec<String> {
        let mut cautions = [self.results.notes.clone(), self.corrections()].concat();
        if let Some(Entry { record, .. }) = self.entry {
            cautions
                .extend(record.message.iter().map(|message| format!("run {} did not converge: {message}", self.id)));
            cautions.extend(record.warnings.iter().cloned());
        }
        cautions
    }
}

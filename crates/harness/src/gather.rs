//! Derives a folder's tables from its stored runs.

use std::collections::HashMap;

use safeset_manifest::{Experiment, NUMERICS, Run};
use safeset_store::{Entry, Folder, Record, Stored, setting_columns};

use crate::{Error, Summary};

/// Rewrites the tables from whatever runs of `experiment` are stored, and computes none.
pub fn gather(experiment: &Experiment, folder: &Folder) -> Result<Summary, Error> {
    folder.check_destination()?;
    folder.describe(&experiment.resolved, &experiment.inputs, NUMERICS)?;
    gather_knowing(experiment, folder, &HashMap::new())
}

/// Likewise, where the `known` runs need no second look.
pub(crate) fn gather_knowing(
    experiment: &Experiment,
    folder: &Folder,
    known: &HashMap<String, Record>,
) -> Result<Summary, Error> {
    // Under the lock, so that whichever shard gathers last has seen the runs of all.
    let _lock = folder.lock()?;
    let settings: Vec<_> = experiment.runs.iter().map(Run::settings).collect();
    let (columns, mut entries, mut summary) = (setting_columns(&settings), Vec::new(), Summary::default());
    for (run, settings) in experiment.runs.iter().zip(settings) {
        let id = run.id(NUMERICS);
        match known
            .get(&id)
            .map_or_else(|| folder.stored(&id, true), |record| Ok(Stored::Whole(record.clone().into())))?
        {
            Stored::Whole(record) => {
                *if record.is_converged() { &mut summary.reused } else { &mut summary.failed } += 1;
                entries.push(
                    Entry::new(folder, settings, *record, &experiment.alphas)?
                        .checked_by(folder, experiment.rollouts()),
                );
            }
            _ => summary.missing += 1,
        }
    }
    // Another sweep may have made its own manifest the current one meanwhile.
    if folder.is_of(&experiment.resolved) {
        folder.write_tables(&columns, &entries)?;
    }
    Ok(summary)
}

//! Turns stored runs into figures.

mod boundaries;
mod checks;
mod curves;
mod defaults;
mod labels;
mod lattice;
mod maps;
mod trajectories;
mod view;

use std::io::Write;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rayon::prelude::*;
use safeset_machine::{BASE_BYTES, readable};
use safeset_manifest::{FigureFile, FigureKind};
use safeset_store::replace_file;
use safeset_viz::Figure;

use crate::results::Slot;
use crate::select::meets;
use crate::{Error, Results, Selection};
pub use checks::check_figures;
pub(crate) use trajectories::save_trajectories;

/// The most panels of one figure.
const MOST_PANELS: usize = 24;

/// What the program's own memory allows for drawing.
const USUAL_FIGURE_BYTES: f64 = 15e6;

/// One figure's settings, and the converged runs that it draws.
struct Brief<'a> {
    file: &'a FigureFile,
    slots: Vec<Slot<'a>>,
    /// The names of the settings.
    columns: &'a [String],
}

impl<'a> Brief<'a> {
    /// The runs of each system. Cases may give one name to systems with different states.
    fn by_system(&self) -> Vec<Vec<Slot<'a>>> {
        let mut systems: IndexMap<_, Vec<Slot>> = IndexMap::new();
        for &slot in &self.slots {
            let states: Vec<_> = slot
                .run
                .instance()
                .iter()
                .flat_map(|instance| &instance.system.states)
                .map(|state| &state.name)
                .collect();
            systems.entry((slot.cell("system"), states)).or_default().push(slot);
        }
        systems.into_values().take(MOST_PANELS).collect()
    }
}

/// Each figure with the stem of its files, and the reasons for those that could not be drawn.
type Drawn = (Vec<(String, Figure)>, Vec<String>);

/// Lays out the folder's figures from `slots`.
pub(crate) fn draw(results: &Results, slots: &[Slot]) -> Result<Drawn, Error> {
    check_figures(&results.experiment)?;
    let converged: Vec<Slot> = slots.iter().copied().filter(Slot::is_converged).collect();
    let files = results.experiment.figures.clone().unwrap_or_else(|| defaults::suited_to(&converged, &results.columns));
    let (mut drawn, mut skipped) = (Vec::new(), Vec::new());
    for (file, name) in files.iter().zip(checks::names(&files)) {
        let conditions = file.conditions();
        let slots =
            converged.iter().copied().filter(|slot| meets(|column| slot.cell(column), &conditions, true)).collect();
        let brief = Brief { file, slots, columns: &results.columns };
        let mut panels = match file.kind {
            FigureKind::Boundaries => boundaries::panels(&brief)?,
            FigureKind::Value => maps::value(&brief)?,
            FigureKind::Policy => maps::policy(&brief)?,
            FigureKind::Regions => maps::regions(&brief)?,
            FigureKind::Ratio => curves::ratio(&brief),
            FigureKind::Runtime => curves::runtime(&brief),
            FigureKind::Metric => curves::metric(&brief),
            FigureKind::Rollouts => trajectories::panels(&brief)?,
        };
        panels.truncate(MOST_PANELS);
        if panels.is_empty() {
            skipped.push(format!("the figure `{name}` was not drawn: no converged run has what it shows"));
        } else {
            drawn.push((name, Figure { panels, width: file.width }));
        }
    }
    Ok((drawn, skipped))
}

/// Writes a figure into `folder` in every format, and returns the path of the last.
fn save(folder: &Path, name: &str, figure: &Figure) -> Result<PathBuf, Error> {
    let mut path = PathBuf::new();
    for (extension, bytes) in figure.render()? {
        path = folder.join(format!("{name}.{extension}"));
        replace_file(&path, |out| out.write_all(&bytes))?;
    }
    Ok(path)
}

/// The bytes that drawing `figure` takes beyond the program's own, or why there are not so many.
fn admit(results: &Results, figure: &Figure) -> Result<f64, String> {
    let bytes = (figure.bytes_to_render() - USUAL_FIGURE_BYTES).max(0.0);
    if bytes > results.free_bytes {
        let [needed, free] = [bytes, results.free_bytes].map(|bytes| readable(BASE_BYTES + bytes));
        return Err(format!(
            "it needs about {needed}, but only {free} are available; give it less `width`, or fewer panels"
        ));
    }
    Ok(bytes)
}

/// A default figure that suited an earlier manifest must not pass for one of this.
fn remove_stale_defaults(folder: &Path, drawn: &[(String, Figure)]) {
    for name in defaults::NAMES.iter().filter(|&name| !drawn.iter().any(|figure| figure.0 == *name)) {
        for extension in ["svg", "pdf", "png"] {
            _ = std::fs::remove_file(folder.join(format!("{name}.{extension}")));
        }
    }
}

/// Draws the folder's figures from its stored runs. Returns the path of each one's PNG, and warnings.
///
/// The figures of a selection go into a folder of their own, within `figures`.
pub fn plot(results: &Results, selection: &Selection) -> Result<(Vec<PathBuf>, Vec<String>), Error> {
    let slots = selection.slots(results, true)?;
    let (mut drawn, mut skipped) = draw(results, &slots)?;
    let mut largest = 0.0f64;
    drawn.retain(|(name, figure)| match admit(results, figure) {
        Ok(bytes) => {
            largest = largest.max(bytes);
            true
        }
        Err(cause) => {
            skipped.push(format!("the figure `{name}` was not drawn: {cause}"));
            false
        }
    });
    let mut folder = results.folder.path().join("figures");
    folder.extend(selection.name());
    if results.experiment.figures.is_none() {
        remove_stale_defaults(&folder, &drawn);
    }
    let at_once =
        1 + ((results.free_bytes - largest) / (largest + USUAL_FIGURE_BYTES)).min(drawn.len() as f64) as usize;
    let mut paths = Vec::new();
    for batch in drawn.chunks(at_once) {
        let saved: Result<Vec<_>, _> = batch.par_iter().map(|(name, figure)| save(&folder, name, figure)).collect();
        paths.extend(saved?);
    }
    Ok((paths, [results.gaps(&slots), skipped].concat()))
}

//! What a run says of one state.

use safeset_grid::Place;
use safeset_store::Row;
use serde_json::Value;

use crate::digits::plain;
use crate::results::Slot;
use crate::{Error, Results, Selection, refuse};

/// One row of a run's table of nodes.
pub struct Answer {
    cells: Row,
    error_bound: Option<f64>,
    /// What a user of it should know.
    pub warnings: Vec<String>,
}

impl Answer {
    /// One object, with a key for each column.
    pub fn json(&self) -> String {
        format!("{:#}\n", Value::from(self.cells.clone()))
    }

    /// A line for each column.
    pub fn text(&self) -> String {
        let width = self.cells.keys().map(|column| column.chars().count()).max().unwrap_or(0).min(1000);
        let line = |(column, cell): (&String, &Value)| {
            let bound = self
                .error_bound
                .filter(|&bound| column == "value" && bound > 0.0)
                .map(|bound| format!("  (to within {:.1e})", bound * 1.05));
            format!(
                "{column:width$}  {}{}\n",
                if cell.is_null() { "-".into() } else { plain(cell) },
                bound.unwrap_or_default()
            )
        };
        self.cells.iter().map(line).collect()
    }
}

/// The node that stands for `point`, or the boundary that it lies beyond.
pub(crate) fn place(grid: &safeset_grid::Grid, point: &[f64]) -> Place {
    grid.confine(&mut point.to_vec()).unwrap_or_else(|| grid.nearest(point))
}

/// Whether a state beyond a boundary has succeeded.
pub(crate) fn succeeds(slot: &Slot, beyond: Place) -> bool {
    beyond == Place::Safe && !slot.run.reach_avoid
}

/// The row of the node nearest to `at`, as in `x=1,v=0.5`, or of `state=N` in a model file.
pub fn query(results: &Results, selection: &Selection, at: &str) -> Result<Answer, Error> {
    let slot = selection.single(results)?;
    let place = match slot.run.instance() {
        Some(instance) => place(&instance.system.grid, &instance.point("--at", at)?),
        None => {
            let states = slot.stored()?.cell("states").as_u64().unwrap_or(0) as usize;
            let state = at
                .trim()
                .strip_prefix("state=")
                .and_then(|state| state.trim().parse().ok())
                .filter(|&state| state < states);
            Place::Node(state.ok_or_else(|| {
                refuse(format!("expected `--at state=N` with N below {states}, as this run is of a model file"))
            })?)
        }
    };
    let row = if let Place::Node(node) = place { node } else { 0 };
    let mut cells: Row =
        slot.values(None, Some(row..row + 1))?.0.into_iter().map(|(name, column)| (name, column.cell(0))).collect();
    let mut warnings = slot.cautions();
    if !matches!(place, Place::Node(_)) {
        let (inside, safe) = (place == Place::Safe, succeeds(&slot, place));
        let largest = slot
            .run
            .instance()
            .filter(|_| slot.run.is_mdr())
            .map(|instance| safeset_abstraction::margins(&instance.system).1);
        let value = largest.map_or(f64::from(safe), |largest| if safe { largest } else { -largest });
        for (column, cell) in &mut cells {
            *cell = match column.as_str() {
                "in_constraint" => inside.into(),
                "safe" => safe.into(),
                "value" | "upper" => value.into(),
                _ => Value::Null,
            };
        }
        warnings.push(format!(
            "this state is beyond {} boundary, which decides its value",
            if inside { "a `safe`" } else { "an `unsafe`" }
        ));
    }
    Ok(Answer { cells, error_bound: slot.number("error_bound").filter(|_| !slot.run.is_certified()), warnings })
}

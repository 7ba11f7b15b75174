//! The top tables, derived from the current manifest and the stored runs.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::{Column, Error, Folder, Record, Row, Sample, Table, level_sizes, parquet, replace_file};

pub(crate) const FILES: [&str; 3] = ["runs.parquet", "levels.parquet", "summary.parquet"];

/// The columns that measure a run.
pub const METRICS: [&str; 7] =
    ["mean_value", "initial_value", "safe_states", "safe_volume", "build_seconds", "solve_seconds", "policy_seconds"];

const OUTCOME: [&str; 4] = ["status", "error_bound", "iterations", "constraint_states"];
const TEXTS: [&str; 11] = [
    "run_id",
    "case",
    "system",
    "abstraction",
    "sharing",
    "specification",
    "grid",
    "method",
    "solver",
    "status",
    "metric",
];
const WHOLES: [&str; 9] =
    ["samples", "horizon", "states", "actions", "seed", "iterations", "constraint_states", "safe_states", "n"];

/// A stored run under the settings that the current manifest gives it.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The settings.
    pub settings: Row,
    /// The run.
    pub record: Record,
}

impl Entry {
    /// Pairs a record with its `settings`, and brings its levels to `alphas`.
    pub fn new(folder: &Folder, mut settings: Row, mut record: Record, alphas: &[f64]) -> Result<Entry, Error> {
        // Only the run knows the size of a model file.
        for column in ["states", "actions"] {
            settings.insert(column.into(), record.settings.get(column).cloned().unwrap_or_default());
        }
        if !record.levels.is_empty() && !record.levels.iter().map(|level| level.0).eq(alphas.iter().copied()) {
            let sure = record.outcome.get("safe_states").and_then(Value::as_u64).unwrap_or(0);
            record.levels = level_sizes(
                folder.values(&record, Some(&["value"]), None)?.reals("value"),
                sure,
                alphas,
                record.tolerance,
            );
        }
        Ok(Entry { settings, record })
    }

    /// One cell: a setting, a part of the outcome, or a level as in `size@0.9` and `ratio@0.9`.
    pub fn cell(&self, column: &str) -> Value {
        let size =
            |alpha: &str| self.record.levels.iter().find(|level| alpha.parse() == Ok(level.0)).map(|level| level.1);
        match column.split_once('@') {
            Some(("size", alpha)) => size(alpha).into(),
            Some(("ratio", alpha)) => size(alpha).and_then(|size| self.ratio(size)).into(),
            _ if column == "run_id" => self.record.run_id.as_str().into(),
            _ => self.settings.get(column).or(self.record.outcome.get(column)).cloned().unwrap_or_default(),
        }
    }

    /// The size of a level set over that of the sure set, unless that is empty.
    pub fn ratio(&self, size: u64) -> Option<f64> {
        self.cell("safe_states").as_f64().filter(|&sure| sure > 0.0).map(|sure| size as f64 / sure)
    }
}

/// The settings of any of `rows`, in the order of the tables.
pub fn setting_columns<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    for column in rows.into_iter().flat_map(Row::keys) {
        if !columns.contains(column) {
            columns.insert(
                columns
                    .iter()
                    .position(|other| other == "method" && column.starts_with("param_"))
                    .unwrap_or(columns.len()),
                column.clone(),
            );
        }
    }
    columns
}

/// Groups `items` whose settings differ in the seed alone, in order of first appearance.
pub fn across_seeds<T>(items: impl IntoIterator<Item = T>, settings: impl Fn(&T) -> &Row) -> Vec<Vec<T>> {
    let (mut groups, mut known): (Vec<Vec<T>>, _) = (Vec::new(), HashMap::new());
    for item in items {
        let key = json!(settings(&item).iter().filter(|(column, _)| *column != "seed").collect::<Vec<_>>()).to_string();
        let group = *known.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(item);
    }
    groups
}

/// A table with each column's fixed type, so that a column of nulls has the type that it would have.
fn typed<T>(columns: &[String], rows: &[T], cell: impl Fn(&T, &str) -> Value) -> Table {
    let column = |name: &String| {
        let cells = rows.iter().map(|row| cell(row, name));
        let column = match name.as_str() {
            name if TEXTS.contains(&name) => Column::Text(cells.map(|cell| cell.as_str().map(str::to_owned)).collect()),
            name if WHOLES.contains(&name) => Column::Whole(cells.map(|cell| cell.as_i64()).collect()),
            _ => Column::Real(cells.map(|cell| cell.as_f64().unwrap_or(f64::NAN)).collect()),
        };
        (name.clone(), column)
    };
    Table(columns.iter().map(column).collect())
}

impl Folder {
    /// Writes the three top tables. The caller holds the lock.
    pub fn write_tables(&self, settings: &[String], entries: &[Entry]) -> Result<(), Error> {
        let write = |file: usize, rows: usize, part: &dyn Fn(std::ops::Range<usize>) -> Table| {
            replace_file(&self.path().join(FILES[file]), |out| parquet::write(out, rows, part))
        };
        let settings = settings.iter().map(String::as_str);
        let columns: Vec<String> =
            ["run_id"].into_iter().chain(settings.clone()).chain(OUTCOME).chain(METRICS).map(str::to_owned).collect();
        write(0, entries.len(), &|rows| typed(&columns, &entries[rows], Entry::cell))?;

        let mut seen = HashSet::new();
        let distinct = entries.iter().filter(|entry| seen.insert(&entry.record.run_id));
        let levels: Vec<_> = distinct
            .flat_map(|entry| entry.record.levels.iter().map(move |&(alpha, size)| (entry, alpha, size)))
            .collect();
        write(1, levels.len(), &|rows| {
            let levels = levels[rows].iter();
            Table(vec![
                (
                    "run_id".into(),
                    Column::Text(levels.clone().map(|level| Some(level.0.record.run_id.clone())).collect()),
                ),
                ("alpha".into(), Column::Real(levels.clone().map(|level| level.1).collect())),
                ("size".into(), Column::Whole(levels.clone().map(|level| Some(level.2 as i64)).collect())),
                (
                    "ratio".into(),
                    Column::Real(levels.map(|level| level.0.ratio(level.2).unwrap_or(f64::NAN)).collect()),
                ),
            ])
        })?;

        let mut summary = Vec::new();
        for group in across_seeds(entries.iter().filter(|entry| entry.record.is_converged()), |entry| &entry.settings) {
            let sample = |metric: &'static str| {
                Sample::of(&group.iter().filter_map(|entry| entry.cell(metric).as_f64()).collect::<Vec<_>>())
            };
            summary.extend(
                METRICS
                    .into_iter()
                    .filter_map(|metric| sample(metric).map(|sample| (group[0], metric, sample, sample.interval()))),
            );
        }
        let columns: Vec<String> = settings
            .filter(|&column| column != "seed")
            .chain(["metric", "n", "mean", "std", "ci_low", "ci_high"])
            .map(str::to_owned)
            .collect();
        write(2, summary.len(), &|rows| {
            typed(&columns, &summary[rows], |&(entry, metric, sample, interval), column| match column {
                "metric" => metric.into(),
                "n" => sample.n.into(),
                "mean" => sample.mean.into(),
                "std" => sample.std.into(),
                "ci_low" => interval.map(|ends| ends.0).into(),
                "ci_high" => interval.map(|ends| ends.1).into(),
                setting => entry.cell(setting),
            })
        })
    }
}

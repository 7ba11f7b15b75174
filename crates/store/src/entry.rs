//! Stored runs under their settings.

use std::collections::HashMap;

use safeset_columns::{Family, Field};
use serde_json::{Value, json};

use crate::{Error, Folder, Record, Row, level_sizes};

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
        for field in [Field::States, Field::Actions] {
            settings.insert(field.into(), record.settings.get(field.name()).cloned().unwrap_or_default());
        }
        if !record.levels.is_empty() && !record.levels.iter().map(|level| level.0).eq(alphas.iter().copied()) {
            let sure = record.outcome.get(Field::SafeStates.name()).and_then(Value::as_u64).unwrap_or(0);
            record.levels = level_sizes(
                folder.values(&record, Some(&[Field::Value.name()]), None)?.reals(Field::Value.name()),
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
        match Family::split(column) {
            Some((Family::Size, alpha)) => size(alpha).into(),
            Some((Family::Ratio, alpha)) => size(alpha).and_then(|size| self.ratio(size)).into(),
            _ if Field::TotalSeconds.is(column) => self.total_seconds().into(),
            _ if Field::RunId.is(column) => self.record.run_id.as_str().into(),
            _ => self.settings.get(column).or(self.record.outcome.get(column)).cloned().unwrap_or_default(),
        }
    }

    fn total_seconds(&self) -> Option<f64> {
        let parts = [Field::BuildSeconds, Field::SolveSeconds, Field::PolicySeconds];
        parts.into_iter().map(|part| self.record.outcome.get(part.name())?.as_f64()).sum()
    }

    /// The size of a level set over that of the sure set, unless that is empty.
    pub fn ratio(&self, size: u64) -> Option<f64> {
        self.cell(Field::SafeStates.name()).as_f64().filter(|&sure| sure > 0.0).map(|sure| size as f64 / sure)
    }
}

/// The settings of any of `rows`, in the order of the tables.
pub fn setting_columns<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    for column in rows.into_iter().flat_map(Row::keys) {
        if !columns.contains(column) {
            // The parameters of all systems stay together, before the method.
            let method = columns.iter().position(|other| Field::Method.is(other));
            match method {
                Some(method) if Family::Parameter.has(column) => columns.insert(method, column.clone()),
                _ => columns.push(column.clone()),
            }
        }
    }
    columns
}

/// Groups `items` whose settings differ in the seed alone, in order of first appearance.
pub fn across_seeds<T>(items: impl IntoIterator<Item = T>, settings: impl Fn(&T) -> &Row) -> Vec<Vec<T>> {
    let (mut groups, mut known): (Vec<Vec<T>>, _) = (Vec::new(), HashMap::new());
    for item in items {
        let key =
            json!(settings(&item).iter().filter(|(column, _)| !Field::Seed.is(column)).collect::<Vec<_>>()).to_string();
        let group = *known.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(item);
    }
    groups
}

//! Finds the settings that differ in one column and in nothing else that matters.

use safeset_columns::{Field, is_among};
use safeset_store::{Row, across_seeds};
use serde_json::Value;

use crate::results::Slot;
use crate::select::determines;
use crate::{Error, refuse};

const MOST_CANDIDATES: usize = 20_000_000;
const MOST_PAIRS: usize = 50_000;

/// Two settings, each with all its seeds, and what they have in common.
pub(super) struct Pair<'a> {
    pub(super) a: Vec<Slot<'a>>,
    pub(super) b: Vec<Slot<'a>>,
    pub(super) settings: Row,
}

pub(super) fn pairs<'a>(slots: &[Slot<'a>], columns: &[String], by: &str) -> Result<Vec<Pair<'a>>, Error> {
    let slots: Vec<Slot> = slots.iter().copied().filter(|slot| !slot.cell(by).is_null()).collect();
    let mut values: Vec<Value> =
        indexmap::IndexSet::<Value>::from_iter(slots.iter().map(|slot| slot.cell(by))).into_iter().collect();
    values.sort_by(|a, b| a.as_f64().unwrap_or(f64::INFINITY).total_cmp(&b.as_f64().unwrap_or(f64::INFINITY)));
    if values.len() < 2 {
        return Err(refuse(format!(
            "`{by}` has {} among these runs, so there is nothing to compare",
            crate::digits::counted(values.len(), "value")
        )));
    }
    // Each grid may belong to one system, and yet two systems' grids are not a pair.
    let follows = |column: &str| {
        determines(&slots, by, column)
            && (!is_among(column, &[Field::System, Field::Case])
                || Field::Case.is(by)
                || determines(&slots, column, by))
    };
    let others: Vec<(&String, bool)> = columns
        .iter()
        .filter(|&column| column != by && !Field::Seed.is(column))
        .map(|column| (column, follows(column)))
        .collect();
    let rank = |group: &Vec<Slot>| values.iter().position(|value| *value == group[0].cell(by));
    let groups = across_seeds(slots.iter().copied(), |slot| slot.settings);
    let too_many = || refuse("there are too many pairs to compare; narrow the runs with --where");
    if groups.len().pow(2) / 2 > MOST_CANDIDATES {
        return Err(too_many());
    }
    let mut groups: Vec<_> = groups
        .into_iter()
        .map(|group| (rank(&group), others.iter().map(|(column, _)| group[0].cell(column)).collect::<Vec<_>>(), group))
        .collect();
    groups.sort_by_key(|group| group.0);
    let mut pairs = Vec::new();
    for (i, (rank, own, a)) in groups.iter().enumerate() {
        for (_, other, b) in groups[i + 1..].iter().filter(|group| group.0 != *rank) {
            let cells = || others.iter().zip(own.iter().zip(other));
            if cells().all(|((_, follows), (own, other))| *follows || own == other || own.is_null() || other.is_null())
            {
                let common = cells().filter(|((_, follows), (own, other))| !follows || own == other).map(
                    |((column, _), (own, other))| ((*column).clone(), if own.is_null() { other } else { own }.clone()),
                );
                pairs.push(Pair {
                    a: a.clone(),
                    b: b.clone(),
                    settings: common.filter(|(_, cell)| !cell.is_null()).collect(),
                });
            }
        }
        if pairs.len() > MOST_PAIRS {
            return Err(too_many());
        }
    }
    if pairs.is_empty() {
        Err(refuse(format!("no two runs differ in `{by}` with their other settings the same")))
    } else {
        Ok(pairs)
    }
}

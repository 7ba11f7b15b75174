//! The words on a figure.

use safeset_manifest::{FigureFile, Method};
use safeset_viz::{Axis, italic, subscript, symbol};

use crate::digits::plain;
use crate::results::Slot;
use crate::select::{determines, varying};

/// The figure's own label for `key`, or else `usual`.
pub(super) fn label(file: &FigureFile, key: &str, usual: String) -> String {
    own(file.labels.as_ref(), key).cloned().unwrap_or(usual)
}

/// An entry under a column's name, or under that of its state or input alone.
fn own<'a, T>(entries: Option<&'a indexmap::IndexMap<String, T>>, key: &str) -> Option<&'a T> {
    entries?.get(key).or_else(|| entries?.get(key.strip_prefix("state_").or(key.strip_prefix("input_"))?))
}

/// `axis` with the figure's own label and range for `key`.
pub(super) fn customised(file: &FigureFile, key: &str, axis: Axis) -> Axis {
    let range = own(file.range.as_ref(), key).map_or(axis.range, |&[from, to]| (from, to));
    Axis { label: label(file, key, axis.label.clone()), range, ..axis }
}

pub(super) fn with_unit(name: &str, unit: Option<&String>) -> String {
    symbol(name) + &unit.map(|unit| format!(" ({unit})")).unwrap_or_default()
}

/// A system's name as a heading. Only a name of plain words is reworded.
pub(super) fn system(file: &FigureFile, slot: &Slot) -> String {
    let name = plain(&slot.cell("system"));
    let is_words = !name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    label(file, &name, if is_words { name[..1].to_uppercase() + &name[1..].replace('-', " ") } else { name.clone() })
}

pub(super) fn level_set(alpha: &str) -> String {
    italic("K") + &if alpha == "1" { String::new() } else { subscript(alpha) }
}

pub(super) fn column(name: &str) -> String {
    match name.split_once('@') {
        Some(("size", alpha)) => return format!("|{}|", level_set(alpha)),
        Some((_, alpha)) => return format!("|{}| / |{}|", level_set(alpha), level_set("1")),
        None => {}
    }
    match name {
        "states" => "Number of states".into(),
        "mean_value" => "Mean value".into(),
        "initial_value" => "Value at the start".into(),
        "safe_states" => "Surely safe states".into(),
        "safe_volume" => "Volume of the sure set".into(),
        "lambda" => symbol(name),
        _ if name.starts_with("param_") => symbol(&name["param_".len()..]),
        _ => name[..1].to_uppercase() + &name[1..].replace("_seconds", " time (s)").replace('_', " "),
    }
}

pub(super) fn method(slot: &Slot) -> &'static str {
    match slot.run.method {
        Method::Avr(_) => "AVR",
        Method::Mdr(_) => "MDR",
        Method::SafeOptimal(_) => "Safe-optimal",
        Method::Feedback { .. } => "Feedback",
    }
}

/// The settings that tell `slots` apart, less the seed, those `shown` otherwise, and any that another implies.
pub(super) fn distinguishing(columns: &[String], slots: &[Slot], shown: &[&str]) -> Vec<String> {
    const FIRST: [&str; 6] = ["method", "abstraction", "solver", "lambda", "grid", "horizon"];
    let mut candidates = varying(columns, slots);
    candidates.retain(|column| column != "seed" && !shown.contains(&column.as_str()));
    candidates.sort_by_key(|column| {
        FIRST.iter().position(|first| first == column).unwrap_or(FIRST.len() + usize::from(column == "case"))
    });
    let mut kept: Vec<String> = Vec::new();
    for column in candidates {
        // The baseline is always named with its lambda.
        if column == "lambda"
            || !shown.iter().copied().chain(kept.iter().map(String::as_str)).any(|by| determines(slots, by, &column))
        {
            kept.push(column);
        }
    }
    kept
}

/// A run's `settings` in a few words.
pub(super) fn settings(slot: &Slot, settings: &[String]) -> Vec<String> {
    let word = |name: &String| {
        let text = plain(&slot.cell(name));
        (!text.is_empty()).then(|| match name.as_str() {
            "method" => method(slot).into(),
            "grid" => text.replace('x', "×"),
            "samples" | "states" | "actions" => format!("{text} {name}"),
            "horizon" => format!("horizon {text}"),
            _ if slot.cell(name).is_number() => format!("{} = {}", column(name), text.replace('-', "−")),
            _ => text,
        })
    };
    settings.iter().filter_map(word).collect()
}

/// The method, and then the other `settings`.
pub(super) fn series(slot: &Slot, named: &[String]) -> String {
    let mut all: Vec<String> = named.iter().filter(|name| *name != "method").cloned().collect();
    if slot.run.is_mdr() && !all.iter().any(|name| name == "lambda") {
        all.insert(0, "lambda".into());
    }
    [vec![method(slot).to_owned()], settings(slot, &all)].concat().join(", ")
}

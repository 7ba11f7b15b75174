//! Every released flag, key, column and C name is still there.
//!
//! The surface is a line for each, found from the binary itself. A release records its own by running this test
//! with `SAFESET_RECORD_SURFACE` set to a new file.

use std::collections::BTreeSet;
use std::path::Path;

use polars::prelude::{ParquetReader, SerReader};
use serde_json::Value;

use crate::sandbox::*;

const RELEASED: [&str; 2] = [include_str!("../released/surface_1.txt"), include_str!("../released/surface_2.txt")];

/// Makes every kind of file that a results folder can hold.
const STUDY: &str = "
cases:
  sweep: {system: line.yaml, sweep: {seed: [1, 2]}, methods: {avr: {solver: [auto, lp-primal, lp-dual]}, mdr: {}}}
  reward: {system: line.yaml, methods: {safe-optimal: {}}}
  certified: {system: line.yaml, abstraction: {kind: certified}, specification: {horizon: 2}}
  timed: {system: {extends: line.yaml, next: {x: a*x + u + w + d*step}, disturbances: {d: {values: [0, 0.1]}}}, specification: {horizon: 2}}
  mission: {system: {extends: line.yaml, regions: {goal: {box: {x: [1, 2]}}}}, specification: {kind: ltl, formula: F goal}}
  trade: {system: line.yaml, specification: {horizon: 2}, methods: {trade-off: {safety: [0.5]}}}
  file: {model: {file: a.drn, unsafe: bad}, specification: {horizon: 2}}
";

type Surface = BTreeSet<String>;

/// Each argument of each command as its help shows it, with its choices and its default.
fn add_flags(sandbox: &Sandbox, surface: &mut Surface) {
    let help = |command: &str| Sandbox::finish(sandbox.command(&format!("{command} -h")).env("COLUMNS", "9999")).out;
    let overview = help("");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for command in listed.filter_map(|line| line.split_whitespace().next()).filter(|&command| command != "help") {
        let page = help(command);
        let usage = page.lines().find(|line| line.starts_with("Usage:")).unwrap();
        surface.insert(format!("usage {}", usage.replace("Usage: ", "").replace(" [OPTIONS]", "")));
        for line in page.lines().filter(|line| line.starts_with("  ")) {
            let argument = line.trim().split("  ").next().unwrap();
            surface.insert(format!("flag {command} {argument}"));
            for note in ["possible values", "default"] {
                let Some((_, rest)) = line.split_once(&format!("[{note}: ")) else { continue };
                for value in rest.split(']').next().unwrap().split(", ") {
                    surface.insert(format!("flag {command} {argument} {note}: {value}"));
                }
            }
        }
    }
}

/// Each key of a schema by its path, with the kinds of value and the keywords that it takes.
fn add_keys(place: &str, schema: &Value, surface: &mut Surface) {
    for (name, inner) in schema["properties"].as_object().into_iter().flatten() {
        add_keys(&format!("{place}.{name}"), inner, surface);
    }
    for inner in ["anyOf", "oneOf"].iter().filter_map(|key| schema[key].as_array()).flatten() {
        add_keys(place, inner, surface);
    }
    for (key, step) in [("items", "[]"), ("additionalProperties", ".*")] {
        if schema[key].is_object() {
            add_keys(&format!("{place}{step}"), &schema[key], surface);
        }
    }
    for key in ["type", "enum", "const"] {
        let values = schema[key].as_array().map_or(std::slice::from_ref(&schema[key]), Vec::as_slice);
        for value in values.iter().filter_map(Value::as_str).filter(|&value| value != "null") {
            surface.insert(format!("key {place} takes {value}"));
        }
    }
}

/// A schema with its definitions written out where they are used, since their names are no promise.
fn inlined(schema: &Value, definitions: &Value, open: &mut Vec<String>) -> Value {
    if let Some(reference) = schema["$ref"].as_str() {
        let name = reference.trim_start_matches("#/$defs/").to_owned();
        if open.contains(&name) || reference == "#" {
            return serde_json::json!({"const": "itself"});
        }
        open.push(name.clone());
        let definition = inlined(&definitions[&name], definitions, open);
        open.pop();
        return definition;
    }
    match schema {
        Value::Array(items) => items.iter().map(|item| inlined(item, definitions, open)).collect(),
        Value::Object(entries) => entries
            .iter()
            .filter(|(key, _)| *key != "$defs")
            .map(|(key, inner)| (key.clone(), inlined(inner, definitions, open)))
            .collect(),
        other => other.clone(),
    }
}

fn add_json(place: &str, value: &Value, surface: &mut Surface) {
    for (key, inner) in value.as_object().into_iter().flatten() {
        surface.insert(format!("json {place}.{key}"));
        add_json(&format!("{place}.{key}"), inner, surface);
    }
}

fn add_stored(sandbox: &Sandbox, surface: &mut Surface) {
    for (path, bytes) in sandbox.files("out", |path| !path.starts_with("inputs") && !path.starts_with('.')) {
        let name = Path::new(&path).file_name().unwrap().to_string_lossy();
        surface.insert(format!("file {name}"));
        if name.ends_with(".json") {
            add_json(&name, &serde_json::from_slice(&bytes).unwrap(), surface);
        } else if name.ends_with(".parquet") {
            for column in ParquetReader::new(std::io::Cursor::new(bytes)).finish().unwrap().columns() {
                surface.insert(format!("column {name} {} {}", column.name(), column.dtype()));
            }
        }
    }
}

fn add_printed(sandbox: &Sandbox, surface: &mut Surface) {
    let run = "out --where case=certified";
    add_json("query", &sandbox.json(&format!("query {run} --at x=0")), surface);
    add_json("simulate", &sandbox.json(&format!("simulate {run} --no-figures")), surface);
    let compare = "compare out --where case=sweep --by solver";
    add_json("compare", &sandbox.json(compare)[0], surface);
    for command in ["table out", compare, &format!("export {run} --to /dev/stdout")] {
        let text = sandbox.ok(&format!("{command} --format csv")).out;
        let name = command.split(' ').next().unwrap();
        surface.extend(text.lines().next().unwrap().split(',').map(|column| format!("csv {name} {column}")));
    }
    let header = sandbox.ok(&format!("export {run} --format c --to /dev/stdout")).out;
    for line in header.lines().filter(|line| line.starts_with("static inline")) {
        surface.insert(format!("c {}", line.trim_end_matches(" {")));
    }
    let words = header.split(|c: char| !c.is_alphanumeric() && c != '_');
    surface.extend(words.filter(|word| word.to_lowercase().starts_with("safeset_")).map(|word| format!("c {word}")));
}

fn surface() -> Surface {
    let (sandbox, mut surface) = (Sandbox::new(), Surface::new());
    sandbox
        .write("line.yaml", format!("{LINE}initial: {{x: 0}}\nreward: x"))
        .write("a.drn", crate::models::DRN)
        .write("m.yaml", STUDY)
        .ok("run m.yaml --out out");
    add_flags(&sandbox, &mut surface);
    for kind in ["system", "manifest"] {
        let schema: Value = serde_json::from_str(&sandbox.ok(&format!("schema {kind}")).out).unwrap();
        add_keys(kind, &inlined(&schema, &schema["$defs"], &mut Vec::new()), &mut surface);
    }
    // A manifest's own system has the keys of a system file.
    surface.retain(|line| !line.starts_with("key manifest.system.") && !line.starts_with("key manifest.system[]."));
    add_stored(&sandbox, &mut surface);
    add_printed(&sandbox, &mut surface);
    let systems = sandbox.ok("systems").out;
    surface.extend(systems.lines().filter_map(|line| Some(format!("system {}", line.split(' ').next()?))));
    surface
}

#[test]
fn every_released_flag_key_and_column_is_still_there() {
    let surface = surface();
    if let Some(path) = std::env::var_os("SAFESET_RECORD_SURFACE") {
        let text: String = surface.iter().map(|line| format!("{line}\n")).collect();
        std::io::Write::write_all(&mut std::fs::File::create_new(path).unwrap(), text.as_bytes()).unwrap();
    }
    for released in RELEASED {
        let lost: Vec<&str> = released.lines().filter(|&line| !surface.contains(line)).collect();
        assert!(!released.is_empty() && lost.is_empty(), "these were released, and are gone: {lost:#?}");
    }
}

//! Runs the binary in a folder of its own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};
use safeset_manifest::Experiment;
use safeset_model::System;
use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_safeset");

/// A system with one state, which solves at once.
pub(crate) const LINE: &str = "\
states:
  x: {range: [-2, 2], points: 41}
inputs:
  u: {values: [-0.5, 0, 0.5]}
parameters: {a: 1.2}
noise:
  w: {normal: {mean: 0, std: 0.2}, clamp: [-0.2, 0.2]}
next:
  x: a * x + u + w
constraint:
  box: {x: [-2, 2]}
";

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() }
}

/// The system of the first run of a file.
pub(crate) fn system(text: &str) -> System {
    Experiment::parse(text, Path::new("")).unwrap_or_else(|error| panic!("{error}\n{text}")).runs[0]
        .instance()
        .unwrap()
        .system
        .clone()
}

pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

pub(crate) struct Outcome {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// A sandbox in which `manifest` has been run into the folder `out`.
    pub(crate) fn running(manifest: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", manifest).ok("run m.yaml --out out --no-figures");
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Sandbox {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The binary with `arguments`, which hold no spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub(crate) fn finish(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// A shell script, with the binary on its path.
    pub(crate) fn shell(&self, script: &str) -> Outcome {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Sandbox::finish(Command::new("sh").args(["-ec", script]).env("PATH", path).current_dir(self.0.path()))
    }

    pub(crate) fn exits(&self, status: i32, arguments: &str) -> Outcome {
        let outcome = Sandbox::finish(&mut self.command(arguments));
        assert_eq!(outcome.status, status, "safeset {arguments}\n{}{}", outcome.out, outcome.err);
        outcome
    }

    pub(crate) fn ok(&self, arguments: &str) -> Outcome {
        self.exits(0, arguments)
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json")).out).unwrap()
    }

    /// Checks that a command is refused with all of `words`, and writes nothing.
    pub(crate) fn refused(&self, arguments: &str, words: &[&str]) {
        let before = self.files("", |_| true);
        let message = self.exits(2, arguments).err;
        assert!(words.iter().all(|word| message.contains(word)), "expected {words:?} in\n{message}");
        assert!(before == self.files("", |_| true) && !self.path("results").exists(), "{arguments} wrote something");
    }

    /// The contents of the wanted files below a folder, by their paths within it.
    pub(crate) fn files(&self, folder: &str, wanted: impl Fn(&str) -> bool) -> BTreeMap<String, Vec<u8>> {
        let (root, mut found) = (self.path(folder), BTreeMap::new());
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            let name = path.strip_prefix(&root).unwrap().to_string_lossy().into_owned();
            match std::fs::read_dir(&path) {
                Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
                Err(_) => found.extend(std::fs::read(&path).ok().filter(|_| wanted(&name)).map(|bytes| (name, bytes))),
            }
        }
        found
    }

    /// Every file of a results folder that holds no timing.
    pub(crate) fn numbers(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let numbers = self.files(folder, |name| {
            !name.starts_with('.')
                && !name.contains("/.")
                && !["record.json", "runs.parquet", "summary.parquet"].iter().any(|timed| name.ends_with(timed))
        });
        assert!(numbers.keys().any(|name| name.ends_with("values.parquet")));
        numbers
    }

    /// The records in `out`, each with its settings and its outcome at the top level.
    pub(crate) fn records(&self) -> Vec<Value> {
        let flatten = |bytes: Vec<u8>| {
            let mut record: serde_json::Map<String, Value> = serde_json::from_slice(&bytes).unwrap();
            record.extend(
                ["settings", "outcome"].map(|part| record[part].as_object().unwrap().clone()).into_iter().flatten(),
            );
            Value::Object(record)
        };
        self.files("out/runs", |name| name.ends_with("record.json")).into_values().map(flatten).collect()
    }

    /// The one record in `out` with these cells.
    pub(crate) fn record(&self, cells: Value) -> Value {
        let mut found = self.records();
        found.retain(|record| cells.as_object().unwrap().iter().all(|(column, cell)| record[column] == *cell));
        assert_eq!(found.len(), 1, "{cells}");
        found.remove(0)
    }

    /// A column of the selected run in `out`, with truth as 1 and null as NaN.
    pub(crate) fn column(&self, selection: &str, name: &str) -> Vec<f64> {
        let text = self.ok(&format!("export out {selection} --format csv --to /dev/stdout")).out;
        let mut rows = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let index = rows.next().unwrap().iter().position(|column| *column == name).unwrap();
        rows.map(|row| row[index].parse().or(row[index].parse::<bool>().map(f64::from)).unwrap_or(f64::NAN)).collect()
    }
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The answer to the one problem of a file, with some `overrides`.
pub(crate) fn solved(text: &str, overrides: &[&str]) -> safeset::Answer {
    let sandbox = Sandbox::new();
    let problem = safeset::load(sandbox.write("m.yaml", text).path("m.yaml"), overrides);
    let answer = problem.and_then(|problem| safeset::solve(&problem)).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(answer.message(), None, "{text}");
    answer
}

/// The text of a file in `experiments/systems`.
pub(crate) fn example(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("experiments/systems/{name}.yaml"))).unwrap()
}

/// The rate of so many `rollouts` from `point`, and five of its standard errors.
pub(crate) fn rate(answer: &safeset::Answer, point: &[f64], rollouts: usize) -> (f64, f64) {
    let rate = answer.simulate(&safeset::Trial::new(rollouts).from_point(point)).unwrap().rate;
    (rate, 5.0 * ((rate * (1.0 - rate) + 2.0 / rollouts as f64) / rollouts as f64).sqrt())
}

/// Holds the rollouts from `point` to its certified bounds, which must be at most `gap` apart.
pub(crate) fn assert_bounded(answer: &safeset::Answer, point: &[f64], gap: f64) {
    let bounds = answer.bounds_at(point).unwrap();
    let (rate, error) = rate(answer, point, 40_000);
    assert!(bounds.lower - error <= rate && rate <= bounds.upper + error, "{rate} against {bounds:?} at {point:?}");
    assert!(bounds.upper - bounds.lower <= gap, "{bounds:?} at {point:?}");
}

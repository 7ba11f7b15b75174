//! Which crates may use which.

use std::collections::{BTreeMap, BTreeSet};

use crate::sandbox::repository;

/// The packages that each package names in the lock file.
fn direct() -> BTreeMap<String, BTreeSet<String>> {
    let lock = std::fs::read_to_string(repository().join("Cargo.lock")).unwrap();
    let mut all: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in lock.split("[[package]]").skip(1) {
        let first_word = |line: &str| line.split(['"', ' ']).find(|word| !word.is_empty()).unwrap().to_owned();
        let name = package.lines().find_map(|line| line.strip_prefix("name = ")).unwrap();
        let uses = package.lines().filter(|line| line.starts_with(" \"")).map(first_word);
        all.entry(first_word(name)).or_default().extend(uses);
    }
    all
}

fn reached_from(root: &str) -> BTreeSet<String> {
    let direct = direct();
    let mut reached = BTreeSet::new();
    let mut pending = vec![root.to_owned()];
    while let Some(package) = pending.pop() {
        pending.extend(direct[&package].iter().filter(|&used| reached.insert(used.clone())).cloned());
    }
    reached
}

const OUTER: [&str; 8] = ["yaml", "saphyr", "polars", "csv", "plotters", "resvg", "clap", "indicatif"];

fn matching(packages: &BTreeSet<String>, words: &[&str]) -> Vec<String> {
    packages.iter().filter(|package| words.iter().any(|word| package.contains(word))).cloned().collect()
}

#[test]
fn the_engine_uses_no_library_for_files_tables_plots_or_terminals() {
    assert_eq!(matching(&reached_from("safeset-engine"), &OUTER), [""; 0]);
    for word in OUTER {
        assert!(!matching(&reached_from("safeset"), &[word]).is_empty(), "nothing is called {word} any more");
    }
}

#[test]
fn only_the_engine_uses_a_solver() {
    let solvers = ["solvers", "certified", "highs"];
    assert_eq!(matching(&reached_from("safeset-problem"), &solvers), [""; 0]);
    assert_eq!(matching(&reached_from("safeset-manifest"), &solvers), [""; 0]);
    for user in ["harness", "results", "figures", "export", "analysis"] {
        assert_eq!(matching(&direct()[&format!("safeset-{user}")], &solvers), [""; 0]);
    }
    assert_eq!(matching(&direct()["safeset-engine"], &solvers).len(), 4);
}

//! Finite MDPs in Storm's DRN format and in PRISM's explicit format.

mod builder;
mod drn;
mod lines;
mod prism;
mod write;

use std::collections::BTreeMap;
use std::io::BufRead;

pub use write::{write_drn, write_prism};

use crate::Explicit;

/// The states that carry each label, in ascending order.
pub type Labels = BTreeMap<String, Vec<u32>>;

/// Why a model file was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ReadError {
    /// The line, from 1.
    pub line: usize,
    /// Its text.
    pub text: String,
    /// The cause.
    pub message: String,
}

/// An MDP as a file gives it.
#[derive(Clone, Debug, Default)]
pub struct Labelled {
    /// The transitions, with each row normalised.
    pub mdp: Explicit,
    /// The labels of the states.
    pub labels: Labels,
    /// The rows that have a name, in ascending order, each with its index in `names`.
    named_rows: Vec<(usize, usize)>,
    names: Vec<String>,
}

impl Labelled {
    /// Reads a DRN file.
    pub fn read_drn(file: impl BufRead) -> Result<Labelled, ReadError> {
        drn::read(lines::Lines::new(file))
    }

    /// Reads the transitions of a PRISM `.tra` file.
    pub fn read_prism(file: impl BufRead) -> Result<Labelled, ReadError> {
        prism::read_transitions(lines::Lines::new(file))
    }

    /// Adds the labels of a PRISM `.lab` file.
    pub fn read_prism_labels(&mut self, file: impl BufRead) -> Result<(), ReadError> {
        prism::read_labels(lines::Lines::new(file), self)
    }

    /// Whether any action has a name.
    pub fn has_action_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// The name of an action, where the file gives one.
    pub fn action_name(&self, state: usize, action: usize) -> Option<&str> {
        let found = self.named_rows.binary_search_by_key(&self.mdp.row_number(state, action), |named| named.0);
        found.ok().map(|index| self.names[self.named_rows[index].1].as_str())
    }
}

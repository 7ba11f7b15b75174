//! An error that knows the keys that lead to its cause, but not where those were written.

use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;

use safeset_model::{ExprError, closest};

use crate::Error;

/// What part of an entry is at fault.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Key,
    Value,
    /// These bytes of an expression.
    Text(Range<usize>),
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Flaw {
    /// The keys, as a file spells them.
    pub path: Vec<String>,
    pub part: Part,
    pub message: String,
    pub hint: Option<String>,
}

impl Flaw {
    pub fn new(message: impl Into<String>) -> Flaw {
        Flaw { path: Vec::new(), part: Part::Value, message: message.into(), hint: None }
    }

    /// About a `word` that is none of those `known`.
    pub fn unknown<'a>(what: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Flaw {
        let known: Vec<&str> = known.into_iter().collect();
        let hint = match closest(word, known.iter().copied()) {
            Some(other) => format!("did you mean `{other}`?"),
            None if known.is_empty() => "there is none".into(),
            None => {
                let quoted: Vec<String> = known.iter().take(30).map(|name| format!("`{name}`")).collect();
                format!("expected one of {}", quoted.join(", "))
            }
        };
        let word: String = word.chars().take(200).collect();
        Flaw::new(format!("unknown {what} `{word}`")).with_hint(hint)
    }

    pub fn missing(key: &str) -> Flaw {
        Flaw::new(format!("the key `{key}` is missing")).on_key()
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Flaw {
        Flaw { hint: Some(hint.into()), ..self }
    }

    /// The error, for what a program stated.
    pub fn in_program(self) -> Error {
        Program.place(self)
    }

    /// Blames the key rather than its value.
    pub fn on_key(self) -> Flaw {
        Flaw { part: Part::Key, ..self }
    }

    /// The same flaw, seen from the entry that holds it under `path`.
    pub fn under(mut self, path: &[&str]) -> Flaw {
        self.path.splice(0..0, path.iter().map(|&key| key.to_owned()));
        self
    }
}

impl From<String> for Flaw {
    fn from(message: String) -> Flaw {
        Flaw::new(message)
    }
}

impl From<ExprError> for Flaw {
    fn from(error: ExprError) -> Flaw {
        Flaw { path: Vec::new(), part: Part::Text(error.span), message: error.message, hint: error.hint }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Flaw {}

/// So that whatever decodes a description keeps the keys.
impl serde::de::Error for Flaw {
    fn custom<T: fmt::Display>(message: T) -> Flaw {
        Flaw::new(message.to_string())
    }

    fn missing_field(field: &'static str) -> Flaw {
        Flaw::missing(field)
    }

    fn duplicate_field(field: &'static str) -> Flaw {
        Flaw::new(format!("duplicate key `{field}`"))
            .with_hint("it is here twice, in different spellings")
            .on_key()
            .under(&[field])
    }
}

/// Extends the keys of an error.
#[doc(hidden)]
pub trait Under<T> {
    fn under(self, path: &[&str]) -> Result<T, Flaw>;
}

impl<T, E: Into<Flaw>> Under<T> for Result<T, E> {
    fn under(self, path: &[&str]) -> Result<T, Flaw> {
        self.map_err(|error| error.into().under(path))
    }
}

/// Where a problem was written down.
#[doc(hidden)]
pub trait Source: fmt::Debug + Send + Sync + RefUnwindSafe {
    fn place(&self, flaw: Flaw) -> Error;
}

/// A program has no lines to point at, so the keys stand for the place.
#[derive(Debug)]
pub(crate) struct Program;

impl Source for Program {
    fn place(&self, flaw: Flaw) -> Error {
        let Flaw { path, message, hint, .. } = flaw;
        let message = if path.is_empty() { message } else { format!("{}: {message}", path.join(".")) };
        Error::input(message).with_hint(hint)
    }
}

//! Why a problem was not stated, or not solved.

use std::fmt;
use std::ops::Range;

/// The lines of a file that an error points at.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// That line's text.
    pub text: String,
    /// The bytes of it that are at fault.
    pub span: Range<usize>,
}

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// What was asked is at fault.
    Input,
    /// The machine lacks the memory or the threads.
    Resources,
    /// The work was cancelled.
    Cancelled,
}

/// A cause, with its place and how to mend it.
#[derive(Clone, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    place: Option<Box<Place>>,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to mend it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The line at fault, if the problem came from a file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }
}

#[doc(hidden)]
impl Error {
    pub fn input(message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Input, message: message.into(), hint: None, place: None }
    }

    pub fn cancelled() -> Error {
        Error::input("the work was cancelled").of_kind(ErrorKind::Cancelled)
    }

    pub fn of_kind(self, kind: ErrorKind) -> Error {
        Error { kind, ..self }
    }

    pub fn with_hint(self, hint: Option<String>) -> Error {
        Error { hint, ..self }
    }

    pub fn at(self, place: Option<Box<Place>>) -> Error {
        Error { place, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{}:{}: ", place.file, place.line)?;
        }
        f.write_str(&self.message)?;
        match &self.hint {
            Some(hint) => write!(f, " ({hint})"),
            None => Ok(()),
        }
    }
}

/// As it is displayed, since this is what a `main` that returns an error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

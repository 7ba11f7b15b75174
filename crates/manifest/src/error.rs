//! Errors carry a key path. This module turns it into a place in a file.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use safeset_problem::{Flaw, Part, Place};

use crate::yaml;

/// Bad input, with its place and its cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    /// The cause.
    pub message: String,
    /// How to mend it.
    pub hint: Option<String>,
    /// Where it is.
    pub place: Option<Box<Place>>,
}

impl Error {
    /// An error that belongs to no line.
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), hint: None, place: None }
    }

    /// An error about a `word` that is none of those `known`.
    pub fn unknown<'a>(what: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        Flaw::unknown(what, word, known).into()
    }

    /// Adds how to mend it.
    pub fn with_hint(self, hint: impl Into<String>) -> Error {
        Error { hint: Some(hint.into()), ..self }
    }

    /// Points at `span` of the `text` of `file`.
    pub(crate) fn at(self, file: &str, text: &str, span: Range<usize>) -> Error {
        const CONTEXT: usize = 120;
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let from =
            if start - line_start > 4 * CONTEXT { text.floor_char_boundary(start - CONTEXT) } else { line_start };
        let to = line_end.min(text.floor_char_boundary(start + CONTEXT));
        let span = start - from..text.floor_char_boundary(span.end.clamp(start, to)) - from;
        let place = Place {
            file: file.into(),
            line: text[..start].matches('\n').count() + 1,
            text: text[from..to].into(),
            span,
        };
        Error { place: Some(Box::new(place)), ..self }
    }

    /// Points at a whole line.
    pub(crate) fn at_line(self, file: &str, line: usize, text: &str) -> Error {
        let text: String = text.chars().take(200).collect();
        Error { place: Some(Box::new(Place { file: file.into(), line, span: 0..text.len(), text })), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{}:{}: ", place.file, place.line)?;
        }
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

impl std::error::Error for Error {}

/// Without a place, for a flaw that no file has.
#[doc(hidden)]
impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Error {
        Error { message: flaw.message, hint: flaw.hint, place: None }
    }
}

impl From<safeset_problem::Error> for Error {
    fn from(error: safeset_problem::Error) -> Error {
        Error {
            message: error.message().into(),
            hint: error.hint().map(str::to_owned),
            place: error.place().cloned().map(Box::new),
        }
    }
}

impl From<Error> for safeset_problem::Error {
    fn from(error: Error) -> Self {
        safeset_problem::Error::input(error.message).with_hint(error.hint).at(error.place)
    }
}

/// A text that values came from.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// For a command-line argument, the key path that it sets. Otherwise the text is YAML.
    pub(crate) sets: Option<Vec<String>>,
}

/// The sources that were merged into a value, strongest first, each with the value's path in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layers(Vec<(Arc<Source>, Vec<String>)>);

impl Layers {
    pub(crate) fn of(source: Source) -> Layers {
        Layers(vec![(Arc::new(source), Vec::new())])
    }

    /// These layers on top of `weaker` ones.
    pub(crate) fn over(&self, weaker: &Layers) -> Layers {
        Layers([&self.0[..], &weaker.0].concat())
    }

    /// The layers of the value at `path`.
    pub(crate) fn at(&self, path: &[&str]) -> Layers {
        let deeper = |(source, own): &(Arc<Source>, Vec<String>)| {
            (source.clone(), own.iter().cloned().chain(path.iter().map(|&key| key.into())).collect())
        };
        Layers(self.0.iter().map(deeper).collect())
    }

    /// Places a flaw in the strongest source that has the most of its path.
    pub(crate) fn locate(&self, flaw: Flaw) -> Error {
        let find = |(source, prefix): &(Arc<Source>, Vec<String>)| {
            let path = [&prefix[..], &flaw.path].concat();
            let (found, span) = match &source.sets {
                Some(sets) => {
                    let steps = path.iter().filter(|key| *key != "0");
                    let agree = steps.clone().zip(sets).all(|(a, b)| yaml::same_key(a, b));
                    let whole = steps.count() >= sets.len() || flaw.part == Part::Key;
                    (agree.then_some(path.len() - usize::from(!whole).min(path.len()))?, 0..source.text.len())
                }
                None => yaml::find(&source.text, &path, &flaw.part)?,
            };
            Some((path.len() - found, source.clone(), span))
        };
        let error = Error { message: flaw.message.clone(), hint: flaw.hint.clone(), place: None };
        match self.0.iter().filter_map(find).min_by_key(|found| found.0) {
            Some((_, source, span)) => error.at(&source.name, &source.text, span),
            None => error,
        }
    }
}

impl safeset_problem::Source for Layers {
    fn place(&self, flaw: Flaw) -> safeset_problem::Error {
        self.locate(flaw).into()
    }
}

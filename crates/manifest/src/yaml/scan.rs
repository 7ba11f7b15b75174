//! A first pass over a YAML file, which refuses what is too large or ambiguous before it is built.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Parser, Span};

use super::spans::offset;
use crate::{Error, limits};

/// Lists under these keys hold whole numbers, so a comma in them is never a decimal one.
const WHOLE: [&str; 5] = ["seed", "grid", "horizon", "samples", "integers"];

#[derive(Default)]
struct Open {
    is_map: bool,
    anchor: usize,
    /// The size of the document when this began.
    size_before: usize,
    items: usize,
    keys: HashSet<String>,
    key: String,
    /// The last item, if it was a scalar, and whether that was digits alone.
    last: Option<(Span, bool)>,
    /// A comma squeezed between digits, and whether another has a space after it.
    tight: Option<Span>,
    loose: bool,
}

pub(super) fn syntax_error(name: &str, text: &str, cause: &str, at: usize) -> Error {
    let error = Error::new(format!("this is not valid YAML: {cause}")).at(name, text, at..at + 1);
    let line = error.place.as_ref().map_or(1, |place| place.line);
    let has_tab = |(_, text): &(usize, &str)| text.trim_start_matches(' ').starts_with('\t') && !text.trim().is_empty();
    match text.lines().enumerate().take(line + 1).find(has_tab) {
        Some((i, text)) => {
            Error::new("a tab cannot indent YAML").with_hint("indent with spaces").at_line(name, i + 1, text)
        }
        None if error.place.as_ref().is_some_and(|place| place.text.contains('\t')) => {
            error.with_hint("replace the tab with spaces")
        }
        None => error,
    }
}

pub(super) fn check(name: &str, text: &str) -> Result<(), Error> {
    let (mut open, mut size, mut anchors) = (vec![Open::default()], 0, HashMap::new());
    let at = |error: Error, span: Span| {
        error.at(
            name,
            text,
            offset(text, span.start.line(), span.start.col())..offset(text, span.end.line(), span.end.col()),
        )
    };
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            syntax_error(name, text, error.info(), offset(text, error.marker().line(), error.marker().col()))
        })?;
        let mut scalar = None;
        match event {
            Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) => {
                open.push(Open {
                    is_map: matches!(event, Event::MappingStart(..)),
                    anchor,
                    size_before: size,
                    ..Open::default()
                });
                size += 1;
                if open.len() > limits::NESTING {
                    return Err(at(
                        Error::new(format!("the file nests deeper than the limit of {}", limits::NESTING)),
                        span,
                    ));
                }
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                let done = open.pop().unwrap_or_default();
                anchors.insert(done.anchor, size - done.size_before);
                let whole = open.last().is_some_and(|parent| WHOLE.contains(&parent.key.to_lowercase().as_str()));
                if let Some(span) = done.tight.filter(|_| done.loose && !whole) {
                    let error = Error::new("this may be a decimal comma, or two numbers");
                    return Err(at(error.with_hint("write a point, as in 0.1, or put a space after the comma"), span));
                }
            }
            Event::Scalar(value, _, anchor, _) => {
                size += 1 + value.len() / 32;
                anchors.insert(anchor, 1 + value.len() / 32);
                scalar = Some(value);
            }
            // An anchor that is still open contains its own alias.
            Event::Alias(anchor) => size += anchors.get(&anchor).copied().unwrap_or(limits::YAML_NODES),
            _ => continue,
        }
        if size > limits::YAML_NODES {
            return Err(at(
                Error::new(format!(
                    "with its aliases expanded, the file has more than the limit of {} values",
                    limits::YAML_NODES
                )),
                span,
            ));
        }
        let Some(parent) = open.last_mut() else { continue };
        parent.items += 1;
        let last = std::mem::replace(
            &mut parent.last,
            scalar.as_ref().map(|text| (span, is_digits(text.trim_start_matches(['-', '−'])))),
        );
        let Some(scalar) = scalar else { continue };
        if parent.is_map && parent.items % 2 == 1 {
            parent.key = scalar.to_string();
            if !parent.keys.insert(scalar.to_string()) {
                return Err(at(Error::new(format!("duplicate key `{scalar}`")).with_hint("keep one of them"), span));
            }
        }
        if let Some((before, digits)) = last.filter(|(before, _)| before.end.line() == span.start.line()) {
            let tight = span.start.col() == before.end.col() + 1;
            let decimal = tight && digits && is_digits(scalar.split(['e', 'E']).next().unwrap_or_default());
            if decimal && parent.is_map {
                return Err(at(
                    Error::new("a decimal comma cannot be read as a number").with_hint("write a point, as in 0.1"),
                    Span::new(before.start, span.end),
                ));
            }
            parent.tight = parent.tight.or(decimal.then_some(Span::new(before.start, span.end)));
            parent.loose |= !tight;
        }
    }
    Ok(())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

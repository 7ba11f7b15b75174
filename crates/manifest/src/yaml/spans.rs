//! Finds the text of a key path. It runs only when there is an error to show.

use std::ops::Range;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Span};

use super::same_key;
use safeset_problem::Part;

/// The byte at a line, from 1, and a column of characters, from 0.
pub(super) fn offset(text: &str, line: usize, column: usize) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    text[start..].char_indices().nth(column).map_or(text.trim_end().len(), |(at, _)| start + at)
}

struct Node {
    span: Span,
    /// The text and style of a scalar.
    scalar: Option<(String, ScalarStyle)>,
    is_map: bool,
    /// The items, or keys and values in turn.
    children: Vec<Node>,
}

/// The first document as a tree. The text has been scanned, so its depth is limited.
fn tree(text: &str) -> Option<Node> {
    let mut open: Vec<Node> = Vec::new();
    for (event, span) in Parser::new_from_str(text).map_while(Result::ok) {
        let node =
            |scalar| Node { span, scalar, is_map: matches!(event, Event::MappingStart(..)), children: Vec::new() };
        let done = match &event {
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push(node(None));
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop().map(|node| Node { span: Span::new(node.span.start, span.end), ..node })?
            }
            Event::Scalar(text, style, ..) => node(Some((text.to_string(), *style))),
            Event::Alias(_) => node(None),
            _ => continue,
        };
        match open.last_mut() {
            Some(parent) => parent.children.push(done),
            None => return Some(done),
        }
    }
    None
}

/// How many steps of `path` are in `text`, and the bytes of the last one that is.
pub(crate) fn find(text: &str, path: &[String], part: &Part) -> Option<(usize, Range<usize>)> {
    let root = tree(text)?;
    let (mut key, mut node, mut found) = (None, &root, 0);
    for step in path {
        let entries = || node.children.as_chunks::<2>().0.iter().filter(|_| node.is_map);
        let named = |same: &dyn Fn(&str) -> bool| {
            entries().find(|[key, _]| key.scalar.as_ref().is_some_and(|(name, _)| same(name)))
        };
        match (named(&|name| name == step).or_else(|| named(&|name| same_key(name, step))), step.parse::<usize>()) {
            (Some([name, value]), _) => (key, node) = (Some(name), value),
            (_, Ok(index)) if !node.is_map && index < node.children.len() => {
                (key, node) = (None, &node.children[index])
            }
            // One value may stand where a list could.
            (_, Ok(0)) => {}
            _ => break,
        }
        found += 1;
    }
    let byte = |at: Marker| offset(text, at.line(), at.col());
    let bytes = |node: &Node| byte(node.span.start)..byte(node.span.end);
    let one_line = node.span.start.line() == node.span.end.line() && !bytes(node).is_empty();
    let span = match (part, &node.scalar) {
        (Part::Text(within), Some((value, _))) if found == path.len() => {
            within_scalar(text, bytes(node), value, within)
        }
        (Part::Value, _) if found == path.len() && one_line => bytes(node),
        _ => bytes(key.unwrap_or(node)),
    };
    Some((found, span))
}

/// Where bytes of a scalar's `value` are in its source, which may be quoted, or folded over lines.
fn within_scalar(text: &str, source: Range<usize>, value: &str, within: &Range<usize>) -> Range<usize> {
    let mut rest = text[source.start..].char_indices();
    for (at, wanted) in value.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        match rest.find(|&(_, c)| c == wanted) {
            Some((found, _)) if at >= within.start => return source.start + found..source.start + found + within.len(),
            Some(_) => {}
            None => return source,
        }
    }
    rest.next().map_or(source.clone(), |(end, _)| source.start + end..source.start + end)
}

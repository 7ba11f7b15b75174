//! Reads PRISM's explicit files, and Storm's variant of them.

use std::collections::HashMap;
use std::io::BufRead;

use super::builder::{Builder, check_count};
use super::lines::Lines;
use super::{Labelled, ReadError};
use crate::Transitions;

/// Moves to the next line that is not a `#` comment either.
fn advance(lines: &mut Lines<impl BufRead>) -> Result<bool, ReadError> {
    while lines.advance()? {
        if !lines.text().starts_with('#') || ["#DECLARATION", "#END"].contains(&lines.text()) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn read_transitions(mut lines: Lines<impl BufRead>) -> Result<Labelled, ReadError> {
    if !advance(&mut lines)? {
        return Err(lines.error("the file is empty"));
    }
    let count = |word, what| lines.whole(Some(word), what).map(Some);
    let (has_actions, states, choices, transitions) = match lines.text().split_whitespace().collect::<Vec<_>>()[..] {
        [kind] if kind.eq_ignore_ascii_case("mdp") => (true, None, None, None),
        [kind] if kind.eq_ignore_ascii_case("dtmc") => (false, None, None, None),
        [n, m] => (false, count(n, "the number of states")?, None, count(m, "the number of transitions")?),
        [n, c, m] => (
            true,
            count(n, "the number of states")?,
            count(c, "the number of choices")?,
            count(m, "the number of transitions")?,
        ),
        _ => return Err(lines.error("expected the numbers of states, choices and transitions, or a DRN header")),
    };
    let (mut builder, mut entries, mut reached) = (Builder::default(), 0, 0);
    while advance(&mut lines)? {
        let mut words = lines.text().split_whitespace();
        let state = lines.whole(words.next(), "a state number")?;
        let action = if has_actions { lines.whole(words.next(), "an action number")? } else { 0 };
        let successor = lines.whole(words.next(), "a state number")?;
        let mass = lines.probability(words.next())?;
        if state == builder.state() + 1 {
            builder.end_state(|message| lines.error(message))?;
        }
        if state == builder.state() && action == builder.actions {
            builder.begin_row(lines.number, lines.text(), words.next())?;
        } else if state != builder.state() || action + 1 != builder.actions {
            return Err(lines.error(format!(
                "state {state}, action {action} is out of order; states and actions must count up from 0 without gaps"
            )));
        }
        builder.entry(successor, states.unwrap_or(usize::MAX), mass).map_err(|message| lines.error(message))?;
        entries += 1;
        reached = reached.max(successor + 1);
    }
    let check = |what, found, promised| check_count(what, found, promised).map_err(|message| lines.error(message));
    check("transitions", entries, transitions)?;
    builder.end_state(|message| lines.error(message))?;
    check("states", builder.state(), states.or(Some(reached.max(builder.state()))))?;
    check("choices", builder.rows, choices)?;
    Ok(builder.model)
}

pub(super) fn read_labels(mut lines: Lines<impl BufRead>, model: &mut Labelled) -> Result<(), ReadError> {
    // PRISM refers to a label by its number, and Storm by its name.
    let mut names = HashMap::new();
    if !advance(&mut lines)? {
        return Err(lines.error("the file is empty"));
    }
    if lines.text() == "#DECLARATION" {
        while advance(&mut lines)? && lines.text() != "#END" {
            names.extend(lines.text().split_whitespace().map(|name| (name.to_owned(), name.to_owned())));
        }
    } else {
        for declaration in lines.text().split_whitespace() {
            let (number, name) = declaration
                .split_once('=')
                .ok_or_else(|| lines.error("expected labels, such as 0=\"init\" 1=\"unsafe\""))?;
            names.insert(number.to_owned(), name.trim_matches('"').to_owned());
        }
    }
    model.labels.extend(names.values().map(|name| (name.clone(), Vec::new())));
    while advance(&mut lines)? {
        let mut words = lines.text().split([':', ' ', '\t']).filter(|word| !word.is_empty()).peekable();
        let state = lines.whole(words.next(), "a state number")?;
        if state >= model.mdp.states() {
            return Err(
                lines.error(format!("state {state} has a label, but the model has {} states", model.mdp.states()))
            );
        }
        if words.peek().is_none() {
            return Err(lines.error("the line ends before the label; is the file truncated?"));
        }
        for word in words {
            let name = names.get(word).ok_or_else(|| lines.error(format!("the label `{word}` is not declared")))?;
            model.labels.entry(name.clone()).or_default().push(state as u32);
        }
    }
    for states in model.labels.values_mut() {
        states.sort_unstable();
        states.dedup();
    }
    Ok(())
}

//! Reads Storm's direct encoding.

use std::io::BufRead;

use super::builder::{Builder, check_count};
use super::lines::Lines;
use super::{Labelled, ReadError};

struct Header {
    states: usize,
    choices: Option<usize>,
}

fn read_header(lines: &mut Lines<impl BufRead>) -> Result<Header, ReadError> {
    let (mut section, mut typed, mut states, mut choices) = (String::new(), false, None, None);
    while lines.advance()? {
        let mut value = lines.text();
        if value.starts_with('@') {
            let (name, rest) = value.split_once([':', ' ']).unwrap_or((value, ""));
            (section, value) = (name.to_lowercase(), rest.trim());
        }
        match section.as_str() {
            "@model" if !typed => return Err(lines.error("`@type: MDP` must come before `@model`")),
            "@model" => {
                return Ok(Header {
                    states: states.ok_or_else(|| lines.error("`@nr_states` must come before `@model`"))?,
                    choices,
                });
            }
            "@reward_models" | "@value_type" => {}
            _ if value.is_empty() => {}
            "@type" if ["MDP", "DTMC"].contains(&value.to_uppercase().as_str()) => typed = true,
            "@type" => return Err(lines.error(format!("only an MDP or a DTMC can be read, but this is a {value}"))),
            "@nr_states" => states = Some(lines.whole(Some(value), "the number of states")?),
            "@nr_choices" => choices = Some(lines.whole(Some(value), "the number of choices")?),
            "@parameters" | "@placeholders" => {
                return Err(lines.error("a parametric model cannot be read; give the parameters values"));
            }
            _ => return Err(lines.error("expected a DRN header, such as `@type: MDP`")),
        }
    }
    Err(lines.error("the file ends before `@model`; is it truncated?"))
}

/// The words of a line, without rewards in brackets. A quoted label may hold spaces.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start();
            let (word, rest) = match text.chars().next()? {
                '[' => ("", text.split_once(']').map_or("", |split| split.1)),
                '"' => text[1..].split_once('"').unwrap_or((&text[1..], "")),
                _ if text.starts_with("//") => return None,
                _ => text.split_once(char::is_whitespace).unwrap_or((text, "")),
            };
            text = rest;
            if !word.is_empty() {
                return Some(word);
            }
        }
    })
}

pub(super) fn read(mut lines: Lines<impl BufRead>) -> Result<Labelled, ReadError> {
    let header = read_header(&mut lines)?;
    let (mut builder, mut begun) = (Builder::default(), 0);
    while lines.advance()? {
        let text = lines.text();
        if let Some(rest) = text.strip_prefix("state") {
            if begun > 0 {
                builder.end_state(|message| lines.error(message))?;
            }
            let mut words = words(rest);
            let state = lines.whole(words.next(), "a state number")?;
            if state != begun {
                return Err(lines.error(format!("expected state {begun}, but found state {state}")));
            }
            begun += 1;
            words.for_each(|label| builder.model.labels.entry(label.into()).or_default().push(state as u32));
        } else if let Some(rest) = text.strip_prefix("action").filter(|_| begun > 0) {
            // Storm numbers the actions that have no name.
            let name = words(rest).next().filter(|&name| name != "__NOLABEL__" && name.parse() != Ok(builder.actions));
            builder.begin_row(lines.number, text, name)?;
        } else if let Some((successor, mass)) = text.split_once(':') {
            let successor = lines.whole(Some(successor.trim_ascii()), "a state number")?;
            let mass = lines.probability(Some(mass.split_once("//").map_or(mass, |split| split.0).trim_ascii()))?;
            builder.entry(successor, header.states, mass).map_err(|message| lines.error(message))?;
        } else {
            return Err(lines.error("expected `state N`, `action NAME` or `STATE : PROBABILITY`"));
        }
    }
    check_count("states", begun, Some(header.states)).map_err(|message| lines.error(message))?;
    builder.end_state(|message| lines.error(message))?;
    check_count("choices", builder.rows, header.choices).map_err(|message| lines.error(message))?;
    Ok(builder.model)
}

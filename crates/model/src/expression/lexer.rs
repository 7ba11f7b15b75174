//! Splits an expression into tokens.

use std::ops::Range;

use super::ExprError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

/// Spellings and what they mean, longest first. The later ones are pasted from typeset text.
const SYMBOLS: [(&str, &str); 23] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("^", "^"),
    ("<", "<"),
    (">", ">"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
];

const KEYWORDS: [&str; 3] = ["and", "or", "not"];

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c) || ('\u{300}'..='\u{36f}').contains(&c)
}

/// Whether `text` can name a state, an input, a noise, a parameter or a definition.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && !KEYWORDS.contains(&text)
}

pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, ExprError> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (token, length) = if first.is_whitespace() {
            at += first.len_utf8();
            continue;
        } else if first.is_ascii_digit() || first == '.' {
            number(rest).map_err(|length| {
                ExprError::new(format!("`{}` is not a finite number", &rest[..length]), at..at + length)
            })?
        } else if starts_name(first) {
            let name = &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
            (KEYWORDS.into_iter().find(|&word| word == name).map_or(Token::Name(name), Token::Symbol), name.len())
        } else if let Some((spelling, symbol)) = SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
            (Token::Symbol(symbol), spelling.len())
        } else {
            let error = ExprError::new(format!("unexpected `{}`", first.escape_debug()), at..at + first.len_utf8());
            return Err(match first {
                '=' => error.with_hint("write `==` to compare"),
                '&' | '|' | '!' => error.with_hint("write `and`, `or`, `not` or `abs(x)`"),
                '%' => error.with_hint("write `mod(a, b)`"),
                '²' | '³' => error.with_hint("write powers with `^`"),
                _ => error,
            });
        };
        tokens.push((token, at..at + length));
        at += length;
    }
    tokens.push((Token::End, at..at));
    Ok(tokens)
}

/// The number at the start of `text` and its length, or the length of what is not one.
fn number(text: &str) -> Result<(Token<'_>, usize), usize> {
    let digits = |text: &str| text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').len();
    let mut length = digits(text);
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            length = text.len() - unsigned.len() + digits(unsigned);
        }
    }
    match text[..length].replace('−', "-").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Token::Number(value), length)),
        _ => Err(length),
    }
}

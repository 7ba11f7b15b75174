//! Reads a model file line by line, and the numbers in it.

use std::io::{BufRead, Read};

use super::ReadError;

const LONGEST_LINE: u64 = 1 << 20;
const MOST_STATES: usize = 2_000_000_000;

pub(super) struct Lines<R> {
    file: R,
    text: String,
    pub(super) number: usize,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(file: R) -> Self {
        Lines { file, text: String::new(), number: 0 }
    }

    /// Moves to the next line that is neither empty nor a `//` comment, unless the file ends.
    pub(super) fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            self.text.clear();
            let read = (&mut self.file).take(LONGEST_LINE).read_line(&mut self.text);
            self.number += usize::from(!matches!(read, Ok(0)));
            match read {
                Ok(0) => return Ok(false),
                Ok(length) if length as u64 == LONGEST_LINE => {
                    return Err(self.error("the line is longer than the limit of 1 MiB"));
                }
                Ok(_) if self.text().is_empty() || self.text().starts_with("//") => {}
                Ok(_) => return Ok(true),
                Err(error) => return Err(self.error(format!("the file cannot be read as text: {error}"))),
            }
        }
    }

    pub(super) fn text(&self) -> &str {
        self.text.trim_start_matches('\u{feff}').trim_ascii()
    }

    pub(super) fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError { line: self.number.max(1), text: self.text().chars().take(200).collect(), message: message.into() }
    }

    /// A count or a state number.
    pub(super) fn whole(&self, word: Option<&str>, what: &str) -> Result<usize, ReadError> {
        let word = word.ok_or_else(|| self.error(format!("the line ends before {what}")))?;
        match word.parse() {
            Ok(number) if number <= MOST_STATES || what.contains("transitions") => Ok(number),
            Ok(_) => Err(self.error(format!("{what} is beyond the limit of {MOST_STATES}"))),
            Err(_) => Err(self.error(format!("expected {what}, but found `{word}`"))),
        }
    }

    /// A decimal or a fraction. One that is too small for a double stays positive.
    pub(super) fn probability(&self, word: Option<&str>) -> Result<f64, ReadError> {
        let word = word.ok_or_else(|| self.error("the line ends before the probability"))?;
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        let value = above.trim().parse::<f64>().and_then(|above| Ok(above / below.trim().parse::<f64>()?));
        match value {
            Ok(0.0)
                if above
                    .split(['e', 'E'])
                    .next()
                    .is_some_and(|digits| digits.contains(|c| ('1'..='9').contains(&c))) =>
            {
                Ok(f64::MIN_POSITIVE.copysign(if above.starts_with('-') { -1.0 } else { 1.0 }))
            }
            Ok(value) if value.is_finite() => Ok(value),
            _ => Err(self.error(format!("expected a probability, but found `{word}`"))),
        }
    }
}

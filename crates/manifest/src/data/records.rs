//! Splits a text into rows of cells.

use crate::text;

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// A row that is not empty.
#[derive(Clone)]
pub(crate) struct Record {
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
}

impl Record {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether it starts as a comment of NumPy, Octave or MATLAB does, and not as a spreadsheet's `#N/A`.
    pub(crate) fn is_marked(&self) -> bool {
        let is_error = |cell: &str| cell.len() > 2 && cell == cell.to_uppercase() && cell.contains(['/', '!', '?']);
        self.cell(0).starts_with(['#', '%']) && (self.cell(0).contains(' ') || !is_error(self.cell(0)))
    }
}

pub(crate) fn records(text: &str, delimiter: Delimiter) -> Box<dyn Iterator<Item = Record> + '_> {
    let is_filled = |record: &Record| record.cells.iter().any(|cell| !cell.is_empty());
    match delimiter {
        Delimiter::Byte(byte) => Box::new(delimited(text, byte).filter(is_filled)),
        Delimiter::Blanks => {
            Box::new(text.lines().zip(1..).map(|(text, line)| Record { line, cells: words(text) }).filter(is_filled))
        }
    }
}

fn delimited(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut line, mut counted) = (1, 0);
    reader.into_records().map_while(Result::ok).map(move |record| {
        // The reader's own position includes the blank lines before a record.
        let start = record.position().map_or(0, |at| at.byte() as usize).min(text.len());
        let start = start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        Record { line, cells: record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect() }
    })
}

/// The words of a line. One in quotes may hold spaces, or be empty.
pub(super) fn words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|quoted| quoted.split_once('"'));
        let (word, after) = quoted.or(rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
        words.push(word.trim().to_owned());
        rest = after.trim_start();
    }
    words
}

/// A cell's number, where a comma may be the decimal mark.
pub(crate) fn number(cell: &str) -> Option<f64> {
    text::number(&cell.replacen(',', ".", 1))
}

//! Finds the rows that sum up the others, which a spreadsheet adds and which would pass for samples.

use indexmap::IndexMap;

use super::records::Record;
use super::{Layout, Sheet};
use crate::Error;

/// Words that label a summary wherever they stand.
const SUMMARIES: [&str; 30] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "std",
    "stdev",
    "stddev",
    "deviation",
    "variance",
    "count",
    "σ",
    "summe",
    "gesamt",
    "ergebnis",
    "gesamtergebnis",
    "mittelwert",
    "somme",
    "moyenne",
    "suma",
    "soma",
    "promedio",
    "totale",
    "totaal",
    "итого",
    "合計",
    "合计",
];

/// Words that may also name a case, and so count only among numbers.
const EXTREMES: [&str; 7] = ["min", "max", "minimum", "maximum", "sd", "var", "rms"];

/// What stands for a cell that has no value.
const MISSING: [&str; 6] = ["na", "n/a", "nan", "nat", "null", "none"];

/// How many rows at the end may be summaries without a label.
const LAST_ROWS: usize = 8;

fn has_word(label: &str, words: &[&str]) -> bool {
    let lower = label.to_lowercase();
    let own: Vec<&str> = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // A longer text is a note, and so is "above average".
    let is_note = own.len() > 3 || own.iter().any(|word| ["above", "below", "than", "near", "about"].contains(word));
    !is_note && own.iter().any(|word| words.contains(word))
}

/// Whether a cell holds a number, a date or a time.
fn is_figure(cell: &str) -> bool {
    cell.trim_start_matches(['-', '−', '+', '.', '#']).starts_with(|c: char| c.is_ascii_digit())
}

/// What the last of `samples` is of those before it, to within `precision` of its size.
fn statistic(samples: &[f64], precision: f64) -> Option<&'static str> {
    let (&last, before) = samples.split_last()?;
    let sum: f64 = before.iter().sum();
    let is = |value: f64| (last - value).abs() <= precision * value.abs();
    if before.len() < 2 {
        None
    } else if is(sum) {
        Some("sum")
    } else {
        is(sum / before.len() as f64).then_some("mean")
    }
}

/// A label with one of the words above, and the first row that has it.
struct Label {
    line: usize,
    rows: usize,
}

/// What the columns beside the noises hold.
struct Survey {
    rows: usize,
    /// How many cells of each column are figures.
    figures: Vec<usize>,
    labels: IndexMap<(usize, String), Label>,
    /// The rows after the last one that starts with a figure, or the first few of them.
    tail: Vec<(usize, Record)>,
    /// The line of each row.
    lines: Vec<usize>,
}

impl Survey {
    fn new(rows: impl Iterator<Item = Record>, layout: &Layout) -> Survey {
        let mut survey = Survey {
            rows: 0,
            figures: vec![0; layout.width],
            labels: IndexMap::new(),
            tail: Vec::new(),
            lines: Vec::new(),
        };
        for row in rows {
            for column in (0..layout.width.min(row.cells.len())).filter(|column| !layout.columns.contains(column)) {
                let cell = row.cell(column);
                if has_word(cell, &SUMMARIES) || has_word(cell, &EXTREMES) {
                    survey.labels.entry((column, cell.into())).or_insert(Label { line: row.line, rows: 0 }).rows += 1;
                } else if is_figure(cell) {
                    survey.figures[column] += 1;
                }
            }
            survey.lines.push(row.line);
            if is_figure(row.cell(0)) {
                survey.tail.clear();
            } else if survey.tail.len() < LAST_ROWS {
                survey.tail.push((survey.rows, row));
            }
            survey.rows += 1;
        }
        survey
    }

    /// The line and the label of the first row that says that it is a summary.
    fn labelled(&self) -> Option<(usize, &str)> {
        let mut labelled = vec![0; self.figures.len()];
        for ((column, _), label) in &self.labels {
            labelled[*column] += label.rows;
        }
        let found = self.labels.iter().find(|((column, text), label)| {
            let is_among_figures = self.figures[*column] > 1;
            // A word that comes again and again, or in every row, is a category.
            is_among_figures || (label.rows == 1 && labelled[*column] < self.rows && has_word(text, &SUMMARIES))
        });
        found.map(|((_, text), label)| (label.line, text.as_str()))
    }
}

impl Sheet<'_> {
    /// Refuses a row that is marked as a summary. Returns a doubt about one that only has a summary's value.
    pub(super) fn check_summaries(self, layout: &Layout, columns: &[Vec<f64>]) -> Result<Option<Error>, Error> {
        let survey = Survey::new(self.rows(layout), layout);
        let error = |line: usize, cause: String, hint: &str| {
            self.at(line, Error::new(format!("row {line}: {cause}")).with_hint(hint))
        };
        let refuse = |line, cause| {
            Err(error(line, cause, "delete the row, or start it with `#`; label a sample as the others are"))
        };
        if let Some((line, label)) = survey.labelled() {
            return refuse(line, format!("`{label}` marks a summary of the other rows, and not a sample"));
        }
        // In any language, a summary breaks off a first column of numbers or dates.
        for (index, row) in survey.tail.iter().filter(|_| survey.figures[0] > 1 && 2 * survey.figures[0] >= survey.rows)
        {
            let label = row.cell(0);
            if label.contains(char::is_alphabetic) && !MISSING.contains(&label.to_lowercase().as_str()) {
                return refuse(
                    row.line,
                    format!("`{label}` follows a column of numbers, so this looks like a summary"),
                );
            }
            if let Some(name) = statistic(&columns[0][..=*index], 5e-3) {
                return refuse(
                    row.line,
                    format!("this row has no number of its own, and holds the {name} of those above"),
                );
            }
        }
        for rows in survey.rows.saturating_sub(LAST_ROWS).max(4)..=survey.rows {
            let is_new =
                |samples: &[f64]| samples[rows - 1].fract() != 0.0 && !samples[..rows - 1].contains(&samples[rows - 1]);
            let name = columns.iter().map(|samples| statistic(&samples[..rows], 1e-5).filter(|_| is_new(samples)));
            if let Some(names) = name.collect::<Option<Vec<_>>>().filter(|_| survey.figures[0] < survey.rows) {
                let cause = format!("this is the {} of the rows above, but it is taken as a sample", names[0]);
                return Ok(Some(error(survey.lines[rows - 1], cause, "delete it if it is none")));
            }
        }
        Ok(None)
    }
}

//! A printed table, in which a user's names stay text whatever the format.

use serde_json::Value;

use crate::digits::plain;

/// The format of a printed table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Aligned columns.
    #[default]
    Text,
    /// Markdown.
    Markdown,
    /// LaTeX, with booktabs.
    Latex,
    /// CSV, with every digit.
    Csv,
}

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Cell {
    Text(String),
    Number(String),
}

impl Cell {
    pub fn of(value: &Value) -> Cell {
        if value.is_number() { Cell::Number(plain(value)) } else { Cell::Text(plain(value)) }
    }

    fn text(&self) -> &str {
        let (Cell::Text(text) | Cell::Number(text)) = self;
        text
    }

    /// The cell for a CSV file. An apostrophe keeps a spreadsheet from reading text as a formula.
    pub fn for_csv(&self) -> String {
        match self {
            Cell::Text(text)
                if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) =>
            {
                format!("'{text}")
            }
            cell => cell.text().into(),
        }
    }
}

/// Rows of cells under a header, and sentences about them.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
    /// Plain statements that go with the table.
    pub notes: Vec<String>,
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

#[doc(hidden)]
pub fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

fn escape_markdown(text: &str) -> String {
    let characters: Vec<char> = one_line(text).chars().collect();
    let within_word = |at: usize| {
        at > 0 && characters[at - 1].is_alphanumeric() && characters.get(at + 1).is_some_and(|c| c.is_alphanumeric())
    };
    let escape = |(at, &c): (usize, &char)| match c {
        '<' | '>' | '&' => escape_html(&c.to_string()),
        '_' if within_word(at) => c.into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{c}"),
        _ => c.into(),
    };
    characters.iter().enumerate().map(escape).collect()
}

fn escape_latex(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '[' | ']' | '*' => format!("{{{c}}}"),
        _ => c.into(),
    };
    one_line(text).chars().map(escape).collect()
}

impl Sheet {
    /// With its first `most` rows, and a note if it had more.
    #[doc(hidden)]
    pub fn shortened(mut self, most: usize) -> Sheet {
        let rows = self.rows.len();
        if rows > most {
            self.notes.push(format!("These are the first {most} of {rows} rows. The Parquet tables have them all."));
            self.rows.truncate(most);
        }
        self
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Number(_)))
    }

    /// The header and the rows, each cell through `show` and padded to its column.
    fn aligned(&self, show: impl Fn(&Cell) -> String) -> Vec<Vec<String>> {
        let header: Vec<Cell> = self.header.iter().cloned().map(Cell::Text).collect();
        let mut lines: Vec<Vec<String>> =
            [&header].into_iter().chain(&self.rows).map(|row| row.iter().map(&show).collect()).collect();
        for column in 0..header.len() {
            let (width, numeric) = (
                lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(1000),
                self.is_numeric(column),
            );
            lines.iter_mut().for_each(|line| {
                line[column] =
                    if numeric { format!("{:>width$}", line[column]) } else { format!("{:width$}", line[column]) }
            });
        }
        lines
    }

    /// The number of rows.
    pub fn length(&self) -> usize {
        self.rows.len()
    }

    /// The table and its notes. CSV has no place for the notes.
    pub fn render(&self, format: Format) -> String {
        let columns = || (0..self.header.len()).map(|column| self.is_numeric(column));
        let notes = |show: &dyn Fn(&str) -> String| self.notes.iter().map(|note| show(note)).collect::<Vec<_>>();
        let lines: Vec<String> =
            match format {
                Format::Csv => return self.csv(),
                Format::Text => {
                    let lines =
                        self.aligned(|cell| if cell.text().is_empty() { "-".into() } else { one_line(cell.text()) });
                    let gap = (!self.notes.is_empty()).then(String::new);
                    lines
                        .iter()
                        .map(|line| line.join("  ").trim_end().to_owned())
                        .chain(gap)
                        .chain(notes(&one_line))
                        .collect()
                }
                Format::Markdown => {
                    let mut lines = self.aligned(|cell| {
                        if let Cell::Text(text) = cell { escape_markdown(text) } else { cell.text().into() }
                    });
                    lines.insert(1, columns().map(|numeric| if numeric { "--:" } else { "---" }.into()).collect());
                    lines
                        .iter()
                        .map(|line| format!("| {} |", line.join(" | ")))
                        .chain(notes(&|note| format!("\n{}", escape_markdown(note))))
                        .collect()
                }
                Format::Latex => {
                    let number =
                        |text: &str| format!("${}$", text.split(' ').map(latex_number).collect::<Vec<_>>().join(" "));
                    let cells = self.aligned(|cell| {
                        if let Cell::Number(text) = cell { number(text) } else { escape_latex(cell.text()) }
                    });
                    let mut lines: Vec<String> = cells.iter().map(|line| line.join(" & ") + r" \\").collect();
                    lines.insert(1, r"\midrule".into());
                    let open = [
                        format!(
                            r"\begin{{tabular}}{{{}}}",
                            columns().map(|numeric| if numeric { 'r' } else { 'l' }).collect::<String>()
                        ),
                        r"\toprule".into(),
                    ];
                    [
                        open.to_vec(),
                        lines,
                        vec![r"\bottomrule".into(), r"\end{tabular}".into()],
                        notes(&|note| format!("% {}", escape_latex(note))),
                    ]
                    .concat()
                }
            };
        lines.join("\n") + "\n"
    }

    fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Writing rows of one length into a vector cannot fail.
        _ = writer.write_record(self.header.iter().map(|name| Cell::Text(name.clone()).for_csv()));
        self.rows.iter().for_each(|row| _ = writer.write_record(row.iter().map(Cell::for_csv)));
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    #[doc(hidden)]
    pub fn html(&self) -> String {
        let numeric: Vec<bool> = (0..self.header.len()).map(|column| self.is_numeric(column)).collect();
        let cell = |tag: &str, column: usize, text: &str| {
            format!("<{tag}{}>{}</{tag}>", if numeric[column] { r#" class="number""# } else { "" }, escape_html(text))
        };
        let header: String = self.header.iter().enumerate().map(|(column, name)| cell("th", column, name)).collect();
        let row = |row: &Vec<Cell>| {
            format!(
                "<tr>{}</tr>\n",
                row.iter().enumerate().map(|(column, own)| cell("td", column, own.text())).collect::<String>()
            )
        };
        let notes: String =
            self.notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escape_html(note))).collect();
        format!(
            "<div class=\"scroll\" tabindex=\"0\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n{notes}",
            self.rows.iter().map(row).collect::<String>()
        )
    }
}

fn latex_number(word: &str) -> String {
    match word.trim_end_matches([',', ']']).split_once('e') {
        _ if word == "±" => r"\pm".into(),
        Some((digits, power)) => format!(r"{digits} \times 10^{{{power}}}{}", &word[digits.len() + power.len() + 1..]),
        None => word.into(),
    }
}

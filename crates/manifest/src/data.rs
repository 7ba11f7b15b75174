//! Reads noise data from CSV files as spreadsheets and people save them.

use crate::{Error, limits, text};

/// The most lines of title that may stand above the header.
const MOST_TITLE_LINES: usize = 100;

struct Record {
    line: usize,
    cells: Vec<String>,
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut line, mut counted) = (1, 0);
    let records = reader.into_records().map_while(Result::ok).map(move |record| {
        // The reader's own position includes the blank lines before a record.
        let start = record.position().map_or(0, |at| at.byte() as usize).min(text.len());
        let start = start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        Record { line, cells: record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned()).collect() }
    });
    records.filter(|record| record.cells.iter().any(|cell| !cell.is_empty()))
}

/// A cell's number, where a comma may be the decimal mark.
fn number(cell: &str) -> Option<f64> {
    text::number(&cell.replacen(',', ".", 1))
}

/// The column of each name in a header: by its exact spelling, or else in any case.
fn columns(header: &Record, names: &[&str]) -> Option<Vec<Vec<usize>>> {
    let plain = |cell: &str| cell.trim_start_matches('#').trim().to_owned();
    let find = |name: &&str| {
        let matching = |same: &dyn Fn(String) -> bool| {
            (0..header.cells.len()).filter(|&i| same(plain(&header.cells[i]))).collect::<Vec<_>>()
        };
        let exact = matching(&|cell| cell == *name);
        let found = if exact.is_empty() {
            matching(&|cell| cell.to_lowercase() == name.to_lowercase() && !names.contains(&cell.as_str()))
        } else {
            exact
        };
        (!found.is_empty()).then_some(found)
    };
    names.iter().map(find).collect()
}

/// Where the numbers are in a file.
struct Layout {
    /// The column of each noise.
    columns: Vec<usize>,
    first_line: usize,
    /// The cells of the header.
    width: usize,
    delimiter: u8,
}

fn layout(file: &str, text: &str, names: &[&str], at: impl Fn(usize, Error) -> Error) -> Result<Layout, Error> {
    let header_under = |delimiter| {
        records(text, delimiter)
            .take(MOST_TITLE_LINES)
            .find_map(|record| Some((columns(&record, names)?, record, delimiter)))
    };
    // The delimiter is the one that splits the header most. With one column there is none.
    let header = [b' ', b'|', b',', b'\t', b';']
        .into_iter()
        .filter_map(header_under)
        .max_by_key(|(_, header, delimiter)| (*delimiter != b' ', header.cells.len()));
    Ok(match header {
        Some((found, header, delimiter))
            if delimiter != b' '
                || records(text, b' ')
                    .find(|record| record.line > header.line)
                    .is_some_and(|row| row.cells.len() == header.cells.len()) =>
        {
            if let Some(twice) = found.iter().position(|columns| columns.len() > 1) {
                return Err(at(
                    header.line,
                    Error::new(format!("the header has more than one column `{}`", names[twice])),
                ));
            }
            Layout { columns: found.concat(), first_line: header.line + 1, width: header.cells.len(), delimiter }
        }
        _ => {
            let first = records(text, b';').next().ok_or_else(|| Error::new(format!("`{file}` is empty")))?;
            if names.len() > 1
                || first.cells.iter().skip(1).any(|cell| !cell.is_empty())
                || number(&first.cells[0]).is_none()
            {
                let error = Error::new(format!("`{file}` has no header with `{}`", names.join("` and `")));
                return Err(at(
                    first.line,
                    error.with_hint("a noise is read from the column of its name, or from a lone column of numbers"),
                ));
            }
            // With no header, `1,5` may as well be two columns, unless some row rules that out.
            let two_wholes = |record: Record| {
                record.cells[0].split_once(',').is_some_and(|(_, rest)| {
                    rest.trim().parse::<i64>().is_ok() && (rest == "0" || !rest.starts_with('0'))
                })
            };
            if !text.contains(['"', ';']) && records(text, b';').all(two_wholes) && !text.contains("-0,") {
                return Err(at(
                    first.line,
                    Error::new("this may be one column with decimal commas, or two columns")
                        .with_hint(format!("add a header that names `{}`", names[0])),
                ));
            }
            Layout { columns: vec![0], first_line: first.line, width: 1, delimiter: b';' }
        }
    })
}

/// Whether the comma of a cell such as `1,250` could be one between thousands.
fn may_be_thousands(cell: &str) -> bool {
    let split = cell.trim_start_matches(['-', '−', '+']).split_once(',');
    split.is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}

/// The columns of the noises `names` in the `text` of `file`.
pub(crate) fn read(file: &str, text: &str, names: &[&str]) -> Result<Vec<Vec<f64>>, Error> {
    let at = |line: usize, error: Error| error.at_line(file, line, text.lines().nth(line - 1).unwrap_or_default());
    let Layout { columns: found, first_line, width, delimiter } = layout(file, text, names, at)?;
    let mut has_decimal_comma = delimiter == b';' && width > 1;
    let (mut data, mut marks) = (vec![Vec::new(); names.len()], [None; 2]);
    for (row, record) in records(text, delimiter)
        .filter(|record| record.line >= first_line && !record.cells[0].starts_with("# "))
        .enumerate()
    {
        let fail = |message: String| Err(at(record.line, Error::new(format!("row {}: {message}", record.line))));
        if row == limits::DATA_ROWS {
            return fail(format!("the file has more than the limit of {} rows", limits::DATA_ROWS));
        }
        if record.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return fail(format!(
                "there are {} cells, but the header has {width}; with decimal commas, separate the columns by semicolons",
                record.cells.len()
            ));
        }
        for ((name, &column), values) in names.iter().zip(&found).zip(&mut data) {
            let cell = record.cells.get(column).map_or("", String::as_str);
            let cell = if width == 1 { cell.trim_end_matches([',', '\t']) } else { cell };
            has_decimal_comma |= cell.contains(',') && !may_be_thousands(cell);
            match number(cell) {
                Some(value) => values.push(value),
                None if cell.is_empty() => return fail(format!("the cell of `{name}` is empty")),
                None => {
                    return fail(format!(
                        "`{}` is not a number, in the column of `{name}`",
                        cell.chars().take(60).collect::<String>()
                    ));
                }
            }
            [',', '.']
                .into_iter()
                .zip(&mut marks)
                .filter(|(mark, _)| cell.contains(*mark))
                .for_each(|(_, seen)| *seen = Some(record.line));
            if let [Some(comma), Some(point)] = marks {
                return fail(format!(
                    "`{cell}` is ambiguous, as row {comma} has a comma in a number and row {point} a point; use one decimal mark, and nothing between thousands"
                ));
            }
        }
    }
    if let Some(line) = marks[0].filter(|_| !has_decimal_comma) {
        let error = Error::new(format!(
            "row {line}: every comma in these numbers may be a decimal one, or one between thousands"
        ));
        return Err(at(line, error.with_hint("write decimal points, and nothing between thousands")));
    }
    if data[0].is_empty() {
        Err(at(first_line - 1, Error::new(format!("`{file}` has no rows below its header"))))
    } else {
        Ok(data)
    }
}

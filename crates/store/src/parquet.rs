//! Tables of plain columns, to and from Parquet. Only this file knows polars.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use polars::io::parquet::write::{BatchedWriter, ParquetCompression, get_encodings};
use polars::prelude::{
    self as pl, CompatLevel, DataFrame, DataType, KeyValueMetadata, ParallelStrategy, ParquetReader, ParquetWriter,
    PolarsResult, SchemaExt, SerReader, StatisticsOptions,
};
use polars_arrow::array::{Array, BooleanArray, PrimitiveArray};
use polars_arrow::bitmap::Bitmap;
use polars_parquet::write::{
    CompressedPage, Encoding, Page, Version, WriteOptions, array_to_columns, compress, to_parquet_schema,
};
use rayon::prelude::*;
use serde_json::Value;

use crate::{Error, FORMAT_VERSION};

/// The rows that are encoded together, and read together.
pub(crate) const GROUP: usize = 1 << 17;

/// The groups that each thread encodes between two writes, and the most threads that are given memory for that.
const BATCH: usize = 4;
const MOST_THREADS: usize = 8;

/// The cells of one column.
#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    /// Numbers, in which NaN stands for null.
    Real(Vec<f64>),
    /// Whole numbers.
    Whole(Vec<Option<i64>>),
    /// Truth values.
    Flag(Vec<bool>),
    /// Texts.
    Text(Vec<Option<String>>),
}

impl Column {
    /// One cell.
    pub fn cell(&self, row: usize) -> Value {
        match self {
            Column::Real(cells) => cells.get(row).copied().into(),
            Column::Whole(cells) => cells.get(row).copied().into(),
            Column::Flag(cells) => cells.get(row).copied().into(),
            Column::Text(cells) => cells.get(row).cloned().into(),
        }
    }

    /// By way of Arrow's arrays, as the builders of polars are not optimised.
    fn into_polars(self, name: &str) -> PolarsResult<pl::Column> {
        let array: Box<dyn Array> = match self {
            Column::Real(cells) => {
                let present = validity(&cells, |cell| !cell.is_nan());
                let cells = cells.into_iter().map(|cell| if cell.is_nan() { 0.0 } else { cell }).collect();
                Box::new(PrimitiveArray::<f64>::from_vec(cells).with_validity(present))
            }
            Column::Whole(cells) => {
                let present = validity(&cells, Option::is_some);
                let cells = cells.into_iter().map(Option::unwrap_or_default).collect();
                Box::new(PrimitiveArray::<i64>::from_vec(cells).with_validity(present))
            }
            Column::Flag(cells) => Box::new(BooleanArray::from(bits(&cells, |&cell| cell))),
            Column::Text(cells) => return Ok(pl::Column::new(name.into(), cells)),
        };
        Ok(pl::Series::from_arrow(name.into(), array)?.into())
    }

    fn from_polars(column: &pl::Column) -> PolarsResult<Column> {
        Ok(match column.dtype() {
            DataType::Float64 => Column::Real(column.f64()?.iter().map(|cell| cell.unwrap_or(f64::NAN)).collect()),
            DataType::Int64 => Column::Whole(column.i64()?.iter().collect()),
            DataType::Boolean => Column::Flag(column.bool()?.iter().map(|cell| cell == Some(true)).collect()),
            _ => Column::Text(column.str()?.iter().map(|cell| cell.map(str::to_owned)).collect()),
        })
    }
}

/// Which `cells` pass a `test`.
fn bits<T>(cells: &[T], test: impl Fn(&T) -> bool) -> Bitmap {
    let byte = |cells: &[T]| cells.iter().rfold(0, |byte, cell| byte << 1 | u8::from(test(cell)));
    Bitmap::from_u8_vec(cells.chunks(8).map(byte).collect(), cells.len())
}

/// Which `cells` are present, unless all are.
fn validity<T>(cells: &[T], is_present: impl Fn(&T) -> bool) -> Option<Bitmap> {
    Some(bits(cells, is_present)).filter(|present| present.unset_bits() > 0)
}

/// Named columns of equal length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table(pub Vec<(String, Column)>);

impl Table {
    /// Adds a column.
    pub fn push(&mut self, name: impl Into<String>, column: Column) {
        self.0.push((name.into(), column));
    }

    fn column(&self, name: &str) -> Option<&Column> {
        self.0.iter().find(|column| column.0 == name).map(|column| &column.1)
    }

    /// A column of numbers, or nothing if there is none of that name.
    pub fn reals(&self, name: &str) -> &[f64] {
        if let Some(Column::Real(cells)) = self.column(name) { cells } else { &[] }
    }

    /// A column of whole numbers, or nothing if there is none of that name.
    #[doc(hidden)]
    pub fn wholes(&self, name: &str) -> &[Option<i64>] {
        if let Some(Column::Whole(cells)) = self.column(name) { cells } else { &[] }
    }

    /// A column of truth values, or nothing if there is none of that name.
    pub fn flags(&self, name: &str) -> &[bool] {
        if let Some(Column::Flag(cells)) = self.column(name) { cells } else { &[] }
    }

    fn into_frame(self) -> PolarsResult<DataFrame> {
        let columns = self.0.into_iter().map(|(name, column)| column.into_polars(&name));
        DataFrame::new_infer_height(columns.collect::<PolarsResult<_>>()?)
    }

    pub(crate) fn read(path: &Path, columns: Option<&[&str]>, rows: Option<Range<usize>>) -> Result<Table, Error> {
        let read = || {
            let reader = ParquetReader::new(File::open(path)?)
                .read_parallel(ParallelStrategy::None)
                .with_slice(rows.map(|rows| (rows.start, rows.len())));
            let frame =
                reader.with_columns(columns.map(|names| names.iter().map(|&name| name.into()).collect())).finish()?;
            frame
                .columns()
                .iter()
                .map(|column| Ok((column.name().to_string(), Column::from_polars(column)?)))
                .collect::<PolarsResult<_>>()
        };
        read().map(Table).map_err(|error| Error::Refused(format!("cannot read `{}`: {error}", path.display())))
    }
}

fn writer<W: Write>(out: W, first: &DataFrame) -> PolarsResult<BatchedWriter<W>> {
    let metadata = KeyValueMetadata::from_static(vec![("safeset_format_version".into(), FORMAT_VERSION.to_string())]);
    let options = ParquetWriter::new(out)
        .set_parallel(false)
        .with_statistics(StatisticsOptions::empty())
        .with_key_value_metadata(Some(metadata));
    options.batched(first.schema())
}

/// Writes `rows` rows, of which `part` gives any range, on this thread alone.
pub(crate) fn write_serially(
    out: impl Write,
    rows: usize,
    part: impl Fn(Range<usize>) -> io::Result<Table>,
) -> io::Result<()> {
    let frame = |start: usize| part(start..rows.min(start + GROUP))?.into_frame();
    let mut out = io::BufWriter::new(out);
    let mut write = || -> PolarsResult<u64> {
        let first = frame(0)?;
        let mut writer = writer(&mut out, &first)?;
        writer.write_batch(&first)?;
        (GROUP..rows).step_by(GROUP).try_for_each(|start| writer.write_batch(&frame(start)?))?;
        writer.finish()
    };
    write().map_err(io::Error::other)?;
    out.flush()
}

/// Some rows, with the pages of each column.
struct Group {
    rows: usize,
    columns: Vec<Vec<CompressedPage>>,
}

impl Group {
    /// As the [`writer`] would make it. Left to itself, that compresses every page on the one thread that writes.
    fn of(frame: &DataFrame) -> PolarsResult<Group> {
        let options = WriteOptions {
            statistics: StatisticsOptions::empty(),
            compression: ParquetCompression::default().into(),
            version: Version::V1,
            data_page_size: None,
        };
        let schema = frame.schema().to_arrow(CompatLevel::newest());
        let (types, encodings) = (to_parquet_schema(&schema)?, get_encodings(&schema));
        let pages = |(index, column): (usize, &pl::Column)| {
            let array = column.as_materialized_series().rechunk().to_arrow(0, CompatLevel::newest());
            // Polars would count the distinct reals for a dictionary, and then make none.
            let encoding = if column.dtype().is_float() { &[Encoding::Plain] } else { &encodings[index][..] };
            let pages = array_to_columns(array, types.fields()[index].clone(), options, encoding)?;
            pages.into_iter().flatten().map(|page| compressed(page?, options)).collect()
        };
        let columns = frame.columns().par_iter().enumerate().map(pages).collect::<PolarsResult<_>>()?;
        Ok(Group { rows: frame.height(), columns })
    }
}

fn compressed(page: Page, options: WriteOptions) -> PolarsResult<CompressedPage> {
    let mut page = compress(page, Vec::new(), options.compression)?;
    // It is left with room for the whole page, and many wait to be written.
    if let CompressedPage::Data(data) = &mut page {
        data.slice_mut().to_mut().shrink_to_fit();
    }
    Ok(page)
}

/// Writes `rows` rows, of which `part` gives any range, on all threads. `end_group` is called after the bytes of each group of them.
pub(crate) fn write(
    out: impl Write + Send,
    rows: usize,
    part: impl Fn(Range<usize>) -> Table + Sync,
    mut end_group: impl FnMut() + Send,
) -> io::Result<()> {
    let frame = |range: Range<usize>| part(range).into_frame();
    let write = || -> PolarsResult<u64> {
        let mut writer = writer(out, &frame(0..rows.min(1))?)?;
        let encode = |&start: &usize| Group::of(&frame(start..rows.min(start + GROUP))?);
        let mut put = |groups: Vec<Group>| -> PolarsResult<()> {
            for Group { rows, columns } in groups {
                writer.write_row_group(rows as u64, &columns)?;
                end_group();
            }
            Ok(())
        };
        // One batch is written, and its checksum taken, while the next is encoded.
        let mut ready = Vec::new();
        let starts: Vec<usize> = (0..rows).step_by(GROUP).collect();
        for batch in starts.chunks(BATCH * rayon::current_num_threads().min(MOST_THREADS)) {
            let (written, next) = rayon::join(
                || put(ready),
                || batch.par_iter().with_max_len(1).map(encode).collect::<PolarsResult<_>>(),
            );
            written?;
            ready = next?;
        }
        put(ready)?;
        writer.finish()
    };
    write().map(drop).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_that_waits_to_be_written_holds_only_its_compressed_bytes() {
        let table = Table(vec![("value".into(), Column::Real(vec![0.25; GROUP]))]);
        let mut held = 0;
        for page in Group::of(&table.into_frame().unwrap()).unwrap().columns.into_iter().flatten() {
            let CompressedPage::Data(mut page) = page else { panic!("reals have no dictionary") };
            held += page.slice_mut().to_mut().capacity();
        }
        assert!((1..GROUP / 100).contains(&held), "{held}");
    }
}

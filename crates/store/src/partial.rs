//! Reads a little of a run's large files, and checks only that.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use crate::parts::{self, Parts};
use crate::{Error, Folder, Record, Table};

impl Folder {
    /// Those of a file, if it is large and their list can be read.
    fn parts(&self, record: &Record, name: &str) -> Result<Option<Parts>, Error> {
        let list = parts::file_of(name);
        if !record.files.contains_key(&list) {
            return Ok(None);
        }
        Ok(serde_json::from_slice(&self.bytes(record, &list)?).ok())
    }

    /// A file of which only some `rows`, or bytes, may be needed. Where its parts have checksums, only theirs are checked.
    pub(crate) fn file_for(&self, record: &Record, name: &str, rows: Option<Range<usize>>) -> Result<PathBuf, Error> {
        if let Some(rows) = rows
            && let Some(parts) = self.parts(record, name)?
        {
            let path = self.run(&record.run_id).join(name);
            if parts.hold(&path, rows).unwrap_or(false) {
                return Ok(path);
            }
        }
        self.file(record, name)
    }

    /// The named `columns`, or else all, of some `rows` of another of a run's tables.
    #[doc(hidden)]
    pub fn rows(
        &self,
        record: &Record,
        name: &str,
        columns: Option<&[&str]>,
        rows: Range<usize>,
    ) -> Result<Table, Error> {
        Table::read(&self.file_for(record, name, Some(rows.clone()))?, columns, Some(rows))
    }

    /// Of a table whose `column` of whole numbers ascends, the groups of rows that may hold any of the ascending `keys`.
    #[doc(hidden)]
    pub fn groups_with(
        &self,
        record: &Record,
        name: &str,
        column: &str,
        mut keys: &[usize],
    ) -> Result<Vec<Table>, Error> {
        let Some(parts) = self.parts(record, name)? else { return Ok(vec![self.table(record, name)?]) };
        let key = |table: &Table, row: usize| table.wholes(column).get(row).copied().flatten().map(|key| key as usize);
        let mut tables = Vec::new();
        let mut next = 0;
        while let Some(&wanted) = keys.first()
            && next < parts.groups()
        {
            // The last group that starts no later than the key.
            let mut among = next..parts.groups();
            while among.len() > 1 {
                let middle = among.start.midpoint(among.end);
                let first = parts.rows(middle).start;
                let starts_later = key(&self.rows(record, name, Some(&[column]), first..first + 1)?, 0) > Some(wanted);
                among = if starts_later { among.start..middle } else { middle..among.end };
            }
            let table = self.rows(record, name, None, parts.rows(among.start))?;
            let last = key(&table, table.wholes(column).len().saturating_sub(1)).unwrap_or(0);
            keys = &keys[keys.partition_point(|&key| key <= last)..];
            next = among.start + 1;
            tables.push(table);
        }
        Ok(tables)
    }

    /// Some `bytes` of one of a run's files, as far as it goes.
    #[doc(hidden)]
    pub fn bytes_in(&self, record: &Record, name: &str, bytes: Range<usize>) -> Result<Vec<u8>, Error> {
        let path = self.file_for(record, name, Some(bytes.clone()))?;
        let read = || {
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start(bytes.start as u64))?;
            let mut found = Vec::new();
            file.take(bytes.len() as u64).read_to_end(&mut found).map(|_| found)
        };
        read().map_err(|error| Error::Refused(format!("cannot read {name} of run {}: {error}", record.run_id)))
    }
}

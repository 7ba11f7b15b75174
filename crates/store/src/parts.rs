//! A checksum for each group of a large table's rows, so that reading a few rows need not read the whole file.
//!
//! The rows of a file that is no table are its bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use flate2::Crc;
use serde::{Deserialize, Serialize};

/// The bytes of each part of a file that is no table.
pub(crate) const PART_BYTES: usize = 1 << 18;

/// The file that lists the parts of the one with this `name`.
pub(crate) fn file_of(name: &str) -> String {
    format!("{name}.parts.json")
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Part {
    /// Its first byte is the end of the one before.
    end: u64,
    crc32: u32,
}

/// A part for each group of rows, and then one for the footer.
#[derive(Serialize, Deserialize)]
pub(crate) struct Parts {
    rows_per_part: usize,
    parts: Vec<Part>,
}

impl Parts {
    pub(crate) fn groups(&self) -> usize {
        self.parts.len().saturating_sub(1)
    }

    /// Those of one group. The last may have fewer.
    pub(crate) fn rows(&self, group: usize) -> Range<usize> {
        group.saturating_mul(self.rows_per_part)..(group + 1).saturating_mul(self.rows_per_part)
    }

    /// Whether the file at `path` is whole as far as these `rows` go.
    pub(crate) fn hold(&self, path: &Path, rows: Range<usize>) -> io::Result<bool> {
        let mut file = File::open(path)?;
        let footer = self.groups();
        if self.rows_per_part == 0 || self.parts.last().map(|part| part.end) != Some(file.metadata()?.len()) {
            return Ok(false);
        }
        let needed = rows.start / self.rows_per_part..rows.end.div_ceil(self.rows_per_part).min(footer);
        for number in needed.chain([footer]) {
            let start = number.checked_sub(1).map_or(0, |before| self.parts[before].end);
            let Part { end, crc32 } = self.parts[number];
            file.seek(SeekFrom::Start(start))?;
            let mut part = flate2::CrcReader::new((&mut file).take(end.saturating_sub(start)));
            io::copy(&mut part, &mut io::sink())?;
            if part.crc().sum() != crc32 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[derive(Default)]
struct Tally {
    written: u64,
    crc: Crc,
    parts: Vec<Part>,
}

/// Takes the checksums of a file as it is written.
#[derive(Default)]
pub(crate) struct Recorder(Mutex<Tally>);

pub(crate) struct Recording<'a, W> {
    recorder: &'a Recorder,
    out: W,
}

impl Recorder {
    pub(crate) fn of<W>(&self, out: W) -> Recording<'_, W> {
        Recording { recorder: self, out }
    }

    pub(crate) fn written(&self) -> u64 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).written
    }

    pub(crate) fn end_part(&self) {
        let tally = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        tally.parts.push(Part { end: tally.written, crc32: tally.crc.sum() });
        tally.crc.reset();
    }

    pub(crate) fn finish(self, rows_per_part: usize) -> Parts {
        self.end_part();
        Parts { rows_per_part, parts: self.0.into_inner().unwrap_or_else(PoisonError::into_inner).parts }
    }
}

impl<W: Write> Write for Recording<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        let mut tally = self.recorder.0.lock().unwrap_or_else(PoisonError::into_inner);
        tally.written += written as u64;
        tally.crc.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Ends a part after every [`PART_BYTES`].
pub(crate) struct Even<'a, W>(pub(crate) Recording<'a, W>);

impl<W: Write> Write for Even<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let recorder = self.0.recorder;
        let room = PART_BYTES - (recorder.written() % PART_BYTES as u64) as usize;
        let written = self.0.write(&bytes[..bytes.len().min(room)])?;
        if written == room {
            recorder.end_part();
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

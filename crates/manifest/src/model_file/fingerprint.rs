//! What identifies the files of a model, found in one pass over their bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::text;
use safeset_problem::Flaw;

/// Fewer digits than this keep a number well within the range of a double, unless it has an exponent.
const MANY_DIGITS: usize = 200;

#[derive(Default)]
pub(super) struct Fingerprint {
    hash: Sha256,
    pub(super) bytes: u64,
    /// Whether a part of some fraction may be beyond the range of a double.
    pub(super) has_long_fraction: bool,
    line: Line,
}

/// What has been seen of the line in hand.
#[derive(Default)]
struct Line {
    /// The last byte that was not a space.
    last: u8,
    digits: usize,
    has_fraction: bool,
    may_overflow: bool,
}

impl Line {
    fn see(&mut self, byte: u8) {
        let follows_number = self.last.is_ascii_digit() || self.last == b'.';
        match byte {
            b' ' | b'\t' => return,
            b'\n' => *self = Line::default(),
            b'/' => self.has_fraction |= follows_number,
            b'e' | b'E' => self.may_overflow |= follows_number,
            b'0'..=b'9' => {
                self.digits += 1;
                self.may_overflow |= self.digits > MANY_DIGITS;
            }
            _ => {}
        }
        self.last = byte;
    }
}

impl Fingerprint {
    /// Adds a file.
    pub(super) fn absorb(&mut self, path: &Path) -> Result<(), Flaw> {
        let cannot_read = |error| text::cannot_read(path, &error);
        // Checked before it is opened, which for a pipe would wait.
        if !std::fs::metadata(path).map_err(cannot_read)?.is_file() {
            return Err(Flaw::new(format!("`{}` is not a regular file", path.display())));
        }
        Ok(File::open(path).and_then(|file| self.absorb_all(file)).map_err(cannot_read)?)
    }

    fn absorb_all(&mut self, file: File) -> io::Result<()> {
        let mut file = BufReader::with_capacity(1 << 16, file);
        while !file.fill_buf()?.is_empty() {
            let chunk = file.buffer();
            self.hash.update(chunk);
            self.bytes += chunk.len() as u64;
            // Most files have no fraction, and then only a line that runs on into the next chunk matters.
            let last_line = chunk.iter().rposition(|&byte| byte == b'\n');
            let first = if self.line.has_fraction || chunk.contains(&b'/') { 0 } else { last_line.unwrap_or(0) };
            for &byte in &chunk[first..] {
                self.line.see(byte);
                self.has_long_fraction |= self.line.has_fraction && self.line.may_overflow;
            }
            file.consume(chunk.len());
        }
        Ok(())
    }

    pub(super) fn digest(&self) -> String {
        text::short(self.hash.clone())
    }
}

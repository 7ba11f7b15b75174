//! Where a process builds runs before they appear in the folder.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use crate::error::writing;
use crate::files::{self, PARTIAL};
use crate::parts::{self, Recorder};
use crate::record::{Hashing, RECORD};
use crate::{Error, Folder, Record, Stored, Table, parquet};

/// One process's corner of a folder. Its lock tells others that the process is alive.
#[derive(Debug)]
pub struct Scratch {
    folder: Folder,
    _alive: File,
    has_locks: bool,
    corner: TempDir,
}

/// A run that is being written.
pub struct Staged<'a> {
    scratch: &'a Scratch,
    path: PathBuf,
    /// The checksum of what was written to each file, which a later reader holds the file to.
    files: Mutex<BTreeMap<String, String>>,
}

const PREFIX: &str = ".scratch-";

fn is_abandoned(lock: &Path) -> bool {
    File::options().append(true).open(lock).map_or(true, |file| file.try_lock().is_ok())
}

impl Folder {
    fn clear_leftovers(&self) {
        let folders = ["", "figures", "inputs"].map(|folder| fs::read_dir(self.path().join(folder)));
        for entry in folders.into_iter().flatten().flatten().flatten() {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            // A partial file is locked before its first byte, so an empty one may be brand new.
            if name.starts_with(PARTIAL) && entry.metadata().is_ok_and(|file| file.len() > 0) && is_abandoned(&path) {
                _ = fs::remove_file(path);
            } else if name.starts_with(PREFIX) && is_abandoned(&path.join("alive")) {
                _ = fs::remove_dir_all(path);
            }
        }
    }

    /// Claims a corner to write in, and clears those that killed processes left.
    pub fn scratch(&self) -> Result<Scratch, Error> {
        let _lock = self.lock()?;
        self.clear_leftovers();
        let claim = || {
            fs::create_dir_all(self.path().join("runs"))?;
            let corner = tempfile::Builder::new().prefix(PREFIX).tempdir_in(self.path())?;
            let alive = File::create(corner.path().join("alive"))?;
            files::lock(&alive).map(|has_locks| Scratch { folder: self.clone(), _alive: alive, has_locks, corner })
        };
        claim().map_err(writing(self.path()))
    }
}

impl Scratch {
    /// Whether its file system has locks, which processes that share a folder need.
    #[doc(hidden)]
    pub fn has_locks(&self) -> bool {
        self.has_locks
    }

    /// Starts to write a run.
    pub fn stage(&self, id: &str) -> Result<Staged<'_>, Error> {
        let path = self.corner.path().join(id);
        fs::create_dir_all(&path).map_err(writing(&self.folder.run(id)))?;
        Ok(Staged { scratch: self, path, files: Mutex::default() })
    }
}

impl Staged<'_> {
    fn create(&self, name: &str, write: impl FnOnce(&mut Hashing<File>) -> std::io::Result<()>) -> Result<(), Error> {
        let create = || {
            let mut out = Hashing::new(File::create(self.path.join(name))?);
            write(&mut out)?;
            let (file, checksum) = out.into_parts();
            files::finish(file).map(|()| checksum)
        };
        let shown = self.scratch.folder.run(&self.path.file_name().unwrap_or_default().to_string_lossy()).join(name);
        let checksum = create().map_err(writing(&shown))?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into(), checksum);
        Ok(())
    }

    /// Adds a file.
    pub fn bytes(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.create(name, |file| file.write_all(bytes))
    }

    /// Adds a file that `write` gives piece by piece.
    #[doc(hidden)]
    pub fn stream(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Error> {
        self.create(name, |file| write(file))
    }

    /// The same for one that is read in part. A large one also gets the checksums of its parts.
    #[doc(hidden)]
    pub fn stream_in_parts(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<(), Error> {
        let recorder = Recorder::default();
        self.create(name, |file| write(&mut parts::Even(recorder.of(file))))?;
        if recorder.written() <= 4 * parts::PART_BYTES as u64 {
            return Ok(());
        }
        self.list_parts(name, &recorder.finish(parts::PART_BYTES))
    }

    /// Adds a table of `rows` rows, of which `part` gives any range.
    pub fn table(&mut self, name: &str, rows: usize, part: impl Fn(Range<usize>) -> Table) -> Result<(), Error> {
        // `part` need not be `Sync`, so it stays on this thread.
        self.create(name, |file| parquet::write_serially(file, rows, |range| Ok(part(range))))
    }

    /// The same on all threads. A large one also gets the checksums of its parts.
    #[doc(hidden)]
    pub fn large_table(
        &self,
        name: &str,
        rows: usize,
        part: impl Fn(Range<usize>) -> Table + Sync,
    ) -> Result<(), Error> {
        let recorder = Recorder::default();
        self.create(name, |file| {
            let mut out = BufWriter::new(file);
            parquet::write(recorder.of(&mut out), rows, part, || recorder.end_part())?;
            out.flush()
        })?;
        if rows <= parquet::GROUP {
            return Ok(());
        }
        self.list_parts(name, &recorder.finish(parquet::GROUP))
    }

    fn list_parts(&self, name: &str, parts: &parts::Parts) -> Result<(), Error> {
        self.create(&parts::file_of(name), |file| file.write_all(&serde_json::to_vec(parts)?))
    }

    /// Adds the record, and puts the run in its place in one step. One that has not converged
    /// never replaces one that has.
    pub fn commit(mut self, mut record: Record) -> Result<Record, Error> {
        let folder = &self.scratch.folder;
        if !record.is_converged()
            && matches!(folder.stored(&record.run_id, true)?, Stored::Whole(old) if old.is_converged())
        {
            return Ok(record);
        }
        let place = folder.run(&record.run_id);
        record.files.append(self.files.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.bytes(RECORD, record.to_json().as_bytes())?;
        let (mut moved, old) = (fs::rename(&self.path, &place), self.path.with_extension("old"));
        // An earlier run may be in the way, and another process may be replacing it too.
        for _ in 0..3 {
            if moved.is_err() {
                let displaced = fs::rename(&place, &old).is_ok();
                moved = fs::rename(&self.path, &place);
                if displaced && (moved.is_ok() || fs::rename(&old, &place).is_err()) {
                    _ = fs::remove_dir_all(&old);
                }
            }
        }
        moved.map(|()| record).map_err(writing(&place))
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        // After a failure this frees the disk for the other runs.
        _ = fs::remove_dir_all(&self.path);
    }
}

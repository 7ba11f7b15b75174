//! Writes files so that a failure shows, on a network file system too.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::Error;
use crate::error::writing;

/// How the name of a file that is being written starts.
pub(crate) const PARTIAL: &str = ".partial-";

/// Ends the writing of a file. On NFS, or past a quota, a failed write is reported only here.
#[doc(hidden)]
pub fn finish(file: File) -> io::Result<()> {
    match file.sync_data() {
        // A pipe or a terminal has nothing to sync.
        Err(error) if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Err(error),
        _ => close(file),
    }
}

/// Dropping a file closes it too, but ignores the error.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and taking it from the file leaves it no other owner.
    match unsafe { libc::close(std::os::fd::IntoRawFd::into_raw_fd(file)) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}

/// Waits for a lock on `file`. Says whether its file system has locks at all.
pub(crate) fn lock(file: &File) -> io::Result<bool> {
    match file.lock() {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::Unsupported || error.raw_os_error() == Some(libc::ENOLCK) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Writes a file whole or not at all, making its folder if need be.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<(), Error> {
    let fill = |file: File| {
        let mut out = BufWriter::with_capacity(1 << 16, &file);
        write(&mut out).and_then(|()| out.flush())?;
        drop(out);
        finish(file)
    };
    let replace = || {
        // A device, a pipe or a link must not be renamed over.
        if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
            return fill(File::create(path)?);
        }
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(parent)?;
        // Opened by hand, so that it gets the usual permissions and not a temporary file's.
        let name = format!("-{}", crate::file_name(&path.file_name().unwrap_or_default().to_string_lossy()));
        let partial =
            tempfile::Builder::new().prefix(PARTIAL).suffix(&name).make_in(parent, |path| File::create_new(path))?;
        // The lock tells it from one that a killed process left. Where there are no locks, none is cleared.
        _ = partial.as_file().lock();
        // Through a second descriptor, so that the lock outlasts its closing.
        fill(partial.as_file().try_clone()?)?;
        partial.persist(path).map(drop).map_err(|error| error.error)
    };
    replace().map_err(writing(path))
}

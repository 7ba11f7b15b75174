//! Why the folder could not be read or written.

use std::path::{Path, PathBuf};

use crate::FORMAT_VERSION;

/// Why the folder could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The folder or a file in it is not what was asked for. Nothing was written.
    #[error("{0}")]
    Refused(String),
    /// Writing failed.
    #[error("cannot write `{}`: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

/// Blames a failure on writing `path`.
pub(crate) fn writing(path: &Path) -> impl FnOnce(std::io::Error) -> Error {
    let path = path.to_owned();
    move |cause| Error::Write { path, cause }
}

pub(crate) fn check_version(path: &Path, version: u64) -> Result<(), Error> {
    if version > FORMAT_VERSION {
        return Err(Error::Refused(format!(
            "`{}` has format version {version}, which is newer than {FORMAT_VERSION}; upgrade safeset",
            path.display()
        )));
    }
    Ok(())
}

//! The top level of a results folder.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::error::{check_version, writing};
use crate::{Error, FORMAT_VERSION, files, replace_file, tables};

const MARKER: &str = "folder.json";
const MANIFEST: &str = "manifest.yaml";

/// A results folder, which need not exist yet.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
}

/// A user's name as the name of a file, which cannot lead out of its folder or hide in it.
pub fn file_name(name: &str) -> String {
    let tame: String =
        name.chars().map(|c| if c.is_alphanumeric() || "-_.+= ".contains(c) { c } else { '_' }).collect();
    let tame = tame[..tame.floor_char_boundary(200)].trim_matches(['.', ' ']).replace("..", "_");
    if tame.is_empty() { "unnamed".into() } else { tame }
}

impl Folder {
    /// The folder at `path`.
    pub fn at(path: impl Into<PathBuf>) -> Folder {
        Folder { path: path.into() }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where its resolved manifest is.
    pub fn manifest(&self) -> PathBuf {
        self.path.join(MANIFEST)
    }

    /// Whether `manifest` is the current one. Another sweep may have put its own in its place.
    #[doc(hidden)]
    pub fn is_of(&self, manifest: &str) -> bool {
        fs::read_to_string(self.manifest()).is_ok_and(|current| current == manifest)
    }

    pub(crate) fn run(&self, id: &str) -> PathBuf {
        self.path.join("runs").join(id)
    }

    /// What `folder.json` says, if there is one. It is null where it is damaged.
    fn marker(&self) -> Result<Option<Value>, Error> {
        let path = self.path.join(MARKER);
        let marker = fs::read(&path).ok().map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap_or_default());
        check_version(&path, marker.as_ref().and_then(|marker| marker["format_version"].as_u64()).unwrap_or(0))?;
        Ok(marker)
    }

    /// The revision of the numerics under which its manifest's runs are named.
    pub fn numerics(&self) -> Result<u32, Error> {
        let cause = match self.marker()?.map(|marker| marker["numerics"].as_u64()) {
            Some(Some(numerics)) => return Ok(numerics as u32),
            Some(None) => "has a damaged folder.json; `safeset run` mends it",
            None if self.path.exists() => "is not a results folder: it has no folder.json",
            None => "does not exist",
        };
        Err(Error::Refused(format!("`{}` {cause}", self.path.display())))
    }

    /// Whether `path` is one of the files that make this folder what it is.
    pub fn owns(&self, path: &Path) -> bool {
        let (Ok(folder), Ok(path)) = (self.path.canonicalize(), path.canonicalize()) else { return false };
        [MARKER, MANIFEST, "runs", "inputs"].iter().chain(&tables::FILES).any(|own| path.starts_with(folder.join(own)))
    }

    /// Says why results cannot go here, if so, without leaving anything behind.
    pub fn check_destination(&self) -> Result<(), Error> {
        if self.marker()?.is_none() && self.manifest().exists() && !self.path.join(".lock").exists() {
            return Err(Error::Refused(format!(
                "`{}` has a {MANIFEST} that results would overwrite; choose another --out",
                self.path.display()
            )));
        }
        let nearest = self.path.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
        tempfile::tempfile_in(nearest).map(drop).map_err(writing(&self.path))
    }

    /// Waits for the sole right to change the top level, which lasts as long as the result.
    /// On a file system without locks, it does not wait.
    pub fn lock(&self) -> Result<File, Error> {
        let path = self.path.join(".lock");
        let lock = || {
            fs::create_dir_all(&self.path)?;
            let file = File::options().create(true).append(true).open(&path)?;
            files::lock(&file).map(|_| file)
        };
        lock().map_err(writing(&path))
    }

    /// Makes `manifest` the current one, with copies of its `inputs`.
    pub fn describe(&self, manifest: &str, inputs: &BTreeMap<String, PathBuf>, numerics: u32) -> Result<(), Error> {
        let _lock = self.lock()?;
        for (copy, original) in inputs {
            let copy = self.path.join(copy);
            if !same_contents(original, &copy) {
                replace_file(&copy, |out| io::copy(&mut File::open(original)?, out).map(drop))?;
            }
        }
        let marker = format!("{:#}\n", json!({ "format_version": FORMAT_VERSION, "numerics": numerics }));
        for (name, text) in [(MARKER, marker.as_str()), (MANIFEST, manifest)] {
            if fs::read_to_string(self.path.join(name)).ok().as_deref() != Some(text) {
                // The tables of another manifest must not outlive it.
                tables::FILES.iter().for_each(|table| _ = fs::remove_file(self.path.join(table)));
                replace_file(&self.path.join(name), |out| out.write_all(text.as_bytes()))?;
            }
        }
        Ok(())
    }
}

fn same_contents(a: &Path, b: &Path) -> bool {
    crate::record::checksum(a).is_ok_and(|a| crate::record::checksum(b).is_ok_and(|b| a == b))
}

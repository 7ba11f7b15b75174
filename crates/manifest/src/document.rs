//! Opens a YAML file, or a built-in system.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::builtin::built_in_unless_at;
use crate::error::{Layers, Source};
use crate::files::VERSION;
use crate::{Error, built_ins, text, yaml};
use safeset_problem::Flaw;

/// A YAML file, parsed.
pub(crate) struct Document {
    pub(crate) tree: Value,
    pub(crate) layers: Layers,
    /// The folder that its paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) stem: String,
}

impl Document {
    /// Opens a built-in system, or else a file. `blame` places the error if there is neither.
    pub(crate) fn open(reference: &Path, folder: &Path, blame: impl Fn(Flaw) -> Error) -> Result<Document, Error> {
        let (path, word) = (folder.join(reference), reference.to_string_lossy());
        let (name, text) = match built_in_unless_at(&word, &path) {
            Some(text) => (format!("<built-in {word}>"), text.to_owned()),
            None if !path.exists() && !word.contains(['.', '/']) => {
                let hint = Error::unknown("system", &word, built_ins().map(|(name, _)| name)).hint.unwrap_or_default();
                return Err(blame(
                    Flaw::new(format!("`{word}` is neither a built-in system nor a file")).with_hint(hint),
                ));
            }
            None => (path.display().to_string(), text::read(&path, text::YAML).map_err(&blame)?.text),
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let parsed = Document::parse(name, text, path.parent().unwrap_or(folder).into(), stem);
        // Nearly any text is YAML for one long word, and what is not may have been meant as something else.
        let is_other_kind = match &parsed {
            Ok(document) => !document.tree.is_object() && !document.tree.is_array(),
            Err(_) => path.extension().is_some_and(is_of_other_kind),
        };
        if is_other_kind {
            let message = format!("`{}` is neither a system nor a manifest", path.display());
            return Err(blame(Flaw::new(message).with_hint(text::YAML.readable)));
        }
        parsed
    }

    pub(crate) fn parse(name: String, text: String, folder: PathBuf, stem: String) -> Result<Document, Error> {
        let tree = yaml::parse(&name, &text)?;
        if tree.is_null() {
            return Err(Error::new(format!("`{name}` is empty")));
        }
        let layers = Layers::of(Source { name, text, sets: None });
        // Before anything else: a newer file's keys may mean nothing here.
        let version = tree.as_object().into_iter().flatten().find(|(key, _)| yaml::same_key(key, "version"));
        check_version(version.and_then(|(_, version)| yaml::decode(version).ok()))
            .map_err(|flaw| layers.locate(flaw))?;
        Ok(Document { tree, layers, folder, stem })
    }
}

fn is_of_other_kind(extension: &std::ffi::OsStr) -> bool {
    const OTHERS: [&str; 16] =
        ["drn", "tra", "lab", "prism", "pm", "nm", "sm", "csv", "tsv", "toml", "xml", "py", "m", "jl", "gz", "xz"];
    OTHERS.iter().any(|other| extension.eq_ignore_ascii_case(other))
}

pub(crate) fn check_version(version: Option<u64>) -> Result<(), Flaw> {
    let flaw = match version.unwrap_or(VERSION) {
        VERSION => return Ok(()),
        0 => Flaw::new("there is no format version 0"),
        newer => Flaw::new(format!("this file has format version {newer}, which is newer than {VERSION}"))
            .with_hint("upgrade safeset"),
    };
    Err(flaw.under(&["version"]))
}

//! A finite MDP that a manifest names.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use safeset_mdp::{Labelled, Question, ReadError, StateSet, Transitions};
use sha2::{Digest, Sha256};

use crate::error::{Layers, Problem};
use crate::files::ModelRef;
use crate::{Error, text};

/// A model file that exists, but has not been read.
#[derive(Debug)]
pub struct ModelFile {
    /// Its name in tables.
    pub name: String,
    /// Its size.
    pub bytes: u64,
    /// The DRN file, or PRISM's transitions and labels, each with the path of its copy in a results folder.
    pub(crate) files: Vec<(PathBuf, String)>,
    pub(crate) avoid: String,
    pub(crate) target: Option<String>,
    pub(crate) digest: String,
    layers: Layers,
}

/// A model file that has been read.
pub struct Imported {
    /// Its transitions, labels and action names.
    pub model: Labelled,
    /// The states without the label `unsafe`.
    pub constraint: StateSet,
    /// Those of them with the label `target`.
    pub target: Option<StateSet>,
}

impl Imported {
    /// Its sets, as a question with no horizon.
    pub fn question(&self) -> Question {
        Question { constraint: self.constraint.clone(), target: self.target.clone(), horizon: None }
    }

    /// The states with the label `init`.
    pub fn initial(&self) -> &[u32] {
        self.model.labels.get("init").map_or(&[], Vec::as_slice)
    }
}

fn open(path: &Path) -> Result<BufReader<File>, String> {
    match File::open(path).and_then(|file| Ok((file.metadata()?.is_file(), file))) {
        Ok((true, file)) => Ok(BufReader::with_capacity(1 << 16, file)),
        Ok(_) => Err(format!("`{}` is not a regular file", path.display())),
        Err(error) => Err(text::cannot_read(path, &error)),
    }
}

/// Adds a file to `hash`, and returns its length.
fn absorb(path: &Path, hash: &mut Sha256) -> Result<u64, String> {
    let (mut file, mut length) = (open(path)?, 0);
    loop {
        let chunk = file.fill_buf().map_err(|error| text::cannot_read(path, &error))?;
        let read = chunk.len();
        if read == 0 {
            return Ok(length);
        }
        hash.update(chunk);
        file.consume(read);
        length += read as u64;
    }
}

impl ModelFile {
    pub(crate) fn new(reference: &ModelRef, layers: Layers, folder: &Path) -> Result<ModelFile, Error> {
        let blame = |message: String| layers.locate(Problem::new(message).under(&["file"]));
        let path = folder.join(reference.file.as_ref().ok_or_else(|| blame("the key `file` is missing".into()))?);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let mut start = open(&path).map_err(blame)?;
        let is_drn =
            extension == "drn" || (extension != "tra" && start.fill_buf().is_ok_and(|start| start.contains(&b'@')));
        let paths = if is_drn {
            vec![(path.clone(), "drn")]
        } else {
            vec![(path.clone(), "tra"), (path.with_extension("lab"), "lab")]
        };
        let mut hash = Sha256::new();
        let bytes = paths.iter().map(|(path, _)| absorb(path, &mut hash)).sum::<Result<u64, _>>().map_err(blame)?;
        let contents = text::short(hash);
        let (avoid, target) = (reference.avoid.clone().unwrap_or("unsafe".into()), reference.target.clone());
        Ok(ModelFile {
            name: reference
                .name
                .clone()
                .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
            bytes,
            files: paths
                .into_iter()
                .map(|(path, extension)| (path, format!("inputs/{contents}.{extension}")))
                .collect(),
            digest: text::digest(serde_json::json!([contents, avoid, target]).to_string()),
            avoid,
            target,
            layers,
        })
    }

    /// The reference to its copy in a results folder.
    pub(crate) fn resolved(&self) -> ModelRef {
        ModelRef {
            file: Some(self.files[0].1.clone()),
            avoid: Some(self.avoid.clone()),
            target: self.target.clone(),
            name: Some(self.name.clone()),
        }
    }

    /// Reads and checks it.
    pub fn read(&self) -> Result<Imported, Error> {
        let file = |i: usize| open(&self.files[i].0).map_err(Error::new);
        let placed = |i: usize| {
            move |error: ReadError| {
                Error::new(error.message).at_line(&self.files[i].0.display().to_string(), error.line, &error.text)
            }
        };
        let mut model =
            if self.files.len() == 1 { Labelled::read_drn(file(0)?) } else { Labelled::read_prism(file(0)?) }
                .map_err(placed(0))?;
        if self.files.len() == 2 {
            model.read_prism_labels(file(1)?).map_err(placed(1))?;
        }
        let labelled = |key: &str, label: &str| {
            let unknown = || {
                self.layers
                    .locate(Problem::unknown("label", label, model.labels.keys().map(String::as_str)).under(&[key]))
            };
            let mut set = StateSet::empty(model.mdp.states());
            model.labels.get(label).ok_or_else(unknown)?.iter().for_each(|&state| set.set(state as usize, true));
            Ok::<_, Error>(set)
        };
        let constraint = labelled("unsafe", &self.avoid)?.complement();
        let target = self
            .target
            .as_ref()
            .map(|label| labelled("target", label))
            .transpose()?
            .map(|target| target.and(&constraint));
        Ok(Imported { model, constraint, target })
    }
}

//! Users' files in, checked values out: YAML, overrides, data files, error locations and the
//! built-in systems.

mod builtin;
mod choices;
mod compile;
mod container;
mod data;
mod document;
mod error;
mod expand;
mod experiment;
mod files;
mod first_reading;
mod instance;
mod limits;
mod model_file;
mod overrides;
mod revision;
mod run;
mod system;
mod template;
mod text;
mod yaml;

pub use builtin::{BUILT_IN, built_in};
pub use choices::DISCOUNT;
pub use container::Compression;
pub use error::{Error, Place};
pub use experiment::{Experiment, schemas};
pub use files::{FigureFile, FigureKind, Real, SolverName};
pub use instance::Instance;
pub use model_file::{Imported, ModelFile};
pub use revision::NUMERICS;
pub use run::{Abstraction, Method, Run, Subject};
pub use template::template;

//! Users' files in, checked values out: YAML, overrides, data files, error locations and the
//! built-in systems.

mod builtin;
mod compile;
mod data;
mod error;
mod expand;
mod experiment;
mod files;
mod instance;
mod limits;
mod model_file;
mod overrides;
mod run;
mod system;
mod text;
mod yaml;

pub use builtin::{BUILT_IN, built_in, template};
pub use error::{Error, Place};
pub use experiment::{Experiment, schemas};
pub use files::{FigureFile, FigureKind, Real, Scalar, SolverName};
pub use instance::Instance;
pub use model_file::{Imported, ModelFile};
pub use run::{Abstraction, Method, Run, Subject};

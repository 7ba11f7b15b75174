//! Finite Markov decision processes: the transitions interface and its kernels, graph analysis,
//! policies and explicit model files. Nothing here knows of geometry.

mod compat;
mod components;
mod explicit;
mod files;
mod graph;
mod kernel;
mod permitted;
mod row;
mod solution;
mod state_set;
mod sweep;
mod transitions;
mod watch;

pub use compat::{write_drn, write_prism};
pub use components::Quotient;
pub use explicit::Explicit;
pub use files::{Labelled, Labels, ReadError, Reader, Writer};
pub use graph::{Eroded, Verdict, erode};
pub use kernel::{Choice, Kernel, Live};
pub use permitted::Permitted;
pub use row::Row;
pub use solution::{Bounds, Question, Solution, Status};
pub use state_set::StateSet;
pub use sweep::{Sweeper, Workers, waves};
pub use transitions::{Transitions, UnderPolicy};
pub use watch::{Progress, Stopped, Watch, WorkSpace};

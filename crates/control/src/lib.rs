//! Loads a controller that `safeset export --format controller` wrote, and runs it.
//!
//! Acting and filtering allocate nothing, and the crate needs nothing but the grid.
//!
//! ```no_run
//! use safeset_control::{Controller, Status};
//!
//! let controller = Controller::from_bytes(&std::fs::read("brake.controller")?)?;
//! let decision = controller.filter(&[2.0, 0.5], 0, &[1.7])?;
//! if decision.status == Status::Overridden {
//!     println!("applying {} instead", decision.input[0]);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod controller;
mod file;
mod guard;
mod head;
mod header;
mod lookup;
mod mission;
mod mixed;

pub use controller::{Controller, Decision, Refusal, Rule, Status, Tables};
pub use file::LoadError;
#[doc(hidden)]
pub use guard::{Guard, Instruction};
#[doc(hidden)]
pub use mission::{Mission, Move};
pub use {head::Head, lookup::Lookup};

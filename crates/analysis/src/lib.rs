//! Reads a results folder: figures, statistics, queries, simulation, exports and the report.

mod compare;
mod digits;
mod export;
mod figures;
mod query;
mod report;
mod results;
mod select;
mod sheet;
mod simulate;
mod table;

pub use compare::{Comparison, compare};
pub use export::{Export, export, export_prefixed};
pub use figures::{check_figures, plot};
pub use query::{Answer, query};
pub use report::report;
pub use results::Results;
pub use select::Selection;
pub use sheet::{Format, Sheet};
pub use simulate::{Simulation, Trial, simulate};
pub use table::table;

/// Why a folder could not be analysed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Bad input. Nothing was written.
    #[error(transparent)]
    Input(#[from] safeset_manifest::Error),
    /// The results folder could not be used.
    #[error(transparent)]
    Store(#[from] safeset_store::Error),
    /// A figure could not be drawn.
    #[error(transparent)]
    Draw(#[from] safeset_viz::Error),
}

/// Bad input that belongs to no line of a file.
fn refuse(message: impl Into<String>) -> Error {
    Error::Input(safeset_manifest::Error::new(message))
}

/// `1 run`, `2 runs`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

//! Draws figures from plain data, as SVG, PDF and PNG, with no need of system fonts.

mod axis;
mod canvas;
mod colour;
mod contours;
mod figure;
mod formats;
mod panel;
mod text;

pub use axis::Axis;
pub use colour::{Colour, Scale};
pub use contours::Field;
pub use figure::{Bar, Dash, Figure, Image, Key, Layer, Panel, Path, Stroke, marks_per_axis};
pub use formats::{Error, Rendered};
pub use text::{italic, subscript, symbol};

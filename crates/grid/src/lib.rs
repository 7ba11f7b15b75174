//! Axes, boundaries, node numbers and the nearest-node rule.

mod axis;
mod grid;

pub use axis::{Axis, Boundary, HALF_WAY, Place, SLACK};
pub use grid::Grid;

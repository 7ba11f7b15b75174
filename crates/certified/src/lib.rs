//! Bounds that hold at every point of every cell of the continuous system.
//!
//! The model is a set-valued MDP, as in Gracia and Lahijanian (arXiv 2507.02213). For a cell, an
//! action and a bin of the noise, interval arithmetic encloses the next states. The lower bound takes
//! the worst cell that an enclosure touches, and the upper bound the best.

mod arena;
mod bins;
mod cells;
mod channel;
mod compat;
mod enclose;
mod game;
mod kernel;
mod pick;
mod plain;
mod size;

pub use game::Game;
pub use size::{Size, size};

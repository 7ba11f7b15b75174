//! Bounds that hold at every point of every cell of the continuous system.
//!
//! The model is a set-valued MDP, as in Gracia and Lahijanian (arXiv 2507.02213). For a cell, an
//! action and a bin of the noise, interval arithmetic encloses the next states. The lower bound takes
//! the worst cell that an enclosure touches, and the upper bound the best.

mod bins;
mod cells;
mod channel;
mod enclose;
mod finite;
mod forever;
mod game;
mod kernel;

pub use game::{Game, Size, size};

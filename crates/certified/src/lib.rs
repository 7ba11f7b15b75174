//! Bounds that hold at every point of the continuous system.
//!
//! A *mesh* is a grid whose cells each have one action, and a bound on the value of going on from any of their
//! points. *Tiles* cut those cells along the edges of the sets, and say who has failed or arrived. A mission has a
//! *layer* of cells for each way in which it can go on. Three schemes bound one step: `smooth` and `stepped` for additive
//! noise, and the [`Game`] for any system. `docs/methods.md` has the argument.

mod additive;
mod allowed;
mod band;
mod bins;
mod cells;
mod certificate;
mod common;
mod compat;
mod course;
mod covering;
mod diagnosis;
mod excerpt;
mod factor;
mod fates;
mod frame;
mod game;
mod halt;
mod layered;
mod level;
mod nodes;
mod origins;
mod overlap;
mod points;
mod refine;
mod rotate;
mod schemes;
mod smooth;
mod stepped;
mod surface;
mod switches;
mod tiles;
mod tiling;
mod timed;
mod window;

pub use game::{Game, Size, size};

#[doc(hidden)]
pub use {
    band::Confidence,
    certificate::{Certificate, Report, over_whole_cells},
    course::{Course, Onward},
    excerpt::{Excerpt, Wanted},
    game::Twins,
    points::{Asked, bounds_at},
    refine::{Halving, check_refinable, refine},
    schemes::{Task, needs_no_game},
    surface::{Rows, Surface},
    timed::Moment,
};

//! A `Problem` in, an [`Answer`] out: sizes, building, solving, the choice of a policy, the controller and rollouts.
//!
//! Programs use these types through the crate `safeset`.

mod adversary;
mod allowed;
mod answer;
mod budget;
mod build;
mod cells;
mod certified;
mod coarse;
mod controller;
mod details;
mod engine;
mod estimate;
mod finite;
mod guide;
mod intervals;
mod lookup;
mod method;
mod metrics;
mod mission;
mod point;
mod policy;
mod progress;
mod rewards;
mod route;
mod samples;
mod simulate;
mod stepwise;
mod timed;
mod trade_off;
mod warnings;
mod watch;

pub use answer::{Answer, Status};
pub use engine::Engine;
pub use metrics::Metrics;
pub use point::PointBounds;
pub use progress::{Cancel, Phase, Progress};
pub use simulate::{Adversary, Simulation, Trial, Verdict};
pub use trade_off::CurvePoint;

#[doc(hidden)]
pub use {
    answer::keeps_controller,
    budget::{Budget, Footprint},
    build::{Built, with_model},
    details::Details,
    estimate::{Needs, Size},
    lookup::{place, succeeds_beyond, value_beyond},
    method::Attempt,
    point::{Proof, bounds_at},
    route::recipe,
    safeset_certified::{Excerpt, Rows, Wanted},
    simulate::{
        Check, Driver, KEPT, Opponent, Prediction, Rollouts, STEPS, Scoring, Tally, Task, Trajectory, spread, steps_of,
    },
    warnings::{probe, warnings},
    watch::{Monitor, on_threads},
};

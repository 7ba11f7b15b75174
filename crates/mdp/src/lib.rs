//! Finite Markov decision processes: the transitions interface, the Bellman operator with its sweeps, graph
//! passes and backward induction, and explicit model files. Nothing here knows of geometry.

mod compat;
mod components;
mod disturbed;
mod erosion;
mod explicit;
mod files;
mod graph;
mod induction;
mod intervals;
mod kernel;
mod level;
mod listed;
mod marks;
mod masks;
mod model;
mod operator;
mod parts;
mod permitted;
mod product;
mod relay;
mod replied;
mod row;
mod runners;
mod selected;
mod slots;
mod solution;
mod span;
mod state_set;
mod stopping;
mod survey;
mod sweep;
mod table;
mod transitions;
mod watch;
mod waves;
mod workers;

pub use compat::{waves, write_drn, write_prism};
pub use components::Quotient;
pub use erosion::{Eroded, Verdict, erode};
pub use explicit::Explicit;
pub use files::{Labelled, Labels, ReadError, Reader, RewardModel, Writer};
pub use graph::Support;
pub use induction::{Allowance, Attained, Decided, Induction, Values};
pub use kernel::{Choice, Exit, Kernel, Live};
pub use operator::{Operator, Ready, Sweeper};
pub use permitted::Permitted;
pub use row::Row;
pub use solution::{Bound, Bounds, Question, Solution, Status};
pub use span::{Span, copy_of, spans};
pub use state_set::StateSet;
pub use survey::{Candidate, Kept};
pub use sweep::Sweep;
#[doc(hidden)]
pub use table::{Only, Pass, Request, Table, Wanted, renamed};
pub use transitions::{Transitions, UnderPolicy};
pub use watch::{Progress, Stopped, Unbuilt, Watch, WorkSpace};
pub use workers::Workers;
#[doc(hidden)]
pub use {
    disturbed::Disturbed,
    files::{PrismRewards, reward_name},
    intervals::{IntervalRows, Intervals},
    kernel::best_expectation,
    level::level_run,
    listed::Listing,
    marks::{EachRun, Marks},
    model::{Bellman, Model},
    product::{Onward, Product},
    replied::{Replied, Replies},
    selected::Selected,
    slots::{NumberSlots, Slots},
    state_set::{Stamp, first_bit, set_bits},
    stopping::{Role, Stopping},
};

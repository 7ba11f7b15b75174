//! Turns a system on its grid into a finite MDP.
//!
//! States are the nodes, then a sink for failure and one for leaving through a `safe` boundary.

mod compat;
mod empty;
mod exact;
mod frame;
mod nodes;
mod plain;
mod samples;
mod shifted;
mod simd;
mod warnings;

use safeset_mdp::{Row, StateSet, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, System};

pub use compat::build;
pub use empty::{empty_sets, missed_parts};
pub use frame::SINKS;
pub use nodes::{Rewards, live_share, margins, question};
pub use warnings::{Warning, warnings};

use exact::Product;
use frame::Frame;
use plain::Plain;
use shifted::Shifted;

/// How the noise becomes probabilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The paper's: frequencies of nearest nodes over Monte Carlo draws.
    Sampled {
        /// The number of joint draws.
        samples: usize,
        /// Their seed.
        seed: u64,
        /// Whether each state and action has draws of its own.
        per_pair: bool,
    },
    /// The noise integrated over each cell.
    Exact,
}

/// The size of a model, estimated from a sample of its rows.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// State-action pairs within the constraint.
    pub pairs: f64,
    /// Successors of one pair.
    pub row: f64,
    /// Rough nanoseconds for one sweep over all pairs.
    pub sweep: f64,
    /// Bytes that the model needs in any case.
    pub least_bytes: f64,
    /// Further bytes that it takes if they fit its budget.
    pub stored_bytes: f64,
}

/// Estimates a model without building it, and says if `kind` does not apply to `system`.
pub fn size(system: &System, kind: Kind) -> Result<Size, Fault> {
    system.check_size()?;
    let frame = Frame { system, constraint: None };
    let (share, probes) = nodes::probe(system);
    let live = share * system.grid.nodes() as f64;
    let pairs = live * system.actions() as f64;
    let row_length = |mdp: &dyn Transitions| mdp.entries_per_state(&probes) / system.actions() as f64;
    let Kind::Sampled { samples, seed, per_pair } = kind else {
        return Ok(Product::new(frame)?.size(live, &probes));
    };
    let plain = Plain::new(frame, samples, seed, per_pair)?;
    let row = row_length(&plain);
    Ok(match plain.shared().and_then(|outcomes| Shifted::new(frame, outcomes)) {
        Some(shifted) => {
            let (least_bytes, stored_bytes) = shifted.bytes(pairs);
            Size { pairs, row, sweep: pairs * (1.0 + row / 8.0), least_bytes, stored_bytes }
        }
        None => Size {
            pairs,
            row,
            sweep: pairs * (row + plain.outcomes() as f64),
            least_bytes: 0.0,
            stored_bytes: pairs * (8.0 + 12.0 * row),
        },
    })
}

/// Where a model keeps its rows. The numbers are the same.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    Stored,
    /// Each is computed when it is needed.
    Computed,
}

/// Builds the MDP in which the nodes outside `constraint` are absorbing.
#[doc(hidden)]
pub fn build_watched<'a>(
    system: &'a System,
    kind: Kind,
    constraint: &'a StateSet,
    rows: Rows,
    watch: &Watch,
) -> Result<Box<dyn Transitions + 'a>, Unbuilt<Fault>> {
    system.check_size().map_err(Unbuilt::Fault)?;
    let frame = Frame { system, constraint: Some(constraint) };
    let Kind::Sampled { samples, seed, per_pair } = kind else {
        return Ok(Box::new(Product::new(frame).map_err(Unbuilt::Fault)?.prepare(rows, watch)?));
    };
    let plain = Plain::new(frame, samples, seed, per_pair).map_err(Unbuilt::Fault)?;
    match plain.shared().and_then(|outcomes| Shifted::new(frame, outcomes)?.prepare(rows, watch)) {
        Some(shifted) => Ok(Box::new(shifted)),
        // This is also where a cancelled build ends, and where a next state that is not a number gets its message.
        None => plain.prepare(rows, watch),
    }
}

/// Looks for a set or an update that has no value, at a sample of the nodes. Building sees them all.
pub fn probe_updates(system: &System) -> Result<(), Fault> {
    question(system, true, None)?;
    let plain = Plain::new(Frame { system, constraint: None }, 8, 0, false)?;
    let (mut stepper, mut row, last) = (plain::Stepper::default(), Row::default(), system.actions() - 1);
    let probes = nodes::probe(system).1.into_iter().take(1 + 1_000_000 / plain.outcomes());
    probes
        .flat_map(|node| [0, last / 2, last].map(|action| (node as usize, action)))
        .try_for_each(|(node, action)| plain.fill(&mut stepper, node, action, &mut row))
}

/// The row of a state that has no choice, if `state` is one.
fn absorbed(frame: Frame, state: usize, row: &mut Row) -> bool {
    row.absorb(state);
    let live = frame.is_live(state);
    if live {
        row.clear();
    }
    !live
}

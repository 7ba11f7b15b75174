//! Turns a system on its grid into a finite MDP.
//!
//! States are the nodes, then a sink for failure and one for leaving through a `safe` boundary.

mod allowed;
mod compat;
mod consulted;
mod empty;
mod exact;
mod frame;
mod lattice;
mod logged;
mod nodes;
mod plain;
mod recipe;
mod ruler;
mod samples;
mod shifted;
mod simd;
mod simulated;
mod stillness;
mod tally;
mod tuned;
mod warnings;

use safeset_mdp::{Row, StateSet, Transitions, Unbuilt, Watch};
use safeset_model::{Fault, Moves, System};

pub use allowed::Choices;
pub use compat::{build, size, warnings};
pub use empty::{empty_sets, missed_parts, missed_region};
pub use frame::SINKS;
pub use logged::{Coverage, bounded_log};
pub use nodes::{Rewards, live_share, margins, question, region};
pub use recipe::{Design, Kind, Recipe, Rounding};
pub use warnings::{Warning, artefacts, lost_steps};

use allowed::Restricted;
use exact::Product;
use frame::Frame;
use plain::Plain;
use samples::Sampler;
use shifted::Shifted;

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

/// Estimates a model without building it, and says if the `recipe` does not apply to `system`.
#[doc(hidden)]
pub fn estimate(system: &System, recipe: Recipe) -> Result<Size, Fault> {
    system.check_joint()?;
    consulted::tabulate(system)?;
    let frame = Frame::of(system).by(recipe);
    let (share, probes) = nodes::probe(system);
    let live = share * system.grid.nodes() as f64;
    let pairs = live * system.actions() as f64;
    match system.moves() {
        Some(Moves::Simulator(_)) => return simulated::size(frame, recipe, pairs, &probes),
        Some(Moves::Log(log)) => return Ok(logged::size(frame, log, pairs)),
        None => {}
    }
    let Some(sampler) = Sampler::of(system, recipe) else { return tuned::size(frame, live, &probes) };
    let plain = Plain::new(frame, &sampler)?;
    if plain.shared().is_some() && recipe.rounding == Rounding::Linear {
        return Product::sampled(frame, &sampler)?.size(live, &probes);
    }
    let row = plain.entries_per_state(&probes) / system.actions() as f64;
    Ok(match plain.shared().and_then(|outcomes| Shifted::new(frame, outcomes)) {
        Some(shifted) => shifted.size(pairs, row),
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

/// Builds the MDP of one step, in which the nodes outside `constraint` are absorbing.
///
/// A state has only the actions that the system allows there: see [`Transitions::listed`].
#[doc(hidden)]
pub fn build_watched<'a>(
    system: &'a System,
    recipe: impl Into<Recipe>,
    constraint: &'a StateSet,
    rows: Rows,
    watch: &Watch,
) -> Result<Box<dyn Transitions + 'a>, Unbuilt<Fault>> {
    system.check_joint().map_err(Unbuilt::Fault)?;
    let recipe = recipe.into();
    let frame = Frame { constraint: Some(constraint), ..Frame::of(system).by(recipe) };
    consulted::tabulate(system).map_err(Unbuilt::Fault)?;
    let choices = Choices::of(system, constraint, watch)?;
    let all: Box<dyn Transitions> = match (system.moves(), Sampler::of(system, recipe)) {
        (Some(Moves::Simulator(_)), _) => Box::new(simulated::build(frame, recipe, choices.as_ref(), watch)?),
        (Some(Moves::Log(log)), _) => Box::new(logged::build(frame, log, watch)?),
        (None, Some(sampler)) => build_sampled(frame, &sampler, rows, watch)?,
        (None, None) => tuned::build(frame, rows, watch)?,
    };
    Ok(match choices {
        Some(choices) => Box::new(Restricted { frame, all, choices }),
        None => all,
    })
}

fn build_sampled<'a>(
    frame: Frame<'a>,
    sampler: &Sampler<'a>,
    rows: Rows,
    watch: &Watch,
) -> Result<Box<dyn Transitions + 'a>, Unbuilt<Fault>> {
    let plain = Plain::new(frame, sampler).map_err(Unbuilt::Fault)?;
    if plain.shared().is_some() && frame.rounding == Rounding::Linear {
        return Ok(Box::new(Product::sampled(frame, sampler).map_err(Unbuilt::Fault)?.prepare(rows, watch)?));
    }
    match plain.shared().and_then(|outcomes| Shifted::new(frame, outcomes)?.prepare(rows, watch)) {
        Some(shifted) => Ok(Box::new(shifted)),
        // This is also where a cancelled build ends, and where a next state that is not a number gets its message.
        None => plain.prepare(rows, watch),
    }
}

/// The rows of a `sampled` recipe by their definition, for a test to hold the tuned ones to.
#[doc(hidden)]
pub fn plain_twin<'a>(system: &'a System, recipe: Recipe, constraint: &'a StateSet) -> Option<impl Transitions + 'a> {
    let frame = Frame { constraint: Some(constraint), ..Frame::of(system).by(recipe) };
    Plain::new(frame, &Sampler::of(system, recipe)?).ok()
}

/// Likewise the rows of `exact`, each integrated by itself.
#[doc(hidden)]
pub fn exact_twin<'a>(system: &'a System, constraint: &'a StateSet) -> Option<impl Transitions + 'a> {
    Product::exact(Frame { constraint: Some(constraint), ..Frame::of(system) }).ok()
}

/// Looks for a set or an update that has no value, at a sample of the nodes. Building sees them all.
pub fn probe_updates(system: &System) -> Result<(), Fault> {
    let system = &*system.joint();
    question(system, true, None)?;
    let plain = Plain::new(Frame::of(system), &Sampler::few(system))?;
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

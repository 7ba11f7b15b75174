//! Warnings about results that would be artefacts of the abstraction.

use safeset_model::{Law, System};

use crate::samples::{Sampler, densities};
use crate::{Kind, Recipe, Rounding, exact, stillness};

/// The share of the steps from which an axis that is held still gets a warning.
const MUCH: f64 = 0.2;

/// A noise that moves an axis only this seldom does not keep it from being held.
const RARE: f64 = 1e-3;

const DIFFUSION: &str = "`rounding: linear` spreads each step a little, so with no horizon states may look unsafe that \
    are safe forever; set a finite `horizon`";

/// A reason to distrust a result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Warning {
    /// Samples of an unbounded noise make states look safe forever.
    #[error(
        "the noise `{0}` is unbounded, so usually nothing is safe forever, whatever the samples say; set a finite `horizon`, or bound the noise"
    )]
    Unbounded(String),
    /// The samples of a bounded noise stop short of its ends.
    #[error(
        "the samples miss the ends of the bounded noise `{noise}`, so states may look surely safe that are not; use `abstraction: {{kind: {instead}}}`"
    )]
    MissedEnds {
        /// The noise.
        noise: String,
        /// The abstraction that sees them.
        instead: &'static str,
    },
    /// Every step along an axis rounds back to where it started.
    #[error(
        "the grid freezes `{state}`: a step changes it by at most {step:.2e}, less than half a cell, so it looks safer than it is; give it at least {points} points, or use `rounding: linear`"
    )]
    Frozen {
        /// The state.
        state: String,
        /// Its largest step.
        step: f64,
        /// The points on which that step is a whole cell.
        points: f64,
    },
}

/// The reasons to distrust a model of `system`. `forever` says that the horizon is infinite.
#[doc(hidden)]
pub fn artefacts(system: &System, recipe: Recipe, reach_avoid: bool, forever: bool) -> Vec<String> {
    let system = &*system.joint();
    let typed = typed(system, recipe, reach_avoid, forever);
    let mut warnings: Vec<String> = typed.iter().map(Warning::to_string).collect();
    if recipe.rounding == Rounding::Linear {
        warnings.extend((forever && !reach_avoid).then(|| DIFFUSION.into()));
        return warnings;
    }
    let usual = usual_ranges(system, recipe);
    let sample = stillness::sample(system, stillness::PROBES);
    for axis in real_axes(system) {
        let name = &system.states[axis].name;
        let is_frozen = typed.iter().any(|warning| matches!(warning, Warning::Frozen { state, .. } if state == name));
        let share = if is_frozen { 0.0 } else { stillness::share(system, axis, &usual, &sample) };
        if share >= MUCH {
            warnings.push(format!(
                "the grid holds `{name}` still in {:.0}% of the steps, which move it by less than half a cell, so it may look safer than it is; use `rounding: linear`, or give it more points",
                100.0 * share
            ));
        }
    }
    warnings
}

/// Roughly the greatest share of the steps along any axis that the grid rounds to none.
#[doc(hidden)]
pub fn lost_steps(system: &System, recipe: Recipe) -> f64 {
    if recipe.rounding != Rounding::Nearest {
        return 0.0;
    }
    let system = &*system.joint();
    let usual = usual_ranges(system, recipe);
    let sample = stillness::sample(system, stillness::PROBES / 2);
    real_axes(system).map(|axis| stillness::share(system, axis, &usual, &sample)).fold(0.0, f64::max)
}

fn usual_ranges(system: &System, recipe: Recipe) -> Vec<(f64, f64)> {
    ranges(system, recipe, |law| (law.quantile(RARE), law.quantile(1.0 - RARE)))
}

/// Those of them that the released type can express.
pub(crate) fn typed(system: &System, recipe: Recipe, reach_avoid: bool, forever: bool) -> Vec<Warning> {
    let ranges = ranges(system, recipe, Law::bulk);
    let mut warnings = Vec::new();
    for ((variable, law), &seen) in densities(system).zip(&ranges) {
        let (noise, (low, high)) = (system.variables[variable].clone(), law.support());
        let missed = match recipe.kind {
            Kind::Exact => false,
            Kind::Sampled { per_pair: false, .. } => seen != (low, high),
            Kind::Sampled { samples, .. } => {
                law.atoms().iter().any(|atom| (1.0 - atom.unwrap_or(0.0)).powf(samples as f64) > 1e-6)
            }
        };
        if (high - low).is_infinite() {
            warnings.extend((forever && (missed || !reach_avoid)).then_some(Warning::Unbounded(noise)));
        } else if missed {
            let instead = if exact::applies(system) { "exact" } else { "certified" };
            warnings.push(Warning::MissedEnds { noise, instead });
        }
    }
    if recipe.rounding == Rounding::Nearest {
        warnings.extend(real_axes(system).filter_map(|axis| stillness::frozen(system, axis, &ranges)));
    }
    warnings
}

fn real_axes(system: &System) -> impl Iterator<Item = usize> {
    (0..system.states.len()).filter(|&axis| !system.grid.axes()[axis].is_integer())
}

/// For each density, the range of the draws that all pairs share, or else what is taken `of_law`.
fn ranges(system: &System, recipe: Recipe, of_law: impl Fn(&Law) -> (f64, f64)) -> Vec<(f64, f64)> {
    let Some(sampler) = Sampler::of(system, recipe).filter(|sampler| !sampler.is_per_pair) else {
        return densities(system).map(|(_, law)| of_law(law)).collect();
    };
    let range = |column: &Vec<f64>| {
        column.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)))
    };
    sampler.drawn(0).columns.iter().map(range).collect()
}

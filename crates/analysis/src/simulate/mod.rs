//! Rolls out the continuous system, and sets the outcome against the prediction.

mod interval;
mod rollout;
mod verdict;

use safeset_grid::Place;
use safeset_manifest::Method;
use serde::Serialize;

use crate::export::guarded_controller;
use crate::results::Slot;
use crate::{Error, Results, Selection, figures, query, refuse};
pub(crate) use rollout::{Driver, Rollouts, Tally};

pub(crate) const STEPS: usize = 1000;
const MOST_STEPS: usize = 100_000_000;
const MOST_ROLLOUTS: usize = 100_000_000;

/// What to simulate.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// The start, as in `x=1,v=0.5`, or `sure` for nodes spread over the sure set. By default the
    /// system's `initial`, and without one `sure`.
    pub from: Option<String>,
    /// By default the horizon, and without one 1,000.
    pub steps: Option<usize>,
    /// The number of rollouts.
    pub rollouts: usize,
    /// The seed of their noise, which is never the noise that a run sampled.
    pub seed: u64,
    /// Laws `u=EXPR` to use in place of the run's policy.
    pub feedback: Vec<String>,
    /// Whether those pass through the run's safety filter.
    pub filter: bool,
    /// Whether to draw the trajectories.
    pub draw: bool,
}

/// The outcome of many rollouts.
#[derive(Clone, Debug, Serialize)]
pub struct Simulation {
    run_id: String,
    specification: &'static str,
    rollouts: usize,
    steps: usize,
    successes: usize,
    /// Reach-avoid rollouts that had neither arrived nor failed at the last step.
    unfinished: usize,
    rate: f64,
    ci_low: f64,
    ci_high: f64,
    /// None for the baseline, whose value is no probability.
    predicted: Option<f64>,
    predicted_upper: Option<f64>,
    agrees: Option<bool>,
    interventions: Option<u64>,
    intervention_rate: Option<f64>,
    mean_reward: Option<f64>,
    verdict: String,
    #[serde(skip)]
    start: String,
    /// What a user of it should know.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The figure that was drawn.
    #[serde(skip)]
    pub figure: Option<std::path::PathBuf>,
}

/// The discount by which rollouts of `slots` are scored: that of a `safe-optimal` one, or its default.
pub(crate) fn discount(slots: &[Slot]) -> f64 {
    let own = |slot: &Slot| if let Method::SafeOptimal(discount) = slot.run.method { Some(discount) } else { None };
    slots.iter().find_map(own).unwrap_or(safeset_manifest::DISCOUNT)
}

/// Start points: `from`, or else the system's own, or else up to `most` nodes spread over the sure set.
pub(crate) fn starts(slot: Slot, from: Option<&str>, most: usize) -> Result<Vec<Vec<f64>>, Error> {
    let instance = slot.instance("a simulation")?;
    match (from, &instance.system.initial) {
        (Some("sure"), _) | (None, None) => {}
        (Some(from), _) => return Ok(vec![instance.point("--from", from)?]),
        (None, Some(initial)) => return Ok(vec![initial.clone()]),
    }
    let table = slot.values(Some(&["safe"]), None)?;
    let sure: Vec<usize> =
        table.flags("safe").iter().enumerate().filter(|(_, safe)| **safe).map(|(node, _)| node).collect();
    if sure.is_empty() {
        return Err(refuse("no state is surely safe, so there is nowhere to start; give a start with --from"));
    }
    let count = most.min(sure.len());
    let point = |pick: usize| {
        let mut point = vec![0.0; instance.system.states.len()];
        instance.system.grid.write_point(sure[(2 * pick + 1) * sure.len() / (2 * count)], &mut point);
        point
    };
    Ok((0..count).map(point).collect())
}

/// What drives the system in a trial of `slot`.
pub(crate) fn driver(
    slot: Slot,
    feedback: &[String],
    filter: bool,
    warnings: &mut Vec<String>,
) -> Result<Driver, Error> {
    let laws = if feedback.is_empty() {
        slot.run.feedback()
    } else {
        Some(slot.instance("a simulation")?.feedback(feedback)?)
    };
    Ok(match laws {
        Some([proposed, _]) if filter => Driver::Filtered(proposed, guarded_controller(slot, "a filter", warnings)?),
        Some([_, applied]) => Driver::Feedback(applied),
        None if filter => return Err(refuse("--filter needs a law to filter, such as --feedback 'u=-x'")),
        None => Driver::Policy(slot.controller()?),
    })
}

/// Simulates the one selected run.
pub fn simulate(results: &Results, selection: &Selection, trial: &Trial) -> Result<Simulation, Error> {
    let slot = selection.single(results)?;
    let (instance, run) = (slot.instance("a simulation")?, slot.run);
    let steps = trial.steps.or(run.horizon).unwrap_or(STEPS);
    if let Some(horizon) = run.horizon.filter(|&horizon| steps > horizon) {
        return Err(refuse(format!("the run's horizon is {horizon}, so it says nothing of {steps} steps")));
    }
    if steps > MOST_STEPS || !(1..=MOST_ROLLOUTS).contains(&trial.rollouts) {
        return Err(refuse(format!(
            "the rollouts must number from 1 to {MOST_ROLLOUTS}, and their steps at most {MOST_STEPS}"
        )));
    }
    let mut warnings = slot.cautions();
    let driver = driver(slot, &trial.feedback, trial.filter, &mut warnings)?;
    let starts = starts(slot, trial.from.as_deref(), trial.rollouts)?;
    let rollouts = Rollouts {
        instance,
        reach_avoid: run.reach_avoid,
        driver: &driver,
        starts: &starts,
        steps,
        seed: trial.seed,
        discount: discount(&[slot]),
    };
    let tally = rollouts.run(trial.rollouts)?;

    let table = slot.values(Some(if run.is_certified() { &["value", "upper"] } else { &["value"] }), None)?;
    let mean = |values: &[f64]| {
        let value = |start: &Vec<f64>| match query::place(&instance.system.grid, start) {
            Place::Node(node) => values[node],
            beyond => f64::from(query::succeeds(&slot, beyond)),
        };
        (!values.is_empty() && !run.is_mdr()).then(|| starts.iter().map(value).sum::<f64>() / starts.len() as f64)
    };
    let (ci_low, ci_high) = interval::clopper_pearson(tally.successes, trial.rollouts);
    let coordinates = || {
        instance
            .system
            .states
            .iter()
            .zip(&starts[0])
            .map(|(state, x)| format!("{} = {x}", state.name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut simulation = Simulation {
        run_id: slot.id.into(),
        specification: if run.reach_avoid { "reach-avoid" } else { "safety" },
        rollouts: trial.rollouts,
        steps,
        successes: tally.successes,
        unfinished: tally.unfinished,
        rate: tally.successes as f64 / trial.rollouts as f64,
        ci_low,
        ci_high,
        predicted: mean(table.reals("value")),
        predicted_upper: mean(table.reals("upper")),
        agrees: None,
        interventions: trial.filter.then_some(tally.overrides),
        intervention_rate: trial.filter.then(|| tally.intervention_rate()),
        mean_reward: instance.system.reward.map(|_| tally.reward / trial.rollouts as f64),
        verdict: String::new(),
        start: if starts.len() == 1 {
            coordinates()
        } else {
            format!("{} nodes spread over the sure set", starts.len())
        },
        warnings,
        figure: None,
    };
    simulation.judge(run, trial);
    if trial.draw {
        match figures::save_trajectories(results, slot, &tally) {
            Ok(path) => simulation.figure = Some(path),
            Err(error) => simulation.warnings.push(format!("the trajectories were not drawn: {error}")),
        }
    }
    Ok(simulation)
}

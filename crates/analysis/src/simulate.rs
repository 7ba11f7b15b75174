//! Simulates a stored run, and words the outcome.

use std::path::PathBuf;

use safeset_columns::Field;
use safeset_engine::{Adversary, Driver, Monitor, Prediction, Rollouts, Scoring, Task, steps_of};
use safeset_results::digits::significant;
use safeset_results::{Slot, bounds_at, refuse, rollouts};
use safeset_store::Row;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{Error, Results, Selection};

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
#[derive(Clone, Debug)]
pub struct Simulation {
    run_id: String,
    specification: &'static str,
    /// What the successes did.
    verb: &'static str,
    /// Where they started, in words.
    start: String,
    /// Who picked the disturbances, if there are any.
    adversary: Option<&'static str>,
    scoring: Scoring,
    outcome: safeset_engine::Simulation,
    /// What a user of it should know.
    pub warnings: Vec<String>,
    /// The figure that was drawn.
    pub figure: Option<PathBuf>,
}

/// Simulates the one selected run.
pub fn simulate(results: &Results, selection: &Selection, trial: &Trial) -> Result<Simulation, Error> {
    Ok(simulate_slot(&results.0, selection.single(&results.0)?, trial, None)?)
}

/// The same for a system with disturbances, against the `adversary` of your choice.
pub fn simulate_against(
    results: &Results,
    selection: &Selection,
    trial: &Trial,
    adversary: Adversary,
) -> Result<Simulation, Error> {
    Ok(simulate_slot(&results.0, selection.single(&results.0)?, trial, Some(adversary))?)
}

fn simulate_slot(
    results: &safeset_results::Results,
    slot: Slot,
    trial: &Trial,
    adversary: Option<Adversary>,
) -> Result<Simulation, safeset_results::Error> {
    let problem = slot.problem("a simulation")?;
    let system = slot.system("a simulation")?;
    let mut warnings = slot.cautions();
    let rollouts = Rollouts {
        system: &system,
        task: Task::of(&problem),
        count: trial.rollouts,
        steps: steps_of(&problem, trial.steps, trial.rollouts)?,
        driver: &driver(slot, trial, &mut warnings)?,
        opponent: &rollouts::opponent(slot, adversary)?,
        starts: &rollouts::starts(slot, trial.from.as_deref(), trial.rollouts)?,
        seed: trial.seed,
        scoring: rollouts::scoring(&[slot]),
    };
    let tally = rollouts.run(Monitor::default())?;

    // With a `gap`, the user's cells are far wider than the mesh's, and their bounds say much less than a point's.
    let columns: &[Field] = match slot.run.gap() {
        Some(_) => &[Field::NodeLower, Field::NodeUpper],
        None if slot.run.is_certified() => &[Field::Value, Field::Upper],
        None => &[Field::Value],
    };
    let table = slot.read(columns)?;
    let rewards = slot.run.safety().map(|_| slot.read(&[Field::Reward])).transpose()?;
    let prediction = Prediction {
        problem: &problem,
        values: table.reals(columns[0].name()),
        upper: columns.get(1).map(|upper| table.reals(upper.name())),
        rewards: rewards.as_ref().map(|table| table.reals(Field::Reward.name())),
        at_start: match rollouts.starts {
            [only] if slot.run.gap().is_some() => Some(bounds_at(results, slot, only)?),
            _ => None,
        },
    };
    let outcome = safeset_engine::Simulation::new(&rollouts, &tally, &prediction);

    let mut figure = None;
    if trial.draw {
        match safeset_figures::save_trajectories(results, slot, &tally, &mut warnings) {
            Ok(path) => figure = Some(path),
            Err(error) => warnings.push(format!("the trajectories were not drawn: {error}")),
        }
    }
    let start = describe_starts(&system.states(), rollouts.starts);
    let name = if adversary == Some(Adversary::Random) { "random" } else { "worst" };
    let adversary = system.dynamics().is_disturbed().then_some(name);
    Ok(Simulation {
        run_id: slot.id.into(),
        specification: slot.run.kind(),
        verb: rollouts.task.verb(),
        start,
        adversary,
        scoring: rollouts.scoring,
        outcome,
        warnings,
        figure,
    })
}

fn driver(slot: Slot, trial: &Trial, warnings: &mut Vec<String>) -> Result<Driver, safeset_results::Error> {
    if trial.filter && slot.run.safety().is_some() {
        return Err(refuse(
            "a run of `trade-off` has no filter, as its level holds only for its own inputs; filter by a run of `avr`",
        ));
    }
    if trial.feedback.is_empty() {
        if !trial.filter {
            return rollouts::own_driver(slot);
        }
        if slot.run.feedback().is_some() {
            slot.guarded_controller("a filter", warnings)?;
        }
        return Err(refuse("--filter needs a law to filter, such as --feedback 'u=-x'"));
    }
    let laws = slot.instance("a simulation")?.parse_laws(&trial.feedback)?;
    Ok(if trial.filter {
        Driver::Filtered(laws.proposed(), slot.guarded_controller("a filter", warnings)?)
    } else {
        Driver::OtherLaw(laws.applied())
    })
}

fn describe_starts(states: &[&str], starts: &[Vec<f64>]) -> String {
    let [only] = starts else { return format!("{} nodes spread over the sure set", starts.len()) };
    let coordinates: Vec<String> = states.iter().zip(only).map(|(name, x)| format!("{name} = {x}")).collect();
    coordinates.join(", ")
}

impl Simulation {
    fn object(&self) -> Value {
        let mut cells = Row::from_iter([
            ("run_id".into(), json!(self.run_id)),
            ("specification".into(), json!(self.specification)),
            ("adversary".into(), json!(self.adversary)),
        ]);
        cells.extend(rollouts::cells(&self.outcome));
        cells.into()
    }

    /// One object.
    pub fn json(&self) -> String {
        format!("{:#}\n", self.object())
    }

    /// A few lines.
    pub fn text(&self) -> String {
        let outcome = &self.outcome;
        let share = |share: f64| significant(share, 4);
        let mut text = String::new();
        let mut line = |name: &str, rest: String| text += &format!("{name:11}{rest}\n");

        line("rollouts", format!("{} of {} steps, from {}", outcome.rollouts, outcome.steps, self.start));
        if let Some(adversary) = self.adversary {
            line("adversary", adversary.into());
        }
        let interval = format!("95% interval {} to {}", share(outcome.ci_low), share(outcome.ci_high));
        line(self.verb, format!("{}, a rate of {} ({interval})", outcome.successes, share(outcome.rate)));
        if outcome.unfinished > 0 {
            line("unfinished", outcome.unfinished.to_string());
        }
        match (outcome.predicted, outcome.predicted_upper) {
            (Some(lower), Some(upper)) => {
                line("predicted", format!("at least {} and at most {} (certified)", share(lower), share(upper)));
            }
            (Some(predicted), None) => line("predicted", share(predicted)),
            (None, _) => {}
        }
        if let Some(rate) = outcome.intervention_rate {
            line("filter", format!("intervened in {}% of the steps", significant(100.0 * rate, 3)));
        }
        if let (Some(reward), Some(margin)) = (outcome.mean_reward, outcome.reward_margin) {
            let interval = format!("95% interval {} to {}", share(reward - margin), share(reward + margin));
            line("reward", format!("{} on average, {} ({interval})", share(reward), self.scoring.words()));
        }
        if let Some(predicted) = outcome.predicted_reward {
            line("predicted", share(predicted));
        }
        format!("{text}{}\n", outcome.verdict)
    }
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.object().serialize(serializer)
    }
}

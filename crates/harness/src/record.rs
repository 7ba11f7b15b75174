//! Stores a run: its record, beside its files.

use safeset_columns::Field;
use safeset_engine::{Answer, Status};
use safeset_store::{ADVERSARY, CONTROLLER, Record, Row, Scratch, Staged, level_sizes};
use serde_json::Value;

use crate::tables::Tables;
use crate::{Error, Plan};

fn row<const N: usize>(cells: [(impl Into<String>, Value); N]) -> Row {
    cells.into_iter().map(|(column, cell)| (column.into(), cell)).collect()
}

fn blank(plan: &Plan, index: usize) -> Record {
    let run = plan.run(index);
    Record {
        run_id: plan.ids[index].clone(),
        version: env!("CARGO_PKG_VERSION").into(),
        settings: run.settings(),
        tolerance: run.tolerance,
        machine: row([
            ("processor", safeset_machine::processor().into()),
            ("os", std::env::consts::OS.into()),
            ("architecture", std::env::consts::ARCH.into()),
            ("threads", rayon::current_num_threads().into()),
        ]),
        ..Record::default()
    }
}

/// The status and the metrics of an answer, by column.
pub fn outcome(answer: &Answer) -> Row {
    let metrics = answer.metrics();
    let mut outcome = row([
        (Field::Status, answer.status().to_string().into()),
        (Field::ErrorBound, answer.error_bound().into()),
        (Field::Iterations, metrics.iterations.into()),
        (Field::ConstraintStates, metrics.constraint_states.into()),
        (Field::MeanValue, metrics.mean_value.into()),
        (Field::InitialValue, metrics.initial_value.into()),
        (Field::SafeStates, metrics.safe_states.into()),
        (Field::SafeVolume, metrics.safe_volume.into()),
        (Field::BuildSeconds, metrics.build_seconds.into()),
        (Field::SolveSeconds, metrics.solve_seconds.into()),
        (Field::PolicySeconds, metrics.policy_seconds.into()),
    ]);
    if let Some(report) = &answer.details().report {
        outcome.insert(Field::MeanGap.into(), metrics.mean_gap.into());
        outcome.insert(Field::InitialLower.into(), metrics.initial_lower.into());
        outcome.insert(Field::SamplesToHalve.into(), metrics.samples_to_halve.into());
        outcome.insert(Field::Mesh.into(), report.later.as_ref().map(|later| later.mesh().shape()).into());
    }
    if answer.details().report.is_some() || metrics.initial_upper.is_some() {
        outcome.insert(Field::InitialUpper.into(), metrics.initial_upper.into());
    }
    if let Some(untried) = metrics.untried {
        outcome.insert(Field::Untried.into(), untried.into());
    }
    if let Some(program) = &answer.details().program {
        outcome.insert(Field::LpObjective.into(), program.objective.into());
    }
    if let Some(bound) = metrics.reward_error_bound {
        outcome.insert(Field::RewardErrorBound.into(), bound.into());
    }
    if answer.rewards().is_some() {
        outcome.insert(Field::InitialReward.into(), metrics.initial_reward.into());
        outcome.insert(Field::MeanReward.into(), metrics.mean_reward.into());
    }
    if let Some(probability) = metrics.bold_probability {
        outcome.insert(Field::RewardUpper.into(), metrics.reward_upper.into());
        outcome.insert(Field::BoldProbability.into(), probability.into());
    }
    outcome
}

pub(crate) fn write(scratch: &Scratch, plan: &Plan, index: usize, answer: &Answer) -> Result<Record, Error> {
    let mut record = Record {
        outcome: outcome(answer),
        message: answer.message(),
        warnings: answer.warnings().to_vec(),
        ..blank(plan, index)
    };
    if let Some(model) = answer.problem().model() {
        record.settings.insert(Field::States.into(), model.states().into());
        record.settings.insert(Field::Actions.into(), model.most_actions().into());
    }
    let staged = scratch.stage(&record.run_id)?;
    // The levels and the controllers are work for one thread, while the others start on the tables.
    let the_rest = || {
        if !answer.problem().settings().is_mdr() {
            let sure = answer.metrics().safe_states as u64;
            record.levels = level_sizes(answer.values(), sure, &plan.experiment.alphas, record.tolerance);
        }
        write_controllers(&staged, answer)
    };
    let (tables, controllers) = rayon::join(|| Tables::of(answer).write(&staged), the_rest);
    tables.and(controllers)?;
    Ok(staged.commit(record)?)
}

fn write_controllers(staged: &Staged, answer: &Answer) -> Result<(), safeset_store::Error> {
    match &answer.details().controller {
        // The bounds at a point need one of its rules.
        Some(controller) if controller.is_certified() => {
            staged.stream_in_parts(CONTROLLER, |file| controller.write_to(file))?;
        }
        Some(controller) => staged.stream(CONTROLLER, |file| controller.write_to(file))?,
        None => {}
    }
    answer.adversary().map_or(Ok(()), |adversary| staged.stream(ADVERSARY, |file| adversary.write_to(file)))
}

/// Stores a run that could not be built.
pub(crate) fn write_failure(
    scratch: &Scratch,
    plan: &Plan,
    index: usize,
    fault: &safeset_manifest::Error,
) -> Result<Record, Error> {
    let record = Record {
        outcome: row([(Field::Status, Status::Failed.to_string().into())]),
        message: Some(fault.to_string()),
        ..blank(plan, index)
    };
    Ok(scratch.stage(&record.run_id)?.commit(record)?)
}

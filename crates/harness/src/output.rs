//! Stores an answer: its tables, its controller and its record.

use std::ops::Range;

use safeset_grid::Place;
use safeset_manifest::{Imported, Method, Run};
use safeset_mdp::{StateSet, Status, Transitions};
use safeset_model::System;
use safeset_solvers_avr::Earnings;
use safeset_store::{CONTROLLER, Column, Record, Row, Scratch, Staged, Table, VALUES, level_sizes};
use serde_json::Value;

use crate::answer::{Answer, most_actions};
use crate::{Error, Plan, controller};

fn row<const N: usize>(cells: [(&str, Value); N]) -> Row {
    cells.into_iter().map(|(column, cell)| (column.to_owned(), cell)).collect()
}

/// What the states of a run are.
#[derive(Clone, Copy)]
enum States<'a> {
    Nodes(&'a System),
    Numbered(&'a Imported),
}

struct Output<'a> {
    run: &'a Run,
    answer: &'a Answer,
    states: States<'a>,
    /// The states without the sinks.
    count: usize,
    acting: StateSet,
}

fn wholes(numbers: impl Iterator<Item = usize>) -> Column {
    Column::Whole(numbers.map(|number| Some(number as i64)).collect())
}

impl Output<'_> {
    /// Adds the columns that say what is done at each pair of a step and a state.
    fn push_policy(&self, table: &mut Table, pairs: impl Iterator<Item = (usize, usize)> + Clone) {
        let actions = pairs.clone().map(|(step, state)| {
            self.acting.contains(state).then(|| (state, self.answer.solution.policy[step][state] as usize))
        });
        match (self.states, &self.run.method) {
            (States::Numbered(imported), _) => {
                table.push(
                    "action",
                    Column::Whole(actions.clone().map(|pair| pair.map(|pair| pair.1 as i64)).collect()),
                );
                if imported.model.has_action_names() {
                    table.push(
                        "action_name",
                        Column::Text(
                            actions
                                .map(|pair| imported.model.action_name(pair?.0, pair?.1).map(str::to_owned))
                                .collect(),
                        ),
                    );
                }
            }
            (States::Nodes(system), Method::Feedback { applied, .. }) => {
                let (mut point, mut registers) = (vec![0.0; system.states.len()], Vec::new());
                for (i, input) in system.inputs.iter().enumerate() {
                    let mut apply = |node| {
                        system.grid.write_point(node, &mut point);
                        applied.evaluate(&point, &mut registers)[i]
                    };
                    table.push(
                        format!("input_{}", input.name),
                        Column::Real(actions.clone().map(|pair| pair.map_or(f64::NAN, |pair| apply(pair.0))).collect()),
                    );
                }
            }
            (States::Nodes(system), _) => {
                for (input, values) in system.inputs.iter().zip(system.input_columns()) {
                    table.push(
                        format!("input_{}", input.name),
                        Column::Real(
                            actions.clone().map(|pair| pair.map_or(f64::NAN, |pair| values[pair.1])).collect(),
                        ),
                    );
                }
            }
        }
    }

    fn values(&self, rows: Range<usize>) -> Table {
        let (Answer { question, solution, earnings, .. }, mut table) = (self.answer, Table::default());
        match self.states {
            States::Numbered(_) => table.push("state", wholes(rows.clone())),
            States::Nodes(System { states, grid, .. }) => {
                for (axis, state) in states.iter().enumerate() {
                    table.push(
                        format!("state_{}", state.name),
                        Column::Real(rows.clone().map(|node| grid.axes()[axis].node(grid.index(node, axis))).collect()),
                    );
                }
            }
        }
        let members = |set: &StateSet| Column::Flag(rows.clone().map(|state| set.contains(state)).collect());
        table.push("in_constraint", members(&question.constraint));
        table.push("value", Column::Real(solution.value[rows.clone()].to_vec()));
        table.push("safe", members(&solution.sure));
        self.push_policy(&mut table, rows.clone().map(|state| (0, state)));
        if let Some(bounds) = solution.bounds.as_ref().filter(|_| self.run.is_certified()) {
            table.push("upper", Column::Real(bounds.upper[rows.clone()].to_vec()));
        }
        if let Some(earnings) = earnings {
            table.push("reward", Column::Real(earnings.reward[rows].to_vec()));
        }
        table
    }

    /// The policy at every step, and what a linear program found besides the gain.
    fn write_extras(&self, staged: &mut Staged) -> Result<(), Error> {
        let Answer { solution, program, actions, controller, .. } = self.answer;
        if self.run.horizon.is_some_and(|steps| steps == solution.policy.len())
            && !matches!(self.run.method, Method::Feedback { .. })
        {
            staged.table("policy.parquet", solution.policy.len() * self.count, |rows| {
                let pairs = rows.map(|row| (row / self.count, row % self.count));
                let mut table = Table(vec![
                    ("step".into(), wholes(pairs.clone().map(|pair| pair.0))),
                    ("state".into(), wholes(pairs.clone().map(|pair| pair.1))),
                ]);
                self.push_policy(&mut table, pairs);
                table
            })?;
        }
        if let Some(bias) = program.as_ref().map(|program| &program.bias).filter(|bias| !bias.is_empty()) {
            staged.table("bias.parquet", self.count, |rows| {
                Table(vec![("state".into(), wholes(rows.clone())), ("h".into(), Column::Real(bias[rows].to_vec()))])
            })?;
        }
        if let Some(occupation) =
            program.as_ref().map(|program| &program.occupation).filter(|occupation| !occupation.is_empty())
        {
            let pairs: Vec<_> = actions
                .iter()
                .enumerate()
                .flat_map(|(state, &actions)| (0..actions).map(move |action| [state, action]))
                .collect();
            staged.table("dual.parquet", pairs.len(), |rows| {
                let numbers = ["state", "action"]
                    .into_iter()
                    .enumerate()
                    .map(|(i, name)| (name.into(), wholes(pairs[rows.clone()].iter().map(|pair| pair[i]))));
                let measures = ["z", "y"].into_iter().enumerate().map(|(i, name)| {
                    (name.into(), Column::Real(occupation[rows.clone()].iter().map(|pair| pair[i]).collect()))
                });
                Table(numbers.chain(measures).collect())
            })?;
        }
        Ok(controller.as_ref().map_or(Ok(()), |controller| staged.bytes(CONTROLLER, &controller.to_bytes()))?)
    }

    fn outcome(&self, sure: usize) -> Row {
        let Answer { question, solution, program, earnings, seconds, .. } = self.answer;
        let (initial, volume) = match self.states {
            States::Numbered(imported) => {
                (if let &[only] = imported.initial() { Some(only as usize) } else { None }, None)
            }
            States::Nodes(system) => (
                system.initial.as_ref().and_then(|point| {
                    if let Place::Node(node) = system.grid.nearest(point) { Some(node) } else { None }
                }),
                Some(system.grid.volume(solution.sure.iter().take(sure))),
            ),
        };
        let status = match solution.status {
            Status::Converged => "converged",
            Status::TimeLimit => "time-limit",
            Status::Failed(_) => "failed",
        };
        // In blocks, so that ten million terms lose no digits.
        let total: f64 = solution.value[..self.count].chunks(4096).map(|block| block.iter().sum::<f64>()).sum();
        let mut outcome = row([
            ("status", status.into()),
            ("error_bound", solution.error_bound.into()),
            ("iterations", solution.iterations.into()),
            ("constraint_states", self.among(&question.constraint).into()),
            ("mean_value", (total / self.count as f64).into()),
            ("initial_value", initial.map(|state| solution.value[state]).into()),
            ("safe_states", sure.into()),
            ("safe_volume", volume.into()),
            ("build_seconds", seconds[0].into()),
            ("solve_seconds", seconds[1].into()),
            ("policy_seconds", seconds[2].into()),
        ]);
        outcome.extend(program.as_ref().map(|program| ("lp_objective".into(), program.objective.into())));
        outcome.extend(
            earnings
                .as_ref()
                .filter(|_| !self.run.is_certified())
                .map(|earnings| ("reward_error_bound".into(), earnings.error_bound.into())),
        );
        if let Some(Earnings { reward, .. }) = earnings {
            let on_sure = solution.sure.iter().take(sure).map(|state| reward[state]).sum::<f64>() / sure as f64;
            outcome.extend(row([
                ("initial_reward", initial.map(|state| reward[state]).into()),
                ("mean_reward", on_sure.into()),
            ]));
        }
        outcome
    }

    /// The members of a set that are not sinks.
    fn among(&self, set: &StateSet) -> usize {
        set.count() - (self.count..self.answer.solution.value.len()).filter(|&sink| set.contains(sink)).count()
    }
}

fn blank_record(plan: &Plan, index: usize) -> Record {
    let run = plan.run(index);
    let version = env!("CARGO_PKG_VERSION").into();
    Record {
        run_id: plan.ids[index].clone(),
        version,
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

pub(crate) fn write(scratch: &Scratch, plan: &Plan, index: usize, answer: &Answer) -> Result<Record, Error> {
    let (run, solution, mut record) = (plan.run(index), &answer.solution, blank_record(plan, index));
    let (states, count) = match run.instance() {
        Some(instance) => (States::Nodes(&instance.system), instance.system.grid.nodes()),
        None => {
            let imported = &plan.models[&run.model_key()].0;
            record.settings.extend(row([
                ("states", imported.model.mdp.states().into()),
                ("actions", most_actions(&imported.model.mdp).into()),
            ]));
            (States::Numbered(imported), imported.model.mdp.states())
        }
    };
    let output = Output { run, answer, states, count, acting: controller::acting(&answer.question, solution) };
    let mut staged = scratch.stage(&record.run_id)?;
    staged.table(VALUES, count, |rows| output.values(rows))?;
    output.write_extras(&mut staged)?;
    let sure = output.among(&solution.sure);
    record.outcome = output.outcome(sure);
    record.warnings.clone_from(&answer.warnings);
    if !run.is_mdr() {
        record.levels = level_sizes(&solution.value[..count], sure as u64, &plan.experiment.alphas, run.tolerance);
    }
    let cause = match &solution.status {
        Status::Converged => None,
        Status::TimeLimit => Some("it reached its time limit"),
        Status::Failed(cause) => Some(cause.as_str()),
    };
    record.message = cause.map(|cause| format!("{cause}; its values hold to within {:.1e}", solution.error_bound));
    Ok(staged.commit(record)?)
}

/// Stores a run that could not be built.
pub(crate) fn write_failure(
    scratch: &Scratch,
    plan: &Plan,
    index: usize,
    fault: &safeset_manifest::Error,
) -> Result<Record, Error> {
    let record = Record {
        outcome: row([("status", "failed".into())]),
        message: Some(fault.to_string()),
        ..blank_record(plan, index)
    };
    Ok(scratch.stage(&record.run_id)?.commit(record)?)
}

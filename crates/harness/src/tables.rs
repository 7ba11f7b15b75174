//! The tables of one run: its values, its policy, and what a linear program found besides the gain.

use std::ops::Range;

use safeset_columns::{Family, Field};
use safeset_control::Controller;
use safeset_engine::{Answer, CurvePoint, Details, Rows};
use safeset_grid::Grid;
use safeset_mdp::{Labelled, StateSet};
use safeset_model::{System, Tape};
use safeset_problem::{Basis, Problem};
use safeset_store::{CERTIFICATE, CURVE, Column, Error, STAGES, STEPS, Staged, Table, VALUES};

pub(crate) struct Tables<'a> {
    answer: &'a Answer,
    problem: &'a Problem,
    details: &'a Details,
    /// The states without the sinks.
    states: usize,
}

/// What the policy does in a state.
#[derive(Clone, Copy)]
struct Move {
    step: usize,
    state: usize,
    action: usize,
}

/// The columns in which a policy is written.
struct PolicyColumns {
    inputs: Family,
    action: Field,
    action_name: Field,
}

const OWN: PolicyColumns =
    PolicyColumns { inputs: Family::Input, action: Field::Action, action_name: Field::ActionName };
const BOLD: PolicyColumns =
    PolicyColumns { inputs: Family::BoldInput, action: Field::BoldAction, action_name: Field::BoldActionName };

fn wholes(numbers: impl Iterator<Item = usize>) -> Column {
    Column::Whole(numbers.map(|number| Some(number as i64)).collect())
}

/// Of some `nodes` on one `axis`, with no division for each.
fn coordinates(grid: &Grid, axis: usize, nodes: Range<usize>) -> Vec<f64> {
    let (own, stride) = (&grid.axes()[axis], grid.stride(axis));
    let mut coordinates = Vec::with_capacity(nodes.len());
    let mut index = grid.index(nodes.start, axis);
    let mut end = stride - nodes.start % stride;
    while coordinates.len() < nodes.len() {
        coordinates.resize(end.min(nodes.len()), own.node(index));
        index = if index + 1 == own.points() { 0 } else { index + 1 };
        end += stride;
    }
    coordinates
}

impl<'a> Tables<'a> {
    pub(crate) fn of(answer: &'a Answer) -> Self {
        let details = answer.details();
        Tables { answer, problem: answer.problem(), details, states: answer.metrics().states }
    }

    pub(crate) fn write(&self, staged: &Staged) -> Result<(), Error> {
        staged.large_table(VALUES, self.states, |rows| self.values(rows))?;
        let steps = self.details.steps();
        let staged_states = self.answer.stages() * self.states;
        if self.problem.horizon() == Some(steps) && !self.problem.settings().is_feedback() {
            staged.large_table("policy.parquet", steps * staged_states, |rows| self.policy(rows))?;
        }
        if self.problem.automaton().is_some() {
            staged.large_table(STAGES, staged_states, |rows| self.stages(rows))?;
        }
        if !self.details.moments.is_empty() {
            staged.large_table(STEPS, (1 + self.details.moments.len()) * self.states, |rows| self.steps(rows))?;
        }
        if let Some(system) = self.problem.system()
            && let Some(later) = self.details.report.as_ref().and_then(|report| report.later.as_ref())
        {
            let cells = later.known();
            staged.large_table(CERTIFICATE, cells.len(), |rows| {
                certificate(system.dynamics(), later.rows(&cells[rows]))
            })?;
        }
        if let Some(points) = self.answer.curve() {
            staged.large_table(CURVE, points.len(), |rows| curve(&points[rows]))?;
        }
        let Some(program) = &self.details.program else { return Ok(()) };
        if !program.bias.is_empty() {
            staged.large_table("bias.parquet", self.states, |rows| bias(&program.bias, rows))?;
        }
        if !program.occupation.is_empty() {
            let mut pairs = Vec::new();
            for (state, actions) in self.details.actions.iter().enumerate() {
                pairs.extend(actions.iter().map(|&action| Move { step: 0, state, action: action as usize }));
            }
            staged.large_table("dual.parquet", pairs.len(), |rows| {
                dual(&pairs[rows.clone()], &program.occupation[rows])
            })?;
        }
        Ok(())
    }

    pub(crate) fn values(&self, rows: Range<usize>) -> Table {
        let mut table = Table::default();
        match self.problem.basis() {
            Basis::Model(_) => table.push(Field::State, wholes(rows.clone())),
            Basis::System(system) => {
                let grid = system.grid();
                for (axis, name) in system.states().into_iter().enumerate() {
                    table.push(Family::State.column(name), Column::Real(coordinates(grid, axis, rows.clone())));
                }
            }
        }
        let members = |set: &StateSet| Column::Flag(rows.clone().map(|state| set.contains(state)).collect());
        let part = |values: &[f64]| Column::Real(values[rows.clone()].to_vec());
        table.push(Field::InConstraint, members(&self.details.question.constraint));
        table.push(Field::Value, part(self.answer.values()));
        table.push(Field::Safe, members(&self.details.solution.sure));
        // As `chosen`, without its divisions.
        let first_move = |state| Some(Move { step: 0, state, action: self.details.action(0, state)? });
        self.push_moves(&mut table, rows.clone().map(first_move).collect());
        if let Some(upper) = self.answer.upper() {
            table.push(Field::Upper, part(upper));
        }
        if let (Some(lower), Some(upper)) = (self.answer.node_lower(), self.answer.node_upper()) {
            table.push(Field::NodeLower, part(lower));
            table.push(Field::NodeUpper, part(upper));
        }
        if let Some(rewards) = self.answer.rewards() {
            table.push(Field::Reward, part(rewards));
        }
        table
    }

    /// The stage and the state of a row in a table that goes through the states of each stage.
    fn place(&self, row: usize) -> (usize, usize) {
        (row / self.states % self.answer.stages(), row % self.states)
    }

    /// With a row for each step, stage of a mission, and state.
    fn policy(&self, rows: Range<usize>) -> Table {
        let step = |row: usize| row / self.states / self.answer.stages();
        let mut table = Table::default();
        table.push(Field::Step, wholes(rows.clone().map(step)));
        if self.problem.automaton().is_some() {
            table.push(Field::Stage, wholes(rows.clone().map(|row| self.place(row).0)));
        }
        table.push(Field::State, wholes(rows.clone().map(|row| self.place(row).1)));
        self.push_moves(&mut table, rows.map(|row| self.chosen(step(row), row)).collect());
        table
    }

    /// With a row for each stage and state, at step 0.
    fn stages(&self, rows: Range<usize>) -> Table {
        let Details { question, solution, .. } = self.details;
        let places = || rows.clone().map(|row| self.place(row));
        let states = || places().map(|(stage, state)| self.details.at_stage(stage, state));
        let mut table = Table::default();
        table.push(Field::Stage, wholes(places().map(|(stage, _)| stage)));
        table.push(Field::State, wholes(places().map(|(_, state)| state)));
        table.push(
            Field::InConstraint,
            Column::Flag(states().map(|state| question.constraint.contains(state)).collect()),
        );
        table.push(Field::Value, Column::Real(states().map(|state| solution.value[state]).collect()));
        table.push(Field::Safe, Column::Flag(states().map(|state| solution.sure.contains(state)).collect()));
        self.push_moves(&mut table, rows.clone().map(|row| self.chosen(0, row)).collect());
        if let (Some(_), Some(bounds)) = (self.answer.upper(), &solution.bounds) {
            table.push(Field::Upper, Column::Real(states().map(|state| bounds.upper[state]).collect()));
        }
        if let Some(report) = &self.details.report {
            table.push(Field::NodeLower, Column::Real(report.nodes.lower[rows.clone()].to_vec()));
            table.push(Field::NodeUpper, Column::Real(report.nodes.upper[rows].to_vec()));
        }
        table
    }

    /// Likewise up to the end of the last step, with what else changes.
    fn steps(&self, rows: Range<usize>) -> Table {
        let Details { question, solution, .. } = self.details;
        let places = || rows.clone().map(|row| (self.details.moment(row / self.states), row % self.states));
        let constraint =
            places().map(|(moment, node)| moment.map_or(&question.constraint, |own| &own.constraint).contains(node));
        let value = places().map(|(moment, node)| moment.map_or(&solution.value, |own| &own.value)[node]);
        let safe = places().map(|(moment, node)| moment.map_or(&solution.sure, |own| &own.sure).contains(node));
        let mut table = self.policy(rows.clone());
        let inputs = table.0.split_off(2);
        table.push(Field::InConstraint, Column::Flag(constraint.collect()));
        table.push(Field::Value, Column::Real(value.collect()));
        table.push(Field::Safe, Column::Flag(safe.collect()));
        table.0.extend(inputs);
        if let Some(first) = self.answer.upper() {
            let upper =
                places().map(|(moment, node)| moment.and_then(|own| own.upper.as_deref()).unwrap_or(first)[node]);
            table.push(Field::Upper, Column::Real(upper.collect()));
        }
        table
    }

    fn chosen(&self, step: usize, row: usize) -> Option<Move> {
        let (stage, state) = self.place(row);
        Some(Move { step, state, action: self.details.action(step, self.details.at_stage(stage, state))? })
    }

    /// Adds the columns that say what is done in each row.
    fn push_moves(&self, table: &mut Table, moves: Vec<Option<Move>>) {
        self.push_choices(table, &OWN, &moves);
        if let Some(mixed) = &self.details.mixed {
            let bold = |own: Move| Move { action: mixed.bold[own.step][own.state] as usize, ..own };
            self.push_choices(table, &BOLD, &moves.iter().map(|own| own.map(bold)).collect::<Vec<_>>());
        }
        if let Some(system) = self.problem.system() {
            push_disturbances(table, system.dynamics(), self.answer.adversary(), &moves);
        }
    }

    fn push_choices(&self, table: &mut Table, columns: &PolicyColumns, moves: &[Option<Move>]) {
        match (self.problem.basis(), self.problem.closed_loop()) {
            (Basis::Model(model), _) => push_actions(table, columns, &model.imported().model, moves),
            (Basis::System(system), None) => push_inputs(table, columns.inputs, system.dynamics(), moves),
            (Basis::System(system), Some(closed)) => push_law(table, system.dynamics(), &closed.applied, moves),
        }
    }
}

fn push_actions(table: &mut Table, columns: &PolicyColumns, model: &Labelled, moves: &[Option<Move>]) {
    table.push(columns.action, Column::Whole(moves.iter().map(|own| own.map(|own| own.action as i64)).collect()));
    if model.has_action_names() {
        let name = |own: Move| model.action_name(own.state, own.action).map(str::to_owned);
        table.push(columns.action_name, Column::Text(moves.iter().map(|own| own.and_then(name)).collect()));
    }
}

fn push_inputs(table: &mut Table, family: Family, system: &System, moves: &[Option<Move>]) {
    for (input, values) in system.inputs.iter().zip(system.input_columns()) {
        let cells = moves.iter().map(|own| own.map_or(f64::NAN, |own| values[own.action]));
        table.push(family.column(&input.name), Column::Real(cells.collect()));
    }
}

fn push_disturbances(table: &mut Table, system: &System, adversary: Option<&Controller>, moves: &[Option<Move>]) {
    if !system.is_disturbed() {
        return;
    }
    for (disturbance, values) in system.disturbances().iter().zip(system.of_the_adversary().input_columns()) {
        let reply = |(own, adversary): (Move, &Controller)| values[adversary.action_at(own.step, own.state)];
        let cells = moves.iter().map(|own| own.zip(adversary).map_or(f64::NAN, reply));
        table.push(Family::Disturbance.column(&disturbance.name), Column::Real(cells.collect()));
    }
}

fn push_law(table: &mut Table, system: &System, applied: &Tape, moves: &[Option<Move>]) {
    let mut point = vec![0.0; system.states.len()];
    let mut registers = Vec::new();
    let mut applied = applied.clone();
    for (index, input) in system.inputs.iter().enumerate() {
        let mut apply = |own: Move| {
            system.grid.write_point(own.state, &mut point);
            applied.set_step(own.step);
            applied.evaluate(&point, &mut registers)[index]
        };
        let cells = moves.iter().map(|own| own.map_or(f64::NAN, &mut apply));
        table.push(Family::Input.column(&input.name), Column::Real(cells.collect()));
    }
}

fn certificate(system: &System, rows: Rows) -> Table {
    let mut table = Table::default();
    table.push(Field::Cell, wholes(rows.cells.into_iter()));
    let real = || system.states.iter().zip(system.grid.axes()).filter(|(_, axis)| !axis.is_integer());
    for (field, family, columns) in
        [(Field::Lower, Family::LowerSlope, rows.lower), (Field::Upper, Family::UpperSlope, rows.upper)]
    {
        let names = [field.into()].into_iter().chain(real().map(|(state, _)| family.column(&state.name)));
        table.0.extend(names.zip(columns.into_iter().map(Column::Real)));
    }
    table
}

fn curve(points: &[CurvePoint]) -> Table {
    let mut table = Table::default();
    table.push(Field::Safety, Column::Real(points.iter().map(|point| point.safety).collect()));
    table.push(Field::Reward, Column::Real(points.iter().map(|point| point.reward).collect()));
    table
}

fn bias(bias: &[f64], rows: Range<usize>) -> Table {
    let mut table = Table::default();
    table.push(Field::State, wholes(rows.clone()));
    table.push(Field::Bias, Column::Real(bias[rows].to_vec()));
    table
}

fn dual(pairs: &[Move], occupation: &[[f64; 2]]) -> Table {
    let mut table = Table::default();
    table.push(Field::State, wholes(pairs.iter().map(|pair| pair.state)));
    table.push(Field::Action, wholes(pairs.iter().map(|pair| pair.action)));
    table.push(Field::Recurrent, Column::Real(occupation.iter().map(|&[z, _]| z).collect()));
    table.push(Field::Transient, Column::Real(occupation.iter().map(|&[_, y]| y).collect()));
    table
}

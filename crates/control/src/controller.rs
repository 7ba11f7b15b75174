//! Looks up the rule of a state, and filters an input by it.

use std::fmt;

use safeset_grid::{Grid, Place};

use crate::{Guard, LoadError, Lookup, Mission};

/// Proposals are limited to this, so that comparing distances cannot overflow.
pub(crate) const FARTHEST: f64 = 1e150;

/// Beyond this many cells, a double no longer tells where on a circle a state is.
pub(crate) const MOST_CELLS: f64 = 1e15;

/// What to do in the cells that share it.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub action: u32,
    /// The actions that keep the value, a bit each. None does where it is 0.
    pub permitted: Vec<u8>,
}

/// What a controller is made of. Only `safeset` itself builds one.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Tables {
    pub grid: Grid,
    pub state_names: Vec<String>,
    pub input_names: Vec<String>,
    pub actions: usize,
    /// The inputs of each action in turn.
    pub inputs: Vec<f64>,
    pub certified: bool,
    pub horizon: Option<usize>,
    pub rules: Vec<Rule>,
    /// The rule of each node, for each step of a finite horizon in turn.
    pub lookup: Lookup,
    pub guard: Guard,
    pub mission: Option<Mission>,
    /// If the lookup has a careful policy, and then a bold one.
    pub bold_probability: Option<f64>,
}

pub(crate) const MISFIT: LoadError = LoadError::Damaged("its tables do not fit together");

impl Tables {
    /// The steps of all the tables that its lookup must have.
    pub(crate) fn rows(&self) -> usize {
        let tables = self.mission.as_ref().map_or(1 + usize::from(self.bold_probability.is_some()), |own| own.tables);
        self.horizon.unwrap_or(1).saturating_mul(tables)
    }

    /// Checks all but the lookup.
    pub(crate) fn check_head(&self) -> Result<(), LoadError> {
        let Tables { grid, actions, rules, .. } = self;
        let fits = |rule: &Rule| (rule.action as usize) < *actions && rule.permitted.len() == actions.div_ceil(8);
        let consistent = self.state_names.len() == grid.axes().len()
            && actions.checked_mul(self.input_names.len()) == Some(self.inputs.len())
            && self.inputs.iter().all(|input| input.abs() < FARTHEST)
            && self.bold_probability.is_none_or(|own| (0.0..=1.0).contains(&own) && self.mission.is_none())
            && self.mission.as_ref().is_none_or(|mission| mission.fits(grid.axes().len()))
            && rules.iter().all(fits)
            && self.guard.fits(grid.axes().len(), self.input_names.len());
        if consistent { Ok(()) } else { Err(MISFIT) }
    }
}

/// A place in the lookup.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) node: usize,
}

/// A policy and a safety filter on a grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Controller(pub(crate) Tables);

/// How an input was arrived at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is the policy's own.
    Optimal,
    /// It is the listed input nearest to the proposal, and keeps the state's value.
    Rounded,
    /// The nearest listed input would lose value, or is not allowed. This is the nearest that keeps it.
    Overridden,
    /// The state's value is 0, or nothing that keeps it is allowed here. The input is a best effort, and promises nothing.
    NoSafeInput,
}

/// Why there is no input to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The state is beyond the range of an axis.
    OffGrid,
    /// The state or the proposal holds a NaN.
    NotANumber,
    /// The step is not below the horizon.
    PastHorizon,
    /// The state or the proposal has the wrong number of entries.
    WrongLength,
    /// The system's `allowed` holds for no input in this state.
    NoAllowedInput,
    /// The controller follows a mission, so it must be given the stage.
    NeedsStage,
    /// Nothing of the mission is left to do.
    MissionDone,
    /// The regions that were visited have ruled the mission out.
    MissionFailed,
    /// The stage is none that this controller gave.
    UnknownStage,
    /// The controller mixes two policies, so it must be given a coin from 0 to 1.
    NeedsCoin,
    /// The controller mixes two policies, and has no filter.
    NoFilter,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Refusal::OffGrid => "the state is off the grid",
            Refusal::NotANumber => "the state or the proposal is not a number",
            Refusal::PastHorizon => "the step is past the horizon",
            Refusal::WrongLength => "the state or the proposal has the wrong length",
            Refusal::NoAllowedInput => "no input is allowed in this state",
            Refusal::NeedsStage => "this controller follows a mission, so call `act_in_mission` or `filter_in_mission`",
            Refusal::MissionDone => "the mission is done",
            Refusal::MissionFailed => "the mission has failed",
            Refusal::UnknownStage => "the mission has no such stage",
            Refusal::NeedsCoin => "this controller mixes two policies, so call `act_mixed` with a coin from 0 to 1",
            Refusal::NoFilter => "this controller has no filter, as its level of safety holds only for its own inputs",
        })
    }
}

impl std::error::Error for Refusal {}

/// An input to apply.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision<'a> {
    /// A value for each input.
    pub input: &'a [f64],
    /// Its number among the listed actions.
    pub action: usize,
    /// How it was arrived at.
    pub status: Status,
}

impl Controller {
    #[doc(hidden)]
    pub fn new(tables: Tables) -> Result<Controller, LoadError> {
        tables.check_head()?;
        let Tables { grid, rules, lookup, .. } = &tables;
        let consistent =
            lookup.steps() == tables.rows() && lookup.nodes() == grid.nodes() && lookup.are_all_below(rules.len());
        if consistent { Ok(Controller(tables)) } else { Err(MISFIT) }
    }

    /// The names of the entries of a state.
    pub fn state_names(&self) -> &[String] {
        &self.0.state_names
    }

    /// The names of the entries of an input.
    pub fn input_names(&self) -> &[String] {
        &self.0.input_names
    }

    /// The number of steps that it is for, unless that is infinite.
    pub fn horizon(&self) -> Option<usize> {
        self.0.horizon
    }

    /// Whether its guarantee holds for the continuous system, and not on the grid alone.
    pub fn is_certified(&self) -> bool {
        self.0.certified
    }

    /// One sentence on what it guarantees.
    pub fn guarantee(&self) -> &'static str {
        match self.0.certified {
            true => {
                "This controller is certified: its bound holds at every point of every cell of the continuous system."
            }
            false => "This controller is proven on the grid alone, and the continuous system may still fail under it.",
        }
    }

    /// The policy's input in `state`. Only a finite horizon looks at `step`, which counts from 0.
    pub fn act(&self, state: &[f64], step: usize) -> Result<Decision<'_>, Refusal> {
        self.act_by(self.rule(state, step)?, state, step)
    }

    pub(crate) fn act_by(&self, rule: &Rule, state: &[f64], step: usize) -> Result<Decision<'_>, Refusal> {
        let own = rule.action as usize;
        if !self.allows(state, step, own) {
            return self.filter_by(rule, state, step, self.input(own));
        }
        let hopeless = rule.permitted.iter().all(|&bits| bits == 0);
        Ok(self.decision(own, if hopeless { Status::NoSafeInput } else { Status::Optimal }))
    }

    /// The listed input nearest to `proposed` among those that keep the value of `state`.
    /// Distance is Euclidean, and a tie goes to the earlier action.
    pub fn filter(&self, state: &[f64], step: usize, proposed: &[f64]) -> Result<Decision<'_>, Refusal> {
        self.check_filter()?;
        check(proposed, self.0.input_names.len())?;
        self.filter_by(self.rule(state, step)?, state, step, proposed)
    }

    pub(crate) fn filter_by(
        &self,
        rule: &Rule,
        state: &[f64],
        step: usize,
        proposed: &[f64],
    ) -> Result<Decision<'_>, Refusal> {
        // The nearest action that is not permitted, and the nearest that is.
        let mut nearest = [None; 2];
        for action in 0..self.0.actions {
            let is_permitted = rule.permitted[action / 8] >> (action % 8) & 1 != 0 && self.allows(state, step, action);
            let best = &mut nearest[usize::from(is_permitted)];
            if best.is_none_or(|best| self.is_nearer(action, best, proposed)) {
                *best = Some(action);
            }
        }
        Ok(match nearest {
            [_, None] => self.decision(self.best_effort(state, step, rule.action as usize)?, Status::NoSafeInput),
            [Some(barred), Some(safe)] if self.is_nearer(barred, safe, proposed) => {
                self.decision(safe, Status::Overridden)
            }
            [_, Some(safe)] => self.decision(safe, Status::Rounded),
        })
    }

    /// By the difference of two squared distances, in a form that neither cancels nor overflows.
    fn is_nearer(&self, a: usize, b: usize, proposed: &[f64]) -> bool {
        let terms = self.input(a).iter().zip(self.input(b)).zip(proposed.iter().map(|p| p.clamp(-FARTHEST, FARTHEST)));
        terms.fold(0.0, |sum, ((a, b), p)| sum + (a - b) * ((a - p) + (b - p))) < 0.0
    }

    fn allows(&self, state: &[f64], step: usize, action: usize) -> bool {
        self.0.guard.allows(state, self.input(action), step)
    }

    /// The allowed action that is nearest to the policy's `own`.
    fn best_effort(&self, state: &[f64], step: usize, own: usize) -> Result<usize, Refusal> {
        if self.allows(state, step, own) {
            return Ok(own);
        }
        let allowed = (0..self.0.actions).filter(|&action| self.allows(state, step, action));
        let nearer = |best, action| if self.is_nearer(action, best, self.input(own)) { action } else { best };
        allowed.reduce(nearer).ok_or(Refusal::NoAllowedInput)
    }

    /// A bit for each action that the filter may give in `state`, at a `stage` of any mission. None is set where it
    /// promises nothing.
    #[doc(hidden)]
    pub fn permitted(&self, mut stage: u16, state: &[f64], step: usize) -> Result<&[u8], Refusal> {
        Ok(&self.advance(&mut stage, state, step)?.permitted)
    }

    /// The policy's action at a node of its own grid.
    #[doc(hidden)]
    #[inline]
    pub fn action_at(&self, step: usize, node: usize) -> usize {
        self.0.rules[self.0.lookup.get(step, node) as usize].action as usize
    }

    /// The inputs of each action in turn.
    #[doc(hidden)]
    pub fn all_inputs(&self) -> &[f64] {
        &self.0.inputs
    }

    fn input(&self, action: usize) -> &[f64] {
        let inputs = self.0.input_names.len();
        &self.0.inputs[action * inputs..][..inputs]
    }

    fn decision(&self, action: usize, status: Status) -> Decision<'_> {
        Decision { input: self.input(action), action, status }
    }

    pub(crate) fn rule(&self, state: &[f64], step: usize) -> Result<&Rule, Refusal> {
        if self.has_mission() {
            return Err(Refusal::NeedsStage);
        }
        self.advance(&mut 0, state, step)
    }

    #[inline]
    pub(crate) fn entry(&self, table: usize, step: usize, node: usize) -> Entry {
        Entry { row: self.0.horizon.map_or(table, |horizon| table * horizon + step), node }
    }

    #[inline]
    pub(crate) fn rule_at(&self, Entry { row, node }: Entry) -> &Rule {
        &self.0.rules[self.0.lookup.get(row, node) as usize]
    }

    /// The node that stands for `state`, if there is anything to do at `step`.
    pub(crate) fn node(&self, state: &[f64], step: usize) -> Result<usize, Refusal> {
        let Tables { grid, horizon, .. } = &self.0;
        check(state, grid.axes().len())?;
        if horizon.is_some_and(|horizon| step >= horizon) {
            return Err(Refusal::PastHorizon);
        }
        let mut node = 0;
        for (axis, &x) in grid.axes().iter().zip(state) {
            let cell = axis.cell(x);
            let within = match (axis.is_periodic(), axis.is_integer()) {
                (true, _) => axis.position(x).abs() < MOST_CELLS,
                (_, true) => (0..axis.points() as i64).contains(&cell),
                _ => (axis.low()..=axis.high()).contains(&x),
            };
            let (true, Place::Node(index)) = (within, axis.resolve(cell)) else { return Err(Refusal::OffGrid) };
            node = node * axis.points() + index;
        }
        Ok(node)
    }
}

pub(crate) fn check(values: &[f64], length: usize) -> Result<(), Refusal> {
    match values {
        _ if values.len() != length => Err(Refusal::WrongLength),
        _ if values.iter().any(|x| x.is_nan()) => Err(Refusal::NotANumber),
        _ => Ok(()),
    }
}

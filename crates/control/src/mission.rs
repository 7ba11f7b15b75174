//! A controller that follows a mission. Its caller keeps the stage, and it moves that on at each step.

use crate::controller::{Entry, check};
use crate::{Controller, Decision, Guard, Instruction, Refusal, Rule};

/// What the stage becomes when nothing is left to do, and when nothing can save the mission.
pub(crate) const DONE: u16 = u16::MAX;
pub(crate) const FAILED: u16 = u16::MAX - 1;

pub(crate) const MOST_REGIONS: usize = 16;

/// The automaton of a mission.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Mission {
    /// Whether a state lies in each. Together they make its label, with a bit each and the first lowest.
    pub regions: Vec<Guard>,
    /// For each stage, one for each label.
    pub moves: Vec<Move>,
    /// The number of tables in the lookup. Each has all the steps.
    pub tables: usize,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub stage: u16,
    /// The one that says what to do now.
    pub table: u32,
}

impl Move {
    pub const DONE: Move = Move { stage: DONE, table: 0 };
    pub const FAILED: Move = Move { stage: FAILED, table: 0 };
}

impl Mission {
    pub(crate) fn stages(&self) -> usize {
        self.moves.len() >> self.regions.len()
    }

    pub(crate) fn fits(&self, states: usize) -> bool {
        if self.regions.len() > MOST_REGIONS {
            return false;
        }
        let is_sound = |own: &Move| {
            own.stage >= FAILED || (usize::from(own.stage) < self.stages() && (own.table as usize) < self.tables)
        };
        (1..usize::from(FAILED)).contains(&self.stages())
            && self.stages() << self.regions.len() == self.moves.len()
            && self
                .regions
                .iter()
                .all(|region| !region.is_empty() && region.fits(states, 0) && !region.0.contains(&Instruction::Step))
            && self.moves.iter().all(is_sound)
    }

    fn label(&self, state: &[f64]) -> usize {
        self.regions.iter().rfold(0, |label, region| label << 1 | usize::from(region.allows(state, &[], 0)))
    }
}

fn goes_on(stage: u16) -> Result<(), Refusal> {
    match stage {
        DONE => Err(Refusal::MissionDone),
        FAILED => Err(Refusal::MissionFailed),
        _ => Ok(()),
    }
}

impl Controller {
    /// Whether it follows a mission, and so needs [`Controller::act_in_mission`].
    pub fn has_mission(&self) -> bool {
        self.0.mission.is_some()
    }

    /// As [`Controller::act`], after moving `stage` on by the regions that `state` lies in.
    ///
    /// Start `stage` at 0, and call this or [`Controller::filter_in_mission`] once at each step. Without a mission, it
    /// stays as it is.
    pub fn act_in_mission(&self, stage: &mut u16, state: &[f64], step: usize) -> Result<Decision<'_>, Refusal> {
        self.act_by(self.advance(stage, state, step)?, state, step)
    }

    /// As [`Controller::filter`], after moving `stage` on. It keeps the probability within reach, but only the
    /// policy's own inputs are sure to make progress.
    pub fn filter_in_mission(
        &self,
        stage: &mut u16,
        state: &[f64],
        step: usize,
        proposed: &[f64],
    ) -> Result<Decision<'_>, Refusal> {
        self.check_filter()?;
        check(proposed, self.0.input_names.len())?;
        self.filter_by(self.advance(stage, state, step)?, state, step, proposed)
    }

    /// The rule for this step. A state or a step that is refused leaves `stage` as it was.
    pub(crate) fn advance(&self, stage: &mut u16, state: &[f64], step: usize) -> Result<&Rule, Refusal> {
        self.locate(stage, state, step).map(|entry| self.rule_at(entry))
    }

    /// Where the number of that rule is.
    #[inline]
    pub(crate) fn locate(&self, stage: &mut u16, state: &[f64], step: usize) -> Result<Entry, Refusal> {
        if self.bold_probability().is_some() {
            return Err(Refusal::NeedsCoin);
        }
        let Some(mission) = &self.0.mission else { return Ok(self.entry(0, step, self.node(state, step)?)) };
        goes_on(*stage)?;
        if usize::from(*stage) >= mission.stages() {
            return Err(Refusal::UnknownStage);
        }
        let node = self.node(state, step)?;
        let taken = mission.moves[usize::from(*stage) << mission.regions.len() | mission.label(state)];
        *stage = taken.stage;
        goes_on(*stage)?;
        Ok(self.entry(taken.table as usize, step, node))
    }
}

//! One rollout of the continuous system, a step at a time.

use safeset_control::{Controller, Status};
use safeset_grid::Place;
use safeset_mdp::{Unbuilt, Watch};
use safeset_model::{Draws, Fault, Origin, Set, System, Tape};

/// Streams from here on are for rollouts, so their noise is never a problem's own samples.
const FIRST_STREAM: u64 = 1 << 63;

/// What chooses the inputs.
#[doc(hidden)]
pub enum Driver {
    Policy(Controller),
    /// A tape of the inputs, within their limits, under the law that the prediction is for.
    OwnLaw(Tape),
    /// The same under another law.
    OtherLaw(Tape),
    /// A tape of proposals, and the filter that they pass through.
    Filtered(Tape, Controller),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Success,
    Failure,
    Unfinished,
}

/// What adds up over the steps of rollouts.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) steps: u64,
    pub(super) overrides: u64,
    pub(super) reward: f64,
}

/// A system under its driver.
pub(super) struct Loop<'a> {
    pub(super) system: &'a System,
    pub(super) reach_avoid: bool,
    pub(super) driver: &'a Driver,
    pub(super) seed: u64,
    pub(super) discount: f64,
    pub(super) next: Tape,
    pub(super) reward: Option<Tape>,
    pub(super) watch: &'a Watch<'a>,
}

impl Loop<'_> {
    /// Makes the rollout with this `number`, and shows each of its states to `visit`.
    pub(super) fn roll_out(
        &self,
        number: usize,
        start: &[f64],
        steps: usize,
        sums: &mut Sums,
        mut visit: impl FnMut(&[f64]),
    ) -> Result<End, Unbuilt<Fault>> {
        let states = start.len();
        let mut draws = Draws::new(self.seed, FIRST_STREAM + number as u64);
        let mut registers = Vec::new();
        let mut point = vec![0.0; self.system.variables.len()];
        point[..states].copy_from_slice(start);
        let mut weight = 1.0;
        for step in 0..=steps {
            self.watch.check_cancelled()?;
            let beyond = self.system.grid.confine(&mut point);
            visit(&point[..states]);
            if let Some(end) = self.end_at(&point, beyond, &mut registers) {
                return Ok(end);
            }
            if step == steps {
                break;
            }
            self.apply_inputs(&mut point, step, &mut registers, sums).map_err(Unbuilt::Fault)?;
            if let Some(reward) = &self.reward {
                sums.reward += weight * reward.evaluate(&point, &mut registers)[0];
                weight *= self.discount;
            }
            self.advance(&mut point, &mut draws, &mut registers).map_err(Unbuilt::Fault)?;
            sums.steps += 1;
        }
        Ok(if self.reach_avoid { End::Unfinished } else { End::Success })
    }

    fn end_at(&self, point: &[f64], beyond: Option<Place>, registers: &mut Vec<f64>) -> Option<End> {
        let mut within = |set: &Set| set.locate(&self.system.grid, point, registers).inside;
        match beyond {
            Some(Place::Safe) if !self.reach_avoid => Some(End::Success),
            Some(_) => Some(End::Failure),
            None if !within(&self.system.constraint) => Some(End::Failure),
            None if self.reach_avoid && self.system.target.as_ref().is_some_and(within) => Some(End::Success),
            None => None,
        }
    }

    /// Writes the driver's inputs to their places in `point`.
    fn apply_inputs(
        &self,
        point: &mut [f64],
        step: usize,
        registers: &mut Vec<f64>,
        sums: &mut Sums,
    ) -> Result<(), Fault> {
        let (state, rest) = point.split_at_mut(self.system.states.len());
        let undefined = || self.system.undefined(Origin::Feedback, state);
        let input = match self.driver {
            Driver::OwnLaw(law) | Driver::OtherLaw(law) => law.evaluate(state, registers),
            Driver::Policy(controller) => controller.act(state, step).map_err(|_| undefined())?.input,
            Driver::Filtered(law, controller) => {
                let decision =
                    controller.filter(state, step, law.evaluate(state, registers)).map_err(|_| undefined())?;
                sums.overrides += u64::from(matches!(decision.status, Status::Overridden | Status::NoSafeInput));
                decision.input
            }
        };
        if input.iter().any(|value| value.is_nan()) {
            return Err(undefined());
        }
        rest[..input.len()].copy_from_slice(input);
        Ok(())
    }

    /// Draws the noise, and replaces the states of `point` by the next ones.
    fn advance(&self, point: &mut [f64], draws: &mut Draws, registers: &mut Vec<f64>) -> Result<(), Fault> {
        for noise in &self.system.noises {
            draws.fill(noise, point);
        }
        let next = self.next.evaluate(point, registers);
        if let Some(axis) = (0..next.len()).find(|&axis| !self.system.is_placeable(axis, next[axis])) {
            return Err(self.system.undefined(Origin::Update(axis), point));
        }
        point[..next.len()].copy_from_slice(next);
        Ok(())
    }
}

//! Steps the continuous system.

use rayon::prelude::*;
use safeset_control::{Controller, Status};
use safeset_grid::Place;
use safeset_manifest::Instance;
use safeset_model::{Draws, Fault, Origin, Set, Tape};

use crate::Error;

/// Streams from here on are for rollouts, so their noise is never a run's own samples.
const FIRST_STREAM: u64 = 1 << 63;

/// Rollouts are summed in fixed blocks, so that threads do not change the sums.
const BLOCK: usize = 64;

/// The trajectories that are kept of each outcome, and their most steps.
const KEPT: usize = 12;
const KEPT_STEPS: usize = 300;

/// What chooses the inputs.
pub(crate) enum Driver {
    Policy(Controller),
    /// A tape of the inputs, within their limits.
    Feedback(Tape),
    /// A tape of proposals, and the filter that they pass through.
    Filtered(Tape, Controller),
}

pub(crate) struct Rollouts<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) reach_avoid: bool,
    pub(crate) driver: &'a Driver,
    /// Taken in turn.
    pub(crate) starts: &'a [Vec<f64>],
    pub(crate) steps: usize,
    pub(crate) seed: u64,
    pub(crate) discount: f64,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) successes: usize,
    pub(crate) unfinished: usize,
    pub(crate) steps: u64,
    pub(crate) overrides: u64,
    /// The sum of the discounted rewards.
    pub(crate) reward: f64,
    /// The states of a few rollouts that failed, and of a few that did not.
    pub(crate) paths: [Vec<Vec<Vec<f64>>>; 2],
}

impl Tally {
    pub(crate) fn intervention_rate(&self) -> f64 {
        self.overrides as f64 / self.steps.max(1) as f64
    }
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Success,
    Failure,
    Unfinished,
}

struct Tapes {
    next: Tape,
    reward: Option<Tape>,
}

impl Rollouts<'_> {
    pub(crate) fn run(&self, count: usize) -> Result<Tally, Error> {
        let (system, closed) = (&self.instance.system, |fault| self.instance.locate(fault));
        let tapes = Tapes {
            next: system.graph.tape(&system.next),
            reward: system.reward.map(|reward| system.graph.tape(&[reward])),
        };
        let block = |first: usize| {
            let (mut tally, mut examples) = (Tally::default(), [None; 2]);
            for rollout in first..count.min(first + BLOCK) {
                let end = self.one(rollout, &tapes, &mut tally, &mut |_| {})?;
                tally.successes += usize::from(end == End::Success);
                tally.unfinished += usize::from(end == End::Unfinished);
                // From the middle of the block on, lest every example start on an edge of the sure set.
                let example = &mut examples[usize::from(end != End::Failure)];
                *example = example.filter(|_| rollout > first + first / BLOCK * 37 % BLOCK).or(Some(rollout));
            }
            Ok(((tally.successes, tally.unfinished, tally.steps, tally.overrides, tally.reward), examples))
        };
        let (mut total, mut examples) = (Tally::default(), [Vec::new(), Vec::new()]);
        for result in (0..count).into_par_iter().step_by(BLOCK).map(block).collect::<Vec<Result<_, Fault>>>() {
            let ((successes, unfinished, steps, overrides, reward), found) = result.map_err(closed)?;
            total = Tally {
                successes: total.successes + successes,
                unfinished: total.unfinished + unfinished,
                steps: total.steps + steps,
                overrides: total.overrides + overrides,
                reward: total.reward + reward,
                ..total
            };
            examples.iter_mut().zip(found).for_each(|(examples, found)| examples.extend(found));
        }
        // A rollout depends on its number alone, so the few that are drawn are simply made again.
        for (examples, paths) in examples.iter().zip(&mut total.paths) {
            for &rollout in examples.iter().step_by(examples.len().div_ceil(KEPT).max(1)) {
                let mut path = Vec::new();
                self.one(rollout, &tapes, &mut Tally::default(), &mut |state| {
                    path.extend((path.len() < KEPT_STEPS).then(|| state.to_vec()))
                })
                .map_err(closed)?;
                paths.push(path);
            }
        }
        Ok(total)
    }

    fn one(
        &self,
        rollout: usize,
        tapes: &Tapes,
        tally: &mut Tally,
        visit: &mut dyn FnMut(&[f64]),
    ) -> Result<End, Fault> {
        let system = &self.instance.system;
        let (states, inputs) = (system.states.len(), system.inputs.len());
        let (mut draws, mut registers) = (Draws::new(self.seed, FIRST_STREAM + rollout as u64), Vec::new());
        let (mut point, mut weight) = (vec![0.0; system.variables.len()], 1.0);
        point[..states].copy_from_slice(&self.starts[rollout % self.starts.len()]);
        for step in 0..=self.steps {
            let beyond = system
                .grid
                .axes()
                .iter()
                .zip(&mut point)
                .filter_map(|(axis, x)| axis.confine(*x).map(|confined| *x = confined).err())
                .reduce(Place::and);
            visit(&point[..states]);
            let mut within = |set: &Set| set.locate(&system.grid, &point, &mut registers).inside;
            match beyond {
                Some(Place::Safe) if !self.reach_avoid => return Ok(End::Success),
                Some(_) => return Ok(End::Failure),
                None if !within(&system.constraint) => return Ok(End::Failure),
                None if self.reach_avoid && system.target.as_ref().is_some_and(within) => return Ok(End::Success),
                None if step == self.steps => break,
                None => {}
            }
            let (state, rest) = point.split_at_mut(states);
            let input = match self.driver {
                Driver::Feedback(law) => {
                    Some(law.evaluate(state, &mut registers)).filter(|input| !input.iter().any(|u| u.is_nan()))
                }
                Driver::Policy(controller) => controller.act(state, step).ok().map(|decision| decision.input),
                Driver::Filtered(law, controller) => {
                    controller.filter(state, step, law.evaluate(state, &mut registers)).ok().map(|decision| {
                        tally.overrides +=
                            u64::from(matches!(decision.status, Status::Overridden | Status::NoSafeInput));
                        decision.input
                    })
                }
            };
            rest[..inputs].copy_from_slice(input.ok_or_else(|| system.undefined(Origin::Feedback, state))?);
            if let Some(reward) = &tapes.reward {
                tally.reward += weight * reward.evaluate(&point, &mut registers)[0];
                weight *= self.discount;
            }
            system.noises.iter().for_each(|noise| draws.fill(noise, &mut point));
            let next = tapes.next.evaluate(&point, &mut registers);
            if let Some(axis) = (0..states).find(|&axis| !system.is_placeable(axis, next[axis])) {
                return Err(system.undefined(Origin::Update(axis), &point));
            }
            point[..states].copy_from_slice(next);
            tally.steps += 1;
        }
        Ok(if self.reach_avoid { End::Unfinished } else { End::Success })
    }
}

//! Steps the continuous system.

use std::time::Instant;

use rayon::prelude::*;
use safeset_control::{Controller, Status};
use safeset_grid::Place;
use safeset_manifest::Instance;
use safeset_mdp::StateSet;
use safeset_model::{Draws, Fault, Origin, Set, Tape};

use crate::{Error, refuse};

/// Streams from here on are for rollouts, so their noise is never a run's own samples.
const FIRST_STREAM: u64 = 1 << 63;

/// Rollouts are summed in fixed blocks, so that threads do not change the sums.
const BLOCK: usize = 64;

/// The rollouts whose outcomes are in memory at once.
const BATCH: usize = 4096 * BLOCK;

/// A simulation of more steps than this is first tried in brief, to see how long it would take.
const FEW_STEPS: f64 = 1e7;
const PILOT_ROLLOUTS: usize = 16;
const PILOT_STEPS: usize = 20_000;

/// The longest simulation that is begun.
const MOST_DAYS: f64 = 2.0;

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
        let system = &self.instance.system;
        let tapes = Tapes {
            next: system.graph.tape(&system.next),
            reward: system.reward.map(|reward| system.graph.tape(&[reward])),
        };
        let locate = |fault| Error::from(self.instance.locate(fault));
        let days = self.seconds(count, &tapes).map_err(locate)? / 86_400.0;
        if days > MOST_DAYS {
            let time = if days > 730.0 { format!("{:.0} years", days / 365.0) } else { format!("{days:.0} days") };
            return Err(refuse(format!(
                "{count} rollouts of {} steps would take about {time}, and the limit is {MOST_DAYS} days; ask for fewer of either",
                self.steps
            )));
        }
        self.tally(count, &tapes).map_err(locate)
    }

    /// About how long `count` rollouts would take, judged by a few short ones. Many end long before their last step.
    fn seconds(&self, count: usize, tapes: &Tapes) -> Result<f64, Fault> {
        if count as f64 * self.steps as f64 <= FEW_STEPS {
            return Ok(0.0);
        }
        let pilot = Rollouts { steps: self.steps.min(PILOT_STEPS), ..*self };
        let tried = count.min(PILOT_ROLLOUTS);
        let (mut steps, mut per_step) = (0.0, f64::INFINITY);
        for i in 0..tried {
            let (mut tally, start) = (Tally::default(), Instant::now());
            pilot.one(i * (count / tried), tapes, &mut tally, &mut |_| {})?;
            // The quickest, as the machine may have been busy during the others.
            per_step = per_step.min(start.elapsed().as_secs_f64() / (tally.steps + 1) as f64);
            steps += if tally.steps == pilot.steps as u64 { self.steps as f64 } else { tally.steps as f64 };
        }
        let threads = rayon::current_num_threads().min(count.div_ceil(BLOCK));
        Ok(steps / tried as f64 * per_step * count as f64 / threads as f64)
    }

    fn tally(&self, count: usize, tapes: &Tapes) -> Result<Tally, Fault> {
        let block = |first: usize| {
            let mut tally = Tally::default();
            let ends =
                (first..count.min(first + BLOCK)).map(|rollout| self.one(rollout, tapes, &mut tally, &mut |_| {}));
            Ok((first, ends.collect::<Result<Vec<End>, Fault>>()?, tally))
        };
        let mut total = Tally::default();
        let mut failures = StateSet::empty(count);
        for batch in (0..count).step_by(BATCH) {
            let firsts = (batch..count.min(batch + BATCH)).into_par_iter().step_by(BLOCK);
            for result in firsts.map(block).collect::<Vec<Result<_, Fault>>>() {
                let (first, ends, tally) = result?;
                for (rollout, end) in (first..).zip(ends) {
                    match end {
                        End::Success => total.successes += 1,
                        End::Unfinished => total.unfinished += 1,
                        End::Failure => failures.set(rollout, true),
                    }
                }
                total.steps += tally.steps;
                total.overrides += tally.overrides;
                total.reward += tally.reward;
            }
        }
        // A rollout depends on its number alone, so the few that are drawn are simply made again.
        for (failed, paths) in [true, false].into_iter().zip(&mut total.paths) {
            let alike = (0..count).filter(|&rollout| failures.contains(rollout) == failed);
            let gap = alike.clone().count().div_ceil(KEPT).max(1);
            for rollout in alike.skip(gap / 2).step_by(gap) {
                let mut path = Vec::new();
                self.one(rollout, tapes, &mut Tally::default(), &mut |state| {
                    path.extend((path.len() < KEPT_STEPS).then(|| state.to_vec()))
                })?;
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
            let beyond = system.grid.confine(&mut point);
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

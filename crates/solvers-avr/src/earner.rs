//! Backward induction that chooses actions for their reward, and evaluates the safety and the reward of what it chose.

use safeset_mdp::{
    Bellman, Choice, Kernel, Live, Marks, Model, Operator, Pass, Permitted, Question, Solution, StateSet, Status,
    Stopped, Watch,
};

use crate::bracket::ALMOST_ONE;
use crate::{Earnings, Rewards};

/// What one policy attains from each state.
#[doc(hidden)]
#[derive(Clone)]
pub struct Evaluated {
    /// The probability of success.
    pub safety: Vec<f64>,
    /// Where that is exactly 1.
    pub sure: StateSet,
    pub safety_error: f64,
    pub reward: Vec<f64>,
    pub reward_error: f64,
}

/// How a step chooses.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Aim<'a> {
    /// The greatest sum of the two, with these weights.
    Weighted { reward: f64, safety: f64 },
    /// The most reward among the actions that are sure. With none, among those within `slack` of the safest.
    Safest { slack: f64 },
    /// The most reward among these.
    Among(&'a Permitted),
}

/// One step of a horizon.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub model: Model<'a>,
    pub question: &'a Question,
    pub rewards: Rewards<'a>,
    pub watch: &'a Watch<'a>,
}

/// Is handed the steps one by one, from the last to the first.
///
/// A failed state earns nothing more. One in the target stays there, and earns the most that an action gives.
#[doc(hidden)]
pub struct Earner {
    discount: f64,
    /// From the step that was handed in last.
    pub evaluated: Evaluated,
}

/// Room for what is found of each action.
#[derive(Default)]
struct Room {
    means: Vec<f64>,
    earns: Vec<f64>,
    marks: Marks,
}

/// An action, and what it earns at once.
#[derive(Clone, Copy, Default)]
struct Taken {
    action: u32,
    earned: f64,
}

impl Aim<'_> {
    /// The safest, where near-ties over so many `steps` cost a quarter of the `tolerance`.
    pub fn safest(steps: usize, tolerance: f64) -> Self {
        Aim::Safest { slack: tolerance / (4 * steps.max(1)) as f64 }
    }
}

impl Earner {
    /// `question` has the sets at the end of the horizon.
    pub fn new(question: &Question, discount: f64) -> Earner {
        let sure = question.succeeded().clone();
        let safety = sure.indicator();
        let reward = vec![0.0; safety.len()];
        Earner { discount, evaluated: Evaluated { safety, sure, safety_error: 0.0, reward, reward_error: 0.0 } }
    }

    /// Goes one step back, and writes the action of each state in the constraint to `policy`.
    pub fn step_back(&mut self, stage: Stage, aim: Aim, policy: &mut [u32]) -> Result<(), Stopped> {
        let Stage { model, question, rewards, watch } = stage;
        let operator = &model.operator();
        let running = question.running().list();
        let taken = self.choose(stage, operator, &running, aim)?;
        for (&state, taken) in running.iter().zip(&taken) {
            policy[state as usize] = taken.action;
        }

        let later = &self.evaluated;
        let follow = |values: &[f64]| {
            let kernels = operator.ready_for(Pass::over(&running, watch).following(values, policy));
            let mut means = vec![0.0; running.len()];
            kernels.fill(&running, &mut means, |kernel, states, out| kernel.follow(states, policy, values, out));
            means
        };
        let (safeties, later_rewards) = (follow(&later.safety), follow(&later.reward));
        let stays_sure = operator
            .kernels()
            .map_watched(&running, watch, |kernel, state| kernel.stays(state, policy[state] as usize, &later.sure))?;

        // This is right for the states at which the run is over.
        let mut now = Earner::new(question, self.discount).evaluated;
        for (place, state) in running.iter().map(|&state| state as usize).enumerate() {
            now.sure.set(state, stays_sure[place]);
            now.safety[state] = if stays_sure[place] { 1.0 } else { safeties[place].min(ALMOST_ONE) };
            now.reward[state] = taken[place].earned + self.discount * later_rewards[place];
        }
        let mut earns = Vec::new();
        for state in question.target.iter().flat_map(StateSet::iter) {
            rewards(state, &mut earns);
            let best = Choice::best(&earns);
            policy[state] = best.action;
            now.reward[state] = best.value + self.discount * later.reward[state];
        }
        let size = |values: &[f64]| values.iter().fold(0.0, |size, value| f64::max(size, value.abs()));
        let rounding = 2.0 * size(&later.reward) * model.rounding() + 4.0 * f64::EPSILON * size(&now.reward);
        now.reward_error = self.discount * later.reward_error + rounding;
        now.safety_error = later.safety_error + model.rounding();
        self.evaluated = now;
        Ok(())
    }

    fn choose(&self, stage: Stage, operator: &Bellman, running: &[u32], aim: Aim) -> Result<Vec<Taken>, Stopped> {
        let Evaluated { safety, reward, .. } = &self.evaluated;
        let (of_reward, of_safety) =
            if let Aim::Weighted { reward, safety } = aim { (reward, safety) } else { (1.0, 0.0) };
        let worth: Vec<f64> = reward
            .iter()
            .zip(safety)
            .map(|(reward, safety)| of_reward * self.discount * reward + of_safety * safety)
            .collect();
        let kernels = operator.ready_for(Pass::over(running, stage.watch).reading(&worth));
        let mut taken = vec![Taken::default(); running.len()];
        kernels.fill(running, &mut taken, |kernel, states, out| {
            let mut room = Room::default();
            for (state, out) in states.iter().map(|&state| state as usize).zip(out) {
                if stage.watch.check_cancelled().is_err() {
                    return;
                }
                let live = match aim {
                    Aim::Weighted { .. } => Live::All,
                    Aim::Among(permitted) => permitted.live(state),
                    Aim::Safest { slack } => {
                        self.mark_safest(&mut **kernel, state, slack, &mut room.means, &mut room.marks);
                        room.marks.live()
                    }
                };
                kernel.expectations(state, live, &worth, &mut room.means);
                (stage.rewards)(state, &mut room.earns);
                let mut best = Choice::NONE;
                for action in live.among(room.means.len()) {
                    best.consider(action, of_reward * room.earns[action] + room.means[action]);
                }
                *out = Taken { action: best.action, earned: room.earns[best.action as usize] };
            }
        });
        stage.watch.check_cancelled().map(|()| taken)
    }

    fn mark_safest(&self, kernel: &mut dyn Kernel, state: usize, slack: f64, means: &mut Vec<f64>, marks: &mut Marks) {
        kernel.mark_staying(state, &self.evaluated.sure, marks);
        if marks.words().is_empty() {
            kernel.expectations(state, Live::All, &self.evaluated.safety, means);
            let best = Choice::best(means).value;
            marks.choose(means.len(), |action| means[action] >= best - slack);
        }
    }

    /// Gives the `best` solution from the same step the values of this policy, with an error that covers both.
    pub fn vouch_for(&self, best: &mut Solution, tolerance: f64) {
        let Evaluated { safety, safety_error, .. } = &self.evaluated;
        let lost = best.value.iter().zip(safety).fold(0.0, |lost, (best, own)| f64::max(lost, (best - own).abs()));
        best.error_bound = (best.error_bound + lost).max(*safety_error);
        best.value.clone_from(safety);
        if best.status == Status::Converged && best.error_bound > tolerance {
            let cause =
                format!("the policy that earns most is proven only to within {:.1e} of the safest", best.error_bound);
            best.status = Status::Failed(cause);
        }
    }

    /// From the step that was handed in last.
    pub fn earnings(self) -> Earnings {
        Earnings { reward: self.evaluated.reward, error_bound: self.evaluated.reward_error }
    }
}

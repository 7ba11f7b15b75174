//! Backward induction over a finite horizon, for plain rows and for games alike.

use crate::survey::Actions;
use crate::{Choice, Kernel, Live, Operator, Pass, Permitted, Progress, StateSet, Stopped, Watch};

/// How a proof allows for the rounding of one step.
#[doc(hidden)]
pub trait Allowance: Sync {
    /// The value of a state that is not sure, whose `best` expectation is this. It is below 1.
    fn value(&self, best: f64) -> f64;

    /// Whether an action with the expectation `mean` keeps that value.
    fn keeps(&self, mean: f64, best: f64) -> bool;

    /// No action that is further than this from the best does.
    fn reach(&self) -> f64 {
        f64::INFINITY
    }
}

/// A finite horizon.
#[doc(hidden)]
pub struct Induction<'a, O> {
    pub operator: &'a O,
    /// The states that act. The others keep their values.
    pub running: &'a StateSet,
    /// The values when the last step is over. Only a state that is sure has 1.
    pub at_the_end: &'a [f64],
    pub steps: usize,
    pub watch: &'a Watch<'a>,
}

#[doc(hidden)]
pub struct Values {
    /// At step 0.
    pub now: Vec<f64>,
    /// At step 1, from which a backup of any point starts.
    pub later: Vec<f64>,
}

/// What is done at one step.
#[doc(hidden)]
pub struct Decided {
    pub policy: Vec<u32>,
    pub permitted: Permitted,
}

/// The values, and what is done at each step to attain them.
#[doc(hidden)]
pub struct Attained {
    pub values: Values,
    pub sure: StateSet,
    pub policy: Vec<Vec<u32>>,
    pub permitted: Vec<Permitted>,
}

impl<O: Operator> Induction<'_, O> {
    /// The best values, with the policy and the permitted actions of every step.
    pub fn attain(&self, allowance: &impl Allowance) -> Result<Attained, Stopped> {
        let mut policy = Vec::new();
        let mut permitted = Vec::new();
        let attained = self.attain_each(allowance, |step, _| {
            policy.push(step.policy);
            permitted.push(step.permitted);
            Ok(())
        })?;
        policy.reverse();
        permitted.reverse();
        if self.steps == 0 {
            policy.push(vec![0; self.operator.states()]);
        }
        Ok(Attained { policy, permitted, ..attained })
    }

    /// The same, but it keeps no step. `each` gets them from the last to the first, with the states that are then sure.
    pub fn attain_each(
        &self,
        allowance: &impl Allowance,
        mut each: impl FnMut(Decided, &StateSet) -> Result<(), Stopped>,
    ) -> Result<Attained, Stopped> {
        let states = self.operator.states();
        let mut sure = StateSet::from_fn(states, |state| self.at_the_end[state] == 1.0);
        let values = self.backwards(|running, values| {
            let ask = |kernel: &mut Box<O::Kernel>, state, actions: &mut Actions| {
                choose(&mut **kernel, state, &sure, values, allowance, actions)
            };
            let kernels =
                self.operator.ready_for(Pass::over(running, self.watch).only_reading(values).testing(&[&sure]));
            let (permitted, choices) = Permitted::survey(&kernels, states, running, self.watch, ask)?;
            drop(kernels);
            let mut policy = vec![0; states];
            for (&state, choice) in running.iter().zip(&choices) {
                policy[state as usize] = choice.action;
                sure.set(state as usize, choice.value == 1.0);
            }
            each(Decided { policy, permitted }, &sure)?;
            Ok(choices)
        })?;
        Ok(Attained { values, sure, policy: Vec::new(), permitted: Vec::new() })
    }

    /// The best values alone, with each backup `rounded`.
    pub fn values(&self, rounded: impl Fn(f64) -> f64 + Sync) -> Result<Values, Stopped> {
        self.backwards(|running, values| {
            self.operator.kernels().map_watched(running, self.watch, |kernel, state| {
                let best = kernel.backup(state, Live::All, values);
                Choice { value: rounded(best.value), ..best }
            })
        })
    }

    /// From the last step to the first, `step` gives the choice of each running state from the values that follow it.
    fn backwards(
        &self,
        mut step: impl FnMut(&[u32], &[f64]) -> Result<Vec<Choice>, Stopped>,
    ) -> Result<Values, Stopped> {
        let running = self.running.list();
        let mut values = self.at_the_end.to_vec();
        let mut later = Vec::new();
        for done in 0..self.steps {
            if done + 1 == self.steps {
                later.clone_from(&values);
            }
            self.watch.report(Progress::Steps(done, self.steps))?;
            for (&state, choice) in running.iter().zip(step(&running, &values)?) {
                values[state as usize] = choice.value;
            }
        }
        Ok(Values { now: values, later })
    }
}

/// One state's choice, given what is `sure` one step later, and the `values` there.
fn choose(
    kernel: &mut (impl Kernel + ?Sized),
    state: usize,
    sure: &StateSet,
    values: &[f64],
    allowance: &impl Allowance,
    actions: &mut Actions,
) -> Choice {
    if let Some(first) = kernel.find(state, 0, sure, true) {
        kernel.mark_staying(state, sure, &mut actions.permitted);
        return Choice { value: 1.0, action: first as u32 };
    }
    kernel.expectations_near_best(state, allowance.reach(), values, &mut actions.means);
    let best = Choice::best(&actions.means);
    actions.permitted.choose(actions.means.len(), |action| allowance.keeps(actions.means[action], best.value));
    Choice { value: allowance.value(best.value), ..best }
}

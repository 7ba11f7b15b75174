//! A finite horizon, by backward induction with the rounding summed over the steps.

use safeset_mdp::{Allowance, Attained, Induction, Question, Solution, Status, Stopped, Sweeper, Watch};

use crate::bracket::ALMOST_ONE;

/// Actions that are within `slack` of the best count as ties.
struct Slack {
    slack: f64,
}

impl Allowance for Slack {
    fn value(&self, best: f64) -> f64 {
        best.min(ALMOST_ONE)
    }

    fn keeps(&self, mean: f64, best: f64) -> bool {
        mean > 0.0 && mean >= best - self.slack
    }
}

pub(crate) fn solve(
    sweeper: &Sweeper,
    question: &Question,
    steps: usize,
    tolerance: f64,
    watch: &Watch,
) -> Result<Solution, Stopped> {
    // Each step adds one rounding to the value, and may cost the policy two. What is left buys ties.
    let rounding = sweeper.mdp.rounding();
    let error_bound = steps as f64 * rounding;
    let slack = ((tolerance - 2.0 * error_bound) / steps as f64).clamp(0.0, 2.0 * rounding);

    let at_the_end = question.target.as_ref().unwrap_or(&question.constraint).clone();
    let induction = Induction { operator: sweeper, running: &question.running(), at_the_end, steps, watch };
    let Attained { values, sure, policy, permitted } = induction.attain(&Slack { slack })?;

    let status = if 2.0 * error_bound <= tolerance {
        Status::Converged
    } else {
        Status::Failed(format!("rounding over {steps} steps allows no tolerance below {:.1e}", 2.2 * error_bound))
    };
    Ok(Solution {
        status,
        value: values.now,
        error_bound,
        bounds: None,
        sure,
        policy,
        permitted,
        iterations: steps as u64,
    })
}

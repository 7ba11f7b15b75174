//! Says whether a simulation bears out the prediction.

use safeset_manifest::Run;

use super::interval::clopper_pearson;
use super::{Simulation, Trial};
use crate::digits::significant;

impl Simulation {
    pub(super) fn judge(&mut self, run: &Run, trial: &Trial) {
        let Some(predicted) = self.predicted else {
            return self.verdict = "The baseline predicts no probability to compare with.".into();
        };
        // Stopping early flatters safety, and leaves reach-avoid rollouts that might yet arrive.
        let early = run.horizon != Some(self.steps);
        let most =
            if early { clopper_pearson(self.successes + self.unfinished, self.rollouts).1 } else { self.ci_high };
        let (below, above) =
            (most < predicted - run.tolerance, self.ci_low > self.predicted_upper.unwrap_or(predicted) + run.tolerance);
        let own_law = !trial.feedback.is_empty() && (!trial.filter || run.reach_avoid);
        let flattered = above && early && !run.reach_avoid;
        let undecided = !below && self.ci_high < predicted - run.tolerance;
        self.agrees = (!undecided).then_some(!below && (!above || flattered));
        self.verdict = match () {
            () if undecided => "Inconclusive: too many rollouts had neither arrived nor failed. Give them more steps; a filter, though, promises no progress.",
            () if below && own_law => "They disagree: this feedback law does worse than the run's own policy is predicted to.",
            () if below && run.is_certified() => "They disagree: the rate is below the certified bound. Chance does that in up to 1 of 40 trials; more rollouts will tell.",
            () if below => "They disagree: the real system does worse than the grid predicts. Refine the grid, or use the `certified` abstraction.",
            () if flattered => "The rate is above the prediction, which is for a longer time than was simulated; more steps may close the gap.",
            () if above => "They disagree: the real system does better than predicted. A finer grid should close the gap.",
            () => "The simulation is consistent with the prediction.",
        }
        .into();
    }

    /// One object.
    pub fn json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// A few lines.
    pub fn text(&self) -> String {
        let share = |share: f64| significant(share, 4);
        let predicted = match (self.predicted, self.predicted_upper) {
            (Some(lower), Some(upper)) => {
                Some(format!("at least {} and at most {} (certified)", share(lower), share(upper)))
            }
            (predicted, _) => predicted.map(share),
        };
        let lines = [
            ("rollouts", Some(format!("{} of {} steps, from {}", self.rollouts, self.steps, self.start))),
            (
                if self.specification == "safety" { "survived" } else { "arrived" },
                Some(format!(
                    "{}, a rate of {} (95% interval {} to {})",
                    self.successes,
                    share(self.rate),
                    share(self.ci_low),
                    share(self.ci_high)
                )),
            ),
            ("unfinished", (self.unfinished > 0).then(|| self.unfinished.to_string())),
            ("predicted", predicted),
            (
                "filter",
                self.intervention_rate
                    .map(|rate| format!("intervened in {}% of the steps", significant(100.0 * rate, 3))),
            ),
            ("reward", self.mean_reward.map(|reward| format!("{} on average, discounted", significant(reward, 4)))),
        ];
        lines.into_iter().filter_map(|(name, line)| Some(format!("{name:11}{}\n", line?))).collect::<String>()
            + &self.verdict
            + "\n"
    }
}

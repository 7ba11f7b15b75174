//! Says whether a simulation bears out the prediction.

use safeset_manifest::Run;
use statrs::distribution::{Beta, ContinuousCDF};

use super::{Simulation, Trial};
use crate::digits::significant;

/// The exact 95% interval of a rate, after Clopper and Pearson.
pub(super) fn clopper_pearson(successes: usize, trials: usize) -> (f64, f64) {
    let lower = |successes: usize| {
        let Ok(law) = Beta::new(successes as f64, (trials - successes + 1) as f64) else { return 0.0 };
        // By bisection: the library's own inverse is rough for large counts.
        (0..60)
            .fold((0.0f64, 1.0f64), |(low, high), _| {
                if law.cdf(low.midpoint(high)) < 0.025 { (low.midpoint(high), high) } else { (low, low.midpoint(high)) }
            })
            .0
    };
    (lower(successes), 1.0 - lower(trials - successes))
}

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

#[cfg(test)]
mod tests {
    #[test]
    fn the_interval_is_the_one_that_scipy_gives() {
        for (successes, trials, low, high) in [
            (7, 20, 0.153_909_204_8, 0.592_188_534_5),
            (10_000, 10_000, 0.999_631_180_1, 1.0),
            (0, 10, 0.0, 0.308_497_107_8),
        ] {
            let (own_low, own_high) = super::clopper_pearson(successes, trials);
            assert!((own_low - low).abs() < 1e-9 && (own_high - high).abs() < 1e-9, "{own_low} {own_high}");
        }
    }
}

//! A controller that mixes a careful and a bold policy. Its caller tosses the coin, once.

use crate::{Controller, Decision, Refusal};

/// The places of the two policies in the lookup.
const CAREFUL: usize = 0;
const BOLD: usize = 1;

impl Controller {
    /// The probability with which it follows its bold policy, if it mixes two and so needs [`Controller::act_mixed`].
    pub fn bold_probability(&self) -> Option<f64> {
        self.0.bold_probability
    }

    /// As [`Controller::act`], by the policy that `coin` picks.
    ///
    /// Draw `coin` uniformly from 0 to 1 before the first step, and pass that same number at every step. A controller
    /// with one policy ignores it.
    pub fn act_mixed(&self, coin: f64, state: &[f64], step: usize) -> Result<Decision<'_>, Refusal> {
        let Some(bold_probability) = self.0.bold_probability else { return self.act(state, step) };
        if !(0.0..=1.0).contains(&coin) {
            return Err(Refusal::NeedsCoin);
        }
        let table = if coin < bold_probability { BOLD } else { CAREFUL };
        self.act_by(self.rule_at(self.entry(table, step, self.node(state, step)?)), state, step)
    }

    /// The level of a mixture holds only for its own inputs.
    pub(crate) fn check_filter(&self) -> Result<(), Refusal> {
        if self.0.bold_probability.is_some() { Err(Refusal::NoFilter) } else { Ok(()) }
    }
}

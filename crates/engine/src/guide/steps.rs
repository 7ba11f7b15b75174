//! Breaks the ties of a horizon's steps, from the last to the first.

use std::cell::OnceCell;

use safeset_mdp::{Decided, Stopped};
use safeset_solvers_avr::{StepTies, Ties};

use super::Advice;

#[derive(Default)]
pub(crate) struct StepChooser<'a> {
    /// Only a large grid gets any.
    advice: OnceCell<Option<Advice<'a>>>,
    margins: OnceCell<Vec<f64>>,
    own: StepTies,
}

impl<'a> StepChooser<'a> {
    /// `keeping_away` and `margins` are asked once at most.
    ///
    /// The way to a target depends on what each step permits, so there one piece of advice cannot serve them all.
    pub(crate) fn prefer(
        &mut self,
        ties: &Ties,
        step: &mut Decided,
        keeping_away: impl FnOnce() -> Option<Advice<'a>>,
        margins: impl FnOnce() -> Vec<f64>,
    ) -> Result<(), Stopped> {
        let running = ties.question.running();
        let advice = if ties.question.target.is_none() { self.advice.get_or_init(keeping_away).as_ref() } else { None };
        let unadvised = match advice {
            Some(advice) => advice.steer(ties.mdp, &step.permitted, &running, &mut step.policy),
            None => running.list(),
        };
        if unadvised.is_empty() {
            return Ok(());
        }
        let margins = || self.margins.get_or_init(margins).clone();
        self.own.prefer(ties, margins, &unadvised, &step.permitted, &mut step.policy)
    }
}

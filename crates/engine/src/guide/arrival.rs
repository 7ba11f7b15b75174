//! The quickest way to a target, by a coarse grid.
//!
//! Advice that the fine grid cannot follow would leave a run hovering before a thin wall, or a door that is too risky.
//! So the coarse grid keeps to cells that are wholly sure and to actions that are permitted, and a fine state takes its
//! advice either exactly or not at all. What serves the middle of a cell can still send its corner round in circles, so
//! the advice is then tried out.

use safeset_mdp::{Permitted, Question, Solution, StateSet, Stopped, Workers, copy_of};
use safeset_solvers_avr::{Arrival, Effort, Preference, Ties};

use super::{Advice, Purpose, Sketch};
use crate::cells::Nested;

/// The most steps for which advice is tried out, and the share of its promised value that it must then keep. A run that goes
/// round in circles keeps 0.95¹², which is 0.54.
const TRIAL_STEPS: usize = 12;
const KEPT: f64 = 0.7;

impl Sketch<'_, '_> {
    pub(super) fn head_for(&self, target: &StateSet, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        let cells = &self.coarse.cells;
        let open = cells.wholly_in(&ties.choosing(solution).or(target), self.stages());
        let goal = cells.centred_in(target, self.stages()).and(&open);
        let question = Question { constraint: open, target: Some(goal), horizon: None };
        let rough = self.quickest(&question, ties, &solution.permitted[0])?;
        self.pass_on(&rough, &question.running(), ties, solution)
    }

    /// Has the fine grid's `ties` go by a `rough` way to their target, from the coarse states that are `on_the_way`.
    pub(crate) fn pass_on(
        &self,
        rough: &Preference,
        on_the_way: &StateSet,
        ties: &Ties,
        solution: &mut Solution,
    ) -> Result<(), Stopped> {
        let cells = &self.coarse.cells;
        let choosing = ties.choosing(solution);
        let permitted = &solution.permitted[0];
        let known = on_the_way.filtered(|state| rough.values[state] > 0.0);

        let mut preference = Preference::towards(ties.question.succeeded(), &choosing, copy_of(&solution.policy[0]));
        let advice = Advice::new(self, &known, &rough.policy, Purpose::Progress);
        advice.steer(ties.mdp, permitted, &choosing, &mut preference.policy);
        let advised = cells.those_of(&choosing, |Nested { state, cell, node }| {
            known.contains(cell)
                && advice.preferred(state, node) == Some(ties.mdp.among_all(state, preference.policy[state]))
        });
        cells.update(&advised, &mut preference.values, |own, value| *value = rough.values[own.cell]);
        let unadvised = choosing.without(&advised);
        ties.refine(&mut preference, &unadvised.list(), permitted, Effort::Rough)?;

        let arrival = ties.try_out(&mut preference, &choosing.list(), TRIAL_STEPS)?;
        let misled = cells.those_of(&advised, |own| preference.values[own.state] < KEPT * rough.values[own.cell]);
        if misled.count() > 0 {
            ties.refine(&mut preference, &unadvised.or(&misled).list(), permitted, Effort::Rough)?;
        } else if arrival == Arrival::Proven {
            solution.policy[0] = preference.policy;
            return Ok(());
        }
        ties.take(preference.policy, solution)
    }

    /// By the actions that the `fine` grid has `permitted` in the middle of each cell.
    fn quickest(&self, question: &Question, fine: &Ties, permitted: &Permitted) -> Result<Preference, Stopped> {
        let ask = |(): &mut (), state: usize, flags: &mut Vec<bool>| {
            let middle = self.coarse.cells.fine_state(state);
            let is_permitted = |action: usize| {
                let number = self.model.among_all(state, action as u32);
                let own = fine.mdp.listed(middle).map_or(Ok(number as usize), |listed| listed.binary_search(&number));
                own.is_ok_and(|own| permitted.live(middle).contains(own))
            };
            flags.extend((0..self.model.actions(state)).map(is_permitted));
        };
        let states = question.running().list();
        let (own, _) = Permitted::asking(&Workers::new(|| ()), self.model.states(), &states, self.watch, ask)?;
        let ties = Ties { mdp: self.model, question, watch: self.watch };
        let mut preference =
            Preference::towards(question.succeeded(), &question.running(), vec![0; self.model.states()]);
        ties.refine(&mut preference, &states, &own, Effort::Rough)?;
        Ok(preference)
    }
}

//! The quickest way to a target, by a coarse grid.
//!
//! Advice that the fine grid cannot follow would leave a run hovering before a thin wall, or a door that is too risky.
//! So the coarse grid keeps to cells that are wholly sure and to actions that are permitted, and a fine state takes its
//! advice either exactly or not at all.

use safeset_mdp::{Permitted, Question, Solution, StateSet, Stopped, Workers, copy_of};
use safeset_solvers_avr::{Effort, Preference, Ties};

use super::{Advice, Sketch, among_all};

impl Sketch<'_, '_> {
    pub(super) fn head_for(&self, target: &StateSet, ties: &Ties, solution: &mut Solution) -> Result<(), Stopped> {
        let cells = &self.coarse.cells;
        let choosing = ties.choosing(solution);
        let permitted = &solution.permitted[0];
        let open = cells.wholly_in(&choosing.or(target), self.stages());
        let goal = cells.centred_in(target, self.stages()).and(&open);
        let on_the_way = open.without(&goal);
        let rough =
            self.quickest(&Question { constraint: open, target: Some(goal), horizon: None }, ties, permitted)?;
        let known = on_the_way.filtered(|state| rough.values[state] > 0.0);

        let mut preference = ties.preference(Vec::new(), copy_of(&solution.policy[0]));
        let advice = Advice::new(self, &known, &rough.policy);
        advice.steer(ties.mdp, permitted, &choosing, &mut preference.policy);
        let mut unadvised = choosing.clone();
        for stage in 0..self.stages() {
            let (first, first_coarse) = (stage * cells.fine_width(), stage * cells.coarse_width());
            for run in choosing.runs(first..first + self.coarse.fine.grid.nodes()) {
                cells.each_node(run.start - first..run.end - first, |node, nearest| {
                    let (state, coarse) = (first + node, first_coarse + nearest);
                    let action = among_all(ties.mdp, state, preference.policy[state]);
                    if known.contains(coarse) && advice.preferred(state, nearest) == Some(action) {
                        preference.values[state] = rough.values[coarse];
                        unadvised.set(state, false);
                    }
                });
            }
        }
        ties.refine(&mut preference, &unadvised.list(), permitted, Effort::Full)?;
        ties.take(preference.policy, solution)
    }

    /// By the actions that the `fine` grid has `permitted` in the middle of each cell.
    fn quickest(&self, question: &Question, fine: &Ties, permitted: &Permitted) -> Result<Preference, Stopped> {
        let ask = |(): &mut (), state: usize, flags: &mut Vec<bool>| {
            let middle = self.coarse.cells.fine_state(state);
            let is_permitted = |action: usize| {
                let number = among_all(self.model, state, action as u32);
                let own = fine.mdp.listed(middle).map_or(Ok(number as usize), |listed| listed.binary_search(&number));
                own.is_ok_and(|own| permitted.live(middle).contains(own))
            };
            flags.extend((0..self.model.actions(state)).map(is_permitted));
        };
        let states = question.running().list();
        let (own, _) = Permitted::asking(&Workers::new(|| ()), self.model.states(), &states, self.watch, ask)?;
        let ties = Ties { mdp: self.model, question, watch: self.watch };
        let mut preference = ties.preference(Vec::new(), vec![0; self.model.states()]);
        ties.refine(&mut preference, &states, &own, Effort::Full)?;
        Ok(preference)
    }
}

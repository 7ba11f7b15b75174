//! The replies that keep nearest to failure over the next few steps.

use safeset_abstraction::margins;
use safeset_mdp::{Disturbed, Live, Model, Operator, Question, StateSet, Stopped, Transitions};
use safeset_model::System;
use safeset_solvers_avr::{Effort, Preference, Ties};

use super::Search;
use crate::coarse::Coarse;

impl Search<'_> {
    /// Against the policy of one step.
    pub(super) fn press(
        &self,
        system: &System,
        game: &Disturbed,
        question: &Question,
        step: usize,
    ) -> Result<Vec<u32>, Stopped> {
        let running = question.running();
        let policy = self.policy(game, &running, step, |node| node);
        let mdp = game.against(&policy, &running);
        let Some(mut values) = self.rough_values(system, step) else {
            return Ok(self.search(&mdp, system, question, Effort::Full)?.policy);
        };
        // A coarse grid cannot tell a mild reply from the hardest, so only its values are taken.
        for state in question.constraint.complement().iter() {
            values[state] = 0.0;
        }
        let states: Vec<u32> = (0..mdp.states() as u32).collect();
        let operator = Model::Plain(&mdp).operator();
        operator
            .kernels()
            .map_watched(&states, self.watch, |kernel, state| kernel.backup(state, Live::All, &values).action)
    }

    /// What pressing is worth from each state by a coarser grid, if the grid is large.
    fn rough_values(&self, system: &System, step: usize) -> Option<Vec<f64>> {
        let coarse = Coarse::for_a_guide(system, self.recipe())?;
        let watch = &self.watch.without_deadline();
        coarse.with_model(self.recipe(), self.problem.settings().is_reach_avoid(), watch, |model, question| {
            let Model::Disturbed(game) = model else { return None };
            let running = question.running();
            let policy = self.policy(game, &running, step, |node| coarse.cells.fine_state(node));
            let rough = self.search(&game.against(&policy, &running), &coarse.system, question, Effort::Half).ok()?;
            Some(coarse.cells.interpolate(&rough.values))
        })
    }

    fn search(
        &self,
        mdp: &dyn Transitions,
        system: &System,
        question: &Question,
        effort: Effort,
    ) -> Result<Preference, Stopped> {
        let staying = Question { constraint: question.constraint.clone(), target: None, horizon: None };
        let ties = Ties { mdp: Model::Plain(mdp), question: &staying, watch: self.watch };
        ties.prefer_freely(nearness(system, question), effort)
    }
}

/// How near each state is to failure. The target is furthest from it.
pub(super) fn nearness(system: &System, question: &Question) -> Vec<f64> {
    let (mut margins, largest) = margins(system);
    for state in question.target.iter().flat_map(StateSet::iter) {
        margins[state] = largest;
    }
    margins.iter().map(|margin| -margin.max(0.0)).collect()
}

//! The replies that keep nearest to failure over the next few steps.

use rayon::prelude::*;
use safeset_abstraction::{SINKS, margins};
use safeset_mdp::{Disturbed, Live, Model, Question, StateSet, Stopped, Sweeper, Transitions};
use safeset_model::System;
use safeset_solvers_avr::{Effort, Preference, Ties};

use super::Search;
use crate::cells::{Cells, STRETCH};
use crate::coarse::Coarse;

/// What we do at a state, if it moves, and what is replied.
#[derive(Clone, Copy, Default)]
struct Exchange {
    action: Option<u32>,
    reply: u32,
}

impl Search<'_> {
    /// Against the `policy` of one step.
    pub(super) fn press(
        &self,
        system: &System,
        game: &Disturbed,
        question: &Question,
        step: usize,
        policy: &[u32],
    ) -> Result<Vec<u32>, Stopped> {
        let running = question.running();
        let mdp = game.against(policy, &running);
        let coarse = Coarse::for_a_guide(system, self.recipe());
        let Some((rough, coarse)) = coarse.and_then(|coarse| Some((self.rough_values(&coarse, step)?, coarse))) else {
            return Ok(self.search(&mdp, system, question, Effort::Full)?.policy);
        };
        // A coarse grid cannot tell a mild reply from the hardest, so only its values are taken.
        let mut values = coarse.cells.interpolate(&rough);
        for failed in question.constraint.complement().runs(0..values.len()) {
            values[failed].fill(0.0);
        }
        let action = |state: usize| match game.listed(state) {
            _ if !running.contains(state) => None,
            Some(listed) => listed.get(policy[state] as usize).copied(),
            None => Some(policy[state]),
        };
        self.hardest_replies(&mdp, &coarse.cells, &values, action)
    }

    /// By `values` that change little within each of the `cells`. So the reply in its middle serves all its states at
    /// which we take the same `action`.
    fn hardest_replies(
        &self,
        mdp: &dyn Transitions,
        cells: &Cells,
        values: &[f64],
        action: impl Fn(usize) -> Option<u32> + Sync,
    ) -> Result<Vec<u32>, Stopped> {
        let kernels = Sweeper::new(mdp).kernels;
        let middles: Vec<u32> = (0..cells.coarse_width()).map(|cell| cells.fine_state(cell) as u32).collect();
        let of_middles = kernels.map_watched(&middles, self.watch, |kernel, state| Exchange {
            action: action(state),
            reply: kernel.backup(state, Live::All, values).action,
        })?;
        let mut replies = vec![0; mdp.states()];
        replies[..mdp.states() - SINKS].par_chunks_mut(STRETCH).enumerate().try_for_each(|(stretch, replies)| {
            let first = stretch * STRETCH;
            kernels.with(|kernel| {
                cells.each_node(first..first + replies.len(), |node, cell| {
                    let middle = of_middles[cell];
                    replies[node - first] = match action(node) {
                        None => 0,
                        own if own == middle.action => middle.reply,
                        _ => kernel.backup(node, Live::All, values).action,
                    };
                });
            });
            self.watch.check_cancelled()
        })?;
        Ok(replies)
    }

    /// What pressing is worth from each state of a `coarse` grid.
    fn rough_values(&self, coarse: &Coarse, step: usize) -> Option<Vec<f64>> {
        let watch = &self.watch.without_deadline();
        coarse.with_model(self.recipe(), self.problem.settings().is_reach_avoid(), watch, |model, question| {
            let Model::Disturbed(game) = model else { return None };
            let running = question.running();
            let policy = self.policy(game, &running, step, |node| coarse.cells.fine_state(node));
            let rough = self.search(&game.against(&policy, &running), &coarse.system, question, Effort::Rough).ok()?;
            Some(rough.values)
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

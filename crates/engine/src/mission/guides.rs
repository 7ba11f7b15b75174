//! Breaks the ties of a mission on a large grid by what the same mission prefers on a coarse one.

use safeset_mdp::{Question, StateSet, Stopped};
use safeset_model::System;

use super::Work;
use super::layers::Layers;
use super::rounds::Rounds;
use crate::coarse::Coarse;
use crate::guide::{Advice, Guide, among_all};
use crate::route;

/// Those of a mission with no horizon.
pub(super) struct Guides<'a> {
    /// To where it is done, or makes its rounds. If it need only stay, away from the edge.
    pub(super) ahead: Guide<'a>,
    /// Along the rounds of each pair, clear of their edge.
    pub(super) rounds: Vec<Guide<'a>>,
}

/// The mission on a coarse grid.
struct Sketch<'s, 'a> {
    coarse: &'s Coarse<'a>,
    work: Work<'s>,
    fine: &'a Layers<'a>,
}

impl<'a> Work<'a> {
    /// For the question that `ask` makes of a product. Gives `None` unless the grid is large.
    pub(super) fn guide(&self, system: &'a System, ask: impl FnOnce(&Work) -> Question) -> Option<Guide<'a>> {
        self.with_sketch(system, |sketch| sketch.answering(&ask(&sketch.work)).ok())
    }

    /// Gives `None` too if the coarse grid has other rounds, or misses some of these.
    pub(super) fn guides(&self, system: &'a System, all_rounds: &[Rounds]) -> Option<Guides<'a>> {
        let guides = self.with_sketch(system, |sketch| {
            let mut sketched = sketch.work.rounds().ok()?;
            if !sketched.iter().map(|rounds| rounds.pair).eq(all_rounds.iter().map(|rounds| rounds.pair)) {
                return None;
            }
            let ahead = sketch.answering(&sketch.work.endless_question(&sketched)).ok()?;
            let rounds = sketched.iter_mut().map(|rounds| sketch.along(rounds)).collect::<Option<_>>()?;
            Some(Guides { ahead, rounds })
        })?;
        for (rounds, guide) in all_rounds.iter().zip(&guides.rounds) {
            let nodes = system.grid.nodes();
            let missed = rounds.among.filtered(|state| state % self.layers.width < nodes && !guide.advises(state));
            if self.patient_rounds_within(rounds, &missed).ok()?.is_some() {
                return None;
            }
        }
        Some(guides)
    }

    fn with_sketch<T>(&self, system: &'a System, draw: impl FnOnce(&Sketch<'_, 'a>) -> Option<T>) -> Option<T> {
        let (problem, automaton) = (self.problem, self.layers.automaton);
        let recipe = route::recipe(problem)?;
        let coarse = &Coarse::small(system, recipe)?;
        let mut regions = Vec::new();
        for name in automaton.regions() {
            let members = safeset_abstraction::region(&coarse.system, name, system.region(name)?).ok()?;
            // A region that lies between its nodes would make it another mission.
            if members.count() == 0 {
                return None;
            }
            regions.push(members);
        }
        let watch = &self.watch.without_deadline().observed_by(&|_| {});
        coarse.with_model(recipe, false, watch, |base, sets| {
            let layers = &Layers::with_regions(&regions, automaton, &sets.constraint, base.states());
            layers.with_product(base, |model| {
                draw(&Sketch { coarse, work: Work { problem, layers, model, watch }, fine: self.layers })
            })
        })
    }
}

impl<'a> Sketch<'_, 'a> {
    fn answering(&self, question: &Question) -> Result<Guide<'a>, Stopped> {
        let policy = self.work.ties(question).prefer_freely(self.work.margins(&self.coarse.system))?;
        Ok(self.guide(&question.running(), &policy))
    }

    /// Gives `None` if they have no room to keep clear of their edge.
    fn along(&self, rounds: &mut Rounds) -> Option<Guide<'a>> {
        let core = self.work.steer(&self.coarse.system, rounds).ok()??;
        let mut ways = vec![0; self.work.model.states()];
        let served = self
            .work
            .with_support(|support| support.states_reaching_within(&core, &rounds.among, &rounds.among, &mut ways));
        Some(self.guide(&served.ok()?, &rounds.policy))
    }

    /// By the `policy` of the `known` states.
    ///
    /// A fine node can lie in other regions than its nearest coarse one, and so move on to another stage. The advice is
    /// therefore kept by the stage that is moved to.
    fn guide(&self, known: &StateSet, policy: &[u32]) -> Guide<'a> {
        let Work { layers, model, .. } = self.work;
        let (stages, width) = (layers.automaton.stages(), layers.width);
        let mut nodes = vec![StateSet::empty(width); stages];
        let mut actions = vec![vec![0; width]; stages];
        for state in known.iter() {
            let Some(to) = layers.onward[state].layer() else { continue };
            let (from, node) = (state / width, state % width);
            if from == to || !nodes[to].contains(node) {
                nodes[to].set(node, true);
                actions[to][node] = among_all(model, state, policy[state]);
            }
        }
        let advice = nodes.into_iter().zip(actions).map(|(nodes, actions)| Advice::new(self.coarse, nodes, actions));
        Guide::by_stage(self.coarse.clone(), &self.coarse.system, advice.collect(), &self.fine.onward)
    }
}

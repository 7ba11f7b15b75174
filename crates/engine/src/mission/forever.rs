//! A mission with no horizon. It comes down to safety, or to reaching the states from which it surely succeeds.

use std::time::Instant;

use safeset_mdp::{Model, Question, Solution, Status, Stopped};
use safeset_mission::Kind;
use safeset_model::System;
use safeset_solvers_avr::{self as avr, Ties};
use safeset_solvers_games::duel;

use super::Work;
use super::rounds::Rounds;
use super::tables::Tables;
use crate::stepwise::Stepped;
use crate::{Details, guide, route};

impl<'a> Work<'a> {
    pub(super) fn forever(&self) -> Result<Stepped, Stopped> {
        let mut all_rounds = Vec::new();
        let mut solution = match self.rounds() {
            Ok(rounds) => {
                all_rounds = rounds;
                self.solve(&self.endless_question(&all_rounds))
            }
            Err(Stopped) => avr::stopped(self.model.states(), self.watch),
        };

        let start = Instant::now();
        let steered = self.controlled().filter(|_| solution.status != Status::TimeLimit);
        if let Some(system) = steered {
            self.break_ties(system, &mut solution, &mut all_rounds)?;
        }
        // A run keeps to the rounds of its pair, unless it meets those of an earlier one. So it settles on one.
        for rounds in all_rounds.iter().rev() {
            rounds.among.iter().for_each(|state| solution.policy[0][state] = rounds.policy[state]);
        }
        solution.renumber(self.model, self.watch)?;
        let controller = steered.and_then(|system| {
            let mut tables = Tables::new(system, self.layers, None);
            tables.push(&solution.policy[0], &solution.permitted[0]);
            tables.finish()
        });
        let (question, acting) = self.shown();
        let details = Details { controller, ..Details::new(question, solution, acting) };
        Ok(Stepped { details, policy_seconds: start.elapsed().as_secs_f64() })
    }

    /// To stay, or else to be done or to reach any of these rounds.
    fn endless_question(&self, all_rounds: &[Rounds]) -> Question {
        let goal = || all_rounds.iter().fold(self.layers.done(), |goal, rounds| goal.or(&rounds.among));
        self.question((self.layers.automaton.kind() != Kind::Stay).then(goal))
    }

    fn solve(&self, question: &Question) -> Solution {
        let tolerance = self.problem.settings().tolerance;
        match self.model {
            Model::Plain(mdp) => {
                let settings = avr::Settings { solver: route::solver(self.problem), tolerance, sinks: 0 };
                avr::solve(mdp, question, &settings, self.watch).0
            }
            Model::Disturbed(game) => duel::solve_disturbed(game, question, tolerance, self.watch),
            Model::Intervals(..) => unreachable!("a product has no intervals"),
        }
    }

    fn break_ties(
        &self,
        system: &'a System,
        solution: &mut Solution,
        all_rounds: &mut [Rounds],
    ) -> Result<(), Stopped> {
        // The filter has a say among the rounds too.
        self.ties(&self.endless_question(&[])).permit(solution)?;
        if system.actions() == 1 {
            return Ok(());
        }
        let question = self.endless_question(all_rounds);
        let ties = self.ties(&question);
        if !all_rounds.is_empty() || guide::may_pay(system, &ties.choosing(solution)) {
            let guided = self.with_sketch(system, |sketch, rough| {
                sketch.break_ties(&ties, solution)?;
                all_rounds.iter_mut().try_for_each(|rounds| self.steer_by(sketch, rough, solution, rounds))
            });
            if let Some(outcome) = guided {
                return outcome;
            }
        }
        ties.prefer_margin(|| self.margins(system), solution)?;
        for rounds in all_rounds {
            self.steer(system, rounds)?;
        }
        Ok(())
    }

    pub(super) fn ties<'t>(&'t self, question: &'t Question) -> Ties<'t> {
        Ties { mdp: self.model, question, watch: self.watch }
    }
}

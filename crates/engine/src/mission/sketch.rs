//! A mission on a coarse grid, which guides the ties of a large one.

use safeset_mdp::{Solution, StateSet, Stopped};
use safeset_model::System;
use safeset_solvers_avr::{Effort, Preference};

use super::Work;
use super::rounds::{Rounds, reaching};
use crate::guide::{self, Advice, Purpose, Sketch, Stages};
use crate::route;

impl<'a> Work<'a> {
    /// What `draw` makes of its sketch, and of the same work there. Gives `None` unless the grid is large.
    pub(super) fn with_sketch<T>(&self, system: &'a System, draw: impl FnOnce(Sketch<'_, 'a>, Work) -> T) -> Option<T> {
        guide::with_sketch(system, route::recipe(self.problem)?, self.watch, |base| {
            let layers = &self.layers.coarse(&base.coarse.cells, base.constraint);
            let mission = Some(Stages { coarse: &layers.onward, fine: &self.layers.onward });
            layers.with_product(base.model, |model| {
                let sketch = Sketch { model, constraint: &layers.not_failed(), mission, ..base };
                draw(sketch, Work { problem: self.problem, layers, model, watch: base.watch, effort: Effort::Rough })
            })
        })
    }

    /// Has the `rough` work of a `sketch` [steer](Work::steer) some `rounds` of a `mission`, within the cells that lie
    /// wholly among them. It does that itself if those miss some of the rounds, or leave no room to keep from their edge.
    pub(super) fn steer_by(
        &self,
        sketch: Sketch,
        rough: Work,
        mission: &Solution,
        rounds: &mut Rounds,
    ) -> Result<(), Stopped> {
        let (cells, stages) = (&sketch.coarse.cells, sketch.stages());
        let open = cells.wholly_in(&rounds.among, stages).filtered(|state| rough.layers.moves(state));
        if let Some(mut drawn) = rough.rounds_within(&open, &cells.centred_in(&rounds.visits, stages))?
            && let Some(core) = rough.steer(&sketch.coarse.system, &mut drawn)?
        {
            let mut ways = vec![0; rough.model.states()];
            let served = rough
                .with_support(|support| support.states_reaching_within(&core, &drawn.among, &drawn.among, &mut ways))?;
            let advised = cells.those_of(&rounds.among, |own| served.contains(own.cell));
            if self.patient_rounds_within(&rounds.among.without(&advised), &rounds.visits)?.is_none() {
                let mut solution = self.keeping_among_in(mission, rounds)?;
                let advice = Advice::new(&sketch, &served, &drawn.policy, Purpose::Progress);
                self.go_on_from_visits(&advice, advised, rounds, &mut solution)?;
                let on_the_way = served.without(&drawn.visits);
                let way = rough.way_to_visits(drawn, &on_the_way)?;
                sketch.pass_on(&way, &on_the_way, &self.ties(&rounds.visiting()), &mut solution)?;
                rounds.policy = solution.policy.swap_remove(0);
                return Ok(());
            }
        }
        self.steer(sketch.coarse.fine, rounds).map(drop)
    }

    /// The policy of some `rounds`, with the actions that stay among them.
    fn keeping_among_in(&self, mission: &Solution, rounds: &Rounds) -> Result<Solution, Stopped> {
        // Then those are the actions that keep the mission sure.
        if mission.sure == rounds.among {
            return Ok(Solution { permitted: mission.permitted.clone(), ..rounds.solution() });
        }
        self.keeping_among(rounds)
    }

    /// Where a round is complete, the `advised` states take their `advice`, and the others head for them.
    fn go_on_from_visits(
        &self,
        advice: &Advice,
        advised: StateSet,
        rounds: &Rounds,
        solution: &mut Solution,
    ) -> Result<(), Stopped> {
        let mut policy = rounds.policy.clone();
        advice.steer(self.model, &solution.permitted[0], &advised, &mut policy);
        let mut preference = Preference::towards(&advised, &rounds.visits, policy);
        let joining = reaching(advised, &rounds.among);
        self.ties(&joining).refine(
            &mut preference,
            &joining.running().and(&rounds.visits).list(),
            &solution.permitted[0],
            Effort::Rough,
        )?;
        for state in rounds.visits.iter() {
            solution.policy[0][state] = preference.policy[state];
        }
        Ok(())
    }

    /// The policy of some `rounds`, and how soon it brings the states that are `on_the_way` to a visit.
    fn way_to_visits(&self, rounds: Rounds, on_the_way: &StateSet) -> Result<Preference, Stopped> {
        let visiting = rounds.visiting();
        let mut way = Preference::towards(&rounds.visits, on_the_way, rounds.policy);
        self.ties(&visiting).evaluate(&mut way, &on_the_way.list())?;
        Ok(way)
    }
}

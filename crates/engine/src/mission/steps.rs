//! A mission with a horizon, by backward induction from the states at which a trace ends well.

use std::time::Instant;

use safeset_control::Lookup;
use safeset_mdp::{Decided, StateSet, Stopped};
use safeset_solvers_avr::{Horizon, StepTies, solve_by_steps, stopped};

use super::Work;
use super::tables::Tables;
use crate::Details;
use crate::guide::StepChooser;
use crate::stepwise::Stepped;

impl Work<'_> {
    pub(super) fn over_steps(&self, steps: usize) -> Stepped {
        let (model, watch) = (self.model, self.watch);
        let succeeded = &self.layers.those(|edge| edge.ends_well);
        let horizon =
            Horizon { steps, running: StateSet::from_fn(model.states(), |state| self.layers.moves(state)), succeeded };
        // Ties go to arriving soon where nothing else ends well, and otherwise to the margin.
        let preferred = self.question(Some(self.layers.done()).filter(|done| done == succeeded));
        let mut chooser = StepChooser::default();
        let mut tables = self.controlled().map(|system| Tables::new(system, self.layers, Some(steps)));
        let mut actions = Lookup::new(model.states());
        let mut policy_seconds = 0.0;

        let keep = |mut step: Decided, sure: &StateSet| {
            let start = Instant::now();
            if let Some(system) = self.controlled()
                && system.actions() > 1
                && StepTies::matter(model, &horizon.running, sure, &step.permitted)
            {
                let keeping_away = || self.with_sketch(system, |sketch, _| sketch.keeping_away())?.ok();
                chooser.prefer(&self.ties(&preferred), &mut step, keeping_away, || self.margins(system))?;
            }
            step.renumber(model, watch)?;
            actions.extend(&step.policy);
            if let Some(tables) = &mut tables {
                tables.push(&step.policy, &step.permitted);
            }
            policy_seconds += start.elapsed().as_secs_f64();
            let bytes = actions.bytes() + tables.as_ref().map_or(0, Tables::bytes);
            watch.check_room(bytes as f64, Lookup::planned_bytes(steps) * model.states() as f64)
        };
        let solved = solve_by_steps(model, &horizon, self.problem.settings().tolerance, watch, keep);

        let (question, acting) = self.shown();
        let details = match solved {
            Ok(solution) => {
                actions.reverse();
                let controller = tables.and_then(Tables::finish);
                Details { controller, ..Details::new(question, solution, acting) }.with_actions(actions)
            }
            Err(Stopped) => Details::new(question, stopped(model.states(), watch), acting),
        };
        Stepped { details, policy_seconds }
    }
}

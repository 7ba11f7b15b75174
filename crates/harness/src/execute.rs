//! Builds one model, and makes the runs that share it.

use std::time::Instant;

use safeset_certified::Game;
use safeset_manifest::{Abstraction, Error, Instance, Subject};
use safeset_mdp::{Question, Watch, WorkSpace};
use safeset_model::Fault;

use crate::answer::{self, Answer, Model};
use crate::schedule::Share;
use crate::{Event, Observer, Plan};

/// Takes the result of a run.
type Deliver<'a> = &'a mut dyn FnMut(usize, Result<Answer, Error>);

/// A run in a few words.
pub(crate) fn label(plan: &Plan, index: usize) -> String {
    let settings = plan.run(index).settings();
    let cell = |column: &str| {
        settings[column]
            .as_str()
            .map(str::to_owned)
            .or(settings[column].as_number().map(|number| format!("{column} {number}")))
    };
    let words: Vec<_> = ["system", "grid", "method", "solver", "lambda", "seed"].into_iter().filter_map(cell).collect();
    format!("run {} ({})", plan.ids[index], words.join(", "))
}

/// Runs that share a model, and the memory that they have.
pub(crate) struct Group<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) runs: &'a [usize],
    pub(crate) share: Share,
    pub(crate) observer: Observer<'a>,
}

/// A model that has been built, and its sets.
struct Built<'a> {
    model: Model<'a>,
    sets: &'a Question,
    seconds: f64,
}

impl Group<'_> {
    /// Makes the runs. Returns those that were short of memory beside others, and are to be made again alone.
    pub(crate) fn make(&self, deliver: Deliver) -> Vec<usize> {
        (self.observer)(Event::Started(&label(self.plan, self.runs[0])));
        let first = self.plan.run(self.runs[0]);
        match &first.subject {
            Subject::Model(_) => {
                let (imported, seconds) = &self.plan.models[&first.model_key()];
                let model = Model::Finite(&imported.model.mdp);
                self.answer_each(Built { model, sets: &imported.question(), seconds: *seconds }, deliver)
            }
            Subject::System(instance, abstraction) => match self.on_system(instance, *abstraction, deliver) {
                Ok(deferred) => deferred,
                // Enclosures that do not fit in a share of the memory may fit in all of it.
                Err(_) if first.is_certified() && !self.share.is_alone => self.runs.to_vec(),
                Err(fault) => {
                    self.runs.iter().for_each(|&index| deliver(index, Err(instance.locate(fault.clone()))));
                    Vec::new()
                }
            },
        }
    }

    fn on_system(&self, instance: &Instance, abstraction: Abstraction, deliver: Deliver) -> Result<Vec<usize>, Fault> {
        let start = Instant::now();
        let system = &instance.system;
        let has_target = self.runs.iter().any(|&index| self.plan.run(index).reach_avoid);
        let sets = safeset_abstraction::question(system, has_target, None)?;
        let (finite, game);
        let model = match abstraction {
            Abstraction::Grid(kind) => {
                finite = safeset_abstraction::build(system, kind, &sets.constraint, self.plan.footprint(self.runs).1)?;
                Model::Finite(&*finite)
            }
            Abstraction::Certified => {
                game = Game::build(system, self.share.bytes / 2.0)?;
                Model::Certified(&game)
            }
        };
        Ok(self.answer_each(Built { model, sets: &sets, seconds: start.elapsed().as_secs_f64() }, deliver))
    }

    fn answer_each(&self, built: Built, deliver: Deliver) -> Vec<usize> {
        let mut deferred = Vec::new();
        for &index in self.runs {
            let run = self.plan.run(index);
            let label = label(self.plan, index);
            (self.observer)(Event::Started(&label));
            let question = Question {
                constraint: built.sets.constraint.clone(),
                target: built.sets.target.clone().filter(|_| run.reach_avoid),
                horizon: run.horizon,
            };
            let start = Instant::now();
            let warnings = self.plan.warnings(run);
            let build_seconds = built.seconds + start.elapsed().as_secs_f64();
            let work_space = WorkSpace::new(self.share.bytes - self.plan.footprint(self.runs).0);
            let progress = |progress| (self.observer)(Event::Solving(&label, progress));
            let watch = Watch::new(run.time_limit, &progress).within(&work_space);
            let answer = answer::answer(run, built.model, question, build_seconds, warnings, &watch);
            if work_space.fell_short() && !self.share.is_alone {
                deferred.push(index);
                continue;
            }
            let locate = |fault: Fault| match run.instance() {
                Some(instance) => instance.locate(fault),
                None => Error::new(fault.to_string()),
            };
            deliver(index, answer.map_err(locate));
        }
        deferred
    }
}

//! Builds one model, and makes the runs that share it.

use std::time::Instant;

use safeset_certified::Game;
use safeset_manifest::{Abstraction, Error, Instance, Subject};
use safeset_mdp::{Question, Watch};
use safeset_model::Fault;

use crate::answer::{self, Answer, Model};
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

pub(crate) fn group(plan: &Plan, runs: &[usize], observer: Observer, deliver: Deliver) {
    observer(Event::Started(&label(plan, runs[0])));
    let first = plan.run(runs[0]);
    match &first.subject {
        Subject::Model(_) => {
            let (imported, seconds) = &plan.models[&first.model_key()];
            let question = imported.question();
            each(plan, runs, (Model::Finite(&imported.model.mdp), &question, *seconds), observer, deliver);
        }
        Subject::System(instance, abstraction) => {
            if let Err(fault) = on_system(plan, runs, instance, *abstraction, observer, deliver) {
                runs.iter().for_each(|&index| deliver(index, Err(instance.locate(fault.clone()))));
            }
        }
    }
}

fn on_system(
    plan: &Plan,
    runs: &[usize],
    instance: &Instance,
    abstraction: Abstraction,
    observer: Observer,
    deliver: Deliver,
) -> Result<(), Fault> {
    let (start, system) = (Instant::now(), &instance.system);
    let question = safeset_abstraction::question(system, runs.iter().any(|&index| plan.run(index).reach_avoid), None)?;
    let (finite, game);
    let model = match abstraction {
        Abstraction::Grid(kind) => {
            finite = safeset_abstraction::build(system, kind, &question.constraint, plan.footprint(runs).1)?;
            Model::Finite(&*finite)
        }
        Abstraction::Certified => {
            game = Game::build(system, plan.memory / 2.0)?;
            Model::Certified(&game)
        }
    };
    each(plan, runs, (model, &question, start.elapsed().as_secs_f64()), observer, deliver);
    Ok(())
}

fn each(
    plan: &Plan,
    runs: &[usize],
    (model, sets, build_seconds): (Model, &Question, f64),
    observer: Observer,
    deliver: Deliver,
) {
    for &index in runs {
        let (run, label) = (plan.run(index), label(plan, index));
        observer(Event::Started(&label));
        let question = Question {
            constraint: sets.constraint.clone(),
            target: sets.target.clone().filter(|_| run.reach_avoid),
            horizon: run.horizon,
        };
        let progress = |progress| observer(Event::Solving(&label, progress));
        let answer = answer::answer(run, model, question, build_seconds, &Watch::new(run.time_limit, &progress));
        deliver(
            index,
            answer.map_err(|fault| {
                run.instance().map_or_else(|| Error::new(fault.to_string()), |instance| instance.locate(fault.clone()))
            }),
        );
    }
}

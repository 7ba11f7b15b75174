//! Checks every run of an experiment before any starts, and groups those that share a model.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use indexmap::{IndexMap, IndexSet};
use safeset_machine::{BASE_BYTES, readable};
use safeset_manifest::{Error, Experiment, Imported, NUMERICS, Run, Subject};
use safeset_mdp::Transitions;

use crate::answer;
use crate::estimate::{Needs, Size, unseeded};

/// An experiment whose every run applies and can be built.
pub struct Plan<'a> {
    pub(crate) experiment: &'a Experiment,
    /// The identity of each run.
    pub(crate) ids: Vec<String>,
    pub(crate) needs: Vec<Needs>,
    /// Each model file, with the seconds that reading it took.
    pub(crate) models: HashMap<String, (Imported, f64)>,
    /// The bytes that those take.
    held: f64,
    pub(crate) memory: f64,
}

/// The runs of one system on one grid.
#[derive(Clone, Debug)]
pub struct Outline {
    /// The system and its grid.
    pub name: String,
    /// The number of states.
    pub states: usize,
    /// The most actions of a state.
    pub actions: usize,
    /// The number of runs.
    pub runs: usize,
    /// The estimated peak memory of the largest, in bytes.
    pub bytes: f64,
}

impl Outline {
    /// The memory, for people.
    pub fn memory(&self) -> String {
        readable(self.bytes)
    }
}

impl<'a> Plan<'a> {
    /// Reads the model files, and refuses whatever does not apply.
    pub fn new(experiment: &'a Experiment) -> Result<Plan<'a>, Error> {
        let (mut models, mut sizes, mut needs) = (HashMap::new(), HashMap::new(), Vec::new());
        let memory = safeset_machine::memory().map_err(Error::new)?;
        for run in &experiment.runs {
            let key = match &run.subject {
                Subject::System(instance, abstraction) => (Arc::as_ptr(instance).addr(), Some(unseeded(*abstraction))),
                Subject::Model(file) => (Arc::as_ptr(file).addr(), None),
            };
            let size = match (sizes.get(&key), &run.subject) {
                (Some(&size), _) => size,
                (_, Subject::System(instance, abstraction)) => Size::of_system(instance, unseeded(*abstraction))?,
                (_, Subject::Model(file)) if file.bytes as f64 / 2.0 > memory => {
                    return Err(run.refuse(
                        &["model", "file"],
                        format!("this model does not fit in the {} that are available", readable(memory)),
                    ));
                }
                (_, Subject::Model(file)) => {
                    if let Entry::Vacant(unread) = models.entry(run.model_key()) {
                        let start = Instant::now();
                        unread.insert((file.read()?, start.elapsed().as_secs_f64()));
                    }
                    Size::of_model(&models[&run.model_key()].0)
                }
            };
            sizes.insert(key, size);
            needs.push(size.needs(run)?);
        }
        // Every model file stays in memory for the whole sweep.
        let held = models.values().map(|(imported, _): &(Imported, f64)| imported.model.mdp.bytes() as f64).sum();
        Ok(Plan {
            held,
            experiment,
            ids: experiment.runs.iter().map(|run| run.id(NUMERICS)).collect(),
            needs,
            models,
            memory,
        })
    }

    pub(crate) fn run(&self, index: usize) -> &'a Run {
        &self.experiment.runs[index]
    }

    /// The first run with each identity.
    pub(crate) fn distinct(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        (0..self.ids.len()).filter(|&index| seen.insert(&self.ids[index])).collect()
    }

    /// The bytes that are in use before any run starts.
    pub(crate) fn base_bytes(&self) -> f64 {
        BASE_BYTES + self.held
    }

    /// The reasons to distrust a run, which are known before it is solved.
    pub(crate) fn warnings(&self, run: &Run) -> Vec<String> {
        let Subject::Model(file) = &run.subject else { return answer::warnings(run) };
        self.models[&run.model_key()].0.warnings().iter().map(|warning| format!("{}: {warning}", file.name)).collect()
    }

    /// Groups runs by the model that they share. For clean timings none shares.
    pub(crate) fn groups(&self, runs: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: IndexMap<String, Vec<usize>> = IndexMap::new();
        for &index in runs {
            groups
                .entry(if self.experiment.isolate { self.ids[index].clone() } else { self.run(index).model_key() })
                .or_default()
                .push(index);
        }
        groups.into_values().collect()
    }

    /// The bytes that a group will use, and whether those include its rows.
    pub(crate) fn footprint(&self, group: &[usize]) -> (f64, bool) {
        let (least, stored) =
            (group.iter().map(|&index| self.needs[index].bytes).fold(0.0, f64::max), self.needs[group[0]].stored_bytes);
        // Growing a table of rows can take half as much again for a moment.
        let store = self.base_bytes() + least + 1.5 * stored <= 0.8 * self.memory;
        (if store { least + stored } else { least }, store)
    }

    /// Refuses the first of `runs` that cannot fit in memory, naming a grid that would.
    pub(crate) fn admit(&self, runs: &[usize]) -> Result<(), Error> {
        let Some(&index) = runs.iter().find(|&&index| self.base_bytes() + self.needs[index].bytes > self.memory) else {
            return Ok(());
        };
        let (run, bytes) = (self.run(index), self.needs[index].bytes);
        let message = format!(
            "this run needs about {}, but only {} are available",
            readable(self.base_bytes() + bytes),
            readable(self.memory)
        );
        let Some(system) = run.instance().map(|instance| &instance.system) else {
            return Err(run.refuse(&["model"], message));
        };
        let real: Vec<_> =
            system.states.iter().zip(system.grid.axes()).filter(|(_, axis)| !axis.is_integer()).collect();
        let scale = (0.7 * (self.memory - self.base_bytes()).max(0.0) / bytes).powf(1.0 / real.len() as f64);
        let points: Vec<_> =
            real.iter().map(|(state, axis)| (&state.name, (axis.points() as f64 * scale) as usize)).collect();
        let error = run.refuse(&["sweep", "grid"], message);
        if real.is_empty() || points.iter().any(|point| point.1 < 2) {
            return Err(error.with_hint("use fewer states, or a shorter horizon"));
        }
        Err(error.with_hint(format!(
            "the grid {{{}}} would fit",
            points.iter().map(|(name, points)| format!("{name}: {points}")).collect::<Vec<_>>().join(", ")
        )))
    }

    /// The size of each system on each grid, and the warnings that its runs will carry. Fails if a
    /// run cannot fit in memory, or if a set has no value at some node.
    pub fn check(&self) -> Result<(Vec<Outline>, Vec<String>), Error> {
        let mut outlines = IndexMap::<_, Outline>::new();
        let mut warnings: IndexSet<String> = self.experiment.warnings().iter().cloned().collect();
        let (runs, mut probed) = (self.distinct(), HashSet::new());
        let mut stepped = HashSet::new();
        self.admit(&runs)?;
        for index in runs {
            let run = self.run(index);
            let (name, states, actions) = match &run.subject {
                Subject::System(instance, _) => (
                    format!("{} {}", instance.system.name, instance.system.grid.shape()),
                    instance.system.grid.nodes(),
                    instance.system.actions(),
                ),
                Subject::Model(file) => {
                    let mdp = &self.models[&run.model_key()].0.model.mdp;
                    (file.name.clone(), mdp.states(), answer::most_actions(mdp))
                }
            };
            let outline = outlines.entry((name.clone(), actions)).or_insert(Outline {
                name,
                states,
                actions,
                runs: 0,
                bytes: 0.0,
            });
            outline.runs += 1;
            outline.bytes = outline.bytes.max(self.base_bytes() + self.footprint(&[index]).0);
            if probed.insert((run.model_key(), run.reach_avoid, run.horizon.is_some(), run.method.name())) {
                warnings.extend(self.warnings(run));
            }
            if let Subject::System(instance, _) = &run.subject
                && !run.is_certified()
                && stepped.insert(Arc::as_ptr(instance))
            {
                safeset_abstraction::probe_updates(&instance.system).map_err(|fault| instance.locate(fault))?;
            }
        }
        Ok((outlines.into_values().collect(), warnings.into_iter().collect()))
    }
}

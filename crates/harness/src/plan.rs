//! Checks every run of an experiment before any starts, and groups those that share a model.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use safeset_abstraction::Kind;
use safeset_engine::{Budget, Footprint, Needs, Size};
use safeset_machine::readable;
use safeset_manifest::{Abstraction, Error, Experiment, NUMERICS, Poser, Run, Subject};
use safeset_problem::{Basis, Problem, Rounding};

/// An experiment whose every run applies and can be built.
pub struct Plan<'a> {
    pub(crate) experiment: &'a Experiment,
    /// The identity of each run.
    pub(crate) ids: Vec<String>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) needs: Vec<Needs>,
    pub(crate) budget: Budget,
}

/// What runs have in common exactly when their models are of one size.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    /// The address of the system or the model file, which the runs of one point of a sweep share.
    subject: usize,
    /// Without its seed.
    abstraction: Option<Abstraction>,
    gap: Option<u64>,
    has_confidence: bool,
    rounding: Rounding,
    most_roundings: Option<u32>,
}

/// A long horizon can need a more precise model of the same system.
fn most_roundings(problem: &Problem) -> Option<u32> {
    safeset_engine::recipe(problem)?.most_roundings
}

impl Likeness {
    fn of(run: &Run, problem: &Problem) -> Likeness {
        let (rounding, most_roundings) = (problem.settings().rounding, most_roundings(problem));
        match &run.subject {
            Subject::Model(file) => Likeness {
                subject: Arc::as_ptr(file).addr(),
                abstraction: None,
                gap: None,
                has_confidence: false,
                rounding,
                most_roundings,
            },
            Subject::System(instance, abstraction) => {
                let mut abstraction = *abstraction;
                if let Abstraction::Grid(Kind::Sampled { seed, .. }) = &mut abstraction {
                    *seed = 0;
                }
                Likeness {
                    subject: Arc::as_ptr(instance).addr(),
                    abstraction: Some(abstraction),
                    gap: run.gap().map(f64::to_bits),
                    has_confidence: run.confidence().is_some(),
                    rounding,
                    most_roundings,
                }
            }
        }
    }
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
    /// Of no run yet.
    fn of(problem: &Problem) -> Outline {
        let (name, states, actions) = match problem.basis() {
            Basis::System(system) => {
                let grid = system.grid();
                (format!("{} {}", system.name(), grid.shape()), grid.nodes(), system.dynamics().actions())
            }
            Basis::Model(model) => (model.name().into(), model.states(), model.most_actions()),
        };
        Outline { name, states, actions, runs: 0, bytes: 0.0 }
    }

    /// The memory, for people.
    pub fn memory(&self) -> String {
        readable(self.bytes)
    }
}

impl<'a> Plan<'a> {
    /// Reads the model files, and refuses whatever does not apply.
    pub fn new(experiment: &'a Experiment) -> Result<Plan<'a>, Error> {
        let memory = safeset_machine::memory().map_err(Error::new)?;
        let mut poser = Poser::default();
        let mut sizes = HashMap::new();
        let mut problems = Vec::new();
        let mut needs = Vec::new();
        for run in &experiment.runs {
            let problem = poser.problem(run)?;
            let size = match sizes.entry(Likeness::of(run, &problem)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(Size::of(&problem)?),
            };
            needs.push(size.needs(&problem)?);
            problems.push(problem);
        }
        let ids = experiment.runs.iter().map(|run| run.id(NUMERICS)).collect();
        // Every model file stays in memory for the whole sweep.
        let budget = Budget { memory, held_bytes: poser.held_bytes() };
        Ok(Plan { experiment, ids, problems, needs, budget })
    }

    pub(crate) fn run(&self, index: usize) -> &'a Run {
        &self.experiment.runs[index]
    }

    /// The first run with each identity.
    pub(crate) fn distinct(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        (0..self.ids.len()).filter(|&index| seen.insert(&self.ids[index])).collect()
    }

    /// Groups runs by the model that they share. For clean timings none shares.
    pub(crate) fn groups(&self, runs: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: IndexMap<_, Vec<usize>> = IndexMap::new();
        for &index in runs {
            let key = if self.experiment.isolate { self.ids[index].clone() } else { self.run(index).model_key() };
            groups.entry((key, most_roundings(&self.problems[index]))).or_default().push(index);
        }
        groups.into_values().collect()
    }

    pub(crate) fn footprint(&self, group: &[usize]) -> Footprint {
        self.budget.footprint(group.iter().map(|&index| self.needs[index]))
    }

    /// Refuses the first of `runs` that cannot fit in memory.
    pub(crate) fn admit(&self, runs: &[usize]) -> Result<(), Error> {
        for &index in runs {
            self.budget.admit(&self.problems[index], self.needs[index])?;
        }
        Ok(())
    }

    /// The size of each system on each grid, and the warnings that its runs will carry. Fails if a
    /// run cannot fit in memory, or if a set has no value at some node.
    pub fn check(&self) -> Result<(Vec<Outline>, Vec<String>), Error> {
        let runs = self.distinct();
        self.admit(&runs)?;
        let mut probed = HashSet::new();
        for &index in &runs {
            let run = self.run(index);
            if probed.insert((Likeness::of(run, &self.problems[index]).subject, run.is_certified())) {
                safeset_engine::probe(&self.problems[index])?;
            }
        }
        Ok((self.outlines(&runs), self.warnings(&runs)))
    }

    fn outlines(&self, runs: &[usize]) -> Vec<Outline> {
        let mut outlines = IndexMap::new();
        for &index in runs {
            let own = Outline::of(&self.problems[index]);
            let outline = outlines.entry((own.name.clone(), own.actions)).or_insert(own);
            outline.runs += 1;
            outline.bytes = outline.bytes.max(self.budget.base_bytes() + self.footprint(&[index]).bytes);
        }
        outlines.into_values().collect()
    }

    fn warnings(&self, runs: &[usize]) -> Vec<String> {
        let mut warnings: IndexSet<String> = self.experiment.warnings().iter().cloned().collect();
        let mut seen = HashSet::new();
        for &index in runs {
            let run = self.run(index);
            // Only a mission can be out of reach at one horizon and not at another.
            let horizon = run.horizon.map(|steps| run.stages().map(|_| steps));
            if seen.insert((run.model_key(), run.reach_avoid, horizon, run.formula(), run.method_name())) {
                warnings.extend(safeset_engine::warnings(&self.problems[index]));
            }
        }
        warnings.into_iter().collect()
    }
}

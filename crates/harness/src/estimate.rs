//! What a run will cost, before anything is built.

use safeset_abstraction::Kind;
use safeset_manifest::{Abstraction, Error, Imported, Instance, Method, Run, SolverName};
use safeset_mdp::Transitions;
use safeset_solvers_avr::Solver;

/// The size of a model.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    states: f64,
    model: safeset_abstraction::Size,
}

/// The needs of one run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// The bytes that it cannot do without.
    pub(crate) bytes: f64,
    /// Further bytes that make it quicker.
    pub(crate) stored_bytes: f64,
    /// Rough nanoseconds on one thread.
    pub(crate) cost: f64,
    /// Whether most of that is in HiGHS, where more threads do not help.
    pub(crate) is_serial: bool,
}

pub(crate) fn solver(run: &Run) -> Solver {
    match run.method {
        Method::Avr(SolverName::Iteration) => Solver::Iteration,
        Method::Avr(SolverName::PolicyIteration) => Solver::PolicyIteration,
        Method::Avr(SolverName::Lp) => Solver::Lp,
        Method::Avr(SolverName::LpPrimal) => Solver::LpPrimal,
        Method::Avr(SolverName::LpDual) => Solver::LpDual,
        _ => Solver::Auto,
    }
}

impl Size {
    pub(crate) fn of_system(instance: &Instance, abstraction: Abstraction) -> Result<Size, Error> {
        let system = &instance.system;
        let states = system.grid.nodes() as f64;
        let model = match abstraction {
            Abstraction::Grid(kind) => safeset_abstraction::size(system, kind),
            Abstraction::Certified => {
                let live = states * safeset_abstraction::live_share(system);
                safeset_certified::size(system, live).map(|size| safeset_abstraction::Size {
                    pairs: live * system.actions() as f64,
                    row: 1.0,
                    sweep: size.sweep,
                    least_bytes: size.bytes + 60.0 * states,
                    stored_bytes: 0.0,
                })
            }
        };
        Ok(Size { states, model: model.map_err(|fault| instance.locate(fault))? })
    }

    pub(crate) fn of_model(imported: &Imported) -> Size {
        let mdp = &imported.model.mdp;
        let pairs = imported.constraint.iter().map(|state| mdp.actions(state)).sum::<usize>() as f64;
        let entries = mdp.bytes() as f64 / 12.0;
        let model = safeset_abstraction::Size {
            pairs,
            row: entries / pairs.max(1.0),
            sweep: entries,
            least_bytes: 0.0,
            stored_bytes: 0.0,
        };
        Size { states: mdp.states() as f64, model }
    }

    /// The needs of `run` on this model, or why its solver does not apply.
    pub(crate) fn needs(&self, run: &Run) -> Result<Needs, Error> {
        let (Size { states, model }, solver) = (*self, solver(run));
        let entries = model.pairs * model.row;
        let applies =
            solver.applies(run.reach_avoid, run.horizon.is_some()).and_then(|()| solver.fits(model.pairs, entries));
        applies.map_err(|cause| run.refuse(&["methods", "avr", "solver"], cause))?;
        let chosen = entries / run.instance().map_or(1, |instance| instance.system.actions()) as f64;
        let steps = run.horizon.map(|steps| steps as f64);
        let (solver_bytes, sweeps) = match solver {
            _ if run.is_mdr() => (0.0, 10.0),
            // The iteration from above remembers the last expectation of every pair.
            _ if run.is_certified() && steps.is_none() => (8.0 * model.pairs + 80.0 * states, 20.0),
            Solver::LpPrimal | Solver::LpDual => (700.0 * entries, entries / 10.0),
            Solver::Lp => (150.0 * chosen, 20.0 + chosen.sqrt()),
            Solver::Iteration => (0.0, steps.unwrap_or(300.0)),
            _ => (0.0, steps.unwrap_or(20.0)),
        };
        Ok(Needs {
            bytes: model.least_bytes
                + solver_bytes
                + states * (if run.is_mdr() { 30.0 } else { 55.0 } + 14.0 * steps.unwrap_or(0.0)),
            stored_bytes: model.stored_bytes,
            cost: 1e6 + 300.0 * states + sweeps * model.sweep,
            is_serial: solver == Solver::Lp || solver.is_literal(),
        })
    }
}

/// An abstraction without its seed, on which a model's size hardly depends.
pub(crate) fn unseeded(abstraction: Abstraction) -> Abstraction {
    match abstraction {
        Abstraction::Grid(Kind::Sampled { samples, per_pair, .. }) => {
            Abstraction::Grid(Kind::Sampled { samples, per_pair, seed: 0 })
        }
        other => other,
    }
}

//! What a problem will cost, before anything is built.

use safeset_abstraction::Kind;
use safeset_control::Lookup;
use safeset_mdp::Transitions;
use safeset_model::{Fault, System};
use safeset_problem::{Basis, Error, Flaw, Imported, Method, Problem, Settings};
use safeset_solvers_avr::Solver;
use safeset_solvers_games::LaterSteps;

use crate::route::{self, Route};

/// The most states of a model that is small.
const SMALL: f64 = 8192.0;

/// About the most policies that a trade-off keeps.
const CORNERS: f64 = 40.0;

/// The size of a model. It hardly depends on the seed, so it is always taken at 0.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Size {
    states: f64,
    model: safeset_abstraction::Size,
}

/// The needs of one problem.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The bytes that it cannot do without.
    pub bytes: f64,
    /// Further bytes that make it quicker.
    pub stored_bytes: f64,
    /// Rough nanoseconds on one thread.
    pub cost: f64,
    /// Whether most of that is in HiGHS, where more threads do not help.
    pub is_serial: bool,
}

/// What a solver takes beyond the model and the values.
struct Effort {
    bytes: f64,
    sweeps: f64,
}

impl Effort {
    /// With what the rewards add, on a model of so many `states`.
    fn for_rewards(self, settings: &Settings, states: f64) -> Effort {
        match (&settings.method, settings.horizon) {
            (Method::TradeOff { .. }, horizon) => {
                // Each corner keeps its values, and each of the two policies its steps.
                let bytes = (20.0 * CORNERS + 8.0 * horizon.unwrap_or(0) as f64) * states;
                Effort { bytes: self.bytes + bytes, sweeps: CORNERS * self.sweeps }
            }
            (Method::SafeOptimal { .. }, Some(_)) => {
                Effort { bytes: self.bytes + 64.0 * states, sweeps: 3.0 * self.sweeps }
            }
            _ => self,
        }
    }
}

impl Size {
    /// Also says if the abstraction does not apply to the system.
    pub fn of(problem: &Problem) -> Result<Size, Error> {
        match problem.basis() {
            Basis::Model(model) => Ok(Size::of_model(model.imported())),
            Basis::System(system) => {
                Size::of_system(&system.dynamics().joint(), Route::of(problem, system), problem.settings().gap)
                    .map_err(|fault| system.blame(fault))
            }
        }
    }

    fn of_system(system: &System, route: Route, gap: Option<f64>) -> Result<Size, Fault> {
        let states = system.grid.nodes() as f64;
        let model = match route {
            Route::Grid(mut recipe) => {
                if let Kind::Sampled { seed, .. } = &mut recipe.kind {
                    *seed = 0;
                }
                safeset_abstraction::estimate(system, recipe)?
            }
            Route::Bounded(_) => {
                let size = safeset_abstraction::estimate(system, route::NO_DRAWS.into())?;
                // Its solver copies the rows.
                safeset_abstraction::Size { least_bytes: 2.5 * size.least_bytes, ..size }
            }
            Route::Refined => {
                safeset_certified::check_refinable(system)?;
                // Its meshes take what memory they find, so only what it reports is counted.
                let pairs = states * system.actions() as f64;
                let sweep = 100.0 * pairs + gap.map_or(0.0, |gap| 1e6 / gap);
                safeset_abstraction::Size {
                    pairs: 0.0,
                    row: 1.0,
                    sweep,
                    least_bytes: 100.0 * states,
                    stored_bytes: 0.0,
                }
            }
            Route::Certified => {
                let live = states * safeset_abstraction::live_share(system);
                let size = safeset_certified::size(system, live)?;
                safeset_abstraction::Size {
                    pairs: live * system.actions() as f64,
                    row: 1.0,
                    sweep: size.sweep,
                    least_bytes: size.bytes + 160.0 * states,
                    stored_bytes: 0.0,
                }
            }
        };
        Ok(Size { states, model })
    }

    fn of_model(imported: &Imported) -> Size {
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

    fn entries(&self) -> f64 {
        self.model.pairs * self.model.row
    }

    /// The needs of `problem` on this model, or why its solver does not apply.
    pub fn needs(&self, problem: &Problem) -> Result<Needs, Error> {
        let Some(automaton) = problem.automaton() else { return self.needs_of_one_stage(problem) };
        let stages = automaton.stages() as f64;
        let model = safeset_abstraction::Size {
            pairs: stages * self.model.pairs,
            sweep: stages * self.model.sweep,
            ..self.model
        };
        let product = Size { states: stages * self.states, model };
        let needs = product.needs_of_one_stage(problem)?;
        // The controller has a table for each leg, and each Rabin pair has a policy of its own.
        let tables = 12.0 * automaton.legs() as f64 * self.states;
        let rounds = (20.0 + 5.0 * f64::from(automaton.pairs().count_ones())) * product.states;
        Ok(Needs { bytes: needs.bytes + tables + rounds, ..needs })
    }

    fn needs_of_one_stage(&self, problem: &Problem) -> Result<Needs, Error> {
        let settings = problem.settings();
        let solver = route::solver(problem);
        let refuse = |cause| problem.refuse(Flaw::new(cause).under(&["methods", settings.method.name(), "solver"]));
        if settings.is_trade_off() {
            let too_large = |cause: String| cause.split("; use").next().unwrap_or_default().to_owned() + "; use `auto`";
            solver.fits(self.model.pairs, self.entries()).map_err(too_large).map_err(refuse)?;
        } else {
            solver.applies(settings.is_reach_avoid(), settings.horizon.is_some()).map_err(refuse)?;
            solver.fits(self.model.pairs, self.entries()).map_err(refuse)?;
        }

        let effort = self.effort(problem, solver).for_rewards(settings, self.states);
        let values = if settings.is_mdr() { 30.0 } else { 55.0 };
        let is_timed = matches!(problem.basis(), Basis::System(system) if system.dynamics().is_timed());
        let steps = settings.horizon.unwrap_or(0);
        let policies = match (is_timed, settings.is_certified()) {
            // Its values at every step are results, and under `certified` each has two bounds.
            (true, true) => 17.0 * steps as f64 + LaterSteps::planned_bytes(steps),
            (true, false) => 9.0 * steps as f64 + Lookup::planned_bytes(steps),
            (false, true) => LaterSteps::planned_bytes(steps),
            (false, false) => Lookup::planned_bytes(steps),
        };
        Ok(Needs {
            bytes: self.model.least_bytes + effort.bytes + self.states * (values + policies),
            stored_bytes: self.model.stored_bytes,
            cost: 1e6 + 300.0 * self.states + effort.sweeps * self.model.sweep,
            is_serial: solver == Solver::Lp || solver.is_literal(),
        })
    }

    /// What the strategy of its opponent takes, if it has one.
    fn strategy_bytes(&self, problem: &Problem) -> Option<f64> {
        match problem.basis() {
            Basis::System(system) => {
                let system = system.dynamics();
                system.is_disturbed().then(|| 4.0 * self.model.pairs / system.replies() as f64)
            }
            // The rows of a policy, or those without end components, are copies.
            Basis::Model(model) => model.imported().model.intervals().map(|_| 1.5 * model.bytes()),
        }
    }

    fn effort(&self, problem: &Problem, solver: Solver) -> Effort {
        let settings = problem.settings();
        let steps = settings.horizon.map(|steps| steps as f64);
        if settings.is_mdr() {
            return Effort { bytes: 0.0, sweeps: 10.0 };
        }
        if settings.is_certified() && steps.is_none() {
            // The iteration from above remembers the last expectation of every pair.
            return Effort { bytes: 8.0 * self.model.pairs + 80.0 * self.states, sweeps: 20.0 };
        }
        if let Some(strategy) = self.strategy_bytes(problem).filter(|_| !settings.is_certified()) {
            // Strategy iteration holds the opponent's strategy, and the vectors of two solvers.
            let bytes = if steps.is_some() { 30.0 * self.states } else { 110.0 * self.states + strategy };
            return Effort { bytes, sweeps: 2.0 * steps.unwrap_or(100.0) };
        }
        match solver {
            Solver::LpPrimal | Solver::LpDual => {
                Effort { bytes: 700.0 * self.entries(), sweeps: self.entries() / 10.0 }
            }
            Solver::Lp => {
                let actions = problem.system().map_or(1, |system| system.dynamics().actions());
                let chosen = self.entries() / actions as f64;
                Effort { bytes: 150.0 * chosen, sweeps: 20.0 + chosen.sqrt() }
            }
            Solver::Iteration => Effort { bytes: 0.0, sweeps: steps.unwrap_or(300.0) },
            Solver::Auto | Solver::PolicyIteration => match steps {
                Some(steps) => Effort { bytes: 0.0, sweeps: steps },
                // A small model has room for the directions of a direct solve, should it mix slowly.
                None if self.states <= SMALL => Effort { bytes: 1300.0 * self.states, sweeps: 20.0 },
                None => Effort { bytes: 0.0, sweeps: 20.0 },
            },
        }
    }
}

//! Solves on finer and finer meshes, until the bounds are as close as was asked.

mod halving;
mod ladder;

use std::sync::atomic::{AtomicU64, Ordering};

use safeset_grid::Grid;
use safeset_mdp::{Progress, Status, Unbuilt, Watch, WorkSpace};
use safeset_model::{Fault, System};
use safeset_solvers_games::{LaterSteps, why_stopped};

use crate::additive::Additive;
use crate::band::{Bands, Confidence};
use crate::certificate::Certificate;
use crate::game::size;
use crate::halt::Halt;
use crate::level::Level;
use crate::nodes::{Measured, Nodes};
use crate::schemes::{Approach, Schemes, Task, USUAL_GAP};
pub use halving::Halving;
use ladder::Ladder;

const FAR_FINER: usize = 4;
const FEW_CELLS: usize = 4096;

/// For each state and step of a horizon at which nothing repeats, unless the sets of permitted actions are many.
const BYTES_OF_A_STEP: f64 = 40.0;

/// The least and the most of the memory to spare that is kept for the steps.
const SHARES_OF_STEPS: [f64; 2] = [0.125, 0.5];

/// How the memory to spare is divided on one mesh.
struct Allotment {
    scheme_bytes: f64,
    /// What the steps of a horizon may take, unless the estimate has allowed for them.
    steps: Option<WorkSpace>,
}

struct Best {
    level: Level,
    measured: Measured,
}

struct Refiner<'a> {
    schemes: &'a Schemes<'a>,
    nodes: Nodes,
    best: Option<Best>,
    sweeps: u64,
    watch: &'a Watch<'a>,
}

/// Says if no mesh of the system could be bounded.
#[doc(hidden)]
pub fn check_refinable(system: &System) -> Result<(), Fault> {
    system.check_size()?;
    let system = &*system.joint();
    match Additive::of(system, &Bands::default(), 1e-6) {
        Some(additive) if additive.has_one_law_per_axis() => Ok(()),
        _ => size(system, 0.0).map(drop),
    }
}

/// Refines until the mean gap is at most the task's. If it ends sooner, it keeps its best bounds, and its status says
/// why. Without a gap, the task's own grid is the one mesh.
#[doc(hidden)]
pub fn refine(task: &Task, watch: &Watch) -> Result<Certificate, Unbuilt<Fault>> {
    task.system.check_size().map_err(Unbuilt::Fault)?;
    let schemes = Schemes::new(*task);
    let mut refiner = Refiner { schemes: &schemes, nodes: Nodes::of(&schemes), best: None, sweeps: 0, watch };
    let status = match task.gap {
        Some(gap) => refiner.climb(gap).map_err(Unbuilt::Fault)?,
        None => refiner.stay()?,
    };
    let halving = refiner.halving();
    watch.check_cancelled()?;
    let Best { mut level, measured } = refiner.best.unwrap_or_else(|| {
        let level = Level::unknown(&schemes);
        Best { measured: refiner.nodes.measure_cells(&schemes, &level), level }
    });
    level.solution.status = status;
    level.solution.iterations = refiner.sweeps;
    let mut certificate = Certificate::new(&schemes, level, measured, watch)?;
    certificate.report.halving = halving;
    Ok(certificate)
}

impl Refiner<'_> {
    fn stay(&mut self) -> Result<Status, Unbuilt<Fault>> {
        match self.try_mesh(self.schemes, self.schemes.task.system.grid.clone(), USUAL_GAP) {
            Ok(tried) => Ok(self.best.insert(tried).level.solution.status.clone()),
            Err(Halt::Stopped) => Ok(why_stopped(self.watch)),
            Err(halt) => {
                self.watch.affords(f64::INFINITY);
                Err(halt.unbuilt())
            }
        }
    }

    fn climb(&mut self, gap: f64) -> Result<Status, Fault> {
        let mut ladder = Ladder::new(self.schemes, gap);
        loop {
            let mesh = match ladder.mesh() {
                Ok(mesh) => mesh,
                Err(end) => return Ok(Status::Failed(end.cause().into())),
            };
            match self.try_mesh(self.schemes, mesh, ladder.hope()) {
                Ok(tried) if tried.measured.mean_gap <= gap => {
                    self.best = Some(tried);
                    return Ok(Status::Converged);
                }
                Ok(tried) => {
                    ladder.step_up(&tried.level, tried.measured.mean_gap);
                    if self.best.as_ref().is_none_or(|best| tried.measured.mean_gap <= best.measured.mean_gap) {
                        self.best = Some(tried);
                    }
                }
                Err(Halt::Stopped) if self.watch.check().is_err() => return Ok(Status::TimeLimit),
                Err(Halt::TooLarge(_) | Halt::Stopped) => {
                    // With all of the memory, a run beside others could go further.
                    self.watch.affords(f64::INFINITY);
                    ladder.step_back();
                }
                Err(Halt::Fault(fault)) => return Err(fault),
            }
        }
    }

    /// Solves the best mesh again, as if there were more samples like those in hand.
    fn halving(&mut self) -> Option<Halving> {
        let task = self.schemes.task;
        let confidence = task.confidence?;
        let best = self.best.as_ref()?;
        let (mesh, gap) = (best.level.tiling.mesh.clone(), best.measured.mean_gap);
        let sweeps = self.sweeps;
        let halving = Halving::seek(gap, |repeats| {
            let schemes = Schemes::new(Task { confidence: Some(Confidence { repeats, ..confidence }), ..task });
            Some(self.try_mesh(&schemes, mesh.clone(), task.gap.unwrap_or(USUAL_GAP)).ok()?.measured.mean_gap)
        });
        self.sweeps = sweeps;
        halving
    }

    fn try_mesh(&mut self, schemes: &Schemes, grid: Grid, hope: f64) -> Result<Best, Halt> {
        let mesh = System { grid, ..self.schemes.task.system.clone() };
        let Allotment { scheme_bytes: bytes, steps } = self.allot(&mesh)?;
        let gap = self.best.as_ref().map_or(1.0, |best| best.measured.mean_gap);
        let cells = mesh.grid.nodes();
        let sweeps = AtomicU64::new(0);
        let observer = |progress| {
            let is_sweep = !matches!(progress, Progress::Built(..));
            let sweeps = sweeps.fetch_add(is_sweep.into(), Ordering::Relaxed);
            _ = self.watch.report(Progress::Refining { gap, cells, sweeps });
        };
        let watch = self.watch.observed_by(&observer);
        let watch = steps.as_ref().map_or(watch, |steps| watch.within(steps));
        let level = Level::solve(schemes, &mesh, self.best.as_ref().map(|best| &best.level), hope, bytes, &watch)?;
        // Nodes that are far finer than the mesh would gain little by a backup, which in a game costs as much as a cell.
        let measured = if level.approach == Approach::Game && self.nodes.running() > FAR_FINER * cells.max(FEW_CELLS) {
            self.nodes.measure_cells(schemes, &level)
        } else {
            self.nodes.measure(schemes, &level, bytes, &watch)?
        };
        self.sweeps += level.solution.iterations;
        Ok(Best { level, measured })
    }

    /// Divides what the pieces and the best level so far leave of the memory.
    fn allot(&self, mesh: &System) -> Result<Allotment, Halt> {
        let approach = self.schemes.approach(&mesh.grid);
        let slopes = if approach == Approach::Smooth { mesh.states.len() } else { 0 };
        let task = self.schemes.task;
        let per_cell = 60.0 + 80.0 * (1 + slopes) as f64;
        let states = mesh.grid.nodes().saturating_mul(self.schemes.course.layers().max(self.schemes.course.stages()));
        Grid::check_size(states as f64).map_err(|_| Halt::TooLarge(0))?;
        let held = self.best.as_ref().map_or(0, |best| best.level.fates.states());
        let mut bytes = self.watch.spare_bytes() - per_cell * (states + held) as f64;
        let mut steps = None;
        // The estimate has the steps of the user's own grid, and not those of a gap's meshes.
        if task.gap.is_some()
            && let Some(horizon) = task.horizon
        {
            bytes -= self.best.as_ref().map_or(0.0, |best| best.level.steps.bytes());
            let [least, most] = SHARES_OF_STEPS.map(|share| share * bytes);
            let share = (BYTES_OF_A_STEP * horizon as f64 * states as f64).max(least).min(most);
            steps = Some(WorkSpace::new(share - LaterSteps::planned_bytes(horizon) * states as f64));
            bytes -= share;
        }
        if approach == Approach::Game && bytes > 0.0 {
            bytes -=
                states as f64 * (16.0 * (mesh.actions() * mesh.replies()) as f64 + 64.0 * mesh.states.len() as f64);
            // The factors are copied once, and the nodes need their own.
            bytes /= 2.0;
        }
        if bytes > 0.0 { Ok(Allotment { scheme_bytes: bytes, steps }) } else { Err(Halt::TooLarge(0)) }
    }
}

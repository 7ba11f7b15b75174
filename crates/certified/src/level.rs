//! Solves a task on one mesh.

use safeset_grid::Grid;
use safeset_mdp::{Bound, Bounds, Live, Solution, StateSet, Status, Watch};
use safeset_model::System;
use safeset_solvers_games::piecewise::{self, Care, Piece, Pieces, Scheme};
use safeset_solvers_games::{LaterSteps, Question, Solved};

use crate::course::{Course, Onward};
use crate::fates::Fates;
use crate::game::Game;
use crate::halt::Halt;
use crate::origins::{Extent, Origins};
use crate::overlap::{Overlap, Rims};
use crate::points::cell_of;
use crate::schemes::{Approach, Job, Schemes, Site, Task};
use crate::surface::Surface;
use crate::tiling::Tiling;
use crate::timed::{self, Timeline};
use crate::window::Window;

/// The share of the gap that stopping short, and the slack of the filter, may take.
pub(crate) const ALLOWANCE: f64 = 0.02;

const MOST_SWEEPS: f64 = 16_384.0;

/// What has been proven on one mesh.
pub(crate) struct Level {
    pub(crate) approach: Approach,
    pub(crate) tiling: Tiling,
    pub(crate) fates: Fates,
    pub(crate) now: Surface,
    /// One step later, unless there is no step or time ran out.
    pub(crate) later: Option<Surface>,
    /// The first policy and permitted actions of each cell. It is sure where all that is in the constraint is.
    pub(crate) solution: Solution,
    pub(crate) steps: LaterSteps,
    /// If the system changes from step to step.
    pub(crate) timeline: Option<Timeline>,
}

impl Game<'_> {
    /// Of safety or reach-avoid. Its tiles know no other region.
    pub(crate) fn level(&self, task: &Task, watch: &Watch) -> Level {
        let fates = Fates::new(&self.tiling, &Course::of_goal(task.goal, task.horizon));
        let question = fates.question(task.goal, task.horizon);
        let solved = safeset_solvers_games::solve(&self.posed(&fates), &question, task.tolerance, watch);
        Level::of_game(solved, &question, self.tiling.clone(), fates)
    }
}

impl Level {
    /// What is known before any work.
    pub(crate) fn unknown(schemes: &Schemes) -> Level {
        let tiling = Tiling::new(&schemes.frame, &schemes.task.system.grid);
        let fates = Fates::new(&tiling, &schemes.course);
        Level {
            approach: Approach::Game,
            now: Surface::unknown(&tiling.mesh, fates.layers()),
            later: None,
            solution: Solution::unknown(fates.states()),
            steps: LaterSteps::new(fates.states()),
            tiling,
            fates,
            timeline: None,
        }
    }

    fn of_game(
        Solved { mut solution, steps, later }: Solved,
        question: &Question,
        tiling: Tiling,
        fates: Fates,
    ) -> Level {
        let surface = |bounds: Bounds| Surface::of_game(&tiling.mesh, question, &bounds);
        let now = solution.bounds.take().map_or_else(|| Surface::unknown(&tiling.mesh, fates.layers()), surface);
        let later = later.map(surface);
        solution.sure = solution.sure.or(&fates.arrived(&tiling));
        Level { approach: Approach::Game, tiling, fates, now, later, solution, steps, timeline: None }
    }

    /// On the grid of `mesh`, with a care that suits this `gap`, within so many `bytes`.
    ///
    /// With no horizon it starts from the bounds of a `coarser` level.
    pub(crate) fn solve(
        schemes: &Schemes,
        mesh: &System,
        coarser: Option<&Level>,
        gap: f64,
        bytes: f64,
        watch: &Watch,
    ) -> Result<Level, Halt> {
        let task = schemes.task;
        if let Some(steps @ 1..) = task.horizon.filter(|_| task.system.is_timed()) {
            return timed::solve(task, &mesh.grid, steps, gap, bytes, watch);
        }
        let allowance = ALLOWANCE * gap;
        let approach = schemes.approach(&mesh.grid);
        let tiling = schemes.tiling(&mesh.grid, &Window::whole(&mesh.grid), approach);
        let origins = Origins { system: mesh, nodes: &tiling.live().list(), extent: Extent::Cells, tiling: &tiling };
        let fates = Fates::new(&tiling, &schemes.course);
        let site = Site { origins, fates: &fates, gap, bytes, watch };
        if approach == Approach::Game {
            let question = fates.question(task.goal, task.horizon);
            let tolerance = if task.gap.is_some() { allowance / 10.0 } else { task.tolerance };
            let solved =
                schemes.with_game(site, |arena| safeset_solvers_games::solve(arena, &question, tolerance, watch))?;
            watch.check()?;
            if solved.steps.fall_short_of(task.horizon) {
                return Err(Halt::Stopped);
            }
            return Ok(Level::of_game(solved, &question, tiling, fates));
        }
        let solving = Solving { task, tiling: &tiling, fates: &fates, coarser, allowance, watch };
        let Found { now, later, solution, steps } = schemes.with(approach, site, solving)?;
        let later = (task.horizon != Some(0)).then_some(later);
        Ok(Level { approach, tiling, fates, now, later, solution, steps, timeline: None })
    }

    /// Where its first step lands.
    pub(crate) fn landing(&self) -> (&Tiling, &Fates) {
        match &self.timeline {
            Some(timeline) => (&timeline.second.tiling, &timeline.second.fates),
            None => (&self.tiling, &self.fates),
        }
    }

    /// The actions that the controller may take first, in a `layer` at a `point` within the range.
    pub(crate) fn permitted_at(&self, layer: usize, point: &[f64]) -> Live<'_> {
        let mesh = &self.tiling.mesh;
        self.solution
            .permitted
            .first()
            .map_or(Live::All, |first| first.live(layer * mesh.nodes() + cell_of(mesh, point)))
    }

    pub(crate) fn over_cells_of(&self, grid: &Grid, course: &Course) -> Bounds {
        over_cells_of(grid, &self.tiling, &self.fates, &self.now, course)
    }

    /// Its bounds on the value of going on, as level pieces on a finer `mesh`.
    fn carried_to<const D: usize>(&self, mesh: &Grid) -> Pieces<D> {
        let overlap = Overlap::new(mesh, &self.tiling, Rims::Kept);
        let mut pieces = Pieces::unknown(self.fates.layers() * mesh.nodes() + 2);
        for (bound, pieces) in [(Bound::Lower, &mut pieces.lower), (Bound::Upper, &mut pieces.upper)] {
            let of_layer = |layer: usize| {
                let first = layer * self.tiling.mesh.nodes();
                overlap.extremes(&self.now, bound, None, |tile| [first + self.tiling.cell(tile)])
            };
            for (piece, value) in pieces.iter_mut().zip((0..self.fates.layers()).flat_map(of_layer)) {
                *piece = Piece::flat(value);
            }
        }
        pieces
    }
}

/// For each stage in turn, bounds that hold over the whole of each cell of `grid`, and then those of the two sinks.
pub(crate) fn over_cells_of(grid: &Grid, tiling: &Tiling, fates: &Fates, surface: &Surface, course: &Course) -> Bounds {
    let over = |bound, rims| {
        let overlap = Overlap::new(grid, tiling, rims);
        let mut values = Vec::new();
        for (stage, landings) in fates.of(bound).iter().enumerate() {
            values.extend(overlap.extremes(surface, bound, Some(0.0), |tile| landings.states(tile)));
            values.extend([0.0, f64::from(course.beyond(stage, bound) == Onward::Won)]);
        }
        values
    };
    Bounds { lower: over(Bound::Lower, Rims::Trimmed), upper: over(Bound::Upper, Rims::Kept) }
}

struct Solving<'a> {
    task: Task<'a>,
    tiling: &'a Tiling,
    fates: &'a Fates,
    coarser: Option<&'a Level>,
    allowance: f64,
    watch: &'a Watch<'a>,
}

struct Found {
    now: Surface,
    later: Surface,
    solution: Solution,
    steps: LaterSteps,
}

impl Job for Solving<'_> {
    type Output = Found;

    fn run<const D: usize>(self, scheme: &impl Scheme<D>) -> Result<Found, Halt> {
        let Solving { task, tiling, fates, .. } = self;
        let guess = match self.coarser {
            Some(coarser) if task.horizon.is_none() => coarser.carried_to(&tiling.mesh),
            _ => Pieces::unknown(fates.states()),
        };
        let question = fates.question(task.goal, task.horizon);
        // A rough mesh is not worth a long crawl, but a bound must have time to cross it.
        let longest = tiling.axes.iter().map(|tiles| tiles.len()).max().unwrap_or(0) as f64;
        let most_sweeps = (4.0 / self.allowance).min(MOST_SWEEPS).max(8.0 * longest) as u64;
        let proven =
            piecewise::solve(scheme, &question, guess, Care { allowance: self.allowance, most_sweeps }, self.watch)?;
        let lower = &proven.now.lower;
        let solution = Solution {
            status: Status::Converged,
            value: lower.iter().map(|piece| piece.centre.clamp(0.0, 1.0)).collect(),
            error_bound: 1.0,
            bounds: None,
            sure: StateSet::from_fn(lower.len(), |state| lower[state] == Piece::ONE).or(&fates.arrived(tiling)),
            policy: vec![proven.policy],
            permitted: proven.permitted.into_iter().collect(),
            iterations: proven.sweeps,
        };
        let now = Surface::of_pieces(&tiling.mesh, &proven.now);
        Ok(Found { now, later: Surface::of_pieces(&tiling.mesh, &proven.later), solution, steps: proven.steps })
    }
}

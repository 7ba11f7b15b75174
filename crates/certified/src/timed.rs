//! Solves a system that changes from step to step, on one mesh.
//!
//! Each step has its own tiles and its own scheme. A surface is about cells, so it passes from one to the next.

use safeset_grid::Grid;
use safeset_mdp::{Bound, Bounds, Decided, Progress, Solution, StateSet, Status, Watch};
use safeset_model::System;
use safeset_solvers_games::piecewise::{self, Pieces, Scheme};
use safeset_solvers_games::{LaterSteps, Question, solve_before};

use crate::course::Course;
use crate::fates::Fates;
use crate::halt::Halt;
use crate::level::{ALLOWANCE, Level, over_cells_of};
use crate::origins::{Extent, Origins};
use crate::schemes::{Approach, Job, Schemes, Site, Task};
use crate::surface::Surface;
use crate::tiling::Tiling;
use crate::window::Window;

/// What holds at one step.
#[doc(hidden)]
pub struct Moment {
    /// The cells of the mesh that may meet the constraint.
    pub live: StateSet,
    /// Those in which all that is in it is sure.
    pub sure: StateSet,
    /// Over the whole cell of each of the user's nodes.
    pub cells: Bounds,
}

pub(crate) struct Timeline {
    /// Of step 1.
    pub(crate) second: Board,
    /// From step 1 to the horizon.
    pub(crate) moments: Vec<Moment>,
}

/// The sets of one step, on the mesh.
pub(crate) struct Board {
    pub(crate) tiling: Tiling,
    pub(crate) fates: Fates,
}

/// One step back from a surface.
struct Step {
    now: Surface,
    /// That surface, as the step's scheme read it.
    later: Surface,
    decided: Decided,
}

impl Board {
    pub(crate) fn at(task: Task, step: usize, mesh: &Grid, window: &Window) -> Board {
        let system = task.system.at_step(step);
        Board::of(&Schemes::new(Task { system: &system, ..task }), mesh, window)
    }

    fn of(schemes: &Schemes, mesh: &Grid, window: &Window) -> Board {
        let tiling = schemes.tiling(mesh, window, schemes.approach(mesh));
        Board { fates: Fates::new(&tiling, &schemes.course), tiling }
    }

    fn question(&self, task: Task) -> Question {
        self.fates.question(task.goal, Some(1))
    }

    fn sure(&self, surface: &Surface) -> StateSet {
        StateSet::from_fn(self.fates.states(), |state| surface.is_sure(state)).or(&self.fates.arrived(&self.tiling))
    }

    fn moment(&self, task: Task, surface: &Surface) -> Moment {
        let cells = over_cells_of(&task.system.grid, &self.tiling, &self.fates, surface, &Course::of(&task));
        Moment { live: self.tiling.live(), sure: self.sure(surface), cells }
    }
}

/// Over at least one step.
pub(crate) fn solve(task: Task, mesh: &Grid, steps: usize, gap: f64, bytes: f64, watch: &Watch) -> Result<Level, Halt> {
    let whole = &Window::whole(mesh);
    let mut after = Board::at(task, steps, mesh, whole);
    let mut surface = Surface::at_the_end(mesh, task.goal).only_of(&after.question(task));
    let mut later_steps = LaterSteps::new(mesh.nodes() + 2);
    let mut moments = Vec::new();
    let mut step = steps;
    loop {
        watch.report(Progress::Steps(steps - step, steps))?;
        moments.push(after.moment(task, &surface));
        step -= 1;
        let system = task.system.at_step(step);
        let schemes = Schemes::new(Task { system: &system, ..task });
        let board = Board::of(&schemes, mesh, whole);
        let on_mesh = System { grid: mesh.clone(), ..system.clone() };
        let origins = Origins {
            system: &on_mesh,
            nodes: &board.tiling.live().list(),
            extent: Extent::Cells,
            tiling: &after.tiling,
        };
        let quiet = watch.observed_by(&|_| {});
        let site = Site { origins, fates: &after.fates, gap, bytes, watch: &quiet };
        let stepping = Stepping {
            question: &board.question(task),
            later: surface,
            allowance: ALLOWANCE * gap / steps as f64,
            watch: &quiet,
        };
        let Step { now, later, decided } = stepping.take(&schemes, site)?;
        if step > 0 {
            later_steps.prepend(&decided);
            later_steps.check_room(steps, watch)?;
            (after, surface) = (board, now);
            continue;
        }
        moments.reverse();
        let solution = Solution {
            status: Status::Converged,
            sure: board.sure(&now),
            policy: vec![decided.policy],
            permitted: vec![decided.permitted],
            iterations: steps as u64,
            ..Solution::unknown(mesh.nodes() + 2)
        };
        let timeline = Some(Timeline { second: after, moments });
        let Board { tiling, fates } = board;
        return Ok(Level {
            approach: schemes.approach(mesh),
            tiling,
            fates,
            now,
            later: Some(later),
            solution,
            steps: later_steps,
            timeline,
        });
    }
}

struct Stepping<'a> {
    question: &'a Question,
    later: Surface,
    allowance: f64,
    watch: &'a Watch<'a>,
}

impl Stepping<'_> {
    fn take(self, schemes: &Schemes, site: Site) -> Result<Step, Halt> {
        let system = site.origins.system;
        let approach = schemes.approach(&system.grid);
        if approach != Approach::Game {
            return schemes.with(approach, site, self);
        }
        let later = self.later.with_slopes(0);
        let ending =
            Bounds { lower: later.numbers(Bound::Lower).to_vec(), upper: later.numbers(Bound::Upper).to_vec() };
        let mut solution =
            schemes.with_game(site, |arena| solve_before(arena, self.question, 1, &ending, self.watch))??.solution;
        let now = Surface::of_game(&system.grid, self.question, &solution.bounds.take().ok_or(Halt::Stopped)?);
        let decided = Decided { policy: solution.policy.remove(0), permitted: solution.permitted.remove(0) };
        Ok(Step { now, later, decided })
    }
}

impl Job for Stepping<'_> {
    type Output = Step;

    fn run<const D: usize>(self, scheme: &impl Scheme<D>) -> Result<Step, Halt> {
        let later = self.later.with_slopes(D);
        let ending = Pieces { lower: later.pieces(Bound::Lower), upper: later.pieces(Bound::Upper) };
        let proven = piecewise::solve_before(scheme, self.question, ending, self.allowance, self.watch)?;
        let now = Surface::of_pieces(later.mesh(), &proven.now).only_of(self.question);
        let decided = Decided { policy: proven.policy, permitted: proven.permitted.ok_or(Halt::Stopped)? };
        Ok(Step { now, later, decided })
    }
}

//! Which scheme bounds a step of a task, on which mesh.

use safeset_grid::{Boundary, Grid};
use safeset_mdp::Watch;
use safeset_mission::Automaton;
use safeset_model::{Noise, System};
use safeset_solvers_games::piecewise::Scheme;
use safeset_solvers_games::{Arena, Goal, Replying};

use crate::additive::Additive;
use crate::allowed::Allowed;
use crate::band::{Bands, Confidence};
use crate::cells::real_axes;
use crate::course::Course;
use crate::covering::Covering;
use crate::fates::Fates;
use crate::frame::Frame;
use crate::game::{Effort, Moves, Posed};
use crate::halt::{Halt, Purse};
use crate::layered::Layered;
use crate::origins::Origins;
use crate::smooth::{Scale, Smooth};
use crate::stepped::Stepped;
use crate::tiling::Tiling;
use crate::window::Window;

/// The steps that a run with no horizon is taken to last for, where a loss at each must be weighed.
const LONG_RUN: f64 = 1000.0;

/// The gap against which care is taken where none is asked for, and yet there is no [`crate::Game`].
pub(crate) const USUAL_GAP: f64 = 1e-3;

/// The share of the gap that may go to standing in for correlated noise, over the whole run.
const STAND_IN: f64 = 0.002;

/// Whether even its own grid is solved as a mesh is, with no [`crate::Game`] built before: one that changes with the
/// step has none, and in one with correlated noise it would be of no use.
#[doc(hidden)]
pub fn needs_no_game(system: &System) -> bool {
    system.is_timed()
        || Additive::of(&system.joint(), &Bands::default(), 1e-6).is_some_and(|additive| additive.is_correlated)
}

/// What to bound.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// On the grid that values are reported on.
    pub system: &'a System,
    pub goal: Goal,
    /// With one, the goal says what a run that goes on for ever counts as.
    pub mission: Option<&'a Automaton>,
    pub horizon: Option<usize>,
    pub tolerance: f64,
    /// The mean gap to refine to. Without one, that grid is the mesh.
    pub gap: Option<f64>,
    /// With one, measured noises are samples of an unknown law.
    pub confidence: Option<Confidence>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Approach {
    Smooth,
    Stepped,
    Game,
}

/// Work that any scheme can do, whatever its number of slopes.
pub(crate) trait Job {
    type Output;

    fn run<const D: usize>(self, scheme: &impl Scheme<D>) -> Result<Self::Output, Halt>;
}

/// Where a scheme is set up, and with what.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) origins: Origins<'a>,
    pub(crate) fates: &'a Fates,
    /// The gap against which its rounding must be small.
    pub(crate) gap: f64,
    pub(crate) bytes: f64,
    pub(crate) watch: &'a Watch<'a>,
}

/// What a task's system allows.
pub(crate) struct Schemes<'a> {
    pub(crate) task: Task<'a>,
    pub(crate) frame: Frame<'a>,
    pub(crate) course: Course<'a>,
    pub(crate) bands: Bands,
    additive: Option<Additive>,
    /// How far that may be from the system.
    stand_in: f64,
    /// If it allows the second order.
    pub(crate) scale: Option<Scale>,
}

impl<'a> Schemes<'a> {
    pub(crate) fn new(task: Task<'a>) -> Self {
        let system = &*task.system.joint();
        let bands = Bands::new(system, task.confidence);
        let (frame, course) = (Frame::of(&task), Course::of(&task));
        let mut schemes = Schemes { task, frame, course, bands, additive: None, stand_in: 0.0, scale: None };
        // A game takes every bin of the noise for every pair, and a band or an adversary makes too many of those.
        let is_too_much = task.confidence.is_some() || (system.is_disturbed() && system.has_density());
        let is_as_a_mesh = is_too_much || needs_no_game(system);
        let Some(gap) = task.gap.or(is_as_a_mesh.then_some(USUAL_GAP)) else { return schemes };
        if real_axes(&system.grid).is_empty() || schemes.is_for_the_graph() {
            return schemes;
        }
        schemes.stand_in = (STAND_IN * gap / schemes.steps()).max(1e-11);
        let Some(additive) = Additive::of(system, &schemes.bands, schemes.stand_in) else { return schemes };
        // Bounded noise can leave a set safe for ever, which a plain normal law in its place would never show.
        let has_sure_sets = task.goal == Goal::Stay && task.horizon.is_none() && !schemes.has_endless_noise();
        let is_near_normal = |scale: &Scale| scale.moved() * schemes.steps() <= gap / 16.0 && !has_sure_sets;
        schemes.scale = Scale::of(system, &additive, &schemes.frame.crop).filter(is_near_normal);
        schemes.additive = Some(additive);
        schemes
    }

    fn steps(&self) -> f64 {
        self.task.horizon.map_or(LONG_RUN, |steps| steps.max(1) as f64)
    }

    pub(crate) fn approach(&self, mesh: &Grid) -> Approach {
        match (&self.additive, &self.scale) {
            (_, Some(scale)) if scale.coarseness(mesh) <= scale.coarsest() => Approach::Smooth,
            (Some(additive), _) if additive.has_one_law_per_axis() => Approach::Stepped,
            _ => Approach::Game,
        }
    }

    /// The approach that can back up a stored surface with so many `slopes`.
    pub(crate) fn approach_for(&self, mesh: &Grid, slopes: usize) -> Option<Approach> {
        match self.approach(mesh) {
            _ if slopes > 0 => self.scale.as_ref().map(|_| Approach::Smooth),
            Approach::Smooth => Some(Approach::Game),
            other => Some(other),
        }
    }

    pub(crate) fn tiling(&self, mesh: &Grid, window: &Window, approach: Approach) -> Tiling {
        match &self.scale {
            Some(scale) if approach == Approach::Smooth => {
                Tiling::subdivided(&self.frame, mesh, window, &scale.tile_widths(mesh))
            }
            _ => Tiling::within(&self.frame, mesh, window),
        }
    }

    /// Does `work` on the game, in which any adversary has replied.
    pub(crate) fn with_game<T>(&self, site: Site, work: impl FnOnce(&dyn Arena) -> T) -> Result<T, Halt> {
        let Site { origins, fates, bytes, watch, .. } = site;
        let mesh = &origins.tiling.mesh;
        // The bins of the noise shrink with the cells, or else they would stop the gap from closing.
        let most_points = real_axes(mesh).into_iter().map(|axis| mesh.axes()[axis].points()).max().unwrap_or(0);
        let fineness = if self.task.gap.is_some() { (most_points / 96).clamp(1, 64) } else { 1 };
        let Covering { joint, adversary } = Covering::of(origins.system, mesh, Approach::Game);
        let effort = Effort { bands: &self.bands, fineness, bytes };
        let moves = Moves::enclose(&joint, &Origins { system: &joint, ..origins }, effort, watch)?;
        let posed = Posed { moves: &moves, tiling: origins.tiling, fates, nodes: origins.system.grid.nodes() };
        Ok(if joint.is_disturbed() { work(&Replying { joint: &posed, adversary: &adversary }) } else { work(&posed) })
    }

    /// Does a `job` with the scheme of an approach that is not the game.
    pub(crate) fn with<J: Job>(&self, approach: Approach, site: Site, job: J) -> Result<J::Output, Halt> {
        let Site { origins, fates, gap, bytes, watch } = site;
        // Each stage has a table of its own.
        let purse = Purse(bytes / self.course.stages() as f64);
        let Covering { joint, adversary } = &Covering::of(origins.system, &origins.tiling.mesh, approach);
        let origins = Origins { system: joint, ..origins };
        // It numbers the actions, which a covering changes.
        let covered = if joint.is_disturbed() { Additive::of(joint, &self.bands, self.stand_in) } else { None };
        let additive = if joint.is_disturbed() { &covered } else { &self.additive };
        let Some(additive) = additive else { unreachable!("only the game needs no additive noise") };
        let allowed = Allowed::new(joint, &origins, watch)?;
        let Some(scale) = self.scale.as_ref().filter(|_| approach == Approach::Smooth) else {
            let quantum = gap / (10.0 * self.steps()).clamp(1000.0, 1e6);
            let step = Stepped::new(additive, origins, quantum, purse, watch)?;
            return job.run(&Replying { joint: &Layered { step, origins, fates, allowed }, adversary });
        };
        macro_rules! with_slopes {
            ($count:literal) => {{
                let step = Smooth::<$count>::new(additive, scale, origins, purse, watch)?;
                job.run(&Replying { joint: &Layered { step, origins, fates, allowed }, adversary })
            }};
        }
        match scale.gains.len() {
            1 => with_slopes!(1),
            2 => with_slopes!(2),
            3 => with_slopes!(3),
            4 => with_slopes!(4),
            5 => with_slopes!(5),
            _ => with_slopes!(6),
        }
    }

    fn has_endless_noise(&self) -> bool {
        let is_endless = |(low, high): (f64, f64)| low.is_infinite() || high.is_infinite();
        let mut noises = self.task.system.noises.iter();
        self.bands.are_endless()
            || noises.any(|noise| matches!(noise, Noise::Continuous(_, law) if is_endless(law.support())))
    }

    /// Under endless noise, with no way to escape, safety for ever is mostly 0. The game's graph sees that at once, where
    /// an iteration could take for ever.
    fn is_for_the_graph(&self) -> bool {
        let Task { system, goal, horizon, .. } = self.task;
        let can_escape = system.grid.axes().iter().any(|axis| axis.ends().contains(&Boundary::Safe));
        goal == Goal::Stay && horizon.is_none() && self.has_endless_noise() && !can_escape && !self.course.can_be_won()
    }
}

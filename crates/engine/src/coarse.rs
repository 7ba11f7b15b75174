//! A system on a coarser grid, which shows the work on a large one the way. Nothing that is proven rests on it.

use safeset_abstraction::{Recipe, Rows, SINKS, lost_steps};
use safeset_grid::{Axis, Grid};
use safeset_mdp::{Model, Question, Transitions, Watch};
use safeset_model::System;
use safeset_solvers_avr::{self as avr, Settings};

use crate::cells::Cells;
use crate::finite::Finite;

/// The fewest nodes of a grid that starts from a coarser one's values, and of one whose ties a coarser one breaks.
const LARGE: usize = 200_000;
const GUIDED: usize = 100_000;

/// How many times fewer nodes a coarser grid should have, and must have to be worth it.
const RATIO: f64 = 24.0;
const LEAST_RATIO: usize = 6;

/// No axis is thinned to fewer points, unless it is seen to lose few steps to the rounding.
const ENOUGH_POINTS: usize = 41;
const BOLDER: [Thinning; 2] = [Thinning { points: 21, lost_steps: 0.2 }, Thinning { points: 31, lost_steps: 0.4 }];

/// The fewest points of an axis, and the share of the steps along it that a guide must then lose less than.
struct Thinning {
    points: usize,
    lost_steps: f64,
}

/// A guide with more than one node in so many is halved along its long axes, down to ample points.
const SLIGHT: usize = 100;
const AMPLE_POINTS: usize = 65;

/// The tolerance of values that are only a guess.
const ROUGHLY: f64 = 1e-4;

/// With about `ratio` times fewer nodes, and no axis thinned below so many points.
fn thinned_by(grid: &Grid, ratio: f64, least_points: usize) -> Option<Grid> {
    let is_thinned = |axis: &Axis| !axis.is_integer() && axis.points() > least_points;
    let count = grid.axes().iter().filter(|axis| is_thinned(axis)).count();
    let factor = ratio.powf(1.0 / count.max(1) as f64).ceil() as usize;
    let thin = |axis: &Axis| {
        // An odd number keeps a node in the middle.
        let points = (axis.points() / factor).max(least_points) | 1;
        if is_thinned(axis) {
            Axis::real(axis.low(), axis.high(), points, axis.ends()).ok()
        } else {
            Some(axis.clone())
        }
    };
    Grid::new(grid.axes().iter().map(thin).collect::<Option<_>>()?).ok()
}

/// One step coarser, if that is worth it.
fn thinned(grid: &Grid, least_points: usize) -> Option<Grid> {
    thinned_by(grid, RATIO, least_points).filter(|coarse| LEAST_RATIO * coarse.nodes() <= grid.nodes())
}

/// As many steps coarser as it takes to have fewer than so many `nodes`, or as there can be.
fn thinned_below(grid: &Grid, nodes: usize, least_points: usize) -> Option<Grid> {
    let mut coarse = if grid.nodes() >= nodes { thinned(grid, least_points)? } else { return None };
    while coarse.nodes() >= nodes
        && let Some(next) = thinned_by(&coarse, RATIO, least_points).filter(|next| next.nodes() < coarse.nodes())
    {
        coarse = next;
    }
    Some(coarse)
}

pub(crate) struct Coarse<'a> {
    pub(crate) fine: &'a System,
    pub(crate) system: System,
    pub(crate) cells: Cells,
}

impl<'a> Coarse<'a> {
    /// One step coarser, if the grid is large.
    pub(crate) fn next(fine: &'a System) -> Option<Self> {
        if fine.grid.nodes() < LARGE {
            return None;
        }
        Coarse::on(fine, thinned(&fine.grid, ENOUGH_POINTS)?)
    }

    /// The coarsest that can still show which way leads from the edge, if the grid is large.
    /// Its cells cannot tell near replies apart, so it may have fewer of those too.
    pub(crate) fn for_a_guide(fine: &'a System, recipe: Recipe) -> Option<Self> {
        let coarse = Coarse::smallest_grid(fine, recipe)?;
        Some(Coarse { system: coarse.system.with_few_replies(), ..coarse })
    }

    fn smallest_grid(fine: &'a System, recipe: Recipe) -> Option<Self> {
        let moving = |grid: Grid, by: &Thinning| {
            Coarse::on(fine, grid).filter(|own| lost_steps(&own.system, recipe) < by.lost_steps)
        };
        let bold = |by: &Thinning| moving(thinned_below(&fine.grid, GUIDED, by.points)?, by);
        let Some(coarse) = BOLDER.iter().find_map(bold) else {
            return Coarse::on(fine, thinned_below(&fine.grid, LARGE, ENOUGH_POINTS)?);
        };
        let grid = &coarse.system.grid;
        if SLIGHT * grid.nodes() > fine.grid.nodes()
            && let Some(halved) = thinned_by(grid, 2.0, AMPLE_POINTS)
            && halved.nodes() < grid.nodes()
        {
            return moving(halved, &BOLDER[0]).or(Some(coarse));
        }
        Some(coarse)
    }

    /// Only equations are cheap to ask again.
    fn on(fine: &'a System, grid: Grid) -> Option<Self> {
        if fine.moves().is_some() {
            return None;
        }
        Some(Coarse { fine, cells: Cells::new(&fine.grid, &grid), system: System { grid, ..fine.clone() } })
    }

    /// What `work` makes of its model, unless that cannot be built. A node may lie where an update has no value.
    pub(crate) fn with_model<T>(
        &self,
        recipe: Recipe,
        reach_avoid: bool,
        watch: &Watch,
        work: impl FnOnce(Model, &Question) -> Option<T>,
    ) -> Option<T> {
        let question = safeset_abstraction::question(&self.system, reach_avoid, None).ok()?;
        let joint = self.system.joint();
        let size = safeset_abstraction::estimate(&joint, recipe).ok()?;
        let rows = if watch.spares(1.5 * size.stored_bytes) { Rows::Stored } else { Rows::Computed };
        let finite = Finite::build(&joint, recipe, &question.constraint, rows, watch).ok()?;
        work(finite.model(), &question)
    }
}

/// The values of a coarser grid, with no horizon.
pub(crate) struct Guess<'a> {
    coarse: Coarse<'a>,
    values: Vec<f64>,
}

impl<'a> Guess<'a> {
    pub(crate) fn of(system: &'a System, recipe: Recipe, reach_avoid: bool, watch: &Watch) -> Option<Self> {
        let coarse = Coarse::next(system)?;
        let quiet = watch.observed_by(&|_| {});
        let values = coarse.with_model(recipe, reach_avoid, &quiet, |model, question| {
            let Model::Plain(mdp) = model else { return None };
            let settings = Settings { tolerance: ROUGHLY, sinks: SINKS, ..Settings::default() };
            let coarser = || Guess::of(&coarse.system, recipe, reach_avoid, &quiet);
            Some(solve(mdp, question, &settings, &coarser, &quiet).0.value)
        })?;
        Some(Guess { coarse, values })
    }

    fn at(&self, state: usize) -> f64 {
        if state < self.coarse.fine.grid.nodes() { self.values[self.coarse.cells.coarse_node(state)] } else { f64::NAN }
    }
}

pub(crate) fn solve<'a>(
    mdp: &dyn Transitions,
    question: &Question,
    settings: &Settings,
    guess: &(dyn Fn() -> Option<Guess<'a>> + Sync),
    watch: &Watch,
) -> (safeset_mdp::Solution, Option<avr::Program>) {
    avr::solve_from(mdp, question, settings, || guess().map(|guess| move |state| guess.at(state)), watch)
}

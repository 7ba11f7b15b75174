//! The bounds at single points, by one more backup from each.

use safeset_grid::Place;
use safeset_mdp::{Bound, Live, Watch, Workers};
use safeset_model::{Fault, Interval, Set, System};
use safeset_solvers_games::piecewise::Scheme;
use safeset_solvers_games::{Arena, Opposed};

use crate::course::Onward;
use crate::excerpt::Excerpt;
use crate::fates::Fates;
use crate::halt::Halt;
use crate::origins::{Extent, Origins};
use crate::schemes::{Approach, Job, Schemes, Site, Task};
use crate::surface::Surface;
use crate::tiling::Tiling;
use crate::timed::Board;

pub(crate) const UNKNOWN: Interval = Interval { low: 0.0, high: 1.0 };

/// A bit for each region that a point lies in, unless it is outside the constraint.
pub(crate) fn label(schemes: &Schemes, point: &[f64], registers: &mut Vec<f64>) -> Option<u16> {
    let System { grid, constraint, .. } = schemes.task.system;
    let mut holds = |set: &Set| set.locate(grid, point, registers).inside;
    holds(constraint).then(|| schemes.frame.regions.iter().rfold(0, |label, set| label << 1 | u16::from(holds(set))))
}

/// How a run stands at its very first point.
pub(crate) enum Outset {
    /// It is over, with this value.
    Decided(f64),
    Layer(usize),
}

impl Outset {
    pub(crate) fn of(schemes: &Schemes, stage: usize, label: Option<u16>) -> Outset {
        match label.map_or(Onward::Failed, |label| schemes.course.onward(stage, label)) {
            Onward::Failed => Outset::Decided(0.0),
            Onward::Won => Outset::Decided(1.0),
            Onward::Layer(layer) if schemes.task.horizon == Some(0) => {
                Outset::Decided(f64::from(schemes.course.layers[layer].ends_well))
            }
            Onward::Layer(layer) => Outset::Layer(layer),
        }
    }
}

/// A backup from some points.
///
/// The lower bound is the least over the actions that a point's cell permits, so the controller attains it whichever
/// of them it takes, and so does the filter.
pub(crate) struct Backup<'a, P> {
    pub(crate) origins: Origins<'a>,
    /// Each is an origin in a layer.
    pub(crate) states: &'a [u32],
    pub(crate) fates: &'a Fates,
    pub(crate) later: &'a Surface,
    /// The permitted actions of each state, or all of them where none is.
    pub(crate) permitted: P,
    pub(crate) watch: &'a Watch<'a>,
}

impl<'a, P: Fn(usize) -> Live<'a> + Sync> Backup<'a, P> {
    /// The bounds of each state in turn.
    pub(crate) fn bounds(self, schemes: &Schemes, approach: Approach, bytes: f64) -> Result<Vec<Interval>, Halt> {
        let gap = schemes.task.gap.unwrap_or(schemes.task.tolerance);
        let site = Site { origins: self.origins, fates: self.fates, gap, bytes, watch: self.watch };
        if approach == Approach::Game {
            return schemes.with_game(site, |arena| self.by_game(arena))?;
        }
        schemes.with(approach, site, self)
    }

    /// The worst or the best of the `worths` of a state's actions, as its bound needs.
    fn choose(&self, bound: Bound, state: usize, mut worth: impl FnMut(usize) -> f64) -> f64 {
        let actions = 0..self.origins.system.actions();
        match bound {
            Bound::Lower => {
                let live = (self.permitted)(state);
                actions.filter(|&action| live.contains(action)).map(worth).fold(1.0, f64::min).max(0.0)
            }
            Bound::Upper => actions.map(&mut worth).fold(0.0, f64::max).min(1.0),
        }
    }

    fn by_game(&self, arena: &dyn Arena) -> Result<Vec<Interval>, Halt> {
        let rounding = arena.rounding();
        let under = |bound| {
            let values = self.later.numbers(bound);
            let kernels = Workers::new(|| (arena.kernel(bound), Vec::new()));
            kernels.map_watched(self.states, self.watch, |(kernel, means), state| {
                let live = if bound == Bound::Lower { (self.permitted)(state) } else { Live::All };
                kernel.expectations(state, live, values, means);
                self.choose(bound, state, |action| {
                    proven(&mut **kernel, bound, [state, action], values, means[action], rounding)
                })
            })
        };
        Ok(paired(under(Bound::Lower)?, under(Bound::Upper)?))
    }
}

/// A `mean` with its `rounding` counted against it. Only the extreme successor can show that it is exactly 0 or 1.
fn proven(
    kernel: &mut dyn Opposed,
    bound: Bound,
    [state, action]: [usize; 2],
    values: &[f64],
    mean: f64,
    rounding: f64,
) -> f64 {
    match bound {
        Bound::Lower if mean + rounding >= 1.0 => (mean - rounding).max(kernel.extreme(state, action, values)),
        Bound::Lower => mean - rounding,
        Bound::Upper if mean <= rounding => (mean + rounding).min(kernel.extreme(state, action, values)),
        Bound::Upper => mean + rounding,
    }
}

fn paired(lower: Vec<f64>, upper: Vec<f64>) -> Vec<Interval> {
    lower.into_iter().zip(upper).map(|(low, high)| Interval { low, high }).collect()
}

impl<'a, P: Fn(usize) -> Live<'a> + Sync> Job for Backup<'a, P> {
    type Output = Vec<Interval>;

    fn run<const D: usize>(self, scheme: &impl Scheme<D>) -> Result<Vec<Interval>, Halt> {
        let under = |bound| {
            let table = scheme.table(bound, &self.later.pieces(bound), self.watch)?;
            Workers::new(Default::default).map_watched(self.states, self.watch, |cursor, state| {
                scheme.enter(state, cursor);
                self.choose(bound, state, |action| scheme.piece(&table, cursor, action, f64::NEG_INFINITY).centre)
            })
        };
        Ok(paired(under(Bound::Lower)?, under(Bound::Upper)?))
    }
}

/// What a backup from single points reads.
pub(crate) struct Ground<'a> {
    pub(crate) schemes: &'a Schemes<'a>,
    pub(crate) approach: Approach,
    pub(crate) tiling: &'a Tiling,
    pub(crate) fates: &'a Fates,
    pub(crate) later: &'a Surface,
}

impl Ground<'_> {
    /// At a `point` within the range whose run goes on in a `layer`, where these actions are `permitted`.
    pub(crate) fn at(&self, layer: usize, point: &[f64], permitted: Live, watch: &Watch) -> Result<Interval, Halt> {
        let system = self.schemes.task.system;
        let origins = Origins { system, nodes: &[0], extent: Extent::Point(point), tiling: self.tiling };
        let states = &[(layer * system.grid.nodes()) as u32];
        let backup = Backup { origins, states, fates: self.fates, later: self.later, permitted: |_| permitted, watch };
        Ok(backup.bounds(self.schemes, self.approach, f64::INFINITY)?[0])
    }
}

/// The cell of a point within the range.
pub(crate) fn cell_of(grid: &safeset_grid::Grid, point: &[f64]) -> usize {
    match grid.nearest(point) {
        Place::Node(node) => node,
        Place::Safe | Place::Unsafe => unreachable!("every point of the range has a nearest node"),
    }
}

/// A point's `own` bounds, with what is known of its whole cell.
pub(crate) fn within_cell(own: Interval, [lower, upper]: [f64; 2]) -> Interval {
    let high = own.high.min(upper);
    Interval { low: own.low.max(lower).min(high), high }
}

/// A point within the range, and what is known of it.
#[doc(hidden)]
pub struct Asked<'a> {
    pub point: &'a [f64],
    pub stage: usize,
    /// The actions that the controller may take there.
    pub permitted: Live<'a>,
    /// The bounds over the cell of its node.
    pub cell: [f64; 2],
}

/// The bounds at a point, from the surface one step `later`.
#[doc(hidden)]
pub fn bounds_at(task: &Task, later: Option<&Excerpt>, asked: Asked) -> Result<Interval, Fault> {
    let Asked { point, stage, permitted, cell } = asked;
    let schemes = Schemes::new(*task);
    let layer = match Outset::of(&schemes, stage, label(&schemes, point, &mut Vec::new())) {
        Outset::Decided(value) => return Ok(Interval { low: value, high: value }),
        Outset::Layer(layer) => layer,
    };
    let mut own = UNKNOWN;
    if let Some(Excerpt { window, surface: later }) = later
        && let Some(approach) = schemes.approach_for(&later.mesh, later.slopes)
    {
        let Board { tiling, fates } = if task.system.is_timed() {
            Board::at(*task, 1, &later.mesh, window)
        } else {
            let tiling = schemes.tiling(&later.mesh, window, approach);
            Board { fates: Fates::new(&tiling, &schemes.course), tiling }
        };
        let ground = Ground { schemes: &schemes, approach, tiling: &tiling, fates: &fates, later };
        own = ground.at(layer, point, permitted, &Watch::default()).map_err(|halt| halt.unbuilt().expect_fault())?;
    }
    Ok(within_cell(own, cell))
}

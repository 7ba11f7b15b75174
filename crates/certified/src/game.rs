//! The set-valued model, and the question asked of it.

use std::cmp::Reverse;

use safeset_mdp::{Solution, StateSet, Status, Watch, Workers};
use safeset_model::{Dependence, Fault, System};

use crate::channel::Channel;
use crate::enclose::{Encloser, Scratch};
use crate::kernel::{Kernel, Pick};
use crate::{cells, finite, forever};

/// The size of a certified model, estimated without building it.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The bytes that the model and its solver need.
    pub bytes: f64,
    /// Rough nanoseconds for one sweep over all pairs.
    pub sweep: f64,
}

/// Estimates the model of a system with `live` cells in its constraint, and says if it has none.
pub fn size(system: &System, live: f64) -> Result<Size, Fault> {
    let pairs = live * system.actions() as f64;
    let (mut size, mut scratch) = (Size { bytes: 4.0 * pairs, sweep: 10.0 * pairs }, Scratch::default());
    let mut is_below_noise = false;
    for (axes, noises) in system.independent_groups() {
        let dependence = Dependence::new(system, &axes);
        let encloser = Encloser::new(system, axes, noises)?;
        encloser.begin(system.grid.nodes() / 2, 0, &mut scratch);
        encloser.finish(system.grid.nodes() / 2, &mut scratch);
        let count = live.min(dependence.node_classes() as f64) * dependence.actions().len() as f64;
        let distinct: f64 =
            encloser.axes.iter().map(|&axis| 256.0 * system.grid.axes()[axis].points() as f64).product();
        // Each thread remembers a result for every node at each level below a noisy one.
        size.bytes += 32.0 * system.grid.nodes() as f64 * f64::from(is_below_noise);
        is_below_noise |= !encloser.noises.is_empty();
        size.bytes += 4.0 * count + count.min(distinct) * scratch.factor.bytes() as f64;
        size.sweep *= 1.0 + scratch.factor.pieces(encloser.axes.len()).count() as f64 / 2.0;
    }
    Ok(size)
}

/// A game between the controller and the position within each cell.
///
/// States are the cells, then a sink for failure and one for leaving through a `safe` boundary.
pub struct Game<'a> {
    pub(crate) system: &'a System,
    /// From the outermost to the innermost.
    pub(crate) channels: Vec<Channel<'a>>,
    /// The cells wholly in the constraint, and those that may meet it.
    constraint: [StateSet; 2],
    /// A bound on the error of any expectation.
    pub(crate) rounding: f64,
}

/// The question as one bound sees it.
pub(crate) struct Side<'a, 'g> {
    pub(crate) workers: &'a Workers<'g, Kernel<'g>>,
    pub(crate) rounding: f64,
    pub(crate) states: usize,
    pub(crate) actions: usize,
    /// About how many pieces of noise one expectation visits.
    pub(crate) pieces: f64,
    /// Which of the cells that an enclosure touches counts.
    pub(crate) pick: Pick,
    /// The cells in which the run goes on.
    pub(crate) running: StateSet,
    /// The states that have succeeded for good.
    pub(crate) won: StateSet,
    pub(crate) reach_avoid: bool,
}

impl<'a> Game<'a> {
    /// Encloses every step from every cell that may meet the constraint, within `budget` bytes.
    pub fn build(system: &'a System, budget: f64) -> Result<Self, Fault> {
        let constraint = cells::cover(&system.grid, &system.constraint, system.grid.nodes() + 2);
        let build = |(axes, noises): (Vec<usize>, _)| {
            let dependence = Dependence::new(system, &axes);
            Channel::build(Encloser::new(system, axes, noises)?, dependence, constraint[1].list(), budget)
        };
        let mut channels = system.independent_groups().into_iter().map(build).collect::<Result<Vec<_>, _>>()?;
        // Noiseless axes go outermost, where their worst case is tightest. The rest go by how often
        // they change from one action to the next, so that inner sums are reused.
        let changes = |channel: &Channel| {
            (1..system.actions())
                .filter(|&action| {
                    channel.dependence.action_class(action) != channel.dependence.action_class(action - 1)
                })
                .count()
        };
        channels.sort_by_cached_key(|channel| (channel.is_noisy, Reverse(changes(channel))));
        let rounding = channels.iter().map(|channel| channel.error).sum();
        Ok(Game { system, channels, constraint, rounding })
    }

    /// Bounds the best probability of safety, or of reach-avoid, over `horizon` steps or forever.
    ///
    /// The value is the lower bound, which the policy attains from every point of a cell, as does
    /// for safety any choice among the permitted actions. Iteration stops on changes far below
    /// `tolerance`, which decides how tight the bounds are and never whether they hold.
    /// Also says whether an iteration gave up, which leaves them wider than need be, and the status `Failed`.
    pub fn solve(&self, reach_avoid: bool, horizon: Option<usize>, tolerance: f64, watch: &Watch) -> (Solution, bool) {
        let (grid, workers) = (&self.system.grid, Workers::new(|| Kernel::new(self)));
        let states = grid.nodes() + 2;
        let target =
            self.system.target.as_ref().filter(|_| reach_avoid).map(|target| cells::cover(grid, target, states));
        let pieces = self.channels.iter().map(|channel| channel.most_pieces as f64).product();
        let [lower, upper] = [(0, Pick::Least), (1, Pick::Greatest)].map(|(i, pick)| {
            let escaped = || StateSet::from_fn(states, |state| state == states - 1);
            let won = target.as_ref().map_or_else(escaped, |target| target[i].and(&self.constraint[i]));
            let running = self.constraint[i].without(&won);
            Side {
                workers: &workers,
                rounding: self.rounding,
                states,
                actions: self.system.actions(),
                pieces,
                pick,
                running,
                won,
                reach_avoid,
            }
        });
        let solved = match horizon {
            Some(steps) => finite::solve(&lower, &upper, steps, watch),
            None => forever::solve(&lower, &upper, tolerance, watch),
        };
        let mut solution = solved.unwrap_or_else(|_| Solution::unknown(states));
        solution.error_bound = solution.bounds.as_ref().map_or(1.0, |bounds| bounds.gap(0..grid.nodes()));
        let gave_up = matches!(solution.status, Status::Failed(_));
        (solution, gave_up)
    }
}

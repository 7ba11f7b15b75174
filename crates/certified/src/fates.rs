//! The state that each tile counts as, at each stage and under each bound.
//!
//! The states are the cells of each layer in turn, and then the sinks of failure and of success.

use std::collections::BTreeSet;

use safeset_mdp::{Bound, StateSet};
use safeset_solvers_games::{Goal, Question, Sets};

use crate::course::{Course, Layer, Onward};
use crate::tiling::{Standing, Tiling};

/// Where the tiles lead at one stage, under one bound.
#[derive(PartialEq)]
pub(crate) struct Landings {
    /// The state of each tile. From `first_doubt` on, they number the doubts.
    numbers: Vec<u32>,
    first_doubt: usize,
    /// The states of each tile that the edge of a region crosses, where neither side is known to be the worse.
    pub(crate) doubts: Vec<Vec<u32>>,
}

/// What one tile counts as.
pub(crate) enum Landing {
    State(usize),
    Doubt(usize),
}

impl Landings {
    fn new(tiling: &Tiling, course: &Course, stage: usize, bound: Bound) -> Landings {
        let cells = tiling.window.cells();
        let failed = course.layers() * cells;
        let state = |onward: Onward, cell: usize| match onward {
            Onward::Failed => failed as u32,
            Onward::Layer(layer) => (layer * cells + cell) as u32,
            Onward::Won => failed as u32 + 1,
        };
        let beyond = state(course.beyond(stage, bound), 0);
        let mut landings =
            Landings { numbers: Vec::with_capacity(tiling.len()), first_doubt: failed + 2, doubts: Vec::new() };
        let mut last = None;
        let mut ways = Vec::new();
        for (cell, standing) in tiling.tiles() {
            // Neighbours mostly agree.
            if last.replace(standing) != Some(standing) {
                ways = ways_on(course, stage, standing, bound);
            }
            let number = match (cell, &ways[..]) {
                (None, _) => beyond,
                (Some(cell), &[only]) => state(only, cell),
                (Some(cell), several) => {
                    landings.doubts.push(several.iter().map(|&onward| state(onward, cell)).collect());
                    (landings.first_doubt + landings.doubts.len() - 1) as u32
                }
            };
            landings.numbers.push(number);
        }
        landings
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len()
    }

    #[inline(always)]
    pub(crate) fn landing(&self, tile: usize) -> Landing {
        let number = self.numbers[tile] as usize;
        if number < self.first_doubt { Landing::State(number) } else { Landing::Doubt(number - self.first_doubt) }
    }

    /// The one state of a tile, or the several of which its bound must take the extreme.
    #[inline(always)]
    pub(crate) fn states(&self, tile: usize) -> impl Iterator<Item = usize> + use<'_> {
        let states = match self.landing(tile) {
            Landing::State(_) => &self.numbers[tile..=tile],
            Landing::Doubt(doubt) => &self.doubts[doubt][..],
        };
        states.iter().map(|&state| state as usize)
    }
}

/// The ways in which the points of a tile may go on, less those that cannot decide its bound.
fn ways_on(course: &Course, stage: usize, standing: Standing, bound: Bound) -> Vec<Onward> {
    let Standing { constraint, regions } = standing;
    let doubtful = regions.some & !regions.all & course.regions();
    let mut ways = BTreeSet::new();
    if !constraint.all {
        ways.insert(Onward::Failed);
    }
    if constraint.some {
        let subsets = std::iter::successors(Some(doubtful), |&subset| Some(subset.checked_sub(1)? & doubtful));
        ways.extend(subsets.map(|subset| course.onward(stage, regions.all | subset)));
    }
    let (decisive, idle) = match bound {
        Bound::Lower => (Onward::Failed, Onward::Won),
        Bound::Upper => (Onward::Won, Onward::Failed),
    };
    if ways.contains(&decisive) {
        return vec![decisive];
    }
    if ways.len() > 1 {
        ways.remove(&idle);
    }
    ways.into_iter().collect()
}

pub(crate) struct Fates {
    cells: usize,
    layers: Vec<Layer>,
    /// For each stage.
    lower: Vec<Landings>,
    upper: Vec<Landings>,
}

impl Fates {
    pub(crate) fn new(tiling: &Tiling, course: &Course) -> Fates {
        let under = |bound| (0..course.stages()).map(|stage| Landings::new(tiling, course, stage, bound)).collect();
        Fates {
            cells: tiling.window.cells(),
            layers: course.layers.clone(),
            lower: under(Bound::Lower),
            upper: under(Bound::Upper),
        }
    }

    pub(crate) fn layers(&self) -> usize {
        self.layers.len()
    }

    pub(crate) fn states(&self) -> usize {
        self.failed() + 2
    }

    /// The first sink.
    pub(crate) fn failed(&self) -> usize {
        self.layers() * self.cells
    }

    /// Those of each stage.
    pub(crate) fn of(&self, bound: Bound) -> &[Landings] {
        match bound {
            Bound::Lower => &self.lower,
            Bound::Upper => &self.upper,
        }
    }

    /// The stage at which a step from a `layer` lands.
    #[inline]
    pub(crate) fn stage_after(&self, layer: usize) -> usize {
        self.layers[layer].stage
    }

    /// Whether each tile counts as the same one state under both bounds.
    pub(crate) fn are_certain(&self) -> bool {
        self.lower == self.upper && self.lower.iter().all(|landings| landings.doubts.is_empty())
    }

    /// A state runs if some tile counts as it.
    pub(crate) fn question(&self, goal: Goal, horizon: Option<usize>) -> Question {
        let sets = |stages: &[Landings]| {
            let mut running = StateSet::empty(self.states());
            for landings in stages {
                let states = (0..landings.len()).flat_map(|tile| landings.states(tile));
                states.filter(|&state| state < self.failed()).for_each(|state| running.set(state, true));
            }
            let mut won = StateSet::empty(self.states());
            won.set(self.failed() + 1, true);
            Sets { running, won }
        };
        let ends_well = |state| self.layers.get(state / self.cells).is_some_and(|layer: &Layer| layer.ends_well);
        let ending_well = StateSet::from_fn(self.states(), ends_well);
        Question { goal, horizon, below: sets(&self.lower), above: sets(&self.upper), ending_well }
    }

    /// The cells of the first layer whose every tile has surely arrived, at whatever stage.
    pub(crate) fn arrived(&self, tiling: &Tiling) -> StateSet {
        let live = tiling.live();
        let mut arrived = StateSet::from_fn(self.states(), |state| state < self.cells && live.contains(state));
        for (tile, (cell, _)) in tiling.tiles().enumerate() {
            let has_won = |landings: &Landings| landings.states(tile).all(|state| state == self.failed() + 1);
            if let Some(cell) = cell.filter(|_| !self.lower.iter().all(has_won)) {
                arrived.set(cell, false);
            }
        }
        arrived
    }
}

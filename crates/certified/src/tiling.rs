//! The tiles of a mesh, and how each stands to the sets.

use rayon::prelude::*;
use safeset_grid::Grid;
use safeset_mdp::StateSet;
use safeset_model::{Cover, Face, Interval, MOST_STATES, System};

use crate::frame::Frame;
use crate::tiles::Tiles;
use crate::window::Window;

/// The most faces that cut one axis, and the most tiles that any cuts may make of each cell, on average.
const MOST_FACES: usize = 64;
const MOST_TILES_PER_CELL: f64 = 8.0;
/// So many tiles are always affordable.
const FEW_TILES: f64 = 200_000.0;

const OUTSIDE: Cover = Cover { all: false, some: false };

/// In place of a cell, beyond a `safe` boundary.
const BEYOND: u32 = u32::MAX;

/// A bit for each region that holds on all of a tile, and for each that may hold on some.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Labels {
    pub(crate) all: u16,
    pub(crate) some: u16,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Standing {
    pub(crate) constraint: Cover,
    pub(crate) regions: Labels,
}

impl Standing {
    /// Of two tiles as one.
    fn join(self, other: Standing) -> Standing {
        let (a, b) = (self.constraint, other.constraint);
        Standing {
            constraint: Cover { all: a.all && b.all, some: a.some || b.some },
            regions: Labels { all: self.regions.all & other.regions.all, some: self.regions.some | other.regions.some },
        }
    }
}

/// The product of each axis's tiles, numbered with the last axis fastest.
#[derive(Clone)]
pub(crate) struct Tiling {
    pub(crate) mesh: Grid,
    /// It numbers the cells. Only for the bounds at one point is it less than the mesh.
    pub(crate) window: Window,
    /// Their number before those outside the window were merged.
    tiles_of_the_mesh: f64,
    pub(crate) axes: Vec<Tiles>,
    pub(crate) strides: Vec<usize>,
    /// The cell of each tile.
    cells: Vec<u32>,
    standings: Vec<Standing>,
}

impl Tiling {
    /// Of a `mesh`, cut at the faces of the sets.
    pub(crate) fn new(frame: &Frame, mesh: &Grid) -> Tiling {
        Tiling::within(frame, mesh, &Window::whole(mesh))
    }

    /// The same for a `window` on it.
    pub(crate) fn within(frame: &Frame, mesh: &Grid, window: &Window) -> Tiling {
        Tiling::cut(frame, mesh, window, &vec![Vec::new(); frame.crop.len()])
    }

    /// The same, where tiles that a curved edge crosses are cut down towards these `widths`.
    pub(crate) fn subdivided(frame: &Frame, mesh: &Grid, window: &Window, widths: &[f64]) -> Tiling {
        let coarse = Tiling::within(frame, mesh, window);
        let crossed = coarse.crossed();
        if !crossed.iter().flatten().any(|&is_crossed| is_crossed) {
            return coarse;
        }
        // A window may have as many as the whole mesh, so that it is cut at least as finely.
        let most = FEW_TILES.max(MOST_TILES_PER_CELL * coarse.tiles_of_the_mesh);
        let mut most_parts = 256.0;
        loop {
            let cuts = |axis: usize| subdivisions(&coarse.axes[axis], &crossed[axis], widths[axis], most_parts);
            let cuts: Vec<Vec<f64>> = (0..widths.len()).map(cuts).collect();
            let tiles: f64 = cuts.iter().zip(&coarse.axes).map(|(cuts, own)| (cuts.len() + own.len()) as f64).product();
            if tiles <= most {
                return Tiling::cut(frame, mesh, window, &cuts);
            }
            most_parts = (0.75 * most_parts).floor();
        }
    }

    /// Only its axes, for an estimate.
    pub(crate) fn unclassified(system: &System) -> Tiling {
        let window = &Window::whole(&system.grid);
        Tiling::of_axes(&Frame::with_target(system), &system.grid, window, &vec![Vec::new(); system.states.len()])
    }

    fn cut(frame: &Frame, mesh: &Grid, window: &Window, cuts: &[Vec<f64>]) -> Tiling {
        let mut tiling = Tiling::of_axes(frame, mesh, window, cuts);
        let all = (0..tiling.len()).into_par_iter();
        (tiling.cells, tiling.standings) =
            all.map_init(Vec::new, |registers, tile| tiling.classify(frame, tile, registers)).unzip();
        for axis in 0..tiling.axes.len() {
            tiling.heal_seam(axis);
        }
        tiling
    }

    fn of_axes(frame: &Frame, grid: &Grid, window: &Window, cuts: &[Vec<f64>]) -> Tiling {
        let Frame { crop, guards, .. } = frame;
        let tiles = |faces: &[Vec<Face>]| -> Vec<Tiles> {
            (0..crop.len())
                .map(|axis| Tiles::new(&grid.axes()[axis], crop[axis], guards[axis], &faces[axis], &cuts[axis]))
                .collect()
        };
        let count = |axes: &[Tiles]| axes.iter().map(|tiles| tiles.len() as f64).product::<f64>();
        let mut axes = tiles(&(0..crop.len()).map(|axis| faces(frame, axis)).collect::<Vec<_>>());
        let plain = tiles(&vec![Vec::new(); crop.len()]);
        if count(&axes) > FEW_TILES.max(MOST_TILES_PER_CELL * count(&plain)) {
            axes = plain;
        }
        let tiles_of_the_mesh = count(&axes);
        for (axis, tiles) in axes.iter_mut().enumerate() {
            tiles.merge(|index| !window.has(axis, index));
        }
        let strides = (1..=axes.len()).map(|next| axes[next..].iter().map(Tiles::len).product()).collect();
        Tiling {
            mesh: grid.clone(),
            window: window.clone(),
            tiles_of_the_mesh,
            axes,
            strides,
            cells: Vec::new(),
            standings: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.strides[0] * self.axes[0].len()
    }

    /// The index of a tile on one axis.
    #[inline]
    pub(crate) fn index(&self, tile: usize, axis: usize) -> usize {
        tile / self.strides[axis] % self.axes[axis].len()
    }

    pub(crate) fn cell(&self, tile: usize) -> usize {
        self.cells[tile] as usize
    }

    /// The cell and the standing of each tile. One beyond a `safe` boundary has no cell.
    pub(crate) fn tiles(&self) -> impl Iterator<Item = (Option<usize>, Standing)> {
        let cells = self.cells.iter().map(|&cell| (cell != BEYOND).then_some(cell as usize));
        cells.zip(self.standings.iter().copied())
    }

    fn classify(&self, frame: &Frame, tile: usize, registers: &mut Vec<Interval>) -> (u32, Standing) {
        let mut extent = [Interval::WHOLE; MOST_STATES];
        let mut indices = [0; MOST_STATES];
        for (axis, tiles) in self.axes.iter().enumerate() {
            let own = &tiles.all[self.index(tile, axis)];
            let Some(index) = own.cell else {
                return (BEYOND, Standing { constraint: OUTSIDE, regions: Labels::default() });
            };
            extent[axis] = own.extent;
            indices[axis] = index as usize;
        }
        let mut cover = |set| frame.cover(set, &extent[..self.axes.len()], registers);
        let constraint = cover(&frame.system.constraint);
        let mut regions = Labels::default();
        for (bit, &region) in frame.regions.iter().enumerate() {
            let Cover { all, some } = cover(region);
            regions.all |= u16::from(all) << bit;
            regions.some |= u16::from(some) << bit;
        }
        (self.window.number(indices.into_iter()) as u32, Standing { constraint, regions })
    }

    /// Makes the tiles on both sides of a seam stand as one, so that no bound depends on where the seam lies.
    fn heal_seam(&mut self, axis: usize) {
        let tiles = &self.axes[axis];
        let is_at_seam = |&face: &f64| (face - tiles.crop.low).min(tiles.crop.high - face) <= 2.0 * tiles.guard;
        if !tiles.axis.is_periodic() || tiles.axis.is_integer() || tiles.faces.iter().any(is_at_seam) {
            return;
        }
        let across = (tiles.len() - 1) * self.strides[axis];
        for first in 0..self.len() {
            if self.index(first, axis) == 0 {
                let joint = self.standings[first].join(self.standings[first + across]);
                self.standings[first] = joint;
                self.standings[first + across] = joint;
            }
        }
    }

    /// For each tile of each axis, whether the edge of a set runs through a tile there that is no guard, and not far.
    fn crossed(&self) -> Vec<Vec<bool>> {
        let mut crossed: Vec<Vec<bool>> = self.axes.iter().map(|tiles| vec![false; tiles.len()]).collect();
        let is_guard = |tile: usize, axis: usize| {
            let tiles = &self.axes[axis];
            let extent = tiles.all[self.index(tile, axis)].extent;
            !tiles.axis.is_integer() && extent.high - extent.low < 4.0 * tiles.guard
        };
        let far = self.window.far();
        for (tile, Standing { constraint, regions }) in self.standings.iter().enumerate() {
            let is_crossed = constraint.some && (!constraint.all || regions.all != regions.some);
            if is_crossed && Some(self.cell(tile)) != far && !(0..self.axes.len()).any(|axis| is_guard(tile, axis)) {
                for (axis, crossed) in crossed.iter_mut().enumerate() {
                    crossed[self.index(tile, axis)] = true;
                }
            }
        }
        crossed
    }

    /// The cells that may meet the constraint, with room for two sinks.
    pub(crate) fn live(&self) -> StateSet {
        let mut live = StateSet::empty(self.window.cells() + 2);
        for (&cell, standing) in self.cells.iter().zip(&self.standings) {
            if standing.constraint.some {
                live.set(cell as usize, true);
            }
        }
        live
    }
}

fn faces(frame: &Frame, axis: usize) -> Vec<Face> {
    let axes = frame.system.grid.axes();
    let mut faces = Vec::new();
    if !axes[axis].is_integer() {
        for set in [&frame.system.constraint].into_iter().chain(frame.regions.iter().copied()) {
            set.faces(axes, axis, &mut faces);
        }
    }
    faces.truncate(MOST_FACES);
    faces
}

/// The cuts that bring the `crossed` tiles down to a `width`, with at most so many parts of each.
fn subdivisions(tiles: &Tiles, crossed: &[bool], width: f64, most_parts: f64) -> Vec<f64> {
    let mut cuts = Vec::new();
    for index in tiles.inner.clone().filter(|&index| crossed[index]) {
        let tile = &tiles.all[index];
        let parts = ((tile.high - tile.low) / width).ceil().min(most_parts);
        cuts.extend((1..parts as usize).map(|part| tile.low + (tile.high - tile.low) * part as f64 / parts));
    }
    cuts
}

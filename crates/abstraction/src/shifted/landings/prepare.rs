//! Works out where every pair lands, many nodes at a time.

use rayon::prelude::*;
use safeset_grid::{Axis, Grid, HALF_WAY};
use safeset_mdp::{Watch, spans};
use safeset_model::Lanes;

use super::{Landings, Layout};
use crate::Rows;
use crate::shifted::patterns::position;

/// The nodes or pairs that one thread takes at a time.
const CHUNK: usize = 1 << 13;

/// The working memory for a batch of nodes.
#[derive(Default)]
struct Batch {
    lanes: Lanes,
    /// By axis.
    coordinates: Vec<Vec<f64>>,
    /// The line of each node, or NaN where it leaves the range of another axis.
    lines: Vec<f64>,
}

impl Batch {
    /// Takes the coordinates of some `nodes` from the `values` of each axis.
    fn load(&mut self, grid: &Grid, values: &[Vec<f64>], nodes: &[u32]) {
        self.coordinates.resize(values.len(), Vec::new());
        self.coordinates.iter_mut().for_each(Vec::clear);
        let last = values.len() - 1;
        let mut rest = nodes;
        while let Some(&first) = rest.first() {
            let row_start = first as usize - grid.index(first as usize, last);
            let row;
            (row, rest) = rest.split_at(rest.partition_point(|&node| (node as usize) < row_start + values[last].len()));
            for (axis, own) in self.coordinates[..last].iter_mut().enumerate() {
                own.extend(std::iter::repeat_n(values[axis][grid.index(row_start, axis)], row.len()));
            }
            self.coordinates[last].extend(row.iter().map(|&node| values[last][node as usize - row_start]));
        }
    }
}

/// Adds to `lines` the part that an `axis` has in them, or NaN where a `next` value has no cell in its range.
fn add_offsets(axis: &Axis, stride: usize, next: &[f64], lines: &mut [f64]) {
    let (axis, points) = (axis.clone(), axis.points() as f64);
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            for (line, &x) in lines.iter_mut().zip(next) {
                // As `Axis::cell`, whose integers would keep this from vectors.
                let cell = (axis.position(x) - HALF_WAY).ceil();
                *line += if (cell >= 0.0) & (cell < points) { cell * stride as f64 } else { f64::NAN };
            }
        },
    );
}

impl Landings<'_> {
    /// Gives `None` if a pair lands nowhere, or if it is cancelled.
    pub(crate) fn prepare(&mut self, rows: Rows, watch: &Watch) -> Option<()> {
        if self.has_one_line() {
            return self.store_by_node(watch);
        }
        let live = self.frame.live_nodes();
        let values: Vec<Vec<f64>> = self.frame.system.grid.axes().iter().map(Axis::nodes).collect();
        let land = |batch: &mut Batch, nodes: &[u32], lines: &mut [u32], positions: &mut [i64]| {
            watch.building(nodes[0] as usize, self.frame.nodes()).ok()?;
            batch.load(&self.frame.system.grid, &values, nodes);
            self.land_batch(batch, lines, positions)
        };
        let batches = live.par_chunks(Lanes::KEPT);
        if rows == Rows::Computed {
            return batches.try_for_each_init(Batch::default, |batch, nodes| {
                let mut lines = vec![0; nodes.len() * self.class_count];
                land(batch, nodes, &mut lines, &mut vec![0; nodes.len() * self.position_count()])
            });
        }
        let mut lines = vec![0; live.len() * self.class_count];
        let mut positions = vec![0; live.len() * self.position_count()];
        let fans = lines
            .par_chunks_mut(Lanes::KEPT * self.class_count)
            .zip(positions.par_chunks_mut(Lanes::KEPT * self.position_count()));
        (batches.zip(fans).with_min_len(CHUNK.div_ceil(Lanes::KEPT * self.class_count)))
            .try_for_each_init(Batch::default, |batch, (nodes, (lines, positions))| {
                land(batch, nodes, lines, positions)
            })?;

        let mut slots = vec![0; self.frame.nodes()];
        spans(&mut slots, &live, CHUNK).into_par_iter().enumerate().for_each(|(number, mut span)| {
            for (slot, &node) in (number * CHUNK..).zip(span.states) {
                span[node] = slot as u32;
            }
        });
        (self.layout, self.lines, self.positions) = (Layout::BySlot { slots }, lines, positions);
        Some(())
    }

    /// Class by class, so that whatever no input decides is computed once.
    fn land_batch(&self, batch: &mut Batch, lines: &mut [u32], positions: &mut [i64]) -> Option<()> {
        let system = self.frame.system;
        let (varying, count) = ((0, &batch.coordinates[..]), batch.coordinates[0].len());
        let mut point = [0.0; 64];
        for class in 0..self.class_count {
            for (input, values) in point[system.states.len()..].iter_mut().zip(&self.inputs) {
                *input = values[class];
            }
            let next = match class {
                0 => self.tape.evaluate_lanes(&point, varying, count, &mut batch.lanes),
                _ => self.tape.update_lanes(&point, system.input_variables(), varying, count, &mut batch.lanes),
            };
            batch.lines.clear();
            batch.lines.resize(count, 0.0);
            for (i, axis) in system.grid.axes().iter().enumerate().filter(|&(i, _)| i != self.axis) {
                add_offsets(axis, system.grid.stride(i), &next[i], &mut batch.lines);
            }
            for (lane, (own, &line)) in lines.chunks_exact_mut(self.class_count).zip(&batch.lines).enumerate() {
                own[class] = if line.is_nan() { self.line(|axis| next[axis][lane])? } else { line as u32 };
            }
            if class < self.position_count() {
                for (own, &x) in positions.chunks_exact_mut(self.position_count()).zip(&next[self.axis]) {
                    own[class] = position(&system.grid.axes()[self.axis], x)?;
                }
            }
        }
        Some(())
    }

    /// Evaluates along the last axis, so that whatever the others decide is computed once.
    fn store_by_node(&mut self, watch: &Watch) -> Option<()> {
        let grid = &self.frame.system.grid;
        let last = grid.axes().len() - 1;
        let along = [grid.axes()[last].nodes()];
        let points = along[0].len();
        let (mut lines, mut positions) = (vec![0; grid.nodes()], vec![0; grid.nodes()]);
        let rows = lines
            .par_chunks_mut(points)
            .zip(positions.par_chunks_mut(points))
            .enumerate()
            .with_min_len(CHUNK.div_ceil(points))
            .with_max_len(CHUNK.div_ceil(points));
        rows.try_for_each_init(Lanes::default, |lanes, (row, (lines, positions))| {
            watch.building(row, grid.nodes() / points).ok()?;
            let mut live = (0..points).filter(|i| self.frame.is_live(row * points + i)).peekable();
            if live.peek().is_some() {
                let next = self.tape.evaluate_lanes(&self.frame.point(row * points, 0), (last, &along), points, lanes);
                for i in live {
                    (lines[i], positions[i]) = self.land(|axis| next[axis][i])?;
                }
            }
            Some(())
        })?;
        (self.lines, self.positions) = (lines, positions);
        Some(())
    }
}

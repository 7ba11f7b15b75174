//! Where each state and action lands before the noise: a line, and a position on it.

use rayon::prelude::*;
use safeset_grid::Place;
use safeset_mdp::{Marks, Watch};
use safeset_model::{Expr, Graph, Lanes, Tape};

use super::patterns::{position, shift};
use crate::Rows;
use crate::frame::Frame;

/// The nodes or pairs that one thread takes at a time.
const CHUNK: usize = 1 << 13;

enum Layout {
    /// The input only adds a shift of its own along the line, so a landing is kept for each node.
    ByNode { shifts: Vec<i64>, order: Vec<u32> },
    /// A landing is kept for each pair, from the node's slot on.
    ByPair { slots: Vec<u32> },
    /// Landings are computed when needed.
    Computed,
}

pub(super) struct Landings<'a> {
    frame: Frame<'a>,
    axis: usize,
    /// The next state on every axis, less the noise and any shift.
    tape: Tape,
    inputs: Vec<Vec<f64>>,
    layout: Layout,
    lines: Vec<u32>,
    positions: Vec<i64>,
    /// The actions in ascending and in descending order.
    orders: [Vec<u32>; 2],
    /// Whether the order of every fan that has one is one of those.
    are_ranked_as_listed: bool,
}

#[derive(Default)]
pub(super) struct Scratch {
    lanes: Lanes,
    registers: Vec<f64>,
    lines: Vec<u32>,
    positions: Vec<i64>,
}

/// The landings of all the actions of a state.
pub(super) struct Fan<'a> {
    /// One line for all, or one for each.
    lines: &'a [u32],
    origin: i64,
    shifts: &'a [i64],
    /// The actions from the lowest landing to the highest, if all are on one line and that is known.
    pub(super) order: Option<&'a [u32]>,
}

impl Fan<'_> {
    #[inline(always)]
    pub(super) fn actions(&self) -> usize {
        self.shifts.len()
    }

    #[inline(always)]
    pub(super) fn line(&self, action: usize) -> u32 {
        self.lines[action.min(self.lines.len() - 1)]
    }

    #[inline(always)]
    pub(super) fn position(&self, action: usize) -> i64 {
        self.origin + self.shifts[action]
    }
}

impl<'a> Landings<'a> {
    pub(super) fn new(frame: Frame<'a>, mut graph: Graph, axis: usize, noiseless: Expr) -> Option<Self> {
        let (system, actions) = (frame.system, frame.system.actions());
        let (inputs, steering) = (system.input_columns(), system.input_variables());
        let mut next = system.next.clone();
        next[axis] = noiseless;
        let others_steered =
            next.iter().enumerate().any(|(other, &next)| other != axis && graph.reads(next) & steering != 0);
        let mut layout = Layout::Computed;
        if let Some([unsteered, push]) = graph.separate(noiseless, steering).filter(|_| !others_steered) {
            let mut lanes = Lanes::default();
            let pushes =
                &graph.tape(&[push]).evaluate_lanes(&[], (system.states.len(), &inputs), actions, &mut lanes)[0];
            let shifts =
                pushes.iter().map(|&push| shift(&system.grid.axes()[axis], push)).collect::<Option<Vec<_>>>()?;
            let mut order: Vec<u32> = (0..actions as u32).collect();
            order.sort_by_key(|&action| shifts[action as usize]);
            (next[axis], layout) = (unsteered, Layout::ByNode { shifts, order });
        }
        let orders: [Vec<u32>; 2] = [(0..actions as u32).collect(), (0..actions as u32).rev().collect()];
        let are_ranked_as_listed = match &layout {
            Layout::ByNode { order, .. } => orders.contains(order),
            _ => true,
        };
        Some(Landings {
            frame,
            axis,
            tape: graph.tape(&next),
            inputs,
            layout,
            lines: Vec::new(),
            positions: Vec::new(),
            orders,
            are_ranked_as_listed,
        })
    }

    pub(super) fn bytes(&self, pairs: f64) -> (f64, f64) {
        let nodes = self.frame.nodes() as f64;
        if matches!(self.layout, Layout::ByNode { .. }) {
            (12.0 * nodes, 0.0)
        } else {
            (0.0, 12.0 * pairs + 4.0 * nodes)
        }
    }

    /// Whether all the actions of any state land on one line.
    pub(super) fn has_one_line(&self) -> bool {
        matches!(self.layout, Layout::ByNode { .. })
    }

    /// Marks some `actions` that follow one another in the order of a fan.
    #[inline(always)]
    pub(super) fn mark(&self, actions: &[u32], marks: &mut Marks) {
        match *actions {
            [first, .., last] if self.are_ranked_as_listed => {
                marks.mark_all(first.min(last) as usize..first.max(last) as usize + 1);
            }
            _ => actions.iter().for_each(|&action| marks.mark(action as usize)),
        }
    }

    pub(super) fn axis(&self) -> usize {
        self.axis
    }

    pub(super) fn are_by_pair(&self) -> bool {
        matches!(self.layout, Layout::ByPair { .. })
    }

    /// The line of each action of a live node, if they are kept for each pair.
    #[inline(always)]
    pub(super) fn stored_lines(&self, node: usize) -> &[u32] {
        let Layout::ByPair { slots } = &self.layout else { return &[] };
        let actions = self.orders[0].len();
        &self.lines[slots[node] as usize * actions..][..actions]
    }

    /// The landing of a next state, given by axis.
    #[inline(always)]
    fn land(&self, next: impl Fn(usize) -> f64) -> Option<(u32, i64)> {
        let (system, mut line) = (self.frame.system, Place::Node(0));
        for (i, axis) in system.grid.axes().iter().enumerate().filter(|&(i, _)| i != self.axis) {
            system.is_placeable(i, next(i)).then_some(())?;
            line = line.and(system.grid.offset(i, axis.cell(next(i))));
        }
        Some((self.frame.state(line) as u32, position(&system.grid.axes()[self.axis], next(self.axis))?))
    }

    fn land_actions(&self, node: usize, lanes: &mut Lanes, lines: &mut [u32], positions: &mut [i64]) -> Option<()> {
        let varying = (self.frame.system.states.len(), &self.inputs[..]);
        let next = self.tape.evaluate_lanes(&self.frame.point(node, 0), varying, lines.len(), lanes);
        for (action, (line, position)) in lines.iter_mut().zip(positions).enumerate() {
            (*line, *position) = self.land(|axis| next[axis][action])?;
        }
        Some(())
    }

    pub(super) fn prepare(&mut self, rows: Rows, watch: &Watch) -> Option<()> {
        if matches!(self.layout, Layout::ByNode { .. }) {
            return self.store_by_node(watch);
        }
        let (live, actions) = (self.frame.live_nodes(), self.frame.system.actions());
        let nodes = self.frame.nodes();
        if rows == Rows::Computed {
            return live.par_iter().try_for_each_init(Scratch::default, |scratch, &node| {
                watch.building(node as usize, nodes).ok()?;
                self.compute(node as usize, scratch)
            });
        }
        let (mut lines, mut positions) = (vec![0; live.len() * actions], vec![0; live.len() * actions]);
        let fans = lines
            .par_chunks_mut(actions)
            .zip(positions.par_chunks_mut(actions))
            .zip(&live)
            .with_min_len(CHUNK.div_ceil(actions));
        fans.try_for_each_init(Lanes::default, |lanes, ((lines, positions), &node)| {
            watch.building(node as usize, nodes).ok()?;
            self.land_actions(node as usize, lanes, lines, positions)
        })?;
        let mut slots = vec![0; self.frame.nodes()];
        live.iter().enumerate().for_each(|(slot, &node)| slots[node as usize] = slot as u32);
        (self.layout, self.lines, self.positions) = (Layout::ByPair { slots }, lines, positions);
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

    fn compute(&self, node: usize, scratch: &mut Scratch) -> Option<()> {
        scratch.lines.resize(self.orders[0].len(), 0);
        scratch.positions.resize(self.orders[0].len(), 0);
        self.land_actions(node, &mut scratch.lanes, &mut scratch.lines, &mut scratch.positions)
    }

    /// The line and position of one pair.
    #[inline(always)]
    pub(super) fn one(&self, node: usize, action: usize, scratch: &mut Scratch) -> (u32, i64) {
        match &self.layout {
            Layout::ByNode { shifts, .. } => (self.lines[node], self.positions[node] + shifts[action]),
            Layout::ByPair { slots } => {
                let pair = slots[node] as usize * self.orders[0].len() + action;
                (self.lines[pair], self.positions[pair])
            }
            Layout::Computed => self.compute_one(node, action, scratch),
        }
    }

    #[inline(never)]
    fn compute_one(&self, node: usize, action: usize, scratch: &mut Scratch) -> (u32, i64) {
        let next = self.tape.evaluate(&self.frame.point(node, action), &mut scratch.registers);
        // `prepare` has seen every pair land.
        self.land(|axis| next[axis]).unwrap_or((self.frame.state(Place::Unsafe) as u32, 0))
    }

    #[inline(always)]
    pub(super) fn fan<'b>(&'b self, node: usize, scratch: &'b mut Scratch) -> Fan<'b> {
        let (lines, shifts) = match &self.layout {
            Layout::ByNode { shifts, order } => {
                return Fan {
                    lines: &self.lines[node..=node],
                    origin: self.positions[node],
                    shifts,
                    order: Some(order),
                };
            }
            Layout::ByPair { slots } => {
                let pairs =
                    slots[node] as usize * self.orders[0].len()..(slots[node] as usize + 1) * self.orders[0].len();
                (&self.lines[pairs.clone()], &self.positions[pairs])
            }
            Layout::Computed => {
                self.compute(node, scratch);
                (&scratch.lines[..], &scratch.positions[..])
            }
        };
        let order = match lines.iter().all(|&line| line == lines[0]) {
            true if shifts.is_sorted() => Some(&self.orders[0][..]),
            true if shifts.iter().rev().is_sorted() => Some(&self.orders[1][..]),
            _ => None,
        };
        Fan { lines, origin: 0, shifts, order }
    }
}

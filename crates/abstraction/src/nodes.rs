//! The system's sets and reward, read off at the nodes.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use safeset_grid::Grid;
use safeset_mdp::{Question, StateSet, set_bits};
use safeset_model::{Expr, Fault, Lanes, Located, Origin, Set, System, Tape};

use crate::SINKS;

/// Locates nodes in a set, quickly when they come in order.
struct Walker<'a> {
    grid: &'a Grid,
    set: &'a Set,
    last_axis: &'a [f64],
    point: Vec<f64>,
    /// The first node of the line along the last axis that `point` is on.
    line: usize,
    /// Whether the set differs along a line, and where the last node lay.
    reads_last_axis: bool,
    located: Located,
    /// The nodes of a line in one unit of margin, or 0 if no margin says how far the boundary is along a line.
    nodes_per_margin: f64,
    registers: Vec<f64>,
}

impl<'a> Walker<'a> {
    fn new(grid: &'a Grid, set: &'a Set, last_axis: &'a [f64]) -> Self {
        let last = grid.axes().len() - 1;
        Walker {
            grid,
            set,
            last_axis,
            point: vec![0.0; grid.axes().len()],
            line: usize::MAX / 2,
            reads_last_axis: set.reads_axis(last),
            nodes_per_margin: if set.has_true_margins_along(grid, last) {
                grid.axes()[last].width().recip()
            } else {
                0.0
            },
            located: Located { inside: false, margin: f64::NAN },
            registers: Vec::new(),
        }
    }

    #[inline]
    fn locate(&mut self, node: usize) -> Located {
        match self.last_axis.get(node.wrapping_sub(self.line)) {
            Some(_) if !self.reads_last_axis => return self.located,
            Some(&x) => self.point[self.grid.axes().len() - 1] = x,
            None => {
                self.grid.write_point(node, &mut self.point);
                self.line = node - node % self.last_axis.len();
            }
        }
        self.located = self.set.locate(self.grid, &self.point, &mut self.registers);
        self.located
    }

    /// The end of the nodes from the one that was located last that surely lie on its side of the boundary.
    #[inline]
    fn end_of_alike(&self, node: usize) -> usize {
        let end_of_line = self.line + self.last_axis.len();
        if !self.reads_last_axis {
            return end_of_line;
        }
        // The last of them is then a whole cell short of the boundary. NaN counts as 0.
        let clear = (self.located.margin.abs() * self.nodes_per_margin) as usize;
        node + clear.clamp(1, end_of_line - node)
    }
}

fn last_axis(grid: &Grid) -> Vec<f64> {
    grid.axes()[grid.axes().len() - 1].nodes()
}

/// The nodes in a `set`. `fault` says what is wrong where it has no value.
fn members(system: &System, set: &Set, fault: impl Fn(&[f64]) -> Fault) -> Result<StateSet, Fault> {
    let (grid, undefined) = (&system.grid, AtomicUsize::new(usize::MAX));
    let last_axis = last_axis(grid);
    let members = StateSet::by_stretch(grid.nodes() + SINKS, |states, words| {
        let mut walker = Walker::new(grid, set, &last_axis);
        let (mut node, end) = (states.start, states.end.min(grid.nodes()));
        while node < end {
            let located = walker.locate(node);
            let next = walker.end_of_alike(node).min(end);
            if located.margin.is_nan() {
                undefined.fetch_min(node, Ordering::Relaxed);
            }
            if located.inside {
                set_bits(words, node - states.start..next - states.start);
            }
            node = next;
        }
    });
    match undefined.into_inner() {
        usize::MAX => Ok(members),
        node => {
            let mut point = vec![0.0; grid.axes().len()];
            grid.write_point(node, &mut point);
            Err(fault(&point))
        }
    }
}

/// The question on the grid. The sink beyond a `safe` boundary is in the constraint, and no target.
pub fn question(system: &System, reach_avoid: bool, horizon: Option<usize>) -> Result<Question, Fault> {
    system.check_size()?;
    let mut constraint = members(system, &system.constraint, |point| system.undefined(Origin::Constraint, point))?;
    constraint.set(system.grid.nodes() + 1, true);
    let target = system
        .target
        .as_ref()
        .filter(|_| reach_avoid)
        .map(|target| members(system, target, |point| system.undefined(Origin::Target, point)))
        .transpose()?;
    Ok(Question { target: target.map(|target| target.and(&constraint)), constraint, horizon })
}

/// The nodes in the region with this `name`. No sink is in any.
#[doc(hidden)]
pub fn region(system: &System, name: &str, set: &Set) -> Result<StateSet, Fault> {
    members(system, set, |point| system.region_is_undefined(name, point))
}

/// The signed distance l of every state from the constraint's boundary, and L, the largest |l|.
/// The sinks get −L and L.
pub fn margins(system: &System) -> (Vec<f64>, f64) {
    const CHUNK: usize = 1 << 14;
    let (grid, last_axis) = (&system.grid, last_axis(&system.grid));
    // A set with no boundary, or a flat condition, has no finite distance of its own.
    let diameter =
        grid.axes().iter().map(|axis| (axis.high() - axis.low()).max(axis.width()).powi(2)).sum::<f64>().sqrt();
    // A box or a ball that crosses a seam is a union of copies, which must make no difference.
    let has_seam = grid.axes().iter().any(|axis| axis.is_periodic());
    let exact = !has_seam && matches!(system.constraint, Set::Box(_) | Set::Ball(..));
    let mut margins = vec![0.0; grid.nodes() + SINKS];
    let fill = |(chunk, margins): (usize, &mut [f64])| {
        let mut walker = Walker::new(grid, &system.constraint, &last_axis);
        let mut largest = 0.0;
        for (node, margin) in (chunk * CHUNK..).zip(margins) {
            *margin = walker.locate(node).margin;
            if !exact || !margin.is_finite() {
                *margin = margin.clamp(-diameter, diameter);
            }
            largest = f64::max(largest, margin.abs());
        }
        largest
    };
    let largest = margins[..grid.nodes()].par_chunks_mut(CHUNK).enumerate().map(fill).reduce(|| 0.0, f64::max);
    let largest = if largest > 0.0 { largest } else { diameter };
    margins[grid.nodes()..].copy_from_slice(&[-largest, largest]);
    (margins, largest)
}

/// Up to `most` nodes spread over the grid, or all of them, in an order that jumps about.
pub(crate) fn spread(grid: &Grid, most: usize) -> impl Iterator<Item = usize> {
    // A prime above any node count steps through every residue.
    const STEP: u64 = 2_654_435_761;
    let nodes = grid.nodes() as u64;
    (0..nodes.min(most as u64)).map(move |i| (i * STEP % nodes) as usize)
}

/// Those of `nodes` that lie in the constraint.
pub(crate) fn live(system: &System, nodes: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    let (mut point, mut registers) = (vec![0.0; system.states.len()], Vec::new());
    nodes.filter(move |&node| {
        system.grid.write_point(node, &mut point);
        system.constraint.locate(&system.grid, &point, &mut registers).inside
    })
}

/// The share of a sample of nodes that lies in the constraint, and those nodes.
pub(crate) fn probe(system: &System) -> (f64, Vec<u32>) {
    const PROBES: usize = 4096;
    let inside: Vec<u32> = live(system, spread(&system.grid, PROBES)).map(|node| node as u32).collect();
    (inside.len() as f64 / PROBES.min(system.grid.nodes()) as f64, inside)
}

/// About what share of the nodes lies in the constraint.
pub fn live_share(system: &System) -> f64 {
    probe(system).0
}

/// What each action earns at each node.
pub struct Rewards<'a> {
    system: &'a System,
    tape: Tape,
    inputs: Vec<Vec<f64>>,
}

impl<'a> Rewards<'a> {
    /// Checks that `reward` is a number throughout `constraint`.
    pub fn new(system: &'a System, reward: Expr, constraint: &StateSet) -> Result<Self, Fault> {
        let rewards = Rewards { system, tape: system.graph.tape(&[reward]), inputs: system.input_columns() };
        let undefined = constraint.list().into_par_iter().map_init(Vec::new, |earned, state| {
            rewards.write(state as usize, earned);
            earned.iter().position(|reward| !reward.is_finite()).map(|action| (state as usize, action))
        });
        let Some((node, action)) = undefined.find_map_first(|found| found) else { return Ok(rewards) };
        let frame = crate::Frame::of(system);
        Err(system.undefined(Origin::Reward, &frame.point(node, action)[..frame.first_noise()]))
    }

    /// As [`Rewards::write`], for a state that may have only the `listed` actions. With none, it earns nothing.
    #[doc(hidden)]
    pub fn write_listed(&self, state: usize, listed: Option<&[u32]>, out: &mut Vec<f64>) {
        self.write(state, out);
        let Some(listed) = listed else { return };
        // They are in order, so none is overwritten before it is read.
        for (own, &action) in listed.iter().enumerate() {
            out[own] = out[action as usize];
        }
        out.truncate(listed.len());
        out.resize(listed.len().max(1), 0.0);
    }

    /// Replaces `out` by the reward of each action of `state`. A sink earns nothing.
    pub fn write(&self, state: usize, out: &mut Vec<f64>) {
        thread_local!(static LANES: std::cell::RefCell<Lanes> = std::cell::RefCell::default());
        out.clear();
        if state >= self.system.grid.nodes() {
            return out.push(0.0);
        }
        let mut point = [0.0; 64];
        self.system.grid.write_point(state, &mut point);
        let varying = (self.system.states.len(), &self.inputs[..]);
        LANES.with_borrow_mut(|lanes| {
            out.extend(&self.tape.evaluate_lanes(&point, varying, self.system.actions(), lanes)[0])
        });
    }
}

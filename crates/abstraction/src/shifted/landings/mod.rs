//! Where each state and action lands before the noise: a line, and a position on it.

mod fan;
mod prepare;

use std::ops::{Range, RangeInclusive};

use safeset_grid::Place;
use safeset_mdp::Marks;
use safeset_model::{Dependence, Expr, Graph, Lanes, System, Tape};

use super::patterns::{position, shift};
use crate::frame::Frame;
pub(super) use fan::{Fan, Fans};

enum Layout {
    /// The inputs do nothing but shift, so a landing is kept for each node.
    ByNode,
    /// Those of each live node are kept from its slot on.
    BySlot { slots: Vec<u32> },
    /// Landings are computed when needed.
    Computed,
}

/// What each action adds to a position, where that is the same at every node.
struct Shifts {
    by_action: Vec<i64>,
    /// The actions from the least shift to the greatest.
    order: Vec<u32>,
}

/// The actions of one *class* differ only in their shifts. Without shifts, each is a class of its own.
pub(super) struct Landings<'a> {
    frame: Frame<'a>,
    axis: usize,
    /// The next state on every axis, less the noise and any shift.
    tape: Tape,
    shifts: Option<Shifts>,
    /// That of each action, and how many there are.
    classes: Vec<u32>,
    class_count: usize,
    /// The actions of each class.
    members: Vec<Vec<u32>>,
    /// The value of each input in each class.
    inputs: Vec<Vec<f64>>,
    layout: Layout,
    /// A node has a line for each class. It has one position if there are shifts, and else one for each action.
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

impl Shifts {
    /// Those that a `push` along an `axis` makes, unless one is beyond the fixed point.
    fn of(system: &System, graph: &Graph, axis: usize, push: Expr) -> Option<Shifts> {
        let (inputs, mut lanes) = (system.input_columns(), Lanes::default());
        let varying = (system.states.len(), &inputs[..]);
        let pushes = &graph.tape(&[push]).evaluate_lanes(&[], varying, system.actions(), &mut lanes)[0];
        let by_action: Vec<i64> =
            pushes.iter().map(|&push| shift(&system.grid.axes()[axis], push)).collect::<Option<_>>()?;
        let mut order: Vec<u32> = (0..by_action.len() as u32).collect();
        order.sort_by_key(|&action| by_action[action as usize]);
        Some(Shifts { by_action, order })
    }
}

impl<'a> Landings<'a> {
    /// Of the `next` state without its noise, which is added to one `axis`.
    pub(super) fn new(frame: Frame<'a>, mut graph: Graph, axis: usize, mut next: Vec<Expr>) -> Self {
        let (system, actions) = (frame.system, frame.system.actions());
        let steering = system.input_variables();
        let mut shifts = None;
        let mut telling = steering;
        if let Some([unsteered, push]) = graph.separate(next[axis], steering)
            && let Some(own) = Shifts::of(system, &graph, axis, push)
        {
            next[axis] = unsteered;
            shifts = Some(own);
            telling &= next.iter().fold(0, |reads, &next| reads | graph.reads(next));
        }
        let dependence = Dependence::reading(system, telling);
        let of_classes = |column: Vec<f64>| dependence.actions().iter().map(|&action| column[action]).collect();
        let class_count = dependence.actions().len();
        let mut members = vec![Vec::new(); class_count];
        for action in 0..actions {
            members[dependence.action_class(action)].push(action as u32);
        }
        let orders: [Vec<u32>; 2] = [(0..actions as u32).collect(), (0..actions as u32).rev().collect()];
        Landings {
            frame,
            axis,
            tape: graph.tape(&next),
            classes: (0..actions).map(|action| dependence.action_class(action) as u32).collect(),
            class_count,
            members,
            inputs: system.input_columns().into_iter().map(of_classes).collect(),
            layout: if shifts.is_some() && class_count == 1 { Layout::ByNode } else { Layout::Computed },
            lines: Vec::new(),
            positions: Vec::new(),
            are_ranked_as_listed: shifts.as_ref().is_none_or(|shifts| orders.contains(&shifts.order)),
            shifts,
            orders,
        }
    }

    /// Those that it needs in any case, and those that it takes if it is stored.
    pub(super) fn bytes(&self, pairs: f64) -> (f64, f64) {
        let nodes = self.frame.nodes() as f64;
        if self.has_one_line() {
            return (12.0 * nodes, 0.0);
        }
        let live = pairs / self.classes.len() as f64;
        (0.0, live * (4 * self.class_count + 8 * self.position_count()) as f64 + 4.0 * nodes)
    }

    /// Of one node.
    #[inline(always)]
    fn position_count(&self) -> usize {
        if self.shifts.is_some() { 1 } else { self.classes.len() }
    }

    /// Whether all the actions of any state land on one line.
    pub(super) fn has_one_line(&self) -> bool {
        matches!(self.layout, Layout::ByNode)
    }

    /// The actions of each class.
    #[inline(always)]
    pub(super) fn classes(&self) -> &[Vec<u32>] {
        &self.members
    }

    /// From the lowest position of a `fan` to the highest.
    #[inline(always)]
    pub(super) fn extent(&self, fan: &Fan) -> RangeInclusive<i64> {
        match fan.order.or(self.shifts.as_ref().map(|shifts| &shifts.order[..])) {
            Some(order) => fan.position(order[0] as usize)..=fan.position(order[order.len() - 1] as usize),
            None => {
                let positions = fan.shifts.iter().copied();
                positions.clone().fold(i64::MAX, i64::min)..=positions.fold(i64::MIN, i64::max)
            }
        }
    }

    /// Marks some `actions` that follow one another in the order of a fan.
    #[inline(always)]
    pub(super) fn mark(&self, actions: &[u32], marks: &mut Marks) {
        match *actions {
            [first, .., last] if self.are_ranked_as_listed => {
                marks.mark_all(first.min(last) as usize..first.max(last) as usize + 1);
            }
            _ => marks.mark_each(actions.iter().map(|&action| action as usize)),
        }
    }

    pub(super) fn axis(&self) -> usize {
        self.axis
    }

    pub(super) fn are_by_slot(&self) -> bool {
        matches!(self.layout, Layout::BySlot { .. })
    }

    /// The line of each action of a live node, if they are kept by slot.
    #[inline(always)]
    pub(super) fn stored_lines(&self, node: usize) -> impl Fn(usize) -> u32 {
        let lines = match &self.layout {
            Layout::BySlot { slots } => &self.lines[slots[node] as usize * self.class_count..],
            _ => &[],
        };
        |action| lines[self.classes[action] as usize]
    }

    /// The line of a next state, given by axis.
    #[inline(always)]
    fn line(&self, next: impl Fn(usize) -> f64) -> Option<u32> {
        let (system, mut line) = (self.frame.system, Place::Node(0));
        for (i, axis) in system.grid.axes().iter().enumerate().filter(|&(i, _)| i != self.axis) {
            system.is_placeable(i, next(i)).then_some(())?;
            line = line.and(system.grid.offset(i, axis.cell(next(i))));
        }
        Some(self.frame.state(line) as u32)
    }

    /// That with its position.
    #[inline(always)]
    fn land(&self, next: impl Fn(usize) -> f64) -> Option<(u32, i64)> {
        Some((self.line(&next)?, position(&self.frame.system.grid.axes()[self.axis], next(self.axis))?))
    }

    /// The same for a pair that `prepare` has seen land.
    #[inline(always)]
    fn land_again(&self, next: impl Fn(usize) -> f64) -> (u32, i64) {
        self.land(next).unwrap_or((self.frame.state(Place::Unsafe) as u32, 0))
    }

    /// Leaves the landings of one node in `scratch`.
    fn compute(&self, node: usize, scratch: &mut Scratch) {
        let varying = (self.frame.system.states.len(), &self.inputs[..]);
        let next = self.tape.evaluate_lanes(&self.frame.point(node, 0), varying, self.class_count, &mut scratch.lanes);
        scratch.lines.clear();
        scratch.positions.clear();
        let landing = |class: usize| self.land_again(|axis| next[axis][class]);
        for (line, position) in (0..self.class_count).map(landing) {
            scratch.lines.push(line);
            scratch.positions.push(position);
        }
    }

    /// The line and position of one pair.
    #[inline(always)]
    pub(super) fn one(&self, node: usize, action: usize, scratch: &mut Scratch) -> (u32, i64) {
        match (&self.layout, &self.shifts) {
            (Layout::ByNode, Some(shifts)) => (self.lines[node], self.positions[node] + shifts.by_action[action]),
            (Layout::BySlot { slots }, Some(shifts)) => {
                let slot = slots[node] as usize;
                let line = self.lines[slot * self.class_count + self.classes[action] as usize];
                (line, self.positions[slot] + shifts.by_action[action])
            }
            (Layout::BySlot { slots }, None) => {
                let pair = slots[node] as usize * self.class_count + action;
                (self.lines[pair], self.positions[pair])
            }
            _ => self.compute_one(node, action, scratch),
        }
    }

    #[inline(never)]
    fn compute_one(&self, node: usize, action: usize, scratch: &mut Scratch) -> (u32, i64) {
        let next = self.tape.evaluate(&self.frame.point(node, action), &mut scratch.registers);
        let (line, position) = self.land_again(|axis| next[axis]);
        (line, position + self.shifts.as_ref().map_or(0, |shifts| shifts.by_action[action]))
    }

    #[inline(always)]
    pub(super) fn fan<'b>(&'b self, node: usize, scratch: &'b mut Scratch) -> Fan<'b> {
        let (lines, positions) = match &self.layout {
            Layout::ByNode => (&self.lines[node..=node], &self.positions[node..=node]),
            Layout::BySlot { slots } => {
                let slot = slots[node] as usize;
                let lines = &self.lines[slot * self.class_count..][..self.class_count];
                (lines, &self.positions[slot * self.position_count()..][..self.position_count()])
            }
            Layout::Computed => {
                self.compute(node, scratch);
                (&scratch.lines[..], &scratch.positions[..])
            }
        };
        self.fan_of(lines, positions)
    }

    /// Those of some live `nodes`, if there are any, and they are stored and have shifts.
    pub(super) fn stored_fans(&self, nodes: Range<usize>) -> Option<Fans<'_>> {
        let Shifts { by_action, order } = self.shifts.as_ref()?;
        let slot = match &self.layout {
            _ if nodes.is_empty() => return None,
            Layout::ByNode => nodes.start,
            Layout::BySlot { slots } => slots[nodes.start] as usize,
            Layout::Computed => return None,
        };
        Some(Fans {
            landings: self,
            lines: &self.lines[slot * self.class_count..][..nodes.len() * self.class_count],
            origins: &self.positions[slot..][..nodes.len()],
            shifts: by_action[order[0] as usize]..=by_action[order[order.len() - 1] as usize],
            nodes,
        })
    }

    #[inline(always)]
    fn fan_of<'b>(&'b self, lines: &'b [u32], positions: &'b [i64]) -> Fan<'b> {
        let classes = &self.classes[..];
        let is_on_one_line = lines[1..].iter().all(|&line| line == lines[0]);
        if let Some(Shifts { by_action, order }) = &self.shifts {
            let order = is_on_one_line.then_some(&order[..]);
            return Fan { lines, classes, origin: positions[0], shifts: by_action, order };
        }
        let order = match is_on_one_line {
            true if positions.is_sorted() => Some(&self.orders[0][..]),
            true if positions.iter().rev().is_sorted() => Some(&self.orders[1][..]),
            _ => None,
        };
        Fan { lines, classes, origin: 0, shifts: positions, order }
    }
}

//! Which nodes and actions some updates cannot tell apart.

use safeset_grid::Grid;

use crate::System;

/// Classes of nodes and of actions that agree on every variable that some updates read.
pub struct Dependence<'a> {
    grid: &'a Grid,
    axes: Vec<usize>,
    action_classes: Vec<u32>,
    actions: Vec<usize>,
}

impl<'a> Dependence<'a> {
    /// The classes for the updates of `axes`.
    pub fn new(system: &'a System, axes: &[usize]) -> Self {
        let reads = axes.iter().fold(0, |reads, &axis| reads | system.graph.reads(system.next[axis]));
        Dependence::reading(system, reads)
    }

    /// The classes for the variables in the mask `reads`.
    pub fn reading(system: &'a System, reads: u64) -> Self {
        let class = |mut action: usize| {
            let (mut class, mut stride) = (0, 1);
            for (i, input) in system.inputs.iter().enumerate().rev() {
                if reads >> (system.states.len() + i) & 1 != 0 {
                    class += action % input.values.len() * stride;
                    stride *= input.values.len();
                }
                action /= input.values.len();
            }
            class as u32
        };
        let action_classes: Vec<u32> = (0..system.actions()).map(class).collect();
        let mut actions = Vec::new();
        for (action, &class) in action_classes.iter().enumerate() {
            if class as usize == actions.len() {
                actions.push(action);
            }
        }
        Dependence {
            grid: &system.grid,
            axes: (0..system.states.len()).filter(|axis| reads >> axis & 1 != 0).collect(),
            action_classes,
            actions,
        }
    }

    /// The first action of each class.
    #[inline]
    pub fn actions(&self) -> &[usize] {
        &self.actions
    }

    /// The class of an action.
    #[inline]
    pub fn action_class(&self, action: usize) -> usize {
        self.action_classes[action] as usize
    }

    /// The number of classes of nodes.
    pub fn node_classes(&self) -> usize {
        self.axes.iter().map(|&axis| self.grid.axes()[axis].points()).product()
    }

    /// The class of a node.
    #[inline]
    pub fn node_class(&self, node: usize) -> usize {
        if self.axes.len() == self.grid.axes().len() {
            return node;
        }
        self.axes.iter().fold(0, |class, &axis| class * self.grid.axes()[axis].points() + self.grid.index(node, axis))
    }

    /// Keeps the first of `nodes` in each class. Returns each class's place among them, and them.
    pub fn representatives(&self, mut nodes: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
        let (mut slots, mut count) = (vec![u32::MAX; self.node_classes()], 0);
        nodes.retain(|&node| {
            let slot = &mut slots[self.node_class(node as usize)];
            let first = *slot == u32::MAX;
            if first {
                (*slot, count) = (count, count + 1);
            }
            first
        });
        (slots, nodes)
    }
}

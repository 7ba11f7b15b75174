//! The models of all steps, as one MDP.

use safeset_abstraction::SINKS;
use safeset_mdp::{Question, Row, StateSet, Transitions};

/// Its states are the nodes at each step up to the horizon in turn, and then the sinks.
pub(crate) struct Unrolled<'a> {
    pub(crate) layers: Vec<Box<dyn Transitions + 'a>>,
    /// The sets of each step.
    pub(crate) steps: &'a [Question],
    pub(crate) nodes: usize,
}

impl Unrolled<'_> {
    fn first_sink(&self) -> usize {
        (self.layers.len() + 1) * self.nodes
    }

    /// Unless the state is at the horizon, or a sink.
    fn layer(&self, state: usize) -> Option<&dyn Transitions> {
        self.layers.get(state / self.nodes).map(|layer| &**layer)
    }

    pub(crate) fn question(&self) -> Question {
        let steps = self.steps;
        let joined = |contains: &(dyn Fn(&Question, usize) -> bool + Sync)| {
            StateSet::from_fn(self.states(), |state| match state.checked_sub(self.first_sink()) {
                Some(sink) => contains(&steps[0], self.nodes + sink),
                None => contains(&steps[state / self.nodes], state % self.nodes),
            })
        };
        let is_target = |own: &Question, node| own.target.as_ref().is_some_and(|target| target.contains(node));
        Question {
            constraint: joined(&|own, node| own.constraint.contains(node)),
            target: steps[0].target.is_some().then(|| joined(&is_target)),
            horizon: None,
        }
    }
}

impl Transitions for Unrolled<'_> {
    fn states(&self) -> usize {
        self.first_sink() + SINKS
    }

    fn actions(&self, state: usize) -> usize {
        self.layer(state).map_or(1, |layer| layer.actions(state % self.nodes))
    }

    fn listed(&self, state: usize) -> Option<&[u32]> {
        self.layer(state)?.listed(state % self.nodes)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        let Some(layer) =
            self.layer(state).filter(|_| self.steps[state / self.nodes].constraint.contains(state % self.nodes))
        else {
            return row.absorb(state);
        };
        let mut own = Row::default();
        layer.row(state % self.nodes, action, &mut own);
        let next_layer = (state / self.nodes + 1) * self.nodes;
        row.clear();
        for (successor, mass) in own.iter() {
            row.push(
                successor.checked_sub(self.nodes).map_or(next_layer + successor, |sink| self.first_sink() + sink),
                mass,
            );
        }
    }

    fn rounding(&self) -> f64 {
        self.layers.iter().map(|layer| layer.rounding()).fold(0.0, f64::max)
    }
}

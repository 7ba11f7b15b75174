//! The minimum-discounted-reward baseline of Akametalu, Ghosh, Fisac, Rubies-Royo and Tomlin.

use safeset_mdp::{
    Bellman, Choice, Model, Operator, Progress, Solution, StateSet, Status, Stopped, Sweep, Transitions, Watch,
};

/// Iterates U = min(h, γ · max over actions of the worst successor's U) from U = h = l − L, and
/// returns Z = U + L, whose non-negative states in `constraint` count as safe.
///
/// `margins` are the signed distances l, and `largest` is L. With a `discount` of 1 the safe states
/// are exactly those that can stay in the constraint surely. With less they are more, and no guarantee.
pub fn solve(
    mdp: &dyn Transitions,
    constraint: &StateSet,
    margins: &[f64],
    largest: f64,
    discount: f64,
    watch: &Watch,
) -> Solution {
    solve_model(Model::Plain(mdp), constraint, margins, largest, discount, watch)
}

/// The same, where the worst successor may be under an adversary's worst reply.
#[doc(hidden)]
pub fn solve_model(
    mdp: Model,
    constraint: &StateSet,
    margins: &[f64],
    largest: f64,
    discount: f64,
    watch: &Watch,
) -> Solution {
    let states = constraint.list();
    let mut descent = Descent::from_margins(constraint, margins, largest, discount);
    let (status, error_bound) = match descent.run(&mdp.operator(), &states, watch) {
        Ok(()) => {
            // Each discounting rounds twice, and earlier roundings fade with the discount.
            let depth = if discount == 1.0 { 0.0 } else { (states.len() as f64).min(1.0 / (1.0 - discount)) };
            (Status::Converged, 2.0 * largest * (1e-14 + (2.0 * depth + 4.0) * f64::EPSILON))
        }
        Err(Stopped) => (Status::TimeLimit, 2.0 * largest),
    };
    let value: Vec<f64> = descent.values.into_iter().map(|value| value + largest).collect();
    let sure = StateSet::from_fn(mdp.states(), |state| {
        status == Status::Converged && constraint.contains(state) && value[state] >= 0.0
    });
    Solution {
        status,
        value,
        error_bound,
        bounds: None,
        sure,
        policy: vec![descent.policy],
        permitted: Vec::new(),
        iterations: descent.sweeps,
    }
}

/// The values U on their way down.
struct Descent {
    values: Vec<f64>,
    policy: Vec<u32>,
    /// No value is below this.
    floor: f64,
    discount: f64,
    sweeps: u64,
}

impl Descent {
    fn from_margins(constraint: &StateSet, margins: &[f64], largest: f64, discount: f64) -> Descent {
        // A state on an open boundary has a margin of 0, and yet is not safe.
        let start = |(state, &margin): (usize, &f64)| {
            let margin = if constraint.contains(state) { margin } else { margin.min(-1e-14 * largest) };
            margin - largest
        };
        let values: Vec<f64> = margins.iter().enumerate().map(start).collect();
        let floor = values.iter().copied().fold(0.0, f64::min);
        Descent { policy: vec![0; values.len()], values, floor, discount, sweeps: 0 }
    }

    /// Values only fall, each to a discounted h of some state, so the fixed point is met exactly.
    fn run(&mut self, operator: &Bellman, states: &[u32], watch: &Watch) -> Result<(), Stopped> {
        let mut change = f64::INFINITY;
        while change > 0.0 {
            watch.report(Progress::Change(self.sweeps, change))?;
            change = self.sweep(operator, Sweep { states, number: self.sweeps, watch })?;
            self.sweeps += 1;
        }
        Ok(())
    }

    /// Returns the largest change.
    fn sweep(&mut self, operator: &Bellman, sweep: Sweep) -> Result<f64, Stopped> {
        let Descent { floor, discount, sweeps, .. } = *self;
        sweep.choose(operator.kernels(), &mut self.values, &mut self.policy, |kernel, values, state, own| {
            let still_holds =
                sweeps > 0 && discount * kernel.worst(state, own.action as usize, values, floor) >= own.value;
            if still_holds {
                return own;
            }
            let best = kernel.maximin(state, values, floor);
            Choice { value: own.value.min(discount * best.value), ..best }
        })
    }
}

//! The minimum-discounted-reward baseline of Akametalu, Ghosh, Fisac, Rubies-Royo and Tomlin.

use safeset_mdp::{Choice, Progress, Solution, StateSet, Status, Sweeper, Transitions, Watch, waves};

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
    let sweeper = Sweeper::new(mdp);
    // A state on an open boundary has a margin of 0, and yet is not safe.
    let start = |(state, margin): (usize, &f64)| if constraint.contains(state) { *margin } else { margin.min(-1e-14 * largest) } - largest;
    let mut values: Vec<f64> = margins.iter().enumerate().map(start).collect();
    let floor = values.iter().copied().fold(0.0, f64::min);
    let (states, mut policy, mut choices) = (constraint.list(), vec![0; mdp.states()], Vec::new());
    let (mut sweeps, mut change) = (0, f64::INFINITY);
    // Values only fall, each to a discounted h of some state, so the fixed point is met exactly.
    while change > 0.0 && watch.report(Progress::Change(sweeps, change)).is_ok() {
        change = 0.0;
        for wave in waves(&states, sweeps) {
            sweeper.kernels.map(wave, &mut choices, |kernel, state| {
                let (value, action) = (values[state], policy[state]);
                let holds = sweeps > 0 && discount * kernel.worst(state, action as usize, &values, floor) >= value;
                if holds {
                    return Choice { value, action };
                }
                let best = kernel.maximin(state, &values, floor);
                Choice { value: value.min(discount * best.value), ..best }
            });
            for (state, choice) in wave.iter().map(|&state| state as usize).zip(&choices) {
                change = f64::max(change, values[state] - choice.value);
                (values[state], policy[state]) = (choice.value, choice.action);
            }
        }
        sweeps += 1;
    }
    // Each discounting rounds twice, and earlier roundings fade with the discount.
    let depth = if discount == 1.0 { 0.0 } else { (states.len() as f64).min(1.0 / (1.0 - discount)) };
    let (status, error_bound) = match change {
        0.0 => (Status::Converged, 2.0 * largest * (1e-14 + (2.0 * depth + 4.0) * f64::EPSILON)),
        _ => (Status::TimeLimit, 2.0 * largest),
    };
    values.iter_mut().for_each(|value| *value += largest);
    let sure = StateSet::from_fn(mdp.states(), |state| {
        status == Status::Converged && constraint.contains(state) && values[state] >= 0.0
    });
    Solution {
        status,
        value: values,
        error_bound,
        bounds: None,
        sure,
        policy: vec![policy],
        permitted: Vec::new(),
        iterations: sweeps,
    }
}

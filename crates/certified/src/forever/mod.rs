//! The infinite horizon.
//!
//! End components survive here, so iterating from 0 and from 1 need not meet. Safety is the greatest
//! fixed point and reach-avoid the least, so each is approached from its own side. One of its two
//! bounds then holds after every sweep. The other holds once a whole sweep passes its check.

mod support;
mod values;

use safeset_mdp::{Bounds, Permitted, Solution, StateSet, Status, Stopped, Watch};

use crate::game::Side;
use crate::kernel::Pick;
use values::Iteration;

/// The bounds, and whether an iteration was stopped because it crawled.
pub(crate) fn solve(below: &Side, above: &Side, step: f64, watch: &Watch) -> Result<(Solution, bool), Stopped> {
    let mut policy = vec![0; below.states];
    let sure = support::sure(below, &mut policy, watch)?;
    let hopeful = support::reaching(below, &sure, watch)?;
    let ideal =
        if above.reach_avoid { above.won.or(&sure) } else { support::sure(above, &mut vec![0; above.states], watch)? };
    let possible = support::reaching(above, &ideal, watch)?;
    let mut lower = Iteration::new(below, &sure, &hopeful, policy, step, watch);
    let mut upper = Iteration::new(above, &ideal, &possible, vec![0; above.states], step, watch);
    let finished = [lower.run(), upper.run()];
    let permitted = vec![permitted(below, &sure, &lower.values, &lower.policy)];
    let solution = Solution {
        status: if finished.iter().all(Result::is_ok) { Status::Converged } else { Status::TimeLimit },
        value: lower.values.clone(),
        error_bound: 1.0,
        bounds: Some(Bounds { lower: lower.values, upper: upper.values }),
        sure,
        policy: vec![lower.policy],
        permitted,
        iterations: lower.sweeps + upper.sweeps,
    };
    Ok((solution, finished.iter().any(|settled| matches!(settled, Ok(false)))))
}

/// The actions under which the lower bound provably does not fall.
fn permitted(side: &Side, sure: &StateSet, lower: &[f64], policy: &[u32]) -> Permitted {
    let cells: Vec<u32> = side.running.iter().filter(|&cell| lower[cell] > 0.0).map(|cell| cell as u32).collect();
    let (permitted, _) = Permitted::build(side.workers, side.states, &cells, |kernel, cell, flags| {
        if sure.contains(cell) {
            return kernel.staying(cell, sure, flags);
        }
        let mut close = Vec::new();
        kernel.expectations(cell, 0..side.actions, Pick::Least, lower, |action, mean| {
            flags.push(mean - side.rounding >= lower[cell] || action == policy[cell] as usize);
            close.extend(((mean - lower[cell]).abs() <= side.rounding).then_some(action));
        });
        close
            .into_iter()
            .for_each(|action| flags[action] |= kernel.extreme(cell, action, Pick::Least, lower) >= lower[cell]);
    });
    permitted
}

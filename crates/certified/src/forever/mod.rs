//! The infinite horizon.
//!
//! End components survive here, so iterating from 0 and from 1 need not meet. Safety is the greatest
//! fixed point and reach-avoid the least, so each is approached from its own side. One of its two
//! bounds then holds after every sweep. The other holds once a whole sweep passes its check.

mod pace;
mod support;
mod values;

use safeset_mdp::{Bounds, Permitted, Solution, StateSet, Status, Stopped, Watch};

use crate::game::Side;
use crate::kernel::Pick;
use values::Iteration;

const GAVE_UP: &str = "the certified model mixes so slowly that its iteration gave up, so its bounds are wider than its cells allow; try a finite horizon";

pub(crate) fn solve(below: &Side, above: &Side, tolerance: f64, watch: &Watch) -> Result<Solution, Stopped> {
    let mut policy = vec![0; below.states];
    let sure = support::sure(below, &mut policy, watch)?;
    let hopeful = support::reaching(below, &sure, watch)?;
    let ideal =
        if above.reach_avoid { above.won.or(&sure) } else { support::sure(above, &mut vec![0; above.states], watch)? };
    let possible = support::reaching(above, &ideal, watch)?;
    let mut lower = Iteration::new(below, &sure, &hopeful, policy, tolerance, watch);
    let mut upper = Iteration::new(above, &ideal, &possible, vec![0; above.states], tolerance, watch);
    let finished = [lower.run(), upper.run()];
    let permitted = vec![permitted(below, &sure, &lower.values, &lower.policy)];
    let bounds = Bounds { lower: lower.values, upper: upper.values };
    let status = match &finished {
        [Ok(one), Ok(other)] if one.is_enough(&bounds, tolerance) && other.is_enough(&bounds, tolerance) => {
            Status::Converged
        }
        [Ok(_), Ok(_)] => Status::Failed(GAVE_UP.into()),
        _ => Status::TimeLimit,
    };
    Ok(Solution {
        status,
        value: bounds.lower.clone(),
        error_bound: 1.0,
        bounds: Some(bounds),
        sure,
        policy: vec![lower.policy],
        permitted,
        iterations: lower.sweeps + upper.sweeps,
    })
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

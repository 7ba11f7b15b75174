//! A finite horizon, by backward induction with each step rounded towards its bound.

use safeset_mdp::{Bounds, Choice, Permitted, Progress, Solution, StateSet, Status, Stopped, Watch};

use crate::game::Side;
use crate::kernel::Pick;

fn at_the_end(side: &Side) -> StateSet {
    if side.reach_avoid { side.won.clone() } else { side.won.or(&side.running) }
}

pub(crate) fn solve(below: &Side, above: &Side, steps: usize, watch: &Watch) -> Result<Solution, Stopped> {
    let (running, hopeful) = (below.running.list(), above.running.list());
    let mut sure = at_the_end(below);
    let (mut lower, mut upper) = (sure.indicator(), at_the_end(above).indicator());
    let (mut policy, mut permitted, mut best) = (Vec::new(), Vec::new(), Vec::new());
    for step in 0..steps {
        watch.report(Progress::Steps(step, steps))?;
        let (keeping, choices) = Permitted::build(below.workers, below.states, &running, |kernel, cell, flags| {
            kernel.staying(cell, &sure, flags);
            if let Some(first) = flags.iter().position(|&stays| stays) {
                return Choice { value: 1.0, action: first as u32 };
            }
            let mut means = Vec::with_capacity(below.actions);
            kernel.expectations(cell, 0..below.actions, Pick::Least, &lower, |_, mean| means.push(mean));
            let best = Choice::best(&means);
            // The second rounding buys the ties.
            let value = (best.value - 2.0 * below.rounding).max(0.0);
            flags.iter_mut().zip(means).for_each(|(flag, mean)| *flag = value > 0.0 && mean - below.rounding >= value);
            Choice { value, ..best }
        });
        let mut actions = vec![0; below.states];
        for (cell, choice) in running.iter().map(|&cell| cell as usize).zip(choices) {
            (lower[cell], actions[cell]) = (choice.value, choice.action);
            sure.set(cell, choice.value == 1.0);
        }
        policy.push(actions);
        permitted.push(keeping);
        above.workers.map(&hopeful, &mut best, |kernel, cell| {
            let mut best = 0.0f64;
            kernel.expectations(cell, 0..above.actions, Pick::Greatest, &upper, |_, mean| best = best.max(mean));
            (best + above.rounding).min(1.0)
        });
        hopeful.iter().zip(&best).for_each(|(&cell, &best)| upper[cell as usize] = best);
    }
    policy.reverse();
    permitted.reverse();
    if steps == 0 {
        policy.push(vec![0; below.states]);
    }
    let value = lower.clone();
    Ok(Solution {
        status: Status::Converged,
        value,
        error_bound: 1.0,
        bounds: Some(Bounds { lower, upper }),
        sure,
        policy,
        permitted,
        iterations: steps as u64,
    })
}

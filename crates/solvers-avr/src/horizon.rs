//! A finite horizon, by backward induction.

use safeset_mdp::{Choice, Live, Permitted, Progress, Question, Solution, Status, Stopped, Sweeper, Watch, Workers};

use crate::bracket::ALMOST_ONE;

pub(crate) fn solve(
    sweeper: &Sweeper,
    question: &Question,
    steps: usize,
    tolerance: f64,
    watch: &Watch,
) -> Result<Solution, Stopped> {
    let mdp = sweeper.mdp;
    let running = question.running().list();
    let mut sure = question.target.as_ref().unwrap_or(&question.constraint).clone();
    let mut value = sure.indicator();
    let (mut policy, mut permitted) = (Vec::new(), Vec::new());
    let workers = Workers::new(|| (mdp.kernel(), Vec::new()));
    // Each step adds one rounding to the value, and may cost the policy two. What is left buys ties.
    let error_bound = steps as f64 * mdp.rounding();
    let slack = ((tolerance - 2.0 * error_bound) / steps as f64).clamp(0.0, 2.0 * mdp.rounding());
    for step in 0..steps {
        watch.report(Progress::Steps(step, steps))?;
        let (keeping, choices) = Permitted::build(&workers, mdp.states(), &running, |(kernel, means), state, flags| {
            if let Some(first) = kernel.find(state, 0, &sure, true) {
                kernel.staying(state, &sure, flags);
                return Choice { value: 1.0, action: first as u32 };
            }
            kernel.expectations(state, Live::All, &value, means);
            let best = Choice::best(means);
            flags.extend(means.iter().map(|&mean| mean > 0.0 && mean >= best.value - slack));
            Choice { value: best.value.min(ALMOST_ONE), ..best }
        });
        let mut actions = vec![0; mdp.states()];
        for (state, choice) in running.iter().map(|&state| state as usize).zip(choices) {
            (value[state], actions[state]) = (choice.value, choice.action);
            sure.set(state, choice.value == 1.0);
        }
        policy.push(actions);
        permitted.push(keeping);
    }
    policy.reverse();
    permitted.reverse();
    if steps == 0 {
        policy.push(vec![0; mdp.states()]);
    }
    let status = match 2.0 * error_bound <= tolerance {
        true => Status::Converged,
        false => {
            Status::Failed(format!("rounding over {steps} steps allows no tolerance below {:.1e}", 2.2 * error_bound))
        }
    };
    Ok(Solution { status, value, error_bound, bounds: None, sure, policy, permitted, iterations: steps as u64 })
}

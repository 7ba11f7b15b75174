//! Sends a question to the method for its kind.

use safeset_mdp::{Question, Solution, Status, Stopped, Sweeper, Transitions, Watch};

use crate::bracket::SHORT_OF_MEMORY;
use crate::forever::{self, Solved};
use crate::{Settings, horizon};

pub(crate) fn solve(mdp: &dyn Transitions, question: &Question, settings: &Settings, watch: &Watch) -> Solved {
    let sweeper = Sweeper::new(mdp);
    let solved = match (question.horizon, &question.target) {
        (Some(steps), _) => horizon::solve(&sweeper, question, steps, settings.tolerance, watch)
            .map(|solution| Solved { solution, program: None }),
        (None, None) => forever::maximise_safety(&sweeper, question, settings, watch),
        (None, Some(target)) => forever::maximise_arrival(&sweeper, question, target, settings, watch),
    };
    solved.unwrap_or_else(|Stopped| {
        let is_in_time = watch.check().is_ok();
        let status = if is_in_time { Status::Failed(SHORT_OF_MEMORY.into()) } else { Status::TimeLimit };
        Solved { solution: Solution { status, ..Solution::unknown(mdp.states()) }, program: None }
    })
}

//! Sends a question to the method for its kind.

use safeset_mdp::{Model, Question, Solution, Status, Stopped, Sweeper, Transitions, Watch};

use crate::bracket::SHORT_OF_MEMORY;
use crate::forever::{Forever, Solved};
use crate::{Settings, horizon};

pub(crate) fn solve<G: Fn(usize) -> f64 + Send + Sync>(
    mdp: &dyn Transitions,
    question: &Question,
    settings: &Settings,
    guess: impl FnOnce() -> Option<G> + Send,
    watch: &Watch,
) -> Solved {
    let solved = if let Some(steps) = question.horizon {
        horizon::solve_horizon(Model::Plain(mdp), question, steps, settings.tolerance, watch)
            .map(|solution| Solved { solution, program: None })
    } else {
        let forever = Forever { sweeper: &Sweeper::new(mdp), question, settings, watch };
        let (graph, guess) = rayon::join(|| forever.search_graph(), guess);
        graph.and_then(|graph| forever.finish(graph, guess.as_ref().map(|guess| guess as _)))
    };
    solved.unwrap_or_else(|Stopped| Solved { solution: stopped(mdp.states(), watch), program: None })
}

/// What is known when time or memory ends before anything is proven.
#[doc(hidden)]
pub fn stopped(states: usize, watch: &Watch) -> Solution {
    Solution { status: why_stopped(watch), ..Solution::unknown(states) }
}

/// Work that was stopped in time was short of memory.
#[doc(hidden)]
pub fn why_stopped(watch: &Watch) -> Status {
    if watch.check().is_ok() { Status::Failed(SHORT_OF_MEMORY.into()) } else { Status::TimeLimit }
}

/// Whether time or memory ended.
#[doc(hidden)]
pub fn was_stopped(status: &Status) -> bool {
    *status == Status::TimeLimit || *status == Status::Failed(SHORT_OF_MEMORY.into())
}

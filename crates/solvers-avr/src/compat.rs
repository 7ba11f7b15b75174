//! What stays only for programs that were written against an earlier release.

use safeset_mdp::{Model, Question, Solution, Transitions, Watch};

use crate::{Earnings, Rewards, Ties};

const UNCANCELLED: &str = "only the engine can cancel a watch";

/// Finds the actions that keep each state's value, unless the solution has them already.
///
/// On the sure states these stay sure, and elsewhere they provably keep the lower bound.
pub fn permit(mdp: &dyn Transitions, question: &Question, solution: &mut Solution) {
    Ties { mdp: Model::Plain(mdp), question, watch: &Watch::default() }.permit(solution).expect(UNCANCELLED);
}

/// Breaks ties among the permitted actions: by the expected discounted `margins`, or for reach-avoid by arriving soon.
pub fn prefer_margin(mdp: &dyn Transitions, question: &Question, margins: Vec<f64>, solution: &mut Solution) {
    Ties { mdp: Model::Plain(mdp), question, watch: &Watch::default() }
        .prefer_margin(|| margins, solution)
        .expect(UNCANCELLED);
}

/// Replaces the solution's policy by the one that earns most among its permitted actions.
pub fn earn_most(
    mdp: &dyn Transitions,
    question: &Question,
    rewards: Rewards,
    discount: f64,
    solution: &mut Solution,
    watch: &Watch,
) -> Earnings {
    Ties { mdp: Model::Plain(mdp), question, watch }.earn_most(rewards, discount, solution).expect(UNCANCELLED)
}

/// Replaces the policy of an infinite-horizon safety `solution` by the one that earns most among
/// those that give up no safety, to within `tolerance`. A failed state earns nothing more.
pub fn safe_optimal(
    mdp: &dyn Transitions,
    question: &Question,
    rewards: Rewards,
    discount: f64,
    tolerance: f64,
    solution: &mut Solution,
    watch: &Watch,
) -> Earnings {
    Ties { mdp: Model::Plain(mdp), question, watch }
        .safe_optimal(rewards, discount, tolerance, solution)
        .expect(UNCANCELLED)
}

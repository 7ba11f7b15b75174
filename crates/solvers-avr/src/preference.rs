//! Chooses among the actions that keep the probability.

use safeset_mdp::{Live, Permitted, Question, Solution, Status, Sweeper, Transitions, UnderPolicy, Watch, Workers};

use crate::Settings;
use crate::discounted::{Discounted, Earnings, Rewards};

/// The discount of the tie-break.
const DISCOUNT: f64 = 0.95;

/// Finds the actions that keep each state's value, unless the solution has them already.
///
/// On the sure states these stay sure, and elsewhere they provably keep the lower bound. So for
/// safety, any way of choosing among them attains it, however it changes over time.
pub fn permit(mdp: &dyn Transitions, question: &Question, solution: &mut Solution) {
    if solution.permitted.is_empty() {
        let lower = solution.bounds.as_ref().map_or(&solution.value, |bounds| &bounds.lower);
        solution.permitted = vec![keeping(mdp, question, solution, lower, -2.0 * mdp.rounding())];
    }
}

/// The actions that lose no more than `slack` of `values` in one step.
fn keeping(mdp: &dyn Transitions, question: &Question, solution: &Solution, values: &[f64], slack: f64) -> Permitted {
    let hopeful: Vec<u32> =
        question.running().iter().filter(|&state| solution.value[state] > 0.0).map(|state| state as u32).collect();
    let workers = Workers::new(|| (mdp.kernel(), Vec::new()));
    let flag = |(kernel, means): &mut (Box<dyn safeset_mdp::Kernel>, Vec<f64>), state: usize, flags: &mut Vec<bool>| {
        if solution.sure.contains(state) {
            kernel.staying(state, &solution.sure, flags);
        } else {
            kernel.expectations(state, Live::All, values, means);
            flags.extend(means.iter().map(|&mean| mean > 0.0 && mean >= values[state] - slack));
            flags[solution.policy[0][state] as usize] = true;
        }
    };
    Permitted::build(&workers, mdp.states(), &hopeful, flag).0
}

/// Whether `policy` provably keeps the sure states sure, and all others within the tolerance.
fn attains(
    mdp: &dyn Transitions,
    question: &Question,
    solution: &Solution,
    policy: &[u32],
    tolerance: f64,
    watch: &Watch,
) -> bool {
    let settings = Settings { tolerance: tolerance / 16.0, ..Settings::default() };
    let (own, _) = crate::solve(&UnderPolicy { mdp, policy }, question, &settings, watch);
    let close = own
        .bounds
        .zip(solution.bounds.as_ref())
        .is_some_and(|(own, best)| own.lower.iter().zip(&best.upper).all(|(own, best)| best - own <= tolerance));
    close && own.sure == solution.sure
}

/// Takes `policy` if it attains the solution, and otherwise those of its actions that are permitted.
pub(crate) fn adopt(
    sweeper: &Sweeper,
    question: &Question,
    solution: &mut Solution,
    policy: Vec<u32>,
    tolerance: f64,
    watch: &Watch,
) {
    permit(sweeper.mdp, question, solution);
    let whole = attains(sweeper.mdp, question, solution, &policy, tolerance, watch);
    for state in question
        .constraint
        .iter()
        .filter(|&state| whole || solution.permitted[0].live(state).contains(policy[state] as usize))
    {
        solution.policy[0][state] = policy[state];
    }
}

/// Breaks ties among the permitted actions, at no cost in probability.
///
/// For safety it prefers the expected discounted `margins`, which keeps the real system away from
/// edges that the grid rounds off. For reach-avoid it prefers to arrive soon.
pub fn prefer_margin(mdp: &dyn Transitions, question: &Question, mut margins: Vec<f64>, solution: &mut Solution) {
    let sweeper = Sweeper::new(mdp);
    let running = question.running();
    if question.horizon.is_some() && solution.sure.and(&running).iter().all(|state| mdp.actions(state) == 1) {
        return;
    }
    let values = match &question.target {
        Some(target) => {
            margins.fill(0.0);
            target.indicator()
        }
        None => margins
            .iter()
            .enumerate()
            .map(|(state, margin)| if running.contains(state) { margin / (1.0 - DISCOUNT) } else { 0.0 })
            .collect(),
    };
    let endless_reach = question.target.is_some() && question.horizon.is_none();
    // Short of the sure states, only the solver's own actions are known to make progress.
    let states = if endless_reach { running.and(&solution.sure) } else { running };
    let Some(last) = solution.permitted.last() else { return };
    let mut search = Discounted {
        sweeper: &sweeper,
        permitted: last,
        states: &states.list(),
        discount: DISCOUNT,
        rewards: None,
        earned: margins,
        values,
        sweeps: 0,
    };
    if question.horizon.is_some() {
        for (permitted, policy) in solution.permitted.iter().zip(&mut solution.policy).rev() {
            search.permitted = permitted;
            search.improve(policy);
        }
        return;
    }
    // A few rounds settle the choices long before the values.
    let mut policy = solution.policy[0].clone();
    for _ in 0..if endless_reach { 10 } else { 3 } {
        search.improve(&mut policy);
        search.follow(&policy, 12, 0.0);
    }
    search.improve(&mut policy);
    if let Some(target) = &question.target {
        let chain = UnderPolicy { mdp, policy: &policy };
        let arriving =
            Sweeper::new(&chain).states_reaching(target, &states, None, &mut vec![0; mdp.states()], &Watch::default());
        arriving
            .iter()
            .flat_map(|arriving| arriving.iter())
            .for_each(|state| solution.policy[0][state] = policy[state]);
    } else {
        solution.policy[0] = policy;
    }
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
    permit(mdp, question, solution);
    let (earnings, status) =
        maximise(mdp, question, &solution.permitted[0], rewards, discount, &mut solution.policy[0], watch);
    if solution.status == Status::Converged {
        solution.status = status;
    }
    earnings
}

fn maximise(
    mdp: &dyn Transitions,
    question: &Question,
    permitted: &Permitted,
    rewards: Rewards,
    discount: f64,
    policy: &mut [u32],
    watch: &Watch,
) -> (Earnings, Status) {
    let zeros = vec![0.0; mdp.states()];
    let states = &question.constraint.list();
    Discounted {
        sweeper: &Sweeper::new(mdp),
        permitted,
        states,
        discount,
        rewards: Some(rewards),
        earned: zeros.clone(),
        values: zeros,
        sweeps: 0,
    }
    .maximise(policy, watch)
}

/// Replaces the policy of an infinite-horizon safety `solution` by the one that earns most among
/// those that give up no safety. A failed state earns nothing more.
///
/// Off the sure states rounding hides which actions tie. It starts with all that may, and tightens
/// until the chosen policy is proven to attain the probability within `tolerance`.
pub fn safe_optimal(
    mdp: &dyn Transitions,
    question: &Question,
    rewards: Rewards,
    discount: f64,
    tolerance: f64,
    solution: &mut Solution,
    watch: &Watch,
) -> Earnings {
    permit(mdp, question, solution);
    let mut slack = 2.0 * (solution.error_bound + mdp.rounding());
    while solution.status == Status::Converged && solution.error_bound > 0.0 && slack > mdp.rounding() {
        let mut policy = solution.policy[0].clone();
        let permitted = keeping(mdp, question, solution, &solution.value, slack);
        let (earnings, status) = maximise(mdp, question, &permitted, rewards, discount, &mut policy, watch);
        if status == Status::Converged && attains(mdp, question, solution, &policy, tolerance, watch) {
            solution.policy[0] = policy;
            return earnings;
        }
        slack /= 32.0;
    }
    earn_most(mdp, question, rewards, discount, solution, watch)
}

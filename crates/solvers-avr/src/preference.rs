//! Chooses among the actions that keep the probability.

use safeset_mdp::{Bellman, Kept, Model, Permitted, Question, Solution, StateSet, Status, Stopped, Watch};

use crate::StepTies;
use crate::attained::{arriving, attained};
use crate::discounted::{Discounted, Earnings, Rewards};

/// The discount of the tie-break.
pub(crate) const DISCOUNT: f64 = 0.95;

/// The rounds of a search for a target and of one for the margin, and the sweeps under the policy in each.
const ROUNDS_TO_A_TARGET: usize = 10;
const ROUNDS: usize = 3;
const SWEEPS: usize = 12;

/// What a search among ties has come to.
#[doc(hidden)]
pub struct Preference {
    /// What each state earns at each step, and its discounted sum of that under the `policy`.
    earned: Vec<f64>,
    pub values: Vec<f64>,
    pub policy: Vec<u32>,
}

impl Preference {
    /// As many sweeps as a search for a target has in all.
    pub const SWEEPS_TO_A_TARGET: usize = ROUNDS_TO_A_TARGET * (SWEEPS + 1);

    /// Where a search for a `target` starts: nothing short of it is worth anything.
    pub fn towards(target: &StateSet, policy: Vec<u32>) -> Preference {
        let values = target.indicator();
        Preference { earned: vec![0.0; values.len()], values, policy }
    }
}

/// How long a search among ties follows one policy before it improves that.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Effort {
    Full,
    /// Enough for a margin on a coarse grid.
    Half,
}

/// The ties among the best actions of a solved question. Its methods fail only when the work is cancelled.
#[doc(hidden)]
pub struct Ties<'a> {
    pub mdp: Model<'a>,
    pub question: &'a Question,
    pub watch: &'a Watch<'a>,
}

/// The policy that earns most among some actions.
struct Richest {
    policy: Vec<u32>,
    earnings: Earnings,
    status: Status,
}

impl Ties<'_> {
    /// Finds the actions that keep each state's value, unless the solution has them already.
    ///
    /// On the sure states these stay sure, and elsewhere they provably keep the lower bound. So for
    /// safety, any way of choosing among them attains it, however it changes over time.
    pub fn permit(&self, solution: &mut Solution) -> Result<(), Stopped> {
        if solution.permitted.is_empty() {
            let lower = solution.bounds.as_ref().map_or(&solution.value, |bounds| &bounds.lower);
            solution.permitted = vec![self.keeping(solution, lower, -2.0 * self.mdp.rounding())?];
        }
        Ok(())
    }

    /// The actions that lose no more than `slack` of `values` in one step.
    fn keeping(&self, solution: &Solution, values: &[f64], slack: f64) -> Result<Permitted, Stopped> {
        let running = self.question.running();
        let unsure = running.without(&solution.sure).filtered(|state| solution.value[state] > 0.0);
        let hopeful = running.and(&solution.sure).or(&unsure).list();
        let kept = Kept { states: &hopeful, sure: &solution.sure, values, policy: &solution.policy[0], slack };
        Permitted::keeping(&self.mdp.operator(), kept, self.watch, |_, candidate| {
            candidate.mean > 0.0 && candidate.mean >= candidate.value - slack
        })
    }

    /// Whether `policy` provably keeps the sure states sure, and all others within the tolerance.
    fn attains(&self, solution: &Solution, policy: &[u32], tolerance: f64) -> bool {
        let own = attained(self.mdp, policy, self.question, tolerance / 16.0, self.watch);
        let (Some(attained), Some(best)) = (&own.bounds, &solution.bounds) else { return false };
        let is_close = attained.lower.iter().zip(&best.upper).all(|(attained, best)| best - attained <= tolerance);
        is_close && own.sure == solution.sure
    }

    /// Takes `policy` if it attains the solution, and otherwise those of its actions that are permitted.
    pub(crate) fn adopt(&self, solution: &mut Solution, policy: &[u32], tolerance: f64) -> Result<(), Stopped> {
        self.permit(solution)?;
        let attains = self.attains(solution, policy, tolerance);
        for state in self.question.constraint.iter() {
            if attains || solution.permitted[0].live(state).contains(policy[state] as usize) {
                solution.policy[0][state] = policy[state];
            }
        }
        Ok(())
    }

    /// Breaks ties among the permitted actions, at no cost in probability.
    ///
    /// For safety it prefers the expected discounted `margins`, which keeps the real system away from
    /// edges that the grid rounds off. For reach-avoid it prefers to arrive soon.
    pub fn prefer_margin(&self, margins: impl FnOnce() -> Vec<f64>, solution: &mut Solution) -> Result<(), Stopped> {
        let Some(last) = solution.permitted.last() else { return Ok(()) };
        let states = self.choosing(solution).list();
        if self.question.horizon.is_none() {
            let mut preference = self.preference(margins, solution.policy[0].clone());
            self.refine(&mut preference, &states, last, Effort::Full)?;
            return self.take(preference.policy, solution);
        }
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, &states, &mut self.preference(margins, Vec::new()));
        let running = self.question.running();
        for (permitted, policy) in solution.permitted.iter().zip(&mut solution.policy).rev() {
            if !StepTies::matter(self.mdp, &running, &solution.sure, permitted) {
                break;
            }
            search.improve(permitted, policy)?;
        }
        Ok(())
    }

    /// The states that may take any of their permitted actions.
    pub fn choosing(&self, solution: &Solution) -> StateSet {
        let Question { target, horizon, .. } = self.question;
        let running = self.question.running();
        // Short of the sure states, only the solver's own actions are known to make progress.
        if target.is_some() && horizon.is_none() { running.and(&solution.sure) } else { running }
    }

    /// With no horizon, takes a `policy` that differs only by permitted actions of the choosing states. For reach-avoid
    /// it does so where that still arrives.
    pub fn take(&self, policy: Vec<u32>, solution: &mut Solution) -> Result<(), Stopped> {
        let Some(target) = &self.question.target else {
            solution.policy[0] = policy;
            return Ok(());
        };
        for state in arriving(self.mdp, &policy, target, &self.choosing(solution), self.watch)?.iter() {
            solution.policy[0][state] = policy[state];
        }
        Ok(())
    }

    /// What [`Ties::prefer_margin`] would choose if every action were permitted.
    pub fn prefer_freely(&self, margins: Vec<f64>, effort: Effort) -> Result<Preference, Stopped> {
        let all = Permitted::of_kinds(vec![0; self.mdp.states()], vec![Vec::new()]);
        let mut preference = self.preference(|| margins, vec![0; self.mdp.states()]);
        self.refine(&mut preference, &self.question.running().list(), &all, effort)?;
        Ok(preference)
    }

    /// Where a search starts. With no target, each state keeps its margin for ever.
    pub fn preference(&self, margins: impl FnOnce() -> Vec<f64>, policy: Vec<u32>) -> Preference {
        if let Some(target) = &self.question.target {
            return Preference::towards(target, policy);
        }
        let margins = margins();
        Preference { values: held_forever(&margins, &self.question.running()), earned: margins, policy }
    }

    /// Improves a `preference` on some `states` for a few rounds, which settle the choices long before the values.
    pub fn refine(
        &self,
        preference: &mut Preference,
        states: &[u32],
        permitted: &Permitted,
        effort: Effort,
    ) -> Result<(), Stopped> {
        let rounds = if self.question.target.is_some() { ROUNDS_TO_A_TARGET } else { ROUNDS };
        let sweeps = match effort {
            Effort::Full => SWEEPS,
            Effort::Half => SWEEPS / 2,
        };
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, states, preference);
        for round in 0..=rounds {
            if search.improve(permitted, &mut preference.policy)? == 0.0 || round == rounds {
                break;
            }
            search.follow(&preference.policy, sweeps, 0.0)?;
        }
        (preference.earned, preference.values) = (search.earned, search.values);
        Ok(())
    }

    /// Brings the values of some `states` nearer to those of the policy, by so many `sweeps`.
    pub fn evaluate(&self, preference: &mut Preference, states: &[u32], sweeps: usize) -> Result<(), Stopped> {
        let operator = self.mdp.operator();
        let mut search = self.search(&operator, states, preference);
        search.follow(&preference.policy, sweeps, 0.0)?;
        (preference.earned, preference.values) = (search.earned, search.values);
        Ok(())
    }

    /// It takes the numbers of `from`.
    fn search<'s, 'm>(
        &'s self,
        operator: &'s Bellman<'m>,
        states: &'s [u32],
        from: &mut Preference,
    ) -> Discounted<'s, 'm> {
        Discounted {
            operator,
            states,
            discount: DISCOUNT,
            rewards: None,
            earned: std::mem::take(&mut from.earned),
            values: std::mem::take(&mut from.values),
            sweeps: 0,
            watch: self.watch,
        }
    }

    /// Replaces the solution's policy by the one that earns most among its permitted actions.
    pub fn earn_most(&self, rewards: Rewards, discount: f64, solution: &mut Solution) -> Result<Earnings, Stopped> {
        self.permit(solution)?;
        let richest = self.richest(solution, &solution.permitted[0], rewards, discount)?;
        solution.policy[0] = richest.policy;
        if solution.status == Status::Converged {
            solution.status = richest.status;
        }
        Ok(richest.earnings)
    }

    fn richest(
        &self,
        solution: &Solution,
        permitted: &Permitted,
        rewards: Rewards,
        discount: f64,
    ) -> Result<Richest, Stopped> {
        let search = Discounted {
            operator: &self.mdp.operator(),
            states: &self.question.constraint.list(),
            discount,
            rewards: Some(rewards),
            earned: vec![0.0; self.mdp.states()],
            values: vec![0.0; self.mdp.states()],
            sweeps: 0,
            watch: self.watch,
        };
        let mut policy = solution.policy[0].clone();
        let (earnings, status) = search.maximise(permitted, &mut policy)?;
        Ok(Richest { policy, earnings, status })
    }

    /// Replaces the policy of an infinite-horizon safety `solution` by the one that earns most among
    /// those that give up no safety. A failed state earns nothing more.
    ///
    /// Off the sure states rounding hides which actions tie. It starts with all that may, and tightens
    /// until the chosen policy is proven to attain the probability within `tolerance`.
    pub fn safe_optimal(
        &self,
        rewards: Rewards,
        discount: f64,
        tolerance: f64,
        solution: &mut Solution,
    ) -> Result<Earnings, Stopped> {
        self.permit(solution)?;
        let rounding = self.mdp.rounding();
        let mut slack = 2.0 * (solution.error_bound + rounding);
        while solution.status == Status::Converged && solution.error_bound > 0.0 && slack > rounding {
            let permitted = self.keeping(solution, &solution.value, slack)?;
            let richest = self.richest(solution, &permitted, rewards, discount)?;
            if richest.status == Status::Converged && self.attains(solution, &richest.policy, tolerance) {
                solution.policy[0] = richest.policy;
                return Ok(richest.earnings);
            }
            slack /= 32.0;
        }
        self.earn_most(rewards, discount, solution)
    }
}

/// The discounted sum of each running state's own margin.
pub(crate) fn held_forever(margins: &[f64], running: &StateSet) -> Vec<f64> {
    let sum = |(state, margin): (usize, &f64)| if running.contains(state) { margin / (1.0 - DISCOUNT) } else { 0.0 };
    margins.iter().enumerate().map(sum).collect()
}

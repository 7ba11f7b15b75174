//! Chooses among the actions that keep the probability.

use safeset_mdp::{Kept, Model, Permitted, Question, Solution, Status, Stopped, Watch};

use crate::attained::attained;
use crate::discounted::{Discounted, Earnings, Rewards};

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
            earned: vec![0.0; self.mdp.states()],
            values: vec![0.0; self.mdp.states()],
            sweeps: 0,
            watch: self.watch,
        };
        let mut policy = solution.policy[0].clone();
        let (earnings, status) = search.maximise(rewards, permitted, &mut policy)?;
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

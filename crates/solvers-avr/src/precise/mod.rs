//! Bounds for slowly mixing models: policy iteration with direct solves, in double-double.
//!
//! Here a step changes a value by less than a double resolves. So the checks of
//! [`crate::bracket`] take the form Σ p·(V(s′) − V(s)), in which staying put costs no digits.

mod chain;

use safeset_mdp::{Bound, Progress, Row, Transitions};

use crate::bracket::{Bracket, Halt};
use crate::elimination::Allowance;
use chain::{Aim, Chain};

/// The work of a last try: some minutes.
const MOST_WORK: f64 = 3e10;

/// How much work a try may take.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// About that of so many sweeps.
    OfSweeps(u64),
    Utmost,
}

/// What a further try could do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prospect {
    MoreWorkMayHelp,
    /// This one ran to its end, or out of memory.
    Exhausted,
}

/// Tries to close the bracket, improving `policy` meanwhile.
pub(crate) fn close(bracket: &mut Bracket, policy: &mut [u32], effort: Effort) -> Result<Prospect, Halt> {
    let mdp = bracket.sweeper.mdp;
    let states: Vec<usize> = bracket.states().collect();
    let work = match effort {
        Effort::OfSweeps(sweeps) => (sweep_work(mdp, &states, policy) * sweeps as f64).clamp(1e6, MOST_WORK),
        Effort::Utmost => MOST_WORK,
    };
    let entries = mdp.entries_per_state(&bracket.undecided) * states.len() as f64;
    if work < 6.0 * entries {
        return Ok(Prospect::MoreWorkMayHelp);
    }
    let allowance = Allowance { work, watch: bracket.watch, is_out_of_memory: false };
    let mut chain = Chain::new(mdp, &bracket.sure, allowance, bracket.tolerance / 8.0);
    let has_ended = prove(bracket, &mut chain, &states, policy).is_some() || chain.allowance.is_out_of_memory;
    bracket.sweeps += chain.evaluations;
    bracket.watch.report(Progress::Gap(bracket.sweeps, bracket.gap()))?;
    Ok(if has_ended { Prospect::Exhausted } else { Prospect::MoreWorkMayHelp })
}

/// Finds the best values, and a bound on each side of them. Gives `None` if the allowance runs out.
fn prove(bracket: &mut Bracket, chain: &mut Chain, states: &[usize], policy: &mut [u32]) -> Option<()> {
    chain.optimise(states, policy, Aim::Value)?;
    let below = chain.split(states, Bound::Lower);
    let above = chain.split(states, Bound::Upper);
    // Covers the rounding of the rows from decimals or counts, by the Markov chain tree theorem.
    let slack = f64::min((2 * states.len() + 2) as f64 * f64::EPSILON, bracket.tolerance / 8.0) + f64::EPSILON;
    let mut policy = policy.to_vec();
    if chain.find_bound(&below, &mut policy)? {
        bracket.accept_lower(|state| (chain.value(state) - slack).max(0.0), &policy);
    }
    if chain.find_bound(&above, &mut policy)? {
        bracket.accept_upper(|state| chain.value(state) + slack);
    }
    Some(())
}

/// The entries that elimination touches in about twice the time of one sweep under `policy`.
/// Counted and not timed, so that which method wins is the same in every run.
fn sweep_work(mdp: &dyn Transitions, states: &[usize], policy: &[u32]) -> f64 {
    let mut row = Row::default();
    let mut picks = 0;
    let mut entries = 0;
    for &state in states.iter().step_by(states.len().div_ceil(32)) {
        mdp.row(state, policy[state] as usize, &mut row);
        entries += row.iter().filter(|&(_, mass)| mass > 1e-17).count();
        picks += 1;
    }
    states.len() as f64 * (1.0 + entries as f64 / f64::from(picks) / 32.0)
}

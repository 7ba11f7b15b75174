//! The infinite horizon: decide what the graph can, then bracket the rest.

use safeset_mdp::{Question, Quotient, Solution, StateSet, Stopped, Sweeper, Watch};

use crate::bracket::{Bracket, Halt};
use crate::{Program, Settings, Solver, iteration, lp, preference};

/// Rounds of the almost-sure fixed point, after which collapsing end components is quicker.
const ROUNDS: usize = 8;

pub(crate) fn solve(
    sweeper: &Sweeper,
    question: &Question,
    settings: &Settings,
    watch: &Watch,
    program: &mut Option<Program>,
) -> Result<Solution, Stopped> {
    let mut policy = vec![0; sweeper.mdp.states()];
    let Some(target) = &question.target else {
        let sure = sweeper.largest_invariant_subset(&question.constraint, None, &mut policy, watch)?;
        let undecided = sweeper.states_reaching(&sure, &question.constraint, None, &mut policy, watch)?.without(&sure);
        // An end component within the constraint would be sure, so none is left and the bounds meet.
        let bracket = Bracket::new(sweeper, sure, &undecided, policy, settings.tolerance, watch);
        let mut solution = close(bracket, question, settings, program);
        if let Some(program) = program.as_ref().filter(|_| settings.solver == Solver::LpDual) {
            preference::adopt(sweeper, question, &mut solution, program.policy(sweeper.mdp), settings.tolerance, watch);
        }
        return Ok(solution);
    };
    let hopeful = sweeper.states_reaching(target, &question.constraint, None, &mut policy, watch)?;
    let known = almost_sure(sweeper, target, &hopeful, &mut policy, watch)?;
    let rest = hopeful.without(&known);
    let quotient = Quotient::new(sweeper, &rest, watch)?;
    let sweeper = &Sweeper::new(quotient.as_ref().map_or(sweeper.mdp, |quotient| quotient));
    // With no end component in the rest, whatever can keep clear of failure must arrive.
    let sure = sweeper.largest_invariant_subset(&rest, Some(&known), &mut policy, watch)?;
    let undecided = rest.without(&sure);
    sweeper.states_reaching(&sure, &undecided, None, &mut policy, watch)?;
    let mut solution =
        close(Bracket::new(sweeper, sure, &undecided, policy, settings.tolerance, watch), question, settings, program);
    if let Some(quotient) = &quotient {
        // Without a deadline, as the bounds are of no use without the policy that attains them.
        quotient.lift(&mut solution.policy[0], &watch.without_deadline())?;
    }
    Ok(solution)
}

/// The states that reach `target` with probability 1, or just the target if that takes too long.
fn almost_sure(
    sweeper: &Sweeper,
    target: &StateSet,
    hopeful: &StateSet,
    policy: &mut [u32],
    watch: &Watch,
) -> Result<StateSet, Stopped> {
    let mut set = hopeful.clone();
    let mut actions = policy.to_vec();
    for _ in 0..ROUNDS {
        let closed = sweeper.largest_invariant_subset(&set.without(target), Some(target), &mut actions, watch)?;
        set = sweeper.states_reaching(target, &closed, Some(&closed), &mut actions, watch)?;
        if set == closed {
            set.iter().for_each(|state| policy[state] = actions[state]);
            return Ok(set);
        }
    }
    Ok(target.clone())
}

fn close(mut bracket: Bracket, question: &Question, settings: &Settings, program: &mut Option<Program>) -> Solution {
    let mut run = || -> Result<(), Halt> {
        let estimate = match settings.solver {
            Solver::Iteration => return iteration::interval(&mut bracket),
            Solver::Auto | Solver::PolicyIteration => None,
            Solver::Lp => Some(lp::generated(&mut bracket, settings.sinks)?),
            Solver::LpPrimal => Some(lp::primal(&bracket, &question.constraint, settings.sinks)?),
            Solver::LpDual => Some(lp::dual(&bracket, &question.constraint, settings.sinks)?),
        };
        let guess = estimate.map(|(gain, result)| {
            *program = Some(result);
            gain
        });
        iteration::converge(&mut bracket, guess, settings.solver == Solver::PolicyIteration)
    };
    let outcome = run();
    bracket.into_solution(outcome)
}

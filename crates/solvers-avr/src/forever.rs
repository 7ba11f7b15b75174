//! The infinite horizon: decide what the graph can, then bracket the rest.

use safeset_mdp::{Question, Quotient, Solution, StateSet, Stopped, Support, Sweeper, Watch};

use crate::bracket::{Bracket, Halt};
use crate::iterate::Evaluation;
use crate::lp::{self, Estimate, Program};
use crate::{Guess, Settings, Solver, interval, turns};

/// Rounds of the almost-sure fixed point, after which collapsing end components is quicker.
const ROUNDS: usize = 8;

/// A solution, and what a linear program found on the way to it.
pub(crate) struct Solved {
    pub(crate) solution: Solution,
    pub(crate) program: Option<Program>,
}

/// A question with no horizon.
pub(crate) struct Forever<'a, 'm> {
    pub(crate) sweeper: &'a Sweeper<'m>,
    pub(crate) question: &'a Question,
    pub(crate) settings: &'a Settings,
    pub(crate) watch: &'a Watch<'a>,
}

/// What the graph has shown, with the actions that it relies on.
pub(crate) struct Graph {
    sure: StateSet,
    /// The other states that can succeed. On the way to a target, some of them may still prove sure.
    rest: StateSet,
    policy: Vec<u32>,
}

impl Forever<'_, '_> {
    pub(crate) fn search_graph(&self) -> Result<Graph, Stopped> {
        let support = Support { operator: self.sweeper, watch: self.watch };
        let constraint = &self.question.constraint;
        let mut policy = vec![0; self.sweeper.mdp.states()];
        let Some(target) = &self.question.target else {
            let sure = support.largest_invariant_subset(constraint, None, &mut policy)?;
            let hopeful = support.states_reaching(&sure, constraint, &mut policy)?;
            return Ok(Graph { rest: hopeful.without(&sure), sure, policy });
        };
        let hopeful = support.states_reaching(target, constraint, &mut policy)?;
        let sure = support.states_surely_reaching(target, &hopeful, ROUNDS, &mut policy)?;
        Ok(Graph { rest: hopeful.without(&sure), sure, policy })
    }

    /// Brackets the states that the `graph` has left.
    pub(crate) fn finish(&self, graph: Graph, guess: Option<Guess>) -> Result<Solved, Stopped> {
        if self.question.target.is_some() {
            return self.arrive(graph, guess);
        }
        // An end component within the constraint would be sure, so none is left and the bounds meet.
        Ok(self.close(self.sweeper, graph, guess))
    }

    fn arrive(&self, graph: Graph, guess: Option<Guess>) -> Result<Solved, Stopped> {
        let Graph { sure: known, rest, mut policy } = graph;
        let quotient = Quotient::new(self.sweeper, &rest, self.watch)?;
        let collapsed = Sweeper::new(quotient.as_ref().map_or(self.sweeper.mdp, |quotient| quotient));
        let support = Support { operator: &collapsed, watch: self.watch };
        // With no end component in the rest, whatever can keep clear of failure must arrive.
        let sure = support.largest_invariant_subset(&rest, Some(&known), &mut policy)?;
        let rest = rest.without(&sure);
        support.states_reaching(&sure, &rest, &mut policy)?;

        let mut solved = self.close(&collapsed, Graph { sure, rest, policy }, guess);
        if let Some(quotient) = &quotient {
            if let Some(bounds) = &mut solved.solution.bounds {
                quotient.level(&mut bounds.upper);
            }
            // Without a deadline, as the bounds are of no use without the policy that attains them.
            quotient.lift(&mut solved.solution.policy[0], &self.watch.without_deadline())?;
        }
        Ok(solved)
    }

    fn close(&self, sweeper: &Sweeper, graph: Graph, guess: Option<Guess>) -> Solved {
        let Forever { question, settings, watch, .. } = *self;
        let mut bracket = Bracket::new(sweeper, graph.sure, &graph.rest, graph.policy, settings.tolerance, watch);
        let mut program = None;
        let outcome = narrow(&mut bracket, question, settings, guess, &mut program);
        Solved { solution: bracket.into_solution(outcome), program }
    }
}

/// Runs the chosen solver. A linear program leaves its own result in `program`, whatever becomes of the proof.
fn narrow(
    bracket: &mut Bracket,
    question: &Question,
    settings: &Settings,
    guess: Option<Guess>,
    program: &mut Option<Program>,
) -> Result<(), Halt> {
    let Estimate { gain, result } = match settings.solver {
        Solver::Iteration => return interval::iterate(bracket),
        Solver::Auto => return turns::converge(bracket, guess, Evaluation::Hasty),
        Solver::PolicyIteration => return turns::converge(bracket, None, Evaluation::Full),
        Solver::Lp => lp::generated(bracket, settings.sinks)?,
        Solver::LpPrimal => lp::primal(bracket, &question.constraint, settings.sinks)?,
        Solver::LpDual => lp::dual(bracket, &question.constraint, settings.sinks)?,
    };
    *program = Some(result);
    turns::converge(bracket, Some(&|state| gain[state]), Evaluation::Partial)
}

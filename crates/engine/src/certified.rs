//! From a certificate on its mesh to an answer on the user's grid.

use safeset_certified::{Certificate, Confidence, Task, over_whole_cells};
use safeset_control::Lookup;
use safeset_mdp::{Bounds, Permitted, Question, Solution, StateSet, Unbuilt, Watch};
use safeset_model::Fault;
use safeset_problem::{Basis, Method, Problem};
use safeset_solvers_avr::Earnings;
use safeset_solvers_games::{Goal, LaterSteps};

use crate::controller::{Builder, Standing};
use crate::details::Moment;
use crate::policy::Chooser;
use crate::{Details, mission};

pub(crate) fn task(problem: &Problem) -> Task<'_> {
    let Basis::System(system) = problem.basis() else { unreachable!("a model takes no abstraction") };
    let settings = problem.settings();
    Task {
        system: system.dynamics(),
        goal: if mission::must_arrive(problem) { Goal::Reach } else { Goal::Stay },
        mission: problem.automaton(),
        horizon: settings.horizon,
        tolerance: settings.tolerance,
        gap: settings.gap,
        confidence: settings.confidence.map(Confidence::new),
    }
}

/// The nodes whose `cells` of the mesh act, where the run goes on.
fn acting_nodes(question: &Question, cells: &[u32], acting_cells: &StateSet, lower: &[f64]) -> StateSet {
    StateSet::from_fn(cells.len(), |node| {
        let is_running =
            question.constraint.contains(node) && !question.target.as_ref().is_some_and(|target| target.contains(node));
        // A node and its cell can lie on different sides of a set's edge.
        let has_proven_cell = !question.constraint.contains(node) && lower[node] > 0.0;
        acting_cells.contains(cells[node] as usize) && (is_running || has_proven_cell)
    })
}

/// The steps after the first of a system that reads `step`.
struct Timeline<'a> {
    problem: &'a Problem,
    /// The cell of the mesh that each of the user's nodes lies in.
    cells: &'a [u32],
    on_mesh: std::vec::IntoIter<safeset_certified::Moment>,
    at_nodes: Vec<Moment>,
}

impl Timeline<'_> {
    /// Goes on to the next step, if there is one, and says how the cells of the mesh stand there.
    fn advance(&mut self, permitted: Option<&Permitted>) -> Result<Option<Standing>, Fault> {
        let Some(own) = self.on_mesh.next() else { return Ok(None) };
        let system = task(self.problem).system.at_step(self.at_nodes.len() + 1);
        let question = safeset_abstraction::question(&system, self.problem.settings().is_reach_avoid(), None)?;
        let on_mesh = Question { constraint: own.live, target: None, horizon: None };
        let standing = Standing::new(&on_mesh, &own.sure, permitted);
        let Bounds { lower, upper } = own.cells;
        self.at_nodes.push(Moment {
            acting: acting_nodes(&question, self.cells, &standing.acting, &lower),
            constraint: question.constraint,
            sure: StateSet::from_fn(lower.len(), |node| lower[node] == 1.0),
            value: lower,
            upper: Some(upper),
        });
        Ok(Some(standing))
    }
}

/// What is done at each step in turn. A horizon of no steps, or a solve that was stopped, has only a policy.
pub(crate) fn each_step<'a>(
    solution: &'a Solution,
    later: &'a LaterSteps,
) -> impl Iterator<Item = (Vec<u32>, Option<Permitted>)> + 'a {
    let first = (solution.policy[0].clone(), solution.permitted.first().cloned());
    let unpacked = (1..=later.count()).map(|step| later.at(step));
    std::iter::once(first).chain(unpacked.map(|step| (step.policy, Some(step.permitted))))
}

/// Chooses the policy and makes the controller on the mesh, and then says what they do at the user's nodes.
pub(crate) fn control(
    problem: &Problem,
    question: Question,
    certificate: Certificate,
    watch: &Watch,
) -> Result<Details, Unbuilt<Fault>> {
    let settings = problem.settings();
    let on_mesh = match (settings.gap, &settings.method) {
        (None, _) => question.clone(),
        (Some(_), Method::SafeOptimal { .. }) => {
            safeset_abstraction::question(&certificate.mesh, false, question.horizon).map_err(Unbuilt::Fault)?
        }
        (Some(_), _) => Question { constraint: certificate.live.clone(), target: None, horizon: question.horizon },
    };
    let cells = certificate.cells_of_nodes(task(problem).system);
    let Certificate { mesh, mut solution, mut steps, cells: bounds, moments, report, .. } = certificate;

    let mut earnings = None;
    // A fine mesh is too large to rank for the margin alone.
    if !settings.is_feedback() && (settings.gap.is_none() || matches!(settings.method, Method::SafeOptimal { .. })) {
        // The certificate has already left out what is not allowed.
        let system = &mesh.clone().allowing_all();
        earnings = Chooser { problem, system, question: &on_mesh, watch }.rank_on_nominal(&mut solution, &mut steps)?;
    }

    let mut standing = Standing::of(&on_mesh, &solution);
    if moments.is_empty() {
        standing.acting = standing.acting.or(steps.permitting());
    }
    let acting = acting_nodes(&question, &cells, &standing.acting, &bounds.lower);
    let mut builder = (!settings.is_feedback()).then(|| Builder::new(&mesh));
    let mut actions = Lookup::new(cells.len());
    let mut timeline = Timeline { problem, cells: &cells, on_mesh: moments.into_iter(), at_nodes: Vec::new() };
    for (step, (mut policy, permitted)) in each_step(&solution, &steps).enumerate() {
        watch.check_cancelled()?;
        if step > 0
            && let Some(own) = timeline.advance(permitted.as_ref()).map_err(Unbuilt::Fault)?
        {
            standing = own;
        }
        if let Some(builder) = &mut builder
            && question.horizon != Some(0)
        {
            builder.push(&mut policy, permitted.as_ref(), &standing);
        }
        actions.extend(&cells.iter().map(|&cell| policy[cell as usize]).collect::<Vec<_>>());
    }
    // Nothing is done once the last step is over.
    timeline.advance(None).map_err(Unbuilt::Fault)?;
    let moments = timeline.at_nodes;
    let controller = builder.and_then(|builder| builder.finish(true, question.horizon));

    let solution = Solution { permitted: Vec::new(), ..over_whole_cells(solution, bounds) };
    let at_nodes = |earnings: Earnings| Earnings {
        reward: cells.iter().map(|&cell| earnings.reward[cell as usize]).collect(),
        ..earnings
    };
    let earnings = earnings.map(at_nodes);
    let details = Details::new(question, solution, acting).with_actions(actions);
    Ok(Details { moments, earnings, controller, report: Some(report), ..details })
}

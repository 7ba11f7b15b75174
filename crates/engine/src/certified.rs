//! From a certificate on its mesh to an answer on the user's grid.

use safeset_certified::{Certificate, Surface, Task, over_whole_cells};
use safeset_control::Controller;
use safeset_grid::Place;
use safeset_mdp::{Live, Question, StateSet, Unbuilt, Watch};
use safeset_model::Fault;
use safeset_problem::{Basis, Error, Method, Problem};
use safeset_solvers_avr::Earnings;
use safeset_solvers_games::Goal;

use crate::policy::Chooser;
use crate::{Details, controller, lookup};

/// What holds at one point of the continuous system.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointBounds {
    /// The controller attains at least this. For safety, so does any law behind its filter.
    pub lower: f64,
    /// No controller exceeds this.
    pub upper: f64,
}

pub(crate) fn task(problem: &Problem) -> Task<'_> {
    let Basis::System(system) = problem.basis() else { unreachable!("a model takes no abstraction") };
    let settings = problem.settings();
    Task {
        system: system.dynamics(),
        goal: if settings.is_reach_avoid() { Goal::Reach } else { Goal::Stay },
        horizon: settings.horizon,
        tolerance: settings.tolerance,
        gap: settings.gap,
    }
}

/// Chooses the policy and makes the controller on the mesh, and then says what they do at the user's nodes.
pub(crate) fn control(
    problem: &Problem,
    question: Question,
    mut certificate: Certificate,
    watch: &Watch,
) -> Result<Details, Unbuilt<Fault>> {
    let settings = problem.settings();
    let on_mesh = match (settings.gap, &settings.method) {
        (None, _) => question.clone(),
        (Some(_), Method::SafeOptimal { .. }) => {
            safeset_abstraction::question(&certificate.mesh, false, None).map_err(Unbuilt::Fault)?
        }
        (Some(_), _) => Question { constraint: certificate.live.clone(), target: None, horizon: question.horizon },
    };
    let Certificate { mesh, solution, .. } = &mut certificate;
    let (mut earnings, mut controller) = (None, None);
    if !settings.is_feedback() {
        // A fine mesh is too large to rank for the margin alone.
        if settings.gap.is_none() || matches!(settings.method, Method::SafeOptimal { .. }) {
            earnings = Chooser { problem, system: mesh, question: &on_mesh, watch }.rank_on_nominal(solution)?;
        }
        controller = controller::build(mesh, true, &on_mesh, solution, watch)?;
    }

    let acting_cells = controller::acting(&on_mesh, solution);
    let cells = certificate.cells_of_nodes(task(problem).system);
    let Certificate { solution, cells: bounds, report, .. } = certificate;
    let acting = StateSet::from_fn(cells.len(), |node| {
        let is_running =
            question.constraint.contains(node) && !question.target.as_ref().is_some_and(|target| target.contains(node));
        // A node and its cell can lie on different sides of a set's edge.
        let has_proven_cell = !question.constraint.contains(node) && bounds.lower[node] > 0.0;
        acting_cells.contains(cells[node] as usize) && (is_running || has_proven_cell)
    });
    let mut solution = over_whole_cells(solution, bounds);
    solution.permitted.clear();
    for policy in &mut solution.policy {
        *policy = cells.iter().map(|&cell| policy[cell as usize]).collect();
    }
    let at_nodes = |earnings: Earnings| Earnings {
        reward: cells.iter().map(|&cell| earnings.reward[cell as usize]).collect(),
        ..earnings
    };
    let earnings = earnings.map(at_nodes);
    Ok(Details {
        question,
        solution,
        acting,
        program: None,
        earnings,
        controller,
        action_counts: Vec::new(),
        report: Some(report),
    })
}

/// What the bounds at any point are worked out from.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Proof<'a> {
    pub problem: &'a Problem,
    pub later: Option<&'a Surface>,
    pub controller: Option<&'a Controller>,
}

impl Proof<'_> {
    /// `of_node` gives the bounds over the whole cell of one of the user's nodes.
    pub fn at(&self, point: &[f64], of_node: impl FnOnce(usize) -> [f64; 2]) -> Result<PointBounds, Error> {
        let task = task(self.problem);
        let mut point = point.to_vec();
        let node = match task.system.grid.confine(&mut point).unwrap_or_else(|| task.system.grid.nearest(&point)) {
            Place::Node(node) => node,
            beyond => {
                let value = lookup::value_beyond(self.problem, beyond);
                return Ok(PointBounds { lower: value, upper: value });
            }
        };
        let bits = self.controller.and_then(|controller| controller.permitted(&point, 0).ok()).unwrap_or_default();
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        let words: Vec<u64> = bits.chunks(8).map(word).collect();
        let permitted = if words.iter().any(|&word| word != 0) { Live::Only(&words) } else { Live::All };
        let own = safeset_certified::bounds_at(&task, self.later, &point, permitted, of_node(node));
        let own = own.map_err(|fault| self.problem.blame(fault))?;
        Ok(PointBounds { lower: own.low, upper: own.high })
    }
}

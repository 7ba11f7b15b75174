//! Holds a policy and its controller to the inputs that the system allows.

use safeset_abstraction::Choices;
use safeset_control::{Guard, Instruction, Lookup};
use safeset_mdp::{Model, StateSet, Unbuilt, Watch};
use safeset_model::{self as model, Fault, System, Tape};

use crate::Details;
use crate::details::Schedule;

/// What a controller evaluates at the very state that it is asked about.
pub(crate) fn guard(system: &System) -> Guard {
    system.guard().map_or_else(Guard::default, |tape| program(system, &tape))
}

/// A condition on the states and the inputs, as a controller holds it.
pub(crate) fn program(system: &System, condition: &Tape) -> Guard {
    let states = system.states.len();
    let translate = |instruction| match instruction {
        model::Instruction::Constant(value) => Instruction::Constant(value),
        model::Instruction::Variable(index) if index < states => Instruction::State(index as u32),
        model::Instruction::Variable(index) => Instruction::Input((index - states) as u32),
        model::Instruction::Step => Instruction::Step,
        model::Instruction::Apply { name, operands } => {
            Instruction::apply(&name, &operands).unwrap_or_else(|| unreachable!("a guard has no `{name}`"))
        }
    };
    Guard(condition.listing().into_iter().map(translate).collect())
}

/// A node with no allowed action gets none. A policy that was solved for on `mdp` has no others.
pub(crate) fn obey_on(mdp: Model, details: &mut Details) {
    details.acting = details.acting.without(&mdp.stranded());
}

/// The same for any policy. Where a certified cell has nothing to lose, its own action may not be allowed.
pub(crate) fn obey(system: &System, details: &mut Details, watch: &Watch) -> Result<(), Unbuilt<Fault>> {
    if system.allowed().is_none() {
        return Ok(());
    }
    let Details { solution, acting, moments, controller, stage_width, schedule, .. } = details;
    let width = stage_width.unwrap_or(solution.value.len());
    let mut choices = None;
    let mut mend = |step: usize, policy: &mut [u32]| -> Result<(), Unbuilt<Fault>> {
        let own = step.checked_sub(1).and_then(|earlier| moments.get_mut(earlier));
        let is_new = step == 0 || own.is_some();
        let acting = own.map_or(&mut *acting, |moment| &mut moment.acting);
        let states: Vec<usize> = acting.iter().filter(|state| state % width < system.grid.nodes()).collect();
        if is_new {
            let mut nodes = StateSet::empty(width);
            states.iter().for_each(|state| nodes.set(state % width, true));
            choices = Choices::of(&system.at_step(step), &nodes, watch)?;
        }
        let Some(choices) = &choices else { return Ok(()) };
        let mut point = vec![0.0; system.states.len()];
        for state in states {
            let (mut stage, node) = ((state / width) as u16, state % width);
            let Some(&first) = choices.at(node).first() else {
                acting.set(state, false);
                continue;
            };
            if !choices.at(node).contains(&policy[state]) {
                system.grid.write_point(node, &mut point);
                let decision = controller.as_ref().and_then(|own| own.act_in_mission(&mut stage, &point, step).ok());
                policy[state] = decision.map_or(first, |decision| decision.action as u32);
            }
        }
        Ok(())
    };
    let Schedule::Packed(actions) = schedule else {
        return solution.policy.iter_mut().enumerate().try_for_each(|(step, policy)| mend(step, policy));
    };
    let mut mended = Lookup::new(actions.nodes());
    for step in 0..actions.steps() {
        let mut policy = actions.step(step);
        mend(step, &mut policy)?;
        mended.extend(&policy);
    }
    solution.policy = vec![mended.step(0)];
    *actions = mended;
    Ok(())
}

/// How many of the `running` nodes have no allowed action.
pub(crate) fn stranded(system: &System, running: &StateSet) -> Result<usize, Fault> {
    let choices = Choices::of(system, running, &Watch::default()).map_err(Unbuilt::expect_fault)?;
    let nodes = running.iter().filter(|&node| node < system.grid.nodes());
    Ok(choices.map_or(0, |choices| nodes.filter(|&node| choices.at(node).is_empty()).count()))
}

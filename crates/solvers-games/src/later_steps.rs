//! What is done at the steps of a horizon after the first, in little memory.

use indexmap::IndexSet;
use safeset_control::Lookup;
use safeset_mdp::{Decided, Permitted, StateSet, Stopped, Watch};

/// The controller and the actions at the user's nodes are made from the steps, and take about as much again.
const COPIES: f64 = 2.0;

/// Steps are added from the last to step 1, and what repeats from one to the next is kept once.
#[doc(hidden)]
pub struct LaterSteps {
    policies: Lookup,
    /// The number of each state's permitted actions among the masks.
    kinds: Lookup,
    masks: IndexSet<Vec<u64>>,
    permitting: StateSet,
}

impl LaterSteps {
    /// The bytes for each state that an estimate allows so many `steps`, and what is made from them.
    pub fn planned_bytes(steps: usize) -> f64 {
        COPIES * 2.0 * Lookup::planned_bytes(steps)
    }

    /// With no step yet.
    pub fn new(states: usize) -> LaterSteps {
        LaterSteps {
            policies: Lookup::new(states),
            kinds: Lookup::new(states),
            masks: IndexSet::from([Vec::new()]),
            permitting: StateSet::empty(states),
        }
    }

    /// Adds a step before the others.
    pub fn prepend(&mut self, step: &Decided) {
        let number = |mask: &Vec<u64>| self.masks.insert_full(mask.clone()).0 as u32;
        let numbers: Vec<u32> = step.permitted.masks().iter().map(number).collect();
        let states = self.kinds.nodes();
        let kinds: Vec<u32> = (0..states).map(|state| numbers[step.permitted.kind(state) as usize]).collect();
        self.permitting = self.permitting.or(&StateSet::from_fn(states, |state| kinds[state] != 0));
        self.kinds.extend(&kinds);
        self.policies.extend(&step.policy);
    }

    /// Fails if they have outgrown both the estimate for a horizon of so many `steps` and the memory to spare.
    pub fn check_room(&self, steps: usize, watch: &Watch) -> Result<(), Stopped> {
        watch.check_room(self.bytes(), LaterSteps::planned_bytes(steps) * self.kinds.nodes() as f64)
    }

    /// Theirs, and those of what is made from them.
    pub fn bytes(&self) -> f64 {
        // No mask is much longer than the last, and the set holds a hash and an index for each.
        let masks = self.masks.len() * (40 + self.masks.last().map_or(0, |mask| size_of_val(&mask[..])));
        COPIES * (self.policies.bytes() + self.kinds.bytes() + masks) as f64
    }

    /// Whether some that a `horizon` has are missing, as when a solve was stopped.
    pub fn fall_short_of(&self, horizon: Option<usize>) -> bool {
        self.count() + 1 < horizon.unwrap_or(0)
    }

    pub fn count(&self) -> usize {
        self.policies.steps()
    }

    /// The states that have a permitted action at any of them.
    pub fn permitting(&self) -> &StateSet {
        &self.permitting
    }

    /// One from 1 to their count.
    pub fn at(&self, step: usize) -> Decided {
        let place = self.count() - step;
        let mut kinds = self.kinds.step(place);
        // A step has only some of the masks.
        let mut numbers = vec![0; self.masks.len()];
        let mut masks = vec![Vec::new()];
        for kind in kinds.iter_mut().filter(|kind| **kind != 0) {
            let number = &mut numbers[*kind as usize];
            if *number == 0 {
                *number = masks.len() as u32;
                masks.push(self.masks[*kind as usize].clone());
            }
            *kind = *number;
        }
        Decided { policy: self.policies.step(place), permitted: Permitted::of_kinds(kinds, masks) }
    }

    /// Lets `choose` change the policy of each, from the last to step 1.
    pub fn choose_again(
        &mut self,
        mut choose: impl FnMut(&Permitted, &mut Vec<u32>) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let mut policies = Lookup::new(self.policies.nodes());
        for step in (1..=self.count()).rev() {
            let Decided { mut policy, permitted } = self.at(step);
            choose(&permitted, &mut policy)?;
            policies.extend(&policy);
        }
        self.policies = policies;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use safeset_mdp::Workers;

    use super::*;

    const STATES: usize = 1000;

    /// It settles from step 20 down, and state 0 is permitted nothing.
    fn decided(step: usize) -> Decided {
        let action = |state: usize| (state * state + step.max(20)) % 70;
        let listed: Vec<u32> = (1..STATES as u32).collect();
        let ask = |(): &mut (), state, flags: &mut Vec<bool>| flags.extend((0..70).map(|own| own >= action(state)));
        let (permitted, _) = Permitted::asking(&Workers::new(|| ()), STATES, &listed, &Watch::default(), ask).unwrap();
        Decided { policy: (0..STATES).map(|state| action(state) as u32).collect(), permitted }
    }

    #[test]
    fn each_step_comes_back_as_it_was_and_one_that_repeats_takes_no_room() {
        let mut later = LaterSteps::new(STATES);
        let mut bytes = Vec::new();
        for step in (1..30).rev() {
            later.prepend(&decided(step));
            bytes.push(later.policies.bytes() + later.kinds.bytes());
        }
        for step in 1..30 {
            let (found, given) = (later.at(step), decided(step));
            assert_eq!(found.policy, given.policy);
            assert_eq!(format!("{:?}", found.permitted), format!("{:?}", given.permitted));
        }
        assert_eq!(later.permitting().list(), (1..STATES as u32).collect::<Vec<_>>());
        assert!(bytes[28] - bytes[9] < STATES, "{bytes:?}");
    }
}

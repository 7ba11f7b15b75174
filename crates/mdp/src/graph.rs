//! What can be decided from the support of an operator alone, so that no rounding enters it.

use rayon::prelude::*;

use crate::erosion::erode_with;
use crate::{Eroded, Exit, Kernel, Operator, Pass, StateSet, Stopped, Verdict, Watch, spans};

/// The graph passes, for plain rows and for games alike. Each leaves the actions that it relies on in a policy.
#[doc(hidden)]
pub struct Support<'a, O> {
    pub operator: &'a O,
    pub watch: &'a Watch<'a>,
}

impl<O: Operator> Support<'_, O> {
    /// The largest set of `kept` and some of `open` in which each state of `open` has an action
    /// whose successors all lie in the set.
    pub fn largest_invariant_subset(
        &self,
        open: &StateSet,
        kept: Option<&StateSet>,
        policy: &mut [u32],
    ) -> Result<StateSet, Stopped> {
        let mut set = kept.map_or_else(|| open.clone(), |kept| open.or(kept));
        // The set only shrinks, so an action that has once left it need never be tried again.
        self.erode(open.list(), Eroded { set: &mut set, witnesses: policy }, None, |kernel, state, witness, set| {
            Verdict::stays_by(kernel.find(state, witness, set, true))
        })?;
        Ok(set)
    }

    /// `goal`, and the states of `through` from which some path leads to it, each with an action that may move closer.
    pub fn states_reaching(
        &self,
        goal: &StateSet,
        through: &StateSet,
        policy: &mut [u32],
    ) -> Result<StateSet, Stopped> {
        self.grow(goal, through, None, policy, |kernel, state, away| kernel.find_exit(state, 0, away, Exit::Possible))
    }

    /// The same by actions that surely stay `within` a set, and that some noise takes closer against any opponent.
    pub fn states_reaching_within(
        &self,
        goal: &StateSet,
        through: &StateSet,
        within: &StateSet,
        policy: &mut [u32],
    ) -> Result<StateSet, Stopped> {
        self.grow(goal, through, Some(within), policy, |kernel, state, away| {
            let mut action = kernel.find_exit(state, 0, away, Exit::Forced)?;
            while !kernel.stays(state, action, within) {
                action = kernel.find_exit(state, action + 1, away, Exit::Forced)?;
            }
            Some(action)
        })
    }

    /// The states of `among` that reach `target` with probability 1. If that takes more than so many `rounds` of
    /// the fixed point, just the target.
    pub fn states_surely_reaching(
        &self,
        target: &StateSet,
        among: &StateSet,
        rounds: usize,
        policy: &mut [u32],
    ) -> Result<StateSet, Stopped> {
        let mut set = among.clone();
        let mut actions = policy.to_vec();
        for _ in 0..rounds {
            let closed = self.largest_invariant_subset(&set.without(target), Some(target), &mut actions)?;
            set = self.states_reaching_within(target, &closed, &closed, &mut actions)?;
            if set == closed {
                for state in set.iter() {
                    policy[state] = actions[state];
                }
                return Ok(set);
            }
        }
        Ok(target.clone())
    }

    /// The states from which a run can surely keep `among` some states, and return to `visits` again and again.
    pub fn states_making_rounds(
        &self,
        visits: &StateSet,
        among: &StateSet,
        policy: &mut [u32],
    ) -> Result<StateSet, Stopped> {
        let mut set = among.clone();
        loop {
            let closed = self.largest_invariant_subset(&set, None, policy)?;
            set = self.states_reaching_within(&visits.and(&closed), &closed, &closed, policy)?;
            if set == closed {
                return Ok(set);
            }
        }
    }

    /// Adds to `goal` each state of `through` that has a `way_out` of the states that are still away from it.
    fn grow(
        &self,
        goal: &StateSet,
        through: &StateSet,
        within: Option<&StateSet>,
        policy: &mut [u32],
        way_out: impl Fn(&mut O::Kernel, usize, &StateSet) -> Option<usize> + Sync,
    ) -> Result<StateSet, Stopped> {
        let mut away = goal.complement();
        let open = if goal.count() == 0 { Vec::new() } else { through.without(goal).list() };
        self.erode(open, Eroded { set: &mut away, witnesses: policy }, within, |kernel, state, _, away| {
            Verdict::leaves_by(way_out(kernel, state, away))
        })?;
        Ok(away.complement())
    }

    /// The witnesses start at 0. `look` may also ask what stays `within` another set.
    fn erode(
        &self,
        open: Vec<u32>,
        eroded: Eroded,
        within: Option<&StateSet>,
        look: impl Fn(&mut Box<O::Kernel>, usize, usize, &StateSet) -> Verdict + Sync,
    ) -> Result<(), Stopped> {
        // On all threads, as this is mostly the first touch of their pages. One that is read first is faulted in twice.
        spans(eroded.witnesses, &open, 1 << 14).into_par_iter().for_each(|mut span| {
            for &state in span.states {
                span[state] = 0;
            }
        });
        let ready = |open: &[u32], set: &StateSet| {
            let sets: Vec<&StateSet> = std::iter::once(set).chain(within).collect();
            self.operator.ready_for(Pass::over(open, self.watch).testing(&sets))
        };
        erode_with(self.operator.kernels(), ready, self.operator.rows(), open, eroded, self.watch, look)
    }
}

//! The opponent who picks a disturbance.

use std::sync::atomic::{AtomicU32, Ordering};

use safeset_mdp::{Choice, Disturbed, Kernel, Marks, Selected, Solution, StateSet, Transitions, Watch};
use safeset_solvers_avr::{Settings, complement, opposite, solve};

use super::{Opponent, Undecided};

pub(super) struct Adversary<'a> {
    game: &'a Disturbed<'a>,
    /// Where the replies of each open state start.
    starts: Vec<usize>,
    replies: Vec<AtomicU32>,
}

impl<'a> Adversary<'a> {
    pub(super) fn new(game: &'a Disturbed<'a>, open: &StateSet) -> Self {
        let mut starts = vec![0; game.joint().states()];
        let mut count = 0;
        for state in open.iter() {
            starts[state] = count;
            count += game.actions(state);
        }
        Adversary { game, starts, replies: (0..count).map(|_| AtomicU32::new(0)).collect() }
    }

    /// The pair of an action and its present reply.
    #[inline]
    fn pair(&self, state: usize, action: usize) -> usize {
        self.game.pair(action, self.replies[self.starts[state] + action].load(Ordering::Relaxed) as usize)
    }

    fn set(&self, state: usize, action: usize, reply: usize) {
        self.replies[self.starts[state] + action].store(reply as u32, Ordering::Relaxed);
    }
}

impl Opponent for Adversary<'_> {
    fn rows(&self) -> &dyn Transitions {
        self.game.joint()
    }

    fn reply(&self, kernel: &mut dyn Kernel, state: usize, values: &[f64], margin: f64) -> Choice {
        let actions = self.game.actions(state);
        let (mut marks, mut means) = (Marks::default(), Vec::new());
        let present = (0..actions).map(|action| self.pair(state, action));
        kernel.expectations(state, marks.only(present.clone(), kernel.actions(state)), values, &mut means);
        let ceilings: Vec<f64> = present.map(|pair| means[pair]).collect();
        let leader = Choice::best(&ceilings).action as usize;
        let mut best = Choice::NONE;
        for action in std::iter::once(leader).chain((0..actions).filter(|&action| action != leader)) {
            let mut mean = ceilings[action];
            if mean <= best.value {
                continue;
            }
            for reply in 0..self.game.replies(state) {
                let own = kernel.expectation(state, self.game.pair(action, reply), values);
                if own < mean - margin {
                    mean = own;
                    self.set(state, action, reply);
                }
            }
            best.consider(action, mean);
        }
        best
    }

    fn force_out(&self, kernel: &mut dyn Kernel, state: usize, set: &StateSet) -> bool {
        let mut changes = Vec::new();
        for action in 0..self.game.actions(state) {
            if kernel.stays(state, self.pair(state, action), set) {
                let leaves = |&reply: &usize| !kernel.stays(state, self.game.pair(action, reply), set);
                let Some(reply) = (0..self.game.replies(state)).find(leaves) else { return false };
                changes.push((action, reply));
            }
        }
        changes.into_iter().for_each(|(action, reply)| self.set(state, action, reply));
        true
    }

    fn leaves<'s>(&'s self, open: &'s StateSet) -> impl Transitions + 's {
        Selected {
            all: self.game.joint(),
            running: open,
            actions: |state| self.game.actions(state),
            origin: |state, action| self.pair(state, action),
        }
    }

    fn punish(&self, policy: &[u32], undecided: &Undecided, tolerance: f64, watch: &Watch) -> Solution {
        let mdp = self.game.against(policy, &undecided.open);
        let settings = Settings { tolerance, ..Settings::default() };
        complement(solve(&mdp, &opposite(&undecided.question()), &settings, watch).0)
    }

    fn adopt(&self, policy: &[u32], open: &StateSet, punished: &Solution) {
        for state in open.iter() {
            self.set(state, policy[state] as usize, punished.policy[0][state] as usize);
        }
    }
}

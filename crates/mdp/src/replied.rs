//! The kernel in which an adversary has given each action its worst reply.

use std::ops::Range;

use crate::{Choice, EachRun, Exit, Kernel, Live, Marks, StateSet};

/// With no more pairs than this, ruling actions out costs more than it spares.
const FEW_PAIRS: usize = 48;

/// The replies to each action. They are numbered within it, so a pair is `action * count + reply`.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Replies {
    pub count: usize,
    /// Those that the adversary may use, in ascending order.
    pub usable: Vec<usize>,
}

impl Replies {
    pub fn all(count: usize) -> Replies {
        Replies { count, usable: (0..count).collect() }
    }

    /// The pairs that one action makes.
    #[inline]
    pub fn pairs(&self, action: usize) -> impl Iterator<Item = usize> + Clone {
        self.usable.iter().map(move |reply| action * self.count + reply)
    }

    /// Marks the actions of which every pair is among the marked `pairs`. A lone pair is an action of its own.
    #[inline]
    fn mark_with_all(&self, pairs: &Marks, marks: &mut Marks) {
        if pairs.actions() < self.count {
            return marks.choose(1, |_| pairs.contains(0));
        }
        marks.choose(pairs.actions() / self.count, |action| {
            pairs.has_all(action * self.count..(action + 1) * self.count)
                || self.pairs(action).all(|pair| pairs.contains(pair))
        });
    }
}

#[doc(hidden)]
pub struct Replied<'a, K: ?Sized> {
    /// Its actions are the pairs.
    pub joint: Box<K>,
    replies: &'a Replies,
    /// For a state whose one action has no choice of replies.
    lone: Replies,
    live: Marks,
    means: Vec<f64>,
    worths: Vec<f64>,
    ceilings: Vec<f64>,
    contenders: Vec<usize>,
    pairs: Marks,
}

impl<'a, K: Kernel + ?Sized> Replied<'a, K> {
    pub fn new(joint: Box<K>, replies: &'a Replies) -> Self {
        Replied {
            joint,
            replies,
            lone: Replies::all(1),
            live: Marks::default(),
            means: Vec::new(),
            worths: Vec::new(),
            ceilings: Vec::new(),
            contenders: Vec::new(),
            pairs: Marks::default(),
        }
    }

    /// The joint kernel, and the replies at `state`.
    #[inline]
    pub fn at(&mut self, state: usize) -> (&mut K, &Replies) {
        let is_lone = self.joint.actions(state) < self.replies.count;
        (&mut self.joint, if is_lone { &self.lone } else { self.replies })
    }

    /// Lowers the ceiling of each contender to its expectation under any of `replies`.
    fn try_replies(&mut self, state: usize, replies: &[usize], values: &[f64]) {
        if self.contenders.is_empty() {
            return;
        }
        let count = self.replies.count;
        let all = self.joint.actions(state);
        let pairs = |action: usize| replies.iter().map(move |reply| action * count + reply);
        let live = if 4 * self.contenders.len() * replies.len() > 3 * all {
            Live::All
        } else {
            self.live.only(self.contenders.iter().flat_map(|&action| pairs(action)), all)
        };
        self.joint.expectations(state, live, values, &mut self.means);
        let lesser = |a: f64, b: f64| if b < a { b } else { a };
        for &action in &self.contenders {
            self.ceilings[action] = pairs(action).map(|pair| self.means[pair]).fold(self.ceilings[action], lesser);
        }
    }

    /// Fills `out` as [`Kernel::expectations`] does, but an action gets minus infinity once a ceiling on its
    /// expectation no longer `matters` beside the best so far.
    ///
    /// The reply that is worst for the best action mostly refutes the others too.
    fn search(
        &mut self,
        state: usize,
        live: Live,
        values: &[f64],
        matters: Option<&dyn Fn(f64, f64) -> bool>,
        out: &mut Vec<f64>,
    ) {
        let replies = self.replies;
        let pairs = self.joint.actions(state);
        if pairs < replies.count {
            return self.joint.expectations(state, live, values, out);
        }
        let actions = pairs / replies.count;
        out.clear();
        out.resize(actions, f64::NEG_INFINITY);
        self.ceilings.clear();
        self.ceilings.resize(actions, f64::INFINITY);
        self.contenders.clear();
        self.contenders.extend(live.among(actions));
        if let Some(matters) = matters.filter(|_| pairs > FEW_PAIRS) {
            let mut best = f64::NEG_INFINITY;
            let mut trial = replies.usable[0];
            for _ in 0..2 {
                self.try_replies(state, &[trial], values);
                let by_ceiling = |a: &&usize, b: &&usize| self.ceilings[**b].total_cmp(&self.ceilings[**a]);
                let Some(&leader) = self.contenders.iter().min_by(by_ceiling) else { break };
                let worst = self.worst_reply(state, leader, values);
                out[leader] = worst.value;
                best = best.max(worst.value);
                self.contenders.retain(|&action| action != leader && matters(self.ceilings[action], best));
                if std::mem::replace(&mut trial, worst.action as usize) == trial {
                    break;
                }
            }
        }
        self.try_replies(state, &replies.usable, values);
        for &action in &self.contenders {
            out[action] = self.ceilings[action];
        }
    }

    /// The first reply with the least expectation.
    fn worst_reply(&mut self, state: usize, action: usize, values: &[f64]) -> Choice {
        let (joint, replies) = self.at(state);
        let mut worst = Choice::NONE;
        for (&reply, pair) in replies.usable.iter().zip(replies.pairs(action)) {
            worst.consider(reply, -joint.expectation(state, pair, values));
        }
        Choice { value: -worst.value, ..worst }
    }

    /// The first action from `from` on of which every pair is one that `next` finds.
    fn first_with_all(
        &mut self,
        state: usize,
        from: usize,
        next: impl Fn(&mut K, usize) -> Option<usize>,
    ) -> Option<usize> {
        let actions = self.actions(state);
        let (joint, replies) = self.at(state);
        let mut action = from;
        'actions: while action < actions {
            for pair in replies.pairs(action) {
                let found = next(joint, pair)?;
                if found != pair {
                    action = (found / replies.count).max(action + 1);
                    continue 'actions;
                }
            }
            return Some(action);
        }
        None
    }

    /// Likewise of which any pair is.
    fn first_with_any(
        &mut self,
        state: usize,
        from: usize,
        next: impl Fn(&mut K, usize) -> Option<usize>,
    ) -> Option<usize> {
        let (joint, replies) = self.at(state);
        let mut pair = from * replies.count;
        while pair < joint.actions(state) {
            let found = next(joint, pair)?;
            if replies.usable.binary_search(&(found % replies.count)).is_ok() {
                return Some(found / replies.count);
            }
            pair = found + 1;
        }
        None
    }
}

impl<K: Kernel + ?Sized> Kernel for Replied<'_, K> {
    fn actions(&self, state: usize) -> usize {
        self.joint.actions(state).div_ceil(self.replies.count)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        self.worst_reply(state, action, values).value
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        let (joint, replies) = self.at(state);
        let mut least = f64::INFINITY;
        for pair in replies.pairs(action) {
            least = least.min(joint.worst(state, pair, values, floor));
            if least <= floor {
                break;
            }
        }
        least
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        let (joint, replies) = self.at(state);
        replies.pairs(action).all(|pair| joint.stays(state, pair, set))
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        self.search(state, live, values, None, out);
    }

    fn expectations_near_best(&mut self, state: usize, reach: f64, values: &[f64], out: &mut Vec<f64>) {
        self.search(state, Live::All, values, Some(&|ceiling, best| ceiling > 0.0 && ceiling >= best - reach), out);
    }

    fn expectations_above(&mut self, state: usize, floor: f64, values: &[f64], out: &mut Vec<f64>) -> Range<usize> {
        self.search(state, Live::All, values, Some(&|ceiling, _| ceiling >= floor), out);
        0..out.len()
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        let mut means = std::mem::take(&mut self.worths);
        self.search(state, live, values, Some(&|ceiling, best| ceiling > best), &mut means);
        let best = Choice::best(&means);
        self.worths = means;
        best
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        self.joint.mark_staying(state, set, &mut self.pairs);
        self.replies.mark_with_all(&self.pairs, marks);
    }

    fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        self.joint.mark_runs(states, set, &mut self.pairs, &mut |run, pairs| {
            self.replies.mark_with_all(pairs, marks);
            each(run, marks);
        });
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        let next = |joint: &mut K, pair| joint.find(state, pair, set, staying);
        if staying { self.first_with_all(state, from, next) } else { self.first_with_any(state, from, next) }
    }

    fn find_exit(&mut self, state: usize, from: usize, set: &StateSet, exit: Exit) -> Option<usize> {
        let next = |joint: &mut K, pair| joint.find_exit(state, pair, set, exit);
        match exit {
            Exit::Forced => self.first_with_all(state, from, next),
            Exit::Possible => self.first_with_any(state, from, next),
        }
    }
}

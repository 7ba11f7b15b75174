//! Sets of states, a bit each.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

/// A set of the states below a fixed count.
#[derive(Debug)]
pub struct StateSet {
    /// One word longer than needed, so that [`StateSet::window`] can always read two.
    words: Vec<u64>,
    states: usize,
    stamp: Stamp,
}

/// It differs between any two sets, and changes with the members. So what is derived from a set can be kept.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub(crate) set: u64,
    changes: u64,
}

impl Clone for StateSet {
    fn clone(&self) -> StateSet {
        StateSet::of_words(self.words.clone(), self.states)
    }
}

impl PartialEq for StateSet {
    fn eq(&self, other: &StateSet) -> bool {
        self.states == other.states && self.words == other.words
    }
}

impl Eq for StateSet {}

impl StateSet {
    fn of_words(words: Vec<u64>, states: usize) -> StateSet {
        static SETS: AtomicU64 = AtomicU64::new(0);
        StateSet { words, states, stamp: Stamp { set: SETS.fetch_add(1, Ordering::Relaxed), changes: 0 } }
    }

    #[doc(hidden)]
    #[inline]
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    /// The members among some `states`, numbered from the first of those.
    #[doc(hidden)]
    pub fn part(&self, states: Range<usize>) -> StateSet {
        let mut part = StateSet::empty(states.len());
        for (word, first) in part.words.iter_mut().zip(states.clone().step_by(64)) {
            *word = self.window(first) & u64::MAX >> 64usize.saturating_sub(states.end - first);
        }
        part
    }

    /// The empty set among `states` states.
    pub fn empty(states: usize) -> StateSet {
        StateSet::of_words(vec![0; states / 64 + 2], states)
    }

    /// The states that pass `test`, which is given working memory from `start`.
    pub fn testing<T>(
        states: usize,
        start: impl Fn() -> T + Sync,
        test: impl Fn(&mut T, usize) -> bool + Sync,
    ) -> StateSet {
        StateSet::by_stretch(states, |states, words| {
            let mut memory = start();
            for (word, first) in words.iter_mut().zip(states.clone().step_by(64)) {
                let tests = (first..states.end.min(first + 64)).map(|state| test(&mut memory, state));
                *word = tests.enumerate().fold(0, |word, (bit, passes)| word | u64::from(passes) << bit);
            }
        })
    }

    /// Has `fill` set the bits of the members among each stretch of the `states`, in words that start with its first.
    #[doc(hidden)]
    pub fn by_stretch(states: usize, fill: impl Fn(Range<usize>, &mut [u64]) + Sync) -> StateSet {
        const WORDS: usize = 256;
        let mut set = StateSet::empty(states);
        set.words[..states.div_ceil(64)].par_chunks_mut(WORDS).enumerate().with_max_len(1).for_each(
            |(stretch, words)| {
                let first = stretch * WORDS * 64;
                fill(first..states.min(first + WORDS * 64), words);
            },
        );
        set
    }

    /// How many states there are, members or not.
    #[doc(hidden)]
    pub fn states(&self) -> usize {
        self.states
    }

    /// The states that pass `test`.
    pub fn from_fn(states: usize, test: impl Fn(usize) -> bool + Sync) -> StateSet {
        StateSet::testing(states, || (), |(), state| test(state))
    }

    /// The members that pass `test`.
    #[doc(hidden)]
    pub fn filtered(&self, test: impl Fn(usize) -> bool + Sync) -> StateSet {
        let filter = |(index, &word): (usize, &u64)| {
            bits(word).fold(0, |kept, bit| kept | u64::from(test(64 * index + bit)) << bit)
        };
        StateSet::of_words(self.words.par_iter().enumerate().with_min_len(256).map(filter).collect(), self.states)
    }

    /// Whether `state` is a member.
    #[inline(always)]
    pub fn contains(&self, state: usize) -> bool {
        self.words[state / 64] >> (state % 64) & 1 != 0
    }

    /// The membership of the 64 states from `first` on, lowest bit first.
    #[inline(always)]
    pub fn window(&self, first: usize) -> u64 {
        let pair = u128::from(self.words[first / 64]) | u128::from(self.words[first / 64 + 1]) << 64;
        (pair >> (first % 64)) as u64
    }

    /// The first of some `states` whose membership is `member`, or else their end.
    #[doc(hidden)]
    #[inline(always)]
    pub fn first_among(&self, states: Range<usize>, member: bool) -> usize {
        first_bit(&self.words, states, member)
    }

    /// Whether all of some `states` are members. There must be at least one.
    #[doc(hidden)]
    #[inline(always)]
    pub fn has_all(&self, states: Range<usize>) -> bool {
        match states.len() {
            count @ ..=64 => !self.window(states.start) << (64 - count) == 0,
            _ => self.first_among(states.clone(), false) == states.end,
        }
    }

    /// Adds or removes `state`.
    #[inline]
    pub fn set(&mut self, state: usize, member: bool) {
        self.stamp.changes += 1;
        let word = &mut self.words[state / 64];
        *word = *word & !(1 << (state % 64)) | u64::from(member) << (state % 64);
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| bits(word).map(move |bit| 64 * index + bit))
    }

    /// The longest runs of members among some `states`, in ascending order.
    #[doc(hidden)]
    pub fn runs(&self, mut states: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
        std::iter::from_fn(move || {
            let first = self.first_among(states.clone(), true);
            states.start = self.first_among(first..states.end, false);
            (first < states.end).then_some(first..states.start)
        })
    }

    /// The members as a list to sweep over.
    pub fn list(&self) -> Vec<u32> {
        const WORDS: usize = 1 << 10;
        let mut list = vec![0; self.count()];
        let mut rest = &mut list[..];
        let mut parts = Vec::new();
        for words in self.words.chunks(WORDS) {
            let (part, later) = rest.split_at_mut(words.iter().map(|word| word.count_ones() as usize).sum());
            parts.push((words, part));
            rest = later;
        }
        parts.into_par_iter().enumerate().for_each(|(number, (words, mut part))| {
            for (first, &word) in (number * WORDS * 64..).step_by(64).zip(words) {
                let slots;
                (slots, part) = part.split_at_mut(word.count_ones() as usize);
                list_word(first as u32, word, slots);
            }
        });
        list
    }

    /// 1 on the members and 0 elsewhere.
    pub fn indicator(&self) -> Vec<f64> {
        (0..self.states).into_par_iter().with_min_len(1 << 16).map(|state| f64::from(self.contains(state))).collect()
    }

    /// The members that are not in `other`.
    pub fn without(&self, other: &StateSet) -> StateSet {
        self.combine(other, |a, b| a & !b)
    }

    /// The members to whose number a `step` can be added without meeting a member.
    #[doc(hidden)]
    pub fn edge(&self, step: isize) -> StateSet {
        let mut edge = self.clone();
        for (index, word) in edge.words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
            *word &= !match (64 * index).checked_add_signed(step) {
                Some(first) if first < self.states => self.window(first),
                Some(_) => 0,
                None => self.words[0].unbounded_shl((step.unsigned_abs() - 64 * index).min(64) as u32),
            };
        }
        edge
    }

    /// The members of both.
    pub fn and(&self, other: &StateSet) -> StateSet {
        self.combine(other, |a, b| a & b)
    }

    /// The members of either.
    pub fn or(&self, other: &StateSet) -> StateSet {
        self.combine(other, |a, b| a | b)
    }

    /// The states that are not members.
    pub fn complement(&self) -> StateSet {
        let mut set = self.combine(self, |a, _| !a);
        (self.states..set.words.len() * 64).for_each(|spare| set.set(spare, false));
        set
    }

    fn combine(&self, other: &StateSet, f: impl Fn(u64, u64) -> u64) -> StateSet {
        StateSet::of_words(self.words.iter().zip(&other.words).map(|(&a, &b)| f(a, b)).collect(), self.states)
    }
}

/// Fills `slots` with the members in a `word` that starts at the state `first`.
#[inline]
fn list_word(first: u32, word: u64, slots: &mut [u32]) {
    // Most are full, and are then written as vectors.
    if let Ok(slots) = <&mut [u32; 64]>::try_from(&mut *slots) {
        *slots = std::array::from_fn(|bit| first + bit as u32);
        return;
    }
    for (slot, bit) in slots.iter_mut().zip(bits(word)) {
        *slot = first + bit as u32;
    }
}

/// The places of the ones in a word, lowest first.
#[inline]
fn bits(word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The first of some `places` whose bit among `words` is `set`, or else their end. The words must reach past them.
#[doc(hidden)]
#[inline(always)]
pub fn first_bit(words: &[u64], places: Range<usize>, set: bool) -> usize {
    let flip = if set { 0 } else { u64::MAX };
    let mut index = places.start / 64;
    let mut word = (words[index] ^ flip) & u64::MAX << (places.start % 64);
    while word == 0 {
        index += 1;
        if 64 * index >= places.end {
            return places.end;
        }
        word = words[index] ^ flip;
    }
    places.end.min(64 * index + word.trailing_zeros() as usize)
}

/// Sets the bits of some `places` among `words`.
#[doc(hidden)]
#[inline(always)]
pub fn set_bits(words: &mut [u64], places: Range<usize>) {
    let mut first = places.start;
    while first < places.end {
        let count = (places.end - first).min(64 - first % 64);
        words[first / 64] |= u64::MAX >> (64 - count) << (first % 64);
        first += count;
    }
}

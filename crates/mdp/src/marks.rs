//! Some of the actions of one state.

use std::ops::Range;

use crate::{Live, first_bit, set_bits};

/// A bit for each action, lowest first.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Marks {
    words: Vec<u64>,
    actions: usize,
}

/// Takes states that follow one another, and the marks that they share.
#[doc(hidden)]
pub type EachRun<'a> = &'a mut dyn FnMut(Range<usize>, &Marks);

impl Marks {
    /// Leaves none marked, among so many `actions`.
    #[inline(always)]
    pub fn clear(&mut self, actions: usize) {
        self.actions = actions;
        self.words.clear();
        // Mostly one or two words, for which a call to fill memory costs more than all the rest.
        while 64 * self.words.len() < actions {
            self.words.push(0);
        }
    }

    /// Leaves those marked that pass a `test`, among so many `actions`.
    #[inline(always)]
    pub fn choose(&mut self, actions: usize, mut test: impl FnMut(usize) -> bool) {
        self.actions = actions;
        self.words.clear();
        for first in (0..actions).step_by(64) {
            let mut word = 0;
            for action in first..actions.min(first + 64) {
                word |= u64::from(test(action)) << (action - first);
            }
            self.words.push(word);
        }
    }

    /// How many there are, marked or not.
    #[inline(always)]
    pub fn actions(&self) -> usize {
        self.actions
    }

    #[inline(always)]
    pub fn mark(&mut self, action: usize) {
        self.words[action / 64] |= 1 << (action % 64);
    }

    /// A word is written once for all the `actions` in a row that share it, as each write would wait for the last.
    #[inline(always)]
    pub fn mark_each(&mut self, actions: impl IntoIterator<Item = usize>) {
        let (mut index, mut word) = (0, 0);
        for action in actions {
            if action / 64 != index {
                self.words[index] |= word;
                (index, word) = (action / 64, 0);
            }
            word |= 1 << (action % 64);
        }
        if word != 0 {
            self.words[index] |= word;
        }
    }

    #[inline(always)]
    pub fn mark_all(&mut self, actions: Range<usize>) {
        set_bits(&mut self.words, actions);
    }

    #[inline(always)]
    pub fn contains(&self, action: usize) -> bool {
        self.words[action / 64] >> (action % 64) & 1 != 0
    }

    /// Whether all of some `actions` are marked. There must be at least one.
    #[inline(always)]
    pub fn has_all(&self, actions: Range<usize>) -> bool {
        first_bit(&self.words, actions.clone(), false) == actions.end
    }

    /// The first action `from` one on that is `marked`, or else that is not.
    #[inline(always)]
    pub fn first_from(&self, from: usize, marked: bool) -> Option<usize> {
        let first = first_bit(&self.words, from..self.actions, marked);
        (first < self.actions).then_some(first)
    }

    /// Leaves those marked that an `other` of as many actions has too.
    #[inline(always)]
    pub fn keep(&mut self, other: &Marks) {
        for (word, other) in self.words.iter_mut().zip(&other.words) {
            *word &= other;
        }
    }

    /// Leaves just these `actions` marked, among so many in `all`.
    #[inline]
    pub fn only(&mut self, actions: impl IntoIterator<Item = usize>, all: usize) -> Live<'_> {
        self.clear(all);
        self.mark_each(actions);
        self.live()
    }

    #[inline(always)]
    pub fn live(&self) -> Live<'_> {
        Live::Only(&self.words)
    }

    /// Up to the last that has a mark, so that equal sets have equal words.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words[..self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_marked_as_its_actions_are() {
        let (mut at_once, mut singly) = (Marks::default(), Marks::default());
        for start in 0..=200 {
            for end in start..=200 {
                at_once.clear(200);
                at_once.mark_all(start..end);
                singly.choose(end, |action| action >= start);
                assert_eq!(at_once.words(), singly.words(), "{start}..{end}");
                assert_eq!((0..200).filter(|&action| at_once.contains(action)).count(), end - start);
            }
        }
    }

    #[test]
    fn actions_in_any_order_join_those_that_are_marked() {
        let mut marks = Marks::default();
        marks.only([130, 2], 200);
        marks.mark_each([199, 64, 65, 0, 128, 63]);
        assert!(marks.live().among(200).eq([0, 2, 63, 64, 65, 128, 130, 199]));
    }
}

//! Distinct sets of actions, numbered as they first occur. The first is empty.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use rayon::prelude::*;

/// All are in one list of words, as a pass finds the same thousands again in each batch of its states.
pub(crate) struct Masks {
    words: Vec<u64>,
    places: Vec<Range<usize>>,
    numbers: HashTable<u32>,
    /// Neighbours mostly agree, which spares the look-up.
    last: u32,
}

#[inline]
fn hash(mask: &[u64]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    for &word in mask {
        hasher.write_u64(word);
    }
    hasher.finish()
}

impl Masks {
    pub(crate) fn new() -> Masks {
        let mut masks = Masks { words: Vec::new(), places: Vec::new(), numbers: HashTable::new(), last: 0 };
        masks.add(&[]);
        masks
    }

    /// That of a `mask` whose last word is not 0.
    #[inline]
    pub(crate) fn number(&mut self, mask: &[u64]) -> u32 {
        // Slices would be compared by a call.
        let is_it = |&number: &u32| self.words[self.places[number as usize].clone()].iter().eq(mask);
        if !is_it(&self.last) {
            self.last = self.numbers.find(hash(mask), is_it).copied().unwrap_or_else(|| self.add(mask));
        }
        self.last
    }

    #[cold]
    fn add(&mut self, mask: &[u64]) -> u32 {
        let number = self.places.len() as u32;
        self.places.push(self.words.len()..self.words.len() + mask.len());
        self.words.extend_from_slice(mask);
        self.numbers.insert_unique(hash(mask), number, |&own| hash(&self.words[self.places[own as usize].clone()]));
        number
    }

    fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.places.iter().map(|place| &self.words[place.clone()])
    }
}

/// The kinds of some states, by their numbers among these `masks`.
pub(crate) struct Numbered<'a> {
    pub(crate) kinds: &'a mut [u32],
    pub(crate) masks: Masks,
}

/// Gives all the `parts` one numbering, and returns the actions of each kind in it.
pub(crate) fn unite(parts: Vec<Numbered>) -> Vec<Vec<u64>> {
    let mut all = Masks::new();
    let numbers: Vec<Vec<u32>> =
        parts.iter().map(|part| part.masks.iter().map(|mask| all.number(mask)).collect()).collect();
    parts.into_par_iter().zip(numbers).for_each(|(part, numbers)| {
        // Pages that hold only zeros are then never written.
        for kind in part.kinds.iter_mut().filter(|kind| **kind != 0) {
            *kind = numbers[*kind as usize];
        }
    });
    all.iter().map(<[u64]>::to_vec).collect()
}

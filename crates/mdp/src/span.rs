//! Lets threads write to the entries of different states in one slice.

use std::ops::{Index, IndexMut, Range};

use rayon::prelude::*;

/// Some states, and the stretch of a slice that holds their entries. It is indexed by state.
#[doc(hidden)]
pub struct Span<'a, T> {
    pub states: &'a [u32],
    first: usize,
    entries: &'a mut [T],
}

/// Cuts `entries` into a span for each so many of `states`. Unless there is only one, the states must ascend.
#[doc(hidden)]
pub fn spans<'a, T>(mut entries: &'a mut [T], states: &'a [u32], length: usize) -> Vec<Span<'a, T>> {
    let mut spans = Vec::new();
    let mut first = 0;
    for (number, own) in states.chunks(length).enumerate() {
        let end = states.get((number + 1) * length).map_or(first + entries.len(), |&next| next as usize);
        let (stretch, rest) = entries.split_at_mut(end - first);
        spans.push(Span { states: own, first, entries: stretch });
        entries = rest;
        first = end;
    }
    spans
}

impl<'a, T: Copy> Span<'a, T> {
    #[inline]
    pub(crate) fn fill(&mut self, states: Range<usize>, entry: T) {
        self.entries[states.start - self.first..states.end - self.first].fill(entry);
    }

    /// Those of its states, and of any that lie between them.
    pub(crate) fn into_entries(self) -> &'a mut [T] {
        self.entries
    }
}

impl<T> Index<u32> for Span<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, state: u32) -> &T {
        &self.entries[state as usize - self.first]
    }
}

impl<T> IndexMut<u32> for Span<'_, T> {
    #[inline]
    fn index_mut(&mut self, state: u32) -> &mut T {
        &mut self.entries[state as usize - self.first]
    }
}

/// A copy that the threads make together. Most of its time goes into the first touch of each page.
#[doc(hidden)]
pub fn copy_of<T: Copy + Send + Sync>(entries: &[T]) -> Vec<T> {
    entries.par_iter().with_min_len(1 << 16).copied().collect()
}

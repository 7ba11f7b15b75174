//! Finds where a list stops repeating itself.

/// How many `entries` there are before the first that differs from those before it.
#[doc(hidden)]
#[inline]
pub fn level_run<T: PartialEq>(entries: &[T]) -> usize {
    let Some(first) = entries.first() else { return 0 };
    // With no early exit, so that a block is compared as a vector.
    let is_level = |block: &&[T; 8]| block.iter().fold(true, |is_level, own| is_level & (own == first));
    let level = 8 * entries.as_chunks().0.iter().take_while(is_level).count();
    level + entries[level..].iter().take_while(|&own| own == first).count()
}

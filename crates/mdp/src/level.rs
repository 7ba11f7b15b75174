//! Finds where lists stop repeating themselves.

/// How far some `lists` of one length all go on as they begin.
#[doc(hidden)]
#[inline]
pub fn level_run<T: PartialEq, const N: usize>(lists: [&[T]; N]) -> usize {
    const BLOCK: usize = 8;
    let length = lists[0].len();
    let is_level = |at: usize| lists.iter().all(|list| list[at] == list[0]);
    // With no early exit, so that a block is compared as a vector.
    let is_level_block = |start: usize| {
        let goes_on = |list: &&[T]| list[start..][..BLOCK].iter().fold(true, |all, own| all & (*own == list[0]));
        lists.iter().all(goes_on)
    };
    // Near an edge most runs are of one entry.
    if length > 1 && !is_level(1) {
        return 1;
    }
    let mut end = 0;
    while end + BLOCK <= length && is_level_block(end) {
        end += BLOCK;
    }
    while end < length && is_level(end) {
        end += 1;
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_ends_where_any_list_first_changes() {
        for length in 0..30 {
            let level = vec![7; length];
            assert_eq!(level_run([&level]), length);
            for change in 1..length {
                let mut other = vec![3; length];
                other[change] = 7;
                assert_eq!([level_run([&level, &other]), level_run([&other, &level])], [change; 2]);
            }
        }
    }
}

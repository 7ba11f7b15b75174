//! The order in which a sweep takes its states. It depends on them alone, and never on the threads.

/// More stretches need fewer sweeps, but leave less for threads to share.
const STRETCHES: usize = 128;

/// The lanes of a list that is so long.
pub(crate) const LANES: usize = 2;
const LONG: usize = 1 << 16;

pub(crate) fn stretch_length(states: &[u32]) -> usize {
    states.len().div_ceil(STRETCHES).max(1)
}

/// Those of one sweep. Sweeps alternate in direction.
///
/// A long list is cut into two *lanes*, and each wave has a stretch of both. They go from the ends to the
/// middle, and in the next sweep back, so two sweeps still carry a change across the whole list each way.
///
/// A thread that keeps to a lane mostly reads what it has written itself. Where cores share no cache, to read what
/// another has written takes longer than the sums.
#[derive(Clone, Copy)]
pub(crate) struct Waves<'a> {
    states: &'a [u32],
    is_forward: bool,
    pub(crate) lanes: usize,
    pub(crate) count: usize,
}

impl<'a> Waves<'a> {
    pub(crate) fn of(states: &'a [u32], sweep: u64) -> Self {
        let lanes = if states.len() < LONG { 1 } else { LANES };
        let count = states.len().div_ceil(stretch_length(states)).div_ceil(lanes);
        Waves { states, is_forward: sweep.is_multiple_of(2), lanes, count }
    }

    pub(crate) fn stretch(self, wave: usize, lane: usize) -> &'a [u32] {
        let step = if self.is_forward == (lane == 0) { wave } else { self.count - 1 - wave };
        self.states.chunks(stretch_length(self.states)).nth(lane * self.count + step).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_has_each_state_once_and_the_next_goes_the_other_way() {
        for length in [0, 1, 127, 129, 1000, LONG - 1, LONG, LONG + 1, LONG + 128 * 3 + 5] {
            let states: Vec<u32> = (0..length as u32).collect();
            let [forward, back] = [0, 1].map(|sweep| Waves::of(&states, sweep));
            let mut all: Vec<u32> = Vec::new();
            for wave in 0..forward.count {
                for lane in 0..forward.lanes {
                    assert_eq!(forward.stretch(wave, lane), back.stretch(back.count - 1 - wave, lane));
                    all.extend(forward.stretch(wave, lane));
                }
            }
            assert_eq!(all.is_sorted(), length < LONG);
            all.sort_unstable();
            assert_eq!(all, states);
        }
    }
}

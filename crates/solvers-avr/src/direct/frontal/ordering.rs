//! Orders the states of a chain so that little fills in, and finds out early if much must.
//!
//! Where moves jump far and wide, as a few draws do on a fine grid, no order helps. Looking for one then takes longer than
//! the whole solve by another method, and cannot be interrupted.

use faer::Side;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, amd};
use safeset_mdp::{Stopped, Watch};

/// One in so many states is tried first. A part fills in no more than the whole.
const TRIALS: [usize; 2] = [16, 4];

/// The multiply-adds of a factorisation in a rough nanosecond.
pub(super) const RATE: f64 = 10.0;

/// Above the factor by which the count of an ordering overstates them.
const LEEWAY: f64 = 2.0;

/// For each state, itself and the earlier ones that it moves to or from.
pub(super) struct Pattern {
    pub(super) starts: Vec<u32>,
    pub(super) rows: Vec<u32>,
}

/// The state at each rank, and the rank of each state.
struct Order {
    states: Vec<u32>,
    ranks: Vec<u32>,
}

impl Pattern {
    /// Gives `None` if factorising would clearly take more than the `most_work`, or if faer finds no memory.
    pub(super) fn analyse(&self, most_work: f64, watch: &Watch) -> Result<Option<SymbolicCholesky<u32>>, Stopped> {
        let count = self.starts.len() - 1;
        for share in TRIALS {
            if self.order(count / share, most_work).is_none() {
                return Ok(None);
            }
            watch.check()?;
        }
        let Some(Order { states, ranks }) = self.order(count, most_work) else { return Ok(None) };
        watch.check()?;
        let order = SymmetricOrdering::Custom(PermRef::new_checked(&states, &ranks, count));
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..CholeskySymbolicParams::default()
        };
        Ok(factorize_symbolic_cholesky(self.first(count), Side::Upper, order, parameters).ok())
    }

    /// The pattern of the first so many states.
    fn first(&self, count: usize) -> SymbolicSparseColMatRef<'_, u32> {
        let rows = &self.rows[..self.starts[count] as usize];
        SymbolicSparseColMatRef::new_unsorted_checked(count, count, &self.starts[..=count], None, rows)
    }

    /// An order of the first so many states, by approximate minimum degree.
    fn order(&self, count: usize, most_work: f64) -> Option<Order> {
        let entries = self.starts[count] as usize;
        // Wide noise makes every row long, and none of them is then an exception.
        let dense = f64::max(10.0, 8.0 * entries as f64 / (count as f64).powf(1.5));
        let control = amd::Control { dense, ..amd::Control::default() };
        let mut memory = MemBuffer::try_new(amd::order_maybe_unsorted_scratch::<u32>(count, entries)).ok()?;
        let (mut states, mut ranks) = (vec![0; count], vec![0; count]);
        let stack = MemStack::new(&mut memory);
        let counts = amd::order_maybe_unsorted(&mut states, &mut ranks, self.first(count), control, stack).ok()?;
        (counts.n_mult_subs_lu / RATE <= LEEWAY * most_work).then_some(Order { states, ranks })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each state has so many `neighbours` among the earlier ones, which `pick` chooses by a random number.
    fn pattern(count: u32, neighbours: usize, pick: impl Fn(u32, u32) -> u32) -> Pattern {
        let mut pattern = Pattern { starts: vec![0], rows: Vec::new() };
        let mut random = 1u64;
        for state in 0..count {
            let mut own = vec![state];
            for _ in 0..neighbours {
                random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                own.push(pick(state, (random >> 32) as u32));
            }
            own.sort_unstable();
            own.dedup();
            pattern.rows.extend(own);
            pattern.starts.push(pattern.rows.len() as u32);
        }
        pattern
    }

    #[test]
    fn far_jumps_are_given_up_on_a_quarter_of_the_states_but_short_moves_and_a_tree_are_not() {
        const COUNT: u32 = 8000;
        const MOST_WORK: f64 = 1e6;
        let anywhere = |state: u32, random: u32| random % (state + 1);
        let is_analysed = |pattern: Pattern| pattern.analyse(MOST_WORK, &Watch::default()).unwrap().is_some();
        assert!(pattern(COUNT, 8, anywhere).order(COUNT as usize / 4, MOST_WORK).is_none());
        assert!(!is_analysed(pattern(COUNT, 8, anywhere)));
        assert!(is_analysed(pattern(COUNT, 8, |state, random| state.saturating_sub(random % 20))));
        assert!(is_analysed(pattern(COUNT, 1, anywhere)));
        assert!(is_analysed(pattern(3, 0, anywhere)));
    }
}

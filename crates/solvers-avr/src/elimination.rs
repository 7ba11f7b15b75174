//! Solves an absorbing Markov chain by eliminating states, in double-double arithmetic.
//!
//! As in the method of Grassmann, Taksar and Heyman, the chance of leaving a state is the sum of its
//! exits and never one minus the chance of staying, so rare exits lose no digits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use safeset_mdp::Watch;
use twofloat::TwoFloat;

/// The most entries that fill-in may create: about 1 GiB.
const MOST_ENTRIES: usize = 36_000_000;

/// What an entry takes in the list of the states that use a state, which grows by doubling.
const USER_BYTES: usize = 8;

/// The work that may still be done, in entries touched.
pub(crate) struct Allowance<'a> {
    pub(crate) work: f64,
    pub(crate) watch: &'a Watch<'a>,
    /// Whether it was memory that ran out, so that more work would not help.
    pub(crate) is_out_of_memory: bool,
}

impl Allowance<'_> {
    /// Gives `None` once the work or the time is used up.
    pub(crate) fn spend(&mut self, work: usize) -> Option<()> {
        self.work -= work as f64;
        (self.work >= 0.0 && self.watch.check().is_ok()).then_some(())
    }

    /// Gives `None` unless so many `bytes` may be in use at once.
    pub(crate) fn hold(&mut self, bytes: usize) -> Option<()> {
        // The allocator cannot hand out again all that growing lists leave behind.
        const WASTE: f64 = 1.25;
        self.is_out_of_memory = !self.watch.affords(WASTE * bytes as f64);
        (!self.is_out_of_memory).then_some(())
    }
}

/// One state's equation: `(Σ moves + exit) · x = Σ moves · x' + gain`, with no move to itself.
#[derive(Clone, Default)]
pub(crate) struct Equation {
    /// Sorted by state.
    pub(crate) moves: Vec<(u32, TwoFloat)>,
    pub(crate) exit: TwoFloat,
    pub(crate) gain: TwoFloat,
}

impl Equation {
    /// Its memory, with what else a solver keeps for each state.
    pub(crate) fn bytes(&self) -> usize {
        256 + self.moves.capacity() * size_of::<(u32, TwoFloat)>()
    }

    fn normalise(&mut self) {
        let total = self.moves.iter().fold(self.exit, |sum, entry| sum + entry.1);
        // Where every way out has underflowed the state counts as lost. The proof will judge that.
        if total.hi() < 1e-305 {
            *self = Equation {
                exit: 1.0.into(),
                gain: 0.0.into(),
                moves: self.moves.iter().map(|entry| (entry.0, 0.0.into())).collect(),
            };
            return;
        }
        // One Newton step gives the reciprocal all of its digits.
        let rough = 1.0 / total.hi();
        let scale = (TwoFloat::from(1.0) - total * rough) * rough + rough;
        self.moves.iter_mut().for_each(|entry| entry.1 *= scale);
        self.exit *= scale;
        self.gain *= scale;
    }

    /// Replaces the move to `pivot` by the pivot's own, and reports the moves that are new.
    fn substitute(&mut self, own: u32, pivot: u32, by: &Equation, mut created: impl FnMut(u32)) {
        let Ok(at) = self.moves.binary_search_by_key(&pivot, |entry| entry.0) else { return };
        let share = self.moves.remove(at).1;
        self.exit += share * by.exit;
        self.gain += share * by.gain;
        let (known, mut at) = (self.moves.len(), 0);
        for &(state, mass) in by.moves.iter().filter(|entry| entry.0 != own) {
            if at < known && self.moves[at].0 < state {
                at += self.moves[at..known].partition_point(|entry| entry.0 < state);
            }
            if at < known && self.moves[at].0 == state {
                self.moves[at].1 += share * mass;
                at += 1;
            } else {
                self.moves.push((state, share * mass));
                created(state);
            }
        }
        if self.moves.len() > known {
            self.moves.sort_by_key(|entry| entry.0);
        }
    }
}

/// The solution of `equations`, unless it needs more work or memory than is allowed.
pub(crate) fn solve(mut equations: Vec<Equation>, allowance: &mut Allowance) -> Option<Vec<TwoFloat>> {
    let count = equations.len();
    let mut entries: usize = equations.iter().map(|equation| equation.moves.len()).sum();
    let mut bytes: usize = equations.iter().map(Equation::bytes).sum();
    allowance.hold(bytes + USER_BYTES * entries)?;
    let mut users: Vec<Vec<u32>> = vec![Vec::new(); count];
    for (state, equation) in equations.iter().enumerate() {
        equation.moves.iter().for_each(|entry| users[entry.0 as usize].push(state as u32));
    }
    let mut used: Vec<usize> = users.iter().map(Vec::len).collect();
    // Markowitz's rule: next comes the state whose removal can create the fewest entries.
    let mut queue: BinaryHeap<_> =
        (0..count).map(|state| Reverse((used[state] * equations[state].moves.len(), state))).collect();
    let (mut order, mut gone) = (Vec::with_capacity(count), vec![false; count]);
    while let Some(Reverse((queued, pivot))) = queue.pop() {
        let cost = used[pivot] * equations[pivot].moves.len();
        if cost > queued {
            queue.push(Reverse((cost, pivot)));
            continue;
        }
        allowance.spend(cost + 1).filter(|()| entries <= MOST_ENTRIES)?;
        let mut equation = std::mem::take(&mut equations[pivot]);
        bytes -= equation.bytes();
        equation.normalise();
        bytes += equation.bytes();
        gone[pivot] = true;
        equation.moves.iter().for_each(|entry| used[entry.0 as usize] -= 1);
        for user in std::mem::take(&mut users[pivot]).into_iter().filter(|&user| !gone[user as usize]) {
            let own = &mut equations[user as usize];
            bytes -= own.bytes();
            own.substitute(user, pivot as u32, &equation, |state| {
                users[state as usize].push(user);
                used[state as usize] += 1;
                entries += 1;
            });
            bytes += own.bytes();
            allowance.hold(bytes + USER_BYTES * entries)?;
        }
        equations[pivot] = equation;
        order.push(pivot);
    }
    let mut solution = vec![TwoFloat::default(); count];
    for &state in order.iter().rev() {
        let equation = &equations[state];
        solution[state] =
            equation.moves.iter().fold(equation.gain, |sum, &(other, mass)| sum + mass * solution[other as usize]);
    }
    Some(solution)
}

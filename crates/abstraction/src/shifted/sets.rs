//! Which actions stay in a set, a word of cells at a time.

use std::ops::Range;

use safeset_mdp::StateSet;

use super::Shifted;
use super::kernel::Hull;
use super::landings::{Fan, Scratch};

pub(super) struct Sets<'a> {
    model: &'a Shifted<'a>,
    scratch: Scratch,
    bits: Vec<u64>,
}

/// How the actions of a state stand to a set.
enum Standing<'a> {
    /// All stay, or none does.
    Alike(bool),
    /// Those of these ranks in the order stay, as the set is one stretch of their line.
    Between(&'a [u32], Range<usize>),
    /// Each must be held against the bits of the hull.
    OnLine(Hull<'a>),
    /// Each has a line of its own.
    Apart,
}

impl<'a> Sets<'a> {
    pub(super) fn new(model: &'a Shifted<'a>) -> Self {
        Sets { model, scratch: Scratch::default(), bits: Vec::new() }
    }

    #[inline]
    pub(super) fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        if !self.model.frame.is_live(state) {
            return set.contains(state);
        }
        let (line, position) = self.model.landings.one(state, action, &mut self.scratch);
        self.model.stays(line, position, set)
    }

    pub(super) fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        let model = self.model;
        if from >= model.frame.actions(state) {
            return None;
        }
        // A witness usually still holds.
        if (staying || !model.frame.is_live(state)) && self.stays(state, from, set) == staying {
            return Some(from);
        }
        if !model.frame.is_live(state) {
            return None;
        }
        let fan = model.landings.fan(state, &mut self.scratch);
        let mut actions = from..fan.actions();
        match model.standing(&fan, set, &mut self.bits) {
            Standing::Alike(stays) => (stays == staying).then_some(from),
            Standing::Between(order, ranks) => {
                let sought = if staying { [&order[ranks], &[]] } else { [&order[..ranks.start], &order[ranks.end..]] };
                let first = |actions: &[u32]| {
                    actions.iter().map(|&action| action as usize).filter(|&action| action >= from).min()
                };
                sought.into_iter().filter_map(first).min()
            }
            Standing::OnLine(hull) => {
                actions.find(|&action| model.fits(fan.position(action), hull, &self.bits) == staying)
            }
            Standing::Apart => {
                actions.find(|&action| model.stays(fan.line(action), fan.position(action), set) == staying)
            }
        }
    }

    pub(super) fn staying(&mut self, state: usize, set: &StateSet, out: &mut Vec<bool>) {
        let model = self.model;
        out.clear();
        if !model.frame.is_live(state) {
            return out.push(set.contains(state));
        }
        let fan = model.landings.fan(state, &mut self.scratch);
        let actions = 0..fan.actions();
        match model.standing(&fan, set, &mut self.bits) {
            Standing::Alike(stays) => out.resize(fan.actions(), stays),
            Standing::Between(order, ranks) => {
                out.resize(fan.actions(), false);
                order[ranks].iter().for_each(|&action| out[action as usize] = true);
            }
            Standing::OnLine(hull) => {
                out.extend(actions.map(|action| model.fits(fan.position(action), hull, &self.bits)))
            }
            Standing::Apart => {
                out.extend(actions.map(|action| model.stays(fan.line(action), fan.position(action), set)))
            }
        }
    }
}

impl Shifted<'_> {
    /// It leaves the members among the cells of the hull in `bits`.
    #[inline(always)]
    fn standing<'b>(&self, fan: &Fan<'b>, set: &StateSet, bits: &mut Vec<u64>) -> Standing<'b> {
        let Some(hull) = self.hull(fan) else { return Standing::Apart };
        self.lines.all_members(fan.line(0), hull.start, hull.length, set, bits);
        let Some(first) = bits.iter().position(|&word| word != 0) else { return Standing::Alike(false) };
        let last = bits.iter().rposition(|&word| word != 0).unwrap_or(first);
        let from = 64 * first + bits[first].trailing_zeros() as usize;
        let to = 64 * last + 64 - bits[last].leading_zeros() as usize;
        if !is_one_stretch(&bits[first..=last]) {
            bits.extend([0, 0]);
            return Standing::OnLine(hull);
        }
        if to - from == hull.length {
            return Standing::Alike(true);
        }
        let cells = |action: &u32| self.patterns.cells(fan.position(*action as usize));
        let mut ranks = 0..hull.order.len();
        if from > 0 {
            ranks.start = hull.order.partition_point(|action| *cells(action).start() < hull.start + from as i64);
        }
        if to < hull.length {
            let rest = &hull.order[ranks.start..];
            ranks.end = ranks.start + rest.partition_point(|action| *cells(action).end() < hull.start + to as i64);
        }
        Standing::Between(hull.order, ranks)
    }

    /// Whether a landing stays among the `bits` of its hull.
    #[inline(always)]
    fn fits(&self, position: i64, hull: Hull, bits: &[u64]) -> bool {
        let window =
            |at: usize| ((u128::from(bits[at / 64]) | u128::from(bits[at / 64 + 1]) << 64) >> (at % 64)) as u64;
        let at = (self.patterns.start(position) - hull.start) as usize;
        // Every pattern covers one of its first two cells, and one of its last two.
        if window(at) & 3 == 0 || window(at + self.patterns.width.saturating_sub(2)) & 3 == 0 {
            return false;
        }
        let support = self.patterns.support(self.patterns.at(position));
        support.iter().enumerate().all(|(word, support)| support & !window(at + 64 * word) == 0)
    }

    #[inline(always)]
    fn stays(&self, line: u32, position: i64, set: &StateSet) -> bool {
        let (start, width) = (self.patterns.start(position), self.patterns.width);
        let support = self.patterns.support(self.patterns.at(position));
        support.iter().enumerate().all(|(word, support)| {
            support & !self.lines.members(line, start + 64 * word as i64, (width - 64 * word).min(64), set) == 0
        })
    }
}

/// Whether no clear bit lies between two set ones. The first and the last word have some.
#[inline(always)]
fn is_one_stretch(words: &[u64]) -> bool {
    // Each of these has no gap if it is one less than a power of two, or the opposite of that.
    let filled = |word: u64| word | (word - 1);
    let is_low = |word: u64| word & word.wrapping_add(1) == 0;
    match *words {
        [] => true,
        [only] => is_low(filled(only)),
        [first, ref middle @ .., last] => {
            filled(first) == u64::MAX && is_low(last) && middle.iter().all(|&word| word == u64::MAX)
        }
    }
}

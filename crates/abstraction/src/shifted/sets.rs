//! Which actions stay in a set, a word of cells at a time.

use std::ops::Range;

use safeset_mdp::{EachRun, Marks, StateSet};

use super::Shifted;
use super::clearings::Clearings;
use super::hull::Hull;
use super::landings::{Fan, Scratch};
use super::stretches::Members;

/// For patterns of more cells it pays to find the clearings even of a set that soon changes.
const WIDE: usize = 128;

pub(super) struct Sets<'a> {
    model: &'a Shifted<'a>,
    actions: usize,
    scratch: Scratch,
    bits: Vec<u64>,
    members: Members,
    clearings: Clearings,
    marks: Marks,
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
        Sets {
            model,
            actions: model.frame.system.actions(),
            scratch: Scratch::default(),
            bits: Vec::new(),
            members: Members::default(),
            clearings: Clearings::default(),
            marks: Marks::default(),
        }
    }

    #[inline(always)]
    pub(super) fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        if !self.model.frame.is_live(state) {
            return set.contains(state);
        }
        let (line, position) = self.model.landings.one(state, action, &mut self.scratch);
        self.model.stays(line, position, set)
    }

    pub(super) fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        let model = self.model;
        if !model.frame.is_live(state) {
            return (from == 0 && set.contains(state) == staying).then_some(0);
        }
        if from >= self.actions {
            return None;
        }
        if model.patterns.width > WIDE && self.clearings.serve(model, set, 1) {
            let fan = model.landings.fan(state, &mut self.scratch);
            return self.clearings.find(model, &fan, from, set, staying, &mut self.marks);
        }
        // A witness usually still holds.
        if staying && self.stays(state, from, set) {
            return Some(from);
        }
        let fan = model.landings.fan(state, &mut self.scratch);
        let mut actions = from..fan.actions();
        match model.standing(&fan, set, &mut self.members, &mut self.bits) {
            Standing::Alike(stays) => (stays == staying).then_some(from),
            Standing::Between(order, ranks) => {
                let least = if staying {
                    least_from(&order[ranks], from)
                } else {
                    least_from(&order[..ranks.start], from).min(least_from(&order[ranks.end..], from))
                };
                (least < u32::MAX).then_some(least as usize)
            }
            Standing::OnLine(hull) => {
                actions.find(|&action| model.fits(fan.position(action), hull, &self.bits) == staying)
            }
            Standing::Apart => {
                actions.find(|&action| model.stays(fan.line(action), fan.position(action), set) == staying)
            }
        }
    }

    pub(super) fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        let model = self.model;
        let Shifted { frame, landings, .. } = model;
        if !frame.is_live(state) {
            return marks.choose(1, |_| set.contains(state));
        }
        let fan = landings.fan(state, &mut self.scratch);
        if self.clearings.serve(model, set, 1) {
            return self.clearings.mark(model, &fan, set, marks);
        }
        marks.clear(fan.actions());
        match model.standing(&fan, set, &mut self.members, &mut self.bits) {
            Standing::Alike(false) => {}
            Standing::Alike(true) => marks.mark_all(0..fan.actions()),
            Standing::Between(order, ranks) => landings.mark(&order[ranks], marks),
            Standing::OnLine(hull) => {
                marks.choose(fan.actions(), |action| model.fits(fan.position(action), hull, &self.bits));
            }
            Standing::Apart => {
                marks.choose(fan.actions(), |action| model.stays(fan.line(action), fan.position(action), set));
            }
        }
    }

    pub(super) fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        let model = self.model;
        let is_served = self.clearings.serve(model, set, states.len());
        let mut first = states.start;
        while first < states.end {
            let live = first..model.frame.end_of_live(first..states.end);
            if is_served && let Some(fans) = model.landings.stored_fans(live.clone()) {
                self.clearings.mark_runs(model, fans, set, marks, each);
                first = live.end;
                continue;
            }
            let singly = if live.is_empty() { first..first + 1 } else { live };
            first = singly.end;
            for state in singly {
                self.mark_staying(state, set, marks);
                each(state..state + 1, marks);
            }
        }
    }
}

impl Shifted<'_> {
    #[inline(always)]
    fn standing<'b>(&self, fan: &Fan<'b>, set: &StateSet, known: &mut Members, bits: &mut Vec<u64>) -> Standing<'b> {
        let Some(hull) = self.hull(fan) else { return Standing::Apart };
        let Some(Range { start: from, end: to }) = self.members(hull, set, known, bits) else {
            return Standing::OnLine(hull);
        };
        if to - from == hull.length {
            return Standing::Alike(true);
        }
        match self.ranks_within(fan, hull, from..to) {
            ranks if ranks.is_empty() => Standing::Alike(false),
            ranks => Standing::Between(hull.order, ranks),
        }
    }

    /// The ranks of the actions that reach only these `cells` of their hull.
    #[inline(always)]
    fn ranks_within(&self, fan: &Fan, hull: Hull, cells: Range<usize>) -> Range<usize> {
        let landings = self.patterns.landings_within(hull.start + cells.start as i64..hull.start + cells.end as i64);
        if landings.is_empty() {
            return 0..0;
        }
        fan.ranks_below(hull.order, landings.start)..fan.ranks_below(hull.order, landings.end)
    }

    /// The members of `set` among the cells of a hull, if they are one stretch. Otherwise it leaves them in `bits`.
    #[inline(always)]
    fn members(&self, hull: Hull, set: &StateSet, known: &mut Members, bits: &mut Vec<u64>) -> Option<Range<usize>> {
        if self.lines.is_flat(hull.line, hull.start, hull.length)
            && let Some(stretch) = known.find(&self.lines, hull, set)
        {
            return Some(stretch);
        }
        bits.clear();
        let mut count = 0;
        for done in (0..hull.length).step_by(64) {
            let word = self.lines.members(hull.line, hull.start + done as i64, (hull.length - done).min(64), set);
            count += word.count_ones() as usize;
            bits.push(word);
        }
        let (Some(first), Some(last)) =
            (bits.iter().position(|&word| word != 0), bits.iter().rposition(|&word| word != 0))
        else {
            return Some(0..0);
        };
        let stretch =
            64 * first + bits[first].trailing_zeros() as usize..64 * (last + 1) - bits[last].leading_zeros() as usize;
        bits.extend([0, 0]);
        (stretch.len() == count).then_some(stretch)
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
    pub(super) fn stays(&self, line: u32, position: i64, set: &StateSet) -> bool {
        let (first, last) = self.patterns.cells(position).into_inner();
        let length = (last - first + 1) as usize;
        // A landing mostly lies deep in the set, which needs no look at its pattern.
        if let Some(node) = self.lines.flat(line, first, length) {
            let is_within = set.has_all(node..node + length);
            if is_within || self.patterns.widest_gap == 0 {
                return is_within;
            }
        }
        self.stays_by_pattern(line, position, set)
    }

    #[inline(never)]
    fn stays_by_pattern(&self, line: u32, position: i64, set: &StateSet) -> bool {
        let (start, width) = (self.patterns.start(position), self.patterns.width);
        let support = self.patterns.support(self.patterns.at(position));
        support.iter().enumerate().all(|(word, support)| {
            support & !self.lines.members(line, start + 64 * word as i64, (width - 64 * word).min(64), set) == 0
        })
    }
}

/// The least of `actions` from a number on, or else the greatest number there is.
#[inline(always)]
fn least_from(actions: &[u32], from: usize) -> u32 {
    let mut least = u32::MAX;
    for &action in actions {
        least = least.min(if (action as usize) < from { u32::MAX } else { action });
    }
    least
}

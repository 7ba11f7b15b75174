//! Marks the actions that stay in a set, by the clearings of its lines.

use safeset_mdp::{EachRun, Marks, StateSet};

use super::Shifted;
use super::clearings::{Clearing, Clearings};
use super::landings::{Fan, Fans};

impl Clearings {
    /// Those of a `fan`, in a `set` that they [serve](Clearings::serve).
    #[inline(always)]
    pub(super) fn mark(&mut self, model: &Shifted, fan: &Fan, set: &StateSet, marks: &mut Marks) {
        marks.clear(fan.actions());
        if self.hold(model, fan.lines, model.dial.around(model.landings.extent(fan))) {
            return marks.mark_all(0..fan.actions());
        }
        self.mark_near_an_edge(model, fan, set, marks);
    }

    /// Likewise those of many `fans`. Most lie deep in the set, and are passed over in runs.
    pub(super) fn mark_runs(&mut self, model: &Shifted, fans: Fans, set: &StateSet, marks: &mut Marks, each: EachRun) {
        let mut first = fans.nodes.start;
        while first < fans.nodes.end {
            let deep = fans.count_while(first, |lines, extent| self.hold(model, lines, model.dial.around(extent)));
            marks.clear(fans.actions());
            if deep > 0 {
                marks.mark_all(0..fans.actions());
            } else {
                self.mark_near_an_edge(model, &fans.at(first), set, marks);
            }
            each(first..first + deep.max(1), marks);
            first += deep.max(1);
        }
    }

    /// The first action of a `fan` from a number on whose mark is `staying`. It has `marks` for room.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        model: &Shifted,
        fan: &Fan,
        from: usize,
        set: &StateSet,
        staying: bool,
        marks: &mut Marks,
    ) -> Option<usize> {
        // A witness usually still holds.
        let position = fan.position(from);
        if staying && self.hold(model, &[fan.line(from)], model.dial.around(position..=position)) {
            return Some(from);
        }
        self.mark(model, fan, set, marks);
        marks.first_from(from, staying)
    }

    /// None may be marked yet.
    #[inline(always)]
    fn mark_near_an_edge(&mut self, model: &Shifted, fan: &Fan, set: &StateSet, marks: &mut Marks) {
        let extent = model.landings.extent(fan);
        let Some(order) = fan.order else {
            let arc = model.dial.around(extent.clone());
            for (&line, actions) in fan.lines.iter().zip(model.landings.classes()) {
                if self.hold(model, &[line], arc) {
                    marks.mark_each(actions.iter().map(|&action| action as usize));
                    continue;
                }
                let clearings = self.on(model, line, set);
                let near = &clearings[clearings.iter().take_while(|own| own.landings.end <= *extent.start()).count()..];
                let stays = |&action: &usize| model.stays_among(near, line, fan.position(action), set);
                marks.mark_each(actions.iter().map(|&action| action as usize).filter(stays));
            }
            return;
        };
        let line = fan.lines[0];
        for Clearing { landings, is_solid } in self.on(model, line, set) {
            if landings.end <= *extent.start() {
                continue;
            }
            if landings.start > *extent.end() {
                break;
            }
            let actions = &order[fan.ranks_below(order, landings.start)..fan.ranks_below(order, landings.end)];
            if *is_solid {
                model.landings.mark(actions, marks);
                continue;
            }
            let stays = |&action: &usize| model.stays(line, fan.position(action), set);
            marks.mark_each(actions.iter().map(|&action| action as usize).filter(stays));
        }
    }
}

impl Shifted<'_> {
    /// Whether a landing stays, given the `clearings` of its line. Those that end before its `position` may be left out.
    #[inline(always)]
    fn stays_among(&self, clearings: &[Clearing], line: u32, position: i64, set: &StateSet) -> bool {
        let own = clearings.iter().find(|clearing| position < clearing.landings.end);
        own.is_some_and(|own| own.landings.start <= position && (own.is_solid || self.stays(line, position, set)))
    }
}

//! Remembers where on each line a landing stays in a set, for the many states that land on it.
//!
//! No result depends on what is remembered.

use std::ops::Range;

use safeset_mdp::{Stamp, StateSet};

use super::Shifted;
use super::dial::Arc;

/// So many states in a row must ask about one set, before the lines are remembered for it.
const PATIENCE: usize = 256;

/// No landing reaches a cell as far as this.
const FAR: i64 = 1 << 22;

/// Positions that follow one another. A landing that is in no clearing leaves the set.
pub(super) struct Clearing {
    pub(super) landings: Range<i64>,
    /// Whether all of them stay. Otherwise each must be held against its pattern, which may step over a small hole.
    pub(super) is_solid: bool,
}

#[derive(Default)]
pub(super) struct Clearings {
    /// The set that was asked about last, and by how many states in a row.
    of: Option<Stamp>,
    askers: usize,
    /// By the [slot](super::line::Lines::slot) of each line that has been surveyed: the places of its clearings among
    /// `all`, and the widest solid one.
    known: Vec<Option<Range<u32>>>,
    widest: Vec<Arc>,
    all: Vec<Clearing>,
}

impl Clearings {
    /// For so many `states` that ask about a `set`: whether its lines are remembered.
    #[inline(always)]
    pub(super) fn serve(&mut self, model: &Shifted, set: &StateSet, states: usize) -> bool {
        if self.of.replace(set.stamp()) != Some(set.stamp()) {
            self.askers = 0;
            self.known.clear();
            self.widest.clear();
            self.all.clear();
        }
        self.askers = self.askers.saturating_add(states);
        if self.askers >= PATIENCE && self.known.is_empty() {
            self.known.resize(model.lines.slots(), None);
            self.widest.resize(model.lines.slots(), Arc::NONE);
        }
        !self.known.is_empty()
    }

    /// Those of a `line` in a `set` that they [serve](Clearings::serve), in ascending order.
    #[inline(always)]
    pub(super) fn on(&mut self, model: &Shifted, line: u32, set: &StateSet) -> &[Clearing] {
        let slot = model.lines.slot(line);
        let Range { start, end } = *self.known[slot].get_or_insert_with(|| {
            let first = self.all.len() as u32;
            self.widest[slot] = model.survey(line, set, &mut self.all);
            first..self.all.len() as u32
        });
        &self.all[start as usize..end as usize]
    }

    /// Whether the landings of an `arc` are known to stay on all these `lines`. Where they are not, they still may.
    #[inline(always)]
    pub(super) fn hold(&self, model: &Shifted, lines: &[u32], arc: Arc) -> bool {
        lines.iter().all(|&line| self.widest[model.lines.slot(line)].holds(arc))
    }
}

impl Shifted<'_> {
    /// Adds the clearings of a `line` to `all`, and returns the widest solid one.
    #[inline(never)]
    fn survey(&self, line: u32, set: &StateSet, all: &mut Vec<Clearing>) -> Arc {
        let lap = self.lines.lap();
        let runs = self.runs(line, set);
        let mut add = |landings: Range<i64>, is_solid| {
            if !landings.is_empty() {
                all.push(Clearing { landings, is_solid });
            }
        };
        let is_whole = runs.first() == Some(&(-FAR..FAR));
        let everywhere = self.patterns.landings_within(-FAR..FAR);
        let surveyed =
            if lap == 0 || is_whole { everywhere.clone() } else { self.patterns.landings_within(-lap..2 * lap) };

        add(everywhere.start..surveyed.start, false);
        for near in runs.chunk_by(|a, b| (b.start - a.end) as usize <= self.patterns.widest_gap) {
            let mut rest = self.patterns.landings_within(near[0].start..near[near.len() - 1].end);
            for run in near {
                let solid = self.patterns.landings_within(run.clone());
                if !solid.is_empty() {
                    add(rest.start..solid.start, false);
                    rest.start = solid.end;
                    add(solid, true);
                }
            }
            add(rest, false);
        }
        add(surveyed.end..everywhere.end, false);

        match runs.into_iter().max_by_key(|run| run.end - run.start) {
            Some(_) if is_whole => Arc::ALL,
            Some(run) => self.dial.within(self.patterns.landings_within(run)),
            None => Arc::NONE,
        }
    }

    /// The longest runs of members on the endless `line`. Of a circle it has the laps before and after too.
    fn runs(&self, line: u32, set: &StateSet) -> Vec<Range<i64>> {
        let lap = self.lines.lap();
        let mut cells = if lap == 0 { -FAR..FAR } else { 0..lap };
        let mut runs = Vec::new();
        while !cells.is_empty() {
            let start = self.lines.first_among(line, cells.clone(), set, true);
            cells.start = self.lines.first_among(line, start..cells.end, set, false);
            if start < cells.end {
                runs.push(start..cells.start);
            }
        }
        if lap == 0 {
            return runs;
        }
        if runs.first() == Some(&(0..lap)) {
            runs[0] = -FAR..FAR;
            return runs;
        }
        let mut laps: Vec<Range<i64>> = Vec::new();
        for before in [-lap, 0, lap] {
            for run in &runs {
                match laps.last_mut() {
                    Some(last) if last.end == before + run.start => last.end = before + run.end,
                    _ => laps.push(before + run.start..before + run.end),
                }
            }
        }
        laps
    }
}

//! One axis of a mesh, cut at the faces of the sets.

use std::ops::Range;

use safeset_grid::{Axis, Boundary};
use safeset_model::{Face, Inside, Interval, Number};

use crate::cells::{edge, pad};

/// The tiles of one axis that an enclosure touches, and whether it may also end in failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) first: u32,
    /// On a periodic axis they go on past the last tile to the first.
    pub(crate) count: u32,
    pub(crate) fails: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Tile {
    /// The next values that land in it. Neighbours share an end.
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The states that those become, with room for the rounding of the nearest-node rule.
    pub(crate) extent: Interval,
    /// None beyond a `safe` boundary.
    pub(crate) cell: Option<u32>,
}

/// The tiles in order. What lies beyond them is failure.
#[derive(Clone)]
pub(crate) struct Tiles {
    pub(crate) axis: Axis,
    /// The part of the range outside which all has failed.
    pub(crate) crop: Interval,
    pub(crate) faces: Vec<f64>,
    /// The width of a guard: a sliver beside a face, which takes all the doubt about the set, and has next to no mass.
    pub(crate) guard: f64,
    pub(crate) all: Vec<Tile>,
    /// All but those beyond a `safe` or a `clamp` boundary.
    pub(crate) inner: Range<usize>,
    /// For each cell, a tile near it.
    near: Vec<u32>,
}

impl Tiles {
    /// The cells within `crop`, cut at `faces` and at further `cuts`.
    pub(crate) fn new(axis: &Axis, crop: Interval, guard: f64, faces: &[Face], cuts: &[f64]) -> Tiles {
        let mut all = if axis.is_integer() { whole_numbers(axis) } else { stretches(axis, crop, guard, faces, cuts) };
        let mut inner = 0..all.len();
        let [below, above] = axis.ends();
        if let Some(tile) = beyond(axis, below, axis.low(), 0).filter(|_| crop.low == axis.low()) {
            all.insert(0, Tile { low: f64::NEG_INFINITY, ..tile });
            inner = 1..all.len();
        }
        if let Some(tile) = beyond(axis, above, axis.high(), axis.points() - 1).filter(|_| crop.high == axis.high()) {
            all.push(Tile { high: f64::INFINITY, ..tile });
        }
        let near = near_tiles(axis, &all, &inner);
        let is_within = |&at: &f64| axis.is_periodic() || (crop.low < at && at < crop.high);
        let faces = faces.iter().map(|face| face.at).filter(is_within).collect();
        Tiles { axis: axis.clone(), crop, faces, guard, all, inner, near }
    }

    /// Makes one tile of each run of inner ones whose cells are `far`. Integers keep theirs, as they go by their number.
    pub(crate) fn merge(&mut self, far: impl Fn(usize) -> bool) {
        let is_far = |tile: &Tile| tile.cell.is_some_and(|cell| far(cell as usize));
        if self.axis.is_integer() || !self.all.iter().any(is_far) {
            return;
        }
        let join = |run: &[Tile]| {
            let (first, last) = (run[0], run[run.len() - 1]);
            Tile { high: last.high, extent: first.extent.hull(last.extent), ..first }
        };
        let merged: Vec<Tile> =
            self.all[self.inner.clone()].chunk_by(|a, b| is_far(a) && is_far(b)).map(join).collect();
        let inner = self.inner.start..self.inner.start + merged.len();
        self.all.splice(self.inner.clone(), merged);
        self.near = near_tiles(&self.axis, &self.all, &inner);
        self.inner = inner;
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    /// The numbers of the tiles of a span.
    pub(crate) fn of(&self, span: Span) -> impl Iterator<Item = usize> + use<> {
        let count = self.len();
        (span.first as usize..(span.first + span.count) as usize).map(move |tile| tile % count)
    }

    /// The tiles of one cell.
    pub(crate) fn of_cell(&self, cell: usize) -> Span {
        let count = self.inner.len();
        let is_own = |tile: usize| self.all[tile].cell == Some(cell as u32);
        let before = |tile: usize| self.inner.start + (tile - self.inner.start + count - 1) % count;
        let after = |tile: usize| self.inner.start + (tile - self.inner.start + 1) % count;
        let mut first = self.near[cell] as usize;
        let mut length = usize::from(is_own(first));
        let mut last = first;
        while 0 < length && length < count && is_own(before(first)) {
            first = before(first);
            length += 1;
        }
        while 0 < length && length < count && is_own(after(last)) {
            last = after(last);
            length += 1;
        }
        Span {
            first: if length == count { self.inner.start } else { first } as u32,
            count: length as u32,
            fails: false,
        }
    }

    /// What the next values `next` touch. Where there may be no number, that is everything.
    #[inline]
    pub(crate) fn span(&self, next: Interval) -> Span {
        if !next.is_defined() {
            Span { first: 0, count: self.len() as u32, fails: true }
        } else if self.axis.is_periodic() {
            self.span_on_circle(next)
        } else if self.axis.is_integer() {
            self.span_of_integers(next)
        } else {
            self.span_on_line(next)
        }
    }

    fn span_on_line(&self, next: Interval) -> Span {
        let is_below = next.low < self.crop.low;
        let is_above = next.high > self.crop.high;
        let mut first = match next.low {
            _ if is_below => 0,
            low if low > self.crop.high => self.inner.end,
            low => self.first_reaching(low),
        };
        let mut end = match next.high {
            _ if is_above => self.len(),
            high if high < self.crop.low => self.inner.start,
            high => self.last_starting(high) + 1,
        };
        // A single point on an edge may count as in either tile. The narrower is a guard.
        if first == end && next.is_point() && !is_below && !is_above {
            let width = |tile: usize| self.all[tile].high - self.all[tile].low;
            if width(first) > width(first - 1) { end += 1 } else { first -= 1 }
        }
        Span { first: first as u32, count: (end - first) as u32, fails: self.fails(is_below, is_above) }
    }

    fn fails(&self, is_below: bool, is_above: bool) -> bool {
        (is_below && self.inner.start == 0) || (is_above && self.inner.end == self.len())
    }

    fn span_of_integers(&self, next: Interval) -> Span {
        let last = self.axis.points() as i64 - 1;
        let [below, above] = self.axis.ends();
        let [low, high] = [next.low, next.high].map(|x| match self.axis.cell(x) {
            cell if cell < 0 && below == Boundary::Clamp => 0,
            cell if cell > last && above == Boundary::Clamp => last,
            cell => cell.clamp(-1, last + 1),
        });
        let [first, end] = [low, high + 1].map(|cell| (cell + self.inner.start as i64).clamp(0, self.len() as i64));
        Span { first: first as u32, count: (end - first) as u32, fails: self.fails(low < 0, high > last) }
    }

    fn span_on_circle(&self, next: Interval) -> Span {
        let axis = &self.axis;
        let count = self.len() as i64;
        if next.high - next.low >= axis.points() as f64 * axis.width() || axis.position(next.low).abs() > 1e12 {
            return Span { first: 0, count: count as u32, fails: false };
        }
        let (first, last) = if axis.is_integer() {
            (axis.cell(next.low), axis.cell(next.high))
        } else {
            let period = axis.high() - axis.low();
            let on_its_lap = |x: f64, find: fn(&Tiles, f64) -> usize| {
                let laps = ((x - axis.low()) / period).floor();
                laps as i64 * count + find(self, x - laps * period) as i64
            };
            (
                on_its_lap(next.low - 2.0 * pad(axis, next.low), Tiles::first_reaching),
                on_its_lap(next.high + 2.0 * pad(axis, next.high), Tiles::last_starting),
            )
        };
        Span { first: first.rem_euclid(count) as u32, count: (last - first + 1).clamp(1, count) as u32, fails: false }
    }

    #[inline]
    fn guess(&self, x: f64) -> usize {
        self.near[((self.axis.position(x) + 0.5) as usize).min(self.near.len() - 1)] as usize
    }

    /// The first inner tile that reaches past `x`, or else the last.
    #[inline]
    fn first_reaching(&self, x: f64) -> usize {
        let mut tile = self.guess(x);
        while tile > self.inner.start && self.all[tile - 1].extent.high > x {
            tile -= 1;
        }
        while tile + 1 < self.inner.end && self.all[tile].extent.high <= x {
            tile += 1;
        }
        tile
    }

    /// The last inner tile that starts short of `x`, or else the first.
    #[inline]
    fn last_starting(&self, x: f64) -> usize {
        let mut tile = self.guess(x);
        while tile + 1 < self.inner.end && self.all[tile + 1].extent.low < x {
            tile += 1;
        }
        while tile > self.inner.start && self.all[tile].extent.low >= x {
            tile -= 1;
        }
        tile
    }
}

/// For each cell of an `axis`, one of the `inner` tiles that is near it.
fn near_tiles(axis: &Axis, all: &[Tile], inner: &Range<usize>) -> Vec<u32> {
    let near = |cell: usize| {
        let before = all[inner.clone()].partition_point(|tile| tile.high < axis.node(cell));
        (inner.start + before).min(inner.end - 1) as u32
    };
    (0..axis.points()).map(near).collect()
}

/// The tile beyond the `end` of the range, unless that is failure. A clamped integer needs none.
fn beyond(axis: &Axis, boundary: Boundary, end: f64, cell: usize) -> Option<Tile> {
    let cell = match boundary {
        Boundary::Safe => None,
        Boundary::Clamp if !axis.is_integer() => Some(cell as u32),
        _ => return None,
    };
    Some(Tile { low: end, high: end, extent: Interval::constant(end), cell })
}

fn whole_numbers(axis: &Axis) -> Vec<Tile> {
    let tile = |cell: usize| {
        let at = axis.node(cell);
        Tile { low: at, high: at, extent: Interval::constant(at), cell: Some(cell as u32) }
    };
    (0..axis.points()).map(tile).collect()
}

fn stretches(axis: &Axis, crop: Interval, guard: f64, faces: &[Face], cuts: &[f64]) -> Vec<Tile> {
    let mut cuts = cuts.to_vec();
    for face in faces {
        cuts.push(face.at);
        if face.inside != Inside::Below {
            cuts.push(face.at - guard);
        }
        if face.inside != Inside::Above {
            cuts.push(face.at + guard);
        }
    }
    // On a circle, a guard may lie across the seam.
    if axis.is_periodic() {
        for cut in &mut cuts {
            *cut = axis.confine(*cut).unwrap_or(*cut);
        }
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();

    let mut tiles = Vec::new();
    // The first cell of a circle comes round again at its end.
    for cell in 0..axis.points() + usize::from(axis.is_periodic()) {
        let [low, high] = [cell as f64 - 1.0, cell as f64].map(|index| edge(axis, index));
        let padded = Interval::new(low - pad(axis, 0.0), high + pad(axis, 0.0)).and(crop);
        if !padded.is_defined() {
            continue;
        }
        let [low, high] = [low, high].map(|end| end.clamp(crop.low, crop.high));
        let cell = Some((cell % axis.points()) as u32);
        let mut tile = Tile { low, high, extent: padded, cell };
        let within = &cuts[cuts.partition_point(|&cut| cut <= low)..];
        for &cut in within.iter().take_while(|&&cut| cut < high) {
            tiles.push(Tile { high: cut, extent: Interval::new(tile.extent.low, cut), ..tile });
            tile = Tile { low: cut, extent: Interval::new(cut, padded.high), ..tile };
        }
        tiles.push(tile);
    }
    tiles
}

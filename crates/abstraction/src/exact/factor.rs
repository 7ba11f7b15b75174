//! The distribution of one independent group of axes, and products of them.

use std::ops::Range;

use safeset_grid::Place;
use safeset_mdp::Row;
use smallvec::SmallVec;

use crate::frame::Frame;

/// What a factor has besides its nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Head {
    end: usize,
    /// The mass that stays within the ranges.
    inside: f64,
    /// The masses that leave through a `safe` and an `unsafe` boundary.
    leaving: [f64; 2],
    /// Whether each of those is possible at all.
    may_leave: [bool; 2],
    /// Whether the support goes on beyond what is listed, with negligible mass.
    pub(super) cut: bool,
}

/// One factor: parts of node numbers in ascending order, with their masses.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    pub(super) head: &'a Head,
    pub(super) offsets: &'a [u32],
    pub(super) masses: &'a [f64],
}

impl Factor<'_> {
    /// Whether it reaches nothing but the nodes that it lists.
    #[inline(always)]
    pub(super) fn is_all_listed(self) -> bool {
        !self.head.cut && self.head.may_leave == [false; 2]
    }
}

/// A list of factors.
#[derive(Default)]
pub(super) struct Factors {
    heads: Vec<Head>,
    offsets: Vec<u32>,
    masses: Vec<f64>,
}

impl Factors {
    pub(super) fn clear(&mut self) {
        self.heads.clear();
        self.offsets.clear();
        self.masses.clear();
    }

    /// Adds the factor made of `parts`, in which a place may come more than once.
    pub(super) fn push(&mut self, parts: &mut [(Place, f64)], cut: bool) {
        let mut head = Head { cut, ..Head::default() };
        let first = self.offsets.len();
        parts.sort_by_key(|part| if let Place::Node(offset) = part.0 { offset } else { usize::MAX });
        for &(place, mass) in &*parts {
            if let Place::Node(offset) = place {
                head.inside += mass;
                if self.offsets[first..].last() != Some(&(offset as u32)) {
                    self.offsets.push(offset as u32);
                    self.masses.push(0.0);
                }
                self.masses[self.offsets.len() - 1] += mass;
            } else {
                let exit = usize::from(place == Place::Unsafe);
                head.leaving[exit] += mass;
                head.may_leave[exit] = true;
            }
        }
        self.heads.push(Head { end: self.offsets.len(), ..head });
    }

    pub(super) fn append(&mut self, other: &Factors) {
        let before = self.offsets.len();
        self.heads.extend(other.heads.iter().map(|head| Head { end: head.end + before, ..*head }));
        self.offsets.extend_from_slice(&other.offsets);
        self.masses.extend_from_slice(&other.masses);
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Factor<'_> {
        let head = &self.heads[index];
        let span = index.checked_sub(1).map_or(0, |before| self.heads[before].end)..head.end;
        Factor { head, offsets: &self.offsets[span.clone()], masses: &self.masses[span] }
    }

    pub(super) fn len(&self) -> usize {
        self.heads.len()
    }

    pub(super) fn may_all_fail(&self) -> bool {
        self.heads.iter().all(|head| head.may_leave[1])
    }

    /// Gives every possible place a mass of 1, so that sums count places.
    pub(super) fn count_places(&mut self) {
        self.masses.fill(1.0);
        let mut start = 0;
        for head in &mut self.heads {
            head.inside = (head.end - start) as f64;
            head.leaving = head.may_leave.map(f64::from);
            start = head.end;
        }
    }

    pub(super) fn longest(&self) -> usize {
        (0..self.heads.len()).map(|index| self.get(index).offsets.len()).max().unwrap_or(0)
    }

    pub(super) fn bytes(&self) -> usize {
        self.heads.len() * size_of::<Head>() + self.offsets.len() * 12
    }
}

/// How the mass of a product of some factors is shared between the nodes and the sinks. Failure wins.
#[derive(Clone, Copy)]
pub(super) struct Flow {
    inside: f64,
    escaped: f64,
    failed: f64,
}

impl Flow {
    pub(super) const START: Flow = Flow { inside: 1.0, escaped: 0.0, failed: 0.0 };

    /// Only sums and products, so that small masses keep their digits.
    #[inline(always)]
    pub(super) fn then(self, Factor { head, .. }: Factor) -> Flow {
        Flow {
            inside: self.inside * head.inside,
            escaped: self.escaped * (head.inside + head.leaving[0]) + self.inside * head.leaving[0],
            failed: self.failed + (self.inside + self.escaped) * head.leaving[1],
        }
    }

    /// What the sinks add to an expectation, given their values.
    #[inline(always)]
    pub(super) fn worth(self, escaped: f64, failed: f64) -> f64 {
        self.escaped * escaped + self.failed * failed
    }
}

/// The masses that a product sends to the two sinks, where that is possible.
pub(super) struct Exits {
    escaped: Option<f64>,
    failed: Option<f64>,
}

impl Exits {
    #[inline(always)]
    pub(super) fn of<'a>(factors: impl Iterator<Item = Factor<'a>>) -> Exits {
        let mut flow = Flow::START;
        let (mut may_escape, mut may_fail, mut must_fail) = (false, false, false);
        for factor @ Factor { head, offsets, .. } in factors {
            flow = flow.then(factor);
            may_escape |= head.may_leave[0];
            may_fail |= head.may_leave[1];
            must_fail |= offsets.is_empty() && !head.may_leave[0];
        }
        Exits { escaped: (may_escape && !must_fail).then_some(flow.escaped), failed: may_fail.then_some(flow.failed) }
    }

    /// What they add to an expectation, given the values of the sinks.
    #[inline(always)]
    pub(super) fn worth(self, escaped: f64, failed: f64) -> f64 {
        self.escaped.unwrap_or(0.0) * escaped + self.failed.unwrap_or(0.0) * failed
    }

    /// Adds them to a row.
    pub(super) fn push_to(self, frame: Frame, row: &mut Row) {
        for (place, mass) in [(Place::Unsafe, self.failed), (Place::Safe, self.escaped)] {
            if let Some(mass) = mass {
                row.push(frame.state(place), mass);
            }
        }
    }
}

/// Adds to `row` the nodes of the product of `factors` that have a mass of at least `floor`, where the factors before
/// have reached `base` with a `weight`. Returns the mass of the others.
pub(super) fn push_above(factors: &[Factor], base: usize, weight: f64, floor: f64, row: &mut Row) -> f64 {
    let Some((factor, rest)) = factors.split_first() else { return 0.0 };
    let mut omitted = 0.0;
    for (&offset, mass) in factor.offsets.iter().zip(factor.masses) {
        let (node, mass) = (base + offset as usize, weight * mass);
        if mass < floor {
            omitted += mass;
        } else if rest.is_empty() {
            row.push(node, mass);
        } else {
            omitted += push_above(rest, node, mass, floor, row);
        }
    }
    omitted
}

/// Replaces `terms` by the offsets and masses of the product of `factors`. `place` gets the number of
/// a factor and one of its offsets, and gives the offset to use.
#[inline(always)]
pub(super) fn expand<'a>(
    factors: impl Iterator<Item = Factor<'a>>,
    place: impl Fn(usize, u32) -> usize,
    terms: &mut Vec<(usize, f64)>,
) {
    terms.clear();
    terms.push((0, 1.0));
    for (number, factor) in factors.enumerate() {
        let (before, length) = (terms.len(), factor.offsets.len());
        terms.resize(before * length, (0, 0.0));
        // From the back, so that a term is read before anything overwrites it.
        for i in (0..before).rev().filter(|_| length > 0) {
            let (base, weight) = terms[i];
            for (term, (&offset, &mass)) in
                terms[i * length..][..length].iter_mut().zip(factor.offsets.iter().zip(factor.masses))
            {
                *term = (base + place(number, offset), weight * mass);
            }
        }
    }
}

/// Whether `test` holds for all the states that the product of `factors` can reach. It gets them in runs.
#[inline(always)]
pub(super) fn all_places<'a>(
    frame: Frame,
    factors: impl Iterator<Item = Factor<'a>>,
    test: &mut impl FnMut(Range<usize>) -> bool,
) -> bool {
    let mut all: SmallVec<[Factor; 8]> = SmallVec::new();
    for factor in factors {
        all.push(factor);
    }
    let exits = Exits::of(all.iter().copied());
    for (place, mass) in [(Place::Unsafe, exits.failed), (Place::Safe, exits.escaped)] {
        let sink = frame.state(place);
        if mass.is_some() && !test(sink..sink + 1) {
            return false;
        }
    }
    // The offsets of the last factor mostly follow one another.
    let Some((Factor { offsets, .. }, others)) = all.split_last() else { return test(0..1) };
    match **offsets {
        [first, .., last] if (last - first) as usize == offsets.len() - 1 => {
            all_nodes(others, 0, &mut |base| test(base + first as usize..base + last as usize + 1))
        }
        _ => all_nodes(others, 0, &mut |base| {
            offsets.iter().map(|&offset| base + offset as usize).all(|node| test(node..node + 1))
        }),
    }
}

/// Whether `test` holds for every node of the product of `factors`, offset by `base`.
pub(super) fn all_nodes(factors: &[Factor], base: usize, test: &mut impl FnMut(usize) -> bool) -> bool {
    match factors {
        [] => test(base),
        [last] => last.offsets.iter().all(|&offset| test(base + offset as usize)),
        [first, rest @ ..] => first.offsets.iter().all(|&offset| all_nodes(rest, base + offset as usize, test)),
    }
}

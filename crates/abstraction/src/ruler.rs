//! Which nodes of one axis a next value counts as.
//!
//! Under `nearest` a cell lies around its node. Under `linear` it lies between two, its *sides*, and the cells end
//! where the range does.

use safeset_grid::{Axis, Grid, Place, SLACK};

use crate::Rounding;

/// A part of a node's number, or a sink, with its mass.
pub(crate) type Part = (Place, f64);

#[derive(Clone, Copy)]
pub(crate) struct Ruler<'a> {
    pub(crate) axis: &'a Axis,
    /// Its place among the axes.
    pub(crate) index: usize,
    pub(crate) stride: usize,
    pub(crate) is_linear: bool,
    /// Whether a place says which side of which cell it is, as `2 * cell + side`, and not just which node.
    pub(crate) keeps_sides: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Landing {
    On(Place),
    /// The upper side gets the `share`.
    Between {
        sides: [Place; 2],
        share: f64,
    },
}

impl<'a> Ruler<'a> {
    pub(crate) fn new(grid: &'a Grid, index: usize, rounding: Rounding) -> Self {
        let axis = &grid.axes()[index];
        let is_linear = rounding == Rounding::Linear && !axis.is_integer();
        Ruler { axis, index, stride: grid.stride(index), is_linear, keeps_sides: false }
    }

    #[inline]
    pub(crate) fn cells(self) -> i64 {
        self.axis.points() as i64 - i64::from(self.is_linear && !self.axis.is_periodic())
    }

    /// In cells, from the middle of the first.
    #[inline]
    pub(crate) fn position(self, x: f64) -> f64 {
        if self.is_linear { self.axis.position(x) - 0.5 } else { self.axis.position(x) }
    }

    /// Where each cell between two points starts, as far as the cells go.
    pub(crate) fn edges(self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let first = (self.position(from) + 0.5).ceil().max(0.0) as i64;
        let last = (self.position(to) + 0.5).floor().min(self.cells() as f64) as i64;
        let start = if self.is_linear { 0.0 } else { -0.5 };
        (first..=last).map(move |cell| self.axis.low() + (cell as f64 + start) * self.axis.width())
    }

    #[inline]
    fn node(self, index: i64) -> Place {
        match self.axis.resolve(index) {
            Place::Node(index) => Place::Node(index * self.stride),
            beyond => beyond,
        }
    }

    /// Whether a cell has two sides.
    #[inline]
    pub(crate) fn is_split(self, cell: i64) -> bool {
        self.is_linear && (self.axis.is_periodic() || (0..self.cells()).contains(&cell))
    }

    #[inline]
    pub(crate) fn place(self, cell: i64, side: i64) -> Place {
        if self.keeps_sides {
            Place::Node((2 * cell + side) as usize * self.stride)
        } else if self.is_split(cell) {
            self.node(cell + side)
        } else {
            self.node(cell + i64::from(self.is_linear && cell > 0))
        }
    }

    /// Of a value that is known to lie in `cell`.
    #[inline]
    pub(crate) fn land_in(self, cell: i64, x: f64) -> Landing {
        if !self.is_split(cell) {
            return Landing::On(self.place(cell, 0));
        }
        let share = (self.axis.position(x) - cell as f64).clamp(0.0, 1.0);
        Landing::Between { sides: [self.place(cell, 0), self.place(cell, 1)], share }
    }

    /// Of a value that has a mass of its own. Within rounding of a node it is on it, or else it would leak.
    #[inline]
    pub(crate) fn land(self, x: f64) -> Landing {
        let nearest = self.axis.cell(x);
        let beside = self.axis.position(x) - nearest as f64;
        if !self.is_linear || beside.abs() <= SLACK {
            return Landing::On(self.node(nearest));
        }
        self.land_in(nearest - i64::from(beside < 0.0), x)
    }
}

impl Landing {
    /// Adds this axis to the `parts` of the others.
    #[inline]
    pub(crate) fn extend(self, parts: &mut Vec<Part>) {
        match self {
            Landing::On(place) => parts.iter_mut().for_each(|part| part.0 = part.0.and(place)),
            Landing::Between { sides: [below, above], share } => {
                for index in 0..parts.len() {
                    let (place, mass) = parts[index];
                    parts[index] = (place.and(below), mass * (1.0 - share));
                    parts.push((place.and(above), mass * share));
                }
            }
        }
    }
}

/// Every pairing of the parts of independent axes.
pub(crate) fn product<'a>(outer: &'a [Part], inner: &'a [Part]) -> impl Iterator<Item = Part> + 'a {
    outer.iter().flat_map(|&(first, mass)| inner.iter().map(move |&(second, share)| (first.and(second), mass * share)))
}

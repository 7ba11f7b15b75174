//! The masses that correlated noise gives to the cells around one point of an endless grid.

use std::ops::Range;

use safeset_grid::{Axis, Boundary, Place};
use safeset_model::Law;

use super::density::Detail;
use super::gaussian::Gaussian;
use crate::ruler::Ruler;

/// One side of a cell, counted from the cell of the mean.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    side: i64,
    cell: i64,
}

/// Neighbouring cells along the last of the noisy axes.
struct Run {
    /// Of its first cell, on each axis.
    slots: Vec<Slot>,
    masses: Range<usize>,
    total: f64,
}

pub(super) struct Stencil {
    runs: Vec<Run>,
    masses: Vec<f64>,
}

/// Masses at evenly spaced nodes, or all at one place if the stride is 0.
pub(super) struct Piece<'a> {
    pub(super) first: Place,
    pub(super) stride: usize,
    pub(super) masses: &'a [f64],
}

/// One noisy axis, in units of its cells.
pub(super) struct Spread {
    /// The slope in each noise.
    pub(super) slopes: Vec<f64>,
    /// The cells on each side of the mean that the noise can reach.
    pub(super) reach: usize,
}

impl Stencil {
    /// Where the mean lies these `fractions` of a cell above a node. The noises are standard normal.
    pub(super) fn new(rulers: &[Ruler], spreads: &[Spread], fractions: &[f64]) -> Option<Stencil> {
        let axis = |spread: &Spread| {
            Axis::real(0.0, 2.0 * spread.reach as f64, 2 * spread.reach + 1, [Boundary::Unsafe; 2]).ok()
        };
        let axes: Vec<Axis> = spreads.iter().map(axis).collect::<Option<_>>()?;
        let stride = |place: usize| axes[place + 1..].iter().map(|axis| 2 * axis.points()).product();
        let endless = |(place, axis)| Ruler { axis, stride: stride(place), keeps_sides: true, ..rulers[place] };
        let endless: Vec<Ruler> = axes.iter().enumerate().map(endless).collect();

        let row =
            |(spread, fraction): (&Spread, &f64)| [&[spread.reach as f64 + fraction], &spread.slopes[..]].concat();
        let rows: Vec<Vec<f64>> = spreads.iter().zip(fractions).map(row).collect();
        let rows: Vec<&[f64]> = rows.iter().map(Vec::as_slice).collect();
        let standard = Law::standard_normal();
        let mut parts = Vec::new();
        let gaussian = Gaussian::new(&endless, &rows, &vec![&standard; spreads[0].slopes.len()]).ok()?;
        gaussian.integrate(Detail::Bulk, &mut parts).ok()?;

        let mut entries = Vec::new();
        for (place, mass) in parts {
            let Place::Node(number) = place else { return None };
            let slot = |(ruler, spread): (&Ruler, &Spread)| {
                let digit = (number / ruler.stride % (2 * ruler.axis.points())) as i64;
                Slot { side: digit % 2, cell: digit / 2 - spread.reach as i64 }
            };
            entries.push((endless.iter().zip(spreads).map(slot).collect(), mass));
        }
        Some(Stencil::of_entries(entries))
    }

    fn of_entries(mut entries: Vec<(Vec<Slot>, f64)>) -> Stencil {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let total: f64 = entries.iter().map(|entry| entry.1).sum();
        let follows = |(a, _): &(Vec<Slot>, f64), (b, _): &(Vec<Slot>, f64)| {
            let last = a.len() - 1;
            a[..last] == b[..last] && b[last] == Slot { cell: a[last].cell + 1, ..a[last] }
        };
        let mut stencil = Stencil { runs: Vec::new(), masses: Vec::new() };
        for run in entries.chunk_by(follows) {
            let first = stencil.masses.len();
            stencil.masses.extend(run.iter().map(|entry| entry.1 / total));
            let masses = first..stencil.masses.len();
            stencil.runs.push(Run {
                slots: run[0].0.clone(),
                total: stencil.masses[masses.clone()].iter().sum(),
                masses,
            });
        }
        stencil
    }

    pub(super) fn len(&self) -> usize {
        self.masses.len()
    }

    /// Lays it on the grid around these `nodes` of the noisy axes, where the others are at `base`.
    #[inline(always)]
    pub(super) fn each_piece(&self, rulers: &[Ruler], nodes: &[i64], base: Place, mut each: impl FnMut(Piece)) {
        let last = rulers.len() - 1;
        let along = rulers[last];
        for run in &self.runs {
            let mut line = base;
            for ((ruler, node), slot) in rulers[..last].iter().zip(nodes).zip(&run.slots) {
                line = line.and(ruler.place(node + slot.cell, slot.side));
            }
            if line == Place::Unsafe {
                each(Piece { first: line, stride: 0, masses: std::slice::from_ref(&run.total) });
                continue;
            }
            let side = run.slots[last].side;
            let mut cell = nodes[last] + run.slots[last].cell;
            let mut rest = &self.masses[run.masses.clone()];
            while !rest.is_empty() {
                let (room, stride) = match cell {
                    _ if along.axis.is_periodic() => {
                        (along.cells() - (cell + side).rem_euclid(along.cells()), along.stride)
                    }
                    ..0 => (-cell, 0),
                    _ if cell < along.cells() => (along.cells() - cell, along.stride),
                    _ => (i64::MAX, 0),
                };
                let masses;
                (masses, rest) = rest.split_at(rest.len().min(room as usize));
                let first = line.and(along.place(cell, side));
                each(Piece { first, stride: if matches!(first, Place::Node(_)) { stride } else { 0 }, masses });
                cell += masses.len() as i64;
            }
        }
    }
}

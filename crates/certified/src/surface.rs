//! Both bounds on the value of going on, from each cell of each layer of a mesh.

use safeset_grid::Grid;
use safeset_mdp::{Bound, Bounds};
use safeset_solvers_games::piecewise::{Piece, Pieces};
use safeset_solvers_games::{Goal, Question};

/// For each state, the bound at its node, and then perhaps its slope for each half-width of each real axis.
#[doc(hidden)]
#[derive(Clone)]
pub struct Surface {
    pub(crate) mesh: Grid,
    pub(crate) slopes: usize,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// The cells of which a surface says anything, as columns: the bound at the node first, and then the slopes.
#[doc(hidden)]
pub struct Rows {
    pub cells: Vec<usize>,
    pub lower: Vec<Vec<f64>>,
    pub upper: Vec<Vec<f64>>,
}

impl Surface {
    pub(crate) fn unknown(mesh: &Grid, layers: usize) -> Surface {
        Surface::unknown_of(mesh, layers * mesh.nodes())
    }

    /// Of so many `cells` in all layers.
    pub(crate) fn unknown_of(mesh: &Grid, cells: usize) -> Surface {
        Surface::of_pieces(mesh, &Pieces::<0>::unknown(cells + 2))
    }

    /// Gives a `state` the bounds in one of some `rows`.
    pub(crate) fn set(&mut self, state: usize, rows: &Rows, row: usize) {
        for (numbers, columns) in [(&mut self.lower, &rows.lower), (&mut self.upper, &rows.upper)] {
            for (place, column) in columns.iter().enumerate() {
                numbers[state * (1 + self.slopes) + place] = column[row];
            }
        }
    }

    pub(crate) fn of_pieces<const D: usize>(mesh: &Grid, pieces: &Pieces<D>) -> Surface {
        let flat = |pieces: &[Piece<D>]| {
            pieces.iter().flat_map(|piece| [piece.centre].into_iter().chain(piece.slopes)).collect()
        };
        Surface { mesh: mesh.clone(), slopes: D, lower: flat(&pieces.lower), upper: flat(&pieces.upper) }
    }

    /// Of a game, whose bounds speak only of the cells that run.
    pub(crate) fn of_game(mesh: &Grid, question: &Question, bounds: &Bounds) -> Surface {
        let mut surface = Surface::of_pieces(mesh, &Pieces::<0>::unknown(bounds.lower.len()));
        for cell in question.below.running.iter() {
            surface.lower[cell] = bounds.lower[cell];
        }
        for cell in question.above.running.iter() {
            surface.upper[cell] = bounds.upper[cell];
        }
        surface
    }

    /// Of safety or reach-avoid, when the last step is over.
    pub(crate) fn at_the_end(mesh: &Grid, goal: Goal) -> Surface {
        let mut surface = Surface::unknown(mesh, 1);
        for values in [&mut surface.lower, &mut surface.upper] {
            values[..mesh.nodes()].fill(f64::from(goal == Goal::Stay));
        }
        surface
    }

    /// With nothing said of the cells that do not run.
    pub(crate) fn only_of(mut self, question: &Question) -> Surface {
        let cells = self.cells();
        for (numbers, sets, unknown) in
            [(&mut self.lower, &question.below, 0.0), (&mut self.upper, &question.above, 1.0)]
        {
            for (cell, piece) in numbers.chunks_exact_mut(1 + self.slopes).enumerate().take(cells) {
                if !sets.running.contains(cell) {
                    piece.fill(0.0);
                    piece[0] = unknown;
                }
            }
        }
        self
    }

    /// The same bounds with so many `slopes`. If those are new, each piece is level at its worst value.
    pub(crate) fn with_slopes(self, slopes: usize) -> Surface {
        if slopes == self.slopes {
            return self;
        }
        let levelled = |numbers: &[f64], side: f64| {
            let level = |piece: &[f64]| {
                // A cell reaches a little past its half-width.
                let swing =
                    piece[1..].iter().filter(|slope| **slope != 0.0).map(|slope| 1.000_001 * slope.abs() + 1e-15);
                [(piece[0] + side * swing.sum::<f64>()).clamp(0.0, 1.0)].into_iter().chain(vec![0.0; slopes])
            };
            numbers.chunks_exact(1 + self.slopes).flat_map(level).collect()
        };
        Surface {
            slopes,
            lower: levelled(&self.lower, -1.0),
            upper: levelled(&self.upper, 1.0),
            mesh: self.mesh.clone(),
        }
    }

    /// Those of all layers.
    fn cells(&self) -> usize {
        self.lower.len() / (1 + self.slopes) - 2
    }

    pub(crate) fn is_sure(&self, state: usize) -> bool {
        let piece = self.of(Bound::Lower, state);
        piece[0] == 1.0 && piece[1..].iter().all(|&slope| slope == 0.0)
    }

    pub(crate) fn numbers(&self, bound: Bound) -> &[f64] {
        match bound {
            Bound::Lower => &self.lower,
            Bound::Upper => &self.upper,
        }
    }

    /// The centre and the slopes of one state.
    pub(crate) fn of(&self, bound: Bound, state: usize) -> &[f64] {
        &self.numbers(bound)[state * (1 + self.slopes)..][..1 + self.slopes]
    }

    /// `D` must be its number of slopes.
    pub(crate) fn pieces<const D: usize>(&self, bound: Bound) -> Vec<Piece<D>> {
        let piece =
            |numbers: &[f64]| Piece { centre: numbers[0], slopes: std::array::from_fn(|place| numbers[1 + place]) };
        self.numbers(bound).chunks_exact(1 + D).map(piece).collect()
    }

    pub fn mesh(&self) -> &Grid {
        &self.mesh
    }

    /// The cells of which it says anything.
    pub fn known(&self) -> Vec<usize> {
        let is_flat_at = |bound, cell, level| {
            self.of(bound, cell)[0] == level && self.of(bound, cell)[1..].iter().all(|&slope| slope == 0.0)
        };
        (0..self.cells())
            .filter(|&cell| !is_flat_at(Bound::Lower, cell, 0.0) || !is_flat_at(Bound::Upper, cell, 1.0))
            .collect()
    }

    pub fn rows(&self, cells: &[usize]) -> Rows {
        let columns = |bound| {
            (0..=self.slopes).map(|column| cells.iter().map(|&cell| self.of(bound, cell)[column]).collect()).collect()
        };
        Rows { cells: cells.to_vec(), lower: columns(Bound::Lower), upper: columns(Bound::Upper) }
    }
}

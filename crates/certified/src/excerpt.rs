//! As much of a surface as the bounds at one point need.

use safeset_grid::Grid;

use crate::cells::real_axes;
use crate::course::Course;
use crate::schemes::Task;
use crate::surface::{Rows, Surface};
use crate::window::Window;

/// What is wanted of a surface on a mesh.
#[doc(hidden)]
pub struct Wanted {
    mesh: Grid,
    window: Window,
    layers: usize,
}

#[doc(hidden)]
pub struct Excerpt {
    pub(crate) window: Window,
    /// Its cells are those of the window.
    pub(crate) surface: Surface,
}

impl Wanted {
    /// For one step from a `point` within the range.
    pub fn around(task: &Task, mesh: Grid, point: &[f64]) -> Wanted {
        Wanted { window: Window::around(task, &mesh, point), mesh, layers: Course::of(task).layers() }
    }

    /// In ascending order.
    pub fn states(&self) -> Vec<usize> {
        self.window.states(self.layers)
    }

    /// From some `parts` of the surface's rows, unless they cannot be of this mesh. Nothing is known of a state that is in
    /// none.
    pub fn excerpt(self, parts: &[Rows]) -> Option<Excerpt> {
        let Wanted { mesh, window, layers } = self;
        let slopes = parts.first()?.lower.len().checked_sub(1)?;
        let fits = |rows: &Rows| {
            [&rows.lower, &rows.upper].iter().all(|columns| columns.len() == 1 + slopes)
                && rows.cells.iter().all(|&cell| cell < layers * mesh.nodes())
                && rows.lower.iter().chain(&rows.upper).all(|column| column.len() == rows.cells.len())
        };
        if !(slopes == 0 || slopes == real_axes(&mesh).len()) || !parts.iter().all(fits) {
            return None;
        }
        let (cells, far) = (window.cells(), window.far());
        let mut surface = Surface::unknown_of(&mesh, layers * cells).with_slopes(slopes);
        for rows in parts {
            for (row, &state) in rows.cells.iter().enumerate() {
                let (layer, cell) = (state / mesh.nodes(), state % mesh.nodes());
                let number = window.number((0..mesh.axes().len()).map(|axis| mesh.index(cell, axis)));
                if Some(number) != far {
                    surface.set(layer * cells + number, rows, row);
                }
            }
        }
        Some(Excerpt { window, surface })
    }
}

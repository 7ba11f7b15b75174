//! Level lines and outlines of values on a lattice.

use contour::ContourBuilder;

use crate::{Colour, Image, Path};

/// Values at evenly spaced points of a rectangle, row by row from the bottom.
#[derive(Clone, Debug)]
pub struct Field {
    /// The first and last point of a row.
    pub x: (f64, f64),
    /// The first and last point of a column.
    pub y: (f64, f64),
    /// The points in a row.
    pub columns: usize,
    /// The values.
    pub values: Vec<f64>,
}

impl Field {
    fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    fn steps(&self) -> (f64, f64) {
        let step =
            |(first, last): (f64, f64), count: usize| if count > 1 { (last - first) / (count - 1) as f64 } else { 1.0 };
        (step(self.x, self.columns), step(self.y, self.rows()))
    }

    /// Closed lines in the units of the lattice. The library's are offset by half a step.
    fn rings(&self, level: f64, interpolate: bool) -> Vec<Path> {
        let lines = ContourBuilder::new(self.columns, self.rows(), interpolate)
            .lines(&self.values, &[level])
            .unwrap_or_default();
        lines
            .iter()
            .flat_map(|line| line.geometry())
            .map(|ring| ring.coords().map(|point| (point.x - 0.5, point.y - 0.5)).collect())
            .collect()
    }

    fn placed(&self, mut rings: Vec<Path>) -> Vec<Path> {
        let (dx, dy) = self.steps();
        rings.iter_mut().flatten().for_each(|(x, y)| (*x, *y) = (self.x.0 + *x * dx, self.y.0 + *y * dy));
        rings
    }

    /// The lines on which a continuous field equals `level`.
    pub fn level_lines(&self, level: f64) -> Vec<Path> {
        self.placed(self.rings(level, true))
    }

    /// A smooth outline of the points that hold 1 among those that hold 0.
    ///
    /// Each vertex only slides between the two points that it separates, so none changes sides.
    pub fn outline(&self) -> Vec<Path> {
        const ROUNDS: usize = 40;
        const LEEWAY: f64 = 0.49;
        let mut rings = self.rings(0.5, false);
        for ring in rings.iter_mut().filter(|ring| ring.len() > 9) {
            ring.pop();
            let (start, count) = (ring.clone(), ring.len());
            for _ in 0..ROUNDS {
                for i in 0..count {
                    let (before, after) = (ring[(i + count - 1) % count], ring[(i + 1) % count]);
                    // Towards the chord between its neighbours, along the one axis that it may move on.
                    let slide = |home: f64, fixed: f64, a: (f64, f64), b: (f64, f64)| {
                        let share =
                            if (b.1 - a.1).abs() > 1e-9 { ((fixed - a.1) / (b.1 - a.1)).clamp(0.0, 1.0) } else { 0.5 };
                        (a.0 + share * (b.0 - a.0)).clamp(home - LEEWAY, home + LEEWAY)
                    };
                    let (x, y) = start[i];
                    ring[i] = if x.fract() == 0.0 {
                        (x, slide(y, x, (before.1, before.0), (after.1, after.0)))
                    } else {
                        (slide(x, y, before, after), y)
                    };
                }
            }
            ring.push(ring[0]);
        }
        self.placed(rings)
    }

    /// A cell around each point, in the colour that `paint` gives its index.
    pub fn image(&self, paint: impl Fn(usize) -> Colour) -> Image {
        let (dx, dy) = self.steps();
        let (x, y) = ((self.x.0 - dx / 2.0, self.x.1 + dx / 2.0), (self.y.0 - dy / 2.0, self.y.1 + dy / 2.0));
        Image { x, y, columns: self.columns, cells: (0..self.values.len()).map(paint).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn disc(value: impl Fn(f64) -> f64) -> Field {
        let values = (0..41 * 41)
            .map(|i| value(f64::hypot(f64::from(i % 41) / 10.0 - 2.0, f64::from(i / 41) / 10.0 - 2.0)))
            .collect();
        Field { x: (1.0, 5.0), y: (-2.0, 2.0), columns: 41, values }
    }

    fn worst_miss(rings: &[Path]) -> f64 {
        assert_eq!(rings.len(), 1);
        rings[0].iter().map(|(x, y)| (f64::hypot(x - 3.0, *y) - 1.23).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn a_level_line_lies_where_the_field_has_that_level() {
        assert!(worst_miss(&disc(|radius| 1.23 - radius).level_lines(0.0)) < 0.002);
    }

    #[test]
    fn an_outline_stays_within_a_cell_of_the_set() {
        assert!(worst_miss(&disc(|radius| f64::from(radius <= 1.23)).outline()) < 0.1);
    }
}

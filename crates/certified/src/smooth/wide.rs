//! One number for a pair whose image is too wide for one expansion, as it is across a jump of the update.

use safeset_mdp::Bound;

use super::{Cursor, Motion, Smooth, Table, taylor};
use crate::additive::Entered;

/// The most points of the lattice that are visited. Beyond that, all that is known is that a probability is one.
const MOST_POINTS: f64 = 4096.0;

impl<const D: usize> Smooth<'_, D> {
    /// The extreme of G over the stretch of each point of the lattice that the image meets, in each layer.
    #[inline(never)]
    pub(super) fn wide(
        &self,
        table: &Table,
        cursor: &Cursor<D>,
        motion: &Motion<D>,
        entered: &[Entered],
        action: usize,
    ) -> f64 {
        let is_lower = table.bound == Bound::Lower;
        let unknown = f64::from(!is_lower);
        let Some(points) = self.points_met(cursor, motion, entered, action, is_lower) else { return unknown };
        let field = &self.fields[motion.spread];
        let reach: [f64; D] = std::array::from_fn(|place| 0.5 * field.lattices[place].step);
        if taylor::square(&[0.0; D], &reach) > taylor::MOST_SQUARE {
            return unknown;
        }
        let records = &table.records[motion.spread];
        let mut extreme = 1.0 - unknown;
        for point in points {
            let tangent = taylor::expand(records.at::<D>(point), &[0.0; D], &reach, table.bound);
            let swing = (0..D).fold(records.error, |swing, place| swing + tangent.gradient[place].abs() * reach[place]);
            extreme = if is_lower { extreme.min(tangent.value - swing) } else { extreme.max(tangent.value + swing) };
        }
        extreme.clamp(0.0, 1.0)
    }

    /// `None` if they are too many, if the update may have no value, or if failure is possible and `is_lower`.
    fn points_met(
        &self,
        cursor: &Cursor<D>,
        motion: &Motion<D>,
        entered: &[Entered],
        action: usize,
        is_lower: bool,
    ) -> Option<Vec<usize>> {
        let field = &self.fields[motion.spread];
        let mut points = vec![0];
        let mut extend = |axis: usize, indices: Vec<usize>| {
            let is_few = points.len() as f64 * indices.len() as f64 <= MOST_POINTS;
            let stride = field.strides[axis];
            is_few.then(|| {
                points =
                    points.iter().flat_map(|point| indices.iter().map(move |index| point + index * stride)).collect()
            })
        };
        for (ranges, entered) in motion.layers.iter().zip(entered) {
            let tiles = &self.origins.tiling.axes[ranges.update.axis];
            let span = ranges.span(entered, action, tiles);
            if span.fails && is_lower {
                return None;
            }
            extend(ranges.update.axis, tiles.of(span).collect())?;
        }
        for (place, own) in motion.moves[action].iter().enumerate() {
            let lattice = &field.lattices[place];
            let image = &cursor.images[own.image];
            let ends = [-image.reach, image.reach].map(|reach| image.position + own.shift + reach / lattice.step);
            if !ends.iter().all(|end| end.is_finite()) {
                return None;
            }
            let [first, last] = ends.map(|end| ((end + 0.5) as usize).min(lattice.count - 1));
            extend(self.real[place], (first..=last).collect())?;
        }
        Some(points)
    }
}

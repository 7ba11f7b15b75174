//! Sets of states.

use safeset_grid::Grid;
use safeset_model::Set;

use super::Names;
use crate::error::{Problem, Under};
use crate::files::{Real, SetFile};

impl Names {
    /// The states at which the condition `text` holds.
    pub(crate) fn condition(&mut self, text: &str) -> Result<Set, Problem> {
        let condition = self.reading(&Real::Text(text.into()), &["state"], "a set")?;
        Ok(Set::condition(&self.graph, condition)?)
    }
}

pub(super) fn set(names: &mut Names, grid: &Grid, file: &SetFile) -> Result<Set, Problem> {
    let mut each = |key: &str, parts: &[SetFile]| -> Result<Vec<Set>, Problem> {
        if parts.is_empty() {
            return Err(Problem::new("this list is empty").under(&[key]));
        }
        parts.iter().enumerate().map(|(i, part)| set(names, grid, part).under(&[key, &i.to_string()])).collect()
    };
    let set = match file {
        SetFile::All(parts) => Set::All(each("all", parts)?),
        SetFile::Any(parts) => Set::Any(each("any", parts)?),
        SetFile::Not(part) => Set::Not(Box::new(set(names, grid, part).under(&["not"])?)),
        SetFile::Where(text) => names.condition(text).under(&["where"])?,
        SetFile::Box(sides) => {
            let side = |(name, ends): (&String, _)| {
                let (axis, (low, high)) = (names.index("state", name)?, names.range(ends, true).under(&[name])?);
                Ok((axis, low.max(f64::MIN), high.min(f64::MAX)))
            };
            Set::Box(sides.iter().map(side).collect::<Result<_, Problem>>().under(&["box"])?)
        }
        SetFile::Ball { center, radius } => {
            let coordinate =
                |(name, at): (&String, _)| Ok((names.index("state", name)?, names.number(at).under(&[name])?));
            let centre = center.iter().map(coordinate).collect::<Result<_, Problem>>().under(&["ball", "center"])?;
            let radius = names.number(radius).under(&["ball", "radius"])?;
            if radius < 0.0 {
                return Err(Problem::new(format!("a radius cannot be negative, but this is {radius}"))
                    .under(&["ball", "radius"]));
            }
            Set::Ball(centre, radius)
        }
    };
    Ok(wrapped(grid, set))
}

/// A box or a ball that crosses the seam of a periodic axis, with the copies that come in at the
/// other end. Any other set is left as it is.
///
/// On its grid the set is the same without them. They are for `Set::cover`, which is given no grid.
fn wrapped(grid: &Grid, set: Set) -> Set {
    let extents: Vec<(usize, f64, f64)> = match &set {
        Set::Box(sides) => sides.clone(),
        Set::Ball(centre, radius) => centre.iter().map(|&(axis, at)| (axis, at - radius, at + radius)).collect(),
        _ => return set,
    };
    let mut copies = vec![set];
    for (side, (axis, low, high)) in extents.into_iter().enumerate() {
        let axis = &grid.axes()[axis];
        let period = axis.points() as f64 * axis.width();
        let (below, above) = (low < axis.low(), high > axis.high());
        if !axis.is_periodic() || below == above || low == f64::MIN || high == f64::MAX {
            continue;
        }
        let laps = ((axis.low() - low) / period).ceil();
        let moved = |(mut set, laps): (Set, f64)| {
            match &mut set {
                Set::Box(sides) => sides[side] = (sides[side].0, low + laps * period, high + laps * period),
                Set::Ball(centre, _) => centre[side].1 += laps * period,
                _ => {}
            }
            set
        };
        copies = copies.into_iter().flat_map(|set| [(set.clone(), laps - 1.0), (set, laps)]).map(moved).collect();
    }
    if copies.len() == 1 { copies.remove(0) } else { Set::Any(copies) }
}

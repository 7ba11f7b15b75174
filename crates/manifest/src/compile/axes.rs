//! The nodes of states, and the values of inputs.

use safeset_grid::{Axis, Boundary};
use safeset_model::Input;

use super::Names;
use crate::error::{Problem, Under};
use crate::files::{BoundaryName, InputFile, Many, Real, StateFile};
use crate::limits;

/// An axis from a `range`, and its `points` or else its `step`.
fn spaced(
    names: &mut Names,
    range: &[Real; 2],
    points: Option<u64>,
    step: Option<&Real>,
    ends: [Boundary; 2],
) -> Result<Axis, Problem> {
    let (low, high) = names.range(range, false).under(&["range"])?;
    let points = match (points, step) {
        (Some(points), None) => points as usize,
        (None, Some(step)) => {
            let cells = (high - low) / names.positive(step).under(&["step"])?;
            if (cells - cells.round()).abs() > 1e-6 {
                let hint = format!("use `points`, or a step such as {}", (high - low) / cells.round().max(1.0));
                return Err(Problem::new(format!("this step does not divide the range [{low}, {high}]"))
                    .with_hint(hint)
                    .under(&["step"]));
            }
            (cells.round() + f64::from(ends[0] != Boundary::Periodic)) as usize
        }
        _ => return Err(Problem::new("a `range` needs either `points` or `step`")),
    };
    safeset_grid::Grid::check_size(points as f64)?;
    Axis::real(low, high, points, ends).under(&[if points < 2 && low < high { "points" } else { "range" }])
}

pub(super) fn axis(names: &mut Names, state: &StateFile) -> Result<Axis, Problem> {
    let ends = match *state.boundary.as_ref().map_or(&[BoundaryName::Unsafe][..], Many::items) {
        [both] => [both; 2],
        [low, high] if (low == BoundaryName::Periodic) == (high == BoundaryName::Periodic) => [low, high],
        _ => {
            return Err(
                Problem::new("give one boundary, or one for each end; `periodic` applies to both").under(&["boundary"])
            );
        }
    };
    let ends = ends.map(|end| match end {
        BoundaryName::Unsafe => Boundary::Unsafe,
        BoundaryName::Safe => Boundary::Safe,
        BoundaryName::Clamp => Boundary::Clamp,
        BoundaryName::Periodic => Boundary::Periodic,
    });
    match (&state.range, &state.integers) {
        (Some(range), None) => spaced(names, range, state.points, state.step.as_ref(), ends),
        (None, Some(range)) if state.points.is_none() && state.step.is_none() => {
            let (low, high) = names.range(range, false).under(&["integers"])?;
            if [low, high].iter().any(|end| end.fract() != 0.0 || end.abs() > 1e9) {
                return Err(Problem::new(format!("expected whole numbers within ±1e9, but found [{low}, {high}]"))
                    .under(&["integers"]));
            }
            Ok(Axis::integers(low as i32, high as i32, ends)?)
        }
        _ => Err(Problem::new("a state needs either `range` with `points` or `step`, or `integers` alone")),
    }
}

pub(super) fn input(names: &mut Names, name: &str, input: &InputFile) -> Result<Input, Problem> {
    let values = match (&input.range, &input.values) {
        (Some(range), None) => {
            let axis = spaced(names, range, input.points, input.step.as_ref(), [Boundary::Clamp; 2])?;
            if axis.points() > limits::ACTIONS {
                return Err(Problem::new(format!(
                    "the input has {} values, and the limit on actions is {}",
                    axis.points(),
                    limits::ACTIONS
                )));
            }
            axis.nodes()
        }
        (None, Some(values)) if input.points.is_none() && input.step.is_none() => {
            names.numbers(values).under(&["values"])?
        }
        _ => return Err(Problem::new("an input needs either `range` with `points` or `step`, or `values` alone")),
    };
    if values.iter().any(|value| value.abs() >= 1e100) {
        return Err(Problem::new("an input must lie within ±1e100"));
    }
    Ok(Input { name: name.into(), unit: input.unit.clone(), values, continuous: input.range.is_some() })
}

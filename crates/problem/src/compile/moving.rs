//! Boxes and balls that move with `step`. They become conditions, as only those can read it.

use safeset_grid::{Axis, Grid};
use safeset_model::{Expr, Set};

use super::{Names, Role};
use crate::description::Form;
use crate::{Flaw, Named, Term, Under};

pub(super) fn sided(names: &mut Names, grid: &Grid, given: &Named<[Term; 2]>) -> Result<Set, Flaw> {
    let mut parts = Vec::new();
    for (axis, (name, [low, high])) in names.indices(Role::State, given)?.into_iter().zip(given) {
        let low = end(names, low, f64::NEG_INFINITY).under(&[name, "0"])?;
        let high = end(names, high, f64::INFINITY).under(&[name, "1"])?;
        let graph = &mut names.graph;
        let x = graph.variable(axis);
        let mut conditions = Vec::new();
        if let (Some(low), Some(high), true) = (low, high, grid.axes()[axis].is_periodic()) {
            let ends = [("low", low), ("high", high)];
            let middle = graph.formula("(low + high) / 2", &ends);
            let half = graph.formula("(high - low) / 2", &ends);
            let distance = distance(names, &grid.axes()[axis], x, middle);
            conditions.push([distance, half]);
        } else {
            conditions.extend(low.map(|low| [low, x]));
            conditions.extend(high.map(|high| [x, high]));
        }
        parts.extend(conditions.iter().map(|sides| Set::AtMost(names.graph.tape(sides))));
    }
    Ok(Set::All(parts))
}

pub(super) fn ball(names: &mut Names, grid: &Grid, center: &Named<Term>, radius: &Term) -> Result<Set, Flaw> {
    let mut sum = names.graph.constant(0.0);
    for (axis, (name, at)) in names.indices(Role::State, center).under(&["center"])?.into_iter().zip(center) {
        let at = of_step(names, at).under(&["center", name])?;
        let x = names.graph.variable(axis);
        let distance = distance(names, &grid.axes()[axis], x, at);
        sum = names.graph.formula("sum + distance^2", &[("sum", sum), ("distance", distance)]);
    }
    let radius = of_step(names, radius).under(&["radius"])?;
    let distance = names.graph.formula("sqrt(sum)", &[("sum", sum)]);
    Ok(Set::AtMost(names.graph.tape(&[distance, radius])))
}

fn of_step(names: &mut Names, term: &Term) -> Result<Expr, Flaw> {
    names.reading(term, &[], "this number")
}

/// One end of a side, unless it has none.
fn end(names: &mut Names, term: &Term, endless: f64) -> Result<Option<Expr>, Flaw> {
    if term.0 == Form::Number(endless) { Ok(None) } else { of_step(names, term).map(Some) }
}

/// On a circle, the short way round.
fn distance(names: &mut Names, axis: &Axis, x: Expr, at: Expr) -> Expr {
    let period = names.graph.constant(axis.high() - axis.low() + f64::from(axis.is_integer()));
    let text = if axis.is_periodic() { "abs(mod(x - at + period / 2, period) - period / 2)" } else { "abs(x - at)" };
    names.graph.formula(text, &[("x", x), ("at", at), ("period", period)])
}

//! How the first release read what is now refused or read otherwise. Only the folders that it stored are read so.

use safeset_model::{Scope, Set, System};

use crate::Error;
use crate::data::{Comments, Data, Delimiter, Layout, MOST_TITLE_LINES, Sheet, find_columns, records};
use safeset_problem::{Compiled, Flaw, SystemBuilder, Under};

/// Noise data, in which every row below the header was a sample.
pub(crate) fn data(sheet: Sheet) -> Result<Data, Error> {
    const SPACE: Delimiter = Delimiter::Byte(b' ');
    let header_under = |delimiter| {
        let mut lines = records(sheet.text, delimiter).take(MOST_TITLE_LINES);
        lines.find_map(|record| Some((find_columns(&record.cells, sheet.names)?, record, delimiter)))
    };
    let headers = [b' ', b'|', b',', b'\t', b';'].map(Delimiter::Byte).into_iter().filter_map(header_under);
    let found = headers.max_by_key(|(_, header, delimiter)| (*delimiter != SPACE, header.cells.len()));
    let found = found.filter(|(_, header, delimiter)| {
        let first = || records(sheet.text, SPACE).find(|row| row.line > header.line);
        *delimiter != SPACE || first().is_some_and(|row| row.cells.len() == header.cells.len())
    });
    let layout = match found {
        Some((columns, header, delimiter)) => Layout {
            columns: columns.concat(),
            header: Some(header.line),
            width: header.cells.len(),
            delimiter,
            comments: Comments::Spaced,
        },
        None => sheet.lone_column(Comments::Spaced)?,
    };
    Ok(Data { columns: sheet.samples(&layout)?, warnings: Vec::new() })
}

/// A system, in which an integer state could start between its values.
pub(crate) fn compile(description: SystemBuilder) -> Result<Compiled, Flaw> {
    let mut compiled = description.rounding_initial().compile()?;
    unroll_sets(&mut compiled.system).under(&["constraint"])?;
    Ok(compiled)
}

/// Makes every box and ball of `system` see the wrapped coordinate of a periodic axis, and not the circle.
fn unroll_sets(system: &mut System) -> Result<(), Flaw> {
    system.constraint = unrolled(system, &system.constraint)?;
    system.target = system.target.as_ref().map(|target| unrolled(system, target)).transpose()?;
    Ok(())
}

fn unrolled(system: &System, set: &Set) -> Result<Set, Flaw> {
    let is_periodic = |axis: usize| system.grid.axes()[axis].is_periodic();
    let each = |parts: &[Set]| parts.iter().map(|part| unrolled(system, part)).collect::<Result<_, _>>();
    Ok(match set {
        // A side with one end is no arc.
        Set::Box(sides) if sides.iter().any(|side| is_periodic(side.0)) => {
            let halves = sides.iter().flat_map(|&(axis, low, high)| [(axis, low, f64::MAX), (axis, f64::MIN, high)]);
            Set::Box(halves.collect())
        }
        Set::Ball(centre, radius) if centre.iter().any(|at| is_periodic(at.0)) => {
            let mut graph = system.graph.clone();
            let scope: Scope = centre.iter().map(|&(axis, _)| (format!("x{axis}"), graph.variable(axis))).collect();
            let squares: Vec<String> = centre.iter().map(|(axis, at)| format!("(x{axis} - ({at:e}))^2")).collect();
            let condition = graph.parse(&format!("sqrt({}) <= {radius:e}", squares.join(" + ")), &scope)?;
            Set::condition(&graph, condition)?
        }
        Set::All(parts) => Set::All(each(parts)?),
        Set::Any(parts) => Set::Any(each(parts)?),
        Set::Not(part) => Set::Not(Box::new(unrolled(system, part)?)),
        other => other.clone(),
    })
}

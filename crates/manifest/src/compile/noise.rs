//! The sources of noise.

use safeset_model::{Limit, Noise, Outcomes};

use super::{Names, entries, missing};
use crate::error::{Problem, Under};
use crate::files::{NoiseFile, Real, SystemFile};
use crate::system::DataFile;

/// The independent sources, whose variables count from `first`.
pub(super) fn sources(
    names: &mut Names,
    file: &SystemFile,
    data: &[DataFile],
    first: usize,
) -> Result<Vec<Noise>, Problem> {
    let (mut sources, mut limits) = (Vec::new(), Vec::new());
    for (i, (name, noise)) in entries(&file.noise).enumerate() {
        limits.push(limit(names, noise).under(&["noise", name])?);
        sources.extend(source(names, noise, first + i, limits[i]).under(&["noise", name])?);
    }
    for file in data {
        let indices = file.names.iter().map(|name| names.index("noise", name)).collect::<Result<Vec<_>, _>>()?;
        let outcomes = Outcomes {
            variables: indices.iter().map(|i| first + i).collect(),
            columns: file.columns.clone(),
            weights: vec![1.0; file.columns[0].len()],
        };
        sources.push(
            Noise::discrete(outcomes, &indices.iter().map(|&i| limits[i]).collect::<Vec<_>>())
                .under(&["noise", &file.names[0]])?,
        );
    }
    Ok(sources)
}

fn limit(names: &mut Names, noise: &NoiseFile) -> Result<Limit, Problem> {
    match (&noise.clamp, &noise.truncate) {
        (None, None) => Ok(Limit::None),
        (Some(ends), None) => names.range(ends, true).map(|(low, high)| Limit::Clamp(low, high)).under(&["clamp"]),
        (None, Some(ends)) => {
            names.range(ends, true).map(|(low, high)| Limit::Truncate(low, high)).under(&["truncate"])
        }
        _ => Err(Problem::new("give `clamp` or `truncate`, not both")),
    }
}

/// The source of one noise, unless it comes from a data file.
fn source(names: &mut Names, noise: &NoiseFile, variable: usize, limit: Limit) -> Result<Option<Noise>, Problem> {
    if noise.weights.is_some() && noise.values.is_none() {
        return Err(Problem::new("`weights` go with `values`").on_key().under(&["weights"]));
    }
    let mut number = |path: [&str; 2], text: Option<&Real>| {
        names.number(text.ok_or_else(|| missing(path[1]).under(&path[..1]))?).under(&path)
    };
    let source = match (&noise.normal, &noise.uniform, &noise.values, &noise.data) {
        (Some(normal), None, None, None) => {
            let mean = number(["normal", "mean"], normal.mean.as_ref().or(Some(&Real::Number(0.0))))?;
            Noise::normal(variable, mean, number(["normal", "std"], normal.std.as_ref())?, limit)
        }
        (None, Some(uniform), None, None) => Noise::uniform(
            variable,
            number(["uniform", "low"], uniform.low.as_ref())?,
            number(["uniform", "high"], uniform.high.as_ref())?,
            limit,
        ),
        (None, None, Some(values), None) => {
            let values = names.numbers(values).under(&["values"])?;
            let weights = noise
                .weights
                .as_ref()
                .map_or(Ok(vec![1.0; values.len()]), |weights| names.numbers(weights))
                .under(&["weights"])?;
            if weights.len() != values.len() || weights.iter().any(|&weight| weight < 0.0) {
                return Err(Problem::new(format!(
                    "expected {} weights, one for each value, and none negative",
                    values.len()
                ))
                .under(&["weights"]));
            }
            Noise::discrete(Outcomes { variables: vec![variable], columns: vec![values], weights }, &[limit])
        }
        (None, None, None, Some(_)) => return Ok(None),
        _ => return Err(Problem::new("a noise needs exactly one of `normal`, `uniform`, `values` and `data`")),
    };
    Ok(Some(source?))
}

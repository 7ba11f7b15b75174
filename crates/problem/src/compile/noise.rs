//! The sources of noise.

use std::sync::Arc;

use safeset_model::{Limit, Noise as Source, Outcomes};

use super::Names;
use crate::description::{Distribution, Tails};
use crate::{Flaw, Named, Noise, Samples, Term, Under, limits};

/// The noises that are drawn together from one table of samples.
struct Joint<'a> {
    samples: &'a Samples,
    first_name: &'a str,
    members: Vec<Member>,
}

struct Member {
    variable: usize,
    column: usize,
    limit: Limit,
}

/// The independent sources, whose variables count from `first`. Those from samples come last.
pub(super) fn sources(names: &mut Names, noises: &Named<Noise>, first: usize) -> Result<Vec<Source>, Flaw> {
    let mut sources = Vec::new();
    let mut joints: Vec<Joint> = Vec::new();
    for (variable, (name, noise)) in (first..).zip(noises) {
        let path = ["noise", name];
        let limit = limit(names, &noise.tails).under(&path)?;
        match &noise.distribution {
            Distribution::Normal { mean, std } => {
                sources.push(normal(names, variable, mean, std, limit).under(&path)?);
            }
            Distribution::Uniform { low, high } => {
                sources.push(uniform(names, variable, low, high, limit).under(&path)?);
            }
            Distribution::Listed { values, weights } => {
                sources.push(listed(names, variable, values, weights.as_deref(), limit).under(&path)?);
            }
            Distribution::Measured { samples, column } => {
                check_column(samples, *column).under(&path)?;
                let member = Member { variable, column: *column, limit };
                match joints.iter_mut().find(|joint| Arc::ptr_eq(&joint.samples.0, &samples.0)) {
                    Some(joint) => joint.members.push(member),
                    None => joints.push(Joint { samples, first_name: name, members: vec![member] }),
                }
            }
        }
    }
    for joint in joints {
        sources.push(joint.source().under(&["noise", joint.first_name])?);
    }
    Ok(sources)
}

fn limit(names: &mut Names, tails: &Tails) -> Result<Limit, Flaw> {
    match tails {
        Tails::Kept => Ok(Limit::None),
        Tails::Clamped(ends) => names.bounds(ends).map(|(low, high)| Limit::Clamp(low, high)).under(&["clamp"]),
        Tails::Truncated(ends) => names.bounds(ends).map(|(low, high)| Limit::Truncate(low, high)).under(&["truncate"]),
    }
}

fn normal(names: &mut Names, variable: usize, mean: &Term, std: &Term, limit: Limit) -> Result<Source, Flaw> {
    let mean = names.number(mean).under(&["normal", "mean"])?;
    let std = names.number(std).under(&["normal", "std"])?;
    Ok(Source::normal(variable, mean, std, limit)?)
}

fn uniform(names: &mut Names, variable: usize, low: &Term, high: &Term, limit: Limit) -> Result<Source, Flaw> {
    let low = names.number(low).under(&["uniform", "low"])?;
    let high = names.number(high).under(&["uniform", "high"])?;
    Ok(Source::uniform(variable, low, high, limit)?)
}

fn listed(
    names: &mut Names,
    variable: usize,
    values: &[Term],
    weights: Option<&[Term]>,
    limit: Limit,
) -> Result<Source, Flaw> {
    let values = names.numbers(values).under(&["values"])?;
    let weights = match weights {
        Some(weights) => names.numbers(weights).under(&["weights"])?,
        None => vec![1.0; values.len()],
    };
    if weights.len() != values.len() || weights.iter().any(|&weight| weight < 0.0) {
        let message = format!("expected {} weights, one for each value, and none negative", values.len());
        return Err(Flaw::new(message).under(&["weights"]));
    }
    Ok(Source::discrete(Outcomes { variables: vec![variable], columns: vec![values], weights }, &[limit])?)
}

fn check_column(Samples(columns): &Samples, column: usize) -> Result<(), Flaw> {
    let Some(cells) = columns.get(column) else {
        return Err(Flaw::new(format!("there is no column {column}: the samples have {}, from 0", columns.len())));
    };
    if columns.iter().any(|other| other.len() != cells.len()) {
        return Err(Flaw::new("the columns of the samples differ in length"));
    }
    if !(1..=limits::MEASUREMENTS).contains(&cells.len()) {
        return Err(Flaw::new(format!("the samples must number from 1 to the limit of {}", limits::MEASUREMENTS)));
    }
    match cells.iter().position(|cell| !cell.is_finite()) {
        Some(row) => Err(Flaw::new(format!("expected a finite number, but sample {row} is {}", cells[row]))),
        None => Ok(()),
    }
}

impl Joint<'_> {
    fn source(&self) -> Result<Source, String> {
        let columns = &self.samples.0;
        let outcomes = Outcomes {
            variables: self.members.iter().map(|member| member.variable).collect(),
            columns: self.members.iter().map(|member| columns[member.column].clone()).collect(),
            weights: vec![1.0; columns[0].len()],
        };
        let limits: Vec<Limit> = self.members.iter().map(|member| member.limit).collect();
        Source::discrete(outcomes, &limits)
    }
}

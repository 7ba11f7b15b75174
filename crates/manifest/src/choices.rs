//! The checked values of a manifest's lists, with their defaults.

use safeset_abstraction::Kind;

use crate::error::Problem;
use crate::files::*;
use crate::{Abstraction, Method, limits};

pub(crate) const TOLERANCE: f64 = 1e-8;
const SAMPLES: u64 = 100;

/// The default discount of a reward.
pub const DISCOUNT: f64 = 0.95;

/// A method with its tolerance and its time limit.
pub(crate) type Solving = (Method, f64, Option<f64>);

fn listed<T: Clone>(given: Option<&Many<T>>, default: T) -> Vec<T> {
    given.map_or_else(|| vec![default], |given| given.items().to_vec())
}

pub(crate) fn require(holds: bool, path: &[&str], message: impl Into<String>) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(Problem::new(message).under(path)) }
}

pub(crate) fn check_count(runs: f64) -> Result<(), Problem> {
    require(
        runs <= limits::RUNS,
        &["sweep"],
        format!("the sweep has up to {runs:.3e} runs, and the limit is {}", limits::RUNS),
    )
}

pub(crate) fn horizons(specification: &SpecificationFile) -> Result<Vec<Option<usize>>, Problem> {
    let horizon = |(i, given): (usize, &Real)| match given {
        Real::Text(word) if ["infinite", "infinity", "inf", ".inf"].contains(&word.trim().to_lowercase().as_str()) => {
            Ok(None)
        }
        &Real::Number(steps) if steps.fract() == 0.0 && (0.0..=limits::HORIZON as f64).contains(&steps) => {
            Ok(Some(steps as usize))
        }
        _ => Err(Problem::new(format!(
            "expected `infinite` or a whole number of steps up to the limit of {}, but found `{given}`",
            limits::HORIZON
        ))
        .under(&["specification", "horizon", &i.to_string()])),
    };
    specification
        .horizon
        .as_ref()
        .map_or(Ok(vec![None]), |given| given.items().iter().enumerate().map(horizon).collect())
}

pub(crate) fn seeds(sweep: &SweepFile) -> Result<Vec<u64>, Problem> {
    match &sweep.seed {
        None => Ok(vec![0]),
        Some(Either::Plain(seeds)) => Ok(seeds.items().to_vec()),
        &Some(Either::Map(SeedRange { from: Some(from), to: Some(to) })) => {
            require(from <= to, &["sweep", "seed"], format!("this range is reversed: {from} is above {to}"))?;
            check_count((to - from) as f64 + 1.0).map(|()| (from..=to).collect())
        }
        Some(_) => Err(Problem::new("a range of seeds needs both `from` and `to`").under(&["sweep", "seed"])),
    }
}

pub(crate) fn abstractions(file: &AbstractionFile, seeds: &[u64]) -> Result<Vec<Abstraction>, Problem> {
    let (samples, sharings) =
        (listed(file.samples.as_ref(), SAMPLES), listed(file.sharing.as_ref(), SharingName::Shared));
    let kinds = listed(file.kind.as_ref(), AbstractionName::Sampled);
    require(
        samples.iter().all(|count| (1..=limits::SAMPLES).contains(count)),
        &["abstraction", "samples"],
        format!("the samples must number from 1 to the limit of {}", limits::SAMPLES),
    )?;
    check_count([kinds.len(), samples.len(), sharings.len(), seeds.len()].map(|count| count as f64).iter().product())?;
    let mut all = Vec::new();
    for kind in kinds {
        match kind {
            AbstractionName::Exact => all.push(Abstraction::Grid(Kind::Exact)),
            AbstractionName::Certified => all.push(Abstraction::Certified),
            AbstractionName::Sampled => {
                for (&samples, &sharing) in
                    samples.iter().flat_map(|samples| sharings.iter().map(move |sharing| (samples, sharing)))
                {
                    all.extend(seeds.iter().map(|&seed| {
                        Abstraction::Grid(Kind::Sampled {
                            samples: samples as usize,
                            seed,
                            per_pair: sharing == SharingName::PerPair,
                        })
                    }));
                }
            }
        }
    }
    Ok(all)
}

/// Every method but `feedback`, which depends on the system.
pub(crate) fn methods(file: &MethodsFile) -> Result<Vec<Solving>, Problem> {
    let limits = |method: &str, tolerance: Option<f64>, time_limit: Option<f64>| {
        let tolerance = tolerance.unwrap_or(TOLERANCE);
        require(
            tolerance > 0.0 && tolerance < 1.0,
            &["methods", method, "tolerance"],
            format!("a tolerance must lie between 0 and 1, but this is {tolerance}"),
        )?;
        require(
            time_limit.is_none_or(|seconds| seconds > 0.0),
            &["methods", method, "time_limit"],
            "a time limit must be positive",
        )?;
        Ok::<_, Problem>((tolerance, time_limit))
    };
    let mut all = Vec::new();
    if let Some(avr) = file.avr.clone().or_else(|| (*file == MethodsFile::default()).then(AvrFile::default)) {
        let (tolerance, time_limit) = limits("avr", avr.tolerance, avr.time_limit)?;
        all.extend(
            listed(avr.solver.as_ref(), SolverName::Auto)
                .into_iter()
                .map(|solver| (Method::Avr(solver), tolerance, time_limit)),
        );
    }
    if let Some(mdr) = &file.mdr {
        let ((tolerance, time_limit), lambdas) =
            (limits("mdr", None, mdr.time_limit)?, listed(mdr.lambda.as_ref(), 0.0));
        require(
            lambdas.iter().all(|&lambda| lambda >= 0.0),
            &["methods", "mdr", "lambda"],
            "lambda cannot be negative",
        )?;
        all.extend(lambdas.into_iter().map(|lambda| (Method::Mdr(lambda + 0.0), tolerance, time_limit)));
    }
    if let Some(best) = &file.safe_optimal {
        let ((tolerance, time_limit), discount) =
            (limits("safe-optimal", best.tolerance, best.time_limit)?, best.discount.unwrap_or(DISCOUNT));
        require(
            (0.0..1.0).contains(&discount),
            &["methods", "safe-optimal", "discount"],
            format!("a discount must be at least 0 and below 1, but this is {discount}"),
        )?;
        all.push((Method::SafeOptimal(discount), tolerance, time_limit));
    }
    Ok(all)
}

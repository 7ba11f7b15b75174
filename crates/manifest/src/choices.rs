//! The checked values of a manifest's lists, with their defaults.

use safeset_abstraction::Kind;

use crate::files::*;
use crate::{Abstraction, Method, limits};
use safeset_problem::limits::HORIZON;
use safeset_problem::{Flaw, SAMPLES, Settings, TOLERANCE};

/// The default discount of a reward.
pub const DISCOUNT: f64 = safeset_problem::DISCOUNT;

/// A method with its tolerance and its time limit.
#[derive(Clone)]
pub(crate) struct Solving {
    pub(crate) method: Method,
    pub(crate) tolerance: f64,
    pub(crate) time_limit: Option<f64>,
}

fn listed<T: Clone>(given: Option<&Many<T>>, default: T) -> Vec<T> {
    given.map_or_else(|| vec![default], |given| given.items().to_vec())
}

pub(crate) fn require(holds: bool, path: &[&str], message: impl Into<String>) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::new(message).under(path)) }
}

pub(crate) fn check_count(runs: f64) -> Result<(), Flaw> {
    require(
        runs <= limits::RUNS,
        &["sweep"],
        format!("the sweep has up to {runs:.3e} runs, and the limit is {}", limits::RUNS),
    )
}

pub(crate) fn horizons(specification: &SpecificationFile) -> Result<Vec<Option<usize>>, Flaw> {
    let horizon = |(i, given): (usize, &Real)| match given {
        Real::Text(word) if ["infinite", "infinity", "inf", ".inf"].contains(&word.trim().to_lowercase().as_str()) => {
            Ok(None)
        }
        &Real::Number(steps) if steps.fract() == 0.0 && (0.0..=HORIZON as f64).contains(&steps) => {
            Ok(Some(steps as usize))
        }
        _ => Err(Flaw::new(format!(
            "expected `infinite` or a whole number of steps up to the limit of {}, but found `{given}`",
            HORIZON
        ))
        .under(&["specification", "horizon", &i.to_string()])),
    };
    specification
        .horizon
        .as_ref()
        .map_or(Ok(vec![None]), |given| given.items().iter().enumerate().map(horizon).collect())
}

pub(crate) fn seeds(sweep: &SweepFile) -> Result<Vec<u64>, Flaw> {
    match &sweep.seed {
        None => Ok(vec![0]),
        Some(Either::Plain(seeds)) => Ok(seeds.items().to_vec()),
        &Some(Either::Map(SeedRange { from: Some(from), to: Some(to) })) => {
            require(from <= to, &["sweep", "seed"], format!("this range is reversed: {from} is above {to}"))?;
            check_count((to - from) as f64 + 1.0).map(|()| (from..=to).collect())
        }
        Some(_) => Err(Flaw::new("a range of seeds needs both `from` and `to`").under(&["sweep", "seed"])),
    }
}

pub(crate) fn abstractions(file: &AbstractionFile, seeds: &[u64]) -> Result<Vec<Abstraction>, Flaw> {
    let samples = listed(file.samples.as_ref(), SAMPLES as u64);
    let sharings = listed(file.sharing.as_ref(), SharingName::Shared);
    let kinds = listed(file.kind.as_ref(), AbstractionName::Sampled);
    for &count in &samples {
        Settings::check_samples(count as usize)?;
    }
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
pub(crate) fn methods(file: &MethodsFile) -> Vec<Solving> {
    let mut all = Vec::new();
    let mut add = |method, tolerance: Option<f64>, time_limit| {
        all.push(Solving { method, tolerance: tolerance.unwrap_or(TOLERANCE), time_limit });
    };
    if *file == MethodsFile::default() {
        add(Method::Avr(SolverName::Auto), None, None);
    }
    if let Some(avr) = &file.avr {
        for solver in listed(avr.solver.as_ref(), SolverName::Auto) {
            add(Method::Avr(solver), avr.tolerance, avr.time_limit);
        }
    }
    if let Some(mdr) = &file.mdr {
        for lambda in listed(mdr.lambda.as_ref(), 0.0) {
            // Adding 0 makes -0 the same run as 0.
            add(Method::Mdr(lambda + 0.0), None, mdr.time_limit);
        }
    }
    if let Some(best) = &file.safe_optimal {
        add(Method::SafeOptimal(best.discount.unwrap_or(DISCOUNT)), best.tolerance, best.time_limit);
    }
    all
}

//! Checks a system file, and turns it into a system.

mod axes;
mod names;
mod noise;
mod sets;

pub(crate) use names::Names;
use safeset_grid::{Axis, Grid, SLACK};
use safeset_model::{Expr, Integrator, State, System};

use crate::error::{Problem, Under};
use crate::files::{IntegratorName, Named, Real, SystemFile};
use crate::revision::Reading;
use crate::system::DataFile;
use crate::{first_reading, limits};

/// A system, with what its names mean and the values of its parameters.
pub(crate) struct Compiled {
    pub(crate) system: System,
    pub(crate) names: Names,
    pub(crate) parameters: Named<f64>,
}

fn missing(key: &str) -> Problem {
    Problem::new(format!("the key `{key}` is missing")).on_key()
}

/// The entries of an optional map.
fn entries<T>(map: &Option<Named<T>>) -> impl Iterator<Item = (&str, &T)> + Clone {
    map.iter().flatten().map(|(name, entry)| (name.as_str(), entry))
}

pub(crate) fn compile(file: &SystemFile, data: &[DataFile], reading: Reading) -> Result<Compiled, Problem> {
    let mut names = Names::default();
    let parameters = names.declare_parameters(file)?;
    let dt = file.dt.as_ref().map(|dt| names.positive(dt)).transpose().under(&["dt"])?;
    let count = entries(&file.states).count();
    if !(1..=limits::STATES).contains(&count) {
        return Err(Problem::new(format!(
            "a system needs from 1 to {} `states`, but this has {count}",
            limits::STATES
        ))
        .on_key()
        .under(&["states"]));
    }
    entries(&file.states).try_for_each(|(name, _)| names.declare_variable("state", name).under(&["states", name]))?;
    entries(&file.inputs).try_for_each(|(name, _)| names.declare_variable("input", name).under(&["inputs", name]))?;
    entries(&file.noise).try_for_each(|(name, _)| names.declare_variable("noise", name).under(&["noise", name]))?;
    entries(&file.define).try_for_each(|(name, text)| names.define(name, text).under(&["define", name]))?;

    let axes = entries(&file.states)
        .map(|(name, state)| axes::axis(&mut names, state).under(&["states", name]))
        .collect::<Result<_, _>>()?;
    let grid = Grid::new(axes).under(&["states"])?;
    let inputs: Vec<_> = entries(&file.inputs)
        .map(|(name, input)| axes::input(&mut names, name, input).under(&["inputs", name]))
        .collect::<Result<_, _>>()?;
    let actions: f64 = inputs.iter().map(|input| input.values.len() as f64).product();
    if actions > limits::ACTIONS as f64 {
        return Err(Problem::new(format!(
            "the inputs make {actions:.1e} actions, and the limit is {}",
            limits::ACTIONS
        ))
        .under(&["inputs"]));
    }
    let next = updates(&mut names, file, dt)?;
    let mut noises = noise::sources(&mut names, file, data, count + inputs.len())?;
    noises.retain(|noise| next.iter().any(|&next| names.graph.reads(next) & noise.variables() != 0));
    let mut system = System {
        name: file.name.clone().unwrap_or_default(),
        dt,
        states: entries(&file.states)
            .map(|(name, state)| State { name: name.into(), unit: state.unit.clone() })
            .collect(),
        constraint: sets::set(&mut names, &grid, file.constraint.as_ref().ok_or_else(|| missing("constraint"))?)
            .under(&["constraint"])?,
        target: file
            .target
            .as_ref()
            .map(|target| sets::set(&mut names, &grid, target))
            .transpose()
            .under(&["target"])?,
        initial: file
            .initial
            .as_ref()
            .map(|point| initial(&mut names, &grid, point, reading))
            .transpose()
            .under(&["initial"])?,
        reward: file
            .reward
            .as_ref()
            .map(|reward| names.reading(reward, &["state", "input"], "a reward"))
            .transpose()
            .under(&["reward"])?,
        variables: names.variables.iter().map(|(name, _)| name.clone()).collect(),
        graph: names.graph.clone(),
        grid,
        inputs,
        noises,
        next,
    };
    if reading == Reading::First {
        first_reading::unroll_sets(&mut system).under(&["constraint"])?;
    }
    Ok(Compiled { system, names, parameters })
}

fn updates(names: &mut Names, file: &SystemFile, dt: Option<f64>) -> Result<Vec<Expr>, Problem> {
    let refuse = |key: &str, message: &str| Err(Problem::new(message).on_key().under(&[key]));
    let (key, given) = match (&file.next, &file.derivative) {
        (Some(_), Some(_)) => return refuse("derivative", "give `next` or `derivative`, not both"),
        (Some(_), None) if file.integrator.is_some() => {
            return refuse("integrator", "an `integrator` needs `derivative` in place of `next`");
        }
        (Some(next), None) => ("next", next),
        (None, Some(_)) if dt.is_none() => return refuse("derivative", "a `derivative` needs the time step `dt`"),
        (None, Some(derivative)) => ("derivative", derivative),
        (None, None) => return Err(missing("next").with_hint("give each state's next value, or its `derivative`")),
    };
    let exprs = names.for_each_of("state", given, Names::expression).under(&[key])?;
    let integrator = if file.integrator == Some(IntegratorName::Euler) { Integrator::Euler } else { Integrator::Rk4 };
    Ok(match dt.filter(|_| key == "derivative") {
        Some(dt) => integrator.step(&mut names.graph, &exprs, dt),
        None => exprs,
    })
}

/// Refuses a value between those of an integer state, which would have to be rounded.
pub(crate) fn check_whole(axis: &Axis, name: &str, x: f64) -> Result<(), Problem> {
    if axis.is_integer() && (x - x.round()).abs() > SLACK {
        let problem = Problem::new(format!("`{name}` is an integer state, so it cannot be {x}"));
        return Err(problem.with_hint(format!("write {} or {}", x.floor(), x.ceil() + 0.0)).under(&[name]));
    }
    Ok(())
}

fn initial(names: &mut Names, grid: &Grid, point: &Named<Real>, reading: Reading) -> Result<Vec<f64>, Problem> {
    let point = names.for_each_of("state", point, Names::number)?;
    for ((&x, axis), (name, _)) in point.iter().zip(grid.axes()).zip(&names.variables) {
        if reading == Reading::Current {
            check_whole(axis, name, x)?;
        }
        if !axis.is_periodic() && !(axis.low()..=axis.high()).contains(&x) {
            return Err(Problem::new(format!(
                "{x} is outside the range of `{name}`, [{}, {}]",
                axis.low(),
                axis.high()
            ))
            .under(&[name]));
        }
    }
    Ok(point)
}

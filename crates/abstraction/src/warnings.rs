//! Warnings about results that would be artefacts of the abstraction.

use safeset_grid::Place;
use safeset_model::{Lanes, Noise, Outcomes, System};

use crate::frame::Frame;
use crate::samples::{Table, densities, drawn};
use crate::{Kind, exact, nodes};

/// The most nodes that are looked at for one that moves.
const MOST_NODES: usize = 200_000;

/// A reason to distrust a result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Warning {
    /// Samples of an unbounded noise make states look safe forever.
    #[error(
        "the noise `{0}` is unbounded, so usually nothing is safe forever, whatever the samples say; set a finite `horizon`, or bound the noise"
    )]
    Unbounded(String),
    /// The samples of a bounded noise stop short of its ends.
    #[error(
        "the samples miss the ends of the bounded noise `{noise}`, so states may look surely safe that are not; use `abstraction: {{kind: {instead}}}`"
    )]
    MissedEnds {
        /// The noise.
        noise: String,
        /// The abstraction that sees them.
        instead: &'static str,
    },
    /// Every step along an axis rounds back to where it started.
    #[error(
        "the grid freezes `{state}`: a step changes it by at most {step:.2e}, less than half a cell, so it looks safer than it is; give it at least {points} points"
    )]
    Frozen {
        /// The state.
        state: String,
        /// Its largest step.
        step: f64,
        /// The points on which that step is a whole cell.
        points: f64,
    },
}

/// The warnings for `system` under an abstraction. `forever` says that the horizon is infinite.
pub fn warnings(system: &System, kind: Kind, reach_avoid: bool, forever: bool) -> Vec<Warning> {
    let shared = match kind {
        Kind::Sampled { samples, seed, per_pair: false } => Some(drawn(system, samples, seed, 0)),
        _ => None,
    };
    let mut warnings = Vec::new();
    let mut ranges = Vec::new();
    for (i, (variable, law)) in densities(system).enumerate() {
        let seen = shared.as_ref().map(|drawn| {
            drawn.columns[i]
                .iter()
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)))
        });
        ranges.push(seen.unwrap_or(law.bulk()));
        let (noise, (low, high)) = (system.variables[variable].clone(), law.support());
        let missed = match kind {
            Kind::Exact => false,
            Kind::Sampled { per_pair: false, .. } => seen != Some((low, high)),
            Kind::Sampled { samples, .. } => {
                law.atoms().iter().any(|atom| (1.0 - atom.unwrap_or(0.0)).powf(samples as f64) > 1e-6)
            }
        };
        if (high - low).is_infinite() {
            warnings.extend((forever && (missed || !reach_avoid)).then_some(Warning::Unbounded(noise)));
        } else if missed {
            warnings.push(Warning::MissedEnds {
                noise,
                instead: if exact::applies(system) { "exact" } else { "certified" },
            });
        }
    }
    let real = (0..system.states.len()).filter(|&axis| !system.grid.axes()[axis].is_integer());
    warnings.extend(real.filter_map(|axis| frozen(system, axis, &ranges)));
    warnings
}

/// A few outcomes that span the noises that `axis` reads, given the range of each density.
fn probes(system: &System, axis: usize, ranges: &[(f64, f64)]) -> Table {
    const MOST: usize = 256;
    let mut ranges = ranges.iter();
    let mut all = Outcomes::certain();
    for noise in &system.noises {
        let few = match noise {
            Noise::Continuous(variable, _) => {
                let (low, high) = ranges.next().copied().unwrap_or_default();
                let values = [0.0, 1.0, 0.5, 0.25, 0.75].map(|share| low + share * (high - low));
                Outcomes { variables: vec![*variable], columns: vec![values.to_vec()], weights: vec![1.0; 5] }
            }
            Noise::Discrete(listed) => {
                let by = |column: &'_ Vec<f64>, sign: f64| {
                    (0..column.len()).max_by(|&a, &b| (sign * column[a]).total_cmp(&(sign * column[b])))
                };
                let extremes = listed.columns.iter().flat_map(|column| [by(column, 1.0), by(column, -1.0)]).flatten();
                let rows: Vec<usize> = extremes.chain(0..listed.weights.len().min(8)).collect();
                let columns =
                    listed.columns.iter().map(|column| rows.iter().map(|&row| column[row]).collect()).collect();
                Outcomes { variables: listed.variables.clone(), columns, weights: vec![1.0; rows.len()] }
            }
        };
        if noise.variables() & system.graph.reads(system.next[axis]) != 0 {
            // The first outcomes hold the extremes.
            all.weights.truncate(MOST);
            all.columns.iter_mut().for_each(|column| column.truncate(MOST));
            all = few.times(&all);
        }
    }
    Table::new(system, all)
}

fn frozen(system: &System, index: usize, ranges: &[(f64, f64)]) -> Option<Warning> {
    let (frame, axis) = (Frame { system, constraint: None }, &system.grid.axes()[index]);
    let (tape, table) = (system.graph.tape(&[system.next[index]]), probes(system, index, ranges));
    let dependence = safeset_model::Dependence::new(system, &[index]);
    let (mut lanes, mut step) = (Lanes::default(), 0.0f64);
    for node in nodes::live(system, nodes::spread(&system.grid, MOST_NODES)) {
        for &action in dependence.actions() {
            let point = frame.point(node, action);
            for &next in
                &tape.evaluate_lanes(&point, (frame.first_noise(), &table.columns), table.weights.len(), &mut lanes)[0]
            {
                if axis.resolve(axis.cell(next)) != Place::Node(system.grid.index(node, index)) {
                    return None;
                }
                let moved = (axis.confine(next).unwrap_or(next) - point[index]).abs();
                step = step.max(if axis.is_periodic() { moved.min(axis.high() - axis.low() - moved) } else { moved });
            }
        }
    }
    let points = ((axis.high() - axis.low()) / step).ceil() + 1.0;
    (step > safeset_grid::SLACK * axis.width()).then(|| Warning::Frozen {
        state: system.states[index].name.clone(),
        step,
        points,
    })
}

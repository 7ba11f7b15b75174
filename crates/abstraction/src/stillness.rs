//! Finds the steps that the nearest node rounds to none.

use safeset_grid::{Place, SLACK};
use safeset_model::{Dependence, Lanes, Noise, Outcomes, System, Tape};

use crate::frame::Frame;
use crate::samples::Table;
use crate::{Warning, nodes};

/// The most nodes that are looked at for one that moves.
const MOST_NODES: usize = 200_000;

/// The nodes from which a share is judged, and the most that are tried to find them.
pub(crate) const PROBES: usize = 1024;
const MOST_TRIED: usize = 16_384;

/// A step of less than this share of a cell is as good as none.
const NEXT_TO_NONE: f64 = 1e-3;

/// Steps one axis.
struct Prober<'a> {
    frame: Frame<'a>,
    index: usize,
    tape: Tape,
    table: Table,
    lanes: Lanes,
}

impl<'a> Prober<'a> {
    fn new(system: &'a System, index: usize, ranges: &[(f64, f64)]) -> Self {
        let tape = system.graph.tape(&[system.next[index]]);
        Prober { frame: Frame::of(system), index, tape, table: probes(system, index, ranges), lanes: Lanes::default() }
    }

    /// The longest real step of a pair, if all round back to its node.
    fn lost_step(&mut self, node: usize, action: usize) -> Option<f64> {
        let Prober { frame, index, tape, table, lanes } = self;
        let axis = &frame.system.grid.axes()[*index];
        let point = frame.point(node, action);
        let mut step = 0.0f64;
        for &next in &tape.evaluate_lanes(&point, (frame.first_noise(), &table.columns), table.weights.len(), lanes)[0]
        {
            if axis.resolve(axis.cell(next)) != Place::Node(frame.system.grid.index(node, *index)) {
                return None;
            }
            let moved = (axis.confine(next).unwrap_or(next) - point[*index]).abs();
            step = step.max(if axis.is_periodic() { moved.min(axis.high() - axis.low() - moved) } else { moved });
        }
        Some(step)
    }
}

/// Warns if every step along an axis is lost, given the range of each density.
pub(crate) fn frozen(system: &System, index: usize, ranges: &[(f64, f64)]) -> Option<Warning> {
    let axis = &system.grid.axes()[index];
    let dependence = Dependence::new(system, &[index]);
    let mut prober = Prober::new(system, index, ranges);
    let mut step = 0.0f64;
    for node in nodes::live(system, nodes::spread(&system.grid, MOST_NODES)) {
        for &action in dependence.actions() {
            step = step.max(prober.lost_step(node, action)?);
        }
    }
    let points = ((axis.high() - axis.low()) / step).ceil() + 1.0;
    (step > SLACK * axis.width()).then(|| Warning::Frozen { state: system.states[index].name.clone(), step, points })
}

/// So many nodes within the constraint, from which a [`share`] is judged.
pub(crate) fn sample(system: &System, probes: usize) -> Vec<usize> {
    nodes::live(system, nodes::spread(&system.grid, MOST_TRIED)).take(probes).collect()
}

/// About what share of the pairs of a `sample` of nodes lose their step along an axis.
pub(crate) fn share(system: &System, index: usize, ranges: &[(f64, f64)], sample: &[usize]) -> f64 {
    let least = NEXT_TO_NONE * system.grid.axes()[index].width();
    let mut prober = Prober::new(system, index, ranges);
    let mut draws = safeset_model::Draws::new(0, 0);
    let (mut tried, mut lost) = (0, 0);
    for &node in sample {
        let action = (draws.unit() * system.actions() as f64) as usize;
        tried += 1;
        lost += u32::from(prober.lost_step(node, action).is_some_and(|step| step > least));
    }
    f64::from(lost) / f64::from(tried.max(1))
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

//! Integrates the noise of one group of axes over the cells.

use safeset_grid::{Place, SLACK};
use safeset_model::{Fault, Law, Noise, Origin, System, Tape};

use super::factor::Factors;
use crate::frame::Frame;
use crate::plain::Stepper;
use crate::samples::{Table, enumerated};

/// The most cells that one noise may sweep across, counting every lap of a circle.
const MOST_CELLS: f64 = 4e6;

/// How much of a factor to compute.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// All but tails of negligible mass.
    Bulk,
    /// Every possible place, without masses.
    Support,
    /// Every possible place, with its mass.
    Whole,
}

enum Source<'a> {
    /// Listed outcomes. The tape gives each axis's next value.
    Listed(Table),
    /// A density of this variable. The tape gives each axis's offset and slope in it.
    Density(usize, &'a Law),
}

pub(super) struct Integrator<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) axes: Vec<usize>,
    tape: Tape,
    source: Source<'a>,
}

#[derive(Default)]
pub(super) struct Scratch {
    stepper: Stepper,
    registers: Vec<f64>,
    /// The values of the noise at which an axis enters its next cell.
    crossings: Vec<(f64, usize)>,
    cuts: Vec<f64>,
    cells: Vec<i64>,
    parts: Vec<(Place, f64)>,
}

/// Whether the `exact` abstraction applies to `system`.
pub(crate) fn applies(system: &System) -> bool {
    super::Product::new(Frame { system, constraint: None }).is_ok()
}

impl<'a> Integrator<'a> {
    pub(super) fn new(frame: Frame<'a>, axes: Vec<usize>, noises: &[&'a Noise]) -> Result<Self, Fault> {
        let system = frame.system;
        let refuse = |axis: usize, cause: String| Fault {
            origin: Origin::Update(axis),
            message: format!(
                "`exact` cannot integrate the update of `{}`, which {cause}; use `sampled`",
                system.states[axis].name
            ),
        };
        if noises.iter().all(|noise| matches!(noise, Noise::Discrete(_))) {
            let tape = system.graph.tape(&axes.iter().map(|&axis| system.next[axis]).collect::<Vec<_>>());
            return Ok(Integrator {
                frame,
                axes,
                tape,
                source: Source::Listed(Table::new(system, enumerated(noises.iter().copied(), 1)?)),
            });
        }
        let [Noise::Continuous(variable, law)] = noises else {
            let read = |axis: usize| {
                noises.iter().filter(|noise| noise.variables() & system.graph.reads(system.next[axis]) != 0).count()
            };
            return Err(refuse(
                axes.iter().copied().find(|&axis| read(axis) > 1).unwrap_or(axes[0]),
                "reads more than one noise".into(),
            ));
        };
        let (mut graph, mut outputs, name) = (system.graph.clone(), Vec::new(), &system.variables[*variable]);
        for &axis in &axes {
            outputs.extend(
                graph
                    .affine(system.next[axis], *variable)
                    .ok_or_else(|| refuse(axis, format!("is not affine in `{name}`")))?,
            );
            if axes.len() > 1 && system.grid.axes()[axis].is_periodic() && law.bulk() != law.support() {
                return Err(refuse(
                    axis,
                    format!("is periodic and shares the far tails of `{name}` with another state"),
                ));
            }
        }
        Ok(Integrator { frame, axes, tape: graph.tape(&outputs), source: Source::Density(*variable, law) })
    }

    /// A bound on how far the masses of the bulk are from summing to 1: the cut tails, and rounding.
    pub(super) fn error(&self) -> f64 {
        match &self.source {
            Source::Listed(table) => table.rounding(),
            Source::Density(_, law) => 4e-17 + law.mass_error(),
        }
    }

    /// Adds a factor that is known to exist, because the model was built.
    pub(super) fn push_or_fail(
        &self,
        node: usize,
        action: usize,
        detail: Detail,
        scratch: &mut Scratch,
        out: &mut Factors,
    ) {
        if self.push(node, action, detail, scratch, out).is_err() {
            out.push(&mut [(Place::Unsafe, 1.0)], false);
        }
    }

    /// Adds the factor of one pair to `out`.
    pub(super) fn push(
        &self,
        node: usize,
        action: usize,
        detail: Detail,
        scratch: &mut Scratch,
        out: &mut Factors,
    ) -> Result<(), Fault> {
        let point = self.frame.point(node, action);
        scratch.parts.clear();
        let cut = match &self.source {
            Source::Listed(table) => {
                let total: f64 = table.weights.iter().sum();
                let each = |state, weight| scratch.parts.push((self.frame.place(state), weight / total));
                scratch.stepper.step(self.frame, (&self.tape, &self.axes), &point, table, each)?;
                false
            }
            Source::Density(variable, law) => self.integrate(&point, *variable, law, detail, scratch)?,
        };
        out.push(&mut scratch.parts, cut);
        Ok(())
    }

    /// Fills `scratch.parts`, and says whether a tail was cut.
    fn integrate(
        &self,
        point: &[f64],
        variable: usize,
        law: &Law,
        detail: Detail,
        scratch: &mut Scratch,
    ) -> Result<bool, Fault> {
        let (system, grid) = (self.frame.system, &self.frame.system.grid);
        let Scratch { registers, crossings, cuts, cells, parts, .. } = scratch;
        let lines = self.tape.evaluate(point, registers).as_chunks::<2>().0;
        if let Some(i) = lines
            .iter()
            .enumerate()
            .position(|(i, [offset, slope])| !system.is_placeable(self.axes[i], *offset) || !slope.is_finite())
        {
            return Err(system.undefined(Origin::Update(self.axes[i]), &point[..=variable]));
        }
        let next = |i: usize, noise: f64| {
            if lines[i][1] == 0.0 || lines[i][0].is_infinite() {
                lines[i][0]
            } else {
                lines[i][0] + lines[i][1] * noise
            }
        };
        let place = |cell: &dyn Fn(usize) -> i64| {
            self.axes.iter().enumerate().fold(Place::Node(0), |place, (i, &axis)| place.and(grid.offset(axis, cell(i))))
        };
        let (support, bulk) = (law.support(), law.bulk());
        let circling = self.axes.iter().any(|&axis| grid.axes()[axis].is_periodic());
        let (low, high) = match detail {
            Detail::Bulk => bulk,
            // Laps beyond this have less mass than a double can hold.
            _ if circling => {
                (support.0.max(bulk.0 - 2.0 * (bulk.1 - bulk.0)), support.1.min(bulk.1 + 2.0 * (bulk.1 - bulk.0)))
            }
            _ => support,
        };
        // The cells in which a stretch of the noise starts and ends. Touching a cell's edge is no entry.
        let ends = |i: usize, low: f64, high: f64| {
            let axis = &grid.axes()[self.axes[i]];
            let limit = if axis.is_periodic() { (f64::MIN, f64::MAX) } else { (-1.0, axis.points() as f64) };
            let [from, to] = [low, high].map(|noise| axis.position(next(i, noise)));
            let (least, most) = ((from.min(to) + 0.5 + SLACK).floor(), (from.max(to) - 0.5 - SLACK).ceil());
            let [least, most] = [least.min(most), most].map(|cell| cell.clamp(limit.0, limit.1));
            if from <= to { (least, most) } else { (most, least) }
        };
        crossings.clear();
        cells.clear();
        let mut closest = f64::INFINITY;
        for (i, axis) in self.axes.iter().map(|&axis| &grid.axes()[axis]).enumerate() {
            let (first, last) = ends(i, low, high);
            if (last - first).abs() > MOST_CELLS {
                let message = format!(
                    "the noise sweeps `{}` across more than the limit of {MOST_CELLS:e} cells",
                    system.states[self.axes[i]].name
                );
                return Err(Fault { origin: Origin::Update(self.axes[i]), message });
            }
            let edge = |crossed: usize| first + (crossed as f64 + 0.5) * lines[i][1].signum();
            let noise_at = |crossed| (edge(crossed) - axis.position(lines[i][0])) * axis.width() / lines[i][1];
            crossings.extend((0..(last - first).abs() as usize).map(|crossed| (noise_at(crossed), i)));
            cells.push(first as i64);
            closest = closest.min(SLACK * axis.width() / lines[i][1].abs());
        }
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.clear();
        cuts.push(low);
        for (k, &(noise, i)) in crossings.iter().enumerate() {
            // Axes that cross together but for rounding leave no sliver between them.
            if k == 0 || noise - crossings[k - 1].0 > closest {
                parts.push((place(&|i| cells[i]), 0.0));
                cuts.push(noise);
            }
            cells[i] += lines[i][1].signum() as i64;
        }
        parts.push((place(&|i| cells[i]), 0.0));
        cuts.push(high);
        if detail != Detail::Support {
            let mut stretches = parts.iter_mut();
            law.masses(cuts.iter().copied(), |mass| stretches.next().into_iter().for_each(|part| part.1 = mass));
        }
        for (atom, noise) in law.atoms().into_iter().zip([support.0, support.1]) {
            parts.extend(atom.map(|mass| (place(&|i| grid.axes()[self.axes[i]].cell(next(i, noise))), mass)));
        }
        let cut = (low, high) != support && lines.iter().any(|line| line[1] != 0.0);
        if cut && circling && detail != Detail::Bulk {
            let ((from, to), lap) = (ends(0, support.0, support.1), grid.axes()[self.axes[0]].points() as f64);
            let (first, count) =
                if (to - from).abs() < lap { (from.min(to), (to - from).abs() + 1.0) } else { (0.0, lap) };
            parts.extend((0..count as i64).map(|cell| (place(&|_| first as i64 + cell), 0.0)));
        } else if cut && !circling {
            // Each axis moves one way, so whether it can leave its range shows at the very ends.
            let extremes = [
                place(&|i| ends(i, support.0, support.1).0 as i64),
                place(&|i| ends(i, support.0, support.1).1 as i64),
            ];
            parts.extend(
                extremes.into_iter().filter(|place| !matches!(place, Place::Node(_))).map(|place| (place, 0.0)),
            );
        }
        Ok(cut)
    }
}

//! Integrates the noise of one group of axes over the cells.

use safeset_grid::Place;
use safeset_model::{Fault, Law, Noise, Origin, Tape};

use super::density::{Detail, Lines, Path};
use super::factor::Factors;
use crate::frame::Frame;
use crate::plain::Stepper;
use crate::samples::{Table, enumerated};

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
    path: Path,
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
        let Scratch { stepper, registers, path } = scratch;
        path.parts.clear();
        let is_cut = match &self.source {
            Source::Listed(table) => {
                let total: f64 = table.weights.iter().sum();
                let each = |state, weight| path.parts.push((self.frame.place(state), weight / total));
                stepper.step(self.frame, (&self.tape, &self.axes), &point, table, each)?;
                false
            }
            Source::Density(variable, law) => {
                let coefficients = self.tape.evaluate(&point, registers).as_chunks().0;
                let lines = Lines { system: self.frame.system, axes: &self.axes, coefficients };
                lines.check(&point[..=*variable])?;
                lines.integrate(law, detail, path)?
            }
        };
        out.push(&mut path.parts, is_cut);
        Ok(())
    }
}

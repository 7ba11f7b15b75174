//! Integrates the noise of one group of axes over the cells.

use safeset_grid::Place;
use safeset_model::{Fault, Law, Noise, Tape};

use super::density::{Detail, Lines, Path};
use super::factor::Factors;
use super::mixed::{self, Mixed, Refusal};
use crate::Rounding;
use crate::frame::Frame;
use crate::plain::Stepper;
use crate::ruler::Ruler;
use crate::samples::{Table, enumerated};

enum Source<'a> {
    /// Listed outcomes. The tape gives each axis's next value.
    Listed(Tape, Table),
    /// The commonest case of [`Mixed`], which is quicker by itself: one density, and the nearest node. The tape gives
    /// each axis's offset and slope in its variable.
    Density(Tape, usize, &'a Law),
    Mixed(Mixed<'a>),
}

pub(super) struct Integrator<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) axes: Vec<usize>,
    rulers: Vec<Ruler<'a>>,
    source: Source<'a>,
}

#[derive(Default)]
pub(super) struct Scratch {
    stepper: Stepper,
    registers: Vec<f64>,
    path: Path,
    mixed: mixed::Scratch,
}

impl<'a> Integrator<'a> {
    fn with(frame: Frame<'a>, axes: Vec<usize>, source: Source<'a>) -> Self {
        Integrator { frame, rulers: axes.iter().map(|&axis| frame.ruler(axis)).collect(), axes, source }
    }

    pub(super) fn listed(frame: Frame<'a>, axes: Vec<usize>, table: Table) -> Self {
        let updates: Vec<_> = axes.iter().map(|&axis| frame.system.next[axis]).collect();
        Integrator::with(frame, axes, Source::Listed(frame.system.graph.tape(&updates), table))
    }

    pub(super) fn new(frame: Frame<'a>, axes: Vec<usize>, noises: &[&'a Noise]) -> Result<Self, Fault> {
        let system = frame.system;
        if noises.iter().all(|noise| matches!(noise, Noise::Discrete(_))) {
            return Ok(Integrator::listed(frame, axes, Table::new(system, enumerated(noises.iter().copied(), 1)?)));
        }
        let mut graph = system.graph.clone();
        if let [Noise::Continuous(variable, law)] = noises
            && let Some(lines) =
                axes.iter().map(|&axis| graph.affine(system.next[axis], *variable)).collect::<Option<Vec<_>>>()
            && frame.rounding == Rounding::Nearest
        {
            let own = Integrator::with(frame, axes, Source::Density(graph.tape(&lines.concat()), *variable, law));
            Refusal::of_shared_tails(&own.rulers, law).map_err(|refusal| refusal.fault(system))?;
            return Ok(own);
        }
        let source = Source::Mixed(Mixed::new(system, &axes, noises)?);
        Ok(Integrator::with(frame, axes, source))
    }

    /// Whether its factors are long and irregular enough to be summed entry by entry.
    pub(super) fn is_scattered(&self) -> bool {
        self.frame.rounding == Rounding::Linear || matches!(self.source, Source::Mixed(_))
    }

    /// Whether a factor may be able to reach places beyond its bulk.
    pub(super) fn has_tails(&self) -> bool {
        match &self.source {
            Source::Listed(..) => false,
            Source::Density(_, _, law) => law.bulk() != law.support(),
            Source::Mixed(_) => true,
        }
    }

    /// A bound on how far the masses of the bulk are from summing to 1: the cut tails, and rounding.
    pub(super) fn error(&self) -> f64 {
        match &self.source {
            Source::Listed(_, table) if self.frame.rounding == Rounding::Nearest => table.rounding(),
            Source::Listed(..) => 0.0,
            Source::Density(_, _, law) => 4e-17 + law.mass_error(),
            Source::Mixed(_) => mixed::CUT_TAILS,
        }
    }

    /// Some refusals depend on the numbers in an update. They show at any node, so they need not wait for the build.
    pub(super) fn check_at(&self, node: usize, scratch: &mut Scratch) -> Result<(), Fault> {
        match self.source {
            Source::Mixed(_) => self.push(node, 0, Detail::Bulk, scratch, &mut Factors::default()),
            _ => Ok(()),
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
        let system = self.frame.system;
        let mut point = self.frame.point(node, action);
        let Scratch { stepper, registers, path, mixed } = scratch;
        path.parts.clear();
        let mut is_cut = false;
        match &self.source {
            Source::Listed(tape, table) => {
                path.parts.extend_from_slice(stepper.step(self.frame, (tape, &self.axes), &point, table)?);
                let total: f64 = match self.frame.rounding {
                    Rounding::Nearest => table.weights.iter().sum(),
                    Rounding::Linear => path.parts.iter().map(|part| part.1).sum(),
                };
                path.parts.iter_mut().for_each(|part| part.1 /= total);
            }
            Source::Density(tape, variable, law) => {
                let lines =
                    Lines { rulers: &self.rulers, coefficients: tape.evaluate(&point, registers).as_chunks().0 };
                for (&axis, line) in self.axes.iter().zip(lines.coefficients) {
                    mixed::check(system, axis, line, &point[..=*variable])?;
                }
                is_cut = lines.integrate(law, detail, path).map_err(|refusal| refusal.fault(system))?;
            }
            Source::Mixed(own) => is_cut = own.integrate(&self.rulers, &mut point, detail, mixed, &mut path.parts)?,
        }
        out.push(&mut path.parts, is_cut);
        Ok(())
    }
}

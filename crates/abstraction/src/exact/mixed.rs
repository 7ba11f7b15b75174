//! Integrates a group of axes that reads several noises.
//!
//! Listed noises come first, and those that are only compared with thresholds: each of their *cases* has a mass. Within
//! a case the updates must be affine in the other noises. The axes then fall into blocks that share none.

use safeset_grid::Place;
use safeset_model::{Fault, Law, Noise, Origin, Outcomes, System, Tape};

use super::density::{Detail, Lines, MOST_CELLS, Path};
use super::gaussian::Gaussian;
use crate::ruler::{Part, Ruler, product};
use crate::samples::enumerated;
use crate::tally::Tally;

/// More than the mass of all the tails that the bulk leaves out.
pub(super) const CUT_TAILS: f64 = 1e-14;

/// Why the update of an axis cannot be integrated.
pub(super) enum Refusal {
    TooWide(usize),
    SharedCircle(usize),
    Entangled(usize),
    NotAffine { axis: usize, noise: usize },
    BentByIntegrator { axis: usize, noise: usize },
    UnlikeSum { axis: usize, noise: usize },
}

impl Refusal {
    /// The far tails of one noise wind round a circle in step with any other axis that reads it.
    pub(super) fn of_shared_tails(rulers: &[Ruler], law: &Law) -> Result<(), Refusal> {
        match rulers.iter().find(|ruler| ruler.axis.is_periodic()) {
            Some(ruler) if rulers.len() > 1 && law.bulk() != law.support() => Err(Refusal::SharedCircle(ruler.index)),
            _ => Ok(()),
        }
    }

    pub(super) fn fault(self, system: &System) -> Fault {
        let name = |noise: usize| &system.variables[noise];
        let (axis, cause) = match self {
            Refusal::TooWide(axis) => {
                (axis, format!("its noise sweeps it across more than the limit of {MOST_CELLS:e} cells;"))
            }
            Refusal::SharedCircle(axis) => (
                axis,
                "it is periodic, and shares the far tails of a noise with another state; truncate that, or".into(),
            ),
            Refusal::Entangled(axis) => {
                (axis, "it follows from other states that share three or more noises, with none of its own;".into())
            }
            Refusal::NotAffine { axis, noise } => (
                axis,
                format!("it is not affine in `{}`, nor does it only compare that with a threshold;", name(noise)),
            ),
            Refusal::BentByIntegrator { axis, noise } => (
                axis,
                format!(
                    "RK4 carries `{}` through the nonlinear dynamics, so the step is not affine in it; set `integrator: euler`, or",
                    name(noise)
                ),
            ),
            Refusal::UnlikeSum { axis, noise } => {
                (axis, format!("it adds up several noises, and `{}` is not a plain normal one;", name(noise)))
            }
        };
        let state = &system.states[axis].name;
        Fault {
            origin: Origin::Update(axis),
            message: format!("`exact` cannot integrate the update of `{state}`: {cause} use `sampled`"),
        }
    }
}

/// Refuses an offset and its slopes that are not made of numbers at `point`.
pub(super) fn check(system: &System, axis: usize, terms: &[f64], point: &[f64]) -> Result<(), Fault> {
    if system.is_placeable(axis, terms[0]) && terms[1..].iter().all(|slope| slope.is_finite()) {
        Ok(())
    } else {
        Err(system.undefined(Origin::Update(axis), point))
    }
}

/// A noise that is only compared.
struct Switch<'a> {
    variable: usize,
    law: &'a Law,
    thresholds: Tape,
}

pub(super) struct Mixed<'a> {
    system: &'a System,
    listed: Outcomes,
    switches: Vec<Switch<'a>>,
    /// Of the other noises.
    laws: Vec<&'a Law>,
    /// For each axis, its offset and then its slope in each of those.
    tape: Tape,
}

#[derive(Default)]
pub(super) struct Scratch {
    registers: Vec<f64>,
    path: Path,
    tally: Tally,
    is_cut: bool,
}

/// One pair's integration.
struct Pass<'p> {
    rulers: &'p [Ruler<'p>],
    point: &'p mut [f64],
    detail: Detail,
    scratch: &'p mut Scratch,
}

/// Axes that share noises in one case, by their places in the group, and those noises, a bit each.
struct Block {
    members: Vec<usize>,
    noises: u64,
}

impl<'a> Mixed<'a> {
    pub(super) fn new(system: &'a System, axes: &[usize], noises: &[&'a Noise]) -> Result<Self, Fault> {
        let mut graph = system.graph.clone();
        let updates: Vec<_> = axes.iter().map(|&axis| system.next[axis]).collect();
        let densities = || noises.iter().filter(|noise| matches!(noise, Noise::Continuous(..)));
        let barred = densities().fold(0, |barred, noise| barred | noise.variables());
        let (mut switches, mut variables, mut laws) = (Vec::new(), Vec::new(), Vec::new());
        for noise in noises {
            let Noise::Continuous(variable, law) = noise else { continue };
            if let Some(thresholds) = graph.thresholds(&updates, *variable, barred) {
                switches.push(Switch { variable: *variable, law, thresholds: graph.tape(&thresholds) });
            } else {
                variables.push(*variable);
                laws.push(law);
            }
        }
        let mut outputs = Vec::new();
        for (&axis, &update) in axes.iter().zip(&updates) {
            let terms = graph.affine_in_all(update, &variables).map_err(|noise| {
                let is_bent = system.is_bent_by_integrator(&variables);
                if is_bent { Refusal::BentByIntegrator { axis, noise } } else { Refusal::NotAffine { axis, noise } }
            });
            outputs.extend(terms.map_err(|refusal| refusal.fault(system))?);
            let read: Vec<usize> =
                (0..laws.len()).filter(|&place| graph.reads(update) >> variables[place] & 1 != 0).collect();
            if let (2.., Some(&place)) = (read.len(), read.iter().find(|&&place| laws[place].plain_normal().is_none()))
            {
                return Err(Refusal::UnlikeSum { axis, noise: variables[place] }.fault(system));
            }
        }
        let listed = enumerated(noises.iter().copied(), 1 << switches.len())?;
        Ok(Mixed { system, listed, switches, laws, tape: graph.tape(&outputs) })
    }

    /// Adds the `parts` of the pair at `point`, and says whether a tail was cut.
    pub(super) fn integrate(
        &self,
        rulers: &[Ruler],
        point: &mut [f64],
        detail: Detail,
        scratch: &mut Scratch,
        parts: &mut Vec<Part>,
    ) -> Result<bool, Fault> {
        scratch.tally.clear();
        scratch.is_cut = false;
        let mut pass = Pass { rulers, point, detail, scratch };
        for (outcome, &weight) in self.listed.weights.iter().enumerate() {
            for (&variable, column) in self.listed.variables.iter().zip(&self.listed.columns) {
                pass.point[variable] = column[outcome];
            }
            self.over_switches(&self.switches, weight, &mut pass)?;
        }
        let total: f64 = scratch.tally.parts.iter().map(|part| part.1).sum();
        parts.extend(scratch.tally.parts.iter().map(|&(place, mass)| (place, mass / total.max(f64::MIN_POSITIVE))));
        Ok(scratch.is_cut)
    }

    fn over_switches(&self, switches: &[Switch], mass: f64, pass: &mut Pass) -> Result<(), Fault> {
        let Some((switch, rest)) = switches.split_first() else { return self.add_case(mass, pass) };
        let mut thresholds = switch.thresholds.evaluate(pass.point, &mut pass.scratch.registers).to_vec();
        let mut cases = Vec::new();
        switch.law.cases(&mut thresholds, |case| cases.push(case));
        for case in cases {
            pass.point[switch.variable] = case.at;
            self.over_switches(rest, mass * case.mass, pass)?;
        }
        Ok(())
    }

    fn add_case(&self, mass: f64, pass: &mut Pass) -> Result<(), Fault> {
        let Scratch { registers, path, tally, is_cut } = pass.scratch;
        let rows: Vec<&[f64]> = self.tape.evaluate(pass.point, registers).chunks(1 + self.laws.len()).collect();
        for (ruler, row) in pass.rulers.iter().zip(&rows) {
            check(self.system, ruler.index, row, pass.point)?;
        }
        let mut parts = vec![(Place::Node(0), mass)];
        for Block { members, noises } in blocks(&rows) {
            if noises == 0 {
                pass.rulers[members[0]].land(rows[members[0]][0]).extend(&mut parts);
                continue;
            }
            let rulers: Vec<Ruler> = members.iter().map(|&member| pass.rulers[member]).collect();
            let rows: Vec<&[f64]> = members.iter().map(|&member| rows[member]).collect();
            path.parts.clear();
            let integrated = self.integrate_block(&rulers, &rows, noises, pass.detail, path);
            *is_cut |= integrated.map_err(|refusal| refusal.fault(self.system))?;
            parts = product(&parts, &path.parts).collect();
        }
        parts.into_iter().for_each(|part| tally.add(part));
        Ok(())
    }

    /// Adds the parts of `path`, and says whether a tail was cut.
    fn integrate_block(
        &self,
        rulers: &[Ruler],
        rows: &[&[f64]],
        noises: u64,
        detail: Detail,
        path: &mut Path,
    ) -> Result<bool, Refusal> {
        if noises.count_ones() > 1 {
            Gaussian::new(rulers, rows, &self.laws)?.integrate(detail, &mut path.parts)?;
            return Ok(true);
        }
        let noise = noises.trailing_zeros() as usize;
        Refusal::of_shared_tails(rulers, self.laws[noise])?;
        let coefficients: Vec<[f64; 2]> = rows.iter().map(|row| [row[0], row[1 + noise]]).collect();
        Lines { rulers, coefficients: &coefficients }.integrate(self.laws[noise], detail, path)
    }
}

/// Of axes with these offsets and slopes. One that no noise moves is a block by itself.
fn blocks(rows: &[&[f64]]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (member, row) in rows.iter().enumerate() {
        let moves = |&noise: &usize| row[1 + noise] != 0.0 && row[0].is_finite();
        let own = (0..row.len() - 1).filter(moves).fold(0, |noises, noise| noises | 1 << noise);
        let mut merged = Block { members: vec![member], noises: own };
        for block in blocks.extract_if(.., |block| block.noises & own != 0) {
            merged.members.extend(block.members);
            merged.noises |= block.noises;
        }
        merged.members.sort_unstable();
        blocks.push(merged);
    }
    blocks
}

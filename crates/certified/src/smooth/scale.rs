//! How fine a mesh is, against the noise. No proof rests on it.
//!
//! The value bends along a state only as fast as that state moves the update across the noise. So a state that the
//! update hardly reads needs few cells, however small its own noise.

use safeset_grid::Grid;
use safeset_model::{Bell, Draws, Interval, System};

use super::MOST_DIMENSIONS;
use crate::additive::{Additive, bell};
use crate::cells::real_axes;

const PROBES: usize = 256;

/// The widest σ on a circle, in laps.
const MOST_LAPS: f64 = 4.0;

/// Secants over this share of an axis see a jump too, where a derivative would not.
const SECANT: f64 = 1.0 / 16.0;

pub(crate) struct Scale {
    /// For each spread, the law of each real axis.
    pub(super) bells: Vec<Vec<Bell>>,
    real: Vec<usize>,
    /// For each real axis, by about how many σ a unit of it moves the update.
    pub(crate) gains: Vec<f64>,
}

impl Scale {
    /// If every real axis has normal noise under every outcome.
    pub(crate) fn of(system: &System, additive: &Additive, crop: &[Interval]) -> Option<Scale> {
        let real = real_axes(&system.grid);
        if !(1..=MOST_DIMENSIONS).contains(&real.len()) {
            return None;
        }
        let of_spread = |spread: &Vec<Vec<_>>| real.iter().map(|&axis| bell(&spread[axis])).collect::<Option<Vec<_>>>();
        let bells = additive.spreads.iter().map(of_spread).collect::<Option<_>>()?;
        let mut scale = Scale { bells, real, gains: Vec::new() };
        // Each lap of a circle that the noise reaches is integrated by itself.
        let winds = |(&axis, law): (&usize, &Bell)| {
            system.grid.axes()[axis].is_periodic() && law.std > MOST_LAPS * (crop[axis].high - crop[axis].low)
        };
        if scale.bells.iter().any(|bells| scale.real.iter().zip(bells).any(winds)) {
            return None;
        }
        scale.gains = scale.real.iter().map(|&axis| scale.gain(system, additive, crop, axis)).collect();
        Some(scale)
    }

    fn gain(&self, system: &System, additive: &Additive, crop: &[Interval], axis: usize) -> f64 {
        let length = crop[axis].high - crop[axis].low;
        let mut draws = Draws::new(0, 0);
        let mut point = vec![0.0; system.variables.len()];
        let mut registers = Vec::new();
        let mut squares = Vec::new();
        for _ in 0..PROBES {
            for ((x, side), own) in point.iter_mut().zip(crop).zip(system.grid.axes()) {
                *x = side.low + draws.unit() * (side.high - side.low);
                *x = if own.is_integer() { x.round() } else { *x };
            }
            system.write_action((draws.unit() * system.actions() as f64) as usize, &mut point);
            let from = crop[axis].low + draws.unit() * (1.0 - SECANT) * length;
            let mut square = 0.0;
            for outcome in &additive.outcomes {
                for (&moved, law) in self.real.iter().zip(&self.bells[outcome.spread]) {
                    let [before, after] = [from, from + SECANT * length].map(|x| {
                        point[axis] = x;
                        outcome.updates[moved].tape.evaluate(&point, &mut registers)[0]
                    });
                    square += outcome.probability * ((after - before) / (SECANT * length * law.std)).powi(2);
                }
            }
            if square.is_finite() {
                squares.push(square);
            }
        }
        // Without the largest, which may lie beside a pole.
        squares.sort_by(f64::total_cmp);
        squares.truncate(squares.len() - squares.len() / 32);
        (squares.iter().sum::<f64>() / squares.len().max(1) as f64).sqrt().max(1.0 / length)
    }

    /// The most mass that a clamp or a truncation moves in one step.
    pub(crate) fn moved(&self) -> f64 {
        self.bells.iter().map(|bells| bells.iter().map(|bell| bell.moved).sum()).fold(0.0, f64::max)
    }

    /// The largest σ of an `axis` of the grid. An integer one has none.
    pub(crate) fn widest_std(&self, axis: usize) -> f64 {
        let Some(place) = self.real.iter().position(|&real| real == axis) else { return 0.0 };
        self.bells.iter().map(|bells| bells[place].std).fold(0.0, f64::max)
    }

    /// About how many σ the image of a cell is across.
    pub(crate) fn coarseness(&self, mesh: &Grid) -> f64 {
        self.real.iter().zip(&self.gains).map(|(&axis, gain)| mesh.axes()[axis].width() * gain).fold(0.0, f64::max)
    }

    /// The coarsest mesh on which slopes pay.
    pub(crate) fn coarsest(&self) -> f64 {
        1.1 / (self.real.len().max(2) as f64).sqrt()
    }

    /// The step of the lattice, in σ. In few dimensions a finer one is cheap.
    pub(super) fn step(&self, mesh: &Grid) -> f64 {
        self.coarseness(mesh).min(1.0) * if self.real.len() <= 2 { 0.7 } else { 1.0 }
    }

    /// For each axis, the width of the tiles along a curved edge. Their error is of the first order, so it falls faster.
    pub(crate) fn tile_widths(&self, mesh: &Grid) -> Vec<f64> {
        let mut widths = vec![f64::INFINITY; mesh.axes().len()];
        for (place, &axis) in self.real.iter().enumerate() {
            let std = self.bells.iter().map(|bells| bells[place].std).fold(f64::INFINITY, f64::min);
            widths[axis] = 0.7 * std * self.coarseness(mesh).powi(2);
        }
        widths
    }
}

//! From affine pieces on the tiles to a record at each point of the lattice, one axis at a time.
//!
//! A record holds G, its gradient, the lower triangle of its Hessian, and then a bound on E V(y + w)².

use pulp::Simd;

use super::weights::{MOMENTS, Weights};
use crate::rotate::{GROUP, Lanes, Pass, Shape};

/// One array on its way through the passes.
#[derive(Clone, PartialEq)]
struct Channel {
    /// Whether it comes from the bound on V², of which no derivative is taken.
    is_square: bool,
    /// The real axes by which it has been differentiated so far, in order.
    derivatives: Vec<usize>,
    /// The real axis whose slope it still stands for.
    slope: Option<usize>,
}

/// The channels once so many of the real axes are `done`. Before any, they are V, its slopes, V² and its slopes.
fn channels(dimensions: usize, done: usize) -> Vec<Channel> {
    let mut derivatives = vec![Vec::new()];
    derivatives.extend((0..done).map(|axis| vec![axis]));
    derivatives.extend((0..done).flat_map(|later| (0..=later).map(move |earlier| vec![earlier, later])));
    let kinds = derivatives.into_iter().map(|derivatives| (false, derivatives)).chain([(true, Vec::new())]);
    let mut channels = Vec::new();
    for (is_square, derivatives) in kinds {
        for slope in [None].into_iter().chain((done..dimensions).map(Some)) {
            channels.push(Channel { is_square, derivatives: derivatives.clone(), slope });
        }
    }
    channels
}

pub(super) fn channel_count(dimensions: usize, done: usize) -> usize {
    channels(dimensions, done).len()
}

/// Some outputs of a pass that come from the same inputs.
struct Recipe {
    input: usize,
    /// The input that holds its slope along this axis, unless it is a slope itself.
    slope: Option<usize>,
    /// The output of each order of derivative by this axis.
    outputs: Vec<usize>,
}

/// The pass along one real axis.
pub(super) struct Convolution {
    weights: Weights,
    recipes: Vec<Recipe>,
    inputs: usize,
    outputs: usize,
}

impl Convolution {
    pub(super) fn new(weights: Weights, dimensions: usize, axis: usize) -> Convolution {
        let before = channels(dimensions, axis);
        let after = channels(dimensions, axis + 1);
        let mut recipes = Vec::new();
        for (input, channel) in before.iter().enumerate().filter(|(_, channel)| channel.slope != Some(axis)) {
            let tilted = Channel { slope: Some(axis), ..channel.clone() };
            let slope = before.iter().position(|other| channel.slope.is_none() && *other == tilted);
            let mut outputs = Vec::new();
            let mut derived = channel.clone();
            while let Some(output) = after.iter().position(|other| *other == derived) {
                outputs.push(output);
                derived.derivatives.push(axis);
            }
            recipes.push(Recipe { input, slope, outputs });
        }
        Convolution { weights, recipes, inputs: before.len(), outputs: after.len() }
    }

    pub(super) fn error(&self) -> f64 {
        self.weights.error
    }
}

impl Pass for Convolution {
    fn input(&self) -> Shape {
        Shape { points: self.weights.tiles, channels: self.inputs }
    }

    fn output(&self) -> Shape {
        Shape { points: self.weights.bands.len(), channels: self.outputs }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, input: &[Lanes], output: &mut [Lanes]) {
        for recipe in &self.recipes {
            match recipe.outputs[..] {
                [a] => self.follow(simd, recipe, [a], input, output),
                [a, b] => self.follow(simd, recipe, [a, b], input, output),
                [a, b, c] => self.follow(simd, recipe, [a, b, c], input, output),
                _ => unreachable!("no derivative is above the second"),
            }
        }
    }
}

impl Convolution {
    #[inline(always)]
    fn follow<S: Simd, const ORDERS: usize>(
        &self,
        simd: S,
        recipe: &Recipe,
        outputs: [usize; ORDERS],
        input: &[Lanes],
        output: &mut [Lanes],
    ) {
        let vectors = size_of::<Lanes>() / size_of::<S::f64s>();
        for (band, output) in self.weights.bands.iter().zip(output.chunks_exact_mut(self.outputs)) {
            for first in (0..vectors).step_by(GROUP) {
                let mut sums = [[simd.splat_f64s(0.0); GROUP]; ORDERS];
                for (channel, kind) in [(Some(recipe.input), 0), (recipe.slope, MOMENTS)] {
                    let Some(channel) = channel else { continue };
                    for (integrals, values) in
                        band.integrals.iter().zip(&input[channel * self.weights.tiles + band.first..])
                    {
                        let values = &S::as_simd_f64s(values).0[first..first + GROUP];
                        for order in 0..ORDERS {
                            let weight = simd.splat_f64s(integrals[kind + order]);
                            for (sum, &value) in sums[order].iter_mut().zip(values) {
                                *sum = simd.mul_add_f64s(weight, value, *sum);
                            }
                        }
                    }
                }
                for (place, sums) in outputs.into_iter().zip(sums) {
                    S::as_mut_simd_f64s(&mut output[place]).0[first..first + GROUP].copy_from_slice(&sums);
                }
            }
        }
    }
}

//! Applies one operation to every line along an axis of an array.
//!
//! It always works along the first axis, and makes that the last. After one pass for each, all are back in order.
//! Lines go side by side, so vectors reorder no sum, and every machine gets the same bits.

use pulp::Simd;
use rayon::prelude::*;

pub(crate) const WIDTH: usize = 32;

/// The vectors that are summed together, so that none waits for the last. They fill no more than the width.
pub(crate) const GROUP: usize = 4;

/// One entry of each of some lines.
pub(crate) type Lanes = [f64; WIDTH];

/// Lanes that start on a cache line, as a load that straddles two takes twice as long.
pub(crate) struct Buffer {
    numbers: Vec<f64>,
    length: usize,
}

impl Buffer {
    pub(crate) fn new(length: usize) -> Buffer {
        Buffer { numbers: vec![0.0; (length + 1) * WIDTH], length }
    }

    pub(crate) fn lanes(&mut self) -> &mut [Lanes] {
        let start = self.numbers.as_ptr().align_offset(64).min(WIDTH);
        &mut self.numbers[start..].as_chunks_mut().0[..self.length]
    }
}

/// A line has so many points, each with so many numbers.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) points: usize,
    pub(crate) channels: usize,
}

impl Shape {
    fn len(self) -> usize {
        self.points * self.channels
    }
}

pub(crate) trait Pass: Sync {
    fn input(&self) -> Shape;

    fn output(&self) -> Shape;

    /// `input` goes channel by channel, and `output` point by point. It must be `#[inline(always)]`.
    fn apply<S: Simd>(&self, simd: S, input: &[Lanes], output: &mut [Lanes]);
}

/// A pass that only turns the array.
pub(crate) struct Turn(pub(crate) Shape);

impl Pass for Turn {
    fn input(&self) -> Shape {
        self.0
    }

    fn output(&self) -> Shape {
        self.0
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, _: S, input: &[Lanes], output: &mut [Lanes]) {
        for (point, channels) in output.chunks_exact_mut(self.0.channels).enumerate() {
            for (channel, lanes) in channels.iter_mut().enumerate() {
                *lanes = input[channel * self.0.points + point];
            }
        }
    }
}

/// One call of a pass, which is compiled for each instruction set.
struct Block<'a, P> {
    pass: &'a P,
    input: &'a [Lanes],
    output: &'a mut [Lanes],
}

impl<P: Pass> pulp::WithSimd for Block<'_, P> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.pass.apply(simd, self.input, self.output);
    }
}

/// `array` has the channels of each point together.
pub(crate) fn rotate(array: &[f64], pass: &impl Pass) -> Vec<f64> {
    let (from, to) = (pass.input(), pass.output());
    let lines = array.len() / from.len();
    let mut result = vec![0.0; lines * to.len()];
    let buffers = || (Buffer::new(from.len()), Buffer::new(to.len()));
    let blocks = result.par_chunks_mut(WIDTH * to.len()).enumerate();
    let least = blocks.len().div_ceil(4 * rayon::current_num_threads());
    blocks.with_min_len(least).for_each_init(buffers, |(input, output), (block, result)| {
        let (input, output) = (input.lanes(), output.lanes());
        let count = result.len() / to.len();
        for point in 0..from.points {
            let stretch = &array[(point * lines + block * WIDTH) * from.channels..][..count * from.channels];
            for channel in 0..from.channels {
                let numbers = stretch[channel..].iter().step_by(from.channels);
                for (lane, &number) in input[channel * from.points + point].iter_mut().zip(numbers) {
                    *lane = number;
                }
            }
        }
        pulp::Arch::new().dispatch(Block { pass, input, output });
        scatter(output, result);
    });
    result
}

/// Writes each lane as a line, a few entries at a time so that those stay in the first cache.
fn scatter(output: &[Lanes], lines: &mut [f64]) {
    const STRETCH: usize = 64;
    for (number, stretch) in output.chunks(STRETCH).enumerate() {
        for (lane, line) in lines.chunks_exact_mut(output.len()).enumerate().take(WIDTH) {
            for (entry, lanes) in line[number * STRETCH..].iter_mut().zip(stretch) {
                *entry = lanes[lane];
            }
        }
    }
}

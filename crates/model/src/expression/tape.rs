//! Flat programs that evaluate expressions, at one point or along many lanes.

use std::sync::Arc;

use super::{Binary, Expr, Graph, Node, Number};
use crate::Consulted;

/// Lanes evaluated together: few enough for the registers to stay in the first cache.
const CHUNK: usize = 128;

/// A flat program that computes some expressions.
#[derive(Clone, Debug)]
pub struct Tape {
    /// Each step, with operands as positions on the tape, and the variables that it reads.
    pub(super) steps: Vec<(Node, u64)>,
    pub(super) outputs: Vec<usize>,
    consulted: Option<Arc<Consulted>>,
}

/// Working memory and results of [`Tape::evaluate_lanes`].
#[derive(Default)]
pub struct Lanes {
    shared: Vec<f64>,
    registers: Vec<[f64; CHUNK]>,
    outputs: Vec<Vec<f64>>,
}

impl Lanes {
    /// The most that [`Tape::update_lanes`] can keep its work for.
    #[doc(hidden)]
    pub const KEPT: usize = CHUNK;
}

impl Graph {
    /// Compiles `outputs`.
    pub fn tape(&self, outputs: &[Expr]) -> Tape {
        let needed = self.needed(outputs);
        let position = |expr| needed.partition_point(|&other| other < expr);
        let step = |&expr| (self.node(expr).map(|operand| Expr(position(operand) as u32)), self.reads(expr));
        Tape {
            steps: needed.iter().map(step).collect(),
            outputs: outputs.iter().map(|&expr| position(expr)).collect(),
            consulted: self.extras.consulted.clone(),
        }
    }
}

#[inline]
pub(super) fn apply<T: Number>(node: Node, variables: &[T], registers: &[T]) -> T {
    let at = |expr: Expr| registers[expr.0 as usize];
    match node {
        Node::Constant(bits) => T::constant(f64::from_bits(bits)),
        Node::Variable(index) => variables[index],
        Node::Step(step) => T::constant(step.into()),
        Node::Unary(operation, x) => T::unary(operation, at(x)),
        Node::Binary(Binary::Mul, x, y) if x == y => T::square(at(x)),
        Node::Binary(operation, x, y) => T::binary(operation, at(x), at(y)),
        Node::If(condition, x, y) => T::select(at(condition), at(x), at(y)),
        // Only a tape knows it, and only at a point.
        Node::Proposed(..) => T::constant(f64::NAN),
    }
}

impl Tape {
    /// The callable whose proposals it may read.
    #[doc(hidden)]
    pub fn consulted(&self) -> Option<&Consulted> {
        self.consulted.as_deref()
    }

    /// The same, but it finds those proposals in the places of the inputs, and not at the nearest node.
    #[doc(hidden)]
    pub fn reading_proposals(mut self) -> Tape {
        let first = self.consulted().map_or(0, |consulted| consulted.states);
        for (node, _) in &mut self.steps {
            if let Node::Proposed(input, _) = *node {
                *node = Node::Variable(first + usize::from(input));
            }
        }
        self
    }

    #[cold]
    fn proposed<T: Number>(&self, input: u8, node: T) -> T {
        let proposed =
            self.consulted().zip(node.exactly()).and_then(|(consulted, node)| consulted.at(node, input.into()));
        T::constant(proposed.unwrap_or(f64::NAN))
    }

    /// The variables that some output reads, a bit each.
    pub(crate) fn reads(&self) -> u64 {
        self.outputs.iter().fold(0, |reads, &step| reads | self.steps[step].1)
    }

    #[doc(hidden)]
    pub fn reads_step(&self) -> bool {
        self.steps.iter().any(|(node, _)| matches!(node, Node::Step(_)))
    }

    /// Sets what `step` means in its expressions.
    #[doc(hidden)]
    pub fn set_step(&mut self, step: usize) {
        for (node, _) in &mut self.steps {
            if let Node::Step(own) = node {
                *own = step as u32;
            }
        }
    }

    /// The outputs at one point. `registers` is working memory.
    pub fn evaluate<'a, T: Number>(&self, variables: &[T], registers: &'a mut Vec<T>) -> &'a [T] {
        registers.clear();
        registers.resize(self.steps.len() + self.outputs.len(), T::constant(0.0));
        self.run(variables, registers, |_| true)
    }

    /// The outputs again, after a change to only the variables in the mask `changed`.
    pub fn update<'a, T: Number>(&self, variables: &[T], changed: u64, registers: &'a mut [T]) -> &'a [T] {
        self.run(variables, registers, |reads| reads & changed != 0)
    }

    fn run<'a, T: Number>(&self, variables: &[T], registers: &'a mut [T], wanted: impl Fn(u64) -> bool) -> &'a [T] {
        for (i, &(node, reads)) in self.steps.iter().enumerate() {
            if wanted(reads) {
                registers[i] = match node {
                    Node::Proposed(input, node) => self.proposed(input, registers[node.0 as usize]),
                    _ => apply(node, variables, registers),
                };
            }
        }
        let (steps, outputs) = registers.split_at_mut(self.steps.len());
        for (output, &step) in outputs.iter_mut().zip(&self.outputs) {
            *output = steps[step];
        }
        outputs
    }

    /// Each output along `count` lanes, in which the variables from `first` on take the values in
    /// `columns` and the rest stay at `point`. Bit for bit what [`Tape::evaluate`] gives.
    pub fn evaluate_lanes<'a>(
        &self,
        point: &[f64],
        (first, columns): (usize, &[Vec<f64>]),
        count: usize,
        lanes: &'a mut Lanes,
    ) -> &'a [Vec<f64>] {
        self.run_lanes(point, (first, columns), count, lanes, |_| true)
    }

    /// The outputs along the same lanes again, after a change to only the variables in the mask `changed`.
    #[doc(hidden)]
    pub fn update_lanes<'a>(
        &self,
        point: &[f64],
        changed: u64,
        varying: (usize, &[Vec<f64>]),
        count: usize,
        lanes: &'a mut Lanes,
    ) -> &'a [Vec<f64>] {
        self.run_lanes(point, varying, count, lanes, |reads| count > Lanes::KEPT || reads & changed != 0)
    }

    fn run_lanes<'a>(
        &self,
        point: &[f64],
        (first, columns): (usize, &[Vec<f64>]),
        count: usize,
        lanes: &'a mut Lanes,
        wanted: impl Fn(u64) -> bool,
    ) -> &'a [Vec<f64>] {
        let varying = (first..first + columns.len()).fold(0, |mask, index| mask | 1 << index);
        lanes.shared.resize(self.steps.len() + self.outputs.len(), 0.0);
        lanes.registers.resize(self.steps.len(), [0.0; CHUNK]);
        lanes.outputs.resize(self.outputs.len(), Vec::new());
        lanes.outputs.iter_mut().for_each(Vec::clear);
        self.run(point, &mut lanes.shared, |reads| reads & varying == 0 && wanted(reads));
        for start in (0..count).step_by(CHUNK) {
            let length = CHUNK.min(count - start);
            for (i, &(node, reads)) in self.steps.iter().enumerate() {
                let (earlier, later) = lanes.registers.split_at_mut(i);
                let out = &mut later[0][..length];
                match node {
                    _ if !wanted(reads) || (reads & varying == 0 && start > 0) => {}
                    _ if reads & varying == 0 => out.fill(lanes.shared[i]),
                    Node::Variable(index) => out.copy_from_slice(&columns[index - first][start..start + length]),
                    Node::Proposed(input, node) => {
                        out.iter_mut()
                            .zip(earlier[node.0 as usize])
                            .for_each(|(out, node)| *out = self.proposed(input, node));
                    }
                    _ => apply_lanes(node, earlier, out),
                }
            }
            for (output, &step) in lanes.outputs.iter_mut().zip(&self.outputs) {
                output.extend_from_slice(&lanes.registers[step][..length]);
            }
        }
        &lanes.outputs
    }
}

fn apply_lanes(node: Node, registers: &[[f64; CHUNK]], out: &mut [f64]) {
    fn each(out: &mut [f64], x: &[f64], y: &[f64], f: impl Fn(f64, f64) -> f64) {
        out.iter_mut().zip(x).zip(y).for_each(|((out, &x), &y)| *out = f(x, y));
    }
    let at = |expr: Expr| &registers[expr.0 as usize];
    match node {
        Node::Binary(Binary::Add, x, y) => each(out, at(x), at(y), |x, y| x + y),
        Node::Binary(Binary::Sub, x, y) => each(out, at(x), at(y), |x, y| x - y),
        Node::Binary(Binary::Mul, x, y) => each(out, at(x), at(y), |x, y| x * y),
        Node::Binary(Binary::Div, x, y) => each(out, at(x), at(y), |x, y| x / y),
        Node::Binary(operation, x, y) => each(out, at(x), at(y), |x, y| f64::binary(operation, x, y)),
        Node::Unary(operation, x) => each(out, at(x), at(x), |x, _| f64::unary(operation, x)),
        Node::If(condition, x, y) => {
            out.iter_mut().enumerate().for_each(|(i, out)| *out = f64::select(at(condition)[i], at(x)[i], at(y)[i]));
        }
        Node::Constant(_) | Node::Variable(_) | Node::Step(_) | Node::Proposed(..) => {}
    }
}

//! Encloses each branch of an `if` only where its condition holds.
//!
//! Where a condition is undecided over a box, the tape is run once for each answer. The answer is first carried back
//! to what the condition compares, so that `if(x > 0, sqrt(x), 0)` takes no root of a negative number.

use super::tape::apply;
use super::{Binary, Expr, Node, Number, Tape, Unary};
use crate::Interval;

/// The most conditions that are told apart at once. Each doubles the work.
const MOST_DEPTH: usize = 4;

const FALSE: Interval = Interval { low: 0.0, high: 0.0 };
const TRUE: Interval = Interval { low: 1.0, high: 1.0 };

/// Working memory of [`Tape::enclose_by_cases`].
#[doc(hidden)]
#[derive(Default)]
pub struct Cases {
    values: Vec<Interval>,
    is_needed: Vec<bool>,
    /// The hull over the cases so far. It is empty before the first.
    outputs: Vec<Interval>,
}

/// No point of the box meets the conditions of a case.
struct Impossible;

#[doc(hidden)]
impl Tape {
    pub fn has_branches(&self) -> bool {
        self.steps.iter().any(|(node, _)| matches!(node, Node::If(..)))
    }

    pub fn enclose_by_cases<'a>(&self, variables: &[Interval], cases: &'a mut Cases) -> &'a [Interval] {
        cases.outputs.clear();
        self.explore(variables, &[], 0, cases);
        cases.outputs.resize(self.outputs.len(), Interval::UNDEFINED);
        &cases.outputs
    }

    /// Adds the case in which each step is `known` to lie in an interval.
    fn explore(&self, variables: &[Interval], known: &[Interval], depth: usize, cases: &mut Cases) {
        if self.run_within(variables, known, &mut cases.values).is_err() {
            return;
        }
        let condition = if depth < MOST_DEPTH { self.open_condition(cases) } else { None };
        let Some(condition) = condition else {
            let Cases { values, outputs, .. } = cases;
            if outputs.is_empty() {
                outputs.extend(self.outputs.iter().map(|&step| values[step]));
            }
            for (output, &step) in outputs.iter_mut().zip(&self.outputs) {
                *output = output.hull(values[step]);
            }
            return;
        };
        let values = cases.values.clone();
        for answer in [TRUE, FALSE] {
            if let Ok(known) = self.given(condition, answer, values.clone()) {
                self.explore(variables, &known, depth + 1, cases);
            }
        }
    }

    fn run_within(
        &self,
        variables: &[Interval],
        known: &[Interval],
        values: &mut Vec<Interval>,
    ) -> Result<(), Impossible> {
        values.clear();
        for (step, &(node, _)) in self.steps.iter().enumerate() {
            let mut value = apply(node, variables, values);
            if let Some(&known) = known.get(step) {
                narrow(&mut value, known)?;
            }
            values.push(value);
        }
        Ok(())
    }

    /// The outermost condition that the outputs depend on, and that may go either way.
    fn open_condition(&self, cases: &mut Cases) -> Option<usize> {
        let Cases { values, is_needed, .. } = cases;
        is_needed.clear();
        is_needed.resize(self.steps.len(), false);
        for &step in &self.outputs {
            is_needed[step] = true;
        }
        for (step, &(node, _)) in self.steps.iter().enumerate().rev() {
            if !is_needed[step] {
                continue;
            }
            let mut need = |operand: Expr| is_needed[operand.0 as usize] = true;
            let Node::If(Expr(condition), then, otherwise) = node else {
                node.each_operand(need);
                continue;
            };
            let condition = condition as usize;
            match values[condition] {
                TRUE => need(then),
                FALSE => need(otherwise),
                open if open.is_defined() && is_truth(self.steps[condition].0) => return Some(condition),
                _ => node.each_operand(need),
            }
        }
        None
    }

    /// The `values` of the steps, narrowed to the points at which `condition` has this `answer`.
    fn given(
        &self,
        condition: usize,
        answer: Interval,
        mut values: Vec<Interval>,
    ) -> Result<Vec<Interval>, Impossible> {
        let before = values.clone();
        values[condition] = answer;
        for step in (0..=condition).rev() {
            let value = values[step];
            if value.is_defined() && value != before[step] {
                self.carry_back(self.steps[step].0, value, &mut values)?;
            }
        }
        Ok(values)
    }

    /// Narrows the operands of a `node` whose result lies in `value`.
    fn carry_back(&self, node: Node, value: Interval, values: &mut [Interval]) -> Result<(), Impossible> {
        let at = |operand: Expr| values[operand.0 as usize];
        let up_to = |x: Interval| Interval::new(f64::NEG_INFINITY, x.high);
        let from = |x: Interval| Interval::new(x.low, f64::INFINITY);
        // Any number but 0 is true, so only a truth value is known to be 1.
        let truth = |operand: Expr, answer: Interval| {
            if answer == FALSE || is_truth(self.steps[operand.0 as usize].0) { answer } else { Interval::WHOLE }
        };
        let implied = match (node, value) {
            (Node::Binary(Binary::Less | Binary::LessEqual, x, y), TRUE) => [(x, up_to(at(y))), (y, from(at(x)))],
            (Node::Binary(Binary::Less | Binary::LessEqual, x, y), FALSE) => [(x, from(at(y))), (y, up_to(at(x)))],
            (Node::Binary(Binary::Equal, x, y), TRUE) => [(x, at(y)), (y, at(x))],
            (Node::Binary(Binary::And, x, y), TRUE) | (Node::Binary(Binary::Or, x, y), FALSE) => {
                [(x, truth(x, value)), (y, truth(y, value))]
            }
            (Node::Binary(Binary::And, x, y), FALSE) if at(x) == TRUE => [(y, FALSE); 2],
            (Node::Binary(Binary::And, x, y), FALSE) if at(y) == TRUE => [(x, FALSE); 2],
            (Node::Binary(Binary::Or, x, y), TRUE) if at(x) == FALSE => [(y, truth(y, TRUE)); 2],
            (Node::Binary(Binary::Or, x, y), TRUE) if at(y) == FALSE => [(x, truth(x, TRUE)); 2],
            (Node::Unary(Unary::Not, x), TRUE | FALSE) => [(x, truth(x, TRUE - value)); 2],
            (Node::Binary(Binary::Add, x, y), _) => [(x, value - at(y)), (y, value - at(x))],
            (Node::Binary(Binary::Sub, x, y), _) => [(x, value + at(y)), (y, at(x) - value)],
            (Node::Binary(Binary::Mul, x, y), _) => [(x, value / at(y)), (y, value / at(x))],
            (Node::Binary(Binary::Div, x, y), _) => [(x, value * at(y)); 2],
            (Node::Unary(Unary::Neg, x), _) => [(x, -value); 2],
            (Node::Unary(Unary::Abs, x), _) => [(x, with_size(at(x), value)); 2],
            (Node::Binary(Binary::Pow, x, y), _) if at(y) == Interval::constant(2.0) => {
                [(x, with_size(at(x), Interval::unary(Unary::Sqrt, value))); 2]
            }
            _ => return Ok(()),
        };
        for (operand, implied) in implied {
            narrow(&mut values[operand.0 as usize], implied)?;
        }
        Ok(())
    }
}

pub(super) fn is_truth(node: Node) -> bool {
    use Binary::{And, Equal, Less, LessEqual, Or};
    matches!(node, Node::Unary(Unary::Not, _) | Node::Binary(Less | LessEqual | Equal | And | Or, ..))
}

/// Encloses the numbers of `x` whose absolute value lies in `size`.
fn with_size(x: Interval, size: Interval) -> Interval {
    if x.low > -size.low {
        size
    } else if x.high < size.low {
        -size
    } else {
        size.hull(-size)
    }
}

/// What may have no value stays so, and an `implied` interval that is undefined says nothing.
fn narrow(value: &mut Interval, implied: Interval) -> Result<(), Impossible> {
    if value.is_defined() {
        *value = value.and(implied);
        if !value.is_defined() {
            return Err(Impossible);
        }
    }
    Ok(())
}

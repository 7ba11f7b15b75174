//! A value for each state, in double-double.

use twofloat::TwoFloat;

#[derive(Clone)]
pub(super) struct Values {
    /// The nearest doubles, and what they lack.
    pub(super) high: Vec<f64>,
    pub(super) low: Vec<f64>,
}

impl Values {
    pub(super) fn new(high: Vec<f64>) -> Values {
        Values { low: vec![0.0; high.len()], high }
    }

    pub(super) fn set(&mut self, state: usize, value: f64) {
        self.high[state] = value;
        self.low[state] = 0.0;
    }

    #[inline]
    pub(super) fn add(&mut self, state: usize, change: TwoFloat) {
        let sum = TwoFloat::new_add(self.high[state], self.low[state]) + change;
        self.high[state] = sum.hi();
        self.low[state] = sum.lo();
    }

    /// Of a move from one state to another.
    #[inline]
    pub(super) fn gain(&self, from: usize, to: usize) -> f64 {
        (self.high[to] - self.high[from]) + (self.low[to] - self.low[from])
    }

    pub(super) fn at_most(&self, state: usize) -> f64 {
        if self.low[state] < 0.0 { self.high[state].next_down() } else { self.high[state] }
    }

    pub(super) fn at_least(&self, state: usize) -> f64 {
        if self.low[state] > 0.0 { self.high[state].next_up() } else { self.high[state] }
    }
}

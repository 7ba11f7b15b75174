//! Measures how much one step changes a value, with a bound on the error of that.

use safeset_mdp::{Kernel, Live, Operator, Pass, Row, Stopped, Sweeper, Transitions, Watch};

use super::values::Values;

/// A bound on the error of the difference of two double-doubles in [0, 1], besides that of a double.
const RESOLUTION: f64 = 1e-31;

/// What a row may leave out of each entry.
const FLOOR: f64 = 1e-34;

/// The least chance of moving beside which what a trimmed row leaves out is nothing.
const LEAST_MOVING: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Precision {
    /// By the kernel, on the values' doubles.
    Kernel,
    /// By the differences of the values along each row.
    Rows,
}

/// The expected change of the value in one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Drift {
    pub(super) change: f64,
    pub(super) error: f64,
    /// The chance of moving to another state, or 1 where that is not known.
    pub(super) moving: f64,
}

/// Fills `row` with all that matters beside `floor` times its chance of moving. Returns a bound on the rest.
pub(super) fn moves(mdp: &dyn Transitions, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
    let omitted = mdp.trimmed_row(state, action, floor, row);
    let is_sticky = omitted > 0.0 && !row.iter().any(|(successor, mass)| successor != state && mass > LEAST_MOVING);
    if is_sticky { mdp.trimmed_row(state, action, 0.0, row) } else { omitted }
}

/// Its error holds for values in [0, 1].
pub(super) fn along_row(mdp: &dyn Transitions, state: usize, action: usize, values: &Values, row: &mut Row) -> Drift {
    let omitted = moves(mdp, state, action, FLOOR, row);
    let (high, low) = (values.high[state], values.low[state]);
    let mut change = 0.0;
    let mut spread = 0.0;
    let mut moving = 0.0;
    for (successor, mass) in row.iter().filter(|&(successor, _)| successor != state) {
        let term = mass * ((values.high[successor] - high) + (values.low[successor] - low));
        change += term;
        spread += term.abs();
        moving += mass;
    }
    // The roundings include those of the masses, from decimals or counts. The last term covers underflow.
    let roundings = (row.iter().len() + 8) as f64;
    let error = roundings * (0.6 * f64::EPSILON * spread + 1e10 * Row::LEAST_MASS) + RESOLUTION * moving + omitted;
    Drift { change, error: error + mdp.mass_error() * spread, moving }
}

#[derive(Clone, Copy)]
pub(super) struct Gauge<'a, 'm> {
    pub(super) sweeper: &'a Sweeper<'m>,
    pub(super) watch: &'a Watch<'a>,
    pub(super) precision: Precision,
}

/// The drifts of one state's actions.
#[derive(Default)]
pub(super) struct Fan {
    row: Row,
    means: Vec<f64>,
    /// An action that is sure to lose more than the kernel's rounding has none.
    pub(super) drifts: Vec<Option<Drift>>,
}

impl Fan {
    /// Of every action, without the kernel.
    pub(super) fn list(&mut self, mdp: &dyn Transitions, state: usize, values: &Values) {
        self.drifts.clear();
        for action in 0..mdp.actions(state) {
            self.drifts.push(Some(along_row(mdp, state, action, values, &mut self.row)));
        }
    }
}

impl Gauge<'_, '_> {
    /// The error of the kernel's drift, which also ignores the low part of each value.
    fn rounding(self) -> f64 {
        self.sweeper.mdp.rounding() + 2.0 * f64::EPSILON
    }

    /// At each of `states`, under `policy`.
    pub(super) fn under(self, states: &[u32], policy: &[u32], values: &Values) -> Result<Vec<Drift>, Stopped> {
        let mut drifts = vec![Drift::default(); states.len()];
        match self.precision {
            Precision::Kernel => {
                let error = self.rounding();
                let means = means(self.sweeper, states, policy, &values.high, self.watch);
                for ((&state, mean), drift) in states.iter().zip(means).zip(&mut drifts) {
                    *drift = Drift { change: mean - values.high[state as usize], error, moving: 1.0 };
                }
            }
            Precision::Rows => self.sweeper.kernels.fill(states, &mut drifts, |_, states, drifts| {
                let mut row = Row::default();
                for (&state, drift) in states.iter().zip(drifts).take_while(|_| self.watch.check().is_ok()) {
                    *drift =
                        along_row(self.sweeper.mdp, state as usize, policy[state as usize] as usize, values, &mut row);
                }
            }),
        }
        self.watch.check().map(|()| drifts)
    }

    /// What `judge` makes of the actions of each of `states`.
    pub(super) fn survey<T: Send + Clone + Default>(
        self,
        states: &[u32],
        values: &Values,
        judge: impl Fn(usize, &Fan) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let rounding = self.rounding();
        let kernels = self.sweeper.ready_for(Pass::over(states, self.watch).reading(&values.high));
        let mut verdicts = vec![T::default(); states.len()];
        kernels.fill(states, &mut verdicts, |kernel, states, verdicts| {
            let mut fan = Fan::default();
            for (&state, verdict) in states.iter().zip(verdicts).take_while(|_| self.watch.check().is_ok()) {
                self.spread(&mut **kernel, state as usize, values, rounding, &mut fan);
                *verdict = judge(state as usize, &fan);
            }
        });
        self.watch.check().map(|()| verdicts)
    }

    fn spread(self, kernel: &mut dyn Kernel, state: usize, values: &Values, error: f64, fan: &mut Fan) {
        kernel.expectations(state, Live::All, &values.high, &mut fan.means);
        fan.drifts.clear();
        for (action, mean) in fan.means.iter().enumerate() {
            let change = mean - values.high[state];
            fan.drifts.push(match self.precision {
                Precision::Kernel => Some(Drift { change, error, moving: 1.0 }),
                Precision::Rows if change < -2.0 * error => None,
                Precision::Rows => Some(along_row(self.sweeper.mdp, state, action, values, &mut fan.row)),
            });
        }
    }
}

/// The expectation of `values` at each of `states`, under `policy`.
pub(super) fn means(sweeper: &Sweeper, states: &[u32], policy: &[u32], values: &[f64], watch: &Watch) -> Vec<f64> {
    let mut means = vec![0.0; states.len()];
    let kernels = sweeper.ready_for(Pass::over(states, watch).following(values, policy));
    kernels.fill(states, &mut means, |kernel, states, means| kernel.follow(states, policy, values, means));
    means
}

//! The `exact` abstraction where, beside one added density, the noises have a few cases: a lost packet, or a change of
//! mode.
//!
//! Each case is a model with that density alone, and a row is their mixture.

mod kernel;

use safeset_mdp::{Kernel, Row, Transitions, Watch};
use safeset_model::{Noise, Outcomes, System};

use super::{ENDLESS, Shifted};
use crate::frame::Frame;
use crate::{Rows, Size};
use kernel::Mixing;

/// With more, a product of factors is quicker.
const MOST_CASES: usize = 8;

struct Case<T> {
    weight: f64,
    own: T,
}

pub(crate) struct Mixture<'a> {
    frame: Frame<'a>,
    cases: Vec<Case<Shifted<'a>>>,
}

/// Those of the noises that are listed, or only compared with constants.
fn cases(system: &System) -> Option<Outcomes> {
    let mut graph = system.graph.clone();
    let read = system.next.iter().fold(0, |read, &next| read | graph.reads(next));
    let mut all = Outcomes::certain();
    for noise in system.noises.iter().filter(|noise| noise.variables() & read != 0) {
        let own = match noise {
            Noise::Discrete(outcomes) => outcomes.clone(),
            Noise::Continuous(variable, law) => {
                let Some(thresholds) = graph.thresholds(&system.next, *variable, u64::MAX) else { continue };
                let thresholds = thresholds.iter().map(|&own| graph.value(own)).collect::<Option<_>>()?;
                Outcomes::of_cases(*variable, law, thresholds)
            }
        };
        if all.weights.len() * own.weights.len() > MOST_CASES {
            return None;
        }
        all = all.times(&own);
    }
    Some(all)
}

impl<'a> Mixture<'a> {
    /// Gives `None` unless the system has this structure.
    pub(crate) fn new(frame: Frame<'a>) -> Option<Self> {
        let outcomes = cases(frame.system)?;
        let total: f64 = outcomes.weights.iter().sum();
        let case = |(outcome, weight): (usize, &f64)| {
            let own = Shifted::exact(frame, &outcomes.row(outcome))?;
            Some(Case { weight: (weight / total).max(Row::LEAST_MASS), own })
        };
        Some(Mixture { frame, cases: outcomes.weights.iter().enumerate().map(case).collect::<Option<_>>()? })
    }

    /// Given that of the `product`.
    pub(crate) fn size(&self, product: Size) -> Size {
        let mut size = Size { sweep: 0.0, least_bytes: 0.0, stored_bytes: 0.0, ..product };
        for Case { own, .. } in &self.cases {
            let part = own.size(product.pairs, own.patterns.width as f64);
            size.sweep += part.sweep;
            size.least_bytes += part.least_bytes;
            size.stored_bytes += part.stored_bytes;
        }
        size
    }

    /// As [`Shifted::prepare`].
    pub(crate) fn prepare(mut self, rows: Rows, watch: &Watch) -> Option<Self> {
        for case in &mut self.cases {
            case.own.landings.prepare(rows, watch)?;
        }
        Some(self)
    }

    /// Mixes what `fill` makes of each case. Returns the most that it has left out of any.
    fn mix(&self, state: usize, row: &mut Row, fill: impl Fn(&Shifted, &mut Row) -> f64) -> f64 {
        if crate::absorbed(self.frame, state, row) {
            return 0.0;
        }
        let (mut part, mut omitted) = (Row::default(), 0.0);
        for Case { weight, own } in &self.cases {
            part.clear();
            omitted = fill(own, &mut part).max(omitted);
            for (successor, mass) in part.iter() {
                row.push(successor, weight * mass);
            }
        }
        row.normalise();
        omitted
    }
}

impl Transitions for Mixture<'_> {
    fn states(&self) -> usize {
        self.frame.states()
    }

    fn actions(&self, state: usize) -> usize {
        self.frame.actions(state)
    }

    fn row(&self, state: usize, action: usize, row: &mut Row) {
        self.mix(state, row, |own, part| {
            own.fill(state, action, ENDLESS, part);
            0.0
        });
    }

    fn trimmed_row(&self, state: usize, action: usize, floor: f64, row: &mut Row) -> f64 {
        if floor == 0.0 {
            self.row(state, action, row);
            return 0.0;
        }
        self.mix(state, row, |own, part| own.fill_trimmed(state, action, part))
    }

    fn rounding(&self) -> f64 {
        let worst = self.cases.iter().map(|case| case.own.rounding).fold(0.0, f64::max);
        worst + 2.0 * Row::rounding(self.cases.len())
    }

    fn structure(&self) -> &'static str {
        "mixture"
    }

    fn kernel(&self) -> Box<dyn Kernel + '_> {
        Box::new(Mixing::new(self))
    }
}

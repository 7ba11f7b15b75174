//! Chooses how a policy's equations are solved, and takes a stronger method when one stalls.

use super::allowance::{Allowance, Costs, Setback};
use super::frontal::{Analysis, Factors};
use super::gauge::Gauge;
use super::krylov::{self, Pace};
use super::values::Values;

/// The least moves that a factorisation keeps, as shares of a state's largest. The others only slow its refinement.
const FLOORS: [f64; 4] = [1e-6, 1e-13, 1e-22, 0.0];

/// Up to so many entries of a row, a factorisation is worked out before any other method is tried.
const SPARSE_ROW: f64 = 100.0;

/// It is then taken if it costs no more than so many passes over the rows.
const CHEAP: f64 = 500.0;

/// The share of the work that is left which one factorisation may take.
const SHARE: f64 = 0.25;

/// The equations of some states under a policy, in which the other states keep their values.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a, 'm> {
    pub(super) gauge: Gauge<'a, 'm>,
    pub(super) states: &'a [u32],
    pub(super) policy: &'a [u32],
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// A factorisation if it is cheap, and else the next.
    Untried,
    /// For as long as it is quick.
    Krylov,
    /// With this of the floors.
    Factorise(usize),
    /// For as long as it gets anywhere, as no factorisation fits.
    KrylovAlone,
}

/// A factorisation, and the states and actions that it is of.
struct Factorised {
    states: Vec<u32>,
    actions: Vec<u32>,
    factors: Factors,
}

pub(super) struct Corrector {
    method: Method,
    factorised: Option<Factorised>,
    /// The least miss of the equations in hand, and the corrections since that was clearly lowered.
    least_miss: f64,
    idle: usize,
}

impl Corrector {
    pub(super) fn new(costs: Costs) -> Corrector {
        let method = if costs.bulk <= SPARSE_ROW { Method::Untried } else { Method::Krylov };
        Corrector { method, factorised: None, least_miss: f64::INFINITY, idle: 0 }
    }

    /// Turns to other equations.
    pub(super) fn begin(&mut self) {
        self.least_miss = f64::INFINITY;
        self.idle = 0;
    }

    /// For when the rows themselves have changed.
    pub(super) fn forget(&mut self) {
        self.factorised = None;
    }

    /// Whether a further correction costs little beside the first.
    pub(super) fn is_factorised(&self) -> bool {
        matches!(self.method, Method::Factorise(_))
    }

    /// Given the largest `miss` that is left. Where exits are very rare, a good correction can raise that at first.
    pub(super) fn has_stalled(&mut self, miss: f64) -> bool {
        let patience = if self.method == Method::KrylovAlone { 16 } else { 3 };
        self.idle += 1;
        if miss < self.least_miss / 4.0 {
            self.least_miss = miss;
            self.idle = 0;
        }
        self.idle >= patience || !miss.is_finite()
    }

    pub(super) fn escalate(&mut self) -> Result<(), Setback> {
        self.begin();
        let is_whole = self.factorised.as_ref().is_some_and(|own| own.factors.is_whole);
        self.factorised = None;
        self.method = match self.method {
            Method::Untried | Method::Krylov => Method::Factorise(0),
            Method::Factorise(floor) if floor + 1 < FLOORS.len() && !is_whole => Method::Factorise(floor + 1),
            Method::Factorise(_) | Method::KrylovAlone => return Err(Setback::Stalled),
        };
        Ok(())
    }

    /// Adds to `values` what removes the `misses` of the equations, but for a share that is small `enough`.
    pub(super) fn correct(
        &mut self,
        chain: Chain,
        mut misses: Vec<f64>,
        enough: f64,
        values: &mut Values,
        allowance: &mut Allowance,
    ) -> Result<(), Setback> {
        self.prepare(chain, allowance)?;
        if let Some(Factorised { factors, .. }) = &self.factorised {
            allowance.spend(factors.work_of_solving())?;
            factors.solve(&mut misses);
            for (&state, change) in chain.states.iter().zip(misses) {
                values.add(state as usize, change.into());
            }
            return Ok(());
        }
        let pace = krylov::correct(chain, misses, enough, values, allowance)?;
        if pace == Pace::Slow && self.method == Method::Krylov {
            return self.escalate();
        }
        Ok(())
    }

    /// Factorises the chain, if that is the method and it fits.
    fn prepare(&mut self, chain: Chain, allowance: &mut Allowance) -> Result<(), Setback> {
        let (floor, most_work, otherwise) = match self.method {
            Method::Untried => (0, CHEAP * allowance.costs.rows(), Method::Krylov),
            Method::Factorise(floor) => (floor, f64::INFINITY, Method::KrylovAlone),
            Method::Krylov | Method::KrylovAlone => return Ok(()),
        };
        let actions: Vec<u32> = chain.states.iter().map(|&state| chain.policy[state as usize]).collect();
        if self.factorised.as_ref().is_some_and(|own| own.states == chain.states && own.actions == actions) {
            return Ok(());
        }
        self.factorised = None;
        self.method = otherwise;
        if !allowance.costs.affords_rows() {
            return Ok(());
        }
        allowance.spend(4.0 * allowance.costs.rows())?;
        let most_work = most_work.min(SHARE * allowance.work);
        let Some(analysis) = Analysis::of(chain, FLOORS[floor], most_work)? else { return Ok(()) };
        allowance.spend(analysis.work)?;
        let factors = analysis.factorise(allowance.watch)?;
        self.factorised = Some(Factorised { states: chain.states.to_vec(), actions, factors });
        self.method = Method::Factorise(floor);
        Ok(())
    }
}

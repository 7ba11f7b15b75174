//! Bounds for slowly mixing models: policy iteration in which each policy's equations are solved, and not swept.
//!
//! Values are kept in double-double, and corrected in doubles. Where a step changes a value by less than a double
//! resolves, the checks of [`crate::bracket`] take the form Σ p·(V(s′) − V(s)), in which a plateau costs no digits.

mod allowance;
mod contest;
mod correct;
mod frontal;
mod gauge;
mod krylov;
mod search;
mod values;
mod vector;

use safeset_mdp::Bound;

use crate::bracket::{Bracket, Halt};
pub(crate) use allowance::Costs;
use allowance::{Allowance, Setback};
pub use contest::{Contest, Contested};
use gauge::Precision;
use search::{Aim, Search};

/// Tries to close the bracket, from these `values` and this `policy`. Whatever it proves on the way is kept.
pub(crate) fn close(bracket: &mut Bracket, values: Vec<f64>, policy: Vec<u32>, costs: Costs) -> Result<(), Halt> {
    let allowance = Allowance::new(costs, bracket.sweeps, bracket.watch);
    let mut search = Search::new(bracket.sweeper, values, policy, allowance, bracket.tolerance);
    for precision in [Precision::Kernel, Precision::Rows] {
        let is_worth_trying = match precision {
            Precision::Kernel => !costs.has_short_rows(),
            Precision::Rows => costs.affords_rows(),
        };
        if is_worth_trying && !bracket.is_closed() {
            search.start(precision);
            let is_last = precision == Precision::Rows || !costs.affords_rows();
            let outcome = prove(bracket, &mut search, is_last);
            bracket.sweeps = search.allowance.sweeps;
            if let Err(Setback::Stopped) = outcome {
                return Err(Halt::Time);
            }
        }
    }
    Ok(())
}

/// Finds the best values, and a bound on each side of them. Unless this `is_last` try, it ends as soon as they are
/// seen to be too far apart.
fn prove(bracket: &mut Bracket, search: &mut Search, is_last: bool) -> Result<(), Setback> {
    let states = bracket.undecided.clone();
    let optimised = search.optimise(&states, Aim::Value, f64::INFINITY);
    if let Err(Setback::Spent) = optimised {
        // Any policy has a lower bound, and the best so far is worth keeping.
        search.allowance.extend();
    }
    let best = search.checkpoint();
    for bound in [Bound::Lower, Bound::Upper] {
        let furthest = if is_last { f64::INFINITY } else { bracket.tolerance / 2.0 };
        let outcome = search.find_bound(&states, bound, furthest);
        match (outcome, bound) {
            (Ok(true), Bound::Lower) => bracket.accept_lower(|state| search.values.at_most(state), &search.policy),
            (Ok(true), Bound::Upper) => bracket.accept_upper(|state| search.values.at_least(state)),
            _ => {}
        }
        search.restore(&best);
        outcome?;
        optimised?;
    }
    Ok(())
}

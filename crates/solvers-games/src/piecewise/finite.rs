//! A finite horizon. Each step bounds the one before it, so nothing is left to check.

use safeset_mdp::Stopped;

use super::backup::Backups;
use super::{Pieces, Proven, Scheme};

/// From the pieces that the two bounds start with.
pub(super) fn solve<S: Scheme<D>, const D: usize>(
    mut lower: Backups<S, D>,
    mut upper: Backups<S, D>,
    steps: usize,
    allowance: f64,
) -> Result<Proven<D>, Stopped> {
    // Without it a filter could permit nothing but the policy's own action.
    let slack = allowance / steps.max(1) as f64;

    let mut later = None;
    let mut policy = Vec::new();
    let mut permitted = Vec::new();
    for step in (0..steps).rev() {
        if step == 0 {
            later = Some(Pieces { lower: lower.pieces.clone(), upper: upper.pieces.clone() });
        }
        permitted.push(lower.survey(|visit, own| {
            let mut best = visit.best(visit.under(own.action), slack);
            best.piece = best.piece.lowered(slack);
            best
        })?);
        policy.push(lower.policy.clone());
        upper.sweep(None, |visit, _| visit.cover())?;
    }
    policy.reverse();
    permitted.reverse();
    if steps == 0 {
        policy.push(lower.policy);
    }
    let now = Pieces { lower: lower.pieces, upper: upper.pieces };
    Ok(Proven { later: later.unwrap_or_else(|| now.clone()), now, policy, permitted, sweeps: steps as u64 })
}

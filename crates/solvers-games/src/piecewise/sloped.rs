//! No horizon, and pieces with slopes.
//!
//! A backup of affine pieces is not monotone, and a run can last for thousands of steps. So each bound is first sought
//! freely, a small margin to its own side, and then checked as it stands. Only the check is a proof.

use safeset_mdp::{Bound, Stopped};

use super::anderson::Anderson;
use super::backup::{Backups, Choice, Visit};
use super::settling::WINDOW;
use super::{Care, Piece, Scheme};

/// The margin is lost at each step. This many of them cost the allowance.
const USUAL_STEPS: f64 = 250.0;

/// The sweeps of the check after which its margin doubles.
const PATIENCE: u64 = 16;

pub(super) fn solve<S: Scheme<D>, const D: usize>(backups: &mut Backups<S, D>, care: Care) -> Result<(), Stopped> {
    let margin = care.allowance / USUAL_STEPS;
    seek(backups, margin, care)?;
    prove(backups, margin)
}

/// Whether the actions may still change. Near the end they would only flicker, and keep the pieces from settling.
#[derive(Clone, Copy, PartialEq)]
enum Actions {
    Free,
    Frozen,
}

/// Rounds of one sweep over every action and some that follow the policy, with an extrapolation after each.
fn seek<S: Scheme<D>, const D: usize>(backups: &mut Backups<S, D>, margin: f64, care: Care) -> Result<(), Stopped> {
    let bound = backups.bound;
    let mut anderson = Anderson::default();
    let mut actions = Actions::Free;
    let mut calm_rounds = 0;
    for _ in 0..care.most_sweeps / WINDOW {
        let before = backups.numbers();
        backups.sweep(None, |visit, own| aside(searched(visit, own, bound, actions), bound, margin))?;
        for _ in 1..WINDOW {
            backups.sweep(None, |visit, own| aside(followed(visit, own), bound, margin))?;
        }
        let after = backups.numbers();
        let changes = before.iter().zip(&after).map(|(before, after)| (after - before).abs());
        let has_settled = changes.fold(0.0, f64::max) < margin;
        if actions == Actions::Frozen && (has_settled || calm_rounds == PATIENCE) {
            break;
        }
        let next = anderson.next(&before, after);
        let centres = before.iter().zip(&next).step_by(1 + D);
        let moved = centres.map(|(before, next)| (next - before).abs()).sum::<f64>() * (1 + D) as f64;
        let is_calm = moved <= care.allowance / 4.0 * before.len() as f64;
        calm_rounds = if is_calm { calm_rounds + 1 } else { 0 };
        if calm_rounds == 3 {
            actions = Actions::Frozen;
        }
        backups.set_numbers(&next);
    }
    Ok(())
}

fn searched<S: Scheme<D>, const D: usize>(
    visit: &mut Visit<S, D>,
    own: Choice<D>,
    bound: Bound,
    actions: Actions,
) -> Choice<D> {
    let kept = visit.under(own.action);
    match (bound, actions) {
        (Bound::Lower, Actions::Free) => visit.best(kept, 0.0),
        (Bound::Lower, Actions::Frozen) => kept,
        (Bound::Upper, Actions::Free) => visit.cover(),
        (Bound::Upper, Actions::Frozen) => {
            visit.best(kept, f64::INFINITY);
            visit.raised(kept)
        }
    }
}

/// The backup under a state's own action, raised by as much as it last had to be.
fn followed<S: Scheme<D>, const D: usize>(visit: &mut Visit<S, D>, own: Choice<D>) -> Choice<D> {
    let mut piece = visit.under(own.action).piece;
    piece.centre += own.raise;
    Choice { piece, ..own }
}

/// A `margin` further to the bound's side.
fn aside<const D: usize>(choice: Choice<D>, bound: Bound, margin: f64) -> Choice<D> {
    let piece = match bound {
        // Not `lowered` alone, which would let a piece of exactly 1 pass.
        Bound::Lower => Piece { centre: choice.piece.centre - margin, ..choice.piece }.lowered(0.0),
        Bound::Upper => choice.piece.raised(margin),
    };
    Choice { piece, ..choice }
}

/// Moves pieces to their side until each is trivial, or strictly beyond its backup everywhere in its cell.
///
/// Then max(L, 0) is a submartingale under the policy, and min(U, 1) a supermartingale under any. Each moves by at least
/// a fixed amount wherever it is not trivial, so a run that goes on for ever ends up where L ≤ 0, or U ≥ 1.
///
/// A piece that fails is put a margin beyond its backup. The margin grows, so at worst all end up trivial.
fn prove<S: Scheme<D>, const D: usize>(backups: &mut Backups<S, D>, mut margin: f64) -> Result<(), Stopped> {
    let bound = backups.bound;
    let trivial = if bound == Bound::Lower { Piece::ZERO } else { Piece::ONE };
    for number in 1u64.. {
        let has_failed = backups.sweep(Some(trivial), |visit, own| match objection(visit, own, bound) {
            Some(choice) => aside(choice, bound, margin),
            None => own,
        })?;
        if !has_failed {
            break;
        }
        if number.is_multiple_of(PATIENCE) {
            margin *= 2.0;
        }
    }
    Ok(())
}

/// Unless a state's piece passes the check, one that would, and whose centre is no nearer the truth.
fn objection<S: Scheme<D>, const D: usize>(visit: &mut Visit<S, D>, own: Choice<D>, bound: Bound) -> Option<Choice<D>> {
    let mut next = visit.under(own.action);
    match bound {
        Bound::Lower if own.piece.excess_over(&next.piece) < 0.0 => return None,
        Bound::Lower => next.piece.centre = next.piece.centre.min(own.piece.centre),
        Bound::Upper => {
            visit.best(next, f64::INFINITY);
            if visit.excess_over(&own.piece) < 0.0 {
                return None;
            }
            next = visit.raised(next);
            next.piece.centre = next.piece.centre.max(own.piece.centre);
        }
    }
    Some(next)
}

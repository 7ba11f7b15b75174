//! No horizon, and pieces with slopes.
//!
//! A backup of affine pieces is not monotone. Each one from an upper bound is an upper bound all the same, as the
//! true operator is monotone. The lower bound is first sought freely, and then checked as it stands.

use safeset_mdp::Stopped;

use super::backup::{Backups, Choice};
use super::settling::{WINDOW, settle};
use super::{Care, Piece, Scheme};

/// The sweeps of the check after which its margin doubles.
const PATIENCE: u64 = 16;

pub(super) fn solve<S: Scheme<D>, const D: usize>(
    lower: &mut Backups<S, D>,
    upper: &mut Backups<S, D>,
    care: Care,
) -> Result<(), Stopped> {
    settle(upper, care, |upper, _| {
        upper.sweep(None, |visit, own| {
            let next = visit.cover();
            if next.piece.centre < own.piece.centre { next } else { own }
        })
    })?;
    // The margin is lost at each step of a run, which lasts for about as long as a bound takes to settle.
    let margin = care.allowance / upper.sweeps.max(100) as f64;
    settle(lower, care, |lower, number| seek(lower, number, margin))?;
    prove(lower, margin)
}

/// Most sweeps only follow the policy.
fn seek<S: Scheme<D>, const D: usize>(lower: &mut Backups<S, D>, number: u64, margin: f64) -> Result<bool, Stopped> {
    let is_thorough = number % (WINDOW / 2) == WINDOW / 2 - 1 || number == 0;
    let has_changed = lower.sweep(None, |visit, own| {
        let followed = visit.under(own.action);
        let next = if is_thorough || own.piece == Piece::ZERO { visit.best(followed, 0.0) } else { followed };
        Choice { piece: next.piece.lowered(margin), ..next }
    })?;
    Ok(has_changed || !is_thorough)
}

/// Lowers pieces until each is 0, or strictly below its own backup everywhere in its cell.
///
/// Then L is a submartingale under the policy that gains at each step at which it is positive. It is bounded, so no
/// run can go on for ever, and the policy succeeds with a probability of at least L.
///
/// A piece that fails is put a margin below its backup. The margin grows, so at worst all end at 0.
fn prove<S: Scheme<D>, const D: usize>(lower: &mut Backups<S, D>, mut margin: f64) -> Result<(), Stopped> {
    for number in 1u64.. {
        let has_failed = lower.sweep(Some(Piece::ZERO), |visit, own| {
            let followed = visit.under(own.action);
            if own.piece.excess_over(&followed.piece) < 0.0 {
                return own;
            }
            let centre = followed.piece.centre.min(own.piece.centre) - margin;
            Choice { piece: Piece { centre, ..followed.piece }.lowered(0.0), ..own }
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

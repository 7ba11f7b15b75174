//! When further sweeps are not worth their time. No proof rests on it.

use safeset_mdp::Stopped;

use super::backup::Backups;
use super::{Care, Scheme};

/// The sweeps over which a change is measured.
pub(super) const WINDOW: u64 = 8;

/// Calls `sweep` with 0, 1, 2 and so on, until it says that nothing can change, or until the mean of the pieces seems
/// to have less than the allowance to go.
pub(super) fn settle<S: Scheme<D>, const D: usize>(
    backups: &mut Backups<S, D>,
    care: Care,
    mut sweep: impl FnMut(&mut Backups<S, D>, u64) -> Result<bool, Stopped>,
) -> Result<(), Stopped> {
    let mut mean = backups.mean();
    let mut earlier_move = 0.0;
    for window in 1..=care.most_sweeps / WINDOW {
        for number in (window - 1) * WINDOW..window * WINDOW {
            if !sweep(backups, number)? {
                return Ok(());
            }
        }
        let later_move = (backups.mean() - mean).abs();
        mean = backups.mean();
        let windows_left = (care.most_sweeps / WINDOW - window) as f64;
        let geometric =
            if later_move < earlier_move { later_move / (earlier_move - later_move) } else { f64::INFINITY };
        // A slow change can hide beneath a quick one, so it is taken to last for at least half as long again.
        let windows = geometric.max(window as f64 / 2.0).min(windows_left);
        if window > 1 && later_move * windows < care.allowance {
            break;
        }
        earlier_move = later_move;
    }
    Ok(())
}

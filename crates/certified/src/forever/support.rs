//! The cells whose bound is 0 or 1, decided by support alone.

use safeset_mdp::{Eroded, StateSet, Stopped, Verdict, Watch, erode};

use crate::game::Side;
use crate::kernel::Pick::{Greatest, Least};

/// The largest set of the won states and some of `open` that can be kept whatever the noise does.
fn invariant(side: &Side, open: &StateSet, policy: &mut [u32], watch: &Watch) -> Result<StateSet, Stopped> {
    let mut set = open.or(&side.won);
    policy.fill(0);
    erode(
        side.workers,
        None,
        open.list(),
        Eroded { set: &mut set, witnesses: policy },
        watch,
        |kernel, cell, witness, set| {
            Verdict::stays_by(kernel.find(cell, witness..side.actions, (Least, side.pick), set, true))
        },
    )?;
    Ok(set)
}

/// The states from which success is certain, with actions that make it so.
pub(super) fn sure(side: &Side, policy: &mut [u32], watch: &Watch) -> Result<StateSet, Stopped> {
    let mut closed = invariant(side, &side.running, policy, watch)?;
    if !side.reach_avoid {
        return Ok(closed);
    }
    // To arrive surely, a cell needs an action that stays, and some noise that takes all of it closer.
    loop {
        let mut away = side.won.complement();
        erode(
            side.workers,
            None,
            closed.without(&side.won).list(),
            Eroded { set: &mut away, witnesses: policy },
            watch,
            |kernel, cell, _, away| {
                let mut from = 0;
                Verdict::leaves_by(loop {
                    match kernel.find(cell, from..side.actions, (Greatest, side.pick), away, false) {
                        Some(action)
                            if kernel.find(cell, action..action + 1, (Least, side.pick), &closed, true).is_none() =>
                        {
                            from = action + 1
                        }
                        found => break found,
                    }
                })
            },
        )?;
        let arriving = away.complement();
        if arriving == closed {
            return Ok(closed);
        }
        closed = invariant(side, &arriving.without(&side.won), policy, watch)?;
    }
}

/// `goal`, and the cells from which some path leads to it. All others have a bound of 0.
pub(super) fn reaching(side: &Side, goal: &StateSet, watch: &Watch) -> Result<StateSet, Stopped> {
    let mut away = goal.complement();
    let eroded = Eroded { set: &mut away, witnesses: &mut vec![0; side.states] };
    erode(side.workers, None, side.running.without(goal).list(), eroded, watch, |kernel, cell, _, away| {
        Verdict::leaves_by(kernel.find(cell, 0..side.actions, (Greatest, Greatest), away, false))
    })?;
    Ok(away.complement())
}

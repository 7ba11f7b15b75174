//! Runs HiGHS under a watch.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, Model, SolvedModel};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, kHighsCallbackSimplexInterrupt};
use safeset_mdp::Watch;

use crate::bracket::Halt;

pub(super) fn stuck(cause: impl std::fmt::Debug) -> Halt {
    Halt::Stuck(format!("HiGHS could not solve the program ({cause:?}); use `auto`"))
}

/// Chooses the simplex method on one thread, within the time that remains.
pub(super) fn configure(model: &mut Model, watch: &Watch) {
    model.set_option("threads", 1);
    model.set_option("solver", "simplex");
    if let Some(seconds) = watch.remaining() {
        model.set_option("time_limit", seconds);
    }
}

/// Solves `model` to optimality, unless it is cancelled.
pub(super) fn solve(mut model: Model, watch: &Watch) -> Result<SolvedModel, Halt> {
    // SAFETY: the model is alive. HiGHS calls back only while it solves, and each solve starts here, with a watch that
    // outlives it.
    unsafe {
        let watch = std::ptr::from_ref(watch).cast_mut().cast();
        highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(interrupt_if_cancelled), watch);
        highs_sys::Highs_startCallback(model.as_mut_ptr(), kHighsCallbackSimplexInterrupt);
    }
    let solved = model.try_solve().map_err(stuck)?;
    match solved.status() {
        HighsModelStatus::Optimal => Ok(solved),
        HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => Err(Halt::Time),
        status => Err(stuck(status)),
    }
}

unsafe extern "C" fn interrupt_if_cancelled(
    _kind: c_int,
    _message: *const c_char,
    _progress: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: `watch` is the one that `solve` gave, and `reply` is null or HiGHS's own.
    let (watch, reply) = unsafe { (&*watch.cast::<Watch>(), reply.as_mut()) };
    if let Some(reply) = reply {
        reply.user_interrupt = c_int::from(watch.check_cancelled().is_err());
    }
}

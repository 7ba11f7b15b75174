//! The Bellman operator, under every iteration and every graph pass.

use crate::{Kernel, Transitions, Workers};

/// The Bellman operator of a model, with a kernel for each thread.
///
/// For plain rows it is a [`Sweeper`]. Where there is an opponent, each bound has an operator of its own, in whose
/// kernel the opponent has already replied.
#[doc(hidden)]
pub trait Operator: Sync {
    type Kernel: Kernel + ?Sized;

    fn states(&self) -> usize;

    fn kernels(&self) -> &Workers<'_, Box<Self::Kernel>>;

    /// The rows behind it, if there are any. They let a graph pass list predecessors.
    fn rows(&self) -> Option<&dyn Transitions>;
}

/// An MDP with a kernel for each thread.
pub struct Sweeper<'a> {
    /// The MDP.
    pub mdp: &'a dyn Transitions,
    /// Its kernels.
    pub kernels: Workers<'a, Box<dyn Kernel + 'a>>,
}

impl<'a> Sweeper<'a> {
    /// Prepares to sweep over `mdp`.
    pub fn new(mdp: &'a dyn Transitions) -> Self {
        Sweeper { mdp, kernels: Workers::new(|| mdp.kernel()) }
    }
}

impl<'a> Operator for Sweeper<'a> {
    type Kernel = dyn Kernel + 'a;

    fn states(&self) -> usize {
        self.mdp.states()
    }

    fn kernels(&self) -> &Workers<'_, Box<Self::Kernel>> {
        &self.kernels
    }

    fn rows(&self) -> Option<&dyn Transitions> {
        Some(self.mdp)
    }
}

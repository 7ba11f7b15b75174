//! Everything that decides how a system becomes an MDP.

/// How the noise becomes probabilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The paper's: frequencies of nearest nodes over Monte Carlo draws.
    Sampled {
        /// The number of joint draws.
        samples: usize,
        /// Their seed.
        seed: u64,
        /// Whether each state and action has draws of its own.
        per_pair: bool,
    },
    /// The noise integrated over each cell.
    Exact,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    Nearest,
    Linear,
}

/// How the draws are laid out.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Design {
    Random,
    Stratified,
}

/// A [`Kind`], with the settings that it has no room for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub kind: Kind,
    pub rounding: Rounding,
    pub design: Design,
    /// What one expectation may be out by, in roundings of 1, where a long horizon leaves so little that it may rule out
    /// a shortcut.
    pub most_roundings: Option<u32>,
}

impl From<Kind> for Recipe {
    fn from(kind: Kind) -> Recipe {
        Recipe { kind, rounding: Rounding::Nearest, design: Design::Random, most_roundings: None }
    }
}

//! The choice of solver.

/// The largest model that the paper's programs are given: minutes for HiGHS, and growing fast.
const MOST_PAIRS: f64 = 500_000.0;
const MOST_ENTRIES: f64 = 3_000_000.0;

/// How to find the gain. All end in the same proof of the error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solver {
    /// Modified policy iteration, and direct solves where the model mixes slowly.
    #[default]
    Auto,
    /// Interval iteration, from 0 and from 1.
    Iteration,
    /// Howard's policy iteration.
    PolicyIteration,
    /// The linear program after graph presolve, with rows generated on demand.
    Lp,
    /// The paper's primal program in (g, h), as printed.
    LpPrimal,
    /// The paper's dual program in (z, y), and its policy.
    LpDual,
}

impl Solver {
    /// Whether this is one of the paper's two programs.
    pub fn is_literal(self) -> bool {
        matches!(self, Solver::LpPrimal | Solver::LpDual)
    }

    /// Says why the solver cannot answer this kind of question, if so.
    pub fn applies(self, reach_avoid: bool, finite: bool) -> Result<(), String> {
        if finite && !matches!(self, Solver::Auto | Solver::Iteration) {
            Err("a finite horizon is solved by backward induction; use `auto` or `iteration`".into())
        } else if reach_avoid && self.is_literal() {
            Err("the paper's programs are for safety alone; use `lp` for reach-avoid".into())
        } else {
            Ok(())
        }
    }

    /// Says why the solver would not finish on so many state-action pairs and entries, if so.
    pub fn fits(self, pairs: f64, entries: f64) -> Result<(), String> {
        if self.is_literal() && (pairs > MOST_PAIRS || entries > MOST_ENTRIES) {
            return Err(format!(
                "the paper's program is too large to finish: about {pairs:.0} state-action pairs and {entries:.0} transitions, \
                 against limits of {MOST_PAIRS} and {MOST_ENTRIES}; use `lp`, which solves the same program after presolve"
            ));
        }
        Ok(())
    }
}

/// How to solve.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The solver.
    pub solver: Solver,
    /// The absolute error to prove, of the values and of the policy.
    pub tolerance: f64,
    /// How many of the last states are sinks, which a program's objective leaves out.
    pub sinks: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { solver: Solver::Auto, tolerance: 1e-8, sinks: 0 }
    }
}

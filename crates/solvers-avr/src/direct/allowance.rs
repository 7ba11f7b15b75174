//! How much work a direct solve may take. It is counted and not timed, so that every run ends alike.

use safeset_mdp::{Progress, Row, Stopped, Transitions, Watch};

/// In rough nanoseconds: some minutes.
const MOST_WORK: f64 = 3e11;

/// The sweeps that a model may take however large it is.
const LEAST_SWEEPS: f64 = 20_000.0;

/// Rough nanoseconds to list one entry of a row, and to use it.
const ENTRY: f64 = 4.0;

/// Why a step of a direct solve was not completed.
#[derive(Clone, Copy)]
pub(super) enum Setback {
    /// Time has run out, or the work is cancelled.
    Stopped,
    /// It has used up its allowance.
    Spent,
    /// No method that fits gets any further, or the result would be of no use.
    Stalled,
}

impl From<Stopped> for Setback {
    fn from(_: Stopped) -> Setback {
        Setback::Stopped
    }
}

/// The size of the undecided part of a model, from a sample of its rows.
#[derive(Clone, Copy)]
pub(crate) struct Costs {
    pub(super) states: f64,
    actions: f64,
    /// The mean entries of a trimmed row, and those of them that matter to a double.
    entries: f64,
    pub(super) bulk: f64,
}

impl Costs {
    pub(crate) fn of(mdp: &dyn Transitions, states: &[u32], policy: &[u32]) -> Costs {
        let mut costs = Costs { states: states.len() as f64, actions: 0.0, entries: 0.0, bulk: 0.0 };
        let mut row = Row::default();
        let picks = states.len().min(17);
        for pick in 0..picks {
            let state = states[(2 * pick + 1) * states.len() / (2 * picks)] as usize;
            mdp.trimmed_row(state, policy[state] as usize, Row::FAINT, &mut row);
            costs.actions += mdp.actions(state) as f64 / picks as f64;
            costs.entries += row.iter().len() as f64 / picks as f64;
            costs.bulk += row.iter().filter(|&(_, mass)| mass > 1e-16).count() as f64 / picks as f64;
        }
        costs
    }

    /// Whether listing a row takes about as long as the kernel's sum over it.
    pub(super) fn has_short_rows(self) -> bool {
        self.entries <= 16.0
    }

    /// Of listing the rows of one policy.
    pub(super) fn rows(self) -> f64 {
        self.states * ENTRY * (10.0 + self.entries)
    }

    /// Whether there is time for the dozens of passes that work on rows takes. Most actions are spared it.
    pub(crate) fn affords_rows(self) -> bool {
        self.rows() * (20.0 + self.actions) <= MOST_WORK
    }

    /// The sweeps that are worth waiting for.
    pub(crate) fn most_sweeps(self) -> f64 {
        LEAST_SWEEPS.max(MOST_WORK / (1000.0 + self.states * (10.0 + self.bulk / 4.0)))
    }
}

pub(super) struct Allowance<'a> {
    pub(super) costs: Costs,
    pub(super) watch: &'a Watch<'a>,
    /// All so far, with the passes that are like them.
    pub(super) sweeps: u64,
    most_sweeps: u64,
    /// What is left for rows and factorisations.
    pub(super) work: f64,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(costs: Costs, sweeps: u64, watch: &'a Watch<'a>) -> Self {
        Allowance { costs, watch, sweeps, most_sweeps: sweeps + costs.most_sweeps() as u64, work: MOST_WORK }
    }

    /// For a try that may well fail, and whose rows are slow to list.
    pub(super) fn brief(self) -> Self {
        Allowance { work: 1e8 + 1000.0 * self.costs.rows(), most_sweeps: self.sweeps + 1000, ..self }
    }

    pub(super) fn count_sweep(&mut self) -> Result<(), Setback> {
        self.sweeps += 1;
        self.spend(0.0)
    }

    pub(super) fn spend(&mut self, work: f64) -> Result<(), Setback> {
        self.work -= work;
        self.watch.check()?;
        if self.work < 0.0 || self.sweeps > self.most_sweeps { Err(Setback::Spent) } else { Ok(()) }
    }

    pub(super) fn report(&self, change: f64) -> Result<(), Stopped> {
        self.watch.report(Progress::Change(self.sweeps, change))
    }

    /// Allows a little more, to make the most of what has been found.
    pub(super) fn extend(&mut self) {
        self.work = self.work.max(0.0) + MOST_WORK / 4.0;
        self.most_sweeps = self.most_sweeps.max(self.sweeps) + self.costs.most_sweeps() as u64 / 4;
    }
}

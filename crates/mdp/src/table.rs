//! Answers for many pairs at once, where a model finds them far sooner so than one by one.

use std::ops::Range;
use std::sync::Arc;

use crate::kernel::mark_singly;
use crate::{Choice, EachRun, Kernel, Live, Marks, StateSet, Transitions, Watch, best_expectation};

/// What is wanted of each pair.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// The expectation of these values.
    Mean(&'a [f64]),
    /// A number that is 0 exactly if every successor lies in this set.
    Leaving(&'a StateSet),
}

/// The one action of a state that will be asked about, if any.
#[doc(hidden)]
pub type Only<'a> = &'a (dyn Fn(usize) -> Option<usize> + Sync);

/// What a table is to hold.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub wanted: Wanted<'a>,
    pub states: &'a [u32],
    /// Without it, all actions are asked about.
    pub only: Option<Only<'a>>,
    /// About the most that any one state is asked about.
    pub most_actions: usize,
    pub watch: &'a Watch<'a>,
}

#[doc(hidden)]
pub trait Table: Send + Sync {
    /// What was wanted of a pair. One that it has not is left to the kernel.
    fn get(&self, state: usize, action: usize) -> Option<f64>;

    /// Replaces `out` by that for every action of a state, if it can do so at once, and says whether it has.
    fn get_all(&self, _state: usize, _out: &mut Vec<f64>) -> bool {
        false
    }
}

/// The table of another model, from which each pair has its `origin`.
#[doc(hidden)]
pub fn renamed<'a>(
    table: Box<dyn Table + 'a>,
    origin: impl Fn(usize, usize) -> Option<usize> + Send + Sync + 'a,
) -> Box<dyn Table + 'a> {
    struct Renamed<'a, F>(Box<dyn Table + 'a>, F);

    impl<F: Fn(usize, usize) -> Option<usize> + Send + Sync> Table for Renamed<'_, F> {
        fn get(&self, state: usize, action: usize) -> Option<f64> {
            self.0.get(state, self.1(state, action)?)
        }
    }
    Box::new(Renamed(table, origin))
}

/// What one pass over some states is going to ask of the kernels.
///
/// Where a table answers, the pass sees the values and the sets as they were at its start.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    states: &'a [u32],
    watch: &'a Watch<'a>,
    values: Option<&'a [f64]>,
    policy: Option<&'a [u32]>,
    sets: &'a [&'a StateSet],
    writes: bool,
}

impl<'a> Pass<'a> {
    pub fn over(states: &'a [u32], watch: &'a Watch<'a>) -> Self {
        Pass { states, watch, values: None, policy: None, sets: &[], writes: true }
    }

    /// It takes expectations of `values` under any action.
    pub fn reading(self, values: &'a [f64]) -> Self {
        Pass { values: Some(values), ..self }
    }

    /// Likewise, and the values outlive its kernels unchanged.
    pub(crate) fn only_reading(self, values: &'a [f64]) -> Self {
        Pass { writes: false, ..self.reading(values) }
    }

    /// The address of such values, if the pass is long enough to pay for kernels of its own.
    pub(crate) fn fixed_values(self) -> Option<usize> {
        const LONG: usize = 1 << 16;
        let values = self.values?;
        (!self.writes && self.states.len() >= LONG).then(|| values.as_ptr().addr())
    }

    /// It takes them under `policy` alone.
    pub fn following(self, values: &'a [f64], policy: &'a [u32]) -> Self {
        Pass { policy: Some(policy), ..self.reading(values) }
    }

    /// It asks which actions stay in `sets`.
    pub fn testing(self, sets: &'a [&'a StateSet]) -> Self {
        Pass { sets, ..self }
    }

    pub(crate) fn under_any_action(self) -> Self {
        Pass { policy: None, ..self }
    }

    /// The tables that `mdp` finds worth making, if any.
    pub(crate) fn tables<'m>(self, mdp: &'m dyn Transitions) -> Option<Tables<'m>> {
        let Pass { states, watch, .. } = self;
        let only = self.policy.map(|policy| move |state: usize| Some(policy[state] as usize));
        let only = only.as_ref().map(|only| only as Only);
        let mut tables = Tables { means: None, leaving: Vec::new() };
        if let Some(values) = self.values {
            let table =
                mdp.tabulate(Request { wanted: Wanted::Mean(values), states, only, most_actions: usize::MAX, watch });
            tables.means = table.map(|table| Labelled { of: values.as_ptr().addr(), table: table.into() });
        }
        for &set in self.sets {
            let table = mdp.tabulate(Request {
                wanted: Wanted::Leaving(set),
                states,
                only: None,
                most_actions: usize::MAX,
                watch,
            });
            tables.leaving.extend(table.map(|table| Labelled { of: address(set), table: table.into() }));
        }
        (tables.means.is_some() || !tables.leaving.is_empty()).then_some(tables)
    }
}

fn address(set: &StateSet) -> usize {
    std::ptr::from_ref(set).addr()
}

/// A table with the address of what it was made from, so that it answers for nothing else.
#[derive(Clone)]
struct Labelled<'a> {
    of: usize,
    table: Arc<dyn Table + 'a>,
}

#[derive(Clone)]
pub(crate) struct Tables<'a> {
    means: Option<Labelled<'a>>,
    leaving: Vec<Labelled<'a>>,
}

impl Tables<'_> {
    fn of_values(&self, values: &[f64]) -> Option<&dyn Table> {
        self.means.as_ref().filter(|means| means.of == values.as_ptr().addr()).map(|means| &*means.table as _)
    }

    fn of_set(&self, set: &StateSet) -> Option<&dyn Table> {
        self.leaving.iter().find(|leaving| leaving.of == address(set)).map(|leaving| &*leaving.table as _)
    }
}

/// A kernel that looks in the tables first.
pub(crate) struct Tabled<'a> {
    tables: Tables<'a>,
    kernel: Box<dyn Kernel + 'a>,
    found: Vec<f64>,
}

impl<'a> Tabled<'a> {
    pub(crate) fn boxed(tables: &Tables<'a>, mdp: &'a dyn Transitions) -> Box<dyn Kernel + 'a> {
        Box::new(Tabled { tables: tables.clone(), kernel: mdp.kernel(), found: Vec::new() })
    }
}

impl Kernel for Tabled<'_> {
    fn actions(&self, state: usize) -> usize {
        self.kernel.actions(state)
    }

    fn expectation(&mut self, state: usize, action: usize, values: &[f64]) -> f64 {
        let known = self.tables.of_values(values).and_then(|table| table.get(state, action));
        known.unwrap_or_else(|| self.kernel.expectation(state, action, values))
    }

    fn worst(&mut self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
        self.kernel.worst(state, action, values, floor)
    }

    fn stays(&mut self, state: usize, action: usize, set: &StateSet) -> bool {
        match self.tables.of_set(set).and_then(|table| table.get(state, action)) {
            Some(leaving) => leaving == 0.0,
            None => self.kernel.stays(state, action, set),
        }
    }

    fn expectations(&mut self, state: usize, live: Live, values: &[f64], out: &mut Vec<f64>) {
        let Some(table) = self.tables.of_values(values) else {
            return self.kernel.expectations(state, live, values, out);
        };
        let has_choice = || live.among(self.kernel.actions(state)).nth(1).is_some();
        if (matches!(live, Live::All) || has_choice()) && table.get_all(state, out) {
            if let Live::Only(_) = live {
                out.iter_mut()
                    .enumerate()
                    .filter(|&(action, _)| !live.contains(action))
                    .for_each(|(_, mean)| *mean = f64::NEG_INFINITY);
            }
            return;
        }
        out.clear();
        for action in 0..self.actions(state) {
            out.push(if live.contains(action) { self.expectation(state, action, values) } else { f64::NEG_INFINITY });
        }
    }

    fn backup(&mut self, state: usize, live: Live, values: &[f64]) -> Choice {
        if self.tables.of_values(values).is_none() {
            return self.kernel.backup(state, live, values);
        }
        best_expectation(self, |own| &mut own.found, state, live, values)
    }

    fn mark_staying(&mut self, state: usize, set: &StateSet, marks: &mut Marks) {
        let Some(table) = self.tables.of_set(set) else { return self.kernel.mark_staying(state, set, marks) };
        if table.get_all(state, &mut self.found) {
            marks.choose(self.found.len(), |action| self.found[action] == 0.0);
        } else {
            marks.choose(self.actions(state), |action| self.stays(state, action, set));
        }
    }

    fn mark_runs(&mut self, states: Range<usize>, set: &StateSet, marks: &mut Marks, each: EachRun) {
        if self.tables.of_set(set).is_none() {
            return self.kernel.mark_runs(states, set, marks, each);
        }
        mark_singly(self, states, set, marks, each);
    }

    fn find(&mut self, state: usize, from: usize, set: &StateSet, staying: bool) -> Option<usize> {
        let Some(table) = self.tables.of_set(set) else { return self.kernel.find(state, from, set, staying) };
        // A search that fails at once mostly goes through all the actions.
        if from == 0
            && table.get(state, 0).is_some_and(|leaving| (leaving == 0.0) != staying)
            && table.get_all(state, &mut self.found)
        {
            return self.found.iter().position(|&leaving| (leaving == 0.0) == staying);
        }
        (from..self.actions(state)).find(|&action| self.stays(state, action, set) == staying)
    }
}

//! The actions that each state may take.

use crate::{Live, StateSet};

/// One in so many is a few.
const FEW: usize = 50;

/// A set of actions for each state. Few sets differ, so each is kept once.
#[derive(Clone, Debug)]
pub struct Permitted {
    pub(crate) kinds: Vec<u32>,
    /// The first is empty.
    pub(crate) masks: Vec<Vec<u64>>,
}

impl Permitted {
    /// For other states, each of which has the actions of one of these, or none.
    #[doc(hidden)]
    pub fn of_each(&self, origins: impl Iterator<Item = Option<usize>>) -> Permitted {
        Permitted {
            kinds: origins.map(|origin| origin.map_or(0, |state| self.kinds[state])).collect(),
            masks: self.masks.clone(),
        }
    }

    /// From the kind of each state, and the actions of each kind. The first must have none.
    #[doc(hidden)]
    pub fn of_kinds(kinds: Vec<u32>, masks: Vec<Vec<u64>>) -> Permitted {
        Permitted { kinds, masks }
    }

    /// The actions of each kind, a bit each.
    #[doc(hidden)]
    pub fn masks(&self) -> &[Vec<u64>] {
        &self.masks
    }

    /// A number that states share exactly when they permit the same actions. 0 permits none.
    #[inline]
    pub fn kind(&self, state: usize) -> u32 {
        self.kinds[state]
    }

    /// That of each state.
    #[doc(hidden)]
    pub fn kinds(&self) -> &[u32] {
        &self.kinds
    }

    /// The states that permit any action.
    #[doc(hidden)]
    pub fn acting(&self) -> StateSet {
        StateSet::by_stretch(self.kinds.len(), |states, words| {
            for (word, kinds) in words.iter_mut().zip(self.kinds[states].chunks(64)) {
                let acting = kinds.iter().filter(|&&kind| kind != 0).count();
                *word = match acting {
                    0 => 0,
                    64 => u64::MAX,
                    _ => kinds.iter().rev().fold(0, |word, &kind| word << 1 | u64::from(kind != 0)),
                };
            }
        })
    }

    /// Whether more than a few of these `states` have a choice of actions.
    #[doc(hidden)]
    pub fn has_many_ties(&self, states: &[u32]) -> bool {
        let has_choice: Vec<bool> =
            self.masks.iter().map(|mask| mask.iter().map(|word| word.count_ones()).sum::<u32>() > 1).collect();
        FEW * states.iter().filter(|&&state| has_choice[self.kinds[state as usize] as usize]).count() > states.len()
    }

    /// The actions of `state`, or all of them where none is permitted because all is lost anyway.
    #[inline]
    pub fn live(&self, state: usize) -> Live<'_> {
        match self.kinds[state] {
            0 => Live::All,
            kind => Live::Only(&self.masks[kind as usize]),
        }
    }
}

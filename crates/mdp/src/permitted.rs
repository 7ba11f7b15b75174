//! The actions that each state may take.

use std::collections::HashMap;

use crate::{Live, Workers};

/// A set of actions for each state. Few sets differ, so each is kept once.
#[derive(Clone, Debug)]
pub struct Permitted {
    kinds: Vec<u32>,
    /// The first is empty.
    masks: Vec<Vec<u64>>,
}

impl Permitted {
    /// Asks `flags` which actions each of `listed` may take. The other states get none.
    /// Whatever else it finds for each of them is returned too.
    pub fn build<W: Send, T: Send + Clone + Default>(
        workers: &Workers<W>,
        states: usize,
        listed: &[u32],
        flags: impl Fn(&mut W, usize, &mut Vec<bool>) -> T + Sync,
    ) -> (Permitted, Vec<T>) {
        let mut permitted = Permitted { kinds: vec![0; states], masks: vec![Vec::new()] };
        let mut known = HashMap::from([(Vec::new(), 0)]);
        let (mut changes, mut findings) = (Vec::new(), Vec::with_capacity(listed.len()));
        for batch in listed.chunks(1 << 16) {
            changes.resize(batch.len(), (None, T::default()));
            workers.fill(batch, &mut changes, |worker, states, changes| {
                let (mut allowed, mut last) = (Vec::new(), Vec::new());
                for (&state, (change, found)) in states.iter().zip(changes) {
                    allowed.clear();
                    *found = flags(worker, state as usize, &mut allowed);
                    // Neighbours mostly agree, so only a change is passed on.
                    if state == states[0] || allowed != last {
                        *change = Some(pack(&allowed));
                        std::mem::swap(&mut allowed, &mut last);
                    }
                }
            });
            let mut kind = 0;
            for (&state, (change, found)) in batch.iter().zip(changes.drain(..)) {
                findings.push(found);
                if let Some(mask) = change {
                    kind = *known.entry(mask).or_insert_with_key(|mask| {
                        permitted.masks.push(mask.clone());
                        permitted.masks.len() as u32 - 1
                    });
                }
                permitted.kinds[state as usize] = kind;
            }
        }
        (permitted, findings)
    }

    /// A number that states share exactly when they permit the same actions. 0 permits none.
    pub fn kind(&self, state: usize) -> u32 {
        self.kinds[state]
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

fn pack(flags: &[bool]) -> Vec<u64> {
    let used = flags.iter().rposition(|&flag| flag).map_or(0, |last| last + 1);
    flags[..used].chunks(64).map(|chunk| chunk.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag))).collect()
}

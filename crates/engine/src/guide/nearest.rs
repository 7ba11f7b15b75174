//! Finds the action that is nearest to a preferred one.

use std::sync::OnceLock;

use safeset_mdp::{Choice, Live};
use safeset_model::System;

/// So many of the actions nearest to each are kept in order.
const RANKED: usize = 64;

pub(super) struct Distances {
    /// The value of each input under each action, as a share of its range.
    inputs: Vec<Vec<f64>>,
    rankings: Vec<OnceLock<Vec<u32>>>,
}

fn as_shares_of_their_range(values: Vec<f64>) -> Vec<f64> {
    let range = values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
    values.iter().map(|value| if range > 0.0 { value / range } else { 0.0 }).collect()
}

impl Distances {
    pub(super) fn new(system: &System) -> Self {
        Distances {
            inputs: system.input_columns().into_iter().map(as_shares_of_their_range).collect(),
            rankings: vec![OnceLock::new(); system.actions()],
        }
    }

    fn between(&self, a: u32, b: u32) -> f64 {
        self.inputs.iter().map(|values| (values[a as usize] - values[b as usize]).powi(2)).sum()
    }

    fn rank(&self, preferred: u32) -> Vec<u32> {
        let distances: Vec<f64> =
            (0..self.rankings.len() as u32).map(|action| self.between(action, preferred)).collect();
        let mut actions: Vec<u32> = (0..self.rankings.len() as u32).collect();
        let by_distance = |a: &u32, b: &u32| distances[*a as usize].total_cmp(&distances[*b as usize]).then(a.cmp(b));
        if actions.len() > RANKED {
            actions.select_nth_unstable_by(RANKED, by_distance);
            actions = actions[..RANKED].to_vec();
        }
        actions.sort_unstable_by(by_distance);
        actions
    }

    /// The first of the `live` actions of a state that are nearest. The `preferred` one has its number among all.
    #[inline]
    pub(super) fn nearest(&self, preferred: u32, live: Live, listed: Option<&[u32]>) -> u32 {
        for &number in self.rankings[preferred as usize].get_or_init(|| self.rank(preferred)) {
            let own = listed.map_or(Ok(number as usize), |listed| listed.binary_search(&number));
            if let Ok(own) = own
                && live.contains(own)
            {
                return own as u32;
            }
        }
        let mut nearest = Choice::NONE;
        for action in live.among(listed.map_or(self.rankings.len(), <[u32]>::len)) {
            nearest.consider(action, -self.between(listed.map_or(action as u32, |listed| listed[action]), preferred));
        }
        nearest.action
    }
}

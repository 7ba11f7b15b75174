//! Splits a sweep evenly by cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Plan;

/// One of several parts of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) if index < count => Ok(Shard { index, count }),
            _ => Err("expected I/N with I from 0 to N - 1, such as 0/4".into()),
        }
    }
}

impl Shard {
    /// This shard's runs. They depend on the manifest alone, so shards agree without talking.
    pub(crate) fn runs(self, plan: &Plan) -> Vec<usize> {
        let cost = |runs: &[usize]| runs.iter().map(|&index| plan.needs[index].cost as u128).sum::<u128>();
        let all = plan.distinct();
        let share = cost(&all) / self.count as u128;
        // Runs that share a model stay together, unless that would unbalance the shards.
        let split = |group: Vec<usize>| {
            if 4 * cost(&group) > share { group.into_iter().map(|index| vec![index]).collect() } else { vec![group] }
        };
        let mut parts: Vec<Vec<usize>> = plan.groups(&all).into_iter().flat_map(split).collect();
        parts.sort_by_cached_key(|part| Reverse(cost(part)));
        let mut loads: BinaryHeap<_> = (0..self.count.min(parts.len())).map(|shard| Reverse((0, shard))).collect();
        parts.retain(|part| {
            loads.pop().is_some_and(|Reverse((load, shard))| {
                loads.push(Reverse((load + cost(part), shard)));
                shard == self.index
            })
        });
        let mut runs = parts.concat();
        runs.sort_unstable();
        runs
    }
}

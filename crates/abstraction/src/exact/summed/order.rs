//! The order in which the channels are summed out, as variables are in a Bayesian network.

use std::collections::BTreeMap;

/// The partial orders that are kept at each length. Up to ten channels, that is all that can be best.
const BEAM: usize = 256;

/// What the order needs to know of a channel.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// The states and inputs that it reads, a bit each.
    pub(super) reads: u64,
    /// The nodes of its own axes.
    pub(super) places: f64,
    /// The mean entries of a factor.
    pub(super) length: f64,
}

/// Some channels in order, and what summing them out takes.
#[derive(Clone, Default)]
pub(super) struct Order {
    pub(super) channels: Vec<usize>,
    /// Rough nanoseconds for each.
    pub(super) costs: Vec<f64>,
    /// The variables that they read.
    pub(super) reads: u64,
}

impl Order {
    pub(super) fn cost(&self) -> f64 {
        self.costs.iter().sum()
    }

    /// `sizes` has the number of values of each variable.
    fn then(&self, channel: usize, outlines: &[Outline], sizes: &[usize]) -> Order {
        let mut order = self.clone();
        order.channels.push(channel);
        order.reads |= outlines[channel].reads;
        let others = (0..outlines.len()).filter(|other| !order.channels.contains(other));
        let rest: f64 = others.map(|other| outlines[other].places).product();
        let vectors = if rest == 1.0 { 0.125 } else { (rest / 8.0).ceil() };
        order.costs.push(assignments(order.reads, sizes) * (20.0 + 0.6 * outlines[channel].length * vectors));
        order
    }
}

/// The ways to give a value to each of some `variables`.
pub(super) fn assignments(variables: u64, sizes: &[usize]) -> f64 {
    (0..sizes.len()).filter(|variable| variables >> variable & 1 != 0).map(|variable| sizes[variable] as f64).product()
}

pub(super) fn cheapest(outlines: &[Outline], sizes: &[usize]) -> Order {
    let mut orders = vec![Order::default()];
    for _ in outlines {
        // What is left to do depends on which channels are done, and not on their order.
        let mut best: BTreeMap<u64, Order> = BTreeMap::new();
        for order in &orders {
            for channel in (0..outlines.len()).filter(|channel| !order.channels.contains(channel)) {
                let longer = order.then(channel, outlines, sizes);
                let done = longer.channels.iter().fold(0, |done, channel| done | 1 << channel);
                if best.get(&done).is_none_or(|known| longer.cost() < known.cost()) {
                    best.insert(done, longer);
                }
            }
        }
        orders = best.into_values().collect();
        orders.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        orders.truncate(BEAM);
    }
    orders.swap_remove(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_taken_link_by_link_however_it_is_listed() {
        let links = [3, 0, 5, 1, 4, 2];
        let outlines = links.map(|link| Outline { reads: 3 << link, places: 30.0, length: 10.0 });
        let order = cheapest(&outlines, &[30; 7]);
        let mut reads = 0u64;
        for (done, &channel) in order.channels.iter().enumerate() {
            reads |= outlines[channel].reads;
            assert_eq!(reads.count_ones() as usize, done + 2, "{:?}", order.channels);
        }
    }
}

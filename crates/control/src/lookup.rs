//! A number for each node at each step, in little memory.
//!
//! Policies are alike over wide regions, and change little from one step to the next. So the numbers come in blocks, and
//! a block that repeats the one before it, or its own at the step before, is not kept again.

use std::sync::Arc;

/// The nodes of a block.
const BLOCK: usize = 32;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Lookup {
    nodes: usize,
    blocks: Vec<[u32; BLOCK]>,
    /// The blocks of each step, and of the one that is being added.
    steps: Vec<Arc<[u32]>>,
    unfinished: Vec<u32>,
    distinct_steps: usize,
}

impl Lookup {
    /// A number of nodes that may be added at a time.
    pub const STRETCH: usize = 1024 * BLOCK;

    /// The bytes for each node that an estimate allows so many `steps`. Steps soon become alike.
    pub fn planned_bytes(steps: usize) -> f64 {
        4.0 * steps.min(12) as f64 + 0.125 * steps as f64
    }

    /// With no step yet.
    pub fn new(nodes: usize) -> Lookup {
        Lookup { nodes, blocks: Vec::new(), steps: Vec::new(), unfinished: Vec::new(), distinct_steps: 0 }
    }

    /// Adds the `numbers` of the next nodes: a [`Lookup::STRETCH`], or all that the step still lacks.
    pub fn extend(&mut self, numbers: &[u32]) {
        for own in numbers.chunks(BLOCK) {
            let mut block = [0; BLOCK];
            block[..own.len()].copy_from_slice(own);
            let earlier = self.steps.last().map(|step| step[self.unfinished.len()]);
            let known = earlier
                .into_iter()
                .chain(self.unfinished.last().copied())
                .find(|&known| self.blocks[known as usize] == block);
            self.unfinished.push(known.unwrap_or(self.blocks.len() as u32));
            if known.is_none() {
                self.blocks.push(block);
            }
        }
        if self.unfinished.len() == self.nodes.div_ceil(BLOCK) {
            let same = self.steps.last().filter(|step| step[..] == self.unfinished[..]).cloned();
            self.distinct_steps += usize::from(same.is_none());
            self.steps.push(same.unwrap_or_else(|| self.unfinished[..].into()));
            self.unfinished.clear();
        }
    }

    /// For steps that were added from the last to the first.
    pub fn reverse(&mut self) {
        self.steps.reverse();
    }

    /// Adds the steps of another, which has as many nodes.
    pub fn append(&mut self, other: Lookup) {
        let first = self.blocks.len() as u32;
        self.blocks.extend(other.blocks);
        for alike in other.steps.chunk_by(Arc::ptr_eq) {
            let step: Arc<[u32]> = alike[0].iter().map(|block| first + block).collect();
            self.steps.extend(std::iter::repeat_n(step, alike.len()));
            self.distinct_steps += 1;
        }
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub fn get(&self, step: usize, node: usize) -> u32 {
        self.blocks[self.steps[step][node / BLOCK] as usize][node % BLOCK]
    }

    /// The numbers of one step.
    pub fn step(&self, step: usize) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(self.steps[step].len() * BLOCK);
        for &block in &*self.steps[step] {
            numbers.extend_from_slice(&self.blocks[block as usize]);
        }
        numbers.truncate(self.nodes);
        numbers
    }

    /// All the numbers in runs, step by step.
    pub fn runs(&self) -> impl Iterator<Item = &[u32]> {
        let run =
            |(index, &block): (usize, &u32)| &self.blocks[block as usize][..BLOCK.min(self.nodes - index * BLOCK)];
        self.steps.iter().flat_map(move |step| step.iter().enumerate().map(run))
    }

    pub fn are_all_below(&self, limit: usize) -> bool {
        let Ok(limit) = u32::try_from(limit) else { return true };
        // With no early exit, so that they are compared as vectors.
        self.blocks.as_flattened().iter().fold(true, |are_below, &number| are_below & (number < limit))
    }

    pub fn bytes(&self) -> usize {
        let indices = self.distinct_steps * self.nodes.div_ceil(BLOCK);
        4 * (BLOCK * self.blocks.capacity() + indices) + size_of_val(&self.steps[..])
    }
}

/// The order in which steps were added decides what is shared, and makes no difference.
impl PartialEq for Lookup {
    fn eq(&self, other: &Lookup) -> bool {
        self.nodes == other.nodes && self.runs().eq(other.runs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_back_what_it_was_given_and_keeps_a_repeat_once() {
        const NODES: usize = 1000;
        let number = |step: usize, node: usize| (node * node % 7 + usize::from(node == step.min(300))) as u32;
        let mut lookup = Lookup::new(NODES);
        for step in 0..2000 {
            lookup.extend(&(0..NODES).map(|node| number(step, node)).collect::<Vec<_>>());
        }
        let all = (0..2000).flat_map(|step| (0..NODES).map(move |node| number(step, node)));
        assert!(lookup.runs().flatten().copied().eq(all));
        assert_eq!(lookup.get(299, 299), number(299, 299));
        assert!(lookup.bytes() < 2000 * NODES / 10, "{}", lookup.bytes());
    }
}

//! Where some axes can land, piece by piece of their noise.

use crate::tiles::Span;

/// The pieces of the noise, each with its probability and a span on every axis of the group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Factor {
    masses: Vec<u64>,
    spans: Vec<Span>,
}

impl Factor {
    pub(crate) fn clear(&mut self) {
        self.masses.clear();
        self.spans.clear();
    }

    /// Adds a piece, or adds to the last if that has the same spans.
    pub(crate) fn push(&mut self, spans: impl IntoIterator<Item = Span>, mass: f64) {
        let before = self.spans.len();
        self.spans.extend(spans);
        let (earlier, new) = self.spans.split_at(before);
        match self.masses.last_mut().filter(|_| earlier.ends_with(new)) {
            Some(last) => {
                *last = (f64::from_bits(*last) + mass).to_bits();
                self.spans.truncate(before);
            }
            None => self.masses.push(mass.to_bits()),
        }
    }

    /// Each piece's probability and spans.
    #[inline]
    pub(crate) fn pieces(&self, axes: usize) -> impl Iterator<Item = (f64, &[Span])> {
        self.masses.iter().map(|&bits| f64::from_bits(bits)).zip(self.spans.chunks_exact(axes))
    }

    pub(crate) fn bytes(&self) -> usize {
        160 + 8 * self.masses.len() + size_of::<Span>() * self.spans.len()
    }
}

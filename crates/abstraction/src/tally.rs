//! Sums masses by place. It is emptied after every row, which a general hash map is slow to do.

use safeset_grid::Place;

use crate::ruler::Part;

#[derive(Default)]
pub(crate) struct Tally {
    /// An open-addressed table of places among the parts, plus one. Its length is a power of two.
    slots: Vec<u32>,
    used: Vec<u32>,
    /// In the order in which they first came.
    pub(crate) parts: Vec<Part>,
}

impl Tally {
    pub(crate) fn clear(&mut self) {
        for slot in self.used.drain(..) {
            self.slots[slot as usize] = 0;
        }
        self.parts.clear();
    }

    #[inline]
    pub(crate) fn add(&mut self, (place, mass): Part) {
        if 2 * self.parts.len() >= self.slots.len() {
            self.grow();
        }
        let key = match place {
            Place::Node(offset) => offset as u64 + 2,
            Place::Safe => 1,
            Place::Unsafe => 0,
        };
        let mask = self.slots.len() - 1;
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while let Some(index) = self.slots[slot].checked_sub(1) {
            let part = &mut self.parts[index as usize];
            if part.0 == place {
                return part.1 += mass;
            }
            slot = (slot + 1) & mask;
        }
        self.parts.push((place, mass));
        self.slots[slot] = self.parts.len() as u32;
        self.used.push(slot as u32);
    }

    #[cold]
    fn grow(&mut self) {
        let larger = Tally { slots: vec![0; (4 * self.slots.len()).max(256)], ..Tally::default() };
        for part in std::mem::replace(self, larger).parts {
            self.add(part);
        }
    }
}

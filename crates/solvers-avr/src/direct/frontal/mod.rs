//! Factorises the equations of an absorbing chain, front by front.
//!
//! As in the method of Grassmann, Taksar and Heyman, the chance of leaving a state is the sum of its moves and exits,
//! and never one minus the chance of staying. Nothing is subtracted, so rare exits lose no digits. faer orders the
//! states and multiplies the blocks; its own factorisations subtract.

mod analysis;
mod front;
mod ordering;

use safeset_mdp::{Stopped, Watch};

pub(super) use analysis::Analysis;
use analysis::Shape;
use front::{Eliminated, Front, Update};

pub(super) struct Factors {
    shape: Shape,
    fronts: Vec<Eliminated>,
    /// Whether no move was left out.
    pub(super) is_whole: bool,
}

impl Analysis {
    pub(super) fn factorise(self, watch: &Watch) -> Result<Factors, Stopped> {
        let Analysis { shape, moves, exits, is_whole, .. } = self;
        let mut fronts = Vec::with_capacity(shape.fronts());
        let mut waiting: Vec<Vec<(usize, Update)>> = (0..shape.fronts()).map(|_| Vec::new()).collect();
        // Where each state is in the front in hand.
        let mut places = vec![0; exits.len()];
        for number in 0..shape.fronts() {
            let (pivots, others) = (shape.pivots(number), shape.others(number));
            for (place, state) in pivots.clone().chain(others.iter().map(|&state| state as usize)).enumerate() {
                places[state] = place;
            }
            let mut front = Front::new(pivots.len(), others.len());
            for state in pivots {
                front.add_exit(places[state], exits[state]);
            }
            for own in moves.of(number) {
                front.add_move(places[own.from as usize], places[own.to as usize], own.mass);
            }
            for (child, update) in std::mem::take(&mut waiting[number]) {
                let places: Vec<usize> = shape.others(child).iter().map(|&state| places[state as usize]).collect();
                front.add_update(&places, &update);
            }
            let (eliminated, update) = front.eliminate(watch)?;
            fronts.push(eliminated);
            if let Some(parent) = shape.parent(number) {
                waiting[parent].push((number, update));
            }
        }
        Ok(Factors { shape, fronts, is_whole })
    }
}

impl Factors {
    /// In rough nanoseconds.
    pub(super) fn work_of_solving(&self) -> f64 {
        self.fronts.iter().map(|front| 50.0 + front.entries() as f64).sum()
    }

    /// Replaces what each state earns in a step by all that it earns until it exits.
    pub(super) fn solve(&self, earned: &mut [f64]) {
        let mut all: Vec<f64> = self.shape.order().iter().map(|&index| earned[index as usize]).collect();
        let mut own = Vec::new();
        let load = |number: usize, all: &[f64], own: &mut Vec<f64>| {
            own.clear();
            own.extend_from_slice(&all[self.shape.pivots(number)]);
            own.extend(self.shape.others(number).iter().map(|&state| all[state as usize]));
        };
        for (number, front) in self.fronts.iter().enumerate() {
            load(number, &all, &mut own);
            front.forward(&mut own);
            let states = self.shape.pivots(number).chain(self.shape.others(number).iter().map(|&state| state as usize));
            states.zip(&own).for_each(|(state, &entry)| all[state] = entry);
        }
        for (number, front) in self.fronts.iter().enumerate().rev() {
            load(number, &all, &mut own);
            front.backward(&mut own);
            let pivots = self.shape.pivots(number);
            all[pivots.clone()].copy_from_slice(&own[..pivots.len()]);
        }
        for (&index, entry) in self.shape.order().iter().zip(all) {
            earned[index as usize] = entry;
        }
    }
}

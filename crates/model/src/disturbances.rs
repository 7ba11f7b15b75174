//! What an adversary picks, knowing the state and the input but not the noise.
//!
//! A model is made of the *joint* system, which has the disturbances as its last inputs. So its actions are the pairs of
//! an action and a reply, and all that finds structure in inputs serves them too.

use std::borrow::Cow;

use crate::{Fault, Graph, Input, Interval, Number, Origin, System};

#[doc(hidden)]
impl Graph {
    pub fn set_disturbances(&mut self, disturbances: Vec<Input>) {
        self.extras.disturbances = disturbances;
    }
}

#[doc(hidden)]
impl System {
    /// Whether or not they have been joined to the inputs.
    pub fn disturbances(&self) -> &[Input] {
        match self.graph.extras.joined {
            0 => &self.graph.extras.disturbances,
            joined => &self.inputs[self.inputs.len() - joined..],
        }
    }

    pub fn is_disturbed(&self) -> bool {
        !self.disturbances().is_empty()
    }

    /// The number of the adversary's replies to an action. They are the product of the disturbances.
    pub fn replies(&self) -> usize {
        self.disturbances().iter().map(|disturbance| disturbance.values.len()).product()
    }

    pub fn joint(&self) -> Cow<'_, System> {
        if self.graph.extras.disturbances.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut joint = self.clone();
        joint.graph.extras.joined = self.disturbances().len();
        joint.inputs.append(&mut joint.graph.extras.disturbances);
        Cow::Owned(joint)
    }

    /// The joint system that also covers all of each `range`. Between two listed values of a disturbance, it has so many
    /// `parts` as stretches, with a value between each and the next.
    pub fn covering(&self, parts: impl Fn(usize) -> usize) -> Cow<'_, System> {
        let mut joint = self.joint();
        for (index, disturbance) in self.disturbances().iter().enumerate().filter(|(_, own)| own.continuous) {
            let count = 2 * parts(index);
            let mut values = vec![disturbance.values[0]];
            for ends in disturbance.values.windows(2) {
                let within = |part: usize| ends[0] + (ends[1] - ends[0]) * part as f64 / count as f64;
                values.extend((1..count).map(within).chain([ends[1]]));
            }
            let joint = joint.to_mut();
            joint.inputs[self.inputs.len() + index].values = values;
            joint.graph.extras.stretched |= 1 << (self.states.len() + self.inputs.len() + index);
        }
        joint
    }

    /// With only the ends and the middle of each disturbance in which every update is affine.
    pub fn with_few_replies(mut self) -> System {
        let mut graph = self.graph.clone();
        let variables = self.states.len() + self.inputs.len()..;
        for (variable, Input { values, continuous, .. }) in variables.zip(&mut self.graph.extras.disturbances) {
            if *continuous && values.len() > 3 && self.next.iter().all(|&next| graph.affine(next, variable).is_some()) {
                *values = vec![values[0], values[values.len() / 2], values[values.len() - 1]];
            }
        }
        self
    }

    /// The variables of the inputs that may stand for a stretch, a bit each.
    pub fn stretched_variables(&self) -> u64 {
        self.graph.extras.stretched
    }

    /// Writes what each input stands for under `action` to its place in `point`.
    pub fn enclose_action(&self, mut action: usize, point: &mut [Interval]) {
        for (index, Input { values, .. }) in self.inputs.iter().enumerate().rev() {
            let variable = self.states.len() + index;
            let place = action % values.len();
            point[variable] = if self.stretched_variables() >> variable & 1 != 0 && place % 2 == 1 {
                Interval::new(values[place - 1], values[place + 1])
            } else {
                Interval::constant(values[place])
            };
            action /= values.len();
        }
    }

    /// The system as the adversary's table reads it: the disturbances are its only inputs. It cannot be stepped.
    pub fn of_the_adversary(&self) -> System {
        System { inputs: self.disturbances().to_vec(), ..self.clone() }.allowing_all()
    }

    /// Refuses a system whose disturbances a model would overlook.
    pub fn check_joint(&self) -> Result<(), Fault> {
        if !self.graph.extras.disturbances.is_empty() {
            let message = "this system has `disturbances`, so it needs `safeset::solve`".into();
            return Err(Fault { origin: Origin::Noise, message });
        }
        self.check_size()
    }
}

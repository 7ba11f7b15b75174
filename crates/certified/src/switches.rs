//! A noise that is only compared with fixed thresholds is as good as a listed one, which needs no bins.

use std::borrow::Cow;

use safeset_model::{Graph, Interval, Law, Noise, Outcomes, System};

/// The most error that listing one noise may bring into an expectation.
const MOST_ERROR: f64 = 1e-11;

pub(crate) struct Switched<'a> {
    pub(crate) system: Cow<'a, System>,
    /// How far one of its steps is from the true one, in total variation.
    pub(crate) distance: f64,
}

impl<'a> Switched<'a> {
    pub(crate) fn of(system: &'a System) -> Self {
        let mut switched = Switched { system: Cow::Borrowed(system), distance: 0.0 };
        let mut graph = system.graph.clone();
        for (place, noise) in system.noises.iter().enumerate() {
            if let Noise::Continuous(variable, law) = noise
                && let Some((listed, distance)) = listed(system, &mut graph, *variable, law)
            {
                switched.system.to_mut().noises[place] = Noise::Discrete(listed);
                switched.distance += distance;
            }
        }
        switched
    }
}

fn listed(system: &System, graph: &mut Graph, variable: usize, law: &Law) -> Option<(Outcomes, f64)> {
    let thresholds = graph.thresholds(&system.next, variable, u64::MAX)?;
    let enclosures = graph.tape(&thresholds).evaluate::<Interval>(&[], &mut Vec::new()).to_vec();
    let mut distance = (enclosures.len() + 3) as f64 * law.mass_error();
    for enclosure in &enclosures {
        enclosure.is_finite().then_some(())?;
        law.masses([enclosure.low, enclosure.high], |doubtful| distance += doubtful);
    }
    let mut listed = Outcomes::of_cases(variable, law, enclosures.iter().map(|enclosure| enclosure.middle()).collect());
    let heaviest = listed.weights.iter().copied().fold(0.0, f64::max);
    for weight in &mut listed.weights {
        *weight = (*weight / heaviest).max(f64::MIN_POSITIVE);
    }
    (distance <= MOST_ERROR).then_some((listed, distance))
}

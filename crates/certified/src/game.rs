//! The set-valued model.

use std::cmp::Reverse;

use safeset_mdp::{Unbuilt, Watch};
use safeset_model::{Dependence, Fault, System};

use crate::cells::Covered;
use crate::channel::Channel;
use crate::enclose::Encloser;

/// A game between the controller and the position within each cell.
///
/// States are the cells, then a sink for failure and one for leaving through a `safe` boundary.
pub struct Game<'a> {
    pub(crate) system: &'a System,
    /// From the outermost to the innermost.
    pub(crate) channels: Vec<Channel<'a>>,
    pub(crate) constraint: Covered,
}

impl<'a> Game<'a> {
    /// Encloses every step from every cell that may meet the constraint, within `budget` bytes.
    #[doc(hidden)]
    pub fn enclose(system: &'a System, budget: f64, watch: &Watch) -> Result<Self, Unbuilt<Fault>> {
        system.check_size().map_err(Unbuilt::Fault)?;
        let constraint = Covered::by(&system.grid, &system.constraint);
        let mut channels = Vec::new();
        for (axes, noises) in system.independent_groups() {
            let dependence = Dependence::new(system, &axes);
            let encloser = Encloser::new(system, axes, noises).map_err(Unbuilt::Fault)?;
            channels.push(Channel::build(encloser, dependence, constraint.partly.list(), budget, watch)?);
        }
        // Noiseless axes go outermost, where their worst case is tightest. The rest go by how often
        // they change from one action to the next, so that inner sums are reused.
        channels.sort_by_cached_key(|channel| (channel.is_noisy, Reverse(changes(channel, system.actions()))));
        Ok(Game { system, channels, constraint })
    }
}

/// How often a channel's factor may differ between one action and the next.
fn changes(channel: &Channel, actions: usize) -> usize {
    let class = |action| channel.dependence.action_class(action);
    (1..actions).filter(|&action| class(action) != class(action - 1)).count()
}

//! What fits in memory.

use safeset_abstraction::Rows;
use safeset_machine::{BASE_BYTES, readable};
use safeset_problem::{Error, ErrorKind, Flaw, Problem, System};

use crate::Needs;

/// The share of the memory that stored rows may bring the total to.
const COMFORTABLE: f64 = 0.8;

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// All the bytes that the process may use.
    pub memory: f64,
    /// Those of models that stay in memory throughout.
    pub held_bytes: f64,
}

/// What the problems that share a model will use.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    pub bytes: f64,
    pub(crate) rows: Rows,
}

impl Budget {
    /// The bytes that are in use before any work starts.
    pub fn base_bytes(&self) -> f64 {
        BASE_BYTES + self.held_bytes
    }

    pub fn free_bytes(&self) -> f64 {
        self.memory - self.base_bytes()
    }

    /// Whether so many further bytes leave room to spare.
    pub fn is_comfortable(&self, bytes: f64) -> bool {
        self.base_bytes() + bytes <= COMFORTABLE * self.memory
    }

    /// Of problems that share a model, and are solved one after another.
    pub fn footprint(&self, needs: impl IntoIterator<Item = Needs>) -> Footprint {
        let (mut least, mut stored) = (0.0f64, 0.0f64);
        for needs in needs {
            least = least.max(needs.bytes);
            stored = stored.max(needs.stored_bytes);
        }
        // Growing a table of rows can take half as much again for a moment.
        if self.is_comfortable(least + 1.5 * stored) {
            Footprint { bytes: least + stored, rows: Rows::Stored }
        } else {
            Footprint { bytes: least, rows: Rows::Computed }
        }
    }

    /// Refuses a problem that cannot fit, naming a grid that would.
    pub fn admit(&self, problem: &Problem, needs: Needs) -> Result<(), Error> {
        let total = self.base_bytes() + needs.bytes;
        if total <= self.memory {
            return Ok(());
        }
        let flaw = Flaw::new(format!(
            "this run needs about {}, but only {} are available",
            readable(total),
            readable(self.memory)
        ));
        let flaw = match problem.system() {
            Some(system) => flaw.with_hint(self.remedy(system, needs)).under(&["sweep", "grid"]),
            None => flaw.under(&["model"]),
        };
        Err(problem.refuse(flaw).of_kind(ErrorKind::Resources))
    }

    fn remedy(&self, system: &System, needs: Needs) -> String {
        let axes = system.states().into_iter().zip(system.grid().axes());
        let real: Vec<_> = axes.filter(|(_, axis)| !axis.is_integer()).collect();
        let scale = (0.7 * self.free_bytes().max(0.0) / needs.bytes).powf(1.0 / real.len() as f64);
        let points: Vec<usize> = real.iter().map(|(_, axis)| (axis.points() as f64 * scale) as usize).collect();
        if real.is_empty() || points.iter().any(|&points| points < 2) {
            return "use fewer states, or a shorter horizon".into();
        }
        let entries: Vec<String> =
            real.iter().zip(points).map(|((name, _), points)| format!("{name}: {points}")).collect();
        format!("the grid {{{}}} would fit", entries.join(", "))
    }
}

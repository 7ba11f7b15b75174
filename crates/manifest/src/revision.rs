//! The revisions of the numerics: which runs each one changed, and how a stored folder's files are read.
//!
//! A run is named by the last revision that changed runs of its kind. So a release goes on reusing every stored run
//! that it would compute alike, and a folder's one revision still finds all of its runs.

use crate::{Run, Subject};

/// The revision of this release. Raise it, and list a [`Correction`], when a release changes the numbers of any run.
#[doc(hidden)]
pub const NUMERICS: u32 = 2;

/// A change to the numbers of some runs. Once released, neither its revision nor its runs may change.
struct Correction {
    revision: u32,
    applies: fn(&Run) -> bool,
    /// What earlier releases got wrong.
    fault: &'static str,
}

const CORRECTIONS: [Correction; 3] = [
    Correction {
        revision: 2,
        applies: |run| run.instance().is_some_and(|own| own.system.grid.axes().iter().any(|axis| axis.is_periodic())),
        fault: "a set or a distance could depend on where the seam of a periodic axis lies",
    },
    Correction {
        revision: 2,
        applies: Run::is_certified,
        fault: "a `certified` run could count as converged after giving up, its controller could lose a proven action at the edge of a set, and its bounds were looser",
    },
    Correction {
        revision: 2,
        applies: |run| matches!(&run.subject, Subject::Model(file) if file.has_long_fraction),
        fault: "a fraction with hundreds of digits could be misread",
    },
];

impl Run {
    /// The last revision up to `numerics` that changed runs of this kind.
    pub(crate) fn revision(&self, numerics: u32) -> u32 {
        let made =
            CORRECTIONS.iter().filter(|correction| correction.revision <= numerics && (correction.applies)(self));
        made.map(|correction| correction.revision).max().unwrap_or(numerics.min(1))
    }

    /// What has been corrected in runs of this kind since the revision `numerics`.
    #[doc(hidden)]
    pub fn corrected_since(&self, numerics: u32) -> Vec<&'static str> {
        let later =
            CORRECTIONS.iter().filter(|correction| correction.revision > numerics && (correction.applies)(self));
        later.map(|correction| correction.fault).collect()
    }
}

/// By which release's rules a file is read. A results folder keeps the rules that it was made under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Those of revision 1, which took some files that are now refused or read otherwise.
    First,
    Current,
}

impl Reading {
    pub(crate) fn of(numerics: u32) -> Reading {
        if numerics <= 1 { Reading::First } else { Reading::Current }
    }
}

//! Finds one rule of a controller file without reading its lookup, which is nearly all of it.

use std::ops::Range;

use crate::controller::MISFIT;
use crate::file::{CUT_SHORT, Reader, index, index_bytes};
use crate::{Controller, LoadError, Refusal};

/// All that comes before the lookup. Whoever reads the bytes must vouch for them, as the checksum is of the whole.
#[doc(hidden)]
pub struct Head {
    /// With an empty lookup.
    controller: Controller,
    length: usize,
}

impl Head {
    /// From the first `bytes` of a file, unless they are too few.
    pub fn read(bytes: &[u8]) -> Result<Option<Head>, LoadError> {
        let read = || {
            let (mut file, version) = Reader::open(bytes)?;
            let tables = file.head(version)?;
            tables.check_head()?;
            Ok(Head { controller: Controller(tables), length: bytes.len() - file.0.len() })
        };
        match read() {
            Err(CUT_SHORT) => Ok(None),
            read => read.map(Some),
        }
    }

    /// The bytes of the file that hold the first step's entry for a `state`, at a `stage` of any mission.
    pub fn entry(&self, mut stage: u16, state: &[f64]) -> Result<Range<usize>, Refusal> {
        let tables = &self.controller.0;
        let place = self.controller.locate(&mut stage, state, 0)?;
        let width = index_bytes(tables.rules.len());
        let before = place.row.saturating_mul(tables.grid.nodes()).saturating_add(place.node);
        let first = before.saturating_mul(width).saturating_add(self.length);
        Ok(first..first.saturating_add(width))
    }

    /// As [`Controller::permitted`], given those bytes.
    pub fn permitted(&self, entry: &[u8]) -> Result<&[u8], LoadError> {
        let rules = &self.controller.0.rules;
        if entry.len() != index_bytes(rules.len()) {
            return Err(MISFIT);
        }
        Ok(&rules.get(index(entry) as usize).ok_or(MISFIT)?.permitted)
    }
}

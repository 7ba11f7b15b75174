//! The bounds at any one point of a certified answer, which may be in hand or stored.

use safeset_certified::{Asked, Excerpt, Wanted};
use safeset_grid::{Grid, Place};
use safeset_mdp::Live;
use safeset_problem::{Error, Problem};

use crate::certified::task;
use crate::{Answer, lookup};

/// What holds at one point of the continuous system.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointBounds {
    /// The controller attains at least this. For safety, so does any law behind its filter.
    pub lower: f64,
    /// No controller exceeds this.
    pub upper: f64,
}

/// What the bounds at a point are worked out from. Each part is asked for only as far as it is needed.
#[doc(hidden)]
pub trait Proof {
    type Error: From<Error>;

    /// The bounds over the whole cell of one of the user's nodes.
    fn over_cell(&self, node: usize) -> Result<[f64; 2], Self::Error>;

    /// A bit for each action that the controller may take first. None is set if that is not known.
    fn permitted(&self, point: &[f64]) -> Result<Vec<u8>, Self::Error>;

    /// The bounds one step later, if they were kept, as far as they are `wanted` of their mesh.
    fn later(&self, wanted: impl FnOnce(Grid) -> Wanted) -> Result<Option<Excerpt>, Self::Error>;
}

/// The bounds at a `point`, where the `proof` is of this `stage` of any mission.
#[doc(hidden)]
pub fn bounds_at<P: Proof>(problem: &Problem, proof: &P, point: &[f64], stage: usize) -> Result<PointBounds, P::Error> {
    let task = task(problem);
    let mut point = point.to_vec();
    let node = match task.system.grid.confine(&mut point).unwrap_or_else(|| task.system.grid.nearest(&point)) {
        Place::Node(node) => node,
        beyond => {
            let value = f64::from(lookup::succeeds_beyond(problem, beyond, stage));
            return Ok(PointBounds { lower: value, upper: value });
        }
    };
    let word = |bytes: &[u8]| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
    let words: Vec<u64> = proof.permitted(&point)?.chunks(8).map(word).collect();
    let permitted = if words.iter().any(|&word| word != 0) { Live::Only(&words) } else { Live::All };
    let later = proof.later(|mesh| Wanted::around(&task, mesh, &point))?;
    let asked = Asked { point: &point, stage, permitted, cell: proof.over_cell(node)? };
    let own = safeset_certified::bounds_at(&task, later.as_ref(), asked).map_err(|fault| problem.blame(fault))?;
    Ok(PointBounds { lower: own.low, upper: own.high })
}

/// Of the first stage.
impl Proof for Answer {
    type Error = Error;

    fn over_cell(&self, node: usize) -> Result<[f64; 2], Error> {
        Ok([self.values()[node], self.upper().map_or(1.0, |upper| upper[node])])
    }

    fn permitted(&self, point: &[f64]) -> Result<Vec<u8>, Error> {
        let controller = self.details().controller.as_ref();
        Ok(controller.and_then(|controller| controller.permitted(0, point, 0).ok()).unwrap_or_default().to_vec())
    }

    fn later(&self, wanted: impl FnOnce(Grid) -> Wanted) -> Result<Option<Excerpt>, Error> {
        let later = self.details().report.as_ref().and_then(|report| report.later.as_ref());
        Ok(later.and_then(|later| {
            let wanted = wanted(later.mesh().clone());
            let rows = later.rows(&wanted.states());
            wanted.excerpt(&[rows])
        }))
    }
}

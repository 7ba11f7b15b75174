//! Picks the quickest form of the `exact` abstraction that the structure of a system allows.

use safeset_mdp::{Transitions, Unbuilt, Watch};
use safeset_model::Fault;

use crate::exact::{Product, Stenciled};
use crate::frame::Frame;
use crate::shifted::{Mixture, Shifted};
use crate::{Rows, Size};

enum Tuned<'a> {
    Stenciled(Box<Stenciled<'a>>),
    Shifted(Box<Shifted<'a>>),
    Mixture(Mixture<'a>),
}

impl<'a> Tuned<'a> {
    /// Gives `None` if the `product` is best as it is.
    fn of(frame: Frame<'a>, product: &Product) -> Option<Self> {
        if let Some(stenciled) = Stenciled::new(frame) {
            return Some(Tuned::Stenciled(Box::new(stenciled)));
        }
        let (rounding, own) = match Shifted::exact(frame, &[]) {
            Some(shifted) => (shifted.rounding(), Tuned::Shifted(Box::new(shifted))),
            None => {
                let mixture = Mixture::new(frame)?;
                (mixture.rounding(), Tuned::Mixture(mixture))
            }
        };
        // Summing out shares more between pairs than patterns can.
        (frame.tolerates(rounding) && !product.is_summed()).then_some(own)
    }
}

/// For so many `live` nodes, of which some are `probes`.
pub(crate) fn size(frame: Frame, live: f64, probes: &[u32]) -> Result<Size, Fault> {
    let product = Product::exact(frame)?;
    let size = product.size(live, probes)?;
    Ok(match Tuned::of(frame, &product) {
        Some(Tuned::Stenciled(own)) => own.size(size),
        Some(Tuned::Shifted(own)) => own.size(size.pairs, size.row),
        Some(Tuned::Mixture(own)) => own.size(size),
        None => size,
    })
}

pub(crate) fn build<'a>(
    frame: Frame<'a>,
    rows: Rows,
    watch: &Watch,
) -> Result<Box<dyn Transitions + 'a>, Unbuilt<Fault>> {
    let product = Product::exact(frame).map_err(Unbuilt::Fault)?;
    let tuned: Option<Box<dyn Transitions>> = match Tuned::of(frame, &product) {
        Some(Tuned::Stenciled(own)) => own.prepare(watch).map(|own| Box::new(own) as _),
        Some(Tuned::Shifted(own)) => own.prepare(rows, watch).map(|own| Box::new(own) as _),
        Some(Tuned::Mixture(own)) => own.prepare(rows, watch).map(|own| Box::new(own) as _),
        None => return Ok(Box::new(product.prepare(rows, watch)?)),
    };
    match tuned {
        Some(tuned) => Ok(tuned),
        // The estimate has left no room for rows.
        None => Ok(Box::new(product.prepare(Rows::Computed, watch)?)),
    }
}

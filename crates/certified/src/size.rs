//! What a certified model will take, before it is built.

use safeset_model::{Dependence, Fault, System};

use crate::enclose::{Encloser, Scratch};

/// The size of a certified model, estimated without building it.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The bytes that the model and its solver need.
    pub bytes: f64,
    /// Rough nanoseconds for one sweep over all pairs.
    pub sweep: f64,
}

/// Estimates the model of a system with `live` cells in its constraint, and says if it has none.
pub fn size(system: &System, live: f64) -> Result<Size, Fault> {
    system.check_size()?;
    let pairs = live * system.actions() as f64;
    let mut size = Size { bytes: 4.0 * pairs, sweep: 10.0 * pairs };
    let mut scratch = Scratch::default();
    let mut is_below_noise = false;
    for (axes, noises) in system.independent_groups() {
        let dependence = Dependence::new(system, &axes);
        let encloser = Encloser::new(system, axes, noises)?;
        encloser.begin(system.grid.nodes() / 2, 0, &mut scratch);
        encloser.finish(system.grid.nodes() / 2, &mut scratch);
        let count = live.min(dependence.node_classes() as f64) * dependence.actions().len() as f64;
        let distinct: f64 =
            encloser.axes.iter().map(|&axis| 256.0 * system.grid.axes()[axis].points() as f64).product();
        // Each thread remembers a result for every node at each level below a noisy one.
        size.bytes += 32.0 * system.grid.nodes() as f64 * f64::from(is_below_noise);
        is_below_noise |= !encloser.noises.is_empty();
        size.bytes += 4.0 * count + count.min(distinct) * scratch.factor.bytes() as f64;
        size.sweep *= 1.0 + scratch.factor.pieces(encloser.axes.len()).count() as f64 / 2.0;
    }
    Ok(size)
}

//! The integrals of one axis's tiles against the normal density and its derivatives.
//!
//! With z = (x − y − mean) / σ, and He the Hermite polynomials 1, z and z² − 1, the k-th derivative of
//! G(y) = E V(y + w) in units of σ is ∫ V·He_k·φ. On a tile V is affine, so that is a sum of closed forms.

use std::f64::consts::{SQRT_2, TAU};

use safeset_model::{Bell, Interval};

use crate::tiles::{Tile, Tiles};

/// Tiles further than so many σ are left out. They hold less than [`TAIL`] of any of the integrals.
const REACH: f64 = 7.5;
const TAIL: f64 = 4e-12;

/// The most points, for each σ of a circle. Only an update that winds round it many times needs more.
const MOST_POINTS_PER_SIGMA: f64 = 256.0;

/// Evenly spaced values of y. Beyond its ends, G is constant along the axis, or no origin goes.
pub(super) struct Lattice {
    pub(super) bell: Bell,
    /// In units of σ.
    pub(super) step: f64,
    /// The multiple of the step at which the first point lies.
    pub(super) first: f64,
    pub(super) count: usize,
}

impl Lattice {
    /// Over the `image` of an update, with a `step` in units of σ.
    pub(super) fn new(tiles: &Tiles, bell: Bell, image: Interval, mut step: f64) -> Lattice {
        let crop = tiles.crop;
        let [low, high] = if !image.is_finite() {
            [crop.low; 2]
        } else if tiles.axis.is_periodic() {
            let most = MOST_POINTS_PER_SIGMA * (1.0 + (crop.high - crop.low) / bell.std);
            step = step.max((image.high - image.low) / bell.std / most);
            [image.low, image.high]
        } else {
            let far = REACH * bell.std;
            [image.low, image.high].map(|end| end.clamp(crop.low - bell.mean - far, crop.high - bell.mean + far))
        };
        let spacing = step * bell.std;
        let first = (low / spacing).floor() - 1.0;
        Lattice { bell, step, first, count: ((high / spacing).ceil() - first) as usize + 2 }
    }

    pub(super) fn spacing(&self) -> f64 {
        self.step * self.bell.std
    }
}

/// For one point and one tile: ∫ He_k·φ for each k, and then ∫ (z − its middle)·He_k·φ.
pub(super) type Integrals = [f64; 6];

/// Where the second kind starts among them.
pub(super) const MOMENTS: usize = 3;

/// The tiles within reach of one point.
pub(super) struct Band {
    pub(super) first: usize,
    pub(super) integrals: Vec<Integrals>,
}

pub(super) struct Weights {
    pub(super) tiles: usize,
    pub(super) bands: Vec<Band>,
    /// A bound on the summed error of a band, against values and slopes of size 1.
    pub(super) error: f64,
}

/// What the integrals need of one edge.
#[derive(Clone, Copy)]
struct Edge {
    below: f64,
    /// He_k·φ for k up to 2.
    densities: [f64; 3],
}

impl Edge {
    fn at(z: f64) -> Edge {
        let z = z.clamp(-40.0, 40.0);
        let density = libm::exp(-0.5 * z * z) / TAU.sqrt();
        Edge { below: 0.5 * libm::erfc(-z / SQRT_2), densities: [density, z * density, (z * z - 1.0) * density] }
    }
}

/// Over a tile, from the point whose noise is centred on `centre`.
fn integrate(tile: &Tile, centre: f64, std: f64) -> Integrals {
    let [low, high] = [tile.low, tile.high].map(|x| Edge::at((x - centre) / std));
    // He_k·φ is the derivative of −He_(k−1)·φ.
    let [first, second, third] = [0, 1, 2].map(|k| low.densities[k] - high.densities[k]);
    let mass = high.below - low.below;
    // Beyond a boundary the state does not move with the noise.
    if tile.low.is_infinite() || tile.high.is_infinite() {
        return [mass, first, second, 0.0, 0.0, 0.0];
    }
    // z·He_k = He_(k+1) + k·He_(k−1).
    let middle = (tile.low.midpoint(tile.high) - centre) / std;
    [mass, first, second, first - middle * mass, second + mass - middle * first, third + 2.0 * first - middle * second]
}

impl Weights {
    pub(super) fn bytes(tiles: &Tiles, lattice: &Lattice) -> f64 {
        let share = (2.0 * REACH * lattice.bell.std / (tiles.crop.high - tiles.crop.low)).min(1.0);
        lattice.count as f64 * (4.0 + share * tiles.len() as f64) * size_of::<Integrals>() as f64
    }

    pub(super) fn new(tiles: &Tiles, lattice: &Lattice) -> Weights {
        let Bell { mean, std, .. } = lattice.bell;
        let centre = |point: usize| (lattice.first + point as f64) * lattice.spacing() + mean;
        let mut most_terms = 0;
        let mut bands = Vec::new();
        for point in 0..lattice.count {
            let (band, terms) = Band::around(tiles, centre(point), std);
            most_terms = most_terms.max(terms);
            bands.push(band);
        }
        // Rounding moves each z, and each edge between two cells, by a few units of the largest coordinate.
        let largest = [tiles.axis.low(), tiles.axis.high(), mean, centre(0), centre(lattice.count)].map(f64::abs);
        let each = 32.0 * f64::EPSILON * (1.0 + largest.iter().sum::<f64>() / std);
        Weights { tiles: tiles.len(), bands, error: 2.0 * TAIL + each * (most_terms + 2) as f64 }
    }
}

impl Band {
    /// Also returns how many integrals went into it. On a circle, each lap adds its own.
    fn around(tiles: &Tiles, centre: f64, std: f64) -> (Band, usize) {
        let within = |centre: f64| {
            let first = tiles.all.partition_point(|tile| tile.high < centre - REACH * std);
            first..tiles.all.partition_point(|tile| tile.low <= centre + REACH * std).max(first)
        };
        let period = tiles.crop.high - tiles.crop.low;
        let mut centres = vec![centre];
        if tiles.axis.is_periodic() {
            let lap = |x: f64| ((x - tiles.crop.low) / period).floor() as i64;
            let laps = lap(centre - REACH * std)..=lap(centre + REACH * std);
            centres = laps.map(|lap| centre - lap as f64 * period).collect();
        }
        let first = centres.iter().map(|&centre| within(centre).start).min().unwrap_or(0);
        let end = centres.iter().map(|&centre| within(centre).end).max().unwrap_or(0);
        let mut band = Band { first, integrals: vec![[0.0; 6]; end - first] };
        let mut terms = 0;
        for centre in centres {
            for tile in within(centre) {
                for (sum, own) in band.integrals[tile - first].iter_mut().zip(integrate(&tiles.all[tile], centre, std))
                {
                    *sum += own;
                }
                terms += 1;
            }
        }
        (band, terms)
    }
}

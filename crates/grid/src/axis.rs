//! One axis of evenly spaced nodes.

/// The share of a cell width within which two points count as one, so that rounding never decides.
pub const SLACK: f64 = 1e-9;

/// The offset from a node, in cell widths, up to which a point still belongs to it.
pub const HALF_WAY: f64 = 0.5 + SLACK;

/// What happens beyond one end of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// Failure.
    Unsafe,
    /// Safe for good, though a miss for reach-avoid.
    Safe,
    /// The state saturates.
    Clamp,
    /// The state comes back in at the other end.
    Periodic,
}

/// Where a point ends up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// At this node.
    Node(usize),
    /// Beyond a `safe` boundary.
    Safe,
    /// Beyond an `unsafe` boundary.
    Unsafe,
}

impl Place {
    /// Combines the places on separate axes, whose node numbers add. Failure wins.
    #[inline]
    pub fn and(self, other: Place) -> Place {
        match (self, other) {
            (Place::Node(a), Place::Node(b)) => Place::Node(a + b),
            (Place::Unsafe, _) | (_, Place::Unsafe) => Place::Unsafe,
            _ => Place::Safe,
        }
    }
}

/// Evenly spaced nodes on a range.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    low: f64,
    high: f64,
    points: usize,
    width: f64,
    integer: bool,
    ends: [Boundary; 2],
}

impl Axis {
    /// A real axis. A periodic one leaves out the upper end.
    pub fn real(low: f64, high: f64, points: usize, ends: [Boundary; 2]) -> Result<Axis, String> {
        if !(low < high && (high - low).is_finite()) {
            return Err(format!("a range must go from low to high, but this is [{low}, {high}]"));
        }
        if points < 2 {
            return Err(format!("an axis needs at least 2 points, not {points}"));
        }
        let cells = points - usize::from(ends[0] != Boundary::Periodic);
        let width = (high - low) / cells as f64;
        if !width.is_normal() || width < 1e-9 * low.abs().max(high.abs()) {
            return Err(format!("[{low}, {high}] is too narrow to tell {points} points apart"));
        }
        Axis { low, high, points, width, integer: false, ends }.with_matching_ends()
    }

    /// The integers from `low` to `high`.
    pub fn integers(low: i32, high: i32, ends: [Boundary; 2]) -> Result<Axis, String> {
        if low > high {
            return Err(format!("a range must go from low to high, but this is [{low}, {high}]"));
        }
        let points = high.abs_diff(low) as usize + 1;
        Axis { low: low.into(), high: high.into(), points, width: 1.0, integer: true, ends }.with_matching_ends()
    }

    fn with_matching_ends(self) -> Result<Axis, String> {
        if self.ends.contains(&Boundary::Periodic) && self.ends[0] != self.ends[1] {
            return Err("an axis is periodic at both ends or at neither".into());
        }
        Ok(self)
    }

    /// The lower end of the range.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The upper end of the range.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// The number of nodes.
    #[inline]
    pub fn points(&self) -> usize {
        self.points
    }

    /// The distance between neighbouring nodes.
    #[inline]
    pub fn width(&self) -> f64 {
        self.width
    }

    /// Whether the state is a count, a clock or a mode.
    pub fn is_integer(&self) -> bool {
        self.integer
    }

    /// Whether the axis wraps around.
    #[inline]
    pub fn is_periodic(&self) -> bool {
        self.ends[0] == Boundary::Periodic
    }

    /// The boundaries below and above the range.
    pub fn ends(&self) -> [Boundary; 2] {
        self.ends
    }

    /// The coordinate of a node.
    #[inline]
    pub fn node(&self, index: usize) -> f64 {
        let cells = self.points - usize::from(!self.is_periodic());
        if self.integer || index == 0 {
            self.low + index as f64
        } else if index == cells {
            self.high
        } else {
            // Weighing the ends keeps round coordinates round and symmetric ranges symmetric.
            (self.low * (cells - index) as f64 + self.high * index as f64) / cells as f64
        }
    }

    /// The coordinates of all nodes.
    pub fn nodes(&self) -> Vec<f64> {
        (0..self.points).map(|index| self.node(index)).collect()
    }

    /// The distance of `x` from the first node, in cell widths.
    #[inline]
    pub fn position(&self, x: f64) -> f64 {
        (x - self.low) / self.width
    }

    /// The index of the nearest node, were the axis endless. Half-way goes down.
    #[inline]
    pub fn cell(&self, x: f64) -> i64 {
        // Rounds up by hand: `ceil` is a library call on the baseline instruction set.
        let shifted = (self.position(x) - HALF_WAY).clamp(-4e18, 4e18);
        let whole = shifted as i64;
        whole + i64::from(shifted > whole as f64)
    }

    /// Applies the boundaries to an index on the endless axis.
    #[inline]
    pub fn resolve(&self, cell: i64) -> Place {
        let points = self.points as i64;
        if (0..points).contains(&cell) {
            return Place::Node(cell as usize);
        }
        match self.ends[usize::from(cell > 0)] {
            Boundary::Unsafe => Place::Unsafe,
            Boundary::Safe => Place::Safe,
            Boundary::Clamp => Place::Node(cell.clamp(0, points - 1) as usize),
            Boundary::Periodic => Place::Node(cell.rem_euclid(points) as usize),
        }
    }

    /// Applies the boundaries to a state of the continuous system, where the range ends exactly.
    pub fn confine(&self, x: f64) -> Result<f64, Place> {
        let x = if self.integer { self.low + self.cell(x) as f64 } else { x };
        if self.is_periodic() {
            let period = self.high - self.low + f64::from(self.integer);
            let end = self.low + period;
            let wrapped = if (self.low..end).contains(&x) { x } else { self.low + (x - self.low).rem_euclid(period) };
            return Ok(if wrapped < end { wrapped } else { self.low });
        }
        if (self.low..=self.high).contains(&x) {
            return Ok(x);
        }
        match self.ends[usize::from(x > self.high)] {
            Boundary::Unsafe => Err(Place::Unsafe),
            Boundary::Safe => Err(Place::Safe),
            _ => Ok(x.clamp(self.low, self.high)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Boundary::*;

    #[test]
    fn half_way_goes_to_the_lower_node_whatever_the_rounding() {
        let axis = Axis::real(0.0, 1.0, 11, [Unsafe; 2]).unwrap();
        assert_eq!([0.1 + 0.05, 0.15 + 1e-11, 0.15 + 1e-9, -0.05].map(|x| axis.cell(x)), [1, 1, 2, -1]);
    }

    #[test]
    fn each_end_has_its_own_boundary() {
        let axis = Axis::real(0.0, 1.0, 11, [Safe, Clamp]).unwrap();
        assert_eq!(axis.resolve(axis.cell(f64::NEG_INFINITY)), Place::Safe);
        assert_eq!(axis.resolve(axis.cell(7.0)), Place::Node(10));
        assert_eq!((axis.confine(-0.01), axis.confine(1.01)), (Err(Place::Safe), Ok(1.0)));
    }

    #[test]
    fn a_periodic_axis_leaves_out_its_upper_end() {
        let axis = Axis::real(0.0, 4.0, 4, [Periodic; 2]).unwrap();
        assert_eq!(axis.nodes(), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!((axis.resolve(axis.cell(3.9)), axis.confine(-0.5)), (Place::Node(0), Ok(3.5)));
        assert_eq!(Axis::integers(0, 4, [Periodic; 2]).unwrap().confine(5.0), Ok(0.0));
    }

    #[test]
    fn failure_wins_where_axes_disagree() {
        assert_eq!(Place::Safe.and(Place::Unsafe), Place::Unsafe);
        assert_eq!(Place::Node(3).and(Place::Safe), Place::Safe);
    }
}

//! Tells an iteration that has settled from one that only moves slowly.
//!
//! A small change says nothing by itself: a cell with exits of 1e-11 moves by less than that in a sweep, and yet
//! has all of its way to go. What tells is whether each cell's changes die away.

/// The fewest sweeps over which a change is measured. Sweeps differ in direction and kind, with this period.
const LEAST_WINDOW: u64 = 16;

/// Follows the values of some cells over windows of sweeps, once their changes are small.
pub(super) struct Pace {
    /// How far a value may still have to go.
    allowance: f64,
    /// A change in one sweep that rounding alone can make.
    noise: f64,
    window: u64,
    /// The sweep at which the present window ends.
    end: u64,
    /// The values at the start of that window, and of the one before.
    marks: Vec<Vec<f64>>,
}

impl Pace {
    pub(super) fn new(allowance: f64, noise: f64) -> Pace {
        Pace { allowance, noise, window: 0, end: 0, marks: Vec::new() }
    }

    /// Whether the `values` of `cells` have settled, given that sweep number `sweep` changed them by at most `change`.
    pub(super) fn has_settled(&mut self, sweep: u64, change: f64, cells: &[u32], values: &[f64]) -> bool {
        if change <= self.noise {
            return true;
        }
        if sweep < self.end {
            return false;
        }
        let now: Vec<f64> = cells.iter().map(|&cell| values[cell as usize]).collect();
        if let [first, second] = &self.marks[..] {
            if (0..now.len()).all(|i| self.dies_away((second[i] - first[i]).abs(), (now[i] - second[i]).abs())) {
                return true;
            }
            self.marks.clear();
        }
        if self.marks.is_empty() {
            self.window = (sweep / 32).max(1).next_multiple_of(LEAST_WINDOW);
        }
        self.marks.push(now);
        self.end = sweep + self.window;
        false
    }

    /// Whether the rest of a geometric series that starts with these two moves is within the allowance.
    fn dies_away(&self, earlier: f64, later: f64) -> bool {
        later <= self.noise * self.window as f64 || later * later <= self.allowance * (earlier - later)
    }
}

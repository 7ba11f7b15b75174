//! The mean of a few numbers, and Student's interval around it.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A summary of one metric over seeds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// How many numbers there are.
    pub n: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation, unless there is only one.
    pub std: Option<f64>,
}

impl Sample {
    /// Summarises `values`, if there are any.
    pub fn of(values: &[f64]) -> Option<Sample> {
        // Relative to the first, so that equal values have exactly no variance.
        let (first, n) = (*values.first()?, values.len());
        let shift = values.iter().map(|value| value - first).sum::<f64>() / n as f64;
        let squares: f64 = values.iter().map(|value| (value - first - shift).powi(2)).sum();
        Some(Sample { n, mean: first + shift, std: (n > 1).then(|| (squares / (n - 1) as f64).sqrt()) })
    }

    fn student(&self) -> Option<(StudentsT, f64)> {
        Some((StudentsT::new(0.0, 1.0, self.n as f64 - 1.0).ok()?, self.std? / (self.n as f64).sqrt()))
    }

    /// The 95% confidence interval of the mean.
    pub fn interval(&self) -> Option<(f64, f64)> {
        let half = self.student().map(|(law, error)| law.inverse_cdf(0.975) * error)?;
        Some((self.mean - half, self.mean + half))
    }

    /// The two-sided p-value against a mean of zero, if the numbers vary.
    pub fn p_value(&self) -> Option<f64> {
        self.student().filter(|&(_, error)| error > 0.0).map(|(law, error)| 2.0 * law.sf((self.mean / error).abs()))
    }
}

//! Real numbers that are known only to within an error.

use std::cmp::Ordering;

/// A bound on the relative error of one floating-point step, library functions included.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A real number that lies within `error` of `value`. Both are finite.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    value: f64,
    error: f64,
}

impl Estimate {
    /// The result of a floating-point step whose operands' errors could move it by `error`. The
    /// step's own rounding is added here. `None` if it overflowed or is not a number.
    pub fn new(value: f64, error: f64) -> Option<Estimate> {
        let error = error * (1.0 + ROUNDING) + value.abs() * ROUNDING + f64::MIN_POSITIVE;
        (value.abs() + error)
            .is_finite()
            .then_some(Estimate { value, error })
    }

    pub(super) fn exactly(value: f64) -> Estimate {
        Estimate { value, error: 0.0 }
    }

    pub fn value(self) -> f64 {
        self.value
    }

    pub fn error(self) -> f64 {
        self.error
    }

    /// The least and the greatest that it could be.
    pub fn bounds(self) -> (f64, f64) {
        if self.error == 0.0 {
            return (self.value, self.value);
        }
        (
            (self.value - self.error).next_down(),
            (self.value + self.error).next_up(),
        )
    }

    /// Applies a function that only rises, or only falls, between the bounds.
    pub fn through(self, monotonic: impl Fn(f64) -> f64) -> Option<Estimate> {
        let (low, high) = self.bounds();
        Estimate::spanning(monotonic(self.value), &[monotonic(low), monotonic(high)])
    }

    fn spanning(value: f64, extremes: &[f64]) -> Option<Estimate> {
        let mut error: f64 = 0.0;
        for extreme in extremes {
            if !extreme.is_finite() {
                return None;
            }
            error = error.max((extreme - value).abs() + extreme.abs() * ROUNDING);
        }
        Estimate::new(value, error)
    }

    /// `None` where the two could lie either way round.
    pub(super) fn compare(self, other: Estimate) -> Option<Ordering> {
        let ((low, high), (other_low, other_high)) = (self.bounds(), other.bounds());
        if high < other_low {
            Some(Ordering::Less)
        } else if low > other_high {
            Some(Ordering::Greater)
        } else {
            None
        }
    }

    pub(super) fn with_value(self, value: f64) -> Estimate {
        Estimate { value, ..self }
    }

    pub(super) fn add(self, other: Estimate) -> Option<Estimate> {
        Estimate::new(self.value + other.value, self.error + other.error)
    }

    /// Applies an operation whose extremes lie at the corners of the operands' bounds.
    pub(super) fn combine(self, other: Estimate, f: fn(f64, f64) -> f64) -> Option<Estimate> {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let corners = [f(a, c), f(a, d), f(b, c), f(b, d)];
        Estimate::spanning(f(self.value, other.value), &corners)
    }
}

//! Exact numbers of any size, and inexact ones that know their error.

mod arithmetic;
mod estimate;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub use arithmetic::NumberError;
pub use estimate::Estimate;

use crate::types::NumberKind;

/// A number. `Ord` and `Eq` compare representations; [`Number::compare`] compares meanings.
#[derive(Clone, Debug)]
pub struct Number(Form);

#[derive(Clone, Debug)]
enum Form {
    Small(i64),
    /// Never an integer that fits `Small`.
    Big(Arc<RBig>),
    Inexact(Estimate),
}

impl Number {
    pub const ZERO: Number = Number(Form::Small(0));
    pub const ONE: Number = Number(Form::Small(1));

    /// The fraction in its lowest terms. A zero denominator counts as one.
    pub fn ratio(numerator: i64, denominator: u64) -> Number {
        RBig::from_parts(numerator.into(), denominator.max(1).into()).into()
    }

    /// Its value, if it is exactly an integer of this size.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Form::Small(n) => Some(n),
            _ => None,
        }
    }

    /// The same of a fraction.
    #[inline]
    pub fn small(n: &RBig) -> Option<i64> {
        i64::try_from(n.is_int().then(|| n.numerator())?).ok()
    }

    /// Its value, unless it is inexact.
    pub fn to_rational(&self) -> Option<RBig> {
        match &self.0 {
            Form::Small(n) => Some(RBig::from(*n)),
            Form::Big(n) => Some(RBig::clone(n)),
            Form::Inexact(_) => None,
        }
    }

    /// Its value in floating point, unless it is too large for that.
    pub fn estimate(&self) -> Option<Estimate> {
        match &self.0 {
            Form::Small(n) if n.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                Some(Estimate::exactly(*n as f64))
            }
            Form::Small(n) => Estimate::new(*n as f64, 0.0),
            Form::Big(n) => Estimate::new(n.to_f64().value(), 0.0),
            Form::Inexact(estimate) => Some(*estimate),
        }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Form::Inexact(_))
    }

    /// How many machine words it takes beyond the first.
    #[inline]
    pub fn extra_words(&self) -> u64 {
        match &self.0 {
            Form::Big(n) => bits(n) / 64,
            _ => 0,
        }
    }

    /// `None` where rounding could turn the answer.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) => Some(a.cmp(b)),
            _ if self.is_exact() && other.is_exact() => Some(self.cmp(other)),
            _ => self.estimate()?.compare(other.estimate()?),
        }
    }

    /// `None` where rounding could turn the answer.
    pub fn is_integer(&self) -> Option<bool> {
        match &self.0 {
            Form::Small(_) => Some(true),
            Form::Big(n) => Some(n.is_int()),
            Form::Inexact(estimate) => {
                let (low, high) = estimate.bounds();
                (low.ceil() > high).then_some(false)
            }
        }
    }

    /// Whether it is of a numeric type. `None` where rounding could turn the answer.
    #[inline]
    pub fn is_of(&self, kind: NumberKind) -> Option<bool> {
        match (&self.0, kind) {
            (Form::Small(n), NumberKind::Nat1) => Some(*n > 0),
            (Form::Small(n), NumberKind::Nat) => Some(*n >= 0),
            (Form::Small(_), _) => Some(true),
            _ => self.is_large_of(kind),
        }
    }

    fn is_large_of(&self, kind: NumberKind) -> Option<bool> {
        let least = match kind {
            NumberKind::Real => return Some(true),
            NumberKind::Rat => return self.is_exact().then_some(true),
            NumberKind::Int => return self.is_integer(),
            NumberKind::Nat => Number::ZERO,
            NumberKind::Nat1 => Number::ONE,
        };
        match self.compare(&least) {
            Some(Ordering::Less) => Some(false),
            _ => self.is_integer(),
        }
    }

    fn midpoint(&self) -> RBig {
        match &self.0 {
            Form::Inexact(estimate) => RBig::try_from(estimate.value()).unwrap_or_default(),
            _ => self.to_rational().unwrap_or_default(),
        }
    }

    fn error_bits(&self) -> Option<u64> {
        match &self.0 {
            Form::Inexact(estimate) => Some(estimate.error().to_bits()),
            _ => None,
        }
    }
}

fn bits(n: &RBig) -> u64 {
    (n.numerator().bit_len() + n.denominator().bit_len()) as u64
}

impl From<i64> for Number {
    fn from(n: i64) -> Number {
        Number(Form::Small(n))
    }
}

impl From<usize> for Number {
    fn from(n: usize) -> Number {
        i64::try_from(n).map_or_else(|_| IBig::from(n).into(), Number::from)
    }
}

impl From<IBig> for Number {
    fn from(n: IBig) -> Number {
        RBig::from(n).into()
    }
}

impl From<RBig> for Number {
    fn from(n: RBig) -> Number {
        Number::small(&n).map_or_else(|| Number(Form::Big(Arc::new(n))), Number::from)
    }
}

impl From<&RBig> for Number {
    #[inline]
    fn from(n: &RBig) -> Number {
        Number::small(n).map_or_else(|| n.clone().into(), Number::from)
    }
}

impl From<Estimate> for Number {
    fn from(estimate: Estimate) -> Number {
        Number(Form::Inexact(estimate))
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Number) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) => a.cmp(b),
            (Form::Big(a), Form::Big(b)) => a.cmp(b),
            _ => (self.midpoint(), self.error_bits()).cmp(&(other.midpoint(), other.error_bits())),
        }
    }
}

super::order_by_cmp!(Number);

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Form::Small(n) => n.hash(state),
            Form::Big(n) => n.hash(state),
            Form::Inexact(_) => self.error_bits().hash(state),
        }
    }
}

/// An integer, an exact decimal, or `a/b`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(n) => write!(f, "{n}"),
            Form::Inexact(estimate) => write!(f, "{}", estimate.value()),
            Form::Big(n) if n.is_int() => write!(f, "{}", n.numerator()),
            Form::Big(n) => match decimal(n) {
                Some(text) => f.write_str(&text),
                None => write!(f, "{}/{}", n.numerator(), n.denominator()),
            },
        }
    }
}

/// The decimal form of a fraction, if that ends.
fn decimal(n: &RBig) -> Option<String> {
    // The denominator has no more factors of 2 or of 5 than it has bits.
    let places = n.denominator().bit_len();
    let scaled = n * RBig::from(UBig::from(10u8).pow(places));
    if !scaled.is_int() {
        return None;
    }
    let digits = scaled.numerator().unsigned_abs().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if *n < RBig::ZERO { "-" } else { "" };
    Some(format!("{sign}{whole}.{}", fraction.trim_end_matches('0')))
}

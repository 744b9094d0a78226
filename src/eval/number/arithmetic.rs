//! VDM's numeric operators.

use std::cmp::Ordering;

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{Estimate, Form, Number, bits};

/// The size of the largest number that is worked out.
const MAX_BITS: u64 = 1 << 19;
/// The highest root that is tried for an exact answer.
const MAX_EXACT_ROOT: usize = 64;

/// Why an operator gave no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    DivisionByZero,
    /// A fractional power of a negative number.
    NotReal,
    TooLarge,
    /// Rounding could turn the answer.
    Inexact,
}

type Answer = Result<Number, NumberError>;

impl Number {
    #[inline]
    pub fn add(&self, other: &Number) -> Answer {
        match self.both_small(other, i64::checked_add) {
            Some(sum) => Ok(sum),
            None => self.combine(other, |a, b| a + b, Estimate::add),
        }
    }

    #[inline]
    pub fn subtract(&self, other: &Number) -> Answer {
        match self.both_small(other, i64::checked_sub) {
            Some(difference) => Ok(difference),
            None => self.add(&other.negate()),
        }
    }

    #[inline]
    pub fn multiply(&self, other: &Number) -> Answer {
        match self.both_small(other, i64::checked_mul) {
            Some(product) => Ok(product),
            None if self.is_zero() || other.is_zero() => Ok(Number::ZERO),
            None => self.combine(other, |a, b| a * b, |a, b| a.combine(b, |a, b| a * b)),
        }
    }

    pub fn divide(&self, other: &Number) -> Answer {
        if other.sign()? == Ordering::Equal {
            return Err(NumberError::DivisionByZero);
        }
        let evenly = |a: i64, b| (a.checked_rem(b)? == 0).then(|| a / b);
        match self.both_small(other, evenly) {
            Some(quotient) => Ok(quotient),
            None if self.is_zero() => Ok(Number::ZERO),
            None => self.combine(other, |a, b| a / b, |a, b| a.combine(b, |a, b| a / b)),
        }
    }

    /// `div`, which rounds towards zero.
    pub fn div(&self, other: &Number) -> Answer {
        if let Some(quotient) = self.both_small(other, i64::checked_div) {
            return Ok(quotient);
        }
        let quotient = self.divide(other)?;
        let size = quotient.abs().floor()?;
        let is_negative = quotient < Number::ZERO;
        Ok(if is_negative { size.negate() } else { size })
    }

    /// `rem`, which takes the sign of the left operand.
    pub fn rem(&self, other: &Number) -> Answer {
        match self.both_small(other, i64::checked_rem) {
            Some(remainder) => Ok(remainder),
            None => self.subtract(&other.multiply(&self.div(other)?)?),
        }
    }

    /// `mod`, which takes the sign of the right operand.
    pub fn modulo(&self, other: &Number) -> Answer {
        match self.both_small(other, |a, b| (b > 0).then(|| a.rem_euclid(b))) {
            Some(remainder) => Ok(remainder),
            None => self.subtract(&other.multiply(&self.divide(other)?.floor()?)?),
        }
    }

    pub fn negate(&self) -> Number {
        match &self.0 {
            Form::Small(n) if *n != i64::MIN => Number::from(-n),
            Form::Inexact(estimate) => estimate.with_value(-estimate.value()).into(),
            _ => Number::from(-self.midpoint()),
        }
    }

    pub fn abs(&self) -> Number {
        if *self < Number::ZERO {
            self.negate()
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> Answer {
        match &self.0 {
            Form::Small(_) => Ok(self.clone()),
            _ if self.is_integer().is_none() => Err(NumberError::Inexact),
            _ => Ok(self.midpoint().floor().into()),
        }
    }

    pub fn ceiling(&self) -> Answer {
        Ok(self.negate().floor()?.negate())
    }

    /// The integers from this one up to another, unless there are more than `most`.
    pub fn up_to(
        &self,
        last: &Number,
        most: usize,
    ) -> Option<impl ExactSizeIterator<Item = Number>> {
        let span = last.subtract(self).ok()?.max(Number::from(-1i64));
        let count = usize::try_from(span.to_i64()?.checked_add(1)?).ok()?;
        // Each sum lies between the two ends, so it is not too large.
        let nth = |offset| self.add(&Number::from(offset)).unwrap_or(Number::ZERO);
        let size = count.saturating_mul(1 + self.extra_words() as usize);
        (size <= most).then(|| (0..count).map(nth))
    }

    /// `**`. The answer is exact whenever the operands are and a low root comes out evenly.
    pub fn power(&self, exponent: &Number) -> Answer {
        if exponent.is_zero() || *self == Number::ONE {
            return Ok(Number::ONE);
        }
        if self.is_zero() {
            return match exponent.sign()? {
                Ordering::Less => Err(NumberError::DivisionByZero),
                _ => Ok(Number::ZERO),
            };
        }
        let is_whole = exponent.is_integer();
        if is_whole == Some(true) {
            return self.whole_power(exponent);
        }
        if self.sign()? == Ordering::Less {
            return Err(is_whole.map_or(NumberError::Inexact, |_| NumberError::NotReal));
        }
        if let (Some(base), Some(exponent)) = (self.to_rational(), exponent.to_rational())
            && let Some(root) = exact_root(&base, exponent.denominator())
        {
            return Number::from(root).whole_power(&exponent.numerator().clone().into());
        }
        self.approximately(exponent, |a, b| a.combine(b, f64::powf))
    }

    fn whole_power(&self, exponent: &Number) -> Answer {
        let two = Number::from(2i64);
        if self.to_i64() == Some(-1) {
            let is_even = exponent.modulo(&two)?.is_zero();
            return Ok(if is_even { Number::ONE } else { self.clone() });
        }
        let times = exponent.to_i64().ok_or(NumberError::TooLarge)?;
        let mut left = times.unsigned_abs();
        let size = self.to_rational().map_or(0, |n| bits(&n).saturating_sub(2));
        if size.saturating_mul(left) > MAX_BITS {
            return Err(NumberError::TooLarge);
        }
        let (mut result, mut square) = (Number::ONE, self.clone());
        while left > 0 {
            if left % 2 == 1 {
                result = result.multiply(&square)?;
            }
            left /= 2;
            if left > 0 {
                square = square.multiply(&square)?;
            }
        }
        if times < 0 {
            Number::ONE.divide(&result)
        } else {
            Ok(result)
        }
    }

    fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    fn sign(&self) -> Result<Ordering, NumberError> {
        self.compare(&Number::ZERO).ok_or(NumberError::Inexact)
    }

    #[inline]
    fn both_small(&self, other: &Number, f: impl Fn(i64, i64) -> Option<i64>) -> Option<Number> {
        f(self.to_i64()?, other.to_i64()?).map(Number::from)
    }

    fn combine(
        &self,
        other: &Number,
        exactly: fn(RBig, RBig) -> RBig,
        roughly: fn(Estimate, Estimate) -> Option<Estimate>,
    ) -> Answer {
        let (Some(a), Some(b)) = (self.to_rational(), other.to_rational()) else {
            return self.approximately(other, roughly);
        };
        let result = exactly(a, b);
        if bits(&result) > MAX_BITS {
            return Err(NumberError::TooLarge);
        }
        Ok(result.into())
    }

    fn approximately(
        &self,
        other: &Number,
        f: fn(Estimate, Estimate) -> Option<Estimate>,
    ) -> Answer {
        let operands = self.estimate().zip(other.estimate());
        let result = operands.and_then(|(a, b)| f(a, b));
        result.map(Number::from).ok_or(NumberError::TooLarge)
    }
}

/// The root of a positive fraction, if that is a fraction too.
fn exact_root(base: &RBig, degree: &UBig) -> Option<RBig> {
    let degree = usize::try_from(degree).ok()?;
    if degree > MAX_EXACT_ROOT {
        return None;
    }
    let root = |n: &UBig| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n);
    let numerator = root(&base.numerator().unsigned_abs())?;
    Some(RBig::from_parts(
        numerator.into(),
        root(base.denominator())?,
    ))
}

//! Sums of multiples of terms, which have one normal form.

use std::ops::{Add, Mul, Neg, Sub};

use dashu_ratio::RBig;

use super::{Op, Term, Terms};

#[derive(Clone, Default)]
pub struct Linear<'a> {
    /// In the order of the terms' ids, and with no coefficient zero.
    pub parts: Vec<(Term<'a>, RBig)>,
    pub constant: RBig,
}

impl<'a> Linear<'a> {
    pub fn of(term: Term<'a>) -> Linear<'a> {
        let mut linear = Linear::default();
        linear.add(term, &RBig::ONE);
        linear
    }

    pub fn difference(a: Term<'a>, b: Term<'a>) -> Linear<'a> {
        let mut linear = Linear::of(a);
        linear.add(b, &RBig::NEG_ONE);
        linear
    }

    pub fn add(&mut self, term: Term<'a>, factor: &RBig) {
        match term.op() {
            Op::Number(value) => self.constant += product(value, factor),
            Op::Sum(coefficients) => {
                for (&part, coefficient) in term.args.iter().zip(coefficients.iter()) {
                    self.add(part, &product(coefficient, factor));
                }
                self.constant += product(&coefficients[term.args.len()], factor);
            }
            _ if factor.is_zero() => {}
            _ => match self
                .parts
                .binary_search_by_key(&term.id, |(part, _)| part.id)
            {
                Err(at) => self.parts.insert(at, (term, factor.clone())),
                Ok(at) => {
                    self.parts[at].1 += factor;
                    if self.parts[at].1.is_zero() {
                        self.parts.remove(at);
                    }
                }
            },
        }
    }

    pub fn term(self, terms: &'a Terms<'a>) -> Term<'a> {
        match &*self.parts {
            [] => terms.leaf(Op::Number(self.constant)),
            [(only, factor)] if factor.is_one() && self.constant.is_zero() => *only,
            _ => {
                let (args, mut coefficients): (Vec<_>, Vec<_>) = self.parts.into_iter().unzip();
                coefficients.push(self.constant);
                terms.raw(Op::Sum(coefficients.into()), &args)
            }
        }
    }
}

/// Most factors are 1 or -1, which need no search for a common divisor.
fn product(number: &RBig, factor: &RBig) -> RBig {
    match () {
        () if factor.is_one() => number.clone(),
        () if *factor == RBig::NEG_ONE => -number,
        () => number * factor,
    }
}

impl<'a> Terms<'a> {
    pub fn number(&'a self, value: impl Into<RBig>) -> Term<'a> {
        self.leaf(Op::Number(value.into()))
    }
}

/// A term, or a small integer to stand beside one.
pub trait Operand<'a> {
    fn beside(self, other: Term<'a>) -> Term<'a>;
}

impl<'a> Operand<'a> for Term<'a> {
    fn beside(self, _: Term<'a>) -> Term<'a> {
        self
    }
}

impl<'a> Operand<'a> for i64 {
    fn beside(self, other: Term<'a>) -> Term<'a> {
        other.terms.number(self)
    }
}

impl<'a> Term<'a> {
    pub fn as_number(self) -> Option<&'a RBig> {
        match self.op() {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn scaled(self, factor: &RBig) -> Term<'a> {
        let mut linear = Linear::default();
        linear.add(self, factor);
        linear.term(self.terms)
    }

    pub fn at_least(self, other: impl Operand<'a>) -> Term<'a> {
        (self - other).unary(Op::NonNegative)
    }

    pub fn at_most(self, other: impl Operand<'a>) -> Term<'a> {
        other.beside(self).at_least(self)
    }

    pub fn below(self, other: impl Operand<'a>) -> Term<'a> {
        !self.at_least(other)
    }

    pub fn above(self, other: impl Operand<'a>) -> Term<'a> {
        !self.at_most(other)
    }

    /// Equality as numbers, which does not say that either is one.
    pub fn amounts_to(self, other: impl Operand<'a>) -> Term<'a> {
        (self - other).unary(Op::Zero)
    }

    pub fn is_whole(self) -> Term<'a> {
        self.unary(Op::Whole)
    }

    pub fn max(self, other: impl Operand<'a>) -> Term<'a> {
        let other = other.beside(self);
        self.at_least(other).choose(self, other)
    }

    pub fn min(self, other: impl Operand<'a>) -> Term<'a> {
        let other = other.beside(self);
        self.at_most(other).choose(self, other)
    }
}

impl<'a, T: Operand<'a>> Add<T> for Term<'a> {
    type Output = Term<'a>;

    fn add(self, other: T) -> Term<'a> {
        let mut linear = Linear::of(self);
        linear.add(other.beside(self), &RBig::ONE);
        linear.term(self.terms)
    }
}

impl<'a, T: Operand<'a>> Sub<T> for Term<'a> {
    type Output = Term<'a>;

    fn sub(self, other: T) -> Term<'a> {
        Linear::difference(self, other.beside(self)).term(self.terms)
    }
}

impl<'a> Mul for Term<'a> {
    type Output = Term<'a>;

    fn mul(self, other: Term<'a>) -> Term<'a> {
        self.binary(Op::Product, other)
    }
}

impl<'a> Neg for Term<'a> {
    type Output = Term<'a>;

    fn neg(self) -> Term<'a> {
        self.scaled(&RBig::NEG_ONE)
    }
}

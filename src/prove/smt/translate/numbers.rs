//! Arithmetic.

use dashu_ratio::RBig;

use super::Translator;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, ite, not, or};
use crate::types::{BinaryOp, Expr, Type, UnaryOp};

/// The largest power that is written out as a product.
const MAX_FACTORS: usize = 4;
/// The largest power of a literal that is worked out.
const MAX_EXPONENT: usize = 256;
/// The longest literal, in characters, whose powers are worked out.
const MAX_DIGITS: usize = 40;

pub(super) fn literal(number: &RBig) -> Sorted {
    match number.is_int() {
        true => Sort::Int.holding(Term::integer(number.numerator())),
        false => Sort::Real.holding(Term::real(number)),
    }
}

fn small(n: i32, sort: Sort) -> Term {
    Sort::Int.holding(n.into()).to(sort)
}

fn negated(term: &Term) -> Term {
    app!("-", term)
}

fn is_positive(number: &Sorted) -> Term {
    match number.term.number() {
        Some(known) => (known > RBig::ZERO).into(),
        None => app!(">", number.term, small(0, number.sort)),
    }
}

fn is_zero(number: &Sorted) -> Term {
    match number.term.number() {
        Some(known) => known.is_zero().into(),
        None => equal(&number.term, &small(0, number.sort)),
    }
}

fn is_negative(number: &Sorted) -> Term {
    app!("<", number.term, small(0, number.sort))
}

impl Translator<'_> {
    pub(super) fn is_numeric(&self, ty: &Type) -> bool {
        matches!(self.sort_of(ty), Sort::Int | Sort::Real)
    }

    pub(super) fn number(&mut self, e: &Expr) -> Sorted {
        let value = self.value(e);
        self.as_number(value)
    }

    pub(super) fn as_number(&mut self, value: Sorted) -> Sorted {
        if matches!(value.sort, Sort::Int | Sort::Real) {
            return value;
        }
        self.need(value.lies_in(Sort::Real));
        value.into_sort(Sort::Real)
    }

    /// The least and the greatest integer between two numbers.
    pub(super) fn whole_bounds(&mut self, low: &Expr, high: &Expr) -> (Term, Term) {
        let (low, high) = (self.number(low), self.number(high));
        let ceiling = match low.sort {
            Sort::Int => low.term,
            _ => negated(&app!("to_int", negated(&low.term))),
        };
        (ceiling, high.to(Sort::Int))
    }

    pub(super) fn unary_arithmetic(&mut self, op: UnaryOp, operand: &Expr) -> Sorted {
        let number = self.number(operand);
        let Sorted { term, sort } = &number;
        match op {
            UnaryOp::Minus => match term.number() {
                Some(known) => literal(&-known),
                None => sort.holding(negated(term)),
            },
            UnaryOp::Abs => sort.holding(ite(&is_negative(&number), &negated(term), term)),
            UnaryOp::Floor => number.into_sort(Sort::Int),
            _ => number,
        }
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Sorted {
        let (a, b) = (self.number(left), self.number(right));
        let sort = a.sort.join(b.sort);
        if matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply) {
            return sort.holding(app!(op.text(), a.to(sort), b.to(sort)));
        }
        self.need(not(&is_zero(&b)));
        if op == BinaryOp::Divide {
            return Sort::Real.holding(app!("/", a.to(Sort::Real), b.to(Sort::Real)));
        }
        if sort == Sort::Real {
            self.doubt();
            return self.script.fresh("quotient", Sort::Real);
        }
        // SMT-LIB's `mod` is never negative, and its `div` goes with that. VDM's `div` and `rem`
        // truncate, and its `mod` takes the divisor's sign.
        let (x, y) = (&a.term, &b.term);
        let truncated = |function: &str| {
            let mirrored = negated(&app!(function, negated(x), y));
            ite(&is_negative(&a), &mirrored, &app!(function, x, y))
        };
        Sort::Int.holding(match op {
            BinaryOp::Div => truncated("div"),
            BinaryOp::Rem => truncated("mod"),
            _ => {
                let mirrored = negated(&app!("mod", negated(x), y));
                ite(&is_positive(&b), &app!("mod", x, y), &mirrored)
            }
        })
    }

    pub(super) fn power(&mut self, base: &Expr, exponent: &Expr) -> Sorted {
        let (base, exponent) = (self.number(base), self.number(exponent));
        let count = exponent.term.head().and_then(|text| text.parse().ok());
        let known = base.term.number();
        match (
            known.filter(|_| base.term.to_string().len() <= MAX_DIGITS),
            count,
        ) {
            (Some(known), Some(count @ ..=MAX_EXPONENT)) => {
                literal(&(0..count).fold(RBig::ONE, |product, _| product * &known))
            }
            (_, Some(1)) => base,
            (_, Some(count @ 2..=MAX_FACTORS)) => {
                let product = Term::apply("*", vec![base.term; count]);
                base.sort.holding(product)
            }
            _ => self.any_power(&base, &exponent),
        }
    }

    fn any_power(&mut self, base: &Sorted, exponent: &Sorted) -> Sorted {
        let [x, y] = [base, exponent].map(|number| number.to(Sort::Real));
        let is_natural = and([exponent.lies_in(Sort::Int), not(&is_negative(exponent))]);
        self.demand(|_| or([is_positive(base), is_natural.clone()]));
        let power = Sort::Real.holding(app!("Raise", x, y));
        let one = small(1, Sort::Real);
        let grows = and([app!(">=", x, one), not(&is_negative(exponent))]);
        let is_whole = and([base.lies_in(Sort::Int), is_natural]);
        self.know(and([
            implies(&is_positive(base), &is_positive(&power)),
            implies(&not(&is_negative(base)), &not(&is_negative(&power))),
            implies(&not(&is_zero(base)), &not(&is_zero(&power))),
            implies(&is_zero(exponent), &equal(&power.term, &one)),
            implies(&grows, &app!(">=", power.term, one)),
            implies(&is_whole, &power.lies_in(Sort::Int)),
        ]));
        power
    }
}

//! What linear arithmetic needs to be told: of integers, division, products and powers.

use crate::prove::rules::term::{Linear, Op, Sort, Term};

/// The most terms that a product is multiplied out to.
const MAX_MONOMIALS: usize = 9;

pub fn about<'a>(term: Term<'a>) -> Option<Term<'a>> {
    let terms = term.terms;
    let is_whole = || terms.raw(Op::Whole, &[term]);
    Some(match term.view() {
        (Op::Number(value), _) if value.is_int() => is_whole(),
        (Op::Number(_), _) => !is_whole(),
        (Op::Sum(coefficients), parts) if coefficients.iter().all(|c| c.is_int()) => terms
            .all(parts.iter().map(|part| part.is_whole()))
            .implies(is_whole()),
        (Op::Len | Op::Size, _) => is_whole() & term.at_least(0),
        (Op::Floor, &[a]) => {
            is_whole()
                & term.at_most(a)
                & a.below(term + 1)
                & a.is_whole().implies(term.amounts_to(a))
        }
        (Op::Product, &[a, b]) => product(term, a, b),
        (Op::Ratio, &[a, b]) => (!b.amounts_to(0)).implies((term * b).amounts_to(a)),
        (Op::Quotient, &[a, b]) => {
            let rest = a - b * term;
            let sign =
                a.at_least(0).implies(rest.at_least(0)) & a.at_most(0).implies(rest.at_most(0));
            let is_within =
                |size: Term<'a>| size.above(0).implies(rest.below(size) & rest.above(-size));
            is_whole() & is_within(b) & is_within(-b) & (b.amounts_to(0) | sign)
        }
        (Op::Modulus, &[a, b]) => {
            let is_rest = term.amounts_to(a - b * a.binary(Op::Ratio, b).unary(Op::Floor));
            b.above(0)
                .implies(term.at_least(0) & term.below(b) & is_rest)
                & b.below(0)
                    .implies(term.at_most(0) & term.above(b) & is_rest)
                & (a.is_whole() & b.is_whole()).implies(is_whole())
        }
        (Op::Power, &[a, n]) => {
            let is_natural = n.is_whole() & n.at_least(0);
            a.above(0).implies(term.above(0))
                & (a.at_least(0) & n.above(0)).implies(term.at_least(0))
                & (a.at_least(1) & n.at_least(0)).implies(term.at_least(1))
                & (a.is_whole() & is_natural).implies(is_whole())
        }
        _ => return None,
    })
}

fn product<'a>(term: Term<'a>, a: Term<'a>, b: Term<'a>) -> Term<'a> {
    let by_sign = |a: Term<'a>, b: Term<'a>| {
        a.amounts_to(0).implies(term.amounts_to(0))
            & (a.at_least(1) & b.at_least(0)).implies(term.at_least(b))
            & (a.at_most(1) & b.at_least(0)).implies(term.at_most(b))
    };
    let signs =
        [(a, b, term), (-a, -b, term), (a, -b, -term), (-a, b, -term)].map(|(a, b, product)| {
            (a.at_least(0) & b.at_least(0))
                .implies(product.at_least(0) & (a.above(0) & b.above(0)).implies(product.above(0)))
        });
    let is_whole = (a.is_whole() & b.is_whole()).implies(term.is_whole());
    is_whole
        & term.terms.all(signs)
        & by_sign(a, b)
        & by_sign(b, a)
        & term.amounts_to(expanded(a, b).unwrap_or(term))
}

fn expanded<'a>(a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
    let monomials = |term: Term<'a>| {
        let Linear {
            mut parts,
            constant,
        } = Linear::of(term);
        parts.push((term.terms.number(1), constant));
        parts
    };
    let (left, right) = (monomials(a), monomials(b));
    (left.len() * right.len() <= MAX_MONOMIALS).then(|| {
        let mut sum = Linear::default();
        for (x, first) in &left {
            right
                .iter()
                .for_each(|(y, second)| sum.add(*x * *y, &(first * second)));
        }
        sum.term(a.terms)
    })
}

pub fn consequence(formula: Term<'_>, value: bool) -> Option<Term<'_>> {
    Some(match (formula.view(), value) {
        ((Op::Zero, &[sum]), false) => sum.below(0) | sum.above(0),
        ((Op::Whole, &[a]), true) => a.has_sort(Sort::Number),
        ((Op::Whole, &[a]), false) => a
            .has_sort(Sort::Number)
            .implies(a.unary(Op::Floor).below(a)),
        _ => return None,
    })
}

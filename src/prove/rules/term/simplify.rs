//! Builds terms, and folds what is plain from their operands. No fold makes a new binder.

use std::ops::{BitAnd, BitOr, Not};

use dashu_base::BitTest;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Linear, Op, Sort, Term, Terms};
use crate::types::{NumberKind, Type};

/// The most bits in a number that is multiplied out.
const MAX_BITS: usize = 512;
/// So many terms are searched faster than they are hashed.
const FEW: usize = 8;
/// Far more than a search may take. Translating a long list of cases has no other bound.
const MAX_STEPS: usize = 4_000_000;

impl<'a> Terms<'a> {
    pub fn make(&'a self, op: Op, args: &[Term<'a>]) -> Term<'a> {
        let folded = match (&op, args) {
            (Op::And, _) => Some(self.all(args.iter().copied())),
            (Op::Sum(_), _) => Some(Linear::of(self.raw(op.clone(), args)).term(self)),
            (Op::Not, &[operand]) => Some(!operand),
            (Op::If, &[condition, a, b]) => conditional(condition, a, b),
            (_, &[operand]) => unary(&op, operand),
            (_, &[a, b]) => binary(&op, a, b),
            _ => None,
        };
        folded.unwrap_or_else(|| self.raw(op, args))
    }

    pub fn all(&'a self, formulas: impl IntoIterator<Item = Term<'a>>) -> Term<'a> {
        if self.steps() > MAX_STEPS {
            self.has_overflowed.set(true);
            return self.truth(true);
        }
        let mut parts: SmallVec<[Term; FEW]> = SmallVec::new();
        for formula in formulas {
            match formula.op {
                Op::Bool(true) => {}
                Op::Bool(false) => return formula,
                Op::And => parts.extend_from_slice(formula.args()),
                _ => parts.push(formula.holds()),
            }
        }
        let (mut few, mut many) = (SmallVec::<[Term; FEW]>::new(), FxHashSet::default());
        parts.retain(|&mut part| match few.len() {
            _ if few.contains(&part) => false,
            FEW => many.insert(part),
            _ => {
                few.push(part);
                true
            }
        });
        let is_there = |part| few.contains(part) || many.contains(part);
        let is_denied =
            |part: &Term<'a>| matches!(part.view(), (Op::Not, [inner]) if is_there(inner));
        match *parts {
            [] => self.truth(true),
            [only] => only,
            _ if parts.iter().any(is_denied) => self.truth(false),
            _ => self.raw(Op::And, &parts),
        }
    }

    pub fn any(&'a self, formulas: impl IntoIterator<Item = Term<'a>>) -> Term<'a> {
        !self.all(formulas.into_iter().map(Term::not))
    }
}

fn conditional<'a>(condition: Term<'a>, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
    match condition.op {
        Op::Bool(value) => Some(if value { a } else { b }),
        _ if a == b => Some(a),
        _ if a.op.is_formula() && b.op.is_formula() => Some(condition.implies(a) & (condition | b)),
        _ => None,
    }
}

fn unary<'a>(op: &Op, operand: Term<'a>) -> Option<Term<'a>> {
    let terms = operand.terms;
    Some(match (op, operand.view()) {
        (Op::NonNegative, (Op::Number(value), _)) => terms.truth(*value >= RBig::ZERO),
        (Op::Zero, (Op::Number(value), _)) => terms.truth(value.is_zero()),
        (Op::Whole, (Op::Number(value), _)) => terms.truth(value.is_int()),
        (Op::Whole, (Op::Len | Op::Card | Op::Floor | Op::Quotient, _)) => terms.truth(true),
        (Op::Floor, (Op::Number(value), _)) => terms.number(value.floor()),
        (Op::SortOf, (inner, _)) => terms.leaf(Op::Sort(inner.sort()?)),
        (Op::Part(index), (Op::Make(_), parts)) => *parts.get(*index)?,
        (Op::Is(ty), _) => return simple_type(operand, ty),
        (Op::Len, (Op::Seq, items)) => terms.number(items.len()),
        (Op::Len, (Op::Text(text), _)) => terms.number(text.len()),
        (Op::Len, (Op::Concat, &[a, b])) => a.len() + b.len(),
        (Op::Len, (Op::Reverse | Op::Modify, &[inner, ..])) => inner.len(),
        (Op::Card, (Op::Set, items @ ([] | [_]))) => terms.number(items.len()),
        (Op::Elems, (Op::Seq, items)) => terms.make(Op::Set, items),
        (Op::Elems, (Op::Text(text), _)) => {
            let items = text.iter().map(|&c| terms.leaf(Op::Char(c)));
            terms.make(Op::Set, &Vec::from_iter(items))
        }
        (Op::Elems, (Op::Concat, &[a, b])) => a.elems().binary(Op::Union, b.elems()),
        (Op::Elems, (Op::Reverse, &[inner])) => inner.elems(),
        (Op::Elems, (Op::Listed(variable), args)) => terms.make(Op::Collect(*variable), args),
        (Op::Dom, (Op::Map, args)) => {
            terms.make(Op::Set, &Vec::from_iter(args.iter().step_by(2).copied()))
        }
        (Op::Dom, (Op::Override, &[a, b])) => a.dom().binary(Op::Union, b.dom()),
        (Op::Dom, (Op::Restrict, &[_, keys]) | (Op::Graph, &[keys, _])) => keys,
        (Op::Dom, (Op::Inverse, &[map])) => map.unary(Op::Rng),
        (Op::Dom, (Op::Compose, &[_, inner])) => inner.dom(),
        (Op::Rng, (Op::Map, [])) => terms.leaf(Op::Set),
        (Op::Rng, (Op::Map, &[_, value])) => value.unary(Op::Set),
        _ => return None,
    })
}

/// Membership of the types that need no model to explain them.
fn simple_type<'a>(value: Term<'a>, ty: &Type) -> Option<Term<'a>> {
    let terms = value.terms;
    Some(match ty {
        Type::Any => terms.truth(true),
        Type::Never => terms.truth(false),
        Type::Nil => value.equals(terms.leaf(Op::Nil)),
        Type::Quote(name) => value.equals(terms.leaf(Op::Quote(name.clone()))),
        Type::Char => value.has_sort(Sort::Char),
        Type::Token => value.has_sort(Sort::Token),
        Type::Bool if value.op.is_formula() => terms.truth(true),
        Type::Number(NumberKind::Real) => value.has_sort(Sort::Number),
        Type::Number(NumberKind::Int) => value.is_whole(),
        Type::Number(NumberKind::Nat) => value.is_whole() & value.at_least(0),
        Type::Number(NumberKind::Nat1) => value.is_whole() & value.at_least(1),
        _ => return None,
    })
}

fn binary<'a>(op: &Op, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
    let terms = a.terms;
    let small = |term: Term<'a>| {
        let bits = |n: &RBig| n.numerator().bit_len() + n.denominator().bit_len();
        term.as_number().filter(|n| bits(n) <= MAX_BITS)
    };
    Some(match (op, a.view(), b.view()) {
        (Op::Equal, ..) => return equality(a, b),
        (Op::Forall(_), _, (Op::Bool(true), _)) | (Op::Forall(_), (Op::Set, []), _) => {
            terms.truth(true)
        }
        (Op::Forall(_), ..) => terms.raw(op.clone(), &[a, b.holds()]),
        (Op::Product, ..) => match (small(a), small(b)) {
            (Some(factor), _) => b.scaled(factor),
            (_, Some(factor)) => a.scaled(factor),
            _ => (b.id < a.id).then(|| terms.raw(Op::Product, &[b, a]))?,
        },
        (Op::Ratio, ..) => a.scaled(&(RBig::ONE / small(b).filter(|n| !n.is_zero())?)),
        (Op::In, _, (Op::Set, members)) => terms.any(members.iter().map(|&m| a.equals(m))),
        (Op::In, _, (Op::Range, &[low, high])) => a.is_whole() & a.at_least(low) & a.at_most(high),
        (Op::In, _, (Op::Universe(ty), _)) => a.is(ty),
        (Op::In, _, (Op::If, &[condition, then, otherwise])) if otherwise.is_empty() => {
            condition & a.is_in(then)
        }
        (Op::Difference, _, (Op::Union, &[first, second])) => a
            .binary(Op::Difference, first)
            .binary(Op::Difference, second),
        (Op::Subset, ..) if a == b => terms.truth(true),
        (Op::Subset, (Op::Set, members), _) if members.len() <= 1 => {
            terms.all(members.iter().map(|member| member.is_in(b)))
        }
        (Op::At, (Op::Seq, items), (Op::Number(index), _)) => *items.get(offset(index)?)?,
        (Op::At, (Op::Text(text), _), (Op::Number(index), _)) => {
            terms.leaf(Op::Char(*text.get(offset(index)?)?))
        }
        _ => return None,
    })
}

fn offset(index: &RBig) -> Option<usize> {
    let index = usize::try_from(index.numerator())
        .ok()
        .filter(|_| index.is_int());
    index?.checked_sub(1)
}

fn equality<'a>(a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
    let terms = a.terms;
    let sorts = a.op.sort().zip(b.op.sort());
    Some(match (a.op(), b.op()) {
        _ if a == b => terms.truth(true),
        (x, y) if x.is_constant() && y.is_constant() => terms.truth(false),
        _ if sorts.is_some_and(|(x, y)| x != y) => terms.truth(false),
        (x, y) if x.is_formula() && y.is_formula() => a.implies(b) & b.implies(a),
        (Op::Make(_), Op::Make(_)) => {
            terms.all(a.args.iter().zip(b.args()).map(|(x, &y)| x.equals(y)))
        }
        _ => (b.id < a.id).then(|| terms.raw(Op::Equal, &[b, a]))?,
    })
}

impl<'a> Term<'a> {
    pub fn unary(self, op: Op) -> Term<'a> {
        self.terms.make(op, &[self])
    }

    pub fn binary(self, op: Op, other: Term<'a>) -> Term<'a> {
        self.terms.make(op, &[self, other])
    }

    /// The formula that this value is `true`.
    pub fn holds(self) -> Term<'a> {
        match self.op.is_formula() {
            true => self,
            false => self.equals(self.terms.truth(true)),
        }
    }

    pub fn is_true(self) -> bool {
        matches!(self.op, Op::Bool(true))
    }

    /// Whether it is written `{}`, `[]` or `{|->}`.
    pub fn is_empty(self) -> bool {
        matches!(self.view(), (Op::Set | Op::Seq | Op::Map, []))
    }

    pub fn implies(self, then: Term<'a>) -> Term<'a> {
        !(self & !then)
    }

    pub fn choose(self, then: Term<'a>, otherwise: Term<'a>) -> Term<'a> {
        self.terms.make(Op::If, &[self.holds(), then, otherwise])
    }

    pub fn equals(self, other: Term<'a>) -> Term<'a> {
        self.binary(Op::Equal, other)
    }

    pub fn has_sort(self, sort: Sort) -> Term<'a> {
        self.unary(Op::SortOf)
            .equals(self.terms.leaf(Op::Sort(sort)))
    }

    pub fn is(self, ty: &Type) -> Term<'a> {
        self.unary(Op::Is(ty.clone()))
    }

    pub fn part(self, index: usize) -> Term<'a> {
        self.unary(Op::Part(index))
    }

    pub fn is_in(self, set: Term<'a>) -> Term<'a> {
        self.binary(Op::In, set)
    }

    pub fn within(self, set: Term<'a>) -> Term<'a> {
        self.binary(Op::Subset, set)
    }

    /// The set of just this value if a condition holds, and otherwise the empty set.
    pub fn only_if(self, condition: Term<'a>) -> Term<'a> {
        condition.choose(self.unary(Op::Set), self.terms.leaf(Op::Set))
    }

    pub fn card(self) -> Term<'a> {
        self.unary(Op::Card)
    }

    pub fn len(self) -> Term<'a> {
        self.unary(Op::Len)
    }

    pub fn inds(self) -> Term<'a> {
        self.terms.number(1).binary(Op::Range, self.len())
    }

    pub fn elems(self) -> Term<'a> {
        self.unary(Op::Elems)
    }

    pub fn at(self, index: Term<'a>) -> Term<'a> {
        self.binary(Op::At, index)
    }

    pub fn dom(self) -> Term<'a> {
        self.unary(Op::Dom)
    }

    pub fn get(self, key: Term<'a>) -> Term<'a> {
        self.binary(Op::Get, key)
    }

    pub fn pair(self, other: Term<'a>) -> Term<'a> {
        self.binary(Op::Make(Sort::Tuple(2)), other)
    }

    /// No two keys of this map have one value.
    pub fn is_injective(self) -> Term<'a> {
        let keys = self.dom();
        keys.all(|a| keys.all(|b| self.get(a).equals(self.get(b)).implies(a.equals(b))))
    }
}

impl<'a> Not for Term<'a> {
    type Output = Term<'a>;

    fn not(self) -> Term<'a> {
        self.terms.kept_in(&self.negation, || match self.view() {
            (Op::Bool(value), _) => self.terms.truth(!value),
            (Op::Not, &[inner]) => inner,
            _ => self.terms.raw(Op::Not, &[self.holds()]),
        })
    }
}

impl<'a> BitAnd for Term<'a> {
    type Output = Term<'a>;

    fn bitand(self, other: Term<'a>) -> Term<'a> {
        self.terms.all([self, other])
    }
}

impl<'a> BitOr for Term<'a> {
    type Output = Term<'a>;

    fn bitor(self, other: Term<'a>) -> Term<'a> {
        self.terms.any([self, other])
    }
}

//! The sorts of terms. Every VDM value is a `Value`; truths and numbers also have sorts of their
//! own, which are used wherever a static type allows.

use super::term::{Term, app, is, or, part};
use crate::types::{Model, NumberKind, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    Value,
}

impl Sort {
    /// The narrowest sort that holds every value of a type.
    pub fn of(model: &Model, ty: &Type) -> Sort {
        let of_member = |member: Type| match member {
            Type::Bool => Sort::Bool,
            Type::Number(kind) if kind <= NumberKind::Int => Sort::Int,
            Type::Number(_) => Sort::Real,
            _ => Sort::Value,
        };
        let sorts = model.members(ty).into_iter().map(of_member);
        sorts.reduce(Sort::join).unwrap_or(Sort::Value)
    }

    pub fn join(self, other: Sort) -> Sort {
        match (self, other) {
            _ if self == other => self,
            (Sort::Int | Sort::Real, Sort::Int | Sort::Real) => Sort::Real,
            _ => Sort::Value,
        }
    }

    pub fn name(self) -> Term {
        Term::atom(match self {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            Sort::Value => "Value",
        })
    }

    pub fn holding(self, term: Term) -> Sorted {
        Sorted { term, sort: self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sorted {
    pub term: Term,
    pub sort: Sort,
}

impl Sorted {
    /// The same value in another sort, in which it must be known to lie.
    pub fn to(&self, sort: Sort) -> Term {
        let term = &self.term;
        let unless_undone = |inverse: &str, function: &str| match term.operands(inverse) {
            Some([inner]) => inner.clone(),
            _ => app!(function, term),
        };
        match (self.sort, sort) {
            _ if self.sort == sort => term.clone(),
            (Sort::Int, Sort::Real) => match term.number() {
                Some(number) => Term::real(&number),
                None => app!("to_real", term),
            },
            (Sort::Real, Sort::Int) => unless_undone("to_real", "to_int"),
            (Sort::Bool, Sort::Value) => unless_undone("Truth.0", "Truth"),
            (Sort::Int, Sort::Value) => unless_undone("Whole.0", "Whole"),
            (Sort::Real, Sort::Value) => match term.operands("to_real") {
                Some([whole]) => Sort::Int.holding(whole.clone()).boxed(),
                _ => match term.number().filter(|number| number.is_int()) {
                    Some(whole) => app!("Whole", Term::integer(whole.numerator())),
                    None => unless_undone("RealOf", "Number"),
                },
            },
            (Sort::Value, Sort::Bool) => part("Truth", 0, term),
            (Sort::Value, Sort::Int) => part("Whole", 0, term),
            (Sort::Value, Sort::Real) => match term.operands("Whole") {
                Some([whole]) => Sort::Int.holding(whole.clone()).to(Sort::Real),
                _ => unless_undone("Number", "RealOf"),
            },
            _ => Sort::Value.holding(self.boxed()).to(sort),
        }
    }

    pub fn into_sort(self, sort: Sort) -> Sorted {
        sort.holding(self.to(sort))
    }

    pub fn boxed(&self) -> Term {
        self.to(Sort::Value)
    }

    /// Whether it lies in a sort.
    pub fn lies_in(&self, sort: Sort) -> Term {
        let term = &self.term;
        match (self.sort, sort) {
            _ if self.sort.join(sort) == sort => true.into(),
            (Sort::Real, Sort::Int) => app!("is_int", term),
            (Sort::Value, Sort::Bool) => is("Truth", term),
            (Sort::Value, Sort::Int) => is("Whole", term),
            (Sort::Value, Sort::Real) => or([is("Whole", term), is("Fraction", term)]),
            _ => false.into(),
        }
    }
}

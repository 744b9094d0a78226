//! The quantities that may fall from one call of a routine to the next.

use crate::pog::formula::{binary, bundle, dom, number, relation, unary};
use crate::types::{BinaryOp, Expr, Model, Type, UnaryOp};

/// How far below zero a measure may go, so that a count up to a constant is one too.
const FLOOR: u32 = u32::MAX;

/// A quantity, by the places of the inputs that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Candidate {
    /// A number, or how many members a collection has.
    Amount(usize),
    Size(usize),
    /// The size of two inputs together.
    Sizes(usize, usize),
    /// One amount less another.
    Gap(usize, usize),
    /// How many members of a set, or keys of a map, are not in another set.
    Unvisited(usize, usize),
    /// A number's negation.
    Rise(usize),
}

/// A candidate's value on some inputs.
#[derive(Clone)]
pub enum Quantity {
    Number(Expr),
    /// How many values an expression's value is made of. VDM has no operator for it.
    Size(Expr),
}

/// The claim that a quantity does not rise at a call, or that it falls towards a floor.
pub struct Descent {
    pub before: Quantity,
    pub after: Quantity,
    pub is_strict: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Number,
    Set,
    Seq,
    Map,
    Nested,
    Flat,
}

fn shape(model: &Model, ty: &Type) -> Shape {
    let of = |ty: &Type| match ty {
        Type::Number(_) => Shape::Number,
        Type::Set { .. } => Shape::Set,
        Type::Seq { .. } => Shape::Seq,
        Type::Map { .. } => Shape::Map,
        Type::Named(_) | Type::Maximal(_) | Type::Product(_) => Shape::Nested,
        _ => Shape::Flat,
    };
    let shapes = model.members(ty).iter().map(of).collect::<Vec<_>>();
    match shapes.first() {
        Some(&first) if shapes.iter().all(|&shape| shape == first) => first,
        _ if shapes
            .iter()
            .all(|shape| matches!(shape, Shape::Flat | Shape::Number)) =>
        {
            Shape::Flat
        }
        _ => Shape::Nested,
    }
}

/// The candidates for a routine with these inputs, likeliest first.
pub fn candidates(model: &Model, inputs: &[Expr]) -> Vec<Candidate> {
    use Shape::*;
    let shapes: Vec<_> = inputs.iter().map(|input| shape(model, &input.ty)).collect();
    let places = |wanted: &'static [Shape]| {
        let all = shapes.iter().enumerate();
        all.filter(move |(_, shape)| wanted.contains(shape))
            .map(|(at, _)| at)
    };
    let pairs = |first, second| {
        let all = places(first).flat_map(move |a| places(second).map(move |b| (a, b)));
        all.filter(|(a, b)| a != b)
    };
    let mut found: Vec<_> = places(&[Number, Set, Seq, Map])
        .map(Candidate::Amount)
        .collect();
    found.extend(places(&[Nested, Set, Seq, Map]).map(Candidate::Size));
    let twins = pairs(&[Nested], &[Nested]).filter(|&(a, b)| a < b && inputs[a].ty == inputs[b].ty);
    found.extend(twins.map(|(a, b)| Candidate::Sizes(a, b)));
    found.extend(pairs(&[Number, Seq], &[Number]).map(|(a, b)| Candidate::Gap(a, b)));
    found.extend(pairs(&[Set, Map], &[Set]).map(|(a, b)| Candidate::Unvisited(a, b)));
    found.extend(places(&[Number]).map(Candidate::Rise));
    found
}

impl Candidate {
    /// Its value on the inputs of a call. `formals` are those of the routine's own obligations.
    pub fn on(self, model: &Model, formals: &[Expr], inputs: &[Expr]) -> Quantity {
        let members = |at: usize| match shape(model, &formals[at].ty) {
            Shape::Map => dom(model, &inputs[at]),
            _ => inputs[at].clone(),
        };
        let amount = |at: usize| match shape(model, &formals[at].ty) {
            Shape::Number => inputs[at].clone(),
            Shape::Seq => unary(UnaryOp::Len, &inputs[at], Type::NAT),
            _ => unary(UnaryOp::Card, &members(at), Type::NAT),
        };
        Quantity::Number(match self {
            Candidate::Size(at) => return Quantity::Size(inputs[at].clone()),
            Candidate::Sizes(a, b) => {
                return Quantity::Size(bundle(
                    &[inputs[a].clone(), inputs[b].clone()],
                    inputs[a].span,
                ));
            }
            Candidate::Amount(at) => amount(at),
            Candidate::Gap(a, b) => difference(&amount(a), &amount(b)),
            Candidate::Rise(at) => unary(UnaryOp::Minus, &inputs[at], Type::REAL),
            Candidate::Unvisited(a, b) => {
                let all = members(a);
                let rest = binary(&all, BinaryOp::Difference, &inputs[b], all.ty.clone());
                unary(UnaryOp::Card, &rest, Type::NAT)
            }
        })
    }
}

fn difference(a: &Expr, b: &Expr) -> Expr {
    binary(a, BinaryOp::Subtract, b, Type::REAL)
}

impl Descent {
    /// The claim as VDM, if it is about numbers.
    pub fn formula(&self) -> Option<Expr> {
        let (Quantity::Number(before), Quantity::Number(after)) = (&self.before, &self.after)
        else {
            return None;
        };
        // Differences are compared as numbers, whatever `ord` clause the operands' type has.
        let at_least = |a: &Expr, b: &Expr, gap| {
            relation(&difference(a, b), BinaryOp::Ge, &number(gap, a.span))
        };
        let falls = at_least(before, after, u32::from(self.is_strict));
        let floor = unary(UnaryOp::Minus, &number(FLOOR, before.span), Type::INT);
        Some(match self.is_strict {
            true => relation(&falls, BinaryOp::And, &at_least(before, &floor, 0)),
            false => falls,
        })
    }
}

//! Reads from a condition what it says about one bound name, or one part of it.

use crate::types::{BinaryOp, Expr, ExprKind, LocalId, Model, Node, Pattern, PatternKind};
use crate::types::{Selection, Type, UnaryOp};

/// The comparisons in a condition that a binding must make true, or must make false.
pub(in crate::eval) struct Guard<'e> {
    atoms: Vec<Atom<'e>>,
    bound: Vec<LocalId>,
}

struct Atom<'e> {
    expr: &'e Expr,
    /// The truth value that serves the whole condition.
    truth: bool,
    /// Nothing else would serve.
    is_required: bool,
}

/// A bound value, or a part of one.
#[derive(Clone)]
pub(super) enum Target<'p> {
    Pattern(&'p Pattern),
    /// A name, and the fields or components selected from it.
    Place(LocalId, Vec<usize>),
    Unnamed,
}

/// `subject op operand`, whose subject is a target.
pub(super) struct Relation<'e> {
    pub op: BinaryOp,
    pub subject: &'e Expr,
    pub operand: &'e Expr,
    /// Every binding that matters meets it.
    pub is_required: bool,
}

impl<'e> Guard<'e> {
    /// `bound` holds all the names that have no value yet.
    pub fn new(condition: Option<&'e Expr>, truth: bool, bound: Vec<LocalId>) -> Guard<'e> {
        let mut guard = Guard {
            atoms: Vec::new(),
            bound,
        };
        condition.inspect(|condition| guard.add(condition, truth, true));
        guard
    }

    fn add(&mut self, expr: &'e Expr, truth: bool, is_required: bool) {
        let expr = expr.unchecked();
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.add(inner, !truth, is_required),
            ExprKind::Binary(
                op @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies),
                left,
                right,
            ) => {
                let needs_both = is_required && truth == (*op == BinaryOp::And);
                self.add(left, truth != (*op == BinaryOp::Implies), needs_both);
                self.add(right, truth, needs_both);
            }
            ExprKind::Binary(BinaryOp::Equiv, left, right) => [left, right]
                .into_iter()
                .for_each(|side| self.add(side, truth, false)),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => [condition, then, otherwise]
                .into_iter()
                .for_each(|part| self.add(part, truth, false)),
            ExprKind::Binary(..) => self.atoms.push(Atom {
                expr,
                truth,
                is_required,
            }),
            _ => {}
        }
    }

    /// What the condition says of a target, in terms of anything at all.
    pub(super) fn relations(&self, target: &Target) -> Vec<Relation<'e>> {
        let relation = |atom: &Atom<'e>| {
            let ExprKind::Binary(op, left, right) = &atom.expr.kind else {
                return None;
            };
            let (subject, op, operand) = match (target.is(left), target.is(right)) {
                (true, false) => (left, *op, right),
                (false, true) => (right, mirrored(*op)?, left),
                _ => return None,
            };
            let wanted = if atom.truth { Some(op) } else { negated(op) };
            Some(Relation {
                op: wanted.unwrap_or(op),
                subject,
                operand,
                is_required: atom.is_required && wanted.is_some(),
            })
        };
        self.atoms.iter().filter_map(relation).collect()
    }

    /// Whether an operand has one value for all bindings, which can be found without side effects.
    pub(super) fn is_fixed(&self, model: &Model, operand: &Expr) -> bool {
        Node::from(operand)
            .expressions()
            .all(|expr| match &expr.kind {
                ExprKind::Local(slot) => !self.bound.contains(slot),
                ExprKind::Operation { id, .. } => model[*id].is_pure,
                ExprKind::New { .. } => false,
                _ => !matches!(expr.ty, Type::Operation(_)),
            })
    }
}

impl<'p> Target<'p> {
    pub fn of(pattern: &'p Pattern) -> Target<'p> {
        match &pattern.kind {
            PatternKind::Bind(slot) => Target::Place(*slot, Vec::new()),
            PatternKind::Tuple(_) | PatternKind::Record(..) => Target::Pattern(pattern),
            _ => Target::Unnamed,
        }
    }

    /// One of its fields or components.
    pub fn part(&self, index: usize) -> Target<'p> {
        match self {
            Target::Place(slot, path) => Target::Place(*slot, [path.as_slice(), &[index]].concat()),
            Target::Pattern(Pattern {
                kind: PatternKind::Tuple(parts) | PatternKind::Record(_, parts),
                ..
            }) => parts.get(index).map_or(Target::Unnamed, Target::of),
            _ => Target::Unnamed,
        }
    }

    fn is(&self, expr: &Expr) -> bool {
        matches!(self, Target::Place(slot, path) if selects(expr, *slot, path))
    }
}

fn selects(expr: &Expr, slot: LocalId, path: &[usize]) -> bool {
    match (&expr.unchecked().kind, path.split_last()) {
        (ExprKind::Local(local), None) => *local == slot,
        (ExprKind::TupleSelect(tuple, index), Some((last, outer))) => {
            index == last && selects(tuple, slot, outer)
        }
        (ExprKind::Field(record, selector), Some((last, outer))) => {
            matches!(selector.choices[..], [Selection::Field(_, index)] if index == *last)
                && selects(record, slot, outer)
        }
        _ => false,
    }
}

/// The operator that says the same with its operands swapped.
fn mirrored(op: BinaryOp) -> Option<BinaryOp> {
    use BinaryOp::*;
    [(Eq, Eq), (Ne, Ne), (Lt, Gt), (Le, Ge)]
        .into_iter()
        .find_map(|pair| other_of(pair, op))
}

fn negated(op: BinaryOp) -> Option<BinaryOp> {
    use BinaryOp::*;
    [(Eq, Ne), (Lt, Ge), (Le, Gt), (InSet, NotInSet)]
        .into_iter()
        .find_map(|pair| other_of(pair, op))
}

fn other_of((a, b): (BinaryOp, BinaryOp), op: BinaryOp) -> Option<BinaryOp> {
    (op == a).then_some(b).or((op == b).then_some(a))
}

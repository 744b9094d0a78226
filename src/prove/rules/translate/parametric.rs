//! Tells when equal values of a type parameter may stand for each other, whatever its `eq` clause.

use rustc_hash::FxHashSet;

use crate::pog::{Chain, Obligation};
use crate::types::*;

/// Whether nothing in an obligation, or in the polymorphic functions that it reaches, can tell two
/// such values apart. An order, a type test or a function value could.
pub fn is_parametric(model: &Model, obligation: &Obligation) -> bool {
    let mut pending: Vec<Node> = obligation.nodes().collect();
    let mut seen = FxHashSet::default();
    while let Some(node) = pending.pop() {
        for e in node.expressions() {
            match &e.kind {
                ExprKind::Function {
                    id, type_arguments, ..
                } if !type_arguments.is_empty() && seen.insert(*id) => {
                    pending.extend(model[*id].nodes());
                }
                _ if looks_inside(e) => return false,
                _ => {}
            }
        }
        let takes_apart = |node: Node| match node {
            Node::Pattern(pattern) => matches!(
                pattern.kind,
                PatternKind::Record(..) | PatternKind::Object(..)
            ),
            _ => false,
        };
        if node.descendants().any(takes_apart) {
            return false;
        }
    }
    true
}

fn looks_inside(e: &Expr) -> bool {
    use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
    let is_generic = |e: &Expr| e.ty.is_polymorphic();
    match &e.kind {
        ExprKind::Binary(Lt | Le | Gt | Ge, a, b) => is_generic(a) || is_generic(b),
        ExprKind::Binary(Eq | Ne, a, b) => [(a, b), (b, a)]
            .iter()
            .any(|(a, b)| matches!(a.ty, Type::Parameter(_)) && !is_generic(b)),
        ExprKind::Narrow(inner) => is_generic(inner) && !has_same_parameters(&inner.ty, &e.ty),
        ExprKind::Is(inner, ty) => is_generic(inner) && !has_same_parameters(&inner.ty, ty),
        ExprKind::Precondition(_, arguments) => arguments.iter().any(is_generic),
        ExprKind::Apply(_, arguments) => {
            let is_named = matches!(&Chain::of(e).head.kind, ExprKind::Function { type_arguments, .. } if !type_arguments.is_empty());
            !is_named && arguments.iter().any(is_generic)
        }
        ExprKind::Field(base, _) | ExprKind::Mu(base, _) | ExprKind::Token(base) => {
            is_generic(base)
        }
        ExprKind::Record(_, fields) => fields.iter().any(is_generic),
        ExprKind::SeqComprehension { bind, .. } => {
            matches!(&bind.domain, Domain::Set(set) if is_generic(set))
        }
        _ => false,
    }
}

/// Whether two types differ only around their type parameters, as `seq of @T` and `seq1 of @T` do.
fn has_same_parameters(a: &Type, b: &Type) -> bool {
    let (left, right) = (a.children(), b.children());
    match a {
        _ if a == b || !a.is_polymorphic() => true,
        Type::Union(_) => left.iter().all(|member| has_same_parameters(member, b)),
        Type::Set { .. } | Type::Seq { .. } | Type::Map { .. } | Type::Product(_) => {
            left.len() == right.len()
                && left
                    .iter()
                    .zip(right)
                    .all(|(a, b)| has_same_parameters(a, b))
        }
        _ => false,
    }
}

//! Builds the expressions that obligations are made of.

use std::sync::Arc;

use super::Step;
use crate::source::Span;
use crate::types::*;

pub fn truth(value: bool, span: Span) -> Expr {
    Expr::new(ExprKind::Literal(Literal::Bool(value)), Type::Bool, span)
}

pub fn number(value: u32, span: Span) -> Expr {
    let ty = if value == 0 { Type::NAT } else { Type::NAT1 };
    Expr::new(ExprKind::Literal(Literal::Number(value.into())), ty, span)
}

pub fn is_truth(expr: &Expr, value: bool) -> bool {
    matches!(expr.kind, ExprKind::Literal(Literal::Bool(found)) if found == value)
}

pub fn unary(op: UnaryOp, operand: &Expr, ty: Type) -> Expr {
    Expr::new(ExprKind::Unary(op, operand.clone()), ty, operand.span)
}

pub fn binary(left: &Expr, op: BinaryOp, right: &Expr, ty: Type) -> Expr {
    Expr::new(
        ExprKind::Binary(op, left.clone(), right.clone()),
        ty,
        left.span,
    )
}

/// A binary operator that gives a boolean.
pub fn relation(left: &Expr, op: BinaryOp, right: &Expr) -> Expr {
    binary(left, op, right, Type::Bool)
}

pub fn not(operand: &Expr) -> Expr {
    unary(UnaryOp::Not, operand, Type::Bool)
}

pub fn implies(condition: &Expr, then: &Expr) -> Expr {
    if is_truth(condition, true) || is_truth(then, true) {
        return then.clone();
    }
    relation(condition, BinaryOp::Implies, then)
}

pub fn all(parts: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let parts = parts.into_iter().filter(|part| !is_truth(part, true));
    let joined = parts.reduce(|a, b| relation(&a, BinaryOp::And, &b));
    joined.unwrap_or_else(|| truth(true, span))
}

pub fn any(parts: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let joined = parts
        .into_iter()
        .reduce(|a, b| relation(&a, BinaryOp::Or, &b));
    joined.unwrap_or_else(|| truth(false, span))
}

pub fn is(operand: &Expr, ty: &Type) -> Expr {
    Expr::new(
        ExprKind::Is(operand.clone(), ty.clone()),
        Type::Bool,
        operand.span,
    )
}

/// Whether a value is in a set or a sequence.
pub fn is_among(model: &Model, value: &Expr, items: &Expr) -> Expr {
    let set = match part_of(model, &items.ty, |ty| matches!(ty, Type::Seq { .. })) {
        Some(_) => unary(
            UnaryOp::Elems,
            items,
            Type::set(element_type(model, &items.ty)),
        ),
        None => items.clone(),
    };
    relation(value, BinaryOp::InSet, &set)
}

pub fn is_of_class(object: &Expr, class: ModuleId) -> Expr {
    let kind = ExprKind::IsOfClass(class, object.clone());
    Expr::new(kind, Type::Bool, object.span)
}

/// The operand as a value of the type, checked if it may not be one.
pub fn narrow(model: &Model, operand: &Expr, ty: &Type) -> Expr {
    if model.is_subtype(&operand.ty, ty) {
        return operand.clone();
    }
    Expr::new(ExprKind::Narrow(operand.clone()), ty.clone(), operand.span)
}

pub fn empty_set(span: Span) -> Expr {
    Expr::new(ExprKind::SetEnum(Vec::new()), Type::set(Type::Never), span)
}

pub fn empty_sequence(span: Span) -> Expr {
    Expr::new(ExprKind::SeqEnum(Vec::new()), Type::seq(Type::Never), span)
}

pub fn inds(sequence: &Expr) -> Expr {
    unary(UnaryOp::Inds, sequence, Type::set(Type::NAT1))
}

pub fn dom(model: &Model, map: &Expr) -> Expr {
    unary(UnaryOp::Dom, map, Type::set(map_types(model, &map.ty).0))
}

pub fn rng(model: &Model, map: &Expr) -> Expr {
    unary(UnaryOp::Rng, map, Type::set(map_types(model, &map.ty).1))
}

pub fn map_apply(model: &Model, map: &Expr, key: &Expr) -> Expr {
    let ty = map_types(model, &map.ty).1;
    Expr::new(ExprKind::MapApply(map.clone(), key.clone()), ty, map.span)
}

/// A field of a record that is known to be of this type.
pub fn field(model: &Model, record: &Expr, id: TypeId, index: usize) -> Expr {
    let Field { name, ty, .. } = &model.fields(id)[index];
    let selector = Selector {
        name: name.clone().unwrap_or_default(),
        choices: vec![Selection::Field(id, index)],
    };
    Expr::new(
        ExprKind::Field(record.clone(), Box::new(selector)),
        ty.clone(),
        record.span,
    )
}

/// The types of the keys and of the values of the maps in a type.
pub fn map_types(model: &Model, ty: &Type) -> (Type, Type) {
    let sides = model
        .members(ty)
        .into_iter()
        .filter_map(|member| match member {
            Type::Map { key, value, .. } => Some(((*key).clone(), (*value).clone())),
            _ => None,
        });
    let (keys, values): (Vec<_>, Vec<_>) = sides.unzip();
    (Type::union(keys), Type::union(values))
}

/// The type of the elements of the sets and sequences in a type.
pub fn element_type(model: &Model, ty: &Type) -> Type {
    Type::union(
        model
            .members(ty)
            .into_iter()
            .filter_map(|member| match member {
                Type::Set { element, .. } | Type::Seq { element, .. } => Some((*element).clone()),
                _ => None,
            }),
    )
}

/// The alternatives of a type that pass a test, if there are any.
pub fn part_of(model: &Model, ty: &Type, test: impl Fn(&Type) -> bool) -> Option<Type> {
    let part = Type::union(model.members(ty).into_iter().filter(test));
    (part != Type::Never).then_some(part)
}

/// Whether code that is written for a type may be refused on an expression that stands in its
/// place: `nil < 1` is, and so is `{|->}(k)`.
pub fn is_too_special(model: &Model, value: &Expr, ty: &Type) -> bool {
    let own = &value.unchecked().ty;
    let has_nothing = |ty| model.types_within(ty, false).contains(&&Type::Never);
    model.members(own).len() < model.members(ty).len() || (has_nothing(own) && !has_nothing(ty))
}

/// Several values as a tuple, and one as itself.
pub fn bundle(values: &[Expr], span: Span) -> Expr {
    match values {
        [only] => only.clone(),
        _ => {
            let ty = Type::Product(values.iter().map(|value| value.ty.clone()).collect());
            Expr::new(ExprKind::Tuple(values.to_vec()), ty, span)
        }
    }
}

/// The pattern that binds a `Local` expression's slot.
pub fn pattern_of(local: &Expr) -> Pattern {
    let kind = slot_of(local).map_or(PatternKind::Ignore, PatternKind::Bind);
    Pattern {
        kind,
        span: local.span,
    }
}

pub fn slot_of(expr: &Expr) -> Option<LocalId> {
    match expr.kind {
        ExprKind::Local(slot) => Some(slot),
        _ => None,
    }
}

/// `x : T`, for a `Local` expression.
pub fn type_bind(local: &Expr) -> Bind {
    Bind {
        patterns: vec![pattern_of(local)],
        domain: Domain::Type(local.ty.clone()),
    }
}

/// `x in set s`, for a `Local` expression.
pub fn set_bind(local: &Expr, set: &Expr) -> Bind {
    Bind {
        patterns: vec![pattern_of(local)],
        domain: Domain::Set(set.clone()),
    }
}

pub fn definition(pattern: Pattern, value: &Expr) -> LocalDefinition {
    LocalDefinition::Value(
        PatternBind {
            pattern,
            domain: None,
        },
        value.clone(),
    )
}

pub fn quantified(quantifier: Quantifier, binds: Vec<Bind>, body: &Expr) -> Expr {
    if binds.is_empty() {
        return body.clone();
    }
    Expr::new(
        ExprKind::Quantified(quantifier, binds, body.clone()),
        Type::Bool,
        body.span,
    )
}

/// Whether the subject matches one of the patterns.
pub fn matches(subject: &Expr, patterns: Vec<Pattern>) -> Expr {
    let cases = Cases {
        subject: subject.clone(),
        alternatives: vec![(patterns, truth(true, subject.span))],
        others: Some(truth(false, subject.span)),
    };
    Expr::new(ExprKind::Cases(Box::new(cases)), Type::Bool, subject.span)
}

pub fn with_definitions(definitions: Vec<LocalDefinition>, body: &Expr) -> Expr {
    if definitions.is_empty() {
        return body.clone();
    }
    Expr::new(
        ExprKind::Let(definitions, body.clone()),
        body.ty.clone(),
        body.span,
    )
}

/// Steps around a condition: it holds on every way through them, or on some way.
pub fn enclose(steps: &[Arc<Step>], quantifier: Quantifier, inner: Expr) -> Expr {
    let is_universal = quantifier == Quantifier::Forall;
    steps.iter().rev().fold(inner, |inner, step| match &**step {
        Step::Forall(binds) => quantified(quantifier, binds.clone(), &inner),
        Step::Assume(condition) if is_universal => implies(condition, &inner),
        Step::Assume(condition) if is_truth(&inner, true) => condition.clone(),
        Step::Assume(condition) => relation(condition, BinaryOp::And, &inner),
        Step::Let(definition) => with_definitions(vec![definition.clone()], &inner),
        Step::Case {
            subject,
            skipped,
            taken,
        } => {
            let elsewhere = truth(is_universal, subject.span);
            let (reached, others) = match taken.is_empty() {
                true => (elsewhere.clone(), inner),
                false => (inner, elsewhere.clone()),
            };
            let alternatives = [(skipped.to_vec(), elsewhere), (taken.clone(), reached)];
            let cases = Cases {
                subject: subject.clone(),
                alternatives: alternatives
                    .into_iter()
                    .filter(|(p, _)| !p.is_empty())
                    .collect(),
                others: Some(others),
            };
            Expr::new(ExprKind::Cases(Box::new(cases)), Type::Bool, subject.span)
        }
    })
}

/// Whether a pattern matches every value of a type.
pub fn is_irrefutable(model: &Model, pattern: &Pattern, ty: &Type) -> bool {
    let fits = |member: Type| match (&pattern.kind, member) {
        (PatternKind::Tuple(parts), Type::Product(types)) => {
            let mut pairs = parts.iter().zip(types.iter());
            parts.len() == types.len() && pairs.all(|(part, ty)| is_irrefutable(model, part, ty))
        }
        (PatternKind::Record(id, parts), Type::Named(found) | Type::Maximal(found)) => {
            let mut pairs = parts.iter().zip(model.fields(found));
            *id == found && pairs.all(|(part, field)| is_irrefutable(model, part, &field.ty))
        }
        _ => false,
    };
    matches!(pattern.kind, PatternKind::Ignore | PatternKind::Bind(_))
        || model.members(ty).into_iter().all(fits)
}

/// Whether evaluating it may involve a loose choice of its own.
pub fn is_loose(node: Node) -> bool {
    use PatternKind::*;
    node.descendants().any(|node| match node {
        Node::Expr(expr) => matches!(expr.kind, ExprKind::LetBe(_)),
        Node::Pattern(pattern) => match &pattern.kind {
            SetEnum(parts) => parts.len() > 1,
            MapEnum(maplets) => maplets.len() > 1,
            kind => matches!(kind, SetUnion(..) | MapUnion(..) | SeqConcat(..)),
        },
        Node::Stmt(_) => false,
    })
}

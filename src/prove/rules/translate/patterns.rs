//! Patterns, and the expressions that match them.

use super::Translator;
use crate::pog::formula::{element_type, is_irrefutable, map_types};
use crate::prove::rules::term::{Op, Sort, Term};
use crate::types::*;

impl<'a> Translator<'_, 'a> {
    pub(super) fn define(&mut self, definition: &LocalDefinition) {
        match definition {
            LocalDefinition::Value(bind, e) => {
                let value = self.expr(e);
                if let Some(Domain::Set(_) | Domain::Seq(_)) = bind.domain {
                    self.doubt();
                }
                let matches = self.matching(&bind.pattern, value, &e.ty);
                self.need(matches);
            }
            LocalDefinition::Function(slot, function) => {
                let closure = self.closure(function, Some(*slot));
                self.locals.insert(*slot, closure);
            }
        }
    }

    pub(super) fn cases(&mut self, cases: &Cases<Expr>, ty: &Type) -> Term<'a> {
        let subject = self.operand(&cases.subject);
        let mut is_reached = self.terms.truth(true);
        let mut arms = Vec::new();
        for (patterns, body) in &cases.alternatives {
            let matches = self.under(is_reached, |this| {
                this.alternatives(patterns, subject, &cases.subject.ty)
            });
            arms.push((
                matches,
                self.under(is_reached & matches, |this| this.branch(body, ty)),
            ));
            is_reached = is_reached & !matches;
        }
        let last = match &cases.others {
            Some(others) => self.under(is_reached, |this| this.branch(others, ty)),
            None => {
                self.need(!is_reached);
                arms.pop()
                    .map_or_else(|| self.unknown(), |(_, value)| value)
            }
        };
        arms.into_iter()
            .rev()
            .fold(last, |rest, (matches, value)| matches.choose(value, rest))
    }

    /// Whether one of some patterns matches. The first that does binds their names.
    pub(super) fn alternatives(
        &mut self,
        patterns: &[Pattern],
        value: Term<'a>,
        ty: &Type,
    ) -> Term<'a> {
        let mut has_matched = self.terms.truth(false);
        let mut bound = Vec::new();
        for pattern in patterns {
            let matches = self.under(!has_matched, |this| this.matching(pattern, value, ty));
            let values = pattern
                .bound()
                .filter_map(|slot| Some((slot, *self.locals.get(&slot)?, matches)));
            bound.extend(values);
            has_matched = has_matched | matches;
        }
        for (slot, value, matches) in bound.into_iter().rev() {
            self.locals
                .entry(slot)
                .and_modify(|later| *later = matches.choose(value, *later));
        }
        has_matched
    }

    /// Whether a value of a type matches a pattern, whose names this binds.
    pub(super) fn matching(&mut self, pattern: &Pattern, value: Term<'a>, ty: &Type) -> Term<'a> {
        let matches = self.match_part(pattern, value, ty);
        if let PatternKind::SeqConcat(a, b)
        | PatternKind::SetUnion(a, b)
        | PatternKind::MapUnion(a, b) = &pattern.kind
            && let (PatternKind::Bind(a), PatternKind::Bind(b)) = (&a.kind, &b.kind)
        {
            // A part is empty only where there is no other way to match.
            let [whole, a, b] =
                [value, self.locals[a], self.locals[b]].map(|part| size(pattern, part));
            self.know((matches & whole.at_least(2)).implies(a.at_least(1) & b.at_least(1)));
        }
        matches
    }

    fn match_part(&mut self, pattern: &Pattern, value: Term<'a>, ty: &Type) -> Term<'a> {
        let (model, terms) = (self.model, self.terms);
        match &pattern.kind {
            PatternKind::Ignore => terms.truth(true),
            PatternKind::Bind(slot) => {
                self.locals.insert(*slot, value);
                terms.truth(true)
            }
            PatternKind::Repeat(slot) => match (self.has_equality(ty), self.locals.get(slot)) {
                (false, Some(&earlier)) => value.equals(earlier),
                _ => self.unknown().holds(),
            },
            PatternKind::Value(e) => {
                let expected = self.expr(e);
                self.equality((value, ty), (expected, &e.ty))
            }
            PatternKind::Record(id, parts) => {
                let fields = model.fields(*id).iter().enumerate();
                let values = fields.map(|(index, field)| (value.part(index), field.ty.clone()));
                self.each(value.has_sort(Sort::Record(*id)), parts.iter().zip(values))
            }
            PatternKind::Tuple(parts) => {
                let values = (0..).map(|index| (value.part(index), component(model, ty, index)));
                self.each(
                    value.has_sort(Sort::Tuple(parts.len())),
                    parts.iter().zip(values),
                )
            }
            PatternKind::SeqEnum(parts) | PatternKind::SetEnum(parts) if parts.is_empty() => {
                let is_sequence = matches!(pattern.kind, PatternKind::SeqEnum(_));
                value.equals(terms.leaf(if is_sequence { Op::Seq } else { Op::Set }))
            }
            PatternKind::SeqEnum(parts) => {
                let values =
                    (1..).map(|index| (value.at(terms.number(index)), contents(model, ty)));
                let fits = value.has_sort(Sort::Seq) & value.len().amounts_to(parts.len() as i64);
                self.each(fits, parts.iter().zip(values))
            }
            PatternKind::Object(class, fields) => {
                let values: Vec<_> = fields
                    .iter()
                    .map(|(id, part)| (part, (self.unknown(), model[*id].ty.clone())))
                    .collect();
                self.each(value.is(&Type::Class(*class)), values)
            }
            _ => self.match_loosely(pattern, value, ty),
        }
    }

    /// Whether a value has a shape, and its parts match in turn.
    fn each<'p>(
        &mut self,
        mut matches: Term<'a>,
        parts: impl IntoIterator<Item = (&'p Pattern, (Term<'a>, Type))>,
    ) -> Term<'a> {
        for (pattern, (value, ty)) in parts {
            matches = matches & self.under(matches, |this| this.match_part(pattern, value, &ty));
        }
        matches
    }

    /// Matches a pattern that may fit in several ways, by naming the parts of one of them.
    fn match_loosely(&mut self, pattern: &Pattern, value: Term<'a>, ty: &Type) -> Term<'a> {
        let (model, terms) = (self.model, self.terms);
        let parts: Vec<(&Pattern, Type)> = match &pattern.kind {
            PatternKind::SetEnum(parts) => parts
                .iter()
                .map(|part| (part, contents(model, ty)))
                .collect(),
            PatternKind::MapEnum(maplets) => {
                let (keys, values) = map_types(model, ty);
                let (keys, values) = (or_any(model, ty, keys), or_any(model, ty, values));
                maplets
                    .iter()
                    .flat_map(|(key, value)| [(key, keys.clone()), (value, values.clone())])
                    .collect()
            }
            PatternKind::SetUnion(a, b)
            | PatternKind::SeqConcat(a, b)
            | PatternKind::MapUnion(a, b) => {
                vec![(a, ty.clone()), (b, ty.clone())]
            }
            _ => Vec::new(),
        };
        let values: Vec<_> = parts.iter().map(|_| self.unknown()).collect();
        let (sort, op) = match pattern.kind {
            PatternKind::SetEnum(_) => (Sort::Set, Op::Set),
            PatternKind::SetUnion(..) => (Sort::Set, Op::Union),
            PatternKind::MapEnum(_) => (Sort::Map, Op::Map),
            PatternKind::MapUnion(..) => (Sort::Map, Op::Override),
            _ => (Sort::Seq, Op::Concat),
        };
        let (least, is_exact) = least_size(pattern);
        let count = size(pattern, value);
        let fits = value.has_sort(sort)
            & if is_exact {
                count.amounts_to(least)
            } else {
                count.at_least(least)
            };
        let mut is_made = value.equals(terms.make(op.clone(), &values));
        if let (Op::Union | Op::Override | Op::Concat, &[a, b]) = (&op, &*values) {
            let keys = |part: Term<'a>| if sort == Sort::Map { part.dom() } else { part };
            let are_apart = keys(a).all(|key| !key.is_in(keys(b)));
            let adds_up = count.amounts_to(size(pattern, a) + size(pattern, b));
            is_made = is_made & a.has_sort(sort) & b.has_sort(sort) & adds_up;
            is_made = if sort == Sort::Seq {
                is_made
            } else {
                is_made & are_apart
            };
        }
        let matches = match takes_any_of_its_size(model, pattern, ty) {
            true => fits,
            false => fits & self.unknown(),
        };
        self.under(matches, |this| {
            this.know(is_made);
            for ((part, ty), value) in parts.into_iter().zip(values) {
                let matches = this.match_part(part, value, &ty);
                this.know(matches);
            }
        });
        matches
    }
}

/// The size of a collection of the kind that a pattern takes apart.
fn size<'a>(pattern: &Pattern, value: Term<'a>) -> Term<'a> {
    match pattern.kind {
        PatternKind::SeqConcat(..) => value.len(),
        PatternKind::MapEnum(_) | PatternKind::MapUnion(..) => value.dom().card(),
        _ => value.card(),
    }
}

/// The least size of a collection that matches a pattern, and whether it is the only one.
fn least_size(pattern: &Pattern) -> (i64, bool) {
    use PatternKind::*;
    match &pattern.kind {
        SetEnum(parts) | SeqEnum(parts) => (parts.len() as i64, true),
        MapEnum(maplets) => (maplets.len() as i64, true),
        SetUnion(a, b) | SeqConcat(a, b) | MapUnion(a, b) => {
            let (a, b) = (least_size(a), least_size(b));
            (a.0 + b.0, a.1 && b.1)
        }
        _ => (0, false),
    }
}

/// Whether a collection of the right kind and size matches, whatever is in it.
fn takes_any_of_its_size(model: &Model, pattern: &Pattern, ty: &Type) -> bool {
    use PatternKind::*;
    let takes = |part, inner| is_irrefutable(model, part, &or_any(model, ty, inner));
    let is_alike = |part: &Pattern| {
        matches!(
            (&pattern.kind, &part.kind),
            (_, Bind(_) | Ignore)
                | (SetUnion(..), SetUnion(..) | SetEnum(_))
                | (SeqConcat(..), SeqConcat(..) | SeqEnum(_))
                | (MapUnion(..), MapUnion(..) | MapEnum(_))
        )
    };
    match &pattern.kind {
        Ignore | Bind(_) => true,
        SetEnum(parts) | SeqEnum(parts) => parts
            .iter()
            .all(|part| takes(part, element_type(model, ty))),
        MapEnum(maplets) => {
            let (keys, values) = map_types(model, ty);
            maplets
                .iter()
                .all(|(key, value)| takes(key, keys.clone()) && takes(value, values.clone()))
        }
        SetUnion(a, b) | SeqConcat(a, b) | MapUnion(a, b) => [a, b]
            .iter()
            .all(|part| is_alike(part) && takes_any_of_its_size(model, part, ty)),
        _ => false,
    }
}

/// The type of a part of a whole's values, unless the whole's type does not show its parts.
fn or_any(model: &Model, whole: &Type, part: Type) -> Type {
    let is_vague = |ty: &Type| matches!(ty, Type::Any | Type::Invalid | Type::Parameter(_));
    if model.members(whole).iter().any(is_vague) {
        Type::Any
    } else {
        part
    }
}

pub(super) fn contents(model: &Model, ty: &Type) -> Type {
    or_any(model, ty, element_type(model, ty))
}

fn component(model: &Model, ty: &Type, index: usize) -> Type {
    let parts = model
        .members(ty)
        .into_iter()
        .filter_map(|member| match member {
            Type::Product(parts) => parts.get(index).cloned(),
            _ => None,
        });
    or_any(model, ty, Type::union(parts))
}

//! Patterns. Each name gets the type of what it can really match.

use super::operand::Kind;
use super::*;
use crate::types::namespace::Sort;

/// The names that a group of patterns binds. They come into scope together, afterwards.
pub(super) struct Binder {
    scope: Span,
    bound: Vec<LocalId>,
    /// The slots of each earlier pattern of one `cases` alternative.
    earlier: Vec<Vec<LocalId>>,
}

impl Binder {
    pub fn new(scope: Span) -> Binder {
        Binder {
            scope,
            bound: Vec::new(),
            earlier: Vec::new(),
        }
    }
}

impl Checker<'_> {
    pub(super) fn reveal(&mut self, binder: Binder) {
        for local in binder.earlier.iter().flatten().chain(&binder.bound) {
            if !binder.earlier.iter().all(|bound| bound.contains(local)) {
                self.frame[*local].kind = SlotKind::Partial;
            }
            self.frame.reveal(*local);
        }
    }

    /// Checks one of the patterns of a `cases` alternative, which share their slots.
    pub(super) fn alternative(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        binder: &mut Binder,
    ) -> Pattern {
        let pattern = self.pattern(pattern, ty, binder);
        binder.earlier.push(std::mem::take(&mut binder.bound));
        pattern
    }

    /// Checks a pattern and brings its names into scope.
    pub(super) fn bind_pattern(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        scope: Span,
    ) -> Pattern {
        let mut binder = Binder::new(scope);
        let pattern = self.pattern(pattern, ty, &mut binder);
        self.reveal(binder);
        pattern
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        binder: &mut Binder,
    ) -> Pattern {
        let kind = self
            .pattern_kind(pattern, ty, binder)
            .unwrap_or_else(|Reported| {
                for name in pattern.names() {
                    self.identifier(name, &Type::Invalid, binder);
                }
                PatternKind::Ignore
            });
        let span = pattern.span;
        Pattern { kind, span }
    }

    fn pattern_kind(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        binder: &mut Binder,
    ) -> Checked<PatternKind> {
        use ast::PatternKind as Form;
        let span = pattern.span;
        Ok(match &pattern.kind {
            Form::Ignore => PatternKind::Ignore,
            Form::Identifier(name) => self.identifier(name, ty, binder),
            Form::Value(value) => {
                let value = self.expr(value);
                match value.ty {
                    Type::Nil => self.warn_unless_comparable(&value.ty, ty, span),
                    _ => self.check_comparable(&value.ty, ty, span)?,
                }
                PatternKind::Value(self.compared_as(value, ty))
            }
            Form::Tuple(parts) => self.tuple_pattern(parts, ty, span, binder)?,
            Form::Record(name, parts) => {
                let id = self.record_named(name)?;
                self.check_matchable(&Type::Named(id), ty, span)?;
                let fields = self.fields_given(id, parts.len(), span)?.iter().zip(parts);
                let parts = fields.map(|(field, part)| self.pattern(part, &field.ty, binder));
                PatternKind::Record(id, parts.collect())
            }
            Form::SetEnum(parts) => {
                let element = self.element_matched(ty, Kind::Set, span)?;
                PatternKind::SetEnum(self.patterns(parts, &element, binder))
            }
            Form::SeqEnum(parts) => {
                let element = self.element_matched(ty, Kind::Seq, span)?;
                PatternKind::SeqEnum(self.patterns(parts, &element, binder))
            }
            Form::SetUnion(a, b) => {
                let half = Type::set(self.element_matched(ty, Kind::Set, span)?);
                self.halves([a, b], &half, binder, PatternKind::SetUnion)
            }
            Form::SeqConcat(a, b) => {
                let half = Type::seq(self.element_matched(ty, Kind::Seq, span)?);
                self.halves([a, b], &half, binder, PatternKind::SeqConcat)
            }
            Form::MapEnum(maplets) => {
                let maps = self.part_matched(ty, Kind::Map, span)?;
                let map = self.maplets(&maps);
                let maplets = maplets.iter().map(|(key, value)| {
                    let key = self.pattern(key, &map.key, binder);
                    (key, self.pattern(value, &map.value, binder))
                });
                PatternKind::MapEnum(maplets.collect())
            }
            Form::MapUnion(a, b) => {
                let maps = self.part_matched(ty, Kind::Map, span)?;
                let map = self.maplets(&maps);
                let half = Type::map_of(map.key, map.value, map.injective);
                self.halves([a, b], &half, binder, PatternKind::MapUnion)
            }
            Form::Object(class, fields) => self.object_pattern(class, fields, ty, binder)?,
        })
    }

    /// A pattern has no type of its own, so its value carries that of what it is matched against,
    /// where the `eq` clause of an alias may decide the match.
    fn compared_as(&self, value: Expr, ty: &Type) -> Expr {
        let model = &self.model;
        let has_clause = |ty: &&Type| model.aliased(ty).and(model.equality_of(ty)).is_some();
        // These two are checked against their node's type.
        let is_pinned =
            matches!(value.kind, ExprKind::Narrow(_)) || matches!(value.ty, Type::Maximal(_));
        if is_pinned || !model.types_within(ty, false).iter().any(has_clause) {
            return value;
        }
        let ty = Type::union([ty.clone(), value.ty.clone()]);
        Expr::new(value.kind.clone(), ty, value.span)
    }

    pub(super) fn patterns(
        &mut self,
        patterns: &[ast::Pattern],
        ty: &Type,
        binder: &mut Binder,
    ) -> Vec<Pattern> {
        let patterns = patterns.iter();
        patterns.map(|p| self.pattern(p, ty, binder)).collect()
    }

    fn halves(
        &mut self,
        halves: [&ast::Pattern; 2],
        ty: &Type,
        binder: &mut Binder,
        build: fn(Box<Pattern>, Box<Pattern>) -> PatternKind,
    ) -> PatternKind {
        let [a, b] = halves.map(|half| Box::new(self.pattern(half, ty, binder)));
        build(a, b)
    }

    fn identifier(&mut self, name: &ast::Ident, ty: &Type, binder: &mut Binder) -> PatternKind {
        let among = |locals: &[LocalId]| {
            let mut locals = locals.iter().copied();
            locals.find(|&local| self.frame[local].local.name == name.text)
        };
        if let Some(local) = among(&binder.bound) {
            let earlier = self.frame.read(local, name.span);
            return match self.check_comparable(&earlier.ty, ty, name.span) {
                Ok(()) => PatternKind::Repeat(local),
                Err(Reported) => PatternKind::Ignore,
            };
        }
        let local = match among(&binder.earlier.concat()) {
            Some(local) => {
                let either = self.join([self.frame[local].local.ty.clone(), ty.clone()]);
                self.frame[local].local.ty = either;
                local
            }
            None => self.frame.add(name.text.clone(), ty.clone(), binder.scope),
        };
        binder.bound.push(local);
        PatternKind::Bind(local)
    }

    fn tuple_pattern(
        &mut self,
        parts: &[ast::Pattern],
        ty: &Type,
        span: Span,
        binder: &mut Binder,
    ) -> Checked<PatternKind> {
        self.open(ty, span)?;
        let Some(tuples) = self.tuples(ty, parts.len()) else {
            return Err(self.unmatchable(&format!("a tuple of {} parts", parts.len()), ty, span));
        };
        let parts = parts.iter().enumerate();
        let parts =
            parts.map(|(at, part)| self.pattern(part, &self.component(&tuples, at), binder));
        Ok(PatternKind::Tuple(parts.collect()))
    }

    fn object_pattern(
        &mut self,
        name: &ast::Name,
        fields: &[(ast::Ident, ast::Pattern)],
        ty: &Type,
        binder: &mut Binder,
    ) -> Checked<PatternKind> {
        let class = self.class_named(name)?;
        self.check_matchable(&Type::Class(class), ty, name.span)?;
        let mut matched = Vec::new();
        for (field, pattern) in fields {
            let qualified = ast::Name {
                module: Some(name.ident.clone()),
                ..field.into()
            };
            let Item::Variable(id) = self.find(&qualified, Sort::Term, None)?.item else {
                let message = format!("`{}` is not an instance variable", field.text);
                return Err(self.error(field.span, message));
            };
            matched.push((id, self.pattern(pattern, &self.model[id].ty, binder)));
        }
        Ok(PatternKind::Object(class, matched))
    }

    fn element_matched(&mut self, ty: &Type, kind: Kind, span: Span) -> Checked<Type> {
        let part = self.part_matched(ty, kind, span)?;
        Ok(self.items(&part).element)
    }

    fn part_matched(&mut self, ty: &Type, kind: Kind, span: Span) -> Checked<Type> {
        self.open(ty, span)?;
        let part = self.part_of_kind(ty, &[kind]);
        part.ok_or_else(|| self.unmatchable(&format!("a {}", kind.noun()), ty, span))
    }

    fn check_matchable(&mut self, matched: &Type, ty: &Type, span: Span) -> Checked<()> {
        if self.model.is_possibly(ty, matched) {
            return Ok(());
        }
        Err(self.unmatchable(&format!("`{}`", self.show(matched)), ty, span))
    }

    fn unmatchable(&mut self, matched: &str, ty: &Type, span: Span) -> Reported {
        let message = format!(
            "this pattern matches {matched}, but the value is `{}`",
            self.show(ty)
        );
        self.error(span, message)
    }
}

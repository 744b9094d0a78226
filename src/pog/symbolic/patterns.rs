//! Walks patterns, binds and local definitions, and gives their names new slots.

use rustc_hash::FxHashMap;

use super::Walker;
use crate::pog::formula::{self, is_irrefutable, is_loose};
use crate::pog::{Abstraction, Kind, Step};
use crate::source::Span;
use crate::types::*;

/// The most nodes in a value that is written out at each use rather than named.
const SMALL_VALUE: usize = 12;

/// The slots that a pattern has been given so far, by those that it had.
type Renaming = FxHashMap<LocalId, Expr>;

impl Walker<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        self.renamed(pattern, &mut Renaming::default())
    }

    /// Patterns that put one name in one slot.
    pub(super) fn alternative_patterns(&mut self, patterns: &[Pattern]) -> Vec<Pattern> {
        let mut renaming = Renaming::default();
        patterns
            .iter()
            .map(|pattern| self.renamed(pattern, &mut renaming))
            .collect()
    }

    /// Gives a slot of the code being walked a new local.
    pub(super) fn declare(&mut self, slot: LocalId) -> Expr {
        let Local { name, ty, scope } = self.activation.locals[slot.index()].clone();
        let name = if name.is_empty() { "argument" } else { &name };
        let local = self.fresh(name, self.ty(&ty), scope);
        self.activation.slots.insert(slot, local.clone());
        local
    }

    fn renamed(&mut self, pattern: &Pattern, renaming: &mut Renaming) -> Pattern {
        use PatternKind::*;
        let mut one = |walker: &mut Self, part: &Pattern| walker.renamed(part, renaming);
        let kind = match &pattern.kind {
            Ignore => Ignore,
            Bind(slot) => {
                let local = renaming.entry(*slot).or_insert_with(|| self.declare(*slot));
                formula::pattern_of(local).kind
            }
            Repeat(slot) => match self.activation.slots.get(slot) {
                Some(earlier) => {
                    formula::slot_of(earlier).map_or_else(|| Value(earlier.clone()), Repeat)
                }
                None => Ignore,
            },
            Value(value) => Value(self.match_value(value)),
            Tuple(parts) => Tuple(parts.iter().map(|p| one(self, p)).collect()),
            Record(id, parts) => Record(*id, parts.iter().map(|p| one(self, p)).collect()),
            SetEnum(parts) => SetEnum(parts.iter().map(|p| one(self, p)).collect()),
            SeqEnum(parts) => SeqEnum(parts.iter().map(|p| one(self, p)).collect()),
            SetUnion(a, b) => SetUnion(one(self, a).into(), one(self, b).into()),
            SeqConcat(a, b) => SeqConcat(one(self, a).into(), one(self, b).into()),
            MapUnion(a, b) => MapUnion(one(self, a).into(), one(self, b).into()),
            MapEnum(maplets) => MapEnum(
                maplets
                    .iter()
                    .map(|(k, v)| (one(self, k), one(self, v)))
                    .collect(),
            ),
            Object(class, fields)
                if self.follows_state && fields.iter().any(|(id, _)| self.has_changed(*id)) =>
            {
                let parts = Vec::from_iter(fields.iter().map(|(_, part)| one(self, part)));
                self.any_object(*class, &parts, pattern.span)
            }
            Object(class, fields) => Object(
                *class,
                fields.iter().map(|(v, p)| (*v, one(self, p))).collect(),
            ),
        };
        Pattern {
            kind,
            span: pattern.span,
        }
    }

    /// A value in a pattern, which matching evaluates any number of times.
    fn match_value(&mut self, e: &Expr) -> Expr {
        if matches!(e.kind, ExprKind::Literal(_)) {
            return e.clone();
        }
        self.run_freely(e);
        let (value, path) = self.aside(|walker| walker.expr(e));
        match path.steps.len() == self.path.steps.len() {
            true => value,
            false => self.unknown(
                "matched",
                value.ty.clone(),
                e.span,
                &Abstraction::Other("this pattern", e.span),
            ),
        }
    }

    /// An object pattern reads the state on entry. Once that has changed, nothing is known of
    /// which object it matches, nor of what it binds.
    fn any_object(&mut self, class: ModuleId, parts: &[Pattern], span: Span) -> PatternKind {
        let cause = Abstraction::Other("this pattern", span);
        for slot in parts.iter().flat_map(Pattern::bound) {
            let local = Expr::new(
                ExprKind::Local(slot),
                self.locals[slot.index()].ty.clone(),
                span,
            );
            self.forall(vec![formula::type_bind(&local)]);
            self.blame(&local, &cause);
        }
        let ty = Type::union([Type::Class(class), Type::Token]);
        PatternKind::Value(self.unknown("matched", ty, span, &cause))
    }

    pub(super) fn domain(&mut self, domain: &Domain) -> Domain {
        match domain {
            Domain::Set(set) => Domain::Set(self.expr(set)),
            Domain::Seq(sequence) => Domain::Seq(self.expr(sequence)),
            Domain::Type(ty) => Domain::Type(self.ty(ty)),
        }
    }

    pub(super) fn bind(&mut self, bind: &Bind) -> Bind {
        let domain = self.domain(&bind.domain);
        let patterns = bind
            .patterns
            .iter()
            .map(|pattern| self.pattern(pattern))
            .collect();
        Bind { patterns, domain }
    }

    pub(super) fn definitions(&mut self, definitions: &[LocalDefinition]) {
        for definition in definitions {
            match definition {
                LocalDefinition::Value(bind, value) => {
                    let value = self.expr(value);
                    self.define(bind, &value);
                }
                // `pre_f` and `post_f` repeat clauses of `f`, which lists their obligations.
                LocalDefinition::Function(slot, function) if is_clause(function, definitions) => {
                    self.unlisted(|walker| walker.local_function(*slot, function));
                }
                LocalDefinition::Function(slot, function) => self.local_function(*slot, function),
            }
        }
    }

    /// Binds a pattern to a value that must fit it.
    pub(super) fn define(&mut self, bind: &PatternBind, value: &Expr) {
        let (value, domain) = self.within_domain(bind, value);
        let pattern = self.pattern(&bind.pattern);
        if !is_irrefutable(self.model, &pattern, &value.ty) {
            self.raise(Kind::ValueBinding, pattern.span, |_| {
                formula::matches(&value, vec![pattern.clone()])
            });
        }
        let bind = PatternBind { pattern, domain };
        self.push(Step::Let(LocalDefinition::Value(bind, value)));
    }

    /// Raises that a value is in a bind's domain. Gives it back, with the domain if that is a type.
    pub(super) fn within_domain(
        &mut self,
        bind: &PatternBind,
        value: &Expr,
    ) -> (Expr, Option<Domain>) {
        let site = bind.pattern.span;
        let (kind, items) = match bind.domain.as_ref().map(|domain| self.domain(domain)) {
            Some(Domain::Set(set)) => (Kind::SetMembership, set),
            Some(Domain::Seq(sequence)) => (Kind::SequenceMembership, sequence),
            Some(Domain::Type(ty)) => {
                if !self.model.is_subtype(&value.ty, &ty) {
                    self.raise(Kind::Subtype, site, |w| w.type_test(value, &ty));
                }
                return (
                    formula::narrow(self.model, value, &ty),
                    Some(Domain::Type(ty)),
                );
            }
            None => return (value.clone(), None),
        };
        let is_member = formula::is_among(self.model, value, &items);
        self.raise(kind, site, |_| is_member.clone());
        self.assume(is_member);
        (value.clone(), None)
    }

    /// Lets a callee's parameter stand for an argument.
    pub(super) fn pass(&mut self, parameter: &Parameter, argument: &Expr) {
        let argument = self.retyped(argument, &self.ty(&parameter.ty));
        let argument = match parameter.pattern.kind {
            PatternKind::Bind(_) => argument,
            _ if is_loose((&argument).into()) => self.stable("argument", &argument),
            _ => argument,
        };
        self.activation
            .slots
            .insert(parameter.local, argument.clone());
        self.substitute(&parameter.pattern, &argument);
    }

    /// Binds a pattern with as few steps as it can.
    fn substitute(&mut self, pattern: &Pattern, value: &Expr) {
        match (&pattern.kind, &value.kind) {
            (PatternKind::Ignore, _) => {}
            (PatternKind::Bind(slot), _) => {
                let Local { name, ty, .. } = self.activation.locals[slot.index()].clone();
                let ty = self.ty(&ty);
                let value = match formula::is_too_special(self.model, value, &ty) {
                    true => self.named(&name, ty, value),
                    false => self.stable(&name, value),
                };
                self.activation.slots.insert(*slot, value);
            }
            (PatternKind::Record(id, parts), ExprKind::Record(made, values)) if id == made => {
                for ((part, value), field) in parts.iter().zip(values).zip(self.model.fields(*id)) {
                    self.substitute(part, &self.retyped(value, &field.ty));
                }
            }
            _ => {
                let pattern = self.pattern(pattern);
                self.push(Step::Let(formula::definition(pattern, value)));
            }
        }
    }

    /// A value that may be mentioned many times: itself if it is small and sure, or else a name.
    pub(super) fn stable(&mut self, name: &str, value: &Expr) -> Expr {
        let node = Node::from(value);
        let is_repeatable =
            |e: &Expr| !matches!(e.kind, ExprKind::Operation { .. } | ExprKind::New { .. });
        let is_small = node.descendants().nth(SMALL_VALUE).is_none();
        let is_sure = is_small && !is_loose(node) && node.expressions().all(is_repeatable);
        if is_sure || super::state::named_fields(value).is_some() {
            return value.clone();
        }
        self.named(
            if name.is_empty() { "argument" } else { name },
            value.ty.clone(),
            value,
        )
    }
}

/// Whether a local function is derived from a clause of one beside it.
fn is_clause(function: &Function, definitions: &[LocalDefinition]) -> bool {
    let Body::Given(body) = &function.body else {
        return false;
    };
    definitions.iter().any(|definition| match definition {
        LocalDefinition::Function(_, other) => other
            .pre
            .iter()
            .chain(&other.post)
            .any(|clause| clause.expression.span == body.span),
        LocalDefinition::Value(..) => false,
    })
}

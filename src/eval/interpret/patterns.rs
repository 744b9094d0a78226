//! Patterns, and the definitions and `cases` that use them.

use super::Part;
use super::loose_patterns::fixed_size;
use crate::eval::{Cause, Evaluator, Fault, Frame, Items, Outcome, Question, Stop, Value};
use crate::source::Span;
use crate::types::{Cases, Domain, Expr, LocalDefinition, LocalId, Node, Parameter, Pattern};
use crate::types::{PatternBind, PatternKind, Type};

/// The result of matching without a search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Yes,
    No,
    /// It takes a search, and there may be several ways.
    Loose,
}

impl From<bool> for Fit {
    fn from(matches: bool) -> Fit {
        if matches { Fit::Yes } else { Fit::No }
    }
}

/// The slots that some patterns bind.
pub(in crate::eval) fn bound_slots<'p>(
    patterns: impl IntoIterator<Item = &'p Pattern>,
) -> Vec<LocalId> {
    let nodes = patterns
        .into_iter()
        .flat_map(|pattern| Node::from(pattern).descendants());
    let slot = |node| match node {
        Node::Pattern(Pattern {
            kind: PatternKind::Bind(slot),
            ..
        }) => Some(*slot),
        _ => None,
    };
    nodes.filter_map(slot).collect()
}

/// Whether a parameter's pattern only names its slot, so that there is nothing to match.
#[inline]
pub(super) fn is_name(parameter: &Parameter) -> bool {
    matches!(parameter.pattern.kind, PatternKind::Bind(slot) if slot == parameter.local)
}

impl Evaluator<'_> {
    /// Binds a pattern's names. Where it matches in several ways, that is a loose choice.
    #[inline]
    pub fn matches(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        match self.fit(pattern, value, frame)? {
            Fit::Loose => self.choose_match(&[(pattern, value.clone())], frame),
            fit => Ok(fit == Fit::Yes),
        }
    }

    pub(super) fn fit(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<Fit> {
        use crate::eval::Value as V;
        use PatternKind::*;
        if self.run.comparisons.is_some() {
            self.log_shape(pattern, value);
        }
        Ok(match (&pattern.kind, value) {
            (Ignore, _) => Fit::Yes,
            (Bind(slot), _) => {
                frame[*slot] = value.clone();
                Fit::Yes
            }
            (Repeat(slot), _) => self.repeats(&frame[*slot], value, pattern.span)?.into(),
            (Value(expr), _) => self.is_value(expr, value, frame)?.into(),
            (Tuple(parts), V::Tuple(items)) | (SeqEnum(parts), V::Seq(items)) => {
                self.fit_each(parts, items, frame)?
            }
            (Record(id, parts), V::Record(record)) if *id == record.id() => {
                self.fit_each(parts, record.fields(), frame)?
            }
            (SetEnum(parts), V::Set(set)) if parts.len() <= 1 => {
                self.fit_each(parts, set, frame)?
            }
            (SetEnum(parts), V::Set(set)) if parts.len() == set.len() => Fit::Loose,
            (MapEnum(maplets), V::Map(map)) if maplets.len() == map.len() => Fit::Loose,
            (SeqConcat(front, back), V::Seq(items)) => {
                self.fit_concatenation([front, back], items, frame)?
            }
            (SetUnion(..), V::Set(_)) | (MapUnion(..), V::Map(_)) => Fit::Loose,
            (Object(class, _), _) if self.is_instance(value, *class) => Fit::Loose,
            _ => Fit::No,
        })
    }

    /// Logs whether a value has the size or the record type that a pattern asks for.
    fn log_shape(&mut self, pattern: &Pattern, value: &Value) {
        use PatternKind::*;
        let (wanted, span) = (fixed_size(pattern), pattern.span);
        match (&pattern.kind, wanted, value.size()) {
            (Record(id, _), ..) => {
                let holds = matches!(value, crate::eval::Value::Record(own) if own.id() == *id);
                self.checked(span, holds, || {
                    (value.clone(), Question::Is(Type::Named(*id)))
                });
            }
            (_, Some(wanted), Some(size)) => {
                let operands = || (size.into(), Question::Equals(wanted.into()));
                self.compared(span, size == wanted, operands);
            }
            (SeqConcat(..) | SetUnion(..) | MapUnion(..), _, Some(size)) => {
                self.ranged_over(size, span)
            }
            _ => {}
        }
    }

    fn fit_each(
        &mut self,
        patterns: &[Pattern],
        values: &[Value],
        frame: &mut Frame,
    ) -> Outcome<Fit> {
        if patterns.len() != values.len() {
            return Ok(Fit::No);
        }
        for (pattern, value) in patterns.iter().zip(values) {
            match self.fit(pattern, value, frame)? {
                Fit::Yes => {}
                other => return Ok(other),
            }
        }
        Ok(Fit::Yes)
    }

    /// Settles the common `[head] ^ tail`.
    fn fit_concatenation(
        &mut self,
        [front, back]: [&Pattern; 2],
        items: &Items,
        frame: &mut Frame,
    ) -> Outcome<Fit> {
        let PatternKind::SeqEnum(parts) = &front.kind else {
            return Ok(Fit::Loose);
        };
        let Some((head, tail)) = items.split_at_checked(parts.len()) else {
            return Ok(Fit::No);
        };
        match self.fit_each(parts, head, frame)? {
            Fit::Yes if !matches!(back.kind, PatternKind::Ignore) => {
                self.reserve(tail.len(), back.span)?;
                self.fit(back, &Value::Seq(items.after(head.len())), frame)
            }
            fit => Ok(fit),
        }
    }

    fn is_value(&mut self, expr: &Expr, value: &Value, frame: &mut Frame) -> Outcome<bool> {
        let expected = self.eval(expr, frame)?;
        let like = self.like(&[(expr, Part::Whole)], frame);
        let is_same = self.same(value, &expected, like.as_ref(), expr.span)?;
        let operands = || (value.clone(), Question::Equals(expected));
        self.compared(expr.span, is_same, operands);
        Ok(is_same)
    }

    /// A pattern has no static type, so an alias's `eq` clause must not be able to matter.
    fn repeats(&mut self, first: &Value, again: &Value, span: Span) -> Outcome<bool> {
        let is_same = self.same(first, again, None, span)?;
        for alias in self.facts.aliases_with_equality.clone() {
            if self.same(first, again, Some(&Type::Named(alias)), span)? != is_same {
                let reason = "an `eq` clause may apply to a name that a pattern repeats";
                return Err(Stop::unknown(Cause::Other(reason), span));
            }
        }
        Ok(is_same)
    }

    /// Matches the parameters' patterns to the arguments, which are in their slots.
    #[inline]
    pub(super) fn bind_parameters<'p>(
        &mut self,
        parameters: impl Iterator<Item = &'p Parameter>,
        fault: Fault,
        frame: &mut Frame,
    ) -> Outcome<()> {
        // After a loose pattern, a later one that repeats a name may decide how it matches.
        let mut searched = Vec::new();
        for Parameter { pattern, local, .. } in parameters.filter(|it| !is_name(it)) {
            let argument = frame[*local].clone();
            let fit = if searched.is_empty() {
                self.fit(pattern, &argument, frame)?
            } else {
                Fit::Loose
            };
            match fit {
                Fit::Yes => {}
                Fit::No => return Err(self.mismatch(&argument, fault, pattern.span)),
                Fit::Loose => searched.push((pattern, argument)),
            }
        }
        if searched.is_empty() || self.choose_match(&searched, frame)? {
            return Ok(());
        }
        let mut failing = 0;
        while failing + 1 < searched.len() && self.choose_match(&searched[..=failing], frame)? {
            failing += 1;
        }
        let (pattern, argument) = &searched[failing];
        Err(self.mismatch(argument, fault, pattern.span))
    }

    fn mismatch(&self, value: &Value, fault: Fault, span: Span) -> Stop {
        let message = format!("{} does not match the pattern", self.brief(value));
        Stop::error(fault, span, message)
    }

    pub(super) fn bind_value(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<()> {
        if self.matches(pattern, value, frame)? {
            return Ok(());
        }
        Err(self.mismatch(value, Fault::ValueBinding, pattern.span))
    }

    /// Makes one definition of a `let` or a `def`.
    pub fn define(&mut self, definition: &LocalDefinition, frame: &mut Frame) -> Outcome<()> {
        match definition {
            LocalDefinition::Function(slot, function) => {
                frame[*slot] = self.close(function, Some(*slot), frame)?
            }
            LocalDefinition::Value(bind, expr) => {
                let value = self.eval(expr, frame)?;
                if !matches!(bind.domain, None | Some(Domain::Type(_))) {
                    self.require_domain(bind, &value, frame)?;
                }
                self.bind_value(&bind.pattern, &value, frame)?;
            }
        }
        Ok(())
    }

    pub(super) fn let_in(
        &mut self,
        definitions: &[LocalDefinition],
        body: &Expr,
        frame: &mut Frame,
    ) -> Outcome {
        for definition in definitions {
            self.define(definition, frame)?;
        }
        self.eval(body, frame)
    }

    /// Whether a value is among those that a pattern is said to range over.
    pub(super) fn is_in_domain(
        &mut self,
        bind: &PatternBind,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        let span = bind.pattern.span;
        match &bind.domain {
            None => Ok(true),
            Some(Domain::Type(ty)) => self.fits(value, &frame.type_arguments.resolve(ty), span),
            Some(Domain::Set(expr) | Domain::Seq(expr)) => {
                let collection = self.eval(expr, frame)?;
                let like = self.like(&[(expr, Part::Element)], frame);
                let found = self.find(collection.parts(), |this, member| {
                    this.budget.charge(1, span)?;
                    this.same(member, value, like.as_ref(), span)
                });
                Ok(found?.is_some())
            }
        }
    }

    pub(super) fn require_domain(
        &mut self,
        bind: &PatternBind,
        value: &Value,
        frame: &mut Frame,
    ) -> Outcome<()> {
        if self.is_in_domain(bind, value, frame)? {
            return Ok(());
        }
        let (fault, collection) = match &bind.domain {
            Some(Domain::Type(ty)) => return Err(self.misfit(value, ty, bind.pattern.span)),
            Some(Domain::Seq(_)) => (Fault::SequenceMembership, "sequence"),
            _ => (Fault::SetMembership, "set"),
        };
        let message = format!("{} is not in the {collection}", self.brief(value));
        Err(Stop::error(fault, bind.pattern.span, message))
    }

    /// The subject's value, and the body of the first alternative that matches it.
    pub(super) fn alternative<'c, B>(
        &mut self,
        cases: &'c Cases<B>,
        frame: &mut Frame,
    ) -> Outcome<(Value, Option<&'c B>)> {
        let subject = self.eval(&cases.subject, frame)?;
        for (patterns, body) in &cases.alternatives {
            for pattern in patterns {
                if self.matches(pattern, &subject, frame)? {
                    return Ok((subject, Some(body)));
                }
            }
        }
        Ok((subject, cases.others.as_ref()))
    }

    pub(super) fn cases(&mut self, cases: &Cases<Expr>, frame: &mut Frame, span: Span) -> Outcome {
        match self.alternative(cases, frame)? {
            (_, Some(body)) => self.eval(body, frame),
            (subject, None) => {
                let message = format!("no alternative matches {}", self.brief(&subject));
                Err(Stop::error(Fault::CasesExhaustive, span, message))
            }
        }
    }
}

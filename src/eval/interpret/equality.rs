//! VDM's `=` and `<`, which honour `eq` and `ord` clauses, `:-` fields and rounding.
//!
//! A record knows its own type. A value of an alias does not, so wherever an alias with an `eq`
//! clause may be involved its static type is passed along, as `like`.

use std::cmp::Ordering;

use super::expressions::Operands;
use crate::eval::{Cause, Evaluator, Fault, Frame, Map, Outcome, Question, Record, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Expr, FunctionId, Type};

/// Which values inside a value are compared.
#[derive(Clone, Copy)]
pub(in crate::eval) enum Part {
    Whole,
    /// Those of a set or a sequence.
    Element,
    Key,
    Range,
    /// One of a tuple's.
    Component(usize),
}

impl Evaluator<'_> {
    /// The type by which to compare a part of some expressions' values, if one is needed.
    #[inline]
    pub(super) fn like(&mut self, sources: &[(&Expr, Part)], frame: &Frame) -> Option<Type> {
        if self.facts.aliases_with_equality.is_empty() {
            return None;
        }
        sources.iter().find_map(|(expr, part)| {
            self.like_part(Some(&frame.type_arguments.resolve(&expr.ty)), *part)
        })
    }

    #[inline]
    pub(in crate::eval) fn like_part(&mut self, ty: Option<&Type>, part: Part) -> Option<Type> {
        let ty = ty.filter(|ty| self.facts.needs_type_to_compare(self.model, ty))?;
        let inner = |member| match (member, part) {
            (Type::Set { element: ty, .. } | Type::Seq { element: ty, .. }, Part::Element)
            | (Type::Map { key: ty, .. }, Part::Key)
            | (Type::Map { value: ty, .. }, Part::Range) => Some(Type::clone(&ty)),
            (Type::Product(parts), Part::Component(index)) => parts.get(index).cloned(),
            _ => None,
        };
        let ty = match part {
            Part::Whole => ty.clone(),
            _ => Type::union(self.model.members(ty).into_iter().filter_map(inner)),
        };
        self.facts
            .needs_type_to_compare(self.model, &ty)
            .then_some(ty)
    }

    pub(super) fn equality(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        let Operands { left, right, span } = operands;
        let (a, b) = (self.eval(left, frame)?, self.eval(right, frame)?);
        let like = self.like(&[(left, Part::Whole), (right, Part::Whole)], frame);
        let is_same = self.same(&a, &b, like.as_ref(), span)?;
        self.related(([left, right], span), is_same, || (a, Question::Equals(b)));
        Ok(is_same == (op == BinaryOp::Eq))
    }

    #[inline]
    pub(super) fn same(
        &mut self,
        a: &Value,
        b: &Value,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<bool> {
        if like.is_none()
            && let (Some(a), Some(b)) = (a.as_small(), b.as_small())
        {
            return Ok(a == b);
        } else if like.is_none() && a.is_plain() && b.is_plain() {
            self.budget.charge_for(a.weight().min(b.weight()), span)?;
            return Ok(a == b);
        }
        self.nested(span, |this| this.same_by_parts(a, b, like, span))
    }

    fn same_by_parts(
        &mut self,
        a: &Value,
        b: &Value,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<bool> {
        if let Some(clause) =
            self.clause_for([a, b], like, span, |this, ty| this.model.equality_of(ty))?
        {
            return self.ask(clause, &[a, b], span);
        }
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => {
                let order = a
                    .compare(b)
                    .ok_or_else(|| Stop::unknown(Cause::Inexact, span))?;
                Ok(order.is_eq())
            }
            (Value::Token(a), Value::Token(b)) => self.same(a, b, None, span),
            (Value::Set(a), Value::Set(b)) => {
                let like = self.like_part(like, Part::Element);
                self.all([(a, b), (b, a)], |this, (a, b)| {
                    this.is_subset(a, b, like.as_ref(), span)
                })
            }
            (Value::Seq(a), Value::Seq(b)) if a.len() == b.len() => {
                let like = self.like_part(like, Part::Element);
                self.all(a.iter().zip(b.iter()), |this, (a, b)| {
                    this.same(a, b, like.as_ref(), span)
                })
            }
            (Value::Tuple(a), Value::Tuple(b)) if a.len() == b.len() => {
                self.all(0..a.len(), |this, index| {
                    let like = this.like_part(like, Part::Component(index));
                    this.same(&a[index], &b[index], like.as_ref(), span)
                })
            }
            (Value::Map(a), Value::Map(b)) => self.all([(a, b), (b, a)], |this, (a, b)| {
                this.is_submap(a, b, like, span)
            }),
            (Value::Record(a), Value::Record(b)) if a.id() == b.id() => {
                self.same_fields(a, b, span)
            }
            (Value::Function(f), Value::Function(g)) => {
                self.budget.charge_for(a.weight().min(b.weight()), span)?;
                (f == g)
                    .then_some(true)
                    .ok_or_else(|| Stop::unknown(Cause::FunctionValue, span))
            }
            _ => Ok(a.parts().next().is_none() && a == b),
        }
    }

    fn same_fields(&mut self, a: &Record, b: &Record, span: Span) -> Outcome<bool> {
        let pairs = a.fields().iter().zip(b.fields().iter());
        self.all(
            self.model.fields(a.id()).iter().zip(pairs),
            |this, (field, (a, b))| {
                let like = this.like_part(Some(&field.ty), Part::Whole);
                Ok(field.ignored_by_equality || this.same(a, b, like.as_ref(), span)?)
            },
        )
    }

    fn is_submap(&mut self, a: &Map, b: &Map, like: Option<&Type>, span: Span) -> Outcome<bool> {
        let [keys, values] = [Part::Key, Part::Range].map(|part| self.like_part(like, part));
        self.all(a.iter(), |this, (key, value)| {
            match this.position(b.keys(), key, keys.as_ref(), span)? {
                Some(index) => this.same(value, &b.values()[index], values.as_ref(), span),
                None => Ok(false),
            }
        })
    }

    /// The clause that relates two values: that of the outermost alias which both are of, or else
    /// that of their record type.
    fn clause_for(
        &mut self,
        values: [&Value; 2],
        ty: Option<&Type>,
        span: Span,
        clause_of: fn(&Self, &Type) -> Option<FunctionId>,
    ) -> Outcome<Option<FunctionId>> {
        let mut pending = Vec::from_iter(ty);
        let mut opened = Vec::new();
        while let Some(ty) = pending.pop() {
            if let Type::Union(members) = ty {
                pending.extend(members.iter().rev());
            } else if let Some(body) = self.model.aliased(ty).filter(|_| !opened.contains(&ty)) {
                if let Some(clause) = clause_of(self, ty)
                    && self.all(values, |this, value| this.fits(value, ty, span))?
                {
                    return Ok(Some(clause));
                }
                opened.push(ty);
                pending.push(body);
            }
        }
        Ok(match values {
            [Value::Record(a), Value::Record(b)] if a.id() == b.id() => {
                clause_of(self, &Type::Named(a.id()))
            }
            _ => None,
        })
    }

    pub(super) fn ordering(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        let Operands { left, right, span } = operands;
        let (mut a, mut b) = (self.eval(left, frame)?, self.eval(right, frame)?);
        let mut sides = [left, right];
        if matches!(op, BinaryOp::Gt | BinaryOp::Ge) {
            std::mem::swap(&mut a, &mut b);
            sides.reverse();
        }
        let or_equal = matches!(op, BinaryOp::Le | BinaryOp::Ge);
        let mut types = [&left.ty, &right.ty].into_iter();
        let ty = types.find(|ty| self.facts.has_orders && !matches!(ty, Type::Number(_)));
        let holds = match (ty, a.as_small().zip(b.as_small())) {
            (None, Some((a, b))) => a < b || (or_equal && a == b),
            _ => {
                let ty = ty.map(|ty| frame.type_arguments.resolve(ty));
                self.precedes([&a, &b], or_equal, ty.as_deref(), span)?
            }
        };
        self.related((sides, span), holds, || match or_equal {
            true => (a, Question::IsAtMost(b)),
            false => (a, Question::IsBelow(b)),
        });
        Ok(holds)
    }

    /// `a < b`, or `a <= b`.
    pub(super) fn precedes(
        &mut self,
        [a, b]: [&Value; 2],
        or_equal: bool,
        ty: Option<&Type>,
        span: Span,
    ) -> Outcome<bool> {
        if (ty.is_some() || a.as_number().is_none())
            && self.facts.has_orders
            && let Some(clause) =
                self.clause_for([a, b], ty, span, |this, ty| this.model.order_of(ty))?
        {
            let like = self.like_part(ty, Part::Whole);
            return Ok(self.ask(clause, &[a, b], span)?
                || (or_equal && self.same(a, b, like.as_ref(), span)?));
        }
        let (Value::Number(x), Value::Number(y)) = (a, b) else {
            let message = format!("{} and {} have no order", self.brief(a), self.brief(b));
            return Err(Stop::error(Fault::Ordered, span, message));
        };
        self.budget
            .charge(x.extra_words() + y.extra_words(), span)?;
        match x.compare(y) {
            Some(Ordering::Equal) => Ok(or_equal),
            Some(order) => Ok(order.is_lt()),
            None => Err(Stop::unknown(Cause::Inexact, span)),
        }
    }
}

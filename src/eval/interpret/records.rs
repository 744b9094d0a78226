//! Records, tuples and tokens.

use super::objects::is_of_old;
use super::{ill_typed, shallow};
use crate::eval::{Evaluator, Fault, Frame, Outcome, Record, Stop, Value};
use crate::source::{Span, Symbol};
use crate::types::{Expr, Selection, Selector, Type, TypeId};

impl Evaluator<'_> {
    pub(super) fn token(&mut self, inner: &Expr, frame: &mut Frame) -> Outcome {
        shallow(Value::token(self.eval(inner, frame)?), inner.span)
    }

    pub(super) fn tuple_select(
        &mut self,
        tuple: &Expr,
        index: usize,
        frame: &mut Frame,
    ) -> Outcome {
        match self.eval(tuple, frame)? {
            Value::Tuple(items) if index < items.len() => Ok(items[index].clone()),
            _ => Err(ill_typed(tuple.span)),
        }
    }

    pub(super) fn record(
        &mut self,
        expr: &Expr,
        id: TypeId,
        fields: &[Expr],
        frame: &mut Frame,
    ) -> Outcome {
        let record = Record::new(self.model, id, self.eval_each(fields, frame)?.into());
        self.finish_record(record, expr)
    }

    /// Checks the invariant of a record whose fields are of their types.
    fn finish_record(&mut self, mut record: Record, expr: &Expr) -> Outcome {
        let id = record.id();
        if expr.ty != Type::Maximal(id) {
            if self.model[id].invariant.is_some() {
                let value = Value::Record(record.clone());
                if !self.meets_invariant(id, &value, expr.span)? {
                    let (value, name) = (self.brief(&value), &self.model[id].name);
                    let message = format!("{value} breaks the invariant of {name}");
                    return Err(Stop::error(Fault::Subtype, expr.span, message));
                }
            }
            record.is_checked = true;
        }
        shallow(Value::Record(record), expr.span)
    }

    pub(super) fn mu(
        &mut self,
        expr: &Expr,
        operand: &Expr,
        changes: &[(Symbol, Expr)],
        frame: &mut Frame,
    ) -> Outcome {
        let Value::Record(mut record) = self.eval(operand, frame)? else {
            return Err(ill_typed(operand.span));
        };
        let fields = self.model.fields(record.id());
        let is_narrowed =
            matches!(operand.ty, Type::Named(id) | Type::Maximal(id) if id == record.id());
        for (name, change) in changes {
            let value = self.eval(change, frame)?;
            let Some(index) = fields
                .iter()
                .position(|field| field.name.as_ref() == Some(name))
            else {
                return Err(self.lacks(&Value::Record(record), name, expr.span));
            };
            if !is_narrowed {
                self.require_type(&value, &fields[index].ty, expr.span)?;
            }
            record.fields_mut().replace(index, value);
        }
        self.finish_record(record, expr)
    }

    pub(super) fn field(
        &mut self,
        operand: &Expr,
        selector: &Selector,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let value = self.eval(operand, frame)?;
        match (self.selection(&value, selector, span)?, &value) {
            (Selection::Field(_, index), Value::Record(record)) => {
                Ok(record.fields()[*index].clone())
            }
            (Selection::Member(_, member), Value::Object(object))
                if frame.old_store.is_some() && is_of_old(operand) =>
            {
                self.old_member(*object, member, frame, span)
            }
            (Selection::Member(_, member), Value::Object(object)) => {
                self.member(*object, member, frame, span)
            }
            _ => Err(ill_typed(span)),
        }
    }

    /// What `.name` means for a value.
    pub(super) fn selection<'s>(
        &self,
        value: &Value,
        selector: &'s Selector,
        span: Span,
    ) -> Outcome<&'s Selection> {
        let applies = |choice: &&Selection| match (choice, value) {
            (Selection::Field(id, _), Value::Record(record)) => *id == record.id(),
            (Selection::Member(class, _), _) => self.is_instance(value, *class),
            _ => false,
        };
        let found = selector.choices.iter().find(applies);
        found.ok_or_else(|| self.lacks(value, &selector.name, span))
    }

    fn lacks(&self, value: &Value, field: &str, span: Span) -> Stop {
        let message = format!("{} has no field `{field}`", self.brief(value));
        Stop::error(Fault::Subtype, span, message)
    }
}

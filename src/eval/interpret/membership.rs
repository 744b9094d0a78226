//! Whether a value is of a type.

use std::sync::Arc;

use super::Part;
use crate::eval::{Callable, Cause, Evaluator, Fault, Frame, Map, Outcome, Question, Stop, Value};
use crate::source::Span;
use crate::types::{Expr, ModuleId, Shape, Signature, Type, TypeId};

/// The weight of the largest composition whose type is worked out.
const MAX_COMPOSED: u64 = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Rigour {
    /// A run-time check. It lets through a function that may fit, as its calls are checked, and a
    /// value whose invariant is being evaluated.
    Check,
    /// A question, whose answer must be certain.
    Question,
}

impl Evaluator<'_> {
    /// Whether a value is of a type without type parameters, invariants included.
    pub fn has_type(&mut self, value: &Value, ty: &Type) -> Outcome<bool> {
        self.belongs(value, ty, Rigour::Question, self.run.site)
    }

    /// Whether a value passes the run-time check for a type.
    #[inline]
    pub(super) fn fits(&mut self, value: &Value, ty: &Type, span: Span) -> Outcome<bool> {
        self.belongs(value, ty, Rigour::Check, span)
    }

    #[inline]
    pub(super) fn require_type(&mut self, value: &Value, ty: &Type, span: Span) -> Outcome<()> {
        let fits = self.fits(value, ty, span)?;
        self.checked(span, fits, || (value.clone(), Question::Is(ty.clone())));
        if fits {
            return Ok(());
        }
        Err(self.misfit(value, ty, span))
    }

    #[cold]
    pub(super) fn misfit(&self, value: &Value, ty: &Type, span: Span) -> Stop {
        let scope = match ty {
            Type::Named(id) => self.model[*id].module,
            _ => ModuleId(0),
        };
        let (value, ty) = (self.brief(value), self.model.show_type(ty, scope));
        Stop::error(Fault::Subtype, span, format!("{value} is not of type {ty}"))
    }

    pub(super) fn narrow(&mut self, expr: &Expr, operand: &Expr, frame: &mut Frame) -> Outcome {
        let value = self.eval(operand, frame)?;
        self.require_type(&value, &frame.type_arguments.resolve(&expr.ty), expr.span)?;
        Ok(value)
    }

    pub(super) fn is(&mut self, operand: &Expr, ty: &Type, frame: &mut Frame) -> Outcome {
        let value = self.eval(operand, frame)?;
        let ty = frame.type_arguments.resolve(ty);
        let holds = self.belongs(&value, &ty, Rigour::Question, operand.span)?;
        self.compared(operand.span, holds, || {
            (value, Question::Is(ty.into_owned()))
        });
        Ok(Value::Bool(holds))
    }

    fn belongs(&mut self, value: &Value, ty: &Type, rigour: Rigour, span: Span) -> Outcome<bool> {
        match (ty, value) {
            (Type::Number(kind), Value::Number(number)) => number
                .is_of(*kind)
                .ok_or_else(|| Stop::unknown(Cause::Inexact, span)),
            (Type::Bool, Value::Bool(_))
            | (Type::Char, Value::Char(_))
            | (Type::Token, Value::Token(_))
            | (Type::Nil, Value::Nil)
            | (Type::Void, Value::Void)
            | (Type::Any, _) => Ok(true),
            (Type::Quote(name), Value::Quote(quote)) => Ok(name == quote),
            (Type::Class(class), _) => Ok(self.is_instance(value, *class)),
            (Type::Named(id) | Type::Maximal(id), Value::Record(record))
                if record.is_checked && record.id() == *id =>
            {
                Ok(true)
            }
            (Type::Named(_) | Type::Maximal(_) | Type::Union(_), _)
            | (Type::Set { .. }, Value::Set(_))
            | (Type::Seq { .. }, Value::Seq(_))
            | (Type::Map { .. }, Value::Map(_))
            | (Type::Product(_), Value::Tuple(_)) => {
                self.nested(span, |this| this.belongs_by_parts(value, ty, rigour, span))
            }
            (Type::Function(_) | Type::Operation(_), Value::Function(callable)) => {
                self.callable_belongs(callable, ty, rigour, span)
            }
            (Type::Parameter(_), _) => Err(Stop::unknown(
                Cause::Other("a type parameter has no type"),
                span,
            )),
            (Type::Invalid, _) => Err(Stop::unknown(Cause::Invalid, span)),
            _ => Ok(false),
        }
    }

    fn belongs_by_parts(
        &mut self,
        value: &Value,
        ty: &Type,
        rigour: Rigour,
        span: Span,
    ) -> Outcome<bool> {
        let each = |this: &mut Self, parts: &[Value], ty: &Type| {
            this.budget.charge_for(2 * parts.len() as u64, span)?;
            this.all(parts, |this, part| this.belongs(part, ty, rigour, span))
        };
        Ok(match (ty, value) {
            (Type::Union(members), _) => self.belongs_to_some(value, members, rigour, span)?,
            (Type::Maximal(id), _) => self.has_shape(value, *id, rigour, span)?,
            (Type::Named(id), _) => {
                if rigour == Rigour::Question && self.is_checking(*id, value) {
                    return Err(Stop::unknown(
                        Cause::Other("an invariant depends on itself"),
                        span,
                    ));
                }
                self.has_shape(value, *id, rigour, span)?
                    && self.meets_invariant(*id, value, span)?
            }
            (Type::Set { element, non_empty }, Value::Set(set)) => {
                !(*non_empty && set.is_empty())
                    && each(self, set, element)?
                    && self.has_no_twins(set, element, rigour, span)?
            }
            (Type::Seq { element, non_empty }, Value::Seq(items)) => {
                !(*non_empty && items.is_empty()) && each(self, items, element)?
            }
            (
                Type::Map {
                    key,
                    value,
                    injective,
                },
                Value::Map(map),
            ) => {
                each(self, map.keys(), key)?
                    && each(self, map.values(), value)?
                    && self.has_no_twins(map.keys(), key, rigour, span)?
                    && (!injective || self.is_injective(map, value, span)?)
            }
            (Type::Product(parts), Value::Tuple(items)) => {
                let pairs = items.iter().zip(parts.iter());
                parts.len() == items.len()
                    && self.all(pairs, |this, (item, ty)| {
                        this.belongs(item, ty, rigour, span)
                    })?
            }
            _ => false,
        })
    }

    /// An invariant that goes wrong for one member does not keep a value out of another.
    fn belongs_to_some(
        &mut self,
        value: &Value,
        members: &[Type],
        rigour: Rigour,
        span: Span,
    ) -> Outcome<bool> {
        let mut answer = Ok(false);
        for member in members {
            match self.belongs(value, member, rigour, span) {
                Ok(false) => {}
                Ok(true) => return Ok(true),
                Err(stop) if stop.is_final() => return Err(stop),
                Err(doubt @ Stop::Unknown(_)) => answer = Err(doubt),
                Err(stop) => answer = answer.and(Err(stop)),
            }
        }
        answer
    }

    /// Whether a value is of a named type, but for that type's own invariant.
    fn has_shape(
        &mut self,
        value: &Value,
        id: TypeId,
        rigour: Rigour,
        span: Span,
    ) -> Outcome<bool> {
        match (&self.model[id].shape, value) {
            (Shape::Alias(body), _) => self.belongs(value, body, rigour, span),
            (Shape::Record(fields), Value::Record(record)) if record.id() == id => {
                let pairs = record.fields().iter().zip(fields);
                self.all(pairs, |this, (value, field)| {
                    this.belongs(value, &field.ty, rigour, span)
                })
            }
            _ => Ok(false),
        }
    }

    /// A set that was put together outside the model may hold two members that are equal.
    fn has_no_twins(
        &mut self,
        members: &[Value],
        ty: &Type,
        rigour: Rigour,
        span: Span,
    ) -> Outcome<bool> {
        if rigour == Rigour::Check {
            return Ok(true);
        }
        let like = self.like_part(Some(ty), Part::Whole);
        let is_plain = like.is_none() && members.iter().all(Value::is_plain);
        if is_plain || self.make_set(members, like.as_ref(), span)?.len() == members.len() {
            return Ok(true);
        }
        Err(Stop::unknown(
            Cause::Other("a set holds two equal members"),
            span,
        ))
    }

    pub(super) fn is_injective(&mut self, map: &Map, range: &Type, span: Span) -> Outcome<bool> {
        let like = self.like_part(Some(range), Part::Whole);
        Ok(self.make_set(map.values(), like.as_ref(), span)?.len() == map.len())
    }

    fn is_checking(&self, id: TypeId, value: &Value) -> bool {
        let is_it = |(checked, argument): &(TypeId, Value)| {
            *checked == id && argument.weight() == value.weight() && argument == value
        };
        self.run.invariants.iter().any(is_it)
    }

    /// Evaluates a named type's own invariant on a value of the right shape.
    pub(in crate::eval) fn meets_invariant(
        &mut self,
        id: TypeId,
        value: &Value,
        span: Span,
    ) -> Outcome<bool> {
        let Some(invariant) = self.model[id].invariant else {
            return Ok(true);
        };
        self.budget
            .charge_for(self.run.invariants.len() as u64, span)?;
        Ok(self.is_checking(id, value) || self.ask(invariant, &[value], span)?)
    }

    fn callable_belongs(
        &mut self,
        callable: &Callable,
        ty: &Type,
        rigour: Rigour,
        span: Span,
    ) -> Outcome<bool> {
        let own = self.type_of(callable);
        if own
            .as_ref()
            .is_some_and(|own| !self.model.is_possibly(own, ty))
        {
            return Ok(false);
        }
        if rigour == Rigour::Check || own.is_some_and(|own| self.model.is_subtype(&own, ty)) {
            return Ok(true);
        }
        Err(Stop::unknown(Cause::FunctionValue, span))
    }

    /// The type that a function or an operation was declared with.
    fn type_of(&self, callable: &Callable) -> Option<Type> {
        let signature = |function: &Value| match function {
            Value::Function(callable) => match self.type_of(callable)? {
                Type::Function(signature) => Some(signature),
                _ => None,
            },
            _ => None,
        };
        let partial = |parameters, result| {
            Arc::new(Signature {
                parameters,
                result,
                total: false,
            })
        };
        Some(match callable {
            Callable::Table(table) => Type::Function(table.signature.clone()),
            Callable::Closure(closure) => {
                let mut ty = Type::Function(closure.function.signature.clone());
                for _ in &closure.given {
                    let Some(Type::Function(signature)) = self.model.members(&ty).pop() else {
                        return None;
                    };
                    ty = signature.result.clone();
                }
                ty.substitute(closure.type_arguments.as_slice())
            }
            Callable::Operation(id, _) => {
                let operation = &self.model[*id];
                let parameters = operation.parameters.iter().map(|p| p.ty.clone());
                Type::Operation(partial(parameters.collect(), operation.result.ty.clone()))
            }
            Callable::Composed {
                outer, inner, bulk, ..
            } if bulk.weight < MAX_COMPOSED => Type::Function(partial(
                signature(inner)?.parameters.clone(),
                signature(outer)?.result.clone(),
            )),
            Callable::Iterated {
                function, times, ..
            } if *times > 0 => {
                let once = signature(function)?;
                Type::Function(partial(once.parameters.clone(), once.result.clone()))
            }
            Callable::Composed { .. } | Callable::Iterated { .. } => return None,
        })
    }
}

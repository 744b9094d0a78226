//! A short cut for arithmetic on machine integers, which makes no values on the way.
//!
//! It only reads. On anything unusual it gives up at no cost, and the ordinary way follows. It
//! counts the steps that the ordinary way would.

use std::cmp::Ordering;

use super::expressions::Operands;
use crate::eval::{Evaluator, Frame, Number, Outcome, Value};
use crate::types::{BinaryOp, Expr, ExprKind, Literal, Selection, Type, UnaryOp};

/// How deep it looks, so that giving up in a long chain wastes little.
const DEPTH: u32 = 5;

/// One try at the short cut.
struct Glance<'g, 'm> {
    evaluator: &'g Evaluator<'m>,
    frame: &'g Frame,
    steps: u64,
}

impl<'m> Evaluator<'m> {
    /// `None` if something needs to see the parts of an expression.
    #[inline]
    fn glance<'g>(&'g self, frame: &'g Frame) -> Option<Glance<'g, 'm>> {
        (self.run.observer.is_none() && self.run.comparisons.is_none()).then_some(Glance {
            evaluator: self,
            frame,
            steps: 0,
        })
    }

    /// The value of an operator on small integers, if it is one too.
    #[inline]
    pub(super) fn small_result(&mut self, expr: &Expr, frame: &Frame) -> Outcome<Option<i64>> {
        let look = |mut it: Glance| Some((it.compound(expr, DEPTH)?, it.steps + 1));
        let Some((value, steps)) = self.glance(frame).and_then(look) else {
            return Ok(None);
        };
        self.budget.charge(steps, expr.span).map(|()| Some(value))
    }

    /// The truth of a comparison of small integers that no clause can order.
    #[inline]
    pub(super) fn small_relation(
        &mut self,
        op: BinaryOp,
        Operands { left, right, span }: Operands,
        frame: &Frame,
    ) -> Outcome<Option<bool>> {
        use BinaryOp::*;
        let has_clauses = self.facts.has_orders || !self.facts.aliases_with_equality.is_empty();
        let look = |mut it: Glance| {
            let order = it.small(left, DEPTH)?.cmp(&it.small(right, DEPTH)?);
            Some((order, it.steps))
        };
        let glance = self.glance(frame).filter(|_| !has_clauses);
        let Some((order, steps)) = glance.and_then(look) else {
            return Ok(None);
        };
        self.budget.charge(steps, span)?;
        Ok(Some(match order {
            Ordering::Less => matches!(op, Ne | Lt | Le),
            Ordering::Equal => matches!(op, Eq | Le | Ge),
            Ordering::Greater => matches!(op, Ne | Gt | Ge),
        }))
    }
}

impl<'g> Glance<'g, '_> {
    #[inline]
    fn small(&mut self, expr: &Expr, depth: u32) -> Option<i64> {
        self.steps += 1;
        match &expr.kind {
            ExprKind::Local(slot) => self.frame[*slot].as_small(),
            ExprKind::Literal(Literal::Number(number)) => Number::small(number),
            _ => self.compound(expr, depth.checked_sub(1)?),
        }
    }

    /// Counts the steps of its operands alone.
    fn compound(&mut self, expr: &Expr, depth: u32) -> Option<i64> {
        use BinaryOp::*;
        match (&expr.kind, &expr.ty) {
            (ExprKind::Binary(op @ (Add | Subtract | Multiply | Div | Rem | Mod), a, b), _) => {
                let (a, b) = (self.small(a, depth)?, self.small(b, depth)?);
                match op {
                    Add => a.checked_add(b),
                    Subtract => a.checked_sub(b),
                    Multiply => a.checked_mul(b),
                    // Signs and zeros are left to `Number`.
                    _ if a < 0 || b <= 0 => None,
                    Div => Some(a / b),
                    _ => Some(a % b),
                }
            }
            (ExprKind::Narrow(operand), Type::Number(kind)) => {
                let value = self.small(operand, depth)?;
                Number::from(value).is_of(*kind)?.then_some(value)
            }
            (ExprKind::Unary(UnaryOp::Len | UnaryOp::Card, operand), _) => {
                self.stored(operand)?.size()?.try_into().ok()
            }
            (ExprKind::SeqApply(applied, at) | ExprKind::MapApply(applied, at), _) => {
                let (collection, at) = (self.stored(applied)?, self.small(at, depth)?);
                self.entry(collection, at)?.as_small()
            }
            (ExprKind::Field(..) | ExprKind::Variable(_), _) => {
                let value = self.stored(expr)?.as_small();
                self.steps -= 1;
                value
            }
            _ => None,
        }
    }

    /// The value of a variable that has been set, or of a chain of fields from a local.
    #[inline]
    fn stored(&mut self, expr: &Expr) -> Option<&'g Value> {
        let (model, store) = (self.evaluator.model, &self.evaluator.run.store);
        let (value, nodes) = match expr.kind {
            // A lambda sees a variable as it once was.
            ExprKind::Variable(_) if self.frame.environment.is_some() => return None,
            ExprKind::Variable(_) if self.evaluator.run.is_aside => return None,
            ExprKind::Variable(id) if model[id].is_static => (store.get(id)?, 1),
            ExprKind::Variable(id) => (store.object(self.frame.object?)?.get(id)?, 1),
            _ => field_at(expr, self.frame)?,
        };
        self.steps += nodes;
        Some(value)
    }

    fn entry(&self, collection: &'g Value, at: i64) -> Option<&'g Value> {
        let has_clauses = !self.evaluator.facts.aliases_with_equality.is_empty();
        match collection {
            Value::Seq(items) => items.get(usize::try_from(at).ok()?.checked_sub(1)?),
            Value::Map(map) if map.keys().items().is_plain() && !has_clauses => {
                map.values().get(map.keys().position(&Value::int(at))?)
            }
            _ => None,
        }
    }
}

/// The value of a chain of record fields from a local, and the number of its nodes.
pub(super) fn field_at<'f>(expr: &Expr, frame: &'f Frame) -> Option<(&'f Value, u64)> {
    match &expr.kind {
        ExprKind::Local(slot) => Some((&frame[*slot], 1)),
        ExprKind::Field(operand, selector) => {
            let [Selection::Field(id, index)] = selector.choices[..] else {
                return None;
            };
            match field_at(operand, frame)? {
                (Value::Record(record), nodes) if record.id() == id => {
                    Some((record.fields().get(index)?, nodes + 1))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

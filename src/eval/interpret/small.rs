//! A short cut for arithmetic on machine integers, which makes no values on the way.
//!
//! It only reads. On anything unusual it gives up at no cost, and the ordinary way follows. It
//! counts the steps that the ordinary way would.

use super::expressions::{Operands, field_at};
use crate::eval::{Evaluator, Frame, Number, Outcome};
use crate::types::{BinaryOp, Expr, ExprKind, Literal, Type, UnaryOp};

/// How deep it looks, so that giving up in a long chain wastes little.
const DEPTH: u32 = 5;

impl Evaluator<'_> {
    /// Whether nothing needs to see the parts of an expression.
    #[inline]
    fn is_unwatched(&self) -> bool {
        self.run.observer.is_none() && self.run.comparisons.is_none()
    }

    /// The value of an operator on small integers, if it is one too.
    #[inline]
    pub(super) fn small_result(&mut self, expr: &Expr, frame: &Frame) -> Outcome<Option<i64>> {
        let mut steps = 0;
        match self
            .is_unwatched()
            .then(|| compound(expr, frame, DEPTH, &mut steps))
        {
            Some(Some(value)) => self
                .budget
                .charge(steps + 1, expr.span)
                .map(|()| Some(value)),
            _ => Ok(None),
        }
    }

    /// The operands of a comparison, if they are small integers that no clause can order.
    #[inline]
    pub(super) fn small_operands(
        &mut self,
        operands: Operands,
        frame: &Frame,
    ) -> Outcome<Option<(i64, i64)>> {
        if !self.is_unwatched()
            || self.facts.has_orders
            || !self.facts.aliases_with_equality.is_empty()
        {
            return Ok(None);
        }
        let mut steps = 0;
        let mut value = |expr| small(expr, frame, DEPTH, &mut steps);
        match value(operands.left).and_then(|left| Some((left, value(operands.right)?))) {
            Some(both) => self
                .budget
                .charge(steps, operands.span)
                .map(|()| Some(both)),
            None => Ok(None),
        }
    }
}

#[inline]
fn small(expr: &Expr, frame: &Frame, depth: u32, steps: &mut u64) -> Option<i64> {
    *steps += 1;
    match &expr.kind {
        ExprKind::Local(slot) => frame[*slot].as_small(),
        ExprKind::Literal(Literal::Number(number)) => Number::small(number),
        _ => compound(expr, frame, depth.checked_sub(1)?, steps),
    }
}

/// Counts the steps of its operands alone.
fn compound(expr: &Expr, frame: &Frame, depth: u32, steps: &mut u64) -> Option<i64> {
    use BinaryOp::*;
    match (&expr.kind, &expr.ty) {
        (ExprKind::Binary(op @ (Add | Subtract | Multiply | Div | Rem | Mod), left, right), _) => {
            let (a, b) = (
                small(left, frame, depth, steps)?,
                small(right, frame, depth, steps)?,
            );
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
            let value = small(operand, frame, depth, steps)?;
            Number::from(value).is_of(*kind)?.then_some(value)
        }
        (ExprKind::Unary(UnaryOp::Len | UnaryOp::Card, operand), _) => {
            let (collection, nodes) = field_at(operand, frame)?;
            *steps += nodes;
            collection.size()?.try_into().ok()
        }
        (ExprKind::Field(..), _) => {
            let (value, nodes) = field_at(expr, frame)?;
            *steps += nodes - 1;
            value.as_small()
        }
        _ => None,
    }
}

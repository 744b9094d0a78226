//! Numeric operators.

use super::expressions::Operands;
use super::ill_typed;
use crate::eval::Question;
use crate::eval::{Cause, Evaluator, Fault, Frame, Number, NumberError, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Expr, UnaryOp};

impl NumberError {
    /// How it ends a run.
    pub fn at(self, span: Span) -> Stop {
        match self {
            NumberError::DivisionByZero => Stop::error(Fault::NonZero, span, "division by zero"),
            NumberError::NotReal => {
                Stop::error(Fault::Other, span, "the result is not a real number")
            }
            NumberError::TooLarge => Stop::unknown(Cause::TooLarge, span),
            NumberError::Inexact => Stop::unknown(Cause::Inexact, span),
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn number_unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let number = self.eval_number(operand, frame)?;
        let result = match op {
            UnaryOp::Minus => Ok(number.negate()),
            UnaryOp::Abs => Ok(number.abs()),
            UnaryOp::Floor => number.floor(),
            _ => Ok(number),
        };
        self.worked_out(result, 0, span)
    }

    pub(super) fn arithmetic(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome {
        let left = self.eval_number(operands.left, frame)?;
        let right = self.eval_number(operands.right, frame)?;
        if let BinaryOp::Divide | BinaryOp::Div | BinaryOp::Rem | BinaryOp::Mod = op {
            let operands_of = || (right.clone().into(), Question::IsZero);
            self.compared(operands.span, right.to_i64() == Some(0), operands_of);
        }
        let result = match op {
            BinaryOp::Add => left.add(&right),
            BinaryOp::Subtract => left.subtract(&right),
            BinaryOp::Multiply => left.multiply(&right),
            BinaryOp::Divide => left.divide(&right),
            BinaryOp::Div => left.div(&right),
            BinaryOp::Rem => left.rem(&right),
            _ => left.modulo(&right),
        };
        let (m, n) = (left.extra_words(), right.extra_words());
        if let Ok(result) = &result {
            self.calculated(op, [operands.left, operands.right], [left, right], result);
        }
        self.worked_out(result, m + n + m * n / 64, operands.span)
    }

    pub(super) fn power(&mut self, base: &Number, exponent: &Value, span: Span) -> Outcome {
        let result = base.power(exponent.as_number().ok_or_else(|| ill_typed(span))?);
        let words = result.as_ref().map_or(0, Number::extra_words);
        self.worked_out(result, words * words / 256, span)
    }

    #[inline]
    fn worked_out(
        &mut self,
        result: Result<Number, NumberError>,
        work: u64,
        span: Span,
    ) -> Outcome {
        let number = result.map_err(|error| error.at(span))?;
        self.budget.charge(work + number.extra_words(), span)?;
        Ok(Value::Number(number))
    }

    /// The least and the greatest integer between two bounds.
    pub(super) fn whole_bounds(
        &mut self,
        from: &Expr,
        to: &Expr,
        frame: &mut Frame,
    ) -> Outcome<(Number, Number)> {
        let first = self.eval_number(from, frame)?.ceiling();
        let last = self.eval_number(to, frame)?.floor();
        Ok((
            first.map_err(|error| error.at(from.span))?,
            last.map_err(|error| error.at(to.span))?,
        ))
    }
}

//! Sequences.

use super::expressions::Operands;
use super::{Part, shallow, weighed};
use crate::eval::Question;
use crate::eval::{Cause, Evaluator, Fault, Frame, Items, Map, Number, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Bind, Expr, UnaryOp};

impl Evaluator<'_> {
    pub(super) fn seq_unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let items = self.eval_seq(operand, frame)?;
        if !matches!(op, UnaryOp::Hd | UnaryOp::Len) {
            self.reserve(items.len(), span)?;
        }
        if matches!(op, UnaryOp::Hd | UnaryOp::Tl) {
            let operands = || (Value::int(1), Question::IsIndexOf(items.len()));
            self.checked(span, !items.is_empty(), operands);
        }
        Ok(match (op, items.split_first()) {
            (UnaryOp::Hd, Some((head, _))) => head.clone(),
            (UnaryOp::Tl, Some(_)) => Value::Seq(items.after(1)),
            (UnaryOp::Len, _) => items.len().into(),
            (UnaryOp::Inds, _) => Value::set((1..=items.len()).map(Value::from)),
            (UnaryOp::Reverse, _) => Value::seq(items.iter().rev().cloned()),
            (UnaryOp::Conc, _) => Value::Seq(self.flatten(&items, span)?.into()),
            (UnaryOp::Elems, _) => {
                let like = self.like(&[(operand, Part::Element)], frame);
                Value::Set(self.make_set(&items, like.as_ref(), span)?)
            }
            _ => {
                let message = format!("`{}` of the empty sequence", op.text());
                return Err(Stop::error(Fault::NonEmptySequence, span, message));
            }
        })
    }

    pub(super) fn concatenate(&mut self, operands: Operands, frame: &mut Frame) -> Outcome {
        let mut front = self.eval_seq(operands.left, frame)?;
        let back = self.eval_seq(operands.right, frame)?;
        self.reserve(front.len() + back.len(), operands.span)?;
        front.append(&back);
        shallow(Value::Seq(front), operands.span)
    }

    pub(super) fn subsequence(
        &mut self,
        sequence: &Expr,
        from: &Expr,
        to: &Expr,
        frame: &mut Frame,
    ) -> Outcome {
        let items = self.eval_seq(sequence, frame)?;
        let (first, last) = self.whole_bounds(from, to, frame)?;
        let within = |bound: Number, most: usize| {
            let bound = bound.clamp(Number::ZERO, most.into());
            bound.to_i64().unwrap_or(0) as usize
        };
        let start = within(first, items.len() + 1).saturating_sub(1);
        let part = items
            .get(start..within(last, items.len()))
            .unwrap_or_default();
        self.reserve(part.len(), sequence.span)?;
        Ok(Value::Seq(part.to_vec().into()))
    }

    pub(super) fn seq_comprehension(
        &mut self,
        element: &Expr,
        bind: &Bind,
        filter: Option<&Expr>,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let (mut items, mut weight) = (Vec::new(), 0);
        for candidate in self.in_order(bind, filter, frame, span)?.iter() {
            self.budget.charge(1, span)?;
            for pattern in &bind.patterns {
                if self.matches(pattern, candidate, frame)? && self.passes(filter, frame)? {
                    items.push(weighed(self.eval(element, frame)?, &mut weight, span)?);
                }
            }
        }
        shallow(Value::Seq(items.into()), span)
    }

    /// Where an index, counted from 1, points in a sequence.
    pub(super) fn index_in(
        &mut self,
        items: &Items,
        index: &Value,
        fault: Fault,
        span: Span,
    ) -> Outcome<usize> {
        let number = index.as_number();
        let at = number.and_then(Number::to_i64);
        let at = at.filter(|&at| at >= 1 && at as usize <= items.len());
        let operands = || (index.clone(), Question::IsIndexOf(items.len()));
        self.checked(span, at.is_some(), operands);
        match at {
            Some(at) => Ok(at as usize - 1),
            _ if number.is_some_and(|number| number.is_integer().is_none()) => {
                Err(Stop::unknown(Cause::Inexact, span))
            }
            _ => {
                let (index, length) = (self.brief(index), items.len());
                let message = format!("{index} is not an index of a sequence of length {length}");
                Err(Stop::error(fault, span, message))
            }
        }
    }

    /// `sequence ++ changes`.
    pub(super) fn modify(&mut self, mut items: Items, changes: &Map, span: Span) -> Outcome {
        self.reserve(items.len(), span)?;
        for (index, value) in changes.iter() {
            let index = self.index_in(&items, index, Fault::SequenceModification, span)?;
            items.replace(index, value.clone());
        }
        Ok(Value::Seq(items))
    }
}

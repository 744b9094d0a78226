//! Loops, with their invariants and measures.

use std::cmp::Ordering;
use std::collections::VecDeque;

use super::statements::Flow;
use crate::eval::{Cause, Evaluator, Fault, Frame, Number, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Expr, Loop, LoopHead, Type};

/// What a `for` loop has still to go through.
enum Remaining {
    Numbers {
        next: Number,
        last: Number,
        step: Number,
    },
    Items(VecDeque<Value>),
}

impl Evaluator<'_> {
    pub(super) fn run_loop(
        &mut self,
        the_loop: &Loop,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        let remaining = match &the_loop.head {
            LoopHead::While(condition) => return self.while_loop(condition, the_loop, frame),
            LoopHead::Index { from, to, step, .. } => {
                let (next, last) = (self.eval_number(from, frame)?, self.eval_number(to, frame)?);
                let step = step
                    .as_ref()
                    .map_or(Ok(Number::ONE), |step| self.eval_number(step, frame))?;
                Remaining::Numbers { next, last, step }
            }
            LoopHead::Set { set: items, .. }
            | LoopHead::Seq {
                sequence: items, ..
            } => {
                let items = VecDeque::from_iter(self.eval(items, frame)?.parts().cloned());
                self.reserve(items.len(), span)?;
                self.ranged_over(items.len(), span);
                Remaining::Items(items)
            }
        };
        self.for_loop(remaining, the_loop, frame, span)
    }

    fn while_loop(
        &mut self,
        condition: &Expr,
        the_loop: &Loop,
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        self.check_loop_invariants(&the_loop.invariants, frame)?;
        while self.test(condition, frame)? {
            let before = the_loop
                .measure
                .as_ref()
                .map(|measure| Ok((measure, self.loop_measure(measure, frame)?)));
            let before = before.transpose()?;
            match self.run_statement(&the_loop.body, frame)? {
                Flow::Next => self.check_loop_invariants(&the_loop.invariants, frame)?,
                end => return Ok(end),
            }
            if let Some((measure, before)) = before
                && self.loop_measure(measure, frame)? >= before
            {
                let message = format!(
                    "the loop's measure does not fall from {}",
                    self.brief(&before)
                );
                return Err(Stop::error(Fault::LoopMeasure, measure.span, message));
            }
        }
        Ok(Flow::Next)
    }

    fn loop_measure(&mut self, measure: &Expr, frame: &mut Frame) -> Outcome {
        let value = self.eval(measure, frame)?;
        if matches!(value, Value::Tuple(_)) || self.fits(&value, &Type::NAT, measure.span)? {
            return Ok(value);
        }
        let message = format!(
            "the loop's measure, {}, is not a natural number",
            self.brief(&value)
        );
        Err(Stop::error(Fault::LoopMeasure, measure.span, message))
    }

    fn for_loop(
        &mut self,
        mut remaining: Remaining,
        the_loop: &Loop,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        let is_set = matches!(the_loop.head, LoopHead::Set { .. });
        if let Some(ghost) = the_loop.ghost {
            frame[ghost] = if is_set {
                Value::set([])
            } else {
                Value::seq([])
            };
        }
        self.check_loop_invariants(the_loop.standing_invariants(), frame)?;
        while let Some(item) = self.next_item(&mut remaining, is_set, frame, span)? {
            let is_bound = self.bind_item(&the_loop.head, &item, frame)?;
            if is_bound {
                match self.run_statement(&the_loop.body, frame)? {
                    Flow::Next => {}
                    end => return Ok(end),
                }
            }
            match the_loop.ghost.map(|ghost| &mut frame[ghost]) {
                Some(Value::Set(done)) => done.insert(item),
                Some(Value::Seq(done)) => done.insert(done.len(), item),
                _ => {}
            }
            match is_bound {
                true => self.check_loop_invariants(&the_loop.invariants, frame)?,
                false => self.check_loop_invariants(the_loop.standing_invariants(), frame)?,
            }
        }
        Ok(Flow::Next)
    }

    fn next_item(
        &mut self,
        remaining: &mut Remaining,
        is_loose: bool,
        frame: &Frame,
        span: Span,
    ) -> Outcome<Option<Value>> {
        self.budget.charge(1, span)?;
        match remaining {
            Remaining::Items(items) if is_loose && !items.is_empty() => {
                Ok(items.remove(self.choose(items.len(), true, frame, span)?))
            }
            Remaining::Items(items) => Ok(items.pop_front()),
            Remaining::Numbers { next, last, step } => {
                let orders = step.compare(&Number::ZERO).zip(next.compare(last));
                match orders.ok_or_else(|| Stop::unknown(Cause::Inexact, span))? {
                    (Ordering::Equal, _) => {
                        Err(Stop::error(Fault::Other, span, "the loop's step is zero"))
                    }
                    (direction, position) if direction == position => Ok(None),
                    _ => {
                        let after = next.add(step).map_err(|error| error.at(span))?;
                        Ok(Some(std::mem::replace(next, after).into()))
                    }
                }
            }
        }
    }

    /// An item that does not match the loop's pattern is passed over.
    fn bind_item(&mut self, head: &LoopHead, item: &Value, frame: &mut Frame) -> Outcome<bool> {
        match head {
            LoopHead::While(_) => Ok(true),
            LoopHead::Index { variable, .. } => {
                frame[*variable] = item.clone();
                Ok(true)
            }
            LoopHead::Set { pattern, .. } => self.matches(pattern, item, frame),
            LoopHead::Seq { bind, .. } => {
                self.require_domain(bind, item, frame)?;
                self.matches(&bind.pattern, item, frame)
            }
        }
    }

    fn check_loop_invariants<'e>(
        &mut self,
        invariants: impl IntoIterator<Item = &'e Expr>,
        frame: &mut Frame,
    ) -> Outcome<()> {
        for invariant in invariants {
            if !self.test(invariant, frame)? {
                return Err(Stop::error(
                    Fault::LoopInvariant,
                    invariant.span,
                    "the loop invariant is false",
                ));
            }
        }
        Ok(())
    }
}

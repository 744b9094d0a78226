//! Dispatches on the kind of an expression, and on its operator.

use super::small::field_at;
use super::{ill_typed, shallow};
use crate::eval::{Cause, Evaluator, Event, Fault, Frame, Items, Map, Number, Outcome, Set};
use crate::eval::{Question, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Expr, ExprKind, Literal, LocalId, UnaryOp};

/// Declares a method that evaluates an operand of one kind.
macro_rules! operand {
    ($name:ident: $variant:ident($ty:ty)) => {
        #[inline]
        pub(super) fn $name(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome<$ty> {
            match self.eval(expr, frame)? {
                Value::$variant(inner) => Ok(inner),
                _ => Err(ill_typed(expr.span)),
            }
        }
    };
}

impl Evaluator<'_> {
    #[inline]
    pub fn eval(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome {
        if let Some(value) = self.peek(expr, frame)? {
            return Ok(value.as_small().map_or_else(|| value.clone(), Value::int));
        } else if matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Narrow(_))
            && let Some(number) = self.small_result(expr, frame)?
        {
            return Ok(Value::int(number));
        }
        self.eval_fully(expr, frame)
    }

    /// Evaluates a local, or a field of one, where it lies. Any other expression gives `None`, and
    /// has cost nothing.
    #[inline]
    pub(super) fn peek<'f>(&mut self, expr: &Expr, frame: &'f Frame) -> Outcome<Option<&'f Value>> {
        let found = match &expr.kind {
            _ if self.run.observer.is_some() => None,
            ExprKind::Local(slot) => Some((&frame[*slot], 1)),
            ExprKind::Field(..) => field_at(expr, frame),
            _ => None,
        };
        match found {
            None | Some((Value::Void, _)) => Ok(None),
            Some((value, steps)) => self.budget.charge(steps, expr.span).map(|()| Some(value)),
        }
    }

    #[inline(never)]
    fn eval_fully(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome {
        if self.run.observer.is_some() {
            return self.eval_observed(expr, frame);
        }
        self.budget.descend(expr.span)?;
        let outcome = self.evaluate(expr, frame);
        self.budget.ascend();
        outcome
    }

    #[cold]
    fn eval_observed(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome {
        // A check has its operand's span: showing both would show one step twice.
        let is_shown = !matches!(&expr.kind, ExprKind::Narrow(inner) if inner.span == expr.span);
        if is_shown {
            self.notify(Event::Before(expr.span), frame)?;
        }
        let outcome = self.nested(expr.span, |this| this.evaluate(expr, frame));
        if is_shown || outcome.is_err() {
            self.notify(Event::After(expr.span, outcome.as_ref()), frame)?;
        }
        outcome
    }

    /// Evaluates a condition.
    pub fn test(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome<bool> {
        match &expr.kind {
            ExprKind::Binary(op, left, right)
                if is_relation(*op) && self.run.observer.is_none() =>
            {
                let span = expr.span;
                self.nested(span, |this| {
                    this.relation(*op, Operands { left, right, span }, frame)
                })
            }
            _ => self.test_value(expr, frame),
        }
    }

    fn test_value(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome<bool> {
        let value = self.eval(expr, frame)?;
        let holds = value.as_bool().ok_or_else(|| ill_typed(expr.span))?;
        if self.run.comparisons.is_some() && is_read(expr) {
            self.compared(expr.span, holds, || (value, Question::Equals(true.into())));
        }
        Ok(holds)
    }

    /// A missing condition is true.
    pub(super) fn passes(&mut self, condition: Option<&Expr>, frame: &mut Frame) -> Outcome<bool> {
        condition.map_or(Ok(true), |condition| self.test(condition, frame))
    }

    /// As the others, but it makes no value of a literal or a local.
    #[inline]
    pub(super) fn eval_number(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome<Number> {
        if let (ExprKind::Literal(Literal::Number(number)), None) = (&expr.kind, &self.run.observer)
        {
            return self.budget.charge(1, expr.span).map(|()| number.into());
        }
        match self.eval(expr, frame)? {
            Value::Number(number) => Ok(number),
            _ => Err(ill_typed(expr.span)),
        }
    }

    operand!(eval_set: Set(Set));
    operand!(eval_seq: Seq(Items));
    operand!(eval_map: Map(Map));

    pub(super) fn eval_each(&mut self, exprs: &[Expr], frame: &mut Frame) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.eval(expr, frame)?);
        }
        Ok(values)
    }

    // Each arm is one call, as this frame is on the stack at every level of nesting.
    #[inline(always)]
    fn evaluate(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome {
        use ExprKind::*;
        let span = expr.span;
        match &expr.kind {
            Literal(literal) => self.literal(literal, span),
            Local(slot) => self.local(*slot, frame, span),
            Value(id) => self.constant(*id),
            Variable(id) => self.variable(*id, frame, span),
            Old(id) => self.old(*id, frame, span),
            Function { .. } | Operation { .. } => self.routine(expr, frame.object, frame),
            Instantiate(function, types) => self.instantiate(function, types, frame),
            Undefined => Err(Stop::error(
                Fault::Undefined,
                span,
                "`undefined` was evaluated",
            )),
            Narrow(operand) => self.narrow(expr, operand, frame),
            Unary(op, operand) => self.unary(*op, operand, frame, span),
            Binary(op, left, right) => self.binary(*op, left, right, frame, span),
            If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise, frame),
            Cases(cases) => self.cases(cases, frame, span),
            Let(definitions, body) => self.let_in(definitions, body, frame),
            LetBe(be) => self.let_be(be, frame, span),
            Quantified(quantifier, binds, body) => {
                self.quantified(*quantifier, binds, body, frame, span)
            }
            Iota(bind, body) => self.iota(bind, body, frame, span),
            SetEnum(members) => self.set_enumeration(expr, members, frame),
            SetRange(from, to) => self.set_range(from, to, frame, span),
            SetComprehension {
                element,
                binds,
                filter,
            } => self.set_comprehension(expr, element, binds, filter.as_ref(), frame),
            SeqEnum(items) => self.list(items, frame, span, crate::eval::Value::Seq),
            SeqComprehension {
                element,
                bind,
                filter,
            } => self.seq_comprehension(element, bind, filter.as_ref(), frame, span),
            Subsequence { sequence, from, to } => self.subsequence(sequence, from, to, frame),
            MapEnum(maplets) => self.map_enumeration(expr, maplets, frame),
            MapComprehension {
                key,
                value,
                binds,
                filter,
            } => self.map_comprehension(expr, [key, value], binds, filter.as_ref(), frame),
            Tuple(items) => self.list(items, frame, span, crate::eval::Value::Tuple),
            TupleSelect(tuple, index) => self.tuple_select(tuple, *index, frame),
            Token(inner) => self.token(inner, frame),
            Record(id, fields) => self.record(expr, *id, fields, frame),
            Mu(record, changes) => self.mu(expr, record, changes, frame),
            Field(operand, selector) => self.field(operand, selector, frame, span),
            SeqApply(applied, at) | MapApply(applied, at) => self.look_up(applied, at, frame, span),
            Apply(callee, arguments) => self.application(expr, callee, arguments, frame),
            Lambda(function) => self.close(function, None, frame),
            Is(operand, ty) => self.is(operand, ty, frame),
            Precondition(function, arguments) => {
                self.precondition(function, arguments, frame, span)
            }
            SelfObject => self.self_object(frame, span),
            New {
                class,
                constructor,
                arguments,
            } => self.new_object(*class, *constructor, arguments, frame, span),
            IsOfClass(..) | IsOfBaseClass(..) | SameClass(..) | SameBaseClass(..) => {
                self.class_test(expr, frame)
            }
            History(counter, operations) => self.history(*counter, operations, frame, span),
            ThreadId => unknown(Cause::Other("`threadid` depends on other threads"), span),
            Time => self.time(span),
            Invalid => unknown(Cause::Invalid, span),
        }
    }

    /// A run may start at time 0 on the virtual CPU, where only `duration` and `cycles` take time.
    fn time(&mut self, span: Span) -> Outcome {
        if self.run.has_taken_time {
            return unknown(Cause::Other("`time` depends on the scheduler"), span);
        }
        self.require_store(span)?;
        self.run.choices.note_unlisted(span);
        Ok(Value::int(0))
    }

    #[inline]
    fn literal(&mut self, literal: &Literal, span: Span) -> Outcome {
        if let Literal::Text(text) = literal {
            self.reserve(text.len(), span)?;
        }
        Ok(literal.into())
    }

    #[inline]
    pub(super) fn local(&self, slot: LocalId, frame: &Frame, span: Span) -> Outcome {
        match &frame[slot] {
            Value::Void => Err(uninitialised(self.model.sources.code(span), span)),
            value => Ok(value.clone()),
        }
    }

    fn conditional(
        &mut self,
        condition: &Expr,
        then: &Expr,
        otherwise: &Expr,
        frame: &mut Frame,
    ) -> Outcome {
        let holds = self.test(condition, frame)?;
        self.eval(if holds { then } else { otherwise }, frame)
    }

    fn list(
        &mut self,
        items: &[Expr],
        frame: &mut Frame,
        span: Span,
        wrap: fn(Items) -> Value,
    ) -> Outcome {
        shallow(wrap(self.eval_each(items, frame)?.into()), span)
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, frame: &mut Frame, span: Span) -> Outcome {
        use UnaryOp::*;
        match op {
            Not => self.test(operand, frame).map(|truth| Value::Bool(!truth)),
            Plus | Minus | Abs | Floor => self.number_unary(op, operand, frame, span),
            Card | Power | Dunion | Dinter => self.set_unary(op, operand, frame, span),
            Hd | Tl | Len | Elems | Inds | Reverse | Conc => {
                self.seq_unary(op, operand, frame, span)
            }
            Dom | Rng | Inverse => self.map_unary(op, operand, frame, span),
            Merge => self.merge(operand, frame, span),
        }
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        use BinaryOp::*;
        let operands = Operands { left, right, span };
        match op {
            And | Or | Implies | Equiv | Eq | Ne | Lt | Le | Gt | Ge | InSet | NotInSet => {
                self.relation(op, operands, frame).map(Value::Bool)
            }
            Add | Subtract | Multiply | Divide | Div | Rem | Mod => {
                self.arithmetic(op, operands, frame)
            }
            Subset | ProperSubset | Union | Inter | Difference => {
                self.set_binary(op, operands, frame)
            }
            Concat => self.concatenate(operands, frame),
            Munion | Override => self.combine_maps(op, operands, frame),
            DomainTo | DomainBy | RangeTo | RangeBy => self.restrict(op, operands, frame),
            Compose => self.compose(operands, frame),
            Iterate => self.iterate(operands, frame),
        }
    }

    #[inline]
    fn relation(&mut self, op: BinaryOp, operands: Operands, frame: &mut Frame) -> Outcome<bool> {
        use BinaryOp::*;
        match op {
            Eq | Ne | Lt | Le | Gt | Ge
                if let Some(holds) = self.small_relation(op, operands, frame)? =>
            {
                Ok(holds)
            }
            Eq | Ne => self.equality(op, operands, frame),
            Lt | Le | Gt | Ge => self.ordering(op, operands, frame),
            InSet | NotInSet => self.in_set(op, operands, frame),
            _ => self.connective(op, operands, frame),
        }
    }

    /// An unknown left operand makes the whole unknown, since it may be an error.
    fn connective(&mut self, op: BinaryOp, operands: Operands, frame: &mut Frame) -> Outcome<bool> {
        match (op, self.test(operands.left, frame)?) {
            (BinaryOp::And, false) => Ok(false),
            (BinaryOp::Or, true) | (BinaryOp::Implies, false) => Ok(true),
            (BinaryOp::Equiv, left) => Ok(left == self.test(operands.right, frame)?),
            _ => self.test(operands.right, frame),
        }
    }
}

/// The operands of a binary operator, and the span of the whole.
#[derive(Clone, Copy)]
pub(super) struct Operands<'e> {
    pub left: &'e Expr,
    pub right: &'e Expr,
    pub span: Span,
}

/// The operators whose truth is worked out without making a value of it.
fn is_relation(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(
        op,
        And | Or | Implies | Equiv | Eq | Ne | Lt | Le | Gt | Ge | InSet | NotInSet
    )
}

/// Whether an expression only fetches a value that is already there.
fn is_read(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(
        expr.unchecked().kind,
        Local(_) | Variable(_) | Field(..) | TupleSelect(..) | SeqApply(..) | MapApply(..)
    )
}

fn unknown(cause: Cause, span: Span) -> Outcome {
    Err(Stop::unknown(cause, span))
}

pub(super) fn uninitialised(name: &str, span: Span) -> Stop {
    let message = format!("`{name}` is read before it has a value");
    Stop::error(Fault::Uninitialised, span, message)
}

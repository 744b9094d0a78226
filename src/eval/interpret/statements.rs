//! Dispatches on the kind of a statement; blocks, calls and exceptions.

use crate::eval::{Cause, Evaluator, Event, Fault, Frame, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Cases, Contract, Expr, ExprKind, LetBe, LocalDefinition, LocalId, PatternBind};
use crate::types::{Routine, Stmt, StmtKind};

/// What follows a statement.
pub(super) enum Flow {
    Next,
    Return(Value),
    /// The operation returns what this call gave, if that is of its result type.
    PassOn(Value, Span),
}

impl Evaluator<'_> {
    /// Runs a statement. It gives the value that the statement returns, if it returns.
    pub fn execute(&mut self, stmt: &Stmt, frame: &mut Frame) -> Outcome<Option<Value>> {
        Ok(match self.run_statement(stmt, frame)? {
            Flow::Next => None,
            Flow::Return(value) | Flow::PassOn(value, _) => Some(value),
        })
    }

    pub(super) fn run_statement(&mut self, stmt: &Stmt, frame: &mut Frame) -> Outcome<Flow> {
        if self.run.observer.is_none() {
            return self.nested(stmt.span, |this| this.perform(stmt, frame));
        }
        self.notify(Event::Before(stmt.span), frame)?;
        let flow = self.nested(stmt.span, |this| this.perform(stmt, frame));
        let outcome = flow.as_ref().map(|_| &Value::Void);
        self.notify(Event::After(stmt.span, outcome), frame)?;
        flow
    }

    fn perform(&mut self, stmt: &Stmt, frame: &mut Frame) -> Outcome<Flow> {
        use StmtKind::*;
        let span = stmt.span;
        match &stmt.kind {
            Skip => Ok(Flow::Next),
            Error => Err(Stop::error(
                Fault::Undefined,
                span,
                "an `error` statement was reached",
            )),
            Block(declarations, body) => self.block(declarations, body, frame),
            Let(definitions, body) => self.let_statement(definitions, body, frame),
            LetBe(be) => self.let_be_statement(be, frame, span),
            Assign(assignment) => {
                self.assign(std::slice::from_ref(assignment), frame, assignment.span)
            }
            Atomic(assignments) => self.assign(assignments, frame, span),
            If {
                condition,
                then,
                otherwise,
            } => self.if_statement(condition, then, otherwise.as_deref(), frame),
            Cases(cases) => self.cases_statement(cases, frame),
            Loop(the_loop) => self.run_loop(the_loop, frame, span),
            Nondeterministic(statements) => self.in_any_order(statements, frame, span),
            Call(call) => self.call_statement(call, frame, span),
            Return(value) => self.eval_or_void(value.as_ref(), frame).map(Flow::Return),
            Exit(value) => self
                .eval_or_void(value.as_ref(), frame)
                .and_then(|value| Err(Stop::Exit(value.into()))),
            Always { cleanup, body } => self.always(cleanup, body, frame),
            Trap { handler, body } => self.trap(handler, body, frame),
            Tixe { handlers, body } => self.tixe(handlers, body, frame),
            Specification(contract) => self.specification(contract, frame, span),
            Thread(operand) => self.thread_command(operand, frame, span),
            Timed(amount, body) => self.timed(amount, body, frame),
        }
    }

    fn timed(&mut self, amount: &Expr, body: &Stmt, frame: &mut Frame) -> Outcome<Flow> {
        self.run.has_taken_time |= self.eval(amount, frame)? != Value::int(0);
        self.run_statement(body, frame)
    }

    fn eval_or_void(&mut self, expr: Option<&Expr>, frame: &mut Frame) -> Outcome {
        expr.map_or(Ok(Value::Void), |expr| self.eval(expr, frame))
    }

    /// The first value of a variable. `undefined` there says that it has none yet.
    pub(super) fn initial_value(&mut self, initial: Option<&Expr>, frame: &mut Frame) -> Outcome {
        let is_given = |expr: &&Expr| !matches!(expr.unchecked().kind, ExprKind::Undefined);
        self.eval_or_void(initial.filter(is_given), frame)
    }

    fn block(
        &mut self,
        declarations: &[(LocalId, Option<Expr>)],
        body: &[Stmt],
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        for (slot, initial) in declarations {
            frame[*slot] = self.initial_value(initial.as_ref(), frame)?;
        }
        for stmt in body {
            match self.run_statement(stmt, frame)? {
                Flow::Next => {}
                end => return Ok(end),
            }
        }
        Ok(Flow::Next)
    }

    fn let_statement(
        &mut self,
        definitions: &[LocalDefinition],
        body: &Stmt,
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        for definition in definitions {
            self.define(definition, frame)?;
        }
        self.run_statement(body, frame)
    }

    fn let_be_statement(
        &mut self,
        be: &LetBe<Stmt>,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        self.pick(&be.bind, be.condition.as_ref(), frame, span)?;
        self.run_statement(&be.body, frame)
    }

    fn run_if_any(&mut self, stmt: Option<&Stmt>, frame: &mut Frame) -> Outcome<Flow> {
        stmt.map_or(Ok(Flow::Next), |stmt| self.run_statement(stmt, frame))
    }

    fn if_statement(
        &mut self,
        condition: &Expr,
        then: &Stmt,
        otherwise: Option<&Stmt>,
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        let holds = self.test(condition, frame)?;
        self.run_if_any(if holds { Some(then) } else { otherwise }, frame)
    }

    /// Where no alternative matches, a `cases` statement does nothing.
    fn cases_statement(&mut self, cases: &Cases<Stmt>, frame: &mut Frame) -> Outcome<Flow> {
        let (_, body) = self.alternative(cases, frame)?;
        self.run_if_any(body, frame)
    }

    fn in_any_order(
        &mut self,
        statements: &[Stmt],
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        let mut left = Vec::from_iter(statements);
        while !left.is_empty() {
            let next = left.remove(self.choose(left.len(), true, frame, span)?);
            match self.run_statement(next, frame)? {
                Flow::Next => {}
                end => return Ok(end),
            }
        }
        Ok(Flow::Next)
    }

    fn call_statement(&mut self, call: &Expr, frame: &mut Frame, span: Span) -> Outcome<Flow> {
        let value = self.eval(call, frame)?;
        let is_constructor = matches!(&call.kind, ExprKind::Apply(callee, _)
            if matches!(self.resolve(callee, None), Some(Routine::Operation(id)) if self.model[id].is_constructor));
        if is_constructor || matches!(value, Value::Void) {
            return Ok(Flow::Next);
        }
        Ok(Flow::PassOn(value, span))
    }

    fn always(&mut self, cleanup: &Stmt, body: &Stmt, frame: &mut Frame) -> Outcome<Flow> {
        let outcome = self.run_statement(body, frame);
        if !matches!(outcome, Ok(_) | Err(Stop::Exit(_))) {
            return outcome;
        }
        match self.run_statement(cleanup, frame)? {
            Flow::Next => outcome,
            end => Ok(end),
        }
    }

    /// The first handler that takes the value of an `exit`, with its names bound.
    fn handler<'h>(
        &mut self,
        handlers: &'h [(PatternBind, Stmt)],
        outcome: &Outcome<Flow>,
        frame: &mut Frame,
    ) -> Outcome<Option<&'h Stmt>> {
        if let Err(Stop::Exit(value)) = outcome {
            for (bind, handler) in handlers {
                if self.is_in_domain(bind, value, frame)?
                    && self.matches(&bind.pattern, value, frame)?
                {
                    return Ok(Some(handler));
                }
            }
        }
        Ok(None)
    }

    fn trap(
        &mut self,
        handler: &(PatternBind, Stmt),
        body: &Stmt,
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        let outcome = self.run_statement(body, frame);
        match self.handler(std::slice::from_ref(handler), &outcome, frame)? {
            Some(handler) => self.run_statement(handler, frame),
            None => outcome,
        }
    }

    fn tixe(
        &mut self,
        handlers: &[(PatternBind, Stmt)],
        body: &Stmt,
        frame: &mut Frame,
    ) -> Outcome<Flow> {
        let mut outcome = self.run_statement(body, frame);
        while let Some(handler) = self.handler(handlers, &outcome, frame)? {
            outcome = self.run_statement(handler, frame);
        }
        outcome
    }

    fn specification(
        &mut self,
        contract: &Contract,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        if let (true, Some(pre)) = (self.promises(contract, frame)?.is_empty(), &contract.pre) {
            let message = "the precondition of the specification statement is false";
            return Err(Stop::error(
                Fault::SpecificationPrecondition,
                pre.span,
                message,
            ));
        }
        Err(Stop::unknown(Cause::SpecificationStatement, span))
    }

    fn thread_command(&mut self, operand: &Expr, frame: &mut Frame, span: Span) -> Outcome<Flow> {
        self.eval(operand, frame)?;
        Err(Stop::unknown(
            Cause::Other("this statement needs another thread"),
            span,
        ))
    }
}

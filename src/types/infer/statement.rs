//! Dispatches on the form of a statement.

use super::*;

impl Checker<'_> {
    pub(super) fn stmt(&mut self, stmt: &ast::Stmt) -> Stmt {
        let kind = self.stmt_kind(stmt).unwrap_or(StmtKind::Error);
        let span = stmt.span;
        Stmt { kind, span }
    }

    fn inner(&mut self, stmt: &ast::Stmt) -> Box<Stmt> {
        Box::new(self.stmt(stmt))
    }

    fn stmts(&mut self, stmts: &[ast::Stmt]) -> Vec<Stmt> {
        stmts.iter().map(|stmt| self.stmt(stmt)).collect()
    }

    fn stmt_kind(&mut self, stmt: &ast::Stmt) -> Checked<StmtKind> {
        use ast::StmtKind as Form;
        let span = stmt.span;
        Ok(match &stmt.kind {
            Form::Skip => StmtKind::Skip,
            Form::Error => StmtKind::Error,
            Form::Block(declarations, body) => self.scoped(|c| c.block(declarations, body, span)),
            Form::Let {
                definitions, body, ..
            } => {
                let (definitions, body) = self.let_in(definitions, span, |c| c.inner(body));
                if definitions.is_empty() {
                    body.kind
                } else {
                    StmtKind::Let(definitions, body)
                }
            }
            Form::LetBe(choice) => StmtKind::LetBe(self.let_be(choice, span, Self::stmt)),
            Form::Assign(assignment) => self.assign(assignment)?,
            Form::Atomic(assignments) => self.atomic(assignments)?,
            Form::If {
                condition,
                then,
                otherwise,
            } => StmtKind::If {
                condition: self.condition(condition),
                then: self.inner(then),
                otherwise: otherwise.as_deref().map(|otherwise| self.inner(otherwise)),
            },
            Form::Cases(cases) => StmtKind::Cases(self.cases(cases, |body| body.span, Self::stmt)),
            Form::Loop(written) => self.scoped(|checker| checker.looping(written, span)),
            Form::Nondeterministic(body) => StmtKind::Nondeterministic(self.stmts(body)),
            Form::Call(call) => self.call(call)?,
            Form::Return(value) => self.returning(value.as_ref(), span)?,
            Form::Exit(value) => {
                self.check_impure(span, "raise an exception")?;
                StmtKind::Exit(value.as_ref().map(|value| self.expr(value)))
            }
            Form::Always { cleanup, body } => StmtKind::Always {
                cleanup: self.inner(cleanup),
                body: self.inner(body),
            },
            Form::Trap { handler, body } => StmtKind::Trap {
                handler: Box::new(self.handler(handler)),
                body: self.inner(body),
            },
            Form::Tixe { handlers, body } => StmtKind::Tixe {
                handlers: handlers
                    .iter()
                    .map(|handler| self.handler(handler))
                    .collect(),
                body: self.inner(body),
            },
            Form::Specification(written) => {
                let externals = self.externals(&written.externals);
                StmtKind::Specification(Box::new(self.contract(written, externals, |_| ()).0))
            }
            Form::Thread(operand) => self.thread_command(operand)?,
            Form::Timed(amount, body) => {
                let amount = self.expr_of(amount, &Type::REAL, "an amount of time");
                StmtKind::Timed(amount, self.inner(body))
            }
        })
    }

    fn block(&mut self, written: &[ast::Declaration], body: &[ast::Stmt], span: Span) -> StmtKind {
        let mut declarations = Vec::new();
        for declaration in written {
            let ty = self.ty(&declaration.ty);
            let initial = self.initial_value(declaration, &ty);
            let last = initial
                .as_ref()
                .map_or(declaration.ty.span, |value| value.span);
            let local = self
                .frame
                .add(declaration.name.text.clone(), ty, span.after(last));
            self.frame[local].kind = SlotKind::Assignable;
            self.frame.reveal(local);
            declarations.push((local, initial));
        }
        let body = self.stmts(body);
        for (declaration, (local, _)) in written.iter().zip(&declarations) {
            self.warn_if_unused(*local, declaration.name.span);
        }
        StmtKind::Block(declarations, body)
    }

    pub fn initial_value(&mut self, declaration: &ast::Declaration, ty: &Type) -> Option<Expr> {
        let what = format!("the initial value of `{}`", declaration.name.text);
        Some(self.expr_of(declaration.initial.as_ref()?, ty, &what))
    }

    fn handler(&mut self, (bind, body): &(ast::PatternBind, ast::Stmt)) -> (PatternBind, Stmt) {
        self.scoped(|checker| {
            (
                checker.pattern_bind(bind, &Type::Any, body.span),
                checker.stmt(body),
            )
        })
    }

    fn call(&mut self, written: &ast::Expr) -> Checked<StmtKind> {
        let call = self.expr(written);
        let is_operation = |ty: &Type| matches!(ty, Type::Operation(_));
        match &call.kind {
            ExprKind::Invalid => return Err(Reported),
            ExprKind::Apply(callee, _)
                if self.model.members(&callee.ty).iter().any(is_operation) => {}
            ExprKind::Apply(callee, _)
                if self.has_classes() && matches!(callee.ty, Type::Function(_)) => {}
            _ => {
                let error =
                    Diagnostic::error(call.span, "only an operation can be called as a statement");
                return Err(self
                    .report(error.with_hint("to give back this value, write `return` before it")));
            }
        }
        let may_continue = self.model.members(&call.ty).contains(&Type::Void);
        let Some(operation) = self.operation.filter(|_| !may_continue) else {
            return Ok(StmtKind::Call(call));
        };
        if operation.result.ty == Type::Void {
            let message = format!(
                "this call would make `{}` return a value, but it returns nothing",
                operation.name
            );
            let error = Diagnostic::error(call.span, message);
            let hint = "discard the value with `let - = … in skip`";
            return Err(self.report(error.with_hint(hint)));
        }
        Ok(if self.model.is_subtype(&call.ty, &operation.result.ty) {
            StmtKind::Call(call)
        } else {
            StmtKind::Return(Some(self.returned(call, operation)))
        })
    }

    fn returning(&mut self, value: Option<&ast::Expr>, span: Span) -> Checked<StmtKind> {
        let value = value.map(|value| self.expr(value));
        let Some(operation) = self.operation else {
            return Ok(StmtKind::Return(value));
        };
        let (name, expected) = (&operation.name, &operation.result.ty);
        let message = match value {
            None if *expected == Type::Void || operation.is_constructor => {
                return Ok(StmtKind::Return(None));
            }
            None => format!("`{name}` must return `{}`", self.show(expected)),
            Some(value)
                if *expected == Type::Void && !self.model.is_possibly(&value.ty, expected) =>
            {
                format!("`{name}` returns nothing, so its `return` takes no value")
            }
            Some(value)
                if operation.is_constructor
                    && !matches!(value.kind, ExprKind::SelfObject | ExprKind::Invalid) =>
            {
                "a constructor can only return `self`".to_string()
            }
            Some(value) => return Ok(StmtKind::Return(Some(self.returned(value, operation)))),
        };
        Err(self.error(span, message))
    }

    fn returned(&mut self, value: Expr, operation: &Operation) -> Expr {
        let what = format!("the result of `{}`", operation.name);
        self.declared(value, &operation.result.ty, &what)
    }

    /// Refuses, in a pure operation, something that only an impure one may do.
    pub(super) fn check_impure(&mut self, span: Span, deed: &str) -> Checked<()> {
        match self.operation {
            Some(operation) if operation.is_pure => {
                Err(self.error(span, format!("a pure operation cannot {deed}")))
            }
            _ => Ok(()),
        }
    }
}

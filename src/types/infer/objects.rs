//! Objects, threads and synchronisation.

use super::expression::Typed;
use super::operand::Kind;
use super::*;

use crate::types::namespace::{Entry, Sort};

impl Checker<'_> {
    pub(super) fn self_object(&mut self, span: Span) -> Typed {
        let is_function = self.place == Place::Function && !self.is_classic();
        if self.is_static || is_function || !self.has_classes() {
            return Err(self.error(span, "there is no `self` in a static definition"));
        }
        Ok((ExprKind::SelfObject, Type::Class(self.module)))
    }

    pub(super) fn new_object(&mut self, name: &ast::Name, arguments: &[ast::Expr]) -> Typed {
        let mut arguments = self.exprs(arguments);
        let class = self.class_named(name)?;
        self.check_instantiable(class, name)?;
        let (model, text) = (self.model, &name.ident.text);
        let types: Vec<Type> = arguments.iter().map(|a| a.ty.clone()).collect();
        let may_be_meant = |entry: &&Entry| match entry.item {
            Item::Routine(routine @ Routine::Operation(_)) => {
                !types.is_empty() || model.accepts(routine, &[])
            }
            item => item == Item::Invalid,
        };
        let named = model.space(class).defined(text, Sort::Term);
        let candidates: Vec<&Entry> = named.filter(may_be_meant).collect();
        let mut constructor = None;
        if !candidates.is_empty()
            && let Item::Routine(Routine::Operation(id)) =
                self.choose(&candidates, name, Some(&types))?.item
        {
            constructor = Some(id);
        }
        let parameters = constructor.map_or(&[][..], |id| &model[id].parameters);
        if parameters.len() != arguments.len() {
            let count = counted(arguments.len(), "argument");
            return Err(self.error(
                name.span,
                format!("no constructor of `{text}` takes {count}"),
            ));
        }
        let parameters = derived::types_of(parameters);
        arguments = self.arguments(arguments, &parameters, &format!("`new {text}`"));
        let kind = ExprKind::New {
            class,
            constructor,
            arguments,
        };
        Ok((kind, Type::Class(class)))
    }

    fn check_instantiable(&mut self, class: ModuleId, name: &ast::Name) -> Checked<()> {
        let (model, text) = (self.model, &name.ident.text);

        let message = if model.space(class).is_system {
            format!("`{text}` is the system, of which there are no objects")
        } else if model.is_hardware(text) && !model.space(self.module).is_system {
            format!("only the system can make a `{text}`")
        } else if model.is_abstract(class) {
            format!("`{text}` is abstract: it leaves some definition to its subclasses")
        } else {
            return Ok(());
        };
        Err(self.error(name.span, message))
    }

    /// An operand that may be an object. It is not narrowed: other values fail a test of class.
    fn object(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let object = self.expr(expr);
        self.open(&object.ty, object.span)?;
        match self.part(&object.ty, &|ty| matches!(ty, Type::Class(_)), &Type::Any) {
            Some(_) => Ok(object),
            None => Err(self.mismatch(&object, "an object", "the operand")),
        }
    }

    pub(super) fn class_test(
        &mut self,
        class: &ast::Name,
        object: &ast::Expr,
        build: fn(ModuleId, Expr) -> ExprKind,
    ) -> Typed {
        let (class, object) = (self.class_named(class), self.object(object));
        Ok((build(class?, object?), Type::Bool))
    }

    pub(super) fn class_comparison(
        &mut self,
        a: &ast::Expr,
        b: &ast::Expr,
        build: fn(Expr, Expr) -> ExprKind,
    ) -> Typed {
        let (a, b) = (self.object(a), self.object(b));
        Ok((build(a?, b?), Type::Bool))
    }

    pub(super) fn history(
        &mut self,
        counter: HistoryCounter,
        names: &[ast::Name],
        span: Span,
    ) -> Typed {
        if self.place != Place::Permission {
            return Err(self.error(span, "a history counter is only for a permission predicate"));
        }
        let mut operations = Vec::new();
        for name in names {
            operations.extend(self.synchronised(name)?);
        }
        Ok((ExprKind::History(counter, operations), Type::NAT))
    }

    /// The overloads of an operation that `per`, `mutex` or a history counter names.
    pub fn synchronised(&mut self, name: &ast::Name) -> Checked<Vec<OperationId>> {
        let text = &name.ident.text;
        let home = name
            .module
            .as_ref()
            .map_or(Ok(self.module), |class| self.find_module(class))?;
        let entries = self.candidates(home, text, Sort::Term);
        if entries.is_empty() || entries.iter().any(|entry| entry.item == Item::Invalid) {
            self.find(name, Sort::Term, None)?;
        }
        let operation = |entry: &Entry| match entry.item {
            Item::Routine(Routine::Operation(id)) if self.model[id].is_pure => Err("is pure"),
            Item::Routine(Routine::Operation(id)) if self.model[id].is_constructor => {
                Err("is a constructor")
            }
            Item::Routine(Routine::Operation(id)) => Ok(id),
            _ => Err("is not an operation"),
        };
        let operations: Result<_, _> = entries.into_iter().map(operation).collect();
        operations.map_err(|why| {
            self.error(
                name.span,
                format!("`{text}` {why}, so it cannot be synchronised"),
            )
        })
    }

    /// `start`, `stop` and their forms for a set of objects.
    pub(super) fn thread_command(&mut self, operand: &ast::Expr) -> Checked<StmtKind> {
        let operand = self.expr(operand);
        self.open(&operand.ty, operand.span)?;
        let model = self.model;
        let is_active = |ty: &Type| {
            let has_thread = |class: &ModuleId| model.space(*class).has_thread;
            matches!(ty, Type::Class(class) if model[*class].lineage.iter().any(has_thread))
        };
        let single = self.part(&operand.ty, &is_active, &Type::Any);
        let sets = self.part_of_kind(&operand.ty, &[Kind::Set]);
        let many =
            sets.and_then(|sets| self.part(&self.items(&sets).element, &is_active, &Type::Any));
        match Type::union(single.into_iter().chain(many.map(Type::set))) {
            Type::Never => Err(self.mismatch(&operand, "of a class with a thread", "the operand")),
            taken => Ok(StmtKind::Thread(self.narrowed(operand, &taken))),
        }
    }

    pub fn thread(&mut self, thread: &ast::Thread) -> Option<Thread> {
        let body = match thread {
            ast::Thread::Procedural(body) => self.stmt(body),
            ast::Thread::Periodic(timing, name) | ast::Thread::Sporadic(timing, name) => {
                for amount in timing {
                    self.expr_of(amount, &Type::REAL, "a thread's timing");
                }
                let kind = self.repeated_call(name).ok()?;
                Stmt {
                    kind,
                    span: name.span,
                }
            }
        };
        let locals = self.frame.locals();
        (!self.findings.is_faulty).then_some(Thread { locals, body })
    }

    fn repeated_call(&mut self, name: &ast::Name) -> Checked<StmtKind> {
        let typed = self.name(name, Some(&[]), None)?;
        let is_plain = |s: &Signature| s.parameters.is_empty() && s.result == Type::Void;
        if !matches!(&typed.1, Type::Operation(signature) if is_plain(signature)) {
            let message = "the operation of a periodic or sporadic thread must be `() ==> ()`";
            return Err(self.error(name.span, message));
        }
        let call = ExprKind::Apply(self.node(Ok(typed), name.span), Vec::new());
        Ok(StmtKind::Call(Expr::new(call, Type::Void, name.span)))
    }

    /// Checks a trace. Nothing runs it, so it leaves no tree.
    pub fn trace(&mut self, trace: &ast::Trace, span: Span) {
        match trace {
            ast::Trace::Call(call) => drop(self.expr(call)),
            ast::Trace::Let(definitions, body) => {
                self.let_in(definitions, span, |checker| checker.trace(body, span));
            }
            ast::Trace::LetBe(choice) => {
                self.let_be(choice, span, |checker, body| checker.trace(body, span));
            }
            ast::Trace::Group(traces) => traces.iter().for_each(|trace| self.trace(trace, span)),
        }
    }
}

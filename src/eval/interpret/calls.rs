//! Works out what an application calls, and applies function values.

use smallvec::SmallVec;

use super::closures::type_arguments;
use super::measures::Entry;
use super::{Part, ill_typed, shallow};
use crate::eval::value::Closure;
use crate::eval::{Callable, Evaluator, Fault, Frame, ObjectId, Outcome, Stop, Table};
use crate::eval::{TypeArguments, Value};
use crate::source::Span;
use crate::types::{Expr, ExprKind, Parameter, Routine, Selection, Type};

/// A call from outside the model.
#[derive(Clone, Debug)]
pub struct Call {
    /// It is dispatched on the receiver's class, if there is a receiver. A constructor without one
    /// makes a new object.
    pub routine: Routine,
    pub type_arguments: Vec<Type>,
    pub receiver: Option<ObjectId>,
    /// For a curried function, all its lists one after another.
    pub arguments: Vec<Value>,
}

/// How a [`Call`] ended, if nothing inside it went wrong.
#[derive(Clone, Debug, PartialEq)]
pub enum Called {
    Returned(Value),
    /// An argument is not of its parameter's type.
    IllTyped,
    /// The routine's own precondition is false.
    Refused,
}

impl Evaluator<'_> {
    pub fn call(&mut self, call: &Call) -> Outcome<Called> {
        let model = self.model;
        let routine = self.dispatch(call.routine, call.receiver);
        let callable = self.callable(
            routine,
            &call.type_arguments,
            &TypeArguments::default(),
            call.receiver,
        );
        let (parameters, name): (Vec<&Parameter>, _) = match routine {
            Routine::Function(id) => (
                model[id].parameters.iter().flatten().collect(),
                model[id].name_span,
            ),
            Routine::Operation(id) => (model[id].parameters.iter().collect(), model[id].name_span),
        };
        let types = match &callable {
            Callable::Closure(closure) => closure.type_arguments.clone(),
            _ => TypeArguments::default(),
        };
        // No call in the model has an empty span.
        let site = Span {
            end: name.start,
            ..name
        };
        self.run.site = site;
        let is_typed = |this: &mut Self, (argument, parameter): (_, &&Parameter)| {
            this.has_type(argument, &types.resolve(&parameter.ty))
        };
        if parameters.len() != call.arguments.len()
            || !self.all(call.arguments.iter().zip(&parameters), is_typed)?
        {
            return Ok(Called::IllTyped);
        }
        let entry = Entry::direct(site);
        let arguments = call.arguments.clone();
        let outcome = match callable {
            Callable::Closure(closure) => self.run_closure(&closure, arguments, entry),
            Callable::Operation(id, None) if model[id].is_constructor => {
                self.construct(model[id].module, Some(id), arguments, site)
            }
            Callable::Operation(id, object) => self.run_operation(id, object, arguments, entry),
            _ => Err(ill_typed(site)),
        };
        match outcome {
            Err(Stop::Error(error))
                if error.span == site
                    && matches!(
                        error.fault,
                        Fault::FunctionApply | Fault::OperationPrecondition
                    ) =>
            {
                Ok(Called::Refused)
            }
            outcome => outcome.map(Called::Returned),
        }
    }

    pub(super) fn application(
        &mut self,
        expr: &Expr,
        callee: &Expr,
        arguments: &[Expr],
        frame: &mut Frame,
    ) -> Outcome {
        if let ExprKind::Function {
            id,
            type_arguments: types,
            ..
        } = &callee.kind
            && let function = &*self.model[*id]
            && let [parameters] = function.parameters.as_slice()
            && self.resolve(callee, frame.object) == Some(Routine::Function(*id))
        {
            let mut inner = self.frame_for(&function.locals);
            inner.object = frame.object;
            if !types.is_empty() {
                inner.type_arguments = type_arguments(function, types, &frame.type_arguments);
            }
            self.pass(arguments, frame, parameters, &mut inner)?;
            return self.run_function(function, &mut inner, Entry::direct(expr.span));
        }
        if let ExprKind::Operation { id, .. } = callee.kind
            && self.resolve(callee, frame.object) == Some(Routine::Operation(id))
        {
            let operation = &self.model[id];
            let mut inner = self.frame_for(&operation.locals);
            self.pass(arguments, frame, &operation.parameters, &mut inner)?;
            return self.run_operation_in(id, frame.object, &mut inner, Entry::direct(expr.span));
        }
        self.general_application(expr, callee, arguments, frame)
    }

    /// Evaluates arguments straight into the slots of the callee's frame.
    #[inline]
    fn pass(
        &mut self,
        arguments: &[Expr],
        caller: &mut Frame,
        parameters: &[Parameter],
        callee: &mut Frame,
    ) -> Outcome<()> {
        for (parameter, argument) in parameters.iter().zip(arguments) {
            callee[parameter.local] = self.eval(argument, caller)?;
        }
        Ok(())
    }

    fn general_application(
        &mut self,
        expr: &Expr,
        callee: &Expr,
        arguments: &[Expr],
        frame: &mut Frame,
    ) -> Outcome {
        let span = expr.span;
        let applied = match &callee.kind {
            ExprKind::Function { .. } | ExprKind::Operation { .. } => {
                self.routine(callee, frame.object, frame)?
            }
            _ => self.eval(callee, frame)?,
        };
        let arguments = self.eval_each(arguments, frame)?;
        let Some(callable) = applied.as_callable() else {
            let like = self.like(&[(callee, Part::Key)], frame);
            let at = arguments.first().ok_or_else(|| ill_typed(span))?;
            return self.element(&applied, at, like.as_ref(), span);
        };
        let is_direct = self.is_named_by(callee, callable);
        let entry = Entry {
            is_direct,
            ..Entry::direct(span)
        };
        let result = self.invoke(callable, arguments, entry)?;
        if !is_direct {
            self.require_type(&result, &frame.type_arguments.resolve(&expr.ty), span)?;
        }
        Ok(result)
    }

    /// Whether this is the very routine against which the call's types were checked.
    fn is_named_by(&self, callee: &Expr, callable: &Callable) -> bool {
        match (&callee.kind, callable) {
            (ExprKind::Operation { id, .. }, Callable::Operation(called, _)) => id == called,
            (ExprKind::Function { id, .. }, Callable::Closure(closure)) => {
                std::ptr::eq(&*self.model[*id], &*closure.function)
            }
            (ExprKind::Apply(inner, _), Callable::Closure(closure)) => {
                !closure.given.is_empty() && self.is_named_by(inner, callable)
            }
            (ExprKind::Field(_, selector), _) => match selector.choices.as_slice() {
                [Selection::Member(_, member)] => self.is_named_by(member, callable),
                _ => false,
            },
            _ => false,
        }
    }

    /// Applies a function or an operation value, checking the arguments' types.
    pub fn apply(&mut self, function: &Value, arguments: Vec<Value>, site: Span) -> Outcome {
        self.apply_refusing(function, arguments, Fault::FunctionApply, site)
    }

    fn apply_refusing(
        &mut self,
        function: &Value,
        arguments: Vec<Value>,
        refusal: Fault,
        site: Span,
    ) -> Outcome {
        let callable = function.as_callable().ok_or_else(|| ill_typed(site))?;
        let entry = Entry {
            site,
            refusal,
            is_direct: false,
        };
        self.nested(site, |this| this.invoke(callable, arguments, entry))
    }

    fn invoke(&mut self, callable: &Callable, mut arguments: Vec<Value>, entry: Entry) -> Outcome {
        let span = entry.site;
        if !entry.is_direct {
            self.check_arguments(callable, &arguments, span)?;
        }
        match callable {
            Callable::Operation(id, object) => self.run_operation(*id, *object, arguments, entry),
            Callable::Closure(closure)
                if closure.given.len() + 1 < closure.function.parameters.len() =>
            {
                let mut partial = closure.clone();
                partial.given.push(arguments);
                shallow(Callable::Closure(partial).into(), span)
            }
            Callable::Closure(closure) => self.run_closure(closure, arguments, entry),
            Callable::Composed {
                outer, inner, site, ..
            } => {
                let middle = self.apply_refusing(inner, arguments, entry.refusal, span)?;
                self.apply_refusing(outer, vec![middle], Fault::FunctionCompose, *site)
            }
            Callable::Iterated {
                function,
                times,
                site,
                ..
            } => {
                let mut refusal = (entry.refusal, span);
                for _ in 0..*times {
                    arguments =
                        vec![self.apply_refusing(function, arguments, refusal.0, refusal.1)?];
                    refusal = (Fault::FunctionIteration, *site);
                }
                arguments.pop().ok_or_else(|| ill_typed(span))
            }
            Callable::Table(table) => self.consult(table, &arguments, span),
        }
    }

    fn run_closure(&mut self, closure: &Closure, arguments: Vec<Value>, entry: Entry) -> Outcome {
        let mut frame = self.frame_of(closure, arguments);
        self.run_function(&closure.function, &mut frame, entry)
    }

    fn check_arguments(
        &mut self,
        callable: &Callable,
        arguments: &[Value],
        span: Span,
    ) -> Outcome<()> {
        let none = TypeArguments::default();
        let (types, given): (SmallVec<[&Type; 4]>, _) = match callable {
            Callable::Operation(id, _) => (
                self.model[*id].parameters.iter().map(|p| &p.ty).collect(),
                &none,
            ),
            Callable::Closure(closure) => {
                let next = closure.function.parameters.get(closure.given.len());
                (
                    next.into_iter().flatten().map(|p| &p.ty).collect(),
                    &closure.type_arguments,
                )
            }
            Callable::Table(table) => (table.signature.parameters.iter().collect(), &none),
            Callable::Composed { .. } | Callable::Iterated { .. } => return Ok(()),
        };
        if types.len() != arguments.len() {
            let message = format!(
                "{} arguments are given, but {} are taken",
                arguments.len(),
                types.len()
            );
            return Err(Stop::error(Fault::Subtype, span, message));
        }
        let mut pairs = arguments.iter().zip(types);
        pairs.try_for_each(|(argument, ty)| self.require_type(argument, &given.resolve(ty), span))
    }

    fn consult(&mut self, table: &Table, arguments: &[Value], span: Span) -> Outcome {
        for (row, result) in &table.rows {
            let columns = arguments.iter().zip(row).zip(&table.signature.parameters);
            let is_match = self.all(columns, |this, ((argument, key), ty)| {
                let like = this.like_part(Some(ty), Part::Whole);
                this.same(argument, key, like.as_ref(), span)
            })?;
            if is_match {
                return Ok(result.clone());
            }
        }
        Ok(table.default.clone())
    }

    /// `pre_(function, arguments)`.
    pub(super) fn precondition(
        &mut self,
        function: &Expr,
        arguments: &[Expr],
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let function = self.eval(function, frame)?;
        let arguments = self.eval_each(arguments, frame)?;
        self.accepts(&function, arguments, span).map(Value::Bool)
    }

    fn accepts(
        &mut self,
        function: &Value,
        mut arguments: Vec<Value>,
        span: Span,
    ) -> Outcome<bool> {
        self.nested(span, |this| match function.as_callable() {
            Some(callable @ Callable::Closure(closure)) => {
                this.closure_accepts(callable, closure, arguments, span)
            }
            Some(Callable::Composed { outer, inner, .. }) => {
                Ok(this.accepts(inner, arguments.clone(), span)? && {
                    let middle = this.apply(inner, arguments, span)?;
                    this.accepts(outer, vec![middle], span)?
                })
            }
            Some(Callable::Iterated {
                function, times, ..
            }) => {
                for left in (0..*times).rev() {
                    if !this.accepts(function, arguments.clone(), span)? {
                        return Ok(false);
                    }
                    if left > 0 {
                        arguments = vec![this.apply(function, arguments, span)?];
                    }
                }
                Ok(true)
            }
            Some(Callable::Operation(id, _)) if this.model[*id].contract.pre.is_some() => {
                Err(ill_typed(span))
            }
            _ => Ok(true),
        })
    }

    /// A curried function's precondition is asked only when it has all its arguments.
    fn closure_accepts(
        &mut self,
        callable: &Callable,
        closure: &Closure,
        arguments: Vec<Value>,
        span: Span,
    ) -> Outcome<bool> {
        let lists = closure
            .function
            .parameters
            .get(closure.given.len()..)
            .unwrap_or_default();
        if arguments.len() < lists.iter().map(Vec::len).sum() {
            return Ok(true);
        }
        if lists.len() == 1 && closure.function.pre.is_some() {
            self.check_arguments(callable, &arguments, span)?;
        }
        let mut frame = self.frame_of(closure, arguments);
        self.function_accepts(&closure.function, &mut frame, span)
    }
}

impl Entry {
    pub(super) fn direct(site: Span) -> Entry {
        Entry {
            site,
            refusal: Fault::FunctionApply,
            is_direct: true,
        }
    }
}

//! Objects: construction, members, invariants and class tests.

use super::ill_typed;
use super::measures::Entry;
use super::state::no_object;
use crate::eval::{Cause, Evaluator, Fault, Frame, Object, ObjectId, Outcome, Stop, Value};
use crate::source::{Span, Symbol};
use crate::types::{Definition, Expr, ExprKind, ModuleId, OperationId, Snippet};

impl Evaluator<'_> {
    fn class_of(&self, value: &Value) -> Option<ModuleId> {
        match value {
            Value::Object(id) => Some(self.run.store.object(*id)?.class),
            _ => None,
        }
    }

    /// Whether a value is an object of a class or of one of its subclasses.
    pub(super) fn is_instance(&self, value: &Value, class: ModuleId) -> bool {
        self.class_of(value)
            .is_some_and(|own| self.model.is_subclass(own, class))
    }

    pub(super) fn self_object(&self, frame: &Frame, span: Span) -> Outcome {
        frame
            .object
            .map(Value::Object)
            .ok_or_else(|| no_object(span))
    }

    pub(super) fn member(
        &mut self,
        object: ObjectId,
        member: &Expr,
        frame: &Frame,
        span: Span,
    ) -> Outcome {
        match &member.kind {
            ExprKind::Variable(id) => self.read(*id, Some(object), span),
            ExprKind::Value(id) => self.constant(*id),
            _ => self.routine(member, Some(object), frame),
        }
    }

    /// A member of an object as it was before the operation.
    pub(super) fn old_member(
        &mut self,
        id: ObjectId,
        member: &Expr,
        frame: &Frame,
        span: Span,
    ) -> Outcome {
        let before = frame.old_store.as_ref().and_then(|store| store.object(id));
        match (&member.kind, before) {
            (ExprKind::Variable(variable), Some(before)) if !self.model[*variable].is_static => {
                self.unless_void(
                    before.get(*variable).cloned().unwrap_or_default(),
                    *variable,
                    span,
                )
            }
            (ExprKind::Operation { .. }, _) if before != self.run.store.object(id) => {
                Err(Stop::unknown(
                    Cause::Other("an operation is called on an object's old state"),
                    span,
                ))
            }
            _ => self.member(id, member, frame, span),
        }
    }

    pub(super) fn new_object(
        &mut self,
        class: ModuleId,
        constructor: Option<OperationId>,
        arguments: &[Expr],
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let arguments = self.eval_each(arguments, frame)?;
        self.construct(class, constructor, arguments, span)
    }

    /// Superclasses come first, each with its initialisers and its default constructor. While those
    /// run the object is of that class, so no override sees variables that are not yet set.
    pub(in crate::eval) fn construct(
        &mut self,
        class: ModuleId,
        constructor: Option<OperationId>,
        arguments: Vec<Value>,
        span: Span,
    ) -> Outcome {
        self.require_store(span)?;
        let model = self.model;
        let own = |class: &ModuleId| {
            model[*class]
                .variables
                .iter()
                .filter(|id| !model[**id].is_static)
        };
        let fields = Vec::from_iter(
            model[class]
                .lineage
                .iter()
                .flat_map(own)
                .map(|id| (*id, Value::Void)),
        );
        self.budget.charge(4 + fields.len() as u64, span)?;
        let object = self.run.store.create(class, fields);
        self.unguarded(object, |this| {
            for ancestor in &model[class].lineage {
                this.alter(object, |object| object.class = *ancestor);
                for variable in own(ancestor) {
                    let value = this.first_value(*variable, Some(object), span)?;
                    this.alter(object, |object| drop(object.set(*variable, value)));
                }
                let is_given = *ancestor == class && constructor.is_some();
                if let Some(default) = this
                    .default_constructor(*ancestor)
                    .filter(|id| !is_given && Some(*id) != constructor)
                {
                    this.run_operation(default, Some(object), Vec::new(), Entry::direct(span))?;
                }
            }
            let run = |id| this.run_operation(id, Some(object), arguments, Entry::direct(span));
            constructor.map(run).transpose()
        })?;
        if !self.object_holds(object)? {
            let message = format!(
                "the instance invariant of a new {} is false",
                model[class].name
            );
            return Err(Stop::error(Fault::StateInvariant, span, message));
        }
        Ok(Value::Object(object))
    }

    pub(in crate::eval) fn default_constructor(&self, class: ModuleId) -> Option<OperationId> {
        self.model[class]
            .definitions
            .iter()
            .find_map(|definition| match *definition {
                Definition::Operation(id)
                    if self.model[id].is_constructor && self.model[id].parameters.is_empty() =>
                {
                    Some(id)
                }
                _ => None,
            })
    }

    /// Runs code during which an object's invariants are not checked.
    fn unguarded<T>(&mut self, object: ObjectId, code: impl FnOnce(&mut Self) -> T) -> T {
        self.alter(object, |object| object.is_unguarded = true);
        let result = code(self);
        self.alter(object, |object| object.is_unguarded = false);
        result
    }

    fn alter(&mut self, id: ObjectId, change: impl FnOnce(&mut Object)) {
        if let Some(object) = self.run.store.object_mut(id) {
            change(object);
        }
    }

    /// Whether an object meets the invariants of its class and superclasses.
    pub fn object_holds(&mut self, id: ObjectId) -> Outcome<bool> {
        let Some(object) = self
            .run
            .store
            .object(id)
            .filter(|object| !object.is_unguarded)
        else {
            return Ok(true);
        };
        let lineage = &self.model[object.class].lineage;
        self.unguarded(id, |this| {
            this.all(lineage, |this, class| {
                this.invariants_hold(*class, Some(id), |_| true)
            })
        })
    }

    /// Whether those invariants of a class hold that speak of static variables alone.
    pub fn statics_hold(&mut self, class: ModuleId) -> Outcome<bool> {
        let model = self.model;
        self.invariants_hold(class, None, |invariant| invariant.is_static(model))
    }

    fn invariants_hold(
        &mut self,
        class: ModuleId,
        object: Option<ObjectId>,
        is_wanted: impl Fn(&Snippet) -> bool,
    ) -> Outcome<bool> {
        let module = &self.model[class];
        for invariant in module
            .invariants
            .iter()
            .filter(|invariant| is_wanted(invariant))
        {
            if self.run_snippet(
                invariant,
                (&module.name, class),
                object,
                invariant.expression.span,
            )? != Value::Bool(true)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn run_snippet(
        &mut self,
        snippet: &Snippet,
        name: (&Symbol, ModuleId),
        object: Option<ObjectId>,
        site: Span,
    ) -> Outcome {
        let mut frame = Frame {
            object,
            ..self.frame_for(&snippet.locals)
        };
        self.activate(name, site, &mut frame, |this, frame| {
            this.eval(&snippet.expression, frame)
        })
    }

    pub(super) fn class_test(&mut self, expr: &Expr, frame: &mut Frame) -> Outcome {
        let model = self.model;
        let mut class_of = |operand| self.eval(operand, frame).map(|value| self.class_of(&value));
        let is_base = |base: ModuleId, class| {
            model[base].superclasses.is_empty() && model.is_subclass(class, base)
        };
        Ok(Value::Bool(match &expr.kind {
            ExprKind::IsOfClass(class, operand) => {
                class_of(operand)?.is_some_and(|own| model.is_subclass(own, *class))
            }
            ExprKind::IsOfBaseClass(base, operand) => {
                class_of(operand)?.is_some_and(|own| is_base(*base, own))
            }
            ExprKind::SameClass(a, b) => {
                class_of(a)?.zip(class_of(b)?).is_some_and(|(a, b)| a == b)
            }
            ExprKind::SameBaseClass(a, b) => class_of(a)?
                .zip(class_of(b)?)
                .is_some_and(|(a, b)| model[a].lineage.iter().any(|base| is_base(*base, b))),
            _ => return Err(ill_typed(expr.span)),
        }))
    }
}

/// Whether an expression selects from an old value, as `x~(1).next` does.
pub fn is_of_old(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Old(_) => true,
        Narrow(inner) | Field(inner, _) | TupleSelect(inner, _) | Unary(_, inner) => {
            is_of_old(inner)
        }
        SeqApply(inner, _) | MapApply(inner, _) => is_of_old(inner),
        _ => false,
    }
}

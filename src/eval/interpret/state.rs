//! State fields and instance variables: reading, writing, first values and invariants.

use super::expressions::uninitialised;
use super::{Initialising, ill_typed};
use crate::eval::store::lookup;
use crate::eval::{Cause, Evaluator, Fault, Frame, ObjectId, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Bind, Body, Domain, Expr, ExprKind, Function, ModuleId, Parameter};
use crate::types::{Node, PatternKind, Role, Type, TypeId, VariableId};

impl Evaluator<'_> {
    pub(super) fn variable(&mut self, id: VariableId, frame: &Frame, span: Span) -> Outcome {
        let value = self.variable_or_void(id, frame, span)?;
        self.unless_void(value, id, span)
    }

    /// A lambda sees a variable as it was when the lambda was made.
    pub(super) fn variable_or_void(
        &mut self,
        id: VariableId,
        frame: &Frame,
        span: Span,
    ) -> Outcome {
        let environment = frame.environment.as_ref();
        match environment.and_then(|environment| lookup(&environment.variables, id)) {
            Some(value) => Ok(value.clone()),
            None => self.read_or_void(id, frame.object, span),
        }
    }

    pub(super) fn old(&self, id: VariableId, frame: &Frame, span: Span) -> Outcome {
        let missing = || Stop::unknown(Cause::Other("the old state is not known"), span);
        self.unless_void(
            lookup(&frame.old, id).ok_or_else(missing)?.clone(),
            id,
            span,
        )
    }

    #[inline]
    pub(super) fn unless_void(&self, value: Value, id: VariableId, span: Span) -> Outcome {
        match value {
            Value::Void => Err(uninitialised(&self.model[id].name, span)),
            value => Ok(value),
        }
    }

    #[inline]
    pub(super) fn read(&mut self, id: VariableId, object: Option<ObjectId>, span: Span) -> Outcome {
        let value = self.read_or_void(id, object, span)?;
        self.unless_void(value, id, span)
    }

    #[inline]
    fn read_or_void(&mut self, id: VariableId, object: Option<ObjectId>, span: Span) -> Outcome {
        self.require_store(span)?;
        if !self.model[id].is_static {
            let object = object.and_then(|object| self.run.store.object(object));
            let value = object.and_then(|object| object.get(id));
            return value.cloned().ok_or_else(|| no_object(span));
        }
        if let Some(value) = self.run.store.get(id) {
            return Ok(value.clone());
        }
        self.initialise_variable(id, span)?;
        Ok(self.run.store.get(id).cloned().unwrap_or_default())
    }

    #[inline]
    pub(super) fn prepare_to_write(&mut self, id: VariableId, span: Span) -> Outcome<()> {
        self.require_store(span)?;
        let is_unset = self.model[id].is_static && self.run.store.get(id).is_none();
        if is_unset && !self.run.initialising.contains(&self.initialiser_of(id)) {
            self.initialise_variable(id, span)?;
        }
        Ok(())
    }

    /// Sets a variable, and gives back what it held.
    #[inline(always)]
    pub(super) fn swap(
        &mut self,
        id: VariableId,
        object: Option<ObjectId>,
        value: Value,
        span: Span,
    ) -> Outcome {
        self.run.effects += 1;
        let store = &mut self.run.store;
        if self.model[id].is_static {
            return Ok(store.set(id, value).unwrap_or_default());
        }
        let object = object.and_then(|object| store.object_mut(object));
        Ok(object
            .ok_or_else(|| no_object(span))?
            .set(id, value)
            .unwrap_or_default())
    }

    fn initialiser_of(&self, id: VariableId) -> Initialising {
        let module = self.model[id].module;
        match self.model[module].state {
            Some(_) => Initialising::State(module),
            None => Initialising::Variable(id),
        }
    }

    /// Gives a state field or a static variable its first value, unless it has been set.
    #[cold]
    pub(super) fn initialise_variable(&mut self, id: VariableId, span: Span) -> Outcome<()> {
        if self.run.store.get(id).is_some() {
            return Ok(());
        }
        let variable = &self.model[id];
        let module = &self.model[variable.module];
        self.initialising(self.initialiser_of(id), &variable.name, span, |this| {
            let Some(state) = &module.state else {
                let value = this.first_value(id, None, span)?;
                this.run.store.set(id, value);
                return Ok(());
            };
            let initial = state
                .initial
                .map(|id| this.initial_state(&this.model[id], state.record, span));
            let record = initial.transpose()?.unwrap_or_default();
            for (index, field) in module.variables.iter().enumerate() {
                if this.run.store.get(*field).is_none() {
                    this.run.store.set(
                        *field,
                        record.parts().nth(index).cloned().unwrap_or_default(),
                    );
                }
            }
            Ok(())
        })
    }

    /// What an instance variable's initialiser gives.
    pub(super) fn first_value(
        &mut self,
        id: VariableId,
        object: Option<ObjectId>,
        site: Span,
    ) -> Outcome {
        let variable = &self.model[id];
        let Some(initial) = &variable.initial else {
            return Ok(Value::Void);
        };
        let mut frame = Frame {
            object,
            ..self.frame_for(&initial.locals)
        };
        self.activate(
            (&variable.name, variable.module),
            site,
            &mut frame,
            |this, frame| this.initial_value(Some(&initial.expression), frame),
        )
    }

    fn initial_state(&mut self, init: &Function, record: TypeId, site: Span) -> Outcome {
        let (Body::Given(body), Some(parameter)) =
            (&init.body, init.parameters.iter().flatten().next())
        else {
            return Err(Stop::unknown(Cause::Invalid, init.span));
        };
        let ty = Type::Named(record);
        let mut frame = self.frame_for(&init.locals);
        self.activate(
            (&init.name, init.module),
            site,
            &mut frame,
            |this, frame| {
                if let Some(expr) = spelt_out(parameter, body) {
                    let state = this.eval(expr, frame)?;
                    return this.require_type(&state, &ty, expr.span).map(|()| state);
                }
                let bind = Bind {
                    patterns: vec![parameter.pattern.clone()],
                    domain: Domain::Type(ty),
                };
                this.pick_value(&bind, body, frame, init.span)
            },
        )
    }

    /// Whether the store meets a module's state invariant.
    pub fn state_holds(&mut self, module: ModuleId) -> Outcome<bool> {
        let module = &self.model[module];
        let Some(state) = module
            .state
            .as_ref()
            .filter(|state| self.model[state.record].invariant.is_some())
        else {
            return Ok(true);
        };
        let read = |field: &VariableId| self.read_or_void(*field, None, module.span);
        let fields = module
            .variables
            .iter()
            .map(read)
            .collect::<Outcome<Vec<_>>>()?;
        // Without an `init` clause, there is no state to check until every field has been set.
        if fields.contains(&Value::Void) {
            return Ok(true);
        }
        self.meets_invariant(
            state.record,
            &Value::record(self.model, state.record, fields),
            module.span,
        )
    }

    /// Checks the invariants that a change to a variable may have broken.
    pub(super) fn check_owner(
        &mut self,
        id: VariableId,
        object: Option<ObjectId>,
        span: Span,
    ) -> Outcome<()> {
        let owner = self.model[id].module;
        let object = object.filter(|object| self.is_instance(&Value::Object(*object), owner));
        let (holds, kind) = match object {
            Some(object) => (self.object_holds(object)?, "instance"),
            None if self.model[owner].state.is_some() => (self.state_holds(owner)?, "state"),
            None => (self.statics_hold(owner)?, "instance"),
        };
        if holds {
            return Ok(());
        }
        let message = format!(
            "the {kind} invariant is false after `{}` changes",
            self.model[id].name
        );
        Err(Stop::error(Fault::StateInvariant, span, message))
    }

    /// Runs `pre_op` or `post_op` on the states that are its last arguments.
    pub(super) fn with_given_state(
        &mut self,
        function: &Function,
        frame: &mut Frame,
        code: impl FnOnce(&mut Self, &mut Frame) -> Outcome,
    ) -> Outcome {
        let module = &self.model[function.module];
        if module.state.is_none() {
            return code(self, frame);
        }
        self.require_store(function.span)?;
        let mut states = function
            .parameters
            .iter()
            .flatten()
            .rev()
            .map(|p| frame[p.local].clone());
        let fields = |state: Option<Value>| {
            let state = state.ok_or_else(|| ill_typed(function.span))?;
            Ok(Vec::from_iter(
                module.variables.iter().copied().zip(state.parts().cloned()),
            ))
        };
        let present = fields(states.next())?;
        if matches!(function.role, Role::OperationPost(_)) {
            frame.old = fields(states.next())?;
        }
        let store = &mut self.run.store;
        let saved = Vec::from_iter(
            present
                .into_iter()
                .map(|(id, value)| (id, store.set(id, value))),
        );
        let outcome = code(self, frame);
        for (id, value) in saved {
            match value {
                Some(value) => drop(self.run.store.set(id, value)),
                None => self.run.store.unset(id),
            }
        }
        outcome
    }
}

/// The `e` of `init s == s = e`.
pub(super) fn spelt_out<'e>(parameter: &Parameter, body: &'e Expr) -> Option<&'e Expr> {
    let (PatternKind::Bind(slot), ExprKind::Binary(BinaryOp::Eq, left, right)) =
        (&parameter.pattern.kind, &body.unchecked().kind)
    else {
        return None;
    };
    let is_state = |expr: &Expr| matches!(expr.kind, ExprKind::Local(local) if local == *slot);
    let defines = |(name, value): &(&Expr, &Expr)| {
        is_state(name.unchecked()) && !Node::from(*value).expressions().any(is_state)
    };
    [(left, right), (right, left)]
        .into_iter()
        .find(defines)
        .map(|(_, value)| value)
}

pub(super) fn no_object(span: Span) -> Stop {
    Stop::unknown(Cause::Other("it needs an object, and there is none"), span)
}

//! Makes function and operation values.

use std::rc::Rc;
use std::sync::Arc;

use super::{bound_slots, ill_typed, shallow};
use crate::eval::value::{Bulk, Closure, Environment};
use crate::eval::{Callable, Evaluator, Frame, ObjectId, Outcome, TypeArguments, Value};
use crate::source::Span;
use crate::types::{Expr, ExprKind, Function, LocalId, Node, Routine, Type, VariableId};

/// What a lambda or a local function may read from around it.
#[derive(Default)]
pub(super) struct FreeNames {
    locals: Vec<(LocalId, Span)>,
    variables: Vec<VariableId>,
}

impl FreeNames {
    fn of(function: &Function) -> FreeNames {
        let nodes = Vec::from_iter(function.nodes().into_iter().flat_map(Node::descendants));
        let mut known = bound_slots(nodes.iter().filter_map(|node| match node {
            Node::Pattern(pattern) => Some(*pattern),
            _ => None,
        }));
        let mut free = FreeNames::default();
        let mut members = Vec::new();
        for node in nodes {
            let Node::Expr(expr) = node else { continue };
            match &expr.kind {
                ExprKind::Local(slot) if !known.contains(slot) => {
                    known.push(*slot);
                    free.locals.push((*slot, expr.span));
                }
                ExprKind::Field(_, selector) => members.extend(selector.members()),
                ExprKind::Variable(id)
                    if !members.iter().any(|member| std::ptr::eq(*member, expr)) =>
                {
                    free.variables.push(*id)
                }
                _ => {}
            }
        }
        free
    }
}

/// A function's type arguments, from types as they are written at a place that has its own.
pub(super) fn type_arguments(
    function: &Function,
    written: &[Type],
    around: &TypeArguments,
) -> TypeArguments {
    let types = written.iter().map(|ty| around.resolve(ty).into_owned());
    function
        .type_parameters
        .iter()
        .cloned()
        .zip(types)
        .collect()
}

impl Evaluator<'_> {
    /// A lambda or a local function, with the present values of the names that it uses.
    pub(super) fn close(
        &mut self,
        function: &Arc<Function>,
        own_slot: Option<LocalId>,
        frame: &mut Frame,
    ) -> Outcome {
        let entry = self.facts.free_names.entry(Arc::as_ptr(function));
        let (_, free) =
            entry.or_insert_with(|| (function.clone(), Rc::new(FreeNames::of(function))));
        let free = free.clone();
        let is_set = |(slot, _): &&(LocalId, Span)| {
            Some(*slot) != own_slot && !matches!(frame[*slot], Value::Void)
        };
        let captured = free.locals.iter().filter(is_set);
        let captured =
            Vec::from_iter(captured.map(|(slot, name)| (*slot, *name, frame[*slot].clone())));
        let mut variables = Vec::new();
        for id in &free.variables {
            variables.push((*id, self.variable_or_void(*id, frame, function.span)?));
        }
        let held = captured.iter().map(|(_, _, value)| value);
        let environment = Environment {
            bulk: Bulk::of(held.chain(variables.iter().map(|(_, value)| value))),
            slots: frame.slots.len(),
            names: frame.names.clone(),
            old: frame.old.clone(),
            captured,
            variables,
            own_slot,
        };
        let closure = Closure {
            function: function.clone(),
            type_arguments: frame.type_arguments.clone(),
            object: frame.object,
            environment: Some(Arc::new(environment)),
            given: Vec::new(),
        };
        shallow(Callable::Closure(closure).into(), function.span)
    }

    pub(super) fn instantiate(
        &mut self,
        function: &Expr,
        types: &[Type],
        frame: &mut Frame,
    ) -> Outcome {
        let value = self.eval(function, frame)?;
        let Some(Callable::Closure(closure)) = value.as_callable() else {
            return Err(ill_typed(function.span));
        };
        // Its own come first, and so hide any of the same name.
        let own = type_arguments(&closure.function, types, &frame.type_arguments);
        let is_outer = |(name, _): &&(_, _)| !closure.function.type_parameters.contains(name);
        let outer = closure.type_arguments.as_slice().iter().filter(is_outer);
        let type_arguments = own.as_slice().iter().chain(outer).cloned().collect();
        Ok(Callable::Closure(Closure {
            type_arguments,
            ..closure.clone()
        })
        .into())
    }

    /// What a `Function` or `Operation` node means with this object as `self`.
    pub(super) fn resolve(&self, expr: &Expr, object: Option<ObjectId>) -> Option<Routine> {
        let (routine, is_dispatched) = match &expr.kind {
            ExprKind::Function { id, dispatched, .. } => (Routine::Function(*id), *dispatched),
            ExprKind::Operation { id, dispatched } => (Routine::Operation(*id), *dispatched),
            _ => return None,
        };
        Some(self.dispatch(routine, object.filter(|_| is_dispatched)))
    }

    pub(super) fn dispatch(&self, routine: Routine, object: Option<ObjectId>) -> Routine {
        match object.and_then(|object| self.run.store.object(object)) {
            Some(object) => self.model.dispatch(object.class, routine),
            None => routine,
        }
    }

    /// The value of a `Function` or `Operation` node.
    pub(super) fn routine(&self, expr: &Expr, object: Option<ObjectId>, frame: &Frame) -> Outcome {
        let written = match &expr.kind {
            ExprKind::Function { type_arguments, .. } => type_arguments.as_slice(),
            _ => &[],
        };
        let routine = self
            .resolve(expr, object)
            .ok_or_else(|| ill_typed(expr.span))?;
        Ok(self
            .callable(routine, written, &frame.type_arguments, object)
            .into())
    }

    pub(super) fn callable(
        &self,
        routine: Routine,
        types: &[Type],
        around: &TypeArguments,
        object: Option<ObjectId>,
    ) -> Callable {
        match routine {
            Routine::Operation(id) => Callable::Operation(id, object),
            Routine::Function(id) => Callable::Closure(Closure {
                function: self.model[id].clone(),
                type_arguments: type_arguments(&self.model[id], types, around),
                object,
                environment: None,
                given: Vec::new(),
            }),
        }
    }

    /// The frame in which a closure runs, with all its arguments in their slots.
    pub(super) fn frame_of(&mut self, closure: &Closure, last: Vec<Value>) -> Frame {
        let mut frame = match &closure.environment {
            None => self.frame_for(&closure.function.locals),
            Some(environment) => {
                let mut frame = self.frame_with(environment.slots);
                for (slot, _, value) in &environment.captured {
                    frame[*slot] = value.clone();
                }
                if let Some(slot) = environment.own_slot {
                    frame[slot] = Callable::Closure(Closure {
                        given: Vec::new(),
                        ..closure.clone()
                    })
                    .into();
                }
                frame.names = environment.names.clone();
                frame.old = environment.old.clone();
                frame.environment = Some(environment.clone());
                frame
            }
        };
        frame.type_arguments = closure.type_arguments.clone();
        frame.object = closure.object;
        let arguments = closure.given.iter().flatten().cloned().chain(last);
        for (parameter, argument) in closure.function.parameters.iter().flatten().zip(arguments) {
            frame[parameter.local] = argument;
        }
        frame
    }
}

//! Walks calls: what they need beforehand, and what is known afterwards.

use super::operators::{accepts, is_function, is_map, is_sequence};
use super::{Activation, Walker};
use crate::pog::effects::{Callee, Chain, Footprint, On};
use crate::pog::formula;
use crate::pog::{Abstraction, Kind};
use crate::source::{Span, Symbol};
use crate::types::*;

/// A call of a named routine, with all its arguments walked.
pub(super) struct Call {
    pub site: Span,
    pub targets: Vec<Routine>,
    /// The object that it runs on, unless that is `self`.
    pub receiver: Option<Expr>,
    pub type_arguments: Vec<Type>,
    pub arguments: Vec<Expr>,
}

impl Walker<'_> {
    pub(super) fn apply(&mut self, e: &Expr, callee: &Expr, arguments: &[Expr]) -> Expr {
        let (callee, arguments) = (self.expr(callee), self.exprs(arguments));
        let value = self.rebuilt(e, ExprKind::Apply(callee.clone(), arguments.clone()));
        let chain = Chain::of(&value);
        if let Some(named) = Callee::of(self.model, self.activation.module, chain.head) {
            let groups = named.groups(self.model);
            if chain.groups.len() == groups {
                let call = Call {
                    site: e.span,
                    receiver: named
                        .receiver
                        .filter(|object| !self.is_self(object))
                        .cloned(),
                    type_arguments: named.type_arguments.to_vec(),
                    targets: named.targets,
                    arguments: chain.arguments(),
                };
                return self.named_call(&call, &value);
            } else if chain.groups.len() < groups {
                return value;
            }
        }
        if let Some((slot, function)) = self.local_callee(chain.head)
            && chain.groups.len() <= function.parameters.len()
        {
            if chain.groups.len() == function.parameters.len() {
                if function.pre.is_some() {
                    self.raise(Kind::FunctionApply, e.span, |_| {
                        accepts(&callee, &arguments)
                    });
                }
                self.local_recursion(e.span, slot, &function, &chain.arguments());
            }
            let footprint = self
                .follows_state
                .then(|| self.effects.footprint_of(&self.scan(function.nodes())));
            return self.opaque_call(
                &value,
                &footprint.unwrap_or_default(),
                function.name.clone(),
            );
        }
        self.dynamic_call(e.span, &callee, &arguments);
        let footprint = self.effects.dynamic();
        self.opaque_call(&value, footprint, "a function value".into())
    }

    fn local_callee(&self, head: &Expr) -> Option<(LocalId, std::sync::Arc<Function>)> {
        match &head.kind {
            ExprKind::Local(slot) => Some((*slot, self.local_functions.get(slot)?.clone())),
            ExprKind::Instantiate(function, _) => self.local_callee(function),
            _ => None,
        }
    }

    /// Whether a function value may have a precondition.
    pub(super) fn may_refuse(&self, function: &Expr) -> bool {
        let chain = Chain::of(function);

        match (
            Callee::of(self.model, self.activation.module, chain.head),
            self.local_callee(chain.head),
        ) {
            (Some(named), _) if chain.groups.len() < named.groups(self.model) => {
                named.targets.iter().any(|&target| self.has_pre(target))
            }
            (_, Some((_, local))) if chain.groups.len() < local.parameters.len() => {
                local.pre.is_some()
            }
            _ if matches!(function.kind, ExprKind::Lambda(_)) => false,
            _ => {
                let is_total =
                    |ty: &Type| matches!(ty, Type::Function(signature) if signature.total);
                !self.model.members(&function.ty).iter().all(is_total)
                    || self.effects.passes_guarded_values()
            }
        }
    }

    /// Applies a value that may be a function, a map or a sequence.
    fn dynamic_call(&mut self, site: Span, callee: &Expr, arguments: &[Expr]) {
        if !self.is_raising() {
            return;
        }
        if let [argument] = arguments {
            self.where_it_is(callee, is_map, |walker, map| {
                walker.key(site, map, argument)
            });
            self.where_it_is(callee, is_sequence, |walker, sequence| {
                walker.index(site, sequence, argument)
            });
        }
        let is_operation = |ty: &Type| matches!(ty, Type::Operation(_));
        if self.model.members(&callee.ty).iter().any(is_operation)
            && self.effects.passes_guarded_values()
        {
            let cause = Abstraction::Call("an operation value".into());
            self.raise_unstated(Kind::OperationPrecondition, site, &cause);
        }
        self.where_it_is(callee, is_function, |walker, function| {
            for member in walker.model.members(&function.ty) {
                let Type::Function(signature) = member else {
                    continue;
                };
                for (argument, ty) in arguments.iter().zip(&signature.parameters) {
                    if !walker.model.is_subtype(&argument.ty, ty) {
                        walker.raise(Kind::Subtype, site, |_| formula::is(argument, ty));
                    }
                }
            }
            if walker.may_refuse(function) {
                walker.raise(Kind::FunctionApply, site, |_| accepts(function, arguments));
            }
        });
    }

    /// The value of a call of which only the footprint is known.
    pub(super) fn opaque_call(&mut self, call: &Expr, footprint: &Footprint, name: Symbol) -> Expr {
        if !self.follows_state || !footprint.is_stateful {
            return call.clone();
        }
        let cause = Abstraction::Call(name);
        self.havoc(footprint, &cause);
        self.may_exit(footprint, call.span, &cause);
        self.result(call, &cause)
    }

    pub(super) fn result(&mut self, call: &Expr, cause: &Abstraction) -> Expr {
        match call.ty {
            Type::Void => self.rebuilt(call, ExprKind::Undefined),
            _ => self.unknown("result", call.ty.clone(), call.span, cause),
        }
    }

    fn named_call(&mut self, call: &Call, value: &Expr) -> Expr {
        let targets = call.targets.iter().map(|&target| target.into());
        let on = call.receiver.as_ref().map_or(On::Own, |_| On::Other);
        if let Some(object) = &call.receiver {
            self.visit(
                object,
                &self.effects.footprint_of_all(targets.clone()).reads,
            );
        }
        self.override_types(call, value);
        self.precondition(call);
        self.recursion(call);
        match call.targets[0] {
            _ if !self.follows_state => value.clone(),
            Routine::Function(id) => {
                let footprint = self.effects.footprint_on(targets, on);
                let unfolded = footprint
                    .is_stateful
                    .then(|| self.inline_function(call, value));
                unfolded.flatten().unwrap_or_else(|| {
                    self.opaque_call(value, &footprint, self.model[id].name.clone())
                })
            }
            Routine::Operation(id) => match self.inline(call, value) {
                Some(result) => result,
                None => self.by_contract(call, value, self.model[id].name.clone()),
            },
        }
    }

    /// Walks a callee's code as a call would run it.
    pub(super) fn within<T>(
        &mut self,
        call: &Call,
        target: Routine,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (module, locals, parameters, names): (_, _, Vec<&Parameter>, &[Symbol]) = match target {
            Routine::Function(id) => {
                let f = &self.model[id];
                (
                    f.module,
                    &f.locals,
                    f.parameters.iter().flatten().collect(),
                    &f.type_parameters,
                )
            }
            Routine::Operation(id) => {
                let op = &self.model[id];
                (op.module, &op.locals, op.parameters.iter().collect(), &[])
            }
        };
        let activation = Activation {
            receiver: call.receiver.clone(),
            type_arguments: names
                .iter()
                .cloned()
                .zip(call.type_arguments.iter().cloned())
                .collect(),
            old: self.path.versions.clone(),
            ..Activation::new(module, locals)
        };
        self.activated(activation, |walker| {
            for (parameter, argument) in parameters.into_iter().zip(&call.arguments) {
                walker.pass(parameter, argument);
            }
            walk(walker)
        })
    }

    /// Walks code that has a frame of its own, and its obligations elsewhere.
    pub(super) fn activated<T>(
        &mut self,
        activation: Activation,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.activation, activation);
        let result = self.quietly(walk);
        self.activation = outer;
        result
    }
}

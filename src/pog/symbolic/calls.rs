//! Walks calls: what they need beforehand, and what is known afterwards.

use super::operators::{accepts, is_function, is_map, is_sequence};
use super::{Activation, Walker};
use crate::pog::effects::{Callee, Chain, Footprint};
use crate::pog::formula::{self, all, any};
use crate::pog::{Abstraction, Kind, Origin};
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
        self.opaque_call(&value, self.effects.dynamic(), "a function value".into())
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
        let has_pre = |target: &Routine| match *target {
            Routine::Function(id) => self.model[id].pre.is_some(),
            Routine::Operation(id) => self.model[id].contract.pre.is_some(),
        };
        match (
            Callee::of(self.model, self.activation.module, chain.head),
            self.local_callee(chain.head),
        ) {
            (Some(named), _) if chain.groups.len() < named.groups(self.model) => {
                named.targets.iter().any(has_pre)
            }
            (_, Some((_, local))) if chain.groups.len() < local.parameters.len() => {
                local.pre.is_some()
            }
            _ if matches!(function.kind, ExprKind::Lambda(_)) => false,
            _ => {
                let is_total =
                    |ty: &Type| matches!(ty, Type::Function(signature) if signature.total);
                !self.model.members(&function.ty).iter().all(is_total)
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
    fn opaque_call(&mut self, call: &Expr, footprint: &Footprint, name: Symbol) -> Expr {
        if !self.follows_state || !footprint.is_stateful {
            return call.clone();
        }
        let cause = Abstraction::Call(name);
        self.havoc(footprint, &cause);
        self.may_exit(footprint, call.span, &cause);
        self.result(call, &cause)
    }

    fn result(&mut self, call: &Expr, cause: &Abstraction) -> Expr {
        match call.ty {
            Type::Void => self.rebuilt(call, ExprKind::Undefined),
            _ => self.unknown("result", call.ty.clone(), call.span, cause),
        }
    }

    fn named_call(&mut self, call: &Call, value: &Expr) -> Expr {
        self.override_types(call);
        self.precondition(call);
        self.recursion(call);
        if !self.follows_state {
            return value.clone();
        }
        let footprint = self
            .effects
            .footprint_of_all(call.targets.iter().map(|&target| target.into()));
        match call.targets[0] {
            Routine::Function(id) => {
                self.opaque_call(value, &footprint, self.model[id].name.clone())
            }
            Routine::Operation(id) => match self.inline(call, value) {
                Some(result) => result,
                None => self.by_contract(call, value, &footprint, self.model[id].name.clone()),
            },
        }
    }

    /// The arguments fit the routine that is named, but an override may take less.
    fn override_types(&mut self, call: &Call) {
        let model = self.model;
        let mut misfits = Vec::new();
        for &target in call
            .targets
            .iter()
            .filter(|_| self.is_raising() && model.language.dialect.has_classes())
        {
            let types: Vec<Type> = match target {
                Routine::Function(id) => {
                    let given = Vec::from_iter(
                        model[id]
                            .type_parameters
                            .iter()
                            .cloned()
                            .zip(call.type_arguments.iter().cloned()),
                    );
                    model[id]
                        .parameters
                        .iter()
                        .flatten()
                        .map(|p| p.ty.substitute(&given))
                        .collect()
                }
                Routine::Operation(id) => {
                    model[id].parameters.iter().map(|p| p.ty.clone()).collect()
                }
            };
            let is_misfit = |(argument, ty): &(&Expr, Type)| {
                !ty.is_invalid() && !model.is_subtype(&argument.ty, ty)
            };
            let pairs = call.arguments.iter().zip(types).filter(is_misfit);
            misfits.extend(pairs.map(|(argument, ty)| formula::is(argument, &ty)));
        }
        if !misfits.is_empty() {
            self.raise(Kind::Subtype, call.site, |_| all(misfits, call.site));
        }
    }

    /// A dispatched call needs every override's precondition.
    fn precondition(&mut self, call: &Call) {
        let has_pre = |target: &&Routine| match **target {
            Routine::Function(id) => self.model[id].pre.is_some(),
            Routine::Operation(id) => self.model[id].contract.pre.is_some(),
        };
        let guarded: Vec<Routine> = call.targets.iter().filter(has_pre).copied().collect();
        let kind = match guarded.first() {
            Some(Routine::Function(_)) => Kind::FunctionApply,
            Some(Routine::Operation(_)) => Kind::OperationPrecondition,
            None => return,
        };
        self.raise(kind, call.site, |walker| {
            let model = walker.model;
            let mut needs = |&target: &Routine| {
                walker.closed(Quantifier::Forall, |walker| {
                    walker.within(call, target, |walker| match target {
                        Routine::Function(id) => walker.pre_of(&model[id], call.site),
                        Routine::Operation(id) => walker.required(&model[id].contract, call.site),
                    })
                })
            };
            all(guarded.iter().map(&mut needs), call.site)
        });
    }

    fn pre_of(&mut self, function: &Function, site: Span) -> Expr {
        all(
            function.pre.iter().map(|pre| self.expr(&pre.expression)),
            site,
        )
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

    /// A dispatched call gives only what one or another of its overrides' postconditions gives.
    fn by_contract(
        &mut self,
        call: &Call,
        value: &Expr,
        footprint: &Footprint,
        name: Symbol,
    ) -> Expr {
        let cause = Abstraction::Call(name.clone());
        let before = self.path.versions.clone();
        self.havoc(footprint, &cause);
        self.may_exit(footprint, call.site, &cause);
        let result = self.result(value, &cause);
        let model = self.model;
        let promising = call.targets.iter().map(|&target| match target {
            Routine::Operation(id) if model[id].contract.post.is_some() => Some(id),
            _ => None,
        });
        let promising = promising.collect::<Option<Vec<_>>>();
        let Some(operations) = promising.filter(|_| self.may_go_deeper()) else {
            return result;
        };
        self.inlining_depth += 1;
        let mut promise = |&id: &OperationId| {
            self.closed(Quantifier::Exists, |walker| {
                walker.within(call, Routine::Operation(id), |walker| {
                    walker.activation.old = before.clone();
                    walker.pass(&model[id].result, &result);
                    walker.ensured(&model[id].contract, call.site)
                })
            })
        };
        let promised = any(operations.iter().map(&mut promise), call.site);
        self.inlining_depth -= 1;
        self.assume(promised);
        if !self.path.contracts.contains(&name) {
            self.path.contracts.push(name);
        }
        result
    }

    pub(super) fn construct(
        &mut self,
        e: &Expr,
        class: ModuleId,
        constructor: Option<OperationId>,
        arguments: &[Expr],
    ) -> Expr {
        let arguments = self.exprs(arguments);
        let value = self.rebuilt(
            e,
            ExprKind::New {
                class,
                constructor,
                arguments: arguments.clone(),
            },
        );
        let name = self.model[class].name.clone();
        if let Some(id) = constructor.filter(|&id| self.model[id].contract.pre.is_some()) {
            self.raise(Kind::OperationPrecondition, e.span, |walker| {
                let pre = walker.scan(walker.model[id].contract.nodes());
                let object = walker.effects.footprint_of(&pre).is_stateful.then(|| {
                    let cause = Abstraction::Call(name.clone());
                    walker.havoc_all(&cause);
                    walker.unknown("made", Type::Class(class), e.span, &cause)
                });
                let target = Routine::Operation(id);
                let call = Call {
                    site: e.span,
                    targets: vec![target],
                    receiver: object,
                    type_arguments: Vec::new(),
                    arguments,
                };
                walker.within(&call, target, |w| w.required(&w.model[id].contract, e.span))
            });
        }
        let parts = [Origin::Construction(class)]
            .into_iter()
            .chain(constructor.map(Origin::Operation));
        self.opaque_call(&value, &self.effects.footprint_of_all(parts), name)
    }
}

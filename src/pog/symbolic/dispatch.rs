//! The contracts of the bodies that a call may run, one for each class that overrides it.

use super::Walker;
use super::calls::Call;
use crate::pog::formula::{self, all, any, implies, is_of_class, not};
use crate::pog::{Abstraction, Kind};
use crate::source::Symbol;
use crate::types::*;

impl Walker<'_> {
    /// A condition that is true whenever a call runs this one of its bodies.
    fn selects(&self, call: &Call, target: Routine) -> Expr {
        let model = self.model;
        let own = self
            .subject
            .entry
            .receiver
            .map(|_| self.own_object(call.site));
        let Some(object) = call
            .receiver
            .clone()
            .or(own)
            .filter(|_| call.targets.len() > 1)
        else {
            return formula::truth(true, call.site);
        };
        let owner = |routine| match routine {
            Routine::Function(id) => model[id].module,
            Routine::Operation(id) => model[id].module,
        };
        let class = owner(target);
        let is_sure = model.is_subtype(&object.ty, &Type::Class(class));
        let hides = |other: &ModuleId| {
            let is_overridden = |heir| model.dispatch(heir, target) != target;
            model.subclasses(*other).into_iter().all(is_overridden)
        };
        let others = call.targets.iter().copied().map(owner).filter(hides);
        let within = (!is_sure).then(|| is_of_class(&object, class));
        let without = others.map(|other| not(&is_of_class(&object, other)));
        all(within.into_iter().chain(without), call.site)
    }

    /// The call's types are those of the routine that it names, but an override may take less or
    /// give more.
    pub(super) fn override_types(&mut self, call: &Call, value: &Expr) {
        let model = self.model;
        if !self.is_raising() || !model.language.dialect.has_classes() {
            return;
        }
        for &target in &call.targets {
            let (parameters, result) = self.types_of(call, target);
            let is_misfit = |given: &Type, wanted: &Type| {
                !given.is_invalid() && !wanted.is_invalid() && !model.is_subtype(given, wanted)
            };
            let pairs = call.arguments.iter().zip(&parameters);
            let misfits = pairs.filter(|(argument, ty)| is_misfit(&argument.ty, ty));
            let fit = all(
                misfits.map(|(argument, ty)| formula::is(argument, ty)),
                call.site,
            );
            if !formula::is_truth(&fit, true) {
                self.raise(Kind::Subtype, call.site, |w| {
                    implies(&w.selects(call, target), &fit)
                });
            }
            if is_misfit(&result, &value.ty) {
                self.raise(Kind::Subtype, call.site, |walker| {
                    walker.assume(walker.selects(call, target));
                    let cause = Abstraction::Other("this call's result", call.site);
                    formula::is(
                        &walker.unknown("result", result, call.site, &cause),
                        &value.ty,
                    )
                });
            }
        }
    }

    /// The types of a body's parameters and of its result.
    fn types_of(&self, call: &Call, target: Routine) -> (Vec<Type>, Type) {
        match target {
            Routine::Function(id) => {
                let function = &self.model[id];
                let names = function.type_parameters.iter().cloned();
                let given = Vec::from_iter(names.zip(call.type_arguments.iter().cloned()));
                let ty = |parameter: &Parameter| parameter.ty.substitute(&given);
                (
                    function.parameters.iter().flatten().map(ty).collect(),
                    ty(&function.result),
                )
            }
            Routine::Operation(_) => {
                let signature = self.model.signature_of(target);
                (signature.parameters.clone(), signature.result.clone())
            }
        }
    }

    pub(super) fn has_pre(&self, routine: Routine) -> bool {
        match routine {
            Routine::Function(id) => self.model[id].pre.is_some(),
            Routine::Operation(id) => self.model[id].contract.pre.is_some(),
        }
    }

    /// A dispatched call needs the precondition of whichever body it runs.
    pub(super) fn precondition(&mut self, call: &Call) {
        let targets = call.targets.iter().copied();
        let guarded: Vec<Routine> = targets.filter(|&target| self.has_pre(target)).collect();
        let kind = match guarded.first() {
            Some(Routine::Function(_)) => Kind::FunctionApply,
            Some(Routine::Operation(_)) => Kind::OperationPrecondition,
            None => return,
        };
        self.raise(kind, call.site, |walker| {
            let needs = |&target: &Routine| {
                let met = walker.closed(Quantifier::Forall, |walker| {
                    walker.within(call, target, |walker| walker.pre_of(target, call))
                });
                implies(&walker.selects(call, target), &met)
            };
            all(guarded.iter().map(needs), call.site)
        });
    }

    fn pre_of(&mut self, target: Routine, call: &Call) -> Expr {
        let model = self.model;
        match target {
            Routine::Function(id) => {
                let clauses = model[id].pre.iter();
                all(clauses.map(|pre| self.expr(&pre.expression)), call.site)
            }
            Routine::Operation(id) => self.required(&model[id].contract, call.site),
        }
    }

    /// A dispatched call gives only the postcondition of whichever body it runs.
    pub(super) fn by_contract(&mut self, call: &Call, value: &Expr, name: Symbol) -> Expr {
        let model = self.model;
        let targets = call.targets.iter().map(|&target| target.into());
        let footprint = self.effects.footprint_of_all(targets);
        let cause = Abstraction::Call(name.clone());
        let before = self.path.versions.clone();
        self.havoc_on(call.receiver.as_ref(), &footprint, &cause);
        self.may_exit(&footprint, call.site, &cause);
        let result = self.result(value, &cause);
        // The caller does not wait for an `async` operation to keep its promise.
        let promising = |target: &Routine| match *target {
            Routine::Operation(id) if model[id].contract.post.is_some() && !model[id].is_async => {
                Some(&model[id])
            }
            _ => None,
        };
        if !self.may_go_deeper() || call.targets.iter().find_map(promising).is_none() {
            return result;
        }
        self.inlining_depth += 1;
        let promise = |target: &Routine| {
            let ensured = promising(target).map(|operation| {
                self.closed(Quantifier::Exists, |walker| {
                    walker.within(call, *target, |walker| {
                        walker.activation.old = before.clone();
                        walker.pass(&operation.result, &result);
                        walker.ensured(&operation.contract, call.site)
                    })
                })
            });
            all(
                [self.selects(call, *target)].into_iter().chain(ensured),
                call.site,
            )
        };
        let promised = any(call.targets.iter().map(promise), call.site);
        self.inlining_depth -= 1;
        self.assume(promised);
        if !self.path.contracts.contains(&name) {
            self.path.contracts.push(name);
        }
        result
    }
}

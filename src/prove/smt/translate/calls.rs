//! Applications, and functions as values.

use super::vocabulary::Composite;
use super::{Instance, Stance, Translator};
use crate::pog::{Callee, Chain, Origin};
use crate::prove::smt::script::whenever;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, part};
use crate::types::*;

impl Translator<'_> {
    /// The function that an expression names, if only one can run and it does not read the state.
    fn named(&mut self, head: &Expr) -> Option<Instance> {
        let callee = Callee::of(self.model, self.frame.module?, head)?;
        let [Routine::Function(id)] = callee.targets[..] else {
            return None;
        };
        let types = callee
            .type_arguments
            .iter()
            .map(|ty| self.resolve(ty))
            .collect();
        if let Some(receiver) = callee.receiver {
            self.value(receiver);
        }
        Some(Instance { id, types }).filter(|_| self.is_pure(id))
    }

    pub(super) fn is_pure(&self, id: FunctionId) -> bool {
        let is_set_aside = matches!(self.model[id].body, Body::Invalid);
        !is_set_aside && !self.effects.footprint(Origin::Function(id)).is_stateful
    }

    pub(super) fn application(&mut self, e: &Expr) -> Sorted {
        let chain = Chain::of(e);
        if let Some(instance) = self.named(chain.head) {
            let groups = self.model[instance.id].parameters.iter().map(Vec::len);
            if groups.eq(chain.groups.iter().map(|group| group.len())) {
                let arguments = Vec::from_iter(chain.arguments().iter().map(|e| self.value(e)));
                return self.call(&instance, &arguments);
            }
        }
        let ExprKind::Apply(callee, arguments) = &e.kind else {
            return self.unknown(e);
        };
        let members = self.model.members(&self.resolve(&callee.ty));
        let is_function = members.iter().all(|ty| matches!(ty, Type::Function(_)));
        let is_routine = (self.frame.module)
            .is_some_and(|module| Callee::of(self.model, module, callee).is_some());
        let function = self.boxed(callee);
        let argument = self.bundle(arguments);
        let is_heap = self.is_heap(callee);
        if !is_function || is_routine || (self.has_stateful_values && !is_heap) {
            return self.unknown(e);
        }
        let applies = app!("Applies", function, argument);
        if is_heap {
            self.know(applies)
        } else {
            self.need(applies)
        }
        self.typed(
            Sort::Value.holding(app!("Apply", function, argument)),
            &e.ty,
        )
    }

    /// Whether it stands for one variable of all objects.
    fn is_heap(&self, callee: &Expr) -> bool {
        let (ExprKind::Local(slot), Type::Function(signature), 0) =
            (&callee.kind, &callee.ty, self.frame.generation)
        else {
            return false;
        };
        let local = self.obligation.locals.get(slot.index());
        matches!(signature.parameters[..], [Type::Class(_)])
            && local.is_some_and(|local| local.name.ends_with("_of"))
    }

    /// The arguments of a function value, as one value.
    fn bundle(&mut self, arguments: &[Expr]) -> Term {
        self.tells_equals_apart |= arguments
            .iter()
            .any(|e| self.resolve(&e.ty).is_polymorphic());
        let values = self.all_boxed(arguments);
        match &values[..] {
            [only] => only.clone(),
            _ => self.construct(Composite::Tuple(values.len()), values),
        }
    }

    /// `pre_(f, …)`.
    pub(super) fn accepts(&mut self, function: &Expr, arguments: &[Expr]) -> Sorted {
        self.doubt();
        let (function, argument) = (self.boxed(function), self.bundle(arguments));
        match self.has_stateful_values {
            true => self.script.fresh("unknown", Sort::Bool),
            false => Sort::Bool.holding(app!("Accepts", function, argument)),
        }
    }

    pub(super) fn function_value(&mut self, e: &Expr) -> Sorted {
        let Some(instance) = self.named(e) else {
            return self.unknown(e);
        };
        let value = self.function_constant(&instance);
        if let [parameters] = &self.model[instance.id].parameters[..] {
            self.describe_results(&value, parameters.len(), |this, arguments| {
                this.call(&instance, arguments)
            });
        }
        self.typed(value, &e.ty)
    }

    pub(super) fn local_function(&mut self, slot: LocalId, function: &Function) {
        // Within its own body it is unknown, so that it does not unfold for ever.
        self.frame.locals.remove(&slot);
        let value = self.closure(function);
        self.frame.locals.insert(slot, value);
    }

    pub(super) fn closure(&mut self, function: &Function) -> Sorted {
        let value = self.script.fresh("function", Sort::Value);
        let mut expressions = function.nodes().into_iter().flat_map(Node::expressions);
        let is_stateful = expressions.any(|e| self.reads_state(e));
        self.has_stateful_values |= is_stateful;
        if let ([parameters], Body::Given(body), false) =
            (&function.parameters[..], &function.body, is_stateful)
            && function.type_parameters.is_empty()
        {
            self.describe_results(&value, parameters.len(), |this, arguments| {
                this.enter(function, arguments);
                this.value(body)
            });
        }
        self.typed(value, &Type::Function(function.signature.clone()))
    }

    fn reads_state(&self, e: &Expr) -> bool {
        match &e.kind {
            ExprKind::Function { id, dispatched, .. } => *dispatched || !self.is_pure(*id),
            ExprKind::Field(_, selector) => selector.members().any(|member| {
                !matches!(member.kind, ExprKind::Variable(_)) && self.reads_state(member)
            }),
            kind => matches!(
                kind,
                ExprKind::Operation { .. } | ExprKind::New { .. } | ExprKind::Time
            ),
        }
    }

    /// Tells what a function value gives wherever it is applied.
    fn describe_results(
        &mut self,
        function: &Sorted,
        arity: usize,
        result: impl FnOnce(&mut Self, &[Sorted]) -> Sorted,
    ) {
        let (variables, (applies, outcome)) = self.scoped(|this| {
            let argument = this.script.variable(Sort::Value);
            let mut arguments = vec![argument.clone()];
            let mut is_bundle = Term::from(true);
            if arity != 1 {
                let tuple = this.constructor(Composite::Tuple(arity));
                arguments = (0..arity)
                    .map(|at| Sort::Value.holding(part(&tuple, at, &argument.term)))
                    .collect();
                is_bundle = is(&tuple, &argument.term);
            }
            let (result, conditions) = this.with_stance(Stance::Given, |this| {
                this.apart(|this| result(this, &arguments))
            });
            let gives = equal(
                &app!("Apply", function.term, argument.term),
                &result.boxed(),
            );
            let outcome = implies(&is_bundle, &and([this.all(&conditions), gives]));
            (app!("Applies", function.term, argument.term), outcome)
        });
        let fact = implies(&applies, &outcome);
        self.know(whenever(&variables, &[applies], fact));
    }
}

//! A model's functions and values.
//!
//! Each function has a predicate for "this call has a value", and its axiom speaks only of such
//! calls. So a function that fails or never ends makes nothing provable.

use std::mem;

use super::vocabulary::Meaning;
use super::{Frame, Stance, Translator};
use crate::pog::{Kind, Origin};
use crate::prove::smt::script::whenever;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, equal, implies, or};
use crate::types::*;

/// How often a recursive function is unfolded.
const UNFOLDINGS: usize = 2;

/// A function with types for its type parameters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub id: FunctionId,
    pub types: Vec<Type>,
}

/// What an axiom is still to be written for.
pub(super) enum Definition {
    Membership(Type, bool),
    Function(Instance, usize),
    Values(ValueDefinitionId),
}

impl<'a> Translator<'a> {
    pub(super) fn define(&mut self, definition: &Definition) {
        match definition {
            Definition::Membership(ty, is_member) => self.define_membership(ty, *is_member),
            Definition::Function(instance, unfoldings) => {
                self.define_function(instance, *unfoldings)
            }
            Definition::Values(id) => self.define_values(*id),
        }
    }

    /// Translates in the frame of a function.
    fn inside<T>(
        &mut self,
        instance: &Instance,
        translate: impl FnOnce(&mut Self, &'a Function) -> T,
    ) -> T {
        let function = &*self.model[instance.id];
        let names = function.type_parameters.iter().cloned();
        let frame = Frame {
            module: Some(function.module),
            type_arguments: names.zip(instance.types.iter().cloned()).collect(),
            unfolding: self.frame.unfolding,
            generation: self.frame.generation + usize::from(self.stance == Stance::Sought),
            ..Frame::default()
        };
        let outer = mem::replace(&mut self.frame, frame);
        let result = translate(self, function);
        self.frame = outer;
        result
    }

    /// Asks a clause of a type.
    pub(super) fn ask(&mut self, id: FunctionId, arguments: &[Sorted]) -> Term {
        if !self.is_pure(id) {
            self.doubt();
            return self.script.fresh("unknown", Sort::Bool).term;
        }
        let types = Vec::new();
        self.call(&Instance { id, types }, arguments).to(Sort::Bool)
    }

    pub(super) fn function_constant(&mut self, instance: &Instance) -> Sorted {
        let name = &self.model[instance.id].name;
        self.mention(Meaning::Function(instance.clone()), name, &[], Sort::Value)
            .0
    }

    /// A call on arguments of the parameters' types.
    pub(super) fn call(&mut self, instance: &Instance, arguments: &[Sorted]) -> Sorted {
        let unfoldings = match self.frame.unfolding {
            Some((caller, left))
                if self
                    .effects
                    .are_entangled(Origin::Function(caller), Origin::Function(instance.id)) =>
            {
                left.checked_sub(1)
            }
            _ => Some(UNFOLDINGS),
        };
        let (returns, result) = self.outcome(instance, unfoldings, arguments);
        self.demand(|this| or([returns.clone(), this.surely_returns(instance, arguments)]));
        self.know(returns);
        result
    }

    /// That a call has a value, and the value. With no unfoldings left, nothing follows from that.
    fn outcome(
        &mut self,
        instance: &Instance,
        unfoldings: Option<usize>,
        arguments: &[Sorted],
    ) -> (Term, Sorted) {
        let (arguments, sort) = self.inside(instance, |this, function| {
            let pairs = function.parameters.iter().flatten().zip(arguments);
            let arguments = pairs.map(|(p, value)| value.clone().into_sort(this.sort_of(&p.ty)));
            (Vec::from_iter(arguments), this.sort_of(&function.result.ty))
        });
        let function = &self.model[instance.id];
        let is_explicit = matches!(function.body, Body::Given(_));
        self.tells_equals_apart |= !is_explicit && instance.types.iter().any(Type::is_polymorphic);
        let (result, _) = self.mention(
            Meaning::Result(instance.clone()),
            &function.name,
            &arguments,
            sort,
        );
        let Some(unfoldings) = unfoldings else {
            return (self.script.fresh("returns", Sort::Bool).term, result);
        };
        let meaning = Meaning::Returns(instance.clone(), unfoldings);
        let hint = format!("{}_returns", function.name);
        let (returns, is_new) = self.mention(meaning, &hint, &arguments, Sort::Bool);
        if is_new {
            self.postpone(Definition::Function(instance.clone(), unfoldings));
        }
        (returns.term, result)
    }

    /// Binds a function's parameters, and checks its precondition.
    pub(super) fn enter(&mut self, function: &Function, arguments: &[Sorted]) {
        for (parameter, argument) in function.parameters.iter().flatten().zip(arguments) {
            let argument = self.typed(argument.clone(), &parameter.ty);
            self.pass(parameter, argument);
        }
        if let Some(pre) = &function.pre {
            self.require(&pre.expression);
        }
    }

    fn pass(&mut self, parameter: &Parameter, value: Sorted) {
        let fits =
            self.matches_among_others(&parameter.pattern, &value, &self.resolve(&parameter.ty));
        self.need(fits);
        self.frame.locals.insert(parameter.local, value);
    }

    /// Whether a function's postcondition can be used without the obligation leaning on itself.
    fn may_trust(&mut self, id: FunctionId) -> bool {
        let is_own = self
            .effects
            .are_entangled(self.obligation.origin, Origin::Function(id));
        let is_explicit = matches!(self.model[id].body, Body::Given(_));
        self.lacks_induction |= is_own && is_explicit && !self.licence.induction;
        let may = !is_own || (is_explicit && self.licence.induction);
        if may && !is_own {
            self.contracts.insert(self.model[id].name.clone());
        }
        may
    }

    fn define_function(&mut self, instance: &Instance, unfoldings: usize) {
        self.frame.unfolding = Some((instance.id, unfoldings));
        let (variables, (returns, facts)) = self.scoped(|this| {
            this.inside(instance, |this, function| {
                let parameters = function.parameters.iter().flatten();
                let arguments =
                    Vec::from_iter(parameters.map(|p| this.script.variable(this.sort_of(&p.ty))));
                let (returns, result) = this.outcome(instance, Some(unfoldings), &arguments);
                let ((), conditions) = this.apart(|this| {
                    this.enter(function, &arguments);
                    let result = this.typed(result, &function.result.ty);
                    if let (Body::Given(body), 1..) = (&function.body, unfoldings) {
                        let value = this.value(body);
                        let sort = value.sort.join(result.sort);
                        this.know(equal(&result.to(sort), &value.to(sort)));
                    }
                    if let Some(post) = function
                        .post
                        .as_ref()
                        .filter(|_| this.may_trust(instance.id))
                    {
                        this.pass(&function.result, result);
                        this.require(&post.expression);
                    }
                });
                (returns, this.all(&conditions))
            })
        });
        let axiom = implies(&returns, &facts);
        self.script.assert(whenever(&variables, &[returns], axiom));
    }

    /// Enough to show that a call has a value: its body has one, or its contract promises one.
    fn surely_returns(&mut self, instance: &Instance, arguments: &[Sorted]) -> Term {
        let id = instance.id;
        let is_about_type = matches!(
            self.obligation.kind,
            Kind::InvariantSatisfiability | Kind::StateInit
        );
        let is_sure = match &self.model[id].body {
            Body::Given(_) => !self.effects.is_recursive(Routine::Function(id)),
            _ => !is_about_type && self.may_trust(id),
        };
        if !is_sure || !self.is_within_budget() {
            return false.into();
        }
        let ((), conditions) = self.apart(|this| {
            this.inside(instance, |this, function| {
                this.enter(function, arguments);
                if let Body::Given(body) = &function.body {
                    let result = this.value(body);
                    if let Some(post) = &function.post {
                        this.pass(&function.result, result);
                        this.require(&post.expression);
                    }
                }
            });
        });
        self.reaching(&conditions, true.into())
    }

    pub(super) fn named_value(&mut self, id: ValueId) -> Sorted {
        let definition = self.model[id].definition;
        let is_initialised = self.is_initialised(definition);
        self.know(is_initialised);
        self.value_constant(id)
    }

    fn value_constant(&mut self, id: ValueId) -> Sorted {
        let ValueName { name, ty, .. } = &self.model[id];
        self.mention(Meaning::Value(id), name, &[], Sort::of(self.model, ty))
            .0
    }

    fn is_initialised(&mut self, id: ValueDefinitionId) -> Term {
        let (holds, is_new) =
            self.mention(Meaning::Initialised(id), "initialised", &[], Sort::Bool);
        if is_new {
            self.postpone(Definition::Values(id));
        }
        holds.term
    }

    fn define_values(&mut self, id: ValueDefinitionId) {
        let ValueDefinition {
            module,
            pattern,
            value,
            names,
            ..
        } = &self.model[id];
        self.frame.module = Some(*module);
        let is_stateful = self.effects.footprint(Origin::Value(id)).is_stateful;
        let ((), conditions) = self.apart(|this| {
            let whole = if is_stateful {
                this.unknown(value)
            } else {
                this.value(value)
            };
            let fits = this.matches(pattern, &whole, &value.ty);
            this.need(fits);
            for &name in names {
                let constant = this.value_constant(name);
                let constant = this.typed(constant, &this.model[name].ty);
                if let Some(own) = this.frame.locals.get(&this.model[name].local) {
                    this.know(equal(&constant.term, &own.to(constant.sort)));
                }
            }
        });
        let axiom = implies(&self.is_initialised(id), &self.all(&conditions));
        self.script.assert(axiom);
    }
}

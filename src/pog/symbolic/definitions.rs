//! Goes through a model's definitions, and raises the obligations of functions, types and values.

use super::functions::type_choices;
use super::recursion::Caller;
use super::{Draft, Subject, Totality, Walker};
use crate::pog::effects::Effects;
use crate::pog::formula::{self, all, any, implies, not};
use crate::pog::{Entry, Goal, Kind, Origin, Premises};
use crate::source::{Span, Symbol};
use crate::types::*;

/// The obligations of a whole model, in the order of its definitions.
pub fn drafts(model: &Model, effects: &Effects) -> Vec<Draft> {
    let mut raiser = Raiser {
        model,
        effects,
        drafts: Vec::new(),
    };
    for id in model.module_ids() {
        for &definition in &model[id].definitions {
            match definition {
                Definition::Type(id) => raiser.named_type(id),
                Definition::Value(id) => raiser.value(id),
                Definition::Function(id) => raiser.written_function(id),
                Definition::Operation(id) => raiser.operation(id),
                Definition::State => raiser.state(id),
                Definition::Variable(_) => {}
            }
        }
        if model.language.dialect.has_classes() {
            raiser.class(id);
        }
    }
    raiser.drafts
}

pub(super) struct Raiser<'m> {
    pub model: &'m Model,
    pub effects: &'m Effects,
    pub drafts: Vec<Draft>,
}

impl<'m> Raiser<'m> {
    pub(super) fn walk(
        &mut self,
        module: ModuleId,
        definition: &Symbol,
        origin: Origin,
        locals: &Locals,
        walk: impl FnOnce(&mut Walker<'m>),
    ) {
        let subject = Subject {
            module,
            definition: definition.clone(),
            origin,
            owner: origin,
            is_listed: !self.model.sources[self.model[module].span.file].builtin,
            entry: Entry::default(),
            type_parameters: Vec::new(),
        };
        let mut walker = Walker::new(self.model, self.effects, subject, locals);
        walk(&mut walker);
        self.drafts.extend(walker.finish());
    }

    /// Walks from the start of a function, unless it has been set aside.
    fn function(
        &mut self,
        id: FunctionId,
        definition: &Symbol,
        walk: impl FnOnce(&mut Walker<'m>, &'m Function),
    ) {
        let function = &self.model[id];
        if !matches!(function.body, Body::Invalid) {
            self.walk(
                function.module,
                definition,
                Origin::Function(id),
                &function.locals,
                |walker| {
                    walker.subject.type_parameters = type_choices(function);
                    if let Role::Pre(owner) | Role::Post(owner) | Role::Measure(owner) =
                        function.role
                    {
                        walker.subject.type_parameters = type_choices(&walker.model[owner]);
                    }
                    walk(walker, function);
                },
            );
        }
    }

    fn written_function(&mut self, id: FunctionId) {
        let function = &self.model[id];
        let name = &function.name;
        let is_explicit = matches!(function.body, Body::Given(_));
        self.function(id, name, |walker, function| {
            walker.top_function(id, function)
        });
        if is_explicit && function.signature.total {
            self.totality(id, name, function.name_span, function.pre.as_ref());
        }
        let measure = match &function.measure {
            Measure::Given(measure) => Some(measure),
            _ => None,
        };
        for (clause, guard) in [
            (function.pre.as_ref(), None),
            (function.post.as_ref(), function.pre.as_ref()),
            (measure, function.pre.as_ref()),
        ] {
            if let Some(Derived {
                expression,
                function: Some(derived),
            }) = clause
            {
                self.totality(*derived, name, expression.span, guard);
            }
        }
        // `post_f` takes any result, not only the one that the body gives.
        if let Some(Derived {
            function: Some(post),
            ..
        }) = function.post
        {
            self.function(post, name, |walker, post| {
                walker.quietly(|walker| {
                    walker.enter_function(post, false);
                    walker.suppose(function.pre.as_ref());
                });
                walker.subject.is_listed &= !is_explicit;
                walker.function_body(post, None);
            });
        }
    }

    /// A function yields a value on all arguments that meet a precondition.
    fn totality(
        &mut self,
        id: FunctionId,
        definition: &Symbol,
        site: Span,
        guard: Option<&Derived>,
    ) {
        self.function(id, definition, |walker, function| {
            let parameters: Vec<_> = function.parameters.iter().flatten().collect();
            walker.bind_arguments(id, &parameters, true);
            let arguments = walker.arguments(&parameters);
            if guard.is_some() {
                walker.quietly(|walker| {
                    walker.unpack(&parameters, Kind::FunctionPatterns);
                    walker.suppose(guard);
                });
            }
            let call = call_of(walker.model, id, &arguments, site);
            walker.raise_goal(Kind::TotalFunction, site, |_| {
                Goal::Defined(call, Premises::Incomplete("".into()))
            });
            if let Some(draft) = walker.drafts.last_mut() {
                draft.totality = Some(Totality::Function(id));
            }
        });
    }

    /// A clause of a type or a state, as the function that it defines.
    fn predicate(&mut self, id: FunctionId, definition: &Symbol, is_total: bool) {
        self.function(id, definition, |walker, function| {
            walker.top_function(id, function)
        });
        if let (Body::Given(body), true) = (&self.model[id].body, is_total) {
            self.totality(id, definition, body.span, None);
        }
    }

    /// Raises a condition on a clause that no call can break.
    fn law(
        &mut self,
        id: FunctionId,
        definition: &Symbol,
        kind: Kind,
        law: impl FnOnce(&mut Walker<'m>, &Function, Span) -> Expr,
    ) {
        self.function(id, definition, |walker, function| {
            let Body::Given(body) = &function.body else {
                return;
            };
            (walker.subject.origin, walker.subject.owner) = (Origin::Formula, Origin::Formula);
            walker.raise(kind, body.span, |walker| law(walker, function, body.span));
        });
    }

    fn satisfiability(&mut self, id: FunctionId, definition: &Symbol, kind: Kind) {
        self.law(id, definition, kind, |walker, function, span| {
            let binds = walker.parameter_binds(
                &function.parameters.iter().flatten().collect::<Vec<_>>(),
                false,
            );
            let Body::Given(body) = &function.body else {
                return formula::truth(true, span);
            };
            formula::quantified(Quantifier::Exists, binds, &walker.expr(body))
        });
    }

    fn named_type(&mut self, id: TypeId) {
        let model = self.model;
        let TypeDefinition {
            name,
            invariant,
            equality,
            order,
            ..
        } = &model[id];
        if let Some(invariant) = *invariant {
            self.predicate(invariant, name, true);
            self.satisfiability(invariant, name, Kind::InvariantSatisfiability);
        }
        let ty = Type::Named(id);
        let relates =
            |clause, a: &Expr, b: &Expr| call_of(model, clause, &[a.clone(), b.clone()], a.span);
        let is_transitive = |clause, [x, y, z]: &[Expr; 3]| {
            implies(
                &all([relates(clause, x, y), relates(clause, y, z)], x.span),
                &relates(clause, x, z),
            )
        };
        if let Some(eq) = *equality {
            self.predicate(eq, name, true);
            self.law(eq, name, Kind::EquivalenceRelation, |walker, _, span| {
                let values @ [x, y, _] = &walker.any_values(["x", "y", "z"], &ty, span);
                let is_symmetric = implies(&relates(eq, x, y), &relates(eq, y, x));
                all(
                    [relates(eq, x, x), is_symmetric, is_transitive(eq, values)],
                    span,
                )
            });
        }
        if let Some(ord) = *order {
            self.predicate(ord, name, true);
            self.law(ord, name, Kind::StrictOrder, |walker, _, span| {
                let values @ [x, ..] = &walker.any_values(["x", "y", "z"], &ty, span);
                all([not(&relates(ord, x, x)), is_transitive(ord, values)], span)
            });
            self.law(ord, name, Kind::TotalOrder, |walker, _, span| {
                let [x, y] = &walker.any_values(["x", "y"], &ty, span);
                any(
                    [
                        relates(ord, x, y),
                        formula::relation(x, BinaryOp::Eq, y),
                        relates(ord, y, x),
                    ],
                    span,
                )
            });
        }
    }

    fn state(&mut self, module: ModuleId) {
        let Some(State { record, initial }) = self.model[module].state else {
            return;
        };
        let name = &self.model[record].name;
        if !self.model[module]
            .definitions
            .contains(&Definition::Type(record))
        {
            self.named_type(record);
        }
        if let Some(initial) = initial {
            self.predicate(initial, name, false);
            self.satisfiability(initial, name, Kind::StateInit);
        }
    }

    fn value(&mut self, id: ValueDefinitionId) {
        let ValueDefinition {
            module,
            locals,
            pattern,
            value,
            names,
            ..
        } = &self.model[id];
        let name = match (&pattern.kind, names.first()) {
            (PatternKind::Bind(_), Some(name)) => self.model[*name].name.clone(),
            _ => self
                .model
                .sources
                .code(pattern.span)
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
        };
        if !matches!(value.kind, ExprKind::Invalid) {
            self.walk(*module, &name, Origin::Value(id), locals, |walker| {
                if !walker
                    .effects
                    .footprint(Origin::Value(id))
                    .writes
                    .is_empty()
                {
                    walker.bind_state(Vec::new(), Origin::Value(id), pattern.span);
                }
                let value = walker.expr(value);
                walker.define(
                    &PatternBind {
                        pattern: pattern.clone(),
                        domain: None,
                    },
                    &value,
                );
            });
        }
    }
}

impl Walker<'_> {
    /// Binds a function's arguments, and the state if it can read any.
    fn bind_arguments(&mut self, id: FunctionId, parameters: &[&Parameter], whole: bool) {
        let binds = self.parameter_binds(parameters, whole);
        self.bind_state(binds, Origin::Function(id), self.model[id].name_span);
        self.subject.entry.arguments = parameters.len();
    }

    fn bind_state(&mut self, mut binds: Vec<Bind>, origin: Origin, span: Span) {
        let footprint = self.effects.footprint(origin);
        let has_self = footprint.writes != footprint.foreign_writes;
        binds.extend(self.state_binds(footprint, has_self, span));
        self.forall(binds);
        self.subject.entry.steps = self.path.steps.len();
        // Only a real run can tell what an expression does that changes the state.
        self.follows_state = !footprint.writes.is_empty();
        self.subject.entry.runs = self.follows_state;
    }

    fn enter_function(&mut self, function: &Function, is_recursive: bool) {
        let Origin::Function(id) = self.subject.origin else {
            return;
        };
        let parameters: Vec<_> = function.parameters.iter().flatten().collect();
        let has_measure = matches!(function.measure, Measure::Given(_));
        let whole = self.needs_whole(&parameters, is_recursive || has_measure);
        self.bind_arguments(id, &parameters, whole);
        if whole {
            self.unpack(&parameters, Kind::FunctionPatterns);
        }
    }

    fn suppose(&mut self, pre: Option<&Derived>) {
        if let Some(pre) = pre {
            let condition = self.clause(pre);
            self.assume(condition);
        }
        self.subject.entry.steps = self.path.steps.len();
    }

    fn top_function(&mut self, id: FunctionId, function: &Function) {
        let routine = Routine::Function(id);
        let is_recursive = self.effects.is_recursive(routine);
        self.enter_function(function, is_recursive);
        self.suppose(function.pre.as_ref());
        let arguments = self.arguments(&function.parameters.iter().flatten().collect::<Vec<_>>());
        self.function_body(
            function,
            is_recursive.then(|| Caller::routine(routine, arguments)),
        );
        let is_promised = matches!(function.body, Body::Implicit | Body::NotYetSpecified);
        if let Some(post) = function.post.as_ref().filter(|_| is_promised) {
            self.raise(Kind::FunctionSatisfiability, function.name_span, |walker| {
                let binds = walker.parameter_binds(&[&function.result], false);
                formula::quantified(Quantifier::Exists, binds, &walker.expr(&post.expression))
            });
        }
    }

    fn any_values<const N: usize>(&mut self, names: [&str; N], ty: &Type, span: Span) -> [Expr; N] {
        let values = names.map(|name| self.fresh(name, ty.clone(), span));
        let patterns = values.iter().map(formula::pattern_of).collect();
        self.forall(vec![Bind {
            patterns,
            domain: Domain::Type(ty.clone()),
        }]);
        values
    }
}

/// A call of a function on all its arguments, with its own type parameters.
fn call_of(model: &Model, id: FunctionId, mut arguments: &[Expr], span: Span) -> Expr {
    let function = &model[id];
    let type_arguments = function
        .type_parameters
        .iter()
        .cloned()
        .map(Type::Parameter)
        .collect();
    let head = ExprKind::Function {
        id,
        type_arguments,
        dispatched: false,
    };
    let mut call = Expr::new(head, Type::Function(function.signature.clone()), span);
    for group in &function.parameters {
        let (given, rest) = arguments.split_at(group.len().min(arguments.len()));
        let result = model.members(&call.ty).into_iter().find_map(|ty| match ty {
            Type::Function(signature) => Some(signature.result.clone()),
            _ => None,
        });
        call = Expr::new(
            ExprKind::Apply(call, given.to_vec()),
            result.unwrap_or(Type::Invalid),
            span,
        );
        arguments = rest;
    }
    call
}

//! Walks the parameters, clauses and body of a function, at the top level or inside an expression.

use std::sync::Arc;

use super::Walker;
use super::recursion::Caller;
use crate::pog::formula::{self, is_irrefutable};
use crate::pog::{Abstraction, Kind, Origin, Step};
use crate::types::*;

/// The type parameters of a function, each with the types to test it with.
pub(super) fn type_choices(function: &Function) -> Vec<(crate::source::Symbol, Vec<Type>)> {
    let choices = |name: &crate::source::Symbol| {
        let given = function
            .type_choices
            .iter()
            .filter(|(parameter, _)| parameter == name);
        (
            name.clone(),
            given.flat_map(|(_, types)| types.clone()).collect(),
        )
    };
    function.type_parameters.iter().map(choices).collect()
}

impl Walker<'_> {
    /// A bind for each parameter. With `whole`, each argument gets a name, and
    /// [`Walker::unpack`] must follow.
    pub(super) fn parameter_binds(&mut self, parameters: &[&Parameter], whole: bool) -> Vec<Bind> {
        let bind = |parameter: &&Parameter| {
            let pattern = match whole {
                true => formula::pattern_of(&self.declare(parameter.local)),
                false => self.pattern(&parameter.pattern),
            };
            Bind {
                patterns: vec![pattern],
                domain: Domain::Type(self.ty(&parameter.ty)),
            }
        };
        parameters.iter().map(bind).collect()
    }

    /// The parameters' patterns that bind more than the whole argument, with that argument.
    fn structured<'p>(&self, parameters: &[&'p Parameter]) -> Vec<(&'p Parameter, Expr)> {
        let is_plain =
            |p: &Parameter| matches!(p.pattern.kind, PatternKind::Bind(_) | PatternKind::Ignore);
        let structured = parameters.iter().filter(|parameter| !is_plain(parameter));
        structured
            .filter_map(|&p| Some((p, self.activation.slots.get(&p.local)?.clone())))
            .collect()
    }

    /// Matches the whole arguments against their patterns.
    pub(super) fn unpack(&mut self, parameters: &[&Parameter], kind: Kind) {
        for (parameter, argument) in self.structured(parameters) {
            let pattern = self.pattern(&parameter.pattern);
            if !is_irrefutable(self.model, &pattern, &argument.ty) {
                self.raise(kind, pattern.span, |_| {
                    formula::matches(&argument, vec![pattern.clone()])
                });
            }
            self.push(Step::Let(formula::definition(pattern, &argument)));
        }
    }

    /// Whether the walk needs names for the whole arguments.
    pub(super) fn needs_whole(&self, parameters: &[&Parameter], is_recursive: bool) -> bool {
        is_recursive
            || parameters
                .iter()
                .any(|p| !is_irrefutable(self.model, &p.pattern, &p.ty))
    }

    pub(super) fn arguments(&self, parameters: &[&Parameter]) -> Vec<Expr> {
        parameters
            .iter()
            .filter_map(|p| self.activation.slots.get(&p.local).cloned())
            .collect()
    }

    /// Walks a clause on behalf of the function that it defines, such as `pre_f`.
    pub(super) fn clause(&mut self, clause: &Derived) -> Expr {
        let owner = self.subject.owner;
        self.subject.owner = clause.function.map_or(owner, Origin::Function);
        let value = self.expr(&clause.expression);
        self.subject.owner = owner;
        value
    }

    /// Walks a function whose arguments are bound, from its measure on. `caller` is there if it
    /// may call itself.
    pub(super) fn function_body(&mut self, function: &Function, caller: Option<Caller>) {
        let measure = match &function.measure {
            Measure::Given(measure) => Some(self.clause(measure)),
            _ => None,
        };
        let Body::Given(body) = &function.body else {
            return;
        };
        let depth = self.callers.len();
        self.callers
            .extend(caller.map(|caller| Caller { measure, ..caller }));
        let value = self.expr(body);
        self.callers.truncate(depth);
        if let Some(post) = &function.post {
            let pattern = self.pattern(&function.result.pattern);
            self.push(Step::Let(formula::definition(pattern, &value)));
            let holds = self.clause(&Derived {
                function: None,
                ..post.clone()
            });
            self.raise(Kind::Postcondition, post.expression.span, |_| holds);
        }
    }

    pub(super) fn lambda(&mut self, e: &Expr, function: &Function) -> Expr {
        self.nested_obligations(function, None);
        match self.quoted(function) {
            Some(function) => self.rebuilt(e, ExprKind::Lambda(function)),
            None => self.opaque_function(function),
        }
    }

    pub(super) fn local_function(&mut self, slot: LocalId, function: &Arc<Function>) {
        let name = self.declare(slot);
        let Some(own_slot) = formula::slot_of(&name) else {
            return;
        };
        match self.quoted(function) {
            Some(quoted) => self.push(Step::Let(LocalDefinition::Function(own_slot, quoted))),
            None => {
                self.forall(vec![formula::type_bind(&name)]);
                self.blame(&name, &Abstraction::Call(function.name.clone()));
            }
        }
        self.local_functions.insert(own_slot, function.clone());
        self.nested_obligations(function, Some(own_slot));
    }

    fn opaque_function(&mut self, function: &Function) -> Expr {
        let ty = self.ty(&Type::Function(function.signature.clone()));
        let cause = Abstraction::Other("this function", function.span);
        self.unknown("function", ty, function.span, &cause)
    }

    /// Whether a nested function reads the state, which may have changed by the time it is called.
    fn outlives_state(&self, function: &Function) -> bool {
        self.follows_state
            && self
                .effects
                .footprint_of(&self.scan(function.nodes()))
                .is_stateful
    }

    fn nested_obligations(&mut self, function: &Function, slot: Option<LocalId>) {
        if !self.is_raising() {
            return;
        }
        let outer_parameters = self.subject.type_parameters.len();
        self.subject.type_parameters.extend(type_choices(function));
        let was_deferred = std::mem::replace(&mut self.subject.entry.is_deferred, true);
        self.aside(|walker| {
            if walker.outlives_state(function) {
                walker.havoc_all(&Abstraction::Other("this function", function.span));
            }
            let parameters: Vec<_> = function.parameters.iter().flatten().collect();
            let whole = walker.needs_whole(&parameters, slot.is_some());
            let binds = walker.parameter_binds(&parameters, whole);
            walker.forall(binds);
            if whole {
                walker.unpack(&parameters, Kind::FunctionPatterns);
            }
            if let Some(pre) = &function.pre {
                let condition = walker.clause(pre);
                walker.assume(condition);
            }
            let caller = slot.map(|slot| Caller::local(slot, walker.arguments(&parameters)));
            walker.function_body(function, caller);
        });
        self.subject.entry.is_deferred = was_deferred;
        self.subject.type_parameters.truncate(outer_parameters);
    }

    /// A nested function over the obligation's locals, unless it depends on the state.
    fn quoted(&mut self, function: &Function) -> Option<Arc<Function>> {
        if self.outlives_state(function) {
            return None;
        }
        let follows_state = std::mem::replace(&mut self.follows_state, false);
        let mut is_exact = true;
        let mut part = |walker: &mut Self, e: &Expr| {
            let (value, path) = walker.aside(|walker| walker.quietly(|walker| walker.expr(e)));
            is_exact &= path.steps.len() == walker.path.steps.len();
            value
        };
        let mut copy = function.clone();
        for parameter in copy
            .parameters
            .iter_mut()
            .flatten()
            .chain([&mut copy.result])
        {
            *parameter = self.quoted_parameter(parameter);
        }
        if let Type::Function(signature) = self.ty(&Type::Function(function.signature.clone())) {
            copy.signature = signature;
        }
        let measure = match &mut copy.measure {
            Measure::Given(measure) => Some(measure),
            _ => None,
        };
        for clause in copy.pre.iter_mut().chain(&mut copy.post).chain(measure) {
            clause.expression = part(self, &clause.expression);
        }
        if let Body::Given(body) = &mut copy.body {
            *body = part(self, body);
        }
        self.follows_state = follows_state;
        is_exact.then(|| Arc::new(copy))
    }

    fn quoted_parameter(&mut self, parameter: &Parameter) -> Parameter {
        let pattern = self.quietly(|walker| walker.pattern(&parameter.pattern));
        let local = match pattern.kind {
            PatternKind::Bind(slot) => slot,
            _ => formula::slot_of(&self.declare(parameter.local)).unwrap_or(parameter.local),
        };
        Parameter {
            pattern,
            ty: self.ty(&parameter.ty),
            local,
        }
    }
}

//! Walks the making of an object: `new`, the initialisers, and the two ends of a constructor.

use super::calls::Call;
use super::definitions::Raiser;
use super::statements::is_undefined;
use super::{Activation, Place, Walker};
use crate::pog::effects::On;
use crate::pog::formula::is_truth;
use crate::pog::{Abstraction, Kind, Origin};
use crate::source::{Span, Symbol};
use crate::types::*;

impl Raiser<'_> {
    /// The initialisers of a class, and its invariants where no constructor establishes them.
    pub(super) fn initialisers(&mut self, class: ModuleId, title: &Symbol) {
        let (model, none) = (self.model, Locals::default());
        let own = model[class].invariants.first().map(|it| it.expression.span);
        self.walk(class, title, Origin::Construction(class), &none, |walker| {
            let variables = model[class].variables.iter().copied().map(Origin::Variable);
            let parts = variables.chain([Origin::Construction(class)]);
            walker.follows_state = true;
            walker.subject.entry.runs = true;
            walker.enter_class(&walker.effects.footprint_of_all(parts), model[class].span);
            walker.static_initialisers(class);
            walker.suppose_statics();
            walker.subject.entry.steps = walker.path.steps.len();
            walker.initialise(class);
            let has_constructor = model.constructors(class).next().is_some();
            let is_concrete = own.is_some() || !model.is_abstract(class);
            if !has_constructor && is_concrete || walker.effects.is_made_bare(class) {
                walker.end_construction(own.unwrap_or(model[class].span));
            }
        });
        if let Some(site) = own {
            self.walk(class, title, Origin::Formula, &none, |walker| {
                walker.first_statics(class, site)
            });
        }
    }
}

impl Walker<'_> {
    /// Walks a variable's initialiser, if it has one.
    fn first_value(&mut self, id: VariableId) -> Option<Expr> {
        let Variable {
            name,
            module,
            initial,
            ..
        } = &self.model[id];
        let initial = initial
            .as_ref()
            .filter(|it| !is_undefined(&it.expression))?;
        let outer = std::mem::replace(
            &mut self.activation,
            Activation::new(*module, &initial.locals),
        );
        let title = std::mem::replace(&mut self.subject.definition, name.clone());
        let value = self.expr(&initial.expression);
        (self.activation, self.subject.definition) = (outer, title);
        Some(value)
    }

    fn static_initialisers(&mut self, class: ModuleId) {
        let (model, origin) = (self.model, self.subject.origin);
        for &id in model[class]
            .variables
            .iter()
            .filter(|&&id| model[id].is_static)
        {
            self.subject.origin = Origin::Variable(id);
            self.aside(|walker| walker.first_value(id));
        }
        self.subject.origin = origin;
    }

    /// Every operation supposes that the static variables meet their invariants, so their first
    /// values must.
    fn first_statics(&mut self, class: ModuleId, site: Span) {
        let model = self.model;
        let reads = &self.effects.footprint(Origin::Invariant(class)).reads;
        let own = model[class].variables.iter().copied();
        for id in own.filter(|id| model[*id].is_static && reads.contains(id)) {
            let Some(value) = self.quietly(|walker| walker.first_value(id)) else {
                return;
            };
            let version = self.named(&model[id].name, model[id].ty.clone(), &value);
            self.path.versions.insert(Place::Variable(id), version);
        }
        let holds = self.static_invariants(class, Quantifier::Forall);
        if !self.path.versions.is_empty() && !is_truth(&holds, true) {
            self.raise(Kind::StateInvariant, site, |_| holds);
        }
    }

    /// Runs what comes before a class's constructor: each superclass's initialisers and default
    /// constructor in turn, and then its own initialisers.
    fn initialise(&mut self, class: ModuleId) {
        let model = self.model;
        self.is_guarded = false;
        for &ancestor in &model[class].lineage {
            self.muted += u32::from(ancestor != class);
            for &id in model[ancestor]
                .variables
                .iter()
                .filter(|&&id| !model[id].is_static)
            {
                if let Some(value) = self.first_value(id) {
                    self.set(Place::Variable(id), &value);
                }
            }
            self.muted -= u32::from(ancestor != class);
            if let Some(id) = model
                .default_constructor(ancestor)
                .filter(|_| ancestor != class)
            {
                let call = Call::of_constructor(id, None, Vec::new(), model[id].name_span);
                self.by_contract(&call, &self.own_object(call.site), model[id].name.clone());
            }
        }
    }

    /// A constructor starts from the initialisers' values, unless other code can come before it.
    pub(super) fn begin_construction(&mut self, id: OperationId) {
        let (model, class) = (self.model, self.model[id].module);
        let has_one_parent = |heir: ModuleId| heir == class || model[heir].superclasses.len() == 1;
        let comes_first = model.subclasses(class).into_iter().all(has_one_parent)
            && !self.effects.is_called(Routine::Operation(id));
        self.is_guarded = false;
        if comes_first {
            self.suppose_statics();
        }
        self.subject.entry.steps = self.path.steps.len();
        if comes_first {
            self.quietly(|walker| walker.initialise(class));
        }
    }

    /// The object must now meet the invariants of its own class; a subclass establishes its own.
    pub(super) fn end_construction(&mut self, site: Span) {
        let class = self.subject.module;
        let is_own = |walker: &Self, owner, _: &Snippet| walker.model.is_subclass(class, owner);
        let holds = self.object_invariants(None, Quantifier::Forall, is_own);
        if !is_truth(&holds, true) {
            self.raise(Kind::StateInvariant, site, |_| holds);
        }
    }

    /// `new`.
    pub(super) fn construct(
        &mut self,
        e: &Expr,
        class: ModuleId,
        constructor: Option<OperationId>,
        arguments: &[Expr],
    ) -> Expr {
        let model = self.model;
        let arguments = self.exprs(arguments);
        let cause = Abstraction::Call(model[class].name.clone());
        let ancestors = model[class]
            .lineage
            .iter()
            .filter(|&&ancestor| ancestor != class);
        let defaults = ancestors.filter_map(|&ancestor| model.default_constructor(ancestor));
        for id in defaults
            .chain(constructor)
            .filter(|&id| model[id].contract.pre.is_some())
        {
            self.raise(Kind::OperationPrecondition, e.span, |walker| {
                let contract = &model[id].contract;
                let pre = walker
                    .effects
                    .footprint_of(&walker.scan(contract.pre.iter().map(Node::from)));
                let object = pre.is_stateful.then(|| {
                    let before = [Origin::Construction(class)];
                    walker.havoc(&walker.effects.footprint_on(before, On::New), &cause);
                    walker.unknown("made", Type::Class(class), e.span, &cause)
                });
                let call = Call::of_constructor(id, object, arguments.clone(), e.span);
                walker.within(&call, call.targets[0], |w| w.required(contract, e.span))
            });
        }
        let value = self.rebuilt(
            e,
            ExprKind::New {
                class,
                constructor,
                arguments,
            },
        );
        let parts = [Origin::Construction(class)]
            .into_iter()
            .chain(constructor.map(Origin::Operation));
        let footprint = self.effects.footprint_on(parts, On::New);
        self.opaque_call(&value, &footprint, model[class].name.clone())
    }
}

impl Call {
    fn of_constructor(
        id: OperationId,
        receiver: Option<Expr>,
        arguments: Vec<Expr>,
        site: Span,
    ) -> Call {
        Call {
            site,
            targets: vec![Routine::Operation(id)],
            receiver,
            type_arguments: Vec::new(),
            arguments,
        }
    }
}

//! The invariants of types, states and objects, as goals and as hypotheses.

use std::collections::BTreeSet;

use super::calls::Call;
use super::heap::is_one_name;
use super::{Activation, Place, Walker, mentions};
use crate::pog::Origin;
use crate::pog::formula::{self, all};
use crate::source::Span;
use crate::types::*;

/// How many other objects' invariants one obligation supposes.
const MAX_VISITED: usize = 3;

impl Walker<'_> {
    /// A record or the value of an alias meets its type's own invariant.
    pub(super) fn meets_invariant(&mut self, id: TypeId, value: &Expr) -> Expr {
        match self.model[id].invariant {
            Some(invariant) => self.unfolded(invariant, std::slice::from_ref(value), value.span),
            None => formula::truth(true, value.span),
        }
    }

    /// The body of a predicate on some arguments.
    pub(super) fn unfolded(
        &mut self,
        predicate: FunctionId,
        arguments: &[Expr],
        site: Span,
    ) -> Expr {
        let Body::Given(body) = &self.model[predicate].body else {
            return Expr::new(ExprKind::Invalid, Type::Bool, site);
        };
        let target = Routine::Function(predicate);
        let call = Call {
            site,
            targets: vec![target],
            receiver: None,
            type_arguments: Vec::new(),
            arguments: arguments.to_vec(),
        };
        self.closed(Quantifier::Forall, |walker| {
            walker.within(&call, target, |w| w.expr(body))
        })
    }

    /// Says that the invariants hold: those of `self` and the state if a write has checked them
    /// since it was last said, and those of the other objects that have been looked into.
    pub(super) fn state_invariants(&mut self) {
        if std::mem::take(&mut self.path.is_unstated) {
            let is_changed =
                |place: &Place| matches!(place, Place::Variable(id) if self.has_changed(*id));
            let changed = Vec::from_iter(self.path.versions.keys().copied().filter(is_changed));
            self.suppose_enforced(&changed);
        }
        for object in std::mem::take(&mut self.path.visited) {
            let holds = self.object_invariants(Some(&object), Quantifier::Exists, |_, _, _| true);
            self.assume(holds);
        }
    }

    /// Notes that some variables of an object are read, so that its invariants may matter.
    pub(super) fn visit(&mut self, object: &Expr, reads: &BTreeSet<VariableId>) {
        let is_telling = |ty: &Type| match *ty {
            Type::Class(class) if self.effects.is_always_valid(class) => !self
                .effects
                .footprint(Origin::Invariant(class))
                .reads
                .is_disjoint(reads),
            _ => false,
        };
        let visited = &self.path.visited;
        if self.model.members(&object.ty).iter().all(is_telling)
            && !self.is_self(object)
            && !visited.iter().any(|other| is_one_name(other, object))
        {
            let excess = (visited.len() + 1).saturating_sub(MAX_VISITED);
            self.path.visited.drain(..excess);
            self.path.visited.push(object.clone());
        }
    }

    /// The invariants of a class that speak of static variables alone.
    pub(super) fn static_invariants(&mut self, class: ModuleId, quantifier: Quantifier) -> Expr {
        let model = self.model;
        let wanted = model[class]
            .invariants
            .iter()
            .filter(|it| it.is_static(model));
        let conditions = Vec::from_iter(wanted.map(|it| self.snippet(class, it, None, quantifier)));
        all(conditions, model[class].span)
    }

    /// Supposes that the static variables meet their invariants on entry.
    pub(super) fn suppose_statics(&mut self) {
        let bound = self.subject.entry.state.iter();
        let variables = bound.map(|(id, _)| &self.model[*id]);
        for class in BTreeSet::from_iter(variables.filter(|it| it.is_static).map(|it| it.module)) {
            let holds = self.static_invariants(class, Quantifier::Exists);
            self.assume(holds);
        }
    }

    /// Whether the walk has bound a static variable of a class.
    pub(super) fn has_statics_of(&self, class: ModuleId) -> bool {
        let mut bound = self
            .subject
            .entry
            .state
            .iter()
            .map(|(id, _)| &self.model[*id]);
        bound.any(|variable| variable.is_static && variable.module == class)
    }

    /// What must hold after some places are written.
    pub(super) fn invariants_over(&mut self, places: &[Place], span: Span) -> Expr {
        let states = self.states_over(places, span);
        let own = self
            .is_in_self(places)
            .then(|| self.object_invariants(None, Quantifier::Forall, |_, _, _| true));
        all(states.into_iter().chain(own), span)
    }

    /// Supposes what holds after some places have been written. An invariant that reads another
    /// object or a static variable need not, as nothing checks it when those change.
    pub(super) fn suppose_enforced(&mut self, places: &[Place]) {
        let span = self.model[self.subject.module].span;
        let mut invariants = self.states_over(places, span);
        if self.is_guarded && self.is_in_self(places) {
            invariants.push(self.object_invariants(
                None,
                Quantifier::Exists,
                Walker::is_self_contained,
            ));
        }
        let versions = places
            .iter()
            .filter_map(|place| self.path.versions.get(place));
        let written = Vec::from_iter(versions.filter_map(formula::slot_of));
        for holds in invariants {
            let topics =
                Vec::from_iter(mentions((&holds).into()).filter(|slot| written.contains(slot)));
            if !topics.is_empty() {
                self.remark(holds, topics);
            }
        }
    }

    fn is_in_self(&self, places: &[Place]) -> bool {
        let is_kept = |place: &Place| match place {
            Place::Variable(id) => {
                !self.model[*id].is_static && self.path.versions.contains_key(place)
            }
            _ => false,
        };
        self.subject.entry.receiver.is_some() && places.iter().any(is_kept)
    }

    pub(super) fn states_over(&mut self, places: &[Place], span: Span) -> Vec<Expr> {
        let model = self.model;
        let mut invariants = Vec::new();
        let owners = places.iter().filter_map(|place| match place {
            Place::Variable(id) => Some(model[*id].module),
            _ => None,
        });
        for module in BTreeSet::from_iter(owners).into_iter().map(|id| &model[id]) {
            let Some(state) = &module.state else { continue };
            let version = |&id| self.path.versions.get(&Place::Variable(id)).cloned();
            if let Some(fields) = module.variables.iter().map(version).collect() {
                let record = Expr::new(
                    ExprKind::Record(state.record, fields),
                    Type::Maximal(state.record),
                    span,
                );
                invariants.push(self.meets_invariant(state.record, &record));
            }
        }
        invariants
    }

    fn is_self_contained(&self, class: ModuleId, invariant: &Snippet) -> bool {
        self.effects.is_self_contained(self.model, class, invariant)
    }

    /// The invariants of an object, or else of `self`, whichever class it may be of.
    pub(super) fn object_invariants(
        &mut self,
        object: Option<&Expr>,
        quantifier: Quantifier,
        is_wanted: impl Fn(&Self, ModuleId, &Snippet) -> bool,
    ) -> Expr {
        let model = self.model;
        let own = || self.own_object(model[self.subject.module].span);
        let whole = object.cloned().unwrap_or_else(own);
        let mut conditions = Vec::new();
        for class in classes_with_invariants(model, &whole.ty) {
            let wanted: Vec<_> = model[class]
                .invariants
                .iter()
                .filter(|i| is_wanted(self, class, i))
                .collect();
            let holds = all(
                wanted
                    .into_iter()
                    .map(|i| self.snippet(class, i, object, quantifier))
                    .collect::<Vec<_>>(),
                whole.span,
            );
            conditions.push(match model.is_subtype(&whole.ty, &Type::Class(class)) {
                true => holds,
                false => formula::implies(&formula::is_of_class(&whole, class), &holds),
            });
        }
        all(conditions, whole.span)
    }

    /// A condition of a class, on an object or else on `self`.
    pub(super) fn snippet(
        &mut self,
        class: ModuleId,
        snippet: &Snippet,
        object: Option<&Expr>,
        quantifier: Quantifier,
    ) -> Expr {
        let activation = Activation {
            receiver: object.cloned(),
            ..Activation::new(class, &snippet.locals)
        };
        // A call in an invariant must not lead back to stating the invariant.
        let is_guarded = std::mem::replace(&mut self.is_guarded, false);
        let holds = self.closed(quantifier, |w| {
            w.activated(activation, |w| w.expr(&snippet.expression))
        });
        self.is_guarded = is_guarded;
        holds
    }
}

/// Those that an object of a type may be of.
fn classes_with_invariants(model: &Model, ty: &Type) -> BTreeSet<ModuleId> {
    let heirs = model
        .members(ty)
        .into_iter()
        .flat_map(|member| match member {
            Type::Class(known) => &model[known].heirs[..],
            _ => &[],
        });
    let classes = heirs.flat_map(|&heir| model[heir].lineage.iter().copied());
    classes
        .filter(|&class| !model[class].invariants.is_empty())
        .collect()
}

//! Reads variables, and keeps their versions.

use std::collections::BTreeSet;

use std::sync::Arc;

use super::{Path, Place, Walker};
use crate::pog::effects::{Footprint, Scan};
use crate::pog::formula::{self, pattern_of, slot_of};
use crate::pog::{Abstraction, Origin};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    /// Binds for the variables that a footprint touches, and for `self` if there is one. They
    /// become the places' first versions.
    pub(super) fn state_binds(
        &mut self,
        footprint: &Footprint,
        has_self: bool,
        span: Span,
    ) -> Vec<Bind> {
        let (model, class) = (self.model, self.subject.module);
        let mut touched = &footprint.reads | &footprint.writes;
        let mut binds = Vec::new();
        let heirs = model.subclasses(class);
        let statics = footprint.writes.iter().filter(|&&id| model[id].is_static);
        let mut checked = Vec::from_iter(statics.map(|&id| model[id].module));
        if has_self {
            let object = self.fresh("self", Type::Class(class), span);
            self.subject.entry.receiver = slot_of(&object);
            binds.push(formula::type_bind(&object));
            checked.extend(&heirs);
        }
        for class in checked {
            touched.extend(&self.effects.footprint(Origin::Invariant(class)).reads);
        }
        let is_in_self = |id: VariableId| {
            heirs
                .iter()
                .any(|&heir| model.is_subclass(heir, model[id].module))
        };
        for module in BTreeSet::from_iter(touched.iter().map(|&id| model[id].module)) {
            let variables = model[module].variables.iter().copied();
            match &model[module].state {
                Some(state) if variables.clone().any(|id| touched.contains(&id)) => {
                    let fields = variables
                        .map(|id| pattern_of(&self.first_version(id)))
                        .collect();
                    let pattern = Pattern {
                        kind: PatternKind::Record(state.record, fields),
                        span,
                    };
                    binds.push(Bind {
                        patterns: vec![pattern],
                        domain: Domain::Type(Type::Named(state.record)),
                    });
                }
                _ => {
                    let is_bound = |id: &VariableId| {
                        touched.contains(id)
                            && (model[*id].is_static || has_self && is_in_self(*id))
                    };
                    binds.extend(
                        variables
                            .filter(is_bound)
                            .map(|id| formula::type_bind(&self.first_version(id))),
                    );
                }
            }
        }
        self.first_versions = self.path.versions.clone();
        binds
    }

    fn first_version(&mut self, id: VariableId) -> Expr {
        let Variable { name, ty, span, .. } = &self.model[id];
        let local = self.fresh(name, ty.clone(), *span);
        self.subject
            .entry
            .state
            .extend(slot_of(&local).map(|slot| (id, slot)));
        self.path
            .versions
            .insert(Place::Variable(id), local.clone());
        local
    }

    /// A local for a place's next version, which becomes its present one. Nothing binds it yet.
    pub(super) fn next_version(&mut self, place: Place) -> Option<Expr> {
        let (name, ty, span) = self.describe(place)?;
        let local = self.fresh(&name, ty, span);
        self.path.versions.insert(place, local.clone());
        Some(local)
    }

    /// A place's name and declared type, if this walk keeps versions of it.
    pub(super) fn describe(&self, place: Place) -> Option<(String, Type, Span)> {
        if let Place::Heap(id) = place {
            let Variable {
                name,
                ty,
                span,
                module,
                ..
            } = &self.model[id];
            let signature = Signature {
                parameters: vec![Type::Class(*module)],
                result: ty.clone(),
                total: true,
            };
            return Some((
                format!("{name}_of"),
                Type::Function(Arc::new(signature)),
                *span,
            ));
        }
        let local = &self.locals[slot_of(self.path.versions.get(&place)?)?.index()];
        Some((local.name.to_string(), local.ty.clone(), local.scope))
    }

    /// The place that a `Local` or `Variable` node of the code being walked names.
    pub(super) fn place_of(&self, e: &Expr) -> Option<Place> {
        match e.kind {
            ExprKind::Local(slot) => self.local_place(slot),
            ExprKind::Variable(id) => Some(Place::Variable(id)),
            _ => None,
        }
    }

    fn local_place(&self, slot: LocalId) -> Option<Place> {
        let place = Place::Local(slot_of(self.activation.slots.get(&slot)?)?);
        self.path.versions.contains_key(&place).then_some(place)
    }

    pub(super) fn has_versions_of(&self, other: &Path) -> bool {
        let is_kept = |(place, version): (&Place, &Expr)| match self.path.versions.get(place) {
            Some(present) => present.is_same(version),
            None => matches!(place, Place::Local(_)),
        };
        other.versions.iter().all(is_kept)
    }

    pub(super) fn read_local(&mut self, slot: LocalId, e: &Expr) -> Expr {
        let version = self
            .local_place(slot)
            .map(|place| &self.path.versions[&place]);
        match version.or(self.activation.slots.get(&slot)) {
            Some(value) => at(value, e.span),
            None => self.rebuilt(e, ExprKind::Invalid),
        }
    }

    pub(super) fn read_variable(&mut self, id: VariableId, e: &Expr) -> Expr {
        self.variable(
            id,
            self.activation.receiver.clone(),
            &self.path.versions.clone(),
            e.span,
        )
    }

    pub(super) fn read_old(&mut self, id: VariableId, e: &Expr) -> Expr {
        self.variable(
            id,
            self.activation.receiver.clone(),
            &self.activation.old.clone(),
            e.span,
        )
    }

    /// The object that the code being walked runs on.
    pub(super) fn receiver(&self, span: Span) -> Expr {
        match &self.activation.receiver {
            Some(object) => at(object, span),
            None => self.own_object(span),
        }
    }

    /// A function or an operation by name, on the object that the code runs on.
    pub(super) fn routine(&mut self, e: &Expr) -> Expr {
        let member = self.member(e);
        let (name, needs_object) = match e.kind {
            ExprKind::Function { id, dispatched, .. } => (&self.model[id].name, dispatched),
            ExprKind::Operation { id, .. } => (&self.model[id].name, !self.model[id].is_static),
            _ => return member,
        };
        match self.activation.receiver.clone().filter(|_| needs_object) {
            Some(object) => {
                let choices = vec![Selection::Member(self.activation.module, member)];
                self.rebuilt(
                    e,
                    ExprKind::Field(
                        object,
                        Box::new(Selector {
                            name: name.clone(),
                            choices,
                        }),
                    ),
                )
            }
            None => member,
        }
    }

    fn member(&self, e: &Expr) -> Expr {
        match &e.kind {
            ExprKind::Function {
                id,
                type_arguments,
                dispatched,
            } => self.rebuilt(
                e,
                ExprKind::Function {
                    id: *id,
                    type_arguments: self.types(type_arguments),
                    dispatched: *dispatched,
                },
            ),
            _ => e.clone(),
        }
    }

    pub(super) fn field(&mut self, e: &Expr, base: &Expr, selector: &Selector) -> Expr {
        let is_old = crate::eval::is_of_old(base);
        let base = self.expr(base);
        if let (Some(fields), [Selection::Field(_, index)]) =
            (named_fields(&base), &*selector.choices)
        {
            return self.retyped(&at(&fields[*index], e.span), &self.ty(&e.ty));
        }
        let variables = selector.variables();
        if is_old && !variables.is_empty() {
            return match (&*variables, self.follows_state) {
                ([id], true) => {
                    self.variable(*id, Some(base), &self.activation.old.clone(), e.span)
                }
                _ => self.unknown(
                    "earlier",
                    self.ty(&e.ty),
                    e.span,
                    &Abstraction::Other("the old state", e.span),
                ),
            };
        }
        if let ([id], 1) = (&*variables, selector.choices.len()) {
            self.visit(&base, &[*id].into());
            let value = self.variable(*id, Some(base), &self.path.versions.clone(), e.span);
            return self.retyped(&value, &e.ty);
        }
        if self.follows_state && variables.iter().any(|&id| self.has_changed(id)) {
            return self.volatile(e);
        }
        let choice = |choice: &Selection| match choice {
            Selection::Member(class, member) => Selection::Member(*class, self.member(member)),
            field => field.clone(),
        };
        let choices = selector.choices.iter().map(choice).collect();
        self.rebuilt(
            e,
            ExprKind::Field(
                base,
                Box::new(Selector {
                    name: selector.name.clone(),
                    choices,
                }),
            ),
        )
    }

    /// A value that may be another at each reading, such as `time`.
    pub(super) fn volatile(&mut self, e: &Expr) -> Expr {
        match self.follows_state {
            true => self.unknown(
                "reading",
                self.ty(&e.ty),
                e.span,
                &Abstraction::Other("this reading", e.span),
            ),
            false => e.clone(),
        }
    }

    /// The places that some scanned code can write.
    pub(super) fn written(&self, scan: &Scan) -> Vec<Place> {
        let mut places = self.places_of(&self.effects.footprint_of(scan));
        let assigned = scan.assigned.iter();
        places.extend(assigned.filter_map(|&slot| self.local_place(slot)));
        if scan.assigns_all {
            let all = self.path.versions.keys();
            places.extend(all.filter(|place| matches!(place, Place::Local(_))));
        }
        places.sort();
        places.dedup();
        places
    }

    /// The places that the code being walked changes by some writes.
    pub(super) fn places_of(&self, footprint: &Footprint) -> Vec<Place> {
        let shared = match self.activation.receiver {
            Some(_) => &footprint.writes,
            None => &footprint.foreign_writes,
        };
        let heaps = shared.iter().filter(|&&id| !self.model[id].is_static);
        let variables = footprint.writes.iter().copied().map(Place::Variable);
        variables.chain(heaps.copied().map(Place::Heap)).collect()
    }

    /// Forgets what some scanned code can write, and tells whether there was anything.
    pub(super) fn havoc_writes(&mut self, scan: &Scan, cause: &Abstraction) -> bool {
        let places = self.written(scan);
        self.havoc_places(&places, cause);
        !places.is_empty()
    }

    pub(super) fn havoc(&mut self, footprint: &Footprint, cause: &Abstraction) {
        self.havoc_places(&self.places_of(footprint), cause);
    }

    pub(super) fn havoc_all(&mut self, cause: &Abstraction) {
        let mut all = Footprint::default();
        all.writes
            .extend((0..self.model.variables.len() as u32).map(VariableId));
        all.foreign_writes = all.writes.clone();
        self.havoc(&all, cause);
    }

    /// Gives places versions of which only their types and the invariants are known.
    pub(super) fn havoc_places(&mut self, places: &[Place], cause: &Abstraction) {
        self.forget(places, cause);
        self.suppose_enforced(places);
    }

    /// Gives places versions of which only their types are known.
    pub(super) fn forget(&mut self, places: &[Place], cause: &Abstraction) {
        let versions = places.iter().filter_map(|&place| self.next_version(place));
        let versions: Vec<Expr> = versions.collect();
        versions
            .iter()
            .for_each(|version| self.blame(version, cause));
        self.forall(versions.iter().map(formula::type_bind).collect());
    }
}

/// A name as it is used at another place. Other values keep their own spans.
pub(super) fn at(value: &Expr, span: Span) -> Expr {
    match value.kind {
        ExprKind::Local(_) => Expr::new(value.kind.clone(), value.ty.clone(), span),
        _ => value.clone(),
    }
}

/// The fields of a record that only gathers some locals, as the state does for its invariant.
pub(super) fn named_fields(record: &Expr) -> Option<&[Expr]> {
    let (ExprKind::Record(_, fields), Type::Maximal(_)) = (&record.kind, &record.ty) else {
        return None;
    };
    fields
        .iter()
        .all(|field| slot_of(field).is_some())
        .then_some(fields)
}

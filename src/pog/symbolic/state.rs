//! Reads variables, and keeps their versions.

use std::sync::Arc;

use super::{Path, Place, Versions, Walker};
use crate::pog::Abstraction;
use crate::pog::effects::{Footprint, Scan};
use crate::pog::formula::{self, pattern_of, slot_of};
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
        if has_self {
            let object = self.fresh("self", Type::Class(class), span);
            self.subject.entry.receiver = slot_of(&object);
            binds.push(formula::type_bind(&object));
            for heir in model.subclasses(class) {
                touched.extend(
                    &self
                        .effects
                        .footprint(crate::pog::Origin::Invariant(heir))
                        .reads,
                );
            }
        }
        let heirs = model.subclasses(class);
        let is_in_self = |id: VariableId| {
            heirs
                .iter()
                .any(|&heir| model.is_subclass(heir, model[id].module))
        };
        for module in model.module_ids() {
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

    /// A variable of an object, or else of `self`, in some versions.
    pub(super) fn variable(
        &mut self,
        id: VariableId,
        object: Option<Expr>,
        versions: &Versions,
        span: Span,
    ) -> Expr {
        let Variable {
            name,
            ty,
            module,
            is_static,
            ..
        } = &self.model[id];
        let plain = Expr::new(ExprKind::Variable(id), ty.clone(), span);
        let Some(object) = object.filter(|object| !is_static && !self.is_self(object)) else {
            return versions
                .get(&Place::Variable(id))
                .map_or(plain, |version| at(version, span));
        };
        let kind = match versions.get(&Place::Heap(id)) {
            Some(heap) => ExprKind::Apply(heap.clone(), vec![object]),
            None => ExprKind::Field(
                object,
                Box::new(Selector {
                    name: name.clone(),
                    choices: vec![Selection::Member(*module, plain)],
                }),
            ),
        };
        Expr::new(kind, ty.clone(), span)
    }

    pub(super) fn is_self(&self, object: &Expr) -> bool {
        matches!(object.kind, ExprKind::SelfObject)
            || slot_of(object).is_some_and(|slot| Some(slot) == self.subject.entry.receiver)
    }

    /// The object that the code being walked runs on.
    pub(super) fn receiver(&self, span: Span) -> Expr {
        match &self.activation.receiver {
            Some(object) => at(object, span),
            None => {
                let kind = self
                    .subject
                    .entry
                    .receiver
                    .map_or(ExprKind::SelfObject, ExprKind::Local);
                Expr::new(kind, Type::Class(self.subject.module), span)
            }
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
        let variables = variables_of(selector);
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
            let value = self.variable(*id, Some(base), &self.path.versions.clone(), e.span);
            return self.retyped(&value, &e.ty);
        }
        let may_have_changed = |&id: &VariableId| {
            self.path.versions.contains_key(&Place::Heap(id)) || self.model[id].is_static
        };
        if self.follows_state && variables.iter().any(may_have_changed) {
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
        let footprint = self.effects.footprint_of(scan);
        let locals = scan
            .assigned
            .iter()
            .filter_map(|&slot| self.local_place(slot));
        locals
            .chain(footprint.writes.into_iter().map(Place::Variable))
            .collect()
    }

    /// Forgets what some scanned code can write, and tells whether there was anything.
    pub(super) fn havoc_writes(&mut self, scan: &Scan, cause: &Abstraction) -> bool {
        let places = self.written(scan);
        self.havoc_places(&places, cause);
        !places.is_empty()
    }

    pub(super) fn havoc(&mut self, footprint: &Footprint, cause: &Abstraction) {
        let places: Vec<Place> = footprint
            .writes
            .iter()
            .map(|&id| Place::Variable(id))
            .collect();
        self.havoc_places(&places, cause);
    }

    pub(super) fn havoc_all(&mut self, cause: &Abstraction) {
        let ids = (0..self.model.variables.len() as u32).map(VariableId);
        self.havoc_places(&ids.map(Place::Variable).collect::<Vec<_>>(), cause);
    }

    /// Gives places versions of which only their types and the invariants are known.
    pub(super) fn havoc_places(&mut self, places: &[Place], cause: &Abstraction) {
        self.forget(places, cause);
        let kept = self.enforced_over(places, self.model[self.subject.module].span);
        self.assume(kept);
    }

    /// Gives places versions of which only their types are known.
    pub(super) fn forget(&mut self, places: &[Place], cause: &Abstraction) {
        let mut places = places.to_vec();
        places.sort();
        places.dedup();
        let heaps = places.iter().filter_map(|place| match place {
            Place::Variable(id) if !self.model[*id].is_static => Some(Place::Heap(*id)),
            _ => None,
        });
        let heaps: Vec<Place> = heaps.collect();
        let versions: Vec<Expr> = places
            .iter()
            .chain(&heaps)
            .filter_map(|&place| self.next_version(place))
            .collect();
        versions
            .iter()
            .for_each(|version| self.blame(version, cause));
        self.forall(versions.iter().map(formula::type_bind).collect());
    }
}

/// The instance variables that a selector may read.
pub(super) fn variables_of(selector: &Selector) -> Vec<VariableId> {
    let variable = |member: &Expr| match member.kind {
        ExprKind::Variable(id) => Some(id),
        _ => None,
    };
    selector.members().filter_map(variable).collect()
}

/// A name as it is used at another place. Other values keep their own spans.
fn at(value: &Expr, span: Span) -> Expr {
    match value.kind {
        ExprKind::Local(_) => Expr::new(value.kind.clone(), value.ty.clone(), span),
        _ => value.clone(),
    }
}

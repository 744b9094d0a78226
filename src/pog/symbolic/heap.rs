//! The variables of other objects, any of which may be `self` or each other under another name.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::state::at;
use super::{Place, Versions, Walker, mentions};
use crate::pog::effects::Footprint;
use crate::pog::formula::{implies, relation, slot_of};
use crate::pog::{Abstraction, Obligation, Step};
use crate::source::Span;
use crate::types::*;

/// How many writes to one variable of other objects are remembered.
const MAX_PATCHES: usize = 4;
/// The most nodes in an object's expression that is repeated in order to tell which object it is.
const SMALL_OBJECT: usize = 40;

/// A heap that is as it was but for one object. No step binds it: reads look through it.
#[derive(Clone)]
pub(super) struct Patch {
    object: Expr,
    value: Expr,
    before: Option<Expr>,
}

impl Walker<'_> {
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
        let own = versions.get(&Place::Variable(id));
        let Some(mut object) = object.filter(|object| !is_static && !self.is_self(object)) else {
            return own.map_or(plain, |version| at(version, span));
        };
        let (mut writes, heap) = self.patches_over(versions.get(&Place::Heap(id)));
        if let Some(own) = own.filter(|own| !self.is_first(id, own)) {
            writes.insert(0, (self.own_object(span), own.clone()));
        }
        writes.retain(|(written, _)| self.model.may_overlap(&written.ty, &object.ty));
        if !writes.is_empty()
            && Node::from(&object)
                .descendants()
                .nth(SMALL_OBJECT)
                .is_some()
        {
            object = self.stable("object", &object);
        }
        let unwritten = match heap {
            Some(heap) => ExprKind::Apply(heap, vec![object.clone()]),
            None => {
                let choices = vec![Selection::Member(*module, plain)];
                let name = name.clone();
                ExprKind::Field(object.clone(), Box::new(Selector { name, choices }))
            }
        };
        let unwritten = Expr::new(unwritten, ty.clone(), span);
        writes
            .iter()
            .rev()
            .fold(unwritten, |otherwise, (written, value)| {
                self.by_identity(id, [&object, written], value, otherwise)
            })
    }

    /// The objects that patches have written with their values, latest first, and what lies below.
    fn patches_over(&self, heap: Option<&Expr>) -> (Vec<(Expr, Expr)>, Option<Expr>) {
        let (mut writes, mut heap) = (Vec::new(), heap);
        while let Some(patch) = heap.and_then(|heap| self.patches.get(&slot_of(heap)?)) {
            writes.push((patch.object.clone(), patch.value.clone()));
            heap = patch.before.as_ref();
        }
        (writes, heap.cloned())
    }

    /// One value of a variable if two objects are the same, and another if they are not.
    fn by_identity(
        &self,
        id: VariableId,
        objects: [&Expr; 2],
        then: &Expr,
        otherwise: Expr,
    ) -> Expr {
        let Variable { ty, module, .. } = &self.model[id];
        if is_one_name(objects[0], objects[1]) {
            return then.clone();
        }
        let [a, b] = objects.map(|object| self.retyped(object, &Type::Class(*module)));
        let span = otherwise.span;
        let kind = ExprKind::If {
            condition: relation(&a, BinaryOp::Eq, &b),
            then: then.clone(),
            otherwise,
        };
        Expr::new(kind, ty.clone(), span)
    }

    /// Writes a variable of an object.
    pub(super) fn set_of(&mut self, object: &Expr, id: VariableId, value: &Expr) {
        let Variable { name, ty, .. } = &self.model[id];
        let object = self.stable("object", object);
        let value = self.stable(name, value);
        let value = match value.ty == *ty {
            true => value,
            false => self.named(name, ty.clone(), &value),
        };
        let own = self.path.versions.get(&Place::Variable(id)).cloned();
        if let Some(own) = own.filter(|_| self.may_be_self(&object)) {
            let objects = [&object, &self.own_object(object.span)];
            self.set(
                Place::Variable(id),
                &self.by_identity(id, objects, &value, own),
            );
        }
        let heap = Place::Heap(id);
        if self.patches_over(self.path.versions.get(&heap)).0.len() == MAX_PATCHES {
            self.forget(
                &[heap],
                &Abstraction::Other("the sharing of objects", value.span),
            );
        }
        let before = self.path.versions.get(&heap).cloned();
        let slot = self.next_version(heap).as_ref().and_then(slot_of);
        self.patches.extend(slot.map(|slot| {
            (
                slot,
                Patch {
                    object,
                    value,
                    before,
                },
            )
        }));
    }

    /// Forgets what a call on an object, or else on `self`, can write.
    pub(super) fn havoc_on(
        &mut self,
        object: Option<&Expr>,
        footprint: &Footprint,
        cause: &Abstraction,
    ) {
        let Some(object) = object else {
            return self.havoc(footprint, cause);
        };
        let foreign = Footprint {
            writes: footprint.foreign_writes.clone(),
            ..footprint.clone()
        };
        self.forget(&self.places_of(&foreign), cause);
        for &id in footprint.writes.difference(&foreign.writes) {
            let Variable { name, ty, span, .. } = &self.model[id];
            let value = self.unknown(name, ty.clone(), *span, cause);
            self.set_of(object, id, &value);
        }
        self.suppose_enforced(&self.places_of(footprint));
    }

    /// Where an obligation reads a variable both of `self` and of an input that may be `self`,
    /// says that they then agree on entry.
    pub(super) fn link_aliases(&self, obligation: &mut Obligation) {
        let Some(inputs) = obligation.steps.first().filter(|_| obligation.entry.runs) else {
            return;
        };
        let inputs = inputs.bound();
        let used = FxHashSet::from_iter(obligation.nodes().flat_map(mentions));
        let mut seen = FxHashSet::default();
        let link = |read: &Expr| {
            let ExprKind::Field(object, selector) = &read.kind else {
                return None;
            };
            let ([id], 1) = (&*selector.variables(), selector.choices.len()) else {
                return None;
            };
            let own = self.first_versions.get(&Place::Variable(*id))?;
            let object = object.unchecked();
            let input = slot_of(object).filter(|slot| inputs.contains(slot))?;
            let is_needed = self.may_be_self(object)
                && used.contains(&slot_of(own)?)
                && seen.insert((input, *id));
            let is_self = relation(object, BinaryOp::Eq, &self.own_object(read.span));
            is_needed.then(|| {
                Arc::new(Step::Assume(implies(
                    &is_self,
                    &relation(read, BinaryOp::Eq, own),
                )))
            })
        };
        let links = Vec::from_iter(
            obligation
                .nodes()
                .flat_map(Node::expressions)
                .filter_map(link),
        );
        let at = obligation.entry.steps.max(1);
        obligation.steps.splice(at..at, links);
    }

    /// Whether a variable of some object may no longer be as it was on entry.
    pub(super) fn has_changed(&self, id: VariableId) -> bool {
        let own = self.path.versions.get(&Place::Variable(id));
        self.path.versions.contains_key(&Place::Heap(id))
            || own.is_some_and(|own| !self.is_first(id, own))
    }

    fn is_first(&self, id: VariableId, version: &Expr) -> bool {
        let first = self.first_versions.get(&Place::Variable(id));
        first.is_some_and(|first| first.is_same(version))
    }

    pub(super) fn is_self(&self, object: &Expr) -> bool {
        matches!(object.kind, ExprKind::SelfObject)
            || slot_of(object).is_some_and(|slot| Some(slot) == self.subject.entry.receiver)
    }

    pub(super) fn may_be_self(&self, object: &Expr) -> bool {
        let own = Type::Class(self.subject.module);
        self.subject.entry.receiver.is_some() && self.model.may_overlap(&object.ty, &own)
    }

    /// `self`, whichever callee is being walked.
    pub(super) fn own_object(&self, span: Span) -> Expr {
        let receiver = self.subject.entry.receiver;
        let kind = receiver.map_or(ExprKind::SelfObject, ExprKind::Local);
        Expr::new(kind, Type::Class(self.subject.module), span)
    }
}

/// Whether two expressions are the same local, and so the same object.
pub(super) fn is_one_name(a: &Expr, b: &Expr) -> bool {
    slot_of(a.unchecked()).is_some_and(|slot| Some(slot) == slot_of(b.unchecked()))
}

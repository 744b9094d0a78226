//! Walks assignments: each makes a new version of the variable at the root of its designator.

use std::collections::BTreeSet;

use super::designators::{Location, Part, Root};
use super::heap::is_one_name;

use super::{Place, Walker};
use crate::pog::effects::Scan;
use crate::pog::formula::*;
use crate::pog::{Abstraction, Kind, Step};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    /// One assignment, or those of an `atomic` statement.
    pub(super) fn assign(&mut self, assignments: &[Assignment], site: Span) {
        let evaluate = |it: &Assignment| (self.expr(&it.value), self.locate(&it.target, true));
        let (values, locations): (Vec<_>, Vec<_>) = assignments.iter().map(evaluate).unzip();
        let known = self.closed(Quantifier::Exists, |walker| {
            walker.state_invariants();
            truth(true, site)
        });
        // No invariant need hold until the last write is done.
        let was_unstated = std::mem::take(&mut self.path.is_unstated);
        let visited = std::mem::take(&mut self.path.visited);
        self.write_all(assignments, &locations, &values, &known, site);
        let roots = Vec::from_iter(locations.into_iter().map(|location| location.root));
        self.keep_invariants(&roots, known, site);
        self.path.visited = visited;
        self.path.is_unstated =
            was_unstated || roots.iter().any(|root| matches!(root, Root::Variable(..)));
    }

    /// A write is checked against the invariants of the object that it goes through, if that has
    /// the variable, and otherwise against those of the state or of the class's static variables.
    fn keep_invariants(&mut self, roots: &[Root], known: Expr, site: Span) {
        if !self.is_raising() {
            return;
        }
        let model = self.model;
        let (mut places, mut objects, mut classes) = (Vec::new(), Vec::new(), BTreeSet::new());
        let mut is_own = false;
        for root in roots {
            let Root::Variable(id, object) = root else {
                continue;
            };
            places.push(Place::Variable(*id));
            let owner = Type::Class(model[*id].module);
            let own = self.subject.entry.receiver.map(|_| self.own_object(site));
            let through = object.clone().or(own);
            if model[*id].is_static
                && !through
                    .as_ref()
                    .is_some_and(|it| model.is_subtype(&it.ty, &owner))
            {
                classes.insert(model[*id].module);
            }
            match (object, through) {
                (Some(object), _) if !objects.iter().any(|other| is_one_name(other, object)) => {
                    objects.push(object.clone())
                }
                (None, Some(own)) => is_own |= model.may_overlap(&own.ty, &owner),
                _ => {}
            }
        }
        let mut goals = self.states_over(&places, site);
        let own = (is_own && self.is_guarded).then_some(None);
        for object in own.into_iter().chain(objects.iter().map(Some)) {
            goals.push(self.object_invariants(object, Quantifier::Forall, |_, _, _| true));
        }
        goals.extend(
            classes
                .into_iter()
                .map(|class| self.static_invariants(class, Quantifier::Forall)),
        );
        let goal = all(goals, site);
        if !is_truth(&goal, true) {
            self.raise_given(&known, Kind::StateInvariant, site, |_| goal);
        }
    }

    /// Whether a type on the way to a location says more than that its parts have their types.
    fn is_constrained(&self, location: &Location) -> bool {
        location.parts.iter().any(|(ty, _)| {
            self.model
                .types_within(ty, false)
                .iter()
                .any(|ty| match ty {
                    Type::Named(id) => self.model[*id].invariant.is_some(),
                    ty => matches!(
                        ty,
                        Type::Map {
                            injective: true,
                            ..
                        }
                    ),
                })
        })
    }

    /// Between two writes to parts of one variable, its type's invariant need not hold. They are
    /// made as one if they are to parts of the same whole.
    fn write_all(
        &mut self,
        assignments: &[Assignment],
        locations: &[Location],
        values: &[Expr],
        known: &Expr,
        site: Span,
    ) {
        for (index, location) in locations.iter().enumerate() {
            let sharing =
                (0..locations.len()).filter(|&at| locations[at].root.may_be(&location.root));
            let mut group = Vec::from_iter(sharing);
            let is_located = !matches!(location.root, Root::Unclear);
            if !self.is_constrained(location) {
                group = vec![index];
            }
            if !is_located
                || !group
                    .iter()
                    .all(|&at| at == index || locations[at].is_beside(location))
            {
                self.write_unclear(&assignments[index], is_located, site);
            } else if group[0] == index {
                let changes = group.iter().map(|&at| (&locations[at], &values[at]));
                self.write(&Vec::from_iter(changes), known, site);
            }
        }
    }

    /// Builds the root's new value from the inside out, checking each level against its type. The
    /// locations differ only in their last parts.
    fn write(&mut self, changes: &[(&Location, &Expr)], known: &Expr, site: Span) {
        let (location, mut value) = (changes[0].0, changes[0].1.clone());
        let levels = self.levels(location, site);
        for (depth, (ty, part)) in location.parts.iter().enumerate().rev() {
            let parts = match depth + 1 == location.parts.len() {
                true => Vec::from_iter(
                    changes
                        .iter()
                        .map(|(at, new)| (&at.parts[depth].1, (*new).clone())),
                ),
                false => vec![(part, value)],
            };
            value = self.changed(&levels[depth], parts, known, site);
            if !self.model.is_subtype(&value.ty, ty) {
                let is_inmap = matches!(
                    ty,
                    Type::Map {
                        injective: true,
                        ..
                    }
                );
                let kind = if is_inmap {
                    Kind::TypeInvariant
                } else {
                    Kind::Subtype
                };
                self.raise_given(known, kind, site, |walker| walker.type_test(&value, ty));
                value = narrow(self.model, &value, ty);
            }
        }
        match &location.root {
            Root::Variable(id, Some(object)) if !self.model[*id].is_static => {
                self.set_of(object, *id, &value)
            }
            Root::Variable(id, _) => self.set(Place::Variable(*id), &value),
            Root::Local(place) => self.set(*place, &value),
            Root::Unclear => {}
        }
    }

    /// A value with some of its parts replaced.
    fn changed(
        &mut self,
        whole: &Expr,
        parts: Vec<(&Part, Expr)>,
        known: &Expr,
        site: Span,
    ) -> Expr {
        let (mut value, mut record, mut fields) = (whole.clone(), None, Vec::new());
        for (part, new) in parts {
            match part {
                Part::Field(id, index) => {
                    let name = self.model.fields(*id)[*index]
                        .name
                        .clone()
                        .unwrap_or_default();
                    fields.retain(|(earlier, _)| *earlier != name);
                    fields.push((name, new));
                    record = Some(*id);
                }
                Part::Index(at) | Part::Key(at) => value = overridden(self.model, &value, at, &new),
                Part::Narrowed(_) => value = new,
            }
        }
        let Some(id) = record else { return value };
        if self.model[id].invariant.is_some() {
            self.raise_given(known, Kind::Subtype, site, |walker| {
                let changed = walker.changed_record(id, whole, &fields);
                walker.meets_invariant(id, &changed)
            });
        }
        Expr::new(ExprKind::Mu(value, fields), Type::Named(id), site)
    }

    /// Raises a condition under the invariants that held before the writes began.
    fn raise_given(
        &mut self,
        known: &Expr,
        kind: Kind,
        site: Span,
        goal: impl FnOnce(&mut Self) -> Expr,
    ) {
        self.raise(kind, site, |walker| {
            walker.assume(known.clone());
            goal(walker)
        });
    }

    pub(super) fn set(&mut self, place: Place, value: &Expr) {
        if let Some(version) = self.next_version(place) {
            self.push(Step::Let(definition(pattern_of(&version), value)));
        }
    }

    /// Forgets whatever an assignment may write. Only a real run can break what it must keep.
    fn write_unclear(&mut self, assignment: &Assignment, is_located: bool, site: Span) {
        let cause = Abstraction::Other("this assignment", assignment.span);
        let scan = self.scan_of_assignment(assignment);
        let model = self.model;
        let has_invariant = |&id: &VariableId| {
            let owner = model[id].module;
            let heirs = model.subclasses(owner);
            let mut family = heirs.iter().flat_map(|&heir| &model[heir].lineage);
            family.any(|&class| !model[class].invariants.is_empty())
                || model[owner]
                    .state
                    .iter()
                    .any(|state| model[state.record].invariant.is_some())
        };
        self.raise_unstated(Kind::Subtype, site, &cause);
        if !is_located && scan.footprint.writes.iter().any(has_invariant) {
            self.raise_unstated(Kind::StateInvariant, site, &cause);
        }
        self.forget(&self.written(&scan), &cause);
    }

    pub(super) fn scan_of_assignment(&self, assignment: &Assignment) -> Scan {
        let kind = StmtKind::Assign(assignment.clone());
        let span = assignment.span;
        self.scan([Node::from(&Stmt { kind, span })])
    }
}

/// `whole ++ {at |-> value}`.
fn overridden(model: &Model, whole: &Expr, at: &Expr, value: &Expr) -> Expr {
    let maplet = ExprKind::MapEnum(vec![(at.clone(), value.clone())]);
    let maplet = Expr::new(maplet, Type::map(at.ty.clone(), value.ty.clone()), at.span);
    let widened = model
        .members(&whole.ty)
        .into_iter()
        .map(|member| match member {
            Type::Seq { element, non_empty } => Type::Seq {
                element: Type::union([(*element).clone(), value.ty.clone()]).into(),
                non_empty,
            },
            Type::Map {
                key, value: old, ..
            } => Type::map(
                Type::union([(*key).clone(), at.ty.clone()]),
                Type::union([(*old).clone(), value.ty.clone()]),
            ),
            other => other,
        });
    binary(whole, BinaryOp::Override, &maplet, Type::union(widened))
}

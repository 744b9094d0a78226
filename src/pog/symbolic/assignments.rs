//! Walks assignments: each makes a new version of the variable at the root of its designator.

use std::collections::BTreeSet;

use super::heap::is_one_name;
use super::operators::{is_map, is_sequence};

use super::{Place, Walker};
use crate::pog::effects::Scan;
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind, Step};
use crate::source::{Span, Symbol};
use crate::types::*;

/// A designator whose operands have been evaluated.
#[derive(Clone)]
struct Location {
    root: Root,
    /// From the root inwards, each with the declared type of what it is a part of.
    parts: Vec<(Type, Part)>,
}

#[derive(Clone)]
enum Root {
    Local(Place),
    /// With the object that it is reached through, unless that is `self`.
    Variable(VariableId, Option<Expr>),
    /// One of several things, which only a run can tell apart.
    Unclear,
}

#[derive(Clone)]
enum Part {
    Field(TypeId, usize),
    Index(Expr),
    Key(Expr),
    /// The same value, seen as a part of its union type.
    Narrowed(Type),
}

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
        for (index, (location, value)) in locations.iter().zip(&values).enumerate() {
            // Between two writes to parts of one variable, its type's invariant need not hold.
            let shares_root =
                |(at, other): (usize, &Location)| at != index && other.root.may_be(&location.root);
            let is_located = !matches!(location.root, Root::Unclear);
            let is_exact = is_located
                && !(locations.iter().enumerate().any(shares_root)
                    && self.is_constrained(location));
            match is_exact {
                true => self.write(location, value, &known, site),
                false => self.write_unclear(&assignments[index], is_located, site),
            }
        }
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
            self.raise(Kind::StateInvariant, site, |walker| {
                walker.assume(known);
                goal
            });
        }
    }

    /// Evaluates a designator's operands, and raises what reading down to it needs.
    fn locate(&mut self, target: &Expr, is_outermost: bool) -> Location {
        let root = |root| Location {
            root,
            parts: Vec::new(),
        };
        let (base, operand) = match &target.kind {
            ExprKind::Local(_) => {
                return root(self.place_of(target).map_or(Root::Unclear, Root::Local));
            }
            ExprKind::Variable(id) => {
                return root(self.root(self.activation.receiver.clone(), *id));
            }
            ExprKind::Field(object, selector) if selector.members().next().is_some() => {
                let object = self.expr(object);
                return root(match (&*selector.variables(), selector.choices.len()) {
                    ([id], 1) => self.root(Some(object), *id),
                    _ => Root::Unclear,
                });
            }
            ExprKind::Field(base, _) | ExprKind::Narrow(base) => (base, None),
            ExprKind::SeqApply(base, operand) | ExprKind::MapApply(base, operand) => {
                (base, Some(operand))
            }
            ExprKind::Apply(base, operands) => (base, operands.first()),
            _ => return root(Root::Unclear),
        };
        let mut location = self.locate(base, false);
        let whole = self.read(&location, &base.ty, target.span);
        let operand = operand.map(|operand| self.expr(operand));
        if let Some(operand) = &operand {
            self.where_it_is(&whole, is_sequence, |walker, s| {
                walker.index(target.span, s, operand)
            });
            if !is_outermost {
                self.where_it_is(&whole, is_map, |walker, m| {
                    walker.key(target.span, m, operand)
                });
            }
        }
        let part = match (&target.kind, operand) {
            (ExprKind::SeqApply(..), Some(index)) => Some(Part::Index(index)),
            (ExprKind::MapApply(..), Some(key)) => Some(Part::Key(key)),
            (ExprKind::Narrow(_), _) => {
                self.raise(Kind::Subtype, target.span, |_| is(&whole, &target.ty));
                Some(Part::Narrowed(target.ty.clone()))
            }
            (ExprKind::Field(_, selector), _) => match *selector.choices {
                [Selection::Field(id, index)] => Some(Part::Field(id, index)),
                _ => None,
            },
            _ => None,
        };
        match part {
            Some(part) => location.parts.push((base.ty.clone(), part)),
            None => location.root = Root::Unclear,
        }
        location
    }

    fn root(&mut self, object: Option<Expr>, id: VariableId) -> Root {
        let object = object.filter(|object| !self.is_self(object));
        object
            .iter()
            .for_each(|object| self.visit(object, &[id].into()));
        Root::Variable(id, object)
    }

    /// The value at a location.
    fn read(&mut self, location: &Location, ty: &Type, span: Span) -> Expr {
        match self.levels(location, span).pop() {
            Some(value) => value,
            None => self.unknown(
                "designated",
                ty.clone(),
                span,
                &Abstraction::Other("this designator", span),
            ),
        }
    }

    /// The value of the root, and of each part inside it. None if the root is unclear.
    fn levels(&mut self, location: &Location, span: Span) -> Vec<Expr> {
        let root = match &location.root {
            Root::Local(place) => self.path.versions.get(place).cloned(),
            Root::Variable(id, object) => {
                Some(self.variable(*id, object.clone(), &self.path.versions.clone(), span))
            }
            Root::Unclear => None,
        };
        let mut parts = location.parts.iter();
        let inside = |whole: &Expr| {
            Some(match &parts.next()?.1 {
                Part::Field(id, index) => formula::field(self.model, whole, *id, *index),
                Part::Key(key) => map_apply(self.model, whole, key),
                Part::Index(index) => Expr::new(
                    ExprKind::SeqApply(whole.clone(), index.clone()),
                    element_type(self.model, &whole.ty),
                    span,
                ),
                Part::Narrowed(ty) => narrow(self.model, whole, ty),
            })
        };
        std::iter::successors(root, inside).collect()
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

    /// Builds the root's new value from the inside out, checking each level against its type.
    fn write(&mut self, location: &Location, value: &Expr, known: &Expr, site: Span) {
        let levels = self.levels(location, site);
        let mut value = value.clone();
        for (whole, (ty, part)) in levels.iter().zip(&location.parts).rev() {
            let check = |walker: &mut Self, kind, goal: &dyn Fn(&mut Self) -> Expr| {
                walker.raise(kind, site, |walker| {
                    walker.assume(known.clone());
                    goal(walker)
                });
            };
            value = match part {
                Part::Field(id, index) => {
                    let name: Symbol = self.model.fields(*id)[*index]
                        .name
                        .clone()
                        .unwrap_or_default();
                    let changes = vec![(name, value)];
                    if self.model[*id].invariant.is_some() {
                        check(self, Kind::Subtype, &|walker| {
                            let changed = walker.changed_record(*id, whole, &changes);
                            walker.meets_invariant(*id, &changed)
                        });
                    }
                    Expr::new(ExprKind::Mu(whole.clone(), changes), Type::Named(*id), site)
                }
                Part::Index(at) | Part::Key(at) => overridden(self.model, whole, at, &value),
                Part::Narrowed(_) => value,
            };
            if !self.model.is_subtype(&value.ty, ty) {
                let is_inmap = matches!(
                    ty,
                    Type::Map {
                        injective: true,
                        ..
                    }
                );
                check(
                    self,
                    if is_inmap {
                        Kind::TypeInvariant
                    } else {
                        Kind::Subtype
                    },
                    &|_| is(&value, ty),
                );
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

impl Root {
    fn may_be(&self, other: &Root) -> bool {
        let variable = |root: &Root| match root {
            Root::Local(place) => Some(*place),
            Root::Variable(id, _) => Some(Place::Variable(*id)),
            Root::Unclear => None,
        };
        variable(self)
            .zip(variable(other))
            .is_none_or(|(a, b)| a == b)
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

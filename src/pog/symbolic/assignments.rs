//! Walks assignments: each makes a new version of the variable at the root of its designator.

use super::operators::{is_map, is_sequence};
use super::state::variables_of;
use super::{Place, Walker};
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
    Own(Place),
    Object(Expr, VariableId),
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
        let values: Vec<Expr> = assignments.iter().map(|a| self.expr(&a.value)).collect();
        let locations: Vec<Location> = assignments
            .iter()
            .map(|a| self.locate(&a.target, true))
            .collect();
        let known = self.closed(Quantifier::Exists, |walker| {
            walker.state_invariants();
            truth(true, site)
        });
        let was_unstated = std::mem::take(&mut self.path.is_unstated);
        let mut places = Vec::new();
        let mut objects = Vec::new();
        for (index, (location, value)) in locations.iter().zip(&values).enumerate() {
            // Between two writes to parts of one variable, its type's invariant need not hold.
            let shares_root =
                |(at, other): (usize, &Location)| at != index && other.root.may_be(&location.root);
            let is_exact = location.parts.is_empty()
                || !locations.iter().enumerate().any(shares_root)
                || !self.is_constrained(location);
            match (&location.root, is_exact) {
                (Root::Own(place), true) => {
                    self.write(location, value, &known, site, |w, v| w.set(*place, v))
                }
                (Root::Object(object, id), true) => {
                    self.write(location, value, &known, site, |w, v| {
                        w.set_of(object, *id, v)
                    })
                }
                _ => self.write_unclear(&assignments[index], site),
            }
            match &location.root {
                Root::Own(place) => places.push(*place),
                Root::Object(object, _) => objects.push(object.clone()),
                Root::Unclear => {}
            }
        }
        self.keep_invariants(&places, &objects, known, site);
        self.path.is_unstated = was_unstated
            || !objects.is_empty()
            || places.iter().any(|p| matches!(p, Place::Variable(_)));
    }

    fn keep_invariants(&mut self, places: &[Place], objects: &[Expr], known: Expr, site: Span) {
        if !self.is_raising() {
            return;
        }
        let own = self.is_guarded.then(|| self.invariants_over(places, site));
        let others = objects
            .iter()
            .map(|o| self.object_invariants(Some(o), Quantifier::Forall, |_, _, _| true));
        let goal = all(own.into_iter().chain(others.collect::<Vec<_>>()), site);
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
                return root(self.place_of(target).map_or(Root::Unclear, Root::Own));
            }
            ExprKind::Variable(id) => {
                return root(self.root(self.activation.receiver.clone(), *id));
            }
            ExprKind::Field(object, selector) if selector.members().next().is_some() => {
                let object = self.expr(object);
                return root(match (&*variables_of(selector), selector.choices.len()) {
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
        let operand = operand.map(|operand| self.expr(operand));
        let whole = self.read(&location, &base.ty, target.span);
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

    fn root(&self, object: Option<Expr>, id: VariableId) -> Root {
        match object.filter(|object| !self.model[id].is_static && !self.is_self(object)) {
            Some(object) => Root::Object(object, id),
            None => Root::Own(Place::Variable(id)),
        }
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
            Root::Own(place) => self.path.versions.get(place).cloned(),
            Root::Object(object, id) => {
                Some(self.variable(*id, Some(object.clone()), &self.path.versions.clone(), span))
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
    fn write(
        &mut self,
        location: &Location,
        value: &Expr,
        known: &Expr,
        site: Span,
        set: impl FnOnce(&mut Self, &Expr),
    ) {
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
        set(self, &value);
    }

    pub(super) fn set(&mut self, place: Place, value: &Expr) {
        if let Some(version) = self.next_version(place) {
            self.push(Step::Let(definition(pattern_of(&version), value)));
        }
        if let Place::Variable(id) = place
            && !self.model[id].is_static
        {
            self.forget(
                &[Place::Heap(id)],
                &Abstraction::Other("the sharing of objects", value.span),
            );
        }
    }

    /// Writes a variable of an object, which may be `self` under another name.
    fn set_of(&mut self, object: &Expr, id: VariableId, value: &Expr) {
        self.forget(
            &[Place::Variable(id)],
            &Abstraction::Other("the sharing of objects", value.span),
        );
        let written = self.variable(
            id,
            Some(object.clone()),
            &self.path.versions.clone(),
            value.span,
        );
        self.assume(relation(&written, BinaryOp::Eq, value));
    }

    /// Forgets whatever an assignment may write. Only a real run can break what it must keep.
    fn write_unclear(&mut self, assignment: &Assignment, site: Span) {
        let cause = Abstraction::Other("this assignment", assignment.span);
        let statement = Stmt {
            kind: StmtKind::Assign(assignment.clone()),
            span: assignment.span,
        };
        let scan = self.scan([Node::from(&statement)]);
        let model = self.model;
        let has_invariant = |&id: &VariableId| {
            model
                .subclasses(model[id].module)
                .iter()
                .flat_map(|&c| &model[c].lineage)
                .any(|&c| !model[c].invariants.is_empty())
        };
        let kinds = [
            Some(Kind::Subtype),
            scan.footprint
                .writes
                .iter()
                .any(has_invariant)
                .then_some(Kind::StateInvariant),
        ];
        for kind in kinds.into_iter().flatten() {
            self.raise(kind, site, |walker| {
                walker.unknown("holds", Type::Bool, site, &cause)
            });
        }
        self.forget(&self.written(&scan), &cause);
    }
}

impl Root {
    fn may_be(&self, other: &Root) -> bool {
        let variable = |root: &Root| match root {
            Root::Own(place) => Some(*place),
            Root::Object(_, id) => Some(Place::Variable(*id)),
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

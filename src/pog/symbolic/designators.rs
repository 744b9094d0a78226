//! Works out which variable an assignment writes, and which part of it.

use super::heap::is_one_name;
use super::operators::{is_map, is_sequence};
use super::{Place, Walker};
use crate::pog::formula::{self, element_type, is, map_apply, narrow};
use crate::pog::{Abstraction, Kind};
use crate::source::Span;
use crate::types::*;

/// A designator whose operands have been evaluated.
#[derive(Clone)]
pub(super) struct Location {
    pub(super) root: Root,
    /// From the root inwards, each with the declared type of what it is a part of.
    pub(super) parts: Vec<(Type, Part)>,
}

#[derive(Clone)]
pub(super) enum Root {
    Local(Place),
    /// With the object that it is reached through, unless that is `self`.
    Variable(VariableId, Option<Expr>),
    /// One of several things, which only a run can tell apart.
    Unclear,
}

#[derive(Clone)]
pub(super) enum Part {
    Field(TypeId, usize),
    Index(Expr),
    Key(Expr),
    /// The same value, seen as a part of its union type.
    Narrowed(Type),
}

impl Walker<'_> {
    /// Evaluates a designator's operands, and raises what reading down to it needs.
    pub(super) fn locate(&mut self, target: &Expr, is_outermost: bool) -> Location {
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
    pub(super) fn levels(&mut self, location: &Location, span: Span) -> Vec<Expr> {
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
}

impl Location {
    /// Whether both are sure to be parts of one and the same value.
    pub(super) fn is_beside(&self, other: &Location) -> bool {
        let has_one_root = match (&self.root, &other.root) {
            (Root::Local(a), Root::Local(b)) => a == b,
            (Root::Variable(a, None), Root::Variable(b, None)) => a == b,
            (Root::Variable(a, Some(x)), Root::Variable(b, Some(y))) => a == b && is_one_name(x, y),
            _ => false,
        };
        let is_same = |((_, a), (_, b)): (&(Type, Part), &(Type, Part))| match (a, b) {
            (Part::Field(_, a), Part::Field(_, b)) => a == b,
            (Part::Index(a), Part::Index(b)) | (Part::Key(a), Part::Key(b)) => is_one_name(a, b),
            (Part::Narrowed(a), Part::Narrowed(b)) => a == b,
            _ => false,
        };
        has_one_root
            && self.parts.len() == other.parts.len()
            && self
                .parts
                .iter()
                .zip(&other.parts)
                .rev()
                .skip(1)
                .all(is_same)
    }
}

impl Root {
    pub(super) fn may_be(&self, other: &Root) -> bool {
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

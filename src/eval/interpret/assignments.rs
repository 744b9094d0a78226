//! Assignments, and the invariants that must hold after them.

use smallvec::SmallVec;

use super::statements::Flow;
use super::{Part, ill_typed, shallow};
use crate::eval::{Evaluator, Fault, Frame, ObjectId, Outcome, Value};
use crate::source::Span;
use crate::types::{Assignment, Expr, ExprKind, LocalId, Selection, Shape, Type, VariableId};

/// What a designator names: a variable, and a way into its value.
struct Place<'e> {
    root: Root,
    /// Each step, with the node of the value that it goes into.
    path: SmallVec<[(&'e Expr, Step); 1]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Root {
    Local(LocalId),
    Variable(VariableId, Option<ObjectId>),
}

enum Step {
    /// A field or an item, by its position.
    At(usize),
    /// A map's key, and the type by which keys are compared.
    Key(Value, Option<Type>),
}

impl Evaluator<'_> {
    /// Makes assignments as one: all values first, then all changes, then all checks.
    pub(super) fn assign(
        &mut self,
        assignments: &[Assignment],
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Flow> {
        if let [only] = assignments {
            return self.assign_one(only, frame, span).map(|()| Flow::Next);
        }
        let mut changes = Vec::with_capacity(assignments.len());
        for assignment in assignments {
            let value = self.eval(&assignment.value, frame)?;
            let mut place = Place::empty();
            self.locate(&assignment.target, &mut place, frame)?;
            changes.push((place, value));
        }
        for (place, value) in &mut changes {
            self.write(place, std::mem::take(value), frame, span)?;
        }
        for (index, (place, _)) in changes.iter().enumerate() {
            self.check_path(place, frame, span)?;
            let is_last = changes[index + 1..]
                .iter()
                .all(|(later, _)| later.root != place.root);
            if is_last {
                self.check_root(place.root, span)?;
            }
        }
        Ok(Flow::Next)
    }

    /// The same with no list, which the common case is much faster without.
    fn assign_one(
        &mut self,
        assignment: &Assignment,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<()> {
        let value = self.eval(&assignment.value, frame)?;
        if let ExprKind::Local(slot) = assignment.target.kind {
            frame[slot] = shallow(value, span)?;
            return Ok(());
        }
        let mut place = Place::empty();
        self.locate(&assignment.target, &mut place, frame)?;
        self.write(&place, value, frame, span)?;
        self.check_path(&place, frame, span)?;
        self.check_root(place.root, span)
    }

    fn check_root(&mut self, root: Root, span: Span) -> Outcome<()> {
        match root {
            Root::Variable(variable, object) => self.check_owner(variable, object, span),
            Root::Local(_) => Ok(()),
        }
    }

    /// Adds to a place, which starts empty, the way to what a designator names.
    fn locate<'e>(
        &mut self,
        target: &'e Expr,
        place: &mut Place<'e>,
        frame: &mut Frame,
    ) -> Outcome<()> {
        let span = target.span;
        let (inner, at) = match &target.kind {
            ExprKind::Local(slot) => {
                place.root = Root::Local(*slot);
                return Ok(());
            }
            ExprKind::Variable(id) => return self.start_at(*id, frame.object, place, span),
            ExprKind::Narrow(inner) => return self.locate(inner, place, frame),
            ExprKind::SeqApply(inner, at) | ExprKind::MapApply(inner, at) => (inner, at),
            ExprKind::Apply(inner, arguments) if arguments.len() == 1 => (inner, &arguments[0]),
            ExprKind::Field(inner, selector) => {
                // An object is changed through its reference, which any expression may give.
                let is_reference = selector.members().count() == selector.choices.len();
                let value = match is_reference {
                    true => self.eval(inner, frame)?,
                    false => self.contents(inner, place, frame)?,
                };
                return match (self.selection(&value, selector, span)?, value) {
                    (Selection::Field(_, index), _) => {
                        place.path.push((inner, Step::At(*index)));
                        Ok(())
                    }
                    (Selection::Member(_, member), Value::Object(object)) => match member.kind {
                        ExprKind::Variable(id) => self.start_at(id, Some(object), place, span),
                        _ => Err(ill_typed(span)),
                    },
                    _ => Err(ill_typed(span)),
                };
            }
            _ => return Err(ill_typed(span)),
        };
        let collection = self.contents(inner, place, frame)?;
        let at = self.eval(at, frame)?;
        let step = match &collection {
            Value::Seq(items) => Step::At(self.index_in(items, &at, Fault::SequenceApply, span)?),
            _ => Step::Key(at, self.like(&[(inner, Part::Key)], frame)),
        };
        place.path.push((inner, step));
        Ok(())
    }

    #[inline]
    fn start_at(
        &mut self,
        variable: VariableId,
        object: Option<ObjectId>,
        place: &mut Place,
        span: Span,
    ) -> Outcome<()> {
        place.root = Root::Variable(variable, object);
        place.path.clear();
        self.prepare_to_write(variable, span)
    }

    /// Locates a designator, and gives what it holds now.
    fn contents<'e>(
        &mut self,
        target: &'e Expr,
        place: &mut Place<'e>,
        frame: &mut Frame,
    ) -> Outcome {
        if let ExprKind::Narrow(inner) = &target.kind {
            let value = self.contents(inner, place, frame)?;
            self.require_type(&value, &target.ty, target.span)?;
            return Ok(value);
        }
        self.locate(target, place, frame)?;
        let mut value = self.read_root(place.root, frame, target.span)?;
        for (_, step) in &place.path {
            value = self.step_into(&value, step, target.span)?;
        }
        Ok(value)
    }

    #[inline]
    fn read_root(&mut self, root: Root, frame: &Frame, span: Span) -> Outcome {
        match root {
            Root::Local(slot) => self.local(slot, frame, span),
            Root::Variable(variable, object) => self.read(variable, object, span),
        }
    }

    fn step_into(&mut self, value: &Value, step: &Step, span: Span) -> Outcome {
        match step {
            Step::At(index) => value
                .parts()
                .nth(*index)
                .cloned()
                .ok_or_else(|| ill_typed(span)),
            Step::Key(key, like) => self.element(value, key, like.as_ref(), span),
        }
    }

    fn write(&mut self, place: &Place, value: Value, frame: &mut Frame, span: Span) -> Outcome<()> {
        if place.path.is_empty() {
            let value = shallow(value, span)?;
            return self.swap_root(place.root, value, frame, span).map(drop);
        }
        // The variable gives up its value for a moment, so that this can change in place.
        let mut whole = self.swap_root(place.root, Value::Void, frame, span)?;
        let outcome = self.put(&mut whole, &place.path, value, span);
        self.swap_root(place.root, shallow(whole, span)?, frame, span)?;
        outcome
    }

    #[inline(always)]
    fn swap_root(&mut self, root: Root, value: Value, frame: &mut Frame, span: Span) -> Outcome {
        match root {
            Root::Local(slot) => Ok(std::mem::replace(&mut frame[slot], value)),
            Root::Variable(variable, object) => self.swap(variable, object, value, span),
        }
    }

    fn put(
        &mut self,
        whole: &mut Value,
        path: &[(&Expr, Step)],
        value: Value,
        span: Span,
    ) -> Outcome<()> {
        let Some(((_, step), rest)) = path.split_first() else {
            *whole = value;
            return Ok(());
        };
        self.reserve(whole.parts().size_hint().0 / 4, span)?;
        let index = match (step, &mut *whole) {
            (Step::At(index), _) => *index,
            (Step::Key(key, like), Value::Map(map)) => {
                match self.position(map.keys(), key, like.as_ref(), span)? {
                    Some(index) => index,
                    None if rest.is_empty() => {
                        map.insert(key.clone(), value);
                        return Ok(());
                    }
                    None => return Err(ill_typed(span)),
                }
            }
            _ => return Err(ill_typed(span)),
        };
        if rest.is_empty() {
            let old = whole.replace_part(index, value);
            return old.map(drop).ok_or_else(|| ill_typed(span));
        }
        let mut part = whole
            .replace_part(index, Value::Void)
            .ok_or_else(|| ill_typed(span))?;
        let outcome = self.put(&mut part, rest, value, span);
        whole.replace_part(index, part);
        outcome
    }

    /// Checks that each value on the way to a change is still of its type, innermost first.
    fn check_path(&mut self, place: &Place, frame: &Frame, span: Span) -> Outcome<()> {
        let Some((_, outer)) = place.path.split_last() else {
            return Ok(());
        };
        let mut values = SmallVec::<[_; 4]>::new();
        values.push(self.read_root(place.root, frame, span)?);
        for (index, (_, step)) in outer.iter().enumerate() {
            values.push(self.step_into(&values[index], step, span)?);
        }
        for (value, (node, step)) in values.iter().zip(&place.path).rev() {
            let declared = &node.unchecked().ty;
            if !self.still_fits(value, declared, step, span)? {
                return Err(self.misfit(value, declared, span));
            }
        }
        Ok(())
    }

    /// Whether a value is of a type, given that all its parts are of theirs.
    fn still_fits(&mut self, value: &Value, ty: &Type, step: &Step, span: Span) -> Outcome<bool> {
        Ok(match (ty, value, step) {
            (Type::Named(id), ..) => {
                let has_shape = match &self.model[*id].shape {
                    Shape::Alias(body) => {
                        self.nested(span, |this| this.still_fits(value, body, step, span))?
                    }
                    Shape::Record(_) => true,
                };
                has_shape && self.meets_invariant(*id, value, span)?
            }
            (
                Type::Map {
                    key,
                    value: range,
                    injective,
                },
                Value::Map(map),
                Step::Key(new, _),
            ) => {
                self.fits(new, key, span)? && (!injective || self.is_injective(map, range, span)?)
            }
            (Type::Seq { .. }, ..) => true,
            _ => self.fits(value, ty, span)?,
        })
    }
}

impl Place<'_> {
    /// For `locate` to fill in.
    fn empty() -> Self {
        Place {
            root: Root::Local(LocalId(0)),
            path: SmallVec::new(),
        }
    }
}

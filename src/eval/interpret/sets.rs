//! Sets.

use super::expressions::Operands;
use super::{MAX_ITEMS, Part, ill_typed, shallow, weighed};
use crate::eval::value::Bulk;
use crate::eval::{Cause, Evaluator, Fault, Frame, Outcome, Question, Set, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Bind, Expr, Type, UnaryOp};

/// Up to this many members are added to a collection one by one; more, and it is rebuilt.
pub(super) const FEW: usize = 8;
/// The size of the largest set whose subsets are listed.
const MAX_POWER: usize = 18;

impl Evaluator<'_> {
    /// Where a set has a member that equals a value.
    pub(super) fn position(
        &mut self,
        set: &Set,
        value: &Value,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<Option<usize>> {
        if like.is_none() && value.is_plain() && set.items().is_plain() {
            self.budget
                .charge_for(value.weight().min(set.items().weight()), span)?;
            return Ok(set.position(value));
        }
        self.find(0..set.len(), |this, index| {
            this.same(&set[index], value, like, span)
        })
    }

    /// Logs whether a set has a value, where either answer is in order.
    #[inline]
    pub(super) fn looked_for(&mut self, value: &Value, set: &Set, is_there: bool, span: Span) {
        let operands = || (value.clone(), Question::IsIn(Value::Set(set.clone())));
        self.compared(span, is_there, operands);
    }

    pub(super) fn is_subset(
        &mut self,
        a: &Set,
        b: &Set,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<bool> {
        self.reserve(a.len(), span)?;
        self.all(a.iter(), |this, member| {
            Ok(this.position(b, member, like, span)?.is_some())
        })
    }

    pub(in crate::eval) fn make_set(
        &mut self,
        members: &[Value],
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<Set> {
        self.add_members(Set::default(), members, like, span)
    }

    fn add_members(
        &mut self,
        mut set: Set,
        members: &[Value],
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<Set> {
        self.reserve(set.len() + members.len(), span)?;
        let is_plain =
            like.is_none() && set.items().is_plain() && members.iter().all(Value::is_plain);
        if is_plain && members.len() > FEW {
            self.budget.charge_for(Bulk::of(members).weight, span)?;
            return Ok(set.iter().chain(members).cloned().collect());
        }
        for member in members {
            match self.position(&set, member, like, span)? {
                None => set.insert(member.clone()),
                Some(index) => self.keep_one_of(&set[index], member, span),
            }
        }
        Ok(set)
    }

    /// Of two equal values that can be told apart, the model does not say which is kept.
    pub(super) fn keep_one_of(&mut self, kept: &Value, dropped: &Value, span: Span) {
        if kept != dropped {
            self.run.choices.note_unlisted(span);
        }
    }

    /// For each value, whether a set has it.
    pub(super) fn found_in(
        &mut self,
        set: &Set,
        values: &[Value],
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<Vec<bool>> {
        self.reserve(values.len(), span)?;
        let has = |value| Ok(self.position(set, value, like, span)?.is_some());
        values.iter().map(has).collect()
    }

    fn intersect(&mut self, a: &Set, b: &Set, like: Option<&Type>, span: Span) -> Outcome<Set> {
        let mut shared = Vec::with_capacity(a.len());
        self.reserve(a.len(), span)?;
        for member in a.iter() {
            let twin = self.position(b, member, like, span)?;
            twin.inspect(|index| self.keep_one_of(member, &b[*index], span));
            self.looked_for(member, b, twin.is_some(), span);
            shared.push(twin.is_some());
        }
        Ok(a.select(|index| shared[index]))
    }

    fn set_of(&mut self, expr: &Expr, members: Vec<Value>, frame: &Frame) -> Outcome {
        let like = self.like(&[(expr, Part::Element)], frame);
        shallow(
            Value::Set(self.make_set(&members, like.as_ref(), expr.span)?),
            expr.span,
        )
    }

    pub(super) fn set_enumeration(
        &mut self,
        expr: &Expr,
        members: &[Expr],
        frame: &mut Frame,
    ) -> Outcome {
        let members = self.eval_each(members, frame)?;
        self.set_of(expr, members, frame)
    }

    pub(super) fn set_comprehension(
        &mut self,
        expr: &Expr,
        element: &Expr,
        binds: &[Bind],
        filter: Option<&Expr>,
        frame: &mut Frame,
    ) -> Outcome {
        let mut weight = 0;
        let members = self.comprehend(binds, filter, frame, expr.span, |this, frame| {
            weighed(this.eval(element, frame)?, &mut weight, expr.span)
        })?;
        self.set_of(expr, members, frame)
    }

    pub(super) fn set_range(
        &mut self,
        from: &Expr,
        to: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let (first, last) = self.whole_bounds(from, to, frame)?;
        let numbers = first.up_to(&last, MAX_ITEMS);
        let numbers = numbers.ok_or_else(|| Stop::unknown(Cause::TooLarge, span))?;
        self.reserve(numbers.len(), span)?;
        let mut members = Vec::with_capacity(numbers.len());
        self.budget
            .polling(numbers, |it| members.extend(it.map(Value::Number)))?;
        Ok(Value::set(members))
    }

    pub(super) fn in_set(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        let Operands { left, right, span } = operands;
        let (value, set) = (self.eval(left, frame)?, self.eval_set(right, frame)?);
        let like = self.like(&[(right, Part::Element), (left, Part::Whole)], frame);
        let is_member = self.position(&set, &value, like.as_ref(), span)?.is_some();
        self.related(([left, right], span), is_member, || {
            (value, Question::IsIn(Value::Set(set)))
        });
        Ok(is_member == (op == BinaryOp::InSet))
    }

    pub(super) fn set_binary(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome {
        let Operands { left, right, span } = operands;
        let (a, b) = (self.eval_set(left, frame)?, self.eval_set(right, frame)?);
        let like = self.like(&[(left, Part::Element), (right, Part::Element)], frame);
        self.combine_sets(op, a, b, like.as_ref(), span)
    }

    fn combine_sets(
        &mut self,
        op: BinaryOp,
        a: Set,
        b: Set,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome {
        Ok(match op {
            BinaryOp::Subset | BinaryOp::ProperSubset => {
                let holds = self.is_subset(&a, &b, like, span)?
                    && (op == BinaryOp::Subset || !self.is_subset(&b, &a, like, span)?);
                let operands = || (Value::Set(a), Question::IsSubsetOf(Value::Set(b)));
                self.compared(span, holds, operands);
                Value::Bool(holds)
            }
            BinaryOp::Union if a.len() < b.len() && a.items().is_plain() && like.is_none() => {
                Value::Set(self.add_members(b, &a, like, span)?)
            }
            BinaryOp::Union => Value::Set(self.add_members(a, &b, like, span)?),
            BinaryOp::Inter => Value::Set(self.intersect(&a, &b, like, span)?),
            _ => {
                let dropped = self.found_in(&b, &a, like, span)?;
                Value::Set(a.select(|index| !dropped[index]))
            }
        })
    }

    pub(super) fn set_unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let set = self.eval_set(operand, frame)?;
        match op {
            UnaryOp::Card => Ok(set.len().into()),
            UnaryOp::Power => self.power_set(&set, span),
            _ => {
                let like = self.like(&[(operand, Part::Element)], frame);
                let like = self.like_part(like.as_ref(), Part::Element);
                self.distribute(op, &set, like.as_ref(), span)
                    .map(Value::Set)
            }
        }
    }

    fn distribute(
        &mut self,
        op: UnaryOp,
        set: &Set,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome<Set> {
        let mut sets = set.iter().map(|member| match member {
            Value::Set(inner) => Ok(inner),
            _ => Err(ill_typed(span)),
        });
        if op == UnaryOp::Dunion {
            let members = self.flatten(set, span)?;
            return self.make_set(&members, like, span);
        }
        let empty = || Stop::error(Fault::NonEmptySet, span, "`dinter` of the empty set");
        let first = sets.next().ok_or_else(empty)??.clone();
        sets.try_fold(first, |shared, next| {
            self.intersect(&shared, next?, like, span)
        })
    }

    /// The parts of some collections, one after another.
    pub(super) fn flatten(&mut self, collections: &[Value], span: Span) -> Outcome<Vec<Value>> {
        let lengths = collections.iter().map(|inner| inner.parts().size_hint().0);
        self.reserve(collections.len() + lengths.sum::<usize>(), span)?;
        Ok(collections.iter().flat_map(Value::parts).cloned().collect())
    }

    pub(in crate::eval) fn power_set(&mut self, set: &Set, span: Span) -> Outcome {
        if set.len() > MAX_POWER {
            return Err(Stop::unknown(Cause::TooLarge, span));
        }
        let count = 1usize << set.len();
        self.budget.charge(count as u64, span)?;
        self.budget
            .charge_for(set.items().weight().saturating_mul(count as u64), span)?;
        let subset = |mask: usize| Value::Set(set.select(|index| mask >> index & 1 == 1));
        let subsets = masks_in_order(set.len()).map(subset);
        shallow(self.budget.polling(subsets, |it| Value::set(it))?, span)
    }
}

/// The subsets of so many members, a bit for each, in the order of sets: there is nothing to sort.
fn masks_in_order(members: usize) -> impl Iterator<Item = usize> {
    let last = (1 << members) >> 1;
    std::iter::successors(Some(0_usize), move |&mask| {
        let kept = mask & !last;
        let highest = kept.checked_ilog2().map(|bit| 1 << bit);
        match highest {
            None => (mask != last).then_some(1),
            Some(bit) if kept == mask => Some(kept + 2 * bit),
            Some(bit) => Some(kept + bit),
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_subset_comes_once_and_in_order() {
        for size in 0..6 {
            let members = |mask: usize| Vec::from_iter((0..size).filter(|at| mask >> at & 1 == 1));
            let mut all = Vec::from_iter((0..1 << size).map(members));
            all.sort();
            assert_eq!(
                Vec::from_iter(super::masks_in_order(size).map(members)),
                all
            );
        }
    }
}

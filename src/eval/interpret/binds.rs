//! Goes through the bindings that a list of binds allows.

use std::ops::ControlFlow::{self, Break, Continue};

use smallvec::SmallVec;

use super::loose_patterns::Visit;
use super::{MAX_ITEMS, bound_slots};
use crate::eval::universe::Guard;
use crate::eval::{Cause, Evaluator, Frame, Items, Odometer, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Bind, Domain, Expr, Pattern, Type};

/// How many bindings are tried where a type has more values than can be listed.
const MAX_SAMPLED_BINDINGS: usize = 512;

/// The values that each pattern of some binds ranges over.
pub(super) struct Ranges<'b> {
    pub lists: SmallVec<[(&'b Pattern, Items); 2]>,
    /// No binding outside these can matter.
    pub complete: bool,
    /// A value that matches in several ways counts once, in a way that is a loose choice. A search
    /// for a witness tries them all instead.
    matches_once: bool,
}

/// What must hold of a binding for it to matter.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'e> {
    Meeting(Option<&'e Expr>),
    Breaking(&'e Expr),
}

impl<'m> Evaluator<'m> {
    pub(super) fn ranges<'b>(
        &mut self,
        binds: &'b [Bind],
        wanted: Wanted,
        frame: &mut Frame,
    ) -> Outcome<Ranges<'b>> {
        let (mut lists, mut complete, mut is_empty) = (SmallVec::new(), true, false);
        for bind in binds {
            let listed = match &bind.domain {
                Domain::Set(set) => self.eval_set(set, frame)?.items().clone(),
                Domain::Seq(sequence) => self.eval_seq(sequence, frame)?,
                Domain::Type(ty) => {
                    let bound = bound_slots(binds.iter().flat_map(|bind| &bind.patterns));
                    let guard = match wanted {
                        Wanted::Meeting(condition) => Guard::new(condition, true, bound),
                        Wanted::Breaking(condition) => Guard::new(Some(condition), false, bound),
                    };
                    let ty = frame.type_arguments.resolve(ty).into_owned();
                    for pattern in &bind.patterns {
                        let sample = self.range_of(pattern, &ty, &guard, frame)?;
                        complete &= sample.complete;
                        is_empty |= sample.complete && sample.values.is_empty();
                        self.reserve(sample.values.len(), pattern.span)?;
                        lists.push((pattern, sample.values.to_vec().into()));
                    }
                    continue;
                }
            };
            if let Domain::Set(expr) | Domain::Seq(expr) = &bind.domain {
                self.ranged_over(listed.len(), expr.span);
            }
            is_empty |= listed.is_empty();
            lists.extend(
                bind.patterns
                    .iter()
                    .map(|pattern| (pattern, listed.clone())),
            );
        }
        Ok(Ranges {
            lists,
            complete: complete || is_empty,
            matches_once: false,
        })
    }

    /// Visits the bindings: all of them in order, or a fair share of a sample.
    pub(super) fn each_binding(
        &mut self,
        ranges: &Ranges,
        frame: &mut Frame,
        visit: &mut Visit<'_, 'm>,
    ) -> Outcome<ControlFlow<()>> {
        if ranges.complete {
            return self.each_combination(ranges, 0, None, frame, visit);
        }
        let mut odometer = Odometer::new(ranges.lists.iter().map(|(_, values)| values.len()));
        for _ in 0..MAX_SAMPLED_BINDINGS {
            let Some(indices) = odometer.advance() else {
                break;
            };
            if self
                .each_combination(ranges, 0, Some(indices), frame, visit)?
                .is_break()
            {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// Binds the patterns from one position onwards: to all their values, or only to those given.
    fn each_combination(
        &mut self,
        ranges: &Ranges,
        position: usize,
        only: Option<&[usize]>,
        frame: &mut Frame,
        visit: &mut Visit<'_, 'm>,
    ) -> Outcome<ControlFlow<()>> {
        let Some((pattern, values)) = ranges.lists.get(position) else {
            return visit(self, frame);
        };
        let values = only.map_or(&values[..], |indices| {
            std::slice::from_ref(&values[indices[position]])
        });
        let mut rest = |this: &mut Self, frame: &mut Frame| {
            this.each_combination(ranges, position + 1, only, frame, visit)
        };
        for value in values {
            let end = self.nested(pattern.span, |this| {
                if !ranges.matches_once {
                    this.each_match(pattern, value, frame, &mut rest)
                } else if this.matches(pattern, value, frame)? {
                    rest(this, frame)
                } else {
                    Ok(Continue(()))
                }
            })?;
            if end.is_break() {
                return Ok(end);
            }
        }
        Ok(Continue(()))
    }

    fn complete_ranges<'b>(
        &mut self,
        binds: &'b [Bind],
        filter: Option<&Expr>,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Ranges<'b>> {
        let ranges = self.ranges(binds, Wanted::Meeting(filter), frame)?;
        if !ranges.complete {
            return Err(Stop::unknown(Cause::Sampled, span));
        }
        Ok(Ranges {
            matches_once: true,
            ..ranges
        })
    }

    /// What a comprehension makes of each binding that passes its filter.
    pub(super) fn comprehend<T>(
        &mut self,
        binds: &[Bind],
        filter: Option<&Expr>,
        frame: &mut Frame,
        span: Span,
        mut make: impl FnMut(&mut Self, &mut Frame) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let ranges = self.complete_ranges(binds, filter, frame, span)?;
        let mut made = Vec::new();
        let end = self.each_binding(&ranges, frame, &mut |this, frame| {
            if this.passes(filter, frame)? {
                made.push(make(this, frame)?);
            }
            Ok(if made.len() > MAX_ITEMS {
                Break(())
            } else {
                Continue(())
            })
        })?;
        match end {
            Continue(()) => Ok(made),
            Break(()) => Err(Stop::unknown(Cause::TooLarge, span)),
        }
    }

    /// The values of a sequence comprehension's bind, in the order that it takes them.
    pub(super) fn in_order(
        &mut self,
        bind: &Bind,
        filter: Option<&Expr>,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Items> {
        let mut ranges = self.complete_ranges(std::slice::from_ref(bind), filter, frame, span)?;
        let values = ranges
            .lists
            .pop()
            .map(|(_, values)| values)
            .unwrap_or_default();
        let ty = match &bind.domain {
            Domain::Seq(_) => return Ok(values),
            Domain::Set(_) if !self.facts.has_orders => return self.as_they_come(values, span),
            Domain::Type(ty) => frame.type_arguments.resolve(ty).into_owned(),
            Domain::Set(set) => {
                let members = self.model.members(&frame.type_arguments.resolve(&set.ty));
                Type::union(members.iter().flat_map(Type::children).cloned())
            }
        };
        let mut sorted: Vec<Value> = Vec::with_capacity(values.len());
        for value in values.iter() {
            let mut at = sorted.len();
            while at > 0 {
                self.budget.charge(1, span)?;
                match self.precedes([value, &sorted[at - 1]], false, Some(&ty), span) {
                    Ok(true) => at -= 1,
                    Ok(false) => break,
                    Err(Stop::Error(error)) if error.span == span => {
                        return self.as_they_come(values, span);
                    }
                    Err(stop) => return Err(stop),
                }
            }
            sorted.insert(at, value.clone());
        }
        Ok(sorted.into())
    }

    /// Values without an order are taken as they come, which is one of the ways allowed.
    fn as_they_come(&mut self, values: Items, span: Span) -> Outcome<Items> {
        if values.len() > 1 && values.iter().any(|value| value.as_number().is_none()) {
            self.run.choices.note_unlisted(span);
        }
        Ok(values)
    }
}

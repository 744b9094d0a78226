//! Quantifiers, `iota` and `let … be st`.

use std::ops::ControlFlow::{Break, Continue};

use super::binds::Wanted;
use super::doubts::Doubts;
use super::loose_patterns::Alternatives;
use super::{Part, bound_slots};
use crate::eval::{Cause, Evaluator, Fault, Frame, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{Bind, Domain, Expr, LetBe, Pattern, PatternKind, Quantifier};

/// How many values meet a condition.
enum Count {
    None,
    One(Value),
    Several,
}

impl Evaluator<'_> {
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        binds: &[Bind],
        body: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        Ok(Value::Bool(match (quantifier, binds) {
            (Quantifier::Forall, _) => !self.is_ever(false, binds, body, frame, span)?,
            (Quantifier::Exists, _) => self.is_ever(true, binds, body, frame, span)?,
            (Quantifier::ExistsUnique, _) => {
                matches!(self.count(binds, body, frame, span)?, Count::One(_))
            }
        }))
    }

    /// Whether some binding gives the body this truth value.
    fn is_ever(
        &mut self,
        truth: bool,
        binds: &[Bind],
        body: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<bool> {
        let wanted = if truth {
            Wanted::Meeting(Some(body))
        } else {
            Wanted::Breaking(body)
        };
        let ranges = self.ranges(binds, wanted, frame)?;
        let mut doubts = Doubts::new(self);
        let mut first_error = None;
        let end = self.each_binding(&ranges, frame, &mut |this, frame| {
            let case = match this.test(body, frame) {
                // No interpreter has an order for endless values, so a witness may come first.
                Err(error @ Stop::Error(_)) if !ranges.complete => {
                    first_error.get_or_insert(error);
                    return Ok(Continue(()));
                }
                case => doubts.pass(this, case)?,
            };
            Ok(if case == Some(truth) {
                Break(())
            } else {
                Continue(())
            })
        })?;
        if end.is_break() {
            return Ok(true);
        }
        if !ranges.complete {
            doubts.or(())?;
            return Err(first_error.unwrap_or_else(|| Stop::unknown(Cause::Sampled, span)));
        }
        doubts.or(false)
    }

    /// Counts the values of a single bind, not the ways in which its pattern matches them.
    fn count(
        &mut self,
        binds: &[Bind],
        body: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<Count> {
        let ranges = self.ranges(binds, Wanted::Meeting(Some(body)), frame)?;
        let ([(pattern, values)], [bind]) = (ranges.lists.as_slice(), binds) else {
            return Err(Stop::unknown(Cause::Invalid, span));
        };
        let like = match &bind.domain {
            Domain::Set(expr) | Domain::Seq(expr) => self.like(&[(expr, Part::Element)], frame),
            Domain::Type(ty) => {
                self.like_part(Some(&frame.type_arguments.resolve(ty)), Part::Whole)
            }
        };
        let mut doubts = Doubts::new(self);
        let mut found: Option<&Value> = None;
        for value in values.iter() {
            let case = self.meets(pattern, value, body, frame);
            if doubts.pass(self, case)? != Some(true) {
                continue;
            }
            let first = *found.get_or_insert(value);
            if !std::ptr::eq(first, value) && !self.same(first, value, like.as_ref(), span)? {
                return Ok(Count::Several);
            }
            self.keep_one_of(first, value, span);
        }
        if !ranges.complete {
            return Err(Stop::unknown(Cause::Sampled, span));
        }
        doubts.or(found.cloned().map_or(Count::None, Count::One))
    }

    fn meets(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        condition: &Expr,
        frame: &mut Frame,
    ) -> Outcome<bool> {
        self.budget.charge(1, pattern.span)?;
        Ok(self.matches(pattern, value, frame)? && self.test(condition, frame)?)
    }

    pub(super) fn iota(
        &mut self,
        bind: &Bind,
        body: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let message = match self.count(std::slice::from_ref(bind), body, frame, span)? {
            Count::One(value) => return Ok(value),
            Count::None => "no value meets the condition of `iota`",
            Count::Several => "several values meet the condition of `iota`",
        };
        Err(Stop::error(Fault::UniqueExistence, span, message))
    }

    /// Some value of a single bind that meets a condition, as a loose choice.
    pub(super) fn pick_value(
        &mut self,
        bind: &Bind,
        condition: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let ranges = self.ranges(
            std::slice::from_ref(bind),
            Wanted::Meeting(Some(condition)),
            frame,
        )?;
        let lists = ranges.lists.iter();
        let cases =
            lists.flat_map(|(pattern, values)| values.iter().map(|value| (*pattern, value)));
        match self.find(cases, |this, (pattern, value)| {
            this.meets(pattern, value, condition, frame)
        })? {
            Some((_, value)) => {
                self.run.choices.note_unlisted(span);
                Ok(value.clone())
            }
            None if ranges.complete => Err(Stop::error(
                Fault::Other,
                span,
                "no value meets the condition",
            )),
            None => Err(Stop::unknown(Cause::Sampled, span)),
        }
    }

    pub(super) fn let_be(&mut self, be: &LetBe<Expr>, frame: &mut Frame, span: Span) -> Outcome {
        self.pick(&be.bind, be.condition.as_ref(), frame, span)?;
        self.eval(&be.body, frame)
    }

    /// Binds the names of a `let … be st`, as a loose choice.
    pub fn pick(
        &mut self,
        bind: &Bind,
        condition: Option<&Expr>,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<()> {
        let ranges = self.ranges(
            std::slice::from_ref(bind),
            Wanted::Meeting(condition),
            frame,
        )?;
        if let ([(pattern, values)], None) = (ranges.lists.as_slice(), condition)
            && let (PatternKind::Bind(slot), false) = (&pattern.kind, values.is_empty())
        {
            let taken = self.choose(values.len(), ranges.complete, frame, span)?;
            frame[*slot] = values[taken].clone();
            return Ok(());
        }
        let mut ways = Alternatives::of(bound_slots(&bind.patterns));
        let mut doubts = Doubts::new(self);
        let effects = self.run.effects;
        let end = self.each_binding(&ranges, frame, &mut |this, frame| {
            // Looking ahead must not change what the run does.
            if ways.are_enough(this) || (!ways.is_empty() && this.run.effects != effects) {
                return Ok(Break(()));
            }
            match this.passes(condition, frame) {
                Err(Stop::Error(_) | Stop::Exit(_)) if !ways.is_empty() => return Ok(Break(())),
                case => {
                    if doubts.pass(this, case)? == Some(true) {
                        ways.add(this, frame);
                    }
                }
            }
            Ok(Continue(()))
        })?;
        if !ways.is_empty() {
            let complete = ranges.complete && end.is_continue() && doubts.is_empty();
            return ways.choose(self, complete, frame, span);
        }
        doubts.or(())?;
        if !ranges.complete {
            return Err(Stop::unknown(Cause::Sampled, span));
        }
        Err(Stop::error(
            Fault::LetBeExistence,
            span,
            "`let` has no value to choose",
        ))
    }
}

//! Finds values that meet a type's invariant, within a bounded effort.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::guard::{Guard, Target};
use super::random::Dice;
use super::suggestions::{Search, neighbours};
use super::{Batch, Depth, Extent, GROWTH};
use crate::eval::interpret::bound_slots;
use crate::eval::{Evaluator, Frame, Number, Outcome, Stop, Value};
use crate::types::{BinaryOp, Body, Expr, ExprKind, Function, Node, Parameter, Type, TypeId};

/// The budget for trying one value.
const TRIAL_STEPS: u64 = 100_000;
/// The effort of each stage of a search, in steps: this much, and more for each value wanted.
const BASE_EFFORT: u64 = 60_000;
const EFFORT_PER_VALUE: u64 = 600;
/// What making a candidate costs.
const CANDIDATE_STEPS: u64 = 10;
const DRAWING_STEPS: u64 = 50;
/// The most values of one list that are found by drawing at random.
const MOST_DRAWN: usize = 128;
/// How many times as many values are listed as are wanted, to be filtered.
const OVERSAMPLING: usize = 16;
pub(super) const MOST_FILTERED: usize = 4096;
/// A longer list that was made to be filtered takes more memory than it would save time.
const LONGEST_KEPT: usize = 256;
/// How many of the smallest values come before those at the edges of the invariant.
const SMALLEST_FIRST: usize = 4;
const MOST_MENTIONED: usize = 64;
/// How many functions are read for the values that an invariant mentions.
const MOST_READ: usize = 16;

/// The result of a small run aside.
pub(super) struct Trial<T> {
    /// `None` after an error or a doubt.
    pub answer: Option<T>,
    is_loose: bool,
    steps: u64,
}

/// A search for values of one type.
struct Sieve {
    id: TypeId,
    limit: usize,
    accepted: Vec<Value>,
    tried: FxHashSet<Value>,
    /// Each value so far was accepted or rejected for certain.
    is_certain: bool,
    effort: u64,
}

impl Sieve {
    fn wants_more(&self) -> bool {
        self.accepted.len() <= self.limit && self.effort > 0
    }

    fn renew_effort(&mut self) {
        self.effort = BASE_EFFORT + EFFORT_PER_VALUE * self.limit as u64;
    }
}

impl<'m> Evaluator<'m> {
    pub(super) fn trial<T>(
        &mut self,
        code: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Trial<T>> {
        let ((outcome, steps), run) =
            self.aside(TRIAL_STEPS, |this| (code(this), this.steps_used()));
        if matches!(outcome, Err(Stop::Interrupted)) {
            return Err(Stop::Interrupted);
        }
        Ok(Trial {
            answer: outcome.ok(),
            is_loose: run.choices.met > 0,
            steps,
        })
    }

    pub(super) fn valid_values(
        &mut self,
        id: TypeId,
        limit: usize,
        depth: Depth,
    ) -> Outcome<Batch> {
        let mut batch = match self.model[id].invariant {
            None => self.batch(&self.shape_of(id), limit, depth)?,
            Some(_) => self.sift(id, limit, depth)?,
        };
        let checked = |mut value: Value| {
            if let Value::Record(record) = &mut value {
                record.is_checked |= record.id() == id;
            }
            value
        };
        batch.values = batch.values.iter().cloned().map(checked).collect();
        Ok(batch)
    }

    fn sift(&mut self, id: TypeId, limit: usize, depth: Depth) -> Outcome<Batch> {
        let mut sieve = Sieve {
            id,
            limit,
            accepted: Vec::new(),
            tried: FxHashSet::default(),
            is_certain: true,
            effort: 0,
        };
        let suggested = self
            .suggested_by_invariant(id, limit, depth)?
            .unwrap_or_else(Batch::none);
        let extent = if suggested.extent == Extent::Whole {
            self.sift_confined(&mut sieve, &suggested.values)?
        } else {
            let edges = &suggested.values[..suggested.values.len().min(limit / 2)];
            self.sift_listed(&mut sieve, edges, depth)?
        };
        if extent == Extent::Open {
            let mentioned = self.mentioned_by(id)?;
            let found = sieve.accepted.len();
            sieve.renew_effort();
            self.offer_all(&mut sieve, suggested.values.iter().chain(&mentioned), false)?;
            self.scan_numbers(&mut sieve, &mentioned)?;
            self.sift_random(&mut sieve, &mentioned, depth)?;
            sieve.accepted[found..].sort_by_key(Value::weight);
        }
        let extent = if sieve.is_certain {
            extent
        } else {
            Extent::Open
        };
        Ok(Batch::of(sieve.accepted, limit, extent))
    }

    /// Tries the only values that can meet the invariant: the small ones, then both ends.
    fn sift_confined(&mut self, sieve: &mut Sieve, values: &[Value]) -> Outcome<Extent> {
        let mut ordered = Vec::from_iter(values);
        ordered.sort_by_cached_key(|value| value.as_number().map(|n| (n.abs(), *n < Number::ZERO)));
        let ends = values
            .last()
            .into_iter()
            .chain(values.first())
            .filter(|_| values.len() > 2 * SMALLEST_FIRST);
        let (smallest, rest) = ordered.split_at(SMALLEST_FIRST.min(ordered.len()));
        sieve.renew_effort();
        let is_done = self.offer_all(
            sieve,
            smallest
                .iter()
                .copied()
                .chain(ends)
                .chain(rest.iter().copied()),
            false,
        )?;
        Ok(match (is_done, sieve.effort) {
            (true, _) => Extent::Whole,
            (false, 0) => Extent::Open,
            (false, _) => Extent::Cut,
        })
    }

    /// Filters ever longer lists of the values that have the type's shape.
    fn sift_listed(&mut self, sieve: &mut Sieve, edges: &[Value], depth: Depth) -> Outcome<Extent> {
        let most = (sieve.limit * OVERSAMPLING)
            .min(MOST_FILTERED)
            .max(sieve.limit);
        let mut length = sieve.limit;
        sieve.renew_effort();
        loop {
            let shape = self.shape_of(sieve.id);
            let listed = self.batch(&shape, length, depth)?;
            if length > LONGEST_KEPT && !matches!(shape, Type::Named(_)) {
                self.universe.batches.remove(&(shape, length, depth));
            }
            let (smallest, rest) = listed
                .values
                .split_at(SMALLEST_FIRST.min(listed.values.len()));
            let is_done = self.offer_all(sieve, smallest, true)?
                && self.offer_all(sieve, edges, false)?
                && self.offer_all(sieve, rest, true)?;
            match listed.extent {
                Extent::Whole if is_done => return Ok(Extent::Whole),
                extent if sieve.accepted.len() > sieve.limit => return Ok(extent.max(Extent::Cut)),
                Extent::Cut if is_done && length < MOST_FILTERED => {}
                _ if is_done && length < most && listed.may_grow(length) => {}
                _ => return Ok(Extent::Open),
            }
            length *= GROWTH;
        }
    }

    /// Counts away from each number that the invariant mentions.
    fn scan_numbers(&mut self, sieve: &mut Sieve, mentioned: &[Value]) -> Outcome<()> {
        let members = self.model.members(&Type::Named(sieve.id));
        let starts = Vec::from_iter(
            mentioned
                .iter()
                .filter_map(|value| value.as_number()?.floor().ok()),
        );
        if starts.is_empty()
            || !members
                .iter()
                .any(|member| matches!(member, Type::Number(_)))
        {
            return Ok(());
        }
        sieve.renew_effort();
        sieve.effort *= starts.len().min(GROWTH) as u64;
        for offset in (1..).flat_map(|n: i64| [n, -n]).map(Number::from) {
            let numbers = Vec::from_iter(
                starts
                    .iter()
                    .filter_map(|start| start.add(&offset).ok().map(Value::Number)),
            );
            sieve.effort = sieve.effort.saturating_sub(1);
            if !self.offer_all(sieve, &numbers, false)? || !sieve.wants_more() {
                break;
            }
        }
        Ok(())
    }

    /// Draws values from what the invariant mentions, and varies those that have met it.
    fn sift_random(&mut self, sieve: &mut Sieve, mentioned: &[Value], depth: Depth) -> Outcome<()> {
        let shape = self.shape_of(sieve.id);
        let mut rng = Rng::with_seed(0);
        sieve.effort = BASE_EFFORT + EFFORT_PER_VALUE * sieve.limit.min(MOST_DRAWN) as u64;
        let enough = sieve.accepted.len() + MOST_DRAWN;
        while sieve.wants_more() && sieve.accepted.len() < enough {
            let size = 1 << rng.usize(1..4);
            let parent = rng
                .choice(&sieve.accepted)
                .filter(|_| rng.usize(..4) > 0)
                .cloned();
            let mut dice = Dice::within_search(&mut rng, mentioned, size, depth);
            let candidate = match &parent {
                Some(parent) => self.vary(parent, &shape, &mut dice)?,
                None => self.draw(&shape, &mut dice)?,
            };
            let weight = candidate.as_ref().map_or(0, Value::weight);
            sieve.effort = sieve.effort.saturating_sub(DRAWING_STEPS + 2 * weight);
            if let Some(candidate) = candidate {
                let mended = self.mend(sieve.id, &candidate)?;
                self.offer_all(sieve, mended.iter().chain([&candidate]), false)?;
            }
        }
        Ok(())
    }

    /// Tries values until there are enough, or the effort is spent; says whether it tried them all.
    fn offer_all<'v>(
        &mut self,
        sieve: &mut Sieve,
        values: impl IntoIterator<Item = &'v Value>,
        have_shape: bool,
    ) -> Outcome<bool> {
        let id = sieve.id;
        for value in values {
            if !sieve.wants_more() {
                return Ok(false);
            }
            if !sieve.tried.insert(value.clone()) {
                continue;
            }
            let trial = self.trial(|this| {
                let has_shape = have_shape || this.has_type(value, &this.shape_of(id))?;
                Ok(has_shape && this.meets_invariant(id, value, this.model[id].span)?)
            })?;
            sieve.effort = sieve.effort.saturating_sub(CANDIDATE_STEPS + trial.steps);
            sieve.is_certain &= trial.answer.is_some() && !trial.is_loose;
            if trial.answer == Some(true) {
                sieve.accepted.push(value.clone());
            }
        }
        Ok(true)
    }

    fn invariant_of(&self, id: TypeId) -> Option<(&'m Function, &'m Parameter, &'m Expr)> {
        let function = &self.model[self.model[id].invariant?];
        let Body::Given(body) = &function.body else {
            return None;
        };
        Some((function, function.parameters.first()?.first()?, body))
    }

    pub(super) fn suggested_by_invariant(
        &mut self,
        id: TypeId,
        limit: usize,
        depth: Depth,
    ) -> Outcome<Option<Batch>> {
        let Some((function, parameter, body)) = self.invariant_of(id) else {
            return Ok(None);
        };
        let guard = Guard::new(Some(body), true, bound_slots([&parameter.pattern]));
        let frame = &mut Frame::new(function.locals.len());
        let mut search = Search {
            guard: &guard,
            frame,
            depth,
            limit: GROWTH * limit,
            span: body.span,
        };
        let trial = self.trial(|this| {
            this.suggested(
                &Target::of(&parameter.pattern),
                &parameter.ty,
                &mut search,
                0,
            )
        })?;
        Ok(trial.answer.flatten())
    }

    /// Changes the fields of a candidate to what the invariant says of them, given the others.
    pub(super) fn mend(&mut self, id: TypeId, candidate: &Value) -> Outcome<Option<Value>> {
        let (Some((function, parameter, body)), Value::Record(_) | Value::Tuple(_)) =
            (self.invariant_of(id), candidate)
        else {
            return Ok(None);
        };
        let (guard, whole) = (
            Guard::new(Some(body), true, Vec::new()),
            Target::of(&parameter.pattern),
        );
        let trial = self.trial(|this| {
            let mut frame = Frame::new(function.locals.len());
            let mut mended = candidate.clone();
            for (index, field) in candidate.parts().enumerate() {
                for relation in guard
                    .relations(&whole.part(index))
                    .iter()
                    .filter(|relation| relation.is_required)
                {
                    if !matches!(
                        relation.op,
                        BinaryOp::Eq | BinaryOp::InSet | BinaryOp::Subset
                    ) || !this.matches(&parameter.pattern, &mended, &mut frame)?
                    {
                        continue;
                    }
                    let better =
                        match (relation.op, field, this.eval(relation.operand, &mut frame)?) {
                            (BinaryOp::Eq, _, value) => value,
                            (BinaryOp::InSet, _, Value::Set(set))
                                if !set.is_empty() && set.position(field).is_none() =>
                            {
                                set[0].clone()
                            }
                            (BinaryOp::Subset, Value::Set(own), Value::Set(set)) => {
                                Value::Set(own.select(|at| set.position(&own[at]).is_some()))
                            }
                            _ => continue,
                        };
                    mended.replace_part(index, better);
                }
            }
            Ok(mended)
        })?;
        Ok(trial.answer.filter(|mended| mended != candidate))
    }

    /// The literals and values in an invariant and in what it calls, with their neighbours.
    pub(super) fn mentioned_by(&mut self, id: TypeId) -> Outcome<Vec<Value>> {
        let mut functions = Vec::from_iter(self.model[id].invariant);
        let mut values = Vec::new();
        for index in 0..MOST_READ {
            let nodes = functions.get(index).map(|id| self.model[*id].nodes());
            for expr in nodes.into_iter().flatten().flat_map(Node::expressions) {
                match &expr.kind {
                    ExprKind::Literal(literal) => values.push(Value::from(literal)),
                    ExprKind::Value(id) => {
                        values.extend(self.trial(|this| this.constant(*id))?.answer)
                    }
                    // One that uses a parameter fails in an empty frame.
                    ExprKind::Binary(
                        BinaryOp::Eq | BinaryOp::Subset | BinaryOp::InSet,
                        _,
                        right,
                    ) => {
                        values.extend(
                            self.trial(|this| this.eval(right, &mut Frame::default()))?
                                .answer,
                        );
                    }
                    ExprKind::Function { id, .. } if !functions.contains(id) => functions.push(*id),
                    _ => {}
                }
            }
        }
        let parts = values
            .iter()
            .flat_map(|value| value.parts().take(MOST_MENTIONED));
        let all = values.iter().flat_map(neighbours).chain(parts.cloned());
        Ok(Batch::of(all, MOST_MENTIONED, Extent::Open).values.to_vec())
    }
}

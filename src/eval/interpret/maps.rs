//! Maps, and the operators that they share with sequences, numbers and functions.

use super::expressions::Operands;
use super::sets::FEW;
use super::{Part, ill_typed, shallow};
use crate::eval::Question;
use crate::eval::value::Bulk;
use crate::eval::{Callable, Evaluator, Fault, Frame, Map, Number, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::{BinaryOp, Bind, Expr, NumberKind, Type, UnaryOp};

/// How maplets are joined into a map.
struct Joining {
    keys: Option<Type>,
    values: Option<Type>,
    /// The fault of giving one key two values. With none, the later value stays.
    clash: Option<Fault>,
    span: Span,
}

impl Evaluator<'_> {
    fn joining(&mut self, like: Option<Type>, clash: Option<Fault>, span: Span) -> Joining {
        Joining {
            keys: self.like_part(like.as_ref(), Part::Key),
            values: self.like_part(like.as_ref(), Part::Range),
            clash,
            span,
        }
    }

    fn join(&mut self, mut map: Map, mut maplets: Vec<(Value, Value)>, how: &Joining) -> Outcome {
        let span = how.span;
        self.reserve(map.len() + maplets.len(), span)?;
        let is_plain = how.keys.is_none() && map.keys().items().is_plain();
        if is_plain && maplets.len() > FEW && maplets.iter().all(|(key, _)| key.is_plain()) {
            self.budget
                .charge_for(Bulk::of(maplets.iter().map(|(key, _)| key)).weight, span)?;
            maplets.splice(0..0, map.maplets());
            maplets.sort_by(|a, b| a.0.cmp(&b.0));
            for pair in maplets.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                self.check_agreement(&pair[0].0, [&pair[0].1, &pair[1].1], how)?;
            }
            return shallow(Value::map(maplets), span);
        }
        for (key, value) in maplets {
            let twin = self.position(map.keys(), &key, how.keys.as_ref(), span)?;
            if how.clash.is_some() && !map.is_empty() {
                self.looked_for(&key, map.keys(), twin.is_some(), span);
            }
            match twin {
                None => map.insert(key, value),
                Some(index) => {
                    self.check_agreement(&key, [&map.values()[index], &value], how)?;
                    self.keep_one_of(&map.keys()[index], &key, span);
                    map.replace(index, value);
                }
            }
        }
        shallow(Value::Map(map), span)
    }

    fn check_agreement(&mut self, key: &Value, [a, b]: [&Value; 2], how: &Joining) -> Outcome<()> {
        let Some(fault) = how.clash else {
            return Ok(());
        };
        let agree = self.same(a, b, how.values.as_ref(), how.span)?;
        self.checked(how.span, agree, || (a.clone(), Question::Equals(b.clone())));
        if agree {
            self.keep_one_of(a, b, how.span);
            return Ok(());
        }
        let [key, a, b] = [key, a, b].map(|value| self.brief(value));
        let message = format!("{key} is mapped to both {a} and {b}");
        Err(Stop::error(fault, how.span, message))
    }

    fn map_of(
        &mut self,
        expr: &Expr,
        maplets: Vec<(Value, Value)>,
        clash: Fault,
        frame: &Frame,
    ) -> Outcome {
        let like = self.like(&[(expr, Part::Whole)], frame);
        let how = self.joining(like, Some(clash), expr.span);
        self.join(Map::default(), maplets, &how)
    }

    pub(super) fn map_enumeration(
        &mut self,
        expr: &Expr,
        maplets: &[(Expr, Expr)],
        frame: &mut Frame,
    ) -> Outcome {
        let mut pairs = Vec::with_capacity(maplets.len());
        for (key, value) in maplets {
            pairs.push((self.eval(key, frame)?, self.eval(value, frame)?));
        }
        self.map_of(expr, pairs, Fault::MapSequenceCompatible, frame)
    }

    pub(super) fn map_comprehension(
        &mut self,
        expr: &Expr,
        [key, value]: [&Expr; 2],
        binds: &[Bind],
        filter: Option<&Expr>,
        frame: &mut Frame,
    ) -> Outcome {
        let pairs = self.comprehend(binds, filter, frame, expr.span, |this, frame| {
            Ok((this.eval(key, frame)?, this.eval(value, frame)?))
        })?;
        self.map_of(expr, pairs, Fault::MapSetCompatible, frame)
    }

    pub(super) fn merge(&mut self, operand: &Expr, frame: &mut Frame, span: Span) -> Outcome {
        let mut maplets = Vec::new();
        for member in self.eval_set(operand, frame)?.iter() {
            let Value::Map(map) = member else {
                return Err(ill_typed(span));
            };
            self.budget.charge(1 + map.len() as u64, span)?;
            maplets.extend(map.maplets());
        }
        let like = self.like(&[(operand, Part::Element)], frame);
        let how = self.joining(like, Some(Fault::MapSetCompatible), span);
        self.join(Map::default(), maplets, &how)
    }

    pub(super) fn map_unary(
        &mut self,
        op: UnaryOp,
        operand: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let map = self.eval_map(operand, frame)?;
        if op == UnaryOp::Dom {
            return Ok(Value::Set(map.keys().clone()));
        }
        let like = self.like(&[(operand, Part::Range)], frame);
        let range = self.make_set(map.values(), like.as_ref(), span)?;
        match op {
            UnaryOp::Rng => Ok(Value::Set(range)),
            _ if range.len() == map.len() => {
                Ok(Value::map(map.maplets().map(|(key, value)| (value, key))))
            }
            _ => {
                let message = format!("{} is not injective", self.brief(&Value::Map(map)));
                Err(Stop::error(Fault::Subtype, span, message))
            }
        }
    }

    /// `munion` and `++`.
    pub(super) fn combine_maps(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome {
        let Operands { left, right, span } = operands;
        match (self.eval(left, frame)?, self.eval_map(right, frame)?) {
            (Value::Seq(items), changes) => self.modify(items, &changes, span),
            (Value::Map(map), more) => {
                let like = self.like(&[(left, Part::Whole), (right, Part::Whole)], frame);
                let clash = (op == BinaryOp::Munion).then_some(Fault::MapCompatible);
                let how = self.joining(like, clash, span);
                self.join(map, more.maplets().collect(), &how)
            }
            _ => Err(ill_typed(span)),
        }
    }

    pub(super) fn restrict(
        &mut self,
        op: BinaryOp,
        operands: Operands,
        frame: &mut Frame,
    ) -> Outcome {
        let Operands { left, right, span } = operands;
        let (map, listed) = if matches!(op, BinaryOp::DomainTo | BinaryOp::DomainBy) {
            let (set, map) = (self.eval_set(left, frame)?, self.eval_map(right, frame)?);
            let like = self.like(&[(right, Part::Key), (left, Part::Element)], frame);
            let listed = self.found_in(&set, map.keys(), like.as_ref(), span)?;
            (map, listed)
        } else {
            let (map, set) = (self.eval_map(left, frame)?, self.eval_set(right, frame)?);
            let like = self.like(&[(left, Part::Range), (right, Part::Element)], frame);
            let listed = self.found_in(&set, map.values(), like.as_ref(), span)?;
            (map, listed)
        };
        let keeps_listed = matches!(op, BinaryOp::DomainTo | BinaryOp::RangeTo);
        Ok(Value::Map(
            map.select(|index| listed[index] == keeps_listed),
        ))
    }

    pub(super) fn look_up(
        &mut self,
        applied: &Expr,
        at: &Expr,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome {
        let (collection, index) = (self.eval(applied, frame)?, self.eval(at, frame)?);
        let like = self.like(&[(applied, Part::Key)], frame);
        self.element(&collection, &index, like.as_ref(), span)
    }

    /// Applies a sequence or a map.
    pub(super) fn element(
        &mut self,
        collection: &Value,
        at: &Value,
        like: Option<&Type>,
        span: Span,
    ) -> Outcome {
        match collection {
            Value::Seq(items) => {
                Ok(items[self.index_in(items, at, Fault::SequenceApply, span)?].clone())
            }
            Value::Map(map) => self.image(map, at, like, Fault::MapApply, span),
            _ => Err(ill_typed(span)),
        }
    }

    fn image(
        &mut self,
        map: &Map,
        key: &Value,
        like: Option<&Type>,
        fault: Fault,
        span: Span,
    ) -> Outcome {
        let found = self.position(map.keys(), key, like, span)?;
        let operands = || (key.clone(), Question::IsIn(Value::Set(map.keys().clone())));
        self.checked(span, found.is_some(), operands);
        match found {
            Some(index) => Ok(map.values()[index].clone()),
            None => {
                let message = format!("{} is not in the domain of the map", self.brief(key));
                Err(Stop::error(fault, span, message))
            }
        }
    }

    fn chain(
        &mut self,
        [outer, inner]: [&Map; 2],
        like: Option<&Type>,
        fault: Fault,
        span: Span,
    ) -> Outcome<Map> {
        self.budget.charge(1 + inner.len() as u64, span)?;
        let mut chained = inner.clone();
        for (index, middle) in inner.values().iter().enumerate() {
            chained.replace(index, self.image(outer, middle, like, fault, span)?);
        }
        Ok(chained)
    }

    pub(super) fn compose(&mut self, operands: Operands, frame: &mut Frame) -> Outcome {
        let Operands { left, right, span } = operands;
        match (self.eval(left, frame)?, self.eval(right, frame)?) {
            (Value::Map(outer), Value::Map(inner)) => {
                let like = self.like(&[(left, Part::Key)], frame);
                self.chain([&outer, &inner], like.as_ref(), Fault::MapCompose, span)
                    .map(Value::Map)
            }
            (outer @ Value::Function(_), inner @ Value::Function(_)) => {
                let bulk = Bulk::of([&outer, &inner]);
                shallow(
                    Callable::Composed {
                        outer,
                        inner,
                        bulk,
                        site: span,
                    }
                    .into(),
                    span,
                )
            }
            _ => Err(ill_typed(span)),
        }
    }

    pub(super) fn iterate(&mut self, operands: Operands, frame: &mut Frame) -> Outcome {
        let Operands { left, right, span } = operands;
        match (self.eval(left, frame)?, self.eval(right, frame)?) {
            (Value::Number(base), exponent) => self.power(&base, &exponent, span),
            (Value::Map(map), times) => {
                let like = self.like(&[(left, Part::Key)], frame);
                let mut result: Map = map
                    .keys()
                    .iter()
                    .map(|key| (key.clone(), key.clone()))
                    .collect();
                self.reserve(map.len(), span)?;
                for _ in 0..self.repetitions(&times, Fault::MapIteration, span)? {
                    result =
                        self.chain([&map, &result], like.as_ref(), Fault::MapIteration, span)?;
                }
                Ok(Value::Map(result))
            }
            (function @ Value::Function(_), times) => {
                let times = self.repetitions(&times, Fault::FunctionIteration, span)?;
                let bulk = Bulk::of([&function]);
                shallow(
                    Callable::Iterated {
                        function,
                        times,
                        bulk,
                        site: span,
                    }
                    .into(),
                    span,
                )
            }
            _ => Err(ill_typed(span)),
        }
    }

    fn repetitions(&mut self, times: &Value, fault: Fault, span: Span) -> Outcome<u64> {
        if !self.fits(times, &Type::Number(NumberKind::Nat), span)? {
            let message = format!("nothing can be repeated {} times", self.brief(times));
            return Err(Stop::error(fault, span, message));
        }
        // No budget lasts long enough to tell larger counts apart.
        let times = times.as_number().and_then(Number::to_i64);
        Ok(times.map_or(u64::MAX, i64::unsigned_abs))
    }
}

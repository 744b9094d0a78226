//! The values that a condition suggests for a type bind, or confines it to.

use super::guard::{Guard, Relation, Target};
use super::{Batch, Depth, Extent, Sample, combine, extent_of, odometer};
use crate::eval::{Evaluator, Frame, Number, Outcome, Value};
use crate::source::Span;
use crate::types::{BinaryOp, NumberKind, Pattern, Type};

/// How many values of an endless type a bind tries.
pub(super) const SAMPLED: usize = 64;
/// How many values of a finite type a bind goes through.
const MOST_LISTED: usize = 4096;
/// How many integers between two bounds a bind goes through.
const MOST_BETWEEN: usize = 1 << 17;
/// How deep into records and tuples a condition is followed.
const MAX_NESTING: usize = 3;

/// What is being looked for.
pub(super) struct Search<'s, 'e> {
    pub guard: &'s Guard<'e>,
    pub frame: &'s mut Frame,
    pub depth: Depth,
    /// How many values to give, where they cannot be all.
    pub limit: usize,
    pub span: Span,
}

impl Evaluator<'_> {
    /// The values that a pattern of a type bind takes. They are complete if no other value of the
    /// type can meet the guard.
    pub(in crate::eval) fn range_of(
        &mut self,
        pattern: &Pattern,
        ty: &Type,
        guard: &Guard,
        frame: &mut Frame,
    ) -> Outcome<Sample> {
        let span = pattern.span;
        let usual = self.batch(ty, SAMPLED, None)?;
        if usual.extent == Extent::Whole {
            return Ok(usual.into());
        }
        let mut search = Search {
            guard,
            frame,
            depth: None,
            limit: SAMPLED,
            span,
        };
        let suggested = self
            .suggested(&Target::of(pattern), ty, &mut search, 0)?
            .unwrap_or_else(Batch::none);
        let (mut values, mut complete) = (Vec::new(), suggested.extent == Extent::Whole);
        for value in suggested.values.iter() {
            self.budget.charge(1, span)?;
            match self.has_type(value, ty) {
                Ok(is_member) => values.extend(is_member.then(|| value.clone())),
                Err(stop) if stop.is_final() => return Err(stop),
                Err(_) => complete = false,
            }
        }
        if complete {
            return Ok(Sample {
                values: values.into(),
                complete,
            });
        }
        let all = self.whole_or(usual, ty)?;
        if all.extent == Extent::Whole {
            return Ok(all.into());
        }
        Ok(Batch::of(
            values.into_iter().chain(all.values.iter().cloned()),
            2 * SAMPLED,
            Extent::Open,
        )
        .into())
    }

    /// All the values of a type, if there are not too many; or else the list given.
    fn whole_or(&mut self, few: Batch, ty: &Type) -> Outcome<Batch> {
        if few.extent != Extent::Cut {
            return Ok(few);
        }
        Ok(self.whole_batch(ty, MOST_LISTED)?.unwrap_or(few))
    }

    /// Values that may not be of the type. If they are whole, no other value meets the guard.
    pub(super) fn suggested(
        &mut self,
        target: &Target,
        ty: &Type,
        search: &mut Search,
        nesting: usize,
    ) -> Outcome<Option<Batch>> {
        let mut known = Vec::new();
        for relation in search.guard.relations(target) {
            if search.guard.is_fixed(self.model, relation.operand) {
                let choices = self.run.choices.met;
                match self.eval(relation.operand, search.frame) {
                    Ok(value) => {
                        let is_required = relation.is_required
                            && choices == self.run.choices.met
                            && self.is_ordinary(&relation, search.frame);
                        known.push((
                            Relation {
                                is_required,
                                ..relation
                            },
                            value,
                        ));
                    }
                    Err(stop) if stop.is_final() => return Err(stop),
                    // The condition itself may never come to this operand.
                    Err(_) => {}
                }
            }
        }
        if let Some(values) = self.confined(&known, ty, search.span)? {
            return Ok(Some(Batch {
                values: values.into(),
                extent: Extent::Whole,
            }));
        }
        let by_parts = self.suggested_by_parts(target, ty, search, nesting)?;
        if known.is_empty()
            || by_parts
                .as_ref()
                .is_some_and(|batch| batch.extent == Extent::Whole)
        {
            return Ok(by_parts);
        }
        let more = by_parts
            .iter()
            .flat_map(|batch| batch.values.iter().cloned());
        Ok(Some(Batch::of(
            near(&known).into_iter().chain(more),
            search.limit,
            Extent::Open,
        )))
    }

    fn suggested_by_parts(
        &mut self,
        target: &Target,
        ty: &Type,
        search: &mut Search,
        nesting: usize,
    ) -> Outcome<Option<Batch>> {
        let Some(types) = self
            .component_types(ty)
            .filter(|_| nesting < MAX_NESTING && !matches!(target, Target::Unnamed))
        else {
            return Ok(None);
        };
        let mut suggestions = Vec::new();
        for (index, ty) in types.iter().enumerate() {
            suggestions.push(self.suggested(&target.part(index), ty, search, nesting + 1)?);
        }
        if suggestions.iter().all(Option::is_none) {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (suggested, ty) in suggestions.into_iter().zip(&types) {
            let usual = self.batch(ty, search.limit.min(SAMPLED), search.depth)?;
            parts.push(match suggested {
                Some(batch) if batch.extent == Extent::Whole => batch,
                Some(batch) if usual.extent != Extent::Whole => {
                    let values = batch.values.iter().chain(usual.values.iter());
                    Batch::of(values.cloned(), search.limit, Extent::Open)
                }
                _ => usual,
            });
        }
        let can_list =
            extent_of(&parts) == Extent::Whole && odometer(&parts).total() <= MOST_LISTED;
        let limit = if can_list { MOST_LISTED } else { search.limit };
        let model = self.model;
        let batch = match model.members(ty).as_slice() {
            [Type::Named(id) | Type::Maximal(id)] => {
                combine(&parts, limit, &self.budget, |fields| {
                    Value::record(model, *id, fields)
                })?
            }
            _ => combine(&parts, limit, &self.budget, Value::tuple)?,
        };
        self.budget.charge(batch.values.len() as u64, search.span)?;
        Ok(Some(batch))
    }

    /// Whether no alias's `eq` or `ord` clause can give a relation a meaning of its own.
    fn is_ordinary(&mut self, relation: &Relation, frame: &Frame) -> bool {
        [relation.subject, relation.operand]
            .into_iter()
            .all(|side| {
                let ty = frame.type_arguments.resolve(&side.ty);
                !self.facts.may_have_alias_clause(self.model, &ty)
            })
    }

    /// The only values that can meet the required relations, if those leave few.
    fn confined(
        &mut self,
        known: &[(Relation, Value)],
        ty: &Type,
        span: Span,
    ) -> Outcome<Option<Vec<Value>>> {
        let required = known
            .iter()
            .filter(|(relation, value)| relation.is_required && value.is_plain());
        let required = Vec::from_iter(required.map(|(relation, value)| (relation, value)));
        for (relation, value) in &required {
            match (relation.op, value) {
                (BinaryOp::Eq, _) => return Ok(Some(vec![Value::clone(value)])),
                (BinaryOp::InSet, Value::Set(set)) => return Ok(Some(set.to_vec())),
                (BinaryOp::Subset | BinaryOp::ProperSubset, Value::Set(set))
                    if set.len() <= MOST_LISTED.ilog2() as usize =>
                {
                    let mut subsets = Vec::from_iter(self.power_set(set, span)?.parts().cloned());
                    subsets.sort_by_key(Value::weight);
                    return Ok(Some(subsets));
                }
                _ => {}
            }
        }
        let Some(numbers) = self.integers_within(&required, ty) else {
            return Ok(None);
        };
        self.budget.charge_for(numbers.len() as u64, span)?;
        Ok(Some(numbers))
    }

    fn integers_within(&self, required: &[(&Relation, &Value)], ty: &Type) -> Option<Vec<Value>> {
        let kind = match self.model.members(ty).as_slice() {
            [Type::Number(kind)] if *kind <= NumberKind::Int => *kind,
            _ => return None,
        };
        let mut least = [
            (NumberKind::Nat1, Number::ONE),
            (NumberKind::Nat, Number::ZERO),
        ]
        .into_iter()
        .find(|(own, _)| *own == kind)
        .map(|(_, least)| least);
        let mut greatest: Option<Number> = None;
        for (relation, value) in required {
            let Value::Number(bound) = value else {
                continue;
            };
            let (floor, ceiling) = (bound.floor().ok()?, bound.ceiling().ok()?);
            let mut lower =
                |to: Number| greatest = Some(greatest.take().map_or(to.clone(), |old| old.min(to)));
            match relation.op {
                BinaryOp::Le => lower(floor),
                BinaryOp::Lt => lower(ceiling.subtract(&Number::ONE).ok()?),
                BinaryOp::Ge => least = least.max(Some(ceiling)),
                BinaryOp::Gt => least = least.max(Some(floor.add(&Number::ONE).ok()?)),
                _ => {}
            }
        }
        let (least, greatest) = (least?, greatest?);
        let numbers = least.up_to(&greatest, MOST_BETWEEN)?;
        Some(numbers.map(Value::Number).collect())
    }
}

/// The operands, their members and neighbours, and the points between them.
fn near(known: &[(Relation, Value)]) -> Vec<Value> {
    let mut values = Vec::new();
    for (relation, value) in known {
        match relation.op {
            BinaryOp::InSet | BinaryOp::NotInSet => {
                values.extend(value.parts().take(SAMPLED).flat_map(neighbours))
            }
            _ => values.extend(neighbours(value)),
        }
    }
    let numbers = Vec::from_iter(known.iter().filter_map(|(_, value)| value.as_number()));
    let middle = |pair: &[&Number]| {
        pair[0]
            .add(pair[1])
            .ok()?
            .multiply(&Number::ratio(1, 2))
            .ok()
    };
    values.extend(numbers.windows(2).filter_map(middle).map(Value::Number));
    values
}

/// A value and, if it is a number, the integers on either side.
pub(super) fn neighbours(value: &Value) -> Vec<Value> {
    let mut values = vec![value.clone()];
    if let Value::Number(number) = value {
        let above = number.floor().and_then(|floor| floor.add(&Number::ONE));
        let below = number
            .ceiling()
            .and_then(|ceiling| ceiling.subtract(&Number::ONE));
        values.extend(above.into_iter().chain(below).map(Value::Number));
    }
    values
}

//! Draws values at random, and varies them.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Depth, LEAST};
use crate::eval::{Evaluator, Number, Outcome, Set, Value};
use crate::types::{NumberKind, Type, TypeId};

/// How many parts one value is drawn from. The rest are picked from lists.
const EFFORT: usize = 300;
/// How often a value is drawn again when it breaks an invariant, and what each try costs.
const RETRIES: usize = 4;
const RETRY_EFFORT: usize = 8;
/// The length of the longest collection that is drawn, unless an invariant mentions another.
const MAX_LENGTH: usize = 12;
const MAX_MENTIONED_LENGTH: usize = 64;
/// How many values of a type are listed to pick from.
const PICKED_FROM: usize = 4 * LEAST;

/// The state of drawing one value.
pub(super) struct Dice<'d> {
    rng: &'d mut Rng,
    /// Values that are likelier than others to serve.
    favoured: Vec<Value>,
    /// If present, all collections of one type have one length, as the rows of a matrix do.
    lengths: Option<FxHashMap<Type, usize>>,
    size: usize,
    effort: usize,
    depth: Depth,
    /// Values that must meet an invariant are picked from lists, never drawn.
    is_within_search: bool,
}

impl<'d> Dice<'d> {
    pub fn within_search(
        rng: &'d mut Rng,
        favoured: &[Value],
        size: usize,
        depth: Depth,
    ) -> Dice<'d> {
        Dice {
            lengths: (rng.u8(..3) == 0).then(FxHashMap::default),
            rng,
            favoured: favoured.to_vec(),
            size,
            effort: EFFORT,
            depth,
            is_within_search: true,
        }
    }

    fn favourite(&mut self, is_apt: impl Fn(&Value) -> bool) -> Option<Value> {
        let apt = Vec::from_iter(self.favoured.iter().filter(|value| is_apt(value)));
        self.rng.choice(apt).filter(|_| self.rng.bool()).cloned()
    }

    fn length(&mut self, ty: &Type, non_empty: bool) -> usize {
        let as_length = |value: &Value| {
            usize::try_from(value.as_number()?.to_i64()?)
                .ok()
                .filter(|n| *n <= MAX_MENTIONED_LENGTH)
        };
        let mentioned = self.favourite(|value| as_length(value).is_some());
        let length = mentioned.and_then(|value| as_length(&value));
        let length = length.unwrap_or_else(|| self.rng.usize(..=self.size.min(MAX_LENGTH)));
        let lengths = self.lengths.as_mut();
        let length = lengths.map_or(length, |lengths| {
            *lengths.entry(ty.clone()).or_insert(length)
        });
        length.min(self.effort).max(usize::from(non_empty))
    }

    fn number(&mut self, kind: NumberKind) -> Value {
        let size = self.size.clamp(1, i32::MAX as usize) as i64;
        let below = if kind >= NumberKind::Rat && self.rng.bool() {
            self.rng.i64(2..=10)
        } else {
            1
        };
        let least = match kind {
            NumberKind::Nat1 => 1,
            NumberKind::Nat => 0,
            _ => -size * below,
        };
        let fits = |value: &Value| {
            value
                .as_number()
                .is_some_and(|number| number.is_of(kind) == Some(true))
        };
        let drift = Number::from(if self.rng.bool() {
            0
        } else {
            self.rng.i64(-size..=size)
        });
        let near = |value: Value| Some(value.as_number()?.add(&drift).ok()?.into()).filter(fits);
        let favourite = self.favourite(fits).and_then(near);
        favourite.unwrap_or_else(|| {
            Number::ratio(self.rng.i64(least..=size * below), below as u64).into()
        })
    }
}

impl Evaluator<'_> {
    /// A value of a type, if one is found soon. `size` bounds numbers and collections.
    pub fn random(&mut self, ty: &Type, rng: &mut Rng, size: usize) -> Outcome<Option<Value>> {
        let mut dice = Dice {
            is_within_search: false,
            ..Dice::within_search(rng, &[], size, None)
        };
        self.draw(ty, &mut dice)
    }

    pub(super) fn draw(&mut self, ty: &Type, dice: &mut Dice) -> Outcome<Option<Value>> {
        dice.effort = dice.effort.saturating_sub(1);
        let drawn = match ty {
            Type::Number(kind) => Some(dice.number(*kind)),
            Type::Char => dice.favourite(|value| matches!(value, Value::Char(_))),
            Type::Token => {
                let favourite = dice.favourite(|value| matches!(value, Value::Token(_)));
                Some(favourite.unwrap_or_else(|| Value::token(dice.rng.usize(..=dice.size).into())))
            }
            _ if dice.effort == 0 => None,
            Type::Union(members) => self.draw(&members[dice.rng.usize(..members.len())], dice)?,
            Type::Product(parts) => self.draw_each(parts.iter(), dice)?.map(Value::tuple),
            Type::Set { .. } | Type::Seq { .. } | Type::Map { .. } => {
                self.draw_collection(ty, dice)?
            }
            Type::Named(id) => self.draw_valid(*id, dice)?,
            Type::Maximal(id) => {
                let fields =
                    self.draw_each(self.model.fields(*id).iter().map(|field| &field.ty), dice)?;
                fields.map(|fields| Value::record(self.model, *id, fields))
            }
            _ => None,
        };
        if drawn.is_some() {
            return Ok(drawn);
        }
        let listed = self.batch(ty, PICKED_FROM, dice.depth)?.values;
        let reach = if dice.effort == 0 {
            LEAST / 2
        } else {
            dice.size.saturating_mul(2).max(2)
        };
        Ok(dice.rng.choice(&listed[..reach.min(listed.len())]).cloned())
    }

    fn draw_each<'t>(
        &mut self,
        types: impl Iterator<Item = &'t Type>,
        dice: &mut Dice,
    ) -> Outcome<Option<Vec<Value>>> {
        types.map(|ty| self.draw(ty, dice)).collect()
    }

    fn draw_valid(&mut self, id: TypeId, dice: &mut Dice) -> Outcome<Option<Value>> {
        if self.model[id].invariant.is_none() {
            return self.draw(&self.shape_of(id), dice);
        }
        if dice.is_within_search {
            return Ok(None);
        }
        for _ in 0..RETRIES {
            dice.effort = dice.effort.saturating_sub(RETRY_EFFORT);
            let Some(drawn) = self.draw(&self.shape_of(id), dice)? else {
                break;
            };
            let value = self.mend(id, &drawn)?.unwrap_or(drawn);
            if self
                .trial(|this| this.has_type(&value, &Type::Named(id)))?
                .answer
                == Some(true)
            {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn draw_collection(&mut self, ty: &Type, dice: &mut Dice) -> Outcome<Option<Value>> {
        let non_empty = matches!(
            ty,
            Type::Set {
                non_empty: true,
                ..
            } | Type::Seq {
                non_empty: true,
                ..
            }
        );
        let mut collection = match ty {
            Type::Set { .. } => Value::set([]),
            Type::Seq { .. } => Value::seq([]),
            _ => Value::map([]),
        };
        let parts = ty.children();
        let pools = parts
            .iter()
            .map(|part| self.pool(part, dice))
            .collect::<Outcome<Vec<_>>>()?;
        let whole_pool = pools[0].as_ref().filter(|_| dice.rng.bool());
        for index in 0..whole_pool.map_or_else(|| dice.length(ty, non_empty), |pool| pool.len()) {
            let mut entry = Vec::new();
            for (part, pool) in parts.iter().zip(&pools) {
                entry.extend(match (pool, whole_pool) {
                    (_, Some(pool)) if entry.is_empty() => Some(pool[index].clone()),
                    (Some(pool), _) => dice.rng.choice(pool.iter()).cloned(),
                    (None, _) => self.draw(part, dice)?,
                });
            }
            collection = self
                .grow(&collection, ty, &entry, dice)?
                .unwrap_or(collection);
        }
        Ok(Some(collection).filter(|collection| !non_empty || collection.parts().next().is_some()))
    }

    /// Sometimes, a favoured set to take values of a type from.
    fn pool(&mut self, ty: &Type, dice: &mut Dice) -> Outcome<Option<Set>> {
        let is_small_set =
            |value: &Value| matches!(value, Value::Set(set) if (1..=EFFORT).contains(&set.len()));
        let Some(Value::Set(set)) = dice.favourite(is_small_set) else {
            return Ok(None);
        };
        let fits = self.trial(|this| this.has_type(&set[0], ty))?.answer;
        Ok((fits == Some(true)).then_some(set))
    }

    /// A collection with one more entry.
    fn grow(
        &mut self,
        collection: &Value,
        ty: &Type,
        entry: &[Value],
        dice: &mut Dice,
    ) -> Outcome<Option<Value>> {
        let mut grown = collection.clone();
        match (&mut grown, entry) {
            (Value::Seq(items), [item]) => {
                items.insert(dice.rng.usize(..=items.len()), item.clone())
            }
            (Value::Set(set), [member]) => set.insert(member.clone()),
            (Value::Map(map), [key, value]) => map.insert(key.clone(), value.clone()),
            _ => return Ok(None),
        }
        Ok((self.is_well_formed(&grown, ty)? == Some(true)).then_some(grown))
    }

    /// A value that differs from another in one place. It may not be of the type.
    pub(super) fn vary(
        &mut self,
        value: &Value,
        ty: &Type,
        dice: &mut Dice,
    ) -> Outcome<Option<Value>> {
        // Invariants often tie one part of a value to another.
        let scalars = value
            .parts()
            .flat_map(|part| part.parts().chain([part]))
            .filter(|part| part.weight() <= 2);
        dice.favoured.extend(scalars.take(PICKED_FROM).cloned());
        let members = self.model.members(ty);
        let types = self
            .component_types(ty)
            .filter(|types| types.len() == value.parts().count());
        match (types, members.as_slice()) {
            (Some(types), _) if !types.is_empty() => {
                let index = dice.rng.usize(..types.len());
                let part = value.parts().nth(index).cloned().unwrap_or_default();
                let part = if dice.rng.usize(..4) > 0 {
                    self.vary(&part, &types[index], dice)?
                } else {
                    self.draw(&types[index], dice)?
                };
                let mut varied = value.clone();
                Ok(part
                    .and_then(|part| varied.replace_part(index, part))
                    .map(|_| varied))
            }
            (_, [collection @ (Type::Set { .. } | Type::Seq { .. } | Type::Map { .. })]) => {
                let mut varied = value.clone();
                // An invariant may fix a sequence's length, so an item may take another's place.
                if let Value::Seq(items) = &mut varied
                    && !items.is_empty()
                    && dice.rng.bool()
                {
                    items.remove(dice.rng.usize(..items.len()));
                }
                let entry = self.draw_each(collection.children().into_iter(), dice)?;
                self.grow(&varied, collection, &entry.unwrap_or_default(), dice)
            }
            _ => self.draw(ty, dice),
        }
    }
}

//! Tells whether all the values of a type can be listed, before thousands are listed in vain.

use std::sync::Arc;

use super::invariants::MOST_FILTERED;
use super::suggestions::SAMPLED;
use super::{Batch, Extent, LEAST};
use crate::eval::{Evaluator, Outcome, Value};
use crate::types::{Type, TypeId};

/// So many values are listed of any type, in case an empty part leaves it no more.
const FEW: usize = 128;

/// The length of a list; `None` for any length.
pub(super) type Room = Option<usize>;

impl Evaluator<'_> {
    /// All the values of a type, if it has at most `most`. It fails only if interrupted.
    pub fn all_values(&mut self, ty: &Type, most: usize) -> Outcome<Option<Arc<[Value]>>> {
        let whole = self.whole_batch(ty, most)?.map(|batch| batch.values);
        Ok(whole.filter(|values| values.len() <= most))
    }

    /// It may be somewhat longer than `limit`.
    pub(super) fn whole_batch(&mut self, ty: &Type, limit: usize) -> Outcome<Option<Batch>> {
        let limit = limit.max(LEAST).next_power_of_two();
        // The first question lists no part, so an endless one spares the costly ones before it.
        let is_few = limit <= FEW || !self.may_fit(ty, None)? || !self.may_fit(ty, Some(limit))?;
        let batch = self.batch(ty, if is_few { limit.min(FEW) } else { limit }, None)?;
        Ok((batch.extent == Extent::Whole).then_some(batch))
    }

    /// Whether a list may hold all the values of a type, going by the types that it is made of.
    fn may_fit(&mut self, ty: &Type, room: Room) -> Outcome<bool> {
        let key = (ty.clone(), room);
        if let Some(&known) = self.universe.fits.get(&key) {
            return Ok(known);
        }
        // A type or an invariant that leads back to itself finds this.
        self.universe.fits.insert(key.clone(), false);
        let answer = match (ty, room) {
            (Type::Named(id), _) => self.name_may_fit(*id, room),
            (Type::Union(members), _) => self.each_may_fit(members.iter(), room),
            (Type::Bool | Type::Nil | Type::Quote(_) | Type::Never, _) => Ok(true),
            (Type::Maximal(_) | Type::Product(_), _) => {
                let parts = self.component_types(ty).unwrap_or_default();
                match room {
                    None => self.each_may_fit(&parts, None),
                    Some(room) => self.product_fits(&parts, room),
                }
            }
            (Type::Set { .. } | Type::Map { .. }, None) => self.each_may_fit(ty.children(), None),
            (Type::Set { .. } | Type::Map { .. }, Some(room)) => self.collections_fit(ty, room),
            _ => Ok(false),
        };
        match answer {
            Ok(answer) => self.universe.fits.insert(key, answer),
            Err(_) => self.universe.fits.remove(&key),
        };
        answer
    }

    fn each_may_fit<'t>(
        &mut self,
        types: impl IntoIterator<Item = &'t Type>,
        room: Room,
    ) -> Outcome<bool> {
        for ty in types {
            if !self.may_fit(ty, room)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn name_may_fit(&mut self, id: TypeId, room: Room) -> Outcome<bool> {
        let (definition, shape) = (&self.model[id], self.shape_of(id));
        if definition.is_recursive {
            return Ok(self.batch(&Type::Named(id), FEW, None)?.extent == Extent::Whole);
        } else if definition.invariant.is_none() {
            return self.may_fit(&shape, room);
        }
        let suggested = self.suggested_by_invariant(id, SAMPLED, None)?;
        let is_confined = suggested.is_some_and(|it| it.extent == Extent::Whole);
        Ok(is_confined || self.may_fit(&shape, room.map(|it| it.max(2 * MOST_FILTERED)))?)
    }

    fn count_within(&mut self, ty: &Type, most: usize) -> Outcome<Option<usize>> {
        Ok(self.all_values(ty, most)?.map(|values| values.len()))
    }

    fn product_fits(&mut self, parts: &[Type], mut room: usize) -> Outcome<bool> {
        for part in parts {
            match self.count_within(part, room)? {
                Some(count) => room /= count.max(1),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Of a type of sets or of maps.
    fn collections_fit(&mut self, ty: &Type, room: usize) -> Outcome<bool> {
        let most_members = room.ilog2() as usize;
        match ty {
            Type::Map {
                key,
                value,
                injective: true,
            } => self.product_fits(&[Type::clone(key), Type::clone(value)], room),
            Type::Map { key, value, .. } => {
                let Some(keys) = self.count_within(key, most_members)? else {
                    return Ok(false);
                };
                let values = self.count_within(value, room)?;
                Ok(values.is_some_and(|values| (values + 1).saturating_pow(keys as u32) <= room))
            }
            _ => Ok(self.count_within(ty.children()[0], most_members)?.is_some()),
        }
    }
}

//! The values of types: listed smallest first, suggested by a condition, or drawn at random.

mod census;
mod collections;
mod guard;
mod invariants;
mod odometer;
mod random;
mod scalars;
mod suggestions;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use guard::Guard;
pub use odometer::Odometer;

use super::budget::Budget;
use super::{Evaluator, Outcome, Value};
use crate::types::{Type, TypeId};

/// The fewest values that are listed at a time. Other lengths are powers of two, to be shared.
const LEAST: usize = 8;
/// How much longer a list is made when it proves too short.
const GROWTH: usize = 4;
/// How many recursive names a value may pass through; more only if there is no such value.
const DEPTHS: [u8; 3] = [8, 16, 32];
/// The weight of the largest tuple or record that is listed. A few types that each use the last
/// twice have none that small.
const MAX_WEIGHT: u64 = 1 << 15;

/// Distinct values of a type, smallest first.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub values: Arc<[Value]>,
    /// These are all its values, for certain.
    pub complete: bool,
}

/// How much of a type a list covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Whole,
    /// A longer list may be whole.
    Cut,
    /// No list is known to be whole.
    Open,
}

#[derive(Clone, Debug)]
struct Batch {
    values: Arc<[Value]>,
    extent: Extent,
}

/// How many more recursive names a value may pass through; `None` outside them.
type Depth = Option<u8>;

/// The lists made so far.
#[derive(Default)]
pub(super) struct Universe {
    batches: FxHashMap<(Type, usize, Depth), Batch>,
    /// Whether a list of a length may hold all the values of a type.
    fits: FxHashMap<(Type, census::Room), bool>,
}

#[cfg(test)]
impl Universe {
    pub fn longest_list(&self) -> usize {
        let lengths = self.batches.values().map(|batch| batch.values.len());
        lengths.max().unwrap_or(0)
    }
}

impl Batch {
    /// The first `limit` distinct values, of a list that covers so much.
    fn of(values: impl IntoIterator<Item = Value>, limit: usize, extent: Extent) -> Batch {
        let mut seen = FxHashSet::default();
        let mut distinct = values
            .into_iter()
            .filter(|value| seen.insert(value.clone()));
        let values = distinct.by_ref().take(limit).collect();
        let is_cut = extent == Extent::Whole && distinct.next().is_some();
        Batch {
            values,
            extent: if is_cut { Extent::Cut } else { extent },
        }
    }

    fn none() -> Batch {
        Batch {
            values: Arc::default(),
            extent: Extent::Open,
        }
    }

    /// Whether asking for more than `limit` values could give more.
    fn may_grow(&self, limit: usize) -> bool {
        self.extent != Extent::Whole && self.values.len() >= limit
    }
}

impl From<Batch> for Sample {
    fn from(batch: Batch) -> Sample {
        Sample {
            values: batch.values,
            complete: batch.extent == Extent::Whole,
        }
    }
}

impl Evaluator<'_> {
    /// Up to `limit` values of a type without type parameters. It fails only if interrupted.
    pub fn sample(&mut self, ty: &Type, limit: usize) -> Outcome<Sample> {
        let batch = self.batch(ty, limit, None)?;
        if batch.values.len() <= limit {
            return Ok(batch.into());
        }
        Ok(Sample {
            values: batch.values[..limit].into(),
            complete: false,
        })
    }

    /// At least `limit` values, if so many can be found.
    fn batch(&mut self, ty: &Type, limit: usize, depth: Depth) -> Outcome<Batch> {
        let limit = limit.max(LEAST).next_power_of_two();
        let depth = match ty {
            Type::Named(id) if !self.model[*id].is_recursive => None,
            _ => depth,
        };
        let key = (ty.clone(), limit, depth);
        if let Some(batch) = self.universe.batches.get(&key) {
            return Ok(batch.clone());
        }
        // An invariant that ranges over its own type finds this.
        self.universe.batches.insert(key.clone(), Batch::none());
        let (batch, _) = self.aside(u64::MAX, |this| {
            this.charge(limit as u64)?;
            let batch = this.list_values(ty, limit, depth)?;
            // This budget has no end: the charge is what makes the next poll come in time.
            this.charge(batch.values.iter().map(Value::weight).sum())?;
            Ok(batch)
        });
        match &batch {
            Ok(batch) => self.universe.batches.insert(key, batch.clone()),
            Err(_) => self.universe.batches.remove(&key),
        };
        batch
    }

    fn list_values(&mut self, ty: &Type, limit: usize, depth: Depth) -> Outcome<Batch> {
        match ty {
            Type::Named(id) => self.named_values(*id, limit, depth),
            Type::Maximal(id) => {
                let (model, types) = (self.model, self.component_types(ty).unwrap_or_default());
                self.products(&types, limit, depth, |fields| {
                    Value::record(model, *id, fields)
                })
            }
            Type::Product(parts) => self.products(parts, limit, depth, Value::tuple),
            Type::Union(members) => self.unions(members, limit, depth),
            Type::Any => {
                let some = [
                    Type::INT,
                    Type::Bool,
                    Type::Nil,
                    Type::seq(Type::Char),
                    Type::set(Type::NAT),
                ];
                Ok(Batch {
                    extent: Extent::Open,
                    ..self.unions(&some, limit, depth)?
                })
            }
            Type::Set { .. } | Type::Seq { .. } | Type::Map { .. } => {
                self.collections(ty, limit, depth)
            }
            Type::Function(signature) => self.tables(signature, limit, depth),
            _ => scalars::list(ty, limit, &self.budget),
        }
    }

    fn named_values(&mut self, id: TypeId, limit: usize, depth: Depth) -> Outcome<Batch> {
        let mut batch = Batch::none();
        match depth {
            Some(0) => {}
            Some(depth) => batch = self.valid_values(id, limit, Some(depth - 1))?,
            None if !self.model[id].is_recursive => batch = self.valid_values(id, limit, None)?,
            None => {
                for depth in DEPTHS {
                    if batch.values.is_empty() {
                        batch = self.batch(&Type::Named(id), limit, Some(depth))?;
                    }
                }
            }
        }
        Ok(batch)
    }

    /// A named type without its own invariant.
    fn shape_of(&self, id: TypeId) -> Type {
        let body = self.model.aliased(&Type::Named(id));
        body.cloned().unwrap_or(Type::Maximal(id))
    }

    /// The types of a tuple's components, or of a record's fields.
    fn component_types(&self, ty: &Type) -> Option<Vec<Type>> {
        match self.model.members(ty).as_slice() {
            [Type::Product(parts)] => Some(parts.to_vec()),
            [Type::Named(id) | Type::Maximal(id)] => Some(
                self.model
                    .fields(*id)
                    .iter()
                    .map(|field| field.ty.clone())
                    .collect(),
            ),
            _ => None,
        }
    }

    /// Lists for several types, no longer than it takes for `is_enough` to accept them.
    fn enough_of(
        &mut self,
        types: &[Type],
        limit: usize,
        depth: Depth,
        is_enough: impl Fn(&[Batch]) -> bool,
    ) -> Outcome<Vec<Batch>> {
        let mut each = LEAST;
        loop {
            let batches = types
                .iter()
                .map(|ty| self.batch(ty, each, depth))
                .collect::<Outcome<Vec<_>>>()?;
            if each >= limit
                || is_enough(&batches)
                || !batches.iter().any(|batch| batch.may_grow(each))
            {
                return Ok(batches);
            }
            each = (each * GROWTH).min(limit);
        }
    }

    fn products(
        &mut self,
        types: &[Type],
        limit: usize,
        depth: Depth,
        make: impl Fn(Vec<Value>) -> Value,
    ) -> Outcome<Batch> {
        let parts = self.enough_of(types, limit, depth, |parts| {
            odometer(parts).total() > 2 * limit
        })?;
        combine(&parts, limit, &self.budget, make)
    }

    /// Takes a value from each member in turn.
    fn unions(&mut self, members: &[Type], limit: usize, depth: Depth) -> Outcome<Batch> {
        let total = |parts: &[Batch]| parts.iter().map(|part| part.values.len()).sum::<usize>();
        let parts = self.enough_of(members, limit, depth, |parts| total(parts) > 2 * limit)?;
        let mut ranked =
            Vec::from_iter(parts.iter().flat_map(|part| part.values.iter().enumerate()));
        ranked.sort_by_key(|(round, value)| (*round, value.weight(), **value != Value::Nil));
        Ok(Batch::of(
            ranked.into_iter().map(|(_, value)| value.clone()),
            limit,
            extent_of(&parts),
        ))
    }
}

fn odometer(parts: &[Batch]) -> Odometer {
    Odometer::new(parts.iter().map(|part| part.values.len()))
}

fn extent_of(parts: &[Batch]) -> Extent {
    parts
        .iter()
        .map(|part| part.extent)
        .max()
        .unwrap_or(Extent::Whole)
}

/// Values made of one value from each list.
fn combine(
    parts: &[Batch],
    limit: usize,
    budget: &Budget,
    make: impl Fn(Vec<Value>) -> Value,
) -> Outcome<Batch> {
    let mut odometer = odometer(parts);
    let values = std::iter::from_fn(|| {
        let chosen = odometer.advance()?.iter().zip(parts);
        Some(make(
            chosen
                .map(|(index, part)| part.values[*index].clone())
                .collect(),
        ))
    });
    let mut is_too_heavy = false;
    let values = values.take_while(|value| {
        is_too_heavy = value.weight() > MAX_WEIGHT;
        !is_too_heavy
    });
    let has_none = parts
        .iter()
        .any(|part| part.extent == Extent::Whole && part.values.is_empty());
    let extent = if has_none {
        Extent::Whole
    } else {
        extent_of(parts)
    };
    let mut batch = budget.polling(values, |it| Batch::of(it, limit, extent))?;
    if is_too_heavy {
        batch.extent = Extent::Open;
    }
    Ok(batch)
}

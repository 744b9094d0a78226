//! Lists sets, sequences, maps and function tables.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Batch, Depth, Extent, combine, extent_of};
use crate::eval::interpret::Part;
use crate::eval::{Callable, Evaluator, Outcome, Stop, Table, Value};
use crate::types::{Signature, Type};

/// One value in this many is a run of later elements, which small shapes take long to reach.
const RUN_INTERVAL: usize = 4;
const LONGEST_RUN: usize = 5;
/// How many shapes are tried for each value wanted.
const TRIES_PER_VALUE: usize = 16;
/// How many elements are used, unless it takes more to list all the values.
const MOST_ELEMENTS: usize = 64;

/// An entry of a collection, as indices into a list of keys and a list of values. A set has only
/// keys, and a sequence only values.
type Entry = (usize, usize);

/// Told of each shape. It gives `false` once it has had enough.
type Visit<'v> = dyn FnMut(&[Entry]) -> Outcome<bool> + 'v;

/// The shapes of collections, each a list of entries. One costs 1 for each entry, plus all the
/// indices.
#[derive(Clone, Copy)]
struct Shapes {
    /// `None` for a sequence.
    keys: Option<usize>,
    values: usize,
}

impl Shapes {
    /// Visits them, cheapest first, and tells whether that was all of them.
    fn each(self, is_interrupted: impl Fn() -> bool, visit: &mut Visit) -> Outcome<bool> {
        let dearest = match self.keys {
            _ if self.values == 0 => 0,
            Some(keys) => (1..=keys).map(|key| key + self.values - 1).sum(),
            None => usize::MAX,
        };
        for cost in 0..=dearest {
            if !self.extend(&mut Vec::new(), 0, cost, visit)? {
                return Ok(false);
            } else if is_interrupted() {
                return Err(Stop::Interrupted);
            }
        }
        Ok(true)
    }

    fn extend(
        self,
        shape: &mut Vec<Entry>,
        least_key: usize,
        cost: usize,
        visit: &mut Visit,
    ) -> Outcome<bool> {
        if cost == 0 {
            return visit(shape);
        }
        let keys = self.keys.map_or(0..1, |keys| least_key..keys.min(cost));
        for key in keys.rev() {
            for value in (0..self.values.min(cost - key)).rev() {
                shape.push((key, value));
                if !self.extend(shape, key + 1, cost - key - value - 1, visit)? {
                    return Ok(false);
                }
                shape.pop();
            }
        }
        Ok(true)
    }

    /// Neighbouring entries, starting further on each time.
    fn run(self, number: usize) -> Vec<Entry> {
        let entry = |index: usize| {
            Some((
                index.checked_rem(self.keys.unwrap_or(1))?,
                index.checked_rem(self.values)?,
            ))
        };
        let length = number % LONGEST_RUN + 1;
        (number..number + length).filter_map(entry).collect()
    }
}

/// The collection of a shape, unless that is empty and the type has no such value.
fn filled(ty: &Type, shape: &[Entry], keys: &[Value], values: &[Value]) -> Option<Value> {
    let (key, value) = (
        |it: &Entry| keys[it.0].clone(),
        |it: &Entry| values[it.1].clone(),
    );
    Some(match ty {
        Type::Set { non_empty, .. } | Type::Seq { non_empty, .. }
            if *non_empty && shape.is_empty() =>
        {
            return None;
        }
        Type::Set { .. } => Value::set(shape.iter().map(key)),
        Type::Seq { .. } => Value::seq(shape.iter().map(value)),
        _ => Value::map(shape.iter().map(|it| (key(it), value(it)))),
    })
}

impl Evaluator<'_> {
    pub(super) fn collections(&mut self, ty: &Type, limit: usize, depth: Depth) -> Outcome<Batch> {
        let mut parts = Vec::new();
        for part in ty.children() {
            let few = self.batch(part, (limit / RUN_INTERVAL).min(MOST_ELEMENTS), depth)?;
            let may_be_whole = few.extent == Extent::Cut;
            parts.push(if may_be_whole {
                self.batch(part, limit, depth)?
            } else {
                few
            });
        }
        let (first, last) = (&parts[0].values, &parts[parts.len() - 1].values);
        let (keys, values) = match ty {
            Type::Set { .. } => (Some(first.len()), 1),
            Type::Seq { .. } => (None, first.len()),
            _ => (Some(first.len()), last.len()),
        };
        let needs_check = self.like_part(Some(ty), Part::Whole).is_some()
            || matches!(
                ty,
                Type::Map {
                    injective: true,
                    ..
                }
            )
            || (keys.is_some() && !first.iter().all(Value::is_plain));
        let tries = if needs_check {
            limit * TRIES_PER_VALUE
        } else {
            limit + 1
        };
        let (shapes, is_interrupted) = (Shapes { keys, values }, self.interruption());
        let (mut found, mut seen, mut is_certain) = (Vec::new(), FxHashSet::default(), true);
        let mut offer = |shape: &[Entry]| {
            self.charge(1)?;
            let Some(value) = filled(ty, shape, first, last) else {
                return Ok(true);
            };
            if seen.insert(value.clone()) {
                let is_sound = match needs_check {
                    true => self.is_well_formed(&value, ty)?,
                    false => Some(true),
                };
                is_certain &= is_sound.is_some();
                found.extend(is_sound.unwrap_or(false).then_some(value));
            }
            Ok(found.len() <= limit)
        };
        let mut count = 0;
        let is_all = shapes.each(is_interrupted, &mut |shape| {
            let index = count;
            count += 1;
            let has_run = index > RUN_INTERVAL && index % (RUN_INTERVAL - 1) == 0;
            Ok(offer(shape)?
                && (!has_run || offer(&shapes.run(index / (RUN_INTERVAL - 1)))?)
                && count <= tries)
        })?;
        let extent = extent_of(&parts).max(match (is_all, keys) {
            _ if !is_certain => Extent::Open,
            (true, _) => Extent::Whole,
            (false, Some(_)) => Extent::Cut,
            (false, None) => Extent::Open,
        });
        self.budget
            .polling(found.into_iter(), |it| Batch::of(it, limit, extent))
    }

    /// Whether no two members or keys are equal, nor two values of an injective map.
    pub(super) fn is_well_formed(
        &mut self,
        collection: &Value,
        ty: &Type,
    ) -> Outcome<Option<bool>> {
        let lists: Vec<(&[Value], Part)> = match (collection, ty) {
            (Value::Set(set), _) => vec![(set, Part::Element)],
            (
                Value::Map(map),
                Type::Map {
                    injective: true, ..
                },
            ) => vec![(map.keys(), Part::Key), (map.values(), Part::Range)],
            (Value::Map(map), _) => vec![(map.keys(), Part::Key)],
            _ => Vec::new(),
        };
        let trial = self.trial(|this| {
            for (values, part) in lists {
                let like = this.like_part(Some(ty), part);
                if this.make_set(values, like.as_ref(), this.site())?.len() < values.len() {
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        Ok(trial.answer)
    }

    /// Constant functions, and functions that differ from those on a few arguments.
    pub(super) fn tables(
        &mut self,
        signature: &Arc<Signature>,
        limit: usize,
        depth: Depth,
    ) -> Outcome<Batch> {
        let mut parts = vec![self.batch(&signature.result, limit, depth)?];
        if !signature.parameters.is_empty() {
            let arguments = Type::Product(signature.parameters.as_slice().into());
            parts.push(self.batch(
                &Type::map(arguments, signature.result.clone()),
                limit,
                depth,
            )?);
        }
        let table = |parts: Vec<Value>| {
            let default = parts[0].clone();
            let rows = match parts.get(1) {
                Some(Value::Map(map)) => map
                    .maplets()
                    .filter(|(_, result)| *result != default)
                    .collect(),
                _ => Vec::new(),
            };
            let rows = rows
                .into_iter()
                .map(|(arguments, result)| (arguments.parts().cloned().collect(), result));
            Callable::Table(Table {
                signature: signature.clone(),
                rows: rows.collect(),
                default,
            })
            .into()
        };
        Ok(Batch {
            extent: Extent::Open,
            ..combine(&parts, limit, &self.budget, table)?
        })
    }
}

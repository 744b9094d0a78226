//! Lists sets, sequences, maps and function tables.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Batch, Depth, Extent, combine, extent_of};
use crate::eval::budget::Budget;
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

/// The entries of a collection, as indices into a list of keys and a list of values. A set has
/// only keys, and a sequence only values.
type Shape = Vec<(usize, usize)>;

/// Lists shapes by their cost: one for each entry, plus all the indices.
struct Shapes {
    /// `None` for a sequence.
    keys: Option<usize>,
    values: usize,
    limit: usize,
    found: Vec<Shape>,
}

impl Shapes {
    /// The first `limit` shapes, and whether there are no more.
    fn first(
        keys: Option<usize>,
        values: usize,
        limit: usize,
        budget: &Budget,
    ) -> Outcome<(Vec<Shape>, bool)> {
        let mut shapes = Shapes {
            keys,
            values,
            limit,
            found: Vec::new(),
        };
        let dearest = match keys {
            _ if values == 0 => 0,
            Some(keys) => (1..=keys).map(|key| key + values - 1).sum(),
            None => usize::MAX,
        };
        for cost in 0..=dearest {
            shapes.extend(&mut Vec::new(), 0, cost);
            if shapes.found.len() > limit {
                return Ok((shapes.found, false));
            } else if budget.is_interrupted() {
                return Err(Stop::Interrupted);
            }
        }
        Ok((shapes.found, true))
    }

    fn extend(&mut self, shape: &mut Shape, least_key: usize, cost: usize) {
        if cost == 0 {
            return self.found.push(shape.clone());
        }
        let keys = self.keys.map_or(0..1, |keys| least_key..keys.min(cost));
        for key in keys.rev() {
            for value in (0..self.values.min(cost - key)).rev() {
                if self.found.len() > self.limit {
                    return;
                }
                shape.push((key, value));
                self.extend(shape, key + 1, cost - key - value - 1);
                shape.pop();
            }
        }
    }

    /// Neighbouring entries, starting further on each time.
    fn run(number: usize, keys: Option<usize>, values: usize) -> Shape {
        let entry = |index: usize| {
            Some((
                index.checked_rem(keys.unwrap_or(1))?,
                index.checked_rem(values)?,
            ))
        };
        let length = number % LONGEST_RUN + 1;
        (number..number + length).filter_map(entry).collect()
    }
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
        let (shapes, is_all) = Shapes::first(keys, values, tries, &self.budget)?;
        let mut extent = extent_of(&parts).max(match (is_all, keys) {
            (true, _) => Extent::Whole,
            (false, Some(_)) => Extent::Cut,
            (false, None) => Extent::Open,
        });
        let with_runs = shapes.into_iter().enumerate().flat_map(|(index, shape)| {
            let has_run = index > RUN_INTERVAL && index % (RUN_INTERVAL - 1) == 0;
            let run = has_run.then(|| Shapes::run(index / (RUN_INTERVAL - 1), keys, values));
            std::iter::once(shape).chain(run)
        });
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for shape in with_runs {
            self.charge(1)?;
            let entries = shape.into_iter();
            let value = match ty {
                Type::Set {
                    non_empty: true, ..
                }
                | Type::Seq {
                    non_empty: true, ..
                } if entries.len() == 0 => continue,
                Type::Set { .. } => Value::set(entries.map(|(key, _)| first[key].clone())),
                Type::Seq { .. } => Value::seq(entries.map(|(_, value)| first[value].clone())),
                _ => Value::map(
                    entries.map(|(key, value)| (first[key].clone(), last[value].clone())),
                ),
            };
            if found.len() > limit {
                break;
            }
            if seen.insert(value.clone()) {
                match if needs_check {
                    self.is_well_formed(&value, ty)?
                } else {
                    Some(true)
                } {
                    Some(true) => found.push(value),
                    Some(false) => {}
                    None => extent = Extent::Open,
                }
            }
        }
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

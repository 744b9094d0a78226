//! Run-time values: plain data that is cheap to clone and can cross threads.

mod callable;
mod collection;
mod print;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

pub use callable::{Callable, Closure, Environment, Table};
pub use collection::{Items, Map, Set};
pub use print::Printer;

use super::Number;
use crate::source::Symbol;
use crate::types::{Literal, Model, TypeId};

/// An object's place in a [`Store`](super::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub u32);

/// A value. `Eq` and `Ord` compare structure; VDM's `=` needs an evaluator.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// What an operation gives when it returns nothing, and what a variable holds until it is set.
    #[default]
    Void,
    Nil,
    Bool(bool),
    Number(Number),
    Char(char),
    Quote(Symbol),
    Token(Arc<Value>),
    Set(Set),
    Seq(Items),
    Map(Map),
    Tuple(Items),
    Record(Record),
    /// A function or an operation.
    Function(Arc<Callable>),
    Object(ObjectId),
}

impl Value {
    pub fn int(n: i64) -> Value {
        Value::Number(n.into())
    }

    pub fn text(text: &str) -> Value {
        Value::seq(text.chars().map(Value::Char))
    }

    pub fn token(inner: Value) -> Value {
        Value::Token(Arc::new(inner))
    }

    pub fn seq(items: impl IntoIterator<Item = Value>) -> Value {
        Value::Seq(items.into_iter().collect())
    }

    pub fn tuple(items: impl IntoIterator<Item = Value>) -> Value {
        Value::Tuple(items.into_iter().collect())
    }

    /// Merges only members of the same structure; `has_type` tells whether that was enough.
    pub fn set(members: impl IntoIterator<Item = Value>) -> Value {
        Value::Set(members.into_iter().collect())
    }

    /// As for [`Value::set`]. Of two maplets with one key, the later stays.
    pub fn map(maplets: impl IntoIterator<Item = (Value, Value)>) -> Value {
        Value::Map(maplets.into_iter().collect())
    }

    /// Checks neither the fields' types nor the invariant.
    pub fn record(model: &Model, id: TypeId, fields: impl IntoIterator<Item = Value>) -> Value {
        Value::Record(Record::new(model, id, fields.into_iter().collect()))
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(truth) => Some(*truth),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Its value, if it is an integer of machine size.
    #[inline]
    pub fn as_small(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_callable(&self) -> Option<&Callable> {
        match self {
            Value::Function(callable) => Some(callable),
            _ => None,
        }
    }

    /// The characters of a sequence that holds nothing else.
    pub fn as_text(&self) -> Option<String> {
        let Value::Seq(items) = self else {
            return None;
        };
        let character = |item: &Value| match item {
            Value::Char(c) => Some(*c),
            _ => None,
        };
        items.iter().map(character).collect()
    }

    /// The values directly inside this one; a map's keys come before its values.
    pub fn parts(&self) -> impl Iterator<Item = &Value> {
        let (first, second): (&[Value], &[Value]) = match self {
            Value::Token(inner) => (std::slice::from_ref(inner), &[]),
            Value::Set(set) => (set, &[]),
            Value::Seq(items) | Value::Tuple(items) => (items, &[]),
            Value::Map(map) => (map.keys(), map.values()),
            Value::Record(record) => (&record.fields, &[]),
            _ => (&[], &[]),
        };
        first.iter().chain(second)
    }

    /// How many members, items or maplets it has, if it is a collection.
    pub fn size(&self) -> Option<usize> {
        match self {
            Value::Set(set) => Some(set.len()),
            Value::Seq(items) => Some(items.len()),
            Value::Map(map) => Some(map.len()),
            _ => None,
        }
    }

    /// A collection without the members, items or maplets at some positions.
    pub fn without_entries(&self, cut: Range<usize>) -> Option<Value> {
        let keeps = |at| !cut.contains(&at);
        match self {
            Value::Set(set) => Some(Value::Set(set.select(keeps))),
            Value::Map(map) => Some(Value::Map(map.select(keeps))),
            Value::Seq(items) => {
                let kept = (0..items.len()).filter(|at| keeps(*at));
                Some(Value::seq(kept.map(|at| items[at].clone())))
            }
            _ => None,
        }
    }

    /// Swaps a field, a component, an item or the value of a maplet, by its position.
    pub fn replace_part(&mut self, index: usize, part: Value) -> Option<Value> {
        match self {
            Value::Record(record) if index < record.fields.len() => {
                Some(record.fields_mut().replace(index, part))
            }
            Value::Seq(items) | Value::Tuple(items) if index < items.len() => {
                Some(items.replace(index, part))
            }
            Value::Map(map) if index < map.len() => Some(map.replace(index, part)),
            _ => None,
        }
    }

    /// Whether an object is anywhere in it, so that it cannot be written as VDM.
    pub fn has_objects(&self) -> bool {
        matches!(self, Value::Object(_)) || self.parts().any(Value::has_objects)
    }

    /// How many values it is made of, itself included. This takes constant time.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.bulk().weight
    }

    #[inline]
    pub(super) fn bulk(&self) -> Bulk {
        let inner = match self {
            Value::Number(number) => Bulk {
                weight: number.extra_words(),
                height: 0,
            },
            Value::Token(inner) => inner.bulk(),
            Value::Set(set) => set.items().bulk(),
            Value::Seq(items) | Value::Tuple(items) => items.bulk(),
            Value::Map(map) => map.keys().items().bulk().beside(map.values().bulk()),
            Value::Record(record) => record.fields.bulk(),
            Value::Function(callable) => callable.bulk(),
            _ => Bulk::default(),
        };
        Bulk {
            weight: inner.weight.saturating_add(1),
            height: inner.height.saturating_add(1),
        }
    }

    /// Whether its structure alone says what it equals: it holds no inexact number, no function,
    /// and no record with an `eq` clause or a `:-` field.
    #[inline]
    pub fn is_plain(&self) -> bool {
        match self {
            Value::Number(number) => number.is_exact(),
            Value::Token(inner) => inner.is_plain(),
            Value::Set(set) => set.items().is_plain(),
            Value::Seq(items) | Value::Tuple(items) => items.is_plain(),
            Value::Map(map) => map.keys().items().is_plain() && map.values().is_plain(),
            Value::Record(record) => !record.has_own_equality && record.fields.is_plain(),
            Value::Function(_) => false,
            _ => true,
        }
    }
}

/// How large some values are together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bulk {
    pub weight: u64,
    /// A bound on how deeply they nest.
    pub height: u32,
}

impl Bulk {
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Bulk {
        let bulks = values.into_iter().map(Value::bulk);
        bulks.fold(Bulk::default(), Bulk::beside)
    }

    #[inline]
    fn beside(self, other: Bulk) -> Bulk {
        Bulk {
            weight: self.weight.saturating_add(other.weight),
            height: self.height.max(other.height),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Bool(truth)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Value::Number(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Value {
        Value::Number(count.into())
    }
}

impl From<Callable> for Value {
    fn from(callable: Callable) -> Value {
        Value::Function(Arc::new(callable))
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Value {
        match literal {
            Literal::Nil => Value::Nil,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Number(number) => Value::Number(number.into()),
            Literal::Char(c) => Value::Char(*c),
            Literal::Text(text) => Value::seq(text.iter().copied().map(Value::Char)),
            Literal::Quote(name) => Value::Quote(name.clone()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Record {
    id: TypeId,
    fields: Items,
    has_own_equality: bool,
    /// It is known to be of its type, so that no later check need look inside.
    pub(super) is_checked: bool,
}

impl Record {
    pub(super) fn new(model: &Model, id: TypeId, fields: Items) -> Record {
        let ignores_some = model
            .fields(id)
            .iter()
            .any(|field| field.ignored_by_equality);
        Record {
            id,
            fields,
            has_own_equality: ignores_some || model[id].equality.is_some(),
            is_checked: false,
        }
    }

    pub fn id(&self) -> TypeId {
        self.id
    }

    pub fn fields(&self) -> &Items {
        &self.fields
    }

    pub fn fields_mut(&mut self) -> &mut Items {
        self.is_checked = false;
        &mut self.fields
    }
}

impl Ord for Record {
    fn cmp(&self, other: &Record) -> Ordering {
        (self.id, &self.fields).cmp(&(other.id, &other.fields))
    }
}

super::order_by_cmp!(Record);

impl Hash for Record {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.id, &self.fields).hash(state);
    }
}

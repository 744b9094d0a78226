//! Run-time values: plain data that is cheap to clone and can cross threads.

mod callable;
mod collection;
mod print;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use callable::{Callable, Closure, Environment, Table};
pub use collection::{Items, Map, Set};
pub use print::Printer;

use super::Number;
use crate::source::Symbol;
use crate::types::{Field, Literal, Model, Shape, TypeId};

/// An object's place in a [`Store`](super::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub u32);

/// A value. `Eq` and `Ord` compare structure; VDM's `=` is [`Evaluator::equal`](super::Evaluator).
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

    /// How many values it is made of, itself included. This takes constant time.
    #[inline]
    pub fn weight(&self) -> u64 {
        let inner = match self {
            Value::Number(number) => number.extra_words(),
            Value::Token(inner) => inner.weight(),
            Value::Set(set) => set.items().weight(),
            Value::Seq(items) | Value::Tuple(items) => items.weight(),
            Value::Map(map) => (map.keys().items().weight()).saturating_add(map.values().weight()),
            Value::Record(record) => record.fields.weight(),
            _ => 0,
        };
        inner.saturating_add(1)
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
        let ignores_some = declared_fields(model, id)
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

/// The fields of a record type; none for an alias.
pub(super) fn declared_fields(model: &Model, id: TypeId) -> &[Field] {
    match &model[id].shape {
        Shape::Record(fields) => fields,
        Shape::Alias(_) => &[],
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

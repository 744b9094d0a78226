//! Shared lists, sets and maps of values, which change in place when they have one owner.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use super::{Bulk, Value};

/// A list of values.
#[derive(Clone, Debug, Default)]
pub struct Items(Arc<Contents>);

#[derive(Clone, Debug, Default)]
struct Contents {
    values: Vec<Value>,
    totals: Totals,
    /// Worked out on first use. Searches hash many values that share most of their parts.
    hash: OnceLock<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    bulk: Bulk,
    not_plain: usize,
}

impl Totals {
    #[inline]
    fn add(&mut self, value: &Value) {
        if is_atom(value) {
            return self.bulk = self.bulk.beside(Bulk {
                weight: 1,
                height: 1,
            });
        }
        self.bulk = self.bulk.beside(value.bulk());
        self.not_plain += usize::from(!value.is_plain());
    }

    #[inline]
    fn remove(&mut self, value: &Value) {
        if is_atom(value) {
            return self.bulk.weight = self.bulk.weight.saturating_sub(1);
        }
        self.bulk.weight = self.bulk.weight.saturating_sub(value.weight());
        self.not_plain -= usize::from(!value.is_plain());
    }
}

/// Whether a value is one of the commonest that are plain and have no parts.
#[inline]
fn is_atom(value: &Value) -> bool {
    use Value::*;
    value.as_small().is_some() || matches!(value, Void | Nil | Bool(_) | Char(_) | Quote(_))
}

impl Items {
    /// The sum of its values' weights.
    pub fn weight(&self) -> u64 {
        self.bulk().weight
    }

    pub(super) fn bulk(&self) -> Bulk {
        self.0.totals.bulk
    }

    /// Whether all its values are [plain](Value::is_plain).
    pub fn is_plain(&self) -> bool {
        self.0.totals.not_plain == 0
    }

    fn contents_mut(&mut self) -> &mut Contents {
        let contents = Arc::make_mut(&mut self.0);
        contents.hash.take();
        contents
    }

    pub fn insert(&mut self, index: usize, value: Value) {
        let contents = self.contents_mut();
        contents.totals.add(&value);
        contents.values.insert(index, value);
    }

    pub fn remove(&mut self, index: usize) -> Value {
        let contents = self.contents_mut();
        contents.totals.remove(&contents.values[index]);
        contents.values.remove(index)
    }

    /// Puts a value at an index, and gives back the one that was there.
    pub fn replace(&mut self, index: usize, value: Value) -> Value {
        let contents = self.contents_mut();
        contents.totals.remove(&contents.values[index]);
        contents.totals.add(&value);
        std::mem::replace(&mut contents.values[index], value)
    }

    pub fn append(&mut self, other: &Items) {
        if self.is_empty() {
            return *self = other.clone();
        } else if Arc::get_mut(&mut self.0).is_none() {
            let mut values = Vec::with_capacity(self.len() + other.len());
            values.extend_from_slice(self);
            *self = Items::with(values, self.0.totals);
        }
        let Contents { values, totals, .. } = self.contents_mut();
        totals.bulk = totals.bulk.beside(other.bulk());
        totals.not_plain += other.0.totals.not_plain;
        values.extend_from_slice(other);
    }

    /// All but the first so many, of which it has enough.
    pub fn after(&self, count: usize) -> Items {
        let (dropped, kept) = self.split_at(count);
        let mut totals = self.0.totals;
        dropped.iter().for_each(|value| totals.remove(value));
        Items::with(kept.to_vec(), totals)
    }

    fn with(values: Vec<Value>, totals: Totals) -> Items {
        let hash = OnceLock::new();
        Items(Arc::new(Contents {
            values,
            totals,
            hash,
        }))
    }
}

impl Deref for Items {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Items {
        let mut totals = Totals::default();
        values.iter().for_each(|value| totals.add(value));
        Items::with(values, totals)
    }
}

impl FromIterator<Value> for Items {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Items {
        Vec::from_iter(values).into()
    }
}

impl Ord for Items {
    fn cmp(&self, other: &Items) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self[..].cmp(&other[..])
    }
}

impl PartialOrd for Items {
    fn partial_cmp(&self, other: &Items) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Items {
    fn eq(&self, other: &Items) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self[..] == other[..]
    }
}

impl Eq for Items {}

impl Hash for Items {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(
            *self
                .0
                .hash
                .get_or_init(|| FxBuildHasher.hash_one(&self[..])),
        );
    }
}

/// The order of values, with no call for the commonest.
#[inline(always)]
fn order(a: &Value, b: &Value) -> Ordering {
    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => a.cmp(&b),
        _ => a.cmp(b),
    }
}

/// Values in ascending order, each once. Its methods compare structure alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set(Items);

impl Set {
    pub fn items(&self) -> &Items {
        &self.0
    }

    fn search(&self, value: &Value) -> Result<usize, usize> {
        // Keys that count up from the first are common, and say where they are.
        let offset =
            || usize::try_from(value.as_small()?.checked_sub(self.first()?.as_small()?)?).ok();
        match offset().filter(|&at| self.get(at).is_some_and(|it| order(it, value).is_eq())) {
            Some(at) => Ok(at),
            None => self.binary_search_by(|member| order(member, value)),
        }
    }

    pub fn position(&self, value: &Value) -> Option<usize> {
        self.search(value).ok()
    }

    pub fn insert(&mut self, value: Value) {
        if let Err(index) = self.search(&value) {
            self.0.insert(index, value);
        }
    }

    /// The members whose indices pass a test.
    pub fn select(&self, mut keep: impl FnMut(usize) -> bool) -> Set {
        let kept = self.iter().enumerate().filter(|(index, _)| keep(*index));
        Set(kept.map(|(_, member)| member.clone()).collect())
    }
}

impl Deref for Set {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0
    }
}

impl FromIterator<Value> for Set {
    fn from_iter<I: IntoIterator<Item = Value>>(members: I) -> Set {
        let mut members = Vec::from_iter(members);
        members.sort_by(order);
        members.dedup();
        Set(members.into())
    }
}

/// Maplets in ascending order of their keys. Its methods compare structure alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Map {
    keys: Set,
    values: Items,
}

impl Map {
    pub fn keys(&self) -> &Set {
        &self.keys
    }

    /// In the order of their keys.
    pub fn values(&self) -> &Items {
        &self.values
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.keys.iter().zip(self.values.iter())
    }

    pub fn maplets(&self) -> impl Iterator<Item = (Value, Value)> {
        self.iter().map(|(key, value)| (key.clone(), value.clone()))
    }

    pub fn insert(&mut self, key: Value, value: Value) {
        match self.keys.search(&key) {
            Ok(index) => drop(self.replace(index, value)),
            Err(index) => {
                self.keys.0.insert(index, key);
                self.values.insert(index, value);
            }
        }
    }

    /// Gives the key at an index a new value, and gives back the old one.
    pub fn replace(&mut self, index: usize, value: Value) -> Value {
        self.values.replace(index, value)
    }

    /// The maplets whose indices pass a test.
    pub fn select(&self, keep: impl Fn(usize) -> bool) -> Map {
        let kept = (0..self.len()).filter(|index| keep(*index));
        Map {
            values: kept.map(|index| self.values[index].clone()).collect(),
            keys: self.keys.select(keep),
        }
    }
}

/// Of two maplets with one key, the later stays.
impl FromIterator<(Value, Value)> for Map {
    fn from_iter<I: IntoIterator<Item = (Value, Value)>>(maplets: I) -> Map {
        let mut maplets = Vec::from_iter(maplets);
        maplets.sort_by(|a, b| order(&a.0, &b.0));
        maplets.dedup_by(|later, earlier| {
            let is_repeat = later.0 == earlier.0;
            if is_repeat {
                std::mem::swap(later, earlier);
            }
            is_repeat
        });
        let (keys, values): (Vec<_>, Vec<_>) = maplets.into_iter().unzip();
        Map {
            keys: Set(keys.into()),
            values: values.into(),
        }
    }
}

//! Finds the parts of a test's values, and changes them one at a time.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::{Bench, Role, Test};
use crate::eval::{ObjectId, Value};
use crate::types::{Model, Type, VariableId};

/// The most parts of one test that are looked at.
const MAX_SPOTS: usize = 400;

/// A value somewhere inside a test.
#[derive(Clone, Debug)]
pub struct Spot {
    root: Root,
    /// Indices into [`Value::parts`], from the root inwards.
    path: SmallVec<[usize; 4]>,
    pub value: Value,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Root {
    Bind(usize),
    Variable(ObjectId, VariableId),
}

impl Spot {
    /// Whether it lies inside another, or is that one.
    pub fn is_within(&self, other: &Spot) -> bool {
        self.root == other.root && self.path.starts_with(&other.path)
    }

    /// If its value is a collection: the type of an element, or the types of a key and a value.
    pub fn entry_types(&self, model: &Model) -> Vec<Type> {
        match &self.value {
            Value::Set(_) | Value::Seq(_) => self.inner_types(model, 1),
            Value::Map(_) => self.inner_types(model, 2),
            _ => Vec::new(),
        }
    }

    /// The types directly inside those members of its type that have its value's shape.
    fn inner_types(&self, model: &Model, count: usize) -> Vec<Type> {
        let mut members = model.members(&self.ty);
        members.retain(|member| match (member, &self.value) {
            (Type::Set { .. }, Value::Set(_))
            | (Type::Seq { .. }, Value::Seq(_))
            | (Type::Map { .. }, Value::Map(_)) => true,
            (Type::Product(parts), Value::Tuple(items)) => parts.len() == items.len(),
            _ => false,
        });
        let inner = |index: usize| match &members[..] {
            [] => Type::Any,
            _ => Type::union(members.iter().map(|ty| ty.children()[index].clone())),
        };
        (0..count).map(inner).collect()
    }

    /// The spots directly inside it.
    fn parts(&self, model: &Model) -> Vec<Spot> {
        let (types, run) = match &self.value {
            Value::Record(record) => {
                let fields = model.fields(record.id()).iter();
                (fields.map(|field| field.ty.clone()).collect(), 1)
            }
            Value::Tuple(items) => (self.inner_types(model, items.len()), 1),
            value => match value.size() {
                Some(size @ 1..) => (self.entry_types(model), size),
                _ => return Vec::new(),
            },
        };
        let spot = |(index, part): (usize, &Value)| Spot {
            root: self.root,
            path: self.path.iter().copied().chain([index]).collect(),
            value: part.clone(),
            ty: types[index / run].clone(),
        };
        self.value
            .parts()
            .enumerate()
            .take(MAX_SPOTS)
            .map(spot)
            .collect()
    }
}

impl Bench<'_> {
    /// The values of a test and of some of its objects' variables, and then their parts, level by
    /// level.
    pub fn spots(&self, test: &Test, is_wanted: impl Fn(VariableId) -> bool) -> Vec<Spot> {
        let spot = |root, value: &Value, ty: &Type| Spot {
            root,
            path: SmallVec::new(),
            value: value.clone(),
            ty: ty.clone(),
        };
        // The receiver stays, since another object's class may override the operation.
        let binds = self.binds.iter().zip(&test.values).enumerate();
        let binds = binds.filter(|(_, (bind, _))| bind.role != Role::Receiver);
        let mut spots =
            Vec::from_iter(binds.map(|(at, (bind, value))| spot(Root::Bind(at), value, &bind.ty)));
        for id in test.objects() {
            let fields = test
                .store
                .object(id)
                .into_iter()
                .flat_map(|object| object.fields());
            let fields = fields.filter(|(id, value)| is_wanted(*id) && **value != Value::Void);
            spots.extend(fields.map(|(variable, value)| {
                spot(
                    Root::Variable(id, variable),
                    value,
                    &self.model[variable].ty,
                )
            }));
        }
        let mut next = 0;
        while next < spots.len() && spots.len() < MAX_SPOTS {
            let parts = spots[next].parts(self.model);
            spots.extend(parts);
            next += 1;
        }
        spots
    }

    /// Puts another value in a spot of a test.
    pub fn put(&self, test: &mut Test, spot: &Spot, value: Value) {
        self.put_all(test, &[spot], &value);
    }

    /// Puts one value in several spots at once, as a change may reorder a set or a map.
    pub fn put_all(&self, test: &mut Test, spots: &[&Spot], value: &Value) {
        let roots = BTreeSet::from_iter(spots.iter().map(|spot| spot.root));
        for root in roots {
            let within = spots.iter().filter(|spot| spot.root == root);
            let paths = Vec::from_iter(within.map(|spot| &spot.path[..]));
            match root {
                Root::Bind(index) => {
                    test.values[index] = replaced(self.model, &test.values[index], &paths, value);
                    test.is_initial &= !self.binds[index].is_state();
                }
                Root::Variable(id, variable) => {
                    if let Some(object) = test.store.object_mut(id) {
                        let whole = object.get(variable).cloned().unwrap_or_default();
                        object.set(variable, replaced(self.model, &whole, &paths, value));
                        test.is_initial = false;
                    }
                }
            }
        }
    }
}

fn replaced(model: &Model, whole: &Value, paths: &[&[usize]], value: &Value) -> Value {
    if paths.is_empty() {
        return whole.clone();
    } else if paths.iter().any(|path| path.is_empty()) {
        return value.clone();
    }
    let part = |(index, part): (usize, &Value)| {
        let rests = paths.iter().filter_map(|path| path.strip_prefix(&[index]));
        replaced(model, part, &Vec::from_iter(rests), value)
    };
    let mut parts = Vec::from_iter(whole.parts().enumerate().map(part));
    match whole {
        Value::Set(_) => Value::set(parts),
        Value::Seq(_) => Value::seq(parts),
        Value::Tuple(_) => Value::tuple(parts),
        Value::Record(record) => Value::record(model, record.id(), parts),
        Value::Map(map) => {
            let values = parts.split_off(map.len());
            Value::map(parts.into_iter().zip(values))
        }
        _ => whole.clone(),
    }
}

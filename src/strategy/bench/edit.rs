//! Finds the parts of a test's values, and changes them one at a time.

use super::{Bench, Test};
use crate::eval::{ObjectId, Value};
use crate::types::{Model, Type, VariableId};

/// The most parts of one test that are looked at.
const MAX_SPOTS: usize = 400;

/// A value somewhere inside a test.
#[derive(Clone, Debug)]
pub struct Spot {
    root: Root,
    /// Indices into [`Value::parts`], from the root inwards.
    path: Vec<usize>,
    pub value: Value,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Root {
    Bind(usize),
    Variable(ObjectId, VariableId),
}

impl Spot {
    /// The bind whose value it is in, unless it is in an object.
    pub fn bind(&self) -> Option<usize> {
        match self.root {
            Root::Bind(index) => Some(index),
            Root::Variable(..) => None,
        }
    }

    /// Whether it lies inside another, or is that one.
    pub fn is_within(&self, other: &Spot) -> bool {
        self.root == other.root && self.path.starts_with(&other.path)
    }

    /// The type of one of its value's parts.
    pub fn part_type(&self, model: &Model, index: usize) -> Type {
        let part = |member: Type| match (member, &self.value) {
            (Type::Set { element, .. }, Value::Set(_))
            | (Type::Seq { element, .. }, Value::Seq(_)) => Some((*element).clone()),
            (Type::Map { key, value, .. }, Value::Map(map)) => Some(
                if index < map.len().max(1) {
                    &*key
                } else {
                    &*value
                }
                .clone(),
            ),
            (Type::Product(parts), Value::Tuple(items)) if parts.len() == items.len() => {
                parts.get(index).cloned()
            }
            _ => None,
        };
        match &self.value {
            Value::Record(record) => model
                .fields(record.id())
                .get(index)
                .map_or(Type::Any, |field| field.ty.clone()),
            _ => match Type::union(model.members(&self.ty).into_iter().filter_map(part)) {
                Type::Never => Type::Any,
                ty => ty,
            },
        }
    }
}

impl Bench<'_> {
    /// The values of a test and of its objects' variables, and then their parts, level by level.
    pub fn spots(&self, test: &Test) -> Vec<Spot> {
        let spot = |root, value: &Value, ty: &Type| Spot {
            root,
            path: Vec::new(),
            value: value.clone(),
            ty: ty.clone(),
        };
        let binds = self.binds.iter().zip(&test.values).enumerate();
        let mut spots =
            Vec::from_iter(binds.map(|(at, (bind, value))| spot(Root::Bind(at), value, &bind.ty)));
        for id in test.objects() {
            let fields = test
                .store
                .object(id)
                .into_iter()
                .flat_map(|object| object.fields());
            let fields = fields.filter(|(_, value)| **value != Value::Void);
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
            let whole = spots[next].clone();
            next += 1;
            if !matches!(whole.value, Value::Token(_)) {
                spots.extend(whole.value.parts().enumerate().take(MAX_SPOTS).map(
                    |(index, part)| Spot {
                        root: whole.root,
                        path: [&whole.path[..], &[index]].concat(),
                        value: part.clone(),
                        ty: whole.part_type(self.model, index),
                    },
                ));
            }
        }
        spots
    }

    /// Puts another value in a spot of a test.
    pub fn put(&self, test: &mut Test, spot: &Spot, value: Value) {
        match spot.root {
            Root::Bind(index) => {
                test.values[index] = replaced(self.model, &test.values[index], &spot.path, value);
                test.is_initial &= matches!(
                    self.binds[index].role,
                    super::Role::Argument | super::Role::Inner
                );
            }
            Root::Variable(id, variable) => {
                let Some(object) = test.store.object_mut(id) else {
                    return;
                };
                let whole = object.get(variable).cloned().unwrap_or_default();
                object.set(variable, replaced(self.model, &whole, &spot.path, value));
                test.is_initial = false;
            }
        }
    }
}

fn replaced(model: &Model, whole: &Value, path: &[usize], value: Value) -> Value {
    let Some((&index, rest)) = path.split_first() else {
        return value;
    };
    let mut parts: Vec<Value> = whole.parts().cloned().collect();
    let Some(part) = parts.get_mut(index) else {
        return whole.clone();
    };
    *part = replaced(model, part, rest, value);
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

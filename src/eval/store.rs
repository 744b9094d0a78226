//! All that a run can change: state variables and the heap of objects.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{ObjectId, Value};
use crate::types::{ModuleId, OperationId, ValueDefinitionId, VariableId};

/// Plain data: nothing here checks a type or an invariant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Store {
    /// State fields and static variables, in ascending order. One that is missing takes its initial
    /// value when read.
    variables: Vec<(VariableId, Value)>,
    objects: Vec<Object>,
    /// The frames of the value definitions that make objects or call operations.
    pub(super) constants: BTreeMap<ValueDefinitionId, Arc<[Value]>>,
    /// How often each operation has started and finished, where the model has permissions.
    pub(super) history: BTreeMap<(Option<ObjectId>, OperationId), [i64; 2]>,
    /// The state of `MATH`'s random numbers, once they have been seeded or used.
    pub random_state: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Object {
    pub class: ModuleId,
    fields: Vec<(VariableId, Value)>,
    /// Its invariants are not checked for now: it is being built, or they are being evaluated.
    pub(super) is_unguarded: bool,
}

impl Object {
    /// Its instance variables, inherited ones too.
    pub fn fields(&self) -> impl Iterator<Item = (VariableId, &Value)> {
        self.fields.iter().map(|(id, value)| (*id, value))
    }

    pub fn get(&self, variable: VariableId) -> Option<&Value> {
        lookup(&self.fields, variable)
    }

    /// Leaves the other variables without values.
    pub fn retain(&mut self, is_kept: impl Fn(VariableId) -> bool) {
        self.fields.retain(|(id, _)| is_kept(*id));
    }

    /// Gives back what the variable held.
    pub fn set(&mut self, variable: VariableId, value: Value) -> Option<Value> {
        match self.fields.iter_mut().find(|(id, _)| *id == variable) {
            Some((_, place)) => Some(std::mem::replace(place, value)),
            None => {
                self.fields.push((variable, value));
                None
            }
        }
    }
}

pub(super) fn lookup(values: &[(VariableId, Value)], variable: VariableId) -> Option<&Value> {
    let found = values.iter().find(|(id, _)| *id == variable);
    found.map(|(_, value)| value)
}

impl Store {
    #[inline]
    fn place(&self, variable: VariableId) -> Result<usize, usize> {
        self.variables
            .binary_search_by_key(&variable, |(id, _)| *id)
    }

    /// A state field or a static variable.
    #[inline]
    pub fn get(&self, variable: VariableId) -> Option<&Value> {
        Some(&self.variables[self.place(variable).ok()?].1)
    }

    /// Gives back what the variable held.
    #[inline]
    pub fn set(&mut self, variable: VariableId, value: Value) -> Option<Value> {
        match self.place(variable) {
            Ok(at) => Some(std::mem::replace(&mut self.variables[at].1, value)),
            Err(at) => {
                self.variables.insert(at, (variable, value));
                None
            }
        }
    }

    pub(super) fn unset(&mut self, variable: VariableId) {
        self.variables.retain(|(id, _)| *id != variable);
    }

    /// The state fields and static variables that have been set or read.
    pub fn variables(&self) -> impl Iterator<Item = (VariableId, &Value)> {
        self.variables.iter().map(|(id, value)| (*id, value))
    }

    /// Makes an object without running an initialiser or a constructor.
    pub fn create(
        &mut self,
        class: ModuleId,
        fields: impl IntoIterator<Item = (VariableId, Value)>,
    ) -> ObjectId {
        self.objects.push(Object {
            class,
            fields: fields.into_iter().collect(),
            is_unguarded: false,
        });
        ObjectId(self.objects.len() as u32 - 1)
    }

    pub(super) fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.objects.get(id.0 as usize)
    }

    pub fn object_mut(&mut self, id: ObjectId) -> Option<&mut Object> {
        self.objects.get_mut(id.0 as usize)
    }
}

//! What one activation of a definition knows: its slots, its type arguments and its `self`.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::value::Environment;
use super::{ObjectId, Store, Value};
use crate::source::Symbol;
use crate::types::{LocalId, Locals, Type, VariableId};

/// The types given for type parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeArguments(Option<Arc<[(Symbol, Type)]>>);

impl TypeArguments {
    pub fn as_slice(&self) -> &[(Symbol, Type)] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The type with these in place of its parameters.
    #[inline]
    pub fn resolve<'t>(&self, ty: &'t Type) -> Cow<'t, Type> {
        match &self.0 {
            Some(arguments) if ty.is_polymorphic() => Cow::Owned(ty.substitute(arguments)),
            _ => Cow::Borrowed(ty),
        }
    }
}

impl FromIterator<(Symbol, Type)> for TypeArguments {
    fn from_iter<I: IntoIterator<Item = (Symbol, Type)>>(pairs: I) -> TypeArguments {
        let pairs = Vec::from_iter(pairs);
        TypeArguments((!pairs.is_empty()).then(|| pairs.into()))
    }
}

/// Index it by [`LocalId`]. A slot holds [`Value::Void`] until it is set.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub slots: Vec<Value>,
    pub type_arguments: TypeArguments,
    /// `self`.
    pub object: Option<ObjectId>,
    /// What the slots are called. Calls fill this in only for an observer.
    pub names: Option<Locals>,
    /// What each `x~` stands for.
    pub old: Vec<(VariableId, Value)>,
    /// Where `x~.field` looks, if `x` is an object.
    pub(super) old_store: Option<Arc<Store>>,
    pub(super) environment: Option<Arc<Environment>>,
    /// A function gives one result for one argument, however loose its body is.
    pub(super) is_function: bool,
}

impl Frame {
    #[inline]
    pub fn new(slots: usize) -> Frame {
        Frame {
            slots: std::iter::repeat_with(Value::default).take(slots).collect(),
            ..Frame::default()
        }
    }

    /// A frame whose slots an observer can name.
    pub fn named(locals: &Locals) -> Frame {
        Frame {
            names: Some(locals.clone()),
            ..Frame::new(locals.len())
        }
    }
}

impl Index<LocalId> for Frame {
    type Output = Value;

    #[inline]
    fn index(&self, slot: LocalId) -> &Value {
        self.slots.get(slot.index()).unwrap_or(&Value::Void)
    }
}

impl IndexMut<LocalId> for Frame {
    #[inline]
    fn index_mut(&mut self, slot: LocalId) -> &mut Value {
        if slot.index() >= self.slots.len() {
            self.slots.resize(slot.index() + 1, Value::Void);
        }
        &mut self.slots[slot.index()]
    }
}

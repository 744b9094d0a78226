//! Resolved types.

use std::sync::Arc;

use super::distinct::Distinct;
use super::{ModuleId, NumberKind, TypeId};
use crate::source::Symbol;

/// A set of values. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Bool,
    Number(NumberKind),
    Char,
    Token,
    /// `[T]` is the union of `T` and this.
    Nil,
    Quote(Symbol),
    Set {
        element: Arc<Type>,
        non_empty: bool,
    },
    Seq {
        element: Arc<Type>,
        non_empty: bool,
    },
    Map {
        key: Arc<Type>,
        value: Arc<Type>,
        injective: bool,
    },
    Product(Arc<[Type]>),
    /// Two or more distinct members, none of them a union itself.
    Union(Arc<[Type]>),
    /// A record or an alias, with its invariant.
    Named(TypeId),
    /// A record whose own invariant need not hold: the argument of `inv_R`, and `R!`.
    Maximal(TypeId),
    /// The objects of a class and of its subclasses.
    Class(ModuleId),
    Function(Arc<Signature>),
    Operation(Arc<Signature>),
    /// `@T`, held without the `@`.
    Parameter(Symbol),
    /// What an operation gives when it returns nothing.
    Void,
    /// `?`: every value.
    Any,
    /// No value: the elements of `{}`, and the type of `undefined`.
    Never,
    /// The type of something whose static error has been reported. Nothing is known of it.
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
    /// Written `+>`.
    pub total: bool,
}

impl Type {
    pub const NAT1: Type = Type::Number(NumberKind::Nat1);
    pub const NAT: Type = Type::Number(NumberKind::Nat);
    pub const INT: Type = Type::Number(NumberKind::Int);
    pub const REAL: Type = Type::Number(NumberKind::Real);

    pub fn set(element: Type) -> Type {
        Type::set_of(element, false)
    }

    pub fn seq(element: Type) -> Type {
        Type::seq_of(element, false)
    }

    pub fn map(key: Type, value: Type) -> Type {
        Type::map_of(key, value, false)
    }

    pub fn set_of(element: Type, non_empty: bool) -> Type {
        let element = Arc::new(element);
        Type::Set { element, non_empty }
    }

    pub fn seq_of(element: Type, non_empty: bool) -> Type {
        let element = Arc::new(element);
        Type::Seq { element, non_empty }
    }

    pub fn map_of(key: Type, value: Type, injective: bool) -> Type {
        Type::Map {
            key: Arc::new(key),
            value: Arc::new(value),
            injective,
        }
    }

    /// The union of some types, in the order given, flattened and without repeats.
    pub fn union(types: impl IntoIterator<Item = Type>) -> Type {
        let mut members = Distinct::default();
        for ty in types {
            let parts = match &ty {
                Type::Union(parts) => parts,
                Type::Never => &[][..],
                single => std::slice::from_ref(single),
            };
            for part in parts {
                members.insert(part);
            }
        }
        match &*members {
            [] => Type::Never,
            [only] => only.clone(),
            _ => Type::Union(members.into_vec().into()),
        }
    }

    /// The types written directly inside this one. Names are not looked through.
    pub fn children(&self) -> Vec<&Type> {
        match self {
            Type::Set { element, .. } | Type::Seq { element, .. } => vec![element],
            Type::Map { key, value, .. } => vec![key, value],
            Type::Product(parts) | Type::Union(parts) => parts.iter().collect(),
            Type::Function(signature) | Type::Operation(signature) => signature
                .parameters
                .iter()
                .chain([&signature.result])
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Whether a type parameter occurs in it.
    pub fn is_polymorphic(&self) -> bool {
        matches!(self, Type::Parameter(_)) || self.children().into_iter().any(Type::is_polymorphic)
    }

    /// Whether [`Type::Invalid`] occurs in it.
    pub fn is_invalid(&self) -> bool {
        *self == Type::Invalid || self.children().into_iter().any(Type::is_invalid)
    }

    /// Whether it nests no deeper than this, and has no more parts than are left.
    pub(super) fn is_within(&self, depth: usize, parts_left: &mut usize) -> bool {
        let (Some(depth), Some(left)) = (depth.checked_sub(1), parts_left.checked_sub(1)) else {
            return false;
        };
        *parts_left = left;
        let mut children = self.children().into_iter();
        children.all(|child| child.is_within(depth, parts_left))
    }

    /// The record that a member of a type is, if it is one.
    pub fn record(&self) -> Option<TypeId> {
        match self {
            Type::Named(id) | Type::Maximal(id) => Some(*id),
            _ => None,
        }
    }

    /// Replaces type parameters by the types given for them.
    pub fn substitute(&self, arguments: &[(Symbol, Type)]) -> Type {
        if arguments.is_empty() {
            return self.clone();
        }
        let inner = |ty: &Type| ty.substitute(arguments);
        let signature = |s: &Signature| {
            Arc::new(Signature {
                parameters: s.parameters.iter().map(inner).collect(),
                result: inner(&s.result),
                total: s.total,
            })
        };
        match self {
            Type::Parameter(name) => {
                let given = arguments.iter().find(|(parameter, _)| parameter == name);
                given.map_or(self, |(_, ty)| ty).clone()
            }
            Type::Set { element, non_empty } => Type::set_of(inner(element), *non_empty),
            Type::Seq { element, non_empty } => Type::seq_of(inner(element), *non_empty),
            Type::Map {
                key,
                value,
                injective,
            } => Type::map_of(inner(key), inner(value), *injective),
            Type::Product(parts) => Type::Product(parts.iter().map(inner).collect()),
            Type::Union(members) => Type::union(members.iter().map(inner)),
            Type::Function(s) => Type::Function(signature(s)),
            Type::Operation(s) => Type::Operation(signature(s)),
            _ => self.clone(),
        }
    }
}

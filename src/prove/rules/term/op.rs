//! The operators of the logic.

use std::sync::Arc;

use dashu_ratio::RBig;

use crate::source::Symbol;
use crate::types::{FunctionId, ModuleId, Type, TypeId, ValueId, VariableId};

/// The kinds of value. Each value is of just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Number,
    Char,
    Token,
    Nil,
    Quote,
    Set,
    Seq,
    Map,
    Tuple(usize),
    Record(TypeId),
    /// The objects of exactly this class.
    Object(ModuleId),
    Function,
}

/// A binder holds the number of its variable, and takes a domain and a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Number(RBig),
    Char(char),
    /// Never empty.
    Text(Arc<[char]>),
    Quote(Symbol),
    Nil,
    Sort(Sort),

    Unknown(u32),
    Witness(u32),
    Bound(u32),
    /// An operator of which only the name and the type of its first operand are known.
    Opaque(&'static str, Type),

    Not,
    And,
    Forall(u32),
    /// Identity, which `eq` clauses and `:-` fields have no part in.
    Equal,
    If,
    SortOf,
    Is(Type),
    /// The values of a type, as the domain of a binder.
    Universe(Type),

    NonNegative,
    Zero,
    Whole,
    /// A coefficient for each operand, and then a constant.
    Sum(Arc<[RBig]>),
    Product,
    Ratio,
    Quotient,
    Modulus,
    Floor,
    Power,

    /// A record, a tuple or a token.
    Make(Sort),
    Part(usize),
    /// One more than the sum of the sizes of the values inside a value.
    Size,

    In,
    Subset,
    Card,
    Set,
    Range,
    Union,
    Inter,
    Difference,
    /// The union of the body's values.
    Collect(u32),
    PowerSet,
    Dinter,

    Len,
    At,
    Elems,
    Seq,
    Concat,
    Tail,
    /// A sequence, how many items to drop, and how many to take; all within its bounds.
    Slice,
    Reverse,
    Modify,
    /// The members of the body's values, each a set of one at most, in the order of the domain.
    Listed(u32),

    Dom,
    Rng,
    Get,
    /// Keys and values in turn.
    Map,
    Override,
    /// A map, and the part of its domain to keep.
    Restrict,
    /// A map's domain, and its maplets as a set of pairs.
    Graph,
    Inverse,
    Compose,

    Function(FunctionId, Arc<[Type]>),
    /// A nested function, by number, on the values that it captures.
    Closure(usize),
    Value(ValueId),
    /// A variable on entry, of the object that is its operand if it has one.
    Variable(VariableId),
    Apply,
    /// The call, or the reading of a value, ends without an error.
    Returns,
    /// `pre_(f, …)`.
    Accepts,
}

impl Op {
    /// Different constants are different values.
    #[inline]
    pub fn is_constant(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Bool(_) | Number(_) | Char(_) | Text(_) | Quote(_) | Nil | Sort(_)
        )
    }

    /// Whether its value is a boolean, whatever its operands.
    #[inline]
    pub fn is_formula(&self) -> bool {
        matches!(self.sort(), Some(Sort::Bool))
    }

    /// The variable that it binds.
    pub fn variable(&self) -> Option<u32> {
        match self {
            Op::Forall(variable) | Op::Collect(variable) | Op::Listed(variable) => Some(*variable),
            _ => None,
        }
    }

    /// The sort of all its values.
    #[inline(always)]
    pub fn sort(&self) -> Option<Sort> {
        use self::Sort as S;
        use Op::*;
        Some(match self {
            Bool(_) | Not | And | Forall(_) | Equal | Is(_) | NonNegative | Zero | Whole => S::Bool,
            In | Subset | Returns | Accepts => S::Bool,
            Number(_) | Sum(_) | Product | Ratio | Quotient | Modulus | Floor | Power => S::Number,
            Size | Card | Len => S::Number,
            Char(_) => S::Char,
            Quote(_) => S::Quote,
            Nil => S::Nil,
            Make(sort) => *sort,
            Set | Range | Union | Inter | Difference | Collect(_) | PowerSet | Dinter => S::Set,
            Elems | Dom | Rng => S::Set,
            Text(_) | Seq | Concat | Tail | Slice | Reverse | Modify | Listed(_) => S::Seq,
            Map | Override | Restrict | Graph | Inverse | Compose => S::Map,
            Function(..) | Closure(_) => S::Function,
            Sort(_) | Unknown(_) | Witness(_) | Bound(_) | Opaque(..) | If | SortOf => return None,
            Universe(_) | Part(_) | At | Get | Value(_) | Variable(_) | Apply => return None,
        })
    }
}
